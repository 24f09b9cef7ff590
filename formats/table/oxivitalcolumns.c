/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxivitalcolumns.h"

#include "models/vocabulary/oxivital.h"
#include "oxiheadings.h"
#include "oximakers.h"

#include <math.h>

/* After a vital's name, these leave it what it is. */
#define NEUTRAL_WORDS "pct percent percentage bpm value reading level rate avg mean s l r bb finger"
/* Settings, statistics and other quantities, whose values may be just like a vital's. */
#define OTHER_WORDS                                                                                \
  "alarm reminder limit threshold target min max low high lowest highest baseline resting sd std " \
  "delta diff uncertainty below above fractional variability interval duration per ml amplitude "  \
  "width count status flag quality confidence sqi score accuracy battery temp "                    \
  "temperature humidity pressure bp sbp dbp sys dia systolic diastolic map mmhg motion venous "    \
  "cerebral tissue"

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

/* The words of a heading, without those of "valid" and of the unit "/min". */
static GStrv
split (const gchar *heading, OxiVitalHint *hint)
{
  g_autofree gchar *plain = g_utf8_normalize (heading, -1, G_NORMALIZE_ALL_COMPOSE);
  g_autoptr (GString) text = g_string_new (plain);
  g_autofree gchar *lower = g_ascii_strdown (text->str, -1);
  const gchar *valid = strstr (lower, "valid");

  hint->is_flag = valid != NULL;
  hint->is_inverted = strstr (lower, "invalid") != NULL;
  if (valid) {
    gsize prefix = valid - lower >= 2 && hint->is_inverted ? 2 : 0;

    memset (text->str + (valid - lower) - prefix, ' ', prefix + strlen ("valid"));
  }
  g_string_replace (text, "/min", " ", 0);
  return oxi_heading_split (text->str);
}

static gboolean
is_neutral (const gchar *const *words)
{
  for (; *words; words++)
    if (!g_ascii_isdigit (**words) &&
        !oxi_words_include ((const gchar *[]){ *words, NULL }, NEUTRAL_WORDS))
      return FALSE;
  return TRUE;
}

/* Looks for the folded @name in a run of the @words. */
static OxiHeadingFit
find_name (const gchar *const *words, const gchar *name)
{
  OxiHeadingFit best = OXI_FIT_NONE;

  for (guint first = 0; words[first]; first++) {
    const gchar *const *word = words + first, *rest = name;

    while (*rest && *word && g_str_has_prefix (rest, *word))
      rest += strlen (*word++);
    if (!*rest)
      best = MAX (best, !is_neutral (word) ? OXI_FIT_LOOSE
                        : first > 0        ? OXI_FIT_PREFIXED
                                           : OXI_FIT_EXACT);
  }
  return best;
}

typedef struct {
  GStrv keys, *words;
  OxiVitalHint *hints;
  guint count, n_names;
} Search;

static void
try_names (Search *search, const OxiMaker *maker, OxiVital vital)
{
  JsonNode *list = find_member (maker, "fields", oxi_vitals[vital].field);
  gboolean is_general = !find_member (maker, "marks", NULL);

  for (guint n = 0; n < count_items (list); n++, search->n_names++) {
    g_autofree gchar *name = fold_item (list, n);

    for (guint i = 0; i < search->count && search->keys[i]; i++) {
      OxiVitalHint *hint = &search->hints[i];
      gboolean is_same = g_str_equal (search->keys[i], name);
      OxiHeadingFit fit = is_same ? OXI_FIT_EXACT
                          : is_general && !hint->is_other
                              ? find_name ((const gchar *const *) search->words[i], name)
                              : OXI_FIT_NONE;

      if (fit > hint->fit) {
        hint->vital = vital;
        hint->fit = fit;
        hint->order = 2 * search->n_names + !is_same;
      }
    }
  }
}

OxiVitalHint *
oxi_vital_hints_read (const gchar *const *headings)
{
  guint count = g_strv_length ((GStrv) headings);
  g_auto (GStrv) keys = fold_all (headings);
  g_autofree GStrv *words = g_new0 (GStrv, count + 1);
  Search search = { keys, words, g_new0 (OxiVitalHint, count + 1), count, 0 };

  for (guint i = 0; i < count; i++) {
    search.hints[i] = (OxiVitalHint){ .vital = -1, .code = NAN };
    words[i] = split (headings[i], &search.hints[i]);
    search.hints[i].is_other = oxi_words_include ((const gchar *const *) words[i], OTHER_WORDS) ||
                               oxi_heading_read (headings[i]).kind == OXI_HEADING_TIME;
  }
  for (OxiMaker maker = { 0 }; next_fitting (&maker, keys);)
    for (OxiVital vital = 0; vital < OXI_N_VITALS; vital++)
      try_names (&search, &maker, vital);

  for (guint i = 0; i < count; i++) {
    OxiVitalHint *hint = &search.hints[i];

    /* "SpO2 pleth" is a wave, and "pleth SpO2" is not. */
    if (hint->fit <= OXI_FIT_LOOSE && oxi_heading_read (headings[i]).kind != OXI_HEADING_OTHER)
      *hint = (OxiVitalHint){ .vital = -1, .code = NAN, .is_other = TRUE };
    /* The flag of something else. */
    if (hint->is_flag && hint->vital < 0 && words[i][0] && !g_str_equal (keys[i], "isvalid"))
      *hint = (OxiVitalHint){ .vital = -1, .code = NAN, .is_other = TRUE };
    g_strfreev (words[i]);
  }
  for (OxiMaker maker = { 0 }; next_fitting (&maker, keys);) {
    for (OxiVitalHint *hint = search.hints; hint < search.hints + count; hint++) {
      JsonNode *code =
          hint->vital < 0 ? NULL : find_member (&maker, "no_value", oxi_vitals[hint->vital].field);

      hint->code = code && isnan (hint->code) ? json_node_get_double (code) : hint->code;
    }
  }
  return search.hints;
}
