/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiselect.h"

#include "oxikernel.h"

#include <math.h>

/* Equal values around the median keep the counts from ever fitting. */
#define MOST_ROUNDS 16
/* So few are sorted sooner than a partition's end is guessed wrongly. */
#define FEW 8

/* Moves the values below @limit to the front, and counts them. It has no branch, which the
 * processor would guess wrongly half of the time. */
static inline gsize
partition (gdouble *values, gsize n, gdouble limit)
{
  gsize below = 0;

  for (gsize i = 0; i < n; i++) {
    gdouble value = values[i];

    values[i] = values[below];
    values[below] = value;
    below += value < limit;
  }
  return below;
}

static inline gdouble
middle_of_three (gdouble a, gdouble b, gdouble c)
{
  gdouble low = MIN (a, b), high = MAX (a, b);

  return CLAMP (c, low, high);
}

static inline void
sort_few (gdouble *values, gsize n)
{
  for (gsize end = 1; end < n; end++) {
    gdouble carried = values[end];

    for (gsize i = 0; i < end; i++) {
      gdouble value = values[i];

      values[i] = oxi_smaller (value, carried);
      carried = oxi_larger (value, carried);
    }
    values[end] = carried;
  }
}

/* Leaves no larger value before @rank, and no smaller one after it. */
gdouble
oxi_select (gdouble *values, gsize n, gsize rank)
{
  while (n > FEW) {
    gdouble pivot = middle_of_three (values[n / 4], values[n / 2], values[n - 1]);
    gsize below = partition (values, n, pivot);

    if (below == 0) {
      below = partition (values, n, nextafter (pivot, INFINITY));
      if (rank < below || below == 0)
        return pivot;
    }
    if (rank < below) {
      n = below;
    } else {
      values += below;
      rank -= below;
      n -= below;
    }
  }
  sort_few (values, n);
  return values[rank];
}

/* The value at @rank; if @is_pair, its mean with the one before. */
static gdouble
select_middle (gdouble *values, gsize n, gsize rank, gboolean is_pair)
{
  gdouble upper = oxi_select (values, n, rank), lower = values[0];

  for (gsize i = 1; is_pair && i < rank; i++)
    lower = MAX (lower, values[i]);
  return is_pair ? (lower + upper) / 2 : upper;
}

gdouble
oxi_median (gdouble *values, gsize n)
{
  return n ? select_middle (values, n, n / 2, n % 2 == 0) : NAN;
}

gdouble
oxi_quantile (gdouble *values, gsize n, gdouble share)
{
  return n ? oxi_select (values, n, lround (share * (n - 1))) : NAN;
}

/* The quarters go side by side, so that no step waits for the one before. */
static inline gint
count_below (const gfloat *values, gsize n, gfloat limit)
{
  gsize q = n / 32 * 8;
  gint first = 0, second = 0, third = 0, fourth = 0;

  for (gsize i = 0; i < q; i++) {
    first += values[i] < limit;
    second += values[q + i] < limit;
    third += values[2 * q + i] < limit;
    fourth += values[3 * q + i] < limit;
  }
  for (gsize i = 4 * q; i < n; i++)
    first += values[i] < limit;
  return first + second + third + fourth;
}

/* The mean of the two values around @limit, or if not @is_pair the upper one. */
static inline gdouble
read_off (const gfloat *values, gsize n, gfloat limit, gboolean is_pair)
{
  gfloat lower = -G_MAXFLOAT, upper = G_MAXFLOAT;
  /* Two halves side by side, which overlap so as to be whole vectors. */
  gsize half = MIN ((n + 15) / 16 * 8, n);

#pragma omp simd reduction(max : lower) reduction(min : upper)
  for (gsize i = 0; i < half; i++) {
    gfloat a = values[i], b = values[n - half + i];
    gfloat a_below = a < limit ? a : -G_MAXFLOAT, a_above = a < limit ? G_MAXFLOAT : a;
    gfloat b_below = b < limit ? b : -G_MAXFLOAT, b_above = b < limit ? G_MAXFLOAT : b;
    gfloat below = MAX (a_below, b_below), above = MIN (a_above, b_above);

    lower = MAX (below, lower);
    upper = MIN (above, upper);
  }
  return is_pair ? ((gdouble) lower + upper) / 2 : upper;
}

static gdouble
find_median_afresh (const gfloat *values, gsize n, gsize finite, OxiMedianHint *hint)
{
  g_autofree gdouble *copy = g_new0 (gdouble, n);

  for (gsize i = 0; i < n; i++)
    copy[i] = values[i];
  hint->centre = select_middle (copy, n, finite / 2, finite % 2 == 0);

  gsize ranks = MAX (finite / 8, 1);
  hint->spacing = finite / 2 + ranks < finite
                      ? (oxi_select (copy, n, finite / 2 + ranks) - hint->centre) / ranks
                      : 0;
  return hint->centre;
}

/* Counting is far faster than sorting. So this looks for a limit with half of the values below it,
 * by interpolating between the counts so far. */
OXI_KERNEL gdouble
oxi_median_near (gfloat *values, gsize n, OxiMedianHint *hint)
{
  gint finite, below_low = 0, below_high = 0;
  gdouble low = NAN, high = NAN;
  gfloat limit = hint->centre;

  for (gsize i = 0; i < n; i++)
    values[i] = fabsf (values[i]) <= G_MAXFLOAT ? values[i] : INFINITY;
  finite = count_below (values, n, INFINITY);
  if (finite == 0)
    return NAN;

  for (gint round = 0, half = finite / 2; round < MOST_ROUNDS && hint->spacing > 0; round++) {
    gint below = count_below (values, n, limit);

    if (below == half)
      return hint->centre = read_off (values, n, limit, finite % 2 == 0);
    *(below < half ? &low : &high) = limit;
    *(below < half ? &below_low : &below_high) = below;
    limit = isnan (high - low)
                ? limit + (half - below) * hint->spacing * (1 + round / 2.0)
                : low + (high - low) * (half - below_low + 0.5) / (below_high - below_low + 1);
  }
  return find_median_afresh (values, n, finite, hint);
}
