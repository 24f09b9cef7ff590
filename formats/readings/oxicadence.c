/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxicadence.h"

#include "formats/text/oxiutc.h"
#include "models/vocabulary/oxierror.h"

#include <math.h>

#define MINUTE_S 60.0
#define HOUR_S 3600.0
#define MISSED_ROWS 2.5

OxiCadence
oxi_cadence_new (gdouble interval)
{
  return (OxiCadence){ .interval = interval, .mean_step = interval, .last = NAN };
}

static gint
compare (gconstpointer a, gconstpointer b)
{
  return (*(const gdouble *) a > *(const gdouble *) b) -
         (*(const gdouble *) a < *(const gdouble *) b);
}

/* A spreadsheet drops the seconds when it saves a date with a time. */
static void
count_rows_per_minute (OxiCadence *self, const gdouble *times, guint count)
{
  guint first_run = 0, longest = 0;

  for (guint i = 1, run = 1; i < count; i++, run++) {
    if (times[i] == times[i - 1])
      continue;
    first_run = first_run ? first_run : run;
    longest = MAX (longest, run);
    run = 0;
  }
  if (self->interval == MINUTE_S && longest > 1 && self->mean_step < 0.6 * MINUTE_S) {
    self->per_minute = longest;
    self->place = longest - first_run;
    self->interval = MINUTE_S / longest;
    self->shift = -self->interval * self->place;
  }
}

OxiCadence
oxi_cadence_survey (const gdouble *times, guint count)
{
  g_autofree gdouble *steps = g_new (gdouble, count + 1);
  guint rises = 0, falls = 0;

  for (guint i = 1; i < count; i++) {
    falls += times[i] < times[i - 1];
    if (times[i] > times[i - 1])
      steps[rises++] = times[i] - times[i - 1];
  }
  qsort (steps, rises, sizeof *steps, compare);

  /* The upper quartile suits a watch too, whose rows come unevenly. */
  OxiCadence self = oxi_cadence_new (rises ? steps[3 * rises / 4] : NAN);
  self.mean_step = count > 1 ? (times[count - 1] - times[0]) / (count - 1) : NAN;
  self.is_reversed = falls > 1 && falls > 2 * rises;
  count_rows_per_minute (&self, times, count);
  return self;
}

static gdouble
find_zone_change (gdouble moment, gdouble step)
{
  g_autoptr (GDateTime) before = g_date_time_new_from_unix_local (moment),
                        after = g_date_time_new_from_unix_local (moment + step);

  return (gdouble) (g_date_time_get_utc_offset (after) - g_date_time_get_utc_offset (before)) /
         G_TIME_SPAN_SECOND;
}

/* Time never runs back, so a clock that does was set, or has 12 hours and no AM or PM. A jump ahead
 * might be a pause, so it counts only if the local zone has it. */
static gdouble
find_jump (const OxiCadence *self, gdouble time, gdouble start)
{
  static const gdouble jumps[] = { -HOUR_S, -12 * HOUR_S, HOUR_S };
  gdouble longest = MISSED_ROWS * (self->per_minute ? MINUTE_S : self->interval),
          moment = start + self->last + self->shift;

  for (guint i = 0; self->is_of_local_clock && i < G_N_ELEMENTS (jumps); i++) {
    gdouble step = time - self->last - jumps[i];

    if (step > 0 && step <= longest && self->interval <= OXI_LONGEST_INTERVAL_S &&
        (jumps[i] < 0 ||
         (oxi_utc_is_valid (moment) && find_zone_change (moment, longest) == jumps[i])))
      return jumps[i];
  }
  return 0;
}

gdouble
oxi_cadence_mend (OxiCadence *self, gdouble time, gdouble start)
{
  if (isnan (time))
    return time;

  gdouble jump = find_jump (self, time, start);
  self->shift -= jump;
  self->n_jumps += jump != 0;
  self->n_reversals += jump == 0 && time < self->last;
  if (self->per_minute && !isnan (self->last))
    self->place = time == self->last ? MIN (self->place + 1, self->per_minute - 1) : 0;
  self->last = time;
  return time + self->shift + (self->per_minute ? self->place * self->interval : 0);
}

gboolean
oxi_cadence_is_gap (const OxiCadence *self, gdouble step)
{
  return self->interval <= OXI_LONGEST_INTERVAL_S && step > MISSED_ROWS * fmax (self->interval, 1);
}

void
oxi_cadence_add_notes (const OxiCadence *self, const gchar *name, GPtrArray *notes)
{
  if (self->per_minute)
    g_ptr_array_add (notes,
                     g_strdup_printf (_ ("%s: The times have no seconds, so the rows of each "
                                         "minute were put %g s apart"),
                                      name, self->interval));
  if (self->n_jumps)
    g_ptr_array_add (notes,
                     g_strdup_printf (_ ("%s: The clock jumps by one hour or by twelve; the rows "
                                         "were taken to follow each other without a break"),
                                      name));
  if (self->n_reversals)
    g_ptr_array_add (notes, g_strdup_printf (_ ("%s: The time runs backwards between rows (count: "
                                                "%lu); sort the rows by their time"),
                                             name, (gulong) self->n_reversals));
}
