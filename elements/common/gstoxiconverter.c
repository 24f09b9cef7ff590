/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gstoxiconverter.h"

#include "models/vocabulary/oxinames.h"

#include <math.h>

typedef struct {
  GstPad *sinkpad, *srcpad;
  GstOxiInfo *in, *out;
  gdouble *values;
  OxiStatus notes;
  GstSegment segment;
  /* Where the next frame is expected, on the timestamps' scale. */
  gdouble next_time;
} GstOxiConverterPrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE (GstOxiConverter, gst_oxi_converter, GST_TYPE_ELEMENT);

static gdouble
get_stream_offset (const GstOxiConverterPrivate *priv)
{
  return ((gdouble) priv->segment.time - priv->segment.start) / GST_SECOND;
}

GstFlowReturn
gst_oxi_converter_push (GstOxiConverter *self, gdouble *row)
{
  GstOxiConverterPrivate *priv = gst_oxi_converter_get_instance_private (self);

  oxi_status_add (&row[1], priv->notes);
  gst_oxi_element_log_row (self, "gives", priv->out, row);
  return gst_pad_push (priv->srcpad,
                       gst_oxi_buffer_new_row (row, gst_oxi_info_get_n_fields (priv->out),
                                               row[0] - get_stream_offset (priv)));
}

static void
interrupt (GstOxiConverter *self, gboolean drains)
{
  GstOxiConverterPrivate *priv = gst_oxi_converter_get_instance_private (self);
  GstOxiConverterClass *klass = GST_OXI_CONVERTER_GET_CLASS (self);

  if (priv->in && drains && klass->drain)
    klass->drain (self);
  if (priv->in)
    klass->reset (self);
}

static GstFlowReturn
convert_row (GstOxiConverter *self, GstBuffer *buffer, gdouble time)
{
  GstOxiConverterPrivate *priv = gst_oxi_converter_get_instance_private (self);
  gint time_field = gst_oxi_info_find_field (priv->in, "time"),
       status_field = gst_oxi_info_find_field (priv->in, "status");

  if (!gst_oxi_element_read_row (self, buffer, priv->in, priv->values))
    return GST_FLOW_ERROR;
  if (status_field >= 0)
    priv->notes |= oxi_status_from_value (priv->values[status_field]) &
                   (OXI_STATUS_SIMULATED | OXI_STATUS_UNCALIBRATED | OXI_STATUS_ADJUSTED);
  return GST_OXI_CONVERTER_GET_CLASS (self)->process (
      self, priv->values, time_field >= 0 ? priv->values[time_field] : time);
}

static GstFlowReturn
convert_frames (GstOxiConverter *self, GstBuffer *buffer, gdouble time)
{
  GstOxiConverterPrivate *priv = gst_oxi_converter_get_instance_private (self);
  guint n_channels = gst_oxi_info_get_n_channels (priv->in);
  gssize n_frames = gst_oxi_element_count_frames (self, buffer, n_channels);
  gdouble rate = gst_oxi_info_get_rate (priv->in);
  GstFlowReturn flow = GST_FLOW_OK;
  GstMapInfo map;

  if (n_frames < 0 || !gst_buffer_map (buffer, &map, GST_MAP_READ))
    return GST_FLOW_ERROR;
  for (gssize i = 0; i < n_frames && flow == GST_FLOW_OK; i++) {
    memcpy (priv->values, map.data + i * n_channels * sizeof (gdouble),
            n_channels * sizeof (gdouble));
    for (guint c = 0; GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_GAP) && c < n_channels; c++)
      priv->values[c] = NAN;
    /* To the microsecond, so that the timestamps' rounding does not show. */
    flow = GST_OXI_CONVERTER_GET_CLASS (self)->process (
        self, priv->values, round ((time + (i + 1) / rate) * 1e6) / 1e6);
  }
  priv->next_time += n_frames / rate;
  gst_buffer_unmap (buffer, &map);
  return flow;
}

static GstFlowReturn
chain (GstPad *pad, GstObject *parent, GstBuffer *input)
{
  GstOxiConverter *self = GST_OXI_CONVERTER (parent);
  GstOxiConverterPrivate *priv = gst_oxi_converter_get_instance_private (self);
  g_autoptr (GstBuffer) buffer = input;

  if (!priv->in)
    return GST_FLOW_NOT_NEGOTIATED;
  if (GST_BUFFER_IS_DISCONT (buffer))
    interrupt (self, TRUE);
  if (GST_BUFFER_PTS_IS_VALID (buffer))
    priv->next_time = (gdouble) GST_BUFFER_PTS (buffer) / GST_SECOND;
  return (gst_oxi_info_get_n_fields (priv->in) ? convert_row : convert_frames) (
      self, buffer, priv->next_time + get_stream_offset (priv));
}

static gboolean
set_caps (GstOxiConverter *self, GstEvent *input)
{
  GstOxiConverterPrivate *priv = gst_oxi_converter_get_instance_private (self);
  g_autoptr (GstEvent) event = input;
  g_autoptr (GError) error = NULL;
  GstCaps *caps;

  gst_event_parse_caps (event, &caps);
  interrupt (self, TRUE);
  g_clear_pointer (&priv->in, gst_oxi_info_free);

  g_autoptr (GstOxiInfo) in = gst_oxi_element_read_caps (self, caps);
  g_autoptr (GstOxiInfo) out =
      in ? GST_OXI_CONVERTER_GET_CLASS (self)->setup (self, in, &error) : NULL;
  if (error)
    GST_ELEMENT_ERROR (self, STREAM, FORMAT, ("%s", error->message), (NULL));
  if (!out)
    return FALSE;

  g_autoptr (GstCaps) out_caps = gst_oxi_info_to_caps (out);
  gst_oxi_caps_set_start (out_caps, gst_oxi_caps_get_start (caps));
  priv->notes = gst_oxi_caps_get_notes (caps);
  g_clear_pointer (&priv->out, gst_oxi_info_free);
  priv->out = g_steal_pointer (&out);
  priv->values = g_renew (gdouble, priv->values,
                          MAX (gst_oxi_info_get_n_fields (in), gst_oxi_info_get_n_channels (in)));
  priv->in = g_steal_pointer (&in);
  return gst_pad_set_caps (priv->srcpad, out_caps);
}

static gboolean
sink_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstOxiConverter *self = GST_OXI_CONVERTER (parent);
  GstOxiConverterPrivate *priv = gst_oxi_converter_get_instance_private (self);

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_CAPS:
      return set_caps (self, event);
    case GST_EVENT_SEGMENT:
      event = gst_oxi_event_take_time_segment (event, &priv->segment);
      break;
    case GST_EVENT_GAP:
    case GST_EVENT_STREAM_START:
    case GST_EVENT_EOS:
    case GST_EVENT_FLUSH_STOP:
      interrupt (self, GST_EVENT_TYPE (event) != GST_EVENT_FLUSH_STOP);
      break;
    default:
      break;
  }
  return gst_pad_event_default (pad, parent, event);
}

static GstStateChangeReturn
change_state (GstElement *element, GstStateChange transition)
{
  GstOxiConverterPrivate *priv =
      gst_oxi_converter_get_instance_private (GST_OXI_CONVERTER (element));
  GstStateChangeReturn result =
      GST_ELEMENT_CLASS (gst_oxi_converter_parent_class)->change_state (element, transition);

  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
    g_clear_pointer (&priv->in, gst_oxi_info_free);
    g_clear_pointer (&priv->out, gst_oxi_info_free);
    g_clear_pointer (&priv->values, g_free);
    priv->next_time = 0;
  }
  return result;
}

static void
constructed (GObject *object)
{
  GstOxiConverterPrivate *priv =
      gst_oxi_converter_get_instance_private (GST_OXI_CONVERTER (object));

  G_OBJECT_CLASS (gst_oxi_converter_parent_class)->constructed (object);
  priv->srcpad = gst_oxi_element_add_pads (object, chain, sink_event, &priv->sinkpad);
}

static void
gst_oxi_converter_class_init (GstOxiConverterClass *klass)
{
  G_OBJECT_CLASS (klass)->constructed = constructed;
  GST_ELEMENT_CLASS (klass)->change_state = change_state;
}

static void
gst_oxi_converter_init (GstOxiConverter *self)
{
  gst_segment_init (
      &((GstOxiConverterPrivate *) gst_oxi_converter_get_instance_private (self))->segment,
      GST_FORMAT_TIME);
}
