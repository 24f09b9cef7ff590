/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxitubemodel.h"

/* The preparation: samples of blood at a few concentrations, each at several saturations. */
typedef struct {
  guint n_samples, n_wavelengths;
  const gdouble *concentration, *saturation;
  /* Rising. */
  const guint *wavelengths;
  /* For each wavelength, an absorbance for each sample. */
  const gdouble *const *absorbance;
} OxiTubeSamples;

typedef struct {
  /* Places among the wavelengths; negative to search for the best pair. */
  gint red, infrared;
  /* NaN to search for the best. */
  gdouble offset;
} OxiTubeChoice;

/* Fits the curves on the highest and the lowest concentration. The pair and the offset are those
 * that err least over all samples, with an allowance for noise. Fills in the choice. */
gboolean oxi_tube_fit (const OxiTubeSamples *samples, OxiTubeChoice *choice, OxiTubeModel *model,
                       GError **error);

/* Each sample's saturation, with the most saturated sample of its concentration as the outflow; NaN
 * for that one. Or, unless @corrected, by the high curve alone. */
void oxi_tube_estimate (const OxiTubeSamples *samples, const OxiTubeChoice *choice,
                        const OxiTubeModel *model, gboolean corrected, gdouble *estimates);
