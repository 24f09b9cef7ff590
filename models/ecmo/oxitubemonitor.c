/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxitubemonitor.h"

#include "models/signal/oxistats.h"

/* Noise alone takes blood of a calibrated concentration a little past the span. */
#define WEIGHT_SLACK 0.1
#define SATURATION_SLACK 5.0

void
oxi_tube_monitor_reset (OxiTubeMonitor *self)
{
  self->n_seen = 0;
}

static gboolean
is_empty (const OxiTubeMonitor *self, OxiAbsorbances site)
{
  return fabs (site.red) < self->empty_absorbance && fabs (site.infrared) < self->empty_absorbance;
}

/* Dilution reaches both sites, and saturation hardly shows in the infrared. A bubble is at one. */
static gboolean
has_bubble (OxiTubeMonitor *self, gdouble difference)
{
  gdouble recent[OXI_TUBE_HISTORY];
  guint count = MIN (self->n_seen, OXI_TUBE_HISTORY);

  if (isnan (difference) || self->bubble_step == 0)
    return FALSE;
  memcpy (recent, self->history, sizeof recent);
  self->history[self->n_seen++ % OXI_TUBE_HISTORY] = difference;
  return fabs (difference - oxi_median (recent, count)) > self->bubble_step;
}

OxiTubeReading
oxi_tube_monitor_process (OxiTubeMonitor *self, OxiAbsorbances inflow, OxiAbsorbances outflow)
{
  gboolean uses_outflow = isnan (self->fixed_weight);
  OxiTubeReading reading = { oxi_origin_get_status (self->model.origin), NAN, NAN };

  if (is_empty (self, inflow) || (uses_outflow && is_empty (self, outflow)) ||
      has_bubble (self, inflow.infrared - (uses_outflow ? outflow.infrared : 0))) {
    reading.status |= OXI_STATUS_AIR;
    return reading;
  }
  if (isnan (inflow.red + inflow.infrared) ||
      (uses_outflow && isnan (outflow.red + outflow.infrared)))
    return reading;

  gdouble weight = uses_outflow
                       ? oxi_tube_model_weigh (&self->model, outflow, self->outflow_saturation)
                       : self->fixed_weight;
  gdouble svo2 = oxi_tube_model_invert (&self->model, inflow, weight);
  reading.weight = isfinite (weight) ? weight : NAN;
  if (weight >= -WEIGHT_SLACK && weight <= 1 + WEIGHT_SLACK && svo2 >= -SATURATION_SLACK &&
      svo2 <= 100 + SATURATION_SLACK)
    reading.svo2 = CLAMP (svo2, 0.0, 100.0);
  else
    reading.status |= OXI_STATUS_OUTSIDE_CALIBRATION;
  return reading;
}
