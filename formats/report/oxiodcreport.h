/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "formats/json/oxijson.h"
#include "models/dissociation/oxiodc.h"
#include "tools/common/oxicommand.h"

typedef struct {
  const gchar *label;
  /* Of OxiPair. */
  GArray *pairs;
  guint n_rows;
  gdouble lag, target;
  /* Whether the pairs follow each other too closely to be independent. */
  gboolean is_successive;
  OxiStatus status;
  OxiOdc fit;
  gdouble *predictions;
} OxiPatient;

/* These add members to the JSON object that is open. Plots are slow, and only a page shows them. */
void oxi_odc_report_patient (const OxiPatient *patient, gboolean with_plots, OxiReport *report,
                             JsonBuilder *json);
void oxi_odc_report_cohort (const OxiPatient *patients, guint n, gboolean with_plots,
                            OxiReport *report, JsonBuilder *json);
