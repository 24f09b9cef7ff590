/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/vocabulary/oxistatus.h"
#include "oxitubemodel.h"

#define OXI_TUBE_HISTORY 5

/* Applies a tube model to the inflow and the outflow, and watches for air. */
typedef struct {
  OxiTubeModel model;
  gdouble outflow_saturation;
  /* Used in place of the outflow, unless it is NaN. */
  gdouble fixed_weight;
  /* A tube that absorbs less than this at both wavelengths has no blood in it. */
  gdouble empty_absorbance;
  /* A bubble lowers one site's infrared absorbance by this much; 0 to look for none. */
  gdouble bubble_step;

  /* The last differences between the two sites' infrared absorbances. */
  gdouble history[OXI_TUBE_HISTORY];
  guint n_seen;
} OxiTubeMonitor;

typedef struct {
  OxiStatus status;
  gdouble svo2, weight;
} OxiTubeReading;

void oxi_tube_monitor_reset (OxiTubeMonitor *self);
OxiTubeReading oxi_tube_monitor_process (OxiTubeMonitor *self, OxiAbsorbances inflow,
                                         OxiAbsorbances outflow);
