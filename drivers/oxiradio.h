/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "formats/boards/oxidecoder.h"

/* A Bluetooth LE device, as a pipe of bytes for a decoder. A thread of its own keeps connecting to
 * it, since that can take longer than a stream can wait. */
typedef struct _OxiRadio OxiRadio;

/* @device is "ble:" and an address. Fails if that is malformed, or Bluetooth cannot be used; the
 * device itself need not be there yet. */
OxiRadio *oxi_radio_new (const gchar *device, OxiBoardProtocol protocol, GError **error);
void oxi_radio_free (OxiRadio *self);

/* A descriptor to read and close, which ends with the connection. The first is there at once;
 * after that it is negative until the device is back. */
gint oxi_radio_open (OxiRadio *self);
/* Whether the bytes are for OXI_BOARD_PLX. It is known before the first of them. */
gboolean oxi_radio_is_plx (OxiRadio *self);
/* At most 20 bytes. FALSE while it is not connected. */
gboolean oxi_radio_send (OxiRadio *self, gconstpointer bytes, gsize size);

/* Fails once it has given up on a device that never worked, and will not until the user acts. */
gboolean oxi_radio_check (OxiRadio *self, GError **error);
/* Whether its first attempt to connect is still under way. */
gboolean oxi_radio_is_connecting (OxiRadio *self);
/* Why it is not connected, and what to do, in sentences; NULL while it is. */
gchar *oxi_radio_explain (OxiRadio *self);
