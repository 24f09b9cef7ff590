/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiweblimits.h"

#include "display/oxilimitedit.h"
#include "display/oxistay.h"
#include "elements/monitor/gstoxiupstream.h"
#include "formats/json/oxijson.h"
#include "formats/json/oxijsontext.h"

#include <math.h>

/* A bed whose limits can be set, and what they are. */
typedef struct {
  GstElement *sink, *alarm;
  GstOxiDisplay *display;
  GEnumClass *presets;
  OxiView view;
  OxiLimits limits;
} Target;

static void
clear_target (Target *target)
{
  gst_clear_object (&target->sink);
  gst_clear_object (&target->alarm);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Target, clear_target)

static guint
refuse (guint status, const gchar *reason, GError **error)
{
  g_set_error_literal (error, OXI_ERROR, OXI_ERROR_INVALID, reason);
  return status;
}

/* The status to refuse with, or 0. */
static guint
find_target (OxiWard *ward, const gchar *bed, Target *target, GError **error)
{
  g_autofree gchar *rules = NULL;
  gboolean is_locked;
  OxiPreset preset;

  target->display = oxi_ward_find_local (ward, bed, &target->sink, error);
  if (!target->display)
    return g_error_matches (*error, OXI_ERROR, OXI_ERROR_MISSING) ? SOUP_STATUS_NOT_FOUND
                                                                  : SOUP_STATUS_CONFLICT;
  g_object_get (target->sink, "lock-limits", &is_locked, NULL);
  if (is_locked)
    return refuse (SOUP_STATUS_FORBIDDEN, _ ("This bed's limits are locked"), error);

  /* Of several, the tightest limit counts, so a change to one might do nothing. */
  g_autoptr (GPtrArray) alarms = gst_oxi_upstream_find_alarms (target->sink);
  if (alarms->len != 1)
    return refuse (
        SOUP_STATUS_CONFLICT,
        alarms->len
            ? _ ("Several oxialarm elements watch this bed, so its limits cannot be set here")
            : _ ("This bed's pipeline has no oxialarm, so it has no limits to set"),
        error);
  target->alarm = gst_object_ref (alarms->pdata[0]);
  target->presets = G_PARAM_SPEC_ENUM (g_object_class_find_property (
                                           G_OBJECT_GET_CLASS (target->alarm), "profile"))
                        ->enum_class;

  /* Only the vitals that the alarm sees count, and a later stage may add others. */
  g_autoptr (GstPad) pad = gst_element_get_static_pad (target->alarm, "sink");
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  g_autoptr (GstOxiInfo) info = caps ? gst_oxi_info_new_from_caps (caps, NULL) : NULL;
  if (!info)
    return refuse (SOUP_STATUS_CONFLICT, _ ("This bed has not begun to send yet"), error);
  target->view = oxi_view_read (gst_oxi_info_get_fields (info), NULL);
  g_object_get (target->alarm, "profile", &preset, "limits", &rules, NULL);
  return oxi_limits_init (&target->limits, preset, rules, error) ? 0 : SOUP_STATUS_CONFLICT;
}

static void
put_rules (GString *json, const Target *target, const OxiLimits *limits)
{
  oxi_json_open (json, "rules", '[');
  for (guint vital = 0; vital < OXI_N_VITALS; vital++) {
    for (guint side = 0; target->view.is_present[vital] && side < OXI_N_SIDES; side++) {
      for (guint priority = OXI_PRIORITY_LOW; priority < OXI_N_PRIORITIES; priority++) {
        const OxiLimit *limit = &limits->at[vital][side][priority];

        if (isnan (limit->threshold))
          continue;
        oxi_json_open (json, NULL, '{');
        oxi_json_put_text (json, "field", oxi_vitals[vital].field);
        oxi_json_put_text (json, "side", oxi_side_names[side]);
        oxi_json_put_text (json, "priority", oxi_priority_names[priority]);
        oxi_json_put_number (json, "value", limit->threshold);
        oxi_json_put_number (json, "delay", limit->delay);
        oxi_json_put_number (json, "hysteresis", limit->hysteresis);
        g_string_append_c (json, '}');
      }
    }
  }
  g_string_append_c (json, ']');
}

/* What the page makes its editor from. */
static void
put_form (GString *json, const Target *target)
{
  OxiLimitColumn columns[OXI_MOST_LIMIT_COLUMNS];
  guint n_columns = oxi_limits_list_columns (&target->limits, columns);

  g_string_append (json, ",\"form\":{\"columns\":[");
  for (guint i = 0; i < n_columns; i++) {
    g_autofree gchar *label = oxi_limit_column_describe (columns[i]);

    oxi_json_open (json, NULL, '{');
    oxi_json_put_text (json, "side", oxi_side_names[columns[i].side]);
    oxi_json_put_text (json, "priority", oxi_priority_names[columns[i].priority]);
    oxi_json_put_number (json, "level", columns[i].priority);
    oxi_json_put_text (json, "label", label);
    g_string_append_c (json, '}');
  }
  g_string_append (json, "],\"vitals\":[");
  for (guint vital = 0; vital < OXI_N_VITALS; vital++) {
    if (target->view.is_present[vital]) {
      oxi_json_open (json, NULL, '{');
      oxi_json_put_text (json, "field", oxi_vitals[vital].field);
      oxi_json_put_text (json, "unit", oxi_vitals[vital].unit);
      g_string_append_c (json, '}');
    }
  }
  g_string_append (json, "],\"profiles\":[");
  for (const GEnumValue *preset = target->presets->values; preset->value_nick; preset++) {
    OxiLimits usual;

    oxi_limits_init (&usual, preset->value, NULL, NULL);
    oxi_json_open (json, NULL, '{');
    oxi_json_put_text (json, "name", preset->value_nick);
    oxi_json_put_text (json, "label", oxi_preset_describe (preset->value));
    put_rules (json, target, &usual);
    g_string_append_c (json, '}');
  }
  g_string_append (json, "]}");
}

guint
oxi_web_limits_get (OxiWard *ward, const gchar *bed, GString *json, GError **error)
{
  g_auto (Target) target = { 0 };
  guint refusal = find_target (ward, bed, &target, error);

  if (refusal)
    return refusal;
  g_string_append_c (json, '{');
  oxi_json_put_text (json, "profile",
                     g_enum_get_value (target.presets, target.limits.preset)->value_nick);
  put_rules (json, &target, &target.limits);
  put_form (json, &target);
  g_string_append_c (json, '}');
  return SOUP_STATUS_OK;
}

static gboolean
read_wish (const Target *target, const gchar *json, OxiLimits *limits, GError **error)
{
  g_autoptr (JsonNode) root = oxi_json_parse_text (json, error);
  JsonObject *wish = root && JSON_NODE_HOLDS_OBJECT (root) ? json_node_get_object (root) : NULL;

  if (!root)
    return FALSE;
  if (!wish || json_object_get_size (wish) == 0)
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("Send an object such as %s"),
                     "{\"limits\": \"spo2 below 88\"}");
  if (!oxi_json_check_members (wish, (const gchar *[]){ "limits", "profile", NULL }, error))
    return FALSE;

  const gchar *changes = oxi_json_read_string (wish, "limits", "", error),
              *profile = changes ? oxi_json_read_string (wish, "profile", "", error) : NULL;
  if (!profile)
    return FALSE;

  const GEnumValue *preset = g_enum_get_value_by_nick (target->presets, profile);
  if (*profile && !preset)
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("There is no profile “%s”"), profile);

  /* A profile starts afresh. Without one, the limits that are not named stay as they are. */
  g_autofree gchar *kept =
      preset ? g_strdup ("") : oxi_limits_write_rules (&target->limits, target->view.is_present);
  g_autofree gchar *rules = g_strjoin (",", kept, changes, NULL);
  if (!oxi_limits_init (limits, preset ? (OxiPreset) preset->value : target->limits.preset, rules,
                        error))
    return FALSE;
  for (guint vital = 0; vital < OXI_N_VITALS; vital++)
    if (limits->is_named[vital] && !target->view.is_present[vital])
      return oxi_fail (error, OXI_ERROR_INVALID, _ ("This bed does not measure %s"),
                       oxi_vitals[vital].field);
  return oxi_limits_check_range (limits, error);
}

guint
oxi_web_limits_put (OxiWard *ward, const gchar *bed, const gchar *json, GError **error)
{
  g_auto (Target) target = { 0 };
  guint refusal = find_target (ward, bed, &target, error);
  OxiLimits limits;
  gdouble now;

  if (refusal)
    return refusal;
  if (!read_wish (&target, json, &limits, error))
    return SOUP_STATUS_BAD_REQUEST;

  g_autofree gchar *rules = oxi_limits_write_rules (&limits, target.view.is_present);
  g_object_set (target.alarm, "profile", limits.preset, "limits", rules, NULL);

  OxiBedside *bedside = gst_oxi_display_lock (target.display, &now);
  oxi_stay_note_rules (bedside, &target.limits, &limits, now);
  gst_oxi_display_unlock (target.display);
  return SOUP_STATUS_NO_CONTENT;
}
