/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxicheckup.h"

#include "models/ratio/oximotion.h"
#include "models/signal/oxifft.h"
#include "models/signal/oxistats.h"
#include "models/vocabulary/oxinoprobe.h"

/* A pulse has next to nothing above this. */
#define PULSE_BAND_HZ 12.0
/* At a rate too low for that, the noise is taken from this top share of the spectrum. */
#define LEAST_QUIET_SHARE 0.3
/* White noise passes this multiple of its median in one bin of 2^36. */
#define TONE_CLEARANCE 6.0
/* How far the mains and a board's clock may be off together. */
#define CLOCK_ERROR 0.025

static void
measure_spectrum (OxiChannelCheck *channel, const gdouble *samples, gsize n, gdouble rate)
{
  gsize size = oxi_fft_size (n), n_bins = size / 2 + 1;
  gdouble lowest_hz = MIN (PULSE_BAND_HZ, (1 - LEAST_QUIET_SHARE) * rate / 2);
  gsize first = ceil (lowest_hz / rate * size), peak = first;
  g_autofree double complex *bins = g_new (double complex, n_bins);
  g_autofree gdouble *amplitudes = g_new0 (gdouble, n_bins);

  oxi_fft_spectrum (samples, n, 1, size, bins, n_bins);
  for (gsize k = first; k < n_bins; k++) {
    amplitudes[k] = cabs (bins[k]);
    peak = amplitudes[k] > amplitudes[peak] ? k : peak;
  }

  gdouble tone = amplitudes[peak], floor = oxi_median (amplitudes + first, n_bins - first);
  /* Under a Hann window, the bins of white noise have a mean square of 6 / n of its variance, and
   * their median square is ln 2 of that. */
  channel->noise = floor * sqrt (n / (6 * G_LN2));
  if (lowest_hz == PULSE_BAND_HZ && tone > TONE_CLEARANCE * floor) {
    /* At half the rate, a tone adds to its own mirror image. */
    channel->tone = peak == size / 2 ? tone / 2 : tone;
    channel->tone_hz = peak * rate / size;
  }
}

/* Returns how many samples are missing. Lines are drawn across them, for the spectrum. */
static gsize
measure_channel (OxiChannelCheck *channel, const gdouble *frames, guint stride, gsize n,
                 gdouble rate)
{
  g_autofree gdouble *samples = g_new (gdouble, n), *present = g_new (gdouble, n);
  gsize count = 0, next = 0, missing = 0;

  for (gsize i = 0; i < n; i++) {
    gdouble value = frames[i * stride];

    if (!isfinite (value)) {
      missing += !oxi_sample_is_no_probe (value);
      continue;
    }
    gdouble from = count ? present[count - 1] : value, span = i - next + 1;
    for (; next <= i; next++)
      samples[next] = value - (value - from) * (i - next) / span;
    present[count++] = value;
    channel->highest = fmax (channel->highest, value);
  }
  channel->level = oxi_median (present, count);
  if (count > n / 2) {
    channel->swing = oxi_quantile (present, count, 0.95) - oxi_quantile (present, count, 0.05);
    measure_spectrum (channel, samples, next, rate);
  }
  return missing;
}

/* The MAX30102's, which most boards have, unless the samples show another. */
static gdouble
assume_full_scale (const OxiCheckup *self, const gdouble *frames, const OxiBlockFormat *format)
{
  static const guint usual_bits[] = { 18, 21, 23, 24, 31 };
  gdouble highest = NAN;
  gboolean is_clipped = FALSE;

  for (guint c = 0; c < self->n_channels; c++) {
    const OxiChannelCheck *channel = &self->channels[c];

    if (!(channel->highest <= highest))
      is_clipped = channel->faults & OXI_STATUS_CLIPPED;
    highest = fmax (highest, channel->highest);
    /* Volts, or a mean of pixels. */
    for (gsize i = 0; i < format->length; i++)
      if (fmod (fabs (frames[i * format->stride + format->column[c]]), 1) > 0)
        return NAN;
  }
  if (is_clipped && highest > 0)
    return highest;
  for (guint i = 0; i < G_N_ELEMENTS (usual_bits); i++)
    if (highest < exp2 (usual_bits[i]))
      return exp2 (usual_bits[i]) - 1;
  return NAN;
}

void
oxi_checkup_measure (OxiCheckup *self, const gchar *const *channels, gdouble rate,
                     const gdouble *frames, gsize length, gdouble full_scale)
{
  gint spo2 = oxi_find_name (channels, "spo2"), pulse_rate = oxi_find_name (channels, "pulse_rate");
  OxiBlockFormat format;

  oxi_block_format_init (&format, channels, rate, length);
  *self = (OxiCheckup){ .rate = rate,
                        .seconds = length / rate,
                        .full_scale = full_scale > 0 ? full_scale : NAN,
                        .n_columns = format.stride,
                        .n_channels = format.n_channels,
                        .spo2 = { NAN, { NAN, NAN } },
                        .pulse_rate = { NAN, { NAN, NAN } } };

  g_autoptr (OxiBlock) block = oxi_block_new (&format, frames);
  self->is_moving = oxi_block_is_moving (
      oxi_block_follow (block, &(OxiPulse){ .status = OXI_STATUS_NO_PULSE, .rate = NAN }));
  for (guint c = 0; c < format.n_channels; c++) {
    OxiChannelCheck *channel = &self->channels[c];

    *channel = (OxiChannelCheck){ .wavelength = format.wavelength[c],
                                  .faults = oxi_block_get_faults (block, c) };
    channel->highest = channel->swing = channel->noise = channel->perfusion = NAN;
    channel->tone = channel->tone_hz = NAN;
    g_strlcpy (channel->name, channels[format.column[c]], sizeof channel->name);
    gsize missing =
        measure_channel (channel, frames + format.column[c], format.stride, length, rate);
    self->lost = MAX (self->lost, (gdouble) missing / length);
  }
  if (oxi_channels_count_lights (channels) > 0) {
    self->is_scale_assumed = !(full_scale > 0);
    if (self->is_scale_assumed)
      self->full_scale = assume_full_scale (self, frames, &format);
  } else if (spo2 >= 0 && pulse_rate >= 0) {
    const gdouble *last = frames + (length - 1) * format.stride;

    self->is_oximeter = TRUE;
    self->spo2.value = last[spo2];
    self->pulse_rate.value = last[pulse_rate];
    self->status = oxi_sample_is_no_probe (last[spo2]) ? OXI_STATUS_NO_PROBE : OXI_STATUS_OK;
  }
}

gboolean
oxi_checkup_has_reading (const OxiCheckup *self)
{
  gboolean has_spo2 = self->is_oximeter || (self->n_channels > 1 && self->channels[0].wavelength);

  /* The generic curve is for red and infrared alone. */
  has_spo2 &= !(self->status & OXI_STATUS_MISSING_INPUT);
  return !isnan (self->pulse_rate.value) && (!has_spo2 || !isnan (self->spo2.value));
}

guint
oxi_checkup_find_mains (const OxiCheckup *self, gdouble tone_hz)
{
  /* Lamps flicker at twice the frequency. */
  for (guint multiple = 1; multiple <= 2; multiple++)
    for (guint mains = 50; mains <= 60; mains += 10)
      if (fabs (fabs (remainder (multiple * mains, self->rate)) - tone_hz) <=
          CLOCK_ERROR * multiple * mains)
        return mains;
  return 0;
}
