/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "display/oxibedside.h"

/* The file that keeps a ward's stays across a restart, as docs/reference/web-api.md describes it.
 */

#define OXI_LARGEST_STAYS_MIB 512

GString *oxi_stays_begin (void);
/* The @bedside's epoch must be known. */
void oxi_stays_append (GString *json, const gchar *name, const OxiBedside *bedside);
void oxi_stays_end (GString *json);

/* OxiBedside by name, each as it was last seen; @epoch is UTC at 0 on the display's clock. */
GHashTable *oxi_stays_parse (GBytes *json, const gchar *file_name, gdouble epoch, GError **error);
