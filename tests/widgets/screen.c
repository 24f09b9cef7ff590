/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "screen.h"

GtkWidget *window;

static void
set_flag (gpointer flag)
{
  *(gboolean *) flag = TRUE;
}

void
pass_time (gdouble seconds)
{
  gboolean is_over = FALSE;

  g_timeout_add_once (1000 * seconds, set_flag, &is_over);
  while (!is_over)
    g_main_context_iteration (NULL, TRUE);
}

void
await_frame (void)
{
  GdkFrameClock *clock = gtk_widget_get_frame_clock (window);
  gboolean is_drawn = FALSE;
  gulong handler =
      g_signal_connect_swapped (clock, "after-paint", G_CALLBACK (set_flag), &is_drawn);

  gtk_widget_queue_draw (window);
  while (!is_drawn)
    g_main_context_iteration (NULL, TRUE);
  g_signal_handler_disconnect (clock, handler);
}

void
show (GtkWidget *child, gint width, gint height)
{
  if (window)
    gtk_window_destroy (GTK_WINDOW (g_steal_pointer (&window)));
  if (!child)
    return;
  window = g_object_new (GTK_TYPE_WINDOW, "child", child, "default-width", width, "default-height",
                         height, NULL);
  gtk_window_present (GTK_WINDOW (window));
  await (gtk_widget_get_width (child) > 0);
  await_frame ();
}

GPtrArray *
list_shown (gpointer root, GType type)
{
  GPtrArray *found = g_ptr_array_new ();
  g_autoptr (GQueue) left = g_queue_new ();

  for (GtkWidget *widget = root; widget; widget = g_queue_pop_head (left)) {
    if (!gtk_widget_get_mapped (widget))
      continue;
    if (G_TYPE_CHECK_INSTANCE_TYPE (widget, type))
      g_ptr_array_add (found, widget);
    for (GtkWidget *child = gtk_widget_get_last_child (widget); child;
         child = gtk_widget_get_prev_sibling (child))
      g_queue_push_head (left, child);
  }
  return found;
}

gpointer
find_shown (gpointer root, GType type, const gchar *style)
{
  g_autoptr (GPtrArray) widgets = list_shown (root, type);

  for (guint i = 0; i < widgets->len; i++)
    if (!style || gtk_widget_has_css_class (widgets->pdata[i], style))
      return widgets->pdata[i];
  return NULL;
}

gboolean
shows (gpointer root, const gchar *text)
{
  g_autoptr (GPtrArray) labels = list_shown (root, GTK_TYPE_LABEL);

  for (guint i = 0; i < labels->len; i++)
    if (strstr (gtk_label_get_text (labels->pdata[i]), text))
      return TRUE;
  return FALSE;
}

gboolean
tells (gpointer widget, GtkAccessibleProperty property, const gchar *text)
{
  g_autofree gchar *other = gtk_test_accessible_check_property (widget, property, text);

  if (other)
    g_test_message ("It tells “%s”", other);
  return !other;
}

graphene_rect_t
get_bounds (gpointer widget)
{
  graphene_rect_t bounds;

  g_assert_true (gtk_widget_compute_bounds (widget, window, &bounds));
  return bounds;
}

cairo_surface_t *
take_picture (void)
{
  g_autoptr (GdkPaintable) paintable = gtk_widget_paintable_new (window);
  gint width = gtk_widget_get_width (window), height = gtk_widget_get_height (window);
  cairo_surface_t *picture = cairo_image_surface_create (CAIRO_FORMAT_RGB24, width, height);
  GtkSnapshot *snapshot = gtk_snapshot_new ();

  await_frame ();
  /* The paintable takes the frame over when the loop is idle. */
  pass_time (0.01);
  gdk_paintable_snapshot (paintable, snapshot, width, height);

  g_autoptr (GskRenderNode) node = gtk_snapshot_free_to_node (snapshot);
  cairo_t *cr = cairo_create (picture);

  gsk_render_node_draw (node, cr);
  cairo_destroy (cr);
  cairo_surface_flush (picture);
  return picture;
}

static GArray *
list_pixels (cairo_surface_t *picture, gpointer widget)
{
  GArray *pixels = g_array_new (FALSE, FALSE, sizeof (guint32));
  graphene_rect_t box = get_bounds (widget);
  gint width = cairo_image_surface_get_width (picture),
       right = MIN (box.origin.x + box.size.width, width),
       bottom = MIN (box.origin.y + box.size.height, cairo_image_surface_get_height (picture));
  const guint32 *data = (gconstpointer) cairo_image_surface_get_data (picture);

  for (gint y = MAX (box.origin.y, 0); y < bottom; y++) {
    for (gint x = MAX (box.origin.x, 0); x < right; x++) {
      guint32 rgb = data[y * width + x] & 0xffffff;

      g_array_append_val (pixels, rgb);
    }
  }
  return pixels;
}

static guint
count (const GArray *pixels, guint32 rgb)
{
  guint found = 0;

  for (guint i = 0; i < pixels->len; i++)
    found += g_array_index (pixels, guint32, i) == rgb;
  return found;
}

guint
count_pixels (gpointer widget, guint32 rgb)
{
  cairo_surface_t *picture = take_picture ();
  g_autoptr (GArray) pixels = list_pixels (picture, widget);

  cairo_surface_destroy (picture);
  return count (pixels, rgb);
}

static gdouble
get_luminance (const gdouble *channels)
{
  static const gdouble weights[] = { 0.2126, 0.7152, 0.0722 };
  gdouble sum = 0;

  for (guint i = 0; i < G_N_ELEMENTS (weights); i++)
    sum += weights[i] * (channels[i] <= 0.04045 ? channels[i] / 12.92
                                                : pow ((channels[i] + 0.055) / 1.055, 2.4));
  return sum;
}

gdouble
measure_contrast (GtkWidget *label, cairo_surface_t *picture)
{
  g_autoptr (GArray) pixels = list_pixels (picture, label);
  guint32 commonest = 0;
  guint most = 0;
  GdkRGBA ink;

  for (guint i = 0; i < pixels->len; i += pixels->len / 23 + 1) {
    guint32 rgb = g_array_index (pixels, guint32, i);
    guint found = count (pixels, rgb);

    commonest = found > most ? rgb : commonest;
    most = MAX (most, found);
  }
  g_assert_cmpuint (most, >, 0);
  G_GNUC_BEGIN_IGNORE_DEPRECATIONS
  gtk_style_context_get_color (gtk_widget_get_style_context (label), &ink);
  G_GNUC_END_IGNORE_DEPRECATIONS

  gdouble ground[] = { (commonest >> 16) / 255.0, (commonest >> 8 & 0xff) / 255.0,
                       (commonest & 0xff) / 255.0 },
          text[] = { ink.red, ink.green, ink.blue };
  for (guint i = 0; i < G_N_ELEMENTS (text); i++)
    text[i] += (1 - ink.alpha) * (ground[i] - text[i]);

  gdouble ratio = (get_luminance (text) + 0.05) / (get_luminance (ground) + 0.05);
  return fmax (ratio, 1 / ratio);
}
