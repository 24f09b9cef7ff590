/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxisourcemenu.h"

#include "models/vocabulary/oxierror.h"
#include "oxiforms.h"
#include "oxioptionsdialog.h"
#include "oxisensorwatch.h"
#include "oxisettings.h"

struct _OxiSourceMenu {
  AdwBin parent;
  GtkMenuButton *button;
  GMenu *sensor_menu, *mode_menu;
  /* Those in the menu. */
  GArray *sensors;
};

G_DEFINE_FINAL_TYPE (OxiSourceMenu, oxi_source_menu, ADW_TYPE_BIN);

static guint chosen_signal;

static void
choose (OxiSourceMenu *self, const OxiInput *input)
{
  g_signal_emit (self, chosen_signal, 0, input);
}

static OxiMode
read_mode (GVariant *mode)
{
  return mode && g_variant_get_uint32 (mode) < OXI_N_MODES ? g_variant_get_uint32 (mode)
                                                           : OXI_MODE_PULSE_OXIMETRY;
}

static void
simulate (GSimpleAction *action, GVariant *mode, gpointer self)
{
  OxiInput simulator = oxi_input_for_simulator ();

  oxi_input_set_mode (&simulator, read_mode (mode));
  choose (self, &simulator);
}

static void
stop (GSimpleAction *action, GVariant *parameter, gpointer self)
{
  choose (self, &(OxiInput){ .kind = OXI_INPUT_NONE });
}

static void
list_sensors (gpointer data, GArray *sensors)
{
  OxiSourceMenu *self = data;

  g_clear_pointer (&self->sensors, g_array_unref);
  self->sensors = g_array_ref (sensors);
  g_menu_remove_all (self->sensor_menu);
  for (guint i = 0; i < sensors->len; i++) {
    const OxiInput *sensor = &g_array_index (sensors, OxiInput, i);

    oxi_form_add_menu_item (self->sensor_menu, sensor->name, "win.sensor",
                            g_variant_new_string (sensor->path));
  }
  if (sensors->len == 0)
    g_menu_append (self->sensor_menu, _ ("Looking for sensors…"), "win.none");
}

static void
open_sensor (GSimpleAction *action, GVariant *path, gpointer data)
{
  OxiSourceMenu *self = data;
  OxiInput sensor = oxi_input_find_sensor (self->sensors, g_variant_get_string (path, NULL));

  oxi_settings_recall_sensor (&sensor);
  choose (self, &sensor);
}

/* It offers the last sensor, unless that is gone and another is plugged in. One in the air may be
 * on someone else's finger, so that is left for the user to pick. */
static void
ask_for_sensor (GSimpleAction *action, GVariant *mode, gpointer data)
{
  OxiSourceMenu *self = data;
  OxiInput sensor = oxi_input_for_sensor (oxi_settings_get_port ());
  g_autoptr (GArray) sensors = oxi_input_list_sensors ();
  gboolean is_there = oxi_input_is_wireless (&sensor) ||
                      (sensor.path && g_file_test (sensor.path, G_FILE_TEST_EXISTS));

  if (!is_there && sensors->len > 0 &&
      !oxi_input_is_wireless (&g_array_index (sensors, OxiInput, 0)))
    sensor = g_array_index (sensors, OxiInput, 0);
  oxi_settings_recall_sensor (&sensor);
  oxi_input_set_mode (&sensor, read_mode (mode));
  oxi_form_show_dialog (self, oxi_options_dialog_new (&sensor, NULL), "applied",
                        G_CALLBACK (choose));
}

void
oxi_source_menu_add_actions (OxiSourceMenu *self, GActionMap *window)
{
  static const GActionEntry actions[] = {
    { .name = "simulate", .activate = simulate },
    { .name = "connect", .activate = ask_for_sensor },
    { .name = "simulate-mode", .activate = simulate, .parameter_type = "u" },
    { .name = "connect-mode", .activate = ask_for_sensor, .parameter_type = "u" },
    { .name = "sensor", .activate = open_sensor, .parameter_type = "s" },
    { .name = "stop", .activate = stop },
  };

  g_action_map_add_action_entries (window, actions, G_N_ELEMENTS (actions), self);
}

static void
finalize (GObject *object)
{
  g_clear_pointer (&OXI_SOURCE_MENU (object)->sensors, g_array_unref);
  G_OBJECT_CLASS (oxi_source_menu_parent_class)->finalize (object);
}

static void
oxi_source_menu_class_init (OxiSourceMenuClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = finalize;
  chosen_signal = g_signal_new ("chosen", OXI_TYPE_SOURCE_MENU, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                NULL, G_TYPE_NONE, 1, G_TYPE_POINTER);
  gtk_widget_class_set_template_from_resource (widget_class, APP_PATH "/oxisourcemenu.ui");
  gtk_widget_class_bind_template_child (widget_class, OxiSourceMenu, button);
  gtk_widget_class_bind_template_child (widget_class, OxiSourceMenu, sensor_menu);
  gtk_widget_class_bind_template_child (widget_class, OxiSourceMenu, mode_menu);
}

static void
oxi_source_menu_init (OxiSourceMenu *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  oxi_sensor_watch_attach (GTK_WIDGET (gtk_menu_button_get_popover (self->button)), list_sensors,
                           self);
  for (guint mode = OXI_MODE_CO_OXIMETRY; mode < OXI_N_MODES; mode++) {
    g_autoptr (GMenu) menu = g_menu_new ();

    oxi_form_add_menu_item (menu, _ ("Connect a Sensor…"), "win.connect-mode",
                            g_variant_new_uint32 (mode));
    oxi_form_add_menu_item (menu, _ ("Start the Simulator"), "win.simulate-mode",
                            g_variant_new_uint32 (mode));
    g_menu_append_submenu (self->mode_menu, _ (oxi_modes[mode].name), G_MENU_MODEL (menu));
  }
}
