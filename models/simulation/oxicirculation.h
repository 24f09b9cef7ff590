/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxiconditions.h"
#include "oxirandom.h"

/* The volumes of arterial and venous blood under a sensor, with an ordinary beat's height as 1. */
typedef struct {
  gdouble rate;
  gdouble beat_phase, beat_stretch, breath_phase, tap_phase;
  /* Rubbing is noise through a band-pass resonator. */
  gdouble rub[2], rub_feedback[2], rub_gain;
} OxiCirculation;

void oxi_circulation_init (OxiCirculation *self, gdouble rate);
/* Advances by one sample. */
void oxi_circulation_process (OxiCirculation *self, const OxiConditions *conditions,
                              OxiRandom *random, gdouble *arterial, gdouble *venous);
