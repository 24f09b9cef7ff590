/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/dissociation/oxihill.h"
#include "oxiconditions.h"

/* A patient who breathes through a nasal cannula: one alveolar compartment, a dissociation curve,
 * and the delays to the gas analyser and to the finger. */
typedef struct _OxiLungs OxiLungs;

typedef struct {
  OxiHill curve;
  gdouble barometric, analyser_delay, circulation_delay;
} OxiLungSettings;

OxiLungs *oxi_lungs_new (const OxiLungSettings *settings, gdouble rate, guint32 seed);
void oxi_lungs_free (OxiLungs *self);

/* Advances by one sample, and gives the analyser's oxygen in % and the nasal pressure in Pa. */
void oxi_lungs_process (OxiLungs *self, const OxiConditions *conditions, gdouble *o2,
                        gdouble *pressure);
/* The saturation that has reached the finger. */
gdouble oxi_lungs_get_spo2 (OxiLungs *self, const OxiConditions *conditions);
