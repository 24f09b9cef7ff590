/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "formats/boards/oxidecoder.h"
#include "oxibluez.h"

/* The calls to BlueZ that connect one device and have it notify. They block until they are done or
 * cancelled. All is for one thread, whose default main context brings the notifications.
 *
 * Errors say what to do. OXI_ERROR_INVALID is one that waiting will not mend. */
typedef struct _OxiBluezLink OxiBluezLink;

typedef void (*OxiNotifyFunc) (const guint8 *bytes, gsize size, gpointer data);

/* @address is in capitals. The @protocol narrows down the services. */
OxiBluezLink *oxi_bluez_link_new (const gchar *address, OxiBoardProtocol protocol,
                                  GCancellable *cancellable, OxiNotifyFunc notify, gpointer data);
/* Leaves no discovery, notification or connection of ours, and waits only briefly for BlueZ. */
void oxi_bluez_link_free (OxiBluezLink *self);

/* Asks BlueZ what it has. Fails unless an adapter is on. */
gboolean oxi_bluez_link_survey (OxiBluezLink *self, GError **error);
/* After a survey. If BlueZ does not know the device, it fails, and leaves a discovery running. */
gboolean oxi_bluez_link_find (OxiBluezLink *self, GError **error);
/* After it was found. The first service that works is the only one from then on. */
const OxiBluezService *oxi_bluez_link_connect (OxiBluezLink *self, GError **error);
gboolean oxi_bluez_link_is_up (const OxiBluezLink *self);
/* At most 20 bytes, which fit any packet. */
void oxi_bluez_link_write (OxiBluezLink *self, GBytes *bytes);
/* After every connect, even one that failed. */
void oxi_bluez_link_hang_up (OxiBluezLink *self);
