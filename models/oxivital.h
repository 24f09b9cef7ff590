/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* The fields that a monitor shows and alarms on, the most important first. */
typedef enum {
  OXI_VITAL_SPO2,
  OXI_VITAL_PULSE_RATE,
  OXI_VITAL_SVO2,
  OXI_VITAL_PI,
  OXI_VITAL_BREATH_RATE,
  OXI_VITAL_METHB,
  OXI_VITAL_COHB,
  OXI_VITAL_CHB,
  OXI_VITAL_ETO2,
  OXI_VITAL_P50,
  OXI_N_VITALS,
} OxiVital;

typedef struct {
  /* The label still needs translating. */
  const gchar *field, *label, *unit;
  guint decimals;
  /* How far a value must recover before its alarm ends. */
  gdouble hysteresis;
} OxiVitalInfo;

extern const OxiVitalInfo oxi_vitals[OXI_N_VITALS];

/* -1 for any other field. */
gint oxi_vital_find (const gchar *field);
/* As a monitor shows it: rounded, or dashes for NaN. */
gchar *oxi_vital_format (OxiVital vital, gdouble value);
