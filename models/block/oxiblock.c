/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiblock.h"

#include "models/signal/oxifaults.h"
#include "oxiblockparts.h"

/* Red and infrared with less of oxi_mismatch() than this hold no movement worth cancelling. */
#define LEAST_MISMATCH 0.001
/* More than there are. */
#define MOST_PARTS 16

struct _OxiBlockDemand {
  /* Atomic; filled from the front. */
  gconstpointer parts[MOST_PARTS];
};

typedef struct {
  OxiTrace *trace;
  OxiSpectrum *spectrum;
} Channel;

struct _OxiBlock {
  OxiBlockSamples samples;
  OxiBlockSamples *owned_samples;
  /* A block that follows a pulse has only the parts that need it, and the rest from its origin,
   * which is its own origin. */
  OxiBlock *origin, *follower;
  OxiPulse pulse;
  Channel channels[OXI_MAX_LIGHT_CHANNELS];
  const OxiBlockPart *parts[MOST_PARTS];
  gpointer results[MOST_PARTS];
  OxiBlockDemand *demand;
};

OxiBlock *
oxi_block_new_borrowing (const OxiBlockSamples *samples)
{
  OxiBlock *self = g_new0 (OxiBlock, 1);

  self->samples = *samples;
  self->origin = self;
  return self;
}

OxiBlock *
oxi_block_new (const OxiBlockFormat *format, const gdouble *frames)
{
  OxiBlockSamples *samples = oxi_samples_new (format, frames);
  OxiBlock *self = oxi_block_new_borrowing (samples);

  self->owned_samples = samples;
  return self;
}

static void
free_results (OxiBlock *self)
{
  for (guint i = 0; i < MOST_PARTS && self->parts[i]; i++) {
    if (self->parts[i]->clear)
      self->parts[i]->clear (self->results[i]);
    g_free (self->results[i]);
  }
  g_free ((gpointer) self->pulse.beat_times);
  g_free (self);
}

void
oxi_block_free (OxiBlock *self)
{
  for (guint c = 0; c < self->samples.format.n_channels; c++) {
    g_clear_pointer (&self->channels[c].trace, oxi_trace_free);
    g_clear_pointer (&self->channels[c].spectrum, oxi_spectrum_free);
  }
  g_clear_pointer (&self->follower, free_results);
  g_clear_pointer (&self->demand, oxi_block_demand_unref);
  g_free (self->owned_samples);
  free_results (self);
}

const OxiBlockFormat *
oxi_block_get_format (const OxiBlock *self)
{
  return &self->samples.format;
}

OxiStatus
oxi_block_get_faults (const OxiBlock *self, guint channel)
{
  return self->samples.faults[channel];
}

const gdouble *
oxi_block_get_samples (const OxiBlock *self, guint channel)
{
  return self->samples.values[channel];
}

const gdouble *
oxi_block_get_acceleration (const OxiBlock *self, guint axis)
{
  return self->samples.acceleration[axis];
}

const OxiTrace *
oxi_block_get_trace (OxiBlock *self, guint channel)
{
  const OxiBlockFormat *format = &self->samples.format;
  OxiStatus faults = self->samples.faults[channel];
  Channel *own = &self->origin->channels[channel];

  if (!own->trace && !(faults & OXI_FATAL_FAULTS))
    own->trace = oxi_trace_new (self->samples.values[channel], format->length, format->rate,
                                format->wavelength[channel] && !(faults & OXI_STATUS_NO_DC));
  return own->trace;
}

const OxiSpectrum *
oxi_block_get_spectrum (OxiBlock *self, guint channel)
{
  Channel *own = &self->origin->channels[channel];

  if (!own->spectrum && oxi_block_get_trace (self, channel))
    own->spectrum = oxi_spectrum_new (own->trace);
  return own->spectrum;
}

/* The whole channel from @shortest to @longest that is nearest to @nm; -1 if there is none. */
static gint
find_channel_near (const OxiBlock *self, gint nm, gint shortest, gint longest)
{
  gint best = -1, least = G_MAXINT;

  for (guint c = 0; c < self->samples.format.n_channels; c++) {
    gint own = self->samples.format.wavelength[c];

    if (own >= shortest && own <= longest && abs (own - nm) <= least && !self->samples.faults[c]) {
      least = abs (own - nm);
      best = c;
    }
  }
  return best;
}

gboolean
oxi_block_find_mismatch (OxiBlock *self, gdouble low, guint *red, guint *infrared)
{
  gint shorter = find_channel_near (self, 660, 620, 700),
       longer = find_channel_near (self, 905, 800, 1000);

  *red = shorter;
  *infrared = longer;
  return shorter >= 0 && longer >= 0 &&
         oxi_spectrum_measure_mismatch (oxi_block_get_spectrum (self, shorter),
                                        oxi_block_get_spectrum (self, longer),
                                        low) > LEAST_MISMATCH;
}

static gboolean
is_same_pulse (const OxiPulse *a, const OxiPulse *b)
{
  return a->status == b->status && (a->status || a->rate == b->rate) && a->n_beats == b->n_beats &&
         (a->n_beats == 0 ||
          memcmp (a->beat_times, b->beat_times, a->n_beats * sizeof (gdouble)) == 0);
}

OxiBlock *
oxi_block_follow (OxiBlock *self, const OxiPulse *pulse)
{
  if (self->follower && is_same_pulse (&self->follower->pulse, pulse))
    return self->follower;

  g_clear_pointer (&self->follower, free_results);
  self->follower = oxi_block_new_borrowing (&self->samples);
  self->follower->origin = self;
  self->follower->pulse = *pulse;
  self->follower->pulse.beat_times =
      g_memdup2 (pulse->beat_times, pulse->n_beats * sizeof (gdouble));
  return self->follower;
}

const OxiPulse *
oxi_block_get_pulse (const OxiBlock *self)
{
  g_assert (self->origin != self);
  return &self->pulse;
}

OxiBlockDemand *
oxi_block_demand_new (void)
{
  return g_atomic_rc_box_new0 (OxiBlockDemand);
}

void
oxi_block_demand_unref (OxiBlockDemand *self)
{
  g_atomic_rc_box_release (self);
}

static void
add_to_demand (OxiBlockDemand *self, const OxiBlockPart *part)
{
  for (guint i = 0; i < MOST_PARTS; i++)
    if (g_atomic_pointer_compare_and_exchange (&self->parts[i], NULL, part) ||
        g_atomic_pointer_get (&self->parts[i]) == part)
      return;
}

gconstpointer
oxi_block_get_part (OxiBlock *self, const OxiBlockPart *part)
{
  guint i = 0;

  self = part->needs_pulse ? self : self->origin;
  while (i < MOST_PARTS && self->parts[i] && self->parts[i] != part)
    i++;
  g_assert (i < MOST_PARTS);
  if (!self->parts[i]) {
    if (self->origin->demand)
      add_to_demand (self->origin->demand, part);
    self->parts[i] = part;
    /* Unlike calloc(), this takes small pieces from the thread's own store. */
    self->results[i] = memset (g_malloc (part->size), 0, part->size);
    part->compute (self, self->results[i]);
  }
  return self->results[i];
}

void
oxi_block_meet_demand (OxiBlock *self, OxiBlockDemand *demand)
{
  const OxiBlockPart *part;

  if (!self->origin->demand)
    self->origin->demand = g_atomic_rc_box_acquire (demand);
  for (guint i = 0; i < MOST_PARTS && (part = g_atomic_pointer_get (&demand->parts[i])); i++)
    if (!part->needs_pulse || self != self->origin)
      oxi_block_get_part (self, part);
}
