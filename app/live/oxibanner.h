/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <adwaita.h>

/* A warning that wraps, and stays for as long as it holds. With the property "can-close", the user
 * can dismiss it. */
#define OXI_TYPE_BANNER (oxi_banner_get_type ())
G_DECLARE_FINAL_TYPE (OxiBanner, oxi_banner, OXI, BANNER, AdwBin)

/* Also the property "text". NULL or an empty text hides it. */
void oxi_banner_set_text (OxiBanner *self, const gchar *text);
