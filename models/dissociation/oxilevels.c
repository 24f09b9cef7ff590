/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxilevels.h"

#include <math.h>

/* Values are kept a second apart, so memory does not depend on how fast rows come. */
#define FEWEST_BREATHS 3
/* The values in a window must span this share of it. */
#define LEAST_COVER 0.5
/* In multiples of the tolerance: another level, and a drift that counts as one. */
#define STEP 2.0
#define DRIFT 8.0
#define STEADY_SPO2_POINTS 1.5

typedef struct {
  gdouble time, value;
} Sample;

typedef struct {
  gdouble mean, change, scatter;
} Trend;

struct _OxiLevels {
  gdouble window, lag, tolerance;
  GArray *oxygen, *spo2, *flows;
  /* The newest settled pair, the oxygen when it first settled, and that of the last one given. */
  OxiLevel settled;
  gdouble first_oxygen, given_oxygen;
};

OxiLevels *
oxi_levels_new (gdouble window, gdouble lag, gdouble tolerance)
{
  OxiLevels *self = g_new (OxiLevels, 1);

  *self = (OxiLevels){ .window = window,
                       .lag = lag,
                       .tolerance = tolerance,
                       .oxygen = g_array_new (FALSE, FALSE, sizeof (Sample)),
                       .spo2 = g_array_new (FALSE, FALSE, sizeof (Sample)),
                       .flows = g_array_new (FALSE, FALSE, sizeof (Sample)) };
  oxi_levels_reset (self);
  return self;
}

void
oxi_levels_free (OxiLevels *self)
{
  g_array_unref (self->oxygen);
  g_array_unref (self->spo2);
  g_array_unref (self->flows);
  g_free (self);
}

void
oxi_levels_reset (OxiLevels *self)
{
  g_array_set_size (self->oxygen, 0);
  g_array_set_size (self->spo2, 0);
  g_array_set_size (self->flows, 0);
  self->settled.oxygen = self->first_oxygen = self->given_oxygen = NAN;
}

static void
remember (GArray *samples, Sample sample, gdouble span)
{
  guint old = 0;

  if (isfinite (sample.value) &&
      (samples->len == 0 ||
       sample.time - g_array_index (samples, Sample, samples->len - 1).time >= 0.99))
    g_array_append_val (samples, sample);
  while (old < samples->len && g_array_index (samples, Sample, old).time < sample.time - span)
    old++;
  if (old > 0)
    g_array_remove_range (samples, 0, old);
}

/* A straight line through the window that ends at @end; NaN where that has too little. */
static Trend
fit_trend (const GArray *samples, gdouble end, gdouble window)
{
  gdouble n = 0, x = 0, y = 0, xx = 0, xy = 0, yy = 0, first = NAN, last = NAN;

  for (guint i = 0; i < samples->len; i++) {
    Sample sample = g_array_index (samples, Sample, i);
    gdouble along = (sample.time - end) / window;

    if (along < -1 || along > 0)
      continue;
    first = n++ ? first : along;
    last = along;
    x += along;
    y += sample.value;
    xx += along * along;
    xy += along * sample.value;
    yy += sample.value * sample.value;
  }
  if (n < FEWEST_BREATHS || last - first < LEAST_COVER)
    return (Trend){ NAN, NAN, NAN };
  return (Trend){ y / n, (xy - x * y / n) / (xx - x * x / n), sqrt (MAX (yy - y * y / n, 0) / n) };
}

static gboolean
differs (gdouble a, gdouble b, gdouble share)
{
  return fabs (a - b) > share * b;
}

gboolean
oxi_levels_finish (OxiLevels *self, OxiLevel *level)
{
  gboolean is_new = !isnan (self->settled.oxygen) &&
                    (isnan (self->given_oxygen) ||
                     differs (self->settled.oxygen, self->given_oxygen, STEP * self->tolerance));

  *level = self->settled;
  self->given_oxygen = is_new ? self->settled.oxygen : self->given_oxygen;
  self->settled.oxygen = self->first_oxygen = NAN;
  return is_new;
}

void
oxi_levels_note_flow (OxiLevels *self, gdouble time, gdouble flow)
{
  remember (self->flows, (Sample){ time, flow }, self->window + self->lag);
}

gboolean
oxi_levels_process (OxiLevels *self, gdouble time, gdouble oxygen, gdouble spo2, OxiLevel *level)
{
  remember (self->oxygen, (Sample){ time, oxygen }, self->window + self->lag);
  remember (self->spo2, (Sample){ time, spo2 }, self->window);

  Trend lung = fit_trend (self->oxygen, time - self->lag, self->window),
        finger = fit_trend (self->spo2, time, self->window);
  gboolean is_over = differs (lung.mean, self->settled.oxygen, STEP * self->tolerance) ||
                     differs (lung.mean, self->first_oxygen, DRIFT * self->tolerance);
  gboolean has_level = is_over && oxi_levels_finish (self, level);

  /* A peak has no trend either, but it has scatter. */
  if (fabs (lung.change) <= self->tolerance * lung.mean &&
      lung.scatter <= STEP * self->tolerance * lung.mean &&
      fabs (finger.change) <= STEADY_SPO2_POINTS) {
    /* By the end of a level's last window, the next flow may have begun. */
    self->settled =
        (OxiLevel){ lung.mean, finger.mean,
                    self->flows->len ? g_array_index (self->flows, Sample, 0).value : NAN };
    self->first_oxygen = isnan (self->first_oxygen) ? lung.mean : self->first_oxygen;
  }
  return has_level;
}
