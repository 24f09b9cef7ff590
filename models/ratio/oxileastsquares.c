/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A least-squares ratio of band-passed log intensities.
 *
 * Regressing one channel on another takes two dot products with a common vector. The filter, the
 * weights and the guard against noise all go into that vector, the probe, so a further channel
 * costs only its dot product.
 */

#include "oxiratios.h"

#include "models/block/oxiblockparts.h"
#include "models/signal/oxifft.h"
#include "models/signal/oxikernel.h"
#include "models/signal/oxistats.h"
#include "oximotion.h"
#include "oxisurge.h"

#define FADE_S 0.5
/* Stretches that are this many times louder than usual start to lose their say. */
#define LOUD_POWER 1.5
/* With less correlation, the intervals vary too much for one beat to stand in for the next. */
#define REGULAR_CORRELATION 0.6

/* How fast the variance of a ratio grows while it is not measured, in 1/s. */
#define WANDER 0.005
#define LONGEST_SMOOTHING_S 10.0
/* A ratio with this standard error, some 10 points of SpO2, is no result by itself. */
#define LARGEST_LONE_ERROR 0.4

/* Noise in a regressor pulls the ratio toward zero. The beats before and after hold the same pulse
 * with other noise, so they stand in as an instrumental variable. */
OXI_KERNEL static void
use_neighbouring_beats (gdouble *probe, gsize n, gdouble period)
{
  g_autofree gdouble *own = g_memdup2 (probe, n * sizeof (gdouble));
  gsize whole = period;
  gdouble part = period - whole;

  if (whole + 1 >= n || oxi_dot (own, own + lround (period), n - whole - 1) <
                            REGULAR_CORRELATION * oxi_dot (own, own, n) * (n - whole - 1) / n)
    return;

  gsize first = whole + 1, end = n - first;
  memset (probe, 0, first * sizeof *probe);
  for (gsize i = first; i < n; i++)
    probe[i] = (1 - part) * own[i - whole] + part * own[i - whole - 1];
  for (gsize i = 0; i < end; i++)
    probe[i] += (1 - part) * own[i + whole] + part * own[i + whole + 1];
  /* These have a beat on both sides. */
  for (gsize i = first; i < end; i++)
    probe[i] /= 2;
}

OXI_KERNEL static gdouble *
make_probe (const OxiTrace *lead, const OxiRhythm *rhythm)
{
  gsize n = lead->length;
  gdouble f = rhythm->frequency, period = lead->rate / f;
  /* Dividing twice by the frequency turns products of slopes into products of log intensities. */
  OxiBand band = { { 0.55 * f, 0.85 * f, 3.3 * f, 4.5 * f }, 2 };
  gdouble *probe = g_new (gdouble, n);
  g_autofree gdouble *weight = g_new (gdouble, n);

  oxi_fft_filter (lead->slope, n, lead->rate, &band, 1, probe);
  oxi_local_power (probe, n, period / 2, weight);
  gdouble loud = LOUD_POWER * oxi_typical_peak (weight, n, period);
  for (gsize i = 0; i < n; i++) {
    weight[i] = weight[i] > loud ? loud / weight[i] : 1;
    probe[i] *= weight[i];
  }
  use_neighbouring_beats (probe, n, period);
  for (gsize i = 0; i < n; i++)
    probe[i] *= weight[i];
  oxi_taper (probe, n, MAX (FADE_S * lead->rate, period));
  return probe;
}

static gdouble
regress (const OxiTrace *trace, const OxiTrace *lead, const gdouble *probe)
{
  gdouble own = 0, leads = 0;

  if (trace->artefact_share + lead->artefact_share == 0)
    return oxi_dot (trace->slope, probe, lead->length) / oxi_dot (lead->slope, probe, lead->length);

  for (gsize i = 0; i < lead->length; i++) {
    if (!trace->is_artefact[i] && !lead->is_artefact[i]) {
      own += trace->slope[i] * probe[i];
      leads += lead->slope[i] * probe[i];
    }
  }
  return own / leads;
}

/* A Kalman filter. A block at rest has no error to speak of, and so passes as it is. FALSE if the
 * block is too rough to begin with. */
static gboolean
follow_gains (OxiRatioTrack *track, OxiBlock *block, gdouble time, gdouble height, gdouble *gains)
{
  const OxiBlockFormat *format = oxi_block_get_format (block);
  const OxiMotion *motion = oxi_block_get_motion (block);
  gdouble step = time - track->time,
          unit = gains[oxi_find_index_channel (format->wavelength, format->n_channels)], share = 1;
  /* Blocks that overlap tell the same thing many times. */
  gdouble variance =
      motion ? oxi_square (motion->error) * fmax (format->length / format->rate / step, 1) : 0;

  /* A block that was far higher than this pulse held movement that was not cancelled. */
  if (motion && track->time > 0 && step > 0 && step < LONGEST_SMOOTHING_S &&
      !(track->height > OXI_SURGE * height)) {
    gdouble expected = track->variance + WANDER * step;

    share = fmax (expected / (expected + variance), step / LONGEST_SMOOTHING_S);
  }
  if (motion && share == 1 && !(motion->error < LARGEST_LONE_ERROR && motion->ratio > 0))
    return FALSE;
  for (guint c = 0; c < format->n_channels; c++) {
    if (share < 1 && isfinite (track->gains[c] + unit))
      gains[c] = share * gains[c] + (1 - share) * track->gains[c] * unit;
    track->gains[c] = gains[c] / unit;
  }
  track->variance = share * variance;
  track->height = height;
  track->time = time;
  return TRUE;
}

/* The lead's height, that of the channel for the perfusion index, and each channel's strength
 * against the lead: in the block, and in its newest seconds, with how plainly those differ. */
typedef struct {
  gdouble height, index_height, gains[OXI_MAX_LIGHT_CHANNELS];
  gdouble change, newest[OXI_MAX_LIGHT_CHANNELS];
} Fit;

static void
fit_block (OxiBlock *block, gpointer result)
{
  const OxiRhythm *rhythm = oxi_block_get_rhythm (block);
  Fit *fit = result;

  if (rhythm->status)
    return;

  const OxiMotion *motion = oxi_block_get_motion (block);
  const OxiTrace *lead =
      oxi_block_get_trace (block, motion ? (gint) motion->infrared : rhythm->lead);
  g_autofree gdouble *probe = motion ? NULL : make_probe (lead, rhythm);

  fit->height = motion ? motion->height : oxi_block_get_height (block, oxi_block_get_lead (block));
  for (guint c = 0; c < oxi_block_get_format (block)->n_channels; c++) {
    const OxiTrace *trace = oxi_block_get_trace (block, c);

    fit->gains[c] = trace ? regress (trace, lead, motion ? motion->probe : probe) : NAN;
  }

  const OxiBlockFormat *format = oxi_block_get_format (block);
  const OxiTrace *index =
      oxi_block_get_trace (block, oxi_find_index_channel (format->wavelength, format->n_channels));
  fit->index_height = motion || !index || index == lead
                          ? fit->height
                          : oxi_trace_measure_height (index, 1 / rhythm->frequency);
  if (probe)
    fit->change = oxi_find_plain_change (block, fit->gains, fit->newest);
}

/* As a change ends, the newest seconds differ less and less plainly. So a value that has already
 * followed them stays until the block has caught up, and does not step back. */
static void
follow_change (const OxiRatioTrack *track, OxiBlock *block, gdouble time, Fit *fit)
{
  const OxiBlockFormat *format = oxi_block_get_format (block);
  gdouble unit = fit->gains[oxi_find_index_channel (format->wavelength, format->n_channels)];
  gboolean goes_on =
      track->time > 0 && time > track->time && time < track->time + LONGEST_SMOOTHING_S;

  for (guint c = 0; c < format->n_channels; c++) {
    gdouble way = fit->newest[c] - fit->gains[c],
            reached = goes_on && way != 0 ? (track->gains[c] * unit - fit->gains[c]) / way : 0;

    fit->gains[c] += way * fmin (fmax (reached, fit->change), 1);
  }
}

OxiStatus
oxi_extract_least_squares (OxiBlock *block, gdouble time, OxiRatioTrack *track, OxiRatios *ratios)
{
  static const OxiBlockPart part = { sizeof (Fit), fit_block, NULL, TRUE };
  guint n_channels = oxi_block_get_format (block)->n_channels;

  if (oxi_block_get_rhythm (block)->status)
    return oxi_block_get_rhythm (block)->status;
  const OxiMotion *motion = oxi_block_get_motion (block);
  if (oxi_is_lost_in_movement (block) || (motion && motion->is_swamped))
    return OXI_STATUS_MOTION;

  Fit fit = *(const Fit *) oxi_block_get_part (block, &part);
  if (!motion)
    follow_change (track, block, time, &fit);
  if (!follow_gains (track, block, time, fit.index_height, fit.gains))
    return OXI_STATUS_MOTION;
  for (guint c = 0; c < n_channels; c++)
    ratios->perfusion[c] = fit.gains[c] * fit.height;
  oxi_ratios_divide (ratios, fit.gains, n_channels);
  return OXI_STATUS_OK;
}
