/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxifitoptions.h"

/* Weighted linear regression by least squares, PLS or PCR. Each of the @n_rows of @table, which it
 * spoils, has @n_terms values and then the target. Gives the intercept and then a coefficient for
 * each term. It fails only for terms that are collinear, which it marks. */
gboolean oxi_solve (gdouble *table, const gdouble *weights, guint n_rows, guint n_terms,
                    const OxiFitOptions *options, gdouble *coefficients, gboolean *collinear);

/* For least squares on such a table, which it leaves alone: each row's target less its estimate by
 * the fit to all other rows. NaN where only making that fit can tell. */
void oxi_solve_left_out (const gdouble *table, const gdouble *weights, guint n_rows, guint n_terms,
                         gdouble *residuals);
