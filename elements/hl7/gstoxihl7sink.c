/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-oxihl7sink
 *
 * Sends vitals as HL7 v2.6 ORU^R01 messages in the shape of IHE PCD-01, over MLLP, every `interval`
 * and at the end. Each waits in the outbox until it is acknowledged.
 *
 * |[
 * gst-launch-1.0 -e oxisensorsrc ! oxivitals \
 *     ! oxihl7sink host=hl7.example.org patient=123 facility=WARD bed=7
 * ]|
 */

#include "gstoxihl7sink.h"

#include "formats/hospital/oxihl7.h"
#include "formats/text/oxiutc.h"
#include "oximllpclient.h"

typedef struct {
  gchar *host, *ca_file;
  OxiHl7Parties parties;
} Settings;

struct _GstOxiHl7Sink {
  GstOxiDeliverySink parent;
  /* Under the object lock. */
  Settings settings;
  guint port;
  gboolean tls;
  gdouble reject_time;

  Settings in_use;
  OxiMllpClient *client;
};

G_DEFINE_FINAL_TYPE (GstOxiHl7Sink, gst_oxi_hl7_sink, GST_TYPE_OXI_DELIVERY_SINK);

#define PARTY(member) G_STRUCT_OFFSET (Settings, parties.member), NULL

static const GstOxiTextProperty texts[] = {
  { "host", "The server's name or address", G_STRUCT_OFFSET (Settings, host), "localhost" },
  { "ca-file", "A PEM file of the authorities to trust; it turns TLS on",
    G_STRUCT_OFFSET (Settings, ca_file), NULL },
  { "patient", "The patient's identifier (PID-3)", PARTY (patient) },
  { "family-name", "The patient's family name (PID-5)", PARTY (family_name) },
  { "given-name", "The patient's given name (PID-5)", PARTY (given_name) },
  { "facility", "Who sends, and who assigned the identifier (MSH-4, PID-3)", PARTY (facility) },
  { "unit", "The ward (PV1-3)", PARTY (unit) },
  { "room", "The room (PV1-3)", PARTY (room) },
  { "bed", "The bed (PV1-3)", PARTY (bed) },
  { "device-id", "This device's EUI-64, as 16 hexadecimal digits (MSH-3)", PARTY (device_id) },
  { "receiving-application", "The application that receives (MSH-5)",
    PARTY (receiving_application) },
  { "receiving-facility", "The facility that receives (MSH-6)", PARTY (receiving_facility) },
  { NULL, NULL, 0, NULL },
};

static gboolean
open_sink (GstOxiDeliverySink *sink, gchar **destination, gchar **subject, GError **error)
{
  GstOxiHl7Sink *self = GST_OXI_HL7_SINK (sink);
  const Settings *settings = &self->in_use;
  gboolean tls;
  guint port;

  gst_oxi_texts_copy (texts, self, &self->settings, &self->in_use);
  g_object_get (self, "port", &port, "tls", &tls, NULL);
  if (!settings->host || !*settings->host)
    return oxi_fail (error, OXI_ERROR_MISSING, _ ("Set host to the server's name or address"));
  if (!oxi_hl7_check_parties (&settings->parties, error))
    return FALSE;
  *destination = g_uri_join (G_URI_FLAGS_NONE, "mllp", NULL, settings->host, port, "", NULL, NULL);
  *subject = g_strjoin (" of ", settings->parties.patient, settings->parties.facility, NULL);
  self->client = oxi_mllp_client_new (settings->host, port, tls, settings->ca_file, error);
  return self->client != NULL;
}

static void
close_sink (GstOxiDeliverySink *sink, gboolean has_ended)
{
  g_clear_pointer (&GST_OXI_HL7_SINK (sink)->client, oxi_mllp_client_free);
  gst_oxi_texts_clear (texts, &GST_OXI_HL7_SINK (sink)->in_use);
}

static void
report_row (GstOxiDeliverySink *sink, const GstOxiDeliveryRow *row)
{
  gst_oxi_delivery_sink_enqueue (sink, "",
                                 oxi_hl7_write_result (&row->view, row->utc, oxi_utc_now (),
                                                       &GST_OXI_HL7_SINK (sink)->in_use.parties));
}

static void
deliver (gpointer sink, OxiAttempt *attempt)
{
  g_object_get (sink, "reject-time", &attempt->patience, NULL);
  oxi_mllp_client_send (GST_OXI_HL7_SINK (sink)->client, attempt);
}

static void
finalize (GObject *object)
{
  gst_oxi_texts_clear (texts, &GST_OXI_HL7_SINK (object)->settings);
  G_OBJECT_CLASS (gst_oxi_hl7_sink_parent_class)->finalize (object);
}

static void
gst_oxi_hl7_sink_class_init (GstOxiHl7SinkClass *klass)
{
  GstOxiDeliverySinkClass *delivery_class = GST_OXI_DELIVERY_SINK_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = finalize;
  delivery_class->route = (OxiRoute){ .window = 1, .longest_pause = 60, .deliver = deliver };
  delivery_class->needs_vitals = TRUE;
  delivery_class->open = open_sink;
  delivery_class->close = close_sink;
  delivery_class->report_row = report_row;

  gst_oxi_delivery_sink_class_add_interval (delivery_class, 60);
  gst_oxi_class_add_texts (klass, G_STRUCT_OFFSET (GstOxiHl7Sink, settings), texts);
  gst_oxi_class_add_property (klass, G_STRUCT_OFFSET (GstOxiHl7Sink, port),
                              g_param_spec_uint ("port", "Port", "The server's port", 1,
                                                 G_MAXUINT16, 2575, GST_OXI_PARAM_READY));
  gst_oxi_class_add_property (klass, G_STRUCT_OFFSET (GstOxiHl7Sink, tls),
                              g_param_spec_boolean ("tls", "TLS", "Use TLS, and verify the server",
                                                    FALSE, GST_OXI_PARAM_READY));
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiHl7Sink, reject_time),
      g_param_spec_double (
          "reject-time", "Reject time",
          "The seconds to go on offering a message that gets AR or CE, before it is set aside", 0,
          1e9, 600, GST_OXI_PARAM_PLAYING));
  gst_element_class_set_static_metadata (
      GST_ELEMENT_CLASS (klass), "Oximetry HL7 sink", "Sink/Network/Oximetry",
      "Sends vitals as HL7 v2 results over MLLP", GST_OXI_AUTHOR);
}

static void
gst_oxi_hl7_sink_init (GstOxiHl7Sink *self)
{
}

gboolean
gst_oxi_register_hl7_elements (GstPlugin *plugin)
{
  return gst_oxi_register_element (plugin, "oxihl7sink", gst_oxi_hl7_sink_get_type ());
}
