/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "formats/json/oxijson.h"
#include "tools/common/oxicommand.h"

typedef struct {
  const OxiDataset *table;
  /* What is estimated, and its true and estimated values in each row. */
  const gchar *field;
  const gdouble *target, *estimates;
} OxiTrialRows;

/* The figures by which a trial of an oximeter is judged, for all subjects and for each skin tone,
 * as the member "trial". @subjects numbers each row's subject, and is NULL if they are unknown. */
void oxi_trial_add (const OxiTrialRows *rows, const guint *subjects, guint n_subjects,
                    OxiReport *report, JsonBuilder *json);
