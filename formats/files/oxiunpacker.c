/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiunpacker.h"

#include "models/vocabulary/oxierror.h"
#include "oxisignature.h"

#define CHUNK 16384
#define GZIP_MARK_SIZE 3

struct _OxiUnpacker {
  GInputStream parent;
  GInputStream *source;
  /* NULL unless the source is gzip. GConverterInputStream would stop without a word after the
   * first of several members, as "cat" and bgzip make them. */
  GConverter *gzip;
  gboolean is_sniffed, is_within_member, must_check;
  gchar input[CHUNK], output[CHUNK];
  gsize input_start, input_end, output_start, output_end;
};

G_DEFINE_FINAL_TYPE (OxiUnpacker, oxi_unpacker, G_TYPE_INPUT_STREAM);

static gssize
add_input (OxiUnpacker *self, GCancellable *cancellable, GError **error)
{
  self->input_end -= self->input_start;
  memmove (self->input, self->input + self->input_start, self->input_end);
  self->input_start = 0;

  gssize size = g_input_stream_read (self->source, self->input + self->input_end,
                                     CHUNK - self->input_end, cancellable, error);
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

static gssize
make_output (OxiUnpacker *self, GCancellable *cancellable, GError **error)
{
  if (self->is_sniffed)
    return self->gzip ? unpack (self, cancellable, error)
                      : g_input_stream_read (self->source, self->output, CHUNK, cancellable, error);

  gssize size = 1;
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

static gssize
read_bytes (GInputStream *stream, void *buffer, gsize count, GCancellable *cancellable,
            GError **error)
{
  OxiUnpacker *self = OXI_UNPACKER (stream);

  if (self->output_start == self->output_end) {
    gssize size = make_output (self, cancellable, error);

    if (size <= 0)
      return size;
    self->output_start = 0;
    self->output_end = size;
  }
  if (self->must_check && !oxi_signature_check_text (self->output, self->output_end, error))
    return -1;
  self->must_check = FALSE;

  count = MIN (count, self->output_end - self->output_start);
  memcpy (buffer, self->output + self->output_start, count);
  self->output_start += count;
  return count;
}

static void
finalize (GObject *object)
{
  g_clear_object (&OXI_UNPACKER (object)->source);
  g_clear_object (&OXI_UNPACKER (object)->gzip);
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
}

GInputStream *
oxi_unpacker_new (GInputStream *source, gboolean wants_text)
{
  OxiUnpacker *self = g_object_new (OXI_TYPE_UNPACKER, NULL);

  self->source = g_object_ref (source);
  self->must_check = wants_text;
  return G_INPUT_STREAM (self);
}

GInputStream *
oxi_unpacker_get_source (OxiUnpacker *self)
{
  return self->source;
}
