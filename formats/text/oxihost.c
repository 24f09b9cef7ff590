/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxihost.h"

#include <gio/gio.h>

gboolean
oxi_host_is_loopback (const gchar *host)
{
  g_autoptr (GInetAddress) address = g_inet_address_new_from_string (host);

  return address ? g_inet_address_get_is_loopback (address)
                 : g_ascii_strcasecmp (host, "localhost") == 0;
}
