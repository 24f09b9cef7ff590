/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxigtkfindings.h"

#include "models/vocabulary/oxierror.h"
#include "oxigtkcanvas.h"
#include "oxigtklayouts.h"
#include "oxigtknodes.h"
#include "oxigtkwidgetprivate.h"

#include <math.h>

struct _OxiGtkFindings {
  OxiGtkWidget parent;
  GtkWidget *plot, *lines;
};

G_DEFINE_FINAL_TYPE (OxiGtkFindings, oxi_gtk_findings, OXI_GTK_TYPE_WIDGET);

static void
draw (gpointer owner, const OxiPen *pen, OxiBox box)
{
  const OxiGtkBed *bed = oxi_gtk_widget_get_bed (owner);
  OxiCurvePlot curve;

  oxi_curve_plot_init (&curve, &bed->bedside, &bed->view);
  oxi_plot_curve (pen, box, &curve);
}

static void
tell_point (GString *words, OxiCurvePart part, OxiPair point)
{
  if (isnan (point.po2 + point.spo2))
    return;
  g_string_append_printf (words, "%s%s: ", words->len ? ". " : "", oxi_curve_part_describe (part));
  g_string_append_printf (words, _ ("%.0f %% at %.0f mmHg"), point.spo2, point.po2);
}

static void
tell_plot (OxiGtkFindings *self, const OxiView *view)
{
  g_autoptr (GString) words = g_string_new (NULL);

  tell_point (words, OXI_CURVE_PRESENT, (OxiPair){ view->po2, view->values[OXI_VITAL_SPO2] });
  for (guint i = 0; i < view->own.n_pairs; i++)
    tell_point (words, OXI_CURVE_PAIRS, view->own.pairs[i]);
  oxi_gtk_tell (self, GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, words->str);
}

static void
show_lines (GtkWidget *box, const gchar *text)
{
  g_auto (GStrv) lines = g_strsplit (text, "\n", -1);
  GtkWidget *label = gtk_widget_get_first_child (box);

  for (gchar **line = lines; *line || label; label = gtk_widget_get_next_sibling (label)) {
    label = label ? label : oxi_gtk_add_label (box, NULL);
    oxi_gtk_show_text (label, *line ? *line++ : "");
  }
}

static void
update (OxiGtkWidget *widget)
{
  OxiGtkFindings *self = OXI_GTK_FINDINGS (widget);
  const OxiGtkBed *bed = oxi_gtk_widget_get_bed (self);
  g_autofree gchar *findings = oxi_view_describe_findings (&bed->view);

  show_lines (self->lines, findings);
  gtk_widget_set_visible (self->plot, bed->view.shows_curve);
  gtk_widget_set_vexpand (GTK_WIDGET (self), bed->view.shows_curve);
  gtk_widget_set_visible (GTK_WIDGET (self), bed->view.shows_curve || *findings);
  /* The present point goes when the rows stop. */
  oxi_gtk_canvas_show (self->plot, 2 * (gint64) bed->revision + bed->view.is_stale);
  oxi_gtk_tell (self, GTK_ACCESSIBLE_PROPERTY_LABEL, findings);
  tell_plot (self, &bed->view);
}

static void
oxi_gtk_findings_class_init (OxiGtkFindingsClass *klass)
{
  oxi_gtk_widget_class_set_update (klass, update);
  gtk_widget_class_set_css_name (GTK_WIDGET_CLASS (klass), "oxifindings");
  gtk_widget_class_set_accessible_role (GTK_WIDGET_CLASS (klass), GTK_ACCESSIBLE_ROLE_GROUP);
}

static void
oxi_gtk_findings_init (OxiGtkFindings *self)
{
  GtkWidget *cells = oxi_gtk_add (self, oxi_gtk_cells_new (), NULL);

  self->plot = oxi_gtk_add (cells, oxi_gtk_canvas_new (draw, self), NULL);
  self->lines = oxi_gtk_add_box (cells, GTK_ORIENTATION_VERTICAL, "lines");
  gtk_widget_set_vexpand (cells, TRUE);
  gtk_widget_set_focusable (GTK_WIDGET (self), TRUE);
}
