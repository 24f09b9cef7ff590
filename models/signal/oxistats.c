/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxistats.h"

#include <gsl/gsl_statistics_double.h>

gdouble
oxi_median (gdouble *values, gsize n)
{
  return n ? gsl_stats_median (values, 1, n) : NAN;
}

gdouble
oxi_quantile (gdouble *values, gsize n, gdouble share)
{
  return n ? gsl_stats_select (values, 1, n, lround (share * (n - 1))) : NAN;
}

gdouble
oxi_mean (const gdouble *values, gsize n)
{
  gdouble sum = 0;

  for (gsize i = 0; i < n; i++)
    sum += values[i];
  return sum / n;
}

gdouble
oxi_dot (const gdouble *a, const gdouble *b, gsize n)
{
  gdouble sum = 0;

  for (gsize i = 0; i < n; i++)
    sum += a[i] * b[i];
  return sum;
}

gdouble
oxi_skewness (const gdouble *values, gsize n)
{
  gdouble mean = oxi_mean (values, n), second = 0, third = 0;

  for (gsize i = 0; i < n; i++) {
    gdouble d = values[i] - mean;

    second += d * d;
    third += d * d * d;
  }
  return second > 0 ? third / n / pow (second / n, 1.5) : 0;
}

gdouble
oxi_typical_peak (const gdouble *values, gsize n, gsize span)
{
  gsize count = MAX (n / MAX (span, 1), 1);
  g_autofree gdouble *peaks = g_new (gdouble, count);

  for (gsize stretch = 0; stretch < count; stretch++) {
    gsize end = (stretch + 1) * n / count;
    gdouble peak = 0;

    for (gsize i = stretch * n / count; i < end; i++)
      peak = MAX (peak, fabs (values[i]));
    peaks[stretch] = peak;
  }
  /* The lower middle one, so that one artefact in two stretches is not typical. */
  return gsl_stats_select (peaks, 1, count, (count - 1) / 2);
}

void
oxi_local_power (const gdouble *values, gsize n, gsize reach, gdouble *power)
{
  gsize first = 0, end = 0;
  gdouble sum = 0;

  for (gsize i = 0; i < n; i++) {
    /* The window keeps its width at the ends, where it would otherwise miss a beat. */
    gsize wanted_end = MIN (MAX (i, reach) + reach + 1, n);

    for (; end < wanted_end; end++)
      sum += values[end] * values[end];
    for (; end - first > 2 * reach + 1; first++)
      sum -= values[first] * values[first];
    power[i] = MAX (sum, 0) / (end - first);
  }
}

void
oxi_taper (gdouble *values, gsize n, gsize fade)
{
  fade = MIN (fade, n / 2);
  for (gsize i = 0; i < fade; i++) {
    gdouble weight = oxi_smooth_step (i + 0.5, 0, fade);

    values[i] *= weight;
    values[n - 1 - i] *= weight;
  }
}

gdouble
oxi_peak_offset (const gdouble *peak)
{
  gdouble curvature = peak[-1] - 2 * peak[0] + peak[1];

  return curvature < 0 ? CLAMP (0.5 * (peak[-1] - peak[1]) / curvature, -0.5, 0.5) : 0;
}
