/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gstoxireadersrc.h"

#include "formats/files/oxitext.h"

#include <math.h>

typedef struct {
  /* Under the object lock. */
  gchar *location;
  guint64 size;
  gdouble progress;
  /* Negative until it is known. */
  gint64 duration;

  gchar *name;
  GInputStream *stream;
  GCancellable *cancellable;
  gboolean is_open, must_seek;
  /* They are tried again after a flush that kept them from going out. */
  GstCaps *unsent_caps;
} GstOxiReaderSrcPrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE (GstOxiReaderSrc, gst_oxi_reader_src, GST_TYPE_PUSH_SRC);

static GstOxiReaderSrcPrivate *
get_private (gpointer self)
{
  return gst_oxi_reader_src_get_instance_private (GST_OXI_READER_SRC (self));
}

static GInputStream *
open_location (GstOxiReaderSrc *self, GError **error)
{
  g_autofree gchar *location = NULL;

  g_object_get (self, "location", &location, NULL);
  return oxi_file_open (location, error);
}

static gboolean
start (GstBaseSrc *src)
{
  GstOxiReaderSrcPrivate *priv = get_private (src);
  g_autofree gchar *location = NULL;
  g_autoptr (GError) error = NULL;

  g_object_get (src, "location", &location, NULL);
  if (!location || !*location) {
    GST_ELEMENT_ERROR (src, RESOURCE, NOT_FOUND,
                       (_ ("No file was given; set location to one, or to - for standard input")),
                       (NULL));
    return FALSE;
  }
  priv->stream = oxi_file_open (location, &error);
  if (!priv->stream) {
    GST_ELEMENT_ERROR (src, RESOURCE, OPEN_READ, ("%s", error->message), (NULL));
    return FALSE;
  }
  priv->name = oxi_file_display_name (location);

  GST_OXI_LOCK_SCOPE (src);
  priv->progress = 0;
  priv->duration = -1;
  priv->size = oxi_file_estimate_size (priv->stream);
  return TRUE;
}

static void
close_file (GstOxiReaderSrc *self)
{
  GstOxiReaderSrcPrivate *priv = get_private (self);

  GST_OXI_READER_SRC_GET_CLASS (self)->close (self);
  g_clear_object (&priv->stream);
  gst_clear_caps (&priv->unsent_caps);
  priv->is_open = FALSE;
}

static gboolean
stop (GstBaseSrc *src)
{
  GstOxiReaderSrcPrivate *priv = get_private (src);

  close_file (GST_OXI_READER_SRC (src));
  g_clear_pointer (&priv->name, g_free);

  GST_OXI_LOCK_SCOPE (src);
  priv->size = 0;
  return TRUE;
}

gboolean
gst_oxi_reader_src_can_reopen (GstOxiReaderSrc *src)
{
  GstOxiReaderSrcPrivate *priv = get_private (src);
  GST_OXI_LOCK_SCOPE (src);

  return priv->size > 0 && g_strcmp0 (priv->location, "-") != 0;
}

static void
unschedule (GCancellable *cancellable, gpointer id)
{
  gst_clock_id_unschedule (id);
}

gboolean
gst_oxi_reader_src_wait (GstOxiReaderSrc *src, GstClockTime time, GCancellable *cancellable,
                         GError **error)
{
  g_autoptr (GstClock) clock = gst_element_get_clock (GST_ELEMENT (src));

  if (clock && GST_CLOCK_TIME_IS_VALID (time)) {
    GstClockID id =
        gst_clock_new_single_shot_id (clock, gst_element_get_base_time (GST_ELEMENT (src)) + time);
    gulong handler = g_cancellable_connect (cancellable, G_CALLBACK (unschedule), id, NULL);

    gst_clock_id_wait (id, NULL);
    g_cancellable_disconnect (cancellable, handler);
    gst_clock_id_unref (id);
  }
  return !g_cancellable_set_error_if_cancelled (cancellable, error);
}

static gboolean
is_seekable (GstBaseSrc *src)
{
  return gst_oxi_reader_src_can_reopen (GST_OXI_READER_SRC (src));
}

static gboolean
do_seek (GstBaseSrc *src, GstSegment *segment)
{
  if (segment->rate < 0 || (get_private (src)->is_open && !is_seekable (src)))
    return FALSE;
  segment->time = segment->start;
  get_private (src)->must_seek = TRUE;
  return TRUE;
}

/* Leaves it open at the segment's position, or else closed with an error. */
static void
prepare_reader (GstOxiReaderSrc *self, GError **error)
{
  GstOxiReaderSrcClass *klass = GST_OXI_READER_SRC_GET_CLASS (self);
  GstOxiReaderSrcPrivate *priv = get_private (self);
  GstClockTime position = GST_BASE_SRC (self)->segment.position;

  if (priv->is_open && priv->must_seek && !klass->seek (self, position))
    close_file (self);
  priv->must_seek = FALSE;
  if (!priv->stream)
    priv->stream = open_location (self, error);
  if (priv->is_open || !priv->stream)
    return;

  /* Opening a file is quick, and a seek must not leave it half read. */
  priv->unsent_caps = klass->open (self, priv->stream, priv->name,
                                   priv->size > 0 ? NULL : priv->cancellable, error);
  priv->is_open = priv->unsent_caps != NULL;
  if (priv->is_open)
    klass->seek (self, position);
  for (const gchar *const *note = oxi_file_get_notes (priv->stream); note && *note; note++)
    GST_ELEMENT_WARNING (self, STREAM, DECODE, ("%s: %s", priv->name, *note), (NULL));
}

static GstFlowReturn
create (GstPushSrc *src, GstBuffer **buffer)
{
  GstOxiReaderSrc *self = GST_OXI_READER_SRC (src);
  GstOxiReaderSrcClass *klass = GST_OXI_READER_SRC_GET_CLASS (self);
  GstOxiReaderSrcPrivate *priv = get_private (self);
  g_autoptr (GError) error = NULL;
  gdouble progress = 0;

  prepare_reader (self, &error);
  if (priv->unsent_caps) {
    if (!gst_base_src_set_caps (GST_BASE_SRC (self), priv->unsent_caps))
      return GST_PAD_IS_FLUSHING (GST_BASE_SRC_PAD (self)) ||
                     g_cancellable_is_cancelled (priv->cancellable)
                 ? GST_FLOW_FLUSHING
                 : GST_FLOW_NOT_NEGOTIATED;
    gst_clear_caps (&priv->unsent_caps);
  }
  *buffer =
      priv->is_open ? klass->read (self, priv->size, &progress, priv->cancellable, &error) : NULL;
  if (g_error_matches (error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    return GST_FLOW_FLUSHING;
  if (error) {
    GST_ELEMENT_ERROR (self, STREAM, DECODE, ("%s", error->message), (NULL));
    return GST_FLOW_ERROR;
  }

  GST_OXI_LOCK_SCOPE (self);
  priv->progress = progress;
  return *buffer ? GST_FLOW_OK : GST_FLOW_EOS;
}

static gboolean
unlock (GstBaseSrc *src)
{
  g_cancellable_cancel (get_private (src)->cancellable);
  return TRUE;
}

static gboolean
unlock_stop (GstBaseSrc *src)
{
  g_cancellable_reset (get_private (src)->cancellable);
  return TRUE;
}

static gboolean
tell_duration (GstOxiReaderSrc *self, GstQuery *query)
{
  GstOxiReaderSrcPrivate *priv = get_private (self);

  if (!gst_oxi_reader_src_can_reopen (self))
    return FALSE;
  GST_OBJECT_LOCK (self);
  gint64 duration = priv->duration;
  GST_OBJECT_UNLOCK (self);

  if (duration < 0) {
    g_autoptr (GInputStream) stream = open_location (self, NULL);
    gdouble seconds = stream ? GST_OXI_READER_SRC_GET_CLASS (self)->measure (self, stream) : NAN;

    if (isnan (seconds))
      return FALSE;
    GST_OXI_LOCK_SCOPE (self);
    duration = priv->duration =
        llround (fmin (seconds, (gdouble) G_MAXINT64 / GST_SECOND - 1) * GST_SECOND);
  }
  gst_query_set_duration (query, GST_FORMAT_TIME, duration);
  return TRUE;
}

/* A table's duration is unknown until it is read, but the share of its bytes is not. */
static gboolean
handle_query (GstBaseSrc *src, GstQuery *query)
{
  GstOxiReaderSrcPrivate *priv = get_private (src);
  GstFormat format = GST_FORMAT_UNDEFINED;

  if (GST_QUERY_TYPE (query) == GST_QUERY_DURATION)
    gst_query_parse_duration (query, &format, NULL);
  if (format == GST_FORMAT_TIME)
    return tell_duration (GST_OXI_READER_SRC (src), query);
  format = GST_FORMAT_UNDEFINED;
  if (GST_QUERY_TYPE (query) == GST_QUERY_POSITION)
    gst_query_parse_position (query, &format, NULL);
  if (format != GST_FORMAT_PERCENT)
    return GST_BASE_SRC_CLASS (gst_oxi_reader_src_parent_class)->query (src, query);

  GST_OXI_LOCK_SCOPE (src);
  if (priv->size > 0)
    gst_query_set_position (query, format, MIN (priv->progress, 1) * GST_FORMAT_PERCENT_MAX);
  return priv->size > 0;
}

static void
finalize (GObject *object)
{
  g_free (get_private (object)->location);
  g_object_unref (get_private (object)->cancellable);
  G_OBJECT_CLASS (gst_oxi_reader_src_parent_class)->finalize (object);
}

static void
gst_oxi_reader_src_class_init (GstOxiReaderSrcClass *klass)
{
  GstBaseSrcClass *src_class = GST_BASE_SRC_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = finalize;
  src_class->start = start;
  src_class->stop = stop;
  src_class->negotiate = gst_oxi_src_negotiate_later;
  src_class->is_seekable = is_seekable;
  src_class->do_seek = do_seek;
  src_class->unlock = unlock;
  src_class->unlock_stop = unlock_stop;
  src_class->query = handle_query;
  GST_PUSH_SRC_CLASS (klass)->create = create;

  gst_oxi_class_add_property (klass, G_PRIVATE_OFFSET (GstOxiReaderSrc, location),
                              g_param_spec_string ("location", "Location",
                                                   "The file to read, or - for standard input",
                                                   NULL, GST_OXI_PARAM_READY));
}

static void
gst_oxi_reader_src_init (GstOxiReaderSrc *self)
{
  get_private (self)->cancellable = g_cancellable_new ();
  gst_base_src_set_format (GST_BASE_SRC (self), GST_FORMAT_TIME);
}
