/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "formats/files/oxioutput.h"
#include "formats/json/oximodeljson.h"
#include "models/regression/oxiagreement.h"
#include "models/regression/oxiestimator.h"
#include "models/vocabulary/oxinames.h"
#include "oxifollowup.h"
#include "oxiscorecard.h"

#include <math.h>

typedef struct {
  OxiModel *model;
  const OxiDataset *table;
  const gboolean *keep;
  const gchar *const *by;
  OxiReport *report;
  JsonBuilder *json;
  /* Each row's subject, or NULL; the columns of the blood; and a bit for each in the reference. */
  guint *groups;
  gdouble *blood[OXI_N_BLOOD_PARAMETERS];
  guint reference;
  gboolean stores_errors;
} Scoring;

static void
clear_scoring (Scoring *scoring)
{
  g_free (scoring->groups);
  for (guint p = 0; p < OXI_N_BLOOD_PARAMETERS; p++)
    g_free (scoring->blood[p]);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Scoring, clear_scoring)

static gboolean
is_expected (const gchar *heading, gconstpointer data)
{
  const OxiModel *model = data;

  for (guint i = 0; i < model->outputs->len; i++) {
    const OxiPolynomial *output = model->outputs->pdata[i];

    if (oxi_heading_is (heading, output->field) ||
        oxi_dataset_expects (heading, output->features->pdata))
      return TRUE;
  }
  return g_str_has_prefix (heading, "r_");
}

/* Just as oxiregression would, so a row outside the model's range has no estimate. */
static gboolean
estimate_rows (const Scoring *scoring, guint output, const gdouble *target, gdouble *estimates,
               gdouble *spreads, guint *n_outside, GError **error)
{
  const OxiDataset *table = scoring->table;
  const OxiPolynomial *polynomial = scoring->model->outputs->pdata[output];
  g_autoptr (OxiEstimator) estimator =
      oxi_estimator_new (scoring->model, oxi_dataset_get_names (table), error);
  g_autofree gdouble *values = g_new (gdouble, oxi_dataset_count_columns (table));

  if (!estimator) {
    g_prefix_error (error, "%s: ", oxi_dataset_get_source (table));
    return FALSE;
  }
  for (guint f = 0; f < polynomial->features->len; f++)
    if (!oxi_dataset_check_numbers (table, oxi_estimator_get_input (estimator, output, f), error))
      return FALSE;

  for (guint row = 0; row < oxi_dataset_count_rows (table); row++) {
    OxiStatus status = OXI_STATUS_OK;

    for (guint column = 0; column < oxi_dataset_count_columns (table); column++)
      values[column] = oxi_dataset_get_values (table, column)[row];
    OxiEstimate estimate = scoring->keep[row] && !isnan (target[row])
                               ? oxi_estimator_process (estimator, output, values, &status)
                               : (OxiEstimate){ .value = NAN };
    estimates[row] = estimate.value;
    spreads[row] = estimate.spread;
    *n_outside += (status & OXI_STATUS_OUTSIDE_CALIBRATION) != 0;
  }
  return TRUE;
}

static gboolean
read_subjects (Scoring *scoring, const gchar *group, const gchar *reference, GError **error)
{
  gboolean is_asked_for = group || reference;
  gint column =
      oxi_dataset_find (scoring->table, group ? group : "subject", is_asked_for ? error : NULL);
  g_auto (GStrv) fields = reference ? oxi_command_split (reference) : NULL;
  g_autoptr (GPtrArray) labels = g_ptr_array_new ();

  if (column < 0)
    return !is_asked_for;
  scoring->groups = oxi_label_rows (scoring->table, column, labels);
  for (guint p = 0; p < OXI_N_BLOOD_PARAMETERS; p++)
    scoring->blood[p] =
        oxi_dataset_read_feature (scoring->table, oxi_blood_parameter_name (p), NULL);
  scoring->reference = fields ? 0 : G_MAXUINT;
  for (gchar **field = fields; field && *field; field++) {
    gint parameter = oxi_blood_parameter_find (*field);

    if (parameter < 0)
      return oxi_fail (error, OXI_ERROR_INVALID, _ ("A blood sample cannot give the field “%s”"),
                       *field);
    if (oxi_dataset_find (scoring->table, *field, error) < 0)
      return FALSE;
    scoring->reference |= 1U << parameter;
  }
  return TRUE;
}

/* @reference has a bit for each OxiBloodParameter that the first samples give. */
static OxiFollowUp
follow_up (const Scoring *scoring, guint output, const gdouble *target, guint reference,
           const OxiPolynomial *only)
{
  const OxiPolynomial *polynomial = scoring->model->outputs->pdata[output];
  g_autoptr (OxiEstimator) estimator =
      oxi_estimator_new (scoring->model, oxi_dataset_get_names (scoring->table), NULL);
  g_autofree guint *rows = g_new (guint, oxi_dataset_count_rows (scoring->table));
  OxiFollowUp result = {
    .table = scoring->table, .groups = scoring->groups, .target = target, .only = only
  };
  guint count = 0;

  for (gint p = 0; p < OXI_N_BLOOD_PARAMETERS; p++)
    if (reference & 1U << p)
      result.blood[p] =
          p == oxi_blood_parameter_find (polynomial->field) ? target : scoring->blood[p];
  for (guint row = 0; row < oxi_dataset_count_rows (scoring->table); row++)
    if (scoring->keep[row] && !isnan (target[row]))
      rows[count++] = row;
  oxi_follow_up_add (&result, estimator, output, rows, count);
  return result;
}

static void
score_adjusted (const Scoring *scoring, guint output, const gdouble *target)
{
  OxiPolynomial *plain = scoring->model->outputs->pdata[output];
  gint own = oxi_blood_parameter_find (plain->field);

  if (!scoring->groups || own < 0)
    return;
  OxiFollowUp result = follow_up (scoring, output, target, scoring->reference, NULL);
  oxi_follow_up_report (&result, scoring->report, scoring->json);
  if (!scoring->stores_errors)
    return;

  result = follow_up (scoring, output, target, 1U << own, plain);
  oxi_follow_up_store (&result, plain);
  for (guint i = 0; i < plain->adjusted->len; i++) {
    OxiPolynomial *trained = plain->adjusted->pdata[i];

    result = follow_up (scoring, output, target, oxi_polynomial_list_references (trained), trained);
    oxi_follow_up_store (&result, trained);
    if (result.n_rows > 0)
      trained->rmse = sqrt ((result.near_squares + result.far_squares) / result.n_rows);
  }
}

static gboolean
score_output (const Scoring *scoring, guint output, const gchar *target_name, GError **error)
{
  OxiPolynomial *polynomial = scoring->model->outputs->pdata[output];
  guint n_rows = oxi_dataset_count_rows (scoring->table), n_outside = 0;
  g_autofree gdouble *target = oxi_dataset_read_feature (scoring->table, target_name, error);
  g_autofree gdouble *saturation = oxi_read_saturation (scoring->table, NULL, NULL);
  g_autofree gdouble *estimates = g_new0 (gdouble, n_rows), *means = g_new (gdouble, n_rows);
  g_autofree gdouble *spreads = g_new0 (gdouble, n_rows);
  gdouble sum = 0, squares = 0;

  if (!target || !estimate_rows (scoring, output, target, estimates, spreads, &n_outside, error))
    return FALSE;

  OxiAgreement agreement = oxi_agreement_measure (estimates, target, n_rows);
  if (agreement.n == 0)
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("%s: No row has both %s and an estimate; %u lie outside the model's range"),
                     oxi_dataset_get_source (scoring->table), target_name, n_outside);
  for (guint row = 0; row < n_rows; row++) {
    sum += isnan (estimates[row]) ? 0 : target[row];
    squares += isnan (estimates[row]) ? 0 : pow ((estimates[row] - target[row]) / spreads[row], 2);
  }

  g_autofree gdouble *stated = g_new (gdouble, n_rows);
  for (guint row = 0; row < n_rows; row++) {
    means[row] = isnan (estimates[row]) ? NAN : sum / agreement.n;
    stated[row] = polynomial->rmse * spreads[row];
  }
  polynomial->rmse = sqrt (squares / agreement.n);

  OxiScorecard card = { scoring->table,
                        target_name,
                        target,
                        estimates,
                        g_str_equal (polynomial->field, "spo2") ? target : saturation,
                        scoring->by,
                        polynomial->field,
                        NULL,
                        stated,
                        polynomial->spread != NULL };
  json_builder_begin_object (json_builder_set_member_name (scoring->json, polynomial->field));
  oxi_json_add_number (scoring->json, "outside_calibration", n_outside);
  oxi_report_add_heading (scoring->report, "%s", polynomial->field);
  oxi_report_add_text (scoring->report, _ ("Rows withheld as outside the model's range: %u."),
                       n_outside);
  oxi_scorecard_compare (&card, means, scoring->report, scoring->json);
  oxi_scorecard_check_withheld (&card, n_outside, n_outside + agreement.n, scoring->report,
                                scoring->json);
  gboolean added = oxi_scorecard_add (&card, "score", scoring->report, scoring->json, error);
  score_adjusted (scoring, output, target);
  json_builder_end_object (scoring->json);
  return added;
}

/* Without a @target, every output that has a column of its name. */
static gboolean
score_outputs (const Scoring *scoring, const gchar *target, const gchar *field, GError **error)
{
  const GPtrArray *outputs = scoring->model->outputs;
  g_autofree gchar *wanted = field                        ? g_strdup (field)
                             : target && outputs->len > 1 ? oxi_field_from_heading (target)
                                                          : NULL;
  guint scored = 0;

  for (guint i = 0; i < outputs->len; i++) {
    const gchar *own = ((const OxiPolynomial *) outputs->pdata[i])->field;

    if (wanted ? !g_str_equal (wanted, own)
               : !target && oxi_dataset_find (scoring->table, own, NULL) < 0)
      continue;
    if (!score_output (scoring, i, target ? target : own, error))
      return FALSE;
    scored++;
  }
  return scored > 0 || oxi_fail (error, OXI_ERROR_MISSING,
                                 _ ("%s: No column matches a field that the model gives; name them "
                                    "with --target and --field"),
                                 oxi_dataset_get_source (scoring->table));
}

static gboolean
write_model (OxiModel *model, const OxiDataset *table, const gchar *path, GError **error)
{
  g_autofree gchar *source = g_path_get_basename (oxi_dataset_get_source (table));
  g_autofree gchar *sentence = g_strdup_printf (_ ("The errors were measured on %s."), source);

  oxi_model_add_remark (model, sentence);
  g_autofree gchar *text = oxi_model_to_json (model);
  return oxi_file_write (path, text, error);
}

gint
oxi_score (GStrv arguments)
{
  g_autofree gchar *model_path = NULL, *target = NULL, *field = NULL, *output = NULL, *page = NULL;
  g_autofree gchar *group = NULL, *reference = NULL;
  g_auto (GStrv) where = NULL, by = NULL;
  gboolean as_json = FALSE;
  const GOptionEntry entries[] = {
    { "model", 0, 0, G_OPTION_ARG_FILENAME, &model_path, N_ ("The model to test"),
      N_ ("MODEL.json") },
    { "target", 0, 0, G_OPTION_ARG_STRING, &target,
      N_ ("The column of the reference (each with a field's name)"), N_ ("COLUMN") },
    { "field", 0, 0, G_OPTION_ARG_STRING, &field, N_ ("Which of the model's fields to test"),
      N_ ("NAME") },
    { "where", 0, 0, G_OPTION_ARG_STRING_ARRAY, &where,
      N_ ("Use only the rows where this holds, as in 'methb<=2'; may be repeated"),
      N_ ("CONDITION") },
    { "by", 0, 0, G_OPTION_ARG_STRING_ARRAY, &by,
      N_ ("Also give the figures for each value of this column; may be repeated"), N_ ("COLUMN") },
    { "group", 0, 0, G_OPTION_ARG_STRING, &group, N_ ("The column of subjects (subject)"),
      N_ ("COLUMN") },
    { "reference", 0, 0, G_OPTION_ARG_STRING, &reference,
      N_ ("The fields that each subject's first sample gives (all in the table)"), "A,B,…" },
    { "output", 'o', 0, G_OPTION_ARG_FILENAME, &output,
      N_ ("Write the model again, with the errors found here"), N_ ("MODEL.json") },
    { "report", 0, 0, G_OPTION_ARG_FILENAME, &page, N_ ("Write a page with plots"),
      N_ ("OUT.html") },
    { "json", 0, 0, G_OPTION_ARG_NONE, &as_json, N_ ("Print the figures as JSON"), NULL },
    G_OPTION_ENTRY_NULL,
  };
  g_autofree gchar *path = oxi_command_parse (arguments, _ ("TABLE"),
                                              _ ("Tests a model on a table of features."), entries);
  g_autoptr (GError) error = NULL;

  if (!path)
    return OXI_EXIT_USAGE;
  if (!oxi_command_require ("--model", model_path, &error) ||
      !oxi_command_check_outputs (output, page, path, &error) ||
      !oxi_command_check_output (page, model_path, &error))
    return oxi_command_fail (error);

  g_autoptr (OxiModel) model = oxi_model_load (model_path, &error);
  g_autoptr (OxiDataset) table =
      model ? oxi_command_load_table (path, is_expected, model, &error) : NULL;
  g_autofree gboolean *keep =
      table ? oxi_select_rows (table, (const gchar *const *) where, &error) : NULL;
  if (!keep)
    return oxi_command_fail (error);

  g_autofree gchar *title =
      g_strdup_printf (_ ("The model “%s” on %s"), model->name, oxi_dataset_get_source (table));
  g_autoptr (OxiReport) report = oxi_report_new (title);
  g_autoptr (JsonBuilder) json = json_builder_begin_object (json_builder_new ());
  g_auto (Scoring) scoring = { .model = model,
                               .table = table,
                               .keep = keep,
                               .by =
                                   by ? (const gchar *const *) by : (const gchar *const[]){ NULL },
                               .report = report,
                               .json = json,
                               .stores_errors = output != NULL };

  if (model->origin == OXI_ORIGIN_SIMULATED)
    oxi_report_add_text (report, _ ("The model comes from simulation."));
  if (oxi_has_simulated_rows (table))
    oxi_report_add_text (report,
                         _ ("The table is simulated: these figures say nothing about people."));
  if (!read_subjects (&scoring, group, reference, &error) ||
      !score_outputs (&scoring, target, field, &error) ||
      (output && !write_model (model, table, output, &error)))
    return oxi_command_fail (error);

  oxi_json_add_strings (json, "warnings", oxi_report_get_warnings (report));
  return oxi_command_deliver (report, output, page, as_json ? json : NULL, &error)
             ? EXIT_SUCCESS
             : oxi_command_fail (error);
}
