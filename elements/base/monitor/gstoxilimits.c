/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "display/oxilimitedit.h"
#include "models/vocabulary/oxierror.h"
#include "oxiwrappers.h"

#include <math.h>

#define HIGHEST_THRESHOLD 99999

G_STATIC_ASSERT ((gint) GST_OXI_PRIORITY_HIGH == (gint) OXI_PRIORITY_HIGH);
G_STATIC_ASSERT ((gint) GST_OXI_SIDE_ABOVE == (gint) OXI_ABOVE);
G_STATIC_ASSERT ((gint) GST_OXI_PROFILE_NEONATAL == (gint) OXI_PRESET_NEONATAL);

/**
 * GstOxiLimits:
 *
 * A set of alarm limits: for each vital, one on each side for each priority.
 *
 * It is a plain value. Changes count once it is given to [method@Monitor.set_limits], which takes
 * all of them or none.
 *
 * ```python
 * limits = monitor.dup_limits()
 * limits.set("spo2", GstOxi.Side.BELOW, GstOxi.Priority.MEDIUM, 88)
 * monitor.set_limits(limits)
 * ```
 *
 * Since: 0.2
 */
G_DEFINE_BOXED_TYPE (GstOxiLimits, gst_oxi_limits, gst_oxi_limits_copy, gst_oxi_limits_free);

/**
 * gst_oxi_limits_new:
 * @profile: the preset
 *
 * Makes the limits of a preset.
 *
 * Returns: (transfer full): the limits
 *
 * Since: 0.2
 */
GstOxiLimits *
gst_oxi_limits_new (GstOxiProfile profile)
{
  g_return_val_if_fail (profile <= GST_OXI_PROFILE_NEONATAL, NULL);

  GstOxiLimits *limits = g_new (GstOxiLimits, 1);
  oxi_limits_init (&limits->model, (OxiPreset) profile, NULL, NULL);
  return limits;
}

/**
 * gst_oxi_limits_copy:
 * @limits: the limits
 *
 * Copies the limits.
 *
 * Returns: (transfer full): the copy
 *
 * Since: 0.2
 */
GstOxiLimits *
gst_oxi_limits_copy (const GstOxiLimits *limits)
{
  return g_memdup2 (limits, sizeof *limits);
}

/**
 * gst_oxi_limits_free:
 * @limits: (transfer full): the limits
 *
 * Frees the limits.
 *
 * Since: 0.2
 */
void
gst_oxi_limits_free (GstOxiLimits *limits)
{
  g_free (limits);
}

/**
 * gst_oxi_limits_get_profile:
 * @limits: the limits
 *
 * Tells which preset the limits started from.
 *
 * Returns: the preset
 *
 * Since: 0.2
 */
GstOxiProfile
gst_oxi_limits_get_profile (const GstOxiLimits *limits)
{
  g_return_val_if_fail (limits != NULL, GST_OXI_PROFILE_NONE);
  return (GstOxiProfile) limits->model.preset;
}

/* -1 if there can be no such limit. */
static gint
find_vital (const gchar *field, GstOxiSide side, GstOxiPriority priority)
{
  return side <= GST_OXI_SIDE_ABOVE && priority >= GST_OXI_PRIORITY_LOW &&
                 priority <= GST_OXI_PRIORITY_HIGH
             ? oxi_vital_find (field)
             : -1;
}

/**
 * gst_oxi_limits_get:
 * @limits: the limits
 * @field: a vital's field, such as `spo2` or `pulse_rate`
 * @side: which way the limit faces
 * @priority: the priority of its alarm
 *
 * Reads one limit.
 *
 * Returns: the threshold in the vital's unit, or NaN if there is none
 *
 * Since: 0.2
 */
gdouble
gst_oxi_limits_get (const GstOxiLimits *limits, const gchar *field, GstOxiSide side,
                    GstOxiPriority priority)
{
  g_return_val_if_fail (limits != NULL && field != NULL, NAN);

  gint vital = find_vital (field, side, priority);
  return vital < 0 ? NAN : limits->model.at[vital][side][priority].threshold;
}

/**
 * gst_oxi_limits_set:
 * @limits: the limits
 * @field: a vital's field, such as `spo2` or `pulse_rate`
 * @side: which way the limit faces
 * @priority: the priority of its alarm, from low to high
 * @threshold: the threshold in the vital's unit, or NaN for none
 *
 * Changes one limit. It keeps its delay and hysteresis, and a new one gets the usual ones.
 *
 * Returns: %FALSE if @field is no vital, or @priority is none
 *
 * Since: 0.2
 */
gboolean
gst_oxi_limits_set (GstOxiLimits *limits, const gchar *field, GstOxiSide side,
                    GstOxiPriority priority, gdouble threshold)
{
  g_return_val_if_fail (limits != NULL && field != NULL, FALSE);

  gint vital = find_vital (field, side, priority);
  if (vital < 0)
    return FALSE;

  OxiLimit *limit = &limits->model.at[vital][side][priority];
  if (isnan (limit->threshold))
    limit->delay = limit->hysteresis = NAN;
  limit->threshold = threshold;
  return TRUE;
}

static gboolean
check_order (const OxiLimits *limits, OxiVital vital, GError **error)
{
  OxiLimitColumn columns[OXI_MOST_LIMIT_COLUMNS];
  guint n_columns = oxi_limits_list_columns (limits, columns);
  const gchar *label = _ (oxi_vitals[vital].label);
  gdouble last = 0;

  for (guint i = 0; i < n_columns; i++) {
    gdouble threshold = limits->at[vital][columns[i].side][columns[i].priority].threshold;

    if (threshold < 0 || threshold > HIGHEST_THRESHOLD)
      return oxi_fail (error, OXI_ERROR_INVALID, _ ("A limit of %s must be from 0 to %d"), label,
                       HIGHEST_THRESHOLD);
    if (threshold < last)
      return oxi_fail (error, OXI_ERROR_INVALID,
                       _ ("The limits of %s must rise from the most urgent lower one to the most "
                          "urgent upper one"),
                       label);
    last = fmax (last, threshold);
  }
  return TRUE;
}

gboolean
gst_oxi_limits_complete (const GstOxiLimits *limits, OxiLimits *complete, GError **error)
{
  gboolean all[OXI_N_VITALS];

  for (guint vital = 0; vital < OXI_N_VITALS; vital++) {
    all[vital] = TRUE;
    if (!check_order (&limits->model, vital, error))
      return FALSE;
  }

  g_autofree gchar *rules = oxi_limits_write_rules (&limits->model, all);
  return oxi_limits_init (complete, limits->model.preset, rules, error) &&
         oxi_limits_check_range (complete, error);
}
