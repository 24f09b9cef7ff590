/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-oxilowpass
 *
 * A fourth-order Butterworth lowpass for the light channels and the pleth. It starts settled on the
 * first sample, and again after a discontinuity, a gap or a flush.
 *
 * |[
 * gst-launch-1.0 -q oxitestsrc hum=500 duration=20 ! oxilowpass cutoff=10 ! oxiblocksplit \
 *     ! oxiratio ! oxicsvsink
 * ]|
 */

#include "gstoxilowpass.h"

#include "models/signal/oxilowpass.h"
#include "models/vocabulary/oxinames.h"

struct _GstOxiLowpass {
  GstBaseTransform parent;
  /* Under the object lock. */
  gdouble cutoff;

  GstOxiInfo *info;
  OxiLowpass *filter;
  gdouble filter_cutoff;
};

G_DEFINE_FINAL_TYPE (GstOxiLowpass, gst_oxi_lowpass, GST_TYPE_BASE_TRANSFORM);

static gboolean
stop (GstBaseTransform *transform)
{
  GstOxiLowpass *self = GST_OXI_LOWPASS (transform);

  g_clear_pointer (&self->filter, oxi_lowpass_free);
  g_clear_pointer (&self->info, gst_oxi_info_free);
  return TRUE;
}

static gboolean
set_caps (GstBaseTransform *transform, GstCaps *in, GstCaps *out)
{
  GstOxiLowpass *self = GST_OXI_LOWPASS (transform);

  stop (transform);
  self->info = gst_oxi_element_read_caps (self, in);
  return self->info != NULL;
}

static void
update_filter (GstOxiLowpass *self)
{
  GST_OXI_LOCK_SCOPE (self);
  const gchar *const *channels = gst_oxi_info_get_channels (self->info);

  if (self->filter && self->filter_cutoff == self->cutoff)
    return;
  g_clear_pointer (&self->filter, oxi_lowpass_free);
  self->filter_cutoff = self->cutoff;
  self->filter = oxi_lowpass_new (gst_oxi_info_get_rate (self->info), self->cutoff,
                                  gst_oxi_info_get_n_channels (self->info));
  for (guint c = 0; channels[c]; c++)
    if (!oxi_channel_wavelength (channels[c]) && !oxi_channel_is_pleth (channels[c]))
      oxi_lowpass_bypass (self->filter, c);
}

static GstFlowReturn
transform_ip (GstBaseTransform *transform, GstBuffer *buffer)
{
  GstOxiLowpass *self = GST_OXI_LOWPASS (transform);
  gssize n_frames =
      gst_oxi_element_count_frames (self, buffer, gst_oxi_info_get_n_channels (self->info));
  gboolean is_gap = GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_GAP);
  GstMapInfo map;

  update_filter (self);
  if (GST_BUFFER_IS_DISCONT (buffer) || is_gap)
    oxi_lowpass_reset (self->filter);
  if (n_frames == 0 || (n_frames > 0 && is_gap))
    return GST_FLOW_OK;
  if (n_frames < 0 || !gst_buffer_map (buffer, &map, GST_MAP_READWRITE))
    return GST_FLOW_ERROR;

  g_autofree gdouble *aligned =
      GPOINTER_TO_SIZE (map.data) % G_ALIGNOF (gdouble) ? g_memdup2 (map.data, map.size) : NULL;
  oxi_lowpass_process (self->filter, aligned ? aligned : (gpointer) map.data, n_frames);
  if (aligned)
    memcpy (map.data, aligned, map.size);
  gst_buffer_unmap (buffer, &map);
  return GST_FLOW_OK;
}

static gboolean
sink_event (GstBaseTransform *transform, GstEvent *event)
{
  GstOxiLowpass *self = GST_OXI_LOWPASS (transform);
  GstEventType type = GST_EVENT_TYPE (event);

  if ((type == GST_EVENT_FLUSH_STOP || type == GST_EVENT_GAP || type == GST_EVENT_STREAM_START) &&
      self->filter)
    oxi_lowpass_reset (self->filter);
  return GST_BASE_TRANSFORM_CLASS (gst_oxi_lowpass_parent_class)->sink_event (transform, event);
}

static void
gst_oxi_lowpass_class_init (GstOxiLowpassClass *klass)
{
  GstBaseTransformClass *transform_class = GST_BASE_TRANSFORM_CLASS (klass);

  transform_class->set_caps = set_caps;
  transform_class->transform_ip = transform_ip;
  transform_class->sink_event = sink_event;
  transform_class->stop = stop;

  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiLowpass, cutoff),
      g_param_spec_double (
          "cutoff", "Cutoff",
          "Where the gain is -3 dB, in Hz; at or beyond the Nyquist frequency all passes", 0.5, 1e6,
          OXI_USUAL_CUTOFF_HZ, GST_OXI_PARAM_PLAYING));
  gst_oxi_class_add_pad (klass, GST_PAD_SINK, GST_OXI_WAVEFORM_CAPS);
  gst_oxi_class_add_pad (klass, GST_PAD_SRC, GST_OXI_WAVEFORM_CAPS);
  gst_element_class_set_static_metadata (
      GST_ELEMENT_CLASS (klass), "Oximetry lowpass", "Filter/Oximetry",
      "Removes noise and hum above the pulse's harmonics", GST_OXI_AUTHOR);
}

static void
gst_oxi_lowpass_init (GstOxiLowpass *self)
{
  gst_base_transform_set_gap_aware (GST_BASE_TRANSFORM (self), TRUE);
}
