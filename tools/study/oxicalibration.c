/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxicalibration.h"

#include "formats/text/oxinumber.h"
#include "models/regression/oxiagreement.h"
#include "models/regression/oxifeature.h"
#include "models/regression/oxispread.h"
#include "models/vocabulary/oxinames.h"

#include <math.h>

#define CURVE_POINTS 100
#define MOST_CURVES 6
#define MOST_TERMS_IN_TEXT 16

static const gchar *const method_names[] = { "ols", "pls", "pcr", "difference" };

static gdouble *
new_unknown (guint n)
{
  gdouble *values = g_new (gdouble, n);

  for (guint i = 0; i < n; i++)
    values[i] = NAN;
  return values;
}

static void
name_field (OxiPolynomial *polynomial, const gchar *field)
{
  g_free (polynomial->field);
  polynomial->field = g_strdup (field);
}

static void
follow_up_fold (OxiPolynomial *polynomial, const guint *rows, guint n_rows, gpointer data)
{
  OxiCalibration *self = data;
  g_autoptr (OxiModel) model = oxi_model_new ("", "", OXI_ORIGIN_FITTED);

  name_field (polynomial, self->polynomial->field);
  g_ptr_array_add (model->outputs, polynomial);
  g_autoptr (OxiEstimator) estimator =
      oxi_estimator_new (model, oxi_dataset_get_names (self->study->table), NULL);
  if (estimator)
    oxi_follow_up_add (&self->follow_up, estimator, 0, rows, n_rows);
}

static gboolean
validate (OxiCalibration *self, const gchar *field, GError **error)
{
  const OxiStudy *study = self->study;
  gint parameter = oxi_blood_parameter_find (field);

  name_field (self->polynomial, field);
  if (study->groups && parameter >= 0 && !oxi_polynomial_list_references (self->polynomial)) {
    self->follow_up =
        (OxiFollowUp){ .table = study->table, .groups = study->groups, .target = study->target };
    self->follow_up.blood[parameter] = study->target;
    self->validation.take_fold = follow_up_fold;
    self->validation.data = self;
  }
  return oxi_validate (&self->training, &self->cv, &self->validation, error);
}

/* A row must be covered wherever a baseline is, and the other way round. And a laboratory's 100
 * must not fall outside a range that ends at 99.98. */
static void
widen_for_baseline (OxiPolynomial *polynomial)
{
  OxiRange *ranges = &g_array_index (polynomial->ranges, OxiRange, 0);
  const gchar *const *names = (const gchar *const *) polynomial->features->pdata;

  for (guint i = 0; names[i]; i++) {
    const gchar *name = oxi_feature_of_baseline (names[i]);
    gint twin = name ? oxi_find_name (names, name) : -1;

    if (twin >= 0)
      ranges[i] = ranges[twin] = (OxiRange){ fmin (ranges[i].min, ranges[twin].min),
                                             fmax (ranges[i].max, ranges[twin].max) };
    else if (name && oxi_blood_parameter_find (name) >= 0)
      ranges[i] = (OxiRange){ floor (ranges[i].min), ceil (ranges[i].max) };
  }
}

static gboolean
state_uncertainty (OxiCalibration *self, GError **error)
{
  guint n_rows = oxi_dataset_count_rows (self->study->table);
  g_autofree guint *rows = g_new (guint, n_rows);
  g_autofree gdouble *misses = g_new (gdouble, n_rows);
  OxiPolynomial *polynomial = self->polynomial;
  OxiSamples errors = { .rows = rows,
                        .features = self->columns,
                        .names = (const gchar *const *) polynomial->features->pdata,
                        .n_features = polynomial->features->len,
                        .target = misses };

  polynomial->rmse =
      oxi_agreement_measure (self->validation.estimates, self->study->target, n_rows).rmse;
  self->stated = g_new (gdouble, n_rows);
  for (guint row = 0; row < n_rows; row++) {
    self->stated[row] = polynomial->rmse;
    misses[row] = self->validation.estimates[row] - self->study->target[row];
    if (!isnan (misses[row]))
      rows[errors.n_rows++] = row;
  }
  return self->spread_degree == 0 || oxi_spread_fit (polynomial, &errors, self->study->groups,
                                                     self->spread_degree, self->stated, error);
}

gboolean
oxi_calibration_run (OxiCalibration *self, const gchar *field, GError **error)
{
  const OxiStudy *study = self->study;
  guint n_rows = oxi_dataset_count_rows (study->table);

  self->training.samples = study->samples;
  self->training.groups = study->groups;
  self->is_simulated = self->training.simulated.n_rows > 0 || oxi_has_simulated_rows (study->table);
  self->validation = (OxiValidation){ .estimates = new_unknown (n_rows),
                                      .means = new_unknown (n_rows),
                                      .covered = g_new0 (gboolean, n_rows) };
  self->polynomial = oxi_train (&self->training, self->columns, error);
  if (!self->polynomial || !validate (self, field, error) || !state_uncertainty (self, error)) {
    g_prefix_error (error, "%s: ", oxi_dataset_get_source (study->table));
    return FALSE;
  }
  widen_for_baseline (self->polynomial);
  oxi_follow_up_store (&self->follow_up, self->polynomial);
  return TRUE;
}

void
oxi_calibration_clear (OxiCalibration *self)
{
  g_clear_pointer (&self->polynomial, oxi_polynomial_free);
  g_free (self->validation.estimates);
  g_free (self->validation.means);
  g_free (self->validation.covered);
  g_free (self->stated);
}

static gchar *
describe_scheme (const OxiCalibration *self)
{
  switch (self->cv.kind) {
    case OXI_CV_GROUP:
      return g_strdup_printf (_ ("leaving out one %s at a time (%u folds)"), self->group,
                              self->validation.n_folds);
    case OXI_CV_LOO:
      return g_strdup (_ ("leaving out one row at a time"));
    case OXI_CV_KFOLD:
      return g_strdup_printf (self->group ? _ ("%u folds of whole groups") : _ ("%u folds"),
                              self->validation.n_folds);
    default:
      return g_strdup_printf (self->group ? _ ("holding out %.0f %% of the groups")
                                          : _ ("holding out %.0f %% of the rows"),
                              100 * self->cv.holdout);
  }
}

gchar *
oxi_calibration_describe (const OxiCalibration *self)
{
  g_autofree gchar *scheme = describe_scheme (self);
  g_autofree gchar *source = g_path_get_basename (oxi_dataset_get_source (self->study->table));

  return g_strdup_printf (_ ("%s: %s on %u rows of %s, validated by %s."), self->polynomial->field,
                          method_names[self->training.options.method], self->study->samples.n_rows,
                          source, scheme);
}

static void
add_introduction (const OxiCalibration *self, OxiReport *report)
{
  const OxiStudy *study = self->study;
  g_autofree gchar *sentence = oxi_calibration_describe (self);
  guint outside = 0;

  oxi_report_add_text (report, "%s", sentence);
  if (study->n_filtered || study->n_incomplete)
    oxi_report_add_text (report, _ ("Rows left out: %u by --where, and %u for lack of a value."),
                         study->n_filtered, study->n_incomplete);
  for (guint i = 0; i < study->samples.n_rows; i++)
    outside += !isnan (self->validation.estimates[study->rows[i]]) &&
               !self->validation.covered[study->rows[i]];
  if (outside)
    oxi_report_add_text (report,
                         _ ("Held-out rows outside their training range: %u. They count here, but "
                            "oxiregression would withhold them."),
                         outside);
  if (self->training.simulated.n_rows)
    oxi_report_add_text (report,
                         _ ("Every fold also trained on %u simulated rows, so the model is marked "
                            "as simulated. None of them was tested on."),
                         self->training.simulated.n_rows);
  if (oxi_has_simulated_rows (study->table))
    oxi_report_add_text (report,
                         _ ("The table is simulated: these figures say nothing about people."));
  if ((!self->group || self->cv.kind == OXI_CV_LOO) &&
      oxi_dataset_find (study->table, "subject", NULL) >= 0)
    oxi_report_add_warning (report,
                            _ ("A subject's rows were in both training and testing, which flatters "
                               "a model. Pass --group subject, and not --cv loo."));
}

/* With one feature the model is a curve. With more, its estimates stand in for that. */
static OxiPlot *
plot_curve (const OxiCalibration *self, guint feature)
{
  const OxiSamples *samples = &self->study->samples;
  const OxiRange *range = &g_array_index (self->polynomial->ranges, OxiRange, feature);
  const gchar *name = self->polynomial->features->pdata[feature];
  g_autofree gchar *title = g_strdup_printf (_ ("Calibration curve: %s"), name);
  OxiPlot *plot = oxi_plot_new (title, name, self->target);
  g_autofree gdouble *x = g_new (gdouble, samples->n_rows + CURVE_POINTS),
                     *y = g_new (gdouble, samples->n_rows + CURVE_POINTS);
  gboolean is_curve = self->polynomial->features->len == 1;
  guint count = is_curve ? CURVE_POINTS : samples->n_rows;

  for (guint i = 0; i < samples->n_rows; i++) {
    x[i] = self->columns[feature][samples->rows[i]];
    y[i] = samples->target[samples->rows[i]];
  }
  oxi_plot_add (plot, OXI_PLOT_POINTS, _ ("reference"), x, y, samples->n_rows);
  for (guint i = 0; i < count; i++) {
    x[i] = is_curve ? range->min + (range->max - range->min) * i / (CURVE_POINTS - 1) : x[i];
    y[i] = is_curve
               ? oxi_polynomial_evaluate (self->polynomial, &x[i])
               : oxi_polynomial_predict (self->polynomial, self->columns, samples->rows[i], NULL);
  }
  oxi_plot_add (plot, is_curve ? OXI_PLOT_LINE : OXI_PLOT_POINTS, _ ("model"), x, y, count);
  return plot;
}

static void
add_selection (const OxiCalibration *self, OxiReport *report, JsonBuilder *json)
{
  const OxiSamples *samples = &self->study->samples;

  oxi_report_add_heading (report, _ ("Stepwise selection"));
  oxi_report_add_cell (report, _ ("feature"));
  oxi_report_add_cell (report, _ ("folds that chose it"));
  json_builder_begin_object (json_builder_set_member_name (json, "chosen_in_folds"));
  for (guint f = 0; f < samples->n_features; f++) {
    oxi_json_add_number (json, samples->names[f], self->validation.chosen[f]);
    if (self->validation.chosen[f] > 0) {
      oxi_report_add_cell (report, samples->names[f]);
      oxi_report_add_number (report, self->validation.chosen[f], 0);
    }
  }
  json_builder_end_object (json);
  oxi_report_end_table (report, 2);
}

static void
add_model (const OxiCalibration *self, OxiReport *report)
{
  const OxiPolynomial *polynomial = self->polynomial;
  g_autofree gchar *features = oxi_list_names ((const gchar *const *) polynomial->features->pdata);
  g_autoptr (GString) number = g_string_new (NULL);

  oxi_report_add_heading (report, _ ("The model, fitted on all rows"));
  oxi_report_add_text (report, _ ("It gives %s from %s."), polynomial->field, features);
  for (guint f = 0; f < MIN (polynomial->features->len, MOST_CURVES); f++)
    oxi_report_take_plot (report, plot_curve (self, f));

  oxi_report_set_detail (report, polynomial->terms->len > MOST_TERMS_IN_TEXT);
  oxi_report_add_cell (report, _ ("term"));
  oxi_report_add_cell (report, _ ("coefficient"));
  for (guint t = 0; t < polynomial->terms->len; t++) {
    g_autofree gchar *name = oxi_polynomial_name_term (polynomial, t);

    oxi_number_append (g_string_truncate (number, 0),
                       g_array_index (polynomial->terms, OxiTerm, t).coefficient, 7);
    oxi_report_add_cell (report, name);
    oxi_report_add_cell (report, number->str);
  }
  oxi_report_end_table (report, 2);
  oxi_report_set_detail (report, FALSE);
}

OxiReport *
oxi_calibration_report (const OxiCalibration *self, JsonBuilder *json, GError **error)
{
  const OxiStudy *study = self->study;
  g_autofree gchar *title = g_strdup_printf (_ ("Calibration of %s"), self->target);
  g_autoptr (OxiReport) report = oxi_report_new (title);
  g_autoptr (GPtrArray) by = g_ptr_array_new_null_terminated (1, NULL, TRUE);

  if (self->group)
    g_ptr_array_add (by, (gpointer) self->group);
  for (const gchar *const *name = self->by; name && *name; name++)
    if (!g_ptr_array_find_with_equal_func (by, *name, g_str_equal, NULL))
      g_ptr_array_add (by, (gpointer) *name);

  gboolean is_saturation = g_str_equal (self->polynomial->field, "spo2");
  OxiScorecard card = { study->table,
                        self->target,
                        study->target,
                        self->validation.estimates,
                        is_saturation ? study->target : study->saturation,
                        (const gchar *const *) by->pdata,
                        self->polynomial->field,
                        self->group,
                        self->stated,
                        self->spread_degree > 0 };

  oxi_json_add_string (json, "target", self->target);
  oxi_json_add_string (json, "method", method_names[self->training.options.method]);
  oxi_json_add_strings (json, "features", (const gchar *const *) self->polynomial->features->pdata);
  json_builder_add_boolean_value (json_builder_set_member_name (json, "simulated"),
                                  self->is_simulated);
  add_introduction (self, report);
  oxi_scorecard_compare (&card, self->validation.means, report, json);
  oxi_scorecard_check_coverage (&card, self->validation.covered, report, json);
  oxi_report_add_heading (report, _ ("On held-out rows"));
  if (!oxi_scorecard_add (&card, "cv", report, json, error))
    return NULL;
  oxi_follow_up_report (&self->follow_up, report, json);
  if (self->training.most_features > 0)
    add_selection (self, report, json);
  add_model (self, report);
  oxi_json_add_strings (json, "warnings", oxi_report_get_warnings (report));
  return g_steal_pointer (&report);
}
