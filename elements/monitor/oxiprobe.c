/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiprobe.h"

#include "elements/gstoxielements.h"
#include "models/checkup/oxifindings.h"

#include <math.h>

/* The shortest block that oxivitals takes. */
#define SHORTEST_S 2.0

/* The newest samples. The pad's probe holds a reference, since it may outlast its removal. */
typedef struct {
  GMutex lock;
  GstOxiInfo *info;
  GArray *frames;
  gdouble seconds;
  /* See oxi_probe_call_every (). */
  gdouble interval;
  gsize since_call;
  OxiProbeFunc func;
  gpointer data;
} Tap;

struct _OxiProbe {
  GstElement *source;
  GstPad *pad;
  gulong id;
  Tap *tap;
};

static void
clear_tap (gpointer data)
{
  Tap *tap = data;

  g_mutex_clear (&tap->lock);
  g_clear_pointer (&tap->info, gst_oxi_info_free);
  g_array_unref (tap->frames);
}

static void
release_tap (gpointer tap)
{
  g_atomic_rc_box_release_full (tap, clear_tap);
}

static void
keep_samples (Tap *tap, const gdouble *frames, gsize length)
{
  OXI_LOCK_SCOPE (&tap->lock);
  gdouble rate = gst_oxi_info_get_rate (tap->info);
  gsize width = gst_oxi_info_get_n_channels (tap->info),
        most = lround (OXI_USUAL_BLOCK_S * rate) * width;

  g_array_append_vals (tap->frames, frames, length * width);
  if (tap->frames->len > most)
    g_array_remove_range (tap->frames, 0, tap->frames->len - most);
  tap->seconds += length / rate;
}

static void
take_buffer (Tap *tap, GstBuffer *buffer)
{
  gsize width = gst_oxi_info_get_n_channels (tap->info),
        step = tap->func ? (gsize) lround (tap->interval * gst_oxi_info_get_rate (tap->info))
                         : G_MAXSIZE;
  GstMapInfo map;

  if (!gst_buffer_map (buffer, &map, GST_MAP_READ))
    return;
  for (gsize at = 0, length = map.size / sizeof (gdouble) / width; at < length;) {
    gsize count = MIN (length - at, step - tap->since_call);

    keep_samples (tap, (const gdouble *) map.data + at * width, count);
    at += count;
    tap->since_call = (tap->since_call + count) % step;
    if (tap->func && tap->since_call == 0)
      tap->func (tap->data);
  }
  gst_buffer_unmap (buffer, &map);
}

static void
take_caps (Tap *tap, GstEvent *event)
{
  OXI_LOCK_SCOPE (&tap->lock);
  GstCaps *caps;

  gst_event_parse_caps (event, &caps);
  g_clear_pointer (&tap->info, gst_oxi_info_free);
  tap->info = gst_oxi_info_new_from_caps (caps, NULL);
  if (tap->info && gst_oxi_info_get_n_channels (tap->info) == 0)
    g_clear_pointer (&tap->info, gst_oxi_info_free);
  g_array_set_size (tap->frames, 0);
  tap->since_call = 0;
}

static GstPadProbeReturn
watch (GstPad *pad, GstPadProbeInfo *probe, gpointer data)
{
  Tap *tap = data;

  if (GST_IS_BUFFER (probe->data) && tap->info)
    take_buffer (tap, probe->data);
  else if (GST_IS_EVENT (probe->data) && GST_EVENT_TYPE (probe->data) == GST_EVENT_CAPS)
    take_caps (tap, probe->data);
  return GST_PAD_PROBE_OK;
}

OxiProbe *
oxi_probe_new (GstElement *source)
{
  OxiProbe *self = g_new0 (OxiProbe, 1);

  self->tap = g_atomic_rc_box_new0 (Tap);
  g_mutex_init (&self->tap->lock);
  self->tap->frames = g_array_new (FALSE, FALSE, sizeof (gdouble));
  self->source = gst_object_ref (source);
  self->pad = gst_element_get_static_pad (source, "src");
  self->id =
      gst_pad_add_probe (self->pad, GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM,
                         watch, g_atomic_rc_box_acquire (self->tap), release_tap);
  return self;
}

void
oxi_probe_free (OxiProbe *self)
{
  gst_pad_remove_probe (self->pad, self->id);
  gst_object_unref (self->pad);
  gst_object_unref (self->source);
  release_tap (self->tap);
  g_free (self);
}

void
oxi_probe_call_every (OxiProbe *self, gdouble seconds, OxiProbeFunc func, gpointer data)
{
  self->tap->interval = seconds;
  self->tap->func = func;
  self->tap->data = data;
}

gdouble
oxi_probe_get_seconds (OxiProbe *self)
{
  OXI_LOCK_SCOPE (&self->tap->lock);

  return self->tap->seconds;
}

GstStructure *
oxi_probe_get_stats (OxiProbe *self)
{
  GstStructure *stats = NULL;

  if (g_object_class_find_property (G_OBJECT_GET_CLASS (self->source), "stats"))
    g_object_get (self->source, "stats", &stats, NULL);
  return stats;
}

static OxiReading
read_vital (const GstOxiInfo *info, GstBuffer *buffer, const gchar *field)
{
  OxiReading reading = { .value = gst_oxi_info_read_field (info, buffer, field) };

  for (OxiSide side = 0; side < OXI_N_SIDES; side++) {
    g_autofree gchar *bound = oxi_name_bound (field, side);

    reading.bounds[side] = gst_oxi_info_read_field (info, buffer, bound);
  }
  return reading;
}

static GstFlowReturn
read_row (GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
  OxiCheckup *checkup = gst_pad_get_element_private (pad);
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  g_autoptr (GstOxiInfo) info = gst_oxi_info_new_from_caps (caps, NULL);

  checkup->spo2 = read_vital (info, buffer, "spo2");
  checkup->pulse_rate = read_vital (info, buffer, "pulse_rate");
  checkup->status = oxi_status_from_value (gst_oxi_info_read_field (info, buffer, "status"));
  for (guint c = 0; c < checkup->n_channels; c++) {
    g_autofree gchar *field = g_strconcat ("perfusion_", checkup->channels[c].name, NULL);

    checkup->channels[c].perfusion = gst_oxi_info_read_field (info, buffer, field);
  }
  gst_buffer_unref (buffer);
  return GST_FLOW_OK;
}

static gboolean
accept_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  gst_event_unref (event);
  return TRUE;
}

/* The real chain judges the samples, as one block, so that the two cannot disagree. */
static void
run_chain (OxiCheckup *checkup, const GstOxiInfo *info, GArray *frames)
{
  g_autoptr (GstElement) vitals = gst_object_ref_sink (gst_element_factory_make_full (
      "oxivitals", "duration", checkup->seconds, "threads", 1, NULL));
  g_autoptr (GstPad) entrance = gst_element_get_static_pad (vitals, "sink"),
                     exit = gst_element_get_static_pad (vitals, "src"),
                     reader = gst_object_ref_sink (gst_pad_new ("reader", GST_PAD_SINK));
  g_autoptr (GstCaps) caps = gst_oxi_info_to_caps (info);
  GstBuffer *buffer = gst_buffer_new_memdup (frames->data, frames->len * sizeof (gdouble));
  GstSegment segment;

  gst_pad_set_element_private (reader, checkup);
  gst_pad_set_chain_function (reader, read_row);
  gst_pad_set_event_function (reader, accept_event);
  gst_pad_set_active (reader, TRUE);
  gst_pad_link_full (exit, reader, GST_PAD_LINK_CHECK_NOTHING);
  gst_element_set_state (vitals, GST_STATE_PAUSED);

  gst_segment_init (&segment, GST_FORMAT_TIME);
  gst_pad_send_event (entrance, gst_event_new_stream_start ("probe"));
  gst_pad_send_event (entrance, gst_event_new_caps (caps));
  gst_pad_send_event (entrance, gst_event_new_segment (&segment));
  GST_BUFFER_PTS (buffer) = 0;
  gst_pad_chain (entrance, buffer);
  gst_pad_send_event (entrance, gst_event_new_eos ());
  gst_element_set_state (vitals, GST_STATE_NULL);
}

gboolean
oxi_probe_examine (OxiProbe *self, gdouble full_scale, OxiCheckup *checkup)
{
  g_mutex_lock (&self->tap->lock);
  g_autoptr (GstOxiInfo) info = self->tap->info ? gst_oxi_info_copy (self->tap->info) : NULL;
  g_autoptr (GArray) frames = g_array_copy (self->tap->frames);
  g_mutex_unlock (&self->tap->lock);

  gsize length = info ? frames->len / gst_oxi_info_get_n_channels (info) : 0;
  if (!info || length < SHORTEST_S * gst_oxi_info_get_rate (info))
    return FALSE;

  g_autoptr (GstStructure) stats = oxi_probe_get_stats (self);
  if (stats && full_scale == 0)
    gst_structure_get_double (stats, "full-scale", &full_scale);
  oxi_checkup_measure (checkup, gst_oxi_info_get_channels (info), gst_oxi_info_get_rate (info),
                       (const gdouble *) frames->data, length, full_scale);
  if (!checkup->is_oximeter)
    run_chain (checkup, info, frames);
  return TRUE;
}

GStrv
oxi_probe_list_findings (OxiProbe *self)
{
  g_autoptr (GstStructure) stats = oxi_probe_get_stats (self);
  const gchar *trouble = stats ? gst_structure_get_string (stats, "trouble") : NULL;
  OxiCheckup checkup;

  if (!trouble && oxi_probe_examine (self, 0, &checkup) &&
      (checkup.is_oximeter || checkup.seconds >= OXI_PROBE_ENOUGH_S))
    return oxi_checkup_list_findings (&checkup);
  return g_strdupv ((gchar *[]){ (gchar *) trouble, NULL });
}
