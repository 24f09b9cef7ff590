/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* Telling a file's format from its first bytes, and decoding its text. */

gboolean oxi_signature_is_gzip (const gchar *bytes, gsize size);
gboolean oxi_signature_is_zip (const gchar *bytes, gsize size);
gboolean oxi_signature_is_edf (const gchar *bytes, gsize size);
gboolean oxi_signature_is_matlab (const gchar *bytes, gsize size);

/* NULL for UTF-8 or a code page. */
const gchar *oxi_signature_find_encoding (const guint8 *bytes, gsize size, gsize *bom_size);

/* Fails for bytes that are not text, with the format's name and a remedy. */
gboolean oxi_signature_check_text (const gchar *bytes, gsize size, GError **error);

/* Valid UTF-8 from UTF-8, or else from Windows-1252. */
gchar *oxi_text_to_utf8 (const gchar *text, gsize length);

/* A whole file's text in UTF-8, whatever its encoding was. */
gchar *oxi_text_decode (GBytes *bytes);
