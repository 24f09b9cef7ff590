/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "formats/files/oxioutput.h"
#include "formats/json/oxitubejson.h"
#include "formats/table/oxiheadings.h"
#include "models/ecmo/oxitubefit.h"
#include "models/regression/oxiagreement.h"
#include "models/vocabulary/oxinames.h"
#include "tools/study/oxiscorecard.h"

#include <math.h>

#define MOST_SAMPLES 1000
#define CURVE_POINTS 51

static const gchar *const concentration_names[] = { "concentration", "chb", "hb", "thb", NULL };
static const gchar *const saturation_names[] = {
  "saturation", "so2", "svo2", "spo2", "sao2", NULL
};

typedef struct {
  OxiDataset *table;
  const gchar *concentration_name;
  GArray *wavelengths;
  GPtrArray *absorbances;
  OxiTubeSamples samples;
} Preparation;

static void
clear_preparation (Preparation *self)
{
  g_clear_pointer (&self->table, oxi_dataset_free);
  g_clear_pointer (&self->wavelengths, g_array_unref);
  g_clear_pointer (&self->absorbances, g_ptr_array_unref);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Preparation, clear_preparation)

static gboolean
is_expected (const gchar *heading, gconstpointer unused)
{
  return oxi_dataset_expects (heading, concentration_names) ||
         oxi_dataset_expects (heading, saturation_names);
}

/* "663", "663 nm" and "absorbance_663". */
static guint
read_wavelength (const gchar *heading)
{
  static const gchar *const words_before[] = { "a", "abs", "absorbance", NULL };
  g_auto (GStrv) words = oxi_heading_split (heading);
  gchar **word = words + (words[0] && g_strv_contains (words_before, words[0]));

  return word[0] && (!word[1] || (g_str_equal (word[1], "nm") && !word[2]))
             ? oxi_channel_wavelength (word[0])
             : 0;
}

static const gdouble *
read_whole_column (const OxiDataset *table, gint column, GError **error)
{
  if (column < 0 || !oxi_dataset_check_numbers (table, column, error))
    return NULL;
  for (guint row = 0; row < oxi_dataset_count_rows (table); row++) {
    if (isnan (oxi_dataset_get_values (table, column)[row])) {
      g_set_error (error, OXI_ERROR, OXI_ERROR_MISSING,
                   _ ("%s: Line %u, column %s: the value is missing"),
                   oxi_dataset_get_source (table), oxi_dataset_get_line (table, row),
                   oxi_dataset_get_names (table)[column]);
      return NULL;
    }
  }
  return oxi_dataset_get_values (table, column);
}

static gint
find_any (const OxiDataset *table, const gchar *const *names, GError **error)
{
  for (const gchar *const *name = names; *name; name++)
    if (oxi_dataset_find (table, *name, NULL) >= 0)
      return oxi_dataset_find (table, *name, NULL);
  return oxi_dataset_find (table, names[0], error);
}

static gboolean
read_spectra (Preparation *self, GError **error)
{
  const gchar *const *headings = oxi_dataset_get_names (self->table);

  self->wavelengths = g_array_new (FALSE, FALSE, sizeof (guint));
  self->absorbances = g_ptr_array_new ();
  for (guint column = 0; headings[column]; column++) {
    guint nm = read_wavelength (headings[column]), place = 0;
    const gdouble *values = nm ? read_whole_column (self->table, column, error) : NULL;

    if (nm && !values)
      return FALSE;
    while (place < self->wavelengths->len && g_array_index (self->wavelengths, guint, place) < nm)
      place++;
    if (place < self->wavelengths->len && g_array_index (self->wavelengths, guint, place) == nm)
      return oxi_fail (error, OXI_ERROR_INVALID, _ ("%s: Two columns are for %u nm"),
                       oxi_dataset_get_source (self->table), nm);
    if (values) {
      g_array_insert_val (self->wavelengths, place, nm);
      g_ptr_array_insert (self->absorbances, place, (gpointer) values);
    }
  }
  return self->wavelengths->len >= 2 ||
         oxi_fail (error, OXI_ERROR_MISSING,
                   _ ("%s: At least two columns of absorbances are needed, with headings such as "
                      "absorbance_663 or 663"),
                   oxi_dataset_get_source (self->table));
}

static gboolean
load (Preparation *self, const gchar *path, GError **error)
{
  self->table = oxi_command_load_table (path, is_expected, NULL, error);
  if (!self->table)
    return FALSE;

  gint column = find_any (self->table, concentration_names, error);
  const gdouble *concentration = read_whole_column (self->table, column, error);
  const gdouble *saturation =
      concentration
          ? read_whole_column (self->table, find_any (self->table, saturation_names, error), error)
          : NULL;
  guint n = oxi_dataset_count_rows (self->table);

  if (!saturation || !read_spectra (self, error))
    return FALSE;
  if (n > MOST_SAMPLES)
    return oxi_fail (error, OXI_ERROR_LIMIT, _ ("%s: There are more than %d samples"),
                     oxi_dataset_get_source (self->table), MOST_SAMPLES);
  for (guint row = 0; row < n; row++)
    if (saturation[row] < 0 || saturation[row] > 100.5)
      return oxi_fail (error, OXI_ERROR_INVALID,
                       _ ("%s: Line %u: a saturation of %g is not from 0 to 100 %%"),
                       oxi_dataset_get_source (self->table),
                       oxi_dataset_get_line (self->table, row), saturation[row]);
  self->concentration_name = oxi_dataset_get_names (self->table)[column];
  self->samples = (OxiTubeSamples){ n,
                                    self->wavelengths->len,
                                    concentration,
                                    saturation,
                                    &g_array_index (self->wavelengths, guint, 0),
                                    (const gdouble *const *) self->absorbances->pdata };
  return TRUE;
}

static gboolean
read_pair (const OxiTubeSamples *samples, const gchar *text, OxiTubeChoice *choice, GError **error)
{
  g_auto (GStrv) items = oxi_command_split (text);

  for (guint i = 0; g_strv_length (items) == 2 && i < samples->n_wavelengths; i++)
    if (samples->wavelengths[i] == oxi_channel_wavelength (items[0]) ||
        samples->wavelengths[i] == oxi_channel_wavelength (items[1]))
      *(choice->red < 0 ? &choice->red : &choice->infrared) = i;
  return !text || choice->infrared >= 0 ||
         oxi_fail (error, OXI_ERROR_INVALID,
                   _ ("--wavelengths must be two of the table's, as in 663,933, and not “%s”"),
                   text);
}

static OxiPlot *
plot_curves (const OxiTubeSamples *samples, const OxiTubeChoice *choice, const OxiTubeModel *model)
{
  OxiPlot *plot =
      oxi_plot_new (_ ("Calibration curves"), _ ("Saturation, %"), _ ("Quotient of absorbances"));
  g_autofree gdouble *quotients = g_new (gdouble, samples->n_samples);
  gdouble x[CURVE_POINTS], y[CURVE_POINTS];

  for (guint i = 0; i < samples->n_samples; i++)
    quotients[i] = oxi_tube_model_find_quotient (
        model, (OxiAbsorbances){ samples->absorbance[choice->red][i],
                                 samples->absorbance[choice->infrared][i] });
  oxi_plot_add (plot, OXI_PLOT_POINTS, _ ("samples"), samples->saturation, quotients,
                samples->n_samples);
  for (guint is_low = 0; is_low < 2; is_low++) {
    for (guint i = 0; i < CURVE_POINTS; i++) {
      x[i] = 100.0 * i / (CURVE_POINTS - 1);
      y[i] = oxi_tube_curve_evaluate (is_low ? &model->low : &model->high, x[i]);
    }
    oxi_plot_add (plot, is_low ? OXI_PLOT_DASHED : OXI_PLOT_LINE,
                  is_low ? _ ("diluted") : _ ("concentrated"), x, y, CURVE_POINTS);
  }
  return plot;
}

static gboolean
assess (const Preparation *self, const OxiTubeChoice *choice, OxiTubeModel *model,
        OxiReport *report, JsonBuilder *json, GError **error)
{
  const OxiTubeSamples *samples = &self->samples;
  g_autofree gdouble *estimates = g_new (gdouble, samples->n_samples);
  OxiScorecard card = { .table = self->table,
                        .target_name = _ ("saturation"),
                        .target = samples->saturation,
                        .estimates = estimates,
                        .saturation = samples->saturation,
                        .by = (const gchar *[]){ self->concentration_name, NULL } };

  oxi_tube_estimate (samples, choice, model, FALSE, estimates);
  OxiAgreement plain = oxi_agreement_measure (estimates, samples->saturation, samples->n_samples);
  oxi_tube_estimate (samples, choice, model, TRUE, estimates);
  OxiAgreement corrected =
      oxi_agreement_measure (estimates, samples->saturation, samples->n_samples);
  model->rmse = corrected.rmse;

  oxi_json_add_number (json, "red", model->red_nm);
  oxi_json_add_number (json, "infrared", model->infrared_nm);
  oxi_json_add_number (json, "offset", model->offset);
  oxi_json_add_number (json, "uncorrected_mae", plain.mae);
  oxi_report_add_text (report, _ ("Wavelengths %u and %u nm, and d = %.4g."), model->red_nm,
                       model->infrared_nm, model->offset);
  oxi_report_add_text (
      report, _ ("Concentrated: %.5g exp (%.5g s) %+.5g. Diluted: %.5g exp (%.5g s) %+.5g."),
      model->high.alpha, model->high.beta, model->high.gamma, model->low.alpha, model->low.beta,
      model->low.gamma);
  oxi_report_add_text (report,
                       _ ("The mean absolute error is %.2f points with the correction, and %.2f by "
                          "the concentrated curve alone."),
                       corrected.mae, plain.mae);
  oxi_report_add_text (
      report, _ ("These are the samples that the model was chosen on; new blood will err more."));
  if (model->origin == OXI_ORIGIN_SIMULATED)
    oxi_report_add_text (report,
                         _ ("The table is simulated: these figures say nothing about real blood."));
  oxi_report_take_plot (report, plot_curves (samples, choice, model));
  oxi_report_add_heading (report, _ ("With the correction"));
  return oxi_scorecard_add (&card, "error", report, json, error);
}

gint
oxi_ecmo (GStrv arguments)
{
  g_autofree gchar *wavelengths = NULL, *offset = NULL, *output = NULL, *page = NULL;
  gboolean as_json = FALSE;
  const GOptionEntry entries[] = {
    { "wavelengths", 0, 0, G_OPTION_ARG_STRING, &wavelengths,
      N_ ("The pair to use (the best of the table's)"), "663,933" },
    { "offset", 0, 0, G_OPTION_ARG_STRING, &offset, N_ ("The constant d (the best)"), "D" },
    { "output", 'o', 0, G_OPTION_ARG_FILENAME, &output, N_ ("Write the model for oxiecmo"),
      N_ ("MODEL.json") },
    { "report", 0, 0, G_OPTION_ARG_FILENAME, &page, N_ ("Write a page with plots"),
      N_ ("OUT.html") },
    { "json", 0, 0, G_OPTION_ARG_NONE, &as_json, N_ ("Print the figures as JSON"), NULL },
    G_OPTION_ENTRY_NULL,
  };
  g_autofree gchar *path =
      oxi_command_parse (arguments, _ ("SAMPLES"),
                         _ ("Fits the curves for oxiecmo. The table has the columns concentration "
                            "and saturation, and one of\nabsorbances for each wavelength."),
                         entries);
  OxiTubeChoice choice = { -1, -1, NAN };
  g_auto (Preparation) preparation = { 0 };
  g_autoptr (GError) error = NULL;
  OxiTubeModel model;

  if (!path)
    return OXI_EXIT_USAGE;
  if (!oxi_command_read_number ("--offset", offset, -100, 100, &choice.offset, &error) ||
      !oxi_command_check_outputs (output, page, path, &error) ||
      !load (&preparation, path, &error) ||
      !read_pair (&preparation.samples, wavelengths, &choice, &error))
    return oxi_command_fail (error);
  if (!oxi_tube_fit (&preparation.samples, &choice, &model, &error)) {
    g_prefix_error (&error, "%s: ", oxi_dataset_get_source (preparation.table));
    return oxi_command_fail (error);
  }

  g_autoptr (OxiReport) report = oxi_report_new (_ ("Saturation in a tube"));
  g_autoptr (JsonBuilder) json = json_builder_begin_object (json_builder_new ());
  g_autofree gchar *source = g_path_get_basename (oxi_dataset_get_source (preparation.table));
  g_autofree gchar *description =
      g_strdup_printf (_ ("Fitted on %u samples of %s."), preparation.samples.n_samples, source);

  model.origin =
      oxi_has_simulated_rows (preparation.table) ? OXI_ORIGIN_SIMULATED : OXI_ORIGIN_FITTED;
  if (!assess (&preparation, &choice, &model, report, json, &error))
    return oxi_command_fail (error);

  g_autofree gchar *model_text = oxi_tube_model_to_json (&model, description);
  if ((output && !oxi_file_write (output, model_text, &error)) ||
      !oxi_command_deliver (report, output, page, as_json ? json : NULL, &error))
    return oxi_command_fail (error);
  return EXIT_SUCCESS;
}
