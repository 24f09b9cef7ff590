/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxifitoptions.h"
#include "oximodel.h"

#define OXI_MAX_TERMS 1000

/* Some rows and some features of a table, none of whose values is NaN. */
typedef struct {
  const guint *rows;
  guint n_rows;
  const gdouble *const *features;
  const gchar *const *names;
  guint n_features;
  const gdouble *target;
  /* Only for the difference method. */
  const gdouble *saturation;
} OxiSamples;

/* The polynomial's ranges are those of the samples, and its field is "". */
OxiPolynomial *oxi_fit (const OxiSamples *samples, const OxiFitOptions *options, GError **error);

/* For each of the samples, what a fit to all the others would estimate, without making those fits.
 * Such a row lies within the others' ranges. NaN for a row that needs its own fit: with any method
 * but least squares, that is every row. */
void oxi_fit_left_out (const OxiSamples *samples, const OxiFitOptions *options, gdouble *estimates);

/* For a row of a table whose @features are the polynomial's, in its order. @is_covered may be NULL.
 */
gdouble oxi_polynomial_predict (const OxiPolynomial *polynomial, const gdouble *const *features,
                                guint row, gboolean *is_covered);
