/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxicards.h"

#include "formats/report/oxisummaryreport.h"
#include "models/vocabulary/oxierror.h"
#include "oxilanes.h"

#include <math.h>

static GtkWidget *
add_label (GtkWidget *box, const gchar *text, const gchar *style)
{
  GtkWidget *label = g_object_new (GTK_TYPE_LABEL, "label", text, "xalign", 0.0F, NULL);

  gtk_widget_add_css_class (label, style);
  gtk_box_append (GTK_BOX (box), label);
  return label;
}

static GtkWidget *
add_figure (GtkFlowBox *figures, const gchar *title, const gchar *value, const gchar *unit)
{
  GtkWidget *box = gtk_box_new (GTK_ORIENTATION_VERTICAL, 0);
  g_autofree gchar *text = g_strconcat (value, unit ? " " : NULL, unit, NULL);

  gtk_widget_add_css_class (add_label (box, title, "caption"), "dim-label");
  add_label (box, text, "title-4");
  gtk_flow_box_append (figures, box);
  gtk_widget_set_focusable (gtk_widget_get_parent (box), FALSE);
  return box;
}

static GtkWidget *
add_number (GtkFlowBox *figures, const gchar *title, gdouble value, gint decimals,
            const gchar *unit)
{
  g_autofree gchar *text = g_strdup_printf ("%.*f", decimals, value);

  return add_figure (figures, title, isfinite (value) ? text : "--",
                     isfinite (value) ? unit : NULL);
}

static gdouble
find_measure (const OxiSummary *summary, const gchar *name)
{
  OxiMeasure measures[OXI_N_MEASURES];

  oxi_summary_measure (summary, measures);
  for (guint i = 0; i < OXI_N_MEASURES; i++)
    if (g_str_equal (measures[i].name, name))
      return measures[i].value;
  g_return_val_if_reached (NAN);
}

static void
add_oxygen (GtkFlowBox *figures, const OxiSummary *summary)
{
  const OxiNight *oxygen = oxi_summary_find_night (summary, OXI_VITAL_SPO2);
  g_autofree gchar *bound =
      oxygen ? oxi_night_format_bound (oxygen, OXI_VITAL_SPO2, OXI_BELOW) : NULL;

  if (bound)
    add_figure (figures, _ ("Lowest SpO2"), bound, "%");
  else
    add_number (figures, _ ("Lowest SpO2"), oxygen ? oxygen->tallies[OXI_VITAL_SPO2].min : NAN, 0,
                "%");
  add_number (figures, _ ("ODI 3 %"), find_measure (summary, "odi3"), 1, "/h");
  add_number (figures, _ ("Below 90 %"), find_measure (summary, "minutes_below_90"), 1, "min");
}

static void
add_remark (GtkWidget *figure, const gchar *text, const gchar *style)
{
  GtkWidget *label = add_label (figure, text, "caption");

  g_object_set (label, "wrap", TRUE, "max-width-chars", 14, NULL);
  gtk_widget_add_css_class (label, style);
}

static void
add_mean (GtkFlowBox *figures, const OxiSummary *summary, OxiVital vital)
{
  const OxiNight *night = oxi_summary_find_night (summary, vital);
  gdouble mean = night ? oxi_night_get_figures (night, vital).mean : NAN;
  gboolean is_imprecise;
  g_autofree gchar *title = g_strdup_printf (_ ("Mean %s"), _ (oxi_vitals[vital].label)),
                   *estimate = oxi_summary_format_estimate (summary, vital, &is_imprecise);

  /* Two wavelengths may give the haemoglobins' fields, but never a value. */
  if (vital >= OXI_VITAL_METHB && !night && !estimate)
    return;

  GtkWidget *figure = estimate
                          ? add_figure (figures, title, estimate, oxi_vitals[vital].unit)
                          : add_number (figures, title, mean, vital == OXI_VITAL_PULSE_RATE ? 0 : 1,
                                        oxi_vitals[vital].unit);

  if (is_imprecise)
    add_remark (figure, oxi_summary_advise (summary, vital), "warning");
  if (night && summary->nights[OXI_FROM_WAVEFORM] && summary->nights[OXI_FROM_DEVICE]) {
    g_autofree gchar *whose = g_strdup_printf (
        _ ("from %s"), oxi_summary_name_source (summary, oxi_summary_find_source (summary, vital)));

    add_remark (figure, whose, "dim-label");
  }
}

void
oxi_cards_show_figures (GtkFlowBox *figures, const OxiSummary *summary)
{
  g_autofree gchar *length = oxi_format_length (summary->duration);
  gboolean is_of_oximeter = oxi_summary_get_lead (summary) <= OXI_VITAL_PULSE_RATE;

  for (GtkWidget *old; (old = gtk_widget_get_first_child (GTK_WIDGET (figures)));)
    gtk_flow_box_remove (figures, old);
  if (summary->duration == 0)
    return;
  add_figure (figures, _ ("Duration"), length, NULL);
  if (is_of_oximeter) {
    add_mean (figures, summary, OXI_VITAL_SPO2);
    add_oxygen (figures, summary);
    add_mean (figures, summary, OXI_VITAL_PULSE_RATE);
  }
  for (OxiVital vital = OXI_VITAL_SVO2; vital <= OXI_VITAL_CHB; vital++)
    if (vital != OXI_VITAL_PI && vital != OXI_VITAL_BREATH_RATE &&
        oxi_summary_find_source (summary, vital) >= 0)
      add_mean (figures, summary, vital);
}

static void
draw_dot (GtkDrawingArea *area, cairo_t *cr, gint width, gint height, gpointer colour)
{
  gdk_cairo_set_source_rgba (cr, colour);
  cairo_arc (cr, width / 2.0, height / 2.0, width / 2.0, 0, 2 * G_PI);
  cairo_fill (cr);
}

GtkWidget *
oxi_cards_new_event (const OxiCase *recording, const OxiEvent *event, const gchar *title)
{
  GtkWidget *row = gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 10),
            *lines = g_object_new (GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL,
                                   "margin-top", 4, "margin-bottom", 4, NULL),
            *dot = g_object_new (GTK_TYPE_DRAWING_AREA, "content-width", 10, NULL);
  GdkRGBA colour = oxi_event_get_colour (event);
  g_autofree gchar *when =
      g_strdup_printf (_ ("%s, for %s"), oxi_case_format_time (recording, event->start).text,
                       oxi_format_duration (event->end - event->start).text);

  gtk_drawing_area_set_draw_func (GTK_DRAWING_AREA (dot), draw_dot, gdk_rgba_copy (&colour),
                                  (GDestroyNotify) gdk_rgba_free);
  gtk_label_set_wrap (GTK_LABEL (add_label (lines, title, "body")), TRUE);
  gtk_widget_add_css_class (add_label (lines, when, "caption"), "dim-label");
  gtk_box_append (GTK_BOX (row), dot);
  gtk_box_append (GTK_BOX (row), lines);
  return row;
}
