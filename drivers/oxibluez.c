/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxibluez.h"

const OxiBluezService oxi_bluez_services[] = {
  { "00001822-0000-1000-8000-00805f9b34fb", "00002a5f-0000-1000-8000-00805f9b34fb", NULL, FALSE },
  { "6e400001-b5a3-f393-e0a9-e50e24dcca9e", "6e400003-b5a3-f393-e0a9-e50e24dcca9e",
    "6e400002-b5a3-f393-e0a9-e50e24dcca9e", TRUE },
  { "49535343-fe7d-4ae5-8fa9-9fafd205e455", "49535343-1e4d-4bd9-ba61-23c647249616",
    "49535343-8841-43f4-a8d4-ecbe34729bb3", TRUE },
};

const OxiBluezService *
oxi_bluez_find_service (const gchar *uuid)
{
  for (guint i = 0; i < OXI_N_BLUEZ_SERVICES; i++)
    if (g_ascii_strcasecmp (uuid, oxi_bluez_services[i].uuid) == 0)
      return &oxi_bluez_services[i];
  return NULL;
}

GDBusConnection *
oxi_bluez_open_bus (GCancellable *cancellable, GError **error)
{
  g_autofree gchar *address = g_dbus_address_get_for_bus_sync (G_BUS_TYPE_SYSTEM, NULL, error);

  if (!address)
    return NULL;
  return g_dbus_connection_new_for_address_sync (address,
                                                 G_DBUS_CONNECTION_FLAGS_AUTHENTICATION_CLIENT |
                                                     G_DBUS_CONNECTION_FLAGS_MESSAGE_BUS_CONNECTION,
                                                 NULL, cancellable, error);
}
