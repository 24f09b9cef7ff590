/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/oxistatus.h"
#include "oxitrace.h"

/* Whether a trace holds a pulse, and how fast it is. */
typedef struct {
  /* Why there is no pulse; then the frequency is NaN. */
  OxiStatus status;
  /* In Hz. */
  gdouble frequency;
  /* The beats come at nearly equal intervals. */
  gboolean is_regular;
  /* 1 where the trace rises in systole, -1 where it falls, as light does. */
  gint polarity;
} OxiRhythm;

OxiRhythm oxi_find_rhythm (const OxiTrace *trace);
