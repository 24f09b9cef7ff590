/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <libsoup/soup.h>

/* Who may use the web monitor. */

/* Reads the one line of a token file. */
gchar *oxi_web_load_token (const gchar *path, GError **error);

/* The status to refuse a request with, or 0. With a @token, which @is_public paths do not need, any
 * Host will do; without one it must be loopback. An Origin must always be the Host's. */
guint oxi_web_check_access (SoupServerMessage *message, const gchar *token, gboolean is_public,
                            gboolean is_secure);
