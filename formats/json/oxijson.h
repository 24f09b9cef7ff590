/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/regression/oximodel.h"

#include <json-glib/json-glib.h>

/* Reading of our JSON documents. Every error names the member; the caller adds the file. */

/* A kind of document, such as "model": its files say "format": "gst-oximetry-model", and those
 * built in lie in data/models/. */
typedef struct {
  const gchar *kind;
  gint version;
  gpointer (*read) (JsonObject *root, GError **error);
} OxiJsonFormat;

gboolean oxi_json_is_built_in (const gchar *kind, const gchar *name);
/* Reads the built-in document of that name, or else the file. */
gpointer oxi_json_load (const OxiJsonFormat *format, const gchar *name_or_path, GError **error);
gpointer oxi_json_parse (const OxiJsonFormat *format, GBytes *bytes, const gchar *name,
                         GError **error);
/* Any JSON in UTF-8, within the limit on nesting. */
JsonNode *oxi_json_parse_text (const gchar *text, GError **error);

/* Leaves @value alone when the member is absent or null. */
gboolean oxi_json_read_optional_number (JsonObject *object, const gchar *name, gdouble min,
                                        gdouble max, gdouble *value, GError **error);
gboolean oxi_json_read_number (JsonObject *object, const gchar *name, gdouble min, gdouble max,
                               gdouble *value, GError **error);
/* An absent member gives @fallback, or an error when that is NULL. */
const gchar *oxi_json_read_string (JsonObject *object, const gchar *name, const gchar *fallback,
                                   GError **error);
gboolean oxi_json_read_origin (JsonObject *object, OxiOrigin *origin, GError **error);
JsonArray *oxi_json_read_array (JsonObject *object, const gchar *name, guint least, guint most,
                                GError **error);

typedef gboolean (*OxiJsonItemFunc) (JsonObject *item, gpointer data, GError **error);
/* Calls @func on each of 1 to @most objects in an array. */
gboolean oxi_json_read_items (JsonObject *object, const gchar *name, guint most,
                              OxiJsonItemFunc func, gpointer data, GError **error);

/* A builder with the document's object begun, and its format and version set. */
JsonBuilder *oxi_json_begin_document (const OxiJsonFormat *format);
/* NaN is written as null. */
void oxi_json_add_number (JsonBuilder *builder, const gchar *name, gdouble value);
void oxi_json_add_string (JsonBuilder *builder, const gchar *name, const gchar *text);
void oxi_json_add_strings (JsonBuilder *builder, const gchar *name, const gchar *const *texts);
/* Ends the outermost object. */
gchar *oxi_json_finish (JsonBuilder *builder);

/* Refuses members that are not in @known, since a misspelt one would silently keep its default. */
gboolean oxi_json_check_members (JsonObject *object, const gchar *const *known, GError **error);
