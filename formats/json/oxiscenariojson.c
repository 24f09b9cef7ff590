/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiscenariojson.h"

#include "models/vocabulary/oxierror.h"
#include "oxijson.h"

#define MOST_STEPS 100000
#define LATEST_S 1e9

typedef struct {
  OxiScenario *scenario;
  gdouble time;
} Reader;

static gboolean
read_condition (JsonObject *step, const OxiConditionInfo *info, gdouble *value, GError **error)
{
  JsonNode *node = json_object_get_member (step, info->name);

  if (!info->is_switch)
    return oxi_json_read_number (step, info->name, info->min, info->max, value, error);
  if (json_node_get_value_type (node) != G_TYPE_BOOLEAN)
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("“%s” must be true or false"), info->name);
  *value = json_node_get_boolean (node);
  return TRUE;
}

static gboolean
read_step (JsonObject *step, gpointer data, GError **error)
{
  const gchar *members[OXI_N_CONDITIONS + 2] = { "time" };
  Reader *reader = data;

  for (guint i = 0; i < OXI_N_CONDITIONS; i++)
    members[i + 1] = oxi_condition_describe (i)->name;
  if (!oxi_json_check_members (step, members, error) ||
      !oxi_json_read_number (step, "time", reader->time, LATEST_S, &reader->time, error))
    return FALSE;

  for (guint i = 0; i < OXI_N_CONDITIONS; i++) {
    gdouble value;

    if (!json_object_has_member (step, members[i + 1]))
      continue;
    if (!read_condition (step, oxi_condition_describe (i), &value, error))
      return FALSE;
    oxi_scenario_add_step (reader->scenario, reader->time, i, value);
  }
  return TRUE;
}

static gpointer
read_scenario (JsonObject *root, GError **error)
{
  g_autoptr (OxiScenario) scenario = oxi_scenario_new ();
  Reader reader = { scenario, 0 };

  return oxi_json_read_items (root, "steps", MOST_STEPS, read_step, &reader, error)
             ? g_steal_pointer (&scenario)
             : NULL;
}

OxiScenario *
oxi_scenario_load (const gchar *name_or_path, GError **error)
{
  static const OxiJsonFormat format = { "scenario", 1, read_scenario };

  return oxi_json_load (&format, name_or_path, error);
}
