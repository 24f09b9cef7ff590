/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gstoxideliverysink.h"

#include "formats/text/oxiutc.h"
#include "gstoxiwallclock.h"
#include "models/vocabulary/oxinames.h"

#include <math.h>

/* Rows' times are rounded to samples, which must not put a message off by a whole row. */
#define ROUNDING_S 0.05

typedef struct {
  /* Under the object lock. */
  gchar *outbox_path, *fields, *start;
  gdouble interval, outbox_size, drain_time, timeout;

  /* From start to stop. */
  gchar *path, *destination;
  OxiSpool *spool;
  OxiCourier *courier;

  /* These belong to the streaming thread. */
  GstOxiWallClock clock;
  GstOxiInfo *info;
  gboolean is_chosen[OXI_N_VITALS];
  gdouble *values;
  GstOxiDeliveryRow newest;
  gboolean is_unreported, has_ended;
  /* In the stream's time, or NaN. */
  gdouble reported_at;
} GstOxiDeliverySinkPrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE (GstOxiDeliverySink, gst_oxi_delivery_sink, GST_TYPE_BASE_SINK);

static GstOxiDeliverySinkPrivate *
get_private (gpointer self)
{
  return gst_oxi_delivery_sink_get_instance_private (GST_OXI_DELIVERY_SINK (self));
}

static void
tell_news (gpointer self, OxiNews news, const gchar *reason)
{
  const GstOxiDeliverySinkPrivate *priv = get_private (self);

  switch (news) {
    case OXI_NEWS_OUTAGE:
      GST_ELEMENT_WARNING (self, RESOURCE, WRITE,
                           (_ ("Cannot deliver to %s, so messages wait in %s: %s"),
                            priv->destination, priv->path, reason),
                           (NULL));
      break;
    case OXI_NEWS_RECOVERY:
      GST_ELEMENT_INFO (self, RESOURCE, WRITE, (_ ("%s answers again"), priv->destination), (NULL));
      break;
    case OXI_NEWS_REFUSAL:
      GST_ELEMENT_WARNING (self, RESOURCE, WRITE,
                           (_ ("%s refused a message, which is set aside in %s: %s"),
                            priv->destination, priv->path, reason),
                           (NULL));
      break;
    case OXI_NEWS_UNWRITABLE:
      GST_ELEMENT_WARNING (self, RESOURCE, WRITE,
                           (_ ("Messages are kept only in memory for now. %s"), reason), (NULL));
      break;
    case OXI_NEWS_WRITABLE:
      GST_ELEMENT_INFO (self, RESOURCE, WRITE,
                        (_ ("The outbox %s can be written again"), priv->path), (NULL));
      break;
    case OXI_NEWS_OVERFLOW:
      GST_ELEMENT_WARNING (
          self, RESOURCE, NO_SPACE_LEFT,
          (_ ("The messages for %s have reached outbox-size, so the oldest are being dropped"),
           priv->destination),
          (NULL));
      break;
    case OXI_NEWS_LOSS:
      GST_ELEMENT_WARNING (self, RESOURCE, WRITE, (_ ("Messages are being lost. %s"), reason),
                           (NULL));
      break;
  }
}

void
gst_oxi_delivery_sink_enqueue (GstOxiDeliverySink *self, const gchar *topic, gchar *body)
{
  GST_OXI_LOG (self, "queues a message of %" G_GSIZE_FORMAT " bytes", strlen (body));
  oxi_spool_add (get_private (self)->spool, topic, body);
  oxi_courier_wake (get_private (self)->courier);
}

void
gst_oxi_delivery_sink_report_newest (GstOxiDeliverySink *self)
{
  GstOxiDeliverySinkPrivate *priv = get_private (self);

  if (priv->is_unreported)
    GST_OXI_DELIVERY_SINK_GET_CLASS (self)->report_row (self, &priv->newest);
  priv->is_unreported = FALSE;
}

static gboolean
stop (GstBaseSink *sink)
{
  GstOxiDeliverySink *self = GST_OXI_DELIVERY_SINK (sink);
  GstOxiDeliverySinkPrivate *priv = get_private (self);

  gst_oxi_delivery_sink_report_newest (self);
  g_clear_pointer (&priv->courier, oxi_courier_free);
  GST_OXI_DELIVERY_SINK_GET_CLASS (self)->close (self, priv->has_ended);
  g_clear_pointer (&priv->spool, oxi_spool_free);
  g_clear_pointer (&priv->path, g_free);
  g_clear_pointer (&priv->destination, g_free);
  g_clear_pointer (&priv->info, gst_oxi_info_free);
  g_clear_pointer (&priv->values, g_free);
  return TRUE;
}

static gboolean
start (GstBaseSink *sink)
{
  GstOxiDeliverySink *self = GST_OXI_DELIVERY_SINK (sink);
  GstOxiDeliverySinkClass *klass = GST_OXI_DELIVERY_SINK_GET_CLASS (self);
  GstOxiDeliverySinkPrivate *priv = get_private (self);
  g_autofree gchar *subject = NULL, *origin = NULL;
  g_autoptr (GError) error = NULL;
  OxiOutbox *outbox;
  gdouble mib, timeout;

  g_object_get (self, "outbox", &priv->path, "outbox-size", &mib, "timeout", &timeout, "start",
                &origin, NULL);
  if (!priv->path)
    priv->path = g_build_filename (g_get_user_state_dir (), PACKAGE, "outbox.sqlite", NULL);
  priv->has_ended = FALSE;
  priv->reported_at = NAN;
  if (!gst_oxi_wall_clock_init (&priv->clock, origin, &error) ||
      !klass->open (self, &priv->destination, &subject, &error) ||
      !(outbox =
            oxi_outbox_open (priv->path, priv->destination, subject, mib * (1 << 20), &error))) {
    GST_ELEMENT_ERROR (self, RESOURCE, SETTINGS, ("%s", error->message), (NULL));
    stop (sink);
    return FALSE;
  }
  priv->spool = oxi_spool_new (outbox, mib * (1 << 20), tell_news, self);
  priv->courier = oxi_courier_new (priv->spool, &klass->route, timeout, tell_news, self);
  gst_oxi_sink_guard_start (self);
  return TRUE;
}

static gboolean
choose_fields (GstOxiDeliverySink *self, GError **error)
{
  GstOxiDeliverySinkPrivate *priv = get_private (self);
  const gchar *const *all = gst_oxi_info_get_fields (priv->info);
  g_autofree gchar *list = NULL;
  gboolean has_vital = FALSE;

  g_object_get (self, "fields", &list, NULL);
  g_auto (GStrv) asked = g_strsplit_set (list ? list : "", ", ", -1);
  g_autoptr (GString) chosen =
      g_string_new (oxi_find_name (all, "status") >= 0 ? "time,status" : "time");
  for (gchar **name = asked; *name; name++)
    if (**name && !g_str_equal (*name, "time") && !g_str_equal (*name, "status"))
      g_string_append_printf (chosen, ",%s", *name);
  for (guint vital = 0; vital < OXI_N_VITALS; vital++) {
    priv->is_chosen[vital] =
        oxi_find_name (asked[0] ? (const gchar *const *) asked : all, oxi_vitals[vital].field) >= 0;
    has_vital |= priv->is_chosen[vital];
  }

  /* Made only for its error about a field that the stream lacks. */
  g_autoptr (OxiRowText) text =
      gst_oxi_info_require_field (priv->info, "time", error) >= 0
          ? oxi_row_text_new (OXI_ROW_TEXT_JSON_LINES, all, asked[0] ? chosen->str : NULL, error)
          : NULL;
  return text && (has_vital || !GST_OXI_DELIVERY_SINK_GET_CLASS (self)->needs_vitals ||
                  oxi_fail (error, OXI_ERROR_MISSING,
                            _ ("There is no vital to send, such as spo2 or pulse_rate")));
}

static gboolean
set_caps (GstBaseSink *sink, GstCaps *caps)
{
  GstOxiDeliverySink *self = GST_OXI_DELIVERY_SINK (sink);
  GstOxiDeliverySinkPrivate *priv = get_private (self);
  g_autoptr (GError) error = NULL;

  gst_oxi_delivery_sink_report_newest (self);
  g_clear_pointer (&priv->info, gst_oxi_info_free);
  priv->info = gst_oxi_element_read_caps (self, caps);
  if (priv->info && !choose_fields (self, &error)) {
    GST_ELEMENT_ERROR (self, STREAM, FORMAT, ("%s", error->message), (NULL));
    g_clear_pointer (&priv->info, gst_oxi_info_free);
  }
  if (!priv->info)
    return FALSE;
  priv->values = g_renew (gdouble, priv->values, gst_oxi_info_get_n_fields (priv->info));
  gst_oxi_wall_clock_take_caps (&priv->clock, caps);
  return TRUE;
}

static gboolean
is_due (GstOxiDeliverySink *self, gdouble time)
{
  GstOxiDeliverySinkPrivate *priv = get_private (self);
  gdouble since = time - priv->reported_at + ROUNDING_S;
  GST_OXI_LOCK_SCOPE (self);

  if (since >= 0 && since < priv->interval)
    return FALSE;
  /* Rows that come a little late do not shift the later ones. */
  priv->reported_at =
      since >= 0 && since < 2 * priv->interval ? priv->reported_at + priv->interval : time;
  return TRUE;
}

static GstFlowReturn
render (GstBaseSink *sink, GstBuffer *buffer)
{
  GstOxiDeliverySink *self = GST_OXI_DELIVERY_SINK (sink);
  GstOxiDeliverySinkClass *klass = GST_OXI_DELIVERY_SINK_GET_CLASS (self);
  GstOxiDeliverySinkPrivate *priv = get_private (self);

  if (!priv->info)
    return GST_FLOW_NOT_NEGOTIATED;
  if (!gst_oxi_element_read_row (self, buffer, priv->info, priv->values))
    return GST_FLOW_ERROR;

  GstOxiDeliveryRow row = { priv->info, priv->values,
                            oxi_view_read (gst_oxi_info_get_fields (priv->info), priv->values),
                            NAN };
  gint own_utc = gst_oxi_info_find_field (priv->info, "utc");
  row.utc = gst_oxi_wall_clock_stamp (&priv->clock, sink, buffer, row.view.time,
                                      own_utc >= 0 ? priv->values[own_utc] : NAN, row.view.status);
  priv->has_ended = FALSE;
  priv->is_unreported = oxi_utc_is_valid (row.utc) && !isnan (row.view.time);
  if (!priv->is_unreported) {
    GST_ELEMENT_WARNING (self, STREAM, FAILED, (_ ("A row without a usable time was left out")),
                         (NULL));
    return GST_FLOW_OK;
  }

  /* In a stall the time stands still, and only the moments go on. */
  gboolean is_stalled =
      row.view.time == priv->newest.view.time && row.view.status & OXI_STATUS_STALE;
  if (is_stalled) {
    priv->reported_at -= row.utc - priv->newest.utc;
    row.view.status |= priv->newest.view.status & OXI_STATUS_SIMULATED;
  }
  memcpy (row.view.is_present, priv->is_chosen, sizeof priv->is_chosen);
  priv->newest = row;
  if (is_due (self, row.view.time))
    gst_oxi_delivery_sink_report_newest (self);
  if (klass->follow_row)
    klass->follow_row (self, &row, buffer);
  return GST_FLOW_OK;
}

static void
sum_up (GstOxiDeliverySink *self)
{
  GstOxiDeliverySinkPrivate *priv = get_private (self);
  guint delivered, refused, waiting, dropped, orphans;

  oxi_spool_count (priv->spool, &waiting, &dropped, &orphans);
  oxi_courier_count (priv->courier, &delivered, &refused);
  if (waiting + refused + dropped > 0)
    GST_ELEMENT_WARNING (self, RESOURCE, WRITE,
                         (_ ("Messages for %s: %u delivered, %u refused, %u dropped, and %u left "
                             "in %s for the next run"),
                          priv->destination, delivered, refused, dropped, waiting, priv->path),
                         (NULL));
  if (orphans > 0)
    GST_ELEMENT_INFO (
        self, RESOURCE, WRITE,
        (_ ("Messages in %s that wait for other patients or servers: %u"), priv->path, orphans),
        (NULL));
  gst_element_post_message (
      GST_ELEMENT (self),
      gst_message_new_element (GST_OBJECT (self),
                               gst_structure_new ("oxi-delivery", "delivered", G_TYPE_UINT,
                                                  delivered, "refused", G_TYPE_UINT, refused,
                                                  "dropped", G_TYPE_UINT, dropped, "waiting",
                                                  G_TYPE_UINT, waiting, NULL)));
}

static GstFlowReturn
wait_event (GstBaseSink *sink, GstEvent *event)
{
  GstOxiDeliverySink *self = GST_OXI_DELIVERY_SINK (sink);
  GstFlowReturn flow =
      GST_BASE_SINK_CLASS (gst_oxi_delivery_sink_parent_class)->wait_event (sink, event);
  gdouble drain_time;

  if (flow != GST_FLOW_OK || GST_EVENT_TYPE (event) != GST_EVENT_EOS)
    return flow;
  g_object_get (self, "drain-time", &drain_time, NULL);
  gst_oxi_delivery_sink_report_newest (self);
  /* A short stream can end before the step to PLAYING, which needs the preroll lock. */
  oxi_courier_drain (get_private (self)->courier, drain_time,
                     GST_BASE_SINK_GET_PREROLL_LOCK (sink));
  get_private (self)->has_ended = TRUE;
  sum_up (self);
  return GST_FLOW_OK;
}

static gboolean
set_flushing (GstBaseSink *sink, gboolean is_flushing)
{
  if (get_private (sink)->courier)
    oxi_courier_set_flushing (get_private (sink)->courier, is_flushing);
  return TRUE;
}

static gboolean
unlock (GstBaseSink *sink)
{
  return set_flushing (sink, TRUE);
}

static gboolean
unlock_stop (GstBaseSink *sink)
{
  return set_flushing (sink, FALSE);
}

static const GstOxiTextProperty texts[] = {
  { "outbox",
    "The SQLite file where messages wait (unset: gst-oximetry/outbox.sqlite in the user's state "
    "folder)",
    G_STRUCT_OFFSET (GstOxiDeliverySinkPrivate, outbox_path), NULL },
  { "fields", "The fields to send, with commas between (unset: all)",
    G_STRUCT_OFFSET (GstOxiDeliverySinkPrivate, fields), NULL },
  { "start",
    "When the stream began, as in 2025-01-02T03:04:05Z, or now (unset: as the stream says)",
    G_STRUCT_OFFSET (GstOxiDeliverySinkPrivate, start), NULL },
  { NULL, NULL, 0, NULL },
};

static void
finalize (GObject *object)
{
  gst_oxi_texts_clear (texts, get_private (object));
  G_OBJECT_CLASS (gst_oxi_delivery_sink_parent_class)->finalize (object);
}

void
gst_oxi_delivery_sink_class_add_interval (GstOxiDeliverySinkClass *klass, gdouble usual)
{
  gst_oxi_class_add_property (
      klass, G_PRIVATE_OFFSET (GstOxiDeliverySink, interval),
      g_param_spec_double ("interval", "Interval",
                           "The seconds between the rows that are sent (0: every row)", 0, 86400,
                           usual, GST_OXI_PARAM_PLAYING));
}

static void
gst_oxi_delivery_sink_class_init (GstOxiDeliverySinkClass *klass)
{
  static const GstOxiNumberProperty numbers[] = {
    { "outbox-size", "The MiB of messages to keep for this sink; beyond it the oldest are dropped",
      G_STRUCT_OFFSET (GstOxiDeliverySinkPrivate, outbox_size), 0.01, 1e6, 256 },
    { "drain-time", "The seconds to go on delivering after the end of the stream",
      G_STRUCT_OFFSET (GstOxiDeliverySinkPrivate, drain_time), 0, 86400, 10 },
    { "timeout", "The seconds to wait for an answer before trying again",
      G_STRUCT_OFFSET (GstOxiDeliverySinkPrivate, timeout), 0.1, 600, 10 },
    { NULL, NULL, 0, 0, 0, 0 },
  };
  GstBaseSinkClass *sink_class = GST_BASE_SINK_CLASS (klass);
  gint private_offset = g_type_class_get_instance_private_offset (klass);

  G_OBJECT_CLASS (klass)->finalize = finalize;
  sink_class->start = start;
  sink_class->stop = stop;
  sink_class->set_caps = set_caps;
  sink_class->render = render;
  sink_class->wait_event = wait_event;
  sink_class->unlock = unlock;
  sink_class->unlock_stop = unlock_stop;

  gst_oxi_class_add_texts (klass, private_offset, texts);
  gst_oxi_class_add_numbers (klass, private_offset, numbers, GST_OXI_PARAM_READY);
  gst_oxi_class_add_pad (klass, GST_PAD_SINK, GST_OXI_READINGS_CAPS);
}

static void
gst_oxi_delivery_sink_init (GstOxiDeliverySink *self)
{
  gst_oxi_sink_follow_rows (GST_BASE_SINK (self));
}
