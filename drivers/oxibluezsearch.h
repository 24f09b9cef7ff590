/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gio/gio.h>

/* Searches the air for sensors, from the first poll until it is freed. */
typedef struct _OxiBluezSearch OxiBluezSearch;

/* @name is short and printable, or empty. The device chose it, so it proves nothing. */
typedef void (*OxiBluezFoundFunc) (const gchar *address, const gchar *name, gpointer data);

OxiBluezSearch *oxi_bluez_search_new (void);
void oxi_bluez_search_free (OxiBluezSearch *self);

/* Calls @func for each sensor that is in range or connected. Without a bus, BlueZ or an adapter
 * that is on, there are none, and the next poll tries again. It blocks while BlueZ answers. */
void oxi_bluez_search_poll (OxiBluezSearch *self, OxiBluezFoundFunc func, gpointer data,
                            GCancellable *cancellable);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OxiBluezSearch, oxi_bluez_search_free)
