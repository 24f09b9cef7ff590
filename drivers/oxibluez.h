/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gio/gio.h>

/* What a Bluetooth device's name starts with, before its address. */
#define OXI_BLE_PREFIX "ble:"

/* A GATT service that we can read, with the UUIDs of its characteristics. */
typedef struct {
  const gchar *uuid, *notifies;
  /* NULL where nothing is sent back. */
  const gchar *listens;
  /* Whether its notifications are pieces of a stream of bytes, and not one measurement each. */
  gboolean is_stream;
} OxiBluezService;

#define OXI_N_BLUEZ_SERVICES 3
/* The Pulse Oximeter Service, Nordic's UART and Microchip's, in the order of preference. */
extern const OxiBluezService oxi_bluez_services[OXI_N_BLUEZ_SERVICES];

/* NULL for any other. */
const OxiBluezService *oxi_bluez_find_service (const gchar *uuid);

/* A connection of one's own to the system bus, which the caller closes. Unlike GLib's shared one,
 * its loss does not end the process, and BlueZ ends its discovery and notifications with it. */
GDBusConnection *oxi_bluez_open_bus (GCancellable *cancellable, GError **error);
