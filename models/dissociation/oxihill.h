/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* A dissociation curve: S = 100 K u / (1 + u), with u = (PO2 / P50)^n. Pressures are in mmHg, and
 * saturations in %. */
typedef struct {
  gdouble p50, n, k;
} OxiHill;

/* Burk and Orr 2020. */
#define OXI_HILL_STANDARD ((OxiHill){ 26.8, 2.7, 1 })
#define OXI_HILL_LOWEST ((OxiHill){ 15, 1.5, 0.94 })
#define OXI_HILL_HIGHEST ((OxiHill){ 75, 3.9, 1 })

typedef struct {
  gdouble po2, spo2;
} OxiPair;

gdouble oxi_hill_saturation (const OxiHill *self, gdouble po2);
/* NaN for a saturation that the curve never reaches. */
gdouble oxi_hill_invert (const OxiHill *self, gdouble spo2);
/* The pressure on the upper part of the curve where its slope is this many points a mmHg. */
gdouble oxi_hill_find_slope (const OxiHill *self, gdouble slope);
gdouble oxi_hill_sum_squares (const OxiHill *self, const OxiPair *pairs, guint n);

/* The least-squares curve within the bounds. */
OxiHill oxi_hill_fit (const OxiPair *pairs, guint n);
/* The nearest minimum from @start. With @holds_p50, that stays as it is. */
OxiHill oxi_hill_refine (const OxiPair *pairs, guint n, OxiHill start, gboolean holds_p50);

/* The PO2 of moist gas at body temperature with this much oxygen, in %. */
gdouble oxi_po2_from_gas (gdouble percent, gdouble barometric);
