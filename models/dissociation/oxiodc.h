/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/vocabulary/oxistatus.h"
#include "oxihill.h"

/* A patient's own curve, with the statistics of Burk and Orr 2020. Every member is a field, and
 * NaN when unknown. Flags are 0 or 1. */
typedef struct {
  gdouble pairs;
  gdouble p50, p50_low, p50_high, p50_determined, p50_on_bound, hill_n, hill_k;
  gdouble fit_rmse, r2, r2_standard, q2, f, p_value, significant;
  gdouble loa_low, loa_high, loo_loa_low, loo_loa_high;
  gdouble loo_p50, loo_p50_sd, loo_hill_n, loo_hill_n_sd, loo_hill_k, loo_hill_k_sd;
  gdouble plateau_po2, plateau_extrapolated, plateau_margin, target_po2, target_extrapolated;
} OxiOdc;

#define OXI_ODC_N_FIELDS (sizeof (OxiOdc) / sizeof (gdouble))
#define OXI_ODC_FEWEST_PAIRS 5
#define OXI_USUAL_BAROMETRIC 760.0
#define OXI_USUAL_TARGET_SPO2 92.0

const gchar *oxi_odc_field_name (guint index);
gdouble oxi_odc_get_field (const OxiOdc *self, guint index);
OxiHill oxi_odc_get_curve (const OxiOdc *self);

/* Oximeters give 0, or nearly, for no signal. */
gboolean oxi_pair_is_plausible (OxiPair pair);

/* The margin is from the last pair. @predictions, which may be NULL, gets each pair's saturation
 * by the curve fitted without it. */
OxiStatus oxi_odc_fit (OxiOdc *self, const OxiPair *pairs, guint n, gdouble target_spo2,
                       gdouble *predictions);

/* The pointwise 95 % band of the curve: the lowest and highest saturation at each of @count
 * pressures among the curves that fit the pairs nearly as well as the best. */
void oxi_odc_find_band (const OxiOdc *self, const OxiPair *pairs, guint n, const gdouble *po2,
                        guint count, gdouble *low, gdouble *high);

/* Appends a pair. Past @most, it drops the oldest where the pressures are most crowded, so days on
 * the plateau do not push out the few pairs that shape the curve. */
void oxi_pairs_add (GArray *pairs, OxiPair pair, guint most);
