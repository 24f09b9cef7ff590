/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxirowclock.h"

#include "formats/text/oxiutc.h"
#include "models/regression/oxidataset.h"
#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxinames.h"
#include "oxiheadings.h"
#include "oxitimecolumn.h"

#include <math.h>

/* 2065 */
#define LATEST_EPOCH_S 3e9
/* A spreadsheet's numbers for 1970, 2001 and 2065. */
#define SHEET_EPOCH_DAY 25569
#define EARLIEST_SHEET_DAY 37000
#define LATEST_SHEET_DAY 60000
#define LONGEST_SHEET_STEP_S 90
#define LONGEST_PART 28

enum {
  YEAR,
  HOUR = 3,
  MINUTE,
  SECOND
};

/* What the first rows have in a column. */
typedef struct {
  guint filled, dates, clocks, numbers, rises;
  gdouble first, last;
} Tally;

static gboolean
resembles_clock (const OxiCell *cell)
{
  for (gsize i = 1; i + 1 < cell->length; i++)
    if (cell->text[i] == ':' && g_ascii_isdigit (cell->text[i - 1]) &&
        g_ascii_isdigit (cell->text[i + 1]))
      return TRUE;
  return FALSE;
}

static Tally
tally_column (OxiTable *table, guint column)
{
  Tally tally = { .first = NAN, .last = NAN };
  gdouble value;
  OxiRow row;

  for (guint i = 0; oxi_table_peek (table, i, &row); i++) {
    const OxiCell *cell = &row.cells[column];

    tally.filled += !oxi_number_is_missing (cell->text, cell->length);
    if (oxi_number_parse (cell->text, cell->length, oxi_table_get_layout (table)->decimal_mark,
                          &value)) {
      tally.rises += value > tally.last;
      tally.first = tally.numbers++ ? tally.first : value;
      tally.last = value;
    } else {
      tally.dates += oxi_stamp_is_date (cell->text, cell->length);
      tally.clocks += resembles_clock (cell);
    }
  }
  return tally;
}

/* The unit in which a number would be a count since 1970, or 0. */
static gdouble
find_epoch_unit (gdouble number)
{
  static const gdouble units[] = { 1, 1e-3, 1e-6, 1e-9 };

  for (guint i = 0; i < G_N_ELEMENTS (units); i++)
    if (number * units[i] > OXI_EARLIEST_EPOCH_S && number * units[i] < LATEST_EPOCH_S)
      return units[i];
  return 0;
}

static gdouble
find_unit (OxiTable *table, guint column)
{
  Tally tally = tally_column (table, column);
  gdouble step = OXI_DAY_S * (tally.last - tally.first) / MAX (tally.rises, 1);

  if (tally.first > EARLIEST_SHEET_DAY && tally.first < LATEST_SHEET_DAY && step > 0 &&
      step <= LONGEST_SHEET_STEP_S)
    return OXI_DAY_S;
  return find_epoch_unit (tally.first);
}

static void
find_parts (OxiRowClock *self, const gchar *const *headings)
{
  static const gchar *const names[] = { "year", "month", "day", "hour", "minute", "second" };
  gint found[OXI_CLOCK_PARTS];

  for (guint part = 0; part < OXI_CLOCK_PARTS; part++) {
    found[part] = -1;
    for (gint i = 0; headings[i]; i++)
      found[part] = oxi_heading_is (headings[i], names[part]) ? i : found[part];
  }
  if (found[HOUR] < 0 || found[MINUTE] < 0)
    return;
  memcpy (self->parts, found, sizeof found);
  self->column = found[MINUTE];
  self->is_text = self->is_unheaded = TRUE;
}

static void
take_column (OxiRowClock *self, OxiTable *table, gint column)
{
  if (column < 0)
    column = oxi_time_column_find (table, NULL, 0).column;
  if (column < 0)
    return;

  OxiTimeColumn taken = oxi_time_column_take (table, column);
  self->unit = taken.unit > 0 ? taken.unit : find_unit (table, column);
  /* Such as 20250114231000, which counts nothing. */
  if (self->unit == 0 && tally_column (table, column).first > 1e3 * LATEST_EPOCH_S)
    return;
  self->column = column;
  self->is_text = taken.is_text;
  self->is_unheaded =
      !taken.is_text &&
      oxi_heading_read (oxi_table_get_headings (table)[column]).kind != OXI_HEADING_TIME;
}

/* Slashes and a 12-hour clock are American. */
static OxiDateOrder
guess_order (const OxiRowClock *self, OxiTable *table)
{
  OxiRow row;

  for (guint i = 0; self->is_text && i < 2 && oxi_table_peek (table, i, &row); i++) {
    const OxiCell *time = &row.cells[self->column],
                  *date = self->date_column < 0 ? time : &row.cells[self->date_column];

    if (memchr (date->text, '/', date->length) &&
        (memchr (time->text, 'M', time->length) || memchr (time->text, 'm', time->length)))
      return OXI_MONTH_FIRST;
  }
  return OXI_DAY_FIRST;
}

gboolean
oxi_row_clock_init (OxiRowClock *self, OxiTable *table, gint column, const gchar *date_order,
                    GError **error)
{
  static const gchar *const orders[] = { "day-first", "month-first", "year-first", NULL };
  gint order = date_order ? oxi_find_name (orders, date_order) : -1;

  *self = (OxiRowClock){ .column = -1,
                         .date_column = -1,
                         .parts = { -1, -1, -1, -1, -1, -1 },
                         .is_order_given = order >= 0,
                         .decimal_mark = oxi_table_get_layout (table)->decimal_mark,
                         .origin = NAN };
  if (date_order && order < 0)
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("The order of dates must be day-first, month-first or year-first"));

  take_column (self, table, column);
  if (column < 0 && !self->is_text)
    find_parts (self, oxi_table_get_headings (table));
  for (guint i = oxi_table_count_columns (table); self->is_text && i-- > 0;) {
    Tally tally = tally_column (table, i);

    /* Of several, the nearest before the time; a date of birth may stand further left. */
    if (2 * tally.dates > tally.filled && self->parts[YEAR] < 0 &&
        (self->date_column < 0 || self->date_column > self->column))
      self->date_column = i;
  }
  self->calendar = oxi_calendar_new (order >= 0 ? (OxiDateOrder) order : guess_order (self, table));
  return TRUE;
}

gint
oxi_row_clock_find_unread (OxiTable *table, gchar **example)
{
  OxiRow row;

  for (guint column = oxi_table_count_columns (table); column-- > 0;) {
    Tally tally = tally_column (table, column);

    if (2 * (tally.clocks + tally.dates) <= tally.filled &&
        oxi_heading_read (oxi_table_get_headings (table)[column]).kind != OXI_HEADING_TIME)
      continue;
    for (guint i = 0; oxi_table_peek (table, i, &row); i++) {
      if (!oxi_number_is_missing (row.cells[column].text, row.cells[column].length)) {
        *example = oxi_cell_dup (&row.cells[column]);
        return column;
      }
    }
  }
  return -1;
}

static gchar *
append_cell (gchar *end, const OxiRow *row, gint column, gchar after)
{
  gsize length = MIN (row->cells[column].length, LONGEST_PART);

  memcpy (end, row->cells[column].text, length);
  end[length] = after;
  return end + length + 1;
}

static gboolean
parse_stamp (const OxiRowClock *self, const OxiRow *row, OxiStamp *stamp, OxiDate *date)
{
  const OxiCell *cell = &row->cells[self->column];
  gchar text[(OXI_CLOCK_PARTS + 1) * (LONGEST_PART + 1)], *end = text;
  gboolean has_date = self->parts[YEAR] >= 0 && self->parts[1] >= 0 && self->parts[2] >= 0;

  if (self->date_column >= 0 && row->cells[self->date_column].length > 0)
    end = append_cell (end, row, self->date_column, ' ');
  for (guint part = has_date ? YEAR : HOUR; part < OXI_CLOCK_PARTS; part++)
    if (self->parts[part] >= 0)
      end = append_cell (end, row, self->parts[part], "-- :::"[part]);
  if (self->parts[HOUR] >= 0)
    return oxi_stamp_parse_with_date (text, end - text - 1, stamp, date);
  if (end > text && cell->length <= LONGEST_PART &&
      oxi_stamp_parse_with_date (text, append_cell (end, row, self->column, ' ') - text - 1, stamp,
                                 date))
    return TRUE;
  return oxi_stamp_parse_with_date (cell->text, cell->length, stamp, date);
}

gboolean
oxi_row_clock_read (OxiRowClock *self, const OxiRow *row, gdouble *seconds)
{
  const OxiCell *cell = &row->cells[self->column];
  gboolean is_clock;
  OxiStamp stamp;
  OxiDate date;

  if (self->is_text && parse_stamp (self, row, &stamp, &date)) {
    *seconds = oxi_calendar_follow (&self->calendar, &stamp, &date);
    self->is_local = !stamp.has_zone;
    is_clock = stamp.wrap > 0 || *seconds > OXI_EARLIEST_EPOCH_S;
  } else if (!self->is_text &&
             oxi_number_parse (cell->text, cell->length, self->decimal_mark, seconds)) {
    self->is_local = self->unit == OXI_DAY_S;
    *seconds = self->is_local ? round (1e3 * OXI_DAY_S * (*seconds - SHEET_EPOCH_DAY)) / 1e3
                              : oxi_time_to_seconds (*seconds, self->unit);
    is_clock = *seconds > OXI_EARLIEST_EPOCH_S;
  } else {
    *seconds = NAN;
    return oxi_number_is_missing (cell->text, cell->length);
  }
  if (isnan (self->origin))
    self->origin = is_clock ? *seconds : 0;
  *seconds -= self->origin;
  return isfinite (*seconds);
}

void
oxi_row_clock_rewind (OxiRowClock *self)
{
  oxi_calendar_rewind (&self->calendar);
  self->origin = NAN;
}

gdouble
oxi_row_clock_get_start (const OxiRowClock *self)
{
  gdouble start = self->origin + OXI_DAY_S * MAX (oxi_calendar_get_first_day (&self->calendar), 0);

  if (!(start > OXI_EARLIEST_EPOCH_S) || !oxi_utc_is_valid (start))
    return NAN;
  return self->is_local ? oxi_utc_from_local_count (start) : start;
}

gboolean
oxi_row_clock_is_guess (const OxiRowClock *self)
{
  return oxi_calendar_is_guess (&self->calendar) &&
         !(self->is_order_given && self->calendar.orders & 1U << self->calendar.preferred);
}
