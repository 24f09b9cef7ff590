/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxispread.h"

#include "models/vocabulary/oxierror.h"
#include "oxitraining.h"

#include <gsl/gsl_sort.h>
#include <math.h>

#define FOLDS 5
#define ROWS_PER_TERM 50
#define MOST_ROUNDS 200
#define SETTLED 0.02
/* A polynomial is bold at the edge of its rows. So none claims to do better than this share did. */
#define BEST_SHARE 0.1

/* Fisher scoring for normal errors whose log deviation is the polynomial: each round is a plain
 * least-squares fit. @logs gets that polynomial's value for each of the rows. */
static OxiPolynomial *
fit_logs (const OxiSamples *errors, guint degree, gdouble rmse, gdouble *logs, GError **error)
{
  g_autofree gdouble *working = g_new (gdouble, errors->rows[errors->n_rows - 1] + 1);
  g_autoptr (OxiPolynomial) spread = NULL;
  OxiSamples samples = *errors;
  gdouble change = INFINITY, step = 1;

  samples.target = working;
  for (guint round = 0; round < MOST_ROUNDS && change > SETTLED; round++) {
    for (guint i = 0; i < errors->n_rows; i++) {
      gdouble deviations = errors->target[errors->rows[i]] / (rmse * exp (logs[i]));

      working[errors->rows[i]] = logs[i] + (deviations * deviations - 1) / 2;
    }
    g_clear_pointer (&spread, oxi_polynomial_free);
    spread = oxi_fit (&samples, &(OxiFitOptions){ .degree = degree }, error);
    if (!spread)
      return NULL;

    gdouble before = change;
    change = 0;
    for (guint i = 0; i < errors->n_rows; i++) {
      guint row = errors->rows[i];

      working[row] = oxi_polynomial_predict (spread, errors->features, row, NULL) - logs[i];
      change = fmax (change, fabs (working[row]));
    }
    /* Wild errors at the edge of the rows make whole steps overshoot. */
    step /= change > before ? 2 : 1;
    for (guint i = 0; i < errors->n_rows; i++)
      logs[i] += fmin (fmax (step, 0.1), 1 / change) * working[errors->rows[i]];
  }
  if (change > SETTLED) {
    g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID,
                 _ ("The fit of the uncertainty does not settle. Give it fewer terms"));
    return NULL;
  }
  return g_steal_pointer (&spread);
}

static gboolean
fit (OxiPolynomial *polynomial, const OxiSamples *errors, guint degree, GError **error)
{
  g_autofree gdouble *logs = g_new0 (gdouble, errors->n_rows);
  g_autofree gsize *order = g_new (gsize, errors->n_rows);
  guint n_best = ceil (BEST_SHARE * errors->n_rows);
  gdouble squares = 0;

  g_clear_pointer (&polynomial->spread, oxi_polynomial_free);
  polynomial->spread = fit_logs (errors, degree, polynomial->rmse, logs, error);
  if (!polynomial->spread)
    return FALSE;
  gsl_sort_index (order, logs, 1, errors->n_rows);
  for (guint i = 0; i < n_best; i++)
    squares += pow (errors->target[errors->rows[order[i]]], 2);

  gdouble least = sqrt (squares / n_best) / polynomial->rmse;
  polynomial->spread_range =
      (OxiRange){ least, fmax (least, exp (logs[order[errors->n_rows - 1]])) };
  return TRUE;
}

gboolean
oxi_spread_fit (OxiPolynomial *polynomial, const OxiSamples *errors, const guint *groups,
                guint degree, gdouble *stated, GError **error)
{
  g_autoptr (OxiPolynomial) shape = oxi_polynomial_new_like (polynomial);
  g_autofree guint *folds = g_new (guint, errors->n_rows), *rows = g_new (guint, errors->n_rows);
  OxiTraining training = { .samples = *errors, .groups = groups };
  gdouble values[OXI_MAX_FEATURES];

  oxi_polynomial_expand (shape, degree, OXI_MAX_TERMS);
  if (errors->n_rows < ROWS_PER_TERM * shape->terms->len || !(polynomial->rmse > 0) ||
      oxi_assign_folds (&training, &(OxiCvOptions){ .kind = OXI_CV_KFOLD, .folds = FOLDS }, folds) <
          FOLDS)
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("Too few errors: this uncertainty needs %u held-out rows from %d groups, "
                        "and has %u rows. Give it fewer terms"),
                     ROWS_PER_TERM * shape->terms->len, FOLDS, errors->n_rows);

  for (guint fold = 0; fold < FOLDS; fold++) {
    OxiTraining rest = oxi_leave_out (&training, folds, fold, rows);

    if (!fit (polynomial, &rest.samples, degree, error))
      return FALSE;
    for (guint i = 0; i < errors->n_rows; i++) {
      if (folds[i] != fold)
        continue;
      for (guint f = 0; f < errors->n_features; f++)
        values[f] = errors->features[f][errors->rows[i]];
      stated[errors->rows[i]] = polynomial->rmse * oxi_polynomial_get_spread (polynomial, values);
    }
  }
  return fit (polynomial, errors, degree, error);
}
