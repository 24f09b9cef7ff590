/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxilines.h"

#include "formats/files/oxisignature.h"
#include "formats/text/oxinumber.h"
#include "models/vocabulary/oxierror.h"

#include <gio/gunixinputstream.h>
#include <sys/stat.h>

#define CAPACITY (2UL * OXI_LONGEST_LINE)
#define MAGIC_SIZE 4
#define LONGEST_LINE_END 4
/* A crash leaves a stretch of zeros; only a device has no end of them. */
#define LONGEST_NUL_RUN_MIB 256

struct _OxiLines {
  GInputStream *stream;
  guint unit_size;
  gchar *buffer;
  /* Lines up to @whole have their ends in the buffer. */
  gsize start, whole, end;
  guint64 number, position, nul_run;
  gboolean after_cr, in_escape, at_end, is_file;
};

static gboolean
refuse_binary (const guint8 *bytes, gsize size, GError **error)
{
  if (size < MAGIC_SIZE)
    return TRUE;
  if (memcmp (bytes, "PK\3\4", 4) == 0 || memcmp (bytes, "\xd0\xcf\x11\xe0", 4) == 0)
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("This is a workbook or an archive; save the table as CSV"));
  if (memcmp (bytes, "\377BIO", 4) == 0)
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("This is BDF, which cannot be read from a pipe"));
  if (memcmp (bytes, "\x1f\x8b\x08", 3) == 0)
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("This is compressed with gzip; unpack it, or pipe it in from zcat"));
  return TRUE;
}

static gboolean
is_regular_file (GInputStream *stream)
{
  struct stat status;

  return G_IS_UNIX_INPUT_STREAM (stream) &&
         fstat (g_unix_input_stream_get_fd (G_UNIX_INPUT_STREAM (stream)), &status) == 0 &&
         S_ISREG (status.st_mode);
}

OxiLines *
oxi_lines_new (GInputStream *stream, GCancellable *cancellable, GError **error)
{
  g_autoptr (GInputStream) peeker = g_buffered_input_stream_new (stream);
  GBufferedInputStream *buffered = G_BUFFERED_INPUT_STREAM (peeker);
  gssize filled = 1;
  gsize size, bom_size;

  while (filled > 0 && g_buffered_input_stream_get_available (buffered) < MAGIC_SIZE)
    filled = g_buffered_input_stream_fill (buffered, -1, cancellable, error);

  const guint8 *bytes = g_buffered_input_stream_peek_buffer (buffered, &size);
  if (filled < 0 || !refuse_binary (bytes, size, error))
    return NULL;

  const gchar *encoding = oxi_signature_find_encoding (bytes, size, &bom_size);
  g_autoptr (GCharsetConverter) converter = NULL;
  if (g_input_stream_skip (peeker, bom_size, cancellable, error) < 0 ||
      (encoding && !(converter = g_charset_converter_new ("UTF-8", encoding, error))))
    return NULL;

  OxiLines *self = g_new0 (OxiLines, 1);
  self->buffer = g_malloc (CAPACITY);
  self->is_file = is_regular_file (stream);
  self->unit_size = !encoding ? 1 : g_str_has_prefix (encoding, "UTF-16") ? 2 : 4;
  self->stream = converter ? g_converter_input_stream_new (peeker, G_CONVERTER (converter))
                           : g_object_ref (peeker);
  return self;
}

void
oxi_lines_free (OxiLines *self)
{
  g_object_unref (self->stream);
  g_free (self->buffer);
  g_free (self);
}

/* Drops NUL bytes, and a terminal's colour codes. */
static gsize
drop_controls (OxiLines *self, gchar *bytes, gsize size)
{
  gsize kept = 0;

  if (!self->in_escape && !memchr (bytes, '\0', size) && !memchr (bytes, '\033', size))
    return size;
  for (gsize i = 0; i < size; i++) {
    gboolean is_code = bytes[i] == '\033' || (self->in_escape && bytes[i] >= ' ');

    self->in_escape = is_code && !g_ascii_isalpha (bytes[i]);
    if (bytes[i] && !is_code)
      bytes[kept++] = bytes[i];
  }
  return kept;
}

static inline gboolean
is_line_end (gchar byte)
{
  return byte == '\n' || byte == '\r';
}

static gboolean
refill (OxiLines *self, GCancellable *cancellable, GError **error)
{
  g_autoptr (GError) cause = NULL;

  self->end -= self->start;
  memmove (self->buffer, self->buffer + self->start, self->end);
  self->start = self->whole = 0;
  if (self->end > OXI_LONGEST_LINE)
    return oxi_fail (error, OXI_ERROR_LIMIT,
                     _ ("Line %lu is longer than %d bytes, so this is no text table"),
                     (gulong) self->number + 1, OXI_LONGEST_LINE);
  if (self->nul_run >> 20 > LONGEST_NUL_RUN_MIB)
    return oxi_fail (error, OXI_ERROR_LIMIT, _ ("Line %lu holds more than %d MiB of NUL bytes"),
                     (gulong) self->number + 1, LONGEST_NUL_RUN_MIB);

  /* Asked for more than it holds, the buffered stream would wait for the rest. */
  gsize held = G_IS_BUFFERED_INPUT_STREAM (self->stream)
                   ? g_buffered_input_stream_get_available (G_BUFFERED_INPUT_STREAM (self->stream))
                   : 0;
  gssize size = g_input_stream_read (self->stream, self->buffer + self->end,
                                     held ? held : OXI_LONGEST_LINE, cancellable, &cause);
  /* A file that was cut within a character has simply ended. */
  if (size < 0 && !g_error_matches (cause, G_IO_ERROR, G_IO_ERROR_PARTIAL_INPUT)) {
    g_propagate_prefixed_error (error, g_steal_pointer (&cause), _ ("After line %lu: "),
                                (gulong) self->number);
    return FALSE;
  }
  self->at_end = size <= 0;
  size = MAX (size, 0);

  gsize kept = drop_controls (self, self->buffer + self->end, size);
  self->nul_run = kept ? 0 : self->nul_run + size;
  self->position += size * self->unit_size;
  self->whole = self->end += kept;
  while (self->whole > 0 && !is_line_end (self->buffer[self->whole - 1]))
    self->whole--;
  return TRUE;
}

/* Any number of CRs, with or without an LF, ends one line. */
static void
pass_line_ends (OxiLines *self)
{
  for (; self->start < self->whole && is_line_end (self->buffer[self->start]); self->start++) {
    self->number += !self->after_cr;
    self->after_cr = self->buffer[self->start] == '\r';
  }
}

gboolean
oxi_lines_next (OxiLines *self, OxiLine *line, GCancellable *cancellable, GError **error)
{
  while (self->start >= self->whole && !self->at_end) {
    if (!refill (self, cancellable, error))
      return FALSE;
    pass_line_ends (self);
  }
  if (self->start == self->end)
    return FALSE;

  gsize stop = self->start;
  while (stop < self->end && !is_line_end (self->buffer[stop]))
    stop++;
  *line = (OxiLine){ self->buffer + self->start, stop - self->start, self->number + 1,
                     stop == self->end };
  /* Files that were joined keep their marks. */
  if (line->length >= 3 && memcmp (line->text, "\xef\xbb\xbf", 3) == 0) {
    line->text += 3;
    line->length -= 3;
  }
  self->start = stop;
  self->after_cr = FALSE;
  pass_line_ends (self);
  return TRUE;
}

static guint
count_line_ends (const OxiLines *self)
{
  guint count = 0;

  for (gsize i = self->start + 1; i < self->whole; i++)
    count += is_line_end (self->buffer[i]) && !is_line_end (self->buffer[i - 1]);
  return count;
}

gboolean
oxi_lines_peek (OxiLines *self, guint count, OxiLine *start, GCancellable *cancellable,
                GError **error)
{
  while (!self->at_end && self->end - self->start <= OXI_LONGEST_LINE &&
         count_line_ends (self) < count) {
    if (!refill (self, cancellable, error))
      return FALSE;
    pass_line_ends (self);
  }
  *start = (OxiLine){ self->buffer + self->start, self->end - self->start, self->number + 1,
                      !self->at_end };
  return TRUE;
}

GString *
oxi_lines_read_rest (OxiLines *self, guint largest_mib, GCancellable *cancellable, GError **error)
{
  g_autoptr (GString) text = g_string_new (NULL);

  do {
    g_string_append_len (text, self->buffer + self->start, self->end - self->start);
    self->start = self->end;
    if (self->at_end)
      return g_steal_pointer (&text);
    if (text->len > (gsize) largest_mib << 20) {
      g_set_error (error, OXI_ERROR, OXI_ERROR_LIMIT,
                   _ ("Samples along a line may take up %u MiB at most; save one in each row"),
                   largest_mib);
      return NULL;
    }
  } while (refill (self, cancellable, error));
  return NULL;
}

gboolean
oxi_lines_next_numbers (OxiLines *self, gchar separator, gchar decimal_mark, gdouble except,
                        gdouble *values, guint count)
{
  const gchar *end = self->start < self->whole
                         ? oxi_number_scan_line (self->buffer + self->start, separator,
                                                 decimal_mark, values, count)
                         : NULL;

  /* The last line at hand goes the long way, which notes what a cut line is compared with. */
  if (!end || end + LONGEST_LINE_END >= self->buffer + self->whole || values[0] == except)
    return FALSE;
  self->start = end - self->buffer;
  self->after_cr = FALSE;
  pass_line_ends (self);
  return TRUE;
}

gboolean
oxi_lines_must_wait (const OxiLines *self)
{
  return self->start >= self->whole && !self->at_end && !self->is_file;
}

guint64
oxi_lines_get_position (const OxiLines *self)
{
  return self->position;
}
