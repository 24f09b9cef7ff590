/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxirecordingbackend.h"

#include "formats/table/oxicolumnhead.h"
#include "formats/table/oxiheadings.h"
#include "formats/table/oxireshaper.h"
#include "formats/table/oxisamplerows.h"
#include "formats/text/oxiutc.h"
#include "models/clock/oxitiming.h"
#include "models/vocabulary/oxierror.h"

#include <math.h>

/* The rate is measured on the first rows, until they span this long. */
#define MEASURED_S 30.0
#define FIRST_MEASURED_ROWS 320
#define MOST_MEASURED_ROWS 40960
/* Clocks are a little off, so a nominal 10 Hz must pass. */
#define RATE_SLACK 1.02
#define RATES_DISAGREE 1.05
/* Longer than any block, so that the readings say "gap" before they pause. */
#define FILLED_GAP_S 120.0
#define REPORTED_GAP_S 0.25
#define LONGEST_YEARS 200
#define PEEKED_LINES 200
/* Beside a counter, stamps must be this far off before they are believed. */
#define COUNTED_JITTER_S 1.0
/* A counter that leaps further was reset, or misread. */
#define LONGEST_COUNTED_LOSS_S 2.0
/* A fit of all stamps is the finer, unless it is further than this from the counter's rate. */
#define FITS_DISAGREE 0.002

typedef struct {
  OxiRecording base;
  OxiSampleRows rows;
  /* The table owns it; NULL for a file that is a table already. */
  OxiReshaper *reshaper;
  OxiRetimer *retimer;
  /* Samples are placed by the counter, which has skipped so many. */
  gboolean follows_counter;
  guint64 n_uncounted;
  /* In seconds: the last stamp, and how far the clock was set in all. */
  gdouble last_stamp, set_by;
  gboolean was_set;
  /* Of OxiSampleRow: those that the rate was measured on. */
  GArray *head;
  guint head_next;
  gboolean has_ended, has_summed_up;
  /* It is reported once the frames before it have been given, and from then on. */
  GError *failure;

  /* The row that is read but not yet given, and its place among the frames. */
  OxiSampleRow row;
  const gdouble *pending;
  guint64 pending_place, next_place, filled;

  guint64 n_gaps, gap_frames, first_gap;
} TableRecording;

static gboolean
is_plausible (gdouble period)
{
  return period * OXI_MIN_RATE <= RATE_SLACK && period * OXI_MAX_RATE * RATE_SLACK >= 1;
}

/* Units are further apart than the slowest and the fastest rate, so at most one fits. */
static gdouble
guess_unit (const OxiTiming *timing, gdouble first_stamp)
{
  /* Steps of one are more likely a count of samples than milliseconds, except in an epoch time. */
  if (fabs (timing->period - 1) < 1e-9 && first_stamp < 1e11)
    return 0;
  return oxi_time_find_unit (timing->period, 1 / (OXI_MAX_RATE * RATE_SLACK),
                             RATE_SLACK / OXI_MIN_RATE);
}

/* A column with no unit that goes up in ones, or round within a byte, numbers samples or packets.
 */
static gboolean
time_is_counter (const TableRecording *self)
{
  OxiColumnHead head = oxi_column_head_measure (self->rows.table, self->rows.time.column);

  return self->rows.time.unit == 0 && oxi_time_find_epoch_unit (self->rows.time.typical) == 0 &&
         (oxi_column_head_counts (&head) ||
          (head.is_whole && head.falls > 0 && head.rises > head.falls &&
           head.most <= G_MAXUINT8 + 1));
}

static OxiTiming
measure_head (const TableRecording *self, gdouble *unit)
{
  g_autofree gdouble *stamps = g_new0 (gdouble, self->head->len + 1);
  gsize n = 0;

  for (guint i = 0; i < self->head->len; i++) {
    gdouble stamp = g_array_index (self->head, OxiSampleRow, i).stamp;

    if (n > 0 || !isnan (stamp)) {
      stamps[n] = isnan (stamp) ? stamps[n - 1] : stamp;
      n++;
    }
  }
  OxiTiming timing = oxi_timing_measure (stamps, n);
  *unit = self->rows.time.unit > 0 ? self->rows.time.unit : guess_unit (&timing, stamps[0]);
  return timing;
}

/* Gives the timing in seconds; its period is NaN when the unit is unknown. */
static gboolean
measure_timing (TableRecording *self, gdouble span, OxiTiming *timing, GCancellable *cancellable,
                GError **error)
{
  g_autoptr (GError) cause = NULL;
  gboolean more = TRUE;
  gdouble unit = 0;

  for (guint wanted = FIRST_MEASURED_ROWS; more && wanted <= MOST_MEASURED_ROWS; wanted *= 2) {
    while (self->head->len < wanted &&
           (more = oxi_sample_rows_next (&self->rows, &self->row, cancellable, &cause)))
      g_array_append_val (self->head, self->row);
    if (cause) {
      g_propagate_error (error, g_steal_pointer (&cause));
      return FALSE;
    }
    *timing = measure_head (self, &unit);
    if (timing->period * unit * self->head->len >= span || (span == 0 && timing->period > 0))
      break;
  }
  self->rows.time.unit = unit;
  if (unit == 0 && timing->period > 0)
    unit = NAN;
  if (unit != 0)
    *timing =
        (OxiTiming){ timing->period * unit, timing->period_error * unit, timing->jitter * unit };
  return TRUE;
}

static gboolean
fail_for_rate (TableRecording *self, const gchar *cause, GError **error)
{
  g_autofree gchar *columns = oxi_headings_list (oxi_table_get_headings (self->rows.table));

  return oxi_fail (
      error, OXI_ERROR_MISSING,
      _ ("The sample rate is unknown: %s. The columns are: %s. Give it in Hz with the "
         "option rate, as in rate=100 or --rate 100, or name the times with the option "
         "time-column"),
      cause, columns);
}

/* Stamps of packets wander, and would seem to show lost and surplus samples. A counter knows
 * better. */
static void
consult_counter (TableRecording *self, OxiTiming *timing)
{
  g_autofree gdouble *stamps = g_new (gdouble, self->head->len),
                     *numbers = g_new (gdouble, self->head->len);
  OxiCounter counter = self->rows.counter;
  gdouble number = 0;
  gsize n = 0;

  for (guint i = 0; i < self->head->len; i++) {
    const OxiSampleRow *row = &g_array_index (self->head, OxiSampleRow, i);

    number +=
        1 + oxi_counter_follow (&counter, row->count, LONGEST_COUNTED_LOSS_S / timing->period);
    stamps[n] = row->stamp * self->rows.time.unit;
    numbers[n] = number;
    n += !isnan (row->stamp);
  }

  OxiTiming counted = oxi_timing_measure_numbered (stamps, numbers, n);
  self->follows_counter = is_plausible (counted.period) && counted.jitter > counted.period &&
                          counted.jitter < 2 * COUNTED_JITTER_S;
  if (!self->follows_counter)
    return;
  counted.jitter = fmax (timing->jitter, fmax (counted.jitter, COUNTED_JITTER_S));
  if (fabs (timing->period - counted.period) >
      FITS_DISAGREE * counted.period + 3 * counted.period_error)
    *timing = counted;
  timing->jitter = counted.jitter;
}

/* For a file whose times tell no rate, for this @cause. */
static gboolean
take_stated_rate (TableRecording *self, const gchar *cause, GError **error)
{
  gdouble rate = self->rows.conventions.rate;

  if (isnan (rate))
    return fail_for_rate (self, cause, error);
  if (rate < OXI_MIN_RATE || rate > OXI_MAX_RATE) {
    g_autofree gchar *stated = g_strdup_printf (
        _ ("the file states %g Hz, and a waveform has %g to %g"), rate, OXI_MIN_RATE, OXI_MAX_RATE);

    return fail_for_rate (self, stated, error);
  }
  self->base.rate = rate;
  self->follows_counter = self->rows.counter.column >= 0;
  self->rows.time.column = self->rows.time.unit > 0 ? self->rows.time.column : -1;
  oxi_recording_add_note (
      &self->base, FALSE,
      g_strdup_printf (_ ("Going by the rate of %g Hz that the file states"), rate));
  return TRUE;
}

/* Says what the rate rests on, where that is not plain from the file. */
static void
explain_rate (TableRecording *self, gboolean unit_is_guess)
{
  gdouble stated = self->rows.conventions.rate;

  if (unit_is_guess)
    oxi_recording_add_note (&self->base, FALSE,
                            oxi_time_column_describe_unit (&self->rows.time, self->base.rate));
  if (fabs (log (stated / self->base.rate)) > log (RATES_DISAGREE))
    oxi_recording_add_note (&self->base, TRUE,
                            g_strdup_printf (_ ("The file states a rate of %g Hz, but its time "
                                                "column shows %g Hz; going by the column"),
                                             stated, self->base.rate));
}

static gboolean
find_rate (TableRecording *self, GCancellable *cancellable, GError **error)
{
  gint number = self->rows.time.column + 1;
  gboolean unit_is_guess = self->rows.time.unit == 0;
  g_autofree gchar *cause = NULL;
  OxiTiming timing;

  if (number == 0)
    return take_stated_rate (self, _ ("there is no time column"), error);
  if (time_is_counter (self)) {
    cause = g_strdup_printf (
        _ ("the unit of column %d cannot be told, and it may only count samples"), number);
    return take_stated_rate (self, cause, error);
  }
  if (!measure_timing (self, MEASURED_S, &timing, cancellable, error))
    return FALSE;

  if (isnan (timing.period))
    cause = g_strdup_printf (_ ("the unit of column %d cannot be told"), number);
  else if (timing.period < 0)
    return oxi_fail (
        error, OXI_ERROR_INVALID,
        _ ("The times in column %d run backwards; sort the rows from the oldest to the newest"),
        number);
  else if (timing.period == 0)
    cause = g_strdup_printf (_ ("the times in column %d do not advance"), number);
  else if (!is_plausible (timing.period))
    cause = g_strdup_printf (_ ("column %d gives %.4g Hz, and a waveform has %g to %g"), number,
                             1 / timing.period, OXI_MIN_RATE, OXI_MAX_RATE);
  if (cause)
    return (timing.period > 0 ? fail_for_rate : take_stated_rate) (self, cause, error);

  if (self->rows.counter.column >= 0 && self->rows.counter.column != self->rows.time.column)
    consult_counter (self, &timing);
  self->base.rate = CLAMP (oxi_timing_round_rate (&timing), OXI_MIN_RATE, OXI_MAX_RATE);
  self->retimer = oxi_retimer_new (self->base.rate, timing.jitter,
                                   self->rows.map.count + self->follows_counter);
  explain_rate (self, unit_is_guess);
  return TRUE;
}

/* A wrong rate gives a wrong pulse that looks right, so the time column gets a word. */
static gboolean
check_rate (TableRecording *self, GCancellable *cancellable, GError **error)
{
  OxiTiming timing;
  gdouble stated = self->rows.conventions.rate;

  if (self->rows.time.column < 0 || time_is_counter (self)) {
    if (fabs (log (stated / self->base.rate)) > log (RATES_DISAGREE))
      oxi_recording_add_note (
          &self->base, TRUE,
          g_strdup_printf (_ ("The rate was given as %g Hz, but the file states %g Hz"),
                           self->base.rate, stated));
    return TRUE;
  }
  if (!measure_timing (self, 0, &timing, cancellable, error))
    return FALSE;
  if (is_plausible (timing.period) && timing.jitter < 0.1 * timing.period * self->head->len &&
      fabs (log (timing.period * self->base.rate)) > log (RATES_DISAGREE))
    oxi_recording_add_note (
        &self->base, TRUE,
        g_strdup_printf (_ ("The rate was given as %g Hz, but the time column shows %.4g Hz; pulse "
                            "rates will be off by that factor if the column is right"),
                         self->base.rate, 1 / timing.period));
  return TRUE;
}

static gboolean
next_row (TableRecording *self, GCancellable *cancellable, GError **error)
{
  if (self->head_next < self->head->len) {
    self->row = g_array_index (self->head, OxiSampleRow, self->head_next++);
    return TRUE;
  }
  if (!self->has_ended && oxi_sample_rows_next (&self->rows, &self->row, cancellable, error))
    return TRUE;
  self->has_ended = !*error;
  return FALSE;
}

/* The samples that are missing just before the row at hand, as far as the stamps do not tell. */
static guint64
count_lost (TableRecording *self)
{
  guint counted = self->follows_counter
                      ? oxi_counter_follow (&self->rows.counter, self->row.count,
                                            LONGEST_COUNTED_LOSS_S * self->base.rate)
                      : 0;

  return self->retimer ? counted : MAX (counted, self->row.lost_before);
}

/* The retimer is not shown the losses that the counter tells. Their sum goes with each row. */
static void
push_row (TableRecording *self)
{
  gdouble values[OXI_MAX_CHANNELS + 1], stamp = self->row.stamp * self->rows.time.unit;

  if (fabs (stamp - self->last_stamp) > OXI_LONGEST_PAUSE_S) {
    self->set_by += stamp - self->last_stamp - 1 / self->base.rate;
    self->was_set = TRUE;
  }
  self->last_stamp = isnan (stamp) ? self->last_stamp : stamp;
  if (!self->follows_counter) {
    oxi_retimer_push (self->retimer, stamp - self->set_by, self->row.values);
    return;
  }
  self->n_uncounted += count_lost (self);
  memcpy (values, self->row.values, self->rows.map.count * sizeof *values);
  values[self->rows.map.count] = self->n_uncounted;
  oxi_retimer_push (self->retimer, stamp - self->set_by - self->n_uncounted / self->base.rate,
                    values);
}

/* Leaves nothing pending at the end, or with an error. */
static void
fetch_row (TableRecording *self, GCancellable *cancellable, GError **error)
{
  gdouble place = 0;

  if (!self->retimer) {
    self->pending = next_row (self, cancellable, error) ? self->row.values : NULL;
    self->pending_place = self->next_place + (self->pending ? count_lost (self) : 0);
    return;
  }
  while (!(self->pending = oxi_retimer_pop (self->retimer, self->has_ended, &place)) &&
         !self->has_ended && !*error)
    if (next_row (self, cancellable, error))
      push_row (self);
  place += self->pending && self->follows_counter ? self->pending[self->rows.map.count] : 0;

  if (self->pending && !(place / self->base.rate < LONGEST_YEARS * 365 * OXI_DAY_S)) {
    g_set_error (error, OXI_ERROR, OXI_ERROR_LIMIT,
                 _ ("After %.1f s the time leaps by more than %d years"),
                 self->next_place / self->base.rate, LONGEST_YEARS);
    self->pending = NULL;
  }
  self->pending_place = self->pending ? MAX (place, self->next_place) : 0;
}

static void
count_gap (TableRecording *self)
{
  guint64 frames = self->pending_place - self->next_place;

  self->filled = 0;
  if (frames > REPORTED_GAP_S * self->base.rate) {
    self->first_gap = self->n_gaps++ ? self->first_gap : self->next_place;
    self->gap_frames += frames;
  }
}

static void
sum_up (TableRecording *self)
{
  gulong resets = self->retimer ? oxi_retimer_count_resets (self->retimer) : 0;
  gulong dropped = self->retimer ? oxi_retimer_count_dropped (self->retimer) : 0;
  gulong damaged = self->reshaper ? self->reshaper->n_damaged : 0;

  self->has_summed_up = TRUE;
  oxi_recording_add_note (&self->base, TRUE, oxi_table_describe_skipped (self->rows.table));
  if (damaged)
    oxi_recording_add_note (
        &self->base, TRUE,
        g_strdup_printf (
            g_dngettext (GETTEXT_PACKAGE, "Skipped %lu line that is damaged or holds no samples",
                         "Skipped %lu lines that are damaged or hold no samples", damaged),
            damaged));
  if (self->n_gaps)
    oxi_recording_add_note (
        &self->base, TRUE,
        g_strdup_printf (g_dngettext (GETTEXT_PACKAGE, "%lu gap of %.1f s, at %.1f s",
                                      "%lu gaps of %.1f s in all, the first at %.1f s",
                                      self->n_gaps),
                         (gulong) self->n_gaps, self->gap_frames / self->base.rate,
                         self->first_gap / self->base.rate));
  if (resets)
    oxi_recording_add_note (
        &self->base, TRUE,
        g_strdup_printf (
            g_dngettext (GETTEXT_PACKAGE,
                         "The clock went back %lu time; the samples were taken to go on evenly",
                         "The clock went back %lu times; the samples were taken to go on evenly",
                         resets),
            resets));
  if (self->was_set)
    oxi_recording_add_note (
        &self->base, TRUE,
        g_strdup (_ ("The clock leaps by years; the samples were taken to go on evenly")));
  if (dropped)
    oxi_recording_add_note (
        &self->base, FALSE,
        g_strdup_printf (
            g_dngettext (GETTEXT_PACKAGE,
                         "Left out %lu row that came faster than %g Hz, to keep the times right",
                         "Left out %lu rows that came faster than %g Hz, to keep the times right",
                         dropped),
            dropped, self->base.rate));
}

static gssize
read_frames (OxiRecording *base, gdouble *frames, gsize most, guint64 *first,
             GCancellable *cancellable, GError **error)
{
  g_autoptr (GError) cause = NULL;
  TableRecording *self = (TableRecording *) base;
  guint width = self->rows.map.count;
  gsize count = 0;

  for (; count < most && !self->failure; count++, self->next_place++, frames += width) {
    /* A pipe's samples go on as they come. */
    if (!self->pending && count > 0 && self->head_next >= self->head->len &&
        oxi_table_must_wait (self->rows.table))
      break;
    if (!self->pending) {
      fetch_row (self, cancellable, &cause);
      if (!self->pending)
        break;
      count_gap (self);
    }
    if (self->pending_place > self->next_place && self->filled >= FILLED_GAP_S * self->base.rate) {
      if (count > 0)
        break;
      self->next_place = self->pending_place;
    }

    gboolean is_lost = self->pending_place > self->next_place;
    for (guint c = 0; c < width; c++)
      frames[c] = is_lost ? NAN : self->pending[c];
    self->filled += is_lost;
    self->pending = is_lost ? self->pending : NULL;
  }

  *first = self->next_place - count;
  base->bytes_read =
      self->reshaper ? self->reshaper->position : oxi_table_get_position (self->rows.table);
  if (cause && !g_error_matches (cause, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    self->failure = g_steal_pointer (&cause);
  if (count == 0 && (cause || self->failure)) {
    g_propagate_error (error, g_error_copy (cause ? cause : self->failure));
    return -1;
  }
  if (count == 0 && self->next_place == 0) {
    g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID,
                 _ ("No row has numbers in the channels' columns"));
    return -1;
  }
  if (count == 0 && !self->has_summed_up)
    sum_up (self);
  return count;
}

static void
clear (OxiRecording *base)
{
  TableRecording *self = (TableRecording *) base;

  oxi_sample_rows_clear (&self->rows);
  g_clear_error (&self->failure);
  g_clear_pointer (&self->retimer, oxi_retimer_free);
  g_clear_pointer (&self->head, g_array_unref);
}

static OxiTable *
read_table (OxiLines *lines, const gchar *mapping, GCancellable *cancellable, GError **error)
{
  return lines ? oxi_table_new_from_lines (lines, oxi_layout_find, oxi_channel_map_expects, mapping,
                                           cancellable, error)
               : NULL;
}

/* The file as a table with one sample in each row, whatever shape it was saved in. */
static OxiTable *
find_table (TableRecording *self, GInputStream *stream, const OxiRecordingOptions *options,
            GCancellable *cancellable, GError **error)
{
  g_autoptr (OxiLines) lines = oxi_lines_new (stream, cancellable, error);
  g_autoptr (OxiTable) table = NULL;
  g_autoptr (GError) cause = NULL;
  OxiLine start;

  if (!lines || !oxi_lines_peek (lines, PEEKED_LINES, &start, cancellable, error))
    return NULL;
  self->reshaper = oxi_reshape_packets (lines, &start);
  if (!self->reshaper)
    self->reshaper = oxi_reshape_sideways (lines, &start, cancellable, &cause);
  if (!self->reshaper && !cause)
    table = read_table (g_steal_pointer (&lines), options->channels, cancellable, &cause);
  if (table)
    self->reshaper = oxi_reshape_siblings (table, self->base.path, options->channels,
                                           options->extra_channels, cancellable, &cause);
  if (cause) {
    g_propagate_error (error, g_steal_pointer (&cause));
    return NULL;
  }
  if (!self->reshaper)
    return g_steal_pointer (&table);

  /* The reshaper has taken them. */
  lines = NULL;
  table = NULL;
  oxi_recording_add_note (&self->base, FALSE, g_steal_pointer (&self->reshaper->note));
  return read_table (oxi_reshaper_to_lines (self->reshaper, cancellable, error), options->channels,
                     cancellable, error);
}

/* A device's own clock has no date, but the file may state one, or have a second clock. */
static gdouble
find_other_start (TableRecording *self)
{
  if (!isnan (self->rows.conventions.start_utc))
    return self->rows.conventions.start_utc;

  OxiTimeColumn epoch =
      oxi_time_column_find_epoch (self->rows.table, self->rows.map.columns, self->rows.map.count);
  OxiRow row;

  if (epoch.column < 0 || !oxi_table_peek (self->rows.table, 0, &row))
    return NAN;
  return oxi_time_column_to_utc (&epoch, oxi_column_read (self->rows.table, &row, epoch.column) *
                                             epoch.unit);
}

static void
add_opening_notes (TableRecording *self)
{
  OxiRecording *base = &self->base;

  if (!self->rows.conventions.maker)
    oxi_recording_add_note (base, FALSE, oxi_table_describe_banner (self->rows.table));
  if (self->rows.map.is_choice)
    oxi_recording_add_note (
        base, FALSE,
        g_strdup_printf (_ ("Took %s; the option channels chooses others"), base->choices->str));
  for (guint i = 0; i < self->rows.notes->len; i++)
    oxi_recording_add_note (base, FALSE, g_strdup (self->rows.notes->pdata[i]));
  oxi_recording_add_note (base, TRUE, g_steal_pointer (&self->rows.warning));
  if (!self->reshaper)
    oxi_recording_add_note (base, TRUE, oxi_table_describe_guess (self->rows.table));
}

static gboolean
open_table (OxiRecording *base, GInputStream *stream, const OxiRecordingOptions *options,
            GCancellable *cancellable, GError **error)
{
  TableRecording *self = (TableRecording *) base;
  const OxiTimeColumn *time = &self->rows.time;
  OxiSampleOptions wishes = { .mapping = options->channels,
                              .time_column = options->time_column,
                              .sensor = options->sensor,
                              .subtract_ambient = options->subtract_ambient,
                              .extra_channels = options->extra_channels,
                              .is_recording = TRUE };
  OxiTable *table = find_table (self, stream, options, cancellable, error);

  base->rate = options->rate;
  self->last_stamp = NAN;
  self->head = g_array_new (FALSE, FALSE, sizeof (OxiSampleRow));
  if (!table || !oxi_sample_rows_init (&self->rows, table, &wishes, error) ||
      !(base->rate != 0 ? check_rate : find_rate) (self, cancellable, error))
    return FALSE;

  gdouble start =
      self->head->len ? g_array_index (self->head, OxiSampleRow, 0).stamp * time->unit : NAN;
  const gchar *const *headings = oxi_table_get_headings (self->rows.table);
  oxi_recording_take_channels (base, &self->rows.map, headings);
  add_opening_notes (self);
  if (time->column >= 0)
    oxi_headings_note_choice (base->choices, "time", headings, time->column);
  base->start_wrap = oxi_calendar_get_wrap (&time->calendar);
  base->start = base->start_wrap > 0 || start > OXI_EARLIEST_EPOCH_S ? start : NAN;
  base->start_utc = base->start_wrap > 0 ? NAN : oxi_time_column_to_utc (time, start);
  if (isnan (base->start_utc))
    base->start_utc = find_other_start (self);
  return TRUE;
}

const OxiRecordingBackend oxi_table_backend = { sizeof (TableRecording), open_table, read_frames,
                                                NULL, clear };
