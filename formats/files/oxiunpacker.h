/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gio/gio.h>

/* A stream that unpacks its source if that is zip, gzip or gzip in zip, and otherwise passes it on.
 * It looks at the source only when it is read, so making one for a pipe does not wait. */
#define OXI_TYPE_UNPACKER (oxi_unpacker_get_type ())
G_DECLARE_FINAL_TYPE (OxiUnpacker, oxi_unpacker, OXI, UNPACKER, GInputStream)

/* Given the file's @name, it gives only text: a maker's file becomes a table, and the first read
 * fails for any other format. */
GInputStream *oxi_unpacker_new (GInputStream *source, const gchar *name);
/* Before the first read: as if it had been given no name. */
void oxi_unpacker_allow_binary (OxiUnpacker *self);
GInputStream *oxi_unpacker_get_source (OxiUnpacker *self);
const gchar *const *oxi_unpacker_get_notes (OxiUnpacker *self);

/* Whether a file that begins with these bytes is a maker's. */
gboolean oxi_unpacker_imports (const gchar *bytes, gsize size, const gchar *name);
