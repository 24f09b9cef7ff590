/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxitubefit.h"

#include "models/vocabulary/oxierror.h"

#include <gsl/gsl_fit.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

#define FEWEST_SATURATIONS 4
#define LEAST_OUTFLOW_SATURATION 90.0
#define STEEPEST_BETA 0.08
#define GOLDEN_STEPS 24
/* Without this, the search would take an offset that fits by dividing by almost nothing. */
#define ABSORBANCE_NOISE 0.003
#define OFFSET_STEPS 12
#define OFFSET_ROUNDS 3
/* The wavelengths that the first, coarse search tries. */
#define COARSE_WAVELENGTHS 16

typedef struct {
  const OxiTubeSamples *samples;
  gdouble lowest, highest;
  /* For each sample, the one that stands for its outflow. */
  guint *outflow;
  gdouble *x, *y, *rise;
} Search;

static OxiAbsorbances
read_sample (const OxiTubeSamples *samples, const OxiTubeChoice *choice, guint i)
{
  return (OxiAbsorbances){ samples->absorbance[choice->red][i],
                           samples->absorbance[choice->infrared][i] };
}

static guint *
find_outflows (const OxiTubeSamples *samples)
{
  guint *outflow = g_new0 (guint, samples->n_samples);

  for (guint i = 0; i < samples->n_samples; i++) {
    outflow[i] = i;
    for (guint j = 0; j < samples->n_samples; j++)
      if (samples->concentration[j] == samples->concentration[i] &&
          (samples->saturation[j] > samples->saturation[outflow[i]] ||
           (samples->saturation[j] == samples->saturation[outflow[i]] && j < outflow[i])))
        outflow[i] = j;
  }
  return outflow;
}

/* For a given beta the curve is a straight line in exp (beta s). */
static gdouble
fit_with_beta (const Search *search, guint n, gdouble beta, OxiTubeCurve *curve)
{
  gdouble unused[3], squares;

  curve->beta = fabs (beta) < 1e-5 ? 1e-5 : beta;
  for (guint i = 0; i < n; i++)
    search->rise[i] = exp (curve->beta * search->x[i]);
  gsl_fit_linear (search->rise, 1, search->y, 1, n, &curve->gamma, &curve->alpha, &unused[0],
                  &unused[1], &unused[2], &squares);
  return squares;
}

static OxiTubeCurve
fit_curve (const Search *search, const OxiTubeChoice *choice, const OxiTubeModel *model,
           gdouble concentration, guint steps)
{
  const gdouble golden = (sqrt (5) - 1) / 2;
  gdouble low = -STEEPEST_BETA, high = STEEPEST_BETA;
  OxiTubeCurve curve;
  guint n = 0;

  for (guint i = 0; i < search->samples->n_samples; i++) {
    if (search->samples->concentration[i] == concentration) {
      search->x[n] = search->samples->saturation[i];
      search->y[n++] =
          oxi_tube_model_find_quotient (model, read_sample (search->samples, choice, i));
    }
  }

  gdouble left = fit_with_beta (search, n, high - golden * (high - low), &curve),
          right = fit_with_beta (search, n, low + golden * (high - low), &curve);
  for (guint step = 0; step < steps; step++) {
    if (left < right) {
      high = low + golden * (high - low);
      right = left;
      left = fit_with_beta (search, n, high - golden * (high - low), &curve);
    } else {
      low = high - golden * (high - low);
      left = right;
      right = fit_with_beta (search, n, low + golden * (high - low), &curve);
    }
  }
  return curve;
}

static OxiTubeModel
fit_model (const Search *search, const OxiTubeChoice *choice, guint steps)
{
  OxiTubeModel model = { .origin = OXI_ORIGIN_FITTED,
                         .red_nm = search->samples->wavelengths[choice->red],
                         .infrared_nm = search->samples->wavelengths[choice->infrared],
                         .offset = choice->offset,
                         .rmse = NAN };

  model.high = fit_curve (search, choice, &model, search->highest, steps);
  model.low = fit_curve (search, choice, &model, search->lowest, steps);
  return model;
}

static gdouble
measure_error (const Search *search, const OxiTubeChoice *choice)
{
  const OxiTubeSamples *samples = search->samples;
  OxiTubeModel model = fit_model (search, choice, GOLDEN_STEPS);
  gdouble squares = 0;

  if (!oxi_tube_model_is_invertible (&model))
    return INFINITY;
  for (guint i = 0; i < samples->n_samples; i++) {
    OxiAbsorbances in = read_sample (samples, choice, i),
                   out = read_sample (samples, choice, search->outflow[i]);
    /* The noise goes each way in turn, so that it cannot make up for a bias. */
    gdouble in_noise = i % 2 ? ABSORBANCE_NOISE : -ABSORBANCE_NOISE,
            out_noise = i / 2 % 2 ? ABSORBANCE_NOISE : -ABSORBANCE_NOISE;

    if (samples->saturation[search->outflow[i]] < LEAST_OUTFLOW_SATURATION)
      continue;
    gdouble weight = oxi_tube_model_weigh (
        &model, (OxiAbsorbances){ out.red + out_noise, out.infrared - out_noise },
        samples->saturation[search->outflow[i]]);
    squares +=
        pow (oxi_tube_model_invert (
                 &model, (OxiAbsorbances){ in.red + in_noise, in.infrared - in_noise }, weight) -
                 samples->saturation[i],
             2);
  }
  return isnan (squares) ? INFINITY : squares;
}

/* On either side of the offsets that would make some sample's denominator zero, by their distance.
 */
static gdouble
choose_offset (const Search *search, OxiTubeChoice *choice, guint rounds)
{
  gdouble least_absorbance, most_absorbance, least = INFINITY;
  OxiTubeChoice trial = *choice;

  gsl_stats_minmax (&least_absorbance, &most_absorbance,
                    search->samples->absorbance[choice->infrared], 1, search->samples->n_samples);
  for (guint side = 0; side < 2; side++) {
    gdouble centre = 0, side_least = INFINITY;

    for (guint round = 0; round < rounds; round++) {
      gdouble reach = 3 * pow (2.0 / OFFSET_STEPS, round), from = centre - reach;

      for (guint step = 0; step <= OFFSET_STEPS; step++) {
        gdouble place = from + 2 * reach * step / OFFSET_STEPS;

        trial.offset = side ? exp (place) - least_absorbance : -exp (place) - most_absorbance;
        gdouble error = measure_error (search, &trial);
        centre = error < side_least ? place : centre;
        side_least = MIN (side_least, error);
        *choice = error < least ? trial : *choice;
        least = MIN (least, error);
      }
    }
  }
  return least;
}

typedef struct {
  gdouble fixed_offset, least;
  OxiTubeChoice best;
} Ranking;

static gboolean
try_pair (const Search *search, gint red, gint infrared, guint rounds, Ranking *ranking)
{
  OxiTubeChoice trial = { red, infrared, ranking->fixed_offset };

  if (red < 0 || infrared >= (gint) search->samples->n_wavelengths || red >= infrared)
    return FALSE;
  gdouble error = isnan (trial.offset) ? choose_offset (search, &trial, rounds)
                                       : measure_error (search, &trial);
  if (!(error < ranking->least))
    return FALSE;
  ranking->least = error;
  ranking->best = trial;
  return TRUE;
}

/* Spectra are smooth, so a coarse grid of pairs and then ever finer steps find the best. */
static void
choose_pair (const Search *search, Ranking *ranking)
{
  gint n = search->samples->n_wavelengths,
       stride = (n + COARSE_WAVELENGTHS - 1) / COARSE_WAVELENGTHS;

  for (gint red = 0; red < n; red += stride)
    for (gint infrared = n - 1; infrared > red; infrared -= stride)
      try_pair (search, red, infrared, 2, ranking);
  for (gint step = (stride + 1) / 2; isfinite (ranking->least) && step > 0;) {
    OxiTubeChoice from = ranking->best;
    gboolean has_moved = FALSE;

    for (gint k = 0; k < 9; k++)
      has_moved |= try_pair (search, from.red + step * (k / 3 - 1),
                             from.infrared + step * (k % 3 - 1), OFFSET_ROUNDS, ranking);
    step = has_moved ? step : step / 2;
  }
}

static gboolean
check_concentration (const Search *search, gdouble concentration, GError **error)
{
  const OxiTubeSamples *samples = search->samples;
  gdouble top = 0;
  guint distinct = 0;

  for (guint i = 0; i < samples->n_samples; i++) {
    gboolean is_new = samples->concentration[i] == concentration;

    top = is_new ? MAX (top, samples->saturation[i]) : top;
    for (guint j = 0; is_new && j < i; j++)
      is_new = samples->concentration[j] != concentration ||
               samples->saturation[j] != samples->saturation[i];
    distinct += is_new;
  }
  if (distinct < FEWEST_SATURATIONS || top < LEAST_OUTFLOW_SATURATION)
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("The concentration %g needs %d different saturations, one of them at least "
                        "%g %%; it has %u, up to %g"),
                     concentration, FEWEST_SATURATIONS, LEAST_OUTFLOW_SATURATION, distinct, top);
  return TRUE;
}

gboolean
oxi_tube_fit (const OxiTubeSamples *samples, OxiTubeChoice *choice, OxiTubeModel *model,
              GError **error)
{
  guint n = samples->n_samples;
  g_autofree guint *outflow = find_outflows (samples);
  g_autofree gdouble *scratch = g_new (gdouble, 3UL * n);
  Search search = { samples, 0, 0, outflow, scratch, scratch + n, scratch + 2UL * n };
  Ranking ranking = { choice->offset, INFINITY, *choice };

  gsl_stats_minmax (&search.lowest, &search.highest, samples->concentration, 1, n);
  if (search.lowest == search.highest)
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("Samples of at least two concentrations are needed"));
  if (!check_concentration (&search, search.highest, error) ||
      !check_concentration (&search, search.lowest, error))
    return FALSE;

  if (choice->red < 0)
    choose_pair (&search, &ranking);
  else
    try_pair (&search, choice->red, choice->infrared, OFFSET_ROUNDS, &ranking);
  if (!isfinite (ranking.least))
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("At these wavelengths the absorbances do not follow the saturation"));
  *choice = ranking.best;
  *model = fit_model (&search, choice, 2 * GOLDEN_STEPS);
  return TRUE;
}

void
oxi_tube_estimate (const OxiTubeSamples *samples, const OxiTubeChoice *choice,
                   const OxiTubeModel *model, gboolean corrected, gdouble *estimates)
{
  g_autofree guint *outflow = find_outflows (samples);

  for (guint i = 0; i < samples->n_samples; i++) {
    gdouble top = samples->saturation[outflow[i]];
    gdouble weight =
        corrected ? oxi_tube_model_weigh (model, read_sample (samples, choice, outflow[i]), top)
                  : 1;
    gdouble saturation = oxi_tube_model_invert (model, read_sample (samples, choice, i), weight);

    estimates[i] =
        outflow[i] == i || top < LEAST_OUTFLOW_SATURATION ? NAN : CLAMP (saturation, 0.0, 100.0);
  }
}
