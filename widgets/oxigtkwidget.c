/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxigtkwidgetprivate.h"

#include "models/vocabulary/oxierror.h"
#include "oxigtknodes.h"

/**
 * OxiGtkWidget:
 *
 * The base of every widget that shows a [class@GstOxi.Monitor].
 *
 * A widget shows the monitor in its own property [property@OxiGtk.Widget:monitor], wherever it
 * stands in the window, and any number of widgets can show the same one. It neither starts nor
 * stops the monitor. While no widget is mapped, nothing is drawn and no timer runs.
 *
 * ```c
 * oxi_gtk_widget_set_monitor (OXI_GTK_WIDGET (view), monitor);
 * ```
 *
 * The class is not meant to be derived from outside this library. For a widget of your own, bind
 * the monitor's properties.
 *
 * ## CSS nodes
 *
 * Each subclass lists its nodes. The built-in style has the lowest priority, so any rule of a theme
 * or an application overrides it. It sets no background and no font family, and gives every size
 * relative to the font. Its hues are mixed with the text's colour, so that they suit a light or a
 * dark background. You can redefine them:
 *
 * ```css
 * @define-color oxi_spo2_color #0090ff;
 * ```
 *
 * The others are `oxi_pulse_rate_color`, `oxi_svo2_color`, `oxi_warning_color` and
 * `oxi_urgent_color`.
 *
 * ## Accessibility
 *
 * An alarm's priority is shown by its colour, by one to three exclamation marks and by the pace of
 * its flash, and screen readers get it in words. Nothing flashes where
 * [property@Gtk.Settings:gtk-enable-animations] is off.
 *
 * Since: 0.2
 */

#define STYLE "/org/gstoximetry/gtk/style.css"

enum {
  PROP_MONITOR = 1
};

typedef struct {
  OxiGtkFeed *feed;
} OxiGtkWidgetPrivate;

/* In the public class, this would be a virtual function that bindings offer. */
typedef struct {
  OxiGtkUpdateFunc update;
} ClassPrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_CODE (OxiGtkWidget, oxi_gtk_widget, GTK_TYPE_WIDGET,
                                  G_ADD_PRIVATE (OxiGtkWidget)
                                      g_type_add_class_private (g_define_type_id,
                                                                sizeof (ClassPrivate)));

static ClassPrivate *
get_class_private (gpointer klass)
{
  return G_TYPE_CLASS_GET_PRIVATE (klass, OXI_GTK_TYPE_WIDGET, ClassPrivate);
}

void
oxi_gtk_widget_class_set_update (gpointer klass, OxiGtkUpdateFunc func)
{
  get_class_private (klass)->update = func;
}

static OxiGtkFeed *
get_feed (gpointer self)
{
  OxiGtkWidgetPrivate *priv = oxi_gtk_widget_get_instance_private (self);

  return priv->feed;
}

const OxiGtkBed *
oxi_gtk_widget_get_bed (gpointer self)
{
  return oxi_gtk_feed_get_bed (get_feed (self));
}

const OxiGtkBed *
oxi_gtk_widget_read_bed (gpointer self)
{
  oxi_gtk_feed_read (get_feed (self));
  return oxi_gtk_widget_get_bed (self);
}

void
oxi_gtk_widget_choose_vital (gpointer self, const gchar *field, gboolean needs_trend,
                             OxiVital *vital)
{
  const gchar *fields[OXI_N_VITALS + 1] = { NULL };
  OxiVital vitals[OXI_N_VITALS];

  for (guint i = 0, count = 0; i < OXI_N_VITALS; i++) {
    if (!needs_trend || oxi_trend_find_place (i) >= 0) {
      vitals[count] = i;
      fields[count++] = oxi_vitals[i].field;
    }
  }

  gint found = field ? oxi_find_name (fields, field) : -1;
  g_autofree gchar *choices = oxi_list_names (fields);

  oxi_gtk_set_style (self, oxi_vitals[*vital].field, FALSE);
  if (found >= 0)
    *vital = vitals[found];
  else
    g_warning ("%s cannot show the vital “%s”; choose one of %s", G_OBJECT_TYPE_NAME (self),
               field ? field : "", choices);
  oxi_gtk_set_style (self, oxi_vitals[*vital].field, TRUE);
}

GParamSpec *
oxi_gtk_make_span_property (const gchar *name)
{
  return g_param_spec_uint (name, NULL, NULL, 1, oxi_trend_spans[OXI_N_SPANS - 1],
                            oxi_trend_spans[0], OXI_GTK_PARAM);
}

static void
update (OxiGtkWidget *self)
{
  OxiGtkUpdateFunc func = get_class_private (G_OBJECT_GET_CLASS (self))->update;

  /* Without children it has been disposed of. */
  if (func && gtk_widget_get_first_child (GTK_WIDGET (self)))
    func (self);
}

/**
 * oxi_gtk_widget_get_monitor: (get-property monitor)
 * @self: a widget
 *
 * Gets the monitor that the widget shows.
 *
 * Returns: (transfer none) (nullable): the monitor
 *
 * Since: 0.2
 */
GstOxiMonitor *
oxi_gtk_widget_get_monitor (OxiGtkWidget *self)
{
  g_return_val_if_fail (OXI_GTK_IS_WIDGET (self), NULL);
  return oxi_gtk_feed_get_monitor (get_feed (self));
}

/**
 * oxi_gtk_widget_set_monitor: (set-property monitor)
 * @self: a widget
 * @monitor: (nullable): the monitor to show
 *
 * Shows another monitor, or none. Nothing of the former one stays on the screen.
 *
 * Since: 0.2
 */
void
oxi_gtk_widget_set_monitor (OxiGtkWidget *self, GstOxiMonitor *monitor)
{
  g_return_if_fail (OXI_GTK_IS_WIDGET (self));
  g_return_if_fail (!monitor || GST_IS_OXI_MONITOR (monitor));
  if (monitor == oxi_gtk_widget_get_monitor (self))
    return;

  OxiGtkWidgetPrivate *priv = oxi_gtk_widget_get_instance_private (self);
  g_autoptr (OxiGtkFeed) former = priv->feed;

  priv->feed = oxi_gtk_feed_obtain (monitor);
  g_signal_handlers_disconnect_by_data (former, self);
  g_signal_connect_object (priv->feed, "changed", G_CALLBACK (update), self, G_CONNECT_SWAPPED);
  if (gtk_widget_get_mapped (GTK_WIDGET (self))) {
    oxi_gtk_feed_unwatch (former);
    oxi_gtk_feed_watch (priv->feed);
  }
  update (self);
  g_object_notify (G_OBJECT (self), "monitor");
}

static void
add_style (GdkDisplay *display)
{
  if (!display || g_object_get_data (G_OBJECT (display), STYLE))
    return;

  GtkCssProvider *provider = gtk_css_provider_new ();

  gtk_css_provider_load_from_resource (provider, STYLE);
  gtk_style_context_add_provider_for_display (display, GTK_STYLE_PROVIDER (provider),
                                              GTK_STYLE_PROVIDER_PRIORITY_FALLBACK);
  g_object_set_data_full (G_OBJECT (display), STYLE, provider, g_object_unref);
}

static void
root (GtkWidget *widget)
{
  GTK_WIDGET_CLASS (oxi_gtk_widget_parent_class)->root (widget);
  add_style (gtk_widget_get_display (widget));
}

static void
map (GtkWidget *widget)
{
  GTK_WIDGET_CLASS (oxi_gtk_widget_parent_class)->map (widget);
  oxi_gtk_feed_watch (get_feed (widget));
}

static void
unmap (GtkWidget *widget)
{
  oxi_gtk_feed_unwatch (get_feed (widget));
  GTK_WIDGET_CLASS (oxi_gtk_widget_parent_class)->unmap (widget);
}

static void
get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  g_value_set_object (value, oxi_gtk_widget_get_monitor (OXI_GTK_WIDGET (object)));
}

static void
set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  oxi_gtk_widget_set_monitor (OXI_GTK_WIDGET (object), g_value_get_object (value));
}

static void
constructed (GObject *object)
{
  G_OBJECT_CLASS (oxi_gtk_widget_parent_class)->constructed (object);
  update (OXI_GTK_WIDGET (object));
}

static void
dispose (GObject *object)
{
  GtkWidget *child;

  while ((child = gtk_widget_get_first_child (GTK_WIDGET (object))))
    gtk_widget_unparent (child);
  oxi_gtk_widget_set_monitor (OXI_GTK_WIDGET (object), NULL);
  G_OBJECT_CLASS (oxi_gtk_widget_parent_class)->dispose (object);
}

static void
finalize (GObject *object)
{
  g_object_unref (get_feed (object));
  G_OBJECT_CLASS (oxi_gtk_widget_parent_class)->finalize (object);
}

static void
oxi_gtk_widget_class_init (OxiGtkWidgetClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);

  oxi_bind_messages ();
  object_class->get_property = get_property;
  object_class->set_property = set_property;
  object_class->constructed = constructed;
  object_class->dispose = dispose;
  object_class->finalize = finalize;
  GTK_WIDGET_CLASS (klass)->root = root;
  GTK_WIDGET_CLASS (klass)->map = map;
  GTK_WIDGET_CLASS (klass)->unmap = unmap;

  /**
   * OxiGtkWidget:monitor: (getter get_monitor) (setter set_monitor)
   *
   * The monitor that the widget shows. Without one it shows no values.
   *
   * Since: 0.2
   */
  g_object_class_install_property (object_class, PROP_MONITOR,
                                   g_param_spec_object ("monitor", NULL, NULL, GST_TYPE_OXI_MONITOR,
                                                        OXI_GTK_PARAM | G_PARAM_EXPLICIT_NOTIFY));
}

static void
oxi_gtk_widget_init (OxiGtkWidget *self)
{
  OxiGtkWidgetPrivate *priv = oxi_gtk_widget_get_instance_private (self);

  priv->feed = oxi_gtk_feed_obtain (NULL);
  gtk_widget_set_layout_manager (GTK_WIDGET (self), gtk_box_layout_new (GTK_ORIENTATION_VERTICAL));
}
