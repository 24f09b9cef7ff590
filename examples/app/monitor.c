/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* cc monitor.c $(pkg-config --cflags --libs gstoxi-gtk-1.0) -o monitor */

#include <oxigtk.h>

static void
activate (GtkApplication *app, GstOxiMonitor *monitor)
{
  GtkWindow *window = GTK_WINDOW (gtk_application_window_new (app));

  gtk_window_set_default_size (window, 800, 560);
  gtk_window_set_child (window, oxi_gtk_monitor_view_new (monitor));
  gtk_window_present (window);
}

int
main (int argc, char **argv)
{
  g_autoptr (GstOxiMonitor) monitor = gst_oxi_monitor_new ("oxitestsrc is-live=true");
  g_autoptr (GtkApplication) app = gtk_application_new (NULL, G_APPLICATION_DEFAULT_FLAGS);
  g_autoptr (GError) error = NULL;

  if (!gst_oxi_monitor_start (monitor, &error)) {
    g_printerr ("%s\n", error->message);
    return 1;
  }
  g_signal_connect (app, "activate", G_CALLBACK (activate), monitor);
  return g_application_run (G_APPLICATION (app), argc, argv);
}
