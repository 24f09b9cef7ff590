/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxigtktrend.h"

#include "elements/render/oxicaption.h"
#include "models/vocabulary/oxierror.h"
#include "oxigtkcanvas.h"
#include "oxigtknodes.h"
#include "oxigtkwidgetprivate.h"

#include <math.h>

/**
 * OxiGtkTrend:
 *
 * Charts one vital over the last minutes or hours, with its alarm limits.
 *
 * Each point keeps the extremes of its stretch, so a short fall still shows after hours. The line
 * breaks where there was no value. The times when the vital was off the scale, or the patient was
 * not monitored, are shaded.
 *
 * ```xml
 * <object class="OxiGtkTrend">
 *   <property name="monitor">monitor</property>
 *   <property name="vital">spo2</property>
 *   <property name="span">3600</property>
 * </object>
 * ```
 *
 * ## CSS nodes
 *
 * ```
 * oxitrend.spo2
 * ├── label.name
 * ├── plot
 * │   ├── ink.trace
 * │   ├── ink.scale-text
 * │   ├── ink.grid-line
 * │   ├── ink.urgent
 * │   ╰── ink.off-scale
 * ╰── label.note
 * ```
 *
 * The trend has its vital's name as a class. The chart is drawn in the font of `plot`, and in the
 * `color` of each `ink`.
 *
 * ## Accessibility
 *
 * The trend has the role %GTK_ACCESSIBLE_ROLE_IMG. Its label names the vital and the span, and its
 * description gives the lowest and the highest value in that time.
 *
 * Since: 0.2
 */

enum {
  PROP_VITAL = 1,
  PROP_SPAN
};

struct _OxiGtkTrend {
  OxiGtkWidget parent;
  OxiVital vital;
  guint seconds, revision;
  GtkWidget *name, *chart, *note;
};

G_DEFINE_FINAL_TYPE (OxiGtkTrend, oxi_gtk_trend, OXI_GTK_TYPE_WIDGET);

/**
 * oxi_gtk_trend_new:
 * @monitor: (nullable): the monitor to show
 * @vital: one of the names that [property@OxiGtk.Trend:vital] lists
 *
 * Makes a chart of a vital's last ten minutes.
 *
 * Returns: the new widget
 *
 * Since: 0.2
 */
GtkWidget *
oxi_gtk_trend_new (GstOxiMonitor *monitor, const gchar *vital)
{
  return g_object_new (OXI_GTK_TYPE_TREND, "vital", vital, "monitor", monitor, NULL);
}

static void
draw (gpointer owner, const OxiPen *pen, OxiBox box)
{
  OxiGtkTrend *self = owner;

  oxi_plot_trend (pen, box, &oxi_gtk_widget_get_bed (self)->bedside, self->vital,
                  oxi_trend_find_span (self->seconds));
}

static void
tell_range (OxiGtkTrend *self, const OxiTrend *trend, guint span, const gchar *gaps)
{
  gdouble lowest = NAN, highest = NAN;

  for (guint i = 0; i < OXI_TREND_POINTS; i++) {
    OxiTrendPoint point = oxi_trend_get (trend, span, i);

    lowest = fmin (lowest, point.lowest);
    highest = fmax (highest, point.highest);
  }

  g_autofree gchar *low = oxi_vital_format (self->vital, lowest),
                   *high = oxi_vital_format (self->vital, highest);
  g_autoptr (GString) words = g_string_new (_ ("No data"));

  if (!isnan (lowest))
    g_string_printf (words, _ ("Lowest %s, highest %s"), low, high);
  if (*gaps)
    g_string_append_printf (words, ". %s", gaps);
  oxi_gtk_tell (self, GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, words->str);
}

static void
update (OxiGtkWidget *widget)
{
  OxiGtkTrend *self = OXI_GTK_TREND (widget);
  const OxiGtkBed *bed = oxi_gtk_widget_get_bed (self);

  if (self->revision == bed->revision)
    return;

  guint span = oxi_trend_find_span (self->seconds);
  g_autofree gchar *name = oxi_caption_trend (self->vital, span),
                   *gaps = oxi_caption_gaps (&bed->bedside, self->vital, span);

  self->revision = bed->revision;
  oxi_gtk_show_text (self->name, name);
  oxi_gtk_show_text (self->note, gaps);
  oxi_gtk_tell (self, GTK_ACCESSIBLE_PROPERTY_LABEL, name);
  tell_range (self, oxi_bedside_get_trend (&bed->bedside, self->vital), span, gaps);
  gtk_widget_queue_draw (self->chart);
}

static void
get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  OxiGtkTrend *self = OXI_GTK_TREND (object);

  if (id == PROP_VITAL)
    g_value_set_string (value, oxi_vitals[self->vital].field);
  else
    g_value_set_uint (value, self->seconds);
}

static void
set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  OxiGtkTrend *self = OXI_GTK_TREND (object);

  if (id == PROP_VITAL)
    oxi_gtk_widget_choose_vital (self, g_value_get_string (value), TRUE, &self->vital);
  else
    self->seconds = g_value_get_uint (value);
  self->revision = 0;
  update (OXI_GTK_WIDGET (self));
}

static void
oxi_gtk_trend_class_init (OxiGtkTrendClass *klass)
{
  G_OBJECT_CLASS (klass)->get_property = get_property;
  G_OBJECT_CLASS (klass)->set_property = set_property;
  oxi_gtk_widget_class_set_update (klass, update);
  gtk_widget_class_set_css_name (GTK_WIDGET_CLASS (klass), "oxitrend");
  gtk_widget_class_set_accessible_role (GTK_WIDGET_CLASS (klass), GTK_ACCESSIBLE_ROLE_IMG);

  /**
   * OxiGtkTrend:vital:
   *
   * The vital's field: `spo2`, `pulse_rate`, `svo2`, `methb`, `cohb` or `chb`.
   *
   * Since: 0.2
   */
  g_object_class_install_property (
      G_OBJECT_CLASS (klass), PROP_VITAL,
      g_param_spec_string ("vital", NULL, NULL, "spo2", OXI_GTK_PARAM));
  /**
   * OxiGtkTrend:span:
   *
   * The seconds that the chart covers. It shows them rounded up to 10 min, 1 h, 4 h or 12 h.
   *
   * Since: 0.2
   */
  g_object_class_install_property (G_OBJECT_CLASS (klass), PROP_SPAN,
                                   oxi_gtk_make_span_property ("span"));
}

static void
oxi_gtk_trend_init (OxiGtkTrend *self)
{
  self->seconds = oxi_trend_spans[0];
  self->name = oxi_gtk_add_label (self, "name");
  self->chart = oxi_gtk_add (self, oxi_gtk_canvas_new (draw, self), NULL);
  self->note = oxi_gtk_add_label (self, "note");
  gtk_widget_set_vexpand (self->chart, TRUE);
  gtk_widget_set_vexpand (GTK_WIDGET (self), FALSE);
  gtk_widget_add_css_class (GTK_WIDGET (self), oxi_vitals[self->vital].field);
}
