/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxitraining.h"

#include "models/vocabulary/oxierror.h"

#include <math.h>

#define INNER_FOLDS 5
/* A feature must lower the inner error by this share to come in, and goes if it does less. */
#define WORTHWHILE 0.02
#define NEVER_HELD_OUT G_MAXUINT

guint
oxi_assign_folds (const OxiTraining *training, const OxiCvOptions *cv, guint *folds)
{
  const OxiSamples *samples = &training->samples;
  g_autoptr (GHashTable) numbers = g_hash_table_new (NULL, NULL);
  g_autoptr (GRand) random = g_rand_new_with_seed (cv->seed);

  for (guint i = 0; i < samples->n_rows; i++) {
    gpointer unit = GUINT_TO_POINTER (
        training->groups && cv->kind != OXI_CV_LOO ? training->groups[samples->rows[i]] : i);

    if (!g_hash_table_contains (numbers, unit))
      g_hash_table_insert (numbers, unit, GUINT_TO_POINTER (g_hash_table_size (numbers)));
    folds[i] = GPOINTER_TO_UINT (g_hash_table_lookup (numbers, unit));
  }

  guint n_units = g_hash_table_size (numbers);
  if (n_units < 2 || cv->kind == OXI_CV_GROUP || cv->kind == OXI_CV_LOO)
    return n_units < 2 ? 0 : n_units;

  g_autofree guint *shuffled = g_new0 (guint, n_units);
  guint held_out = CLAMP (lround (cv->holdout * n_units), 1, n_units - 1);
  for (guint i = 0; i < n_units; i++) {
    guint other = g_rand_int_range (random, 0, i + 1);

    shuffled[i] = shuffled[other];
    shuffled[other] = i;
  }
  for (guint i = 0; i < samples->n_rows; i++)
    folds[i] = cv->kind == OXI_CV_KFOLD        ? shuffled[folds[i]] % cv->folds
               : shuffled[folds[i]] < held_out ? 0
                                               : NEVER_HELD_OUT;
  return cv->kind == OXI_CV_KFOLD ? MIN (cv->folds, n_units) : 1;
}

/* Copies a column's real rows, and after them its simulated ones plus @offset. */
static gdouble *
join_column (const OxiTraining *training, const gdouble *real, const gdouble *simulated,
             gdouble offset)
{
  guint n_real = training->samples.n_rows;
  gdouble *joined = g_new (gdouble, n_real + training->simulated.n_rows);

  for (guint i = 0; real && i < n_real; i++)
    joined[i] = real[training->samples.rows[i]];
  for (guint i = 0; simulated && i < training->simulated.n_rows; i++)
    joined[n_real + i] = simulated[training->simulated.rows[i]] + offset;
  return joined;
}

/* How far the real feature lies, on average, from the simulated one at the same target. */
static gdouble
measure_offset (const OxiTraining *training, guint feature, GError **error)
{
  const OxiSamples *real = &training->samples, *simulated = &training->simulated;
  OxiSamples trend = { simulated->rows,
                       simulated->n_rows,
                       &simulated->target,
                       (const gchar *[]){ "target" },
                       1,
                       simulated->features[feature],
                       NULL };
  g_autoptr (OxiPolynomial) curve = oxi_fit (&trend, &(OxiFitOptions){ .degree = 2 }, error);
  gdouble offset = 0;

  if (!curve) {
    g_prefix_error (error, "%s", _ ("In the simulated rows: "));
    return NAN;
  }
  for (guint i = 0; i < real->n_rows; i++)
    offset += real->features[feature][real->rows[i]] -
              oxi_polynomial_predict (curve, &real->target, real->rows[i], NULL);
  return offset / real->n_rows;
}

static OxiPolynomial *
fit_with_simulated (const OxiTraining *training, GError **error)
{
  const OxiSamples *real = &training->samples, *simulated = &training->simulated;
  g_autoptr (GPtrArray) features = g_ptr_array_new_with_free_func (g_free);
  g_autofree gdouble *target = join_column (training, real->target, simulated->target, 0);
  g_autofree gdouble *saturation =
      join_column (training, real->saturation, simulated->saturation, 0);
  guint n_rows = real->n_rows + simulated->n_rows;
  g_autofree guint *rows = g_new (guint, n_rows);

  for (guint f = 0; f < real->n_features; f++) {
    gdouble offset = measure_offset (training, f, error);

    if (isnan (offset))
      return NULL;
    g_ptr_array_add (features,
                     join_column (training, real->features[f], simulated->features[f], offset));
  }
  for (guint i = 0; i < n_rows; i++)
    rows[i] = i;
  return oxi_fit (&(OxiSamples){ rows, n_rows, (const gdouble *const *) features->pdata,
                                 real->names, real->n_features, target, saturation },
                  &training->options, error);
}

static OxiPolynomial *
fit_features (const OxiTraining *training, const gboolean *chosen, const gdouble **columns,
              GError **error)
{
  const gdouble *simulated[OXI_MAX_FEATURES];
  const gchar *names[OXI_MAX_FEATURES];
  OxiTraining narrowed = *training;
  guint count = 0;

  for (guint f = 0; f < training->samples.n_features; f++) {
    if (chosen && !chosen[f])
      continue;
    columns[count] = training->samples.features[f];
    simulated[count] = training->simulated.n_rows ? training->simulated.features[f] : NULL;
    names[count++] = training->samples.names[f];
  }
  narrowed.samples.features = columns;
  narrowed.samples.names = names;
  narrowed.samples.n_features = count;
  narrowed.simulated.features = simulated;
  return training->simulated.n_rows ? fit_with_simulated (&narrowed, error)
                                    : oxi_fit (&narrowed.samples, &training->options, error);
}

OxiTraining
oxi_leave_out (const OxiTraining *training, const guint *folds, guint fold, guint *rows)
{
  OxiTraining rest = *training;

  rest.samples.rows = rows;
  rest.samples.n_rows = 0;
  for (guint i = 0; i < training->samples.n_rows; i++)
    if (folds[i] != fold)
      rows[rest.samples.n_rows++] = training->samples.rows[i];
  return rest;
}

/* Infinite for features that cannot be fitted. */
static gdouble
measure_inner_error (const OxiTraining *training, const gboolean *chosen, const guint *folds,
                     guint n_folds)
{
  const OxiSamples *samples = &training->samples;
  g_autofree guint *rows = g_new (guint, samples->n_rows);
  const gdouble *columns[OXI_MAX_FEATURES];
  gdouble squares = n_folds ? 0 : INFINITY;

  for (guint fold = 0; fold < n_folds; fold++) {
    OxiTraining rest = oxi_leave_out (training, folds, fold, rows);
    g_autoptr (OxiPolynomial) polynomial = fit_features (&rest, chosen, columns, NULL);

    if (!polynomial)
      return INFINITY;
    for (guint i = 0; i < samples->n_rows; i++)
      if (folds[i] == fold)
        squares += pow (oxi_polynomial_predict (polynomial, columns, samples->rows[i], NULL) -
                            samples->target[samples->rows[i]],
                        2);
  }
  return sqrt (squares);
}

typedef struct {
  const OxiTraining *training;
  const guint *folds;
  guint n_folds, count;
  gboolean *chosen;
  gdouble error;
} Selection;

/* Adds or removes the feature that leaves the least error, if that is below @limit. */
static gboolean
take_step (Selection *selection, gboolean adding, gdouble limit)
{
  gint best = -1;

  for (guint f = 0; f < selection->training->samples.n_features; f++) {
    if (selection->chosen[f] == adding)
      continue;
    selection->chosen[f] = adding;
    gdouble error = measure_inner_error (selection->training, selection->chosen, selection->folds,
                                         selection->n_folds);
    selection->chosen[f] = !adding;
    if (error < limit) {
      limit = error;
      best = f;
    }
  }
  if (best >= 0) {
    selection->chosen[best] = adding;
    selection->count += adding ? 1 : -1;
    selection->error = limit;
  }
  return best >= 0;
}

static gboolean
select_stepwise (const OxiTraining *training, gboolean *chosen, GError **error)
{
  static const OxiCvOptions inner = { .kind = OXI_CV_KFOLD, .folds = INNER_FOLDS };
  g_autofree guint *folds = g_new (guint, training->samples.n_rows + 1);
  OxiTraining ungrouped = *training;
  Selection selection = { training, folds,  oxi_assign_folds (training, &inner, folds),
                          0,        chosen, INFINITY };

  ungrouped.groups = NULL;
  if (selection.n_folds == 0)
    selection.n_folds = oxi_assign_folds (&ungrouped, &inner, folds);
  /* Removing costs less than adding gained, so the search cannot go round in a circle. */
  while (selection.count < training->most_features &&
         take_step (&selection, TRUE, selection.error * (1 - WORTHWHILE)))
    while (selection.count > 2 &&
           take_step (&selection, FALSE, selection.error * (1 + WORTHWHILE / 2)))
      continue;
  return selection.count > 0 ||
         oxi_fail (
             error, OXI_ERROR_INVALID,
             _ ("Too few rows, or no feature that varies: stepwise selection could fit none"));
}

OxiPolynomial *
oxi_train (const OxiTraining *training, const gdouble **columns, GError **error)
{
  gboolean chosen[OXI_MAX_FEATURES] = { FALSE };

  if (training->most_features > 0 && !select_stepwise (training, chosen, error))
    return NULL;
  return fit_features (training, training->most_features > 0 ? chosen : NULL, columns, error);
}

static gboolean
validate_fold (const OxiTraining *training, const guint *folds, guint fold,
               OxiValidation *validation, GError **error)
{
  const OxiSamples *samples = &training->samples;
  g_autofree guint *rows = g_new (guint, samples->n_rows);
  OxiTraining rest = oxi_leave_out (training, folds, fold, rows);
  const gdouble *columns[OXI_MAX_FEATURES];
  g_autoptr (OxiPolynomial) polynomial = oxi_train (&rest, columns, error);
  gdouble mean = 0;
  guint n_held_out = 0;

  if (!polynomial)
    return FALSE;
  for (guint f = 0; f < samples->n_features; f++)
    validation->chosen[f] +=
        g_strv_contains ((const gchar *const *) polynomial->features->pdata, samples->names[f]);
  for (guint i = 0; i < rest.samples.n_rows; i++)
    mean += samples->target[rows[i]] / rest.samples.n_rows;
  for (guint i = 0; i < samples->n_rows; i++) {
    guint row = samples->rows[i];

    if (folds[i] == fold) {
      validation->estimates[row] =
          oxi_polynomial_predict (polynomial, columns, row, &validation->covered[row]);
      validation->means[row] = mean;
      rows[n_held_out++] = row;
    }
  }
  if (validation->take_fold)
    validation->take_fold (g_steal_pointer (&polynomial), rows, n_held_out, validation->data);
  return TRUE;
}

/* Validates the single rows that need no fit of their own, and marks them as @done. */
static void
validate_in_closed_form (const OxiTraining *training, OxiValidation *validation, gboolean *done)
{
  const OxiSamples *samples = &training->samples;
  g_autofree gdouble *estimates = g_new (gdouble, samples->n_rows);
  gdouble sum = 0;

  oxi_fit_left_out (samples, &training->options, estimates);
  for (guint i = 0; i < samples->n_rows; i++)
    sum += samples->target[samples->rows[i]];
  for (guint i = 0; i < samples->n_rows; i++) {
    guint row = samples->rows[i];

    done[i] = !isnan (estimates[i]);
    if (!done[i])
      continue;
    validation->estimates[row] = estimates[i];
    validation->means[row] = (sum - samples->target[row]) / (samples->n_rows - 1);
    validation->covered[row] = TRUE;
    for (guint f = 0; f < samples->n_features; f++)
      validation->chosen[f]++;
  }
}

gboolean
oxi_validate (const OxiTraining *training, const OxiCvOptions *cv, OxiValidation *validation,
              GError **error)
{
  g_autofree guint *folds = g_new (guint, training->samples.n_rows + 1);

  validation->n_folds = oxi_assign_folds (training, cv, folds);
  if (validation->n_folds == 0)
    return oxi_fail (error, OXI_ERROR_INVALID, "%s",
                     training->groups && cv->kind != OXI_CV_LOO
                         ? _ ("Validation by groups needs at least two of them")
                         : _ ("Too few rows: validation needs at least two"));

  g_autofree gboolean *done = g_new0 (gboolean, validation->n_folds);
  /* Selection and the simulated rows' offsets depend on the row that is left out. */
  if (cv->kind == OXI_CV_LOO && training->most_features == 0 && training->simulated.n_rows == 0)
    validate_in_closed_form (training, validation, done);
  for (guint fold = 0; fold < validation->n_folds; fold++) {
    if (!done[fold] && !validate_fold (training, folds, fold, validation, error)) {
      g_prefix_error (error, _ ("With fold %u of %u held out: "), fold + 1, validation->n_folds);
      return FALSE;
    }
  }
  return TRUE;
}
