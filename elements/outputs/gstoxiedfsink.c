/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-oxiedfsink
 *
 * Records a waveform as BDF+, which keeps whole counts of up to 23 bits and a sign without loss.
 * The file is valid after each second. If the channels or the rate change, it goes on in a further
 * file, NAME-2.bdf and so on.
 *
 * |[
 * gst-launch-1.0 oxitestsrc duration=60 ! oxiedfsink location=light.bdf
 * gst-launch-1.0 -e oxisensorsrc ! tee name=t ! oxiedfsink location=night.bdf t. ! oxivitals \
 *     ! oxicsvsink
 * ]|
 */

#include "gstoxiedfsink.h"

#include "formats/recording/oxibdfwriter.h"
#include "gstoxiinputguard.h"

/* After a longer gap it goes on in a further file. */
#define LONGEST_GAP_S 3600.0

struct _GstOxiEdfSink {
  GstBaseSink parent;
  /* Under the object lock. */
  gchar *location;

  GstCaps *caps;
  GstOxiInfo *info;
  OxiBdfWriter *writer;
  gboolean is_new_file;
  guint n_files;
  GstOxiTimeline timeline;
};

G_DEFINE_FINAL_TYPE (GstOxiEdfSink, gst_oxi_edf_sink, GST_TYPE_BASE_SINK);

static gboolean
report (GstOxiEdfSink *self, const GError *error)
{
  for (gchar *loss; self->writer && (loss = oxi_bdf_writer_take_loss (self->writer)); g_free (loss))
    GST_ELEMENT_WARNING (self, STREAM, ENCODE, ("%s", loss), (NULL));
  if (error)
    GST_ELEMENT_ERROR (self, RESOURCE, WRITE, ("%s", error->message), (NULL));
  return !error;
}

static gboolean
finish_file (GstOxiEdfSink *self)
{
  g_autoptr (GError) error = NULL;

  if (self->writer)
    oxi_bdf_writer_finish (self->writer, &error);
  gboolean is_finished = report (self, error);
  g_clear_pointer (&self->writer, oxi_bdf_writer_free);
  return is_finished;
}

static gchar *
name_file (GstOxiEdfSink *self)
{
  g_autofree gchar *location = NULL;

  g_object_get (self, "location", &location, NULL);
  if (++self->n_files == 1)
    return g_steal_pointer (&location);

  const gchar *dot = strrchr (location, '.');
  gint stem = dot && !strchr (dot, '/') ? (gsize) (dot - location) : strlen (location);
  gchar *path = g_strdup_printf ("%.*s-%u%s", stem, location, self->n_files, location + stem);

  /* Only the file that the user named may be written over. */
  while (g_file_test (path, G_FILE_TEST_EXISTS)) {
    g_free (path);
    path = g_strdup_printf ("%.*s-%u%s", stem, location, ++self->n_files, location + stem);
  }
  GST_ELEMENT_WARNING (
      self, STREAM, FORMAT,
      (_ ("The stream has changed or broken off, so the recording goes on in %s"), path), (NULL));
  return path;
}

static gboolean
begin_file (GstOxiEdfSink *self)
{
  g_autoptr (GError) error = NULL;
  gint numerator = 0, denominator = 1;

  if (!finish_file (self))
    return FALSE;

  g_autofree gchar *path = name_file (self);
  /* Here a dash is a name like any other. */
  if (!gst_oxi_sink_guard_inputs (GST_BASE_SINK (self), g_str_equal (path, "-") ? "./-" : path))
    return FALSE;
  GST_OXI_DEBUG (self, "writes to %s", path);
  self->is_new_file = TRUE;
  gst_structure_get_fraction (gst_caps_get_structure (self->caps, 0), "rate", &numerator,
                              &denominator);
  self->writer = oxi_bdf_writer_new (path, gst_oxi_info_get_channels (self->info), numerator,
                                     denominator, gst_oxi_caps_get_notes (self->caps) != 0, &error);
  return report (self, error);
}

static gboolean
set_caps (GstBaseSink *sink, GstCaps *caps)
{
  GstOxiEdfSink *self = GST_OXI_EDF_SINK (sink);

  if (self->writer && gst_caps_is_equal (caps, self->caps))
    return TRUE;
  gst_caps_replace (&self->caps, caps);
  self->timeline = (GstOxiTimeline){ 0 };
  g_clear_pointer (&self->info, gst_oxi_info_free);
  self->info = gst_oxi_element_read_caps (self, caps);
  return self->info && begin_file (self);
}

static GstFlowReturn
render (GstBaseSink *sink, GstBuffer *buffer)
{
  GstOxiEdfSink *self = GST_OXI_EDF_SINK (sink);
  g_autoptr (GError) error = NULL;
  GstMapInfo map;

  if (!self->info)
    return GST_FLOW_NOT_NEGOTIATED;

  gssize n_frames =
      gst_oxi_element_count_frames (self, buffer, gst_oxi_info_get_n_channels (self->info));
  gdouble rate = gst_oxi_info_get_rate (self->info);
  gdouble missing = gst_oxi_timeline_follow (&self->timeline, buffer, MAX (n_frames, 0), rate);
  gboolean goes_on = self->writer && missing >= 0 && missing <= LONGEST_GAP_S * rate;

  if (missing != 0)
    GST_OXI_DEBUG (self, "the time leaps by %g s, so it %s", missing / rate,
                   goes_on ? "fills the gap" : "begins another file");
  if (n_frames < 0 || (!goes_on && !begin_file (self)) ||
      !gst_buffer_map (buffer, &map, GST_MAP_READ))
    return GST_FLOW_ERROR;
  if (self->is_new_file && GST_BUFFER_PTS_IS_VALID (buffer))
    oxi_bdf_writer_set_start (self->writer, gst_oxi_caps_get_start (self->caps) +
                                                (gdouble) GST_BUFFER_PTS (buffer) / GST_SECOND);
  self->is_new_file = FALSE;
  if (oxi_bdf_writer_add (self->writer, NULL, goes_on ? missing : 0, &error))
    oxi_bdf_writer_add (self->writer,
                        GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_GAP) ? NULL : map.data,
                        n_frames, &error);
  gst_buffer_unmap (buffer, &map);

  return report (self, error) ? GST_FLOW_OK : GST_FLOW_ERROR;
}

static gboolean
handle_event (GstBaseSink *sink, GstEvent *event)
{
  if (GST_EVENT_TYPE (event) == GST_EVENT_EOS && !finish_file (GST_OXI_EDF_SINK (sink))) {
    gst_event_unref (event);
    return FALSE;
  }
  return GST_BASE_SINK_CLASS (gst_oxi_edf_sink_parent_class)->event (sink, event);
}

static gboolean
start (GstBaseSink *sink)
{
  g_autofree gchar *location = NULL;

  gst_oxi_sink_guard_start (sink);
  g_object_get (sink, "location", &location, NULL);
  GST_OXI_EDF_SINK (sink)->n_files = 0;
  if (!location)
    GST_ELEMENT_ERROR (sink, RESOURCE, NOT_FOUND, (_ ("No file was given; set location to one")),
                       (NULL));
  return location != NULL;
}

static gboolean
stop (GstBaseSink *sink)
{
  GstOxiEdfSink *self = GST_OXI_EDF_SINK (sink);

  finish_file (self);
  gst_clear_caps (&self->caps);
  g_clear_pointer (&self->info, gst_oxi_info_free);
  return TRUE;
}

static void
finalize (GObject *object)
{
  g_free (GST_OXI_EDF_SINK (object)->location);
  G_OBJECT_CLASS (gst_oxi_edf_sink_parent_class)->finalize (object);
}

static void
gst_oxi_edf_sink_class_init (GstOxiEdfSinkClass *klass)
{
  GstBaseSinkClass *sink_class = GST_BASE_SINK_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = finalize;
  sink_class->start = start;
  sink_class->stop = stop;
  sink_class->set_caps = set_caps;
  sink_class->render = render;
  sink_class->event = handle_event;

  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiEdfSink, location),
      g_param_spec_string ("location", "Location", "The file to write", NULL, GST_OXI_PARAM_READY));
  gst_oxi_class_add_pad (klass, GST_PAD_SINK, GST_OXI_WAVEFORM_CAPS);
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass), "BDF+ sink",
                                         "Sink/File/Oximetry", "Records a waveform without loss",
                                         GST_OXI_AUTHOR);
}

static void
gst_oxi_edf_sink_init (GstOxiEdfSink *self)
{
  gst_oxi_sink_follow_rows (GST_BASE_SINK (self));
}
