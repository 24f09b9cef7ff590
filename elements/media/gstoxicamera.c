/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-oxicamera
 *
 * Turns video of a fingertip into a waveform: the mean red, green and blue of a region, as the
 * channels 610, 540 and 460, evenly sampled whatever the frames' timing.
 *
 * |[
 * gst-launch-1.0 -q v4l2src ! videoconvert ! oxicamera ! oxivitals \
 *     ! oxicsvsink fields=time,pulse_rate
 * ]|
 */

#include "gstoxicamera.h"

#include "models/signal/oxiresampler.h"
#include "models/vocabulary/oxinames.h"

#include <gst/video/video.h>
#include <math.h>

#define USUAL_RATE 30.0

typedef struct {
  gdouble left, top, width, height;
} Region;

struct _GstOxiCamera {
  GstElement parent;
  GstPad *sinkpad, *srcpad;
  /* Under the object lock. */
  Region region;
  gdouble rate;

  GstVideoInfo info;
  gboolean has_info, is_discont;
  OxiResampler resampler;
};

G_DEFINE_FINAL_TYPE (GstOxiCamera, gst_oxi_camera, GST_TYPE_ELEMENT);

static void
restart (GstOxiCamera *self)
{
  oxi_resampler_reset (&self->resampler);
  self->is_discont = TRUE;
}

/* At least one pixel, and none outside. Returns the end. */
static gint
find_span (gdouble from, gdouble share, gint size, gint *first)
{
  *first = MIN (lround (from * size), size - 1);
  return CLAMP (lround ((from + share) * size), *first + 1, size);
}

static void
average_region (const GstVideoFrame *frame, Region region, gdouble *colour)
{
  gint left, right = find_span (region.left, region.width, GST_VIDEO_FRAME_WIDTH (frame), &left);
  gint top, bottom = find_span (region.top, region.height, GST_VIDEO_FRAME_HEIGHT (frame), &top);

  for (guint c = 0; c < OXI_RESAMPLED_CHANNELS; c++) {
    gsize step = GST_VIDEO_FRAME_COMP_PSTRIDE (frame, c);
    guint64 sum = 0;

    for (gint y = top; y < bottom; y++) {
      const guint8 *line = GST_VIDEO_FRAME_COMP_DATA (frame, c) +
                           (gssize) y * GST_VIDEO_FRAME_COMP_STRIDE (frame, c);

      for (gint x = left; x < right; x++)
        sum += line[x * step];
    }
    colour[c] = (gdouble) sum / (right - left) / (bottom - top);
  }
}

static GstFlowReturn
push_frames (GstOxiCamera *self, gdouble time, const gdouble *colour)
{
  g_autoptr (GArray) values = g_array_new (FALSE, FALSE, sizeof (gdouble));

  if (oxi_resampler_is_broken_by (&self->resampler, time)) {
    GST_OXI_DEBUG (self, "starts anew, since the frame at %g s does not follow the last", time);
    restart (self);
  }
  GST_OXI_LOG (self, "at %g s red is %g, green %g and blue %g", time, colour[0], colour[1],
               colour[2]);
  guint64 first = self->resampler.position;
  oxi_resampler_process (&self->resampler, time, colour, values);
  if (values->len == 0)
    return GST_FLOW_OK;

  GstBuffer *buffer = gst_buffer_new_memdup (values->data, values->len * sizeof (gdouble));
  gst_oxi_buffer_stamp (buffer, first, self->resampler.position - first, self->resampler.rate);
  GST_BUFFER_PTS (buffer) += llround (self->resampler.start * GST_SECOND);
  if (self->is_discont)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
  self->is_discont = FALSE;
  return gst_pad_push (self->srcpad, buffer);
}

/* Video marks every dropped frame as a discontinuity, so only the timestamps count. */
static GstFlowReturn
chain (GstPad *pad, GstObject *parent, GstBuffer *input)
{
  GstOxiCamera *self = GST_OXI_CAMERA (parent);
  g_autoptr (GstBuffer) buffer = input;
  gdouble colour[OXI_RESAMPLED_CHANNELS];
  GstVideoFrame frame;

  if (!self->has_info)
    return GST_FLOW_NOT_NEGOTIATED;
  if (!GST_BUFFER_PTS_IS_VALID (buffer) ||
      !gst_video_frame_map (&frame, &self->info, buffer, GST_MAP_READ)) {
    GST_ELEMENT_ERROR (self, STREAM, FORMAT,
                       (_ ("A video frame has no timestamp, or is too small for its caps")),
                       (NULL));
    return GST_FLOW_ERROR;
  }
  GST_OBJECT_LOCK (self);
  Region region = self->region;
  GST_OBJECT_UNLOCK (self);
  average_region (&frame, region, colour);
  gst_video_frame_unmap (&frame);
  return push_frames (self, (gdouble) GST_BUFFER_PTS (buffer) / GST_SECOND, colour);
}

static gboolean
set_caps (GstOxiCamera *self, GstEvent *input)
{
  g_autoptr (GstEvent) event = input;
  GstCaps *caps;
  gdouble rate;

  gst_event_parse_caps (event, &caps);
  self->has_info = gst_video_info_from_caps (&self->info, caps);
  if (!self->has_info)
    return FALSE;

  gdouble frame_rate =
      (gdouble) GST_VIDEO_INFO_FPS_N (&self->info) / GST_VIDEO_INFO_FPS_D (&self->info);
  if (frame_rate > 0 && frame_rate < OXI_MIN_RATE) {
    GST_ELEMENT_ERROR (self, STREAM, FORMAT,
                       (_ ("The video has %g frames a second, and a pulse needs at least %g"),
                        frame_rate, OXI_MIN_RATE),
                       (NULL));
    return FALSE;
  }
  g_object_get (self, "rate", &rate, NULL);
  rate = rate > 0                                       ? MAX (rate, OXI_MIN_RATE)
         : frame_rate > 0 && frame_rate <= OXI_MAX_RATE ? frame_rate
                                                        : USUAL_RATE;
  if (rate == self->resampler.rate)
    return TRUE;

  g_autoptr (GstOxiInfo) info =
      gst_oxi_info_new_waveform (rate, (const gchar *[]){ "610", "540", "460", NULL });
  g_autoptr (GstCaps) out = gst_oxi_info_to_caps (info);
  GST_OXI_DEBUG (self, "gives %g samples a second, from %g frames", rate, frame_rate);
  self->resampler.rate = rate;
  restart (self);
  return gst_pad_set_caps (self->srcpad, out);
}

static gboolean
sink_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstOxiCamera *self = GST_OXI_CAMERA (parent);

  if (GST_EVENT_TYPE (event) == GST_EVENT_CAPS)
    return set_caps (self, event);
  if (GST_EVENT_TYPE (event) == GST_EVENT_STREAM_START ||
      GST_EVENT_TYPE (event) == GST_EVENT_FLUSH_STOP || GST_EVENT_TYPE (event) == GST_EVENT_GAP)
    restart (self);
  return gst_pad_event_default (pad, parent, event);
}

/* A sample waits for the frame after it. */
static gboolean
src_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  GstClockTime min, max, wait = GST_SECOND / OXI_MIN_RATE;
  gboolean is_live;

  if (!gst_pad_query_default (pad, parent, query))
    return FALSE;
  if (GST_QUERY_TYPE (query) == GST_QUERY_LATENCY) {
    gst_query_parse_latency (query, &is_live, &min, &max);
    gst_query_set_latency (query, is_live, min + wait,
                           GST_CLOCK_TIME_IS_VALID (max) ? max + wait : max);
  }
  return TRUE;
}

static GstStateChangeReturn
change_state (GstElement *element, GstStateChange transition)
{
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED) {
    GST_OXI_CAMERA (element)->has_info = FALSE;
    GST_OXI_CAMERA (element)->resampler.rate = 0;
  }
  return GST_ELEMENT_CLASS (gst_oxi_camera_parent_class)->change_state (element, transition);
}

static void
gst_oxi_camera_class_init (GstOxiCameraClass *klass)
{
  static const GstOxiNumberProperty numbers[] = {
    { "left", "The region's left edge, as a share of the picture's width",
      G_STRUCT_OFFSET (Region, left), 0, 1, 0.25 },
    { "top", "Its top edge, as a share of the height", G_STRUCT_OFFSET (Region, top), 0, 1, 0.25 },
    { "width", "Its width, as a share", G_STRUCT_OFFSET (Region, width), 0, 1, 0.5 },
    { "height", "Its height, as a share", G_STRUCT_OFFSET (Region, height), 0, 1, 0.5 },
    { NULL, NULL, 0, 0, 0, 0 },
  };

  GST_ELEMENT_CLASS (klass)->change_state = change_state;
  gst_oxi_class_add_numbers (klass, G_STRUCT_OFFSET (GstOxiCamera, region), numbers,
                             GST_OXI_PARAM_PLAYING);
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiCamera, rate),
      g_param_spec_double (
          "rate", "Rate",
          "Samples a second, from 10 (0: the video's frame rate, or 30 if that varies)", 0,
          OXI_MAX_RATE, 0, GST_OXI_PARAM_READY));
  gst_oxi_class_add_pad (
      klass, GST_PAD_SINK,
      GST_VIDEO_CAPS_MAKE ("{ RGB, BGR, RGBx, BGRx, xRGB, xBGR, RGBA, BGRA, ARGB, ABGR }"));
  gst_oxi_class_add_pad (klass, GST_PAD_SRC, GST_OXI_WAVEFORM_CAPS);
  gst_element_class_set_static_metadata (
      GST_ELEMENT_CLASS (klass), "Camera pleth", "Filter/Converter/Video/Oximetry",
      "Turns the mean colour of a region of video into a waveform", GST_OXI_AUTHOR);
}

static void
gst_oxi_camera_init (GstOxiCamera *self)
{
  self->srcpad = gst_oxi_element_add_pads (self, chain, sink_event, &self->sinkpad);
  gst_pad_set_query_function (self->srcpad, src_query);
  restart (self);
}
