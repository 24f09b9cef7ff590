/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-oxioxygensink
 *
 * Steps the oxygen flow through `flows`, and stops it while the patient exhales. It watches `spo2`.
 * It takes `exhaling` from the same rows, or, without their delay, from the pad `breath`.
 *
 * It drives nothing unless `armed`. On low SpO2, a lost signal, a stall, an error anywhere in the
 * pipeline, a pause or a stop it sets `safe-flow`, says why, and stays so until it is armed again.
 * Each change of state or step is posted as an `oxi-oxygen` message with `state` (a string), `step`
 * (a guint, from 1) and `flow` (a double).
 *
 * This is for research. It cannot act once its process is killed, so a real valve needs a watchdog.
 *
 * |[
 * gst-launch-1.0 -m oxitestsrc name=patient lungs=true rate=100 duration=90 ! oxivitals \
 *     ! oxioxygensink armed=true valve=patient flows=0,1,2 hold=20
 * ]|
 */

#include "gstoxioxygensink.h"

#include "gstoxioxygendriver.h"

#include <math.h>

enum {
  PROP_ARMED = 1
};

struct _GstOxiOxygenSink {
  GstBaseSink parent;
  /* Under the object lock. */
  OxiProtocolSettings settings;
  gchar *flows, *device, *calibration, *valve;

  GstOxiOxygenDriver *driver;
  GstOxiInfo *info, *breath_info;
  GstBus *bus;
};

G_DEFINE_FINAL_TYPE (GstOxiOxygenSink, gst_oxi_oxygen_sink, GST_TYPE_BASE_SINK);

static gdouble
read_time (const GstOxiInfo *info, GstBuffer *buffer)
{
  gdouble time = gst_oxi_info_read_field (info, buffer, "time");

  return isnan (time) && GST_BUFFER_PTS_IS_VALID (buffer)
             ? (gdouble) GST_BUFFER_PTS (buffer) / GST_SECOND
             : time;
}

static gboolean
read_caps (GstOxiOxygenSink *self, GstCaps *caps, const gchar *field, GstOxiInfo **info)
{
  g_autoptr (GError) error = NULL;

  g_clear_pointer (info, gst_oxi_info_free);
  *info = gst_oxi_info_new_from_caps (caps, &error);
  if (*info && gst_oxi_info_require_field (*info, field, &error) < 0)
    g_clear_pointer (info, gst_oxi_info_free);
  if (error) {
    gst_oxi_oxygen_driver_end (self->driver, OXI_PROTOCOL_ERROR);
    GST_ELEMENT_ERROR (self, STREAM, FORMAT, ("%s", error->message), (NULL));
  }
  return *info != NULL;
}

static gboolean
set_caps (GstBaseSink *sink, GstCaps *caps)
{
  return read_caps (GST_OXI_OXYGEN_SINK (sink), caps, "spo2", &GST_OXI_OXYGEN_SINK (sink)->info);
}

/* A saturation off the scale is below any that is safe, and an imprecise one is unknown. */
static gdouble
read_spo2 (const GstOxiInfo *info, GstBuffer *buffer)
{
  if (!isnan (gst_oxi_info_read_field (info, buffer, "spo2_below")))
    return 0;
  return oxi_is_imprecise ("spo2", NAN,
                           gst_oxi_info_read_field (info, buffer, "spo2" OXI_UNCERTAINTY_SUFFIX))
             ? NAN
             : gst_oxi_info_read_field (info, buffer, "spo2");
}

static GstFlowReturn
render (GstBaseSink *sink, GstBuffer *buffer)
{
  GstOxiOxygenSink *self = GST_OXI_OXYGEN_SINK (sink);

  if (!self->info)
    return GST_FLOW_NOT_NEGOTIATED;

  gdouble time = read_time (self->info, buffer),
          exhaling = gst_oxi_info_read_field (self->info, buffer, "exhaling");
  gboolean has_breath =
      gst_oxi_info_find_field (self->info, "exhaling") >= 0 && GST_ELEMENT (self)->numsinkpads == 1;
  return gst_oxi_oxygen_driver_feed (self->driver, time,
                                     &(gdouble){ read_spo2 (self->info, buffer) },
                                     has_breath ? &exhaling : NULL)
             ? GST_FLOW_OK
             : GST_FLOW_ERROR;
}

static gboolean
handle_event (GstBaseSink *sink, GstEvent *event)
{
  if (GST_EVENT_TYPE (event) == GST_EVENT_EOS || GST_EVENT_TYPE (event) == GST_EVENT_FLUSH_START)
    gst_oxi_oxygen_driver_end (GST_OXI_OXYGEN_SINK (sink)->driver, OXI_PROTOCOL_STOPPED);
  return GST_BASE_SINK_CLASS (gst_oxi_oxygen_sink_parent_class)->event (sink, event);
}

static GstFlowReturn
breath_chain (GstPad *pad, GstObject *parent, GstBuffer *input)
{
  GstOxiOxygenSink *self = GST_OXI_OXYGEN_SINK (parent);
  g_autoptr (GstBuffer) buffer = input;

  if (!self->breath_info)
    return GST_FLOW_NOT_NEGOTIATED;

  gdouble exhaling = gst_oxi_info_read_field (self->breath_info, buffer, "exhaling");
  return gst_oxi_oxygen_driver_feed (self->driver, read_time (self->breath_info, buffer), NULL,
                                     &exhaling)
             ? GST_FLOW_OK
             : GST_FLOW_ERROR;
}

static gboolean
breath_event (GstPad *pad, GstObject *parent, GstEvent *input)
{
  GstOxiOxygenSink *self = GST_OXI_OXYGEN_SINK (parent);
  g_autoptr (GstEvent) event = input;
  GstCaps *caps;

  if (GST_EVENT_TYPE (event) == GST_EVENT_EOS)
    gst_oxi_oxygen_driver_end (self->driver, OXI_PROTOCOL_STOPPED);
  if (GST_EVENT_TYPE (event) != GST_EVENT_CAPS)
    return TRUE;
  gst_event_parse_caps (event, &caps);
  return read_caps (self, caps, "exhaling", &self->breath_info);
}

static GstPad *
request_new_pad (GstElement *element, GstPadTemplate *template, const gchar *name,
                 const GstCaps *caps)
{
  if (element->numsinkpads > 1)
    return NULL;

  GstPad *pad = gst_pad_new_from_template (template, "breath");
  gst_pad_set_chain_function (pad, breath_chain);
  gst_pad_set_event_function (pad, breath_event);
  return gst_element_add_pad (element, pad) ? pad : NULL;
}

static void
release_pad (GstElement *element, GstPad *pad)
{
  gst_pad_set_active (pad, FALSE);
  gst_element_remove_pad (element, pad);
}

static void
on_error (GstOxiOxygenSink *self)
{
  gst_oxi_oxygen_driver_end (self->driver, OXI_PROTOCOL_ERROR);
}

static gboolean
start_driver (GstOxiOxygenSink *self, GstElement *pipeline, GError **error)
{
  g_autofree gchar *flows = NULL, *device = NULL, *calibration = NULL, *valve_name = NULL;
  g_autoptr (OxiValve) valve = NULL;

  g_object_get (self, "flows", &flows, "device", &device, "calibration", &calibration, "valve",
                &valve_name, NULL);
  GST_OBJECT_LOCK (self);
  OxiProtocolSettings settings = self->settings;
  GST_OBJECT_UNLOCK (self);
  if (!oxi_protocol_settings_set_flows (&settings, flows, error) ||
      (device && !(valve = oxi_valve_new (device, calibration, settings.max_flow, error))))
    return FALSE;

  g_autoptr (GstElement) element = valve_name && GST_IS_BIN (pipeline)
                                       ? gst_bin_get_by_name (GST_BIN (pipeline), valve_name)
                                       : NULL;
  GParamSpec *flow =
      element ? g_object_class_find_property (G_OBJECT_GET_CLASS (element), "flow") : NULL;
  if (valve_name && !(flow && flow->value_type == G_TYPE_DOUBLE))
    return oxi_fail (error, OXI_ERROR_MISSING,
                     _ ("The pipeline has no element “%s” with a property flow"), valve_name);
  return gst_oxi_oxygen_driver_start (self->driver, &settings, g_steal_pointer (&valve), element);
}

static void
stop (GstOxiOxygenSink *self)
{
  gst_oxi_oxygen_driver_stop (self->driver);
  if (self->bus) {
    g_signal_handlers_disconnect_by_data (self->bus, self);
    gst_bus_disable_sync_message_emission (self->bus);
  }
  gst_clear_object (&self->bus);
  g_clear_pointer (&self->info, gst_oxi_info_free);
  g_clear_pointer (&self->breath_info, gst_oxi_info_free);
}

static gboolean
start (GstOxiOxygenSink *self)
{
  g_autoptr (GstElement) pipeline = gst_oxi_element_ref_pipeline (self);
  g_autoptr (GError) error = NULL;

  if (!start_driver (self, pipeline, &error)) {
    if (error)
      GST_ELEMENT_ERROR (self, RESOURCE, SETTINGS, ("%s", error->message), (NULL));
    stop (self);
    return FALSE;
  }
  gst_oxi_sink_guard_start (self);
  /* An error in another branch would not come down this one. */
  self->bus = gst_element_get_bus (pipeline);
  if (self->bus) {
    gst_bus_enable_sync_message_emission (self->bus);
    g_signal_connect_swapped (self->bus, "sync-message::error", G_CALLBACK (on_error), self);
  }
  return TRUE;
}

static GstStateChangeReturn
change_state (GstElement *element, GstStateChange transition)
{
  GstOxiOxygenSink *self = GST_OXI_OXYGEN_SINK (element);

  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED && !start (self))
    return GST_STATE_CHANGE_FAILURE;
  if (transition == GST_STATE_CHANGE_PAUSED_TO_PLAYING)
    gst_oxi_oxygen_driver_watch (self->driver);
  if (transition == GST_STATE_CHANGE_PLAYING_TO_PAUSED)
    gst_oxi_oxygen_driver_end (self->driver, OXI_PROTOCOL_STOPPED);

  GstStateChangeReturn result =
      GST_ELEMENT_CLASS (gst_oxi_oxygen_sink_parent_class)->change_state (element, transition);
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY)
    stop (self);
  return result;
}

gboolean
gst_oxi_oxygen_sink_read (GstOxiOxygenSink *self, OxiProtocol *protocol)
{
  return gst_oxi_oxygen_driver_read (self->driver, protocol);
}

static void
set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  if (id == PROP_ARMED)
    gst_oxi_oxygen_driver_arm (GST_OXI_OXYGEN_SINK (object)->driver, g_value_get_boolean (value));
  else
    gst_oxi_object_set_member (object, id, value, pspec);
}

static void
get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  if (id == PROP_ARMED)
    g_value_set_boolean (value, gst_oxi_oxygen_sink_read (GST_OXI_OXYGEN_SINK (object), NULL));
  else
    gst_oxi_object_get_member (object, id, value, pspec);
}

static void
finalize (GObject *object)
{
  GstOxiOxygenSink *self = GST_OXI_OXYGEN_SINK (object);

  gst_oxi_oxygen_driver_release (self->driver);
  g_free (self->flows);
  g_free (self->device);
  g_free (self->calibration);
  g_free (self->valve);
  G_OBJECT_CLASS (gst_oxi_oxygen_sink_parent_class)->finalize (object);
}

static void
install_properties (GstOxiOxygenSinkClass *klass)
{
  const GParamFlags flags = GST_OXI_PARAM_READY;

  g_object_class_install_property (
      G_OBJECT_CLASS (klass), PROP_ARMED,
      g_param_spec_boolean ("armed", "Armed",
                            "Drive the valve; setting it starts the protocol anew", FALSE,
                            GST_OXI_PARAM_PLAYING));
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiOxygenSink, flows),
      g_param_spec_string ("flows", "Flows", "The steps, in l/min", "0,0.5,1,1.5,2,3,4,6", flags));
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiOxygenSink, settings.hold),
      g_param_spec_double ("hold", "Hold", "The seconds at each step", 1, 3600, 120, flags));
  gst_oxi_class_add_property (klass, G_STRUCT_OFFSET (GstOxiOxygenSink, settings.min_flow),
                              g_param_spec_double ("min-flow", "Least flow",
                                                   "No step may be lower, in l/min", 0, 100, 0,
                                                   flags));
  gst_oxi_class_add_property (klass, G_STRUCT_OFFSET (GstOxiOxygenSink, settings.max_flow),
                              g_param_spec_double ("max-flow", "Most flow",
                                                   "No flow may be higher, in l/min", 0, 100, 6,
                                                   flags));
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiOxygenSink, settings.safe_flow),
      g_param_spec_double (
          "safe-flow", "Safe flow",
          "The steady flow before and after the protocol, and on any fault, in l/min", 0, 100, 2,
          flags));
  gst_oxi_class_add_property (klass, G_STRUCT_OFFSET (GstOxiOxygenSink, settings.lowest_spo2),
                              g_param_spec_double ("lowest-spo2", "Lowest SpO2",
                                                   "A reading below this ends the protocol, in %",
                                                   50, 100, 90, flags));
  gst_oxi_class_add_property (klass, G_STRUCT_OFFSET (GstOxiOxygenSink, settings.timeout),
                              g_param_spec_double ("timeout", "Timeout",
                                                   "So many seconds without SpO2 end the protocol",
                                                   0.1, 60, 10, flags));
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiOxygenSink, device),
      g_param_spec_string ("device", "Device",
                           "A file to write the valve's setting to, such as an IIO DAC's "
                           "out_voltage0_raw or a PWM's duty_cycle",
                           NULL, flags));
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiOxygenSink, calibration),
      g_param_spec_string ("calibration", "Calibration",
                           "Flows and the device's settings for them, as in 0:0,2:1200,10:4095",
                           NULL, flags));
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiOxygenSink, valve),
      g_param_spec_string (
          "valve", "Valve",
          "The name of an element in the pipeline whose property flow is to be set", NULL, flags));
}

static void
gst_oxi_oxygen_sink_class_init (GstOxiOxygenSinkClass *klass)
{
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  g_autoptr (GstCaps) caps = gst_caps_from_string (GST_OXI_READINGS_CAPS);

  G_OBJECT_CLASS (klass)->set_property = set_property;
  G_OBJECT_CLASS (klass)->get_property = get_property;
  G_OBJECT_CLASS (klass)->finalize = finalize;
  element_class->change_state = change_state;
  element_class->request_new_pad = request_new_pad;
  element_class->release_pad = release_pad;
  GST_BASE_SINK_CLASS (klass)->set_caps = set_caps;
  GST_BASE_SINK_CLASS (klass)->render = render;
  GST_BASE_SINK_CLASS (klass)->event = handle_event;

  /**
   * GstOxiOxygenSink::set-flow:
   * @sink: the sink
   * @flow: in l/min
   *
   * The valve must go to this flow. It may come from any thread, and one at a time.
   */
  g_signal_new ("set-flow", G_TYPE_FROM_CLASS (klass), G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                G_TYPE_NONE, 1, G_TYPE_DOUBLE);
  install_properties (klass);
  gst_oxi_class_add_pad (klass, GST_PAD_SINK, GST_OXI_READINGS_CAPS);
  gst_element_class_add_pad_template (
      element_class, gst_pad_template_new ("breath", GST_PAD_SINK, GST_PAD_REQUEST, caps));
  gst_element_class_set_static_metadata (element_class, "Oxygen steps", "Sink/Hardware/Oximetry",
                                         "Steps a valve through oxygen flows, within safe limits",
                                         GST_OXI_AUTHOR);
}

static void
gst_oxi_oxygen_sink_init (GstOxiOxygenSink *self)
{
  self->driver = gst_oxi_oxygen_driver_new (GST_ELEMENT (self));
  gst_oxi_sink_follow_rows (GST_BASE_SINK (self));
}
