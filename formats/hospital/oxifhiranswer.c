/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxifhiranswer.h"

#include "formats/json/oxijson.h"
#include "models/vocabulary/oxierror.h"

gboolean
oxi_fhir_status_blames_content (guint status)
{
  return status == 400 || status == 412 || status == 413 || status == 422;
}

static JsonObject *
to_object (JsonNode *node)
{
  return node && JSON_NODE_HOLDS_OBJECT (node) ? json_node_get_object (node) : NULL;
}

/* Here and below, any object may be NULL. */
static JsonObject *
get_object (JsonObject *object, const gchar *name)
{
  return object ? to_object (json_object_get_member (object, name)) : NULL;
}

static JsonObject *
get_item (JsonObject *object, const gchar *name, guint index)
{
  JsonArray *array = object ? oxi_json_read_array (object, name, index + 1, G_MAXUINT, NULL) : NULL;

  return array ? to_object (json_array_get_element (array, index)) : NULL;
}

static const gchar *
get_text (JsonObject *object, const gchar *name)
{
  const gchar *text = object ? oxi_json_read_string (object, name, NULL, NULL) : NULL;

  return text ? text : "";
}

static const gchar *
explain_outcome (JsonObject *outcome)
{
  JsonObject *issue = get_item (outcome, "issue", 0);
  const gchar *details = get_text (get_object (issue, "details"), "text"),
              *diagnostics = get_text (issue, "diagnostics");

  return *details ? details : *diagnostics ? diagnostics : get_text (issue, "code");
}

static gpointer
keep_answer (JsonObject *root, GError **error)
{
  JsonObject *answer = get_object (root, "answer");

  return answer ? json_object_ref (answer) : NULL;
}

/* As a member of a document of ours, it gets the same limit on nesting. */
static JsonObject *
parse (const gchar *answer)
{
  static const OxiJsonFormat format = { "answer", 1, keep_answer };
  gchar *text = g_strdup_printf ("{\"format\":\"gst-oximetry-answer\",\"version\":1,\"answer\":%s}",
                                 answer + (g_str_has_prefix (answer, "\xef\xbb\xbf") ? 3 : 0));
  g_autoptr (GBytes) bytes = g_bytes_new_take (text, strlen (text));

  return oxi_json_parse (&format, bytes, "", NULL);
}

gchar *
oxi_fhir_find_fault (const gchar *answer, guint n_entries, gboolean *blames_bundle)
{
  g_autoptr (JsonObject) root = parse (answer);
  gchar *fault = NULL;

  *blames_bundle = FALSE;
  if (g_str_equal (get_text (root, "resourceType"), "OperationOutcome"))
    return g_strconcat ("OperationOutcome: ", explain_outcome (root), NULL);

  for (guint i = 0; i < n_entries && (!fault || *blames_bundle); i++) {
    JsonObject *response = get_object (get_item (root, "entry", i), "response");
    const gchar *text = get_text (response, "status");
    guint status = MIN (g_ascii_strtoull (text, NULL, 10), G_MAXUINT);

    if (status / 100 == 2)
      continue;
    g_free (fault);
    *blames_bundle = oxi_fhir_status_blames_content (status);
    fault = *text ? g_strdup_printf (_ ("Observation %u of %u: %s %s"), i + 1, n_entries, text,
                                     explain_outcome (get_object (response, "outcome")))
                  : g_strdup (_ ("The answer does not confirm each Observation"));
  }
  return fault;
}
