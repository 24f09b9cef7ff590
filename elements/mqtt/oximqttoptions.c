/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oximqttoptions.h"

#include "elements/delivery/oxisecurity.h"
#include "formats/files/oxitext.h"
#include "formats/hospital/oxibedmessage.h"
#include "formats/text/oxihost.h"

#include <mosquitto.h>

#define PLAIN_PORT 1883
#define TLS_PORT 8883
#define LONGEST_TEXT 1000

#define OPTION(member) G_STRUCT_OFFSET (OxiMqttOptions, member)

static const GstOxiTextProperty texts[] = {
  { "host", "The broker's name or address", OPTION (host), "localhost" },
  { "topic", "The levels before the bed's name in each topic, as in oxi/ward-3", OPTION (topic),
    "oxi" },
  { "bed", "The bed's name (unset in a source: every bed)", OPTION (bed), NULL },
  { "patient", "The patient that the messages name; a source takes no other's (unset: any)",
    OPTION (patient), NULL },
  { "client-id", "The name at the broker; with one, a source also gets what came while it was off",
    OPTION (client_id), NULL },
  { "username", "The user's name at the broker", OPTION (username), NULL },
  { "password-file", "A file with that user's password", OPTION (password_file), NULL },
  { "ca-file", "A PEM file of the authorities to trust; it turns TLS on", OPTION (ca_file), NULL },
  { "certificate-file", "A PEM file with this client's certificate; it turns TLS on",
    OPTION (certificate_file), NULL },
  { "key-file", "A PEM file with its private key (unset: the certificate's file)",
    OPTION (key_file), NULL },
  { NULL, NULL, 0, NULL },
};

void
oxi_mqtt_options_install (gpointer object_class, gint offset)
{
  gst_oxi_class_add_texts (object_class, offset, texts);
  gst_oxi_class_add_property (object_class, offset + OPTION (port),
                              g_param_spec_uint ("port", "Port",
                                                 "The broker's port (0: 1883, or 8883 with TLS)", 0,
                                                 G_MAXUINT16, 0, GST_OXI_PARAM_READY));
  gst_oxi_class_add_property (object_class, offset + OPTION (tls),
                              g_param_spec_boolean ("tls", "TLS", "Use TLS, and verify the broker",
                                                    FALSE, GST_OXI_PARAM_READY));
}

static gboolean
is_text (const gchar *text)
{
  return !text || (strlen (text) <= LONGEST_TEXT &&
                   mosquitto_validate_utf8 (text, strlen (text)) == MOSQ_ERR_SUCCESS);
}

static gboolean
check_names (const OxiMqttOptions *self, GError **error)
{
  if (!self->host || !*self->host)
    return oxi_fail (error, OXI_ERROR_MISSING, _ ("Set host to the server's name or address"));
  if (!is_text (self->topic) || !is_text (self->patient) || !is_text (self->client_id) ||
      !is_text (self->username))
    return oxi_fail (error, OXI_ERROR_LIMIT,
                     _ ("A name or an identifier is at most %d characters of UTF-8"), LONGEST_TEXT);
  if (!self->topic || !g_regex_match_simple ("^[^/+#$]+(/[^/+#]+)*\\z", self->topic, 0, 0))
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("Set topic to names with / between them, and without + or #"));
  return !self->bed || oxi_bed_check_name (self->bed, error);
}

static gboolean
check_files (const OxiMqttOptions *self, GError **error)
{
  const gchar *paths[] = { self->ca_file, self->certificate_file, self->key_file };
  g_autofree gchar *password = NULL;

  for (guint i = 0; i < G_N_ELEMENTS (paths); i++) {
    g_autoptr (GBytes) bytes = paths[i] ? oxi_file_read (paths[i], 8, error) : NULL;

    if (paths[i] && !bytes)
      return FALSE;
  }
  if (!self->password_file)
    return TRUE;
  if (!self->tls && !oxi_host_is_loopback (self->host))
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("A password would cross the network in the clear; set tls=true"));
  password = oxi_secret_load (self->password_file, error);
  return password != NULL;
}

gboolean
oxi_mqtt_options_take (OxiMqttOptions *self, gpointer element, const OxiMqttOptions *properties,
                       GError **error)
{
  gst_oxi_texts_copy (texts, element, properties, self);
  g_object_get (element, "port", &self->port, "tls", &self->tls, NULL);
  self->tls = self->tls || self->ca_file || self->certificate_file;
  self->port = self->port ? self->port : self->tls ? TLS_PORT : PLAIN_PORT;
  return check_names (self, error) && check_files (self, error);
}

void
oxi_mqtt_options_clear (OxiMqttOptions *self)
{
  gst_oxi_texts_clear (texts, self);
}

gchar *
oxi_mqtt_options_name_broker (const OxiMqttOptions *self)
{
  return g_uri_join (G_URI_FLAGS_NONE, "mqtt", NULL, self->host, self->port, "", NULL, NULL);
}
