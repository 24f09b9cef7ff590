/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oximonitorwindow.h"

#include "app/pages/oxidissociationpage.h"
#include "app/pages/oxiecmopage.h"
#include "app/pages/oxirecordingpage.h"
#include "app/pages/oxistartpage.h"
#include "models/vocabulary/oxierror.h"
#include "oxiforms.h"
#include "oxisettings.h"
#include "oxisourcemenu.h"

#define FIRST_METHOD "oxiratio"
#define RECORDING_SUFFIXES                                                                         \
  "csv tsv txt log edf bdf rec hea mat gz zip xlsx vld dat spo2 spor fit json vital puls"

struct _OxiMonitorWindow {
  AdwApplicationWindow parent;
  AdwWindowTitle *title;
  OxiSourceMenu *sources;
  AdwBin *holder;

  OxiPage *page;
  const gchar *style;
  guint inhibition;
  /* What the question before leaving is about: another input, or else closing. */
  OxiInput next;
  gboolean is_closing;
};

G_DEFINE_FINAL_TYPE (OxiMonitorWindow, oxi_monitor_window, ADW_TYPE_APPLICATION_WINDOW);

static GType
choose_page (const OxiInput *input)
{
  switch (input->kind) {
    case OXI_INPUT_NONE:
      return OXI_TYPE_START_PAGE;
    case OXI_INPUT_FILE:
      return OXI_TYPE_RECORDING_PAGE;
    default:
      return input->mode == OXI_MODE_ECMO           ? OXI_TYPE_ECMO_PAGE
             : input->mode == OXI_MODE_DISSOCIATION ? OXI_TYPE_DISSOCIATION_PAGE
                                                    : OXI_TYPE_LIVE_PAGE;
  }
}

static OxiStake
get_stake (OxiMonitorWindow *self)
{
  return oxi_page_get_state (self->page)->stake;
}

/* Whether leaving the input would lose something. */
static gboolean
is_busy (OxiMonitorWindow *self)
{
  return get_stake (self) >= OXI_STAKE_PATIENT;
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

static void
follow_page (OxiMonitorWindow *self)
{
  const OxiPageState *state = oxi_page_get_state (self->page);
  GAction *stop = g_action_map_lookup_action (G_ACTION_MAP (self), "stop");

  gtk_window_set_title (GTK_WINDOW (self), state->title);
  adw_window_title_set_subtitle (self->title, state->subtitle ? state->subtitle : "");
  if (self->style)
    gtk_widget_remove_css_class (GTK_WIDGET (self), self->style);
  self->style = state->style;
  if (self->style)
    gtk_widget_add_css_class (GTK_WIDGET (self), self->style);
  g_simple_action_set_enabled (G_SIMPLE_ACTION (stop), OXI_IS_LIVE_PAGE (self->page));
  keep_awake (self, state->stake != OXI_STAKE_NONE);
}

static gboolean
is_shown (OxiMonitorWindow *self, const OxiInput *input)
{
  const OxiInput *shown = self->page ? oxi_page_get_input (self->page) : NULL;

  return shown && input->kind == shown->kind && input->mode == shown->mode &&
         input->path == shown->path;
}

static void apply_options (OxiMonitorWindow *self, const OxiInput *input);

/* Another input gets another page, so that the next patient inherits nothing. */
static void
start (OxiMonitorWindow *self, const OxiInput *input)
{
  const gchar *method = self->page ? oxi_page_get_method (self->page) : FIRST_METHOD;

  if (self->page)
    oxi_page_stop (self->page);
  if (!is_shown (self, input)) {
    self->page = g_object_new (choose_page (input), NULL);
    g_signal_connect_swapped (self->page, "changed", G_CALLBACK (follow_page), self);
    g_signal_connect_swapped (self->page, "options", G_CALLBACK (apply_options), self);
    gtk_widget_insert_action_group (GTK_WIDGET (self), "page",
                                    G_ACTION_GROUP (oxi_page_get_actions (self->page)));
    adw_bin_set_child (self->holder, GTK_WIDGET (self->page));
  }
  oxi_page_start (self->page, input, method);
}

static void
take_answer (OxiMonitorWindow *self, const gchar *response)
{
  if (!g_str_equal (response, "stop"))
    return;
  if (self->is_closing)
    gtk_window_destroy (GTK_WINDOW (self));
  else
    start (self, &self->next);
}

static void
ask_to_stop (OxiMonitorWindow *self, gboolean is_closing)
{
  g_autoptr (GtkBuilder) builder = gtk_builder_new_from_resource (APP_PATH "/stop-question.ui");

  self->is_closing = is_closing;
  GtkWindow *question = GTK_WINDOW (gtk_builder_get_object (builder, "question"));
  if (get_stake (self) == OXI_STAKE_RECORDING)
    g_object_set (question, "heading", _ ("Stop Recording?"), "body",
                  _ ("The monitoring and the recording will end. What has been recorded is kept."),
                  NULL);
  oxi_form_show_dialog (self, question, "response", G_CALLBACK (take_answer));
}

static void
switch_to (OxiMonitorWindow *self, const OxiInput *input)
{
  self->next = *input;
  if (is_busy (self))
    ask_to_stop (self, FALSE);
  else
    start (self, input);
}

/* The dialog has warned that the monitoring starts anew, but a recording would end for good. */
static void
apply_options (OxiMonitorWindow *self, const OxiInput *input)
{
  if (is_shown (self, input) && get_stake (self) != OXI_STAKE_RECORDING)
    start (self, input);
  else
    switch_to (self, input);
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
    switch_to (self, &input);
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

/* Something else may keep a closed window alive, and its sensor and its sound must not wait. */
static void
unrealize (GtkWidget *widget)
{
  OxiMonitorWindow *self = OXI_MONITOR_WINDOW (widget);

  oxi_page_stop (self->page);
  keep_awake (self, FALSE);
  GTK_WIDGET_CLASS (oxi_monitor_window_parent_class)->unrealize (widget);
}

static void
oxi_monitor_window_class_init (OxiMonitorWindowClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  widget_class->unrealize = unrealize;
  GTK_WINDOW_CLASS (klass)->close_request = close_request;
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_Escape, 0, "page.review", NULL);

  g_type_ensure (OXI_TYPE_SOURCE_MENU);
  gtk_widget_class_set_template_from_resource (widget_class, APP_PATH "/oximonitorwindow.ui");
  gtk_widget_class_bind_template_child (widget_class, OxiMonitorWindow, title);
  gtk_widget_class_bind_template_child (widget_class, OxiMonitorWindow, sources);
  gtk_widget_class_bind_template_child (widget_class, OxiMonitorWindow, holder);
  gtk_widget_class_bind_template_callback (widget_class, switch_to);
}

static void
oxi_monitor_window_init (OxiMonitorWindow *self)
{
  static const GActionEntry actions[] = {
    { .name = "open", .activate = ask_for_file },
    { .name = "open-file", .activate = open_file, .parameter_type = "ay" },
  };
  GtkDropTarget *target = gtk_drop_target_new (GDK_TYPE_FILE_LIST, GDK_ACTION_COPY);

  gtk_widget_init_template (GTK_WIDGET (self));
  g_action_map_add_action_entries (G_ACTION_MAP (self), actions, G_N_ELEMENTS (actions), self);
  oxi_source_menu_add_actions (self->sources, G_ACTION_MAP (self));
  g_signal_connect_swapped (target, "drop", G_CALLBACK (drop_files), self);
  gtk_widget_add_controller (GTK_WIDGET (self), GTK_EVENT_CONTROLLER (target));
  oxi_settings_bind_window (GTK_WINDOW (self));
  start (self, &(OxiInput){ .kind = OXI_INPUT_NONE });
}
