/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxioptionsdialog.h"

#include "app/live/oxibanner.h"
#include "formats/json/oximodeljson.h"
#include "formats/json/oxisensorjson.h"
#include "formats/json/oxitubejson.h"
#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxinames.h"
#include "oxicolumngroup.h"
#include "oxiforms.h"
#include "oxisensorwatch.h"

#include <math.h>

#define FASTEST_BAUD 4000000
#define SLOWEST_ROWS_HZ 0.0001

/* In the order of the template's lists, after "Automatic". */
static const gchar *const protocols[] = { "text",    "oxi", "openview", "bci", "cms50",
                                          "cms50v7", "plx", "iio",      NULL };
static const gchar *const date_orders[] = { "day-first", "month-first", "year-first", NULL };

struct _OxiOptionsDialog {
  AdwWindow parent;
  OxiInput input;
  OxiBanner *notice;
  OxiColumnGroup *columns;
  GtkWidget *apply, *connection, *samples;
  AdwEntryRow *port, *baud, *rate, *channels, *time_column, *sensor, *model;
  AdwComboRow *protocol, *date_order;
  GtkWidget *ambient_row, *swap_row;
  AdwPreferencesGroup *calibration;
  GtkSwitch *swap, *ambient;
  GMenu *sensors, *models;
  GtkWidget *found_group;
  GtkListBox *found_list;
  /* An OxiInput for each of its rows. */
  GArray *found;
};

G_DEFINE_FINAL_TYPE (OxiOptionsDialog, oxi_options_dialog, ADW_TYPE_WINDOW);

static guint applied_signal;

static const gchar *
get_choice (AdwComboRow *row, const gchar *const *names)
{
  guint selected = adw_combo_row_get_selected (row);

  return selected > 0 ? names[selected - 1] : NULL;
}

static void
set_choice (AdwComboRow *row, const gchar *const *names, const gchar *name)
{
  adw_combo_row_set_selected (row, name ? oxi_find_name (names, name) + 1 : 0);
}

/* A slip in a name is told here, before it could end the monitoring. */
static gboolean
check_calibration (const OxiAnalysisOptions *options, OxiMode mode, GError **error)
{
  OxiTubeModel tube;

  if (mode == OXI_MODE_ECMO)
    return !options->model || oxi_tube_model_load (&tube, options->model, error);

  g_autoptr (OxiModel) model = options->model ? oxi_model_load (options->model, error) : NULL;
  OxiSensor sensor;

  return (model || !options->model) &&
         (!options->sensor || oxi_sensor_load (&sensor, options->sensor, error));
}

static gboolean
read_rows (OxiOptionsDialog *self, OxiInput *input, GError **error)
{
  OxiAnalysisOptions *options = &input->options;
  gdouble baud = 0;

  *input = self->input;
  if (input->kind == OXI_INPUT_SENSOR) {
    OxiInput sensor = oxi_input_find_sensor (self->found, oxi_form_get_text (self->port));

    if (sensor.path != input->path)
      *input = sensor;
    input->name = sensor.name;
  }
  input->mode = self->input.mode;
  options->rate = 0;
  if (!oxi_form_get_number (self->baud, 50, FASTEST_BAUD, &baud, error) ||
      !oxi_form_get_number (self->rate,
                            input->kind == OXI_INPUT_FILE ? SLOWEST_ROWS_HZ : OXI_MIN_RATE,
                            OXI_MAX_RATE, &options->rate, error))
    return FALSE;
  input->baud = lround (baud);
  input->protocol = get_choice (self->protocol, protocols);
  options->swaps = gtk_switch_get_active (self->swap);
  options->channels = oxi_form_get_text (self->channels);
  options->time_column = oxi_form_get_text (self->time_column);
  options->date_order = get_choice (self->date_order, date_orders);
  options->subtracts_ambient = gtk_switch_get_active (self->ambient);
  options->sensor = oxi_form_get_text (self->sensor);
  options->model = oxi_form_get_text (self->model);
  return check_calibration (options, input->mode, error);
}

static void
apply (GtkWidget *widget, const gchar *action, GVariant *parameter)
{
  g_autoptr (OxiOptionsDialog) self = g_object_ref (OXI_OPTIONS_DIALOG (widget));
  g_autoptr (GError) error = NULL;
  OxiInput input;

  if (!read_rows (self, &input, &error)) {
    oxi_banner_set_text (self->notice, error->message);
    return;
  }
  gtk_widget_hide (widget);
  g_signal_emit (self, applied_signal, 0, &input);
  gtk_window_destroy (GTK_WINDOW (self));
}

static void
browse (GtkWidget *widget, const gchar *action, GVariant *parameter)
{
  OxiOptionsDialog *self = OXI_OPTIONS_DIALOG (widget);
  gboolean is_model = g_str_equal (g_variant_get_string (parameter, NULL), "model");

  oxi_form_choose_file (widget, is_model ? _ ("Model") : _ ("Sensor Profile"), NULL, "JSON", "json",
                        oxi_form_set_text, is_model ? self->model : self->sensor);
}

static void
list_built_in (GMenu *menu, const gchar *folder, const gchar *action)
{
  g_auto (GStrv) files = g_resources_enumerate_children (folder, 0, NULL);
  g_autoptr (GList) names = NULL;

  for (gchar **file = files; file && *file; file++) {
    (*file)[strcspn (*file, ".")] = '\0';
    names = g_list_insert_sorted (names, *file, (GCompareFunc) g_strcmp0);
  }
  for (GList *name = names; name; name = name->next)
    oxi_form_add_menu_item (menu, name->data, action, g_variant_new_string (name->data));
}

static void
list_found (gpointer data, GArray *sensors)
{
  OxiOptionsDialog *self = data;

  g_clear_pointer (&self->found, g_array_unref);
  self->found = g_array_ref (sensors);
  for (GtkListBoxRow *row; (row = gtk_list_box_get_row_at_index (self->found_list, 0));)
    gtk_list_box_remove (self->found_list, GTK_WIDGET (row));
  for (guint i = 0; i < sensors->len; i++) {
    const OxiInput *sensor = &g_array_index (sensors, OxiInput, i);
    GtkWidget *mark = g_object_new (GTK_TYPE_CHECK_BUTTON, "valign", GTK_ALIGN_CENTER, NULL);
    AdwActionRow *row = g_object_new (ADW_TYPE_ACTION_ROW, "use-markup", FALSE, NULL);

    gtk_actionable_set_action_target (GTK_ACTIONABLE (mark), "s", sensor->path);
    gtk_actionable_set_action_name (GTK_ACTIONABLE (mark), "text.port");
    g_object_set (row, "title", sensor->name, "activatable-widget", mark, NULL);
    adw_action_row_add_prefix (row, mark);
    gtk_list_box_append (self->found_list, GTK_WIDGET (row));
  }
}

static void
fill_rows (OxiOptionsDialog *self, const OxiInput *input)
{
  const OxiAnalysisOptions *options = &input->options;

  oxi_form_set_text (self->port, input->path);
  set_choice (self->protocol, protocols, input->protocol);
  oxi_form_set_number (self->baud, input->baud ? (gdouble) input->baud : NAN);
  gtk_switch_set_active (self->swap, input->options.swaps);
  oxi_form_set_number (self->rate, options->rate > 0 ? options->rate : NAN);
  oxi_form_set_text (self->channels, options->channels);
  oxi_form_set_text (self->time_column, options->time_column);
  set_choice (self->date_order, date_orders, options->date_order);
  gtk_switch_set_active (self->ambient, options->subtracts_ambient);
  oxi_form_set_text (self->sensor, options->sensor);
  oxi_form_set_text (self->model, options->model);
}

static void
offer_tube_models (OxiOptionsDialog *self)
{
  gtk_widget_hide (GTK_WIDGET (self->sensor));
  gtk_widget_hide (self->swap_row);
  g_object_set (self->model, "title", _ ("Tube Model"), NULL);
  g_object_set (self->channels, "title", _ ("Channels, as in 1:intensity_in_663"), NULL);
  adw_preferences_group_set_description (
      self->calibration, _ ("A model holds for one tube and its optics. Without one, a real tube "
                            "is read by the curves of Nakano et al."));
  list_built_in (self->models, "/gst-oximetry/tube-models", "text.model");
}

GtkWindow *
oxi_options_dialog_new (const OxiInput *input, const gchar *notice)
{
  OxiOptionsDialog *self = g_object_new (OXI_TYPE_OPTIONS_DIALOG, NULL);
  gboolean is_sensor = input->kind == OXI_INPUT_SENSOR, is_table = input->kind == OXI_INPUT_PIPE;

  self->input = *input;
  fill_rows (self, input);
  oxi_banner_set_text (self->notice, notice);
  if (input->kind == OXI_INPUT_FILE)
    is_table = oxi_column_group_load (self->columns, input->path, GTK_EDITABLE (self->channels),
                                      GTK_EDITABLE (self->time_column));
  if (input->mode == OXI_MODE_ECMO)
    offer_tube_models (self);
  else
    list_built_in (self->models, "/gst-oximetry/models", "text.model");
  if (is_sensor) {
    oxi_sensor_watch_attach (GTK_WIDGET (self), list_found, self);
    gtk_window_set_title (GTK_WINDOW (self), _ ("Sensor"));
    gtk_button_set_label (GTK_BUTTON (self->apply), _ ("C_onnect"));
  }
  gtk_widget_set_visible (self->found_group, is_sensor);
  gtk_widget_set_visible (self->connection, is_sensor);
  gtk_widget_set_visible (self->samples, input->kind != OXI_INPUT_SIMULATOR);
  gtk_widget_set_visible (GTK_WIDGET (self->time_column), is_table);
  gtk_widget_set_visible (GTK_WIDGET (self->date_order), is_table && input->kind == OXI_INPUT_FILE);
  gtk_widget_set_visible (self->ambient_row, is_table);
  return GTK_WINDOW (self);
}

static void
finalize (GObject *object)
{
  g_clear_pointer (&OXI_OPTIONS_DIALOG (object)->found, g_array_unref);
  G_OBJECT_CLASS (oxi_options_dialog_parent_class)->finalize (object);
}

static void
oxi_options_dialog_class_init (OxiOptionsDialogClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = finalize;
  applied_signal = g_signal_new ("applied", OXI_TYPE_OPTIONS_DIALOG, G_SIGNAL_RUN_LAST, 0, NULL,
                                 NULL, NULL, G_TYPE_NONE, 1, G_TYPE_POINTER);
  gtk_widget_class_install_action (widget_class, "dialog.apply", NULL, apply);
  gtk_widget_class_install_action (widget_class, "dialog.browse", "s", browse);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_Escape, 0, "window.close", NULL);

  g_type_ensure (OXI_TYPE_BANNER);
  g_type_ensure (OXI_TYPE_COLUMN_GROUP);
  gtk_widget_class_set_template_from_resource (widget_class, APP_PATH "/oxioptionsdialog.ui");
  gtk_widget_class_bind_template_child (widget_class, OxiOptionsDialog, notice);
  gtk_widget_class_bind_template_child (widget_class, OxiOptionsDialog, columns);
  gtk_widget_class_bind_template_child (widget_class, OxiOptionsDialog, apply);
  gtk_widget_class_bind_template_child (widget_class, OxiOptionsDialog, connection);
  gtk_widget_class_bind_template_child (widget_class, OxiOptionsDialog, samples);
  gtk_widget_class_bind_template_child (widget_class, OxiOptionsDialog, ambient_row);
  gtk_widget_class_bind_template_child (widget_class, OxiOptionsDialog, swap_row);
  gtk_widget_class_bind_template_child (widget_class, OxiOptionsDialog, calibration);
  gtk_widget_class_bind_template_child (widget_class, OxiOptionsDialog, port);
  gtk_widget_class_bind_template_child (widget_class, OxiOptionsDialog, baud);
  gtk_widget_class_bind_template_child (widget_class, OxiOptionsDialog, rate);
  gtk_widget_class_bind_template_child (widget_class, OxiOptionsDialog, channels);
  gtk_widget_class_bind_template_child (widget_class, OxiOptionsDialog, time_column);
  gtk_widget_class_bind_template_child (widget_class, OxiOptionsDialog, sensor);
  gtk_widget_class_bind_template_child (widget_class, OxiOptionsDialog, model);
  gtk_widget_class_bind_template_child (widget_class, OxiOptionsDialog, protocol);
  gtk_widget_class_bind_template_child (widget_class, OxiOptionsDialog, date_order);
  gtk_widget_class_bind_template_child (widget_class, OxiOptionsDialog, swap);
  gtk_widget_class_bind_template_child (widget_class, OxiOptionsDialog, ambient);
  gtk_widget_class_bind_template_child (widget_class, OxiOptionsDialog, found_group);
  gtk_widget_class_bind_template_child (widget_class, OxiOptionsDialog, found_list);
  gtk_widget_class_bind_template_child (widget_class, OxiOptionsDialog, sensors);
  gtk_widget_class_bind_template_child (widget_class, OxiOptionsDialog, models);
}

/* Its menu's items set the row's text. */
static void
add_text_action (GSimpleActionGroup *actions, const gchar *name, AdwEntryRow *row)
{
  g_autoptr (GPropertyAction) action = g_property_action_new (name, row, "text");

  g_action_map_add_action (G_ACTION_MAP (actions), G_ACTION (action));
}

static void
oxi_options_dialog_init (OxiOptionsDialog *self)
{
  g_autoptr (GSimpleActionGroup) actions = g_simple_action_group_new ();

  gtk_widget_init_template (GTK_WIDGET (self));
  add_text_action (actions, "port", self->port);
  add_text_action (actions, "sensor", self->sensor);
  add_text_action (actions, "model", self->model);
  gtk_widget_insert_action_group (GTK_WIDGET (self), "text", G_ACTION_GROUP (actions));
  list_built_in (self->sensors, "/gst-oximetry/sensors", "text.sensor");
}
