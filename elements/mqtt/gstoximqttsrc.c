/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-oximqttsrc
 *
 * Receives what oximqttsink publishes, without repeats. With `bed` it gives that bed's readings,
 * with their moment in the field `utc`. Without, it gives every bed's messages, which
 * oximonitorsink shows as a ward. A bed's state is posted as an element message `oxi-bed`.
 *
 * |[
 * gst-launch-1.0 oximqttsrc host=broker.example.org ! oximonitorsink
 * gst-launch-1.0 -q oximqttsrc bed=Bed-1 ! oxicsvsink fields=utc,spo2,pulse_rate,status
 * ]|
 */

#include "gstoximqttsrc.h"

#include "display/oxibedside.h"
#include "elements/monitor/gstoxiwardstream.h"
#include "formats/text/oxiutc.h"
#include "gstoximqttsink.h"
#include "models/vocabulary/oxinames.h"
#include "oxisubscriber.h"

#include <math.h>

struct _GstOxiMqttSrc {
  GstPushSrc parent;
  /* Under the object lock. */
  OxiMqttOptions properties;
  gdouble max_age;

  OxiMqttOptions options;
  OxiSubscriber *subscriber;
  GCancellable *cancellable;
  gboolean has_ward_caps, is_new_run;
  /* For one bed: its last readings, or NULL; and the place of `utc` in the rows. */
  OxiBedMessage *last;
  guint utc_field, n_fields;
};

G_DEFINE_FINAL_TYPE (GstOxiMqttSrc, gst_oxi_mqtt_src, GST_TYPE_PUSH_SRC);

static gboolean
stop (GstBaseSrc *src)
{
  GstOxiMqttSrc *self = GST_OXI_MQTT_SRC (src);

  g_clear_pointer (&self->subscriber, oxi_subscriber_free);
  g_clear_pointer (&self->last, oxi_bed_message_free);
  oxi_mqtt_options_clear (&self->options);
  self->has_ward_caps = self->is_new_run = FALSE;
  return TRUE;
}

static gboolean
start (GstBaseSrc *src)
{
  GstOxiMqttSrc *self = GST_OXI_MQTT_SRC (src);
  g_autoptr (GError) error = NULL;
  gdouble max_age;

  if (!oxi_mqtt_options_take (&self->options, self, &self->properties, &error)) {
    GST_ELEMENT_ERROR (self, RESOURCE, SETTINGS, ("%s", error->message), (NULL));
    stop (src);
    return FALSE;
  }
  g_object_get (self, "max-age", &max_age, NULL);
  self->subscriber = oxi_subscriber_new (GST_ELEMENT (self), &self->options, max_age);
  return TRUE;
}

static gboolean
set_ward_caps (GstOxiMqttSrc *self)
{
  gdouble max_age;

  g_object_get (self, "max-age", &max_age, NULL);
  g_autoptr (GstCaps) caps =
      gst_caps_new_simple (GST_OXI_WARD_CAPS, "max-age", G_TYPE_DOUBLE, max_age, NULL);
  if (!gst_pad_peer_query_accept_caps (GST_BASE_SRC_PAD (self), caps)) {
    GST_ELEMENT_ERROR (self, STREAM, FORMAT,
                       (_ ("The next element takes one patient's readings, so set bed; all beds "
                           "can go to oximonitorsink or to filesink")),
                       (NULL));
    return FALSE;
  }
  return self->has_ward_caps = gst_base_src_set_caps (GST_BASE_SRC (self), caps);
}

/* What follows must not carry one run's alarms and history into the next. */
static void
begin_stream (GstOxiMqttSrc *self, const OxiBedMessage *message)
{
  g_autofree gchar *id =
      gst_pad_create_stream_id (GST_BASE_SRC_PAD (self), GST_ELEMENT (self), message->run);
  GstEvent *event = gst_event_new_stream_start (id);

  gst_event_set_group_id (event, gst_util_group_id_next ());
  gst_pad_push_event (GST_BASE_SRC_PAD (self), event);
}

static gboolean
follow_fields (GstOxiMqttSrc *self, const OxiBedMessage *message)
{
  const gchar *const *fields = (const gchar *const *) message->names;

  if (self->last && g_strv_equal (fields, (const gchar *const *) self->last->names))
    return TRUE;

  g_autoptr (GstOxiInfo) info = gst_oxi_info_new_readings (fields);
  self->utc_field = gst_oxi_info_add_field (info, "utc");
  self->n_fields = gst_oxi_info_get_n_fields (info);
  g_autoptr (GstCaps) caps = gst_oxi_info_to_caps (info);
  return gst_base_src_set_caps (GST_BASE_SRC (self), caps);
}

/* A lost bed has no values. It keeps its alarms and their limits, and gets one more. */
static gdouble
get_when_lost (const gchar *field, gdouble last)
{
  if (g_str_equal (field, "status"))
    return OXI_STATUS_STALE;
  if (g_strv_contains ((const gchar *[]){ "alarm", "alarm_audible", "alarm_stalled", NULL }, field))
    return fmax (last, OXI_PRIORITY_MEDIUM);
  return g_str_equal (field, "time") || oxi_field_is_alarm (field) ||
                 g_str_has_prefix (field, "limit_")
             ? last
             : NAN;
}

static GstBuffer *
make_row (const GstOxiMqttSrc *self, gboolean is_lost)
{
  gdouble *row = g_new (gdouble, self->n_fields);

  for (guint i = 0; self->last->names[i]; i++)
    row[i] = is_lost ? get_when_lost (self->last->names[i], self->last->values[i])
                     : self->last->values[i];
  row[self->utc_field] = is_lost ? oxi_utc_now () : self->last->utc;
  return gst_buffer_new_wrapped (row, self->n_fields * sizeof (gdouble));
}

static void
tell_displays (GstOxiMqttSrc *self, OxiBedState state)
{
  gst_pad_push_event (GST_BASE_SRC_PAD (self),
                      gst_oxi_bed_event_new (state, self->last ? self->last->interval : 0));
}

/* One stream cannot have the rows of two patients, but the other's alarm must not go unheard. */
static void
tell_of_rival (GstOxiMqttSrc *self, const OxiBedMessage *message)
{
  OxiView view = oxi_view_read ((const gchar *const *) message->names, message->values);

  gst_pad_push_event (GST_BASE_SRC_PAD (self), gst_oxi_namesake_event_new (view.priority));
}

/* Leaves the @buffer alone for a message that gives no row. */
static GstFlowReturn
take_for_bed (GstOxiMqttSrc *self, OxiReceipt *receipt, GstBuffer **buffer)
{
  const OxiBedMessage *message = receipt->message;

  if (receipt->is_rival && message->kind == OXI_BED_READINGS)
    tell_of_rival (self, message);
  if (receipt->is_rival)
    return GST_FLOW_OK;
  self->is_new_run |= receipt->begins_run;
  if (message->kind == OXI_BED_STATE)
    tell_displays (self, message->state);
  if (message->kind == OXI_BED_STATE && message->state == OXI_BED_LOST && self->last)
    *buffer = make_row (self, TRUE);
  if (message->kind != OXI_BED_READINGS)
    return GST_FLOW_OK;

  if (self->is_new_run && self->last)
    begin_stream (self, message);
  if (!follow_fields (self, message))
    return GST_PAD_IS_FLUSHING (GST_BASE_SRC_PAD (self)) ? GST_FLOW_FLUSHING
                                                         : GST_FLOW_NOT_NEGOTIATED;

  gboolean has_new_interval = message->interval != (self->last ? self->last->interval : 0);
  g_clear_pointer (&self->last, oxi_bed_message_free);
  self->last = g_steal_pointer (&receipt->message);
  if (has_new_interval)
    tell_displays (self, OXI_BED_ONLINE);
  *buffer = make_row (self, FALSE);
  if (self->is_new_run)
    GST_BUFFER_FLAG_SET (*buffer, GST_BUFFER_FLAG_DISCONT);
  self->is_new_run = FALSE;
  return GST_FLOW_OK;
}

static void
post_state (GstOxiMqttSrc *self, const OxiBedMessage *message)
{
  GstStructure *structure =
      gst_structure_new ("oxi-bed", "bed", G_TYPE_STRING, message->bed, "state", G_TYPE_STRING,
                         oxi_bed_state_names[message->state], NULL);

  gst_element_post_message (GST_ELEMENT (self),
                            gst_message_new_element (GST_OBJECT (self), structure));
}

static GstFlowReturn
create (GstPushSrc *src, GstBuffer **buffer)
{
  GstOxiMqttSrc *self = GST_OXI_MQTT_SRC (src);
  GstFlowReturn flow = GST_FLOW_OK;

  if (!self->options.bed && !self->has_ward_caps && !set_ward_caps (self))
    return GST_PAD_IS_FLUSHING (GST_BASE_SRC_PAD (self)) ? GST_FLOW_FLUSHING : GST_FLOW_ERROR;
  for (*buffer = NULL; !*buffer && flow == GST_FLOW_OK;) {
    g_autoptr (OxiReceipt) receipt = oxi_subscriber_receive (self->subscriber, self->cancellable);

    if (!receipt)
      return GST_FLOW_FLUSHING;
    if (receipt->message->kind == OXI_BED_STATE)
      post_state (self, receipt->message);
    if (self->options.bed)
      flow = take_for_bed (self, receipt, buffer);
    else
      *buffer = gst_oxi_ward_buffer_new (receipt->json, g_steal_pointer (&receipt->message));
  }
  return flow;
}

static gboolean
unlock (GstBaseSrc *src)
{
  g_cancellable_cancel (GST_OXI_MQTT_SRC (src)->cancellable);
  return TRUE;
}

static gboolean
unlock_stop (GstBaseSrc *src)
{
  g_cancellable_reset (GST_OXI_MQTT_SRC (src)->cancellable);
  return TRUE;
}

static void
finalize (GObject *object)
{
  oxi_mqtt_options_clear (&GST_OXI_MQTT_SRC (object)->properties);
  g_object_unref (GST_OXI_MQTT_SRC (object)->cancellable);
  G_OBJECT_CLASS (gst_oxi_mqtt_src_parent_class)->finalize (object);
}

static void
gst_oxi_mqtt_src_class_init (GstOxiMqttSrcClass *klass)
{
  GstBaseSrcClass *src_class = GST_BASE_SRC_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = finalize;
  src_class->start = start;
  src_class->stop = stop;
  src_class->negotiate = gst_oxi_src_negotiate_later;
  src_class->unlock = unlock;
  src_class->unlock_stop = unlock_stop;
  GST_PUSH_SRC_CLASS (klass)->create = create;

  oxi_mqtt_options_install (klass, G_STRUCT_OFFSET (GstOxiMqttSrc, properties));
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiMqttSrc, max_age),
      g_param_spec_double (
          "max-age", "Maximum age",
          "Readings more seconds than this from our clock are marked late (0: none)", 0, 86400, 10,
          GST_OXI_PARAM_READY));
  gst_oxi_class_add_pad (klass, GST_PAD_SRC, GST_OXI_READINGS_CAPS "; " GST_OXI_WARD_CAPS);
  gst_element_class_set_static_metadata (
      GST_ELEMENT_CLASS (klass), "Oximetry MQTT source", "Source/Network/Oximetry",
      "Receives the readings of one bed, or of all, from an MQTT broker", GST_OXI_AUTHOR);
}

static void
gst_oxi_mqtt_src_init (GstOxiMqttSrc *self)
{
  self->cancellable = g_cancellable_new ();
  gst_base_src_set_format (GST_BASE_SRC (self), GST_FORMAT_TIME);
  gst_base_src_set_live (GST_BASE_SRC (self), TRUE);
  gst_base_src_set_do_timestamp (GST_BASE_SRC (self), TRUE);
}

gboolean
gst_oxi_register_mqtt_elements (GstPlugin *plugin)
{
  return gst_oxi_register_element (plugin, "oximqttsink", gst_oxi_mqtt_sink_get_type ()) &&
         gst_oxi_register_element (plugin, "oximqttsrc", gst_oxi_mqtt_src_get_type ());
}
