/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiunpacker.h"

#include "formats/import/oxiimport.h"
#include "formats/import/oxizip.h"
#include "models/vocabulary/oxierror.h"
#include "oximodule.h"
#include "oxisignature.h"

#include <gio/gunixinputstream.h>
#include <unistd.h>

#define CHUNK 16384
#define GZIP_MARK_SIZE 3
#define ZIP_MARK_SIZE 4

struct _OxiUnpacker {
  GInputStream parent;
  GInputStream *source;
  gchar *name;
  GPtrArray *notes;
  /* NULL unless the source is a zip archive. */
  OxiZip *zip;
  const OxiZipReader *zip_reader;
  /* NULL unless the source is gzip. GConverterInputStream would stop without a word after the
   * first of several members, as "cat" and bgzip make them. */
  GConverter *gzip;
  gboolean is_sniffed, is_within_member, must_check;
  gchar input[CHUNK], output[CHUNK];
  gsize input_start, input_end, output_start, output_end;
  /* NULL unless it is a maker's file: the rows that are yet to be read. */
  GString *rows;
  OxiImport import;
};

G_DEFINE_FINAL_TYPE (OxiUnpacker, oxi_unpacker, G_TYPE_INPUT_STREAM);

static gssize
read_source (OxiUnpacker *self, gchar *bytes, gsize size, GCancellable *cancellable, GError **error)
{
  if (!self->zip)
    return g_input_stream_read (self->source, bytes, size, cancellable, error);
  return g_cancellable_set_error_if_cancelled (cancellable, error)
             ? -1
             : self->zip_reader->read (self->zip, bytes, size, error);
}

static gssize
add_input (OxiUnpacker *self, GCancellable *cancellable, GError **error)
{
  self->input_end -= self->input_start;
  memmove (self->input, self->input + self->input_start, self->input_end);
  self->input_start = 0;

  gssize size = read_source (self, self->input + self->input_end, CHUNK - self->input_end,
                             cancellable, error);
  self->input_end += MAX (size, 0);
  return size;
}

static gssize
unpack (OxiUnpacker *self, GCancellable *cancellable, GError **error)
{
  gsize taken, given = 0;

  while (given == 0) {
    g_autoptr (GError) cause = NULL;

    /* Tapes and some loggers fill the end up with zeros. */
    while (!self->is_within_member && self->input_start < self->input_end &&
           !self->input[self->input_start])
      self->input_start++;
    self->is_within_member |= self->input_start < self->input_end;

    GConverterResult result = g_converter_convert (
        self->gzip, self->input + self->input_start, self->input_end - self->input_start,
        self->output, CHUNK, G_CONVERTER_NO_FLAGS, &taken, &given, &cause);
    if (g_error_matches (cause, G_IO_ERROR, G_IO_ERROR_PARTIAL_INPUT)) {
      gssize size = add_input (self, cancellable, error);

      if (size == 0 && self->is_within_member) {
        g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID, _ ("The gzip data is cut off"));
        return -1;
      }
      if (size <= 0)
        return size;
      given = 0;
    } else if (cause) {
      g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID, _ ("The gzip data is damaged"));
      return -1;
    } else {
      self->input_start += taken;
    }
    if (result == G_CONVERTER_FINISHED) {
      g_converter_reset (self->gzip);
      self->is_within_member = FALSE;
    }
  }
  return given;
}

/* An archive is read out of order, so one in a pipe is passed on as it is. */
static gboolean
open_any_zip (OxiUnpacker *self, GError **error)
{
  gint fd = G_IS_UNIX_INPUT_STREAM (self->source)
                ? g_unix_input_stream_get_fd (G_UNIX_INPUT_STREAM (self->source))
                : -1;
  gchar mark[ZIP_MARK_SIZE];

  if (self->zip || pread (fd, mark, sizeof mark, 0) != sizeof mark ||
      !oxi_signature_is_zip (mark, sizeof mark))
    return TRUE;
  self->zip_reader = oxi_module_load ("zip", "oxi_zip_reader");
  if (!self->zip_reader)
    return oxi_fail (error, OXI_ERROR_MISSING,
                     _ ("The reader for zip and xlsx is not installed; unpack it, or save the "
                        "table as CSV"));
  self->zip = self->zip_reader->open (fd, &self->name, self->notes, error);
  return self->zip != NULL;
}

static gssize
make_output (OxiUnpacker *self, GCancellable *cancellable, GError **error)
{
  if (self->is_sniffed)
    return self->gzip ? unpack (self, cancellable, error)
                      : read_source (self, self->output, CHUNK, cancellable, error);

  gssize size = open_any_zip (self, error) ? 1 : -1;
  while (size > 0 && self->input_end < GZIP_MARK_SIZE)
    size = add_input (self, cancellable, error);
  if (size < 0)
    return -1;
  self->is_sniffed = TRUE;
  if (oxi_signature_is_gzip (self->input, self->input_end)) {
    self->gzip = G_CONVERTER (g_zlib_decompressor_new (G_ZLIB_COMPRESSOR_FORMAT_GZIP));
    return unpack (self, cancellable, error);
  }
  memcpy (self->output, self->input, self->input_end);
  return self->input_end;
}

static const OxiImporter *
find_importer (const gchar *bytes, gsize size, const gchar *name)
{
  /* Those without a signature come last. */
  static const OxiImporter *const importers[] = {
    &oxi_fit_importer,     &oxi_vital_importer,         &oxi_o2ring_s_importer,
    &oxi_viatom_importer,  &oxi_garmin_json_importer,   &oxi_oscar_importer,
    &oxi_siemens_importer, &oxi_contec_review_importer, &oxi_contec_assistant_importer,
  };
  OxiImport head = { .bytes = (const guint8 *) bytes, .size = size, .name = name };

  for (guint i = 0; i < G_N_ELEMENTS (importers); i++)
    if (importers[i]->recognise (&head))
      return importers[i];
  return NULL;
}

/* Takes in the whole file. If its packing is damaged, what came before is still of use. */
static gboolean
import (OxiUnpacker *self, const OxiImporter *importer, GCancellable *cancellable, GError **error)
{
  g_autoptr (GByteArray) bytes = g_byte_array_new ();
  g_autoptr (GError) cause = NULL;

  for (gssize size = self->output_end; size > 0; size = make_output (self, cancellable, &cause)) {
    if (bytes->len + size > importer->largest_mib << 20)
      return oxi_fail (error, OXI_ERROR_LIMIT, _ ("A %s file may unpack to %u MiB"), importer->name,
                       importer->largest_mib);
    g_byte_array_append (bytes, (const guint8 *) self->output, size);
  }
  self->output_end = 0;
  if (cause && !g_error_matches (cause, OXI_ERROR, OXI_ERROR_INVALID)) {
    g_propagate_error (error, g_steal_pointer (&cause));
    return FALSE;
  }
  self->import = (OxiImport){ .bytes = bytes->data,
                              .size = bytes->len,
                              .name = self->name,
                              .notes = self->notes,
                              .is_cut_off = cause != NULL };
  importer->read (&self->import);
  self->rows = g_string_new (NULL);
  return oxi_import_begin_table (&self->import, importer, self->rows, error);
}

static gssize
read_rows (OxiUnpacker *self, void *buffer, gsize count)
{
  while (self->rows->len < count && oxi_import_append_row (&self->import, self->rows))
    continue;
  count = MIN (count, self->rows->len);
  memcpy (buffer, self->rows->str, count);
  g_string_erase (self->rows, 0, count);
  return count;
}

static gssize
read_bytes (GInputStream *stream, void *buffer, gsize count, GCancellable *cancellable,
            GError **error)
{
  OxiUnpacker *self = OXI_UNPACKER (stream);

  if (!self->rows && self->output_start == self->output_end) {
    gssize size = make_output (self, cancellable, error);

    if (size <= 0)
      return size;
    self->output_start = 0;
    self->output_end = size;
  }
  if (self->must_check) {
    const OxiImporter *importer = find_importer (self->output, self->output_end, self->name);

    if (importer ? !import (self, importer, cancellable, error)
                 : !oxi_signature_check_text (self->output, self->output_end, error))
      return -1;
    self->must_check = FALSE;
  }
  if (self->rows)
    return read_rows (self, buffer, count);

  count = MIN (count, self->output_end - self->output_start);
  memcpy (buffer, self->output + self->output_start, count);
  self->output_start += count;
  return count;
}

static void
finalize (GObject *object)
{
  OxiUnpacker *self = OXI_UNPACKER (object);

  if (self->zip)
    self->zip_reader->free (self->zip);
  if (self->rows)
    g_string_free (self->rows, TRUE);
  oxi_import_clear (&self->import);
  g_ptr_array_unref (self->notes);
  g_free (self->name);
  g_clear_object (&self->source);
  g_clear_object (&self->gzip);
  G_OBJECT_CLASS (oxi_unpacker_parent_class)->finalize (object);
}

static void
oxi_unpacker_class_init (OxiUnpackerClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = finalize;
  G_INPUT_STREAM_CLASS (klass)->read_fn = read_bytes;
}

static void
oxi_unpacker_init (OxiUnpacker *self)
{
  self->notes = g_ptr_array_new_null_terminated (1, g_free, TRUE);
}

GInputStream *
oxi_unpacker_new (GInputStream *source, const gchar *name)
{
  OxiUnpacker *self = g_object_new (OXI_TYPE_UNPACKER, NULL);

  self->source = g_object_ref (source);
  self->name = g_strdup (name);
  self->must_check = name != NULL;
  return G_INPUT_STREAM (self);
}

void
oxi_unpacker_allow_binary (OxiUnpacker *self)
{
  self->must_check = FALSE;
}

GInputStream *
oxi_unpacker_get_source (OxiUnpacker *self)
{
  return self->source;
}

const gchar *const *
oxi_unpacker_get_notes (OxiUnpacker *self)
{
  return (const gchar *const *) self->notes->pdata;
}

gboolean
oxi_unpacker_imports (const gchar *bytes, gsize size, const gchar *name)
{
  return find_importer (bytes, size, name) != NULL;
}
