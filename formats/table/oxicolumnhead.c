/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxicolumnhead.h"

#include <math.h>

#define MEASURED_ROWS 320

gdouble
oxi_column_read (const OxiTable *table, const OxiRow *row, guint column)
{
  const OxiCell *cell = &row->cells[column];
  gdouble value;

  return oxi_number_parse (cell->text, cell->length, oxi_table_get_layout (table)->decimal_mark,
                           &value)
             ? value
             : NAN;
}

OxiColumnHead
oxi_column_head_measure (OxiTable *table, guint column)
{
  OxiColumnHead self = { .least = NAN, .most = NAN, .is_whole = TRUE };
  gdouble last = NAN;
  OxiRow row;

  for (; self.rows < MEASURED_ROWS && oxi_table_peek (table, self.rows, &row); self.rows++) {
    gdouble value = oxi_column_read (table, &row, column);

    if (isnan (value))
      continue;
    self.mean += (value - self.mean) / ++self.numbers;
    self.least = fmin (self.least, value);
    self.most = fmax (self.most, value);
    self.rises += value > last;
    self.ones += value == last + 1;
    self.falls += value < last;
    self.is_whole &= value == floor (value);
    last = value;
  }
  return self;
}

gboolean
oxi_column_is_wave (OxiTable *table, guint column)
{
  OxiColumnHead head = oxi_column_head_measure (table, column);
  gdouble last = NAN, last_step = NAN;
  guint turns = 0;
  OxiRow row;

  if (MIN (head.rises, head.falls) < MEASURED_ROWS / 8 ||
      3 * (head.rises + head.falls) < 2 * head.rows || (head.least >= 0 && head.most <= G_MAXUINT8))
    return FALSE;
  for (guint i = 0; i < head.rows && oxi_table_peek (table, i, &row); i++) {
    gdouble value = oxi_column_read (table, &row, column), step = value - last;

    turns += step * last_step < 0;
    last_step = step != 0 ? step : last_step;
    last = value;
  }
  /* Noise turns at two steps of three. */
  return 3 * turns < head.rises + head.falls;
}

gboolean
oxi_column_head_counts (const OxiColumnHead *self)
{
  return self->is_whole && self->ones > 0 && self->ones >= 0.85 * (self->numbers - 1);
}

gboolean
oxi_column_is_among (guint column, const guint *columns, guint count)
{
  for (guint i = 0; i < count; i++)
    if (columns[i] == column)
      return TRUE;
  return FALSE;
}
