/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxilimits.h"

#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxinames.h"

#include <math.h>

#define USUAL_DELAY_S 10.0
#define URGENT_DELAY_S 3.0
#define LONGEST_RULES 8192

const gchar *const oxi_priority_names[] = { "none", "low", "medium", "high", NULL };
const gchar *const oxi_limit_prefixes[OXI_N_LIMIT_LEVELS][OXI_N_SIDES] = {
  { "limit_low_", "limit_high_" },
  { "limit_urgent_low_", "limit_urgent_high_" },
};

/* docs/reference/alarms.md gives the sources. */
#define BLOOD_RULES                                                                                \
  "svo2 below 60, svo2 below 50 high, methb above 10, methb above 20 high, cohb above 10, cohb "   \
  "above 25 high"
static const gchar *const presets[] = {
  [OXI_PRESET_NONE] = "",
  [OXI_PRESET_ADULT] = "spo2 below 90, spo2 below 80 high, pulse_rate below 50, pulse_rate below "
                       "40 high, pulse_rate above 120, pulse_rate above 160 high, " BLOOD_RULES,
  [OXI_PRESET_NEONATAL] =
      "spo2 below 85, spo2 below 80 high, pulse_rate below 100, pulse_rate "
      "below 80 high, pulse_rate above 200, pulse_rate above 220 high, " BLOOD_RULES,
};

/* The next word, or "" at the end. */
static const gchar *
take_word (GStrv *words)
{
  while (**words && !***words)
    (*words)++;
  return **words ? *(*words)++ : "";
}

static gboolean
parse_number (const gchar *word, gdouble *value)
{
  gchar *end;

  *value = g_ascii_strtod (word, &end);
  return *word && !*end && *value >= 0 && *value < 1e6;
}

static gboolean
parse_rule (OxiLimits *self, const gchar *rule)
{
  g_auto (GStrv) all = g_strsplit_set (rule, " \t\r\n=", -1);
  GStrv words = all;
  gint vital = oxi_vital_find (take_word (&words)),
       side = oxi_find_name (oxi_side_names, take_word (&words)), priority = OXI_PRIORITY_MEDIUM;
  const gchar *threshold = take_word (&words);
  OxiLimit limit = { NAN, NAN, vital < 0 ? 0 : oxi_vitals[vital].hysteresis };

  if (vital < 0 || side < 0 ||
      (!g_str_equal (threshold, "off") && !parse_number (threshold, &limit.threshold)))
    return FALSE;
  for (const gchar *word; *(word = take_word (&words));) {
    gdouble *setting = g_str_equal (word, "delay")        ? &limit.delay
                       : g_str_equal (word, "hysteresis") ? &limit.hysteresis
                                                          : NULL;

    priority = setting ? priority : oxi_find_name (oxi_priority_names, word);
    if (priority <= OXI_PRIORITY_NONE || (setting && !parse_number (take_word (&words), setting)))
      return FALSE;
  }
  if (isnan (limit.delay))
    limit.delay = priority == OXI_PRIORITY_HIGH ? URGENT_DELAY_S : USUAL_DELAY_S;
  self->at[vital][side][priority] = limit;
  self->is_named[vital] |= !isnan (limit.threshold);
  return TRUE;
}

static gboolean
parse_rules (OxiLimits *self, const gchar *text, GError **error)
{
  if (strlen (text) > LONGEST_RULES)
    return oxi_fail (error, OXI_ERROR_LIMIT, _ ("The limits are longer than %d characters"),
                     LONGEST_RULES);

  g_autofree gchar *lower = g_ascii_strdown (text, -1);
  g_auto (GStrv) rules = g_strsplit_set (lower, ",;", -1);
  for (gchar **rule = rules; *rule; rule++) {
    if (*g_strstrip (*rule) && !parse_rule (self, *rule)) {
      const gchar *fields[OXI_N_VITALS + 1] = { NULL };

      for (guint vital = 0; vital < OXI_N_VITALS; vital++)
        fields[vital] = oxi_vitals[vital].field;
      g_autofree gchar *list = oxi_list_names (fields), *shown = g_utf8_make_valid (*rule, -1);
      return oxi_fail (error, OXI_ERROR_INVALID,
                       _ ("“%s” is no limit. Write one as in “spo2 below 88.5” or “pulse_rate "
                          "above 140 high delay 5 hysteresis 2”. The vitals are: %s"),
                       shown, list);
    }
  }
  return TRUE;
}

/* Whether a limit that is less urgent, or for the other side, lies beyond this one. */
static gboolean
is_contradicted (const OxiLimits *self, OxiVital vital, OxiSide side, OxiPriority priority)
{
  gdouble own = self->at[vital][side][priority].threshold;

  for (guint other_side = 0; other_side < OXI_N_SIDES; other_side++) {
    for (guint other = 0; other < (other_side == side ? priority : OXI_N_PRIORITIES); other++) {
      gdouble threshold = self->at[vital][other_side][other].threshold;

      if (side == OXI_BELOW ? threshold <= own : threshold >= own)
        return TRUE;
    }
  }
  return FALSE;
}

/* Rules for the blood's vitals may have been written for presets that had none. */
static void
yield_to_rules (OxiLimits *self, const OxiLimits *preset)
{
  for (guint vital = OXI_VITAL_SVO2; vital < OXI_N_VITALS; vital++)
    for (guint side = 0; side < OXI_N_SIDES; side++)
      for (guint priority = OXI_PRIORITY_LOW; priority < OXI_N_PRIORITIES; priority++)
        if (self->at[vital][side][priority].threshold ==
                preset->at[vital][side][priority].threshold &&
            is_contradicted (self, vital, side, priority))
          self->at[vital][side][priority].threshold = NAN;
}

gboolean
oxi_limits_init (OxiLimits *self, OxiPreset preset, const gchar *rules, GError **error)
{
  for (guint vital = 0; vital < OXI_N_VITALS; vital++)
    for (guint side = 0; side < OXI_N_SIDES; side++)
      for (guint priority = 0; priority < OXI_N_PRIORITIES; priority++)
        self->at[vital][side][priority] = (OxiLimit){ NAN, 0, 0 };
  memset (self->is_named, 0, sizeof self->is_named);
  self->preset = preset;
  parse_rules (self, presets[preset], NULL);
  memset (self->is_named, 0, sizeof self->is_named);

  const OxiLimits unchanged = *self;
  if (rules && !parse_rules (self, rules, error))
    return FALSE;
  yield_to_rules (self, &unchanged);

  for (guint vital = 0; vital < OXI_N_VITALS; vital++)
    if (oxi_limits_get_first (self, vital, OXI_BELOW) >=
        oxi_limits_get_first (self, vital, OXI_ABOVE))
      return oxi_fail (error, OXI_ERROR_INVALID,
                       _ ("The lower limit of %s is not under its upper one"),
                       oxi_vitals[vital].field);
  return TRUE;
}

gdouble
oxi_limits_get_first (const OxiLimits *self, OxiVital vital, OxiSide side)
{
  gdouble first = NAN;

  for (guint priority = OXI_PRIORITY_LOW; priority < OXI_N_PRIORITIES; priority++)
    first = (side == OXI_BELOW ? fmax : fmin) (first, self->at[vital][side][priority].threshold);
  return first;
}

OxiPreset
oxi_preset_join (OxiPreset own, gdouble earlier)
{
  if (!(earlier > OXI_PRESET_NONE && earlier <= OXI_PRESET_MIXED) || earlier == own)
    return own;
  return own == OXI_PRESET_NONE ? (OxiPreset) earlier : OXI_PRESET_MIXED;
}

gboolean
oxi_limits_cover (const OxiLimits *self, OxiVital vital)
{
  return !isnan (oxi_limits_get_first (self, vital, OXI_BELOW)) ||
         !isnan (oxi_limits_get_first (self, vital, OXI_ABOVE));
}

gchar *
oxi_limit_format (gdouble threshold)
{
  gchar digits[G_ASCII_DTOSTR_BUF_SIZE];

  return g_strdup (isnan (threshold) ? ""
                                     : g_ascii_formatd (digits, sizeof digits, "%g", threshold));
}

const gchar *
oxi_preset_describe (OxiPreset preset)
{
  return preset == OXI_PRESET_ADULT      ? _ ("Adult")
         : preset == OXI_PRESET_NEONATAL ? _ ("Newborn")
         : preset == OXI_PRESET_MIXED    ? _ ("Mixed profiles")
                                         : _ ("No profile");
}
