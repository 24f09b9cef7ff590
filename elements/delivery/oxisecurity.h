/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gio/gio.h>

/* A file's one line, without its end. No error quotes it. */
gchar *oxi_secret_load (const gchar *path, GError **error);

/* The authorities in a PEM file. */
GTlsDatabase *oxi_authorities_load (const gchar *path, GError **error);
