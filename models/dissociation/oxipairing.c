/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxipairing.h"

#include "models/signal/oxistats.h"
#include "oxiodc.h"

#define LONGEST_BRIDGED_S 30.0
/* Pure oxygen at sea level. */
#define HIGHEST_KPA 101.0
#define TOP_OF_PLATEAU 99.5

GArray *
oxi_pair_up (const OxiSeries *po2, const gdouble *spo2, gdouble lag)
{
  GArray *pairs = g_array_sized_new (FALSE, FALSE, sizeof (OxiPair), po2->n);

  for (guint i = 0; i < po2->n; i++) {
    OxiPair pair = { lag == 0
                         ? po2->values[i]
                         : oxi_series_interpolate (po2, po2->times[i] - lag, LONGEST_BRIDGED_S),
                     spo2[i] };

    if (oxi_pair_is_plausible (pair))
      g_array_append_val (pairs, pair);
  }
  return pairs;
}

gdouble
oxi_pairing_find_lag (const OxiSeries *po2, const gdouble *spo2)
{
  g_autoptr (GArray) unshifted = oxi_pair_up (po2, spo2, 0);
  gdouble best = NAN, least = INFINITY;

  for (guint lag = 0; lag <= OXI_PAIRING_LONGEST_LAG_S; lag++) {
    g_autoptr (GArray) pairs = oxi_pair_up (po2, spo2, lag);

    /* A lag must not win by losing the hard pairs. */
    if (pairs->len < MAX (OXI_ODC_FEWEST_PAIRS, 0.75 * unshifted->len))
      continue;
    OxiHill curve = oxi_hill_fit (&g_array_index (pairs, OxiPair, 0), pairs->len);
    gdouble error =
        oxi_hill_sum_squares (&curve, &g_array_index (pairs, OxiPair, 0), pairs->len) / pairs->len;
    best = error < least ? lag : best;
    least = MIN (least, error);
  }
  return best < OXI_PAIRING_LONGEST_LAG_S ? best : NAN;
}

/* Each pair implies a P50 on a curve of the standard shape, and a P50 in kPa is 7.5 times smaller.
 */
gdouble
oxi_pairing_guess_unit (const gdouble *po2, const gdouble *spo2, guint n)
{
  g_autofree gdouble *implied = g_new (gdouble, n + 1);
  OxiHill unit_curve = { 1, OXI_HILL_STANDARD.n, 1 };
  guint count = 0;

  for (guint i = 0; i < n; i++) {
    if (po2[i] > HIGHEST_KPA)
      return 1;
    if (po2[i] > 0 && spo2[i] >= 5 && spo2[i] < TOP_OF_PLATEAU)
      implied[count++] = po2[i] / oxi_hill_invert (&unit_curve, spo2[i]);
  }

  /* A curve that levels off below 100 % implies too much at high pressures, so lean to the low. */
  gdouble p50 = oxi_quantile (implied, count, 0.25);
  if (p50 >= 0.9 * OXI_HILL_LOWEST.p50)
    return 1;
  return p50 * OXI_MMHG_PER_KPA >= 0.7 * OXI_HILL_LOWEST.p50 &&
                 p50 * OXI_MMHG_PER_KPA <= OXI_HILL_HIGHEST.p50
             ? OXI_MMHG_PER_KPA
             : NAN;
}
