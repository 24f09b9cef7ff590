/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxisamplerows.h"

#include <math.h>

static gboolean
holds_number (const OxiSampleRows *self, const OxiCell *cell, gdouble *value)
{
  return oxi_number_parse (cell->text, cell->length, self->time.decimal_mark, value);
}

gboolean
oxi_sample_rows_init (OxiSampleRows *self, GInputStream *stream, const gchar *mapping,
                      const OxiSensor *sensor, GCancellable *cancellable, GError **error)
{
  guint rows = 0, numbers = 0;
  gdouble value;
  OxiRow row;

  *self = (OxiSampleRows){ .table = oxi_table_new (stream, oxi_layout_find, oxi_channel_map_expects,
                                                   mapping, cancellable, error) };
  if (!self->table || !oxi_channel_map_find (&self->map, oxi_table_get_headings (self->table),
                                             mapping, sensor, error))
    return FALSE;

  self->time = oxi_time_column_find (self->table, self->map.columns, self->map.count);
  self->time.decimal_mark = oxi_table_get_layout (self->table)->decimal_mark;
  for (; oxi_table_peek (self->table, rows, &row); rows++)
    numbers += holds_number (self, &row.cells[0], &value);
  self->starts_with_number = 2 * numbers > rows;
  return TRUE;
}

void
oxi_sample_rows_clear (OxiSampleRows *self)
{
  g_clear_pointer (&self->table, oxi_table_free);
  g_clear_pointer (&self->map.names, g_strfreev);
}

static gboolean
repeats_header (const OxiSampleRows *self, const OxiRow *row)
{
  gchar **names = oxi_table_get_layout (self->table)->names;

  for (guint c = 0; c < self->map.count; c++) {
    const OxiCell *cell = &row->cells[self->map.columns[c]];
    const gchar *name = names[self->map.columns[c]];

    if (cell->length == 0 || cell->text[0] != name[0] || strlen (name) != cell->length ||
        memcmp (name, cell->text, cell->length) != 0)
      return FALSE;
  }
  return TRUE;
}

/* A last line with no end may be whole, or cut within a number. Cutting a fraction does no harm. */
static gboolean
is_cut_short (OxiSampleRows *self, const OxiRow *row)
{
  const OxiCell *last = NULL;
  gsize digits = 0;

  for (guint c = 0; c < self->map.count; c++) {
    const OxiCell *cell = &row->cells[self->map.columns[c]];

    if (row->line.is_unfinished && cell->length == 0)
      return TRUE;
    last = !last || cell->text > last->text ? cell : last;
  }
  while (last && digits < last->length && last->text[digits] != self->time.decimal_mark)
    digits++;
  if (row->line.is_unfinished && last && digits == last->length && digits < self->last_digits &&
      last->text + digits == row->line.text + row->line.length)
    return TRUE;
  self->last_digits = digits;
  return FALSE;
}

static gboolean
read_values (const OxiSampleRows *self, const OxiRow *row, gdouble *values)
{
  gboolean is_labelled = oxi_table_get_layout (self->table)->separator == OXI_SEPARATOR_LABELS;
  guint numbers = 0, words = 0, empty = 0;

  for (guint c = 0; c < self->map.count; c++) {
    const OxiCell *cell = &row->cells[self->map.columns[c]];

    if (self->map.columns[c] >= row->count)
      return FALSE;
    if (holds_number (self, cell, &values[c])) {
      numbers++;
      continue;
    }
    values[c] = NAN;
    empty += cell->length == 0;
    words += !oxi_number_is_missing (cell->text, cell->length);
  }
  if (words > 0 || numbers > 0)
    return words == 0;

  /* With no value at all, this is a lost sample if it has a stamp or says "nan". Above the first
   * sample, dashes are a row of units. */
  if (!is_labelled && row->cells[0].length > 0 && g_ascii_isdigit (row->cells[0].text[0]))
    return TRUE;
  return empty == 0 &&
         (self->has_started || g_ascii_isalpha (row->cells[self->map.columns[0]].text[0]));
}

static gboolean
read_row (OxiSampleRows *self, const OxiRow *row, OxiSampleRow *sample)
{
  const OxiCell *first = &row->cells[0];
  const OxiLayout *layout = oxi_table_get_layout (self->table);

  /* Too many cells are two lines run together. Where spaces part cells, too few shift the rest. */
  if (row->filled > oxi_table_count_columns (self->table) ||
      (layout->separator == OXI_SEPARATOR_SPACES && row->count < layout->width))
    return FALSE;
  if (self->starts_with_number && first->length > 0 &&
      (g_ascii_isalpha (first->text[0]) || first->text[0] == '#') &&
      !oxi_number_is_missing (first->text, first->length))
    return FALSE;
  sample->stamp = NAN;
  return read_values (self, row, sample->values) && !is_cut_short (self, row) &&
         (self->time.column < 0 || oxi_time_column_read (&self->time, row, &sample->stamp));
}

static gboolean
read_plain_row (OxiSampleRows *self, OxiSampleRow *sample)
{
  const gdouble *numbers =
      self->time.is_text || self->damaged > 0 ? NULL : oxi_table_next_numbers (self->table);

  if (!numbers)
    return FALSE;
  for (guint c = 0; c < self->map.count; c++)
    sample->values[c] = numbers[self->map.columns[c]];
  sample->stamp = self->time.column < 0 ? NAN : numbers[self->time.column];
  sample->lost_before = 0;
  return self->has_started = TRUE;
}

gboolean
oxi_sample_rows_next (OxiSampleRows *self, OxiSampleRow *sample, GCancellable *cancellable,
                      GError **error)
{
  OxiRow row;

  if (read_plain_row (self, sample))
    return TRUE;

  while (oxi_table_next (self->table, &row, cancellable, error)) {
    gboolean is_header = repeats_header (self, &row);

    if (!is_header && read_row (self, &row, sample)) {
      sample->lost_before = self->damaged;
      self->damaged = 0;
      self->has_started = TRUE;
      return TRUE;
    }
    self->damaged +=
        !is_header && row.cells[0].length > 0 && g_ascii_isdigit (row.cells[0].text[0]);
    oxi_table_skip (self->table, &row);
  }
  return FALSE;
}
