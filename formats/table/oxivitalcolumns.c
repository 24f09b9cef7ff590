/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxivitalcolumns.h"

#include "models/vocabulary/oxinames.h"

#include <math.h>

/* "SpO₂ (%)" gives "spo2". */
static gchar *
fold (const gchar *heading)
{
  g_autofree gchar *plain =
      g_utf8_normalize (heading, strcspn (heading, "(["), G_NORMALIZE_ALL_COMPOSE);
  gchar *key = g_utf8_strdown (plain ? plain : "", -1), *end = key;

  for (const gchar *c = key; *c; c++)
    if (g_ascii_isalnum (*c) || (guchar) *c >= 0x80)
      *end++ = *c;
  *end = '\0';
  return key;
}

static GStrv
fold_all (const gchar *const *headings)
{
  GStrv keys = g_new0 (gchar *, g_strv_length ((GStrv) headings) + 1);

  for (guint i = 0; headings[i]; i++)
    keys[i] = fold (headings[i]);
  return keys;
}

static JsonNode *
find_member (const OxiMaker *maker, const gchar *group, const gchar *field)
{
  JsonNode *node = json_object_get_member (maker->conventions, group);

  return node && field ? json_object_get_member (json_node_get_object (node), field) : node;
}

static guint
count_items (JsonNode *list)
{
  return list ? json_array_get_length (json_node_get_array (list)) : 0;
}

static gchar *
fold_item (JsonNode *list, guint index)
{
  return fold (json_array_get_string_element (json_node_get_array (list), index));
}

static gint
find_item (GStrv keys, JsonNode *list, guint index)
{
  g_autofree gchar *key = fold_item (list, index);

  return oxi_find_name ((const gchar *const *) keys, key);
}

static gboolean
next_fitting (OxiMaker *maker, GStrv keys)
{
  while (oxi_makers_next (maker, "readings")) {
    JsonNode *marks = find_member (maker, "marks", NULL);
    guint found = 0;

    while (found < count_items (marks) && find_item (keys, marks, found) >= 0)
      found++;
    if (found == count_items (marks))
      return TRUE;
  }
  return FALSE;
}

static gpointer
collect_keys (gpointer unused)
{
  GHashTable *keys = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);

  for (OxiMaker maker = { 0 }; oxi_makers_next (&maker, "readings");) {
    JsonNode *fields = find_member (&maker, "fields", NULL);
    g_autoptr (GList) lists =
        fields ? json_object_get_values (json_node_get_object (fields)) : NULL;

    for (const GList *list = lists; list; list = list->next)
      for (guint i = 0; i < count_items (list->data); i++)
        g_hash_table_add (keys, fold_item (list->data, i));
  }
  return keys;
}

gboolean
oxi_vital_heading_is_known (const gchar *heading)
{
  static GOnce once = G_ONCE_INIT;
  g_autofree gchar *key = fold (heading);

  return g_hash_table_contains (g_once (&once, collect_keys, NULL), key);
}

gint
oxi_vital_column_find (const gchar *const *headings, const gchar *field)
{
  g_auto (GStrv) keys = fold_all (headings);
  gint column = -1;

  for (OxiMaker maker = { 0 }; column < 0 && next_fitting (&maker, keys);) {
    JsonNode *list = find_member (&maker, "fields", field);

    for (guint i = 0; column < 0 && i < count_items (list); i++)
      column = find_item (keys, list, i);
  }
  return column;
}

gdouble
oxi_vital_column_find_code (const gchar *const *headings, const gchar *field)
{
  g_auto (GStrv) keys = fold_all (headings);

  for (OxiMaker maker = { 0 }; next_fitting (&maker, keys);) {
    JsonNode *code = find_member (&maker, "no_value", field);

    if (code)
      return json_node_get_double (code);
  }
  return NAN;
}
