/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxicolumnhead.h"

#include "formats/text/oxiutc.h"

#include <math.h>

#define MEASURED_ROWS 320
/* The year 2100. */
#define LATEST_EPOCH_S 4.1e9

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
oxi_column_head_counts (const OxiColumnHead *self)
{
  return self->is_whole && self->ones > 0 && self->ones >= 0.85 * (self->numbers - 1);
}

gdouble
oxi_column_head_find_epoch_unit (const OxiColumnHead *self)
{
  static const gdouble units[] = { 1, 1e-3, 1e-6, 1e-9 };

  if (2 * self->numbers <= self->rows || self->rises == 0 || self->falls > self->rises / 10)
    return 0;
  for (guint i = 0; i < G_N_ELEMENTS (units); i++)
    if (self->least * units[i] > OXI_EARLIEST_EPOCH_S && self->most * units[i] < LATEST_EPOCH_S &&
        (self->most - self->least) * units[i] < OXI_DAY_S)
      return units[i];
  return 0;
}

gboolean
oxi_column_is_among (guint column, const guint *columns, guint count)
{
  for (guint i = 0; i < count; i++)
    if (columns[i] == column)
      return TRUE;
  return FALSE;
}
