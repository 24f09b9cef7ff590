/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxihtml.h"

void
oxi_html_append (GString *html, const gchar *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  g_autofree gchar *markup = g_markup_vprintf_escaped (format, arguments);
  va_end (arguments);
  g_string_append (html, markup);
}
