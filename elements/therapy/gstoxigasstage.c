/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gstoxigasstage.h"

#include "gstoxiendtidal.h"
#include "models/dissociation/oxiodc.h"

#include <math.h>

enum {
  ETO2,
  AGE,
  PO2,
  STATE,
  STEP,
  STEPS,
  FLOW,
  LEFT,
  N_FIELDS
};

typedef struct {
  gdouble time, status, eto2;
} Breath;

struct _GstOxiGasStage {
  GstOxiFilter parent;
  /* Under the object lock. */
  gdouble hold, barometric;

  GstOxiOxygenSink *oxygen;
  guint time, fields[N_FIELDS];
  /* A long buffer brings breaths ahead of the rows, and these wait for their time. */
  GArray *coming;
  Breath held;
  OxiStatus trouble;
  gdouble state;
};

G_DEFINE_FINAL_TYPE (GstOxiGasStage, gst_oxi_gas_stage, GST_TYPE_OXI_FILTER);

static gboolean
setup (GstOxiFilter *filter, GstOxiInfo *info, GError **error)
{
  static const gchar *const names[N_FIELDS] = {
    "eto2",          "eto2_age",       "po2",           "protocol_state",
    "protocol_step", "protocol_steps", "protocol_flow", "protocol_left",
  };
  GstOxiGasStage *self = GST_OXI_GAS_STAGE (filter);

  self->time = gst_oxi_info_find_field (info, "time");
  for (guint i = 0; i < N_FIELDS; i++)
    self->fields[i] = gst_oxi_info_declare_field (info, names[i], "", OXI_STATUS_OK);
  return TRUE;
}

static OxiStatus
add_breath (GstOxiGasStage *self, gdouble *row)
{
  const Breath *coming = (const Breath *) (gpointer) self->coming->data;
  gdouble time = row[self->time];
  guint n = 0;
  GST_OXI_LOCK_SCOPE (self);

  for (; n < self->coming->len && coming[n].time <= time + 1e-6; n++) {
    OxiStatus trouble = oxi_status_from_value (coming[n].status) & ~OXI_REMARKS;

    if (!isnan (coming[n].eto2))
      self->held = coming[n];
    if (trouble || !isnan (coming[n].eto2))
      self->trouble = trouble;
  }
  if (n > 0)
    g_array_remove_range (self->coming, 0, n);
  if (!(time - self->held.time <= self->hold))
    return self->trouble ? self->trouble : OXI_STATUS_NO_BREATH;
  row[self->fields[ETO2]] = self->held.eto2;
  row[self->fields[AGE]] = fmax (time - self->held.time, 0);
  row[self->fields[PO2]] = oxi_po2_from_gas (self->held.eto2, self->barometric);
  return OXI_STATUS_OK;
}

static void
add_protocol (GstOxiGasStage *self, gdouble *row)
{
  OxiProtocol protocol;
  gboolean is_armed = gst_oxi_oxygen_sink_read (self->oxygen, &protocol);

  row[self->fields[STEPS]] = protocol.settings.n_flows;
  if (!is_armed && isnan (self->state))
    return;
  if (!is_armed)
    protocol.state =
        self->state == OXI_PROTOCOL_FINISHED ? OXI_PROTOCOL_FINISHED : OXI_PROTOCOL_STOPPED;
  row[self->fields[STATE]] = self->state = protocol.state;
  row[self->fields[STEP]] = protocol.state == OXI_PROTOCOL_STEPPING ? protocol.step + 1.0 : NAN;
  /* The error may have been the valve's. */
  row[self->fields[FLOW]] =
      protocol.state == OXI_PROTOCOL_ERROR ? NAN : oxi_protocol_get_level (&protocol);
  row[self->fields[LEFT]] = oxi_protocol_get_time_left (&protocol);
}

static OxiStatus
process (GstOxiFilter *filter, gdouble *row)
{
  add_protocol (GST_OXI_GAS_STAGE (filter), row);
  return add_breath (GST_OXI_GAS_STAGE (filter), row);
}

static void
reset (GstOxiFilter *filter, gboolean hard)
{
  GstOxiGasStage *self = GST_OXI_GAS_STAGE (filter);

  if (hard) {
    g_array_set_size (self->coming, 0);
    self->state = self->held.time = NAN;
    self->trouble = OXI_STATUS_OK;
  }
}

static GstPadProbeReturn
take_breath (GstPad *pad, GstPadProbeInfo *probe, gpointer data)
{
  Breath breath;

  gst_buffer_extract (probe->data, 0, &breath, 2 * sizeof (gdouble));
  gst_buffer_extract (probe->data, GST_OXI_END_TIDAL_ETO2 * sizeof (gdouble), &breath.eto2,
                      sizeof (gdouble));
  g_array_append_val (GST_OXI_GAS_STAGE (data)->coming, breath);
  return GST_PAD_PROBE_OK;
}

void
gst_oxi_gas_stage_follow (GstOxiGasStage *self, GstElement *end_tidal, GstOxiOxygenSink *oxygen)
{
  g_autoptr (GstPad) pad = gst_element_get_static_pad (end_tidal, "src");

  self->oxygen = oxygen;
  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, take_breath, self, NULL);
}

static void
finalize (GObject *object)
{
  g_array_unref (GST_OXI_GAS_STAGE (object)->coming);
  G_OBJECT_CLASS (gst_oxi_gas_stage_parent_class)->finalize (object);
}

static void
gst_oxi_gas_stage_class_init (GstOxiGasStageClass *klass)
{
  static const GstOxiNumberProperty numbers[] = {
    { "eto2-hold", "The seconds for which a breath's eto2 stands; then it is lost",
      G_STRUCT_OFFSET (GstOxiGasStage, hold), 1, 60, 15 },
    { "barometric", "In mmHg, to turn eto2 into po2", G_STRUCT_OFFSET (GstOxiGasStage, barometric),
      200, 2400, OXI_USUAL_BAROMETRIC },
    { NULL, NULL, 0, 0, 0, 0 },
  };

  G_OBJECT_CLASS (klass)->finalize = finalize;
  GST_OXI_FILTER_CLASS (klass)->setup = setup;
  GST_OXI_FILTER_CLASS (klass)->process = process;
  GST_OXI_FILTER_CLASS (klass)->reset = reset;
  gst_oxi_class_add_numbers (klass, 0, numbers, GST_OXI_PARAM_READY);
}

static void
gst_oxi_gas_stage_init (GstOxiGasStage *self)
{
  self->coming = g_array_new (FALSE, FALSE, sizeof (Breath));
  reset (GST_OXI_FILTER (self), TRUE);
}
