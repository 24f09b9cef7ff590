/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-oxidissociation
 *
 * The whole procedure that finds a patient's own dissociation curve, from a waveform with light and
 * the channels `o2` and `pressure`. To the rows of `oxivitals` it adds `eto2`, the protocol's
 * state, the pairs so far, and their fit. `armed` starts and stops the oxygen steps, under the
 * rules of `oxioxygensink`. A stream that ends on an aborted protocol ends in an error.
 *
 * This is for research. The oxygen steps must not be connected to a person.
 *
 * |[
 * gst-launch-1.0 -q oxitestsrc name=patient lungs=true rate=100 duration=90 \
 *     ! oxidissociation armed=true valve=patient flows=0,1,2 hold=20 \
 *     ! oxicsvsink fields=time,spo2,eto2,protocol_step,protocol_flow,protocol_left
 * ]|
 */

#include "gstoxidissociation.h"

#include "elements/therapy/gstoxicurvestage.h"
#include "elements/therapy/gstoxiendtidal.h"
#include "elements/therapy/gstoxigasstage.h"
#include "gstoxivitals.h"

enum {
  END_TIDAL,
  VITALS,
  OXYGEN,
  GAS,
  CURVE,
  N_PARTS
};

static const struct {
  const gchar *name;
  GType (*get_type) (void);
} parts[N_PARTS] = {
  { "endtidal", gst_oxi_end_tidal_get_type }, { "vitals", gst_oxi_vitals_get_type },
  { "oxygen", gst_oxi_oxygen_sink_get_type }, { "gas", gst_oxi_gas_stage_get_type },
  { "curve", gst_oxi_curve_stage_get_type },
};

/* A property's id is its place here, counted from 1. */
static const struct {
  const gchar *name;
  guint part;
} properties[] = {
  { "delay", END_TIDAL },     { "invert", END_TIDAL }, { "model", VITALS },
  { "regression", VITALS },   { "armed", OXYGEN },     { "flows", OXYGEN },
  { "hold", OXYGEN },         { "min-flow", OXYGEN },  { "max-flow", OXYGEN },
  { "safe-flow", OXYGEN },    { "timeout", OXYGEN },   { "lowest-spo2", OXYGEN },
  { "calibration", OXYGEN },  { "device", OXYGEN },    { "valve", OXYGEN },
  { "eto2-hold", GAS },       { "barometric", GAS },   { "window", CURVE },
  { "lag", CURVE },           { "tolerance", CURVE },  { "target", CURVE },
  { "post-messages", CURVE },
};

struct _GstOxiDissociation {
  GstBin parent;
  GstElement *parts[N_PARTS];
};

G_DEFINE_FINAL_TYPE (GstOxiDissociation, gst_oxi_dissociation, GST_TYPE_BIN);

/* Nobody may be watching a run that has an end, so its failure must show in the exit status. */
static GstPadProbeReturn
watch_end (GstPad *pad, GstPadProbeInfo *probe, gpointer data)
{
  GstOxiDissociation *self = data;
  OxiProtocol protocol;

  if (GST_EVENT_TYPE (probe->data) == GST_EVENT_EOS &&
      gst_oxi_oxygen_sink_read (GST_OXI_OXYGEN_SINK (self->parts[OXYGEN]), &protocol) &&
      oxi_protocol_state_is_abort (protocol.state))
    GST_ELEMENT_ERROR (
        self, STREAM, FAILED,
        (_ ("The oxygen steps were aborted: %s"), oxi_protocol_state_explain (protocol.state)),
        (NULL));
  return GST_PAD_PROBE_OK;
}

/* In a pause the oxygen sink holds the row back, so a later sink needs something else to preroll
 * on. */
static GstPadProbeReturn
let_preroll (GstPad *pad, GstPadProbeInfo *probe, gpointer data)
{
  GstOxiDissociation *self = data;
  GstState state, pending;

  gst_element_get_state (self->parts[OXYGEN], &state, &pending, 0);
  if (state != GST_STATE_PLAYING || pending != GST_STATE_VOID_PENDING) {
    g_autoptr (GstPad) out = gst_element_get_static_pad (self->parts[CURVE], "src");

    gst_pad_push_event (out, gst_event_new_gap (GST_BUFFER_PTS (probe->data), 0));
  }
  return GST_PAD_PROBE_OK;
}

static GObject *
find_owner (GObject *object, guint id)
{
  return G_OBJECT (GST_OXI_DISSOCIATION (object)->parts[properties[id - 1].part]);
}

static void
set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  g_object_set_property (find_owner (object, id), pspec->name, value);
}

static void
get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  g_object_get_property (find_owner (object, id), pspec->name, value);
}

static void
gst_oxi_dissociation_class_init (GstOxiDissociationClass *klass)
{
  G_OBJECT_CLASS (klass)->set_property = set_property;
  G_OBJECT_CLASS (klass)->get_property = get_property;
  for (guint i = 0; i < G_N_ELEMENTS (properties); i++)
    g_object_class_install_property (
        G_OBJECT_CLASS (klass), i + 1,
        gst_oxi_copy_property (parts[properties[i].part].get_type (), properties[i].name));
  gst_oxi_class_add_pad (klass, GST_PAD_SINK, GST_OXI_WAVEFORM_CAPS);
  gst_oxi_class_add_pad (klass, GST_PAD_SRC, GST_OXI_READINGS_CAPS);
  gst_element_class_set_static_metadata (
      GST_ELEMENT_CLASS (klass), "Dissociation procedure", "Filter/Analyzer/Oximetry",
      "Steps the oxygen, and finds the vitals and a patient's own dissociation curve",
      GST_OXI_AUTHOR);
}

static GstPad *
expose (GstElement *bin, GstElement *part, const gchar *name)
{
  g_autoptr (GstPad) target = gst_element_get_static_pad (part, name);
  GstPad *pad =
      gst_ghost_pad_new_from_template (name, target, gst_element_get_pad_template (bin, name));

  gst_element_add_pad (bin, pad);
  return pad;
}

/* One thread does it all, and a tee serves its branches in this order. So the valve acts at once,
 * and a row tells of the breaths and the protocol up to its own time. */
static void
gst_oxi_dissociation_init (GstOxiDissociation *self)
{
  GstElement *signals = gst_element_factory_make ("tee", "signals"),
             *readings = gst_element_factory_make ("tee", "readings"), **part = self->parts;

  gst_bin_add_many (GST_BIN (self), signals, readings, NULL);
  for (guint i = 0; i < N_PARTS; i++) {
    part[i] = g_object_new (parts[i].get_type (), "name", parts[i].name, NULL);
    gst_bin_add (GST_BIN (self), part[i]);
  }
  gst_element_link (signals, part[END_TIDAL]);
  gst_element_link_pads (part[END_TIDAL], "src", part[OXYGEN], "breath");
  gst_element_link_many (signals, part[VITALS], readings, part[OXYGEN], NULL);
  gst_element_link_many (readings, part[GAS], part[CURVE], NULL);
  gst_oxi_gas_stage_follow (GST_OXI_GAS_STAGE (part[GAS]), part[END_TIDAL],
                            GST_OXI_OXYGEN_SINK (part[OXYGEN]));
  gst_pad_add_probe (GST_BASE_SINK_PAD (part[OXYGEN]), GST_PAD_PROBE_TYPE_BUFFER, let_preroll, self,
                     NULL);
  expose (GST_ELEMENT (self), signals, "sink");
  gst_pad_add_probe (expose (GST_ELEMENT (self), part[CURVE], "src"),
                     GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, watch_end, self, NULL);
}
