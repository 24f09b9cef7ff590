/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/vocabulary/oxistatus.h"

/* Follows the breath in nasal pressure, and takes each breath's end-tidal oxygen. */
typedef struct _OxiBreaths OxiBreaths;

/* What there is to tell after a sample. */
typedef struct {
  OxiStatus status;
  /* 1 or 0; NaN while there is no breathing to follow. */
  gdouble exhaling;
  /* Only once for each breath. */
  gdouble eto2;
  gdouble breath_rate;
} OxiBreath;

/* The oxygen reaches its analyser @delay seconds after the pressure. */
OxiBreaths *oxi_breaths_new (gdouble rate, gdouble delay);
void oxi_breaths_free (OxiBreaths *self);
void oxi_breaths_reset (OxiBreaths *self);

/* Pressure is higher in exhalation. Returns TRUE when the phase changes, when an end-tidal value is
 * due, and otherwise once a second. */
gboolean oxi_breaths_process (OxiBreaths *self, gdouble pressure, gdouble o2, OxiBreath *breath);
