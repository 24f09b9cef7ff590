/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Samples that run along lines, as a row vector is saved. Each long line becomes a column. */

#include "oxireshaper.h"

#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxinames.h"

#define FEWEST_SAMPLES 40
/* A file of so few lines cannot be a table, however narrow. */
#define FEW_LINES 4
#define LARGEST_MIB 64
#define WRAPPING " \t\"'[](){}"

/* What is left of a line. */
typedef struct {
  const gchar *text, *end;
  gchar separator;
} Cursor;

typedef struct {
  OxiReshaper base;
  GString *whole;
  Cursor cursors[OXI_MAX_CHANNELS];
  guint count;
} Sideways;

static gchar
find_separator (const gchar *text, const gchar *end)
{
  gsize commas = 0, spaces = 0, length = end - text;

  for (const gchar *mark = ";\t|"; *mark; mark++)
    if (memchr (text + length / 2, *mark, length - length / 2))
      return *mark;
  for (gsize i = 1; i + 1 < length; i++) {
    commas += text[i] == ',';
    spaces += text[i] == ' ' && g_ascii_isdigit (text[i - 1]) && text[i + 1] != ',';
  }
  return 2 * spaces > commas ? ' ' : ',';
}

/* Takes the next line of @rest, without the brackets of a printed list. */
static gboolean
next_line (Cursor *rest, Cursor *line)
{
  while (rest->text < rest->end && strchr ("\r\n", *rest->text))
    rest->text++;
  *line = (Cursor){ .text = rest->text, .end = rest->text };
  while (line->end < rest->end && !strchr ("\r\n", *line->end))
    line->end++;
  rest->text = line->end;
  if (line->text == line->end)
    return FALSE;
  while (line->end > line->text && strchr (" \t,;|])}", line->end[-1]))
    line->end--;
  line->separator = find_separator (line->text, line->end);
  return TRUE;
}

static gboolean
next_cell (Cursor *line, OxiCell *cell)
{
  while (line->separator == ' ' && line->text < line->end && strchr (" [(", *line->text))
    line->text++;

  const gchar *start = line->text, *stop = start;
  for (gboolean is_quoted = FALSE; stop < line->end && (is_quoted || *stop != line->separator);
       stop++)
    is_quoted ^= *stop == '"';
  line->text = stop + (stop < line->end);

  gboolean is_cell = start < line->end;
  while (start < stop && strchr (WRAPPING, *start))
    start++;
  while (start < stop && strchr (WRAPPING, stop[-1]))
    stop--;
  *cell = (OxiCell){ start, stop - start };
  return is_cell;
}

static gboolean
read_number (const OxiCell *cell, gdouble *value)
{
  return oxi_number_parse (cell->text, cell->length,
                           memchr (cell->text, '.', cell->length) ? '.' : ',', value);
}

/* Counts no further than it takes to be too wide for a table. */
static guint
count_numbers (Cursor line)
{
  guint count = 0;
  gdouble value;

  for (OxiCell cell; count <= OXI_MAX_COLUMNS && next_cell (&line, &cell);)
    count += read_number (&cell, &value);
  return count;
}

static gboolean
is_sideways (const OxiLine *start)
{
  Cursor rest = { .text = start->text, .end = start->text + start->length }, line;
  guint lines = 0, most = 0;

  for (; next_line (&rest, &line); lines++) {
    guint count = count_numbers (line);

    most = MAX (most, count);
  }
  /* One long line above a table, such as a calibration, does not count. */
  return most >= FEWEST_SAMPLES &&
         (start->is_unfinished
              ? most > OXI_MAX_COLUMNS && lines < FEWEST_SAMPLES
              : lines <= FEW_LINES || (most > OXI_MAX_COLUMNS && lines < FEWEST_SAMPLES));
}

static gboolean
add_row (OxiReshaper *base, GString *text, GCancellable *cancellable, GError **error)
{
  Sideways *self = (Sideways *) base;
  gsize length = text->len;
  gboolean has_cell = FALSE;

  for (guint i = 0; i < self->count; i++) {
    const gchar *before = self->cursors[i].text;
    gdouble value;
    OxiCell cell;

    has_cell |= next_cell (&self->cursors[i], &cell);
    base->position += self->cursors[i].text - before;
    if (read_number (&cell, &value)) {
      oxi_number_append (text, value, 15);
    } else if (memchr (cell.text, ':', cell.length) && cell.length < FEWEST_SAMPLES) {
      g_string_append_len (text, cell.text, cell.length);
    } else {
      g_string_append (text, "nan");
    }
    g_string_append_c (text, i + 1 < self->count ? '\t' : '\n');
  }
  if (!has_cell)
    g_string_truncate (text, length);
  return has_cell;
}

/* A word that starts a line is its heading. */
static void
add_header (Sideways *self)
{
  g_autoptr (GString) header = g_string_new (NULL);
  gboolean has_heading = FALSE;

  for (guint i = 0; i < self->count; i++) {
    Cursor after = self->cursors[i];
    gdouble value;
    OxiCell cell;

    next_cell (&after, &cell);
    if (read_number (&cell, &value) || oxi_number_is_missing (cell.text, cell.length)) {
      g_string_append_printf (header, "line%u", i + 1);
    } else {
      g_string_append_len (header, cell.text, cell.length);
      self->cursors[i] = after;
      has_heading = TRUE;
    }
    g_string_append_c (header, i + 1 < self->count ? '\t' : '\n');
  }
  if (has_heading)
    g_string_append (self->base.text, header->str);
}

static void
free_sideways (OxiReshaper *base)
{
  g_string_free (((Sideways *) base)->whole, TRUE);
  g_free (base);
}

OxiReshaper *
oxi_reshape_sideways (OxiLines *lines, const OxiLine *start, GCancellable *cancellable,
                      GError **error)
{
  g_autoptr (GString) whole =
      is_sideways (start) ? oxi_lines_read_rest (lines, LARGEST_MIB, cancellable, error) : NULL;

  if (!whole)
    return NULL;

  g_autofree Sideways *self = g_new0 (Sideways, 1);
  g_autoptr (GString) banner = g_string_new (NULL);
  Cursor rest = { .text = whole->str, .end = whole->str + whole->len }, line;

  while (next_line (&rest, &line)) {
    if (count_numbers (line) < FEWEST_SAMPLES) {
      /* What stands above may state the rate. */
      if (self->count == 0)
        g_string_append_c (g_string_append_len (banner, line.text, rest.text - line.text), '\n');
      self->base.n_damaged += self->count > 0;
    } else if (self->count < OXI_MAX_CHANNELS) {
      self->cursors[self->count++] = line;
    } else {
      g_set_error (error, OXI_ERROR, OXI_ERROR_LIMIT,
                   _ ("Samples run along more than %d lines; each line must be one channel"),
                   OXI_MAX_CHANNELS);
      return NULL;
    }
  }
  self->base.add_row = add_row;
  self->base.free = free_sideways;
  self->base.text = g_steal_pointer (&banner);
  self->base.note = g_strdup (_ ("The samples run along lines, so each line is read as a column"));
  self->whole = g_steal_pointer (&whole);
  add_header (self);
  oxi_lines_free (lines);
  return (OxiReshaper *) g_steal_pointer (&self);
}
