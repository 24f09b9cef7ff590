/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxicurvecard.h"

#include "elements/render/oxiplot.h"
#include "formats/report/oxiodcreport.h"

#define PLOT_HEIGHT 280
#define WIDEST_PLOT 640
#define EM 13

static void
draw (GtkDrawingArea *area, cairo_t *cr, gint width, gint height, gpointer plot)
{
  static const gchar *const names[OXI_N_INKS] = {
    [OXI_INK_TRACE] = "accent_color", [OXI_INK_WARNING] = "warning_color"
  };
  g_autoptr (PangoLayout) layout = gtk_widget_create_pango_layout (GTK_WIDGET (area), NULL);
  GtkStyleContext *style = gtk_widget_get_style_context (GTK_WIDGET (area));
  OxiPen pen = { .cr = cr, .layout = layout, .em = EM };

  for (guint ink = 0; ink < OXI_N_INKS; ink++) {
    GdkRGBA rgba;

    if (!names[ink] || !gtk_style_context_lookup_color (style, names[ink], &rgba))
      gtk_style_context_get_color (style, &rgba);
    pen.inks[ink] =
        (OxiColour){ rgba.red, rgba.green, rgba.blue, ink == OXI_INK_GRID ? 0.1 : rgba.alpha };
  }
  oxi_plot_curve (&pen, (OxiBox){ 0, 0, MIN (width, WIDEST_PLOT), height }, plot);
}

static GtkWidget *
new_plot (const OxiPatient *patient)
{
  GtkWidget *area = g_object_new (GTK_TYPE_DRAWING_AREA, "content-height", PLOT_HEIGHT, NULL);
  OxiCurvePlot *plot = g_new (OxiCurvePlot, 1);

  oxi_curve_plot_init_pairs (plot, &patient->fit, &g_array_index (patient->pairs, OxiPair, 0),
                             patient->pairs->len, patient->target);
  gtk_widget_add_css_class (area, "caption");
  gtk_drawing_area_set_draw_func (GTK_DRAWING_AREA (area), draw, plot, g_free);
  return area;
}

GtkWidget *
oxi_curve_card_new (const OxiCurves *curves)
{
  g_autoptr (OxiReport) report = oxi_report_new ("");
  GtkWidget *box = g_object_new (GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL,
                                 "margin-start", 12, "margin-end", 12, NULL);

  oxi_odc_report (curves, FALSE, report, NULL);

  GtkWidget *text =
      g_object_new (GTK_TYPE_LABEL, "label", oxi_report_get_text (report), "wrap", TRUE,
                    "wrap-mode", PANGO_WRAP_WORD_CHAR, "xalign", 0.0F, "max-width-chars", 60, NULL);
  if (curves->n_patients > 1)
    gtk_widget_add_css_class (text, "monospace");
  else
    gtk_box_append (GTK_BOX (box), new_plot (curves->patients));
  gtk_box_append (GTK_BOX (box), text);
  return box;
}
