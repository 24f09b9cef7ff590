/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* Makes one pair for each level at which the oxygen has settled. */
typedef struct _OxiLevels OxiLevels;

typedef struct {
  gdouble oxygen, spo2, flow;
} OxiLevel;

/* A level has settled when the oxygen's trend over @window seconds is within the share @tolerance.
 * The saturation trails it by @lag seconds. */
OxiLevels *oxi_levels_new (gdouble window, gdouble lag, gdouble tolerance);
void oxi_levels_free (OxiLevels *self);
void oxi_levels_reset (OxiLevels *self);

/* Optional, before each row. Without it, a level's flow is NaN. */
void oxi_levels_note_flow (OxiLevels *self, gdouble time, gdouble flow);
/* Either value may be NaN. A level is best known at its end, so it is given once it is over. */
gboolean oxi_levels_process (OxiLevels *self, gdouble time, gdouble oxygen, gdouble spo2,
                             OxiLevel *level);
/* The level that is still going on, if it has settled. */
gboolean oxi_levels_finish (OxiLevels *self, OxiLevel *level);
