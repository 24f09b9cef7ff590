/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/delivery/oxiattempt.h"
#include "oximqttoptions.h"

/* One connection to a broker, in MQTT 5 with QoS 1. After an error it is of no more use. One
 * thread at a time may use it. Every deadline is by the monotonic clock. */
typedef struct _OxiMqttClient OxiMqttClient;

typedef struct {
  const gchar *client_id;
  /* A retained last will; or NULL. */
  const gchar *will_topic, *will;
  /* How long the broker keeps the subscription, and queues for it, once the connection is gone. */
  guint lasts_s;
  /* For what is subscribed to; or NULL. */
  void (*receive) (gpointer data, const gchar *topic, GBytes *payload);
  gpointer data;
} OxiMqttSession;

OxiMqttClient *oxi_mqtt_client_connect (const OxiMqttOptions *options,
                                        const OxiMqttSession *session, gint64 deadline,
                                        GCancellable *cancellable, GError **error);
/* Without a goodbye, the broker publishes the will. */
void oxi_mqtt_client_free (OxiMqttClient *self);
void oxi_mqtt_client_say_goodbye (OxiMqttClient *self, gboolean ends_session);

/* Waits until something happens or the deadline comes, and keeps the connection alive. */
gboolean oxi_mqtt_client_iterate (OxiMqttClient *self, gint64 deadline, GCancellable *cancellable,
                                  GError **error);

gboolean oxi_mqtt_client_subscribe (OxiMqttClient *self, const gchar *filter, gint64 deadline,
                                    GCancellable *cancellable, GError **error);

#define OXI_MQTT_WINDOW 20

/* Publishes up to OXI_MQTT_WINDOW messages, and waits for the broker's answers. FALSE when the
 * connection has failed. */
gboolean oxi_mqtt_client_publish (OxiMqttClient *self, OxiAttempt *attempt, gboolean retains);
