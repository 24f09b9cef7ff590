/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxialarmsound.h"

#include "models/alarms/oxitone.h"

struct _OxiAlarmSound {
  GstElement *player;
  guint priority;
  gint64 next_burst;
  gboolean can_play;
};

OxiAlarmSound *
oxi_alarm_sound_new (void)
{
  return g_new0 (OxiAlarmSound, 1);
}

static void
stop (OxiAlarmSound *self)
{
  if (self->player)
    gst_element_set_state (self->player, GST_STATE_NULL);
  gst_clear_object (&self->player);
}

void
oxi_alarm_sound_free (OxiAlarmSound *self)
{
  stop (self);
  g_free (self);
}

static GstBuffer *
make_burst (guint priority)
{
  gsize count;
  gfloat *samples = oxi_tone_make_burst (priority, &count);

  return gst_buffer_new_wrapped (samples, count * sizeof *samples);
}

static void
play (OxiAlarmSound *self)
{
  g_autoptr (GError) error = NULL;
  g_autofree gchar *description =
      g_strdup_printf ("appsrc name=tones format=time "
                       "caps=audio/x-raw,format=F32%s,layout=interleaved,channels=1,rate=%d ! "
                       "audioconvert ! audioresample ! autoaudiosink",
                       G_BYTE_ORDER == G_LITTLE_ENDIAN ? "LE" : "BE", OXI_TONE_RATE);
  GstElement *player =
      gst_parse_launch_full (description, NULL, GST_PARSE_FLAG_FATAL_ERRORS, &error);
  GstFlowReturn flow;

  self->can_play = player != NULL;
  if (!player)
    return;
  self->player = gst_object_ref_sink (player);

  g_autoptr (GstElement) source = gst_bin_get_by_name (GST_BIN (player), "tones");
  g_autoptr (GstBuffer) burst = make_burst (self->priority);
  gst_element_set_state (player, GST_STATE_PLAYING);
  GST_BUFFER_PTS (burst) = 0;
  g_signal_emit_by_name (source, "push-buffer", burst, &flow);
  g_signal_emit_by_name (source, "end-of-stream", &flow);
}

/* Without a sound card, autoaudiosink only warns. */
static void
look_for_trouble (OxiAlarmSound *self)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (self->player);
  g_autoptr (GstMessage) trouble =
      gst_bus_pop_filtered (bus, GST_MESSAGE_ERROR | GST_MESSAGE_WARNING);

  self->can_play &= trouble == NULL;
}

void
oxi_alarm_sound_check (OxiAlarmSound *self)
{
  /* The burst of no priority is silent. */
  stop (self);
  self->priority = 0;
  self->next_burst = g_get_monotonic_time () + G_TIME_SPAN_SECOND;
  play (self);
}

gboolean
oxi_alarm_sound_follow (OxiAlarmSound *self, guint priority)
{
  priority = MIN (priority, OXI_PRIORITY_HIGH);
  if (priority != self->priority || g_get_monotonic_time () >= self->next_burst) {
    self->priority = priority;
    self->next_burst =
        g_get_monotonic_time () + oxi_tone_get_period (priority) * G_TIME_SPAN_SECOND;
    stop (self);
    if (priority > 0)
      play (self);
  }
  if (self->player)
    look_for_trouble (self);
  return self->can_play;
}
