/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Lists IIO light sensors, and USB serial ports that may have a board behind them. While it is
 * started, it also searches for Bluetooth sensors, and reports all three as they come and go. */

#include "gstoxideviceprovider.h"

#include "drivers/oxibluez.h"
#include "drivers/oxibluezsearch.h"
#include "drivers/oxiiio.h"
#include "formats/files/oxitext.h"

#define DEVICE_CLASS "Source/Oximetry"
#define SERIAL_PORTS "/dev/serial/by-id"
/* It polls, since sysfs sends no events, and the ports' folder itself comes and goes. */
#define POLL_INTERVAL G_TIME_SPAN_SECOND

G_DECLARE_FINAL_TYPE (GstOxiDevice, gst_oxi_device, GST, OXI_DEVICE, GstDevice)

struct _GstOxiDevice {
  GstDevice parent;
};

G_DEFINE_FINAL_TYPE (GstOxiDevice, gst_oxi_device, GST_TYPE_DEVICE);

static GstElement *
create_element (GstDevice *device, const gchar *name)
{
  g_autoptr (GstStructure) properties = gst_device_get_properties (device);
  GstElement *element = gst_element_factory_make ("oxisensorsrc", name);

  if (element) {
    g_object_set (element, "device", gst_structure_get_string (properties, "device.path"), NULL);
    gst_util_set_object_arg (G_OBJECT (element), "protocol",
                             gst_structure_get_string (properties, "oxi.protocol"));
  }
  return element;
}

static void
gst_oxi_device_class_init (GstOxiDeviceClass *klass)
{
  GST_DEVICE_CLASS (klass)->create_element = create_element;
}

static void
gst_oxi_device_init (GstOxiDevice *self)
{
}

static GstDevice *
new_device (const gchar *name, const gchar *path, const gchar *protocol)
{
  g_autoptr (GstCaps) caps = gst_caps_from_string (GST_OXI_WAVEFORM_CAPS);
  g_autoptr (GstStructure) properties =
      gst_structure_new ("oxi-device", "device.path", G_TYPE_STRING, path, "oxi.protocol",
                         G_TYPE_STRING, protocol, NULL);

  return gst_object_ref_sink (g_object_new (gst_oxi_device_get_type (), "display-name", name,
                                            "device-class", DEVICE_CLASS, "caps", caps,
                                            "properties", properties, NULL));
}

/* A port is never opened to find out, since that resets many boards. */
static const gchar *
guess_protocol (const gchar *port)
{
  g_autofree gchar *lower = g_ascii_strdown (port, -1);

  return strstr (lower, "healthypi") || strstr (lower, "protocentral") ? "openview"
         : strstr (lower, "berry")                                     ? "bci"
                                                                       : "auto";
}

struct _GstOxiDeviceProvider {
  GstDeviceProvider parent;
  GThread *thread;
  GCancellable *cancellable;
  /* Anything in it ends the thread's wait. */
  GAsyncQueue *wake;
};

G_DEFINE_FINAL_TYPE (GstOxiDeviceProvider, gst_oxi_device_provider, GST_TYPE_DEVICE_PROVIDER);

static GList *
probe (GstDeviceProvider *provider)
{
  g_autofree gchar *folder = oxi_system_path (SERIAL_PORTS);
  g_auto (GStrv) sensors = oxi_iio_list_devices (), ports = oxi_folder_list (folder);
  GList *devices = NULL;

  for (gchar **sensor = sensors; *sensor; sensor++) {
    g_autofree gchar *driver = oxi_iio_read_driver (*sensor),
                     *name = g_strdup_printf ("%s (%s)", driver ? driver : "", *sensor);

    devices = g_list_prepend (devices, new_device (name, *sensor, "iio"));
  }
  for (gchar **port = ports; *port; port++) {
    g_autofree gchar *path = g_build_filename (folder, *port, NULL),
                     *shown = g_filename_display_name (*port);
    g_autofree gchar *name = g_strdup_printf (_ ("Serial port %s"), shown);

    if (g_utf8_validate (path, -1, NULL))
      devices = g_list_prepend (devices, new_device (name, path, guess_protocol (*port)));
  }
  return g_list_reverse (devices);
}

static gint
compare_devices (gconstpointer a, gconstpointer b)
{
  g_autoptr (GstStructure) first = gst_device_get_properties (GST_DEVICE (a)),
                           second = gst_device_get_properties (GST_DEVICE (b));
  g_autofree gchar *first_name = gst_device_get_display_name (GST_DEVICE (a)),
                   *second_name = gst_device_get_display_name (GST_DEVICE (b));

  return gst_structure_is_equal (first, second) ? strcmp (first_name, second_name) : 1;
}

static GList *
copy_devices (GstDeviceProvider *provider)
{
  GST_OXI_LOCK_SCOPE (provider);

  return g_list_copy (provider->devices);
}

static void
report_changes (GstDeviceProvider *provider, GList *present)
{
  g_autoptr (GList) known = copy_devices (provider);

  for (GList *link = present; link; link = link->next)
    if (!g_list_find_custom (known, link->data, compare_devices) &&
        g_list_find_custom (present, link->data, compare_devices) == link)
      gst_device_provider_device_add (provider, link->data);
  for (GList *link = known; link; link = link->next)
    if (!g_list_find_custom (present, link->data, compare_devices))
      gst_device_provider_device_remove (provider, link->data);
}

/* The address is always shown, since oximeters of one make share a name. */
static void
add_bluetooth_device (const gchar *address, const gchar *name, gpointer data)
{
  GList **devices = data;
  g_autofree gchar *path = g_strconcat (OXI_BLE_PREFIX, address, NULL),
                   *label = g_strdup_printf ("%s (%s)", *name ? name : "Bluetooth", address);

  *devices = g_list_append (*devices, new_device (label, path, "auto"));
}

static gpointer
follow_devices (gpointer data)
{
  GstOxiDeviceProvider *self = data;
  g_autoptr (OxiBluezSearch) search = oxi_bluez_search_new ();

  do {
    g_autolist (GstDevice) present = probe (data);

    oxi_bluez_search_poll (search, add_bluetooth_device, &present, self->cancellable);
    if (!g_cancellable_is_cancelled (self->cancellable))
      report_changes (data, present);
  } while (!g_async_queue_timeout_pop (self->wake, POLL_INTERVAL));
  return NULL;
}

static gboolean
start (GstDeviceProvider *provider)
{
  GstOxiDeviceProvider *self = GST_OXI_DEVICE_PROVIDER (provider);
  g_autolist (GstDevice) present = probe (provider);

  report_changes (provider, present);
  self->cancellable = g_cancellable_new ();
  self->wake = g_async_queue_new ();
  self->thread = g_thread_new ("oxi-devices", follow_devices, self);
  return TRUE;
}

static void
stop (GstDeviceProvider *provider)
{
  GstOxiDeviceProvider *self = GST_OXI_DEVICE_PROVIDER (provider);

  g_cancellable_cancel (self->cancellable);
  g_async_queue_push (self->wake, self);
  g_thread_join (g_steal_pointer (&self->thread));
  g_clear_object (&self->cancellable);
  g_clear_pointer (&self->wake, g_async_queue_unref);
}

static void
gst_oxi_device_provider_class_init (GstOxiDeviceProviderClass *klass)
{
  GST_DEVICE_PROVIDER_CLASS (klass)->probe = probe;
  GST_DEVICE_PROVIDER_CLASS (klass)->start = start;
  GST_DEVICE_PROVIDER_CLASS (klass)->stop = stop;
  gst_device_provider_class_set_static_metadata (
      GST_DEVICE_PROVIDER_CLASS (klass), "Oximetry device provider", DEVICE_CLASS,
      "Lists sensor boards and oximeters", GST_OXI_AUTHOR);
}

static void
gst_oxi_device_provider_init (GstOxiDeviceProvider *self)
{
}
