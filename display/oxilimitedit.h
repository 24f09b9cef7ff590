/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/alarms/oxilimits.h"

/* What the page's and the app's editors of limits share. */

/* An editor has a row for each vital, and a column for each side and priority. */
typedef struct {
  OxiSide side;
  OxiPriority priority;
} OxiLimitColumn;

#define OXI_MOST_LIMIT_COLUMNS (OXI_N_SIDES * OXI_PRIORITY_HIGH)

/* Lists the columns in the order in which their limits rise, and returns how many there are. Those
 * of low priority are there only if @limits or a preset have such a limit. */
guint oxi_limits_list_columns (const OxiLimits *limits, OxiLimitColumn *columns);
/* As in "!! below". */
gchar *oxi_limit_column_describe (OxiLimitColumn column);

/* Refuses a percentage above 100. */
gboolean oxi_limits_check_range (const OxiLimits *limits, GError **error);
gboolean oxi_limits_differ (const OxiLimits *a, const OxiLimits *b, OxiVital vital);
/* The rules that make @limits from their preset, for the vitals that a stream has. */
gchar *oxi_limits_write_rules (const OxiLimits *limits, const gboolean *is_present);
