/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oximonitorwindow.h"

#include "app/live/oxibanner.h"
#include "app/review/oxireview.h"
#include "models/alarms/oxilimits.h"
#include "models/vocabulary/oxierror.h"
#include "oxialarmsound.h"
#include "oxibedpage.h"
#include "oxiforms.h"
#include "oxioptionsdialog.h"
#include "oxireferencedialog.h"
#include "oxisettings.h"

#include <math.h>

#define ALARM_POLL_MS 200
#define RECORDING_SUFFIXES "csv tsv txt log edf bdf rec hea mat gz"

typedef enum {
  MODE_EMPTY,
  MODE_LIVE,
  MODE_REVIEW,
  MODE_REPLAY,
  MODE_FAILED,
} Mode;

struct _OxiMonitorWindow {
  AdwApplicationWindow parent;
  AdwWindowTitle *title;
  OxiBanner *no_sound;
  GtkStack *pages;
  OxiBedPage *bed;
  OxiReview *review;
  AdwStatusPage *failure;
  GtkMenuButton *source_button;
  GMenu *sensor_menu;

  Mode mode;
  OxiInput input;
  gchar *cause;
  /* Those in the menu. */
  GArray *sensors;
  /* Weak. A dialog is about the present input, and goes with it. */
  GtkWindow *dialog;
  /* What the question before leaving is about: another input, or else closing. */
  OxiInput next;
  gboolean is_closing;

  OxiAlarmSound *sound;
  /* The priority that sounds. It outlasts a chain that has failed. */
  guint audible, alarm_timer, inhibition;
};

G_DEFINE_FINAL_TYPE (OxiMonitorWindow, oxi_monitor_window, ADW_TYPE_APPLICATION_WINDOW);

OxiMonitorChain *
oxi_monitor_window_get_chain (OxiMonitorWindow *self)
{
  return oxi_bed_page_get_chain (self->bed);
}

static GstElement *
find_element (OxiMonitorWindow *self, const gchar *name)
{
  return oxi_monitor_chain_find (oxi_bed_page_get_chain (self->bed), name);
}

static void
enable (OxiMonitorWindow *self, const gchar *name, gboolean is_enabled)
{
  g_simple_action_set_enabled (
      G_SIMPLE_ACTION (g_action_map_lookup_action (G_ACTION_MAP (self), name)), is_enabled);
}

static const gchar *
get_extractor (OxiMonitorWindow *self)
{
  g_autoptr (GVariant) state = g_action_group_get_action_state (G_ACTION_GROUP (self), "extractor");

  return g_intern_string (g_variant_get_string (state, NULL));
}

/* Whether leaving the input would lose something. */
static gboolean
is_busy (OxiMonitorWindow *self)
{
  return self->mode == MODE_LIVE &&
         (oxi_input_is_patient (&self->input) || oxi_bed_page_is_recording (self->bed));
}

/* A computer that sleeps raises no alarm. */
static void
keep_awake (OxiMonitorWindow *self, gboolean is_needed)
{
  GtkApplication *application = GTK_APPLICATION (g_application_get_default ());

  if (is_needed && !self->inhibition)
    self->inhibition =
        gtk_application_inhibit (application, GTK_WINDOW (self),
                                 GTK_APPLICATION_INHIBIT_LOGOUT | GTK_APPLICATION_INHIBIT_SUSPEND |
                                     GTK_APPLICATION_INHIBIT_IDLE,
                                 _ ("A patient is being monitored"));
  if (!is_needed && self->inhibition) {
    gtk_application_uninhibit (application, self->inhibition);
    self->inhibition = 0;
  }
}

static gboolean
can_take_reference (OxiMonitorWindow *self)
{
  if (self->mode != MODE_LIVE)
    return self->input.kind == OXI_INPUT_FILE && self->mode != MODE_REPLAY;
  return !isnan (oxi_bed_page_get_time (self->bed)) &&
         !oxi_monitor_chain_is_oximeter (oxi_bed_page_get_chain (self->bed));
}

/* The picture is asked, and not the rows, since it also knows when those have stopped. */
static gboolean
follow_alarms (gpointer data)
{
  OxiMonitorWindow *self = data;

  if (self->mode == MODE_LIVE)
    g_object_get (find_element (self, "render"), "alarm-audible", &self->audible, NULL);

  gboolean can_play = oxi_alarm_sound_follow (self->sound, self->audible),
           needs_sound = self->input.kind != OXI_INPUT_FILE;
  oxi_banner_set_text (self->no_sound, needs_sound && !can_play
                                           ? _ ("Alarms cannot be heard: there is no sound output")
                                           : NULL);
  enable (self, "silence", self->audible > 0);
  enable (self, "reference", can_take_reference (self));
  return G_SOURCE_CONTINUE;
}

static void
close_dialog (OxiMonitorWindow *self)
{
  GtkWindow *dialog = self->dialog;

  g_clear_weak_pointer (&self->dialog);
  if (dialog)
    gtk_window_destroy (dialog);
}

static void
show_dialog (OxiMonitorWindow *self, GtkWindow *dialog, const gchar *signal, GCallback callback)
{
  GtkEventController *keys = gtk_shortcut_controller_new ();

  /* A dialog must not stand between the user and an alarm. */
  gtk_shortcut_controller_add_shortcut (
      GTK_SHORTCUT_CONTROLLER (keys),
      gtk_shortcut_new (gtk_keyval_trigger_new (GDK_KEY_m, GDK_CONTROL_MASK),
                        gtk_named_action_new ("win.silence")));
  gtk_widget_add_controller (GTK_WIDGET (dialog), keys);
  gtk_widget_insert_action_group (GTK_WIDGET (dialog), "win", G_ACTION_GROUP (self));
  close_dialog (self);
  g_set_weak_pointer (&self->dialog, dialog);
  g_signal_connect_object (dialog, signal, callback, self, G_CONNECT_SWAPPED);
  gtk_window_set_transient_for (dialog, GTK_WINDOW (self));
  gtk_window_present (dialog);
}

/* No picture stays once nothing runs, since its numbers would pass for fresh ones. */
static void
set_mode (OxiMonitorWindow *self, Mode mode)
{
  static const gchar *const pages[] = { "empty", "bed", "review", "bed", "failure" };
  GtkWidget *widget = GTK_WIDGET (self);
  g_autofree gchar *title =
      mode == MODE_REPLAY
          ? g_strdup_printf (_ ("Replay of %s"), self->input.name)
          : g_strdup (mode == MODE_EMPTY ? _ ("Oximetry Monitor") : self->input.name);

  self->mode = mode;
  gtk_stack_set_visible_child_name (self->pages, pages[mode]);
  gtk_window_set_title (GTK_WINDOW (self), title);
  adw_window_title_set_subtitle (self->title, mode == MODE_REPLAY ? _ ("Not live data") : "");
  (mode == MODE_LIVE ? gtk_widget_add_css_class : gtk_widget_remove_css_class) (widget, "live");
  (mode == MODE_REPLAY ? gtk_widget_add_css_class : gtk_widget_remove_css_class) (widget, "replay");
  gtk_widget_insert_action_group (
      widget, "review", mode == MODE_REVIEW ? oxi_review_get_actions (self->review) : NULL);
  enable (self, "record", mode == MODE_LIVE);
  enable (self, "record-to", mode == MODE_LIVE);
  enable (self, "stop", mode == MODE_LIVE);
  enable (self, "options", mode != MODE_EMPTY && mode != MODE_REPLAY);
  enable (self, "extractor", mode != MODE_REPLAY);
  enable (self, "pause", mode == MODE_REPLAY);
  enable (self, "review", mode == MODE_REPLAY);
  keep_awake (self, is_busy (self) || self->audible > 0);
}

static void
show_failure (OxiMonitorWindow *self, const gchar *title, const gchar *cause)
{
  g_free (self->cause);
  self->cause = g_utf8_make_valid (cause, -1);

  g_autofree gchar *markup = g_markup_escape_text (self->cause, -1);
  g_object_set (self->failure, "title", title, "description", markup, NULL);
  close_dialog (self);
  set_mode (self, MODE_FAILED);
}

/* Whoever sees a source fail to open needs no alarm; a later failure may find nobody there. */
static void
bed_failed (OxiMonitorWindow *self, const gchar *cause, gboolean had_started)
{
  if (self->mode == MODE_REPLAY) {
    show_failure (self, _ ("Cannot Replay the Recording"), cause);
    return;
  }
  self->audible = had_started ? MAX (self->audible, OXI_PRIORITY_MEDIUM) : OXI_PRIORITY_NONE;
  show_failure (self, had_started ? _ ("Monitoring Has Stopped") : _ ("Cannot Start Monitoring"),
                cause);
}

static void
review_failed (OxiMonitorWindow *self, const GError *error)
{
  show_failure (self, _ ("Cannot Open the Recording"), error->message);
}

static void
replay (OxiMonitorWindow *self, gdouble seconds, gboolean has_waveform)
{
  g_autoptr (GVariant) profile =
      g_action_group_get_action_state (oxi_review_get_actions (self->review), "profile");
  gboolean is_newborn = g_str_equal (g_variant_get_string (profile, NULL), "neonatal");

  set_mode (self, MODE_REPLAY);
  oxi_bed_page_reset_limits (self->bed, is_newborn ? OXI_PRESET_NEONATAL : OXI_PRESET_ADULT);
  oxi_bed_page_replay (self->bed, &self->input, get_extractor (self), seconds, has_waveform);
}

/* Its keys work only from within it. */
static void
focus_review (OxiMonitorWindow *self)
{
  GtkWidget *review = GTK_WIDGET (self->review), *focus = gtk_window_get_focus (GTK_WINDOW (self));

  if (!focus || !gtk_widget_is_ancestor (focus, review))
    gtk_widget_child_focus (review, GTK_DIR_TAB_FORWARD);
}

static void
return_to_review (OxiMonitorWindow *self, gdouble seconds)
{
  oxi_bed_page_stop (self->bed);
  set_mode (self, MODE_REVIEW);
  oxi_review_set_position (self->review, seconds);
  focus_review (self);
}

static void
open_review (OxiMonitorWindow *self)
{
  OxiAnalysisOptions options = self->input.options;
  g_autofree gchar *ratio = g_strconcat (get_extractor (self), " optional=true", NULL);

  options.stages.ratio = ratio;
  set_mode (self, MODE_REVIEW);
  oxi_review_open (self->review, self->input.path, &options);
}

static void
start (OxiMonitorWindow *self, const OxiInput *input)
{
  self->input = *input;
  self->audible = OXI_PRIORITY_NONE;
  oxi_bed_page_stop (self->bed);
  oxi_review_open (self->review, NULL, NULL);
  close_dialog (self);
  if (self->input.kind == OXI_INPUT_FILE) {
    open_review (self);
  } else if (self->input.kind == OXI_INPUT_NONE) {
    oxi_alarm_sound_check (self->sound);
    set_mode (self, MODE_EMPTY);
  } else {
    /* A reference belongs to a moment of one stream. */
    self->input.options.reference = NULL;
    if (self->input.kind == OXI_INPUT_SENSOR)
      oxi_settings_remember_sensor (&self->input);
    oxi_alarm_sound_check (self->sound);
    oxi_bed_page_monitor (self->bed, &self->input, get_extractor (self));
    set_mode (self, MODE_LIVE);
  }
  follow_alarms (self);
}

static void
go_to_next (OxiMonitorWindow *self)
{
  if (self->next.kind != self->input.kind || self->next.path != self->input.path)
    oxi_bed_page_reset_limits (self->bed, OXI_PRESET_ADULT);
  start (self, &self->next);
}

static void
take_answer (OxiMonitorWindow *self, const gchar *response)
{
  if (!g_str_equal (response, "stop"))
    return;
  if (self->is_closing)
    gtk_window_destroy (GTK_WINDOW (self));
  else
    go_to_next (self);
}

static void
ask_to_stop (OxiMonitorWindow *self, gboolean is_closing)
{
  g_autoptr (GtkBuilder) builder = gtk_builder_new_from_resource (APP_PATH "/stop-question.ui");

  self->is_closing = is_closing;
  GtkWindow *question = GTK_WINDOW (gtk_builder_get_object (builder, "question"));
  if (oxi_bed_page_is_recording (self->bed))
    g_object_set (question, "heading", _ ("Stop Recording?"), "body",
                  _ ("The monitoring and the recording will end. What has been recorded is kept."),
                  NULL);
  show_dialog (self, question, "response", G_CALLBACK (take_answer));
}

static void
switch_to (OxiMonitorWindow *self, OxiInput input)
{
  self->next = input;
  if (is_busy (self))
    ask_to_stop (self, FALSE);
  else
    go_to_next (self);
}

static gboolean
close_request (GtkWindow *window)
{
  OxiMonitorWindow *self = OXI_MONITOR_WINDOW (window);

  if (!is_busy (self))
    return GTK_WINDOW_CLASS (oxi_monitor_window_parent_class)->close_request (window);
  ask_to_stop (self, TRUE);
  return GDK_EVENT_STOP;
}

static void
open_in_new_window (GFile *file)
{
  g_application_open (g_application_get_default (), &file, 1, "");
}

static void
open_path (gpointer data, const gchar *path)
{
  OxiMonitorWindow *self = data;
  OxiInput input = oxi_input_for_path (path);
  g_autoptr (GFile) file = g_file_new_for_commandline_arg (path);

  if (input.kind == OXI_INPUT_SENSOR)
    oxi_settings_recall_sensor (&input);
  if (is_busy (self))
    open_in_new_window (file);
  else
    switch_to (self, input);
}

void
oxi_monitor_window_open (OxiMonitorWindow *self, GFile *file)
{
  g_autofree gchar *uri = g_file_get_uri (file);

  open_path (self, g_file_peek_path (file) ? g_file_peek_path (file) : uri);
}

static gboolean
drop_files (OxiMonitorWindow *self, const GValue *value)
{
  GSList *files = g_value_get_boxed (value);

  for (GSList *link = files; link; link = link->next) {
    if (link == files)
      oxi_monitor_window_open (self, link->data);
    else
      open_in_new_window (link->data);
  }
  return files != NULL;
}

static void
open_file (GSimpleAction *action, GVariant *path, gpointer self)
{
  open_path (self, g_variant_get_bytestring (path));
}

static void
ask_for_file (GSimpleAction *action, GVariant *parameter, gpointer self)
{
  oxi_form_choose_file (self, _ ("Open a Recording"), NULL, _ ("Recordings"), RECORDING_SUFFIXES,
                        open_path, self);
}

static void
simulate (GSimpleAction *action, GVariant *parameter, gpointer self)
{
  switch_to (self, oxi_input_for_simulator ());
}

static void
stop (GSimpleAction *action, GVariant *parameter, gpointer self)
{
  switch_to (self, (OxiInput){ .kind = OXI_INPUT_NONE });
}

static void
list_sensors (GtkMenuButton *button, gpointer data)
{
  OxiMonitorWindow *self = data;

  g_clear_pointer (&self->sensors, g_array_unref);
  self->sensors = oxi_input_list_sensors ();
  g_menu_remove_all (self->sensor_menu);
  for (guint i = 0; i < self->sensors->len; i++)
    oxi_form_add_menu_item (self->sensor_menu, g_array_index (self->sensors, OxiInput, i).name,
                            "win.sensor", g_variant_new_uint32 (i));
}

static void
open_sensor (GSimpleAction *action, GVariant *number, gpointer data)
{
  OxiMonitorWindow *self = data;

  if (g_variant_get_uint32 (number) >= self->sensors->len)
    return;

  OxiInput sensor = g_array_index (self->sensors, OxiInput, g_variant_get_uint32 (number));
  oxi_settings_recall_sensor (&sensor);
  switch_to (self, sensor);
}

/* The dialog has warned that the monitoring starts anew, but a recording would end for good. */
static void
apply_options (OxiMonitorWindow *self, const OxiInput *input)
{
  if (input->kind == self->input.kind && input->path == self->input.path &&
      !oxi_bed_page_is_recording (self->bed))
    start (self, input);
  else
    switch_to (self, *input);
}

static void
ask_for_options (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  OxiMonitorWindow *self = data;
  const gchar *notice =
      self->mode == MODE_FAILED ? self->cause
      : self->mode == MODE_LIVE
          ? _ ("New options start the monitoring anew, without a reference reading.")
          : NULL;

  show_dialog (self, oxi_options_dialog_new (&self->input, notice), "applied",
               G_CALLBACK (apply_options));
}

static void
connect_sensor (OxiMonitorWindow *self, const OxiInput *sensor)
{
  switch_to (self, *sensor);
}

/* It offers the last sensor, unless that is gone and another is plugged in. */
static void
ask_for_sensor (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  OxiMonitorWindow *self = data;
  OxiInput sensor = oxi_input_for_sensor (oxi_settings_get_port ());

  list_sensors (NULL, self);
  if (self->sensors->len > 0 && !(sensor.path && g_file_test (sensor.path, G_FILE_TEST_EXISTS)))
    sensor = g_array_index (self->sensors, OxiInput, 0);
  oxi_settings_recall_sensor (&sensor);
  show_dialog (self, oxi_options_dialog_new (&sensor, NULL), "applied",
               G_CALLBACK (connect_sensor));
}

static void
apply_reference (OxiMonitorWindow *self, const gchar *reference)
{
  self->input.options.reference = g_intern_string (reference);
  if (self->mode == MODE_LIVE)
    g_object_set (find_element (self, "regression"), "reference", reference, NULL);
  else
    open_review (self);
}

static void
ask_for_reference (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  OxiMonitorWindow *self = data;
  gdouble now = self->mode == MODE_LIVE ? oxi_bed_page_get_time (self->bed) : NAN;

  show_dialog (self, oxi_reference_dialog_new (self->input.options.reference, now), "applied",
               G_CALLBACK (apply_reference));
}

/* The monitoring may have failed while the file was being chosen. */
static void
record_to_path (gpointer data, const gchar *path)
{
  OxiMonitorWindow *self = data;

  if (self->mode == MODE_LIVE)
    oxi_bed_page_record (self->bed, path);
  keep_awake (self, is_busy (self) || self->audible > 0);
}

static void
record_to (GSimpleAction *action, GVariant *path, gpointer self)
{
  record_to_path (self, g_variant_get_bytestring (path));
}

static void
toggle_recording (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  OxiMonitorWindow *self = data;
  g_autoptr (GDateTime) now = g_date_time_new_now_local ();
  g_autofree gchar *name = g_date_time_format (now, "%F-%H%M%S.bdf");

  if (oxi_bed_page_is_recording (self->bed))
    record_to_path (self, NULL);
  else
    oxi_form_choose_file (GTK_WINDOW (self), _ ("Record the Raw Light"), name, "BDF+", "bdf",
                          record_to_path, self);
}

static void
silence (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  OxiMonitorWindow *self = data;

  if (self->mode == MODE_LIVE) {
    g_signal_emit_by_name (find_element (self, "render"), "silence");
  } else {
    self->audible = OXI_PRIORITY_NONE;
    keep_awake (self, FALSE);
  }
}

static void
change_extractor (GSimpleAction *action, GVariant *state, gpointer data)
{
  OxiMonitorWindow *self = data;
  const gchar *name = g_variant_get_string (state, NULL);

  if (self->mode == MODE_LIVE &&
      !oxi_monitor_chain_set_extractor (oxi_bed_page_get_chain (self->bed), name))
    return;
  g_simple_action_set_state (action, state);
  if (self->mode == MODE_REVIEW)
    open_review (self);
}

static void
toggle_pause (GSimpleAction *action, GVariant *parameter, gpointer self)
{
  oxi_bed_page_toggle_pause (OXI_MONITOR_WINDOW (self)->bed);
}

static void
leave_replay (GSimpleAction *action, GVariant *parameter, gpointer self)
{
  return_to_review (self, oxi_bed_page_get_time (OXI_MONITOR_WINDOW (self)->bed));
}

/* Something else may keep a closed window alive, and its sensor and its sound must not wait. */
static void
unrealize (GtkWidget *widget)
{
  OxiMonitorWindow *self = OXI_MONITOR_WINDOW (widget);

  g_clear_handle_id (&self->alarm_timer, g_source_remove);
  close_dialog (self);
  keep_awake (self, FALSE);
  oxi_alarm_sound_follow (self->sound, OXI_PRIORITY_NONE);
  oxi_bed_page_stop (self->bed);
  oxi_review_open (self->review, NULL, NULL);
  GTK_WIDGET_CLASS (oxi_monitor_window_parent_class)->unrealize (widget);
}

static void
realize (GtkWidget *widget)
{
  OxiMonitorWindow *self = OXI_MONITOR_WINDOW (widget);

  GTK_WIDGET_CLASS (oxi_monitor_window_parent_class)->realize (widget);
  self->alarm_timer = g_timeout_add (ALARM_POLL_MS, follow_alarms, self);
}

static void
finalize (GObject *object)
{
  OxiMonitorWindow *self = OXI_MONITOR_WINDOW (object);

  oxi_alarm_sound_free (self->sound);
  g_array_unref (self->sensors);
  g_free (self->cause);
  G_OBJECT_CLASS (oxi_monitor_window_parent_class)->finalize (object);
}

static void
oxi_monitor_window_class_init (OxiMonitorWindowClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = finalize;
  widget_class->realize = realize;
  widget_class->unrealize = unrealize;
  GTK_WINDOW_CLASS (klass)->close_request = close_request;
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_Escape, 0, "win.review", NULL);

  g_type_ensure (OXI_TYPE_BANNER);
  g_type_ensure (OXI_TYPE_BED_PAGE);
  g_type_ensure (OXI_TYPE_REVIEW);
  gtk_widget_class_set_template_from_resource (widget_class, APP_PATH "/oximonitorwindow.ui");
  gtk_widget_class_bind_template_child (widget_class, OxiMonitorWindow, title);
  gtk_widget_class_bind_template_child (widget_class, OxiMonitorWindow, no_sound);
  gtk_widget_class_bind_template_child (widget_class, OxiMonitorWindow, pages);
  gtk_widget_class_bind_template_child (widget_class, OxiMonitorWindow, bed);
  gtk_widget_class_bind_template_child (widget_class, OxiMonitorWindow, review);
  gtk_widget_class_bind_template_child (widget_class, OxiMonitorWindow, failure);
  gtk_widget_class_bind_template_child (widget_class, OxiMonitorWindow, source_button);
  gtk_widget_class_bind_template_child (widget_class, OxiMonitorWindow, sensor_menu);
  gtk_widget_class_bind_template_callback (widget_class, bed_failed);
  gtk_widget_class_bind_template_callback (widget_class, review_failed);
  gtk_widget_class_bind_template_callback (widget_class, focus_review);
  gtk_widget_class_bind_template_callback (widget_class, replay);
  gtk_widget_class_bind_template_callback (widget_class, return_to_review);
}

static void
oxi_monitor_window_init (OxiMonitorWindow *self)
{
  static const GActionEntry actions[] = {
    { .name = "simulate", .activate = simulate },
    { .name = "connect", .activate = ask_for_sensor },
    { .name = "sensor", .activate = open_sensor, .parameter_type = "u" },
    { .name = "open", .activate = ask_for_file },
    { .name = "open-file", .activate = open_file, .parameter_type = "ay" },
    { .name = "stop", .activate = stop },
    { .name = "options", .activate = ask_for_options },
    { .name = "reference", .activate = ask_for_reference },
    { .name = "extractor",
      .parameter_type = "s",
      .state = "'oxiratio'",
      .change_state = change_extractor },
    { .name = "silence", .activate = silence },
    { .name = "record", .activate = toggle_recording },
    { .name = "record-to", .activate = record_to, .parameter_type = "ay" },
    { .name = "pause", .activate = toggle_pause },
    { .name = "review", .activate = leave_replay },
  };
  GtkDropTarget *target = gtk_drop_target_new (GDK_TYPE_FILE_LIST, GDK_ACTION_COPY);

  gtk_widget_init_template (GTK_WIDGET (self));
  g_action_map_add_action_entries (G_ACTION_MAP (self), actions, G_N_ELEMENTS (actions), self);
  g_signal_connect_swapped (target, "drop", G_CALLBACK (drop_files), self);
  gtk_widget_add_controller (GTK_WIDGET (self), GTK_EVENT_CONTROLLER (target));
  gtk_menu_button_set_create_popup_func (self->source_button, list_sensors, self, NULL);
  oxi_settings_bind_window (GTK_WINDOW (self));
  list_sensors (NULL, self);
  self->sound = oxi_alarm_sound_new ();
  start (self, &(OxiInput){ .kind = OXI_INPUT_NONE });
}
