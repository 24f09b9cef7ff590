/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/vocabulary/oxistatus.h"

#define OXI_MAX_FEATURES 256
#define OXI_MAX_DEGREE 8

typedef enum {
  OXI_ORIGIN_GENERIC,
  OXI_ORIGIN_SIMULATED,
  OXI_ORIGIN_FITTED,
} OxiOrigin;

/* The origins' names, in order, ending with NULL. */
const gchar *const *oxi_origin_names (void);
/* The mark that every value from a model of this origin carries. */
OxiStatus oxi_origin_get_status (OxiOrigin origin);

/* A coefficient times some features, which may repeat. */
typedef struct {
  gdouble coefficient;
  guint degree;
  guint8 factors[OXI_MAX_DEGREE];
} OxiTerm;

typedef struct {
  gdouble min, max;
} OxiRange;

/* One field as a polynomial in some features. Every method of fitting comes down to this. */
typedef struct _OxiPolynomial {
  gchar *field;
  /* Their names, ending with NULL. */
  GPtrArray *features;
  /* An OxiRange for each feature: where the polynomial holds. */
  GArray *ranges;
  GArray *terms;
  /* The error found in validation, or NaN. */
  gdouble rmse;
  /* The same after a blood sample, near its baseline and far from it. */
  gdouble near_rmse, far_rmse;
  /* NULL, or in the same features: the logarithm of a factor on those errors; and its limits. */
  struct _OxiPolynomial *spread;
  OxiRange spread_range;
  /* Of OxiPolynomial: for the same field, trained for samples that give various fields. */
  GPtrArray *adjusted;
} OxiPolynomial;

OxiPolynomial *oxi_polynomial_new (const gchar *field);
/* With the same features, and no terms yet. */
OxiPolynomial *oxi_polynomial_new_like (const OxiPolynomial *other);
void oxi_polynomial_free (OxiPolynomial *self);
void oxi_polynomial_add_feature (OxiPolynomial *self, const gchar *name, OxiRange range);
/* Adds all the terms up to @degree, without coefficients, but stops soon after @most. Beyond two
 * factors, a term has no more than one that describes the baseline. */
void oxi_polynomial_expand (OxiPolynomial *self, guint degree, guint most);
/* A bit for each OxiBloodParameter that it takes from a sample. */
guint oxi_polynomial_list_references (const OxiPolynomial *self);
gdouble oxi_polynomial_evaluate (const OxiPolynomial *self, const gdouble *features);
/* The factor on its errors at these features; 1 without a spread. */
gdouble oxi_polynomial_get_spread (const OxiPolynomial *self, const gdouble *features);
/* As in "r_660_905 × r_660_905"; "1" for the constant. */
gchar *oxi_polynomial_name_term (const OxiPolynomial *self, guint index);
gboolean oxi_polynomial_covers (const OxiPolynomial *self, const gdouble *features);

/* A calibration. It is shared by reference, and not changed once it is shared. */
typedef struct {
  gchar *name, *description;
  OxiOrigin origin;
  /* Of OxiPolynomial. */
  GPtrArray *outputs;
} OxiModel;

OxiModel *oxi_model_new (const gchar *name, const gchar *description, OxiOrigin origin);
/* Appends a sentence to the description. */
void oxi_model_add_remark (OxiModel *self, const gchar *sentence);
OxiModel *oxi_model_ref (OxiModel *self);
void oxi_model_unref (OxiModel *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OxiPolynomial, oxi_polynomial_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (OxiModel, oxi_model_unref)
