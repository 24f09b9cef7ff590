/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxitable.h"

#include "formats/files/oxitext.h"
#include "models/vocabulary/oxierror.h"

#include <math.h>

/* More rows than a chip has registers to dump. */
#define CONVINCING_ROWS 280
#define FIRST_LOOK 320
#define LONGEST_HEAD 10240
#define LARGEST_HEAD_BYTES (4U << 20)
#define SKIPS_NAMED 5
#define QUOTED_BYTES 60

typedef struct {
  guint64 count;
  GString *numbers;
  gchar *first;
} BadLines;

struct _OxiTable {
  OxiLines *lines;
  /* The lines that the layout was told from. */
  GArray *head;
  GStringChunk *head_text;
  guint head_next, n_passed;
  OxiLayout layout;
  guint n_columns;
  OxiCells cells;
  OxiCell by_label[OXI_MAX_COLUMNS];
  /* As a number, or NaN. A header of wavelengths that comes again must not pass for samples. */
  gdouble first_heading;
  gdouble numbers[OXI_MAX_COLUMNS];
  BadLines skipped, spoilt;
};

static gboolean
read_head (OxiTable *self, OxiLayoutFunc find_layout, OxiNameFunc is_expected, gconstpointer data,
           GCancellable *cancellable, GError **error)
{
  g_autoptr (GError) cause = NULL;
  gboolean found = FALSE, more = TRUE;
  gsize bytes = 0;

  for (guint wanted = FIRST_LOOK;
       more && wanted <= LONGEST_HEAD && !(found && self->layout.n_rows >= CONVINCING_ROWS);
       wanted *= 2) {
    OxiLine line;

    while (self->head->len < wanted &&
           (more = bytes < LARGEST_HEAD_BYTES &&
                   oxi_lines_next (self->lines, &line, cancellable, &cause))) {
      line.text = g_string_chunk_insert_len (self->head_text, line.text, line.length);
      bytes += line.length;
      g_array_append_val (self->head, line);
    }
    /* A live stream is judged by the lines that it has so far. */
    if (cause && !g_error_matches (cause, G_IO_ERROR, G_IO_ERROR_WOULD_BLOCK)) {
      g_propagate_error (error, g_steal_pointer (&cause));
      return FALSE;
    }
    g_clear_pointer (&self->layout.names, g_strfreev);
    found = find_layout (&self->layout, (const OxiLine *) self->head->data, self->head->len,
                         is_expected, data);
  }

  if (self->head->len == 0)
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("It is empty"));
  if (!found)
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("There are no rows of numbers up to line %lu"),
                     (gulong) g_array_index (self->head, OxiLine, self->head->len - 1).number);
  self->n_columns = g_strv_length (self->layout.names);
  if (self->n_columns > OXI_MAX_COLUMNS)
    return oxi_fail (error, OXI_ERROR_LIMIT,
                     _ ("It has more than %d columns; samples must run down the rows"),
                     OXI_MAX_COLUMNS);
  self->head_next = self->layout.first_row;

  const gchar *heading = self->n_columns > 0 ? self->layout.names[0] : "";
  if (!oxi_number_parse (heading, strlen (heading), '.', &self->first_heading))
    self->first_heading = NAN;
  return TRUE;
}

OxiTable *
oxi_table_new (GInputStream *stream, OxiLayoutFunc find_layout, OxiNameFunc is_expected,
               gconstpointer data, GCancellable *cancellable, GError **error)
{
  OxiLines *lines = oxi_lines_new (stream, cancellable, error);

  return lines
             ? oxi_table_new_from_lines (lines, find_layout, is_expected, data, cancellable, error)
             : NULL;
}

OxiTable *
oxi_table_new_from_lines (OxiLines *lines, OxiLayoutFunc find_layout, OxiNameFunc is_expected,
                          gconstpointer data, GCancellable *cancellable, GError **error)
{
  g_autoptr (OxiTable) self = g_new0 (OxiTable, 1);

  self->head = g_array_new (FALSE, FALSE, sizeof (OxiLine));
  self->head_text = g_string_chunk_new (4096);
  self->skipped.numbers = g_string_new (NULL);
  self->spoilt.numbers = g_string_new (NULL);
  self->lines = lines;
  return read_head (self, find_layout, is_expected, data, cancellable, error)
             ? g_steal_pointer (&self)
             : NULL;
}

void
oxi_table_free (OxiTable *self)
{
  g_clear_pointer (&self->lines, oxi_lines_free);
  g_array_unref (self->head);
  g_string_chunk_free (self->head_text);
  g_strfreev (self->layout.names);
  g_string_free (self->skipped.numbers, TRUE);
  g_string_free (self->spoilt.numbers, TRUE);
  g_free (self->skipped.first);
  g_free (self->spoilt.first);
  g_free (self);
}

const OxiLayout *
oxi_table_get_layout (const OxiTable *self)
{
  return &self->layout;
}

const gchar *const *
oxi_table_get_headings (const OxiTable *self)
{
  return (const gchar *const *) self->layout.names;
}

guint
oxi_table_count_columns (const OxiTable *self)
{
  return self->n_columns;
}

static void
arrange_by_label (OxiTable *self, OxiRow *row)
{
  const OxiCells *cells = &self->cells;
  gboolean repeats = FALSE;

  for (guint column = 0; column < self->n_columns; column++) {
    const gchar *name = self->layout.names[column];
    gsize length = strlen (name);
    guint found = 0;

    self->by_label[column] = (OxiCell){ "", 0 };
    for (guint i = 0; i < cells->count; i++) {
      if (cells->labels[i].length == length && memcmp (cells->labels[i].text, name, length) == 0) {
        self->by_label[column] = cells->cells[i];
        repeats |= ++found > 1;
      }
    }
  }
  /* Two lines that ran together count as too wide, as they would with separators. */
  row->cells = self->by_label;
  row->count = row->filled = self->n_columns + repeats;
}

static gboolean
split_row (OxiTable *self, OxiRow *row)
{
  OxiCells *cells = &self->cells;

  oxi_cells_split (cells, row->line.text, row->line.length, self->layout.separator);
  if (self->layout.separator == OXI_SEPARATOR_LABELS) {
    arrange_by_label (self, row);
    return TRUE;
  }
  row->cells = cells->cells;
  row->count = cells->count;
  row->filled = oxi_cells_count_filled (cells);
  for (guint i = cells->count; i < self->n_columns; i++)
    cells->cells[i] = (OxiCell){ "", 0 };
  return row->filled > 0;
}

gboolean
oxi_table_next (OxiTable *self, OxiRow *row, GCancellable *cancellable, GError **error)
{
  do {
    if (self->head_next < self->head->len)
      row->line = g_array_index (self->head, OxiLine, self->head_next++);
    else if (!oxi_lines_next (self->lines, &row->line, cancellable, error))
      return FALSE;
  } while (!split_row (self, row));
  return TRUE;
}

const gdouble *
oxi_table_next_numbers (OxiTable *self)
{
  return self->head_next >= self->head->len && self->layout.separator != OXI_SEPARATOR_LABELS &&
                 oxi_lines_next_numbers (self->lines, self->layout.separator,
                                         self->layout.decimal_mark, self->first_heading,
                                         self->numbers, self->n_columns)
             ? self->numbers
             : NULL;
}

gboolean
oxi_table_peek (OxiTable *self, guint index, OxiRow *row)
{
  if (self->layout.first_row + index >= self->head->len)
    return FALSE;
  row->line = g_array_index (self->head, OxiLine, self->layout.first_row + index);
  split_row (self, row);
  return TRUE;
}

static guint
count_banner_lines (const OxiTable *self)
{
  return self->layout.first_row - self->n_passed -
         (self->layout.has_header && self->layout.separator != OXI_SEPARATOR_LABELS);
}

gboolean
oxi_table_peek_banner (const OxiTable *self, guint index, OxiLine *line)
{
  if (index >= count_banner_lines (self))
    return FALSE;
  *line = g_array_index (self->head, OxiLine, index);
  return TRUE;
}

void
oxi_table_pass_rows (OxiTable *self, guint count)
{
  self->n_passed += count;
  self->head_next = self->layout.first_row += count;
}

void
oxi_table_name_column (OxiTable *self, guint column, const gchar *name)
{
  g_free (self->layout.names[column]);
  self->layout.names[column] = oxi_cell_dup (&(OxiCell){ name, strlen (name) });
}

gboolean
oxi_table_must_wait (const OxiTable *self)
{
  return self->head_next >= self->head->len && oxi_lines_must_wait (self->lines);
}

guint64
oxi_table_get_position (const OxiTable *self)
{
  return oxi_lines_get_position (self->lines);
}

static void
count_bad_line (BadLines *self, const OxiLine *line)
{
  if (self->count == 0)
    self->first = oxi_cell_dup (&(OxiCell){ line->text, MIN (line->length, QUOTED_BYTES) });
  if (self->count < SKIPS_NAMED)
    g_string_append_printf (self->numbers, "%s%lu", self->count ? ", " : "", (gulong) line->number);
  else if (self->count == SKIPS_NAMED)
    g_string_append (self->numbers, ", …");
  self->count++;
}

void
oxi_table_skip (OxiTable *self, const OxiRow *row)
{
  count_bad_line (&self->skipped, &row->line);
}

void
oxi_table_spoil (OxiTable *self, const OxiRow *row)
{
  count_bad_line (&self->spoilt, &row->line);
}

static gchar *
describe_spoilt (const BadLines *self)
{
  if (self->count == 0)
    return NULL;
  return g_strdup_printf (
      g_dngettext (GETTEXT_PACKAGE, "%lu line has text in place of a value (line %s): “%s”",
                   "%lu lines have text in place of a value (lines %s), the first being “%s”",
                   self->count),
      (gulong) self->count, self->numbers->str, self->first);
}

void
oxi_table_add_notes (const OxiTable *self, const gchar *name, GPtrArray *notes)
{
  gchar *sentences[] = { oxi_table_describe_guess (self), oxi_table_describe_banner (self),
                         oxi_table_describe_skipped (self), describe_spoilt (&self->spoilt) };

  for (guint i = 0; i < G_N_ELEMENTS (sentences); i++) {
    if (sentences[i])
      g_ptr_array_add (notes, g_strdup_printf ("%s: %s", name, sentences[i]));
    g_free (sentences[i]);
  }
}

gchar *
oxi_table_describe_guess (const OxiTable *self)
{
  if (!self->layout.mark_is_guess)
    return NULL;
  return g_strdup_printf (
      _ ("Numbers such as 1.234 or 1,234 can be read in two ways; “%c” was taken as the decimal "
         "mark. If that is wrong, save the file without thousands separators"),
      self->layout.decimal_mark);
}

gchar *
oxi_table_describe_banner (const OxiTable *self)
{
  guint count = count_banner_lines (self);

  return count ? g_strdup_printf (g_dngettext (GETTEXT_PACKAGE, "Skipped %u line above the table",
                                               "Skipped %u lines above the table", count),
                                  count)
               : NULL;
}

gchar *
oxi_table_describe_skipped (const OxiTable *self)
{
  if (self->skipped.count == 0)
    return NULL;
  return g_strdup_printf (
      g_dngettext (GETTEXT_PACKAGE, "Skipped %lu line that is no whole row (line %s): “%s”",
                   "Skipped %lu lines that are no whole rows (lines %s), the first being “%s”",
                   self->skipped.count),
      (gulong) self->skipped.count, self->skipped.numbers->str, self->skipped.first);
}
