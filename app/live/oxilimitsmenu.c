/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxilimitsmenu.h"

#include "display/oxilimitedit.h"
#include "elements/gstoxielements.h"

#include <math.h>

#define FIRST_PRESET OXI_PRESET_ADULT

struct _OxiLimitsMenu {
  GtkPopover parent;
  GtkDropDown *profile;
  GtkStringList *profiles;
  GtkGrid *grid;
  GtkLabel *refusal;
  OxiLimitColumn columns[OXI_MOST_LIMIT_COLUMNS];
  guint n_columns;

  GstElement *alarm;
  gboolean is_present[OXI_N_VITALS];
  /* Those in force, and those that the form was filled from. */
  OxiLimits applied, shown;
};

G_DEFINE_FINAL_TYPE (OxiLimitsMenu, oxi_limits_menu, GTK_TYPE_POPOVER);

/* Row and column 0 have the labels. */
static GtkWidget *
get_entry (OxiLimitsMenu *self, OxiVital vital, guint column)
{
  return gtk_grid_get_child_at (self->grid, column + 1, vital + 1);
}

static OxiLimit *
get_limit (OxiLimitsMenu *self, OxiLimits *limits, OxiVital vital, guint column)
{
  return &limits->at[vital][self->columns[column].side][self->columns[column].priority];
}

static void
fill (OxiLimitsMenu *self)
{
  for (guint vital = 0; vital < OXI_N_VITALS; vital++) {
    gtk_widget_set_visible (gtk_grid_get_child_at (self->grid, 0, vital + 1),
                            self->is_present[vital]);
    for (guint column = 0; column < self->n_columns; column++) {
      GtkWidget *entry = get_entry (self, vital, column);
      g_autofree gchar *text =
          oxi_limit_format (get_limit (self, &self->shown, vital, column)->threshold);

      gtk_editable_set_text (GTK_EDITABLE (entry), text);
      gtk_widget_set_visible (entry, self->is_present[vital]);
    }
  }
  gtk_widget_hide (GTK_WIDGET (self->refusal));
}

static void
show_preset (OxiLimitsMenu *self)
{
  oxi_limits_init (&self->shown, FIRST_PRESET + gtk_drop_down_get_selected (self->profile), NULL,
                   NULL);
  fill (self);
}

static void
show_applied (OxiLimitsMenu *self)
{
  gtk_drop_down_set_selected (self->profile, self->applied.preset - FIRST_PRESET);
  self->shown = self->applied;
  fill (self);
}

/* A rule for a vital that the stream lacks would be an error, so the rules wait for its fields. */
static void
apply (OxiLimitsMenu *self)
{
  g_autoptr (GstPad) pad = self->alarm ? gst_element_get_static_pad (self->alarm, "sink") : NULL;
  g_autoptr (GstCaps) caps = pad ? gst_pad_get_current_caps (pad) : NULL;
  g_autoptr (GstOxiInfo) info = caps ? gst_oxi_info_new_from_caps (caps, NULL) : NULL;

  for (guint vital = 0; vital < OXI_N_VITALS; vital++)
    self->is_present[vital] = info && gst_oxi_info_find_field (info, oxi_vitals[vital].field) >= 0;

  g_autofree gchar *rules = oxi_limits_write_rules (&self->applied, self->is_present);
  if (self->alarm)
    g_object_set (self->alarm, "profile", self->applied.preset, "limits", rules, NULL);
  /* Until then, those that every oximeter gives can be set. */
  self->is_present[OXI_VITAL_SPO2] |= !info;
  self->is_present[OXI_VITAL_PULSE_RATE] |= !info;
}

static gboolean
read_row (OxiLimitsMenu *self, OxiVital vital, OxiLimits *limits, GError **error)
{
  gdouble last = 0;

  for (guint column = 0; column < self->n_columns; column++) {
    GtkWidget *entry = get_entry (self, vital, column);
    g_autofree gchar *text = g_strdup (gtk_editable_get_text (GTK_EDITABLE (entry)));
    OxiLimit *limit = get_limit (self, limits, vital, column);
    gchar *end;
    gdouble value = g_ascii_strtod (g_strdelimit (g_strstrip (text), ",", '.'), &end);
    gboolean is_number = !*end && value >= 0 && value < 1e6;

    if (*text && (!is_number || value < last)) {
      gtk_widget_grab_focus (entry);
      return is_number ? oxi_fail (error, OXI_ERROR_INVALID,
                                   _ ("The limits of %s must rise from left to right"),
                                   _ (oxi_vitals[vital].label))
                       : oxi_fail (error, OXI_ERROR_INVALID,
                                   _ ("A limit is a number; leave it empty for none"));
    }
    if (isnan (limit->threshold))
      limit->delay = limit->hysteresis = NAN;
    limit->threshold = *text ? value : NAN;
    last = *text ? value : last;
  }
  return TRUE;
}

static gboolean
read_form (OxiLimitsMenu *self, OxiLimits *limits, GError **error)
{
  OxiLimits wish = self->shown;
  gboolean all[OXI_N_VITALS];

  for (guint vital = 0; vital < OXI_N_VITALS; vital++) {
    all[vital] = TRUE;
    if (!read_row (self, vital, &wish, error))
      return FALSE;
  }

  g_autofree gchar *rules = oxi_limits_write_rules (&wish, all);
  return oxi_limits_init (limits, wish.preset, rules, error) &&
         oxi_limits_check_range (limits, error);
}

static void
submit (OxiLimitsMenu *self)
{
  g_autoptr (GError) error = NULL;
  OxiLimits limits;

  if (!read_form (self, &limits, &error)) {
    gtk_label_set_text (self->refusal, error->message);
    gtk_widget_show (GTK_WIDGET (self->refusal));
    return;
  }
  self->applied = limits;
  apply (self);
  gtk_popover_popdown (GTK_POPOVER (self));
}

static gboolean
apply_and_unref (gpointer self)
{
  apply (self);
  g_object_unref (self);
  return G_SOURCE_REMOVE;
}

/* In the streaming thread. */
static void
follow_caps (OxiLimitsMenu *self)
{
  g_idle_add_full (G_PRIORITY_HIGH, apply_and_unref, g_object_ref (self), NULL);
}

void
oxi_limits_menu_set_alarm (OxiLimitsMenu *self, GstElement *alarm)
{
  g_autoptr (GstPad) pad = alarm ? gst_element_get_static_pad (alarm, "sink") : NULL;

  gst_object_replace ((GstObject **) &self->alarm, GST_OBJECT (alarm));
  if (pad)
    g_signal_connect_object (pad, "notify::caps", G_CALLBACK (follow_caps), self,
                             G_CONNECT_SWAPPED);
  apply (self);
}

void
oxi_limits_menu_reset (OxiLimitsMenu *self, OxiPreset preset)
{
  oxi_limits_init (&self->applied, preset, NULL, NULL);
  apply (self);
}

static void
add_row (OxiLimitsMenu *self, OxiVital vital, GStrv headings)
{
  const gchar *name = _ (oxi_vitals[vital].label);

  gtk_grid_attach (self->grid,
                   g_object_new (GTK_TYPE_LABEL, "label", name, "xalign", 0.0, "tooltip-text",
                                 oxi_vitals[vital].unit, NULL),
                   0, vital + 1, 1, 1);
  for (guint column = 0; column < self->n_columns; column++) {
    g_autofree gchar *label = g_strjoin (" ", name, headings[column], NULL);
    GtkWidget *entry = g_object_new (GTK_TYPE_ENTRY, "width-chars", 4, "max-width-chars", 4,
                                     "xalign", 0.5, "placeholder-text", _ ("off"), "input-purpose",
                                     GTK_INPUT_PURPOSE_NUMBER, "tooltip-text", label, NULL);

    gtk_accessible_update_property (GTK_ACCESSIBLE (entry), GTK_ACCESSIBLE_PROPERTY_LABEL, label,
                                    -1);
    g_signal_connect_swapped (entry, "activate", G_CALLBACK (submit), self);
    gtk_grid_attach (self->grid, entry, column + 1, vital + 1, 1, 1);
  }
}

static void
finalize (GObject *object)
{
  gst_clear_object (&OXI_LIMITS_MENU (object)->alarm);
  G_OBJECT_CLASS (oxi_limits_menu_parent_class)->finalize (object);
}

static void
oxi_limits_menu_class_init (OxiLimitsMenuClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = finalize;
  gtk_widget_class_set_template_from_resource (widget_class, APP_PATH "/oxilimitsmenu.ui");
  gtk_widget_class_bind_template_child (widget_class, OxiLimitsMenu, profile);
  gtk_widget_class_bind_template_child (widget_class, OxiLimitsMenu, profiles);
  gtk_widget_class_bind_template_child (widget_class, OxiLimitsMenu, grid);
  gtk_widget_class_bind_template_child (widget_class, OxiLimitsMenu, refusal);
  gtk_widget_class_bind_template_callback (widget_class, show_applied);
  gtk_widget_class_bind_template_callback (widget_class, show_preset);
  gtk_widget_class_bind_template_callback (widget_class, submit);
}

static void
oxi_limits_menu_init (OxiLimitsMenu *self)
{
  g_auto (GStrv) headings = g_new0 (gchar *, OXI_MOST_LIMIT_COLUMNS + 1);

  gtk_widget_init_template (GTK_WIDGET (self));
  oxi_limits_menu_reset (self, FIRST_PRESET);
  self->n_columns = oxi_limits_list_columns (&self->applied, self->columns);
  for (guint column = 0; column < self->n_columns; column++) {
    headings[column] = oxi_limit_column_describe (self->columns[column]);

    g_autofree gchar *lines = g_strdelimit (g_strdup (headings[column]), " ", '\n');
    gtk_grid_attach (self->grid,
                     g_object_new (GTK_TYPE_LABEL, "label", lines, "justify", GTK_JUSTIFY_CENTER,
                                   "css-classes", (const gchar *[]){ "caption-heading", NULL },
                                   NULL),
                     column + 1, 0, 1, 1);
  }
  for (guint vital = 0; vital < OXI_N_VITALS; vital++)
    add_row (self, vital, headings);
  for (guint preset = FIRST_PRESET; preset < OXI_PRESET_MIXED; preset++)
    gtk_string_list_append (self->profiles, oxi_preset_describe (preset));
}
