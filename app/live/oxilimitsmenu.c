/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxilimitsmenu.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* The template's list starts with it. */
#define FIRST_PROFILE GST_OXI_PROFILE_ADULT

static const struct {
  GstOxiSide side;
  GstOxiPriority priority;
} columns[] = {
  { GST_OXI_SIDE_BELOW, GST_OXI_PRIORITY_HIGH },
  { GST_OXI_SIDE_BELOW, GST_OXI_PRIORITY_MEDIUM },
  { GST_OXI_SIDE_ABOVE, GST_OXI_PRIORITY_MEDIUM },
  { GST_OXI_SIDE_ABOVE, GST_OXI_PRIORITY_HIGH },
};

typedef struct {
  const gchar *field;
  GtkWidget *entries[G_N_ELEMENTS (columns)];
} Row;

struct _OxiLimitsMenu {
  GtkPopover parent;
  GtkDropDown *profile;
  GtkGrid *grid;
  GtkLabel *refusal;

  GstOxiMonitor *monitor;
  /* Those that the rows were filled from. */
  GstOxiLimits *limits;
  GArray *rows;
};

G_DEFINE_FINAL_TYPE (OxiLimitsMenu, oxi_limits_menu, GTK_TYPE_POPOVER);

void
oxi_limits_menu_set_monitor (OxiLimitsMenu *self, GstOxiMonitor *monitor)
{
  g_set_object (&self->monitor, monitor);
}

static void
refuse (OxiLimitsMenu *self, const gchar *cause)
{
  gtk_label_set_text (self->refusal, cause);
  gtk_widget_show (GTK_WIDGET (self->refusal));
}

static gboolean
read_entry (OxiLimitsMenu *self, const Row *row, guint column)
{
  g_autofree gchar *text = g_strdup (gtk_editable_get_text (GTK_EDITABLE (row->entries[column])));
  gchar *end;
  gdouble value = g_ascii_strtod (g_strdelimit (g_strstrip (text), ",", '.'), &end);

  return !*end && value >= 0 && value < 1e6 &&
         gst_oxi_limits_set (self->limits, row->field, columns[column].side,
                             columns[column].priority, *text ? value : NAN);
}

static void
submit (OxiLimitsMenu *self)
{
  g_autoptr (GError) error = NULL;

  for (guint i = 0; i < self->rows->len; i++) {
    const Row *row = &g_array_index (self->rows, Row, i);

    for (guint column = 0; column < G_N_ELEMENTS (columns); column++) {
      if (!read_entry (self, row, column)) {
        gtk_widget_grab_focus (row->entries[column]);
        refuse (self, _ ("A limit is a number; leave it empty for none"));
        return;
      }
    }
  }
  if (gst_oxi_monitor_set_limits (self->monitor, self->limits, &error))
    gtk_popover_popdown (GTK_POPOVER (self));
  else
    refuse (self, error->message);
}

static gchar *
describe_column (guint column, const gchar *separator)
{
  return g_strdup_printf ("%.*s%s%s", columns[column].priority, "!!!", separator,
                          columns[column].side == GST_OXI_SIDE_BELOW ? _ ("below") : _ ("above"));
}

static GtkWidget *
make_entry (OxiLimitsMenu *self, const gchar *field, const gchar *name, guint column)
{
  gdouble limit =
      gst_oxi_limits_get (self->limits, field, columns[column].side, columns[column].priority);
  g_autofree gchar *heading = describe_column (column, " "),
                   *label = g_strjoin (" ", name, heading, NULL);
  gchar digits[G_ASCII_DTOSTR_BUF_SIZE];
  GtkWidget *entry = g_object_new (
      GTK_TYPE_ENTRY, "text",
      isnan (limit) ? "" : g_ascii_formatd (digits, sizeof digits, "%g", limit), "width-chars", 4,
      "max-width-chars", 4, "xalign", 0.5, "placeholder-text", _ ("off"), "input-purpose",
      GTK_INPUT_PURPOSE_NUMBER, "tooltip-text", label, NULL);

  gtk_accessible_update_property (GTK_ACCESSIBLE (entry), GTK_ACCESSIBLE_PROPERTY_LABEL, label, -1);
  g_signal_connect_swapped (entry, "activate", G_CALLBACK (submit), self);
  return entry;
}

static void
add_row (OxiLimitsMenu *self, GstOxiVital *vital)
{
  g_autofree gchar *field = NULL, *name = NULL, *unit = NULL;
  gint top = self->rows->len + 1;

  g_object_get (vital, "field", &field, "label", &name, "unit", &unit, NULL);
  gtk_grid_attach (
      self->grid,
      g_object_new (GTK_TYPE_LABEL, "label", name, "xalign", 0.0, "tooltip-text", unit, NULL), 0,
      top, 1, 1);

  Row row = { .field = g_intern_string (field) };
  for (guint column = 0; column < G_N_ELEMENTS (columns); column++) {
    row.entries[column] = make_entry (self, field, name, column);
    gtk_grid_attach (self->grid, row.entries[column], column + 1, top, 1, 1);
  }
  g_array_append_val (self->rows, row);
}

/* Takes @limits. */
static void
fill (OxiLimitsMenu *self, GstOxiLimits *limits)
{
  GListModel *vitals = gst_oxi_monitor_get_vitals (self->monitor);

  g_clear_pointer (&self->limits, gst_oxi_limits_free);
  self->limits = limits;
  for (guint i = 0; i < self->rows->len; i++)
    gtk_grid_remove_row (self->grid, 1);
  g_array_set_size (self->rows, 0);
  for (guint i = 0; i < g_list_model_get_n_items (vitals); i++) {
    g_autoptr (GstOxiVital) vital = g_list_model_get_item (vitals, i);

    add_row (self, vital);
  }
  gtk_widget_hide (GTK_WIDGET (self->refusal));
}

static void
show_preset (OxiLimitsMenu *self)
{
  fill (self, gst_oxi_limits_new (FIRST_PROFILE + gtk_drop_down_get_selected (self->profile)));
}

/* The rows must be there before the popover gives one the focus. */
static void
show (GtkWidget *widget)
{
  OxiLimitsMenu *self = OXI_LIMITS_MENU (widget);
  GstOxiLimits *limits = gst_oxi_monitor_dup_limits (self->monitor);

  gtk_drop_down_set_selected (self->profile, gst_oxi_limits_get_profile (limits) - FIRST_PROFILE);
  fill (self, limits);
  GTK_WIDGET_CLASS (oxi_limits_menu_parent_class)->show (widget);
}

static void
finalize (GObject *object)
{
  OxiLimitsMenu *self = OXI_LIMITS_MENU (object);

  g_clear_object (&self->monitor);
  g_clear_pointer (&self->limits, gst_oxi_limits_free);
  g_array_unref (self->rows);
  G_OBJECT_CLASS (oxi_limits_menu_parent_class)->finalize (object);
}

static void
oxi_limits_menu_class_init (OxiLimitsMenuClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = finalize;
  widget_class->show = show;
  gtk_widget_class_set_template_from_resource (widget_class, APP_PATH "/live/oxilimitsmenu.ui");
  gtk_widget_class_bind_template_child (widget_class, OxiLimitsMenu, profile);
  gtk_widget_class_bind_template_child (widget_class, OxiLimitsMenu, grid);
  gtk_widget_class_bind_template_child (widget_class, OxiLimitsMenu, refusal);
  gtk_widget_class_bind_template_callback (widget_class, show_preset);
  gtk_widget_class_bind_template_callback (widget_class, submit);
}

static void
oxi_limits_menu_init (OxiLimitsMenu *self)
{
  self->rows = g_array_new (FALSE, FALSE, sizeof (Row));
  gtk_widget_init_template (GTK_WIDGET (self));
  for (guint column = 0; column < G_N_ELEMENTS (columns); column++) {
    g_autofree gchar *heading = describe_column (column, "\n");

    gtk_grid_attach (self->grid,
                     g_object_new (GTK_TYPE_LABEL, "label", heading, "justify", GTK_JUSTIFY_CENTER,
                                   "css-classes", (const gchar *[]){ "caption-heading", NULL },
                                   NULL),
                     column + 1, 0, 1, 1);
  }
}
