/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiblock.h"

#include "oxiblockparts.h"
#include "oxifaults.h"
#include "oxistats.h"

/* A strong interference can outshine the pulse in one or two channels. */
#define LEAD_ATTEMPTS 3
#define LEAST_MISMATCH 0.001
/* So many frames stay in the fastest cache while each channel is taken from them. */
#define CHUNK_FRAMES 128
/* More than there are. */
#define MOST_PARTS 8

struct _OxiBlockDemand {
  /* Atomic; filled from the front. */
  gconstpointer parts[MOST_PARTS];
};

typedef struct {
  OxiStatus faults;
  OxiTrace *trace;
  OxiSpectrum *spectrum;
} Channel;

struct _OxiBlock {
  OxiBlockFormat format;
  gdouble *samples;
  Channel channels[OXI_MAX_LIGHT_CHANNELS];
  gboolean has_rhythm;
  OxiRhythm rhythm;
  GArray *beats;
  gint lead;
  OxiMotion *motion;
  const OxiBlockPart *parts[MOST_PARTS];
  gpointer results[MOST_PARTS];
  OxiBlockDemand *demand;
};

void
oxi_block_format_init (OxiBlockFormat *format, const gchar *const *channels, gdouble rate,
                       gsize length)
{
  gint pleth = -1;

  *format = (OxiBlockFormat){ .rate = rate, .length = length };
  for (; channels[format->stride]; format->stride++) {
    guint nm = oxi_channel_wavelength (channels[format->stride]), place = format->n_channels;

    if (g_str_equal (channels[format->stride], "pleth"))
      pleth = format->stride;
    if (nm == 0)
      continue;
    for (; place > 0 && format->wavelength[place - 1] > nm; place--) {
      format->wavelength[place] = format->wavelength[place - 1];
      format->column[place] = format->column[place - 1];
    }
    format->wavelength[place] = nm;
    format->column[place] = format->stride;
    format->n_channels++;
  }
  if (format->n_channels == 0 && pleth >= 0)
    format->column[format->n_channels++] = pleth;
}

OxiBlock *
oxi_block_new (const OxiBlockFormat *format, const gdouble *frames)
{
  OxiBlock *self = g_new0 (OxiBlock, 1);
  gsize n = format->length;

  self->format = *format;
  self->samples = g_new (gdouble, n * format->n_channels);
  for (gsize first = 0, stride = format->stride; first < n; first += CHUNK_FRAMES) {
    for (guint c = 0; c < format->n_channels; c++) {
      const gdouble *column = frames + format->column[c];
      gdouble *samples = self->samples + c * n;

#pragma GCC unroll 4
      for (gsize i = first; i < MIN (first + CHUNK_FRAMES, n); i++)
        samples[i] = column[i * stride];
    }
  }
  for (guint c = 0; c < format->n_channels; c++)
    self->channels[c].faults =
        oxi_find_faults (self->samples + c * n, n, format->rate, format->wavelength[c] != 0);
  return self;
}

void
oxi_block_free (OxiBlock *self)
{
  for (guint c = 0; c < self->format.n_channels; c++) {
    g_clear_pointer (&self->channels[c].trace, oxi_trace_free);
    g_clear_pointer (&self->channels[c].spectrum, oxi_spectrum_free);
  }
  for (guint i = 0; i < MOST_PARTS && self->parts[i]; i++)
    g_free (self->results[i]);
  g_clear_pointer (&self->demand, oxi_block_demand_unref);
  g_clear_pointer (&self->motion, oxi_motion_free);
  g_clear_pointer (&self->beats, g_array_unref);
  g_free (self->samples);
  g_free (self);
}

const OxiBlockFormat *
oxi_block_get_format (const OxiBlock *self)
{
  return &self->format;
}

OxiStatus
oxi_block_get_faults (const OxiBlock *self, guint channel)
{
  return self->channels[channel].faults;
}

const gdouble *
oxi_block_get_samples (const OxiBlock *self, guint channel)
{
  return self->samples + channel * self->format.length;
}

const OxiTrace *
oxi_block_get_trace (OxiBlock *self, guint channel)
{
  Channel *own = &self->channels[channel];

  if (!own->trace && !(own->faults & OXI_FATAL_FAULTS)) {
    gboolean has_dc = self->format.wavelength[channel] && !(own->faults & OXI_STATUS_NO_DC);

    own->trace = oxi_trace_new (oxi_block_get_samples (self, channel), self->format.length,
                                self->format.rate, has_dc);
  }
  return own->trace;
}

const OxiSpectrum *
oxi_block_get_spectrum (OxiBlock *self, guint channel)
{
  Channel *own = &self->channels[channel];

  if (!own->spectrum && oxi_block_get_trace (self, channel))
    own->spectrum = oxi_spectrum_new (own->trace);
  return own->spectrum;
}

/* How far a channel's strongest tone stands above its noise; negative when it is unusable. */
static gdouble
measure_promise (OxiBlock *self, guint channel)
{
  const OxiSpectrum *spectrum = oxi_block_get_spectrum (self, channel);

  if (!spectrum)
    return -1;
  gdouble promise = spectrum->amplitude[oxi_spectrum_find_peak (spectrum, 0.7, 4)] /
                    oxi_spectrum_measure_floor (spectrum);
  if (!(promise > 0))
    return 0;
  /* A clipped channel leads only when no whole one shows a pulse. */
  return oxi_block_get_faults (self, channel) ? 1 - 1 / (1 + promise) : 1 + promise;
}

static void
find_rhythm (OxiBlock *self)
{
  gdouble promise[OXI_MAX_LIGHT_CHANNELS] = { 0 };

  self->has_rhythm = TRUE;
  self->lead = -1;
  self->rhythm = (OxiRhythm){ .frequency = NAN, .pulse_rate = NAN, .polarity = -1 };
  self->beats = g_array_new (FALSE, FALSE, sizeof (OxiBeat));
  for (guint c = 0; c < self->format.n_channels; c++) {
    promise[c] = measure_promise (self, c);
    self->rhythm.status |= oxi_block_get_faults (self, c);
  }

  for (guint attempt = 0; attempt < LEAD_ATTEMPTS; attempt++) {
    guint best = 0;

    for (guint c = 1; c < self->format.n_channels; c++)
      best = promise[c] > promise[best] ? c : best;
    if (promise[best] < 0)
      return;
    promise[best] = -1;

    OxiRhythm rhythm = oxi_find_rhythm (oxi_block_get_trace (self, best), self->beats);
    if (attempt == 0 || rhythm.status == OXI_STATUS_OK) {
      self->rhythm = rhythm;
      self->lead = best;
    }
    if (rhythm.status == OXI_STATUS_OK)
      return;
  }
}

/* The whole channel from @shortest to @longest that is nearest to @nm; -1 if there is none. */
static gint
find_channel_near (const OxiBlock *self, gint nm, gint shortest, gint longest)
{
  gint best = -1, least = G_MAXINT;

  for (guint c = 0; c < self->format.n_channels; c++) {
    gint own = self->format.wavelength[c];

    if (own >= shortest && own <= longest && abs (own - nm) <= least && !self->channels[c].faults) {
      least = abs (own - nm);
      best = c;
    }
  }
  return best;
}

static void
separate_motion (OxiBlock *self)
{
  gint red = find_channel_near (self, 660, 620, 700),
       infrared = find_channel_near (self, 905, 800, 1000);

  if (red < 0 || infrared < 0 ||
      !(oxi_spectrum_measure_mismatch (oxi_block_get_spectrum (self, red),
                                       oxi_block_get_spectrum (self, infrared)) > LEAST_MISMATCH))
    return;
  self->motion =
      oxi_motion_separate (oxi_block_get_trace (self, red), oxi_block_get_trace (self, infrared));
  if (self->motion) {
    self->rhythm = self->motion->rhythm;
    self->lead = infrared;
  }
}

const OxiRhythm *
oxi_block_get_rhythm (OxiBlock *self)
{
  if (!self->has_rhythm) {
    find_rhythm (self);
    separate_motion (self);
  }
  return &self->rhythm;
}

const OxiMotion *
oxi_block_get_motion (OxiBlock *self)
{
  oxi_block_get_rhythm (self);
  return self->motion;
}

const OxiBeat *
oxi_block_get_beats (OxiBlock *self, gsize *count)
{
  *count = oxi_block_get_rhythm (self)->status || self->motion ? 0 : self->beats->len;
  return (gconstpointer) self->beats->data;
}

gint
oxi_block_get_lead (OxiBlock *self)
{
  oxi_block_get_rhythm (self);
  return self->lead;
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

  while (i < MOST_PARTS && self->parts[i] && self->parts[i] != part)
    i++;
  g_assert (i < MOST_PARTS);
  if (!self->parts[i]) {
    if (self->demand)
      add_to_demand (self->demand, part);
    self->parts[i] = part;
    self->results[i] = g_malloc0 (part->size);
    part->compute (self, self->results[i]);
  }
  return self->results[i];
}

void
oxi_block_meet_demand (OxiBlock *self, OxiBlockDemand *demand)
{
  const OxiBlockPart *part;

  oxi_block_get_rhythm (self);
  for (guint i = 0; i < MOST_PARTS && (part = g_atomic_pointer_get (&demand->parts[i])); i++)
    oxi_block_get_part (self, part);
  self->demand = g_atomic_rc_box_acquire (demand);
}
