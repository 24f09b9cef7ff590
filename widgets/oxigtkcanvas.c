/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxigtkcanvas.h"

#include "oxigtknodes.h"

struct _OxiGtkCanvas {
  GtkWidget parent;
  OxiGtkDrawFunc draw;
  gpointer owner;
  gint64 state;
  GtkWidget *inks[OXI_N_INKS];
};

G_DEFINE_FINAL_TYPE (OxiGtkCanvas, oxi_gtk_canvas, GTK_TYPE_WIDGET);

GtkWidget *
oxi_gtk_canvas_new (OxiGtkDrawFunc draw, gpointer owner)
{
  OxiGtkCanvas *self = g_object_new (oxi_gtk_canvas_get_type (), NULL);

  self->draw = draw;
  self->owner = owner;
  return GTK_WIDGET (self);
}

void
oxi_gtk_canvas_show (GtkWidget *canvas, gint64 state)
{
  if (OXI_GTK_CANVAS (canvas)->state != state)
    gtk_widget_queue_draw (canvas);
  OXI_GTK_CANVAS (canvas)->state = state;
}

static OxiColour
get_colour (GtkWidget *node)
{
  GdkRGBA colour;

#if GTK_CHECK_VERSION(4, 10, 0)
  gtk_widget_get_color (node, &colour);
#else
  gtk_style_context_get_color (gtk_widget_get_style_context (node), &colour);
#endif
  return (OxiColour){ colour.red, colour.green, colour.blue, colour.alpha };
}

static void
snapshot (GtkWidget *widget, GtkSnapshot *snapshot)
{
  OxiGtkCanvas *self = OXI_GTK_CANVAS (widget);
  OxiBox box = { 0, 0, gtk_widget_get_width (widget), gtk_widget_get_height (widget) };
  g_autoptr (PangoLayout) layout = gtk_widget_create_pango_layout (widget, NULL);
  OxiPen pen = { .cr = gtk_snapshot_append_cairo (
                     snapshot, &GRAPHENE_RECT_INIT (0, 0, box.width, box.height)),
                 .layout = layout,
                 .em = oxi_gtk_get_em (widget) };

  for (guint ink = 0; ink < OXI_N_INKS; ink++)
    pen.inks[ink] = get_colour (self->inks[ink]);
  self->draw (self->owner, &pen, box);
  cairo_destroy (pen.cr);
}

static void
dispose (GObject *object)
{
  for (guint ink = 0; ink < OXI_N_INKS; ink++)
    g_clear_pointer (&OXI_GTK_CANVAS (object)->inks[ink], gtk_widget_unparent);
  G_OBJECT_CLASS (oxi_gtk_canvas_parent_class)->dispose (object);
}

static void
oxi_gtk_canvas_class_init (OxiGtkCanvasClass *klass)
{
  G_OBJECT_CLASS (klass)->dispose = dispose;
  GTK_WIDGET_CLASS (klass)->snapshot = snapshot;
  gtk_widget_class_set_css_name (GTK_WIDGET_CLASS (klass), "plot");
  gtk_widget_class_set_layout_manager_type (GTK_WIDGET_CLASS (klass), GTK_TYPE_BIN_LAYOUT);
  gtk_widget_class_set_accessible_role (GTK_WIDGET_CLASS (klass), GTK_ACCESSIBLE_ROLE_PRESENTATION);
}

static void
oxi_gtk_canvas_init (OxiGtkCanvas *self)
{
  static const gchar *const names[OXI_N_INKS] = {
    [OXI_INK_TRACE] = "trace",   [OXI_INK_SCALE] = "scale-text",  [OXI_INK_GRID] = "grid-line",
    [OXI_INK_URGENT] = "urgent", [OXI_INK_WARNING] = "off-scale", [OXI_INK_POINT] = "point",
  };

  for (guint ink = 0; ink < OXI_N_INKS; ink++)
    self->inks[ink] = oxi_gtk_add (self,
                                   g_object_new (GTK_TYPE_BOX, "css-name", "ink", "accessible-role",
                                                 GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL),
                                   names[ink]);
}
