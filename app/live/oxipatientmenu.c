/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxipatientmenu.h"

#include <glib/gi18n-lib.h>

#define PLATEAU_S 60

/* Each is approached by a point a second. */
static const gdouble plateaus[][2] = { { 98, 68 }, { 92, 72 }, { 85, 78 },
                                       { 78, 84 }, { 70, 90 }, { 98, 72 } };

struct _OxiPatientMenu {
  GtkPopover parent;
  const OxiControl *controls;
  /* A GtkRange or a GtkCheckButton for each of those. */
  GPtrArray *widgets;
  GtkCheckButton *falls;
  GstElement *simulator;
  guint timer, seconds;
};

G_DEFINE_FINAL_TYPE (OxiPatientMenu, oxi_patient_menu, GTK_TYPE_POPOVER);

static void
apply (OxiPatientMenu *self)
{
  for (guint i = 0; self->simulator && i < self->widgets->len; i++) {
    const OxiControl *control = &self->controls[i];
    gpointer widget = self->widgets->pdata[i];
    GParamSpec *pspec =
        g_object_class_find_property (G_OBJECT_GET_CLASS (self->simulator), control->name);
    gdouble value = GTK_IS_RANGE (widget) ? gtk_range_get_value (widget) : control->value;

    if (GTK_IS_CHECK_BUTTON (widget) && !gtk_check_button_get_active (widget))
      g_object_set_property (G_OBJECT (self->simulator), control->name,
                             g_param_spec_get_default_value (pspec));
    else if (G_IS_PARAM_SPEC_DOUBLE (pspec))
      g_object_set (self->simulator, control->name, value, NULL);
    else
      g_object_set (self->simulator, control->name, (gint) value, NULL);
  }
}

/* A scenario of the simulator's own would overrule the sliders. */
static gboolean
follow_plateaus (gpointer data)
{
  OxiPatientMenu *self = data;

  if (!gtk_check_button_get_active (self->falls))
    return G_SOURCE_CONTINUE;

  guint plateau = self->seconds++ / PLATEAU_S;
  for (guint i = 0; i < G_N_ELEMENTS (*plateaus); i++) {
    gdouble value = gtk_range_get_value (self->widgets->pdata[i]);

    gtk_range_set_value (self->widgets->pdata[i],
                         CLAMP (plateaus[plateau][i], value - 1, value + 1));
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
  if (simulator && self->falls)
    self->timer = g_timeout_add_seconds (1, follow_plateaus, self);
  apply (self);
}

static GtkWidget *
add_slider (OxiPatientMenu *self, GtkGrid *grid, const OxiControl *control)
{
  const gchar *name = _ (control->label);
  GtkWidget *label = g_object_new (GTK_TYPE_LABEL, "label", name, "xalign", 0.0, NULL),
            *scale = gtk_scale_new_with_range (GTK_ORIENTATION_HORIZONTAL, control->least,
                                               control->most, control->step);

  g_object_set (scale, "draw-value", TRUE, "value-pos", GTK_POS_LEFT, "digits", control->step < 1,
                "width-request", 210, "tooltip-text", name, NULL);
  gtk_range_set_value (GTK_RANGE (scale), control->value);
  gtk_accessible_update_property (GTK_ACCESSIBLE (scale), GTK_ACCESSIBLE_PROPERTY_LABEL, name, -1);
  gtk_grid_attach_next_to (grid, label, NULL, GTK_POS_BOTTOM, 1, 1);
  gtk_grid_attach_next_to (grid, scale, label, GTK_POS_RIGHT, 1, 1);
  g_signal_connect_swapped (scale, "value-changed", G_CALLBACK (apply), self);
  return scale;
}

static GtkWidget *
add_check (OxiPatientMenu *self, GtkGrid *grid, const gchar *label, GCallback toggled)
{
  GtkWidget *check = gtk_check_button_new_with_label (label);

  gtk_grid_attach_next_to (grid, check, NULL, GTK_POS_BOTTOM, 2, 1);
  g_signal_connect_swapped (check, "toggled", toggled, self);
  return check;
}

void
oxi_patient_menu_fill (OxiPatientMenu *self, const OxiControl *controls, gboolean falls)
{
  if (self->controls)
    return;

  GtkGrid *grid = g_object_new (GTK_TYPE_GRID, "column-spacing", 6, NULL);
  self->controls = controls;
  for (const OxiControl *control = controls; control->name; control++)
    g_ptr_array_add (self->widgets, control->step > 0 ? add_slider (self, grid, control)
                                                      : add_check (self, grid, _ (control->label),
                                                                   G_CALLBACK (apply)));
  if (falls) {
    self->falls = GTK_CHECK_BUTTON (
        add_check (self, grid, _ ("SpO2 falls each minute"), G_CALLBACK (rewind_plateaus)));
    gtk_check_button_set_active (self->falls, TRUE);
    for (guint i = 0; i < G_N_ELEMENTS (*plateaus); i++)
      g_signal_connect_swapped (self->widgets->pdata[i], "change-value", G_CALLBACK (take_over),
                                self);
  }
  gtk_popover_set_child (GTK_POPOVER (self),
                         g_object_new (GTK_TYPE_SCROLLED_WINDOW, "child", grid, "hscrollbar-policy",
                                       GTK_POLICY_NEVER, "propagate-natural-height", TRUE, NULL));
}

static void
dispose (GObject *object)
{
  oxi_patient_menu_steer (OXI_PATIENT_MENU (object), NULL);
  g_clear_pointer (&OXI_PATIENT_MENU (object)->widgets, g_ptr_array_unref);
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
  self->widgets = g_ptr_array_new ();
}
