/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A monitor's life from its start to its end. */

#include "gstoximonitorstate.h"

/* What changes without a row, such as a value going stale, shows within this. */
#define REFRESH_MS 200

/* Whoever hears of the state finds all else up to date. */
static void
enter_state (GstOxiMonitor *self, GstOxiMonitorState state, const GError *error)
{
  g_object_ref (self);
  g_object_freeze_notify (G_OBJECT (self));
  oxi_publish (self, "state", state, "error", error, "recording", NULL, "warning", "", NULL);
  gst_oxi_monitor_refresh (self);
  g_object_thaw_notify (G_OBJECT (self));
  g_object_unref (self);
}

/* @error is NULL for the end of the stream. */
static void
finish (GstOxiMonitor *self, const GError *error)
{
  if (self->kind != OXI_SOURCE_LIVE) {
    gst_oxi_monitor_shut_down (self);
  } else {
    GstOxiDisplay *display = oxi_bed_sink_get_display (self->bed);

    gst_oxi_monitor_end_run (self);

    OxiBedside *bedside = gst_oxi_display_lock (display, NULL);
    bedside->is_lost = error != NULL;
    bedside->has_ended = error == NULL;
    gst_oxi_display_unlock (display);
  }
  enter_state (self, error ? GST_OXI_MONITOR_STATE_FAILED : GST_OXI_MONITOR_STATE_ENDED, error);
}

static void
warn (GstOxiMonitor *self, GstMessage *message, const gchar *text)
{
  g_autofree gchar *valid = g_utf8_make_valid (text, -1);

  self->warner = GST_MESSAGE_SRC (message);
  oxi_publish (self, "warning", valid, NULL);
}

static void
handle_error (GstOxiMonitor *self, GstMessage *message)
{
  g_autoptr (GError) error = NULL;

  gst_message_parse_error (message, &error, NULL);
  switch (oxi_run_find_sender (self->run, message)) {
    case OXI_PART_ESSENTIAL:
      finish (self, error);
      break;
    case OXI_PART_RECORDER:
      oxi_run_stop_recording (self->run);
      oxi_publish (self, "recording", NULL, NULL);
      g_signal_emit_by_name (self, "recording-failed", error);
      break;
    default:
      warn (self, message, error->message);
  }
}

static void
handle_row (GstOxiMonitor *self)
{
  g_autoptr (GstElement) bed = gst_object_ref (GST_ELEMENT (self->bed));
  guint n_rows = oxi_bed_sink_count_rows (self->bed);

  if (n_rows == self->n_rows)
    return;
  self->n_rows = n_rows;
  gst_oxi_monitor_refresh (self);
  if (self->bed == OXI_BED_SINK (bed))
    g_signal_emit_by_name (self, "reading");
  oxi_bed_sink_mark_seen (OXI_BED_SINK (bed), n_rows);
}

static void
follow_message (GstOxiMonitor *self, GstMessage *message)
{
  g_autoptr (GError) warning = NULL;

  switch (GST_MESSAGE_TYPE (message)) {
    case GST_MESSAGE_ERROR:
      handle_error (self, message);
      break;
    case GST_MESSAGE_EOS:
      finish (self, NULL);
      break;
    case GST_MESSAGE_WARNING:
      gst_message_parse_warning (message, &warning, NULL);
      warn (self, message, warning->message);
      break;
    case GST_MESSAGE_INFO:
      /* Such as that the board is back, or that a new reference is in use. */
      if (GST_MESSAGE_SRC (message) == self->warner)
        warn (self, message, "");
      break;
    default:
      break;
  }
}

static gboolean
handle_message (GstBus *bus, GstMessage *message, gpointer data)
{
  g_autoptr (GstOxiMonitor) self = g_object_ref (data);

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_APPLICATION &&
      GST_MESSAGE_SRC (message) == GST_OBJECT (self->bed)) {
    handle_row (self);
  } else {
    follow_message (self, message);
    g_signal_emit_by_name (self, "message", message);
  }
  return G_SOURCE_CONTINUE;
}

static gboolean
tick (gpointer self)
{
  gst_oxi_monitor_refresh (self);
  return G_SOURCE_CONTINUE;
}

static GSource *
attach (GstOxiMonitor *self, GSource *source, GSourceFunc callback)
{
  g_source_set_callback (source, callback, self, NULL);
  g_source_attach (source, self->context);
  return source;
}

/**
 * gst_oxi_monitor_start:
 * @self: a monitor
 * @error: return location for the reason of a failure
 *
 * Opens the source and begins to monitor, with empty trends and an empty history. A monitor that
 * is running goes on as it is.
 *
 * A failure here raises no alarm, since the caller learns of it at once. A later one shows in
 * [property@Monitor:state] and [property@Monitor:error], and is an alarm.
 *
 * Returns: whether it is running
 *
 * Since: 0.2
 */
gboolean
gst_oxi_monitor_start (GstOxiMonitor *self, GError **error)
{
  g_return_val_if_fail (GST_IS_OXI_MONITOR (self), FALSE);
  g_return_val_if_fail (error == NULL || *error == NULL, FALSE);

  if (self->run)
    return TRUE;
  gst_oxi_monitor_shut_down (self);
  oxi_bedside_reset (self->bedside);
  self->kind = OXI_SOURCE_LIVE;
  self->has_had_value = FALSE;
  self->n_rows = 0;

  g_autoptr (GError) cause = NULL;
  self->bed = gst_object_ref_sink (g_object_new (OXI_TYPE_BED_SINK, "name", "bed", NULL));
  if (gst_oxi_monitor_need_analyser (self, &cause))
    self->run = oxi_run_new (&self->plan, self->bed, &cause);
  if (!self->run) {
    gst_clear_object (&self->bed);
    enter_state (self, GST_OXI_MONITOR_STATE_FAILED, cause);
    g_propagate_error (error, g_steal_pointer (&cause));
    return FALSE;
  }

  g_autoptr (GstBus) bus = gst_element_get_bus (oxi_run_get_pipeline (self->run));
  self->kind = oxi_run_get_kind (self->run);
  self->bus_watch = attach (self, gst_bus_create_watch (bus), G_SOURCE_FUNC (handle_message));
  self->timer = attach (self, g_timeout_source_new (REFRESH_MS), tick);
  enter_state (self, GST_OXI_MONITOR_STATE_RUNNING, NULL);
  return TRUE;
}

/**
 * gst_oxi_monitor_stop:
 * @self: a monitor
 *
 * Closes the source and any recording, blanks the values and ends every alarm. The history stays
 * until the next start.
 *
 * Since: 0.2
 */
void
gst_oxi_monitor_stop (GstOxiMonitor *self)
{
  g_return_if_fail (GST_IS_OXI_MONITOR (self));

  gst_oxi_monitor_shut_down (self);
  enter_state (self, GST_OXI_MONITOR_STATE_STOPPED, NULL);
}

/**
 * gst_oxi_monitor_silence:
 * @self: a monitor
 *
 * Silences the active alarms for two minutes. They stay active, and a new or a more urgent one
 * sounds at once. While readings come, it counts from the next one.
 *
 * Since: 0.2
 */
void
gst_oxi_monitor_silence (GstOxiMonitor *self)
{
  g_return_if_fail (GST_IS_OXI_MONITOR (self));

  if (self->bed)
    gst_oxi_display_silence (oxi_bed_sink_get_display (self->bed));
  gst_oxi_monitor_refresh (self);
}
