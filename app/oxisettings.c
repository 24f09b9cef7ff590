/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxisettings.h"

/* In the build tree the schema lies beside the program. An installed one may be under a prefix that
 * the session does not search. */
static GSettingsSchema *
find_schema (void)
{
  static const gchar *const places[] = { ".", "../share/glib-2.0/schemas" };
  g_autofree gchar *program = g_file_read_link ("/proc/self/exe", NULL),
                   *folder = program ? g_path_get_dirname (program) : NULL;
  GSettingsSchemaSource *usual = g_settings_schema_source_get_default ();

  for (guint i = 0; folder && i < G_N_ELEMENTS (places); i++) {
    g_autofree gchar *place = g_build_filename (folder, places[i], NULL);
    g_autoptr (GSettingsSchemaSource) source =
        g_settings_schema_source_new_from_directory (place, NULL, FALSE, NULL);
    GSettingsSchema *schema =
        source ? g_settings_schema_source_lookup (source, APP_ID, FALSE) : NULL;

    if (schema)
      return schema;
  }
  return usual ? g_settings_schema_source_lookup (usual, APP_ID, TRUE) : NULL;
}

static GSettings *
open_settings (void)
{
  g_autoptr (GSettingsSchema) schema = find_schema ();

  return schema ? g_settings_new_full (schema, NULL, NULL) : NULL;
}

/* Not by a binding, which would write at each step of a resize. */
static void
remember_window (GtkWindow *window)
{
  g_autoptr (GSettings) settings = open_settings ();
  gint width, height;

  gtk_window_get_default_size (window, &width, &height);
  g_settings_set (settings, "window-size", "(ii)", width, height);
  g_settings_set_boolean (settings, "window-maximized", gtk_window_is_maximized (window));
}

void
oxi_settings_bind_window (GtkWindow *window)
{
  g_autoptr (GSettings) settings = open_settings ();
  gint width, height;

  if (!settings)
    return;
  g_settings_get (settings, "window-size", "(ii)", &width, &height);
  gtk_window_set_default_size (window, MAX (width, -1), MAX (height, -1));
  if (g_settings_get_boolean (settings, "window-maximized"))
    gtk_window_maximize (window);
  g_signal_connect (window, "unmap", G_CALLBACK (remember_window), NULL);
}

void
oxi_settings_remember_sensor (const OxiInput *sensor)
{
  g_autoptr (GSettings) settings = open_settings ();

  if (settings)
    g_settings_set (settings, "last-sensor", "(^aysu)", sensor->path ? sensor->path : "",
                    sensor->protocol ? sensor->protocol : "", sensor->baud);
}

static OxiInput
read_last_sensor (void)
{
  g_autoptr (GSettings) settings = open_settings ();
  g_autofree gchar *port = NULL, *protocol = NULL;
  OxiInput sensor = { 0 };

  if (!settings)
    return sensor;
  g_settings_get (settings, "last-sensor", "(^aysu)", &port, &protocol, &sensor.baud);
  sensor.path = *port ? g_intern_string (port) : NULL;
  sensor.protocol = *protocol ? g_intern_string (protocol) : NULL;
  return sensor;
}

const gchar *
oxi_settings_get_port (void)
{
  return read_last_sensor ().path;
}

void
oxi_settings_recall_sensor (OxiInput *sensor)
{
  OxiInput last = read_last_sensor ();

  if (last.path == sensor->path) {
    sensor->protocol = last.protocol;
    sensor->baud = last.baud;
  }
}
