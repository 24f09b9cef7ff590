/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxispectrum.h"

#include "oxifft.h"
#include "oxikernel.h"
#include "oxistats.h"

/* Gewiß 2019 counts in bins of a 1024-sample block at 75 Hz. */
#define REFERENCE_S (1024 / 75.0)
#define HARMONIC_REACH_HZ (3.5 / REFERENCE_S)
#define LOWEST_HZ (5.5 / REFERENCE_S)
/* The most that a 25 Hz sensor can show, and below the lowpass. */
#define HIGHEST_HZ 12.0
#define SNR_HARMONICS 6
/* Neighbouring bins are much alike, so a choice of them tells the floor. */
#define FLOOR_BINS 40

/* Times the median amplitude, and as a share of the fundamental. */
#define OVERTONE_CLEARANCE 3.5
#define LEAST_OVERTONE 0.02

#define CORRELATED_HARMONICS 3

/* Not the trace's shape: a logarithm would distort the harmonics of a strong pulse. */
static gdouble *
join_clean_parts (const OxiTrace *trace)
{
  gdouble *values = g_new (gdouble, trace->length);

  values[0] = 0;
  for (gsize i = 1; i < trace->length; i++)
    values[i] = values[i - 1] + (trace->is_artefact[i] ? 0 : trace->level[i] - trace->level[i - 1]);
  return values;
}

OXI_KERNEL static void
measure_amplitudes (const gdouble *parts, gsize n_bins, gdouble *restrict amplitude)
{
  for (gsize k = 0; k < n_bins; k++)
    amplitude[k] = sqrt (oxi_square (parts[2 * k]) + oxi_square (parts[2 * k + 1]));
}

OxiSpectrum *
oxi_spectrum_new (const OxiTrace *trace)
{
  gsize size = oxi_fft_size (MAX (trace->length, 0.9 * REFERENCE_S * trace->rate));
  gdouble bin_hz = trace->rate / size;
  gsize n_bins = MIN (size / 2, (gsize) (HIGHEST_HZ / bin_hz) + 1);
  g_autofree gdouble *joined = trace->artefact_share > 0 ? join_clean_parts (trace) : NULL;
  OxiSpectrum *self = g_malloc (sizeof *self + 3 * n_bins * sizeof (gdouble));

  *self = (OxiSpectrum){ .n_bins = n_bins,
                         .bin_hz = bin_hz,
                         .lobe_hz = 2 * trace->rate / trace->length };
  self->bins = (double complex *) (self + 1);
  self->amplitude = (gdouble *) (self->bins + n_bins);
  oxi_fft_spectrum (joined ? joined : trace->level, trace->length,
                    trace->has_dc ? 1 / trace->dc : 1, size, self->bins, n_bins);
  measure_amplitudes ((const gdouble *) self->bins, n_bins, self->amplitude);
  return self;
}

void
oxi_spectrum_free (OxiSpectrum *self)
{
  g_free (self);
}

gdouble
oxi_spectrum_multiply (const OxiSpectrum *self, const OxiSpectrum *other, gsize first, gsize end)
{
  return oxi_dot ((const gdouble *) (self->bins + first), (const gdouble *) (other->bins + first),
                  2 * (end - first));
}

OxiProducts
oxi_spectrum_multiply_out (const OxiSpectrum *a, const OxiSpectrum *b, gsize first, gsize end)
{
  return oxi_multiply_out ((const gdouble *) (a->bins + first), (const gdouble *) (b->bins + first),
                           2 * (end - first));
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
  gsize step = (end - first) / FLOOR_BINS + 1, count = 0;
  gdouble some[FLOOR_BINS];

  for (gsize k = first; k < end; k += step)
    some[count++] = self->amplitude[k];
  return oxi_median (some, count);
}

gsize
oxi_spectrum_find_peak (const OxiSpectrum *self, gdouble low, gdouble high)
{
  gsize first, end = oxi_spectrum_find_bins (self, low, high, &first), peak = 0;
  gdouble highest = -1;

  for (gsize k = first; k < end; k++) {
    peak = self->amplitude[k] > highest ? k : peak;
    highest = MAX (self->amplitude[k], highest);
  }
  return peak;
}

gdouble
oxi_spectrum_measure_clearance (const OxiSpectrum *self)
{
  return self->amplitude[oxi_spectrum_find_peak (self, 0.7, 4)] / oxi_spectrum_measure_floor (self);
}

/* A short block has wider peaks. The bands stay apart even so, and at 30 beats a minute. */
static gdouble
harmonic_reach (const OxiSpectrum *self, gdouble fundamental)
{
  return MIN (MAX (HARMONIC_REACH_HZ, self->lobe_hz), 0.4 * fundamental);
}

gboolean
oxi_spectrum_has_overtone (const OxiSpectrum *self, gdouble fundamental)
{
  gdouble reach = harmonic_reach (self, fundamental);
  gsize first = oxi_spectrum_find_peak (self, fundamental - reach, fundamental + reach),
        second = oxi_spectrum_find_peak (self, 2 * fundamental - reach, 2 * fundamental + reach);

  return !second ||
         self->amplitude[second] > fmax (OVERTONE_CLEARANCE * oxi_spectrum_measure_floor (self),
                                         LEAST_OVERTONE * self->amplitude[first]);
}

static gdouble
sum_amplitudes (const OxiSpectrum *self, gsize first, gsize end)
{
  return end > first ? oxi_mean (self->amplitude + first, end - first) * (end - first) : 0;
}

gdouble
oxi_spectrum_measure_snr (const OxiSpectrum *self, gdouble fundamental)
{
  gdouble reach = harmonic_reach (self, fundamental), signal = 0, noise = 0;
  gsize next, last = oxi_spectrum_find_bins (self, LOWEST_HZ, HIGHEST_HZ, &next);
  gsize signal_bins = 0, noise_bins = 0;

  for (guint order = 1; order <= SNR_HARMONICS; order++) {
    gsize first, end = oxi_spectrum_find_bins (self, order * fundamental - reach,
                                               order * fundamental + reach, &first);

    signal += sum_amplitudes (self, first, end);
    signal_bins += end - first;
    noise += sum_amplitudes (self, next, first);
    noise_bins += MAX (first, next) - next;
    next = MAX (end, next);
  }
  noise += sum_amplitudes (self, next, last);
  noise_bins += MAX (last, next) - next;

  /* Noise beyond a slow sensor's Nyquist frequency is taken to be like the rest. Summed noise
   * grows with the root of the block's length, and a tone's sum does not. */
  gdouble all_noise_bins = (HIGHEST_HZ - LOWEST_HZ) / self->bin_hz - signal_bins;
  noise *= all_noise_bins / noise_bins * sqrt (REFERENCE_S * self->lobe_hz / 2);
  return noise > 0 ? signal / noise : NAN;
}

gdouble
oxi_spectrum_measure_share (const OxiSpectrum *self, gdouble fundamental)
{
  gdouble reach = MIN (MAX (self->lobe_hz, 0.1 * fundamental), 0.4 * fundamental), near = 0;
  gsize first, end;

  for (guint order = 1; order <= CORRELATED_HARMONICS; order++) {
    end = oxi_spectrum_find_bins (self, order * fundamental - reach, order * fundamental + reach,
                                  &first);
    near += oxi_spectrum_multiply (self, self, first, end);
  }
  end = oxi_spectrum_find_bins (self, 0.6 * fundamental, (CORRELATED_HARMONICS + 0.4) * fundamental,
                                &first);
  return near / oxi_spectrum_multiply (self, self, first, end);
}

static gdouble
multiply_bins (double complex a, double complex b)
{
  return creal (a) * creal (b) + cimag (a) * cimag (b);
}

gdouble
oxi_spectrum_measure_mismatch (const OxiSpectrum *self, const OxiSpectrum *other, gdouble low)
{
  gsize first, end = oxi_spectrum_find_bins (self, low, OXI_MOVEMENT_HIGH_HZ, &first);
  gsize last = self->n_bins;
  OxiProducts band = oxi_spectrum_multiply_out (self, other, first, end),
              above = oxi_spectrum_multiply_out (self, other, end, last);
  /* The power above the band, of the one less its multiple of the other. */
  gdouble gain = band.ab / band.bb, rest = above.aa - 2 * gain * above.ab + gain * gain * above.bb;
  gdouble noise = last > end ? rest * (end - first) / (last - end) : 0;

  /* A margin, since the measure of the noise varies from block to block. */
  return oxi_mismatch (band.aa - 3 * noise, band.bb, band.ab);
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
