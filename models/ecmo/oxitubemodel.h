/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/regression/oximodel.h"

/* Saturation in a tube, corrected for the blood's concentration: K. Nakano et al., IEEE Access
 * 2019, doi:10.1109/ACCESS.2019.2946905. */

/* alpha exp (beta s) + gamma, with s in %. */
typedef struct {
  gdouble alpha, beta, gamma;
} OxiTubeCurve;

typedef struct {
  gdouble red, infrared;
} OxiAbsorbances;

typedef struct {
  OxiOrigin origin;
  guint red_nm, infrared_nm;
  /* The paper's d. The curves give (A_red + d) / (A_infrared + d). */
  gdouble offset;
  /* For concentrated and for diluted blood. */
  OxiTubeCurve high, low;
  /* The RMS error in its preparation, or NaN. */
  gdouble rmse;
} OxiTubeModel;

gdouble oxi_tube_curve_evaluate (const OxiTubeCurve *self, gdouble saturation);
gdouble oxi_tube_model_find_quotient (const OxiTubeModel *self, OxiAbsorbances absorbances);

/* Whether both curves run the same way, and differ at full saturation. */
gboolean oxi_tube_model_is_invertible (const OxiTubeModel *self);

/* From blood of a known saturation: 1 if it matches the high curve, 0 the low, and beyond these
 * outside the calibrated span. */
gdouble oxi_tube_model_weigh (const OxiTubeModel *self, OxiAbsorbances absorbances,
                              gdouble saturation);

/* The saturation on that mix of the curves. One outside 0 to 100 % is found up to 25 points out. */
gdouble oxi_tube_model_invert (const OxiTubeModel *self, OxiAbsorbances absorbances,
                               gdouble weight);
