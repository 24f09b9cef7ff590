/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/render/gstoxirender.h"
#include "oximonitorwindow.h"

#include <locale.h>

static GActionGroup *
add_window (GApplication *application)
{
  GtkWindow *window = g_object_new (OXI_TYPE_MONITOR_WINDOW, "application", application, NULL);

  adw_style_manager_set_color_scheme (adw_style_manager_get_default (),
                                      ADW_COLOR_SCHEME_FORCE_DARK);
  gtk_application_set_accels_for_action (GTK_APPLICATION (application), "win.open",
                                         (const gchar *[]){ "<Control>o", NULL });
  gtk_application_set_accels_for_action (GTK_APPLICATION (application), "win.silence",
                                         (const gchar *[]){ "<Control>m", NULL });
  gtk_application_set_accels_for_action (GTK_APPLICATION (application), "window.close",
                                         (const gchar *[]){ "<Control>w", NULL });
  gtk_window_present (window);
  return G_ACTION_GROUP (window);
}

static void
activate (GApplication *application)
{
  add_window (application);
}

static void
open_files (GApplication *application, GFile **files, gint n_files)
{
  for (gint i = 0; i < n_files; i++) {
    g_autofree gchar *path =
        g_file_is_native (files[i]) ? g_file_get_path (files[i]) : g_file_get_uri (files[i]);

    g_action_group_activate_action (add_window (application), "open-file",
                                    g_variant_new_bytestring (path));
  }
}

static gboolean
register_elements (GstPlugin *plugin)
{
  return gst_oxi_register_elements (plugin) && gst_oxi_register_render_elements (plugin);
}

int
main (int argc, char **argv)
{
  (void) setlocale (LC_ALL, "");
  gst_init (NULL, NULL);
  /* The elements are linked in, so the app works wherever the plugins are. */
  gst_plugin_register_static (GST_VERSION_MAJOR, GST_VERSION_MINOR, "oximetry-static",
                              "Vitals from light measured through blood", register_elements,
                              VERSION, "LGPL", PACKAGE, PACKAGE, PACKAGE);

  g_autoptr (AdwApplication) application = adw_application_new (APP_ID, G_APPLICATION_HANDLES_OPEN);
  g_signal_connect (application, "activate", G_CALLBACK (activate), NULL);
  g_signal_connect (application, "open", G_CALLBACK (open_files), NULL);
  return g_application_run (G_APPLICATION (application), argc, argv);
}
