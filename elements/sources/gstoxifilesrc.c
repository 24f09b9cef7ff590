/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-oxifilesrc
 *
 * Reads a waveform from a text table, EDF, BDF or a WFDB record. It finds the format, the channels
 * and the rate from the file where it can, and says on the bus what it skipped. It seeks in any
 * regular file, and with `is-live` replays in real time.
 *
 * |[
 * gst-launch-1.0 -q oxifilesrc location=log.csv channels="3:660,4:905" rate=100 ! oxivitals \
 *     ! oxicsvsink
 * ]|
 */

#include "gstoxifilesrc.h"

#include "formats/json/oxisensorjson.h"
#include "formats/recording/oxireadahead.h"

#include <math.h>

/* Enough rows for oxiblocksplit to keep its threads busy, and few enough for a queue to hold. */
#define BUFFER_S 100
#define FEWEST_FRAMES 1024
#define MOST_FRAMES 8192
#define LIVE_BUFFER_S 0.1

struct _GstOxiFileSrc {
  GstOxiReaderSrc parent;
  /* Under the object lock. */
  gchar *channels, *sensor, *time_column;
  gboolean swap, subtract_ambient, extra_channels;
  gdouble rate;

  OxiRecording *recording;
  OxiReadAhead *ahead;
  guint64 next_frame;
  /* Kept across a pause, which may end the wait for its time. */
  GstBuffer *held;
};

G_DEFINE_FINAL_TYPE (GstOxiFileSrc, gst_oxi_file_src, GST_TYPE_OXI_READER_SRC);

static OxiRecording *
open_with_options (GstOxiFileSrc *self, GInputStream *stream, GCancellable *cancellable,
                   GError **error)
{
  g_autofree gchar *location = NULL, *channels = NULL, *profile = NULL, *time_column = NULL;
  OxiRecordingOptions options = { 0 };
  OxiSensor sensor;

  g_object_get (self, "location", &location, "channels", &channels, "sensor", &profile, "rate",
                &options.rate, "time-column", &time_column, "subtract-ambient",
                &options.subtract_ambient, "extra-channels", &options.extra_channels, NULL);
  if (profile && !oxi_sensor_load (&sensor, profile, error))
    return NULL;
  options.channels = channels;
  options.time_column = time_column;
  options.sensor = profile ? &sensor : NULL;
  return oxi_recording_new (stream, location, &options, cancellable, error);
}

static void
post_notes (GstOxiFileSrc *self)
{
  gboolean is_warning;

  for (gchar *note; (note = oxi_recording_take_note (self->recording, &is_warning));
       g_free (note)) {
    if (is_warning)
      GST_ELEMENT_WARNING (self, STREAM, DECODE, ("%s", note), (NULL));
    else
      GST_ELEMENT_INFO (self, STREAM, DECODE, ("%s", note), (NULL));
  }
}

static GstCaps *
open_recording (GstOxiReaderSrc *src, GInputStream *stream, const gchar *name,
                GCancellable *cancellable, GError **error)
{
  GstOxiFileSrc *self = GST_OXI_FILE_SRC (src);

  self->recording = open_with_options (self, stream, cancellable, error);
  if (!self->recording)
    return NULL;

  g_auto (GStrv) channels = g_strdupv ((GStrv) oxi_recording_get_channels (self->recording));
  gboolean swap;

  g_object_get (self, "swap", &swap, NULL);
  if (swap && !oxi_channels_swap (channels, error)) {
    g_prefix_error (error, "%s: ", name);
    g_clear_pointer (&self->recording, oxi_recording_free);
    return NULL;
  }

  g_autoptr (GstOxiInfo) info = gst_oxi_info_new_waveform (oxi_recording_get_rate (self->recording),
                                                           (const gchar *const *) channels);
  GstCaps *caps = gst_oxi_info_to_caps (info);
  gst_oxi_caps_set_start (caps, oxi_recording_get_start_utc (self->recording));
  if (oxi_recording_is_simulated (self->recording))
    gst_caps_set_simple (caps, "simulated", G_TYPE_BOOLEAN, TRUE, NULL);
  GST_OXI_DEBUG (self, "takes %s, and gives %" GST_PTR_FORMAT,
                 oxi_recording_describe_columns (self->recording), caps);
  post_notes (self);
  self->next_frame = 0;
  return caps;
}

static guint64
find_frame (GstOxiFileSrc *self, GstClockTime time)
{
  return GST_CLOCK_TIME_IS_VALID (time)
             ? (guint64) ceil (
                   (gdouble) time / GST_SECOND * oxi_recording_get_rate (self->recording) - 1e-6)
             : G_MAXUINT64;
}

static gboolean
seek_recording (GstOxiReaderSrc *src, GstClockTime time)
{
  GstOxiFileSrc *self = GST_OXI_FILE_SRC (src);

  g_clear_pointer (&self->ahead, oxi_read_ahead_abandon);
  gst_clear_buffer (&self->held);
  return oxi_recording_seek (self->recording, find_frame (self, time));
}

static gsize
count_buffer_frames (GstOxiFileSrc *self)
{
  gdouble rate = oxi_recording_get_rate (self->recording);

  return gst_base_src_is_live (GST_BASE_SRC (self))
             ? lround (LIVE_BUFFER_S * rate)
             : CLAMP (lround (BUFFER_S * rate), FEWEST_FRAMES, MOST_FRAMES);
}

static GstBuffer *
read_frames (GstOxiFileSrc *self, GCancellable *cancellable, GError **error)
{
  gdouble rate = oxi_recording_get_rate (self->recording);
  gsize frame_size =
      g_strv_length ((GStrv) oxi_recording_get_channels (self->recording)) * sizeof (gdouble);
  gsize most = count_buffer_frames (self);
  g_autofree gdouble *frames = self->ahead ? NULL : g_malloc (most * frame_size);
  guint64 first, stop = find_frame (self, GST_BASE_SRC (self)->segment.stop);
  gssize n_frames =
      self->ahead ? oxi_read_ahead_finish (g_steal_pointer (&self->ahead), &frames, &first,
                                           cancellable, error)
                  : oxi_recording_read (self->recording, frames, most, &first, cancellable, error);

  post_notes (self);
  if (n_frames <= 0 || first >= stop)
    return NULL;

  gsize kept = MIN ((guint64) n_frames, stop - first);
  GstBuffer *buffer = gst_buffer_new_wrapped (g_steal_pointer (&frames), kept * frame_size);
  gst_oxi_buffer_stamp (buffer, first, kept, rate);
  if (first != self->next_frame)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
  self->next_frame = first + kept;
  return buffer;
}

/* The base class would wait too, but it would shift the timestamps off the recording's. */
static gboolean
wait_for_end (GstOxiFileSrc *self, GstBuffer *buffer, GCancellable *cancellable, GError **error)
{
  const GstSegment *segment = &GST_BASE_SRC (self)->segment;
  GstClockTime end = gst_segment_to_running_time (
      segment, GST_FORMAT_TIME,
      MIN (GST_BUFFER_PTS (buffer) + GST_BUFFER_DURATION (buffer), segment->stop));

  return gst_oxi_reader_src_wait (GST_OXI_READER_SRC (self), end, cancellable, error);
}

static GstBuffer *
read_buffer (GstOxiReaderSrc *src, guint64 size, gdouble *progress, GCancellable *cancellable,
             GError **error)
{
  GstOxiFileSrc *self = GST_OXI_FILE_SRC (src);

  if (!self->held)
    self->held = read_frames (self, cancellable, error);
  *progress = oxi_recording_get_progress (self->recording, size);
  if (!self->held)
    return NULL;
  if (gst_base_src_is_live (GST_BASE_SRC (self))) {
    if (!wait_for_end (self, self->held, cancellable, error))
      return NULL;
  } else if (gst_oxi_reader_src_can_reopen (src)) {
    self->ahead = oxi_read_ahead_start (self->recording, count_buffer_frames (self));
  }
  return g_steal_pointer (&self->held);
}

static void
close_recording (GstOxiReaderSrc *src)
{
  GstOxiFileSrc *self = GST_OXI_FILE_SRC (src);

  g_clear_pointer (&self->ahead, oxi_read_ahead_abandon);
  g_clear_pointer (&self->recording, oxi_recording_free);
  gst_clear_buffer (&self->held);
}

static gdouble
measure_recording (GstOxiReaderSrc *src, GInputStream *stream)
{
  g_autoptr (OxiRecording) recording =
      open_with_options (GST_OXI_FILE_SRC (src), stream, NULL, NULL);
  gint64 n_frames = recording ? oxi_recording_count_frames (recording, NULL, NULL) : -1;

  return n_frames < 0 ? NAN : n_frames / oxi_recording_get_rate (recording);
}

static gboolean
handle_query (GstBaseSrc *src, GstQuery *query)
{
  if (GST_QUERY_TYPE (query) == GST_QUERY_LATENCY && gst_base_src_is_live (src)) {
    gst_query_set_latency (query, TRUE, 1.5 * LIVE_BUFFER_S * GST_SECOND, GST_CLOCK_TIME_NONE);
    return TRUE;
  }
  return GST_BASE_SRC_CLASS (gst_oxi_file_src_parent_class)->query (src, query);
}

static void
finalize (GObject *object)
{
  g_free (GST_OXI_FILE_SRC (object)->channels);
  g_free (GST_OXI_FILE_SRC (object)->sensor);
  g_free (GST_OXI_FILE_SRC (object)->time_column);
  G_OBJECT_CLASS (gst_oxi_file_src_parent_class)->finalize (object);
}

static void
gst_oxi_file_src_class_init (GstOxiFileSrcClass *klass)
{
  GstOxiReaderSrcClass *reader_class = GST_OXI_READER_SRC_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = finalize;
  GST_BASE_SRC_CLASS (klass)->query = handle_query;
  reader_class->open = open_recording;
  reader_class->read = read_buffer;
  reader_class->seek = seek_recording;
  reader_class->close = close_recording;
  reader_class->measure = measure_recording;

  gst_oxi_class_add_is_live (klass, "Replay in real time, and not at full speed");
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiFileSrc, channels),
      g_param_spec_string ("channels", "Channels",
                           "Columns or signals by name or number, and their channels, as in "
                           "RED_ADC:660,IR_ADC:905 (unset: by their names)",
                           NULL, GST_OXI_PARAM_READY));
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiFileSrc, rate),
      g_param_spec_double (
          "rate", "Rate",
          "Samples a second, from 10 to 2000; overrides the file's (0: from the file)", 0,
          G_MAXDOUBLE, 0, GST_OXI_PARAM_READY));
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiFileSrc, sensor),
      g_param_spec_string ("sensor", "Sensor",
                           "A sensor profile, by name or as a file, that gives the wavelengths of "
                           "red and infrared (unset: 660 and 905)",
                           NULL, GST_OXI_PARAM_READY));
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiFileSrc, time_column),
      g_param_spec_string (
          "time-column", "Time column",
          "A table's column of times, by name or number (unset: by its heading or its values)",
          NULL, GST_OXI_PARAM_READY));
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiFileSrc, subtract_ambient),
      g_param_spec_boolean ("subtract-ambient", "Subtract ambient light",
                            "Subtract a table's columns of ambient light from its light channels",
                            FALSE, GST_OXI_PARAM_READY));
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiFileSrc, extra_channels),
      g_param_spec_boolean (
          "extra-channels", "Extra channels",
          "Also take a table's accelerometer, green channel and second pleth, by their names",
          FALSE, GST_OXI_PARAM_READY));
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiFileSrc, swap),
      g_param_spec_boolean ("swap", "Swap", "Exchange red and infrared, as many clone boards need",
                            FALSE, GST_OXI_PARAM_READY));
  gst_oxi_class_add_pad (klass, GST_PAD_SRC, GST_OXI_WAVEFORM_CAPS);
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass), "Oximetry file source",
                                         "Source/File/Oximetry",
                                         "Reads a waveform from a recording", GST_OXI_AUTHOR);
}

static void
gst_oxi_file_src_init (GstOxiFileSrc *self)
{
}
