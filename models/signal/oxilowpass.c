/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxilowpass.h"

#include "models/vocabulary/oxinames.h"

#include <math.h>

#define SECTIONS 2
#define HIGHEST_CUTOFF 0.49
/* Beyond this a value is no measurement, and the filter would ring for many seconds. */
#define LARGEST_SAMPLE 1e18

typedef struct {
  gdouble gain, a1, a2;
} Section;

/* The filter works on the distance from @origin, so it starts settled on any level. */
typedef struct {
  gboolean bypassed;
  gdouble origin, last;
  gdouble state[SECTIONS][2];
  guint repeats, missing;
} Channel;

struct _OxiLowpass {
  Section sections[SECTIONS];
  guint settling;
  guint n_channels;
  Channel channels[OXI_MAX_CHANNELS];
};

OxiLowpass *
oxi_lowpass_new (gdouble rate, gdouble cutoff, guint n_channels)
{
  OxiLowpass *self = g_new0 (OxiLowpass, 1);
  gdouble k = tan (G_PI * MIN (cutoff / rate, HIGHEST_CUTOFF));

  for (guint i = 0; i < SECTIONS; i++) {
    gdouble damping = 2 * cos (G_PI * (2 * i + 1) / (4 * SECTIONS));
    gdouble norm = 1 / (1 + damping * k + k * k);

    self->sections[i] =
        (Section){ k * k * norm, 2 * (k * k - 1) * norm, (1 - damping * k + k * k) * norm };
  }
  self->settling = MAX (ceil (rate / cutoff), 2);
  self->n_channels = n_channels;
  for (guint c = 0; c < n_channels; c++)
    self->channels[c].bypassed = cutoff >= HIGHEST_CUTOFF * rate;
  oxi_lowpass_reset (self);
  return self;
}

void
oxi_lowpass_free (OxiLowpass *self)
{
  g_free (self);
}

void
oxi_lowpass_reset (OxiLowpass *self)
{
  for (guint c = 0; c < self->n_channels; c++)
    self->channels[c].missing = self->settling;
}

void
oxi_lowpass_bypass (OxiLowpass *self, guint channel)
{
  self->channels[channel].bypassed = TRUE;
}

static inline gdouble
filter_sample (const OxiLowpass *self, Channel *channel, gdouble input)
{
  gdouble value = input - channel->origin;

  for (guint i = 0; i < SECTIONS; i++) {
    const Section *section = &self->sections[i];
    gdouble *state = channel->state[i];
    gdouble scaled = section->gain * value;

    value = scaled + state[0];
    state[0] = 2 * scaled - section->a1 * value + state[1];
    state[1] = scaled - section->a2 * value;
  }
  return value + channel->origin;
}

static inline gdouble
process_sample (const OxiLowpass *self, Channel *channel, gdouble input)
{
  if (!(fabs (input) < LARGEST_SAMPLE)) {
    if (channel->missing < self->settling) {
      channel->missing++;
      filter_sample (self, channel, channel->last);
    }
    /* A NaN may carry its reason. */
    return isnan (input) ? input : NAN;
  }

  channel->repeats = input == channel->last ? MIN (channel->repeats + 1, self->settling) : 0;
  channel->last = input;
  /* An input that stands still is passed exactly, so that later stages can see clipping. */
  if (channel->missing >= self->settling || channel->repeats >= self->settling) {
    channel->origin = input;
    memset (channel->state, 0, sizeof channel->state);
  }
  channel->missing = 0;
  return filter_sample (self, channel, input);
}

void
oxi_lowpass_process (OxiLowpass *self, gdouble *frames, gsize n_frames)
{
  for (gsize i = 0; i < n_frames; i++, frames += self->n_channels)
    for (guint c = 0; c < self->n_channels; c++)
      if (!self->channels[c].bypassed)
        frames[c] = process_sample (self, &self->channels[c], frames[c]);
}
