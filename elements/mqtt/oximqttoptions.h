/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"

/* The properties that the MQTT sink and source share. */
typedef struct {
  gchar *host, *topic, *bed, *patient, *client_id;
  gchar *username, *password_file, *ca_file, *certificate_file, *key_file;
  guint port;
  gboolean tls;
} OxiMqttOptions;

/* They lie at @offset in the instance, under the object lock. */
void oxi_mqtt_options_install (gpointer object_class, gint offset);
/* Copies an element's, fills in the port and TLS, and checks them. Clear the copy either way. */
gboolean oxi_mqtt_options_take (OxiMqttOptions *self, gpointer element,
                                const OxiMqttOptions *properties, GError **error);
void oxi_mqtt_options_clear (OxiMqttOptions *self);

/* For messages, as in mqtt://localhost:1883. */
gchar *oxi_mqtt_options_name_broker (const OxiMqttOptions *self);
