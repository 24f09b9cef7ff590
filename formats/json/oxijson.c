/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxijson.h"

#include "formats/files/oxitext.h"
#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxinames.h"

#include <math.h>

#define FORMAT_PREFIX "gst-oximetry-"
#define LARGEST_MIB 8
#define DEEPEST 32

/* The parser recurses, so depth is checked before it runs. */
static gboolean
check_depth (const gchar *text, GError **error)
{
  gint depth = 0;
  gchar quote = 0;

  for (; *text; text++) {
    if (quote) {
      if (*text == '\\' && text[1])
        text++;
      else if (*text == quote)
        quote = 0;
    } else if (*text == '"' || *text == '\'') {
      quote = *text;
    } else if (*text == '/') {
      return oxi_fail (error, OXI_ERROR_INVALID,
                       _ ("JSON has no comments; use the member “description”"));
    } else if (*text == '[' || *text == '{') {
      if (++depth > DEEPEST)
        return oxi_fail (error, OXI_ERROR_LIMIT, _ ("It is nested more than %d deep"), DEEPEST);
    } else if ((*text == ']' || *text == '}') && depth > 0) {
      depth--;
    }
  }
  return TRUE;
}

JsonNode *
oxi_json_parse_text (const gchar *text, GError **error)
{
  g_autoptr (JsonParser) parser = json_parser_new_immutable ();
  g_autoptr (GError) cause = NULL;

  if (!check_depth (text, error))
    return NULL;
  if (!json_parser_load_from_data (parser, text, -1, &cause)) {
    /* The parser calls its input <data>. */
    const gchar *place = strchr (cause->message, ':');

    g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID, _ ("Line %s"),
                 place ? place + 1 : cause->message);
    return NULL;
  }
  return json_parser_get_root (parser) ? json_node_ref (json_parser_get_root (parser))
                                       : json_node_new (JSON_NODE_NULL);
}

static gpointer
parse (const OxiJsonFormat *format, GBytes *bytes, GError **error)
{
  g_autofree gchar *text = oxi_text_decode (bytes);
  g_autofree gchar *expected = g_strconcat (FORMAT_PREFIX, format->kind, NULL);
  g_autoptr (JsonNode) node = oxi_json_parse_text (text, error);
  gdouble version;

  if (!node)
    return NULL;

  JsonObject *root = JSON_NODE_HOLDS_OBJECT (node) ? json_node_get_object (node) : NULL;
  if (!root || g_strcmp0 (oxi_json_read_string (root, "format", NULL, NULL), expected) != 0) {
    g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID, _ ("Its member “format” must be “%s”"),
                 expected);
    return NULL;
  }
  if (!oxi_json_read_number (root, "version", 1, G_MAXINT, &version, error) ||
      !oxi_check_version (version, format->version, error))
    return NULL;
  return format->read (root, error);
}

gpointer
oxi_json_parse (const OxiJsonFormat *format, GBytes *bytes, const gchar *name, GError **error)
{
  gpointer document = parse (format, bytes, error);

  if (!document)
    g_prefix_error (error, "%s: ", name);
  return document;
}

static void
mention_built_ins (const gchar *folder, GError **error)
{
  g_auto (GStrv) names = g_resources_enumerate_children (folder, 0, NULL);

  if (!error || !names || !g_error_matches (*error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND))
    return;
  for (gchar **name = names; *name; name++)
    (*name)[strcspn (*name, ".")] = '\0';
  g_autofree gchar *list = oxi_list_names ((const gchar *const *) names);
  g_autofree gchar *cause = (*error)->message;
  (*error)->message = g_strdup_printf (_ ("%s. Built in are: %s"), cause, list);
}

gboolean
oxi_json_is_built_in (const gchar *kind, const gchar *name)
{
  g_autofree gchar *resource = g_strdup_printf ("/gst-oximetry/%ss/%s.json", kind, name);

  return g_resources_get_info (resource, 0, NULL, NULL, NULL);
}

gpointer
oxi_json_load (const OxiJsonFormat *format, const gchar *name_or_path, GError **error)
{
  g_autofree gchar *folder = g_strdup_printf ("/gst-oximetry/%ss/", format->kind);
  g_autofree gchar *resource = g_strconcat (folder, name_or_path, ".json", NULL);
  g_autoptr (GBytes) bytes = g_resources_lookup_data (resource, 0, NULL);

  if (!bytes)
    bytes = oxi_file_read (name_or_path, LARGEST_MIB, error);
  if (!bytes) {
    mention_built_ins (folder, error);
    return NULL;
  }
  return oxi_json_parse (format, bytes, name_or_path, error);
}

static JsonNode *
find_member (JsonObject *object, const gchar *name)
{
  JsonNode *node = json_object_get_member (object, name);

  return node && !JSON_NODE_HOLDS_NULL (node) ? node : NULL;
}

gboolean
oxi_json_read_number (JsonObject *object, const gchar *name, gdouble min, gdouble max,
                      gdouble *value, GError **error)
{
  JsonNode *node = find_member (object, name);
  GType type = node ? json_node_get_value_type (node) : G_TYPE_INVALID;

  if (type != G_TYPE_DOUBLE && type != G_TYPE_INT64)
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("“%s” must be a number"), name);
  *value = json_node_get_double (node);
  if (!(*value >= min && *value <= max))
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("“%s” is %g, but must be from %g to %g"), name,
                     *value, min, max);
  return TRUE;
}

gboolean
oxi_json_read_optional_number (JsonObject *object, const gchar *name, gdouble min, gdouble max,
                               gdouble *value, GError **error)
{
  return !find_member (object, name) || oxi_json_read_number (object, name, min, max, value, error);
}

const gchar *
oxi_json_read_string (JsonObject *object, const gchar *name, const gchar *fallback, GError **error)
{
  JsonNode *node = find_member (object, name);

  if (!node && fallback)
    return fallback;
  if (node && json_node_get_value_type (node) == G_TYPE_STRING &&
      g_utf8_validate (json_node_get_string (node), -1, NULL))
    return json_node_get_string (node);
  g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID, _ ("“%s” must be a string"), name);
  return NULL;
}

gboolean
oxi_json_read_origin (JsonObject *object, OxiOrigin *origin, GError **error)
{
  const gchar *name = oxi_json_read_string (object, "origin", NULL, NULL);
  gint found = name ? oxi_find_name (oxi_origin_names (), name) : -1;

  *origin = MAX (found, 0);
  return found >= 0 ||
         oxi_fail (error, OXI_ERROR_INVALID, _ ("“origin” must be generic, simulated or fitted"));
}

JsonArray *
oxi_json_read_array (JsonObject *object, const gchar *name, guint least, guint most, GError **error)
{
  JsonNode *node = find_member (object, name);
  JsonArray *array = node && JSON_NODE_HOLDS_ARRAY (node) ? json_node_get_array (node) : NULL;

  if (array && json_array_get_length (array) >= least && json_array_get_length (array) <= most)
    return array;
  g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID, _ ("“%s” must be a list of %u to %u items"),
               name, least, most);
  return NULL;
}

gboolean
oxi_json_read_items (JsonObject *object, const gchar *name, guint most, OxiJsonItemFunc func,
                     gpointer data, GError **error)
{
  JsonArray *array = oxi_json_read_array (object, name, 1, most, error);

  for (guint i = 0; array && i < json_array_get_length (array); i++) {
    JsonNode *item = json_array_get_element (array, i);

    if (!JSON_NODE_HOLDS_OBJECT (item))
      return oxi_fail (error, OXI_ERROR_INVALID, _ ("Item %u of “%s” must be an object"), i + 1,
                       name);
    if (!func (json_node_get_object (item), data, error)) {
      g_prefix_error (error, _ ("Item %u of “%s”: "), i + 1, name);
      return FALSE;
    }
  }
  return array != NULL;
}

JsonBuilder *
oxi_json_begin_document (const OxiJsonFormat *format)
{
  JsonBuilder *builder = json_builder_begin_object (json_builder_new ());
  g_autofree gchar *name = g_strconcat (FORMAT_PREFIX, format->kind, NULL);

  oxi_json_add_string (builder, "format", name);
  oxi_json_add_number (builder, "version", format->version);
  return builder;
}

void
oxi_json_add_number (JsonBuilder *builder, const gchar *name, gdouble value)
{
  json_builder_set_member_name (builder, name);
  if (!isfinite (value))
    json_builder_add_null_value (builder);
  else if (value == floor (value) && fabs (value) < 1e15)
    json_builder_add_int_value (builder, (gint64) value);
  else
    json_builder_add_double_value (builder, value);
}

static void
add_text (JsonBuilder *builder, const gchar *text)
{
  g_autofree gchar *valid = g_utf8_make_valid (text, -1);

  json_builder_add_string_value (builder, valid);
}

void
oxi_json_add_string (JsonBuilder *builder, const gchar *name, const gchar *text)
{
  add_text (json_builder_set_member_name (builder, name), text);
}

void
oxi_json_add_strings (JsonBuilder *builder, const gchar *name, const gchar *const *texts)
{
  json_builder_begin_array (json_builder_set_member_name (builder, name));
  for (; *texts; texts++)
    add_text (builder, *texts);
  json_builder_end_array (builder);
}

gchar *
oxi_json_finish (JsonBuilder *builder)
{
  g_autoptr (JsonNode) root = json_builder_get_root (json_builder_end_object (builder));
  g_autofree gchar *text = json_to_string (root, TRUE);

  return g_strconcat (text, "\n", NULL);
}

gboolean
oxi_json_check_members (JsonObject *object, const gchar *const *known, GError **error)
{
  JsonObjectIter iter;
  const gchar *name;

  json_object_iter_init_ordered (&iter, object);
  while (json_object_iter_next_ordered (&iter, &name, NULL)) {
    if (!g_strv_contains (known, name)) {
      g_autofree gchar *list = oxi_list_names (known);

      return oxi_fail (error, OXI_ERROR_INVALID, _ ("“%s” is unknown; known are: %s"), name, list);
    }
  }
  return TRUE;
}
