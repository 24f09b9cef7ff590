/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxitimecolumn.h"

#include "formats/text/oxiutc.h"
#include "oxicolumnhead.h"
#include "oxiheadings.h"
#include "oxistamp.h"

#include <math.h>

/* A spreadsheet's number for 1970-01-01. */
#define SPREADSHEET_EPOCH_DAYS 25569

gboolean
oxi_time_column_read (OxiTimeColumn *self, const OxiRow *row, gdouble *time)
{
  const OxiCell *cell = &row->cells[self->column];
  OxiStamp stamp;

  if (!self->is_text && oxi_number_parse (cell->text, cell->length, self->decimal_mark, time))
    return TRUE;
  if (!self->is_text || !oxi_stamp_parse (cell->text, cell->length, &stamp)) {
    *time = NAN;
    return oxi_number_is_missing (cell->text, cell->length);
  }
  if (stamp.seconds < self->last - stamp.wrap / 2)
    self->wrapped += stamp.wrap;
  self->last = stamp.seconds;
  self->wrap = stamp.wrap;
  self->is_local = !stamp.has_zone;
  *time = stamp.seconds + self->wrapped;
  return TRUE;
}

gdouble
oxi_time_to_seconds (gdouble time, gdouble unit)
{
  return time * (unit > 0 ? unit : time > 1e3 * OXI_EARLIEST_EPOCH_S ? 1e-3 : 1);
}

gdouble
oxi_time_column_to_utc (const OxiTimeColumn *self, gdouble seconds)
{
  gboolean is_spreadsheet = self->unit == OXI_DAY_S;

  seconds -= is_spreadsheet ? SPREADSHEET_EPOCH_DAYS * OXI_DAY_S : 0;
  if (self->wrap > 0 || seconds < OXI_EARLIEST_EPOCH_S || !oxi_utc_is_valid (seconds))
    return NAN;
  return is_spreadsheet || self->is_local ? oxi_utc_from_local_count (seconds) : seconds;
}

typedef struct {
  guint rows, times, rises, falls;
} Tally;

static Tally
tally_column (OxiTable *table, OxiTimeColumn column)
{
  Tally tally = { 0 };
  gdouble last = NAN, time;
  OxiRow row;

  for (guint i = 0; oxi_table_peek (table, i, &row); i++) {
    tally.rows += row.filled > 0;
    if (!oxi_time_column_read (&column, &row, &time) || isnan (time))
      continue;
    tally.times++;
    tally.rises += time > last;
    tally.falls += time < last;
    last = time;
  }
  return tally;
}

OxiTimeColumn
oxi_time_column_take (OxiTable *table, guint index)
{
  const OxiLayout *layout = oxi_table_get_layout (table);
  OxiTimeColumn column = {
    .column = index, .decimal_mark = layout->decimal_mark, .is_text = TRUE, .unit = 1
  };
  Tally tally = tally_column (table, column);

  if (2 * tally.times <= tally.rows) {
    column.is_text = FALSE;
    column.unit = oxi_heading_read (layout->names[index]).unit;
  }
  return column;
}

OxiTimeColumn
oxi_time_column_find_epoch (OxiTable *table, const guint *taken, guint n_taken)
{
  for (guint i = 0; i < MIN (oxi_table_count_columns (table), OXI_MOST_EXAMINED_COLUMNS); i++) {
    OxiColumnHead head = oxi_column_head_measure (table, i);
    gdouble unit = oxi_column_head_find_epoch_unit (&head);

    if (unit > 0 && !oxi_column_is_among (i, taken, n_taken))
      return (OxiTimeColumn){ .column = i,
                              .decimal_mark = oxi_table_get_layout (table)->decimal_mark,
                              .unit = unit };
  }
  return (OxiTimeColumn){ .column = -1 };
}

OxiTimeColumn
oxi_time_column_find (OxiTable *table, const guint *taken, guint n_taken)
{
  const OxiLayout *layout = oxi_table_get_layout (table);
  OxiTimeColumn best = { .column = -1 };
  guint most_changes = 0;

  for (guint i = 0; i < oxi_table_count_columns (table); i++) {
    if (oxi_column_is_among (i, taken, n_taken))
      continue;

    OxiTimeColumn column = oxi_time_column_take (table, i);
    Tally tally = tally_column (table, column);
    if (!column.is_text && oxi_heading_read (layout->names[i]).kind != OXI_HEADING_TIME &&
        (layout->has_header || i > 0 || tally.falls > tally.rises / 50))
      continue;
    if (2 * tally.times > tally.rows && (best.column < 0 || tally.rises > most_changes)) {
      most_changes = tally.rises;
      best = column;
    }
  }
  /* One that stands still, or that may be a counter, yields to a column of dates. */
  if (best.column >= 0 && most_changes > 0) {
    OxiColumnHead head = oxi_column_head_measure (table, best.column);

    if (best.unit > 0 || !oxi_column_head_counts (&head) ||
        oxi_column_head_find_epoch_unit (&head) > 0)
      return best;
  }

  OxiTimeColumn epoch = oxi_time_column_find_epoch (table, taken, n_taken);
  return epoch.column >= 0 ? epoch : best;
}
