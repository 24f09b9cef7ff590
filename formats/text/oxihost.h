/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* Whether a name or address, without a port, can only mean this machine. Nothing is looked up. */
gboolean oxi_host_is_loopback (const gchar *host);
