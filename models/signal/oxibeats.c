/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxibeats.h"

#include "oxistats.h"

#define STRETCH_S 2.0
/* An upstroke reaches this share of a typical one's slope. */
#define WEAKEST_UPSTROKE 0.35
#define REFRACTORY_S 0.2
/* A rise this soon after a much steeper one is its dicrotic wave. */
#define DICROTIC_S 0.5
#define DICROTIC_SHARE 0.55
#define SHAPE_BEFORE_S 0.15
#define SHAPE_AFTER_S 0.35

static gsize
find_upstrokes (const gdouble *slope, gsize n, gdouble rate, gsize *upstrokes)
{
  gdouble threshold = WEAKEST_UPSTROKE * oxi_typical_peak (slope, n, STRETCH_S * rate);
  gsize count = 0;

  for (gsize i = 1; i + 1 < n; i++) {
    if (slope[i] <= threshold || slope[i] <= slope[i - 1] || slope[i] < slope[i + 1])
      continue;
    if (count > 0) {
      gsize last = upstrokes[count - 1];

      if (i - last < REFRACTORY_S * rate) {
        upstrokes[count - 1] = slope[i] > slope[last] ? i : last;
        continue;
      }
      if (i - last < DICROTIC_S * rate && slope[i] < DICROTIC_SHARE * slope[last])
        continue;
    }
    upstrokes[count++] = i;
  }
  return count;
}

static gdouble
measure_likeness (const gdouble *slope, gsize n, gdouble rate, const gsize *upstrokes, gsize count)
{
  gsize before = SHAPE_BEFORE_S * rate, width = before + SHAPE_AFTER_S * rate, whole = 0;
  g_autofree gdouble *sum = g_new0 (gdouble, width);
  gdouble likeness = 0;

  for (; count > 0 && upstrokes[0] < before; count--)
    upstrokes++;
  for (; whole < count && upstrokes[whole] - before + width <= n; whole++)
    for (gsize i = 0; i < width; i++)
      sum[i] += slope[upstrokes[whole] - before + i];
  if (whole < 2)
    return 0;

  gdouble sum_power = oxi_dot (sum, sum, width);
  for (gsize b = 0; b < whole; b++) {
    const gdouble *beat = slope + upstrokes[b] - before;
    gdouble own = oxi_dot (beat, beat, width), shared = oxi_dot (beat, sum, width);

    likeness += (shared - own) / sqrt (own * (sum_power - 2 * shared + own));
  }
  return likeness / whole;
}

OxiBeats
oxi_find_beats (const gdouble *slope, gsize n, gdouble rate, const guint8 *is_artefact,
                guint upsampling)
{
  g_autofree gsize *upstrokes = g_new (gsize, n / 2 + 1);
  gsize count = find_upstrokes (slope, n, rate, upstrokes);
  OxiBeats beats = { .longest_interval = NAN };
  gdouble covered = 0;

  for (gsize b = 1; b < count; b++) {
    gsize from = upstrokes[b - 1], to = upstrokes[b];

    if (memchr (is_artefact + from / upsampling, TRUE, (to - from) / upsampling + 1))
      continue;
    gdouble interval =
        (to + oxi_peak_offset (slope + to) - from - oxi_peak_offset (slope + from)) / rate;
    beats.longest_interval = fmax (beats.longest_interval, interval);
    beats.n_intervals++;
    covered += interval;
  }
  beats.mean_interval = covered / beats.n_intervals;
  beats.coverage = covered * rate / n;
  beats.likeness = measure_likeness (slope, n, rate, upstrokes, count);
  g_autofree gdouble *steepness = g_new (gdouble, count + 1);
  for (gsize b = 0; b < count; b++)
    steepness[b] = slope[upstrokes[b]];
  beats.evenness = oxi_quantile (steepness, count, 0.25) / oxi_quantile (steepness, count, 0.75);
  return beats;
}
