/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxilimitedit.h"

#include "models/vocabulary/oxierror.h"

#include <math.h>

static gboolean
has_low_priority (const OxiLimits *limits)
{
  for (guint vital = 0; vital < OXI_N_VITALS; vital++)
    for (guint side = 0; side < OXI_N_SIDES; side++)
      if (!isnan (limits->at[vital][side][OXI_PRIORITY_LOW].threshold))
        return TRUE;
  return FALSE;
}

guint
oxi_limits_list_columns (const OxiLimits *limits, OxiLimitColumn *columns)
{
  gboolean has_low = has_low_priority (limits);
  guint count = 0;

  for (guint preset = 0; preset < OXI_PRESET_MIXED; preset++) {
    OxiLimits usual;

    oxi_limits_init (&usual, preset, NULL, NULL);
    has_low |= has_low_priority (&usual);
  }

  guint least = has_low ? OXI_PRIORITY_LOW : OXI_PRIORITY_MEDIUM;
  for (guint priority = OXI_PRIORITY_HIGH; priority >= least; priority--)
    columns[count++] = (OxiLimitColumn){ OXI_BELOW, priority };
  for (guint priority = least; priority <= OXI_PRIORITY_HIGH; priority++)
    columns[count++] = (OxiLimitColumn){ OXI_ABOVE, priority };
  return count;
}

gchar *
oxi_limit_column_describe (OxiLimitColumn column)
{
  return g_strdup_printf ("%.*s %s", column.priority, "!!!",
                          column.side == OXI_BELOW ? _ ("below") : _ ("above"));
}

gboolean
oxi_limits_check_range (const OxiLimits *limits, GError **error)
{
  for (guint vital = 0; vital < OXI_N_VITALS; vital++)
    for (guint side = 0; g_str_equal (oxi_vitals[vital].unit, "%") && side < OXI_N_SIDES; side++)
      for (guint priority = OXI_PRIORITY_LOW; priority < OXI_N_PRIORITIES; priority++)
        if (limits->at[vital][side][priority].threshold > 100)
          return oxi_fail (error, OXI_ERROR_INVALID, _ ("A limit of %s cannot be above 100"),
                           _ (oxi_vitals[vital].label));
  return TRUE;
}

static gboolean
is_same (const OxiLimit *a, const OxiLimit *b)
{
  return isnan (a->threshold) ? isnan (b->threshold)
                              : a->threshold == b->threshold && a->delay == b->delay &&
                                    a->hysteresis == b->hysteresis;
}

gboolean
oxi_limits_differ (const OxiLimits *a, const OxiLimits *b, OxiVital vital)
{
  for (guint side = 0; side < OXI_N_SIDES; side++)
    for (guint priority = OXI_PRIORITY_LOW; priority < OXI_N_PRIORITIES; priority++)
      if (!is_same (&a->at[vital][side][priority], &b->at[vital][side][priority]))
        return TRUE;
  return FALSE;
}

/* NaN stands for the usual delay or hysteresis. */
static void
append_setting (GString *rules, const gchar *name, gdouble value)
{
  g_autofree gchar *text = oxi_limit_format (value);

  if (*text)
    g_string_append_printf (rules, " %s %s", name, text);
}

static void
append_rule (GString *rules, OxiVital vital, OxiLimitColumn column, const OxiLimit *limit)
{
  g_autofree gchar *threshold = oxi_limit_format (limit->threshold);

  g_string_append_printf (rules, "%s%s %s %s %s", rules->len ? ", " : "", oxi_vitals[vital].field,
                          oxi_side_names[column.side], *threshold ? threshold : "off",
                          oxi_priority_names[column.priority]);
  if (*threshold) {
    append_setting (rules, "delay", limit->delay);
    append_setting (rules, "hysteresis", limit->hysteresis);
  }
}

gchar *
oxi_limits_write_rules (const OxiLimits *limits, const gboolean *is_present)
{
  GString *rules = g_string_new (NULL);
  OxiLimits usual;

  oxi_limits_init (&usual, limits->preset, NULL, NULL);
  for (guint vital = 0; vital < OXI_N_VITALS; vital++) {
    for (guint side = 0; is_present[vital] && side < OXI_N_SIDES; side++) {
      for (guint priority = OXI_PRIORITY_LOW; priority < OXI_N_PRIORITIES; priority++) {
        const OxiLimit *limit = &limits->at[vital][side][priority];

        /* A vital that was named must stay so, since it then has to have values. */
        if (!is_same (limit, &usual.at[vital][side][priority]) ||
            (limits->is_named[vital] && !isnan (limit->threshold)))
          append_rule (rules, vital, (OxiLimitColumn){ side, priority }, limit);
      }
    }
  }
  return g_string_free (rules, FALSE);
}
