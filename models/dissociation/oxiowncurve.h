/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxilevels.h"
#include "oxiodc.h"

#define OXI_MAX_STEP_PAIRS 16

/* The curve of the levels so far, and the flows that gave them. It starts as zeros. */
typedef struct {
  OxiPair pairs[OXI_MAX_STEP_PAIRS];
  gdouble flows[OXI_MAX_STEP_PAIRS];
  guint n_pairs;

  OxiOdc fit;
  OxiStatus status;
  gdouble target_spo2, target_flow, target_flow_extrapolated;
} OxiOwnCurve;

/* The level's oxygen is a pressure. Once it is full, the nearest pair is replaced. FALSE if the
 * level is no plausible pair. */
gboolean oxi_own_curve_add (OxiOwnCurve *self, const OxiLevel *level);
void oxi_own_curve_fit (OxiOwnCurve *self, gdouble target_spo2);
