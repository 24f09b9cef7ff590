/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxigtkpast.h"

#include "display/oxichart.h"
#include "elements/render/oxicaption.h"
#include "models/vocabulary/oxierror.h"
#include "oxigtklayouts.h"
#include "oxigtknodes.h"
#include "oxigtktrend.h"
#include "oxigtkwidgetprivate.h"

#include <math.h>

enum {
  PROP_SPAN = 1
};

struct _OxiGtkPast {
  OxiGtkWidget parent;
  GtkWidget *trends[OXI_N_KEPT_TRENDS], *since, *spans, *history;
};

G_DEFINE_FINAL_TYPE (OxiGtkPast, oxi_gtk_past, OXI_GTK_TYPE_WIDGET);

static void
show_history (OxiGtkPast *self, const OxiGtkBed *bed)
{
  const OxiAlarmLog *log = &bed->bedside.history;
  GtkWidget *line = gtk_widget_get_first_child (self->history);

  for (guint i = 0; i < log->length; i++, line = gtk_widget_get_next_sibling (line)) {
    line = line ? line : oxi_gtk_add_label (self->history, NULL);
    oxi_gtk_take_text (line, oxi_caption_episode (&bed->bedside, &log->episodes[i], bed->now));
    oxi_gtk_show_priority (line, ABS (log->episodes[i].level));
  }
  for (; line; line = gtk_widget_get_next_sibling (line))
    oxi_gtk_show_text (line, "");
}

static void
update (OxiGtkWidget *widget)
{
  OxiGtkPast *self = OXI_GTK_PAST (widget);
  const OxiGtkBed *bed = oxi_gtk_widget_get_bed (self);
  OxiInstant since = bed->bedside.since;

  for (guint vital = 0; vital < OXI_N_VITALS; vital++) {
    gint place = oxi_trend_find_place (vital);

    if (place < 0)
      continue;
    oxi_gtk_widget_set_monitor (OXI_GTK_WIDGET (self->trends[place]),
                                oxi_gtk_widget_get_monitor (widget));
    gtk_widget_set_visible (self->trends[place], oxi_gtk_bed_shows (bed, vital));
  }
  oxi_gtk_take_text (
      self->since,
      isnan (since.clock)
          ? g_strdup (_ ("History"))
          : g_strdup_printf (_ ("Trends and history since %s"),
                             oxi_bedside_format_past (&bed->bedside, since, bed->now).text));
  show_history (self, bed);
}

static guint
get_span (OxiGtkPast *self)
{
  guint seconds;

  g_object_get (self->trends[0], "span", &seconds, NULL);
  return seconds;
}

static void
take_choice (OxiGtkPast *self)
{
  guint span = gtk_drop_down_get_selected (GTK_DROP_DOWN (self->spans));

  if (span < OXI_N_SPANS && span != oxi_trend_find_span (get_span (self)))
    g_object_set (self, "span", oxi_trend_spans[span], NULL);
}

static void
get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  g_value_set_uint (value, get_span (OXI_GTK_PAST (object)));
}

static void
set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  OxiGtkPast *self = OXI_GTK_PAST (object);

  for (guint place = 0; place < OXI_N_KEPT_TRENDS; place++)
    g_object_set_property (G_OBJECT (self->trends[place]), "span", value);
  gtk_drop_down_set_selected (GTK_DROP_DOWN (self->spans), oxi_trend_find_span (get_span (self)));
}

static void
oxi_gtk_past_class_init (OxiGtkPastClass *klass)
{
  G_OBJECT_CLASS (klass)->get_property = get_property;
  G_OBJECT_CLASS (klass)->set_property = set_property;
  oxi_gtk_widget_class_set_update (klass, update);
  gtk_widget_class_set_css_name (GTK_WIDGET_CLASS (klass), "past");
  gtk_widget_class_set_accessible_role (GTK_WIDGET_CLASS (klass), GTK_ACCESSIBLE_ROLE_GROUP);
  g_object_class_install_property (G_OBJECT_CLASS (klass), PROP_SPAN,
                                   oxi_gtk_make_span_property ("span"));
}

static void
add_charts (OxiGtkPast *self)
{
  GtkWidget *charts = oxi_gtk_add (self, oxi_gtk_cells_new (), NULL);

  gtk_widget_set_vexpand (charts, TRUE);
  for (guint vital = 0; vital < OXI_N_VITALS; vital++)
    if (oxi_trend_find_place (vital) >= 0)
      self->trends[oxi_trend_find_place (vital)] =
          oxi_gtk_add (charts, oxi_gtk_trend_new (NULL, oxi_vitals[vital].field), NULL);
}

static void
add_heading (OxiGtkPast *self)
{
  GtkWidget *row = oxi_gtk_add_box (self, GTK_ORIENTATION_HORIZONTAL, "since");
  GtkStringList *names = gtk_string_list_new (NULL);

  for (guint span = 0; span < OXI_N_SPANS; span++)
    gtk_string_list_take (names, oxi_describe_span (span));
  self->since = oxi_gtk_add_label (row, NULL);
  gtk_widget_set_hexpand (self->since, TRUE);
  self->spans = oxi_gtk_add (row, gtk_drop_down_new (G_LIST_MODEL (names), NULL), NULL);
  gtk_widget_set_valign (self->spans, GTK_ALIGN_CENTER);
  oxi_gtk_tell (self->spans, GTK_ACCESSIBLE_PROPERTY_LABEL, _ ("Span of the trends"));
  g_signal_connect_swapped (self->spans, "notify::selected", G_CALLBACK (take_choice), self);
}

static void
oxi_gtk_past_init (OxiGtkPast *self)
{
  add_charts (self);
  add_heading (self);
  self->history = gtk_box_new (GTK_ORIENTATION_VERTICAL, 0);

  GtkWidget *scroller = g_object_new (GTK_TYPE_SCROLLED_WINDOW, "child", self->history,
                                      "hscrollbar-policy", GTK_POLICY_NEVER, NULL);
  oxi_gtk_tell (oxi_gtk_add (self, scroller, "history"), GTK_ACCESSIBLE_PROPERTY_LABEL,
                _ ("History"));
}
