/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxisubscriber.h"

#include "formats/hospital/oxiroll.h"
#include "formats/text/oxiutc.h"
#include "models/vocabulary/oxinames.h"
#include "oximqttclient.h"

#define TIMEOUT_S 10.0
#define LONGEST_PAUSE_S 2.0
/* How long the broker queues for a subscriber that is gone: one without a name, and one with. */
#define BRIEF_SESSION_S 600
#define LASTING_SESSION_S (7 * 86400)
/* A faulty sender must not flood the bus. */
#define WARNING_PAUSE_S 5.0

struct _OxiSubscriber {
  GstElement *element;
  const OxiMqttOptions *options;
  gdouble max_age;
  gchar *broker, *client_id, *outage;
  OxiMqttClient *client;
  OxiRoll *roll;
  GQueue receipts;
  guint failures;
  gint64 next_warning;
};

OxiSubscriber *
oxi_subscriber_new (GstElement *element, const OxiMqttOptions *options, gdouble max_age)
{
  OxiSubscriber *self = g_new (OxiSubscriber, 1);

  *self = (OxiSubscriber){
    .element = element,
    .options = options,
    .max_age = max_age,
    .broker = oxi_mqtt_options_name_broker (options),
    .client_id = options->client_id
                     ? g_strdup (options->client_id)
                     : g_strdup_printf ("oxi%08x%08x", g_random_int (), g_random_int ()),
    .roll = oxi_roll_new (),
  };
  return self;
}

void
oxi_receipt_free (OxiReceipt *self)
{
  g_bytes_unref (self->json);
  g_clear_pointer (&self->message, oxi_bed_message_free);
  g_free (self);
}

void
oxi_subscriber_free (OxiSubscriber *self)
{
  if (self->client)
    oxi_mqtt_client_say_goodbye (self->client, !self->options->client_id);
  g_clear_pointer (&self->client, oxi_mqtt_client_free);
  g_queue_clear_full (&self->receipts, (GDestroyNotify) oxi_receipt_free);
  oxi_roll_free (self->roll);
  g_free (self->broker);
  g_free (self->client_id);
  g_free (self->outage);
  g_free (self);
}

static void
warn (OxiSubscriber *self, const gchar *topic, const gchar *text)
{
  GST_OXI_DEBUG (self->element, "%s%s%s", topic, *topic ? ": " : "", text);
  if (g_get_monotonic_time () < self->next_warning)
    return;
  self->next_warning = oxi_deadline_in (WARNING_PAUSE_S);
  GST_ELEMENT_WARNING (self->element, STREAM, DECODE, ("%s%s%s", topic, *topic ? ": " : "", text),
                       (NULL));
}

/* A broker decides by the topic who may publish, so a message counts only on its own. */
static OxiBedMessage *
read_message (OxiSubscriber *self, const gchar *topic, GBytes *payload)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (OxiBedMessage) message = oxi_bed_message_parse (payload, topic, &error);
  g_autofree gchar *own_topic = message ? g_strjoin ("/", self->options->topic, message->bed,
                                                     oxi_bed_kind_names[message->kind], NULL)
                                        : NULL;

  if (!message)
    warn (self, "", error->message);
  else if (!g_str_equal (topic, own_topic) || !oxi_bed_check_name (message->bed, NULL) ||
           (self->options->bed && !g_str_equal (message->bed, self->options->bed)))
    warn (self, topic,
          _ ("The message names another bed or kind than its topic, and was left out"));
  else if (self->options->patient && g_strcmp0 (message->patient, self->options->patient) != 0)
    warn (self, topic, _ ("The message is about another patient, and was left out"));
  else
    return g_steal_pointer (&message);
  return NULL;
}

static void
receive (gpointer data, const gchar *topic, GBytes *payload)
{
  OxiSubscriber *self = data;
  const gchar *kind = strrchr (topic, '/');

  /* An empty message clears a retained one, and later releases may add kinds. */
  if (g_bytes_get_size (payload) == 0 || !kind || oxi_find_name (oxi_bed_kind_names, kind + 1) < 0)
    return;

  g_autoptr (OxiBedMessage) message = read_message (self, topic, payload);
  if (!message)
    return;
  oxi_bed_message_check_age (message, oxi_utc_now (), self->max_age);

  OxiArrival arrival = oxi_roll_take (self->roll, message, oxi_monotonic_now ());
  GST_OXI_LOG (self->element, "%s a message on %s, stamped %.3f s ago",
               arrival == OXI_ARRIVAL_REPEAT          ? "already has"
               : arrival == OXI_ARRIVAL_TOO_MANY_BEDS ? "leaves out"
                                                      : "takes",
               topic, oxi_utc_now () - message->utc);
  if (arrival == OXI_ARRIVAL_AFTER_GAP)
    warn (self, topic, _ ("Some messages have not arrived"));
  else if (arrival == OXI_ARRIVAL_RIVAL)
    warn (self, topic,
          self->options->bed
              ? _ ("Two pipelines publish as this bed; the older one's messages are left out")
              : _ ("Two pipelines publish as this bed; give each its own name"));
  else if (arrival == OXI_ARRIVAL_TOO_MANY_BEDS)
    warn (self, topic, _ ("There are too many beds for one station, so this one is left out"));
  if (arrival < OXI_ARRIVAL_REPEAT || arrival == OXI_ARRIVAL_RIVAL) {
    OxiReceipt receipt = {
      g_bytes_new (g_bytes_get_data (payload, NULL), g_bytes_get_size (payload)),
      g_steal_pointer (&message), arrival == OXI_ARRIVAL_NEW_RUN, arrival == OXI_ARRIVAL_RIVAL
    };

    g_queue_push_tail (&self->receipts, g_memdup2 (&receipt, sizeof receipt));
  }
}

static gboolean
subscribe (OxiSubscriber *self, GCancellable *cancellable, GError **error)
{
  const OxiMqttOptions *options = self->options;
  OxiMqttSession session = { .client_id = self->client_id,
                             .lasts_s = options->client_id ? LASTING_SESSION_S : BRIEF_SESSION_S,
                             .receive = receive,
                             .data = self };
  g_autofree gchar *filter =
      g_strjoin ("/", options->topic, options->bed ? options->bed : "+", "+", NULL);
  gint64 deadline = oxi_deadline_in (TIMEOUT_S);

  self->client = oxi_mqtt_client_connect (options, &session, deadline, cancellable, error);
  if (!self->client ||
      !oxi_mqtt_client_subscribe (self->client, filter, deadline, cancellable, error))
    return FALSE;
  self->failures = 0;
  g_clear_pointer (&self->outage, g_free);
  GST_ELEMENT_INFO (self->element, RESOURCE, OPEN_READ,
                    (_ ("Subscribed to %s at %s"), filter, self->broker), (NULL));
  return TRUE;
}

static void
sit_out (OxiSubscriber *self, const gchar *reason, GCancellable *cancellable)
{
  GPollFD cancelled;

  g_clear_pointer (&self->client, oxi_mqtt_client_free);
  if (g_cancellable_is_cancelled (cancellable))
    return;
  if (g_strcmp0 (reason, self->outage) != 0)
    GST_ELEMENT_WARNING (
        self->element, RESOURCE, READ,
        (_ ("Cannot receive from %s, and will try again: %s"), self->broker, reason), (NULL));
  g_free (self->outage);
  self->outage = g_strdup (reason);
  if (g_cancellable_make_pollfd (cancellable, &cancelled)) {
    gdouble pause = oxi_back_off (++self->failures, LONGEST_PAUSE_S);

    GST_OXI_DEBUG (self->element, "tries again in %.2f s (%u failures in a row): %s", pause,
                   self->failures, reason);
    g_poll (&cancelled, 1, 1000 * pause);
    g_cancellable_release_fd (cancellable);
  }
}

OxiReceipt *
oxi_subscriber_receive (OxiSubscriber *self, GCancellable *cancellable)
{
  while (g_queue_is_empty (&self->receipts) && !g_cancellable_is_cancelled (cancellable)) {
    g_autoptr (GError) error = NULL;

    if (self->client ? !oxi_mqtt_client_iterate (self->client, oxi_deadline_in (TIMEOUT_S),
                                                 cancellable, &error)
                     : !subscribe (self, cancellable, &error))
      sit_out (self, error->message, cancellable);
  }
  return g_cancellable_is_cancelled (cancellable) ? NULL : g_queue_pop_head (&self->receipts);
}
