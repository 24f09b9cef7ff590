/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-oxifilesrc
 *
 * Reads a waveform from a text table, as fast as it can. It finds the layout, the channels and the
 * rate from the file where it can, and says on the bus what it skipped.
 *
 * |[
 * gst-launch-1.0 -q oxifilesrc location=log.csv channels="3:660,4:905" rate=100 ! oxivitals !
 * oxicsvsink
 * ]|
 */

#include "gstoxifilesrc.h"

#include "formats/json/oxisensorjson.h"
#include "formats/oxirecording.h"

#define BUFFER_FRAMES 1024

struct _GstOxiFileSrc {
  GstOxiReaderSrc parent;
  /* Under the object lock. */
  gchar *channels, *sensor;
  gdouble rate;

  OxiRecording *recording;
  GstOxiInfo *info;
  guint64 next_frame;
};

G_DEFINE_FINAL_TYPE (GstOxiFileSrc, gst_oxi_file_src, GST_TYPE_OXI_READER_SRC);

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

static GstOxiInfo *
open_recording (GstOxiReaderSrc *src, GInputStream *stream, const gchar *name,
                GCancellable *cancellable, GError **error)
{
  GstOxiFileSrc *self = GST_OXI_FILE_SRC (src);
  g_autofree gchar *channels = NULL, *profile = NULL;
  OxiRecordingOptions options = { 0 };
  OxiSensor sensor;

  g_object_get (self, "channels", &channels, "sensor", &profile, "rate", &options.rate, NULL);
  if (profile && !oxi_sensor_load (&sensor, profile, error))
    return NULL;
  options.channels = channels;
  options.sensor = profile ? &sensor : NULL;
  self->recording = oxi_recording_new (stream, name, &options, cancellable, error);
  if (!self->recording)
    return NULL;

  post_notes (self);
  self->next_frame = 0;
  self->info = gst_oxi_info_new_waveform (oxi_recording_get_rate (self->recording),
                                          oxi_recording_get_channels (self->recording));
  return gst_oxi_info_copy (self->info);
}

static GstBuffer *
read_buffer (GstOxiReaderSrc *src, guint64 *position, GCancellable *cancellable, GError **error)
{
  GstOxiFileSrc *self = GST_OXI_FILE_SRC (src);
  gsize frame_size = gst_oxi_info_get_n_channels (self->info) * sizeof (gdouble);
  g_autofree gdouble *frames = g_malloc (BUFFER_FRAMES * frame_size);
  guint64 first;
  gssize n_frames =
      oxi_recording_read (self->recording, frames, BUFFER_FRAMES, &first, cancellable, error);

  post_notes (self);
  *position = oxi_recording_get_position (self->recording);
  if (n_frames <= 0)
    return NULL;

  GstBuffer *buffer = gst_buffer_new_wrapped (g_steal_pointer (&frames), n_frames * frame_size);
  gst_oxi_buffer_stamp (buffer, first, n_frames, gst_oxi_info_get_rate (self->info));
  if (first != self->next_frame)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
  self->next_frame = first + n_frames;
  return buffer;
}

static void
close_recording (GstOxiReaderSrc *src)
{
  g_clear_pointer (&GST_OXI_FILE_SRC (src)->recording, oxi_recording_free);
  g_clear_pointer (&GST_OXI_FILE_SRC (src)->info, gst_oxi_info_free);
}

static void
finalize (GObject *object)
{
  g_free (GST_OXI_FILE_SRC (object)->channels);
  g_free (GST_OXI_FILE_SRC (object)->sensor);
  G_OBJECT_CLASS (gst_oxi_file_src_parent_class)->finalize (object);
}

static void
gst_oxi_file_src_class_init (GstOxiFileSrcClass *klass)
{
  GstOxiReaderSrcClass *reader_class = GST_OXI_READER_SRC_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = finalize;
  reader_class->open = open_recording;
  reader_class->read = read_buffer;
  reader_class->close = close_recording;

  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiFileSrc, channels),
      g_param_spec_string ("channels", "Channels",
                           "Columns by name or number, and their channels, as in "
                           "RED_ADC:660,IR_ADC:905 (unset: from the header)",
                           NULL, GST_OXI_PARAM_READY));
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiFileSrc, rate),
      g_param_spec_double (
          "rate", "Rate",
          "Samples a second, from 10 to 2000; overrides the time column (0: from the time column)",
          0, G_MAXDOUBLE, 0, GST_OXI_PARAM_READY));
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiFileSrc, sensor),
      g_param_spec_string ("sensor", "Sensor",
                           "A sensor profile, by name or as a file, that gives the wavelengths of "
                           "red and infrared (unset: 660 and 905)",
                           NULL, GST_OXI_PARAM_READY));
  gst_oxi_class_add_pad (klass, GST_PAD_SRC, GST_OXI_WAVEFORM_CAPS);
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass), "Oximetry file source",
                                         "Source/File/Oximetry",
                                         "Reads a waveform from a recording", GST_OXI_AUTHOR);
}

static void
gst_oxi_file_src_init (GstOxiFileSrc *self)
{
}
