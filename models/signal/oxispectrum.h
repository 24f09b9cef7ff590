/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxistats.h"
#include "oxitrace.h"

#include <complex.h>

/* The spectrum of a trace, less its artefacts, divided by its level, under a Hann window. Every
 * width is in Hz, so that results depend on neither the sample rate nor the block's length. */
typedef struct {
  gsize n_bins;
  gdouble bin_hz;
  /* Half the width of a steady tone's peak. */
  gdouble lobe_hz;
  double complex *bins;
  /* Scaled so that a sine's peak is its amplitude. */
  gdouble *amplitude;
} OxiSpectrum;

OxiSpectrum *oxi_spectrum_new (const OxiTrace *trace);
void oxi_spectrum_free (OxiSpectrum *self);

/* The bins from @low to @high Hz are @first up to, but without, the one returned. */
gsize oxi_spectrum_find_bins (const OxiSpectrum *self, gdouble low, gdouble high, gsize *first);

/* The dot product of two spectra over such bins; of one with itself, its power. */
gdouble oxi_spectrum_multiply (const OxiSpectrum *self, const OxiSpectrum *other, gsize first,
                               gsize end);

/* The same for all three products. */
OxiProducts oxi_spectrum_multiply_out (const OxiSpectrum *a, const OxiSpectrum *b, gsize first,
                                       gsize end);

/* The median amplitude from 0.5 to 12 Hz, most of which is noise. */
gdouble oxi_spectrum_measure_floor (const OxiSpectrum *self);

/* How many times that the strongest tone is that a pulse could have. */
gdouble oxi_spectrum_measure_clearance (const OxiSpectrum *self);

/* The bin of the largest amplitude from @low to @high Hz, or 0 when the band has none. */
gsize oxi_spectrum_find_peak (const OxiSpectrum *self, gdouble low, gdouble high);

/* Whether the second harmonic stands clear of the noise, or lies beyond the spectrum. */
gboolean oxi_spectrum_has_overtone (const OxiSpectrum *self, gdouble fundamental);

/* Gewiß's signal-to-noise ratio: summed amplitudes around six harmonics over those elsewhere. */
gdouble oxi_spectrum_measure_snr (const OxiSpectrum *self, gdouble fundamental);

/* The share of the power up to the third harmonic that lies close around the three. */
gdouble oxi_spectrum_measure_share (const OxiSpectrum *self, gdouble fundamental);

/* The correlation, from -1 to 1, of two channels' slopes around the first harmonics. */
gdouble oxi_spectrum_correlate (const OxiSpectrum *self, const OxiSpectrum *other,
                                gdouble fundamental);

/* Above an adult's breathing, and up to where movement has any strength. */
#define OXI_MOVEMENT_LOW_HZ 0.7
#define OXI_MOVEMENT_HIGH_HZ 5.0

/* Where that band begins beside a pulse of this frequency. What is much slower than the pulse, such
 * as an infant's breathing, does not touch its ratio. */
static inline gdouble
oxi_find_movement_edge (gdouble fundamental)
{
  return 0.75 * fundamental > OXI_MOVEMENT_LOW_HZ ? MIN (0.75 * fundamental, 3)
                                                  : OXI_MOVEMENT_LOW_HZ;
}

/* The oxi_mismatch() of two channels from @low Hz to that band's end, less what white noise
 * explains. */
gdouble oxi_spectrum_measure_mismatch (const OxiSpectrum *self, const OxiSpectrum *other,
                                       gdouble low);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OxiSpectrum, oxi_spectrum_free)
