/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-oxitablesrc
 *
 * Gives the rows of a table, or the slow signals of an EDF or WFDB file, as rows of readings. It
 * reads oximeters' exports, blood gases and what oxicsvsink writes. It seeks in any regular file,
 * and with `is-live` replays in real time.
 *
 * |[
 * gst-launch-1.0 -q oxitablesrc location=gases.csv columns="PaO2:po2,SaO2:spo2" ! oxiodcfit \
 *     ! oxicsvsink
 * ]|
 */

#include "gstoxitablesrc.h"

#include "formats/readings/oxireadings.h"
#include "models/vocabulary/oxinames.h"

#include <math.h>

/* Alarms and displays want a row about this often. */
#define REPEAT_S 1.0
#define LONGEST_SILENCE_S 1.5

struct _GstOxiTableSrc {
  GstOxiReaderSrc parent;
  /* Under the object lock. */
  gchar *columns, *time_column, *date_order;
  gdouble rate;

  OxiReadings *readings;
  guint n_fields;
  /* The row that is read but not yet due, and a copy of the last one that went out. */
  const gdouble *next;
  gdouble *sent;
  gdouble time, first_time;
  /* Rows before this are passed over, after a seek. */
  GstClockTime from;
  /* Kept across a pause, which may end the wait for its time. */
  GstBuffer *held;
};

G_DEFINE_FINAL_TYPE (GstOxiTableSrc, gst_oxi_table_src, GST_TYPE_OXI_READER_SRC);

static OxiReadings *
open_with_options (GstOxiTableSrc *self, GInputStream *stream, GCancellable *cancellable,
                   GError **error)
{
  g_autofree gchar *location = NULL, *columns = NULL, *time_column = NULL, *date_order = NULL;
  gdouble rate;

  g_object_get (self, "location", &location, "columns", &columns, "time-column", &time_column,
                "date-order", &date_order, "rate", &rate, NULL);
  return oxi_readings_new (stream, location,
                           &(OxiReadingsOptions){ columns, time_column, date_order, rate },
                           cancellable, error);
}

static GstCaps *
open_readings (GstOxiReaderSrc *src, GInputStream *stream, const gchar *name,
               GCancellable *cancellable, GError **error)
{
  GstOxiTableSrc *self = GST_OXI_TABLE_SRC (src);

  self->readings = open_with_options (self, stream, cancellable, error);
  if (!self->readings)
    return NULL;
  self->time = 0;
  self->first_time = NAN;
  self->n_fields = g_strv_length ((GStrv) oxi_readings_get_fields (self->readings));
  self->sent = g_new0 (gdouble, self->n_fields);

  g_autoptr (GstOxiInfo) info =
      gst_oxi_info_new_readings (oxi_readings_get_fields (self->readings));
  GstCaps *caps = gst_oxi_info_to_caps (info);
  gst_oxi_caps_set_start (caps, oxi_readings_get_start (self->readings));
  g_autofree gchar *choices = oxi_readings_describe_columns (self->readings);
  GST_OXI_DEBUG (self, "takes %s", choices);
  GST_OXI_DEBUG (self, "gives %" GST_PTR_FORMAT, caps);
  return caps;
}

/* In a replay, as on the oximeter's own screen, a reading stands until the next one. */
static GstBuffer *
take_row (GstOxiTableSrc *self)
{
  gboolean is_live = gst_base_src_is_live (GST_BASE_SRC (self));
  /* A row without a time still needs its place in the stream. */
  gdouble time = isnan (self->next[0]) ? self->time : self->next[0];

  if (is_live && !isnan (self->first_time) && oxi_readings_previous_stands (self->readings) &&
      time - self->time > LONGEST_SILENCE_S)
    self->sent[0] = time = self->time + REPEAT_S;
  else
    memcpy (self->sent, g_steal_pointer (&self->next), self->n_fields * sizeof *self->sent);
  self->time = time;
  if (isnan (self->first_time))
    self->first_time = time;
  return gst_oxi_buffer_new_row (self->sent, self->n_fields,
                                 is_live ? time - self->first_time : time);
}

/* NULL at the end of the file, or with an error. */
static GstBuffer *
find_row (GstOxiTableSrc *self, GCancellable *cancellable, GError **error)
{
  while (self->next || (self->next = oxi_readings_next (self->readings, cancellable, error))) {
    g_autoptr (GstBuffer) buffer = take_row (self);

    if (GST_BUFFER_PTS (buffer) >= self->from)
      return g_steal_pointer (&buffer);
  }

  g_auto (GStrv) notes = *error ? NULL : oxi_readings_list_notes (self->readings);
  for (gchar **note = notes; note && *note; note++)
    GST_ELEMENT_WARNING (self, STREAM, DECODE, ("%s", *note), (NULL));
  return NULL;
}

static GstBuffer *
read_row (GstOxiReaderSrc *src, guint64 size, gdouble *progress, GCancellable *cancellable,
          GError **error)
{
  GstOxiTableSrc *self = GST_OXI_TABLE_SRC (src);
  const GstSegment *segment = &GST_BASE_SRC (self)->segment;

  if (!self->held)
    self->held = find_row (self, cancellable, error);
  *progress = oxi_readings_get_progress (self->readings, size);
  if (!self->held || GST_BUFFER_PTS (self->held) >= segment->stop)
    return NULL;

  GstClockTime due =
      gst_segment_to_running_time (segment, GST_FORMAT_TIME, GST_BUFFER_PTS (self->held));
  if (gst_base_src_is_live (GST_BASE_SRC (self)) &&
      !gst_oxi_reader_src_wait (src, due, cancellable, error))
    return NULL;
  return g_steal_pointer (&self->held);
}

/* What a row means depends on those before it, so the way to any row is from the start. */
static gboolean
seek_row (GstOxiReaderSrc *src, GstClockTime time)
{
  GST_OXI_TABLE_SRC (src)->from = time;
  return FALSE;
}

static gdouble
measure_readings (GstOxiReaderSrc *src, GInputStream *stream)
{
  g_autoptr (OxiReadings) readings =
      open_with_options (GST_OXI_TABLE_SRC (src), stream, NULL, NULL);
  g_autoptr (GError) error = NULL;
  gdouble first = NAN, last = 0;

  if (!readings)
    return NAN;
  for (const gdouble *row; (row = oxi_readings_next (readings, NULL, &error));) {
    if (isnan (first))
      first = isnan (row[0]) ? 0 : row[0];
    last = fmax (last, row[0]);
  }
  if (gst_base_src_is_live (GST_BASE_SRC (src)))
    last -= first;
  return error ? NAN : last + oxi_readings_get_interval (readings);
}

static void
close_readings (GstOxiReaderSrc *src)
{
  GstOxiTableSrc *self = GST_OXI_TABLE_SRC (src);

  g_clear_pointer (&self->readings, oxi_readings_free);
  g_clear_pointer (&self->sent, g_free);
  gst_clear_buffer (&self->held);
  self->next = NULL;
}

static void
finalize (GObject *object)
{
  g_free (GST_OXI_TABLE_SRC (object)->columns);
  g_free (GST_OXI_TABLE_SRC (object)->time_column);
  g_free (GST_OXI_TABLE_SRC (object)->date_order);
  G_OBJECT_CLASS (gst_oxi_table_src_parent_class)->finalize (object);
}

static void
gst_oxi_table_src_class_init (GstOxiTableSrcClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = finalize;
  GST_OXI_READER_SRC_CLASS (klass)->open = open_readings;
  GST_OXI_READER_SRC_CLASS (klass)->read = read_row;
  GST_OXI_READER_SRC_CLASS (klass)->seek = seek_row;
  GST_OXI_READER_SRC_CLASS (klass)->close = close_readings;
  GST_OXI_READER_SRC_CLASS (klass)->measure = measure_readings;

  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiTableSrc, columns),
      g_param_spec_string ("columns", "Columns",
                           "Columns by name or number, and their fields, as in PaO2:po2,3:spo2 "
                           "(unset: all numbers, by their headings)",
                           NULL, GST_OXI_PARAM_READY));
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiTableSrc, time_column),
      g_param_spec_string ("time-column", "Time column",
                           "The column with the time, by name or number (unset: find it)", NULL,
                           GST_OXI_PARAM_READY));
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiTableSrc, rate),
      g_param_spec_double ("rate", "Rate",
                           "Rows per second, in place of a table's times (0: follow the file)", 0,
                           OXI_MAX_RATE, 0, GST_OXI_PARAM_READY));
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiTableSrc, date_order),
      g_param_spec_string ("date-order", "Date order",
                           "How to read a date such as 01/02/2025: day-first, month-first or "
                           "year-first (unset: tell it from the dates)",
                           NULL, GST_OXI_PARAM_READY));
  gst_oxi_class_add_is_live (klass, "Replay in real time, and not at full speed");
  gst_oxi_class_add_pad (klass, GST_PAD_SRC, GST_OXI_READINGS_CAPS);
  gst_element_class_set_static_metadata (
      GST_ELEMENT_CLASS (klass), "Oximetry table source", "Source/File/Oximetry",
      "Reads rows of readings from a table, EDF or WFDB", GST_OXI_AUTHOR);
}

static void
gst_oxi_table_src_init (GstOxiTableSrc *self)
{
}
