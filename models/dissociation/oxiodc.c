/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiodc.h"

#include "models/regression/oxiagreement.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

#define N_PARAMETERS 3
#define CONFIDENCE 0.95
#define LEAST_SPREAD 1.1
/* One pair more or less hardly moves a fit of many, so those start from the whole fit. */
#define MOST_PAIRS_SEARCHED_ANEW 30
/* P50 counts as determined when its interval is narrower than this share of it. */
#define WIDEST_INTERVAL 0.4
/* Points a mmHg. The standard curve is this steep at the textbook's 60 mmHg and 90 %. */
#define PLATEAU_SLOPE 0.4
#define INTERVAL_STEPS 12
#define CROWD_BINS 48
#define BAND_STEPS 48

static const gchar *const names[] = {
  "pairs",
  "p50",
  "p50_low",
  "p50_high",
  "p50_determined",
  "p50_on_bound",
  "hill_n",
  "hill_k",
  "fit_rmse",
  "r2",
  "r2_standard",
  "q2",
  "f",
  "p_value",
  "significant",
  "loa_low",
  "loa_high",
  "loo_loa_low",
  "loo_loa_high",
  "loo_p50",
  "loo_p50_sd",
  "loo_hill_n",
  "loo_hill_n_sd",
  "loo_hill_k",
  "loo_hill_k_sd",
  "plateau_po2",
  "plateau_extrapolated",
  "plateau_margin",
  "target_po2",
  "target_extrapolated",
};
G_STATIC_ASSERT (G_N_ELEMENTS (names) == OXI_ODC_N_FIELDS);

const gchar *
oxi_odc_field_name (guint index)
{
  return names[index];
}

gdouble
oxi_odc_get_field (const OxiOdc *self, guint index)
{
  return G_STRUCT_MEMBER (gdouble, self, index * sizeof (gdouble));
}

OxiHill
oxi_odc_get_curve (const OxiOdc *self)
{
  return (OxiHill){ self->p50, self->hill_n, self->hill_k };
}

gboolean
oxi_pair_is_plausible (OxiPair pair)
{
  return pair.po2 >= 0.1 && pair.po2 <= 3000 && pair.spo2 > 0 && pair.spo2 <= 100.5 &&
         (pair.spo2 >= 5 || pair.po2 < 20);
}

void
oxi_pairs_add (GArray *pairs, OxiPair pair, guint most)
{
  g_array_append_val (pairs, pair);
  while (pairs->len > most) {
    guint counts[CROWD_BINS] = { 0 }, oldest[CROWD_BINS] = { 0 }, fullest = 0;

    /* Six bins to an octave. */
    for (guint i = pairs->len; i-- > 0;) {
      guint bin = CLAMP (6 * log2 (g_array_index (pairs, OxiPair, i).po2 / 4), 0, CROWD_BINS - 1);

      oldest[bin] = i;
      counts[bin]++;
      fullest = counts[bin] >= counts[fullest] ? bin : fullest;
    }
    g_array_remove_index (pairs, oldest[fullest]);
  }
}

static gdouble
find_cost_limit (const OxiOdc *self)
{
  gdouble freedom = self->pairs - N_PARAMETERS;

  return self->pairs * pow (self->fit_rmse, 2) *
         (1 + gsl_cdf_fdist_Pinv (CONFIDENCE, 1, freedom) / freedom);
}

/* The profile likelihood: how far P50 can go, with n and K following, before the fit is worse. */
static gdouble
find_interval_end (const OxiOdc *self, const OxiPair *pairs, guint n, gdouble bound)
{
  OxiHill inside = oxi_odc_get_curve (self);
  gdouble limit = find_cost_limit (self), outside = bound;

  for (guint step = 0; step <= INTERVAL_STEPS && inside.p50 != bound; step++) {
    OxiHill trial = oxi_hill_refine (
        pairs, n, (OxiHill){ step ? sqrt (inside.p50 * outside) : bound, inside.n, inside.k },
        TRUE);

    if (oxi_hill_sum_squares (&trial, pairs, n) <= limit)
      inside = trial;
    else
      outside = trial.p50;
  }
  return inside.p50;
}

static void
leave_each_out (OxiOdc *self, const OxiPair *pairs, guint n, gdouble *predictions)
{
  g_autofree OxiPair *others = g_memdup2 (pairs + 1, (n - 1) * sizeof *pairs);
  g_autofree OxiHill *curves = g_new (OxiHill, n);

  for (guint i = 0; i < n; i++) {
    if (i > 0)
      others[i - 1] = pairs[i - 1];
    curves[i] = n <= MOST_PAIRS_SEARCHED_ANEW
                    ? oxi_hill_fit (others, n - 1)
                    : oxi_hill_refine (others, n - 1, oxi_odc_get_curve (self), FALSE);
    predictions[i] = oxi_hill_saturation (&curves[i], pairs[i].po2);
  }
  self->loo_p50 = gsl_stats_mean (&curves->p50, N_PARAMETERS, n);
  self->loo_p50_sd = gsl_stats_sd (&curves->p50, N_PARAMETERS, n);
  self->loo_hill_n = gsl_stats_mean (&curves->n, N_PARAMETERS, n);
  self->loo_hill_n_sd = gsl_stats_sd (&curves->n, N_PARAMETERS, n);
  self->loo_hill_k = gsl_stats_mean (&curves->k, N_PARAMETERS, n);
  self->loo_hill_k_sd = gsl_stats_sd (&curves->k, N_PARAMETERS, n);
}

static void
add_statistics (OxiOdc *self, const OxiPair *pairs, guint n, gdouble *predictions)
{
  g_autofree gdouble *measured = g_new (gdouble, n), *fitted = g_new (gdouble, n),
                     *predicted = g_new (gdouble, n);
  OxiHill curve = oxi_odc_get_curve (self);

  for (guint i = 0; i < n; i++) {
    measured[i] = pairs[i].spo2;
    fitted[i] = oxi_hill_saturation (&curve, pairs[i].po2);
  }
  leave_each_out (self, pairs, n, predicted);
  if (predictions)
    memcpy (predictions, predicted, n * sizeof *predicted);

  OxiAgreement own = oxi_agreement_measure (fitted, measured, n),
               unseen = oxi_agreement_measure (predicted, measured, n);
  gdouble total = gsl_stats_tss (measured, 1, n), residual = n * own.rmse * own.rmse,
          freedom = n - N_PARAMETERS;
  gdouble standard = oxi_hill_sum_squares (&OXI_HILL_STANDARD, pairs, n);

  self->fit_rmse = own.rmse;
  self->r2 = 1 - residual / total;
  self->r2_standard = 1 - standard / total;
  self->q2 = 1 - n * unseen.rmse * unseen.rmse / total;
  /* No oximeter resolves a millionth of a point, so an exact fit counts as that good. */
  self->f = MAX (standard - residual, 0) / N_PARAMETERS / MAX (residual / freedom, 1e-12);
  self->p_value = gsl_cdf_fdist_Q (self->f, N_PARAMETERS, freedom);
  self->significant = self->p_value < 1 - CONFIDENCE;
  self->loa_low = own.loa_low;
  self->loa_high = own.loa_high;
  self->loo_loa_low = unseen.loa_low;
  self->loo_loa_high = unseen.loa_high;
}

OxiStatus
oxi_odc_fit (OxiOdc *self, const OxiPair *pairs, guint n, gdouble target_spo2, gdouble *predictions)
{
  OxiPair least, most;

  for (guint i = 0; i < OXI_ODC_N_FIELDS; i++)
    G_STRUCT_MEMBER (gdouble, self, i * sizeof (gdouble)) = NAN;
  self->pairs = n;
  if (n < OXI_ODC_FEWEST_PAIRS)
    return OXI_STATUS_TOO_FEW_PAIRS;
  gsl_stats_minmax (&least.po2, &most.po2, &pairs->po2, 2, n);
  gsl_stats_minmax (&least.spo2, &most.spo2, &pairs->spo2, 2, n);
  if (most.po2 < LEAST_SPREAD * least.po2 || most.spo2 == least.spo2)
    return OXI_STATUS_NO_SPREAD;

  OxiHill curve = oxi_hill_fit (pairs, n);
  self->p50 = curve.p50;
  self->hill_n = curve.n;
  self->hill_k = curve.k;
  add_statistics (self, pairs, n, predictions);

  self->p50_low = find_interval_end (self, pairs, n, OXI_HILL_LOWEST.p50);
  self->p50_high = find_interval_end (self, pairs, n, OXI_HILL_HIGHEST.p50);
  self->p50_on_bound = curve.p50 == OXI_HILL_LOWEST.p50 || curve.p50 == OXI_HILL_HIGHEST.p50;
  self->p50_determined = self->p50_low > OXI_HILL_LOWEST.p50 &&
                         self->p50_high < OXI_HILL_HIGHEST.p50 &&
                         self->p50_high - self->p50_low < WIDEST_INTERVAL * curve.p50;

  self->plateau_po2 = oxi_hill_find_slope (&curve, PLATEAU_SLOPE);
  self->plateau_extrapolated = self->plateau_po2 < least.po2 || self->plateau_po2 > most.po2;
  self->plateau_margin = pairs[n - 1].po2 - self->plateau_po2;
  self->target_po2 = oxi_hill_invert (&curve, target_spo2);
  self->target_extrapolated =
      isnan (self->target_po2) ? NAN : self->target_po2 < least.po2 || self->target_po2 > most.po2;
  return (self->p50_determined ? 0 : OXI_STATUS_UNDETERMINED) |
         (isnan (self->target_po2) ? OXI_STATUS_UNREACHABLE : 0);
}

/* At each n of a grid, the range of P50 is scanned, and K's follows from a quadratic. */
void
oxi_odc_find_band (const OxiOdc *self, const OxiPair *pairs, guint n, const gdouble *po2,
                   guint count, gdouble *low, gdouble *high)
{
  const OxiHill lowest = OXI_HILL_LOWEST, highest = OXI_HILL_HIGHEST,
                best = oxi_odc_get_curve (self);
  gdouble limit = find_cost_limit (self), ss = 0;
  /* The band is narrow where the interval is, and n's range shrinks with it. */
  gdouble n_reach = MIN (highest.n - lowest.n, 8 * best.n * log (self->p50_high / self->p50_low));

  for (guint j = 0; j < count; j++)
    low[j] = high[j] = oxi_hill_saturation (&best, po2[j]);
  for (guint i = 0; i < n; i++)
    ss += pairs[i].spo2 * pairs[i].spo2;

  for (guint cell = 0; cell < BAND_STEPS * BAND_STEPS * 4; cell++) {
    guint row = cell / BAND_STEPS, column = cell % BAND_STEPS;
    OxiHill curve = { self->p50_low + (self->p50_high - self->p50_low) * column / (BAND_STEPS - 1),
                      best.n + n_reach * (row / (2.0 * BAND_STEPS) - 1), 1 };
    gdouble hh = 0, hs = 0;

    curve.n = CLAMP (curve.n, lowest.n, highest.n);
    for (guint i = 0; i < n; i++) {
      gdouble height = oxi_hill_saturation (&curve, pairs[i].po2);

      hh += height * height;
      hs += height * pairs[i].spo2;
    }
    gdouble reach = sqrt (hs * hs - hh * (ss - limit)) / hh;
    gdouble least_k = MAX (hs / hh - reach, lowest.k), most_k = MIN (hs / hh + reach, highest.k);
    for (guint j = 0; !isnan (reach) && least_k <= most_k && j < count; j++) {
      gdouble height = oxi_hill_saturation (&curve, po2[j]);

      low[j] = MIN (low[j], least_k * height);
      high[j] = MAX (high[j], most_k * height);
    }
  }
}
