/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oximonitorview.h"

/* The picture is drawn for the widget's size, up to this many pixels across. */
#define WIDEST 1920
#define FRAMES_PER_S 30

struct _OxiMonitorView {
  GtkWidget parent;
  GstElement *size_filter, *sink;
  GstSample *shown;
  GdkTexture *texture;
  gint width, height;
};

G_DEFINE_FINAL_TYPE (OxiMonitorView, oxi_monitor_view, GTK_TYPE_WIDGET);

static void
ask_for_size (OxiMonitorView *self)
{
  g_autoptr (GstCaps) caps =
      gst_caps_new_simple ("video/x-raw", "width", G_TYPE_INT, self->width, "height", G_TYPE_INT,
                           self->height, "framerate", GST_TYPE_FRACTION, FRAMES_PER_S, 1, NULL);

  if (self->size_filter)
    g_object_set (self->size_filter, "caps", caps, NULL);
}

static GdkTexture *
make_texture (GstSample *sample)
{
  gint width = 0, height = 0;
  gpointer pixels;
  gsize size;

  gst_structure_get (gst_caps_get_structure (gst_sample_get_caps (sample), 0), "width", G_TYPE_INT,
                     &width, "height", G_TYPE_INT, &height, NULL);
  gst_buffer_extract_dup (gst_sample_get_buffer (sample), 0, -1, &pixels, &size);

  /* GTK 4.8 has no format with an unused byte, so that one is made opaque. */
  for (guint32 *pixel = pixels; pixel < (guint32 *) pixels + size / 4; pixel++)
    *pixel |= 0xff000000;

  g_autoptr (GBytes) bytes = g_bytes_new_take (pixels, size);
  return gdk_memory_texture_new (width, height, GDK_MEMORY_DEFAULT, bytes, (gsize) 4 * width);
}

/* The sink is asked for its newest frame, so nothing crosses threads and no frames pile up. */
static gboolean
fetch_frame (GtkWidget *widget, GdkFrameClock *clock, gpointer data)
{
  OxiMonitorView *self = OXI_MONITOR_VIEW (widget);
  g_autoptr (GstSample) sample = NULL;

  if (self->sink)
    g_object_get (self->sink, "last-sample", &sample, NULL);
  if ((sample ? gst_sample_get_buffer (sample) : NULL) ==
      (self->shown ? gst_sample_get_buffer (self->shown) : NULL))
    return G_SOURCE_CONTINUE;

  g_clear_pointer (&self->shown, gst_sample_unref);
  g_clear_object (&self->texture);
  self->texture = sample ? make_texture (sample) : NULL;
  self->shown = g_steal_pointer (&sample);
  gtk_widget_queue_draw (widget);
  return G_SOURCE_CONTINUE;
}

static void
snapshot (GtkWidget *widget, GtkSnapshot *picture)
{
  OxiMonitorView *self = OXI_MONITOR_VIEW (widget);
  graphene_rect_t bounds =
      GRAPHENE_RECT_INIT (0, 0, gtk_widget_get_width (widget), gtk_widget_get_height (widget));

  gtk_snapshot_append_color (picture, &(GdkRGBA){ 0, 0, 0, 1 }, &bounds);
  if (!self->texture)
    return;

  /* A paused picture is not drawn anew for another size, and keeps its shape. */
  gint width = gdk_texture_get_width (self->texture),
       height = gdk_texture_get_height (self->texture);
  if (width != self->width || height != self->height) {
    gfloat scale = MIN (bounds.size.width / width, bounds.size.height / height);

    graphene_rect_inset (&bounds, (bounds.size.width - scale * width) / 2,
                         (bounds.size.height - scale * height) / 2);
  }
  gtk_snapshot_append_texture (picture, self->texture, &bounds);
}

static void
size_allocate (GtkWidget *widget, gint width, gint height, gint baseline)
{
  OxiMonitorView *self = OXI_MONITOR_VIEW (widget);
  gdouble scale =
      MIN (gtk_widget_get_scale_factor (widget), (gdouble) WIDEST / MAX (MAX (width, height), 1));

  width = MAX (width * scale, 160);
  height = MAX (height * scale, 90);
  if (width != self->width || height != self->height) {
    self->width = width;
    self->height = height;
    ask_for_size (self);
  }
}

static void
forget_sink (OxiMonitorView *self)
{
  gst_clear_object (&self->size_filter);
  gst_clear_object (&self->sink);
}

GstElement *
oxi_monitor_view_make_sink (OxiMonitorView *self)
{
  GstElement *bin = gst_parse_bin_from_description (
      "oxirender name=render ! capsfilter name=size caps-change-mode=delayed ! fakesink "
      "name=frames sync=true async=false",
      TRUE, NULL);
  g_autoptr (GstElement) render = bin ? gst_bin_get_by_name (GST_BIN (bin), "render") : NULL;

  g_return_val_if_fail (render != NULL, NULL);
  g_autoptr (GstPad) waveform = gst_element_request_pad_simple (render, "waveform");
  gst_element_add_pad (bin, gst_ghost_pad_new ("waveform", waveform));
  forget_sink (self);
  self->size_filter = gst_bin_get_by_name (GST_BIN (bin), "size");
  self->sink = gst_bin_get_by_name (GST_BIN (bin), "frames");
  ask_for_size (self);
  return bin;
}

static void
dispose (GObject *object)
{
  OxiMonitorView *self = OXI_MONITOR_VIEW (object);

  forget_sink (self);
  g_clear_pointer (&self->shown, gst_sample_unref);
  g_clear_object (&self->texture);
  G_OBJECT_CLASS (oxi_monitor_view_parent_class)->dispose (object);
}

static void
oxi_monitor_view_class_init (OxiMonitorViewClass *klass)
{
  G_OBJECT_CLASS (klass)->dispose = dispose;
  GTK_WIDGET_CLASS (klass)->snapshot = snapshot;
  GTK_WIDGET_CLASS (klass)->size_allocate = size_allocate;
  gtk_widget_class_set_accessible_role (GTK_WIDGET_CLASS (klass), GTK_ACCESSIBLE_ROLE_IMG);
}

static void
oxi_monitor_view_init (OxiMonitorView *self)
{
  self->width = 640;
  self->height = 360;
  gtk_widget_set_size_request (GTK_WIDGET (self), 320, 180);
  gtk_widget_add_tick_callback (GTK_WIDGET (self), fetch_frame, NULL, NULL);
}
