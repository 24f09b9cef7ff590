/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxifit.h"

/* Gives a polynomial its spread, of this @degree. The target of the @errors is the polynomial's
 * error on rows that it was not fitted on, their features are its own, and their rows rise. @groups
 * may be NULL. For each of those rows, @stated gets the uncertainty from a spread that did not see
 * its group. */
gboolean oxi_spread_fit (OxiPolynomial *polynomial, const OxiSamples *errors, const guint *groups,
                         guint degree, gdouble *stated, GError **error);
