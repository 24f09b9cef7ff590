/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oximonitorchain.h"

#include "models/vocabulary/oxinames.h"

/* One thread runs it all, so a stage can be exchanged while that thread is kept out of the tee. */
#define STAGES                                                                                     \
  "tee name=light allow-not-linked=true ! oxilowpass name=lowpass ! tee name=smooth ! "            \
  "oxiblocksplit name=split ! oxipulserate name=pulse ! oxiratio name=extractor optional=true "    \
  "! oxisnrgate name=gate ! oxiregression name=regression ! oxibreathrate name=breath "            \
  "optional=true ! "                                                                               \
  "oxialarm name=alarm"

struct _OxiMonitorChain {
  GstElement *pipeline, *recorder;
  /* Set by the streaming thread. */
  gint is_oximeter;
};

/* The pipeline keeps it alive. */
static GstElement *
find (const OxiMonitorChain *self, const gchar *name)
{
  g_autoptr (GstElement) element = gst_bin_get_by_name (GST_BIN (self->pipeline), name);

  return element;
}

static void
set_link (OxiMonitorChain *self, const gchar *from, const gchar *to, gboolean is_linked)
{
  if (is_linked)
    gst_element_link_pads_full (find (self, from), NULL, find (self, to), "sink",
                                GST_PAD_LINK_CHECK_NOTHING);
  else
    gst_element_unlink (find (self, from), find (self, to));
}

/* A finished oximeter sends its readings as channels, and only its first bytes tell that it is one.
 */
static GstPadProbeReturn
route_by_channels (GstPad *pad, GstPadProbeInfo *probe, gpointer data)
{
  OxiMonitorChain *self = data;
  GstCaps *caps;

  if (GST_EVENT_TYPE (probe->data) != GST_EVENT_CAPS)
    return GST_PAD_PROBE_OK;
  gst_event_parse_caps (probe->data, &caps);

  g_autoptr (GstOxiInfo) info = gst_oxi_info_new_from_caps (caps, NULL);
  const gchar *const *channels = gst_oxi_info_get_channels (info);
  gboolean is_oximeter = oxi_channels_count_lights (channels) == 0 &&
                         g_strv_contains (channels, "spo2") &&
                         g_strv_contains (channels, "pulse_rate");
  if (is_oximeter == self->is_oximeter)
    return GST_PAD_PROBE_OK;
  set_link (self, is_oximeter ? "breath" : "average", "alarm", FALSE);
  set_link (self, is_oximeter ? "average" : "breath", "alarm", TRUE);
  set_link (self, "smooth", "split", !is_oximeter);
  set_link (self, "light", "average", is_oximeter);
  g_atomic_int_set (&self->is_oximeter, is_oximeter);
  return GST_PAD_PROBE_OK;
}

static void
expect_oximeter (OxiMonitorChain *self)
{
  g_autoptr (GstPad) entrance = gst_element_get_static_pad (find (self, "light"), "sink");

  gst_bin_add (GST_BIN (self->pipeline), gst_element_factory_make ("oxiaverage", "average"));
  gst_pad_add_probe (entrance, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, route_by_channels, self, NULL);
}

gboolean
oxi_monitor_chain_is_oximeter (const OxiMonitorChain *self)
{
  return g_atomic_int_get (&self->is_oximeter);
}

OxiMonitorChain *
oxi_monitor_chain_new (const OxiInput *input, gboolean has_waveform, GstElement *display)
{
  OxiMonitorChain *self = g_new0 (OxiMonitorChain, 1);
  GstElement *source = oxi_input_make_source (input, has_waveform);

  self->pipeline = gst_object_ref_sink (
      gst_parse_launch (has_waveform ? STAGES : "pipeline.( oxialarm name=alarm )", NULL));
  gst_element_set_name (source, "source");
  gst_bin_add_many (GST_BIN (self->pipeline), source, display, NULL);
  gst_element_link (source, find (self, has_waveform ? "light" : "alarm"));
  gst_element_link_pads (find (self, "alarm"), "src", display, "sink");
  if (has_waveform)
    g_object_set (find (self, "regression"), "model", input->options.model, "optional",
                  !input->options.model, "reference", input->options.reference, NULL);
  if (input->kind != OXI_INPUT_FILE)
    gst_element_link_pads (find (self, "smooth"), "src_%u", display, "waveform");
  if (input->kind == OXI_INPUT_SENSOR)
    expect_oximeter (self);
  return self;
}

void
oxi_monitor_chain_free (OxiMonitorChain *self)
{
  gst_element_set_state (self->pipeline, GST_STATE_NULL);
  gst_object_unref (self->pipeline);
  g_free (self);
}

GstElement *
oxi_monitor_chain_get_pipeline (const OxiMonitorChain *self)
{
  return self->pipeline;
}

GstElement *
oxi_monitor_chain_find (const OxiMonitorChain *self, const gchar *name)
{
  return find (self, name);
}

static void
drop_element (OxiMonitorChain *self, GstElement *element)
{
  gst_element_set_state (element, GST_STATE_NULL);
  gst_bin_remove (GST_BIN (self->pipeline), element);
}

gboolean
oxi_monitor_chain_set_extractor (OxiMonitorChain *self, const gchar *factory)
{
  GstElement *extractor =
      gst_element_factory_make_full (factory, "name", "extractor", "optional", TRUE, NULL);
  g_autoptr (GstPad) entrance = gst_element_get_static_pad (find (self, "light"), "sink");

  if (!extractor)
    return FALSE;
  GST_PAD_STREAM_LOCK (entrance);
  drop_element (self, find (self, "extractor"));
  gst_bin_add (GST_BIN (self->pipeline), extractor);
  gst_element_link_pads_full (find (self, "pulse"), "src", extractor, "sink",
                              GST_PAD_LINK_CHECK_NOTHING);
  gst_element_link_pads_full (extractor, "src", find (self, "gate"), "sink",
                              GST_PAD_LINK_CHECK_NOTHING);
  gst_element_sync_state_with_parent (extractor);
  GST_PAD_STREAM_UNLOCK (entrance);
  return TRUE;
}

/* A full disk ends the recording, and must not end the monitoring. */
static GstPadProbeReturn
shield (GstPad *branch, GstPadProbeInfo *probe, gpointer data)
{
  g_autoptr (GstPad) sinkpad = gst_pad_get_peer (branch);

  if (GST_IS_BUFFER (probe->data))
    gst_pad_chain (sinkpad, probe->data);
  else
    gst_pad_send_event (sinkpad, probe->data);
  GST_PAD_PROBE_INFO_FLOW_RETURN (probe) = GST_FLOW_OK;
  return GST_PAD_PROBE_HANDLED;
}

void
oxi_monitor_chain_record (OxiMonitorChain *self, const gchar *path)
{
  GstElement *tee = find (self, "light");
  g_autoptr (GstPad) entrance = gst_element_get_static_pad (tee, "sink");

  GST_PAD_STREAM_LOCK (entrance);
  if (self->recorder) {
    g_autoptr (GstPad) sinkpad = gst_element_get_static_pad (self->recorder, "sink"),
                       branch = gst_pad_get_peer (sinkpad);

    gst_element_release_request_pad (tee, branch);
    drop_element (self, g_steal_pointer (&self->recorder));
  }
  if (path) {
    self->recorder =
        gst_element_factory_make_full ("oxiedfsink", "name", "recorder", "location", path, NULL);
    gst_bin_add (GST_BIN (self->pipeline), self->recorder);
    gst_element_sync_state_with_parent (self->recorder);
    gst_element_link (tee, self->recorder);

    g_autoptr (GstPad) sinkpad = gst_element_get_static_pad (self->recorder, "sink"),
                       branch = gst_pad_get_peer (sinkpad);
    gst_pad_add_probe (branch, GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM, shield, NULL, NULL);
  }
  GST_PAD_STREAM_UNLOCK (entrance);
}

gboolean
oxi_monitor_chain_is_recorder (GstObject *source)
{
  return g_strcmp0 (GST_OBJECT_NAME (source), "recorder") == 0;
}
