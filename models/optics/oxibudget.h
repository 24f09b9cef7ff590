/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxiunmixer.h"

/* What errors cost, as Gewiß 2019 reckons it: the sum of each one's worst effect. */
typedef struct {
  /* NaN for a parameter that the sensor cannot tell. */
  gdouble of_ratios[OXI_N_BLOOD_PARAMETERS], of_shifts[OXI_N_BLOOD_PARAMETERS];
} OxiBudget;

/* For unmixing this @blood, when each ratio to the channel of the perfusion index is off by the
 * share @ratio_error, and when each LED is off by @shift nm. @tissue is as for oxi_unmixer_new().
 */
OxiBudget oxi_budget_unmixing (const OxiSensor *sensor, const OxiTissue *tissue,
                               const OxiBlood *blood, gdouble ratio_error, gdouble shift);

/* The formula for total haemoglobin that sees only HbO2 at one wavelength and only water at
 * another. */
typedef struct {
  gdouble chb, of_ratio, of_blood_led, of_water_led;
} OxiTotalHbBudget;

OxiTotalHbBudget oxi_budget_total_hb (gdouble ratio, gdouble blood_nm, gdouble water_nm,
                                      gdouble ratio_error, gdouble shift);
