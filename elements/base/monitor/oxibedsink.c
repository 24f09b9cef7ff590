/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxibedsink.h"

#include <math.h>

/* A replay cuts a longer wait for the next row down to this. */
#define LONGEST_WAIT_S 5.0
/* It makes up for so much lost time, and no more. */
#define LONGEST_LAG_S 1.0

struct _OxiBedSink {
  GstElement parent;
  GstOxiDisplay *display;
  GstPadChainFunction display_chain;

  /* The rest is under the lock. */
  GMutex lock;
  GCond changed;
  gboolean is_paced, is_flushing;
  OxiPace pace;
  /* The replay was at this position at that monotonic time, and the newest row is due then. */
  gdouble position, clock, due;
  guint n_rows, n_seen;
  GstSample *last_row;
};

G_DEFINE_FINAL_TYPE (OxiBedSink, oxi_bed_sink, GST_TYPE_ELEMENT);

static void
advance (OxiBedSink *self)
{
  gdouble now = (gdouble) g_get_monotonic_time () / G_TIME_SPAN_SECOND;

  if (!self->pace.is_paused)
    self->position += (now - self->clock) * self->pace.speed;
  self->clock = now;
}

/* In seconds of the clock. */
static gdouble
find_wait (OxiBedSink *self)
{
  advance (self);
  if (self->pace.is_paused || self->n_seen != self->n_rows)
    return LONGEST_WAIT_S;
  return self->pace.speed > 0
             ? fmin ((self->due - self->position) / self->pace.speed, LONGEST_WAIT_S)
             : 0;
}

static GstFlowReturn
wait_for_row (GstElement *element, gdouble time)
{
  OxiBedSink *self = OXI_BED_SINK (element);
  OXI_LOCK_SCOPE (&self->lock);
  gboolean is_first = isnan (self->position);

  if (!self->is_paced || !isfinite (time) || (is_first && time < self->pace.start_time))
    return GST_FLOW_OK;
  advance (self);
  self->due = time;
  self->position =
      is_first ? time : CLAMP (self->position, time - LONGEST_WAIT_S, time + LONGEST_LAG_S);
  for (gdouble wait; !is_first && !self->is_flushing && (wait = find_wait (self)) > 0;)
    g_cond_wait_until (&self->changed, &self->lock,
                       g_get_monotonic_time () + (gint64) ceil (wait * G_TIME_SPAN_SECOND));
  if (self->is_flushing)
    return GST_FLOW_FLUSHING;
  self->position = fmax (self->position, time);
  return GST_FLOW_OK;
}

static gboolean
keep_row (OxiBedSink *self, GstBuffer *buffer, GstCaps *caps)
{
  OXI_LOCK_SCOPE (&self->lock);
  gboolean is_winding = self->is_paced && isnan (self->position);

  g_clear_pointer (&self->last_row, gst_sample_unref);
  self->last_row = gst_sample_new (buffer, caps, NULL, NULL);
  self->n_rows += !is_winding;
  return !is_winding;
}

static GstFlowReturn
chain (GstPad *pad, GstObject *parent, GstBuffer *input)
{
  OxiBedSink *self = OXI_BED_SINK (parent);
  g_autoptr (GstBuffer) buffer = input;
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  GstFlowReturn flow = self->display_chain (pad, parent, gst_buffer_ref (buffer));

  if (flow == GST_FLOW_OK && keep_row (self, buffer, caps))
    gst_element_post_message (GST_ELEMENT (self), gst_message_new_application (
                                                      parent, gst_structure_new_empty ("oxi-row")));
  return flow;
}

static void
set_flushing (OxiBedSink *self, gboolean is_flushing)
{
  OXI_LOCK_SCOPE (&self->lock);

  self->is_flushing = is_flushing;
  if (!is_flushing)
    self->position = NAN;
  g_cond_broadcast (&self->changed);
}

static gboolean
handle_event (GstElement *element, GstEvent *event)
{
  GstEventType type = GST_EVENT_TYPE (event);

  if (type == GST_EVENT_FLUSH_START || type == GST_EVENT_FLUSH_STOP)
    set_flushing (OXI_BED_SINK (element), type == GST_EVENT_FLUSH_START);
  if (type == GST_EVENT_EOS)
    gst_element_post_message (element, gst_message_new_eos (GST_OBJECT (element)));
  return TRUE;
}

static GstStateChangeReturn
change_state (GstElement *element, GstStateChange transition)
{
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED ||
      transition == GST_STATE_CHANGE_PAUSED_TO_READY)
    set_flushing (OXI_BED_SINK (element), transition == GST_STATE_CHANGE_PAUSED_TO_READY);
  return GST_ELEMENT_CLASS (oxi_bed_sink_parent_class)->change_state (element, transition);
}

GstOxiDisplay *
oxi_bed_sink_get_display (OxiBedSink *self)
{
  return self->display;
}

void
oxi_bed_sink_begin_pacing (OxiBedSink *self, gboolean is_replay)
{
  gst_oxi_display_follow_rows (self->display, TRUE);
  gst_oxi_display_lock (self->display, NULL)->is_replay = is_replay;
  gst_oxi_display_unlock (self->display);

  OXI_LOCK_SCOPE (&self->lock);
  self->is_paced = TRUE;
}

void
oxi_bed_sink_set_pace (OxiBedSink *self, OxiPace pace)
{
  OXI_LOCK_SCOPE (&self->lock);

  advance (self);
  self->pace = pace;
  g_cond_broadcast (&self->changed);
}

gdouble
oxi_bed_sink_get_position (OxiBedSink *self)
{
  OXI_LOCK_SCOPE (&self->lock);

  advance (self);
  return self->position > self->due ? self->due : self->position;
}

guint
oxi_bed_sink_count_rows (OxiBedSink *self)
{
  OXI_LOCK_SCOPE (&self->lock);

  return self->n_rows;
}

void
oxi_bed_sink_mark_seen (OxiBedSink *self, guint n_rows)
{
  OXI_LOCK_SCOPE (&self->lock);

  self->n_seen = n_rows;
  g_cond_broadcast (&self->changed);
}

gdouble
oxi_bed_sink_read_field (OxiBedSink *self, const gchar *field)
{
  OXI_LOCK_SCOPE (&self->lock);

  return self->last_row ? gst_oxi_sample_read_field (self->last_row, field) : NAN;
}

static void
finalize (GObject *object)
{
  OxiBedSink *self = OXI_BED_SINK (object);

  g_clear_pointer (&self->last_row, gst_sample_unref);
  g_mutex_clear (&self->lock);
  g_cond_clear (&self->changed);
  G_OBJECT_CLASS (oxi_bed_sink_parent_class)->finalize (object);
}

static void
oxi_bed_sink_class_init (OxiBedSinkClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = finalize;
  GST_ELEMENT_CLASS (klass)->change_state = change_state;
  gst_oxi_display_prepare_class (klass, FALSE);
}

static void
oxi_bed_sink_init (OxiBedSink *self)
{
  static const GstOxiDisplayHooks hooks = { wait_for_row, handle_event, NULL };

  g_mutex_init (&self->lock);
  g_cond_init (&self->changed);
  self->position = NAN;
  self->display = gst_oxi_display_new (self, &hooks);
  GST_OBJECT_FLAG_SET (self, GST_ELEMENT_FLAG_SINK);

  g_autoptr (GstPad) pad = gst_element_get_static_pad (GST_ELEMENT (self), "sink");
  self->display_chain = GST_PAD_CHAINFUNC (pad);
  gst_pad_set_chain_function (pad, chain);
}
