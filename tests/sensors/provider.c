/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The device provider, while sensors come and go. */

#include "tests/support/bluez.h"

#include <glib/gstdio.h>

#define FIRST "00:00:5E:00:53:01"
#define SECOND "00:00:5E:00:53:02"
#define THIRD "00:00:5E:00:53:03"
#define PORT "root/dev/serial/by-id/usb-Board"

static GstDeviceMonitor *
start_monitor (void)
{
  GstDeviceMonitor *monitor = gst_device_monitor_new ();

  gst_device_monitor_add_filter (monitor, "Source/Oximetry", NULL);
  g_assert_true (gst_device_monitor_start (monitor));
  return monitor;
}

static void
stop_monitor (GstDeviceMonitor *monitor)
{
  gst_device_monitor_stop (monitor);
  gst_object_unref (monitor);
}

/* The next change must be this: a name after "+" or "-". */
static void
expect (GstDeviceMonitor *monitor, const gchar *change, const gchar *path)
{
  g_autoptr (GstBus) bus = gst_device_monitor_get_bus (monitor);
  g_autoptr (GstMessage) message = gst_bus_timed_pop (bus, 60 * GST_SECOND);
  g_autoptr (GstDevice) device = NULL;

  g_assert_nonnull (message);
  g_assert_cmpint (GST_MESSAGE_TYPE (message), ==,
                   *change == '+' ? GST_MESSAGE_DEVICE_ADDED : GST_MESSAGE_DEVICE_REMOVED);
  (*change == '+' ? gst_message_parse_device_added : gst_message_parse_device_removed) (message,
                                                                                        &device);

  g_autoptr (GstElement) source = gst_object_ref_sink (gst_device_create_element (device, NULL));
  g_autofree gchar *name = gst_device_get_display_name (device), *opened = NULL;
  g_object_get (source, "device", &opened, NULL);
  g_assert_cmpstr (name, ==, change + 1);
  g_assert_cmpstr (opened, ==, path);
}

/* There is no bus yet. */
static void
test_wired (void)
{
  const gchar *port = write_file (PORT, "");
  GstDeviceMonitor *monitor = start_monitor ();

  expect (monitor, "+Serial port usb-Board", port);
  const gchar *name = write_file ("root/sys/bus/iio/devices/iio:device0/name", "max30102\n");
  expect (monitor, "+max30102 (iio:device0)", "iio:device0");
  g_assert_no_errno (g_remove (port));
  expect (monitor, "-Serial port usb-Board", port);
  g_assert_no_errno (g_remove (name));
  expect (monitor, "-max30102 (iio:device0)", "iio:device0");
  stop_monitor (monitor);
}

static void
test_air (void)
{
  G_GNUC_UNUSED g_autoptr (Peer) bluez = bluez_start ();
  GstDeviceMonitor *monitor = start_monitor ();

  bluez_tell ("00:00:5E:00:53:09 other Headphones");
  bluez_tell (FIRST " plx Clip\n\033[H\u202e\u202c<b>_%%s 789012345678901234567890 and more");
  expect (monitor, "+Clip  [H  <b>_%s 78901234567890123456789 (" FIRST ")", "ble:" FIRST);
  bluez_tell (SECOND " nordic");
  expect (monitor, "+Bluetooth (" SECOND ")", "ble:" SECOND);
  bluez_tell (THIRD " berry BerryMed");
  expect (monitor, "+BerryMed (" THIRD ")", "ble:" THIRD);

  /* A list must not shift under the pointer, so the newest is last. */
  g_autolist (GstDevice) devices = gst_device_monitor_get_devices (monitor);
  g_autofree gchar *last = gst_device_get_display_name (g_list_last (devices)->data);
  g_assert_cmpstr (last, ==, "BerryMed (" THIRD ")");

  bluez_tell (SECOND " leave");
  expect (monitor, "-Bluetooth (" SECOND ")", "ble:" SECOND);
  bluez_tell (THIRD " keep");
  bluez_tell (THIRD " leave");
  expect (monitor, "-BerryMed (" THIRD ")", "ble:" THIRD);
  g_assert_cmpstr (bluez_tell (THIRD " state"), ==, "known");
  stop_monitor (monitor);
}

static void
test_searches_while_started (void)
{
  G_GNUC_UNUSED g_autoptr (Peer) bluez = bluez_start ();
  g_autoptr (GstDeviceProvider) provider =
      gst_device_provider_factory_get_by_name ("oxideviceprovider");

  bluez_tell (FIRST " plx Clip");
  g_assert_null (gst_device_provider_get_devices (provider));
  g_assert_cmpstr (bluez_tell ("adapter searchers"), ==, "0");
  for (guint i = 0; i < 2; i++) {
    GstDeviceMonitor *monitor = start_monitor ();

    expect (monitor, "+Clip (" FIRST ")", "ble:" FIRST);
    g_assert_cmpstr (bluez_tell ("adapter searchers"), ==, "1");
    stop_monitor (monitor);
    wait_until (g_str_equal (bluez_tell ("adapter searchers"), "0"));
  }
}

static void
test_outlasts_bluez (void)
{
  Peer *bluez = bluez_start ();
  GstDeviceMonitor *monitor = start_monitor ();
  static const gchar *const mishaps[] = { "off", "away" };

  bluez_tell (FIRST " plx Clip");
  expect (monitor, "+Clip (" FIRST ")", "ble:" FIRST);
  for (guint i = 0; i < G_N_ELEMENTS (mishaps); i++) {
    bluez_tell ("adapter %s", mishaps[i]);
    expect (monitor, "-Clip (" FIRST ")", "ble:" FIRST);
    bluez_tell ("adapter on");
    expect (monitor, "+Clip (" FIRST ")", "ble:" FIRST);
  }
  peer_free (bluez);
  expect (monitor, "-Clip (" FIRST ")", "ble:" FIRST);
  bluez = bluez_start ();
  bluez_tell (FIRST " plx Clip");
  expect (monitor, "+Clip (" FIRST ")", "ble:" FIRST);

  /* One that hangs holds up neither the other sensors nor the end. */
  g_subprocess_send_signal (bluez->process, SIGSTOP);
  expect (monitor, "-Clip (" FIRST ")", "ble:" FIRST);
  const gchar *port = write_file (PORT, "");
  expect (monitor, "+Serial port usb-Board", port);
  stop_monitor (monitor);
  g_assert_no_errno (g_remove (port));
  peer_free (bluez);
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_setenv ("OXI_SYSROOT", temp_path ("root"), TRUE);
  g_test_add_func ("/provider/wired", test_wired);
  g_test_add_func ("/provider/air", test_air);
  g_test_add_func ("/provider/searches-while-started", test_searches_while_started);
  g_test_add_func ("/provider/outlasts-bluez", test_outlasts_bluez);
  return test_run ();
}
