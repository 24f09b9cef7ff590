/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "desk.h"

#include "app/oximonitorapp.h"
#include "app/pages/oxipage.h"

#include <gst/base/gstbasesink.h>
#include <gst/check/gsttestclock.h>

OxiMonitorWindow *window;
static GApplication *application;
static gint n_bursts;

void
desk_init (int *argc, char ***argv)
{
  test_init (argc, argv);
  /* GTK warns of what a bare X server lacks. */
  g_log_set_always_fatal (G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_ERROR);
  application = G_APPLICATION (oxi_monitor_app_new ());
  g_application_set_flags (application, G_APPLICATION_HANDLES_OPEN | G_APPLICATION_NON_UNIQUE);
  g_assert_true (g_application_register (application, NULL, NULL));
  g_object_set (gtk_settings_get_default (), "gtk-enable-animations", FALSE,
                "gtk-recent-files-enabled", FALSE, NULL);
}

static gboolean
advance (gpointer clock)
{
  GstClockID id;

  gst_test_clock_advance_time (clock, 100 * GST_MSECOND);
  while ((id = gst_test_clock_process_next_clock_id (clock)))
    gst_clock_id_unref (id);
  return G_SOURCE_CONTINUE;
}

void
hurry_clock (guint factor)
{
  static GstClock *clock;

  if (clock)
    return;
  clock = gst_test_clock_new ();
  gst_system_clock_set_default (clock);
  g_timeout_add_full (G_PRIORITY_LOW, 100 / factor, advance, clock, NULL);
}

static void
run_case (gconstpointer func)
{
  GList *windows;

  g_application_activate (application);
  window = gtk_application_get_windows (GTK_APPLICATION (application))->data;
  ((GTestFunc) func) ();
  while ((windows = gtk_application_get_windows (GTK_APPLICATION (application))))
    gtk_window_destroy (windows->data);
  pass_time (0.1);
}

void
desk_add (const gchar *name, GTestFunc func)
{
  g_test_add_data_func (name, (gconstpointer) func, run_case);
}

void
pass_time (gdouble seconds)
{
  for (gint64 end = g_get_monotonic_time () + llround (seconds * 1e6);
       g_get_monotonic_time () < end;)
    if (!g_main_context_iteration (NULL, FALSE))
      g_usleep (1000);
}

static GPtrArray *
list_shown (void)
{
  g_autoptr (GList) windows = gtk_window_list_toplevels ();
  GPtrArray *widgets = g_ptr_array_new ();

  for (GList *link = windows; link; link = link->next)
    if (gtk_widget_get_mapped (link->data))
      g_ptr_array_add (widgets, link->data);
  for (guint i = 0; i < widgets->len; i++)
    for (GtkWidget *child = gtk_widget_get_first_child (widgets->pdata[i]); child;
         child = gtk_widget_get_next_sibling (child))
      if (gtk_widget_get_mapped (child))
        g_ptr_array_add (widgets, child);
  return widgets;
}

static gpointer
find_in_window (GType type)
{
  g_autoptr (GPtrArray) widgets = list_shown ();

  for (guint i = 0; i < widgets->len; i++)
    if (G_TYPE_CHECK_INSTANCE_TYPE (widgets->pdata[i], type) &&
        gtk_widget_get_root (widgets->pdata[i]) == GTK_ROOT (window))
      return widgets->pdata[i];
  return NULL;
}

static GActionGroup *
find_group (const gchar *action)
{
  if (g_action_group_has_action (G_ACTION_GROUP (window), action))
    return G_ACTION_GROUP (window);
  return G_ACTION_GROUP (oxi_page_get_actions (find_in_window (OXI_TYPE_PAGE)));
}

void
act (const gchar *action, GVariant *parameter)
{
  await (can (action));
  g_action_group_activate_action (find_group (action), action, parameter);
}

void
open_file (const gchar *path)
{
  act ("open-file", g_variant_new_bytestring (path));
}

gboolean
can (const gchar *action)
{
  GActionGroup *group = find_group (action);

  return g_action_group_has_action (group, action) &&
         g_action_group_get_action_enabled (group, action);
}

static const gchar *
read_widget (gpointer widget)
{
  if (GTK_IS_LABEL (widget))
    return gtk_label_get_text (widget);
  if (GTK_IS_CHECK_BUTTON (widget))
    return gtk_check_button_get_label (widget);
  if (ADW_IS_PREFERENCES_ROW (widget))
    return adw_preferences_row_get_title (widget);
  if (GTK_IS_BUTTON (widget) && gtk_button_get_label (widget))
    return gtk_button_get_label (widget);
  return gtk_widget_get_tooltip_text (widget);
}

gpointer
find_shown (GType type, const gchar *text)
{
  g_autoptr (GPtrArray) widgets = list_shown ();

  for (guint i = 0; i < widgets->len; i++) {
    const gchar *own = read_widget (widgets->pdata[i]);

    if (G_TYPE_CHECK_INSTANCE_TYPE (widgets->pdata[i], type) && strstr (own ? own : "", text))
      return widgets->pdata[i];
  }
  return NULL;
}

gboolean
shows (const gchar *text)
{
  return find_shown (GTK_TYPE_LABEL, text) != NULL;
}

static gpointer
await_widget (GType type, const gchar *text)
{
  g_test_message ("Looking for “%s”", text);
  await (find_shown (type, text) && gtk_widget_is_sensitive (find_shown (type, text)));
  return find_shown (type, text);
}

void
click (const gchar *label)
{
  g_signal_emit_by_name (await_widget (GTK_TYPE_BUTTON, label), "clicked");
}

void
type_into (const gchar *title, const gchar *text)
{
  gtk_editable_set_text (await_widget (ADW_TYPE_ENTRY_ROW, title), text);
}

const gchar *
read_entry (const gchar *title)
{
  return gtk_editable_get_text (await_widget (ADW_TYPE_ENTRY_ROW, title));
}

void
choose (const gchar *title, const gchar *choice)
{
  AdwComboRow *row = await_widget (ADW_TYPE_COMBO_ROW, title);
  guint i = 0;

  while (!g_str_equal (
      gtk_string_list_get_string (GTK_STRING_LIST (adw_combo_row_get_model (row)), i), choice))
    i++;
  adw_combo_row_set_selected (row, i);
}

void
switch_on (const gchar *title)
{
  AdwActionRow *row = await_widget (ADW_TYPE_ACTION_ROW, title);

  gtk_switch_set_active (GTK_SWITCH (adw_action_row_get_activatable_widget (row)), TRUE);
}

void
open_patient_menu (void)
{
  gtk_menu_button_popup (find_shown (GTK_TYPE_MENU_BUTTON, "Simulated Patient"));
  await (find_shown (GTK_TYPE_SCALE, ""));
}

void
slide (const gchar *name, gdouble value)
{
  gboolean is_handled;

  g_signal_emit_by_name (find_shown (GTK_TYPE_SCALE, name), "change-value", GTK_SCROLL_JUMP, value,
                         &is_handled);
}

void
check (const gchar *label, gboolean is_on)
{
  gtk_check_button_set_active (await_widget (GTK_TYPE_CHECK_BUTTON, label), is_on);
}

void
assert_usable (void)
{
  g_autoptr (GPtrArray) widgets = list_shown ();

  for (guint i = 0; i < widgets->len; i++) {
    GtkWidget *widget = widgets->pdata[i];
    gint width = 0;

    if (GTK_IS_WINDOW (widget))
      gtk_widget_measure (gtk_window_get_child (GTK_WINDOW (widget)), GTK_ORIENTATION_HORIZONTAL,
                          -1, &width, NULL, NULL, NULL);
    g_assert_cmpint (width, <=, 360);
    if (GTK_IS_BUTTON (widget) && gtk_button_get_icon_name (GTK_BUTTON (widget)) &&
        gtk_actionable_get_action_name (GTK_ACTIONABLE (widget)))
      g_assert_nonnull (gtk_widget_get_tooltip_text (widget));
  }
}

GstOxiMonitor *
get_monitor (void)
{
  OxiGtkWidget *view = find_in_window (OXI_GTK_TYPE_MONITOR_VIEW);

  return view ? oxi_gtk_widget_get_monitor (view) : NULL;
}

GstElement *
get_source (void)
{
  g_autoptr (GstElement) source = NULL;

  g_object_get (get_monitor (), "source-element", &source, NULL);
  return source;
}

gdouble
read_row (const gchar *field)
{
  return get_monitor () ? gst_oxi_monitor_read_field (get_monitor (), field) : NAN;
}

gdouble
read_property (const gchar *name)
{
  gdouble value = NAN;

  if (get_monitor ())
    g_object_get (get_monitor (), name, &value, NULL);
  return value;
}

static GstFlowReturn
listen (GstBaseSink *sink, GstBuffer *buffer)
{
  gfloat samples[512] = { 0 };

  gst_buffer_extract (buffer, 0, samples, sizeof samples);
  for (guint i = 0; i < G_N_ELEMENTS (samples); i++) {
    if (samples[i] != 0) {
      g_atomic_int_inc (&n_bursts);
      break;
    }
  }
  return GST_FLOW_OK;
}

static void
speaker_class_init (gpointer klass, gpointer data)
{
  GST_BASE_SINK_CLASS (klass)->render = listen;
  gst_element_class_add_pad_template (
      klass, gst_pad_template_new ("sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_CAPS_ANY));
  gst_element_class_set_static_metadata (klass, "Speaker", "Sink", "Counts bursts", "Tests");
}

void
plug_in_speaker (void)
{
  if (g_type_from_name ("Speaker"))
    return;
  load_plugins ("audioconvert audioresample");
  g_assert_true (gst_element_register (
      NULL, "autoaudiosink", GST_RANK_NONE,
      g_type_register_static_simple (GST_TYPE_BASE_SINK, "Speaker", sizeof (GstBaseSinkClass),
                                     speaker_class_init, sizeof (GstBaseSink), NULL, 0)));
}

gint
count_bursts (void)
{
  return g_atomic_int_get (&n_bursts);
}
