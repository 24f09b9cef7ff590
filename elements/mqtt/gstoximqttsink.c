/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-oximqttsink
 *
 * Publishes one bed's readings, the changes of its alarms, and optionally its waveform, as JSON
 * with QoS 1. What the broker has not acknowledged waits in the outbox. If the pipeline goes away
 * before its stream has ended, or ends in an error, the broker announces the bed as lost.
 *
 * |[
 * gst-launch-1.0 -e oxitestsrc is-live=true ! oxivitals ! oxialarm \
 *     ! oximqttsink bed=Bed-1 waveform=true
 * ]|
 */

#include "gstoximqttsink.h"

#include "elements/base/gstoxiprivate.h"
#include "elements/monitor/gstoxiending.h"
#include "elements/monitor/gstoxiupstream.h"
#include "formats/hospital/oxibedmessage.h"
#include "models/vocabulary/oxinames.h"
#include "oximqttclient.h"

#include <math.h>

#define GOODBYE_S 1.0
/* Keeps a message of the waveform within its limit. */
#define MOST_SAMPLES 32768

struct _GstOxiMqttSink {
  GstOxiDeliverySink parent;
  /* Under the object lock. */
  OxiMqttOptions properties;
  gboolean waveform;

  OxiMqttOptions options;
  gchar *topics[OXI_N_BED_KINDS];
  /* The courier's. */
  OxiMqttClient *client;
  /* The streaming thread's. */
  OxiBedSender sender;
  OxiAlarmLevel alarms[OXI_N_ALARMS];
  gdouble waveform_end;
  OxiRowText *text;
  /* The fields to send; NULL for all. */
  GStrv chosen;
  gboolean has_failed, is_replay;
};

G_DEFINE_FINAL_TYPE (GstOxiMqttSink, gst_oxi_mqtt_sink, GST_TYPE_OXI_DELIVERY_SINK);

static gboolean
open_sink (GstOxiDeliverySink *sink, gchar **destination, gchar **subject, GError **error)
{
  GstOxiMqttSink *self = GST_OXI_MQTT_SINK (sink);
  OxiMqttOptions *options = &self->options;

  if (!oxi_mqtt_options_take (options, self, &self->properties, error) ||
      !oxi_bed_check_name (options->bed, error))
    return FALSE;

  g_autofree gchar *prefix = g_strjoin ("/", options->topic, options->bed, NULL);
  g_autofree gchar *outbox = NULL;
  g_object_get (self, "outbox", &outbox, NULL);

  /* The same for each run, so that the broker drops the connection of one that has died; but not
   * for another bed of this name, or the two would keep throwing each other out. */
  g_autofree gchar *identity = g_strjoin ("\n", prefix, g_get_host_name (), outbox, NULL);
  g_autofree gchar *hash = g_compute_checksum_for_string (G_CHECKSUM_SHA256, identity, -1);
  options->client_id = options->client_id ? options->client_id : g_strdup_printf ("oxi%.20s", hash);
  for (guint kind = 0; kind < OXI_N_BED_KINDS; kind++)
    self->topics[kind] = g_strjoin ("/", prefix, oxi_bed_kind_names[kind], NULL);
  self->sender = (OxiBedSender){ options->bed, options->patient, g_uuid_string_random (), { 0 } };
  self->waveform_end = NAN;
  memset (self->alarms, 0, sizeof self->alarms);
  *destination = oxi_mqtt_options_name_broker (options);
  *subject = g_strjoin (" with ", prefix, options->patient, NULL);
  return TRUE;
}

/* A state is about now, so it does not go through the outbox. Takes the @body. */
static gboolean
announce (GstOxiMqttSink *self, gchar *body, gboolean retains, const OxiAttempt *within,
          GError **error)
{
  OxiMessage message = { 0, self->topics[OXI_BED_STATE], body };
  OxiAttempt attempt = { .messages = &message,
                         .count = 1,
                         .deadline = within->deadline,
                         .cancellable = within->cancellable };

  oxi_mqtt_client_publish (self->client, &attempt, retains);
  if (attempt.reason)
    g_set_error_literal (error, OXI_ERROR, OXI_ERROR_INVALID, attempt.reason);
  g_free (attempt.reason);
  g_free (body);
  return attempt.accepted == 1;
}

static void
close_sink (GstOxiDeliverySink *sink, gboolean has_ended)
{
  GstOxiMqttSink *self = GST_OXI_MQTT_SINK (sink);
  OxiAttempt briefly = { .deadline = oxi_deadline_in (GOODBYE_S) };

  /* The empty message makes the broker forget the bed. */
  if (self->client && has_ended && !self->has_failed &&
      announce (self, oxi_bed_write_state (&self->sender, OXI_BED_ENDED), FALSE, &briefly, NULL) &&
      announce (self, g_strdup (""), TRUE, &briefly, NULL))
    oxi_mqtt_client_say_goodbye (self->client, TRUE);
  g_clear_pointer (&self->client, oxi_mqtt_client_free);
  for (guint kind = 0; kind < OXI_N_BED_KINDS; kind++)
    g_clear_pointer (&self->topics[kind], g_free);
  g_clear_pointer (&self->sender.run, g_free);
  g_clear_pointer (&self->text, oxi_row_text_free);
  g_clear_pointer (&self->chosen, g_strfreev);
  oxi_mqtt_options_clear (&self->options);
}

static gboolean
connect_to_broker (GstOxiMqttSink *self, const OxiAttempt *attempt, GError **error)
{
  g_autofree gchar *will = oxi_bed_write_state (&self->sender, OXI_BED_LOST);
  OxiMqttSession session = { .client_id = self->options.client_id,
                             .will_topic = self->topics[OXI_BED_STATE],
                             .will = will };

  self->client = oxi_mqtt_client_connect (&self->options, &session, attempt->deadline,
                                          attempt->cancellable, error);
  return self->client &&
         announce (self, oxi_bed_write_state (&self->sender, OXI_BED_ONLINE), TRUE, attempt, error);
}

static void
deliver (gpointer sink, OxiAttempt *attempt)
{
  GstOxiMqttSink *self = GST_OXI_MQTT_SINK (sink);
  g_autoptr (GError) error = NULL;

  if (!self->client && !connect_to_broker (self, attempt, &error))
    oxi_attempt_fail (attempt, OXI_ANSWER_LATER, "%s", error->message);
  if (error || !oxi_mqtt_client_publish (self->client, attempt, FALSE))
    g_clear_pointer (&self->client, oxi_mqtt_client_free);
}

static void
enqueue (GstOxiMqttSink *self, OxiBedKind kind, gchar *body)
{
  gst_oxi_delivery_sink_enqueue (GST_OXI_DELIVERY_SINK (self), self->topics[kind], body);
}

static void
report_row (GstOxiDeliverySink *sink, const GstOxiDeliveryRow *row)
{
  GstOxiMqttSink *self = GST_OXI_MQTT_SINK (sink);
  g_autoptr (GString) text = g_string_new (NULL);
  g_autofree gdouble *values =
      g_memdup2 (row->values, gst_oxi_info_get_n_fields (row->info) * sizeof (gdouble));
  g_autofree gchar *withheld = oxi_bed_withhold (gst_oxi_info_get_fields (row->info),
                                                 (const gchar *const *) self->chosen, values);
  gdouble interval;

  g_object_get (self, "interval", &interval, NULL);

  oxi_row_text_append (self->text, text, values);
  if (self->is_replay && !strstr (text->str, "\"" OXI_REPLAY_FIELD "\":"))
    g_string_insert (text, strrchr (text->str, '}') - text->str, ",\"" OXI_REPLAY_FIELD "\":1");
  enqueue (self, OXI_BED_READINGS,
           oxi_bed_write_readings (&self->sender, row->utc, interval, text->str, withheld));
}

/* The beats that a stage has marked are no samples. Returns the names of the other @channels. */
static const gchar **
leave_beats_out (const gchar *const *channels, gdouble *frames, gsize count)
{
  gsize width = g_strv_length ((GStrv) channels), n_names = 0, n_values = 0;
  gint beats = oxi_find_name (channels, GST_OXI_BEAT_CHANNEL);
  const gchar **names = g_new0 (const gchar *, width + 1);

  for (gsize c = 0; c < width; c++)
    if ((gint) c != beats)
      names[n_names++] = channels[c];
  for (gsize i = 0; i < count * width; i++)
    if ((gint) (i % width) != beats)
      frames[n_values++] = frames[i];
  return names;
}

/* The part of the row's block that no earlier one had. */
static void
report_waveform (GstOxiMqttSink *self, const GstOxiDeliveryRow *row, GstBuffer *buffer)
{
  gsize length = gst_oxi_info_get_block_length (row->info),
        width = gst_oxi_info_get_n_channels (row->info);
  gdouble rate = gst_oxi_info_get_rate (row->info),
          fresh = round ((row->view.time - self->waveform_end) * rate);
  gsize count = fresh >= 0 && fresh < length ? fresh : length,
        size = count * width * sizeof (gdouble),
        skipped = gst_oxi_info_get_n_fields (row->info) + (length - count) * width;
  g_autofree gdouble *frames = g_malloc (size);

  self->waveform_end = row->view.time;
  if (size == 0 || gst_buffer_extract (buffer, skipped * sizeof (gdouble), frames, size) != size)
    return;

  g_autofree const gchar **channels =
      leave_beats_out (gst_oxi_info_get_channels (row->info), frames, count);
  width = g_strv_length ((GStrv) channels);
  for (gsize first = 0; width > 0 && first < count; first += MOST_SAMPLES / width) {
    gdouble before = (count - first) / rate;

    enqueue (self, OXI_BED_WAVEFORM,
             oxi_bed_write_waveform (&self->sender, row->utc - before, row->view.time - before,
                                     rate, channels, frames + first * width,
                                     MIN (count - first, MOST_SAMPLES / width)));
  }
}

static void
follow_row (GstOxiDeliverySink *sink, const GstOxiDeliveryRow *row, GstBuffer *buffer)
{
  GstOxiMqttSink *self = GST_OXI_MQTT_SINK (sink);
  gboolean waveform;

  for (guint alarm = 0; alarm < OXI_N_ALARMS; alarm++) {
    if (row->view.alarms[alarm] == self->alarms[alarm])
      continue;

    OxiReading reading = alarm < OXI_N_VITALS ? oxi_view_get_reading (&row->view, alarm)
                                              : (OxiReading){ NAN, { NAN, NAN } };
    self->alarms[alarm] = row->view.alarms[alarm];
    /* A station shows alarms from the readings, so it must not wait for the interval. */
    gst_oxi_delivery_sink_report_newest (sink);
    enqueue (self, OXI_BED_ALARM,
             oxi_bed_write_alarm (&self->sender, row->utc, alarm, self->alarms[alarm], &reading));
  }
  g_object_get (self, "waveform", &waveform, NULL);
  if (waveform)
    report_waveform (self, row, buffer);
}

static gboolean
set_caps (GstBaseSink *sink, GstCaps *caps)
{
  GstOxiMqttSink *self = GST_OXI_MQTT_SINK (sink);
  g_autofree gchar *asked = NULL;

  if (!GST_BASE_SINK_CLASS (gst_oxi_mqtt_sink_parent_class)->set_caps (sink, caps))
    return FALSE;
  g_object_get (self, "fields", &asked, NULL);
  self->is_replay = gst_oxi_upstream_is_recording (GST_ELEMENT (self));

  g_autoptr (GstOxiInfo) info = gst_oxi_info_new_from_caps (caps, NULL);
  g_autofree gchar *chosen = oxi_bed_choose_fields (gst_oxi_info_get_fields (info), asked);
  g_clear_pointer (&self->text, oxi_row_text_free);
  g_strfreev (self->chosen);
  self->chosen = chosen ? g_strsplit (chosen, ",", -1) : NULL;
  self->text =
      oxi_row_text_new (OXI_ROW_TEXT_JSON_LINES, gst_oxi_info_get_fields (info), chosen, NULL);
  return self->text != NULL;
}

static gboolean
handle_event (GstBaseSink *sink, GstEvent *event)
{
  if (GST_EVENT_TYPE (event) == GST_EVENT_EOS)
    GST_OXI_MQTT_SINK (sink)->has_failed = gst_oxi_ending_is_failure (GST_ELEMENT (sink));
  return GST_BASE_SINK_CLASS (gst_oxi_mqtt_sink_parent_class)->event (sink, event);
}

static void
finalize (GObject *object)
{
  oxi_mqtt_options_clear (&GST_OXI_MQTT_SINK (object)->properties);
  G_OBJECT_CLASS (gst_oxi_mqtt_sink_parent_class)->finalize (object);
}

static void
gst_oxi_mqtt_sink_class_init (GstOxiMqttSinkClass *klass)
{
  GstOxiDeliverySinkClass *delivery_class = GST_OXI_DELIVERY_SINK_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = finalize;
  GST_BASE_SINK_CLASS (klass)->set_caps = set_caps;
  GST_BASE_SINK_CLASS (klass)->event = handle_event;
  delivery_class->route = (OxiRoute){
    .window = OXI_MQTT_WINDOW, .longest_pause = 5, .needs_tending = TRUE, .deliver = deliver
  };
  delivery_class->open = open_sink;
  delivery_class->close = close_sink;
  delivery_class->report_row = report_row;
  delivery_class->follow_row = follow_row;

  gst_oxi_delivery_sink_class_add_interval (delivery_class, 0);
  oxi_mqtt_options_install (klass, G_STRUCT_OFFSET (GstOxiMqttSink, properties));
  gst_oxi_class_add_property (klass, G_STRUCT_OFFSET (GstOxiMqttSink, waveform),
                              g_param_spec_boolean ("waveform", "Waveform",
                                                    "Also publish the samples of the rows' blocks",
                                                    FALSE, GST_OXI_PARAM_PLAYING));
  gst_element_class_set_static_metadata (
      GST_ELEMENT_CLASS (klass), "Oximetry MQTT sink", "Sink/Network/Oximetry",
      "Publishes a bed's readings and alarms to an MQTT broker", GST_OXI_AUTHOR);
}

static void
gst_oxi_mqtt_sink_init (GstOxiMqttSink *self)
{
}
