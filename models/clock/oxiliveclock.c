/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiliveclock.h"

#include "oxitiming.h"

#include <math.h>

#define FIRST_MEASURE_S 3.0
#define LATER_MEASURE_S 10.0
#define FEWEST_FRAMES 16
#define MOST_FRAMES 65536
/* A rate this near the truth costs under a beat a minute, and slewing keeps the stamps right. */
#define CLOSE_ENOUGH 0.01
#define FIRST_CLOSE_ENOUGH 0.02
#define ERRORS_TO_BE_SURE 4.0

/* Frames that are this late, with nothing left to read, were lost. */
#define GAP_S 0.3
/* Longer than any FIFO holds its samples back. */
#define SILENCE_S 1.0
/* How long a rush of frames that were held up may take. */
#define CATCH_UP_S 0.5
#define SLEW_WINDOW_S 2.0
#define SLEW_SHARE 0.05

struct _OxiLiveClock {
  gdouble rate, suspected;
  GArray *arrivals;
  /* The stamp of the next frame; NaN before the first. */
  gdouble next;
  /* Since when late frames are kept back; NaN while none are. */
  gdouble late_since;
  /* The least lateness since the window began, and what is left of the last one's to make good. */
  gdouble window_start, least_lateness, debt;
};

OxiLiveClock *
oxi_live_clock_new (void)
{
  OxiLiveClock *self = g_new0 (OxiLiveClock, 1);

  self->arrivals = g_array_new (FALSE, FALSE, sizeof (gdouble));
  self->next = self->late_since = NAN;
  return self;
}

void
oxi_live_clock_free (OxiLiveClock *self)
{
  g_array_unref (self->arrivals);
  g_free (self);
}

void
oxi_live_clock_set_rate (OxiLiveClock *self, gdouble rate)
{
  self->rate = rate;
}

gdouble
oxi_live_clock_get_rate (const OxiLiveClock *self)
{
  return self->rate;
}

static gboolean
agrees (const OxiTiming *timing, gdouble rate, gdouble close_enough)
{
  return fabs (timing->period * rate - 1) <=
         MAX (close_enough, ERRORS_TO_BE_SURE * timing->period_error / timing->period);
}

gboolean
oxi_live_clock_observe (OxiLiveClock *self, gdouble now, guint n_frames, gdouble declared)
{
  for (guint i = 0; i < n_frames && self->arrivals->len < MOST_FRAMES; i++)
    g_array_append_val (self->arrivals, now);

  const gdouble *arrivals = &g_array_index (self->arrivals, gdouble, 0);
  guint n = self->arrivals->len;
  if (n < FEWEST_FRAMES ||
      (arrivals[n - 1] - arrivals[0] < (self->rate > 0 ? LATER_MEASURE_S : FIRST_MEASURE_S) &&
       n < MOST_FRAMES))
    return FALSE;

  OxiTiming timing = oxi_timing_measure_arrivals (arrivals, n);
  gdouble old = self->rate;
  g_array_set_size (self->arrivals, 0);
  if (!(timing.period > 0))
    return FALSE;

  gdouble measured =
      declared > 0 && agrees (&timing, declared, old > 0 ? CLOSE_ENOUGH : FIRST_CLOSE_ENOUGH)
          ? declared
          : oxi_timing_round_rate (&timing);
  gboolean differs = old == 0 || !agrees (&timing, old, CLOSE_ENOUGH);

  /* A change starts the blocks anew, so it must show twice in a row. */
  if (old == 0 || (differs && agrees (&timing, self->suspected, CLOSE_ENOUGH)))
    self->rate = measured;
  self->suspected = differs && self->rate == old ? measured : 0;
  return self->rate != old;
}

/* Frames can come late but not early, so the least lateness is how far the stamps are off. */
static gdouble
slew (OxiLiveClock *self, gdouble now, gdouble lateness, gdouble duration)
{
  self->least_lateness = MIN (self->least_lateness, lateness);
  if (now - self->window_start >= SLEW_WINDOW_S) {
    self->debt = self->least_lateness;
    self->window_start = now;
    self->least_lateness = INFINITY;
  }
  self->debt = MIN (self->debt, lateness);

  gdouble step = CLAMP (self->debt, -SLEW_SHARE * duration, SLEW_SHARE * duration);
  self->debt -= step;
  self->least_lateness -= step;
  return step;
}

gboolean
oxi_live_clock_awaits_more (OxiLiveClock *self, gdouble now, guint n_frames)
{
  gboolean is_late = n_frames > 0 && now - self->next - n_frames / self->rate > GAP_S;

  self->late_since = fmin (self->late_since, now);
  if (is_late && now - self->late_since < CATCH_UP_S)
    return TRUE;
  self->late_since = NAN;
  return FALSE;
}

OxiPlacement
oxi_live_clock_place (OxiLiveClock *self, gdouble now, guint n_frames)
{
  if (isnan (self->next)) {
    self->next = MAX (now - n_frames / self->rate, 0);
    self->window_start = now;
  }

  OxiPlacement placement = { .start = self->next };
  gdouble lateness = now - self->next - n_frames / self->rate, step = 0;

  if (n_frames == 0)
    placement.missing = lateness > SILENCE_S ? (lateness - SILENCE_S / 2) * self->rate : 0;
  else if (lateness > GAP_S)
    placement.missing = lateness * self->rate;
  else if (lateness < -GAP_S)
    placement.surplus = MIN (-lateness * self->rate, n_frames);
  else
    step = slew (self, now, lateness, n_frames / self->rate);

  placement.end = self->next +=
      (placement.missing + n_frames - placement.surplus) / self->rate + step;
  return placement;
}
