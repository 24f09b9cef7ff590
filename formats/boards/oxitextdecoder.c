/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Lines of text from a board, through the table reader. */

#include "oxidecoderbackend.h"

#include "formats/table/oxisamplerows.h"
#include "models/vocabulary/oxierror.h"

/* So many like rows tell the layout. */
#define CONVINCING_ROWS 16
/* A board on a tube is slow, and its names are unmistakable. */
#define CONVINCING_TUBE_ROWS 2
#define TUBE_NAME "intensity_in_"
#define LINES_BETWEEN_LOOKS 8
#define LONGEST_HEAD 32768
#define LONGEST_LINE 4096

/* A stream that gives the decoder's whole lines, and then says that it would block. */
G_DECLARE_FINAL_TYPE (OxiLineFeed, oxi_line_feed, OXI, LINE_FEED, GInputStream)

struct _OxiLineFeed {
  GInputStream parent;
  OxiDecoder *decoder;
};

G_DEFINE_FINAL_TYPE (OxiLineFeed, oxi_line_feed, G_TYPE_INPUT_STREAM);

static gboolean
is_line_end (guint8 byte)
{
  return byte == '\n' || byte == '\r';
}

static gssize
read_lines (GInputStream *stream, void *buffer, gsize count, GCancellable *cancellable,
            GError **error)
{
  OxiDecoder *decoder = OXI_LINE_FEED (stream)->decoder;
  gsize end = MIN (decoder->bytes->len, decoder->used + count), whole = end;

  while (whole > decoder->used && !is_line_end (decoder->bytes->data[whole - 1]))
    whole--;
  /* Noise at a wrong baud rate may have no line ends at all. */
  if (whole == decoder->used && end - whole >= MIN (count, LONGEST_LINE)) {
    decoder->bytes->data[end - 1] = '\n';
    whole = end;
  }
  if (whole == decoder->used) {
    g_set_error_literal (error, G_IO_ERROR, G_IO_ERROR_WOULD_BLOCK, "");
    return -1;
  }

  gsize size = whole - decoder->used;
  memcpy (buffer, decoder->bytes->data + decoder->used, size);
  decoder->used = whole;
  return size;
}

static void
oxi_line_feed_class_init (OxiLineFeedClass *klass)
{
  G_INPUT_STREAM_CLASS (klass)->read_fn = read_lines;
}

static void
oxi_line_feed_init (OxiLineFeed *self)
{
}

typedef struct {
  OxiSampleRows rows;
  gboolean is_open;
  gsize lines_at_last_look;
} Text;

static void
free_text (gpointer data)
{
  oxi_sample_rows_clear (&((Text *) data)->rows);
  g_free (data);
}

/* A complaint that comes again and again would pass for the rows of a table. What came before the
 * repeats stays, since it may be the header. */
static void
drop_repeats (OxiDecoder *self, Text *text)
{
  const guint8 *bytes = self->bytes->data;
  gsize end = self->bytes->len;

  if (self->talk.n_repeats < CONVINCING_ROWS / 4)
    return;
  while (end > self->used && !is_line_end (bytes[end - 1]))
    end--;

  gsize start = end;
  for (; self->talk.n_repeats > 0; self->talk.n_repeats--) {
    while (start > self->used && is_line_end (bytes[start - 1]))
      start--;
    while (start > self->used && !is_line_end (bytes[start - 1]))
      start--;
  }
  g_byte_array_remove_range (self->bytes, start, end - start);
  text->lines_at_last_look = 0;
}

/* As a mapping, in which each keeps its name. */
static gchar *
list_intensities (OxiTable *table)
{
  GString *list = g_string_new (NULL);

  for (const gchar *const *name = oxi_table_get_headings (table); *name; name++)
    if (g_str_has_prefix (*name, "intensity_"))
      g_string_append_printf (list, "%s%s", list->len ? "," : "", *name);
  return g_string_free (list, FALSE);
}

/* Looks at all lines so far. Until they tell a layout, they stay for the next look. */
static gboolean
find_layout (OxiDecoder *self, Text *text, GError **error)
{
  g_autoptr (GError) cause = NULL;
  gsize lines = 0;

  drop_repeats (self, text);
  for (gsize i = 1; i < self->bytes->len; i++)
    lines += is_line_end (self->bytes->data[i]) && !is_line_end (self->bytes->data[i - 1]);

  gboolean is_tube =
      lines > 0 && g_strstr_len ((const gchar *) self->bytes->data, self->bytes->len, TUBE_NAME);
  guint convincing = is_tube ? CONVINCING_TUBE_ROWS : CONVINCING_ROWS;
  if (lines < MAX (text->lines_at_last_look + (is_tube ? 1 : LINES_BETWEEN_LOOKS),
                   convincing + is_tube) &&
      self->bytes->len < LONGEST_HEAD)
    return FALSE;

  g_autoptr (OxiLineFeed) feed = g_object_new (oxi_line_feed_get_type (), NULL);
  feed->decoder = self;
  text->lines_at_last_look = lines;
  OxiSampleOptions options = { .mapping = self->mapping,
                               .sensor = self->sensor,
                               .extra_channels = self->extra_channels };
  OxiTable *table = oxi_table_new (G_INPUT_STREAM (feed), oxi_layout_find, oxi_channel_map_expects,
                                   self->mapping, NULL, &cause);
  g_autofree gchar *intensities = table && is_tube ? list_intensities (table) : NULL;
  if (!options.mapping || !*options.mapping)
    options.mapping = intensities;

  gboolean is_mapped = table && oxi_sample_rows_init (&text->rows, table, &options, &cause);
  guint n_rows = text->rows.table ? oxi_table_get_layout (text->rows.table)->n_rows : 0;

  text->is_open = is_mapped && n_rows >= convincing;
  if (text->is_open) {
    self->protocol = OXI_BOARD_TEXT;
    text->rows.time.column = -1;
    self->map.names = g_strdupv (text->rows.map.names);
    for (guint i = 0; i < text->rows.notes->len; i++)
      g_queue_push_tail (&self->notes, g_strdup (text->rows.notes->pdata[i]));
    return TRUE;
  }

  oxi_sample_rows_clear (&text->rows);
  self->used = self->bytes->len < LONGEST_HEAD ? 0 : self->bytes->len;
  text->lines_at_last_look = self->used ? 0 : lines;
  /* A dump of registers may come first, so a failure needs many rows to be final. */
  if (cause && n_rows >= 20 * CONVINCING_ROWS)
    g_propagate_error (error, g_steal_pointer (&cause));
  return FALSE;
}

gboolean
oxi_decode_text (OxiDecoder *self, OxiBoardFrame *frame, GError **error)
{
  Text *text = self->state = self->state ? self->state : g_new0 (Text, 1);
  OxiSampleRow row;

  self->free_state = free_text;
  if (!text->is_open && !find_layout (self, text, error))
    return FALSE;

  /* The first row after connecting may have lost its start. */
  for (; oxi_sample_rows_next (&text->rows, &row, NULL, NULL); self->has_frame = TRUE) {
    if (!self->has_frame)
      continue;
    frame->lost = MIN (row.lost_before, G_MAXUINT16);
    memcpy (frame->values, row.values, sizeof row.values);
    return TRUE;
  }
  return FALSE;
}
