/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxistay.h"

#include "oxilimitedit.h"

#include <math.h>

static gboolean
is_same (gdouble a, gdouble b)
{
  return a == b || (isnan (a) && isnan (b));
}

void
oxi_stay_await_run (OxiBedside *bedside, gdouble now)
{
  bedside->has_row = bedside->has_ended = FALSE;
  bedside->is_lost = bedside->is_missing = bedside->is_dismissed = FALSE;
  bedside->awaited_since = now;
}

gboolean
oxi_stay_is_open (const OxiBedside *bedside)
{
  return !isnan (bedside->since.clock) && !bedside->is_replay && !bedside->is_discharged;
}

gboolean
oxi_stay_resume (OxiBedside *bedside, gdouble now)
{
  if (!oxi_stay_is_open (bedside))
    return FALSE;
  if (!oxi_alarm_log_find_active (&bedside->history, OXI_EPISODE_OUTAGE, 0))
    oxi_alarm_log_add (&bedside->history, OXI_EPISODE_OUTAGE, 0,
                       (OxiInstant){ bedside->arrival, bedside->view.time });
  oxi_stay_await_run (bedside, now);
  oxi_pleth_reset (&bedside->pleth);
  bedside->interval = bedside->least_interval = bedside->silent_until = 0;
  return TRUE;
}

static gchar *
digest (const gchar *id)
{
  return id ? g_compute_checksum_for_string (G_CHECKSUM_SHA256, id, -1) : g_strdup ("");
}

void
oxi_stay_assign (OxiBedside *bedside, const gchar *id)
{
  g_autofree gchar *text = digest (id);

  g_strlcpy (bedside->patient, text, sizeof bedside->patient);
}

gboolean
oxi_stay_belongs_to (const OxiBedside *bedside, const gchar *id)
{
  g_autofree gchar *text = digest (id);

  return strncmp (text, bedside->patient, sizeof bedside->patient - 1) == 0;
}

gboolean
oxi_stay_can_dismiss (const OxiBedside *bedside, gdouble now)
{
  return !bedside->is_dismissed && !bedside->is_station &&
         (bedside->has_ended || bedside->is_lost || bedside->is_missing ||
          (bedside->is_remote && oxi_bedside_is_cut_off (bedside, now)));
}

gboolean
oxi_stay_dismiss (OxiBedside *bedside, gdouble now)
{
  if (!oxi_stay_can_dismiss (bedside, now))
    return bedside->is_dismissed;
  bedside->is_dismissed = bedside->is_discharged = TRUE;
  bedside->namesake_until = NAN;
  memset (bedside->view.alarms, 0, sizeof bedside->view.alarms);
  bedside->view.priority = bedside->view.audible = OXI_PRIORITY_NONE;
  bedside->history.revision++;
  return TRUE;
}

static gboolean
shows_in_rows (const OxiLimits *former, const OxiLimits *limits, OxiVital vital)
{
  for (guint side = 0; side < OXI_N_SIDES; side++)
    if (!is_same (oxi_limits_get_first (former, vital, side),
                  oxi_limits_get_first (limits, vital, side)) ||
        !is_same (former->at[vital][side][OXI_PRIORITY_HIGH].threshold,
                  limits->at[vital][side][OXI_PRIORITY_HIGH].threshold))
      return TRUE;
  return FALSE;
}

void
oxi_stay_note_rules (OxiBedside *bedside, const OxiLimits *former, const OxiLimits *limits,
                     gdouble now)
{
  for (guint vital = 0; vital < OXI_N_VITALS; vital++)
    if (bedside->view.is_present[vital] && oxi_limits_differ (former, limits, vital) &&
        (isnan (bedside->since.clock) || !shows_in_rows (former, limits, vital)))
      oxi_alarm_log_add (&bedside->history, OXI_EPISODE_RULES, vital,
                         (OxiInstant){ now, bedside->view.time });
}
