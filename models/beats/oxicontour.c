/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxicontour.h"

#include "models/signal/oxicubic.h"
#include "models/signal/oxistats.h"

/* A beat may rise fastest this far from its published time, which may be another channel's. */
#define STEEPEST_REACH_S 0.05
/* The foot is where the rise reaches this share of its steepest. Unlike the lowest point, that does
 * not wander over a flat diastole. */
#define FOOT_SLOPE 0.05
/* From the steepest rise, to either end of the upstroke and to the end of the beat. */
#define LONGEST_RISE_S 0.5
#define LONGEST_BEAT_S 1.5
/* The aortic valve has closed by then, counted from the steepest rise. */
#define LATEST_NOTCH_S 0.4
/* In a beat less like the others, or above this share of its height, a dip is as likely noise. */
#define LEAST_LIKENESS_FOR_NOTCH 0.95
#define HIGHEST_NOTCH 0.9
/* The wave after a notch, as a share of the height. Noise raises the least, and more than the most
 * is a beat of its own. */
#define LEAST_WAVE 0.005
#define LEAST_WAVE_FOR_NOISE 0.25
#define MOST_WAVE 0.5
/* Beats are compared over this share of the median interval, a third of it before the rise. */
#define COMPARED_SHARE 0.75
#define MOST_COMPARED 60
#define LEAST_CORRELATION 0.9

static gdouble
interpolate (const gdouble *samples, gsize n, gdouble place)
{
  gsize i = MIN ((gsize) place, n - 1);

  return oxi_cubic (samples[i - (i > 0)], samples[i], samples[MIN (i + 1, n - 1)],
                    samples[MIN (i + 2, n - 1)], place - i);
}

/* Three passes make a bell with a deviation of 12 ms. */
static void
smooth (gdouble *values, gsize n)
{
  for (guint pass = 0; pass < 3; pass++) {
    gdouble before = values[0];

    for (gsize i = 1; i + 1 < n; i++) {
      gdouble own = values[i];

      values[i] = (before + 2 * own + values[i + 1]) / 4;
      before = own;
    }
  }
}

/* NaN outside the block. */
static gdouble
get (const OxiContour *self, gssize i)
{
  return i >= 0 && i < (gssize) self->length ? self->values[i] : NAN;
}

static gdouble
get_at (const OxiContour *self, gdouble time)
{
  gdouble place = time * OXI_CONTOUR_HZ;

  if (!(place >= 0))
    return NAN;

  gssize i = place;
  return get (self, i) + (place - i) * (get (self, i + 1) - get (self, i));
}

static gdouble
get_slope (const OxiContour *self, gssize i)
{
  return get (self, i + 1) - get (self, i - 1);
}

/* Over 40 ms, which holds less of the noise. */
static gdouble
get_broad_slope (const OxiContour *self, gssize i)
{
  return get (self, i + 2) - get (self, i - 2);
}

static gssize
find_place (gdouble time)
{
  return lround (time * OXI_CONTOUR_HZ);
}

OxiContour *
oxi_contour_new (const OxiBlockSamples *samples, guint channel, const gdouble *beats, gsize n_beats)
{
  const OxiBlockFormat *format = &samples->format;
  gdouble step = format->rate / OXI_CONTOUR_HZ;
  gsize length = (format->length - 1) / step + 1;
  OxiContour *self = g_malloc0 (sizeof *self + length * sizeof (gdouble));
  gint votes = 0;

  self->length = length;
  self->has_dc = format->wavelength[channel] && !(samples->faults[channel] & OXI_STATUS_NO_DC);
  for (gsize i = 0; i < length; i++) {
    gdouble value = interpolate (samples->values[channel], format->length, i * step);

    self->values[i] = !self->has_dc ? value : value > 0 ? -100 * log (value) : NAN;
  }
  smooth (self->values, length);

  for (gsize b = 0; b < n_beats; b++) {
    gdouble slope = get_broad_slope (self, find_place (beats[b]));

    votes += (slope > 0) - (slope < 0);
  }
  for (gsize i = 0; votes < 0 && i < length; i++)
    self->values[i] = -self->values[i];
  return self;
}

gboolean
oxi_contour_is_whole (const OxiContour *self, gdouble from, gdouble to)
{
  for (gssize i = MAX (find_place (from), 0); i <= find_place (to) && i < (gssize) self->length;
       i++)
    if (isnan (self->values[i]))
      return FALSE;
  return TRUE;
}

/* Gives them a mean of 0, and returns their length as a vector. */
static gdouble
centre (gdouble *values, gsize n)
{
  gdouble mean = oxi_mean (values, n);

  for (gsize i = 0; i < n; i++)
    values[i] -= mean;
  return sqrt (oxi_dot (values, values, n));
}

/* Each has a length of 1, so that a jolt has no more say than a beat. */
static gboolean
cut_out_beat (const OxiContour *self, gdouble time, gsize span, gdouble *cut)
{
  gssize first = find_place (time) - (gssize) span / 3;

  for (gsize i = 0; i < span; i++)
    cut[i] = get_broad_slope (self, first + (gssize) i);

  gdouble size = centre (cut, span);
  for (gsize i = 0; i < span; i++)
    cut[i] /= size;
  return size > 0 && isfinite (size);
}

gdouble
oxi_contour_compare_beats (const OxiContour *self, const gdouble *beats, gsize n_beats,
                           gdouble *likeness)
{
  gdouble sum[MOST_COMPARED] = { 0 }, cut[MOST_COMPARED], total = 0;
  gsize whole = 0;

  for (gsize b = 1; b < n_beats; b++)
    likeness[b - 1] = beats[b] - beats[b - 1];

  gdouble interval = n_beats > 1 ? oxi_median (likeness, n_beats - 1) : 1;
  gsize span = CLAMP (find_place (COMPARED_SHARE * interval), 3, MOST_COMPARED);
  for (gsize b = 0; b < n_beats; b++) {
    if (!cut_out_beat (self, beats[b], span, cut))
      continue;
    whole++;
    for (gsize i = 0; i < span; i++)
      sum[i] += cut[i];
  }
  for (gsize b = 0; b < n_beats; b++) {
    likeness[b] = NAN;
    if (whole < 2 || !cut_out_beat (self, beats[b], span, cut))
      continue;

    /* The others are the sum less this one. */
    gdouble shared = oxi_dot (cut, sum, span);
    gdouble others = sqrt (oxi_dot (sum, sum, span) - 2 * shared + 1);
    likeness[b] = fmin (fmax ((shared - 1) / others, 0), 1);
    total += likeness[b];
  }
  return total / MAX (n_beats, 1);
}

/* The time at which the upstroke around @time ends in this @direction: where its slope is down to
 * this @share of the steepest. */
static gdouble
follow_upstroke (const OxiContour *self, gdouble time, gint direction, gdouble share)
{
  if (isnan (time))
    return NAN;

  gssize steepest = find_place (time), last = find_place (time + STEEPEST_REACH_S);
  for (gssize i = find_place (time - STEEPEST_REACH_S); i <= last; i++)
    steepest = get_slope (self, i) > get_slope (self, steepest) ? i : steepest;

  gdouble least = share * get_slope (self, steepest);
  for (gssize i = steepest; ABS (i - steepest) < find_place (LONGEST_RISE_S); i += direction) {
    gdouble own = get_slope (self, i), further = get_slope (self, i + direction);

    if (!(own > least))
      break;
    if (further <= least)
      return (i + direction * (own - least) / (own - further)) / OXI_CONTOUR_HZ;
  }
  return NAN;
}

/* The first time at which it crosses @level, on the way from the @peak to @end. */
static gdouble
find_crossing (const OxiContour *self, gdouble peak, gdouble end, gdouble level)
{
  gint direction = end > peak ? 1 : -1;

  for (gssize i = find_place (peak); (find_place (end) - i) * direction > 0; i += direction) {
    gdouble own = get (self, i), further = get (self, i + direction);

    if (!(own > level))
      break;
    if (further <= level)
      return (i + direction * (own - level) / (own - further)) / OXI_CONTOUR_HZ;
  }
  return NAN;
}

/* The low point with the highest wave after it, among those whose wave turns before @end. */
static gdouble
find_notch (const OxiContour *self, const OxiBeatShape *shape, gdouble time, gdouble end,
            gdouble least_wave)
{
  gdouble notch = NAN, best = least_wave * shape->height;
  gdouble highest = get_at (self, shape->onset) + HIGHEST_NOTCH * shape->height;
  gssize low = -1;

  for (gssize i = find_place (shape->peak) + 1; i < find_place (end); i++) {
    gdouble before = get (self, i - 1), own = get (self, i), after = get (self, i + 1);

    if (own < before && own <= after) {
      low = i <= find_place (time + LATEST_NOTCH_S) && own <= highest ? i : -1;
    } else if (low >= 0 && own >= before && own > after && own - get (self, low) > best &&
               own - get (self, low) < MOST_WAVE * shape->height) {
      const gdouble turned[] = { -get (self, low - 1), -get (self, low), -get (self, low + 1) };

      best = own - get (self, low);
      notch = (low + oxi_peak_offset (turned + 1)) / OXI_CONTOUR_HZ;
    }
  }
  return notch;
}

OxiBeatShape
oxi_contour_measure_beat (const OxiContour *self, gdouble time, gdouble next, gdouble likeness)
{
  OxiBeatShape shape = { .onset = follow_upstroke (self, time, -1, FOOT_SLOPE),
                         .peak = follow_upstroke (self, time, 1, 0) };
  gdouble foot = get_at (self, shape.onset);

  shape.height = get_at (self, shape.peak) - foot;
  if (!(shape.height > 0) || shape.peak >= next)
    return (OxiBeatShape){ NAN, NAN, NAN, NAN, NAN, NAN, NAN };

  gdouble next_onset = follow_upstroke (self, next, -1, FOOT_SLOPE);
  gdouble end = fmax (fmin (fmin (next_onset, next), time + LONGEST_BEAT_S), shape.peak);
  gdouble drift = (get_at (self, next_onset) - foot) / (next_onset - shape.onset);
  gdouble half = foot + shape.height / 2, noise = sqrt (1 - oxi_square (likeness));

  shape.height_without_drift = shape.height - drift * (shape.peak - shape.onset);
  shape.width = find_crossing (self, shape.peak, end, half) -
                find_crossing (self, shape.peak, shape.onset, half);
  shape.notch =
      likeness >= LEAST_LIKENESS_FOR_NOTCH
          ? find_notch (self, &shape, time, end, LEAST_WAVE + LEAST_WAVE_FOR_NOISE * noise)
          : NAN;
  shape.notch_height = (get_at (self, shape.notch) - foot) / shape.height;
  return shape;
}

/* By least squares on the slopes, less their means, in which breathing and drift weigh little. The
 * upstroke and as long again after it are compared. */
gdouble
oxi_contour_compare_size (const OxiContour *self, const OxiContour *other,
                          const OxiBeatShape *shape)
{
  gdouble own[2 * MOST_COMPARED], theirs[2 * MOST_COMPARED];

  if (isnan (shape->height))
    return NAN;

  gssize first = find_place (shape->onset);
  gsize n = CLAMP (2 * (find_place (shape->peak) - first), 3, 2 * MOST_COMPARED);
  for (gsize i = 0; i < n; i++) {
    own[i] = get_broad_slope (self, first + (gssize) i);
    theirs[i] = get_broad_slope (other, first + (gssize) i);
  }

  gdouble own_size = centre (own, n), their_size = centre (theirs, n);
  gdouble shared = oxi_dot (own, theirs, n);
  return shared >= LEAST_CORRELATION * own_size * their_size ? shared / oxi_square (own_size) : NAN;
}
