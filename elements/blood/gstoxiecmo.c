/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-oxiecmo
 *
 * Adds `svo2`, the saturation of the blood that enters an oxygenator, from its absorbances at two
 * wavelengths. The blood that leaves has a known saturation, and so tells the concentration, as
 * `concentration_weight`: 1 for the model's concentrated blood and 0 for its diluted blood.
 *
 * |[
 * gst-launch-1.0 -q oxitubesrc svo2=65 duration=10 ! oxiabsorbance references=simulated-tube \
 *     ! oxiecmo model=simulated-tube ! oxicsvsink fields=time,true_svo2,svo2,status
 * ]|
 */

#include "gstoxiecmo.h"

#include "formats/json/oxitubejson.h"
#include "models/ecmo/oxitubemonitor.h"
#include "models/vocabulary/oxivital.h"

#include <math.h>

typedef struct {
  gdouble outflow_saturation, weight, empty_absorbance, bubble_step;
} Settings;

struct _GstOxiEcmo {
  GstOxiFilter parent;
  /* Under the object lock. */
  gchar *model;
  Settings settings;

  OxiTubeMonitor monitor;
  /* Red and infrared at the inflow, and then at the outflow; -1 for one that is absent. */
  gint inputs[4];
  guint svo2, uncertainty, weight;
};

G_DEFINE_FINAL_TYPE (GstOxiEcmo, gst_oxi_ecmo, GST_TYPE_OXI_FILTER);

static gboolean
setup (GstOxiFilter *filter, GstOxiInfo *info, GError **error)
{
  GstOxiEcmo *self = GST_OXI_ECMO (filter);
  const OxiTubeModel *model = &self->monitor.model;
  g_autofree gchar *location = NULL;
  gdouble weight;

  g_object_get (self, "model", &location, "weight", &weight, NULL);
  if (!oxi_tube_model_load (&self->monitor.model, location ? location : "nakano", error))
    return FALSE;
  for (guint i = 0; i < G_N_ELEMENTS (self->inputs); i++) {
    g_autofree gchar *name = g_strdup_printf ("absorbance_%s_%u", i < 2 ? "in" : "out",
                                              i % 2 ? model->infrared_nm : model->red_nm);
    gboolean is_needed = i < 2 || weight < 0;

    self->inputs[i] = gst_oxi_info_require_field (info, name, is_needed ? error : NULL);
    if (is_needed && self->inputs[i] < 0)
      return FALSE;
  }
  if (model->origin == OXI_ORIGIN_GENERIC)
    GST_ELEMENT_INFO (
        self, LIBRARY, SETTINGS,
        (_ ("Using curves that were not made for this tube; the values are uncalibrated")), (NULL));
  self->svo2 = gst_oxi_info_add_field (info, "svo2");
  self->uncertainty = gst_oxi_info_add_uncertainty (info, "svo2");
  self->weight = gst_oxi_info_add_field (info, "concentration_weight");
  return TRUE;
}

static OxiStatus
process (GstOxiFilter *filter, gdouble *row)
{
  GstOxiEcmo *self = GST_OXI_ECMO (filter);
  gdouble a[G_N_ELEMENTS (self->inputs)];

  GST_OBJECT_LOCK (self);
  self->monitor.outflow_saturation = self->settings.outflow_saturation;
  self->monitor.fixed_weight = self->settings.weight < 0 ? NAN : self->settings.weight;
  self->monitor.empty_absorbance = self->settings.empty_absorbance;
  self->monitor.bubble_step = self->settings.bubble_step;
  GST_OBJECT_UNLOCK (self);

  for (guint i = 0; i < G_N_ELEMENTS (a); i++)
    a[i] = self->inputs[i] >= 0 ? row[self->inputs[i]] : NAN;
  OxiTubeReading reading = oxi_tube_monitor_process (&self->monitor, (OxiAbsorbances){ a[0], a[1] },
                                                     (OxiAbsorbances){ a[2], a[3] });
  GST_OXI_LOG (self,
               "red and infrared absorb %g and %g at the inflow, and %g and %g at the outflow; an "
               "empty tube is below %g, and a bubble leaps by %g",
               a[0], a[1], a[2], a[3], self->monitor.empty_absorbance, self->monitor.bubble_step);
  row[self->svo2] = reading.svo2;
  row[self->uncertainty] =
      isnan (reading.svo2) || !isnan (self->monitor.fixed_weight) ? NAN : self->monitor.model.rmse;
  row[self->weight] = reading.weight;
  return reading.status |
         (oxi_is_imprecise ("svo2", NAN, row[self->uncertainty]) ? OXI_STATUS_IMPRECISE : 0);
}

static void
reset (GstOxiFilter *filter, gboolean hard)
{
  oxi_tube_monitor_reset (&GST_OXI_ECMO (filter)->monitor);
}

static void
finalize (GObject *object)
{
  g_free (GST_OXI_ECMO (object)->model);
  G_OBJECT_CLASS (gst_oxi_ecmo_parent_class)->finalize (object);
}

static void
gst_oxi_ecmo_class_init (GstOxiEcmoClass *klass)
{
  static const GstOxiNumberProperty numbers[] = {
    { "outflow-saturation", "The saturation of the blood that leaves the oxygenator, in %",
      G_STRUCT_OFFSET (Settings, outflow_saturation), 50, 100, 100 },
    { "weight",
      "A fixed concentration weight, which turns the correction off (negative: from the outflow)",
      G_STRUCT_OFFSET (Settings, weight), -1, 1, -1 },
    { "empty-absorbance", "A tube that absorbs less than this at both wavelengths is empty",
      G_STRUCT_OFFSET (Settings, empty_absorbance), 0, 10, 0.1 },
    { "bubble-step", "A leap this large in one site's infrared absorbance is a bubble (0: none is)",
      G_STRUCT_OFFSET (Settings, bubble_step), 0, 10, 0.15 },
    { NULL, NULL, 0, 0, 0, 0 },
  };

  G_OBJECT_CLASS (klass)->finalize = finalize;
  GST_OXI_FILTER_CLASS (klass)->setup = setup;
  GST_OXI_FILTER_CLASS (klass)->process = process;
  GST_OXI_FILTER_CLASS (klass)->reset = reset;

  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiEcmo, model),
      g_param_spec_string (
          "model", "Model",
          "A tube model's file, or the name of a built-in one (unset: the curves of Nakano et al.)",
          NULL, GST_OXI_PARAM_READY));
  gst_oxi_class_add_numbers (klass, G_STRUCT_OFFSET (GstOxiEcmo, settings), numbers,
                             GST_OXI_PARAM_PLAYING);
  gst_element_class_set_static_metadata (
      GST_ELEMENT_CLASS (klass), "ECMO tube oximetry", "Filter/Analyzer/Oximetry",
      "Finds the venous saturation in a tube, whatever the blood's concentration", GST_OXI_AUTHOR);
}

static void
gst_oxi_ecmo_init (GstOxiEcmo *self)
{
}
