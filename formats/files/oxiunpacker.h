/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gio/gio.h>

/* A stream that unpacks its source if that is gzip, and otherwise passes it on. It looks at the
 * source only when it is read, so making one for a pipe does not wait. */
#define OXI_TYPE_UNPACKER (oxi_unpacker_get_type ())
G_DECLARE_FINAL_TYPE (OxiUnpacker, oxi_unpacker, OXI, UNPACKER, GInputStream)

/* With @wants_text, the first read fails if what comes out is not text. */
GInputStream *oxi_unpacker_new (GInputStream *source, gboolean wants_text);
GInputStream *oxi_unpacker_get_source (OxiUnpacker *self);
