/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The codes are from HL7's Personal Health Device and US Core guides, LOINC 2.67, and the Rosetta
 * tables of ISO/IEEE 11073-10101 as OpenICE has them. */

#include "oxicodes.h"

#include "models/vocabulary/oxinames.h"

#define PERCENT "%", "262688^MDC_DIM_PERCENT^MDC"

const OxiCodes oxi_codes[OXI_N_VITALS] = {
  [OXI_VITAL_SPO2] = { "Oxygen saturation by pulse oximetry", "oxygensat", "2708-6", "59408-5",
                       "150456", "MDC_PULS_OXIM_SAT_O2", PERCENT },
  [OXI_VITAL_PULSE_RATE] = { "Pulse rate", "heartrate", "8867-4", NULL, "149530",
                             "MDC_PULS_OXIM_PULS_RATE", "/min", "264864^MDC_DIM_BEAT_PER_MIN^MDC" },
  [OXI_VITAL_SVO2] = { "Venous oxygen saturation", NULL, "2711-0", NULL, "150332", "MDC_SAT_O2_VEN",
                       PERCENT },
  [OXI_VITAL_PI] = { "Perfusion index", NULL, "61006-3", NULL, "150488", "MDC_BLD_PERF_INDEX",
                     PERCENT },
  [OXI_VITAL_BREATH_RATE] = { "Respiratory rate", "resprate", "9279-1", NULL, "151658",
                              "MDC_PULS_OXIM_PLETH_RESP_RATE", "/min",
                              "264928^MDC_DIM_RESP_PER_MIN^MDC" },
  [OXI_VITAL_METHB] = { "Methaemoglobin by pulse oximetry", NULL, NULL, NULL, NULL, NULL, PERCENT },
  [OXI_VITAL_COHB] = { "Carboxyhaemoglobin by pulse oximetry", NULL, "86904-0", NULL, NULL, NULL,
                       PERCENT },
  [OXI_VITAL_CHB] = { "Total haemoglobin by pulse oximetry", NULL, NULL, NULL, NULL, NULL, "g/dL",
                      "264256^MDC_DIM_G_PER_DL^MDC" },
  [OXI_VITAL_ETO2] = { "End-tidal oxygen", NULL, NULL, NULL, "152440", "MDC_CONC_AWAY_O2_ET",
                       PERCENT },
  [OXI_VITAL_P50] = { "P50 of the fitted dissociation curve", NULL, NULL, NULL, NULL, NULL,
                      "mm[Hg]", "266016^MDC_DIM_MMHG^MDC" },
};

void
oxi_codes_append_value (GString *text, OxiVital vital, gdouble value)
{
  gchar digits[G_ASCII_DTOSTR_BUF_SIZE];

  g_string_append (text, g_ascii_formatd (digits, sizeof digits,
                                          oxi_vitals[vital].decimals > 1 ? "%.2f" : "%.1f", value));
}

gdouble
oxi_codes_get_number (const OxiView *view, OxiVital vital, const gchar **comparator)
{
  OxiReading reading = oxi_view_get_reading (view, vital);
  gint side = oxi_reading_find_side (&reading);

  *comparator = side < 0 ? NULL : side == OXI_BELOW ? "<" : ">";
  return side < 0 ? reading.value : reading.bounds[side];
}

gchar *
oxi_codes_explain_absence (const OxiView *view, OxiVital vital)
{
  GString *text = g_string_new (NULL);

  if (view->reasons[vital])
    oxi_status_append (text, view->reasons[vital]);
  return g_string_free (text, FALSE);
}

gboolean
oxi_codes_is_unavailable (const OxiView *view, OxiVital vital)
{
  return !!(view->reasons[vital] &
            (OXI_STATUS_NO_PROBE | OXI_STATUS_STALE | OXI_STATUS_MISSING_INPUT));
}
