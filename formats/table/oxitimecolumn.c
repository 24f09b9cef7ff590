/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxitimecolumn.h"

#include "formats/text/oxiutc.h"
#include "models/regression/oxidataset.h"
#include "models/signal/oxistats.h"
#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxinames.h"
#include "oxiheadings.h"
#include "oxirecords.h"

/* A spreadsheet's numbers for 1970, 2001 and 2065. */
#define SPREADSHEET_EPOCH_DAYS 25569
#define EARLIEST_SHEET_DAY 37000
#define LATEST_SHEET_DAY 60000
/* The year 2100. */
#define LATEST_EPOCH_S 4.1e9
#define SURVEYED_ROWS 1280
#define FEWEST_EVEN_STEPS 8
/* One bad stamp must not hand the time to another column. */
#define CLEARLY_FINER 1.05
#define LONGEST_PART 12

static gboolean
parse_parts (const OxiTimeColumn *self, const OxiRow *row, OxiStamp *stamp, OxiDate *date)
{
  const gchar *marks = self->n_parts > 3 ? "-- :::" : ":::";
  gchar text[OXI_MOST_TIME_PARTS * (LONGEST_PART + 1)], *end = text;

  for (guint i = 0; i < self->n_parts; i++) {
    const OxiCell *cell = &row->cells[self->parts[i]];
    gsize length = MIN (cell->length, LONGEST_PART);

    memcpy (end, cell->text, length);
    end += length;
    *end++ = marks[i];
  }
  return oxi_stamp_parse_with_date (text, end - text - 1, stamp, date);
}

/* It is parsed only when it changes. */
static const OxiDate *
read_date_cell (OxiTimeColumn *self, const OxiCell *cell)
{
  gboolean fits = cell->length < sizeof self->date_text;

  if (fits && cell->length > 0 && !self->date_text[cell->length] &&
      memcmp (self->date_text, cell->text, cell->length) == 0)
    return &self->date;
  memset (self->date_text, 0, sizeof self->date_text);
  if (!oxi_stamp_parse_date (cell->text, cell->length, &self->date))
    return NULL;
  memcpy (self->date_text, cell->text, fits ? cell->length : 0);
  return &self->date;
}

static gboolean
has_unit (const OxiTimeColumn *self, const OxiCell *cell)
{
  gsize length = self->unit_text.length;

  return cell->length > length &&
         memcmp (cell->text + cell->length - length, self->unit_text.text, length) == 0;
}

gboolean
oxi_time_column_read (OxiTimeColumn *self, const OxiRow *row, gdouble *time)
{
  const OxiCell *cell = &row->cells[self->column];
  OxiStamp stamp;
  OxiDate date;

  if (!self->is_text && (oxi_number_parse (cell->text, cell->length, self->decimal_mark, time) ||
                         (self->unit_text.length > 0 && has_unit (self, cell) &&
                          oxi_number_parse (cell->text, cell->length - self->unit_text.length,
                                            self->decimal_mark, time))))
    return TRUE;
  if (!self->is_text ||
      !(self->n_parts ? parse_parts (self, row, &stamp, &date)
                      : oxi_stamp_parse_with_date (cell->text, cell->length, &stamp, &date))) {
    *time = NAN;
    return oxi_number_is_missing (cell->text, cell->length);
  }

  const OxiDate *beside = self->date_number && stamp.wrap == OXI_DAY_S && !oxi_date_orders (&date)
                              ? read_date_cell (self, &row->cells[self->date_number - 1])
                              : NULL;
  self->is_local = !stamp.has_zone;
  *time = oxi_calendar_follow (&self->calendar, &stamp, beside ? beside : &date);
  return !isnan (*time);
}

gboolean
oxi_time_column_ticks_finer (const OxiTimeColumn *self)
{
  gdouble whole = 60 * round (self->step / 60);

  return self->is_even && self->step > OXI_LONGEST_INTERVAL_S &&
         (fabs (whole / self->step - 1) > 0.02 || fmod (OXI_DAY_S, whole) != 0);
}

gboolean
oxi_time_column_settle_unit (OxiTimeColumn *self)
{
  gdouble epoch = oxi_time_find_epoch_unit (self->typical);

  if (self->unit > 0 || self->column < 0)
    return TRUE;
  if (self->typical > EARLIEST_SHEET_DAY && self->typical < LATEST_SHEET_DAY &&
      self->step * OXI_DAY_S <= OXI_LONGEST_INTERVAL_S)
    self->unit = OXI_DAY_S;
  else if (epoch < 1 || !oxi_time_column_ticks_finer (self))
    self->unit = epoch;
  /* Such as 20250114231000, which counts nothing. */
  if (self->unit == 0 && self->typical > 1e3 * LATEST_EPOCH_S)
    self->column = -1;
  return self->unit > 0 || self->column < 0;
}

gboolean
oxi_time_column_read_seconds (OxiTimeColumn *self, const OxiRow *row, gdouble *seconds)
{
  gboolean is_time = oxi_time_column_read (self, row, seconds);

  if (self->unit == OXI_DAY_S)
    *seconds = round (1e3 * OXI_DAY_S * *seconds) / 1e3;
  else if (self->unit > 0)
    *seconds *= self->unit;
  return is_time && !isinf (*seconds);
}

gboolean
oxi_time_column_is_clock (const OxiTimeColumn *self, gdouble seconds)
{
  return self->calendar.wrap > 0 || seconds > OXI_EARLIEST_EPOCH_S;
}

gdouble
oxi_time_column_to_utc (const OxiTimeColumn *self, gdouble seconds)
{
  gboolean is_spreadsheet = self->unit == OXI_DAY_S;

  seconds += OXI_DAY_S *
             (is_spreadsheet ? -SPREADSHEET_EPOCH_DAYS : oxi_calendar_get_error (&self->calendar));
  if (seconds < OXI_EARLIEST_EPOCH_S || !oxi_utc_is_valid (seconds))
    return NAN;
  return is_spreadsheet || self->is_local ? oxi_utc_from_local_count (seconds) : seconds;
}

gdouble
oxi_time_find_unit (gdouble step, gdouble shortest, gdouble longest)
{
  static const gdouble units[] = { 1, 1e-3, 1e-6, 1e-9, OXI_DAY_S };

  for (guint i = 0; i < G_N_ELEMENTS (units); i++)
    if (step * units[i] >= shortest && step * units[i] <= longest)
      return units[i];
  return 0;
}

gdouble
oxi_time_find_epoch_unit (gdouble time)
{
  gdouble unit = oxi_time_find_unit (time, OXI_EARLIEST_EPOCH_S, LATEST_EPOCH_S);

  return unit <= 1 ? unit : 0;
}

gchar *
oxi_time_column_describe_unit (const OxiTimeColumn *self, gdouble rate)
{
  if (self->unit >= 1 || self->typical * self->unit > OXI_EARLIEST_EPOCH_S)
    return NULL;
  return g_strdup_printf (_ ("Took column %d as the time in %s, which gives %g Hz"),
                          self->column + 1,
                          self->unit > 1e-4   ? "ms"
                          : self->unit > 1e-7 ? "µs"
                                              : "ns",
                          rate);
}

/* A column as a clock, and how the first rows bear that out. */
typedef struct {
  OxiTimeColumn time;
  guint rows, times, rises, falls, ones;
} Trial;

static Trial
try_out (OxiTable *table, OxiTimeColumn time)
{
  gdouble times[SURVEYED_ROWS], steps[SURVEYED_ROWS], value;
  Trial self = { .time = time };
  guint even = 0;
  OxiRow row;

  for (guint i = 0; i < SURVEYED_ROWS && oxi_table_peek (table, i, &row); i++) {
    self.rows += row.filled > 0;
    if (!oxi_time_column_read (&time, &row, &value) || isnan (value))
      continue;

    gdouble step = self.times ? value - times[self.times - 1] : 0;
    times[self.times++] = value;
    steps[self.rises] = step;
    self.rises += step > 0;
    self.falls += step < 0;
    self.ones += step == 1;
  }
  self.time.typical = self.times ? oxi_median (times, self.times) : NAN;
  self.time.step = self.rises ? oxi_median (steps, self.rises) : NAN;
  for (guint i = 0; i < self.rises; i++)
    even += fabs (steps[i] / self.time.step - 1) < 0.3;
  self.time.is_even = even >= FEWEST_EVEN_STEPS && even >= 0.7 * self.rises;
  return self;
}

/* A logger may stamp only the first row of each packet. */
static gboolean
tells_time (const Trial *self)
{
  return 2 * self->times > self->rows ||
         (self->time.is_even && self->falls == 0 && !self->time.is_unheaded);
}

/* A unit may also stand in a row of its own, or after each number. */
static void
find_unit_below (OxiTimeColumn *self, OxiTable *table)
{
  gdouble value;
  OxiCell unit;
  OxiRow row;

  if (!oxi_table_peek (table, 0, &row))
    return;
  if (oxi_records_read_number (table, &row.cells[self->column], &value, &unit))
    self->unit_text = unit;
  else if (oxi_records_classify (table, &row) == OXI_RECORD_UNITS)
    unit = row.cells[self->column];

  g_autofree gchar *heading = g_strdup_printf ("time %.*s", (gint) unit.length, unit.text);
  if (self->unit == 0)
    self->unit = oxi_heading_read (heading).unit;
}

static Trial
try_column (OxiTable *table, guint index)
{
  const OxiLayout *layout = oxi_table_get_layout (table);
  OxiHeading heading = oxi_heading_read (layout->names[index]);
  OxiTimeColumn time = { .column = index,
                         .decimal_mark = layout->decimal_mark,
                         .unit = heading.unit,
                         .is_unheaded = heading.kind != OXI_HEADING_TIME };

  if (!time.is_unheaded)
    find_unit_below (&time, table);

  Trial numbers = try_out (table, time);
  if (2 * numbers.times > numbers.rows) {
    /* No clock has run for so long, whatever the heading says. */
    if (numbers.time.typical * heading.unit > 10 * LATEST_EPOCH_S)
      numbers.time.unit = oxi_time_find_epoch_unit (numbers.time.typical);
    return numbers;
  }

  Trial text = try_out (table, (OxiTimeColumn){ .column = index,
                                                .decimal_mark = layout->decimal_mark,
                                                .is_text = TRUE,
                                                .unit = 1 });
  return tells_time (&text) ? text : numbers;
}

OxiTimeColumn
oxi_time_column_find_epoch (OxiTable *table, const guint *taken, guint n_taken)
{
  for (guint i = 0; i < MIN (oxi_table_count_columns (table), OXI_MOST_EXAMINED_COLUMNS); i++) {
    Trial trial = oxi_column_is_among (i, taken, n_taken) ? (Trial){ 0 } : try_column (table, i);

    trial.time.unit = oxi_time_find_epoch_unit (trial.time.typical);
    if (tells_time (&trial) && !trial.time.is_text && trial.time.unit > 0 &&
        trial.falls <= trial.rises / 10 && trial.time.step * trial.time.unit < OXI_DAY_S)
      return trial.time;
  }
  return (OxiTimeColumn){ .column = -1 };
}

/* Columns for the hour and the minute, and perhaps for the second and the date. */
static Trial
try_parts (OxiTable *table)
{
  static const gchar *const names[] = { "year", "month", "day", "hour", "minute", "second" };
  const gchar *const *headings = oxi_table_get_headings (table);
  OxiTimeColumn time = { .decimal_mark = oxi_table_get_layout (table)->decimal_mark,
                         .is_text = TRUE,
                         .unit = 1,
                         .is_unheaded = TRUE };

  for (guint part = 0; part < OXI_MOST_TIME_PARTS; part++) {
    guint column = 0;

    while (headings[column] && !oxi_heading_is (headings[column], names[part]))
      column++;
    if (headings[column]) {
      time.column = time.parts[time.n_parts++] = column;
    } else if (part < 3) {
      time.n_parts = 0;
      part = 2;
    } else if (part < 5) {
      return (Trial){ 0 };
    }
  }
  return try_out (table, time);
}

static OxiTimeColumn
find_finest (OxiTable *table, const guint *taken, guint n_taken)
{
  gboolean has_header = oxi_table_get_layout (table)->has_header;
  Trial best = { .time.column = -1 }, parts = try_parts (table);

  for (guint i = 0; i < oxi_table_count_columns (table); i++) {
    Trial trial = oxi_column_is_among (i, taken, n_taken) ? (Trial){ 0 } : try_column (table, i);

    if (tells_time (&trial) &&
        (!trial.time.is_unheaded || (!has_header && i == 0 && trial.falls <= trial.rises / 50)) &&
        (best.time.column < 0 || trial.rises > CLEARLY_FINER * best.rises))
      best = trial;
  }
  if (tells_time (&parts) && !best.time.is_text && CLEARLY_FINER * parts.rises >= best.rises)
    return parts.time;
  /* One that stands still, or that may be a counter, yields to a column of dates. */
  if (best.rises > 0 && (best.time.unit > 0 || best.ones < 0.85 * (best.times - 1) ||
                         oxi_time_find_epoch_unit (best.time.typical) > 0))
    return best.time;

  OxiTimeColumn epoch = oxi_time_column_find_epoch (table, taken, n_taken);
  return epoch.column >= 0 ? epoch : best.time;
}

static gboolean
is_date (const OxiCell *cell)
{
  return oxi_stamp_is_date (cell->text, cell->length);
}

static gboolean
resembles_time (const OxiCell *cell)
{
  for (gsize i = 1; i + 1 < cell->length; i++)
    if (cell->text[i] == ':' && g_ascii_isdigit (cell->text[i - 1]) &&
        g_ascii_isdigit (cell->text[i + 1]))
      return TRUE;
  return is_date (cell);
}

/* Whether most of a column's first cells pass @test. @example is one that is not empty. */
static gboolean
is_mostly (OxiTable *table, guint column, gboolean (*test) (const OxiCell *cell), OxiCell *example)
{
  gint balance = 0;
  OxiRow row;

  *example = (OxiCell){ "", 0 };
  for (guint i = 0; i < SURVEYED_ROWS && oxi_table_peek (table, i, &row); i++) {
    const OxiCell *cell = &row.cells[column];

    if (!oxi_number_is_missing (cell->text, cell->length)) {
      balance += test (cell) ? 1 : -1;
      *example = example->length ? *example : *cell;
    }
  }
  return balance > 0;
}

gint
oxi_time_column_find_unread (OxiTable *table, gchar **example)
{
  OxiCell cell;

  for (guint column = oxi_table_count_columns (table); column-- > 0;) {
    if ((is_mostly (table, column, resembles_time, &cell) ||
         oxi_heading_read (oxi_table_get_headings (table)[column]).kind == OXI_HEADING_TIME) &&
        cell.length > 0) {
      *example = oxi_cell_dup (&cell);
      return column;
    }
  }
  return -1;
}

/* Of several dates, the nearest before the time; a date of birth may stand further left. */
static void
find_date (OxiTimeColumn *self, OxiTable *table)
{
  OxiCell time, date, cell;

  is_mostly (table, self->column, is_date, &time);
  date = time;
  for (guint i = MIN (oxi_table_count_columns (table), OXI_MOST_EXAMINED_COLUMNS); i-- > 0;) {
    if ((self->date_number == 0 || self->date_number > (guint) self->column) &&
        is_mostly (table, i, is_date, &cell)) {
      self->date_number = i + 1;
      date = cell;
    }
  }
  /* Slashes and a 12-hour clock are American. */
  if (memchr (date.text, '/', date.length) &&
      (memchr (time.text, 'M', time.length) || memchr (time.text, 'm', time.length)))
    self->calendar.preferred = OXI_MONTH_FIRST;
}

gboolean
oxi_time_column_init (OxiTimeColumn *self, OxiTable *table, const gchar *name,
                      const gchar *date_order, const guint *taken, guint n_taken, GError **error)
{
  static const gchar *const orders[] = { "day-first", "month-first", "year-first", NULL };
  gint order = date_order ? oxi_find_name (orders, date_order) : -1, column = -1;

  if (date_order && order < 0)
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("The order of dates must be day-first, month-first or year-first"));
  if (name && *name &&
      (column = oxi_headings_find (oxi_table_get_headings (table), name, error)) < 0)
    return FALSE;

  *self = column < 0 ? find_finest (table, taken, n_taken) : try_column (table, column).time;
  self->decimal_mark = oxi_table_get_layout (table)->decimal_mark;
  if (self->is_text)
    find_date (self, table);
  if (order >= 0)
    self->calendar = (OxiCalendar){ .preferred = order, .is_given = TRUE };
  return TRUE;
}
