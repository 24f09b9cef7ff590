/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-oxicsvsink
 *
 * Writes readings, or a waveform, as CSV, with an empty cell for an unknown value. If the fields
 * change, a blank line and a new header follow.
 *
 * A file is created once the caps are known, so a chain that cannot work leaves an old one alone.
 * A file that the pipeline reads is refused.
 *
 * |[
 * gst-launch-1.0 -q oxitestsrc duration=20 ! oxivitals ! oxicsvsink fields=time,spo2,status
 * ]|
 */

/**
 * SECTION:element-oxijsonsink
 *
 * Writes readings, or a waveform, as JSON Lines, with null for an unknown value. It treats files as
 * oxicsvsink does.
 *
 * |[
 * gst-launch-1.0 -q oxitestsrc duration=20 ! oxivitals ! oxijsonsink fields=time,spo2,status
 * ]|
 */

#include "gstoxitextsink.h"

#include "formats/files/oxioutput.h"
#include "gstoxiinputguard.h"

#include <errno.h>
#include <math.h>
#include <sys/stat.h>
#include <unistd.h>

/* Rows that come faster than this are written to a file together. */
#define LONGEST_WAIT_US (100 * G_TIME_SPAN_MILLISECOND)
#define LARGEST_BATCH 65536

typedef struct {
  /* Under the object lock. */
  gchar *location, *fields;

  gchar *name;
  gint fd;
  gboolean is_file, is_waveform;
  GstOxiTimeline timeline;
  gdouble next_time;
  OxiRowText *format;
  gdouble *row;
  GstOxiInfo *info;
  GString *pending;
  gint64 written_at;
} GstOxiTextSinkPrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE (GstOxiTextSink, gst_oxi_text_sink, GST_TYPE_BASE_SINK);

static GstOxiTextSinkPrivate *
get_private (gpointer self)
{
  return gst_oxi_text_sink_get_instance_private (GST_OXI_TEXT_SINK (self));
}

static gboolean
open_output (GstBaseSink *sink, const gchar *location)
{
  GstOxiTextSinkPrivate *priv = get_private (sink);
  const gchar *path = location ? location : "-";
  struct stat status;

  if (!gst_oxi_sink_guard_inputs (sink, path))
    return FALSE;
  g_free (priv->name);
  priv->name =
      g_str_equal (path, "-") ? g_strdup (_ ("standard output")) : g_filename_display_name (path);
  priv->fd = oxi_output_open (path);
  if (priv->fd < 0) {
    const gchar *cause = g_strerror (errno);

    GST_ELEMENT_ERROR (sink, RESOURCE, OPEN_WRITE,
                       (_ ("Cannot write to %s: %s"), priv->name, cause), (NULL));
    return FALSE;
  }
  priv->is_file = fstat (priv->fd, &status) == 0 && S_ISREG (status.st_mode);
  return TRUE;
}

static gboolean
write_pending (GstBaseSink *sink)
{
  GstOxiTextSinkPrivate *priv = get_private (sink);
  gint cause = oxi_write_all (priv->fd, priv->pending->str, priv->pending->len);

  g_string_truncate (priv->pending, 0);
  priv->written_at = g_get_monotonic_time ();
  if (cause)
    GST_ELEMENT_ERROR (sink, RESOURCE, WRITE,
                       (_ ("Cannot write to %s: %s"), priv->name, g_strerror (cause)), (NULL));
  return !cause;
}

static gboolean
set_caps (GstBaseSink *sink, GstCaps *caps)
{
  GstOxiTextSinkPrivate *priv = get_private (sink);
  g_autoptr (GstOxiInfo) info = gst_oxi_element_read_caps (sink, caps);
  g_autofree gchar *location = NULL, *fields = NULL;
  g_autoptr (GError) error = NULL;

  if (!info)
    return FALSE;
  /* A waveform's rows are its frames, each after its time. */
  priv->is_waveform = gst_oxi_info_get_n_fields (info) == 0;
  if (priv->is_waveform)
    gst_oxi_info_add_field (info, "time");
  for (guint c = 0; priv->is_waveform && c < gst_oxi_info_get_n_channels (info); c++) {
    const gchar *channel = gst_oxi_info_get_channels (info)[c];

    if (gst_oxi_info_add_field (info, channel) != c + 1) {
      GST_ELEMENT_ERROR (sink, STREAM, FORMAT,
                         (_ ("The channel %s would take the name of another field"), channel),
                         (NULL));
      return FALSE;
    }
  }

  g_object_get (sink, "location", &location, "fields", &fields, NULL);
  g_autoptr (OxiRowText) format = oxi_row_text_new (GST_OXI_TEXT_SINK_GET_CLASS (sink)->kind,
                                                    gst_oxi_info_get_fields (info), fields, &error);
  if (!format) {
    GST_ELEMENT_ERROR (sink, STREAM, FORMAT, ("%s", error->message), (NULL));
    return FALSE;
  }
  if (priv->fd < 0 && !open_output (sink, location))
    return FALSE;

  if (priv->is_waveform)
    oxi_row_text_keep_digits (format);
  const gchar *header = oxi_row_text_get_header (format);
  if (!priv->format || !g_str_equal (header, oxi_row_text_get_header (priv->format)))
    g_string_append_printf (priv->pending, "%s%s", priv->format ? "\n" : "", header);
  g_clear_pointer (&priv->format, oxi_row_text_free);
  priv->format = g_steal_pointer (&format);
  priv->row = g_renew (gdouble, priv->row, gst_oxi_info_get_n_fields (info));
  g_clear_pointer (&priv->info, gst_oxi_info_free);
  priv->info = g_steal_pointer (&info);
  return write_pending (sink);
}

static gboolean
append_row (GstBaseSink *sink, GstBuffer *buffer)
{
  GstOxiTextSinkPrivate *priv = get_private (sink);
  gboolean is_read = gst_oxi_element_read_row (sink, buffer, priv->info, priv->row);

  if (is_read)
    oxi_row_text_append (priv->format, priv->pending, priv->row);
  return is_read;
}

/* A live source's timestamps are slewed to the clock. Written down, they would give another rate on
 * replay, and so other readings; so the frames are counted, and only a leap is followed. */
static gboolean
append_frames (GstBaseSink *sink, GstBuffer *buffer)
{
  GstOxiTextSinkPrivate *priv = get_private (sink);
  guint width = gst_oxi_info_get_n_channels (priv->info);
  gssize n_frames = gst_oxi_element_count_frames (sink, buffer, width);
  gdouble rate = gst_oxi_info_get_rate (priv->info),
          missing = gst_oxi_timeline_follow (&priv->timeline, buffer, MAX (n_frames, 0), rate);

  if (missing != 0)
    GST_OXI_DEBUG (sink, "the time leaps by %g s", missing / rate);
  priv->next_time += missing / rate;
  for (gssize i = 0; i < n_frames; i++) {
    priv->row[0] = priv->next_time + i / rate;
    gst_buffer_extract (buffer, i * width * sizeof (gdouble), priv->row + 1,
                        width * sizeof (gdouble));
    for (guint c = 0; GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_GAP) && c < width; c++)
      priv->row[c + 1] = NAN;
    oxi_row_text_append (priv->format, priv->pending, priv->row);
  }
  priv->next_time += n_frames / rate;
  return n_frames >= 0;
}

static GstFlowReturn
render (GstBaseSink *sink, GstBuffer *buffer)
{
  GstOxiTextSinkPrivate *priv = get_private (sink);

  if (!priv->format)
    return GST_FLOW_NOT_NEGOTIATED;
  if (!(priv->is_waveform ? append_frames : append_row) (sink, buffer))
    return GST_FLOW_ERROR;
  if (priv->is_file && priv->pending->len < LARGEST_BATCH &&
      g_get_monotonic_time () - priv->written_at < LONGEST_WAIT_US)
    return GST_FLOW_OK;
  return write_pending (sink) ? GST_FLOW_OK : GST_FLOW_ERROR;
}

static gboolean
handle_event (GstBaseSink *sink, GstEvent *event)
{
  if (GST_EVENT_IS_SERIALIZED (event) && !write_pending (sink)) {
    gst_event_unref (event);
    return FALSE;
  }
  return GST_BASE_SINK_CLASS (gst_oxi_text_sink_parent_class)->event (sink, event);
}

static gboolean
start (GstBaseSink *sink)
{
  gst_oxi_sink_guard_start (sink);
  return TRUE;
}

static gboolean
stop (GstBaseSink *sink)
{
  GstOxiTextSinkPrivate *priv = get_private (sink);

  write_pending (sink);
  if (priv->fd >= 0)
    close (priv->fd);
  priv->fd = -1;
  priv->timeline = (GstOxiTimeline){ 0 };
  priv->next_time = 0;
  g_clear_pointer (&priv->format, oxi_row_text_free);
  g_clear_pointer (&priv->row, g_free);
  g_clear_pointer (&priv->info, gst_oxi_info_free);
  return TRUE;
}

static void
finalize (GObject *object)
{
  GstOxiTextSinkPrivate *priv = get_private (object);

  g_free (priv->location);
  g_free (priv->fields);
  g_free (priv->name);
  g_string_free (priv->pending, TRUE);
  G_OBJECT_CLASS (gst_oxi_text_sink_parent_class)->finalize (object);
}

static void
gst_oxi_text_sink_class_init (GstOxiTextSinkClass *klass)
{
  GstBaseSinkClass *sink_class = GST_BASE_SINK_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = finalize;
  sink_class->set_caps = set_caps;
  sink_class->render = render;
  sink_class->event = handle_event;
  sink_class->start = start;
  sink_class->stop = stop;

  gst_oxi_class_add_property (
      klass, G_PRIVATE_OFFSET (GstOxiTextSink, location),
      g_param_spec_string ("location", "Location",
                           "The file to write (unset or -: standard output)", NULL,
                           GST_OXI_PARAM_READY));
  gst_oxi_class_add_property (
      klass, G_PRIVATE_OFFSET (GstOxiTextSink, fields),
      g_param_spec_string ("fields", "Fields",
                           "The fields to write, with commas between (unset: all)", NULL,
                           GST_OXI_PARAM_READY));
  gst_oxi_class_add_pad (klass, GST_PAD_SINK, GST_OXI_READINGS_CAPS "; " GST_OXI_WAVEFORM_CAPS);
}

static void
gst_oxi_text_sink_init (GstOxiTextSink *self)
{
  GstOxiTextSinkPrivate *priv = get_private (self);

  priv->fd = -1;
  priv->pending = g_string_new (NULL);
  gst_oxi_sink_follow_rows (GST_BASE_SINK (self));
}

struct _GstOxiCsvSink {
  GstOxiTextSink parent;
};

G_DEFINE_FINAL_TYPE (GstOxiCsvSink, gst_oxi_csv_sink, GST_TYPE_OXI_TEXT_SINK);

static void
gst_oxi_csv_sink_class_init (GstOxiCsvSinkClass *klass)
{
  GST_OXI_TEXT_SINK_CLASS (klass)->kind = OXI_ROW_TEXT_CSV;
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass), "Oximetry CSV sink",
                                         "Sink/File/Oximetry",
                                         "Writes readings or a waveform as CSV", GST_OXI_AUTHOR);
}

static void
gst_oxi_csv_sink_init (GstOxiCsvSink *self)
{
}

struct _GstOxiJsonSink {
  GstOxiTextSink parent;
};

G_DEFINE_FINAL_TYPE (GstOxiJsonSink, gst_oxi_json_sink, GST_TYPE_OXI_TEXT_SINK);

static void
gst_oxi_json_sink_class_init (GstOxiJsonSinkClass *klass)
{
  GST_OXI_TEXT_SINK_CLASS (klass)->kind = OXI_ROW_TEXT_JSON_LINES;
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass), "Oximetry JSON sink",
                                         "Sink/File/Oximetry", "Writes readings as JSON Lines",
                                         GST_OXI_AUTHOR);
}

static void
gst_oxi_json_sink_init (GstOxiJsonSink *self)
{
}
