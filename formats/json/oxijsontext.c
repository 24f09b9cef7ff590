/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxijsontext.h"

#include "formats/text/oxinumber.h"

#include <math.h>

#define DIGITS 5

GString *
oxi_json_put_name (GString *json, const gchar *name)
{
  if (json->len > 0 && !strchr ("{[:", json->str[json->len - 1]))
    g_string_append_c (json, ',');
  if (name) {
    g_string_append (g_string_append_c (json, '"'), name);
    g_string_append (json, "\":");
  }
  return json;
}

void
oxi_json_open (GString *json, const gchar *name, gchar bracket)
{
  g_string_append_c (oxi_json_put_name (json, name), bracket);
}

void
oxi_json_put_number (GString *json, const gchar *name, gdouble value)
{
  if (isfinite (value))
    oxi_number_append (oxi_json_put_name (json, name), value, DIGITS);
  else
    g_string_append (oxi_json_put_name (json, name), "null");
}

void
oxi_json_put_flag (GString *json, const gchar *name, gboolean value)
{
  g_string_append (oxi_json_put_name (json, name), value ? "true" : "false");
}

void
oxi_json_put_text (GString *json, const gchar *name, const gchar *text)
{
  oxi_json_open (json, name, '"');
  for (; *text; text++) {
    if ((guchar) *text < ' ' || strchr ("\"\\<", *text))
      g_string_append_printf (json, "\\u%04x", *text);
    else
      g_string_append_c (json, *text);
  }
  g_string_append_c (json, '"');
}
