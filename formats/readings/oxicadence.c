/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxicadence.h"

#include "formats/text/oxiutc.h"
#include "models/signal/oxiselect.h"
#include "models/vocabulary/oxierror.h"

#include <math.h>

#define MINUTE_S 60.0
#define HOUR_S 3600.0
#define MISSED_ROWS 2.5
/* With fewer rows to a stamp, a repeated one is mere rounding. */
#define SMALLEST_PACKET 1.4

OxiCadence
oxi_cadence_new (gdouble interval)
{
  return (OxiCadence){ .interval = interval,
                       .mean_step = interval,
                       .stamp_step = interval,
                       .per_stamp = 1,
                       .local_start = NAN,
                       .last_stamp = NAN,
                       .last_time = NAN };
}

/* The first stamp's rows are left out where there are others, since it may have lost some. */
static void
measure_pace (OxiCadence *self, const gdouble *steps, const guint *runs, guint count)
{
  gdouble time = 0, rows = 0, stamps = 0;

  for (guint i = count > 1; i < count; i++) {
    if (fabs (steps[i]) <= MISSED_ROWS * self->stamp_step && (steps[i] > 0) != self->is_reversed) {
      time += fabs (steps[i]);
      rows += runs[i];
      stamps++;
    }
  }
  self->mean_step = rows > 0 ? time / rows : self->stamp_step;
  if (!(rows > SMALLEST_PACKET * stamps && self->mean_step <= OXI_LONGEST_INTERVAL_S))
    return;
  self->per_stamp = rows / stamps;
  self->interval = self->mean_step;
  /* A spreadsheet drops the seconds when it saves a date with a time. */
  if (self->stamp_step == MINUTE_S)
    self->start_error = fmax (MINUTE_S - runs[0] * self->interval, 0);
  self->shift = -self->start_error;
}

OxiCadence
oxi_cadence_survey (const gdouble *stamps, guint count)
{
  g_autofree gdouble *steps = g_new (gdouble, count + 1), *sizes = g_new (gdouble, count + 1);
  g_autofree guint *runs = g_new0 (guint, count + 1);
  guint n = 0, falls = 0, n_sizes = 0;
  gdouble last = NAN;

  for (guint i = 0; i < count; i++) {
    if (stamps[i] < last || stamps[i] > last) {
      falls += stamps[i] < last;
      steps[n++] = stamps[i] - last;
    }
    last = isnan (stamps[i]) ? last : stamps[i];
    runs[n]++;
  }

  gboolean is_reversed = falls > 1 && falls > 2 * (n - falls);
  for (guint i = 0; i < n; i++)
    if ((steps[i] > 0) != is_reversed)
      sizes[n_sizes++] = fabs (steps[i]);

  /* The upper quartile suits a watch too, whose rows come unevenly. */
  OxiCadence self = oxi_cadence_new (n_sizes ? oxi_select (sizes, n_sizes, 3 * n_sizes / 4) : NAN);
  self.is_reversed = is_reversed;
  self.is_shuffled = is_reversed || (falls > 2 && 4 * falls > n);
  measure_pace (&self, steps, runs, n);

  OxiCadence trial = self;
  for (guint i = 0; i < count; i++)
    oxi_cadence_mend (&trial, stamps[i], i + 1 < count ? stamps[i + 1] : NAN);
  self.start_error += trial.corrected;
  return self;
}

static gboolean
is_running (const OxiCadence *self)
{
  return self->interval <= OXI_LONGEST_INTERVAL_S && !self->is_shuffled;
}

static gboolean
is_ordinary (const OxiCadence *self, gdouble step)
{
  return step >= 0 && step <= MISSED_ROWS * self->stamp_step;
}

gboolean
oxi_cadence_doubts (const OxiCadence *self, gdouble stamp)
{
  return is_running (self) && !isnan (stamp - self->last_stamp) &&
         !is_ordinary (self, stamp - self->last_stamp);
}

static gboolean
begins_summer (const OxiCadence *self)
{
  gdouble moment = self->local_start + self->last_time;

  if (!oxi_utc_is_valid (moment))
    return FALSE;

  g_autoptr (GDateTime) before = g_date_time_new_from_unix_local (moment),
                        after = g_date_time_add_seconds (before, MISSED_ROWS * self->stamp_step);
  return after && g_date_time_get_utc_offset (after) - g_date_time_get_utc_offset (before) ==
                      G_TIME_SPAN_HOUR;
}

/* Time never runs back, so a clock that does was set, or has started again. A step ahead is a pause
 * unless something else explains it. */
static void
follow_jump (OxiCadence *self, gdouble stamp)
{
  gdouble step = stamp - self->last_stamp,
          jump = stamp + self->shift - self->last_time - self->interval;

  if (is_ordinary (self, step + self->last_jump)) {
    jump = -self->last_jump;
  } else if (is_ordinary (self, step - HOUR_S) && begins_summer (self)) {
    jump = HOUR_S;
  } else if (step > 0 && step < OXI_LONGEST_PAUSE_S) {
    self->n_long_pauses += step > 24 * HOUR_S;
    return;
  } else if (step > 0 || self->n_rows == 2) {
    /* It was the clock before that was wrong. */
    self->corrected += jump;
  }
  self->first_jump_time = self->n_jumps++ ? self->first_jump_time : self->last_time;
  self->last_jump = jump == -self->last_jump ? 0 : jump;
  self->shift -= jump;
}

/* A row with no time of its own follows the last one, but stays before the next stamp if it can. */
static gdouble
follow_on (OxiCadence *self, gdouble next)
{
  gdouble room = next + self->shift - self->last_time;

  if (++self->place <= 2 * self->per_stamp && room > 0)
    return self->last_time + fmin (self->interval, room / 2);
  return self->last_time + self->interval;
}

gdouble
oxi_cadence_mend (OxiCadence *self, gdouble stamp, gdouble next)
{
  if (!is_running (self)) {
    self->n_reversals += stamp < self->last_stamp;
    self->last_stamp = isnan (stamp) ? self->last_stamp : stamp;
    return stamp;
  }

  self->n_rows++;
  if (oxi_cadence_doubts (self, stamp)) {
    if (next >= self->last_stamp && (stamp < self->last_stamp || stamp > next)) {
      self->n_strays++;
      return self->last_time = follow_on (self, fmax (next, self->last_stamp + self->stamp_step));
    }
    follow_jump (self, stamp);
  }
  if (isnan (stamp))
    return self->last_time = follow_on (
               self, self->per_stamp > 1 ? self->last_stamp + self->stamp_step : INFINITY);

  gboolean is_new = stamp != self->last_stamp;
  self->place = is_new ? 0 : self->place;
  self->last_stamp = stamp;
  if (isnan (self->last_time))
    return self->last_time = stamp;
  if (is_new && stamp + self->shift > self->last_time)
    return self->last_time = stamp + self->shift;
  /* The clock stands still. */
  self->n_strays += self->place >= 2 * self->per_stamp;
  return self->last_time = follow_on (self, stamp + self->stamp_step);
}

gboolean
oxi_cadence_is_gap (const OxiCadence *self, gdouble step)
{
  /* Packets differ in size, and their stamps wander. */
  return self->interval <= OXI_LONGEST_INTERVAL_S &&
         step > MISSED_ROWS * fmax (self->interval, 1) + (self->stamp_step - self->interval) / 2;
}

void
oxi_cadence_add_notes (const OxiCadence *self, const gchar *name, GPtrArray *notes)
{
  if (self->per_stamp > 1 && self->n_rows > 0)
    g_ptr_array_add (notes, g_strdup_printf (_ ("%s: Several rows share each stamp, so they were "
                                                "put %g s apart"),
                                             name, self->interval));
  if (self->n_jumps)
    g_ptr_array_add (notes,
                     g_strdup_printf (_ ("%s: The clock jumps (count: %lu, the first after %.0f "
                                         "s); the rows were taken to follow without a break"),
                                      name, (gulong) self->n_jumps, self->first_jump_time));
  if (self->n_long_pauses)
    g_ptr_array_add (notes,
                     g_strdup_printf (_ ("%s: The rows pause for over a day (count: %lu). If "
                                         "the clock was only set then, give the rate"),
                                      name, (gulong) self->n_long_pauses));
  if (self->n_strays)
    g_ptr_array_add (notes, g_strdup_printf (_ ("%s: Rows with a stray time were put between their "
                                                "neighbours (count: %lu)"),
                                             name, (gulong) self->n_strays));
  if (self->n_reversals)
    g_ptr_array_add (notes, g_strdup_printf (_ ("%s: The time runs backwards between rows (count: "
                                                "%lu); sort the rows by their time"),
                                             name, (gulong) self->n_reversals));
}
