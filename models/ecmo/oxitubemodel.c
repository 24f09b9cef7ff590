/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxitubemodel.h"

#include <math.h>

#define REACH_POINTS 25.0
#define HALVINGS 40

gdouble
oxi_tube_curve_evaluate (const OxiTubeCurve *self, gdouble saturation)
{
  return self->alpha * exp (self->beta * saturation) + self->gamma;
}

gdouble
oxi_tube_model_find_quotient (const OxiTubeModel *self, OxiAbsorbances absorbances)
{
  return (absorbances.red + self->offset) / (absorbances.infrared + self->offset);
}

gboolean
oxi_tube_model_is_invertible (const OxiTubeModel *self)
{
  return self->high.alpha * self->high.beta * self->low.alpha * self->low.beta > 0 &&
         fabs (oxi_tube_curve_evaluate (&self->high, 100) -
               oxi_tube_curve_evaluate (&self->low, 100)) > 0;
}

/* The paper's equations 8 and 9 give each curve the other's weight, and their absolute values would
 * hide a concentration outside the span. */
gdouble
oxi_tube_model_weigh (const OxiTubeModel *self, OxiAbsorbances absorbances, gdouble saturation)
{
  gdouble high = oxi_tube_curve_evaluate (&self->high, saturation),
          low = oxi_tube_curve_evaluate (&self->low, saturation);

  return (oxi_tube_model_find_quotient (self, absorbances) - low) / (high - low);
}

gdouble
oxi_tube_model_invert (const OxiTubeModel *self, OxiAbsorbances absorbances, gdouble weight)
{
  gdouble quotient = oxi_tube_model_find_quotient (self, absorbances), low = -REACH_POINTS,
          high = 100 + REACH_POINTS;
  gboolean rises = self->high.alpha * self->high.beta > 0;

  if (!isfinite (quotient + weight))
    return NAN;
  for (guint i = 0; i < HALVINGS; i++) {
    gdouble middle = (low + high) / 2;
    gdouble mixed = weight * oxi_tube_curve_evaluate (&self->high, middle) +
                    (1 - weight) * oxi_tube_curve_evaluate (&self->low, middle);

    *((mixed < quotient) == rises ? &low : &high) = middle;
  }
  return (low + high) / 2;
}
