/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-oxiregression
 *
 * Applies a calibration model, and adds its fields, each with an uncertainty. Without a model it
 * uses a generic curve for red and infrared, says so on the bus, and marks every row
 * `uncalibrated`.
 *
 * The model can be changed while playing. One that cannot be read, or does not suit the stream,
 * then gives a warning, and the old one stays, in use and in the property. `reference` adjusts the
 * values to one blood sample of the patient.
 *
 * |[
 * gst-launch-1.0 -q oxitestsrc sensor=five-wavelength duration=20 ! oxilowpass ! oxiblocksplit \
 *     ! oxiratio ! oxisnrgate ! oxiregression model=five-wavelength \
 *     ! oxicsvsink fields=time,spo2,methb,status
 * ]|
 */

#include "gstoxiregression.h"

#include "formats/json/oximodeljson.h"
#include "models/regression/oxiestimator.h"

#include <math.h>

#define DEFAULT_MODEL "generic"
/* A reading of the generic curve below this is an emergency on any sensor. */
#define DEEP_HYPOXIA_SPO2 80.0

enum {
  PROP_MODEL = 1
};

typedef struct {
  guint value, uncertainty;
} Fields;

struct _GstOxiRegression {
  GstOxiAdjustable parent;
  /* Under the object lock: the property, and the model or the error that reading it gave. */
  gchar *location;
  OxiModel *wanted;
  GError *load_error;

  /* The model in use, and the property's value that gave it. */
  OxiModel *model;
  gchar *model_location;
  OxiEstimator *estimator;
  GArray *fields;
  /* For SpO2, if the model gives it: its place among the outputs, and the field of its bound. */
  gint spo2_output;
  guint below_field;
  /* The generic curve, where the model has several features and so no one low end. */
  OxiEstimator *backstop;
  gboolean has_hinted;
};

G_DEFINE_FINAL_TYPE (GstOxiRegression, gst_oxi_regression, GST_TYPE_OXI_ADJUSTABLE);

static OxiModel *
ref_wanted (GstOxiRegression *self, gchar **location, GError **error)
{
  GST_OXI_LOCK_SCOPE (self);

  *location = g_strdup (self->location);
  if (!self->wanted)
    *error = g_error_copy (self->load_error);
  return self->wanted ? oxi_model_ref (self->wanted) : NULL;
}

static void
clear_wanted (GstOxiRegression *self)
{
  g_clear_pointer (&self->location, g_free);
  g_clear_pointer (&self->wanted, oxi_model_unref);
  g_clear_error (&self->load_error);
}

static void
use_model (GstOxiRegression *self, OxiModel *model, const gchar *location)
{
  g_clear_pointer (&self->model, oxi_model_unref);
  g_free (self->model_location);
  self->model = model ? oxi_model_ref (model) : NULL;
  self->model_location = g_strdup (location);
}

static void
warn_of_refusal (GstOxiRegression *self, const GError *cause, const OxiModel *kept)
{
  GST_ELEMENT_WARNING (self, LIBRARY, SETTINGS,
                       (_ ("%s. The model “%s” stays in use"), cause->message, kept->name), (NULL));
}

/* The property goes back, unless it has been set again, so that the next start does not fail. */
static void
refuse_model (GstOxiRegression *self, const OxiModel *refused, const GError *cause)
{
  GST_OBJECT_LOCK (self);
  if (self->wanted == refused) {
    clear_wanted (self);
    self->wanted = oxi_model_ref (self->model);
    self->location = g_strdup (self->model_location);
  }
  GST_OBJECT_UNLOCK (self);
  g_object_notify (G_OBJECT (self), "model");
  warn_of_refusal (self, cause, self->model);
}

static void
announce (GstOxiRegression *self, const OxiModel *model)
{
  if (model->origin == OXI_ORIGIN_GENERIC)
    GST_ELEMENT_INFO (self, LIBRARY, SETTINGS,
                      (_ ("Using a generic curve, which was not made for this sensor; the values "
                          "are uncalibrated")),
                      (NULL));
  if (model->origin == OXI_ORIGIN_SIMULATED)
    GST_ELEMENT_INFO (
        self, LIBRARY, SETTINGS,
        (_ ("The model “%s” comes from simulation, and was not checked on people"), model->name),
        (NULL));
}

static gchar *
list_inputs (GstOxiRegression *self, const GstOxiInfo *info, guint output)
{
  GString *list = g_string_new (NULL);

  for (guint i = 0; self->estimator &&
                    i < ((OxiPolynomial *) self->model->outputs->pdata[output])->features->len;
       i++)
    g_string_append_printf (
        list, "%s ",
        gst_oxi_info_get_fields (info)[oxi_estimator_get_input (self->estimator, output, i)]);
  return g_string_free (list, FALSE);
}

static void
add_bound (GstOxiRegression *self, GstOxiInfo *info, const OxiModel *model)
{
  g_clear_pointer (&self->backstop, oxi_estimator_free);
  self->spo2_output = -1;
  for (guint i = 0; i < model->outputs->len; i++) {
    const OxiPolynomial *output = model->outputs->pdata[i];

    if (!g_str_equal (output->field, "spo2"))
      continue;

    g_autoptr (OxiModel) generic =
        output->features->len > 1 ? oxi_model_load (DEFAULT_MODEL, NULL) : NULL;
    self->backstop =
        generic ? oxi_estimator_new (generic, gst_oxi_info_get_fields (info), NULL) : NULL;
    self->below_field = gst_oxi_info_declare_field (info, "spo2_below", "spo2", OXI_STATUS_OK);
    self->spo2_output = i;
  }
}

static gdouble
find_bound (GstOxiRegression *self, const OxiEstimate *spo2, const gdouble *row, OxiStatus status)
{
  if (!self->backstop || !isnan (spo2->value) || !(status & OXI_STATUS_OUTSIDE_CALIBRATION))
    return spo2->below;

  OxiEstimate generic = oxi_estimator_process (self->backstop, 0, row, &status);
  return generic.value < DEEP_HYPOXIA_SPO2 ? DEEP_HYPOXIA_SPO2 : generic.below;
}

static gboolean
setup (GstOxiFilter *filter, GstOxiInfo *info, GError **error)
{
  GstOxiRegression *self = GST_OXI_REGRESSION (filter);
  const gchar *const *fields = gst_oxi_info_get_fields (info);
  g_autoptr (GError) cause = NULL;
  g_autofree gchar *location = NULL;
  g_autoptr (OxiModel) model = ref_wanted (self, &location, &cause);
  const OxiModel *announced = self->estimator ? self->model : NULL;

  g_clear_pointer (&self->estimator, oxi_estimator_free);
  self->estimator = model ? oxi_estimator_new (model, fields, &cause) : NULL;
  if (self->estimator) {
    use_model (self, model, location);
  } else if (cause && model != self->model) {
    refuse_model (self, model, cause);
    g_clear_error (&cause);
    self->estimator = oxi_estimator_new (self->model, fields, &cause);
  }
  if (self->estimator && self->model != announced)
    announce (self, self->model);

  gst_oxi_adjustable_setup (GST_OXI_ADJUSTABLE (self), info);

  /* Also on failure, so that an optional stage leaves its fields empty and not absent. */
  const OxiModel *shown = self->model;
  g_array_set_size (self->fields, 0);
  for (guint i = 0; i < shown->outputs->len; i++) {
    const gchar *name = ((OxiPolynomial *) shown->outputs->pdata[i])->field;
    Fields added;

    g_autofree gchar *inputs = list_inputs (self, info, i);
    GST_OXI_DEBUG (self, "the model %s gives %s from %s", shown->name, name, inputs);
    added.value = gst_oxi_info_declare_field (info, name, inputs, OXI_STATUS_OK);
    added.uncertainty = gst_oxi_info_add_uncertainty (info, name);
    g_array_append_val (self->fields, added);
  }
  add_bound (self, info, shown);
  if (!self->estimator)
    g_propagate_error (error, g_steal_pointer (&cause));
  return self->estimator != NULL;
}

static void
log_features (GstOxiRegression *self, guint output, const gdouble *row)
{
  const OxiPolynomial *polynomial = self->model->outputs->pdata[output];

  for (guint i = 0; i < polynomial->features->len; i++) {
    const OxiRange *range = &g_array_index (polynomial->ranges, OxiRange, i);

    GST_OXI_LOG (self, "for %s, %s is %g, and the model covers %g to %g", polynomial->field,
                 (const gchar *) polynomial->features->pdata[i],
                 oxi_estimator_read_feature (self->estimator, output, i, row), range->min,
                 range->max);
  }
}

static OxiStatus
process (GstOxiFilter *filter, gdouble *row)
{
  GstOxiRegression *self = GST_OXI_REGRESSION (filter);
  OxiStatus status = OXI_STATUS_OK;

  gst_oxi_adjustable_follow (GST_OXI_ADJUSTABLE (self), row);
  for (guint i = 0; i < self->fields->len; i++) {
    OxiEstimate estimate = oxi_estimator_process (self->estimator, i, row, &status);

    if (gst_oxi_element_logs (self, GST_LEVEL_LOG))
      log_features (self, i, row);
    row[g_array_index (self->fields, Fields, i).value] = estimate.value;
    row[g_array_index (self->fields, Fields, i).uncertainty] = estimate.uncertainty;
    if ((gint) i == self->spo2_output) {
      row[self->below_field] = find_bound (self, &estimate, row, status);
      status |= isnan (row[self->below_field]) ? 0 : OXI_STATUS_OFF_SCALE;
    }
  }
  if (status & OXI_STATUS_MAYBE_SWAPPED && !self->has_hinted) {
    self->has_hinted = TRUE;
    GST_ELEMENT_WARNING (
        self, STREAM, FAILED,
        (_ ("The ratio means deep hypoxia, and its inverse would be normal. Check the patient, and "
            "then whether red and infrared are swapped, as they are on many clone boards")),
        (NULL));
  }
  return status;
}

static gboolean
adjust (GstOxiAdjustable *adjustable, const OxiBloodSample *sample, const gdouble *baseline,
        GError **error)
{
  OxiEstimator *estimator = GST_OXI_REGRESSION (adjustable)->estimator;

  return estimator ? oxi_estimator_adjust (estimator, sample, baseline, error)
                   : oxi_blood_sample_fail_unrelated (error);
}

static void
reset (GstOxiFilter *filter, gboolean hard)
{
  GstOxiRegression *self = GST_OXI_REGRESSION (filter);

  GST_OXI_FILTER_CLASS (gst_oxi_regression_parent_class)->reset (filter, hard);
  if (hard && self->estimator)
    oxi_estimator_reset (self->estimator);
  self->has_hinted &= !hard;
}

static GstStateChangeReturn
change_state (GstElement *element, GstStateChange transition)
{
  GstOxiRegression *self = GST_OXI_REGRESSION (element);

  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED) {
    g_autoptr (GError) error = NULL;
    g_autofree gchar *location = NULL;
    g_autoptr (OxiModel) model = ref_wanted (self, &location, &error);

    g_clear_pointer (&self->estimator, oxi_estimator_free);
    use_model (self, model, location);
    if (error) {
      GST_ELEMENT_ERROR (self, RESOURCE, READ, ("%s", error->message), (NULL));
      return GST_STATE_CHANGE_FAILURE;
    }
  }
  return GST_ELEMENT_CLASS (gst_oxi_regression_parent_class)->change_state (element, transition);
}

/* The file is read here, so that the stream never waits for a disk. */
static void
set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstOxiRegression *self = GST_OXI_REGRESSION (object);
  const gchar *location = g_value_get_string (value);
  g_autoptr (GError) error = NULL;
  OxiModel *model = oxi_model_load (location && *location ? location : DEFAULT_MODEL, &error);

  GST_OBJECT_LOCK (self);
  g_autoptr (OxiModel) kept = error && self->wanted && GST_STATE (self) > GST_STATE_READY
                                  ? oxi_model_ref (self->wanted)
                                  : NULL;
  if (!kept) {
    clear_wanted (self);
    self->location = g_strdup (location);
    self->wanted = model;
    self->load_error = g_steal_pointer (&error);
    gst_oxi_filter_reconfigure (GST_OXI_FILTER (self));
  }
  GST_OBJECT_UNLOCK (self);
  if (kept)
    warn_of_refusal (self, error, kept);
}

static void
get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GST_OXI_LOCK_SCOPE (object);

  g_value_set_string (value, GST_OXI_REGRESSION (object)->location);
}

static void
finalize (GObject *object)
{
  GstOxiRegression *self = GST_OXI_REGRESSION (object);

  clear_wanted (self);
  use_model (self, NULL, NULL);
  g_clear_pointer (&self->estimator, oxi_estimator_free);
  g_clear_pointer (&self->backstop, oxi_estimator_free);
  g_array_unref (self->fields);
  G_OBJECT_CLASS (gst_oxi_regression_parent_class)->finalize (object);
}

static void
gst_oxi_regression_class_init (GstOxiRegressionClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstOxiFilterClass *filter_class = GST_OXI_FILTER_CLASS (klass);

  object_class->set_property = set_property;
  object_class->get_property = get_property;
  object_class->finalize = finalize;
  GST_ELEMENT_CLASS (klass)->change_state = change_state;
  filter_class->setup = setup;
  filter_class->process = process;
  filter_class->reset = reset;
  GST_OXI_ADJUSTABLE_CLASS (klass)->adjust = adjust;

  g_object_class_install_property (
      object_class, PROP_MODEL,
      g_param_spec_string (
          "model", "Model",
          "A model file, or the name of a built-in model (unset: a generic red and infrared curve)",
          NULL, GST_OXI_PARAM_PLAYING | G_PARAM_CONSTRUCT));
  gst_element_class_set_static_metadata (
      GST_ELEMENT_CLASS (klass), "Oximetry calibration", "Filter/Analyzer/Oximetry",
      "Turns ratios into blood parameters with a calibration model", GST_OXI_AUTHOR);
}

static void
gst_oxi_regression_init (GstOxiRegression *self)
{
  self->fields = g_array_new (FALSE, FALSE, sizeof (Fields));
}
