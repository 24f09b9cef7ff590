/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "formats/json/oxijson.h"
#include "models/regression/oxiestimator.h"
#include "tools/common/oxicommand.h"

/* Tests one output on a table, with each subject's first sample as the reference for the rest. */
typedef struct {
  const OxiDataset *table;
  /* For each row: the number of its subject, and the truth. */
  const guint *groups;
  const gdouble *target;
  /* The columns that the sample is made of, or NULL. */
  const gdouble *blood[OXI_N_BLOOD_PARAMETERS];
  /* If not NULL, only the estimates of this polynomial count. */
  const OxiPolynomial *only;

  guint n_subjects, n_refused, n_rows, n_withheld;
  gdouble squares, plain_squares, nearness;
  /* Of the errors over their spreads, which is what a model states. */
  gdouble near_squares, far_squares;
} OxiFollowUp;

/* Adds these @rows, which are in the table's order. The estimator's fields are the table's. */
void oxi_follow_up_add (OxiFollowUp *self, OxiEstimator *estimator, guint output, const guint *rows,
                        guint n_rows);

/* Notes the errors near the baseline and far from it, where there were rows enough. */
void oxi_follow_up_store (const OxiFollowUp *self, OxiPolynomial *polynomial);
/* Adds a sentence and the member "adjusted", unless no subject had a second sample. */
void oxi_follow_up_report (const OxiFollowUp *self, OxiReport *report, JsonBuilder *json);
