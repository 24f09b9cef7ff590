/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-oximerge
 *
 * Joins streams of readings by time. Every row of any stream gives a row with all streams' fields,
 * the others' being those of their newest rows. A stream whose newest row is older than `max-age`
 * gives no values, and the row is marked `stale`. Where two streams have a field, the first pad
 * with a value wins; but of two alarms the more urgent wins, however old it is. Blocks of samples
 * are left behind.
 *
 * In a live pipeline a row waits for the other streams no longer than `latency`.
 *
 * |[
 * gst-launch-1.0 -q oxitestsrc duration=20 ! oxivitals ! oximerge name=merge \
 *     ! oxicsvsink fields=time,spo2,true_svo2,status \
 *     oxitubesrc duration=20 ! merge.
 * ]|
 */

#include "gstoximerge.h"

#include "models/alarms/oxialarms.h"
#include "models/vocabulary/oxinames.h"
#include "models/vocabulary/oxivital.h"

#include <math.h>

#define DEFAULT_LATENCY (200 * GST_MSECOND)

G_DECLARE_FINAL_TYPE (GstOxiMergePad, gst_oxi_merge_pad, GST, OXI_MERGE_PAD, GstAggregatorPad)

/* All belongs to the aggregator's thread. */
struct _GstOxiMergePad {
  GstAggregatorPad parent;
  GstOxiInfo *info;
  /* The newest row, its running time, and where its fields go in the output. */
  gdouble *row;
  GstClockTime time;
  /* Its `time` less that running time, in seconds. */
  gdouble offset;
  guint *places;
};

G_DEFINE_FINAL_TYPE (GstOxiMergePad, gst_oxi_merge_pad, GST_TYPE_AGGREGATOR_PAD);

static GstFlowReturn
flush_pad (GstAggregatorPad *pad, GstAggregator *aggregator)
{
  GST_OXI_MERGE_PAD (pad)->time = GST_CLOCK_TIME_NONE;
  return GST_FLOW_OK;
}

static void
finalize_pad (GObject *object)
{
  GstOxiMergePad *pad = GST_OXI_MERGE_PAD (object);

  g_clear_pointer (&pad->info, gst_oxi_info_free);
  g_free (pad->row);
  g_free (pad->places);
  G_OBJECT_CLASS (gst_oxi_merge_pad_parent_class)->finalize (object);
}

static void
gst_oxi_merge_pad_class_init (GstOxiMergePadClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = finalize_pad;
  GST_AGGREGATOR_PAD_CLASS (klass)->flush = flush_pad;
}

static void
gst_oxi_merge_pad_init (GstOxiMergePad *pad)
{
  pad->time = GST_CLOCK_TIME_NONE;
}

struct _GstOxiMerge {
  GstAggregator parent;
  /* Under the object lock. */
  gdouble max_age;

  /* NULL when the fields must be gathered again. */
  GstOxiInfo *info;
  OxiReadingFields vitals[OXI_N_VITALS];
  GstClockTime position;
};

G_DEFINE_FINAL_TYPE (GstOxiMerge, gst_oxi_merge, GST_TYPE_AGGREGATOR);

static gboolean
collect_pad (GstElement *element, GstPad *pad, gpointer pads)
{
  g_ptr_array_add (pads, gst_object_ref (pad));
  return TRUE;
}

static GPtrArray *
list_pads (GstAggregator *aggregator)
{
  GPtrArray *pads = g_ptr_array_new_with_free_func (gst_object_unref);

  gst_element_foreach_sink_pad (GST_ELEMENT (aggregator), collect_pad, pads);
  return pads;
}

/* The running time of a pad's next buffer. One without any counts as due. */
static GstClockTime
peek_time (GstAggregatorPad *pad)
{
  g_autoptr (GstBuffer) buffer = gst_aggregator_pad_peek_buffer (pad);

  if (!buffer)
    return GST_CLOCK_TIME_NONE;

  GST_OXI_LOCK_SCOPE (pad);
  GstClockTime time =
      pad->segment.format == GST_FORMAT_TIME
          ? gst_segment_to_running_time (&pad->segment, GST_FORMAT_TIME, GST_BUFFER_PTS (buffer))
          : GST_BUFFER_PTS (buffer);
  return GST_CLOCK_TIME_IS_VALID (time) ? time : 0;
}

static GstClockTime
find_earliest (const GPtrArray *pads)
{
  GstClockTime earliest = GST_CLOCK_TIME_NONE;

  for (guint i = 0; i < pads->len; i++) {
    GstClockTime time = peek_time (pads->pdata[i]);

    earliest = MIN (earliest, time);
  }
  return earliest;
}

static GstClockTime
get_next_time (GstAggregator *aggregator)
{
  g_autoptr (GPtrArray) pads = list_pads (aggregator);

  return find_earliest (pads);
}

static void
gather_fields (GstOxiMerge *self, const GPtrArray *pads)
{
  self->info = gst_oxi_info_new_readings ((const gchar *[]){ "time", "status", NULL });
  for (guint i = 0; i < pads->len; i++) {
    GstOxiMergePad *pad = pads->pdata[i];

    for (guint f = 0; pad->info && f < gst_oxi_info_get_n_fields (pad->info); f++)
      pad->places[f] = gst_oxi_info_add_field (self->info, gst_oxi_info_get_fields (pad->info)[f]);
  }
  for (guint vital = 0; vital < OXI_N_VITALS; vital++)
    self->vitals[vital] =
        oxi_find_reading (gst_oxi_info_get_fields (self->info), oxi_vitals[vital].field);

  g_autoptr (GstCaps) caps = gst_oxi_info_to_caps (self->info);
  /* The first input that has a start gives it. */
  for (guint i = pads->len; i-- > 0;) {
    g_autoptr (GstCaps) own = gst_pad_get_current_caps (pads->pdata[i]);

    gst_oxi_caps_set_start (caps, own ? gst_oxi_caps_get_start (own) : NAN);
  }
  gst_aggregator_set_src_caps (GST_AGGREGATOR (self), caps);
}

/* A vital's value and its status may have come from two streams, or from none. */
static void
match_reasons (const GstOxiMerge *self, gdouble *row)
{
  for (guint vital = 0; vital < OXI_N_VITALS; vital++) {
    OxiReadingFields fields = self->vitals[vital];

    if (fields.value < 0 || fields.status < 0)
      continue;
    if (!isnan (row[fields.value]))
      row[fields.status] = OXI_STATUS_OK;
    else if (isnan (row[fields.status]))
      row[fields.status] = OXI_STATUS_STALE;
  }
}

static GstBuffer *
make_row (GstOxiMerge *self, const GPtrArray *pads)
{
  guint n_fields = gst_oxi_info_get_n_fields (self->info);
  g_autofree gdouble *row = g_new0 (gdouble, n_fields);
  gdouble max_age;

  g_object_get (self, "max-age", &max_age, NULL);
  for (guint f = 0; f < n_fields; f++)
    row[f] = f == 1 ? OXI_STATUS_OK : NAN;

  gdouble position = (gdouble) self->position / GST_SECOND;
  for (guint i = 0; i < pads->len; i++) {
    const GstOxiMergePad *pad = pads->pdata[i];
    gboolean has_row = GST_CLOCK_TIME_IS_VALID (pad->time);
    gboolean is_fresh = has_row && self->position - pad->time <= max_age * GST_SECOND;

    if (!is_fresh)
      GST_OXI_LOG (self, "%s is stale: its newest row is %g s old, and max-age is %g s",
                   GST_PAD_NAME (pad),
                   has_row ? position - (gdouble) pad->time / GST_SECOND : INFINITY, max_age);
    /* The first stream that has begun gives the clock. */
    if (has_row && isnan (row[0]))
      row[0] = position + pad->offset;
    oxi_status_add (&row[1], is_fresh ? OXI_STATUS_OK : OXI_STATUS_STALE);
    for (guint f = 0; has_row && f < gst_oxi_info_get_n_fields (pad->info); f++) {
      gdouble *merged = &row[pad->places[f]];

      if (oxi_field_is_alarm (gst_oxi_info_get_fields (pad->info)[f]))
        *merged = isnan (*merged) || fabs (pad->row[f]) > fabs (*merged) ? pad->row[f] : *merged;
      else if (is_fresh && pad->places[f] == 1)
        oxi_status_add (merged, oxi_status_from_value (pad->row[f]));
      else if (is_fresh && isnan (*merged))
        *merged = pad->row[f];
    }
  }
  match_reasons (self, row);
  gst_oxi_element_log_row (self, "gives", self->info, row);
  return gst_oxi_buffer_new_row (row, n_fields, position);
}

static gdouble
find_offset (GstOxiMergePad *pad, GstBuffer *buffer)
{
  gdouble time = gst_oxi_info_read_field (pad->info, buffer, "time");
  GST_OXI_LOCK_SCOPE (pad);

  if (!isfinite (time) && pad->parent.segment.format == GST_FORMAT_TIME) {
    guint64 position =
        gst_segment_to_stream_time (&pad->parent.segment, GST_FORMAT_TIME, GST_BUFFER_PTS (buffer));

    time = GST_CLOCK_TIME_IS_VALID (position) ? (gdouble) position / GST_SECOND : NAN;
  }
  return isfinite (time) ? time - (gdouble) pad->time / GST_SECOND : 0;
}

static GstFlowReturn
aggregate (GstAggregator *aggregator, gboolean timeout)
{
  GstOxiMerge *self = GST_OXI_MERGE (aggregator);
  g_autoptr (GPtrArray) pads = list_pads (aggregator);
  GstClockTime earliest = find_earliest (pads);
  gboolean has_row = FALSE, has_ended = TRUE;

  for (guint i = 0; i < pads->len; i++) {
    GstOxiMergePad *pad = pads->pdata[i];

    has_ended &= gst_aggregator_pad_is_eos (&pad->parent);
    if (!GST_CLOCK_TIME_IS_VALID (earliest) || peek_time (&pad->parent) != earliest)
      continue;

    g_autoptr (GstBuffer) buffer = gst_aggregator_pad_pop_buffer (&pad->parent);
    if (!buffer || GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_GAP))
      continue;
    if (!pad->info || !gst_oxi_element_read_row (self, buffer, pad->info, pad->row))
      return pad->info ? GST_FLOW_ERROR : GST_FLOW_NOT_NEGOTIATED;
    pad->time = earliest;
    pad->offset = find_offset (pad, buffer);
    has_row = TRUE;
  }
  if (!self->info)
    gather_fields (self, pads);
  if (!has_row)
    return has_ended && !GST_CLOCK_TIME_IS_VALID (earliest) ? GST_FLOW_EOS : GST_FLOW_OK;

  /* A row that came too late must not turn the time back. */
  self->position = MAX (self->position, earliest);
  return gst_aggregator_finish_buffer (aggregator, make_row (self, pads));
}

static gboolean
sink_event (GstAggregator *aggregator, GstAggregatorPad *aggregator_pad, GstEvent *event)
{
  GstOxiMergePad *pad = GST_OXI_MERGE_PAD (aggregator_pad);
  GstCaps *caps;

  if (GST_EVENT_TYPE (event) != GST_EVENT_CAPS)
    return GST_AGGREGATOR_CLASS (gst_oxi_merge_parent_class)
        ->sink_event (aggregator, aggregator_pad, event);

  gst_event_parse_caps (event, &caps);
  g_clear_pointer (&GST_OXI_MERGE (aggregator)->info, gst_oxi_info_free);
  g_clear_pointer (&pad->info, gst_oxi_info_free);
  pad->time = GST_CLOCK_TIME_NONE;
  pad->info = gst_oxi_element_read_caps (aggregator, caps);
  gst_event_unref (event);
  if (!pad->info)
    return FALSE;
  pad->row = g_renew (gdouble, pad->row, gst_oxi_info_get_n_fields (pad->info));
  pad->places = g_renew (guint, pad->places, gst_oxi_info_get_n_fields (pad->info));
  return TRUE;
}

/* The caps follow from the inputs alone, in aggregate(). */
static gboolean
negotiate (GstAggregator *aggregator)
{
  return TRUE;
}

static GstFlowReturn
flush (GstAggregator *aggregator)
{
  GST_OXI_MERGE (aggregator)->position = 0;
  return GST_FLOW_OK;
}

static gboolean
stop (GstAggregator *aggregator)
{
  g_clear_pointer (&GST_OXI_MERGE (aggregator)->info, gst_oxi_info_free);
  return flush (aggregator) == GST_FLOW_OK;
}

static void
gst_oxi_merge_class_init (GstOxiMergeClass *klass)
{
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstAggregatorClass *aggregator_class = GST_AGGREGATOR_CLASS (klass);
  g_autoptr (GstCaps) caps = gst_caps_from_string (GST_OXI_READINGS_CAPS);

  aggregator_class->aggregate = aggregate;
  aggregator_class->get_next_time = get_next_time;
  aggregator_class->sink_event = sink_event;
  aggregator_class->negotiate = negotiate;
  aggregator_class->flush = flush;
  aggregator_class->stop = stop;

  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiMerge, max_age),
      g_param_spec_double ("max-age", "Largest age",
                           "For how many seconds a row's values stand beside other streams' rows",
                           0, 86400, 3, GST_OXI_PARAM_PLAYING));
  gst_element_class_add_pad_template (
      element_class, gst_pad_template_new_with_gtype ("sink_%u", GST_PAD_SINK, GST_PAD_REQUEST,
                                                      caps, gst_oxi_merge_pad_get_type ()));
  gst_element_class_add_pad_template (
      element_class, gst_pad_template_new_with_gtype ("src", GST_PAD_SRC, GST_PAD_ALWAYS, caps,
                                                      GST_TYPE_AGGREGATOR_PAD));
  gst_element_class_set_static_metadata (element_class, "Readings merger", "Muxer/Oximetry",
                                         "Joins streams of readings by time", GST_OXI_AUTHOR);
}

static void
gst_oxi_merge_init (GstOxiMerge *self)
{
  g_object_set (self, "latency", (guint64) DEFAULT_LATENCY, NULL);
}
