/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oximonitorapp.h"

#include "models/vocabulary/oxierror.h"
#include "oximonitorwindow.h"

struct _OxiMonitorApp {
  AdwApplication parent;
};

G_DEFINE_FINAL_TYPE (OxiMonitorApp, oxi_monitor_app, ADW_TYPE_APPLICATION);

static OxiMonitorWindow *
add_window (GApplication *application)
{
  GtkWindow *window = g_object_new (OXI_TYPE_MONITOR_WINDOW, "application", application, NULL);
  g_autoptr (GtkWindowGroup) group = gtk_window_group_new ();

  /* One window's dialog must not keep another's alarm from being silenced. */
  gtk_window_group_add_window (group, window);
  gtk_window_present (window);
  return OXI_MONITOR_WINDOW (window);
}

static void
activate (GApplication *application)
{
  add_window (application);
}

static void
open_files (GApplication *application, GFile **files, gint n_files, const gchar *hint)
{
  for (gint i = 0; i < n_files; i++)
    oxi_monitor_window_open (add_window (application), files[i]);
}

static void
new_window (GSimpleAction *action, GVariant *parameter, gpointer application)
{
  add_window (application);
}

static void
show_about (GSimpleAction *action, GVariant *parameter, gpointer application)
{
  adw_show_about_window (gtk_application_get_active_window (application), "application-name",
                         _ ("Oximetry Monitor"), "application-icon", APP_ID, "version", VERSION,
                         "developer-name", _ ("The gst-oximetry developers"), "comments",
                         _ ("For research only: this is not a medical device."), "license-type",
                         GTK_LICENSE_LGPL_2_1, NULL);
}

/* Each window may have a question to ask first. */
static void
quit (GSimpleAction *action, GVariant *parameter, gpointer application)
{
  g_autoptr (GList) windows = g_list_copy (gtk_application_get_windows (application));

  for (GList *link = windows; link; link = link->next)
    gtk_window_close (link->data);
}

static void
startup (GApplication *application)
{
  static const GActionEntry actions[] = {
    { .name = "new-window", .activate = new_window },
    { .name = "about", .activate = show_about },
    { .name = "quit", .activate = quit },
  };
  static const struct {
    const gchar *action, *keys[2];
  } shortcuts[] = {
    { "app.new-window", { "<Control>n" } }, { "app.quit", { "<Control>q" } },
    { "window.close", { "<Control>w" } },   { "win.open", { "<Control>o" } },
    { "win.connect", { "<Control>k" } },    { "page.options", { "<Control>comma" } },
    { "page.reference", { "<Control>b" } }, { "page.record", { "<Control>r" } },
    { "page.silence", { "<Control>m" } },   { "review.export-report", { "<Control>e" } },
  };

  G_APPLICATION_CLASS (oxi_monitor_app_parent_class)->startup (application);
  gtk_window_set_default_icon_name (APP_ID);
  g_action_map_add_action_entries (G_ACTION_MAP (application), actions, G_N_ELEMENTS (actions),
                                   application);
  for (guint i = 0; i < G_N_ELEMENTS (shortcuts); i++)
    gtk_application_set_accels_for_action (GTK_APPLICATION (application), shortcuts[i].action,
                                           shortcuts[i].keys);
}

OxiMonitorApp *
oxi_monitor_app_new (void)
{
  return g_object_new (OXI_TYPE_MONITOR_APP, "application-id", APP_ID, "flags",
                       G_APPLICATION_HANDLES_OPEN, NULL);
}

static void
oxi_monitor_app_class_init (OxiMonitorAppClass *klass)
{
  G_APPLICATION_CLASS (klass)->startup = startup;
  G_APPLICATION_CLASS (klass)->activate = activate;
  G_APPLICATION_CLASS (klass)->open = open_files;
}

static void
oxi_monitor_app_init (OxiMonitorApp *self)
{
}
