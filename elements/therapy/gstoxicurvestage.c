/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gstoxicurvestage.h"

#include "gstoxiodcfit.h"
#include "gstoxisteadypairs.h"
#include "models/dissociation/oxiowncurve.h"
#include "models/dissociation/oxiprotocol.h"

#include <math.h>

enum {
  TIME,
  PO2,
  BREATH_AGE,
  STATE,
  FLOW,
  LEFT,
  N_INPUTS
};

struct _GstOxiCurveStage {
  GstOxiFilter parent;
  /* Under the object lock. */
  gdouble window, lag, tolerance, target;

  OxiReadingFields spo2;
  guint inputs[N_INPUTS];
  GArray *outputs;
  /* NULL when the next row starts a new curve. */
  OxiLevels *levels;
  OxiOwnCurve curve;
  gdouble levels_lag, breathed_at, ended_at, fitted_at, left;
};

G_DEFINE_FINAL_TYPE (GstOxiCurveStage, gst_oxi_curve_stage, GST_TYPE_OXI_FILTER);

static void
add_output (GstOxiCurveStage *self, GstOxiInfo *info, const gchar *name)
{
  guint field = gst_oxi_info_declare_field (info, name, "", OXI_STATUS_OK);

  g_array_append_val (self->outputs, field);
}

static gboolean
setup (GstOxiFilter *filter, GstOxiInfo *info, GError **error)
{
  static const gchar *const inputs[N_INPUTS] = {
    "time", "po2", "eto2_age", "protocol_state", "protocol_flow", "protocol_left"
  };
  GstOxiCurveStage *self = GST_OXI_CURVE_STAGE (filter);

  if (gst_oxi_info_require_field (info, "spo2", error) < 0)
    return FALSE;
  self->spo2 = oxi_find_reading (gst_oxi_info_get_fields (info), "spo2");
  for (guint i = 0; i < N_INPUTS; i++)
    self->inputs[i] = gst_oxi_info_find_field (info, inputs[i]);

  /* In the order of write_curve (). */
  g_array_set_size (self->outputs, 0);
  for (guint i = 0; i < OXI_ODC_N_FIELDS; i++)
    add_output (self, info, oxi_odc_field_name (i));
  add_output (self, info, "p50_age");
  add_output (self, info, "target_spo2");
  add_output (self, info, "target_flow");
  add_output (self, info, "target_flow_extrapolated");
  for (guint i = 0; i < 2 * OXI_MAX_STEP_PAIRS; i++) {
    g_autofree gchar *name = g_strdup_printf ("pair%u_%s", i / 2 + 1, i % 2 ? "spo2" : "po2");

    add_output (self, info, name);
  }
  return TRUE;
}

static void
write_curve (GstOxiCurveStage *self, gdouble *row)
{
  OxiOwnCurve *curve = &self->curve;
  const guint *field = &g_array_index (self->outputs, guint, 0);

  curve->fit.plateau_margin = row[self->inputs[PO2]] - curve->fit.plateau_po2;
  for (guint i = 0; i < OXI_ODC_N_FIELDS; i++)
    row[*field++] = oxi_odc_get_field (&curve->fit, i);
  row[*field++] = isnan (curve->fit.p50) ? NAN : row[self->inputs[TIME]] - self->fitted_at;
  row[*field++] = curve->target_spo2;
  row[*field++] = curve->target_flow;
  row[*field++] = curve->target_flow_extrapolated;
  for (guint i = 0; i < curve->n_pairs; i++) {
    row[*field++] = curve->pairs[i].po2;
    row[*field++] = curve->pairs[i].spo2;
  }
}

static void
begin_curve (GstOxiCurveStage *self)
{
  GST_OXI_LOCK_SCOPE (self);

  g_clear_pointer (&self->levels, oxi_levels_free);
  self->levels = oxi_levels_new (self->window, self->lag, self->tolerance / 100);
  self->curve = (OxiOwnCurve){ .target_spo2 = NAN };
  self->levels_lag = self->lag;
  self->breathed_at = self->ended_at = self->left = NAN;
}

static gboolean
take_level (GstOxiCurveStage *self, const gdouble *row)
{
  gdouble time = row[self->inputs[TIME]], left = row[self->inputs[LEFT]],
          breathed_at = time - row[self->inputs[BREATH_AGE]];
  OxiLevel level;

  /* Only a start adds to the time left. */
  if (!self->levels || (!isnan (left) && !(left <= self->left)))
    begin_curve (self);

  /* The safe flow goes on in exhalation, and so spoils the end-tidal gas. */
  gboolean has_ended = row[self->inputs[STATE]] >= OXI_PROTOCOL_FINISHED,
           is_new_breath = !has_ended && !(fabs (breathed_at - self->breathed_at) < 1e-3);
  self->left = left;
  self->breathed_at = breathed_at;
  self->ended_at = has_ended ? fmin (self->ended_at, time) : NAN;
  oxi_levels_note_flow (self->levels, time, row[self->inputs[FLOW]]);
  return (oxi_levels_process (self->levels, time, is_new_breath ? row[self->inputs[PO2]] : NAN,
                              oxi_read_reading (&self->spo2, row).value, &level) ||
          (time - self->ended_at >= self->levels_lag &&
           oxi_levels_finish (self->levels, &level))) &&
         oxi_own_curve_add (&self->curve, &level);
}

static OxiStatus
process (GstOxiFilter *filter, gdouble *row)
{
  GstOxiCurveStage *self = GST_OXI_CURVE_STAGE (filter);
  gboolean has_new_pair = take_level (self, row);

  GST_OBJECT_LOCK (self);
  gdouble target = self->target;
  GST_OBJECT_UNLOCK (self);

  if (has_new_pair)
    self->fitted_at = row[self->inputs[TIME]];
  if (has_new_pair || target != self->curve.target_spo2)
    oxi_own_curve_fit (&self->curve, target);
  write_curve (self, row);
  return self->curve.status;
}

static void
reset (GstOxiFilter *filter, gboolean hard)
{
  if (hard)
    g_clear_pointer (&GST_OXI_CURVE_STAGE (filter)->levels, oxi_levels_free);
}

static void
finalize (GObject *object)
{
  reset (GST_OXI_FILTER (object), TRUE);
  g_array_unref (GST_OXI_CURVE_STAGE (object)->outputs);
  G_OBJECT_CLASS (gst_oxi_curve_stage_parent_class)->finalize (object);
}

static void
gst_oxi_curve_stage_class_init (GstOxiCurveStageClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = finalize;
  GST_OXI_FILTER_CLASS (klass)->setup = setup;
  GST_OXI_FILTER_CLASS (klass)->process = process;
  GST_OXI_FILTER_CLASS (klass)->reset = reset;

  /* They mean what they do in the elements that make pairs and fit them. */
  gst_oxi_class_add_property (klass, G_STRUCT_OFFSET (GstOxiCurveStage, window),
                              gst_oxi_copy_property (gst_oxi_steady_pairs_get_type (), "window"));
  gst_oxi_class_add_property (klass, G_STRUCT_OFFSET (GstOxiCurveStage, lag),
                              gst_oxi_copy_property (gst_oxi_steady_pairs_get_type (), "lag"));
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiCurveStage, tolerance),
      gst_oxi_copy_property (gst_oxi_steady_pairs_get_type (), "tolerance"));
  gst_oxi_class_add_property (klass, G_STRUCT_OFFSET (GstOxiCurveStage, target),
                              gst_oxi_copy_property (gst_oxi_odc_fit_get_type (), "target"));
}

static void
gst_oxi_curve_stage_init (GstOxiCurveStage *self)
{
  self->outputs = g_array_new (FALSE, FALSE, sizeof (guint));
}
