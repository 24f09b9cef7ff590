/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gio/gio.h>

/* A file's one line, without its end. No error quotes it. */
gchar *oxi_secret_load (const gchar *path, GError **error);

/* Whether a secret may go to this host without TLS. */
gboolean oxi_host_is_loopback (const gchar *host);

/* The authorities in a PEM file. */
GTlsDatabase *oxi_authorities_load (const gchar *path, GError **error);
