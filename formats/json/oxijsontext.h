/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* Writes JSON straight into a string, for messages that must be quick and have short numbers. Each
 * function adds a member, or with a NULL @name an array's item. Names need no escaping. */

/* Only the comma and the name; the caller appends the value. */
GString *oxi_json_put_name (GString *json, const gchar *name);
/* @bracket is '{' or '['. The caller appends the closing one. */
void oxi_json_open (GString *json, const gchar *name, gchar bracket);
/* To five significant digits; NaN is null. */
void oxi_json_put_number (GString *json, const gchar *name, gdouble value);
void oxi_json_put_flag (GString *json, const gchar *name, gboolean value);
void oxi_json_put_text (GString *json, const gchar *name, const gchar *text);
