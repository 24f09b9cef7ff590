/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxistats.h"

#include "oxikernel.h"

#define FEW_STRETCHES 64

/* These go through the quarters side by side, so that no step waits for the one before. */
OXI_KERNEL gdouble
oxi_mean (const gdouble *values, gsize n)
{
  gsize q = n / 16 * 4;
  gdouble sum = 0;

#pragma omp simd reduction(+ : sum)
  for (gsize i = 0; i < q; i++)
    sum += (values[i] + values[q + i]) + (values[2 * q + i] + values[3 * q + i]);
  for (gsize i = 4 * q; i < n; i++)
    sum += values[i];
  return sum / n;
}

OXI_KERNEL gdouble
oxi_dot (const gdouble *a, const gdouble *b, gsize n)
{
  gsize q = n / 16 * 4;
  gdouble sum = 0;

#pragma omp simd reduction(+ : sum)
  for (gsize i = 0; i < q; i++)
    sum += (a[i] * b[i] + a[q + i] * b[q + i]) +
           (a[2 * q + i] * b[2 * q + i] + a[3 * q + i] * b[3 * q + i]);
  for (gsize i = 4 * q; i < n; i++)
    sum += a[i] * b[i];
  return sum;
}

OXI_KERNEL OxiProducts
oxi_multiply_out (const gdouble *a, const gdouble *b, gsize n)
{
  gdouble aa = 0, ab = 0, bb = 0;

#pragma omp simd reduction(+ : aa, ab, bb)
  for (gsize i = 0; i < n; i++) {
    aa += a[i] * a[i];
    ab += a[i] * b[i];
    bb += b[i] * b[i];
  }
  return (OxiProducts){ aa, ab, bb };
}

OXI_KERNEL gdouble
oxi_largest_magnitude (const gdouble *values, gsize n)
{
  OxiQuarters quarters = oxi_cover_with_quarters (n);
  gdouble largest = 0;

#pragma omp simd reduction(max : largest)
  for (gsize i = 0; i < quarters.length; i++) {
    gdouble own = 0;

    for (guint q = 0; q < 4; q++)
      own = oxi_larger (fabs (values[quarters.start[q] + i]), own);
    largest = oxi_larger (own, largest);
  }
  return largest;
}

OXI_KERNEL gdouble
oxi_skewness (const gdouble *values, gsize n)
{
  gdouble mean = oxi_mean (values, n), second = 0, third = 0;

#pragma omp simd reduction(+ : second, third)
  for (gsize i = 0; i < n; i++) {
    gdouble d = values[i] - mean;

    second += d * d;
    third += d * d * d;
  }
  return second > 0 ? third / second / sqrt (second / n) : 0;
}

gdouble
oxi_typical_peak (const gdouble *values, gsize n, gsize span)
{
  gsize count = MAX (n / MAX (span, 1), 1);
  gdouble few[FEW_STRETCHES];
  g_autofree gdouble *many = count > FEW_STRETCHES ? g_new (gdouble, count) : NULL;
  gdouble *peaks = many ? many : few;

  for (gsize stretch = 0, start = 0; stretch < count; stretch++) {
    gsize end = (stretch + 1) * n / count;

    peaks[stretch] = oxi_largest_magnitude (values + start, end - start);
    start = end;
  }
  /* The lower middle one, so that one artefact in two stretches is not typical. */
  return oxi_select (peaks, count, (count - 1) / 2);
}

void
oxi_accumulate (const gdouble *values, gsize n, gdouble *sums)
{
  gdouble sum = 0;
  gsize i = 0;

  /* In pairs, so that each addition need not wait for the one before. */
  for (; i + 1 < n; i += 2) {
    gdouble first = values[i], pair = first + values[i + 1];

    sums[i] = sum + first;
    sums[i + 1] = sum += pair;
  }
  if (i < n)
    sums[i] = sum + values[i];
}

OXI_KERNEL void
oxi_local_power (const gdouble *values, gsize n, gsize reach, gdouble *restrict power)
{
  gsize width = MIN (2 * reach + 1, n), first = width < n ? reach : 0, last = first + n - width;
  gdouble share = 1.0 / width;

  if (n == 0)
    return;
  power[first] = oxi_dot (values, values, width);
  for (gsize i = 0; i < n - width; i++)
    power[first + 1 + i] = oxi_square (values[i + width]) - oxi_square (values[i]);
  oxi_accumulate (power + first, n - width + 1, power + first);
  for (gsize i = first; i <= last; i++)
    power[i] = MAX (power[i], 0) * share;

  /* The window keeps its width at the ends, where it would otherwise miss a beat. */
  for (gsize i = 0; i < first; i++)
    power[i] = power[first];
  for (gsize i = last + 1; i < n; i++)
    power[i] = power[last];
}

OXI_KERNEL void
oxi_taper (gdouble *values, gsize n, gsize fade)
{
  gint count = MIN (fade, n / 2);
  gdouble *last = values + n - count;

  for (gint i = 0; i < count; i++)
    values[i] *= oxi_smooth_step (i + 0.5, 0, count);
  for (gint i = 0; i < count; i++)
    last[i] *= oxi_smooth_step (count - i - 0.5, 0, count);
}

gdouble
oxi_peak_offset (const gdouble *peak)
{
  gdouble curvature = peak[-1] - 2 * peak[0] + peak[1];

  return curvature < 0 ? CLAMP (0.5 * (peak[-1] - peak[1]) / curvature, -0.5, 0.5) : 0;
}
