/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "formats/files/oxioutput.h"
#include "formats/json/oximodeljson.h"
#include "models/regression/oxiagreement.h"
#include "models/vocabulary/oxinames.h"
#include "oxicalibration.h"

#include <math.h>

#define METHODS "ols|pls|pcr|difference"
#define TERMS "linear|quadratic|cubic"
#define SPREADS "constant|" TERMS
#define SCALES "zscore|minmax|none"
#define SCHEMES "group|loo|kfold|holdout"

/* The options as they were typed. */
typedef struct {
  gchar *target, *features, *method, *components, *terms, *scale, *group, *cv, *folds, *holdout,
      *seed, *uncertainty;
  gchar *stepwise, *simulated, *saturation, *baseline, *field, *name, *output, *report, *reference;
  GStrv where, by;
  gboolean balance, append, json;
} Options;

static void
clear_options (Options *options)
{
  gchar *strings[] = { options->target,     options->features,   options->method,
                       options->components, options->terms,      options->scale,
                       options->group,      options->cv,         options->folds,
                       options->holdout,    options->seed,       options->stepwise,
                       options->simulated,  options->saturation, options->baseline,
                       options->field,      options->name,       options->output,
                       options->report,     options->reference,  options->uncertainty };

  for (guint i = 0; i < G_N_ELEMENTS (strings); i++)
    g_free (strings[i]);
  g_strfreev (options->where);
  g_strfreev (options->by);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Options, clear_options)

static gchar *
parse_options (GStrv arguments, Options *o)
{
  const GOptionEntry entries[] = {
    { "target", 0, 0, G_OPTION_ARG_STRING, &o->target, N_ ("The column to predict"),
      N_ ("COLUMN") },
    { "features", 0, 0, G_OPTION_ARG_STRING, &o->features,
      N_ ("The columns to predict it from; also inverse ratios, and log_COLUMN"), "A,B,…" },
    { "method", 0, 0, G_OPTION_ARG_STRING, &o->method, N_ ("How to fit (ols)"), METHODS },
    { "components", 0, 0, G_OPTION_ARG_STRING, &o->components, N_ ("For pls and pcr (2)"),
      N_ ("N") },
    { "terms", 0, 0, G_OPTION_ARG_STRING, &o->terms,
      N_ ("Whether to add squares and products (linear)"), TERMS },
    { "scale", 0, 0, G_OPTION_ARG_STRING, &o->scale, N_ ("How to scale the terms (zscore)"),
      SCALES },
    { "balance", 0, 0, G_OPTION_ARG_NONE, &o->balance,
      N_ ("Weigh the rows to even out the target's distribution"), NULL },
    { "where", 0, 0, G_OPTION_ARG_STRING_ARRAY, &o->where,
      N_ ("Use only the rows where this holds, as in 'methb<=2'; may be repeated"),
      N_ ("CONDITION") },
    { "stepwise", 0, 0, G_OPTION_ARG_STRING, &o->stepwise,
      N_ ("Choose up to this many of the features, anew in each fold"), N_ ("N") },
    { "simulated", 0, 0, G_OPTION_ARG_FILENAME, &o->simulated,
      N_ ("Also train on these simulated rows, shifted onto the real ones"), N_ ("TABLE") },
    { "group", 0, 0, G_OPTION_ARG_STRING, &o->group,
      N_ ("The column of subjects, whose rows are held out together"), N_ ("COLUMN") },
    { "reference", 0, 0, G_OPTION_ARG_STRING, &o->reference,
      N_ ("Fit a model that is adjusted by one blood sample of these columns"), "A,B,…" },
    { "cv", 0, 0, G_OPTION_ARG_STRING, &o->cv,
      N_ ("How to validate (group with --group, else kfold)"), SCHEMES },
    { "folds", 0, 0, G_OPTION_ARG_STRING, &o->folds, N_ ("For kfold (10)"), N_ ("N") },
    { "holdout", 0, 0, G_OPTION_ARG_STRING, &o->holdout,
      N_ ("The share that holdout tests on (0.25)"), N_ ("SHARE") },
    { "seed", 0, 0, G_OPTION_ARG_STRING, &o->seed, N_ ("Shuffles kfold and holdout (0)"),
      N_ ("N") },
    { "uncertainty", 0, 0, G_OPTION_ARG_STRING, &o->uncertainty,
      N_ ("How the uncertainty depends on the features (constant)"), SPREADS },
    { "by", 0, 0, G_OPTION_ARG_STRING_ARRAY, &o->by,
      N_ ("Also give the figures for each value of this column; may be repeated"), N_ ("COLUMN") },
    { "saturation", 0, 0, G_OPTION_ARG_STRING, &o->saturation,
      N_ ("The column of the saturation (sao2, so2 or spo2)"), N_ ("COLUMN") },
    { "baseline", 0, 0, G_OPTION_ARG_STRING, &o->baseline,
      N_ ("For difference: the most MetHb that counts as normal (2)"), N_ ("PERCENT") },
    { "field", 0, 0, G_OPTION_ARG_STRING, &o->field,
      N_ ("The field that the model gives (from the target's name)"), N_ ("NAME") },
    { "name", 0, 0, G_OPTION_ARG_STRING, &o->name, N_ ("The model's name (from its file's)"),
      N_ ("NAME") },
    { "output", 'o', 0, G_OPTION_ARG_FILENAME, &o->output,
      N_ ("Write the model, fitted on all rows"), N_ ("MODEL.json") },
    { "append", 0, 0, G_OPTION_ARG_NONE, &o->append,
      N_ ("Keep the other fields that the model file gives"), NULL },
    { "report", 0, 0, G_OPTION_ARG_FILENAME, &o->report, N_ ("Write a page with plots"),
      N_ ("OUT.html") },
    { "json", 0, 0, G_OPTION_ARG_NONE, &o->json, N_ ("Print the figures as JSON"), NULL },
    G_OPTION_ENTRY_NULL,
  };

  return oxi_command_parse (
      arguments, _ ("TABLE"),
      _ ("Fits a model on a table of features, and validates it on rows that it has not seen."),
      entries);
}

static gboolean
read_method (const Options *o, OxiTraining *training, GError **error)
{
  OxiFitOptions *fit = &training->options;
  guint method = OXI_METHOD_OLS, terms = 0, scale = OXI_SCALE_ZSCORE;

  *fit = (OxiFitOptions){ .components = 2, .balance = o->balance, .baseline = 2 };
  if (!oxi_command_read_choice ("--method", o->method, METHODS, &method, error) ||
      !oxi_command_read_choice ("--terms", o->terms, TERMS, &terms, error) ||
      !oxi_command_read_choice ("--scale", o->scale, SCALES, &scale, error) ||
      !oxi_command_read_count ("--components", o->components, 1, OXI_MAX_TERMS, &fit->components,
                               error) ||
      !oxi_command_read_count ("--stepwise", o->stepwise, 1, OXI_MAX_FEATURES,
                               &training->most_features, error) ||
      !oxi_command_read_number ("--baseline", o->baseline, 0, 100, &fit->baseline, error))
    return FALSE;

  fit->method = method;
  fit->degree = terms + 1;
  fit->scale = scale;
  if (o->components && method != OXI_METHOD_PLS && method != OXI_METHOD_PCR)
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("--components needs --method pls or pcr"));
  if (method == OXI_METHOD_DIFFERENCE && (o->stepwise || o->terms))
    return oxi_fail (
        error, OXI_ERROR_INVALID,
        _ ("The difference method has its own terms, and takes neither --terms nor --stepwise"));
  return TRUE;
}

static gboolean
read_scheme (const Options *o, OxiCvOptions *cv, GError **error)
{
  guint kind = o->holdout ? OXI_CV_HOLDOUT : o->group && !o->folds ? OXI_CV_GROUP : OXI_CV_KFOLD;

  *cv = (OxiCvOptions){ .folds = 10, .holdout = 0.25 };
  if (!oxi_command_read_choice ("--cv", o->cv, SCHEMES, &kind, error) ||
      !oxi_command_read_count ("--folds", o->folds, 2, G_MAXINT, &cv->folds, error) ||
      !oxi_command_read_number ("--holdout", o->holdout, 0.01, 0.99, &cv->holdout, error) ||
      !oxi_command_read_count ("--seed", o->seed, 0, G_MAXUINT32, &cv->seed, error))
    return FALSE;
  cv->kind = kind;
  return kind != OXI_CV_GROUP || o->group ||
         oxi_fail (error, OXI_ERROR_MISSING, _ ("--cv group needs --group"));
}

static gboolean
check_names (const Options *o, const gchar *path, const gchar *const *features, GError **error)
{
  if (g_strv_length ((GStrv) features) > OXI_MAX_FEATURES)
    return oxi_fail (error, OXI_ERROR_LIMIT, _ ("A model has at most %d features"),
                     OXI_MAX_FEATURES);
  if (g_strv_contains (features, o->target))
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("The target %s cannot be a feature too"),
                     o->target);
  for (; *features; features++)
    if (g_strv_contains (features + 1, *features))
      return oxi_fail (error, OXI_ERROR_INVALID,
                       _ ("The feature %s is named twice, and so collinear with itself"),
                       *features);
  return oxi_command_check_outputs (o->output, o->report, path, error) &&
         oxi_command_check_outputs (o->output, o->report, o->simulated, error);
}

static gboolean
check_reference (const Options *o, const OxiFitOptions *fit, GError **error)
{
  if (o->reference && (!*o->reference || !o->group || (o->output && !o->append)))
    return oxi_fail (error, OXI_ERROR_MISSING,
                     _ ("--reference needs columns and --group, and --append to write a model"));
  if (o->reference && (o->stepwise || o->simulated || fit->method == OXI_METHOD_DIFFERENCE))
    return oxi_fail (
        error, OXI_ERROR_INVALID,
        _ ("--reference does not go with --stepwise, --simulated or the difference method"));
  return TRUE;
}

/* Puts it in place of one for the same field and the same kind of sample. */
static void
replace_polynomial (GPtrArray *list, OxiPolynomial *polynomial)
{
  for (guint i = list->len; i-- > 0;) {
    const OxiPolynomial *old = list->pdata[i];

    if (g_str_equal (old->field, polynomial->field) &&
        oxi_polynomial_list_references (old) == oxi_polynomial_list_references (polynomial))
      g_ptr_array_remove_index (list, i);
  }
  g_ptr_array_add (list, polynomial);
}

static GPtrArray *
find_adjusted (const OxiModel *model, const gchar *field)
{
  for (guint i = 0; i < model->outputs->len; i++)
    if (g_str_equal (((OxiPolynomial *) model->outputs->pdata[i])->field, field))
      return ((OxiPolynomial *) model->outputs->pdata[i])->adjusted;
  return NULL;
}

static gboolean
write_model (const Options *o, OxiCalibration *calibration, GError **error)
{
  g_autofree gchar *file_name = g_filename_display_basename (o->output);
  g_autofree gchar *sentence = oxi_calibration_describe (calibration);
  g_autoptr (OxiModel) model = o->append && g_file_test (o->output, G_FILE_TEST_EXISTS)
                                   ? oxi_model_load (o->output, error)
                                   : oxi_model_new ("", "", OXI_ORIGIN_FITTED);

  if (!model)
    return FALSE;
  if (g_str_has_suffix (file_name, ".json"))
    *strrchr (file_name, '.') = '\0';
  if (o->name || !*model->name) {
    g_free (model->name);
    model->name = g_strdup (o->name ? o->name : file_name);
  }
  if (!o->reference || !strstr (model->description, sentence))
    oxi_model_add_remark (model, sentence);
  if (calibration->is_simulated && model->origin == OXI_ORIGIN_FITTED)
    model->origin = OXI_ORIGIN_SIMULATED;

  GPtrArray *list =
      o->reference ? find_adjusted (model, calibration->polynomial->field) : model->outputs;
  if (!list)
    return oxi_fail (error, OXI_ERROR_MISSING,
                     _ ("%s does not give %s yet; fit that without --reference first"), o->output,
                     calibration->polynomial->field);
  replace_polynomial (list, g_steal_pointer (&calibration->polynomial));
  g_autofree gchar *text = oxi_model_to_json (model);
  return oxi_file_write (o->output, text, error);
}

static gboolean
calibrate (const Options *o, const gchar *path, GError **error)
{
  g_auto (GStrv) features = oxi_command_split (o->features),
                 blood = o->reference ? oxi_command_split (o->reference) : NULL;
  g_auto (OxiStudy) study = { 0 }, simulated = { 0 };
  g_auto (OxiCalibration) calibration = {
    .study = &study, .target = o->target, .group = o->group, .by = (const gchar *const *) o->by
  };
  OxiStudyColumns columns = { o->target,
                              o->saturation,
                              o->group,
                              (const gchar *const *) features,
                              (const gchar *const *) o->where,
                              FALSE };

  if (!oxi_command_require ("--target", o->target, error) ||
      !oxi_command_require ("--features", o->features, error) ||
      !read_method (o, &calibration.training, error) || !read_scheme (o, &calibration.cv, error) ||
      !oxi_command_read_choice ("--uncertainty", o->uncertainty, SPREADS,
                                &calibration.spread_degree, error) ||
      !check_reference (o, &calibration.training.options, error) ||
      !check_names (o, path, columns.features, error))
    return FALSE;
  columns.needs_saturation = calibration.training.options.method == OXI_METHOD_DIFFERENCE;
  if (!oxi_study_load (&study, path, &columns, error) ||
      (blood && !oxi_study_add_baselines (&study, (const gchar *const *) blood, error)))
    return FALSE;
  columns.group = NULL;
  columns.conditions = NULL;
  if (o->simulated && !oxi_study_load (&simulated, o->simulated, &columns, error))
    return FALSE;

  g_autofree gchar *field = o->field ? g_strdup (o->field) : oxi_field_from_heading (o->target);
  if (!oxi_field_is_value (field))
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("A model cannot give the field “%s”; choose another with --field"), field);
  calibration.training.simulated = simulated.samples;
  if (!oxi_calibration_run (&calibration, field, error))
    return FALSE;

  g_autoptr (JsonBuilder) json = json_builder_begin_object (json_builder_new ());
  g_autoptr (OxiReport) report = oxi_calibration_report (&calibration, json, error);
  return report && (!o->output || write_model (o, &calibration, error)) &&
         oxi_command_deliver (report, o->output, o->report, o->json ? json : NULL, error);
}

gint
oxi_calibrate (GStrv arguments)
{
  g_auto (Options) options = { 0 };
  g_autofree gchar *path = parse_options (arguments, &options);
  g_autoptr (GError) error = NULL;

  if (!path)
    return OXI_EXIT_USAGE;
  return calibrate (&options, path, &error) ? EXIT_SUCCESS : oxi_command_fail (error);
}
