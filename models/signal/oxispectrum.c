/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxispectrum.h"

#include "oxifft.h"
#include "oxistats.h"

/* Gewiß 2019 counts in bins of a 1024-sample block at 75 Hz. */
#define REFERENCE_S (1024 / 75.0)
#define HARMONIC_REACH_HZ (3.5 / REFERENCE_S)
#define LOWEST_HZ (5.5 / REFERENCE_S)
/* The most that a 25 Hz sensor can show, and below the lowpass. */
#define HIGHEST_HZ 12.0
#define SNR_HARMONICS 6

#define CORRELATED_HARMONICS 3

/* Not the trace's shape: a logarithm would distort the harmonics of a strong pulse. */
static void
join_clean_parts (const OxiTrace *trace, gdouble *values)
{
  gdouble scale = trace->has_dc ? 1 / trace->dc : 1;

  values[0] = 0;
  for (gsize i = 1; i < trace->length; i++)
    values[i] = values[i - 1] +
                (trace->is_artefact[i] ? 0 : (trace->level[i] - trace->level[i - 1]) * scale);
}

/* The cosine comes from a recurrence, which is far cheaper than cos() and exact enough. */
static void
apply_hann (gdouble *values, gsize n)
{
  gdouble mean = oxi_mean (values, n), step = 2 * cos (2 * G_PI / n);
  gdouble cosine = cos (G_PI / n), previous = cosine;

  for (gsize i = 0; i < n; i++) {
    gdouble next = step * cosine - previous;

    values[i] = (values[i] - mean) * (1 - cosine) * 2 / n;
    previous = cosine;
    cosine = next;
  }
}

OxiSpectrum *
oxi_spectrum_new (const OxiTrace *trace)
{
  OxiSpectrum *self = g_new0 (OxiSpectrum, 1);
  gsize size = oxi_fft_size (MAX (trace->length, 0.9 * REFERENCE_S * trace->rate));
  g_autofree gdouble *windowed = g_new (gdouble, trace->length);

  join_clean_parts (trace, windowed);
  apply_hann (windowed, trace->length);
  self->bins = oxi_fft_forward (windowed, trace->length, size);
  self->bin_hz = trace->rate / size;
  self->lobe_hz = 2 * trace->rate / trace->length;
  self->n_bins = MIN (size / 2, (gsize) (HIGHEST_HZ / self->bin_hz) + 1);
  self->amplitude = g_new (gdouble, self->n_bins);
  for (gsize k = 0; k < self->n_bins; k++)
    self->amplitude[k] =
        sqrt (oxi_square (creal (self->bins[k])) + oxi_square (cimag (self->bins[k])));
  return self;
}

void
oxi_spectrum_free (OxiSpectrum *self)
{
  g_aligned_free (self->bins);
  g_free (self->amplitude);
  g_free (self);
}

gsize
oxi_spectrum_find_bins (const OxiSpectrum *self, gdouble low, gdouble high, gsize *first)
{
  *first = CLAMP (ceil (low / self->bin_hz), 1, self->n_bins);
  return CLAMP (floor (high / self->bin_hz) + 1, *first, self->n_bins);
}

gdouble
oxi_spectrum_measure_floor (const OxiSpectrum *self)
{
  gsize first, end = oxi_spectrum_find_bins (self, 0.5, HIGHEST_HZ, &first);
  g_autofree gdouble *copy = g_memdup2 (self->amplitude + first, (end - first) * sizeof (gdouble));

  return oxi_median (copy, end - first);
}

gsize
oxi_spectrum_find_peak (const OxiSpectrum *self, gdouble low, gdouble high)
{
  gsize first, end = oxi_spectrum_find_bins (self, low, high, &first), peak = 0;

  for (gsize k = first; k < end; k++)
    if (peak == 0 || self->amplitude[k] > self->amplitude[peak])
      peak = k;
  return peak;
}

/* A short block has wider peaks. The bands stay apart even so, and at 30 beats a minute. */
static gdouble
harmonic_reach (const OxiSpectrum *self, gdouble fundamental)
{
  return MIN (MAX (HARMONIC_REACH_HZ, self->lobe_hz), 0.4 * fundamental);
}

gdouble
oxi_spectrum_measure_snr (const OxiSpectrum *self, gdouble fundamental)
{
  gdouble reach = harmonic_reach (self, fundamental), signal = 0, noise = 0;
  gsize first,
      end = oxi_spectrum_find_bins (self, MIN (LOWEST_HZ, fundamental - reach), HIGHEST_HZ, &first);
  gsize signal_bins = 0, noise_bins = 0;

  for (gsize k = first; k < end; k++) {
    gdouble hertz = k * self->bin_hz;
    gint order = (gint) (2 * hertz / fundamental + 1) / 2;

    if (order >= 1 && order <= SNR_HARMONICS && fabs (hertz - order * fundamental) <= reach) {
      signal += self->amplitude[k];
      signal_bins++;
    } else if (hertz >= LOWEST_HZ) {
      noise += self->amplitude[k];
      noise_bins++;
    }
  }

  /* Noise beyond a slow sensor's Nyquist frequency is taken to be like the rest. Summed noise
   * grows with the root of the block's length, and a tone's sum does not. */
  gdouble all_noise_bins = (HIGHEST_HZ - LOWEST_HZ) / self->bin_hz - signal_bins;
  noise *= all_noise_bins / noise_bins * sqrt (REFERENCE_S * self->lobe_hz / 2);
  return noise > 0 ? signal / noise : NAN;
}

static gdouble
multiply_bins (double complex a, double complex b)
{
  return creal (a) * creal (b) + cimag (a) * cimag (b);
}

gdouble
oxi_spectrum_measure_mismatch (const OxiSpectrum *self, const OxiSpectrum *other)
{
  gsize first,
      end = oxi_spectrum_find_bins (self, OXI_MOVEMENT_LOW_HZ, OXI_MOVEMENT_HIGH_HZ, &first);
  gdouble shared = 0, own = 0, theirs = 0, noise = 0;

  for (gsize k = first; k < end; k++) {
    shared += multiply_bins (self->bins[k], other->bins[k]);
    own += oxi_square (self->amplitude[k]);
    theirs += oxi_square (other->amplitude[k]);
  }
  for (gsize k = end; k < self->n_bins; k++) {
    double complex rest = self->bins[k] - shared / theirs * other->bins[k];

    noise += multiply_bins (rest, rest) * (end - first) / (self->n_bins - end);
  }
  /* A margin, since the measure of the noise varies from block to block. */
  return oxi_mismatch (own - 3 * noise, theirs, shared);
}

gdouble
oxi_spectrum_correlate (const OxiSpectrum *self, const OxiSpectrum *other, gdouble fundamental)
{
  gdouble reach = harmonic_reach (self, fundamental), shared = 0, own = 0, theirs = 0;

  for (guint order = 1; order <= CORRELATED_HARMONICS; order++) {
    gsize first, end = oxi_spectrum_find_bins (self, order * fundamental - reach,
                                               order * fundamental + reach, &first);

    for (gsize k = first; k < end; k++) {
      shared += k * k * multiply_bins (self->bins[k], other->bins[k]);
      own += oxi_square (k * self->amplitude[k]);
      theirs += oxi_square (k * other->amplitude[k]);
    }
  }
  return own > 0 && theirs > 0 ? shared / sqrt (own * theirs) : 0;
}
