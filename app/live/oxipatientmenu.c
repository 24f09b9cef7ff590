/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxipatientmenu.h"

#include <glib/gi18n-lib.h>

#define PLATEAU_S 60

enum {
  SPO2,
  PULSE_RATE,
  N_SLIDERS = 4,
  N_FAULTS = 3
};

/* The names are oxitestsrc's properties. */
static const struct {
  const gchar *name, *label;
  gdouble least, most, first;
  gint digits;
} sliders[N_SLIDERS] = {
  { "spo2", N_ ("SpO2"), 50, 100, 98, 0 },
  { "pulse-rate", N_ ("Pulse"), 30, 240, 68, 0 },
  { "breath-rate", N_ ("Breathing"), 4, 60, 14, 0 },
  { "motion", N_ ("Motion"), 0, 10, 0, 1 },
};

static const struct {
  const gchar *name, *label;
  gdouble value;
} faults[N_FAULTS] = {
  { "probe-off", N_ ("The sensor is off"), 1 },
  { "pi", N_ ("Hardly any perfusion"), 0.005 },
  { "fibrillation", N_ ("Atrial fibrillation"), 1 },
};

/* Each is approached by a point a second. */
static const gdouble plateaus[][2] = { { 98, 68 }, { 92, 72 }, { 85, 78 },
                                       { 78, 84 }, { 70, 90 }, { 98, 72 } };

struct _OxiPatientMenu {
  GtkPopover parent;
  GtkAdjustment *values[N_SLIDERS];
  GtkCheckButton *falls, *has_fault[N_FAULTS];
  GstElement *simulator;
  guint timer, seconds;
};

G_DEFINE_FINAL_TYPE (OxiPatientMenu, oxi_patient_menu, GTK_TYPE_POPOVER);

static void
set_fault (GObject *simulator, guint fault, gboolean is_present)
{
  GParamSpec *pspec =
      g_object_class_find_property (G_OBJECT_GET_CLASS (simulator), faults[fault].name);

  if (G_IS_PARAM_SPEC_BOOLEAN (pspec))
    g_object_set (simulator, pspec->name, is_present, NULL);
  else
    g_object_set (simulator, pspec->name,
                  is_present ? faults[fault].value : G_PARAM_SPEC_DOUBLE (pspec)->default_value,
                  NULL);
}

static void
apply (OxiPatientMenu *self)
{
  for (guint i = 0; self->simulator && i < N_SLIDERS; i++)
    g_object_set (self->simulator, sliders[i].name, gtk_adjustment_get_value (self->values[i]),
                  NULL);
  for (guint i = 0; self->simulator && i < N_FAULTS; i++)
    set_fault (G_OBJECT (self->simulator), i, gtk_check_button_get_active (self->has_fault[i]));
}

/* A scenario of the simulator's own would overrule the sliders. */
static gboolean
follow_plateaus (gpointer data)
{
  OxiPatientMenu *self = data;

  if (!gtk_check_button_get_active (self->falls))
    return G_SOURCE_CONTINUE;

  guint plateau = self->seconds++ / PLATEAU_S;
  for (guint i = SPO2; i <= PULSE_RATE; i++) {
    gdouble value = gtk_adjustment_get_value (self->values[i]);

    gtk_adjustment_set_value (self->values[i], CLAMP (plateaus[plateau][i], value - 1, value + 1));
  }
  if (self->seconds == G_N_ELEMENTS (plateaus) * PLATEAU_S)
    gtk_check_button_set_active (self->falls, FALSE);
  return G_SOURCE_CONTINUE;
}

static void
rewind_plateaus (OxiPatientMenu *self)
{
  self->seconds = 0;
}

static gboolean
take_over (OxiPatientMenu *self)
{
  gtk_check_button_set_active (self->falls, FALSE);
  return GDK_EVENT_PROPAGATE;
}

void
oxi_patient_menu_steer (OxiPatientMenu *self, GstElement *simulator)
{
  gst_object_replace ((GstObject **) &self->simulator, GST_OBJECT (simulator));
  g_clear_handle_id (&self->timer, g_source_remove);
  if (simulator)
    self->timer = g_timeout_add_seconds (1, follow_plateaus, self);
  apply (self);
}

static void
add_slider (OxiPatientMenu *self, GtkGrid *grid, guint row)
{
  const gchar *name = _ (sliders[row].label);
  gdouble step = sliders[row].digits ? 0.5 : 1;

  self->values[row] = gtk_adjustment_new (sliders[row].first, sliders[row].least, sliders[row].most,
                                          step, 5 * step, 0);

  GtkWidget *scale = g_object_new (GTK_TYPE_SCALE, "adjustment", self->values[row], "draw-value",
                                   TRUE, "value-pos", GTK_POS_LEFT, "digits", sliders[row].digits,
                                   "width-request", 210, "tooltip-text", name, NULL);
  gtk_accessible_update_property (GTK_ACCESSIBLE (scale), GTK_ACCESSIBLE_PROPERTY_LABEL, name, -1);
  gtk_grid_attach (grid, g_object_new (GTK_TYPE_LABEL, "label", name, "xalign", 0.0, NULL), 0, row,
                   1, 1);
  gtk_grid_attach (grid, scale, 1, row, 1, 1);
  g_signal_connect_swapped (self->values[row], "value-changed", G_CALLBACK (apply), self);
  if (row <= PULSE_RATE)
    g_signal_connect_swapped (scale, "change-value", G_CALLBACK (take_over), self);
}

static GtkCheckButton *
add_check (OxiPatientMenu *self, GtkGrid *grid, const gchar *label, GCallback toggled)
{
  GtkWidget *check = gtk_check_button_new_with_label (label);

  gtk_grid_attach_next_to (grid, check, NULL, GTK_POS_BOTTOM, 2, 1);
  g_signal_connect_swapped (check, "toggled", toggled, self);
  return GTK_CHECK_BUTTON (check);
}

static void
dispose (GObject *object)
{
  oxi_patient_menu_steer (OXI_PATIENT_MENU (object), NULL);
  G_OBJECT_CLASS (oxi_patient_menu_parent_class)->dispose (object);
}

static void
oxi_patient_menu_class_init (OxiPatientMenuClass *klass)
{
  G_OBJECT_CLASS (klass)->dispose = dispose;
}

static void
oxi_patient_menu_init (OxiPatientMenu *self)
{
  GtkGrid *grid = g_object_new (GTK_TYPE_GRID, "column-spacing", 6, NULL);

  for (guint i = 0; i < N_SLIDERS; i++)
    add_slider (self, grid, i);
  self->falls = add_check (self, grid, _ ("SpO2 falls each minute"), G_CALLBACK (rewind_plateaus));
  gtk_check_button_set_active (self->falls, TRUE);
  for (guint i = 0; i < N_FAULTS; i++)
    self->has_fault[i] = add_check (self, grid, _ (faults[i].label), G_CALLBACK (apply));
  gtk_popover_set_child (GTK_POPOVER (self),
                         g_object_new (GTK_TYPE_SCROLLED_WINDOW, "child", grid, "hscrollbar-policy",
                                       GTK_POLICY_NEVER, "propagate-natural-height", TRUE, NULL));
}
