/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxivital.h"

#include "oxierror.h"

#include <math.h>

const OxiVitalInfo oxi_vitals[OXI_N_VITALS] = {
  [OXI_VITAL_SPO2] = { "spo2", N_ ("SpO2"), "%", 0, 1 },
  [OXI_VITAL_PULSE_RATE] = { "pulse_rate", N_ ("Pulse"), "/min", 0, 3 },
  [OXI_VITAL_SVO2] = { "svo2", N_ ("SvO2"), "%", 0, 1 },
  [OXI_VITAL_PI] = { "pi", N_ ("Perfusion"), "%", 2, 0.05 },
  [OXI_VITAL_BREATH_RATE] = { "breath_rate", N_ ("Breathing"), "/min", 0, 1 },
  [OXI_VITAL_METHB] = { "methb", N_ ("MetHb"), "%", 1, 0.5 },
  [OXI_VITAL_COHB] = { "cohb", N_ ("COHb"), "%", 0, 1 },
  [OXI_VITAL_CHB] = { "chb", N_ ("Total Hb"), "g/dl", 1, 0.3 },
  [OXI_VITAL_ETO2] = { "eto2", N_ ("EtO2"), "%", 0, 1 },
  [OXI_VITAL_P50] = { "p50", N_ ("P50"), "mmHg", 1, 0.5 },
};

gint
oxi_vital_find (const gchar *field)
{
  for (gint vital = 0; vital < OXI_N_VITALS; vital++)
    if (g_str_equal (field, oxi_vitals[vital].field))
      return vital;
  return -1;
}

gchar *
oxi_vital_format (OxiVital vital, gdouble value)
{
  const gchar format[] = { '%', '.', '0' + oxi_vitals[vital].decimals, 'f', '\0' };
  gchar text[G_ASCII_DTOSTR_BUF_SIZE];

  return g_strdup (isfinite (value) ? g_ascii_formatd (text, sizeof text, format, value) : "--");
}
