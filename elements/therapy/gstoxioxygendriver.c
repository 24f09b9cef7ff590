/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gstoxioxygendriver.h"

#include <math.h>

#define WATCH_INTERVAL (100 * GST_MSECOND)

#define LOCK_SCOPE(self)                                                                           \
  G_GNUC_UNUSED g_autoptr (GRecMutexLocker) locker = g_rec_mutex_locker_new (&(self)->lock)

/* Counted by reference, since the clock's thread may still hold it. */
struct _GstOxiOxygenDriver {
  /* Recursive: posting an error comes back here through the bus. */
  GRecMutex lock;
  GstElement *sink, *element;
  OxiValve *valve;
  OxiProtocol protocol;
  gboolean is_armed, is_started;
  /* What the valves and the bus were last told; NaN and -1 for nothing yet. */
  gdouble flow;
  gint told_state, told_step;
  GstClockID watch;
  /* In real time: the last row, and the last with a value. */
  gint64 row_at, fed_at;
};

GstOxiOxygenDriver *
gst_oxi_oxygen_driver_new (GstElement *sink)
{
  GstOxiOxygenDriver *self = g_atomic_rc_box_new0 (GstOxiOxygenDriver);

  g_rec_mutex_init (&self->lock);
  self->sink = sink;
  return self;
}

static void
clear_driver (gpointer data)
{
  g_rec_mutex_clear (&((GstOxiOxygenDriver *) data)->lock);
}

void
gst_oxi_oxygen_driver_release (GstOxiOxygenDriver *self)
{
  g_atomic_rc_box_release_full (self, clear_driver);
}

static void
tell (GstOxiOxygenDriver *self, gboolean is_set)
{
  const OxiProtocol *protocol = &self->protocol;
  gdouble level = oxi_protocol_get_level (protocol);

  if ((gint) protocol->state == self->told_state && (gint) protocol->step == self->told_step)
    return;
  self->told_state = protocol->state;
  self->told_step = protocol->step;
  GST_OXI_DEBUG (self->sink,
                 "at %g s the state is %s, at step %u and %g l/min; the last SpO2 was at %g s, and "
                 "the last breath at %g s",
                 protocol->now, oxi_protocol_state_name (protocol->state),
                 MIN (protocol->step + 1, protocol->settings.n_flows), level, protocol->had_spo2,
                 protocol->had_breath);
  gst_element_post_message (
      self->sink,
      gst_message_new_element (
          GST_OBJECT (self->sink),
          gst_structure_new ("oxi-oxygen", "state", G_TYPE_STRING,
                             oxi_protocol_state_name (protocol->state), "step", G_TYPE_UINT,
                             MIN (protocol->step + 1, protocol->settings.n_flows), "flow",
                             G_TYPE_DOUBLE, is_set ? level : NAN, NULL)));

  gboolean has_valve =
      self->valve || self->element ||
      g_signal_has_handler_pending (
          self->sink, g_signal_lookup ("set-flow", G_OBJECT_TYPE (self->sink)), 0, FALSE);
  if (protocol->state > OXI_PROTOCOL_FINISHED)
    GST_ELEMENT_WARNING (
        self->sink, STREAM, FAILED,
        (!has_valve ? _ ("%s; set the oxygen to the safe flow of %g l/min")
         : is_set   ? _ ("%s; the oxygen is at the safe flow of %g l/min")
                    : _ ("%s, and the valve could not be set to the safe flow of %g l/min"),
         oxi_protocol_state_explain (protocol->state), level),
        (NULL));
}

static gboolean
set_flow (GstOxiOxygenDriver *self, GError **error)
{
  gdouble wanted = oxi_protocol_get_flow (&self->protocol),
          flow = CLAMP (wanted, 0, self->protocol.settings.max_flow);

  if (flow == self->flow)
    return TRUE;
  gboolean is_set = !self->valve || oxi_valve_set_flow (self->valve, flow, error);
  self->flow = is_set ? flow : NAN;
  GST_OXI_LOG (self->sink, "%s the valve to %g l/min", is_set ? "set" : "could not set", flow);
  if (self->element)
    g_object_set (self->element, "flow", flow, NULL);
  g_signal_emit_by_name (self->sink, "set-flow", flow);
  return is_set;
}

/* The valve comes first, and the words after. */
static gboolean
apply (GstOxiOxygenDriver *self)
{
  g_autoptr (GError) error = NULL;

  if (!self->is_armed || !self->is_started)
    return TRUE;
  if (set_flow (self, &error)) {
    tell (self, TRUE);
    return TRUE;
  }

  gboolean is_news =
      self->told_state < OXI_PROTOCOL_FINISHED || self->protocol.state != OXI_PROTOCOL_ERROR;
  self->protocol.state = OXI_PROTOCOL_ERROR;
  tell (self, set_flow (self, NULL));
  if (is_news)
    GST_ELEMENT_ERROR (self->sink, RESOURCE, WRITE, ("%s", error ? error->message : ""), (NULL));
  return FALSE;
}

static gboolean
begin (GstOxiOxygenDriver *self, OxiProtocolSettings settings)
{
  oxi_protocol_init (&self->protocol, &settings);
  self->flow = NAN;
  self->told_state = self->told_step = -1;
  self->fed_at = g_get_monotonic_time ();
  return apply (self);
}

gboolean
gst_oxi_oxygen_driver_start (GstOxiOxygenDriver *self, const OxiProtocolSettings *settings,
                             OxiValve *valve, GstElement *element)
{
  LOCK_SCOPE (self);

  self->valve = valve;
  self->element = element ? gst_object_ref (element) : NULL;
  self->is_started = TRUE;
  if (!self->is_armed)
    GST_ELEMENT_INFO (self->sink, RESOURCE, SETTINGS, (_ ("Not armed, so no valve is driven")),
                      (NULL));
  return begin (self, *settings);
}

void
gst_oxi_oxygen_driver_end (GstOxiOxygenDriver *self, OxiProtocolState reason)
{
  LOCK_SCOPE (self);

  oxi_protocol_end (&self->protocol, reason);
  apply (self);
}

void
gst_oxi_oxygen_driver_stop (GstOxiOxygenDriver *self)
{
  LOCK_SCOPE (self);

  gst_oxi_oxygen_driver_end (self, OXI_PROTOCOL_STOPPED);
  self->is_started = FALSE;
  if (self->watch)
    gst_clock_id_unschedule (self->watch);
  g_clear_pointer (&self->watch, gst_clock_id_unref);
  g_clear_pointer (&self->valve, oxi_valve_free);
  gst_clear_object (&self->element);
}

static gboolean
check_for_stall (GstClock *clock, GstClockTime time, GstClockID id, gpointer data)
{
  GstOxiOxygenDriver *self = data;
  LOCK_SCOPE (self);

  /* Before the first step the flow is the safe one anyway. */
  if (self->protocol.state == OXI_PROTOCOL_STEPPING &&
      g_get_monotonic_time () - self->fed_at > self->protocol.settings.timeout * G_USEC_PER_SEC)
    gst_oxi_oxygen_driver_end (self, self->row_at > self->fed_at ? OXI_PROTOCOL_LOST_SPO2
                                                                 : OXI_PROTOCOL_STALLED);
  return TRUE;
}

void
gst_oxi_oxygen_driver_watch (GstOxiOxygenDriver *self)
{
  g_autoptr (GstClock) clock = gst_system_clock_obtain ();
  LOCK_SCOPE (self);

  if (self->watch)
    return;
  self->watch = gst_clock_new_periodic_id (clock, gst_clock_get_time (clock), WATCH_INTERVAL);
  gst_clock_id_wait_async (self->watch, check_for_stall, g_atomic_rc_box_acquire (self),
                           (GDestroyNotify) gst_oxi_oxygen_driver_release);
}

void
gst_oxi_oxygen_driver_arm (GstOxiOxygenDriver *self, gboolean armed)
{
  LOCK_SCOPE (self);

  if (!armed)
    gst_oxi_oxygen_driver_end (self, OXI_PROTOCOL_STOPPED);
  self->is_armed = armed;
  /* This takes back any warning that the oxygen is at the safe flow. */
  if (armed && self->is_started)
    GST_ELEMENT_INFO (self->sink, RESOURCE, SETTINGS, (_ ("The oxygen steps begin")), (NULL));
  begin (self, self->protocol.settings);
}

gboolean
gst_oxi_oxygen_driver_read (GstOxiOxygenDriver *self, OxiProtocol *protocol)
{
  LOCK_SCOPE (self);

  if (protocol)
    *protocol = self->protocol;
  return self->is_armed;
}

gboolean
gst_oxi_oxygen_driver_feed (GstOxiOxygenDriver *self, gdouble time, const gdouble *spo2,
                            const gdouble *exhaling)
{
  LOCK_SCOPE (self);

  if (spo2) {
    self->row_at = g_get_monotonic_time ();
    self->fed_at = isnan (*spo2) ? self->fed_at : self->row_at;
    GST_OXI_LOG (self->sink, "at %g s SpO2 is %g, and may fall to %g", time, *spo2,
                 self->protocol.settings.lowest_spo2);
    oxi_protocol_process_spo2 (&self->protocol, time, *spo2);
  }
  if (exhaling)
    oxi_protocol_process_breath (&self->protocol, time, *exhaling);
  return apply (self);
}
