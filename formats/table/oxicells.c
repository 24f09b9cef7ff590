/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxicells.h"

#include "formats/files/oxitext.h"
#include "oxistamp.h"

#define PREFIX_ARROW " -> "
/* As in 12:34:56.789 */
#define PREFIX_LENGTH 12

static inline gboolean
is_blank (gchar c)
{
  return c == ' ' || c == '\t' || c == '\x1a';
}

static inline OxiCell
trim (const gchar *start, const gchar *end)
{
  while (start < end && is_blank (*start))
    start++;
  while (start < end && is_blank (end[-1]))
    end--;
  return (OxiCell){ start, end - start };
}

static const gchar *
find_closing_quote (const gchar *text, const gchar *end)
{
  for (; text < end; text++) {
    if (*text == '"' && (text + 1 == end || text[1] != '"'))
      return text;
    text += *text == '"';
  }
  return NULL;
}

/* Returns where the cell ends. */
static inline const gchar *
read_cell (const gchar *text, const gchar *end, gchar separator, OxiCell *cell)
{
  while (text < end && *text == ' ')
    text++;

  /* Some exports write ="123", so that a spreadsheet leaves it alone. */
  const gchar *quote = text + (end - text > 1 && *text == '=');
  const gchar *closing = quote < end && *quote == '"' ? find_closing_quote (quote + 1, end) : NULL;
  const gchar *stop = closing ? closing : text;

  while (stop < end && *stop != separator && !(separator == ' ' && *stop == '\t'))
    stop++;
  *cell = closing ? trim (quote + 1, closing) : trim (text, stop);
  return stop;
}

static void
split_at (OxiCells *self, const gchar *text, const gchar *end, gchar separator)
{
  while (self->count <= OXI_MAX_COLUMNS) {
    text = read_cell (text, end, separator, &self->cells[self->count++]);
    if (text == end)
      return;
    text++;
  }
}

static void
split_at_spaces (OxiCells *self, const gchar *text, const gchar *end)
{
  while (self->count <= OXI_MAX_COLUMNS && (text = trim (text, end).text) < end) {
    OxiCell *cell = &self->cells[self->count];

    text = read_cell (text, end, ' ', cell);
    /* A date and its time are one cell. */
    if (self->count > 0 && memchr (cell->text, ':', cell->length) &&
        oxi_stamp_is_date (cell[-1].text, cell[-1].length))
      cell[-1].length = cell->text + cell->length - cell[-1].text;
    else
      self->count++;
  }
}

static gboolean
is_label_char (gchar c)
{
  return g_ascii_isalnum (c) || (c && strchr ("_ ()%\"", c));
}

static const gchar *
find_value_end (const gchar *text, const gchar *end)
{
  const gchar *stop = text;

  while (stop < end && (g_ascii_isalnum (*stop) || strchr ("+-.", *stop)))
    stop++;
  return stop;
}

static void
split_at_labels (OxiCells *self, const gchar *text, const gchar *end)
{
  const gchar *label = text;

  for (; text < end && self->count <= OXI_MAX_COLUMNS; text++) {
    if (is_label_char (*text))
      continue;

    OxiCell name = trim (label, text);
    if (name.length >= 2 && name.text[0] == '"' && name.text[name.length - 1] == '"')
      name = trim (name.text + 1, name.text + name.length - 1);
    /* The hours of a time of day are no label. */
    gboolean is_hour = *text == ':' && name.length > 0 &&
                       g_ascii_isdigit (name.text[name.length - 1]) && end - text > 3 &&
                       text[3] == ':';
    label = text + 1;
    if (!strchr ("=:[", *text) || name.length == 0 || is_hour ||
        (name.length < 3 && g_ascii_isdigit (name.text[0])))
      continue;

    const gchar *value = trim (text + 1, end).text;
    label = find_value_end (value, end);
    if (label < end && *label == ':')
      continue;
    self->labels[self->count] = name;
    self->cells[self->count++] = (OxiCell){ value, label - value };
    label += label < end && *label == '%';
    text = label - 1;
  }
}

/* The length of the stamp with which a logger begins a labelled line, or 0. */
static gsize
measure_stamp (const gchar *text, gsize length)
{
  gsize size = 0, stop = 0;
  OxiStamp stamp;

  if (length == 0 || !(g_ascii_isdigit (*text) || *text == '['))
    return 0;
  for (; stop < length && (g_ascii_isdigit (text[stop]) || strchr ("-+/.:, TZ[]", text[stop]));
       stop++)
    size = g_ascii_isdigit (text[stop]) || strchr ("Z]", text[stop]) ? stop + 1 : size;
  if (stop + 2 < length && strchr ("AP", text[stop]) && text[stop + 1] == 'M' &&
      !g_ascii_isalnum (text[stop + 2]))
    size = stop + 2;
  return oxi_stamp_parse (text, size, &stamp) ? size : 0;
}

void
oxi_cells_split (OxiCells *self, const gchar *text, gsize length, gchar separator)
{
  const gchar *end = text + length;
  gsize arrow = strlen (PREFIX_ARROW);
  gboolean has_arrow = length >= PREFIX_LENGTH + arrow && text[2] == ':' &&
                       memcmp (text + PREFIX_LENGTH, PREFIX_ARROW, arrow) == 0;
  gsize prefix = has_arrow                           ? PREFIX_LENGTH
                 : separator == OXI_SEPARATOR_LABELS ? measure_stamp (text, length)
                                                     : 0;

  self->count = self->has_prefix = prefix > 0;
  if (self->has_prefix) {
    self->cells[0] = (OxiCell){ text, prefix };
    self->labels[0] = (OxiCell){ "time", 4 };
    text += prefix + (has_arrow ? arrow : 0);
  }

  if (separator == OXI_SEPARATOR_LABELS)
    split_at_labels (self, text, end);
  else if (separator == OXI_SEPARATOR_SPACES)
    split_at_spaces (self, text, end);
  else
    split_at (self, text, end, separator);
}

guint
oxi_cells_count_filled (const OxiCells *self)
{
  guint count = self->count;

  while (count > 0 && self->cells[count - 1].length == 0)
    count--;
  return count;
}

gchar *
oxi_cell_dup (const OxiCell *cell)
{
  g_autofree gchar *utf8 = oxi_text_to_utf8 (cell->text, cell->length);
  GString *text = g_string_new (utf8);

  g_string_replace (text, "\"\"", "\"", 0);
  g_string_replace (text, "\u00a0", " ", 0);
  g_string_replace (text, "\u200b", "", 0);
  /* Names reach terminals, in messages. */
  for (gchar *c = text->str; *c; c++)
    *c = g_ascii_iscntrl (*c) ? ' ' : *c;
  return g_strstrip (g_string_free (text, FALSE));
}
