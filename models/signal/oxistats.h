/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxiselect.h"

#include <math.h>

gdouble oxi_mean (const gdouble *values, gsize n);
gdouble oxi_dot (const gdouble *a, const gdouble *b, gsize n);
gdouble oxi_skewness (const gdouble *values, gsize n);

/* The three dot products of two arrays, in one pass. */
typedef struct {
  gdouble aa, ab, bb;
} OxiProducts;

OxiProducts oxi_multiply_out (const gdouble *a, const gdouble *b, gsize n);

gdouble oxi_largest_magnitude (const gdouble *values, gsize n);

/* Running sums, which may overwrite the values. */
void oxi_accumulate (const gdouble *values, gsize n, gdouble *sums);

/* The median, over stretches of about @span values, of each stretch's largest magnitude.
 * With a beat in each stretch this is a typical beat's peak, whatever a few artefacts do. */
gdouble oxi_typical_peak (const gdouble *values, gsize n, gsize span);

/* The mean square within @reach values of each value. */
void oxi_local_power (const gdouble *values, gsize n, gsize reach, gdouble *power);

/* Fades both ends to zero over @fade values. */
void oxi_taper (gdouble *values, gsize n, gsize fade);

/* Where the parabola through peak[-1], peak[0] and peak[1] is highest, from -0.5 to 0.5. */
gdouble oxi_peak_offset (const gdouble *peak);

static inline gdouble
oxi_square (gdouble x)
{
  return x * x;
}

/* How far two signals are from being multiples of each other, from their powers and their dot
 * product: 0 when they are, and 1 when they are unrelated and equally strong. */
static inline gdouble
oxi_mismatch (gdouble power_a, gdouble power_b, gdouble shared)
{
  return (power_a * power_b - shared * shared) / oxi_square ((power_a + power_b) / 2);
}

/* 0 at @zero and 1 at @one, with a smooth step between. */
static inline gdouble
oxi_smooth_step (gdouble x, gdouble zero, gdouble one)
{
  gdouble along = (x - zero) * (1 / (one - zero));

  along = MAX (along, 0.0);
  along = MIN (along, 1.0);

  return along * along * (3 - 2 * along);
}
