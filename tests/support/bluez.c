/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bluez.h"

/* These last until the program ends. */
static Peer *daemon_peer;
static GDBusConnection *bus;

static gboolean
connect_to_bus (const gchar *address)
{
  bus = g_dbus_connection_new_for_address_sync (address,
                                                G_DBUS_CONNECTION_FLAGS_AUTHENTICATION_CLIENT |
                                                    G_DBUS_CONNECTION_FLAGS_MESSAGE_BUS_CONNECTION,
                                                NULL, NULL, NULL);
  return bus != NULL;
}

static void
start_bus (void)
{
  g_autofree gchar *address = g_strconcat ("unix:path=", temp_path ("bus"), NULL);
  g_autofree gchar *settings = g_strdup_printf (
      "<busconfig><listen>%s</listen><policy context='default'><allow own='*'/>"
      "<allow send_destination='*'/><allow receive_sender='*'/></policy></busconfig>",
      address);
  g_autofree gchar *command = g_strdup_printf ("exec dbus-daemon --nofork --config-file='%s'",
                                               write_file ("bus.conf", settings));

  g_setenv ("DBUS_SYSTEM_BUS_ADDRESS", address, TRUE);
  daemon_peer = start_shell (command);
  wait_until (connect_to_bus (address));
}

static const gchar *
tell (const gchar *command, GError **error)
{
  g_autoptr (GVariant) reply = g_dbus_connection_call_sync (
      bus, "org.bluez", "/", "test.Air", "Tell", g_variant_new ("(s)", command),
      G_VARIANT_TYPE ("(s)"), G_DBUS_CALL_FLAGS_NONE, -1, NULL, error);
  const gchar *answer = NULL;

  if (reply)
    g_variant_get (reply, "(&s)", &answer);
  return g_intern_string (answer);
}

Peer *
bluez_start (void)
{
  if (!daemon_peer)
    start_bus ();

  g_autofree gchar *command =
      g_strdup_printf ("exec /usr/bin/python3 -B '%s/tests/support/bluez.py' '%s'",
                       g_test_get_dir (G_TEST_DIST), g_getenv ("DBUS_SYSTEM_BUS_ADDRESS"));
  Peer *peer = start_shell (command);

  wait_until (tell ("adapter on", NULL));
  return peer;
}

const gchar *
bluez_tell (const gchar *format, ...)
{
  g_autoptr (GError) error = NULL;
  va_list arguments;

  va_start (arguments, format);
  g_autofree gchar *command = g_strdup_vprintf (format, arguments);
  va_end (arguments);

  const gchar *answer = tell (command, &error);
  g_assert_no_error (error);
  return answer;
}
