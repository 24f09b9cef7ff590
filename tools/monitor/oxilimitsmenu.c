/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxilimitsmenu.h"

#include "models/alarms/oxilimits.h"
#include "models/oxierror.h"

/* The ranges keep a lower limit under its upper one. */
static const struct {
  OxiVital vital;
  OxiSide side;
  const gchar *label;
  gdouble min, max;
} settings[] = {
  { OXI_VITAL_SPO2, OXI_BELOW, N_ ("SpO2 below"), 70, 99 },
  { OXI_VITAL_PULSE_RATE, OXI_BELOW, N_ ("Pulse below"), 30, 110 },
  { OXI_VITAL_PULSE_RATE, OXI_ABOVE, N_ ("Pulse above"), 111, 240 },
};

struct _OxiLimitsMenu {
  GtkPopover parent;
  GtkWidget *profile, *spins[G_N_ELEMENTS (settings)];
  GstElement *alarm;
};

G_DEFINE_FINAL_TYPE (OxiLimitsMenu, oxi_limits_menu, GTK_TYPE_POPOVER);

static OxiPreset
get_preset (OxiLimitsMenu *self)
{
  return OXI_PRESET_ADULT + gtk_drop_down_get_selected (GTK_DROP_DOWN (self->profile));
}

/* A limit that is set beyond the preset's urgent one takes that along. */
static void
apply (OxiLimitsMenu *self)
{
  g_autoptr (GString) rules = g_string_new (NULL);
  OxiLimits preset;

  oxi_limits_init (&preset, get_preset (self), NULL, NULL);
  for (guint i = 0; i < G_N_ELEMENTS (settings); i++) {
    const OxiLimit *limits = preset.at[settings[i].vital][settings[i].side];
    gint value = gtk_spin_button_get_value_as_int (GTK_SPIN_BUTTON (self->spins[i]));
    gdouble urgent = limits[OXI_PRIORITY_HIGH].threshold;
    gboolean is_beyond = settings[i].side == OXI_BELOW ? value < urgent : value > urgent;

    for (guint high = 0;
         high <= (guint) is_beyond && value != limits[OXI_PRIORITY_MEDIUM].threshold; high++)
      g_string_append_printf (rules, "%s %s %d %s,", oxi_vitals[settings[i].vital].field,
                              oxi_side_names[settings[i].side], value, high ? "high" : "medium");
  }
  if (self->alarm)
    g_object_set (self->alarm, "profile", get_preset (self), "limits", rules->str, NULL);
}

static void
load_preset (OxiLimitsMenu *self)
{
  OxiLimits preset;

  oxi_limits_init (&preset, get_preset (self), NULL, NULL);
  for (guint i = 0; i < G_N_ELEMENTS (settings); i++)
    gtk_spin_button_set_value (GTK_SPIN_BUTTON (self->spins[i]),
                               oxi_limits_get_first (&preset, settings[i].vital, settings[i].side));
  apply (self);
}

void
oxi_limits_menu_set_alarm (OxiLimitsMenu *self, GstElement *alarm)
{
  gst_object_replace ((GstObject **) &self->alarm, GST_OBJECT (alarm));
  apply (self);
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
  G_OBJECT_CLASS (klass)->finalize = finalize;
}

static void
add_row (GtkWidget *grid, gint row, const gchar *label, GtkWidget *control)
{
  gtk_grid_attach (GTK_GRID (grid),
                   g_object_new (GTK_TYPE_LABEL, "label", label, "xalign", 0.0, "mnemonic-widget",
                                 control, NULL),
                   0, row, 1, 1);
  gtk_grid_attach (GTK_GRID (grid), control, 1, row, 1, 1);
}

static void
oxi_limits_menu_init (OxiLimitsMenu *self)
{
  GtkWidget *grid = g_object_new (GTK_TYPE_GRID, "row-spacing", 6, "column-spacing", 12, NULL);

  self->profile =
      gtk_drop_down_new_from_strings ((const gchar *[]){ _ ("Adult"), _ ("Newborn"), NULL });
  add_row (grid, 0, _ ("Patient"), self->profile);
  for (guint i = 0; i < G_N_ELEMENTS (settings); i++) {
    self->spins[i] = gtk_spin_button_new_with_range (settings[i].min, settings[i].max, 1);
    add_row (grid, i + 1, _ (settings[i].label), self->spins[i]);
  }
  load_preset (self);
  for (guint i = 0; i < G_N_ELEMENTS (settings); i++)
    g_signal_connect_swapped (self->spins[i], "value-changed", G_CALLBACK (apply), self);
  g_signal_connect_swapped (self->profile, "notify::selected", G_CALLBACK (load_preset), self);
  gtk_popover_set_child (GTK_POPOVER (self), grid);
}
