/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiwatch.h"

#include "models/block/oxirhythm.h"
#include "models/pulse/oxiviews.h"
#include "models/ratio/oximotion.h"
#include "models/signal/oxifaults.h"

#include <math.h>

#define STOPPED (OXI_STATUS_NO_PULSE | OXI_STATUS_PULSE_STOPPED)

/* Longer than the pause between two beats of any rhythm that is reported. */
#define STILL_S 6.0
/* A monitor's pleth cannot show that the probe is on, and pauses while the monitor sets its gain.
 */
#define STILL_PLETH_S 8.0
/* As shares of a beat: a monitor without a finger draws a line that is stiller than any body, and
 * a driver that has hung repeats one value. */
#define BLANK_PLETH 0.003
#define BLANK_LIGHT 1e-6
/* Each second of pulse adds one of trust, and each second of movement without a rate or a rhythm
 * takes one away. So a stillness counts only soon after a pulse, and not after a few rows of a
 * false one. */
#define LEAST_TRUST_S 5.0
#define MOST_TRUST_S 18.0
/* A monitor that steps again and again is seeking its signal. Each step takes so much. */
#define STEP_DISTRUST_S 5.0
/* Correlations of the bends with those a period earlier. It takes more to end an alarm. */
#define SOME_RHYTHM 0.5
#define CLEAR_RHYTHM 0.7
/* A pulse that has gone on under its usual size for so long is not fading, and is learnt anew. */
#define SETTLING_S 10.0
/* The newest beats that must be alike, or sure. */
#define NEWEST_S 3.0
/* The usual beat follows a change with this time constant, so that a fading pulse leaves it behind.
 */
#define ADAPTATION_S 30.0

static gboolean
is_same_stream (const OxiWatch *self, const OxiBlockFormat *format, gdouble time)
{
  return time >= self->time && format->rate == self->format.rate &&
         format->n_channels == self->format.n_channels &&
         memcmp (format->wavelength, self->format.wavelength, sizeof format->wavelength) == 0;
}

static void
forget_beats (OxiWatch *self)
{
  self->learnt = 0;
  for (guint c = 0; c < self->format.n_channels; c++)
    oxi_stillness_forget (&self->channels[c]);
}

static void
start (OxiWatch *self, const OxiBlockFormat *format, gdouble time)
{
  *self = (OxiWatch){ .format = *format, .time = time, .n_left = format->length };
  for (guint c = 0; c < format->n_channels; c++)
    oxi_stillness_init (&self->channels[c], format->rate);
}

/* Only what the last block did not hold, so that a gap costs no more than its own length. */
static void
take_samples (OxiWatch *self, OxiBlock *block, gdouble step)
{
  const OxiBlockFormat *format = oxi_block_get_format (block);
  gdouble fresh = round (step * format->rate) + self->n_left;
  gsize n = MIN (fresh, format->length), bin = self->channels[0].bin;
  guint n_steps = 0;

  for (guint c = 0; c < format->n_channels; c++) {
    OxiStillness *channel = &self->channels[c];
    OxiStatus faults = oxi_block_get_faults (block, c);
    gboolean has_dc = format->wavelength[c] && !(faults & OXI_STATUS_NO_DC);

    if (!(faults & OXI_FATAL_FAULTS) && has_dc != channel->has_dc) {
      oxi_stillness_init (channel, format->rate);
      channel->has_dc = has_dc;
    }
    oxi_stillness_process (channel, NULL, MIN (ceil ((fresh - n) / bin), OXI_STILLNESS_POINTS));
    guint own = oxi_stillness_process (
        channel, oxi_block_get_samples (block, c) + format->length - n, n / bin);
    n_steps = MAX (n_steps, own);
  }
  self->n_left = n % bin;
  self->trust = fmax (self->trust - STEP_DISTRUST_S * n_steps, 0);
}

static gboolean
is_probe_gone (const OxiBlock *block)
{
  for (guint c = 0; c < oxi_block_get_format (block)->n_channels; c++) {
    OxiStatus faults = oxi_block_get_faults (block, c);

    if (!(faults & OXI_STATUS_NO_PROBE) &&
        !(faults & OXI_STATUS_FLAT && oxi_block_get_samples (block, c)[0] == 0))
      return FALSE;
  }
  return TRUE;
}

static gdouble
get_window (const OxiWatch *self)
{
  return self->format.wavelength[0] ? STILL_S : STILL_PLETH_S;
}

static gboolean
has_any_rhythm (const OxiWatch *self)
{
  for (guint c = 0; c < self->format.n_channels; c++)
    if (oxi_stillness_has_rhythm (&self->channels[c], STILL_S,
                                  self->status ? CLEAR_RHYTHM : SOME_RHYTHM))
      return TRUE;
  return FALSE;
}

/* Movement may have a rate too, and must not be learnt as the usual beat. */
static gboolean
has_like_beats (const OxiWatch *self, OxiBlock *block)
{
  if (oxi_block_is_shaken (block))
    return FALSE;
  if (self->format.wavelength[0] && oxi_block_get_rhythm (block)->has_beats &&
      !oxi_block_get_rhythm (block)->is_uneven)
    return TRUE;

  gsize count, n_newest = 0;
  const OxiBeat *beats = oxi_block_get_beats (block, &count);
  gdouble since = oxi_block_get_format (block)->length / self->format.rate - NEWEST_S, sum = 0;

  for (gsize b = 0; b < count; b++) {
    if (beats[b].time > since && !isnan (beats[b].likeness)) {
      sum += beats[b].likeness;
      n_newest++;
    }
  }
  return n_newest > 0 && sum >= OXI_LEAST_LIKENESS * n_newest;
}

/* A block holds beats from before an arrest for a while. A probe that dangles may swing in a
 * rhythm. And noise may pass for beats in one block, which must not end an arrest. */
static gboolean
has_newest_pulse (const OxiWatch *self, OxiBlock *block)
{
  const OxiPulse *pulse = oxi_block_get_pulse (block);
  gdouble since = oxi_block_get_format (block)->length / self->format.rate - STILL_S;

  if (!oxi_block_get_rhythm (block)->status && pulse->n_beats >= 2 &&
      pulse->beat_times[pulse->n_beats - 2] > since &&
      (self->status != STOPPED || has_like_beats (self, block)))
    return TRUE;
  return self->status != OXI_STATUS_NO_PROBE && has_any_rhythm (self);
}

static gboolean
is_still (const OxiWatch *self, guint channel)
{
  return oxi_watch_get_stillness (self, channel) >= get_window (self);
}

/* What the channels that are still would mean, were there no others. */
static OxiStatus
judge_still_channels (OxiWatch *self, OxiBlock *block)
{
  gboolean has_still = FALSE, is_in_place = FALSE;

  for (guint c = 0; c < self->format.n_channels; c++) {
    OxiStillness *channel = &self->channels[c];
    gboolean has_moved = oxi_stillness_has_moved (channel);

    if (oxi_block_get_faults (block, c) & OXI_STATUS_NO_PROBE ||
        oxi_stillness_is_blank (channel, self->format.wavelength[c] ? BLANK_LIGHT : BLANK_PLETH))
      channel->still = 0;
    if (is_still (self, c) && !has_moved)
      return STOPPED;
    has_still |= is_still (self, c);
    is_in_place |= channel->usual > 0 && !has_moved;
  }
  /* One LED may go dark by itself. */
  return has_still && !is_in_place ? OXI_STATUS_NO_PROBE : OXI_STATUS_OK;
}

/* A channel's own noise may hide that its pulse is gone, so that alone does not count. */
static gboolean
has_any_stirring (const OxiWatch *self)
{
  for (guint c = 0; c < self->format.n_channels; c++)
    if (self->channels[c].usual > 0 && !is_still (self, c) &&
        oxi_stillness_is_smooth (&self->channels[c], get_window (self)))
      return TRUE;
  return FALSE;
}

static gboolean
is_any_overdue (const OxiWatch *self)
{
  for (guint c = 0; c < self->format.n_channels; c++)
    if (oxi_stillness_is_overdue (&self->channels[c]))
      return TRUE;
  return FALSE;
}

/* No pulse is found in a block with a gap, so there the newest samples must speak for themselves.
 */
static gboolean
carries_pulse (const OxiWatch *self, OxiBlock *block, guint channel)
{
  gint lead = oxi_block_get_lead (block);

  if (lead < 0)
    return oxi_stillness_has_rhythm (&self->channels[channel], STILL_S, CLEAR_RHYTHM);
  return (gint) channel == lead ||
         oxi_block_get_correlations (block)[channel] >= OXI_LEAST_CORRELATION;
}

/* A failing heart is often too uneven for a rate, and no two of its beats are alike. */
static gboolean
has_beats_to_learn (const OxiWatch *self, OxiBlock *block, const OxiFinder *finder)
{
  return (oxi_finder_has_sure_beats (finder, NEWEST_S) && !oxi_block_is_shaken (block)) ||
         (!oxi_block_get_rhythm (block)->status && has_like_beats (self, block));
}

static void
learn (OxiWatch *self, OxiBlock *block, const OxiFinder *finder, gdouble step)
{
  const OxiRhythm *rhythm = oxi_block_get_rhythm (block);
  gboolean is_whole = rhythm->lead >= 0, has_beats = FALSE;
  gdouble share = step > 0 ? fmin (step / fmin (self->learnt + step, ADAPTATION_S), 1) : 0;

  if (!is_whole || has_beats_to_learn (self, block, finder))
    for (guint c = 0; c < self->format.n_channels; c++)
      if (carries_pulse (self, block, c))
        has_beats |= oxi_stillness_learn (&self->channels[c], 1 / rhythm->frequency, share);
  self->learnt += has_beats ? step : 0;
  if (has_beats)
    self->trust = fmin (self->trust + step, MOST_TRUST_S);
  else if (is_whole && self->trust > 0 && !is_any_overdue (self) &&
           (oxi_block_is_shaken (block) || (rhythm->status && !has_any_rhythm (self))))
    self->trust = fmax (self->trust - step, 0);
}

OxiStatus
oxi_watch_process (OxiWatch *self, OxiBlock *samples, const OxiFinder *finder, gdouble time)
{
  OxiBlock *block = oxi_block_follow (samples, oxi_finder_get_pulse (finder));
  const OxiBlockFormat *format = oxi_block_get_format (block);

  if (!is_same_stream (self, format, time))
    start (self, format, time);

  gdouble step = time - self->time;
  self->time = time;
  take_samples (self, block, step);
  if (is_probe_gone (block)) {
    forget_beats (self);
    self->trust = 0;
    return self->status = OXI_STATUS_NO_PROBE;
  }

  OxiStatus suspicion = self->status                   ? self->status
                        : self->trust >= LEAST_TRUST_S ? judge_still_channels (self, block)
                                                       : OXI_STATUS_OK;
  gboolean was_lost = self->status != OXI_STATUS_OK;
  gboolean is_doubted = was_lost || (suspicion && !has_any_stirring (self));
  if (is_doubted)
    self->status = has_newest_pulse (self, block) ? OXI_STATUS_OK : suspicion;
  self->weak_time = is_doubted && !self->status ? self->weak_time + step : 0;
  /* A pulse may come back at any size. */
  if (self->weak_time > SETTLING_S || (was_lost && !self->status))
    forget_beats (self);
  /* Of a longer step, only a block was seen. */
  if (!self->status)
    learn (self, block, finder, fmin (step, format->length / format->rate));
  return self->status;
}

gdouble
oxi_watch_get_stillness (const OxiWatch *self, guint channel)
{
  return self->channels[channel].still / self->channels[channel].rate;
}
