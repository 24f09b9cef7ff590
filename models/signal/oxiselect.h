/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* Medians and quantiles. These three reorder their input, which has no NaN. */

/* The value that would be at @rank if all were sorted. */
gdouble oxi_select (gdouble *values, gsize n, gsize rank);
/* NaN for none. */
gdouble oxi_median (gdouble *values, gsize n);
gdouble oxi_quantile (gdouble *values, gsize n, gdouble share);

/* Where a median was last time, and how far apart the values around it were. All zero at first. */
typedef struct {
  gdouble centre, spacing;
} OxiMedianHint;

/* The median of the finite @values; the others are overwritten. The hint changes only how long that
 * takes, and is updated. */
gdouble oxi_median_near (gfloat *values, gsize n, OxiMedianHint *hint);
