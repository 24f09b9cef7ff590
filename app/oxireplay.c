/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The source is not live, so the rows' times are the display's clock: a pause leaves no value
 * stale, and the sink alone sets the pace. */

#include "oxireplay.h"

#include "elements/common/gstoxicaps.h"

#include <gst/base/gstbasesink.h>
#include <math.h>

/* Enough to fill the trends. */
#define LEAD_IN_S 600.0
/* oxirender makes no frames for a long gap in the recording. */
#define LONGEST_WAIT GST_SECOND

static GstClockTime
to_clock_time (gdouble seconds)
{
  return llround (MAX (seconds, 0) * GST_SECOND);
}

/* A table's times may start anywhere, and the review counts from its first row. */
static GstPadProbeReturn
count_from_first_row (GstPad *pad, GstPadProbeInfo *probe, gpointer data)
{
  g_autoptr (GstBuffer) buffer = probe->data;
  gdouble *first = data;
  g_autofree gdouble *row = NULL;
  gsize size;

  gst_buffer_extract_dup (buffer, 0, -1, (gpointer *) &row, &size);
  *first = isnan (*first) ? row[0] : *first;
  row[0] -= *first;
  probe->data = gst_oxi_buffer_new_row (row, size / sizeof *row, row[0]);
  return GST_PAD_PROBE_OK;
}

/* Not every source can seek, and reading costs little beside the analysis. */
static GstPadProbeReturn
drop_earlier (GstPad *pad, GstPadProbeInfo *probe, gpointer time)
{
  GstBuffer *buffer = probe->data;
  GstClockTime duration = GST_BUFFER_DURATION_IS_VALID (buffer) ? GST_BUFFER_DURATION (buffer) : 0;

  return GST_BUFFER_PTS (buffer) + duration < *(GstClockTime *) time ? GST_PAD_PROBE_DROP
                                                                     : GST_PAD_PROBE_REMOVE;
}

/* oxirender takes in the rows before its segment, and draws no frames for them. */
static GstPadProbeReturn
move_segment (GstPad *pad, GstPadProbeInfo *probe, gpointer time)
{
  GstSegment segment;

  if (GST_EVENT_TYPE (probe->data) != GST_EVENT_SEGMENT)
    return GST_PAD_PROBE_OK;
  gst_segment_init (&segment, GST_FORMAT_TIME);
  segment.start = segment.time = segment.position = *(GstClockTime *) time;
  gst_event_unref (probe->data);
  probe->data = gst_event_new_segment (&segment);
  return GST_PAD_PROBE_OK;
}

static GstPadProbeReturn
skip_gaps (GstPad *pad, GstPadProbeInfo *probe, gpointer data)
{
  GstBaseSink *sink = GST_BASE_SINK (GST_PAD_PARENT (pad));
  GstBuffer *frame = probe->data;
  GstClockTime *last_end = data;
  GstClockTimeDiff gap = GST_CLOCK_DIFF (*last_end, GST_BUFFER_PTS (frame));

  if (gap > LONGEST_WAIT)
    gst_base_sink_set_ts_offset (sink, gst_base_sink_get_ts_offset (sink) - gap);
  *last_end = GST_BUFFER_PTS (frame) + GST_BUFFER_DURATION (frame);
  return GST_PAD_PROBE_OK;
}

static void
add_probe (GstElement *element, const gchar *name, GstPadProbeType type, GstPadProbeCallback func,
           gdouble seconds)
{
  g_autoptr (GstPad) pad = gst_element_get_static_pad (element, name);
  GstClockTime time = to_clock_time (seconds);

  gst_pad_add_probe (pad, type, func, g_memdup2 (&time, sizeof time), g_free);
}

void
oxi_replay_prepare (OxiMonitorChain *chain, gdouble seconds, gboolean reads_all)
{
  GstElement *source = oxi_monitor_chain_find (chain, "source"),
             *render = oxi_monitor_chain_find (chain, "render"),
             *frames = oxi_monitor_chain_find (chain, "frames");
  g_autoptr (GstPad) pad = gst_element_get_static_pad (source, "src");

  if (!oxi_monitor_chain_find (chain, "regression"))
    gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, count_from_first_row,
                       g_memdup2 (&(gdouble){ NAN }, sizeof (gdouble)), g_free);
  else if (!reads_all)
    add_probe (source, "src", GST_PAD_PROBE_TYPE_BUFFER, drop_earlier, seconds - LEAD_IN_S);
  add_probe (render, "sink", GST_PAD_PROBE_TYPE_BUFFER, drop_earlier, seconds - LEAD_IN_S);
  add_probe (render, "sink", GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, move_segment, seconds);
  add_probe (frames, "sink", GST_PAD_PROBE_TYPE_BUFFER, skip_gaps, seconds);
  g_object_set (render, "replay", TRUE, NULL);
  /* The clock starts with the first picture. */
  g_object_set (frames, "async", TRUE, NULL);
}

gdouble
oxi_replay_get_position (const OxiMonitorChain *chain)
{
  g_autoptr (GstSample) frame =
      gst_base_sink_get_last_sample (GST_BASE_SINK (oxi_monitor_chain_find (chain, "frames")));

  return frame ? (gdouble) GST_BUFFER_PTS (gst_sample_get_buffer (frame)) / GST_SECOND : NAN;
}
