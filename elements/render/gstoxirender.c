/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-oxirender
 *
 * Draws a bedside monitor as video. From a live source it makes frames by the clock, so it goes on,
 * with dashes, when the rows stop. Otherwise it makes the frames up to each row's time.
 *
 * |[
 * gst-launch-1.0 oxitestsrc is-live=true ! oxivitals ! oxialarm ! oxirender ! videoconvert \
 *     ! autovideosink
 * ]|
 */

#include "gstoxirender.h"

#include "elements/monitor/gstoxidisplay.h"
#include "oxipainter.h"
#include "oxiplot.h"

#include <math.h>

#if G_BYTE_ORDER == G_LITTLE_ENDIAN
#define CAIRO_FORMAT "BGRx"
#else
#define CAIRO_FORMAT "xRGB"
#endif
#define VIDEO_CAPS                                                                                 \
  "video/x-raw, format = (string) " CAIRO_FORMAT                                                   \
  ", width = (int) [ 160, 7680 ], height = (int) [ 90, 4320 ], framerate = (fraction) [ 1/10, "    \
  "120/1 ]"
#define LATENCY (50 * GST_MSECOND)
/* A longer gap between rows is not filled with frames. */
#define LONGEST_GAP_S 120.0
/* The ids of the other properties are their offsets. */
#define PROP_ALARM_AUDIBLE 1

struct _GstOxiRender {
  GstElement parent;
  GstPad *srcpad;
  GstOxiDisplay *display;
  /* Under the object lock. */
  gchar *title;
  gboolean is_replay;
  guint trend_span;
  GstClockID wait;
  gboolean is_playing, has_ended;
  GstFlowReturn flow;
  GstSegment segment;
  gboolean needs_segment;

  /* Under the source pad's stream lock. */
  gint width, height;
  gdouble rate, sweep, next_time;
  OxiBedside bedside;
};

G_DEFINE_FINAL_TYPE (GstOxiRender, gst_oxi_render, GST_TYPE_ELEMENT);

static gboolean
is_live (GstOxiRender *self)
{
  g_autoptr (GstPad) sinkpad = gst_element_get_static_pad (GST_ELEMENT (self), "sink");
  g_autoptr (GstQuery) query = gst_query_new_latency ();
  gboolean live = FALSE;

  if (gst_pad_peer_query (sinkpad, query))
    gst_query_parse_latency (query, &live, NULL, NULL);
  gst_oxi_display_follow_rows (self->display, !live);
  return live;
}

static gboolean
negotiate (GstOxiRender *self)
{
  g_autoptr (GstCaps) ours = gst_pad_get_pad_template_caps (self->srcpad),
                      caps = gst_pad_peer_query_caps (self->srcpad, ours);
  gint numerator, denominator;

  if (gst_caps_is_empty (caps))
    return FALSE;
  caps = gst_caps_make_writable (gst_caps_truncate (caps));

  GstStructure *structure = gst_caps_get_structure (caps, 0);
  gst_structure_fixate_field_nearest_int (structure, "width", 1280);
  gst_structure_get_int (structure, "width", &self->width);
  gst_structure_fixate_field_nearest_int (structure, "height", self->width * 9 / 16);
  gst_structure_fixate_field_nearest_fraction (structure, "framerate", 30, 1);
  if (gst_structure_has_field (structure, "pixel-aspect-ratio"))
    gst_structure_fixate_field_nearest_fraction (structure, "pixel-aspect-ratio", 1, 1);
  gst_structure_fixate (structure);
  gst_structure_get (structure, "height", G_TYPE_INT, &self->height, "framerate", GST_TYPE_FRACTION,
                     &numerator, &denominator, NULL);
  self->rate = (gdouble) numerator / denominator;
  return gst_pad_set_caps (self->srcpad, caps);
}

static GstFlowReturn
prepare_stream (GstOxiRender *self, gboolean live)
{
  g_autofree gchar *id = gst_pad_get_stream_id (self->srcpad);
  GstSegment segment;

  if (!id) {
    id = g_uuid_string_random ();
    gst_pad_push_event (self->srcpad, gst_event_new_stream_start (id));
  }
  if ((gst_pad_check_reconfigure (self->srcpad) || !gst_pad_has_current_caps (self->srcpad)) &&
      !negotiate (self)) {
    gst_pad_mark_reconfigure (self->srcpad);
    return GST_PAD_IS_FLUSHING (self->srcpad) ? GST_FLOW_FLUSHING : GST_FLOW_NOT_NEGOTIATED;
  }

  GST_OBJECT_LOCK (self);
  gboolean needs_segment = self->needs_segment;
  segment = self->segment;
  self->needs_segment = FALSE;
  GST_OBJECT_UNLOCK (self);
  if (needs_segment) {
    /* Live frames are stamped with the running time. */
    if (live)
      gst_segment_init (&segment, GST_FORMAT_TIME);
    self->next_time = (gdouble) segment.start / GST_SECOND;
    gst_pad_push_event (self->srcpad, gst_event_new_segment (&segment));
  }
  return GST_FLOW_OK;
}

static GstFlowReturn
push_frame (GstOxiRender *self, gdouble now)
{
  gsize stride = (gsize) 4 * self->width, size = stride * self->height;
  guchar *pixels = g_malloc (size);
  cairo_surface_t *surface = cairo_image_surface_create_for_data (
      pixels, CAIRO_FORMAT_RGB24, self->width, self->height, stride);
  cairo_t *cr = cairo_create (surface);
  g_autofree gchar *title = NULL;
  gboolean is_replay;
  guint span;

  g_object_get (self, "title", &title, "replay", &is_replay, "trend-span", &span, NULL);
  if (is_replay)
    self->bedside.epoch = NAN;
  g_autofree gchar *valid = title && *title ? g_utf8_make_valid (title, -1) : NULL;
  oxi_paint_monitor (cr, self->width, self->height,
                     &(OxiScene){ &self->bedside, valid, now, self->sweep, is_replay,
                                  oxi_trend_find_span (span) });
  cairo_destroy (cr);
  cairo_surface_destroy (surface);

  GstBuffer *buffer = gst_buffer_new_wrapped (pixels, size);
  GST_BUFFER_PTS (buffer) = llround (self->next_time * GST_SECOND);
  self->next_time += 1 / self->rate;
  GST_BUFFER_DURATION (buffer) = llround (self->next_time * GST_SECOND) - GST_BUFFER_PTS (buffer);
  return gst_pad_push (self->srcpad, buffer);
}

static GstFlowReturn
render_until (GstOxiRender *self, gdouble time)
{
  GST_PAD_STREAM_LOCK (self->srcpad);
  GstFlowReturn flow = prepare_stream (self, FALSE);

  gst_oxi_display_copy (self->display, &self->bedside);
  time = isnan (time) ? self->next_time + 1 / self->rate : fmin (time, G_MAXINT32);
  if (time - self->next_time > LONGEST_GAP_S)
    self->next_time = time - 1 / self->rate;
  while (flow == GST_FLOW_OK && self->next_time < time - 1e-6)
    flow = push_frame (self, self->sweep = self->next_time);
  GST_PAD_STREAM_UNLOCK (self->srcpad);
  return flow;
}

static GstFlowReturn
before_row (GstElement *element, gdouble time)
{
  GstOxiRender *self = GST_OXI_RENDER (element);

  if (!is_live (self))
    return render_until (self, time);

  GST_OXI_LOCK_SCOPE (self);
  return self->flow;
}

/* FALSE when the element stops playing. Frames that are too late are left out. */
static gboolean
wait_for_frame (GstOxiRender *self)
{
  GST_OBJECT_LOCK (self);
  GstClock *clock = self->is_playing ? GST_ELEMENT_CLOCK (self) : NULL;
  GstClockTime base = GST_ELEMENT_CAST (self)->base_time;

  if (clock) {
    self->next_time =
        fmax (self->next_time,
              (gdouble) GST_CLOCK_DIFF (base, gst_clock_get_time (clock)) / GST_SECOND - 0.01);
    self->wait =
        gst_clock_new_single_shot_id (clock, base + llround (self->next_time * GST_SECOND));
  }
  GST_OBJECT_UNLOCK (self);
  gboolean is_due = clock && gst_clock_id_wait (self->wait, NULL) != GST_CLOCK_UNSCHEDULED;

  GST_OXI_LOCK_SCOPE (self);
  g_clear_pointer (&self->wait, gst_clock_id_unref);
  return is_due;
}

static GstFlowReturn
render_live_frame (GstOxiRender *self)
{
  GstFlowReturn flow = prepare_stream (self, TRUE);
  gdouble last_time = self->next_time - 1 / self->rate;

  if (flow != GST_FLOW_OK || !wait_for_frame (self))
    return flow != GST_FLOW_OK ? flow : GST_FLOW_FLUSHING;

  gdouble now = gst_oxi_display_copy (self->display, &self->bedside);
  self->sweep = oxi_sweep_advance (self->sweep, self->next_time - last_time, &self->bedside);
  return push_frame (self, now);
}

static void
run_live (gpointer data)
{
  GstOxiRender *self = data;

  /* Read first, so that the last frame shows the end. */
  GST_OBJECT_LOCK (self);
  gboolean has_ended = self->has_ended;
  GST_OBJECT_UNLOCK (self);

  GstFlowReturn flow = render_live_frame (self);
  GST_OBJECT_LOCK (self);
  self->flow = flow == GST_FLOW_FLUSHING ? GST_FLOW_OK : flow;
  GST_OBJECT_UNLOCK (self);
  if (flow == GST_FLOW_OK && !has_ended)
    return;
  if (flow < GST_FLOW_EOS || flow == GST_FLOW_NOT_LINKED)
    GST_ELEMENT_FLOW_ERROR (self, flow);
  if (flow != GST_FLOW_FLUSHING)
    gst_pad_push_event (self->srcpad, gst_event_new_eos ());
  gst_pad_pause_task (self->srcpad);
}

static void
set_playing (GstOxiRender *self, gboolean is_playing)
{
  GST_OBJECT_LOCK (self);
  self->is_playing = is_playing;
  if (self->wait && !is_playing)
    gst_clock_id_unschedule (self->wait);
  GST_OBJECT_UNLOCK (self);
  if (is_playing && is_live (self)) {
    /* A task that was told to stop may be about to pause itself. */
    gst_pad_pause_task (self->srcpad);
    gst_pad_start_task (self->srcpad, run_live, self, NULL);
  }
}

static void
restart (GstOxiRender *self, const GstSegment *segment)
{
  GST_OXI_LOCK_SCOPE (self);

  if (segment && segment->format == GST_FORMAT_TIME)
    self->segment = *segment;
  else
    gst_segment_init (&self->segment, GST_FORMAT_TIME);
  self->needs_segment = TRUE;
  self->has_ended = FALSE;
  self->flow = GST_FLOW_OK;
}

static gboolean
end_stream (GstOxiRender *self, GstEvent *event)
{
  if (is_live (self)) {
    GST_OXI_LOCK_SCOPE (self);
    return self->has_ended = TRUE;
  }
  /* One more frame shows the last row. */
  render_until (self, NAN);
  return gst_pad_push_event (self->srcpad, gst_event_ref (event));
}

static gboolean
handle_event (GstElement *element, GstEvent *event)
{
  GstOxiRender *self = GST_OXI_RENDER (element);
  const GstSegment *segment;

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_SEGMENT:
      gst_event_parse_segment (event, &segment);
      restart (self, segment);
      return TRUE;
    case GST_EVENT_FLUSH_START:
    case GST_EVENT_FLUSH_STOP:
      /* Live video has its own time, which goes on. */
      return is_live (self) || gst_pad_push_event (self->srcpad, gst_event_ref (event));
    case GST_EVENT_EOS:
      return end_stream (self, event);
    default:
      return TRUE;
  }
}

static gboolean
src_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  if (GST_QUERY_TYPE (query) != GST_QUERY_LATENCY)
    return gst_pad_query_default (pad, parent, query);
  gst_query_set_latency (query, is_live (GST_OXI_RENDER (parent)), LATENCY, GST_CLOCK_TIME_NONE);
  return TRUE;
}

/* Only the readings' pad hears of seeks, and late video is no reason for the vitals to skip. */
static gboolean
src_event (GstPad *pad, GstObject *parent, GstEvent *input)
{
  g_autoptr (GstPad) sinkpad = gst_element_get_static_pad (GST_ELEMENT (parent), "sink");
  g_autoptr (GstEvent) event = input;

  return GST_EVENT_TYPE (event) == GST_EVENT_QOS ||
         GST_EVENT_TYPE (event) == GST_EVENT_RECONFIGURE ||
         gst_pad_push_event (sinkpad, g_steal_pointer (&event));
}

static gboolean
activate_src (GstPad *pad, GstObject *parent, GstPadMode mode, gboolean active)
{
  return active || gst_pad_stop_task (pad);
}

static GstStateChangeReturn
change_state (GstElement *element, GstStateChange transition)
{
  GstOxiRender *self = GST_OXI_RENDER (element);

  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED) {
    gst_oxi_display_reset (self->display);
    restart (self, NULL);
    self->sweep = 0;
  }
  set_playing (self, transition == GST_STATE_CHANGE_PAUSED_TO_PLAYING ||
                         transition == GST_STATE_CHANGE_PLAYING_TO_PLAYING);
  return GST_ELEMENT_CLASS (gst_oxi_render_parent_class)->change_state (element, transition);
}

static void
silence (GstOxiRender *self)
{
  gst_oxi_display_silence (self->display);
}

static void
get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  if (id == PROP_ALARM_AUDIBLE)
    g_value_set_uint (value, gst_oxi_display_get_view (GST_OXI_RENDER (object)->display).audible);
  else
    gst_oxi_object_get_member (object, id, value, pspec);
}

static void
finalize (GObject *object)
{
  g_free (GST_OXI_RENDER (object)->title);
  G_OBJECT_CLASS (gst_oxi_render_parent_class)->finalize (object);
}

static void
gst_oxi_render_class_init (GstOxiRenderClass *klass)
{
  G_OBJECT_CLASS (klass)->set_property = gst_oxi_object_set_member;
  G_OBJECT_CLASS (klass)->get_property = get_property;
  G_OBJECT_CLASS (klass)->finalize = finalize;
  GST_ELEMENT_CLASS (klass)->change_state = change_state;
  gst_oxi_display_prepare_class (klass, FALSE);
  gst_oxi_class_add_pad (klass, GST_PAD_SRC, VIDEO_CAPS);
  gst_oxi_class_add_property (klass, G_STRUCT_OFFSET (GstOxiRender, title),
                              g_param_spec_string ("title", "Title",
                                                   "A name to show, such as the bed's", NULL,
                                                   GST_OXI_PARAM_PLAYING));
  gst_oxi_class_add_property (klass, G_STRUCT_OFFSET (GstOxiRender, is_replay),
                              g_param_spec_boolean ("replay", "Replay",
                                                    "Mark the picture as that of no live patient",
                                                    FALSE, GST_OXI_PARAM_PLAYING));
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiRender, trend_span),
      g_param_spec_uint ("trend-span", "Trend span",
                         "The seconds that the trends show, rounded up to 10 min, 1 h, 4 h or 12 h",
                         1, oxi_trend_spans[OXI_N_SPANS - 1], oxi_trend_spans[0],
                         GST_OXI_PARAM_PLAYING));
  g_object_class_install_property (
      G_OBJECT_CLASS (klass), PROP_ALARM_AUDIBLE,
      g_param_spec_uint ("alarm-audible", "Audible alarm",
                         "The priority that should sound now, from 0 (none) to 3 (high)", 0,
                         OXI_PRIORITY_HIGH, 0, G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));
  g_signal_new_class_handler ("silence", G_TYPE_FROM_CLASS (klass),
                              G_SIGNAL_RUN_LAST | G_SIGNAL_ACTION, G_CALLBACK (silence), NULL, NULL,
                              NULL, G_TYPE_NONE, 0);
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass), "Oximetry monitor picture",
                                         "Visualization/Oximetry",
                                         "Draws a bedside monitor as video", GST_OXI_AUTHOR);
}

static void
gst_oxi_render_init (GstOxiRender *self)
{
  static const GstOxiDisplayHooks hooks = { before_row, handle_event, NULL };

  self->rate = 30;
  self->display = gst_oxi_display_new (self, &hooks);
  self->srcpad =
      gst_pad_new_from_template (gst_element_get_pad_template (GST_ELEMENT (self), "src"), "src");
  gst_pad_set_query_function (self->srcpad, src_query);
  gst_pad_set_event_function (self->srcpad, src_event);
  gst_pad_set_activatemode_function (self->srcpad, activate_src);
  gst_element_add_pad (GST_ELEMENT (self), self->srcpad);
}

gboolean
gst_oxi_register_render_elements (GstPlugin *plugin)
{
  return gst_oxi_register_element (plugin, "oxirender", gst_oxi_render_get_type ());
}
