/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiestimator.h"

#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxivital.h"
#include "oxibinding.h"

#include <math.h>

/* A share of haemoglobin this far past 0 or 100 % is more than the error of a model. */
#define OVERSHOOT_POINTS 8.0
#define HEALTHY_SPO2 88.0
#define DEEP_HYPOXIA_SPO2 80.0

/* How one output follows a blood sample. Without a binding, it does not. */
typedef struct {
  OxiBinding *binding;
  /* What the polynomial lacks of the sample at the baseline, and the noise there. */
  gdouble miss, noise;
} Adjustment;

struct _OxiEstimator {
  OxiModel *model;
  GStrv fields;
  OxiLightFields light;
  /* An OxiBinding for each output; and an Adjustment for each, or NULL. */
  GPtrArray *bindings;
  GArray *adjustments;
  gboolean was_healthy;
};

static OxiBinding *
bind_polynomial (const OxiEstimator *self, const OxiPolynomial *polynomial,
                 const OxiBloodSample *sample, GError **error)
{
  return oxi_binding_new (polynomial, (const gchar *const *) self->fields, &self->light,
                          self->model->origin == OXI_ORIGIN_GENERIC, sample, error);
}

OxiEstimator *
oxi_estimator_new (OxiModel *model, const gchar *const *fields, GError **error)
{
  g_autoptr (OxiEstimator) self = g_new0 (OxiEstimator, 1);

  self->model = oxi_model_ref (model);
  self->fields = g_strdupv ((GStrv) fields);
  oxi_light_fields_init (&self->light, fields);
  self->bindings = g_ptr_array_new_with_free_func (g_free);
  for (guint output = 0; output < model->outputs->len; output++) {
    const OxiPolynomial *polynomial = model->outputs->pdata[output];
    OxiBinding *binding = bind_polynomial (self, polynomial, NULL, error);

    if (!binding) {
      g_prefix_error (error, _ ("The model “%s” cannot give %s: "), model->name, polynomial->field);
      return NULL;
    }
    g_ptr_array_add (self->bindings, binding);
  }
  return g_steal_pointer (&self);
}

void
oxi_estimator_free (OxiEstimator *self)
{
  oxi_model_unref (self->model);
  g_strfreev (self->fields);
  g_ptr_array_unref (self->bindings);
  g_clear_pointer (&self->adjustments, g_array_unref);
  g_free (self);
}

void
oxi_estimator_reset (OxiEstimator *self)
{
  self->was_healthy = FALSE;
}

static const OxiFeature *
get_feature (const OxiEstimator *self, guint output, guint feature)
{
  return &((const OxiBinding *) self->bindings->pdata[output])->inputs[feature].feature;
}

guint
oxi_estimator_get_input (const OxiEstimator *self, guint output, guint feature)
{
  return get_feature (self, output, feature)->field;
}

gdouble
oxi_estimator_read_feature (const OxiEstimator *self, guint output, guint feature,
                            const gdouble *row)
{
  return oxi_feature_read (get_feature (self, output, feature), row);
}

/* How many of the sample's values a polynomial takes; 0 if it needs others too, or would pass over
 * the value of its own field. */
static guint
count_uses (const OxiPolynomial *polynomial, const OxiBloodSample *sample)
{
  OxiBloodSample unused = *sample;
  guint count = 0;

  for (guint p = 0; p < OXI_N_BLOOD_PARAMETERS; p++) {
    if (!(oxi_polynomial_list_references (polynomial) & 1U << p))
      continue;
    if (isnan (sample->value[p]))
      return 0;
    unused.value[p] = NAN;
    count++;
  }
  return isnan (oxi_blood_sample_get (&unused, polynomial->field)) ? count : 0;
}

/* Of the polynomials trained for a reference, the one that takes most of this one; or NULL. */
static OxiBinding *
bind_trained (const OxiEstimator *self, const OxiPolynomial *plain, const OxiBloodSample *sample,
              const gdouble *baseline)
{
  gdouble values[OXI_MAX_FEATURES];
  OxiBinding *best = NULL;
  guint most = 0;

  for (guint i = 0; i < plain->adjusted->len; i++) {
    const OxiPolynomial *polynomial = plain->adjusted->pdata[i];
    guint count = count_uses (polynomial, sample);
    g_autofree OxiBinding *binding =
        count > most ? bind_polynomial (self, polynomial, sample, NULL) : NULL;

    if (binding && oxi_binding_set_baseline (binding, baseline, values) &&
        oxi_polynomial_covers (polynomial, values)) {
      g_free (best);
      best = g_steal_pointer (&binding);
      most = count;
    }
  }
  return best;
}

static gboolean
adjust_output (const OxiEstimator *self, const OxiPolynomial *plain, const OxiBloodSample *sample,
               const gdouble *baseline, Adjustment *adjustment, GError **error)
{
  gdouble target = oxi_blood_sample_get (sample, plain->field), values[OXI_MAX_FEATURES];
  g_autofree OxiBinding *own = bind_polynomial (self, plain, NULL, NULL);

  if (!isnan (target) && !oxi_binding_set_baseline (own, baseline, values))
    return oxi_blood_sample_fail_unsteady (error);
  if (!isnan (target) &&
      !oxi_blood_sample_check (sample, plain->field, oxi_polynomial_evaluate (plain, values),
                               plain->rmse, error))
    return FALSE;

  adjustment->binding = bind_trained (self, plain, sample, baseline);
  if (!adjustment->binding && isnan (target))
    return TRUE;
  if (!adjustment->binding) {
    if (!oxi_binding_fit_gains (own, target, values) || !oxi_polynomial_covers (plain, values))
      return oxi_fail (error, OXI_ERROR_INVALID, _ ("The model cannot be brought to read %s as %g"),
                       plain->field, target);
    adjustment->binding = g_steal_pointer (&own);
  }
  oxi_binding_read (adjustment->binding, baseline, values);
  adjustment->miss =
      isnan (target) ? 0
                     : target - oxi_polynomial_evaluate (adjustment->binding->polynomial, values);
  adjustment->noise = oxi_binding_measure_noise (adjustment->binding, baseline, values);
  return TRUE;
}

static void
clear_adjustment (gpointer adjustment)
{
  g_free (((Adjustment *) adjustment)->binding);
}

gboolean
oxi_estimator_adjust (OxiEstimator *self, const OxiBloodSample *sample, const gdouble *baseline,
                      GError **error)
{
  const GPtrArray *outputs = self->model->outputs;
  g_autoptr (GArray) adjustments = sample ? g_array_new (FALSE, TRUE, sizeof (Adjustment)) : NULL;

  if (sample) {
    gboolean any = FALSE;

    g_array_set_clear_func (g_array_set_size (adjustments, outputs->len), clear_adjustment);
    for (guint i = 0; i < outputs->len; i++) {
      Adjustment *adjustment = &g_array_index (adjustments, Adjustment, i);

      if (!adjust_output (self, outputs->pdata[i], sample, baseline, adjustment, error))
        return FALSE;
      any |= adjustment->binding != NULL;
    }
    if (!any)
      return oxi_blood_sample_fail_unrelated (error);
  }
  g_clear_pointer (&self->adjustments, g_array_unref);
  self->adjustments = g_steal_pointer (&adjustments);
  return TRUE;
}

static gboolean
is_percentage (const gchar *field)
{
  static const gchar *const fields[] = { "spo2", "spo2_fractional", "svo2", "methb", "cohb", NULL };

  return g_strv_contains (fields, field);
}

static gdouble
limit (const OxiPolynomial *polynomial, const gdouble *features, gdouble value)
{
  if (!oxi_polynomial_covers (polynomial, features) || !isfinite (value))
    return NAN;
  if (!is_percentage (polynomial->field))
    return value;
  return value < -OVERSHOOT_POINTS || value > 100 + OVERSHOOT_POINTS ? NAN
                                                                     : CLAMP (value, 0.0, 100.0);
}

static gdouble
find_low_end (const OxiPolynomial *polynomial, gdouble feature)
{
  if (polynomial->features->len != 1 || !g_str_equal (polynomial->field, "spo2"))
    return NAN;

  const OxiRange *range = &g_array_index (polynomial->ranges, OxiRange, 0);
  gdouble near = CLAMP (feature, range->min, range->max), middle = (range->min + range->max) / 2;
  gdouble end = oxi_polynomial_evaluate (polynomial, &near);
  return near != feature && end < oxi_polynomial_evaluate (polynomial, &middle)
             ? CLAMP (round (end), 1.0, 100.0)
             : NAN;
}

/* Exchanged leads turn a healthy ratio into its inverse from the first block on. A patient who
 * was seen healthy and then desaturates is not explained away like that. */
static gboolean
looks_swapped (OxiEstimator *self, const OxiPolynomial *polynomial, gdouble ratio, gdouble spo2)
{
  gdouble inverse = 1 / ratio;

  if (polynomial->features->len != 1 || !g_str_equal (polynomial->field, "spo2") ||
      !g_str_has_prefix (polynomial->features->pdata[0], "r_"))
    return FALSE;
  self->was_healthy |= spo2 >= HEALTHY_SPO2;
  return !self->was_healthy && !(spo2 > DEEP_HYPOXIA_SPO2) &&
         limit (polynomial, &inverse, oxi_polynomial_evaluate (polynomial, &inverse)) >=
             HEALTHY_SPO2;
}

static gdouble
find_adjusted_error (const OxiPolynomial *polynomial, gdouble nearness)
{
  /* Gains for several features need not remove any error, and then the baseline's adds to it. */
  gboolean is_guess = polynomial->features->len > 1 && !oxi_polynomial_list_references (polynomial);
  gdouble far = isnan (polynomial->far_rmse) ? polynomial->rmse * (is_guess ? G_SQRT2 : 1)
                                             : polynomial->far_rmse;
  gdouble near = isnan (polynomial->near_rmse) ? far : polynomial->near_rmse;

  return sqrt (nearness * near * near + (1 - nearness) * far * far);
}

OxiEstimate
oxi_estimator_process (OxiEstimator *self, guint output, const gdouble *row, OxiStatus *status)
{
  const OxiBinding *plain = self->bindings->pdata[output];
  Adjustment adjustment =
      self->adjustments ? g_array_index (self->adjustments, Adjustment, output) : (Adjustment){ 0 };
  const OxiBinding *binding = adjustment.binding ? adjustment.binding : plain;
  const OxiPolynomial *polynomial = binding->polynomial;
  OxiEstimate estimate = { NAN, NAN, NAN, 0, 1, polynomial };
  gdouble values[OXI_MAX_FEATURES] = { 0 };

  *status |= oxi_origin_get_status (self->model->origin);
  if (adjustment.binding)
    *status |= OXI_STATUS_ADJUSTED;
  /* The stage that withheld a field has said why. */
  if (!oxi_binding_read (binding, row, values))
    return estimate;

  /* The baseline reads the sample exactly. Further off, that correction only adds to the error. */
  estimate.nearness = adjustment.binding ? oxi_binding_measure_nearness (binding, values) : 0;
  gdouble unlimited =
      oxi_polynomial_evaluate (polynomial, values) + estimate.nearness * adjustment.miss;
  estimate.value = limit (polynomial, values, unlimited);
  if (estimate.value == 100 && unlimited > 100)
    *status |= OXI_STATUS_LIMITED;
  if (!adjustment.binding && looks_swapped (self, polynomial, values[0], estimate.value))
    *status |= OXI_STATUS_MAYBE_SWAPPED;
  if (isnan (estimate.value)) {
    *status |= OXI_STATUS_OUTSIDE_CALIBRATION;
    if (polynomial == plain->polynomial || oxi_binding_read (plain, row, values))
      estimate.below = find_low_end (plain->polynomial, values[0]);
    return estimate;
  }

  /* A spread says nothing of the errors that remain once the gains are changed. */
  if (!adjustment.binding || polynomial != plain->polynomial)
    estimate.spread = oxi_polynomial_get_spread (polynomial, values);
  gdouble usual =
      adjustment.binding ? find_adjusted_error (polynomial, estimate.nearness) : polynomial->rmse;
  estimate.uncertainty =
      hypot (estimate.spread * usual,
             hypot (oxi_binding_measure_noise (binding, row, values), adjustment.noise));
  if (oxi_is_imprecise (polynomial->field, estimate.value, estimate.uncertainty))
    *status |= OXI_STATUS_IMPRECISE;
  return estimate;
}
