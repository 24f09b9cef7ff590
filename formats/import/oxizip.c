/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxizip.h"

#include "models/vocabulary/oxierror.h"
#include "oxiworkbook.h"

#include <archive.h>
#include <archive_entry.h>
#include <locale.h>
#include <unistd.h>

#define CHUNK 16384
#define MOST_MEMBERS 4096
#define LARGEST_MEMBER_MIB 4096
/* Of a workbook's strings and styles, which are held in memory. */
#define LARGEST_PART_MIB 64
#define NO_RECORDING                                                                               \
  "(^|/)(\\.[^./]|__MACOSX/|readme|licen[cs]e|thumbs\\.db)|\\.(pdf|png|jpe?g|md|html?)$"
#define OF_OXIMETRY "sp[o0](2|₂)|sao2|oxygen|oxim|pleth|ppg|bvp|(?<![a-z])(ir|red)(?![a-z])"

struct _OxiZip {
  gint fd;
  struct archive *archive;
  locale_t utf8;
  /* The members' names and stated sizes. */
  GPtrArray *names;
  gint64 sizes[MOST_MEMBERS];
  guint largest_mib;
  guint64 unpacked;
  /* NULL unless it is one. */
  OxiWorkbook *workbook;
  GString *text;
  GError *failure;
};

static gboolean
fail_for_damage (GError **error)
{
  return oxi_fail (error, OXI_ERROR_INVALID,
                   _ ("This zip archive or xlsx workbook is damaged, cut off or encrypted; unpack "
                      "it, or save the table as CSV"));
}

static gboolean
check_size (const OxiZip *self, guint64 size, GError **error)
{
  return size <= (guint64) self->largest_mib << 20 ||
         oxi_fail (error, OXI_ERROR_LIMIT, _ ("A part of it unpacks to more than %u MiB"),
                   self->largest_mib);
}

static gboolean
rewind_archive (OxiZip *self)
{
  archive_read_free (self->archive);
  self->archive = archive_read_new ();
  archive_read_support_format_zip (self->archive);
  return lseek (self->fd, 0, SEEK_SET) == 0 &&
         archive_read_open_fd (self->archive, self->fd, CHUNK) == ARCHIVE_OK;
}

/* libarchive drops a name that the locale cannot spell. */
static const gchar *
next_member (OxiZip *self, gint64 *size)
{
  locale_t former = uselocale (self->utf8);
  struct archive_entry *entry;
  gint result = archive_read_next_header (self->archive, &entry);
  const gchar *name = NULL;

  if (result == ARCHIVE_OK || result == ARCHIVE_WARN) {
    name = archive_entry_pathname (entry) ? archive_entry_pathname (entry) : "";
    *size = archive_entry_filetype (entry) == AE_IFREG ? archive_entry_size (entry) : -1;
  }
  uselocale (former);
  return name;
}

static gboolean
list_members (OxiZip *self, GError **error)
{
  const gchar *name;
  gint64 size;

  for (gboolean is_open = rewind_archive (self); is_open && (name = next_member (self, &size));) {
    if (self->names->len == MOST_MEMBERS)
      return oxi_fail (error, OXI_ERROR_LIMIT, _ ("A zip archive may have %d members"),
                       MOST_MEMBERS);
    if (!self->workbook && g_str_has_prefix (name, "xl/"))
      self->workbook = oxi_workbook_new ();
    self->sizes[self->names->len] = size;
    g_ptr_array_add (self->names, g_utf8_make_valid (name, -1));
  }
  return self->names->len > 0 || fail_for_damage (error);
}

static gint
find_member (const OxiZip *self, const gchar *name)
{
  for (guint i = 0; name && i < self->names->len; i++)
    if (g_ascii_strcasecmp (self->names->pdata[i], name) == 0)
      return i;
  return -1;
}

static gboolean
open_member (OxiZip *self, gint index, guint largest_mib, GError **error)
{
  gint64 size = 0;

  if (index < 0 || !rewind_archive (self))
    return fail_for_damage (error);
  for (; index >= 0; index--)
    if (!next_member (self, &size))
      return fail_for_damage (error);
  self->largest_mib = largest_mib;
  self->unpacked = 0;
  g_string_truncate (self->text, 0);
  if (self->workbook)
    oxi_workbook_begin_part (self->workbook);
  return check_size (self, MAX (size, 0), error);
}

/* Adds to the text, if only a workbook's finished rows. FALSE at the end, or with an error. */
static gboolean
unpack (OxiZip *self, GError **error)
{
  gconstpointer bytes;
  gsize size;
  la_int64_t offset;
  gint result = archive_read_data_block (self->archive, &bytes, &size, &offset);

  if (result != ARCHIVE_OK)
    return result != ARCHIVE_EOF && fail_for_damage (error);
  if (size == 0)
    return TRUE;
  self->unpacked += size;
  if (!self->workbook)
    g_string_append_len (self->text, bytes, size);
  if (!check_size (self, self->unpacked, error))
    return FALSE;

  g_autoptr (GError) cause = NULL;
  if (!self->workbook || oxi_workbook_parse (self->workbook, bytes, size, self->text, &cause))
    return TRUE;
  /* GMarkup's messages quote the bytes, valid or not. */
  if (cause->domain != OXI_ERROR)
    return fail_for_damage (error);
  g_propagate_error (error, g_steal_pointer (&cause));
  return FALSE;
}

/* A part without a name is one that the workbook does not have. */
static gboolean
load_part (OxiZip *self, const gchar *name, GError **error)
{
  if (name && open_member (self, find_member (self, name), LARGEST_PART_MIB, &self->failure))
    while (unpack (self, &self->failure))
      g_string_truncate (self->text, 0);
  if (!self->failure)
    return TRUE;
  g_propagate_error (error, g_steal_pointer (&self->failure));
  return FALSE;
}

static gboolean
matches (const gchar *pattern, const gchar *text)
{
  return g_regex_match_simple (pattern, text, G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

static void
note_choice (GPtrArray *notes, GPtrArray *names, guint chosen)
{
  g_autofree gchar *taken = oxi_list_names ((const gchar *[]){ names->pdata[chosen], NULL });

  g_ptr_array_remove_index (names, chosen);
  if (names->len > 0) {
    g_autofree gchar *others = oxi_list_names ((const gchar *const *) names->pdata);

    g_ptr_array_add (notes, g_strdup_printf (_ ("Only %s was read, and not %s"), taken, others));
  }
}

/* Takes the largest sheet that begins with a word of oximetry, or else the largest. */
static gboolean
open_sheet (OxiZip *self, GPtrArray *notes, GError **error)
{
  OxiWorkbook *book = self->workbook;
  const GArray *sheets = oxi_workbook_get_sheets (book);
  g_autoptr (GPtrArray) names = g_ptr_array_new_null_terminated (1, NULL, TRUE);
  gint chosen = -1, chosen_name = 0;
  gdouble best = 0;

  if (!load_part (self, "xl/workbook.xml", error) ||
      !load_part (self, "xl/_rels/workbook.xml.rels", error) ||
      !load_part (self, oxi_workbook_find_part (book, "styles"), error) ||
      !load_part (self, oxi_workbook_find_part (book, "sharedStrings"), error))
    return FALSE;
  for (guint i = 0; i < sheets->len; i++) {
    OxiSheet sheet = g_array_index (sheets, OxiSheet, i);
    gint member = find_member (self, oxi_workbook_find_part (book, sheet.id));

    if (!open_member (self, member, LARGEST_MEMBER_MIB, error))
      return FALSE;
    while (self->unpacked < 4 * (gsize) CHUNK && unpack (self, NULL))
      continue;

    gdouble merit = (self->text->len > 0) * (1.0 + self->sizes[member]) *
                    (matches (OF_OXIMETRY, self->text->str) ? G_MAXUINT32 : 1);
    if (chosen < 0 || merit > best) {
      best = merit;
      chosen = member;
      chosen_name = names->len;
    }
    if (self->text->len > 0)
      g_ptr_array_add (names, sheet.name);
  }
  if (best > 0)
    note_choice (notes, names, chosen_name);
  return open_member (self, chosen, LARGEST_MEMBER_MIB, error);
}

/* Takes the only file that may be a recording, or the only one that is named like one. */
static gboolean
open_recording (OxiZip *self, gchar **name, GPtrArray *notes, GError **error)
{
  g_autoptr (GPtrArray) names = g_ptr_array_new_null_terminated (1, NULL, TRUE);
  guint n_likely = 0, chosen = 0;

  for (guint i = 0; i < self->names->len; i++) {
    g_autofree gchar *base = g_path_get_basename (self->names->pdata[i]);

    if (self->sizes[i] < 0 || matches (NO_RECORDING, self->names->pdata[i]))
      continue;
    if (matches (OF_OXIMETRY, base)) {
      chosen = names->len;
      n_likely++;
    }
    g_ptr_array_add (names, self->names->pdata[i]);
  }
  if (names->len != 1 && n_likely != 1) {
    g_autofree gchar *list =
        oxi_list_names ((const gchar *const *) (names->len > 0 ? names : self->names)->pdata);

    return oxi_fail (error, OXI_ERROR_MISSING,
                     _ ("This zip archive holds no single recording, but %s; unpack it and give "
                        "one, or save the table as CSV or xlsx if it is a workbook"),
                     list);
  }

  guint member = 0;
  g_ptr_array_find (self->names, names->pdata[chosen], &member);
  g_free (*name);
  *name = g_strdup (names->pdata[chosen]);
  note_choice (notes, names, chosen);
  return open_member (self, member, LARGEST_MEMBER_MIB, error);
}

static void
free_zip (OxiZip *self)
{
  archive_read_free (self->archive);
  if (self->utf8)
    freelocale (self->utf8);
  g_ptr_array_unref (self->names);
  g_clear_pointer (&self->workbook, oxi_workbook_free);
  g_string_free (self->text, TRUE);
  g_clear_error (&self->failure);
  g_free (self);
}

static OxiZip *
open_zip (gint fd, gchar **name, GPtrArray *notes, GError **error)
{
  OxiZip *self = g_new0 (OxiZip, 1);

  self->fd = fd;
  self->utf8 = newlocale (LC_CTYPE_MASK, "C.UTF-8", NULL);
  self->names = g_ptr_array_new_null_terminated (1, g_free, TRUE);
  self->text = g_string_new (NULL);
  if (list_members (self, error) && (self->workbook ? open_sheet (self, notes, error)
                                                    : open_recording (self, name, notes, error)))
    return self;
  free_zip (self);
  return NULL;
}

/* An error waits until the text before it has been read. */
static gssize
read_zip (OxiZip *self, gchar *bytes, gsize size, GError **error)
{
  while (self->text->len < size && !self->failure && unpack (self, &self->failure))
    continue;
  if (self->failure && self->text->len == 0) {
    g_propagate_error (error, g_error_copy (self->failure));
    return -1;
  }
  size = MIN (size, self->text->len);
  memcpy (bytes, self->text->str, size);
  g_string_erase (self->text, 0, size);
  return size;
}

const OxiZipReader oxi_zip_reader = { open_zip, read_zip, free_zip };
