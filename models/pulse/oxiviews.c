/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiviews.h"

#include "models/block/oxiblockparts.h"
#include "models/signal/oxicubic.h"
#include "models/signal/oxifaults.h"
#include "models/signal/oxifft.h"
#include "models/signal/oxikernel.h"
#include "models/signal/oxistats.h"

#include <gsl/gsl_linalg.h>

/* Steps and spikes are cut down to this many typical upstrokes. */
#define STEEPEST 5.0

/* In g, RMS. A resting wrist has under 0.01, and walking over 0.1. */
#define SHAKEN_G 0.03
#define NOISE_G 0.02
/* The light follows each axis with some delay, so each is fitted at three, 0.08 s apart. */
#define N_DELAYS 3
#define DELAY 2
#define N_TERMS (OXI_N_AXES * N_DELAYS)
#define FIT_S 9.0
/* As a share of the terms' mean power; it keeps nearly equal axes from cancelling each other. */
#define RIDGE 0.01

/* Moving venous blood has a higher ratio than the two together, by the spread over its strength.
 * This guess leaves under a third of a movement that is one to six times as strong as the pulse. */
#define RATIO_ABOVE_POOLED 0.5

/* The slope weighs upstrokes above breathing and drift; the band drops noise and lamps. */
static const OxiBand light_band = { { 0.2, 0.5, 6, 10 }, 0 },
                     axis_band = { { 0.2, 0.5, 6, 10 }, 1 };

OXI_KERNEL static void
differentiate (const OxiTrace *trace, gdouble *restrict slope)
{
  const gdouble *level = trace->level;
  gsize n = trace->length;
  gdouble scale = trace->rate / (trace->has_dc ? oxi_mean (level, n) : 1);

  slope[0] = 0;
  for (gsize i = 1; i < n; i++)
    slope[i] = (level[i] - level[i - 1]) * scale;

  gdouble limit = STEEPEST * oxi_typical_peak (slope, n, OXI_BEAT_SPAN_S * trace->rate);
  for (gsize i = 0; limit > 0 && i < n; i++)
    slope[i] = oxi_larger (oxi_smaller (slope[i], limit), -limit);
}

/* From the place @first on. */
OXI_KERNEL static void
interpolate (const gdouble *values, gdouble first, gdouble step, gdouble gain, gint n,
             gdouble *restrict view)
{
  for (gint i = 0; i < n; i++) {
    gdouble place = first + i * step;
    gint k = place;

    view[i] = gain * oxi_cubic (values[k - 1], values[k], values[k + 1], values[k + 2], place - k);
  }
}

/* All traces of a block are alike in length and rate, so each call sets the same grid. */
static gdouble *
make_view (OxiViews *self, const OxiTrace *trace, const OxiBand *band, gdouble gain)
{
  guint upsampling = ceil (OXI_WORKING_RATE / trace->rate);
  gsize n = trace->length * upsampling;
  gdouble rate = trace->rate * upsampling, step = rate / OXI_VIEW_RATE;
  g_autofree gdouble *slope = g_new (gdouble, n);

  differentiate (trace, slope);
  oxi_fft_filter (slope, trace->length, trace->rate, band, upsampling, slope);

  self->length = (n - 4.5) / step + 1;
  gdouble first = n - 3 - (self->length - 1) * step, *view = g_new0 (gdouble, self->length);
  self->start = trace->start + first / rate - 0.5 / trace->rate;
  interpolate (slope, first, step, gain, self->length, view);
  return view;
}

static gdouble *
view_channel (OxiViews *self, OxiBlock *block, guint channel)
{
  return make_view (self, oxi_block_get_trace (block, channel), &light_band,
                    oxi_block_get_format (block)->wavelength[channel] ? -1 : 1);
}

/* How far a channel's strongest tone stands above its noise; negative when it is unusable. Green
 * light is moved least against its pulse, and infrared does not change with the saturation. */
static gdouble
measure_promise (OxiBlock *block, guint channel)
{
  const OxiSpectrum *spectrum = oxi_block_get_spectrum (block, channel);
  guint nm = oxi_block_get_format (block)->wavelength[channel];

  if (!spectrum)
    return -1;

  gdouble promise = fmax (oxi_spectrum_measure_clearance (spectrum), 0);
  /* A clipped channel leads only when no whole one shows a pulse. */
  if (oxi_block_get_faults (block, channel))
    return fmin (promise, 5);
  return promise * ((nm >= 490 && nm <= 600) || (!nm && !channel) ? 6 : nm >= 800 ? 2.5 : 1);
}

static gint
choose_lead (OxiBlock *block, gdouble *promise)
{
  gint lead = 0;

  for (guint c = 0; c < oxi_block_get_format (block)->n_channels; c++) {
    promise[c] = measure_promise (block, c);
    lead = promise[c] > promise[lead] ? (gint) c : lead;
  }
  return promise[lead] < 0 ? -1 : lead;
}

static gdouble
view_axes (OxiViews *self, OxiBlock *block)
{
  const OxiBlockFormat *format = oxi_block_get_format (block);
  gdouble power = 0;

  for (guint axis = 0; axis < OXI_N_AXES; axis++) {
    const gdouble *samples = oxi_block_get_acceleration (block, axis);
    g_autofree gdouble *values =
        samples ? g_memdup2 (samples, format->length * sizeof *values) : NULL;

    /* This bridges short holes. */
    if (!values || oxi_find_faults (values, format->length, format->rate, FALSE) &
                       (OXI_STATUS_GAP | OXI_STATUS_NO_PROBE))
      return NAN;

    g_autoptr (OxiTrace) trace = oxi_trace_new (values, format->length, format->rate, FALSE);
    self->axes[axis] = make_view (self, trace, &axis_band, 1 / (2 * G_PI));
    power += oxi_dot (self->axes[axis], self->axes[axis], self->length);
  }
  return sqrt (power / self->length);
}

/* Least squares over the newest seconds. */
static gdouble *
cancel_acceleration (const OxiViews *self, const gdouble *view, gdouble *unexplained)
{
  gsize whole = self->length - 2 * DELAY, n = MIN (FIT_S * OXI_VIEW_RATE, whole), first = whole - n;
  const gdouble *terms[N_TERMS], *light = view + DELAY + first;
  gdouble products[N_TERMS][N_TERMS], weights[N_TERMS], power = 0;
  gsl_matrix_view matrix = gsl_matrix_view_array (products[0], N_TERMS, N_TERMS);
  gsl_vector_view vector = gsl_vector_view_array (weights, N_TERMS);

  for (guint a = 0; a < N_TERMS; a++) {
    terms[a] = self->axes[a / N_DELAYS] + a % N_DELAYS * DELAY;
    for (guint b = 0; b <= a; b++)
      products[a][b] = products[b][a] = oxi_dot (terms[a] + first, terms[b] + first, n);
    weights[a] = oxi_dot (terms[a] + first, light, n);
    power += products[a][a] / N_TERMS;
  }
  for (guint a = 0; a < N_TERMS; a++)
    products[a][a] += RIDGE * power + n * oxi_square (NOISE_G);
  gsl_linalg_cholesky_decomp1 (&matrix.matrix);
  gsl_linalg_cholesky_svx (&matrix.matrix, &vector.vector);

  gdouble *cancelled = g_new0 (gdouble, self->length), *rest = cancelled + DELAY;
  memcpy (rest, view + DELAY, whole * sizeof *rest);
  for (guint a = 0; a < N_TERMS; a++)
    for (gsize i = 0; i < whole; i++)
      rest[i] -= weights[a] * terms[a][i];
  *unexplained = sqrt (oxi_dot (rest + first, rest + first, n) / oxi_dot (light, light, n));
  return cancelled;
}

/* Each has an equal say. */
static void
join (gdouble *view, const gdouble *other, gsize n, gdouble sign)
{
  gdouble scale = copysign (sqrt (oxi_dot (view, view, n) / oxi_dot (other, other, n)), sign);

  for (gsize i = 0; isfinite (scale) && i < n; i++)
    view[i] = (view[i] + scale * other[i]) / 2;
}

/* Two pleths of one pulse have each its own noise. */
static void
add_pleth (OxiViews *self, OxiBlock *block, guint channel)
{
  g_autofree gdouble *light = view_channel (self, block, channel),
                     *rest = self->cancelled ? cancel_acceleration (self, light, &(gdouble){ 0 })
                                             : NULL;
  gdouble sign = rest ? oxi_dot (self->cancelled, rest, self->length)
                      : oxi_dot (self->light, light, self->length);

  join (self->light, light, self->length, sign);
  if (rest)
    join (self->cancelled, rest, self->length, sign);
}

static void
cancel_venous_blood (OxiViews *self, OxiBlock *block)
{
  if (!oxi_block_find_mismatch (block, OXI_MOVEMENT_LOW_HZ, &self->red, &self->infrared))
    return;

  gdouble *red = self->cancelled = view_channel (self, block, self->red);
  g_autofree gdouble *infrared = view_channel (self, block, self->infrared);
  gsize n = self->length;
  gdouble power = oxi_dot (infrared, infrared, n), pooled = oxi_dot (red, infrared, n) / power;

  self->spread = sqrt (fmax (oxi_dot (red, red, n) / power - pooled * pooled, 0));
  self->ratio = pooled;
  /* A sensor that moves dims all light alike. */
  self->unpatted = pooled > 1 ? g_new (gdouble, n) : NULL;
  for (gsize i = 0; self->unpatted && i < n; i++)
    self->unpatted[i] = red[i] - (pooled - RATIO_ABOVE_POOLED * self->spread) * infrared[i];
  for (gsize i = 0; i < n; i++)
    red[i] = (pooled + RATIO_ABOVE_POOLED * self->spread) * infrared[i] - red[i];
}

static void
make_views (OxiBlock *block, gpointer result)
{
  OxiViews *self = result;
  const OxiBlockFormat *format = oxi_block_get_format (block);
  gdouble promise[OXI_MAX_LIGHT_CHANNELS] = { 0 };

  self->lead = choose_lead (block, promise);
  if (self->lead < 0)
    return;
  self->light = view_channel (self, block, self->lead);
  self->effort = view_axes (self, block);
  self->unexplained = 1;
  if (self->effort > SHAKEN_G) {
    self->cancelled = cancel_acceleration (self, self->light, &self->unexplained);
  } else {
    for (guint axis = 0; axis < OXI_N_AXES; axis++)
      g_clear_pointer (&self->axes[axis], g_free);
    cancel_venous_blood (self, block);
  }
  for (guint c = 0; c < format->n_channels && !format->wavelength[c]; c++)
    if ((gint) c != self->lead && promise[c] > promise[self->lead] / 12)
      add_pleth (self, block, c);
  self->steepness = oxi_typical_peak (self->light, self->length, OXI_BEAT_SPAN_S * OXI_VIEW_RATE);
  self->skewness = oxi_skewness (self->light, self->length);
}

static void
clear_views (gpointer result)
{
  OxiViews *self = result;

  g_free (self->light);
  g_free (self->cancelled);
  g_free (self->unpatted);
  for (guint axis = 0; axis < OXI_N_AXES; axis++)
    g_free (self->axes[axis]);
}

const OxiViews *
oxi_block_get_views (OxiBlock *block)
{
  static const OxiBlockPart part = { sizeof (OxiViews), make_views, clear_views, FALSE };

  return oxi_block_get_part (block, &part);
}

gboolean
oxi_block_is_patted (OxiBlock *block, gdouble rate)
{
  const OxiViews *views = oxi_block_get_views (block);

  if (!views->unpatted || !(rate > 0))
    return FALSE;

  const OxiSpectrum *red = oxi_block_get_spectrum (block, views->red),
                    *infrared = oxi_block_get_spectrum (block, views->infrared);
  gsize first, end = oxi_spectrum_find_bins (red, rate / 60 - red->lobe_hz / 2,
                                             rate / 60 + red->lobe_hz / 2, &first);
  return oxi_spectrum_multiply (red, infrared, first, end) >
         views->ratio * oxi_spectrum_multiply (infrared, infrared, first, end);
}

gboolean
oxi_block_is_shaken (OxiBlock *block)
{
  return oxi_block_get_acceleration (block, 0) && oxi_block_get_views (block)->axes[0];
}
