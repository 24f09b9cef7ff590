/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oximodel.h"

#include "models/optics/oxibloodsample.h"
#include "oxifeature.h"

#include <math.h>

OxiStatus
oxi_origin_get_status (OxiOrigin origin)
{
  if (origin == OXI_ORIGIN_FITTED)
    return OXI_STATUS_OK;
  return origin == OXI_ORIGIN_GENERIC ? OXI_STATUS_UNCALIBRATED : OXI_STATUS_SIMULATED;
}

const gchar *const *
oxi_origin_names (void)
{
  static const gchar *const names[] = { "generic", "simulated", "fitted", NULL };

  return names;
}

OxiPolynomial *
oxi_polynomial_new (const gchar *field)
{
  OxiPolynomial *self = g_new0 (OxiPolynomial, 1);

  self->field = g_strdup (field);
  self->features = g_ptr_array_new_null_terminated (1, g_free, TRUE);
  self->ranges = g_array_new (FALSE, FALSE, sizeof (OxiRange));
  self->terms = g_array_new (FALSE, FALSE, sizeof (OxiTerm));
  self->rmse = self->near_rmse = self->far_rmse = NAN;
  self->adjusted = g_ptr_array_new_with_free_func ((GDestroyNotify) oxi_polynomial_free);
  return self;
}

void
oxi_polynomial_free (OxiPolynomial *self)
{
  for (OxiPolynomial *spread; self; self = spread) {
    spread = self->spread;
    g_free (self->field);
    g_ptr_array_unref (self->features);
    g_array_unref (self->ranges);
    g_array_unref (self->terms);
    g_ptr_array_unref (self->adjusted);
    g_free (self);
  }
}

void
oxi_polynomial_add_feature (OxiPolynomial *self, const gchar *name, OxiRange range)
{
  g_ptr_array_add (self->features, g_strdup (name));
  g_array_append_val (self->ranges, range);
}

static gboolean
is_wanted (const OxiPolynomial *self, const OxiTerm *term)
{
  guint of_baseline = 0;

  for (guint i = 0; i < term->degree; i++)
    of_baseline += oxi_feature_of_baseline (self->features->pdata[term->factors[i]]) != NULL;
  return term->degree <= 2 || of_baseline <= 1;
}

/* The constant, and then each term so far times each feature that keeps its factors in order. */
void
oxi_polynomial_expand (OxiPolynomial *self, guint degree, guint most)
{
  g_array_append_val (self->terms, (OxiTerm){ 0 });
  for (guint t = 0; t < self->terms->len && self->terms->len <= most; t++) {
    OxiTerm term = g_array_index (self->terms, OxiTerm, t);

    for (guint i = term.degree ? term.factors[term.degree - 1] : 0;
         term.degree < degree && i < self->features->len; i++) {
      OxiTerm longer = term;

      longer.factors[longer.degree++] = i;
      if (is_wanted (self, &longer))
        g_array_append_val (self->terms, longer);
    }
  }
}

OxiPolynomial *
oxi_polynomial_new_like (const OxiPolynomial *other)
{
  OxiPolynomial *self = oxi_polynomial_new (other->field);

  for (guint i = 0; i < other->features->len; i++)
    oxi_polynomial_add_feature (self, other->features->pdata[i],
                                g_array_index (other->ranges, OxiRange, i));
  return self;
}

guint
oxi_polynomial_list_references (const OxiPolynomial *self)
{
  guint bits = 0;

  for (guint i = 0; i < self->features->len; i++) {
    const gchar *field = oxi_feature_of_baseline (self->features->pdata[i]);
    gint parameter = field ? oxi_blood_parameter_find (field) : -1;

    bits |= parameter < 0 ? 0 : 1U << parameter;
  }
  return bits;
}

gdouble
oxi_polynomial_evaluate (const OxiPolynomial *self, const gdouble *features)
{
  gdouble sum = 0;

  for (guint t = 0; t < self->terms->len; t++) {
    const OxiTerm *term = &g_array_index (self->terms, OxiTerm, t);
    gdouble product = term->coefficient;

    for (guint i = 0; i < term->degree; i++)
      product *= features[term->factors[i]];
    sum += product;
  }
  return sum;
}

gdouble
oxi_polynomial_get_spread (const OxiPolynomial *self, const gdouble *features)
{
  if (!self->spread)
    return 1;
  /* In this order, a sum that has overflowed to NaN gives the widest. */
  return fmax (
      fmin (exp (oxi_polynomial_evaluate (self->spread, features)), self->spread_range.max),
      self->spread_range.min);
}

gchar *
oxi_polynomial_name_term (const OxiPolynomial *self, guint index)
{
  const OxiTerm *term = &g_array_index (self->terms, OxiTerm, index);
  GString *name = g_string_new (term->degree ? NULL : "1");

  for (guint i = 0; i < term->degree; i++)
    g_string_append_printf (name, "%s%s", i ? " × " : "",
                            (const gchar *) self->features->pdata[term->factors[i]]);
  return g_string_free (name, FALSE);
}

gboolean
oxi_polynomial_covers (const OxiPolynomial *self, const gdouble *features)
{
  for (guint i = 0; i < self->ranges->len; i++) {
    const OxiRange *range = &g_array_index (self->ranges, OxiRange, i);

    if (!(features[i] >= range->min && features[i] <= range->max))
      return FALSE;
  }
  return TRUE;
}

OxiModel *
oxi_model_new (const gchar *name, const gchar *description, OxiOrigin origin)
{
  OxiModel *self = g_atomic_rc_box_new0 (OxiModel);

  self->name = g_strdup (name);
  self->description = g_strdup (description);
  self->origin = origin;
  self->outputs = g_ptr_array_new_with_free_func ((GDestroyNotify) oxi_polynomial_free);
  return self;
}

void
oxi_model_add_remark (OxiModel *self, const gchar *sentence)
{
  g_autofree gchar *old = self->description;

  self->description = g_strconcat (old, *old ? " " : "", sentence, NULL);
}

OxiModel *
oxi_model_ref (OxiModel *self)
{
  return g_atomic_rc_box_acquire (self);
}

static void
clear_model (gpointer data)
{
  OxiModel *self = data;

  g_free (self->name);
  g_free (self->description);
  g_ptr_array_unref (self->outputs);
}

void
oxi_model_unref (OxiModel *self)
{
  g_atomic_rc_box_release_full (self, clear_model);
}
