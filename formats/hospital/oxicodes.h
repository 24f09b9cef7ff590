/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "display/oxibedside.h"

/* How the standards name a vital. Where no code is confirmed, its field's name is a local code. */
typedef struct {
  /* In English, whatever the locale. */
  const gchar *name;
  /* Each of these may be NULL. A FHIR profile demands the first LOINC code. */
  const gchar *profile, *loinc, *finer_loinc, *mdc, *mdc_name;
  const gchar *ucum;
  /* As HL7 v2 writes it. */
  const gchar *mdc_unit;
} OxiCodes;

extern const OxiCodes oxi_codes[OXI_N_VITALS];

/* Appends a finite value, with no more digits than it can be trusted to. */
void oxi_codes_append_value (GString *text, OxiVital vital, gdouble value);
/* The number to send, or NaN. For a vital that is off the scale it is the bound, and @comparator is
 * then "<" or ">" and not NULL. */
gdouble oxi_codes_get_number (const OxiView *view, OxiVital vital, const gchar **comparator);

/* The flags that explain a missing value, with spaces between them; "" for none. */
gchar *oxi_codes_explain_absence (const OxiView *view, OxiVital vital);
/* Whether an absent vital was not being measured, as against a measurement that failed. */
gboolean oxi_codes_is_unavailable (const OxiView *view, OxiVital vital);
