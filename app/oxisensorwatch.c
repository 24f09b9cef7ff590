/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxisensorwatch.h"

typedef struct {
  OxiSensorsFunc func;
  gpointer data;
  /* NULL while the widget is hidden. */
  GstDeviceMonitor *monitor;
  guint source;
} Watch;

static void
report (Watch *watch)
{
  g_autoptr (GArray) sensors = oxi_input_list_sensors ();

  watch->func (watch->data, sensors);
}

static gboolean
follow (GstBus *bus, GstMessage *message, gpointer watch)
{
  report (watch);
  return G_SOURCE_CONTINUE;
}

static void
start (Watch *watch)
{
  watch->monitor = gst_device_monitor_new ();

  g_autoptr (GstBus) bus = gst_device_monitor_get_bus (watch->monitor);
  watch->source = gst_bus_add_watch (bus, follow, watch);
  gst_device_monitor_add_filter (watch->monitor, "Source/Oximetry", NULL);
  gst_device_monitor_start (watch->monitor);
  report (watch);
}

static void
stop (Watch *watch)
{
  if (watch->monitor)
    gst_device_monitor_stop (watch->monitor);
  g_clear_handle_id (&watch->source, g_source_remove);
  gst_clear_object (&watch->monitor);
}

void
oxi_sensor_watch_attach (GtkWidget *widget, OxiSensorsFunc func, gpointer data)
{
  Watch *watch = g_memdup2 (&(Watch){ .func = func, .data = data }, sizeof *watch);

  g_object_set_data_full (G_OBJECT (widget), "oxi-sensor-watch", watch, g_free);
  g_signal_connect_swapped (widget, "map", G_CALLBACK (start), watch);
  g_signal_connect_swapped (widget, "unmap", G_CALLBACK (stop), watch);
}
