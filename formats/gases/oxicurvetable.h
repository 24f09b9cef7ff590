/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/sleep/oxicurves.h"
#include "oxigastable.h"

typedef struct {
  OxiGasOptions gas;
  /* The columns of patients and of times; NULL for the usual ones. */
  const gchar *group, *time;
  /* NaN to find each patient's. */
  gdouble lag;
  gdouble target;
} OxiCurveOptions;

/* Fits a curve for each patient in a table. What it skipped or guessed is added to @notes, an array
 * of strings that frees them. */
OxiCurves *oxi_curves_load (const gchar *path, const OxiCurveOptions *options, GPtrArray *notes,
                            GError **error);
