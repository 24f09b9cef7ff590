/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What a monitor holds while it runs, and what it publishes of that. */

#include "gstoximonitorstate.h"

#include "display/oxilimitedit.h"
#include "display/oxistay.h"

#include <math.h>

static gboolean
is_paced (GstOxiMonitor *self)
{
  return self->kind != OXI_SOURCE_LIVE;
}

static void
clear_source (GSource **source)
{
  if (*source)
    g_source_destroy (*source);
  g_clear_pointer (source, g_source_unref);
}

void
gst_oxi_monitor_end_run (GstOxiMonitor *self)
{
  if (!self->run)
    return;
  clear_source (&self->bus_watch);
  oxi_run_get_limits (self->run, &self->plan.limits);
  g_clear_pointer (&self->run, oxi_run_free);
  /* A reference reading belongs to a moment of one stream. */
  if (!is_paced (self))
    g_object_set (self->plan.analyser, "reference", NULL, NULL);
}

void
gst_oxi_monitor_shut_down (GstOxiMonitor *self)
{
  gst_oxi_monitor_end_run (self);
  clear_source (&self->timer);
  g_clear_pointer (&self->sound, oxi_alarm_sound_free);
  if (!self->bed)
    return;
  self->now = gst_oxi_display_copy (oxi_bed_sink_get_display (self->bed), self->bedside);
  gst_clear_object (&self->bed);
  self->bedside->has_ended = TRUE;
  oxi_stay_dismiss (self->bedside, self->now);
  oxi_bedside_note_alarms (self->bedside, self->now);
  oxi_pleth_reset (&self->bedside->pleth);
}

GstElement *
gst_oxi_monitor_need_analyser (GstOxiMonitor *self, GError **error)
{
  if (!self->plan.analyser)
    self->plan.analyser = oxi_part_new ("oxivitals", "vitals", error);
  return self->plan.analyser;
}

static gboolean
has_value (const OxiView *view, OxiVital vital)
{
  OxiReading reading = oxi_view_get_reading (view, vital);

  return !isnan (reading.value) || oxi_reading_find_side (&reading) >= 0;
}

static gboolean
has_any_value (const OxiView *view)
{
  for (guint vital = 0; vital < OXI_N_VITALS; vital++)
    if (vital != OXI_VITAL_PI && vital != OXI_VITAL_P50 && has_value (view, vital))
      return TRUE;
  return FALSE;
}

static GstOxiSignalState
find_signal_state (GstOxiMonitor *self, const OxiView *view)
{
  if (!self->run)
    return GST_OXI_SIGNAL_STATE_NONE;
  if (has_any_value (view))
    return GST_OXI_SIGNAL_STATE_FOUND;
  if (self->has_had_value)
    return GST_OXI_SIGNAL_STATE_LOST;
  if (!isnan (view->time))
    return GST_OXI_SIGNAL_STATE_SEARCHING;
  return oxi_probe_get_seconds (oxi_run_get_probe (self->run)) > 0 ? GST_OXI_SIGNAL_STATE_FILLING
                                                                   : GST_OXI_SIGNAL_STATE_NONE;
}

static gdouble
find_progress (GstOxiMonitor *self, GstOxiSignalState state)
{
  gdouble needed;

  if (state != GST_OXI_SIGNAL_STATE_FILLING)
    return state > GST_OXI_SIGNAL_STATE_FILLING;
  g_object_get (self->plan.analyser, "duration", &needed, NULL);
  return fmin (oxi_probe_get_seconds (oxi_run_get_probe (self->run)) / needed, 1);
}

static void
publish_advice (GstOxiMonitor *self, const OxiView *view)
{
  /* Some sensors can only ever give a pulse. */
  gboolean has_reading =
      has_value (view, OXI_VITAL_PULSE_RATE) &&
      (has_value (view, OXI_VITAL_SPO2) || view->status & OXI_STATUS_MISSING_INPUT);
  /* The findings are about a finger on the standard chain. */
  gboolean has_own_chain = self->plan.chain && *self->plan.chain;

  if (!self->run || is_paced (self) || has_reading || has_own_chain) {
    oxi_publish (self, "advice", "", NULL);
  } else if (g_get_monotonic_time () >= self->next_advice) {
    g_auto (GStrv) findings = oxi_probe_list_findings (oxi_run_get_probe (self->run));
    g_autofree gchar *advice = g_strjoinv ("\n", findings);

    self->next_advice = g_get_monotonic_time () + G_TIME_SPAN_SECOND;
    oxi_publish (self, "advice", advice, NULL);
  }
}

static void
publish_signal (GstOxiMonitor *self, const OxiView *view)
{
  GstOxiSignalState state = find_signal_state (self, view);
  g_autofree gchar *marks = oxi_view_describe_marks (view),
                   *text =
                       self->bed ? oxi_bedside_describe_signal (self->bedside, self->now) : NULL;

  self->has_had_value |= state == GST_OXI_SIGNAL_STATE_FOUND;
  oxi_publish (self, "signal-state", state, "signal-text", text ? text : "", "signal-quality",
               view->quality, "progress", find_progress (self, state), "marks", marks, NULL);
  publish_advice (self, view);
}

/* A simulated patient is heard for as long as it moves by the clock, however fast. */
static gboolean
is_audible (GstOxiMonitor *self)
{
  const OxiPace *pace = &self->plan.pace;

  return self->kind == OXI_SOURCE_LIVE ||
         (self->kind == OXI_SOURCE_SIMULATION && pace->speed > 0 && !pace->is_paused);
}

static void
publish_alarms (GstOxiMonitor *self, const OxiView *view)
{
  g_autofree gchar *text = oxi_view_describe_banner (view);

  oxi_publish (self, "alarm-priority", view->priority, "alarm-audible", view->audible, "alarm-text",
               text, "silence-left", round (view->silence_left), NULL);
  if (!self->bed || !self->makes_sound || !is_audible (self)) {
    g_clear_pointer (&self->sound, oxi_alarm_sound_free);
    return;
  }
  if (!self->sound) {
    self->sound = oxi_alarm_sound_new ();
    oxi_alarm_sound_check (self->sound);
  }
  oxi_publish (self, "sound-available", oxi_alarm_sound_follow (self->sound, view->audible), NULL);
}

static void
follow_limits (GstOxiMonitor *self)
{
  OxiLimits former = self->plan.limits;

  oxi_run_get_limits (self->run, &self->plan.limits);

  gboolean differ = former.preset != self->plan.limits.preset;
  for (guint vital = 0; vital < OXI_N_VITALS; vital++)
    differ |= oxi_limits_differ (&former, &self->plan.limits, vital);
  if (differ)
    g_object_notify (G_OBJECT (self), "limits");
}

static void
publish (GstOxiMonitor *self)
{
  if (self->bed)
    self->now = gst_oxi_display_copy (oxi_bed_sink_get_display (self->bed), self->bedside);

  gdouble time = self->bed && is_paced (self) ? oxi_bed_sink_get_position (self->bed)
                                              : self->bedside->view.time;
  /* The readings that a replay winds past are not shown. */
  if (is_paced (self) && self->bed && isnan (time))
    oxi_bedside_reset (self->bedside);

  OxiView view = oxi_bedside_get_view (self->bedside, self->now);
  g_object_freeze_notify (G_OBJECT (self));
  oxi_publish (self, "spo2", view.values[OXI_VITAL_SPO2], "pulse-rate",
               view.values[OXI_VITAL_PULSE_RATE], "time", time, "replay",
               self->kind == OXI_SOURCE_RECORDING, "can-take-reference",
               self->run && oxi_run_is_analysed (self->run) && !isnan (time), NULL);
  publish_alarms (self, &view);
  publish_signal (self, &view);
  if (self->run)
    follow_limits (self);

  /* A handler of the lists may change the monitor's own. */
  g_autofree OxiBedside *listed = g_memdup2 (self->bedside, sizeof *self->bedside);
  oxi_bed_lists_update (&self->lists, listed, &view);
  g_object_thaw_notify (G_OBJECT (self));
}

void
gst_oxi_monitor_refresh (GstOxiMonitor *self)
{
  self->is_outdated = TRUE;
  if (self->is_refreshing)
    return;
  g_object_ref (self);
  self->is_refreshing = TRUE;
  while (self->is_outdated) {
    self->is_outdated = FALSE;
    publish (self);
  }
  self->is_refreshing = FALSE;
  g_object_unref (self);
}

gdouble
_gst_oxi_monitor_copy_bedside (GstOxiMonitor *self, OxiBedside *bedside, gdouble *position)
{
  *position = self->bed && is_paced (self) ? oxi_bed_sink_get_position (self->bed) : NAN;
  if (self->bed && !(is_paced (self) && isnan (*position)))
    return gst_oxi_display_copy (oxi_bed_sink_get_display (self->bed), bedside);
  *bedside = *self->bedside;
  return self->now;
}
