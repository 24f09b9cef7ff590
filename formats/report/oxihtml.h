/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* Appends markup, with every argument escaped. */
void oxi_html_append (GString *html, const gchar *format, ...) G_GNUC_PRINTF (2, 3);
