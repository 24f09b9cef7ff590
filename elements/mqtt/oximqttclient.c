/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oximqttclient.h"

#include "elements/delivery/oxisecurity.h"

#include <errno.h>
#include <mosquitto.h>
#include <mqtt_protocol.h>

#define QOS 1
/* The least that libmosquitto takes. A broker gives up on a client after 1.5 times this. */
#define KEEP_ALIVE_S 5
#define LONGEST_POLL_MS 1000
#define NO_ANSWER (-1)

struct _OxiMqttClient {
  struct mosquitto *mosquitto;
  OxiMqttSession session;
  /* Reason codes, or NO_ANSWER: to connecting, to subscribing, and to each message under way. */
  gint connected, subscribed, published[OXI_MQTT_WINDOW];
  gint ids[OXI_MQTT_WINDOW];
  /* Why the broker hung up, and the library's own first complaint, such as one on a certificate. */
  gint dismissal;
  gchar *complaint;
  /* The last read found a packet. TLS may hold more of them, which poll() would not see. */
  gboolean has_read;
};

static void
on_connect (struct mosquitto *mosquitto, void *data, int reason, int flags,
            const mosquitto_property *properties)
{
  ((OxiMqttClient *) data)->connected = reason;
}

static void
on_disconnect (struct mosquitto *mosquitto, void *data, int reason,
               const mosquitto_property *properties)
{
  ((OxiMqttClient *) data)->dismissal = reason;
}

static void
on_subscribe (struct mosquitto *mosquitto, void *data, int id, int count, const int *granted)
{
  ((OxiMqttClient *) data)->subscribed = count > 0 ? granted[0] : MQTT_RC_UNSPECIFIED;
}

static void
on_publish (struct mosquitto *mosquitto, void *data, int id, int reason,
            const mosquitto_property *properties)
{
  OxiMqttClient *self = data;

  for (guint i = 0; i < OXI_MQTT_WINDOW; i++)
    if (self->ids[i] == id)
      self->published[i] = reason;
}

static void
on_message (struct mosquitto *mosquitto, void *data, const struct mosquitto_message *message)
{
  OxiMqttClient *self = data;
  g_autoptr (GBytes) payload = g_bytes_new_static (message->payload, message->payloadlen);

  if (self->session.receive)
    self->session.receive (self->session.data, message->topic, payload);
}

/* The library logs each packet. */
static void
on_log (struct mosquitto *mosquitto, void *data, int level, const char *text)
{
  OxiMqttClient *self = data;

  self->has_read = TRUE;
  if (level == MOSQ_LOG_ERR && !self->complaint)
    self->complaint = g_strdup (text);
}

/* An encrypted key would make OpenSSL ask on the terminal. */
static int
give_no_passphrase (char *passphrase, int size, int is_writing, void *data)
{
  return 0;
}

static gboolean
check (const OxiMqttClient *self, gint result, GError **error)
{
  const gchar *cause = result == MOSQ_ERR_ERRNO ? g_strerror (errno) : mosquitto_strerror (result);
  gint reason = self->connected > 0 ? self->connected : self->dismissal;

  return result == MOSQ_ERR_SUCCESS ||
         oxi_fail (error, OXI_ERROR_INVALID, "%s",
                   reason >= MQTT_RC_UNSPECIFIED ? mosquitto_reason_string (reason)
                   : self->complaint             ? self->complaint
                                                 : cause);
}

/* mosquitto_loop() uses select(), which fails in a process with over 1024 files. */
gboolean
oxi_mqtt_client_iterate (OxiMqttClient *self, gint64 deadline, GCancellable *cancellable,
                         GError **error)
{
  GPollFD fds[2] = { { mosquitto_socket (self->mosquitto),
                       G_IO_IN | (mosquitto_want_write (self->mosquitto) ? G_IO_OUT : 0), 0 } };
  gint64 wait_ms = (deadline - g_get_monotonic_time () + 999) / 1000;
  gboolean can_cancel = g_cancellable_make_pollfd (cancellable, &fds[1]);
  gboolean may_hold_more = self->has_read && mosquitto_ssl_get (self->mosquitto);

  if (fds[0].fd >= 0)
    g_poll (fds, 1 + can_cancel, may_hold_more ? 0 : CLAMP (wait_ms, 0, LONGEST_POLL_MS));
  if (can_cancel)
    g_cancellable_release_fd (cancellable);
  self->has_read = FALSE;
  if ((fds[0].revents & ~G_IO_OUT || may_hold_more) &&
      !check (self, mosquitto_loop_read (self->mosquitto, 1), error))
    return FALSE;
  if (fds[0].revents & G_IO_OUT && !check (self, mosquitto_loop_write (self->mosquitto, 1), error))
    return FALSE;
  return check (self, mosquitto_loop_misc (self->mosquitto), error);
}

static gboolean
await (OxiMqttClient *self, const gint *answer, gint64 deadline, GCancellable *cancellable,
       GError **error)
{
  while (*answer == NO_ANSWER) {
    if (g_cancellable_set_error_if_cancelled (cancellable, error))
      return FALSE;
    if (g_get_monotonic_time () >= deadline)
      return oxi_fail (error, OXI_ERROR_LIMIT, _ ("No answer in time"));
    if (!oxi_mqtt_client_iterate (self, deadline, cancellable, error))
      return FALSE;
  }
  return TRUE;
}

static gboolean
await_consent (OxiMqttClient *self, const gint *answer, gint64 deadline, GCancellable *cancellable,
               GError **error)
{
  return await (self, answer, deadline, cancellable, error) &&
         (*answer < MQTT_RC_UNSPECIFIED ||
          oxi_fail (error, OXI_ERROR_INVALID, "%s", mosquitto_reason_string (*answer)));
}

static gboolean
secure (OxiMqttClient *self, const OxiMqttOptions *options, GError **error)
{
  g_autofree gchar *password =
      options->password_file ? oxi_secret_load (options->password_file, error) : NULL;
  const gchar *key_file = !options->certificate_file ? NULL
                          : options->key_file        ? options->key_file
                                                     : options->certificate_file;

  if ((options->password_file && !password) ||
      !check (self, mosquitto_username_pw_set (self->mosquitto, options->username, password),
              error))
    return FALSE;
  /* The library wants some place to look for authorities, even beside the system's. */
  return !options->tls ||
         (check (
              self,
              mosquitto_int_option (self->mosquitto, MOSQ_OPT_TLS_USE_OS_CERTS, !options->ca_file),
              error) &&
          check (self,
                 mosquitto_tls_set (self->mosquitto, options->ca_file,
                                    options->ca_file ? NULL : "/etc/ssl/certs",
                                    options->certificate_file, key_file, give_no_passphrase),
                 error));
}

static gpointer
start_library (gpointer unused)
{
  return GINT_TO_POINTER (mosquitto_lib_init ());
}

static gboolean
shake_hands (OxiMqttClient *self, const OxiMqttOptions *options, gint64 deadline,
             GCancellable *cancellable, GError **error)
{
  const OxiMqttSession *session = &self->session;
  mosquitto_property *properties = NULL;

  mosquitto_int_option (self->mosquitto, MOSQ_OPT_PROTOCOL_VERSION, MQTT_PROTOCOL_V5);
  mosquitto_int_option (self->mosquitto, MOSQ_OPT_TCP_NODELAY, TRUE);
  mosquitto_connect_v5_callback_set (self->mosquitto, on_connect);
  mosquitto_disconnect_v5_callback_set (self->mosquitto, on_disconnect);
  mosquitto_subscribe_callback_set (self->mosquitto, on_subscribe);
  mosquitto_publish_v5_callback_set (self->mosquitto, on_publish);
  mosquitto_message_callback_set (self->mosquitto, on_message);
  mosquitto_log_callback_set (self->mosquitto, on_log);
  if (!secure (self, options, error) ||
      (session->will &&
       !check (self,
               mosquitto_will_set (self->mosquitto, session->will_topic, strlen (session->will),
                                   session->will, QOS, TRUE),
               error)))
    return FALSE;

  /* Only the blocking call takes properties, but it keeps them before it checks the host. */
  mosquitto_property_add_int32 (&properties, MQTT_PROP_SESSION_EXPIRY_INTERVAL, session->lasts_s);
  mosquitto_connect_bind_v5 (self->mosquitto, NULL, options->port, KEEP_ALIVE_S, NULL, properties);
  mosquitto_property_free_all (&properties);
  return check (
             self,
             mosquitto_connect_async (self->mosquitto, options->host, options->port, KEEP_ALIVE_S),
             error) &&
         await_consent (self, &self->connected, deadline, cancellable, error);
}

OxiMqttClient *
oxi_mqtt_client_connect (const OxiMqttOptions *options, const OxiMqttSession *session,
                         gint64 deadline, GCancellable *cancellable, GError **error)
{
  static GOnce once = G_ONCE_INIT;
  OxiMqttClient *self = g_new (OxiMqttClient, 1);

  g_once (&once, start_library, NULL);
  *self = (OxiMqttClient){ .session = *session, .connected = NO_ANSWER };
  self->mosquitto = mosquitto_new (session->client_id, session->lasts_s == 0, self);
  if (!check (self, self->mosquitto ? MOSQ_ERR_SUCCESS : MOSQ_ERR_ERRNO, error) ||
      !shake_hands (self, options, deadline, cancellable, error))
    g_clear_pointer (&self, oxi_mqtt_client_free);
  return self;
}

void
oxi_mqtt_client_free (OxiMqttClient *self)
{
  mosquitto_destroy (self->mosquitto);
  g_free (self->complaint);
  g_free (self);
}

void
oxi_mqtt_client_say_goodbye (OxiMqttClient *self, gboolean ends_session)
{
  mosquitto_property *properties = NULL;

  if (ends_session)
    mosquitto_property_add_int32 (&properties, MQTT_PROP_SESSION_EXPIRY_INTERVAL, 0);
  mosquitto_disconnect_v5 (self->mosquitto, MQTT_RC_NORMAL_DISCONNECTION, properties);
  mosquitto_property_free_all (&properties);
}

gboolean
oxi_mqtt_client_subscribe (OxiMqttClient *self, const gchar *filter, gint64 deadline,
                           GCancellable *cancellable, GError **error)
{
  self->subscribed = NO_ANSWER;
  return check (self, mosquitto_subscribe (self->mosquitto, NULL, filter, QOS), error) &&
         await_consent (self, &self->subscribed, deadline, cancellable, error);
}

static OxiAnswer
judge (gint reason)
{
  if (reason < MQTT_RC_UNSPECIFIED)
    return OXI_ANSWER_ACCEPTED;
  if (reason == MQTT_RC_PACKET_TOO_LARGE || reason == MQTT_RC_PAYLOAD_FORMAT_INVALID ||
      reason == MQTT_RC_TOPIC_NAME_INVALID)
    return OXI_ANSWER_REFUSED;
  return reason == MQTT_RC_IMPLEMENTATION_SPECIFIC ? OXI_ANSWER_DOUBTFUL : OXI_ANSWER_LATER;
}

static gboolean
send_message (OxiMqttClient *self, guint place, const OxiMessage *message, gboolean retains,
              GError **error)
{
  gint result = mosquitto_publish (self->mosquitto, &self->ids[place], message->topic,
                                   strlen (message->body), message->body, QOS, retains);

  self->published[place] =
      result == MOSQ_ERR_OVERSIZE_PACKET ? MQTT_RC_PACKET_TOO_LARGE : NO_ANSWER;
  return result == MOSQ_ERR_OVERSIZE_PACKET || check (self, result, error);
}

gboolean
oxi_mqtt_client_publish (OxiMqttClient *self, OxiAttempt *attempt, gboolean retains)
{
  g_autoptr (GError) error = NULL;
  guint sent = 0;

  memset (self->ids, 0, sizeof self->ids);
  while (sent < attempt->count &&
         send_message (self, sent, &attempt->messages[sent], retains, &error) &&
         self->published[sent++] == NO_ANSWER)
    continue;
  for (guint i = 0; i < sent && !error; i++)
    await (self, &self->published[i], attempt->deadline, attempt->cancellable, &error);
  if (sent == 0 && !error)
    oxi_mqtt_client_iterate (self, 0, attempt->cancellable, &error);

  const gint *answers = self->published;
  while (attempt->accepted < sent && answers[attempt->accepted] != NO_ANSWER &&
         judge (answers[attempt->accepted]) == OXI_ANSWER_ACCEPTED)
    attempt->accepted++;
  if (error)
    oxi_attempt_fail (attempt, OXI_ANSWER_LATER, "%s", error->message);
  else if (attempt->accepted < sent)
    oxi_attempt_fail (attempt, judge (answers[attempt->accepted]), "%s",
                      mosquitto_reason_string (answers[attempt->accepted]));
  return !error;
}
