/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxifit.h"

#include "models/vocabulary/oxierror.h"
#include "oxisolve.h"

#include <math.h>

#define BALANCE_BINS 10

gdouble
oxi_polynomial_predict (const OxiPolynomial *polynomial, const gdouble *const *features, guint row,
                        gboolean *is_covered)
{
  gdouble values[OXI_MAX_FEATURES];

  for (guint i = 0; i < polynomial->features->len; i++)
    values[i] = features[i][row];
  if (is_covered)
    *is_covered = oxi_polynomial_covers (polynomial, values);
  return oxi_polynomial_evaluate (polynomial, values);
}

static OxiRange
measure_range (const OxiSamples *samples, const gdouble *values)
{
  OxiRange range = { INFINITY, -INFINITY };

  for (guint i = 0; i < samples->n_rows; i++) {
    range.min = MIN (range.min, values[samples->rows[i]]);
    range.max = MAX (range.max, values[samples->rows[i]]);
  }
  return range;
}

static OxiPolynomial *
new_polynomial (const OxiSamples *samples)
{
  OxiPolynomial *polynomial = oxi_polynomial_new ("");

  for (guint i = 0; i < samples->n_features; i++)
    oxi_polynomial_add_feature (polynomial, samples->names[i],
                                measure_range (samples, samples->features[i]));
  return polynomial;
}

/* Gives each row's bin, and counts the rows in each. Without @balance, all share the first. */
static guint *
bin_rows (const OxiSamples *samples, gboolean balance, guint *counts)
{
  OxiRange range = measure_range (samples, samples->target);
  guint *bins = g_new0 (guint, samples->n_rows);

  for (guint i = 0; i < samples->n_rows; i++) {
    if (balance && range.max > range.min)
      bins[i] = MIN (BALANCE_BINS * (samples->target[samples->rows[i]] - range.min) /
                         (range.max - range.min),
                     BALANCE_BINS - 1);
    counts[bins[i]]++;
  }
  return bins;
}

static gdouble *
weigh_rows (const guint *bins, guint n_rows, const guint *counts)
{
  gdouble *weights = g_new (gdouble, n_rows);

  for (guint i = 0; i < n_rows; i++)
    weights[i] = 1.0 / counts[bins[i]];
  return weights;
}

static gchar *
name_terms (const OxiPolynomial *polynomial, const gboolean *chosen)
{
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();

  for (guint t = 1; t < polynomial->terms->len; t++) {
    g_autofree gchar *name = chosen[t - 1] ? oxi_polynomial_name_term (polynomial, t) : NULL;

    if (name)
      g_strv_builder_add (builder, name);
  }
  g_auto (GStrv) names = g_strv_builder_end (builder);
  return oxi_list_names ((const gchar *const *) names);
}

/* Each row's terms, without the constant, and then its target. */
static gdouble *
tabulate (const GArray *terms, const OxiSamples *samples, GError **error)
{
  g_autofree gdouble *table = g_new (gdouble, (gsize) samples->n_rows * terms->len);
  gdouble *cell = table;

  for (guint i = 0; i < samples->n_rows; i++) {
    for (guint t = 1; t < terms->len; t++, cell++) {
      const OxiTerm *term = &g_array_index (terms, OxiTerm, t);

      *cell = 1;
      for (guint f = 0; f < term->degree; f++)
        *cell *= samples->features[term->factors[f]][samples->rows[i]];
      if (!(fabs (*cell) < 1e100)) {
        g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID, _ ("%s has values too large to fit"),
                     samples->names[term->factors[0]]);
        return NULL;
      }
    }
    *cell++ = samples->target[samples->rows[i]];
  }
  return g_steal_pointer (&table);
}

static gboolean
solve (OxiPolynomial *polynomial, const OxiSamples *samples, const OxiFitOptions *options,
       GError **error)
{
  guint n_terms = polynomial->terms->len - 1, counts[BALANCE_BINS] = { 0 };
  OxiTerm *terms = &g_array_index (polynomial->terms, OxiTerm, 0);
  g_autofree gdouble *table = tabulate (polynomial->terms, samples, error);
  g_autofree guint *bins = bin_rows (samples, options->balance, counts);
  g_autofree gdouble *weights = weigh_rows (bins, samples->n_rows, counts);
  g_autofree gdouble *coefficients = g_new (gdouble, n_terms + 1);
  g_autofree gboolean *collinear = g_new0 (gboolean, n_terms + 1);

  if (!table)
    return FALSE;
  if (!oxi_solve (table, weights, samples->n_rows, n_terms, options, coefficients, collinear)) {
    g_autofree gchar *names = name_terms (polynomial, collinear);

    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("These terms are collinear or constant, so no one fit is best: %s. Leave "
                        "one out, or use the method pls or pcr"),
                     names);
  }
  for (guint t = 0; t <= n_terms; t++)
    terms[t].coefficient = coefficients[t];
  return TRUE;
}

static OxiPolynomial *
fit_linear (const OxiSamples *samples, const OxiFitOptions *options, GError **error)
{
  g_autoptr (OxiPolynomial) polynomial = new_polynomial (samples);

  oxi_polynomial_expand (polynomial, options->degree, OXI_MAX_TERMS + 1);
  guint n_terms = polynomial->terms->len - 1;
  guint needed =
      1 + (options->method == OXI_METHOD_OLS ? n_terms : MIN (options->components, n_terms));

  if (n_terms > OXI_MAX_TERMS)
    g_set_error (error, OXI_ERROR, OXI_ERROR_LIMIT,
                 _ ("These features expand to more than %d terms"), OXI_MAX_TERMS);
  else if (samples->n_rows < needed)
    g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID,
                 _ ("Too few rows: this fit needs at least %u, and has %u. Use fewer features, "
                    "terms or components"),
                 needed, samples->n_rows);
  else if (solve (polynomial, samples, options, error))
    return g_steal_pointer (&polynomial);
  return NULL;
}

static void
add_term (OxiPolynomial *polynomial, gdouble coefficient, guint first_power, guint second_power)
{
  OxiTerm term = { .coefficient = coefficient, .degree = first_power + second_power };

  memset (term.factors + first_power, 1, second_power);
  g_array_append_val (polynomial->terms, term);
}

/* Multiplies out outer (first (a) - second (b)), all three being quadratics. */
static void
compose (OxiPolynomial *polynomial, const OxiTerm *outer, const OxiTerm *first,
         const OxiTerm *second)
{
  gdouble difference[3][3] = { 0 }, sum[5][5] = { { outer[0].coefficient } };

  for (guint power = 0; power < 3; power++) {
    difference[power][0] += first[power].coefficient;
    difference[0][power] -= second[power].coefficient;
  }
  for (guint i = 0; i < 9; i++) {
    sum[i / 3][i % 3] += outer[1].coefficient * difference[i / 3][i % 3];
    for (guint j = 0; j < 9; j++)
      sum[i / 3 + j / 3][i % 3 + j % 3] +=
          outer[2].coefficient * difference[i / 3][i % 3] * difference[j / 3][j % 3];
  }
  for (guint i = 0; i < 25; i++)
    if (i == 0 || sum[i / 5][i % 5] != 0)
      add_term (polynomial, sum[i / 5][i % 5], i / 5, i % 5);
}

/* Gewiß 2019: two ratios give the same saturation until MetHb pulls them apart. */
static OxiPolynomial *
fit_difference (const OxiSamples *samples, const OxiFitOptions *options, GError **error)
{
  const OxiFitOptions quadratic = { .method = OXI_METHOD_OLS,
                                    .degree = 2,
                                    .balance = options->balance };
  g_autofree guint *rows = g_new (guint, samples->n_rows + 1);
  g_autofree gdouble *target = g_new (gdouble, samples->n_rows + 1),
                     *difference = g_new (gdouble, samples->n_rows + 1);
  OxiSamples part = { .rows = rows,
                      .features = samples->features,
                      .names = samples->names,
                      .n_features = 1,
                      .target = samples->saturation };

  for (guint i = 0; i < samples->n_rows; i++)
    if (samples->target[samples->rows[i]] <= options->baseline)
      rows[part.n_rows++] = samples->rows[i];
  g_autoptr (OxiPolynomial) first = fit_linear (&part, &quadratic, error);
  part.features++;
  part.names++;
  g_autoptr (OxiPolynomial) second = first ? fit_linear (&part, &quadratic, error) : NULL;
  if (!second) {
    g_prefix_error (error, _ ("Among the rows with a target of at most %g: "), options->baseline);
    return NULL;
  }

  for (guint i = 0; i < samples->n_rows; i++) {
    rows[i] = i;
    target[i] = samples->target[samples->rows[i]];
    difference[i] = oxi_polynomial_predict (first, samples->features, samples->rows[i], NULL) -
                    oxi_polynomial_predict (second, samples->features + 1, samples->rows[i], NULL);
  }
  part = (OxiSamples){ rows,
                       samples->n_rows,
                       (const gdouble *[]){ difference },
                       (const gchar *[]){ "difference" },
                       1,
                       target,
                       NULL };
  g_autoptr (OxiPolynomial) outer = fit_linear (&part, &quadratic, error);
  if (!outer)
    return NULL;

  OxiPolynomial *polynomial = new_polynomial (samples);
  compose (polynomial, &g_array_index (outer->terms, OxiTerm, 0),
           &g_array_index (first->terms, OxiTerm, 0), &g_array_index (second->terms, OxiTerm, 0));
  return polynomial;
}

OxiPolynomial *
oxi_fit (const OxiSamples *samples, const OxiFitOptions *options, GError **error)
{
  if (options->method != OXI_METHOD_DIFFERENCE)
    return fit_linear (samples, options, error);
  if (samples->n_features == 2)
    return fit_difference (samples, options, error);
  g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID,
               _ ("The difference method takes two features, such as r_660_635,r_635_905"));
  return NULL;
}

/* Without the one row at an end of a range, that range is another. */
static void
forget_sole_ends (const OxiSamples *samples, const gdouble *values, gdouble *estimates)
{
  OxiRange range = measure_range (samples, values);
  const gdouble ends[] = { range.min, range.max };

  for (guint end = 0; end < G_N_ELEMENTS (ends); end++) {
    guint count = 0, last = 0;

    for (guint i = 0; i < samples->n_rows; i++) {
      if (values[samples->rows[i]] == ends[end]) {
        count++;
        last = i;
      }
    }
    if (count == 1)
      estimates[last] = NAN;
  }
}

void
oxi_fit_left_out (const OxiSamples *samples, const OxiFitOptions *options, gdouble *estimates)
{
  g_autoptr (OxiPolynomial) polynomial = new_polynomial (samples);
  const GArray *terms = polynomial->terms;
  guint n_rows = samples->n_rows, counts[BALANCE_BINS] = { 0 };

  for (guint i = 0; i < n_rows; i++)
    estimates[i] = NAN;
  oxi_polynomial_expand (polynomial, options->degree, OXI_MAX_TERMS + 1);
  if (options->method != OXI_METHOD_OLS || terms->len > OXI_MAX_TERMS + 1 || n_rows <= terms->len)
    return;

  g_autofree gdouble *table = tabulate (terms, samples, NULL), *residuals = g_new (gdouble, n_rows);
  g_autofree guint *bins = bin_rows (samples, options->balance, counts);
  /* When a row goes, the others of its bin weigh more, so each bin needs a solution of its own. */
  for (guint bin = 0; table && bin < BALANCE_BINS; bin++) {
    if (counts[bin] < 2)
      continue;
    counts[bin]--;
    g_autofree gdouble *weights = weigh_rows (bins, n_rows, counts);
    counts[bin]++;
    oxi_solve_left_out (table, weights, n_rows, terms->len - 1, residuals);
    for (guint i = 0; i < n_rows; i++)
      if (bins[i] == bin)
        estimates[i] = samples->target[samples->rows[i]] - residuals[i];
  }
  forget_sole_ends (samples, samples->target, estimates);
  for (guint f = 0; f < samples->n_features; f++)
    forget_sole_ends (samples, samples->features[f], estimates);
}
