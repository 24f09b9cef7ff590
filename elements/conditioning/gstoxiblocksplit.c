/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-oxiblocksplit
 *
 * Cuts a waveform into overlapping blocks. Each becomes a row with `time` and `status`, followed by
 * the block's samples. A row is stamped with the end of its block, so the element adds no latency.
 *
 * When one buffer gives several rows, as a file's do, other threads start on their analysis.
 *
 * A gap becomes missing samples. A discontinuity, a flush or new caps start a new first block.
 * A stream that ends within its first block gives a warning, and one row marked `too-short`.
 *
 * |[
 * gst-launch-1.0 -q oxitestsrc duration=20 ! oxiblocksplit duration=8 hop=2 ! oxiratio \
 *     ! oxicsvsink fields=time,r_660_905,status
 * ]|
 */

#include "gstoxiblocksplit.h"

#include "gstoxilookahead.h"
#include "models/signal/oxisplitter.h"
#include "models/vocabulary/oxinames.h"

#include <math.h>

struct _GstOxiBlockSplit {
  GstElement parent;
  GstPad *sinkpad, *srcpad;
  /* Under the object lock. */
  gdouble duration, hop;
  guint threads;

  GstOxiLookahead *lookahead;

  OxiSplitter *splitter;
  guint n_channels;
  gsize length;
  gdouble rate, hop_s;
  OxiStatus status;
  GstSegment segment;
  /* The timestamp of the splitter's frame 0, in seconds; NaN before the first. */
  gdouble start;
  gboolean is_discont, has_rows;
};

G_DEFINE_FINAL_TYPE (GstOxiBlockSplit, gst_oxi_block_split, GST_TYPE_ELEMENT);

static gdouble
get_next_time (const GstOxiBlockSplit *self)
{
  return self->splitter ? self->start + oxi_splitter_get_position (self->splitter) / self->rate
                        : NAN;
}

static void
restart (GstOxiBlockSplit *self, gdouble time)
{
  if (self->splitter)
    oxi_splitter_reset (self->splitter);
  GST_OXI_DEBUG (self, "begins a new first block at %g s", time);
  self->start = time;
  self->is_discont = TRUE;
}

static GstBuffer *
make_row (GstOxiBlockSplit *self, GBytes *block, gdouble time, OxiStatus status)
{
  GstClockTime pts = llround (MAX (time, 0) * GST_SECOND);
  gdouble row[] = { time + ((gdouble) self->segment.time - self->segment.start) / GST_SECOND,
                    status };
  GstBuffer *buffer = gst_buffer_new_memdup (row, sizeof row);
  gsize size;
  gconstpointer samples = g_bytes_get_data (block, &size);

  gst_buffer_append_memory (buffer, gst_memory_new_wrapped (GST_MEMORY_FLAG_READONLY,
                                                            (gpointer) samples, size, 0, size,
                                                            block, (GDestroyNotify) g_bytes_unref));
  GST_BUFFER_PTS (buffer) = pts;
  GST_BUFFER_DURATION (buffer) = llround (self->hop_s * GST_SECOND);
  if (self->is_discont)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
  self->is_discont = FALSE;
  self->has_rows = TRUE;
  return buffer;
}

static GstFlowReturn
split (GstOxiBlockSplit *self, const guint8 *frames, gsize n_frames)
{
  GstFlowReturn flow = GST_FLOW_OK;

  for (gsize done = 0; flow == GST_FLOW_OK;) {
    while (done < n_frames && !gst_oxi_lookahead_is_full (self->lookahead)) {
      done += oxi_splitter_process (
          self->splitter, frames ? frames + done * self->n_channels * sizeof (gdouble) : NULL,
          n_frames - done);

      GBytes *block = oxi_splitter_take_block (self->splitter);
      if (block)
        gst_oxi_lookahead_add (self->lookahead,
                               make_row (self, block, get_next_time (self), self->status));
    }

    GstBuffer *row = gst_oxi_lookahead_take (self->lookahead);
    if (!row)
      break;
    flow = gst_pad_push (self->srcpad, row);
  }
  gst_oxi_lookahead_reset (self->lookahead);
  return flow;
}

static void
follow_timestamp (GstOxiBlockSplit *self, GstClockTime pts, gboolean is_discont)
{
  gdouble expected = get_next_time (self);
  gdouble time = GST_CLOCK_TIME_IS_VALID (pts) ? (gdouble) pts / GST_SECOND
                 : isnan (expected)            ? (gdouble) self->segment.start / GST_SECOND
                                               : expected;

  if (is_discont || !(fabs (time - expected) <= GST_OXI_LARGEST_SLIP_S))
    restart (self, time);
  else if (fabs (time - expected) > 0.5 / self->rate)
    self->start += time - expected;
}

static GstFlowReturn
chain (GstPad *pad, GstObject *parent, GstBuffer *input)
{
  GstOxiBlockSplit *self = GST_OXI_BLOCK_SPLIT (parent);
  g_autoptr (GstBuffer) buffer = input;
  GstMapInfo map;

  if (!self->splitter)
    return GST_FLOW_NOT_NEGOTIATED;
  gssize n_frames = gst_oxi_element_count_frames (self, buffer, self->n_channels);
  if (n_frames < 0 || !gst_buffer_map (buffer, &map, GST_MAP_READ))
    return GST_FLOW_ERROR;

  follow_timestamp (self, GST_BUFFER_PTS (buffer), GST_BUFFER_IS_DISCONT (buffer));
  GstFlowReturn flow = split (
      self, GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_GAP) ? NULL : map.data, n_frames);
  gst_buffer_unmap (buffer, &map);
  return flow;
}

/* Rows go on until a block is empty. What is left of a long gap is passed on as a gap. */
static gboolean
handle_gap (GstOxiBlockSplit *self, GstEvent *event)
{
  GstClockTime pts, duration;

  gst_event_parse_gap (event, &pts, &duration);
  if (!self->splitter || isnan (self->start) || !GST_CLOCK_TIME_IS_VALID (duration))
    return gst_pad_push_event (self->srcpad, event);
  gst_event_unref (event);

  gdouble end = (gdouble) (pts + duration) / GST_SECOND,
          missing = MAX (round ((end - get_next_time (self)) * self->rate), 0);
  gdouble filled = MIN (missing, self->length + ceil (self->hop_s * self->rate));
  GST_OXI_DEBUG (self, "a gap lacks %g frames, and %g become missing samples", missing, filled);
  if (split (self, NULL, filled) != GST_FLOW_OK)
    return FALSE;
  if (filled == missing)
    return TRUE;

  GstClockTime rest = llround (get_next_time (self) * GST_SECOND);
  restart (self, end);
  return gst_pad_push_event (self->srcpad, gst_event_new_gap (rest, pts + duration - rest));
}

static void
report_too_short (GstOxiBlockSplit *self)
{
  guint64 position = oxi_splitter_get_position (self->splitter);
  gdouble time = get_next_time (self);
  GBytes *block = NULL;

  GST_ELEMENT_WARNING (
      self, STREAM, FAILED,
      (_ ("There are no readings: a block needs %.2f s of unbroken signal, and the stream ended "
          "after %.2f s. Record for longer, or set a shorter duration"),
       self->length / self->rate, position / self->rate),
      (NULL));
  while (position > 0 && !(block = oxi_splitter_take_block (self->splitter)))
    oxi_splitter_process (self->splitter, NULL, self->length);
  if (block)
    gst_pad_push (self->srcpad, make_row (self, block, time, self->status | OXI_STATUS_TOO_SHORT));
}

static void
forget_caps (GstOxiBlockSplit *self)
{
  g_clear_pointer (&self->splitter, oxi_splitter_free);
  g_clear_pointer (&self->lookahead, gst_oxi_lookahead_free);
}

static gboolean
set_caps (GstOxiBlockSplit *self, GstEvent *input)
{
  g_autoptr (GstEvent) event = input;
  gdouble time = get_next_time (self), duration;
  guint threads;
  GstCaps *in;

  gst_event_parse_caps (event, &in);
  g_autoptr (GstCaps) current = gst_pad_get_current_caps (self->sinkpad);
  if (self->splitter && current && gst_caps_is_equal (in, current))
    return TRUE;

  g_autoptr (GstOxiInfo) info = gst_oxi_element_read_caps (self, in);
  forget_caps (self);
  if (!info)
    return FALSE;

  g_object_get (self, "duration", &duration, "hop", &self->hop_s, "threads", &threads, NULL);
  self->status = gst_oxi_caps_get_notes (in);
  self->rate = gst_oxi_info_get_rate (info);
  self->n_channels = gst_oxi_info_get_n_channels (info);
  self->length = lround (duration * self->rate);
  self->splitter = oxi_splitter_new (self->n_channels, self->length, self->hop_s * self->rate);
  self->lookahead = gst_oxi_lookahead_new (info, self->length, threads);
  restart (self, time);

  gst_oxi_info_add_field (info, "time");
  gst_oxi_info_add_field (info, "status");
  g_autoptr (GstCaps) out = gst_oxi_info_to_caps (info);
  gst_structure_set_name (gst_caps_get_structure (out, 0), GST_OXI_READINGS_CAPS);
  gst_caps_set_simple (out, "block-length", G_TYPE_INT, (gint) self->length, NULL);
  return gst_pad_set_caps (self->srcpad, out);
}

static void
forget_stream (GstOxiBlockSplit *self)
{
  restart (self, NAN);
  self->has_rows = FALSE;
}

static gboolean
sink_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstOxiBlockSplit *self = GST_OXI_BLOCK_SPLIT (parent);

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_CAPS:
      return set_caps (self, event);
    case GST_EVENT_GAP:
      return handle_gap (self, event);
    case GST_EVENT_SEGMENT:
      event = gst_oxi_event_take_time_segment (event, &self->segment);
      break;
    case GST_EVENT_STREAM_START:
    case GST_EVENT_FLUSH_STOP:
      forget_stream (self);
      break;
    case GST_EVENT_EOS:
      if (self->splitter && !self->has_rows)
        report_too_short (self);
      break;
    default:
      break;
  }
  return gst_pad_event_default (pad, parent, event);
}

static GstStateChangeReturn
change_state (GstElement *element, GstStateChange transition)
{
  GstStateChangeReturn result =
      GST_ELEMENT_CLASS (gst_oxi_block_split_parent_class)->change_state (element, transition);

  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
    forget_caps (GST_OXI_BLOCK_SPLIT (element));
    forget_stream (GST_OXI_BLOCK_SPLIT (element));
  }
  return result;
}

static void
gst_oxi_block_split_class_init (GstOxiBlockSplitClass *klass)
{
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);

  element_class->change_state = change_state;

  gst_oxi_class_add_property (klass, G_STRUCT_OFFSET (GstOxiBlockSplit, duration),
                              g_param_spec_double ("duration", "Duration",
                                                   "The length of a block, in seconds", 2, 120,
                                                   OXI_USUAL_BLOCK_S, GST_OXI_PARAM_READY));
  gst_oxi_class_add_property (klass, G_STRUCT_OFFSET (GstOxiBlockSplit, hop),
                              g_param_spec_double ("hop", "Hop",
                                                   "The time from one row to the next, in seconds",
                                                   0.1, 3600, 1, GST_OXI_PARAM_READY));
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiBlockSplit, threads),
      g_param_spec_uint ("threads", "Threads",
                         "How many threads analyse a recording's blocks; the results are the same "
                         "(0: one for each core, up to 4)",
                         0, 64, 0, GST_OXI_PARAM_READY));
  gst_oxi_class_add_pad (klass, GST_PAD_SINK, GST_OXI_WAVEFORM_CAPS);
  gst_oxi_class_add_pad (klass, GST_PAD_SRC, GST_OXI_READINGS_CAPS);
  gst_element_class_set_static_metadata (
      element_class, "Oximetry block splitter", "Filter/Converter/Oximetry",
      "Cuts a waveform into overlapping blocks, a row for each", GST_OXI_AUTHOR);
}

static void
gst_oxi_block_split_init (GstOxiBlockSplit *self)
{
  self->srcpad = gst_oxi_element_add_pads (self, chain, sink_event, &self->sinkpad);
  gst_segment_init (&self->segment, GST_FORMAT_TIME);
  forget_stream (self);
}
