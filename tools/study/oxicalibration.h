/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxifollowup.h"
#include "oxiscorecard.h"
#include "oxistudy.h"

/* A model that was trained and validated on a study, and the report on it. */
typedef struct {
  const OxiStudy *study;
  const gchar *target, *group;
  /* May be NULL. */
  const gchar *const *by;
  /* Running it fills in the samples and the groups. */
  OxiTraining training;
  OxiCvOptions cv;
  /* 0 for one uncertainty over the whole range. */
  guint spread_degree;

  gboolean is_simulated;
  OxiValidation validation;
  /* The uncertainty of each held-out row. */
  gdouble *stated;
  OxiFollowUp follow_up;
  OxiPolynomial *polynomial;
  const gdouble *columns[OXI_MAX_FEATURES];
} OxiCalibration;

gboolean oxi_calibration_run (OxiCalibration *self, const gchar *field, GError **error);
void oxi_calibration_clear (OxiCalibration *self);

/* One sentence, for the model's file. */
gchar *oxi_calibration_describe (const OxiCalibration *self);
OxiReport *oxi_calibration_report (const OxiCalibration *self, JsonBuilder *json, GError **error);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (OxiCalibration, oxi_calibration_clear)
