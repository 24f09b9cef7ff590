/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxibudget.h"

#include <math.h>

static gdouble
measure_shift (const OxiSensor *sensor, const OxiTissue *tissue, const OxiBlood *blood,
               guint channel, gdouble shift)
{
  gdouble perfusion[2][OXI_MAX_LIGHT_CHANNELS];

  for (guint side = 0; side < 2; side++) {
    OxiSensor shifted = *sensor;

    shifted.leds[channel].centroid += side ? shift : -shift;
    g_autoptr (OxiUnmixer) unmixer = oxi_unmixer_new (&shifted, tissue);
    oxi_unmixer_predict (unmixer, blood, perfusion[side]);
  }
  return log (perfusion[1][channel] / perfusion[0][channel]) / 2;
}

OxiBudget
oxi_budget_unmixing (const OxiSensor *sensor, const OxiTissue *tissue, const OxiBlood *blood,
                     gdouble ratio_error, gdouble shift)
{
  g_autoptr (OxiUnmixer) unmixer = oxi_unmixer_new (sensor, tissue);
  gdouble perfusion[OXI_MAX_LIGHT_CHANNELS], error[OXI_MAX_LIGHT_CHANNELS];
  guint common = oxi_sensor_find_index_led (sensor);
  OxiBudget budget;

  oxi_unmixer_predict (unmixer, blood, perfusion);
  for (guint c = 0; c < OXI_MAX_LIGHT_CHANNELS; c++)
    error[c] = 1;
  OxiUnmixing unmixing = oxi_unmixer_process (unmixer, perfusion, error);

  for (guint p = 0; p < OXI_N_BLOOD_PARAMETERS; p++)
    budget.of_ratios[p] = budget.of_shifts[p] = isnan (unmixing.value[p]) ? NAN : 0;
  for (guint c = 0; c < sensor->n_leds; c++) {
    gdouble change = measure_shift (sensor, tissue, blood, c, shift);

    for (guint p = 0; p < OXI_N_BLOOD_PARAMETERS; p++) {
      budget.of_ratios[p] += c == common ? 0 : fabs (unmixing.sensitivity[p][c] * ratio_error);
      budget.of_shifts[p] += fabs (unmixing.sensitivity[p][c] * change);
    }
  }
  return budget;
}

static gdouble
apply_formula (gdouble ratio, gdouble blood_nm, gdouble water_nm)
{
  gdouble extinction = oxi_absorption_at (blood_nm, OXI_CONSTANTS_ZIJLSTRA).extinction[OXI_HBO2];

  return ratio * oxi_absorption_at (water_nm, OXI_CONSTANTS_ZIJLSTRA).water /
         oxi_haemoglobin_absorb (1, extinction);
}

OxiTotalHbBudget
oxi_budget_total_hb (gdouble ratio, gdouble blood_nm, gdouble water_nm, gdouble ratio_error,
                     gdouble shift)
{
  gdouble chb = apply_formula (ratio, blood_nm, water_nm);

  return (OxiTotalHbBudget){
    .chb = chb,
    .of_ratio = chb * ratio_error,
    .of_blood_led = fabs (apply_formula (ratio, blood_nm + shift, water_nm) -
                          apply_formula (ratio, blood_nm - shift, water_nm)) /
                    2,
    .of_water_led = fabs (apply_formula (ratio, blood_nm, water_nm + shift) -
                          apply_formula (ratio, blood_nm, water_nm - shift)) /
                    2,
  };
}
