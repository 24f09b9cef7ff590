/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Lists IIO light sensors, and USB serial ports that may have a board behind them. */

#include "gstoxideviceprovider.h"

#include "drivers/oxiiio.h"
#include "formats/files/oxitext.h"

#define DEVICE_CLASS "Source/Oximetry"
#define SERIAL_PORTS "/dev/serial/by-id"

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

static void
gst_oxi_device_provider_class_init (GstOxiDeviceProviderClass *klass)
{
  GST_DEVICE_PROVIDER_CLASS (klass)->probe = probe;
  gst_device_provider_class_set_static_metadata (GST_DEVICE_PROVIDER_CLASS (klass),
                                                 "Oximetry device provider", DEVICE_CLASS,
                                                 "Lists sensor boards", GST_OXI_AUTHOR);
}

static void
gst_oxi_device_provider_init (GstOxiDeviceProvider *self)
{
}
