/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* Telling a file's format from its first bytes. */

gboolean oxi_signature_is_gzip (const gchar *bytes, gsize size);
gboolean oxi_signature_is_edf (const gchar *bytes, gsize size);
gboolean oxi_signature_is_matlab (const gchar *bytes, gsize size);

/* NULL for UTF-8 or a code page. */
const gchar *oxi_signature_find_encoding (const guint8 *bytes, gsize size, gsize *bom_size);

/* Fails for bytes that are not text, with the format's name and a remedy. */
gboolean oxi_signature_check_text (const gchar *bytes, gsize size, GError **error);
