/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "formats/gases/oxigastable.h"
#include "formats/report/oxiodcreport.h"
#include "formats/table/oxidatasettime.h"
#include "models/dissociation/oxipairing.h"
#include "tools/study/oxiscorecard.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

/* Leaving each out takes time in the square of this. */
#define MOST_PAIRS 2000
#define MOST_PATIENTS 5000
/* No level of oxygen settles sooner. */
#define SETTLING_S 30

typedef struct {
  OxiDataset *table;
  gdouble *po2, *spo2, *times;
  /* For each row, its patient. */
  guint *owners;
  GPtrArray *labels;
  GArray *patients;
  /* NaN to find each patient's. */
  gdouble lag;
  gdouble target;
} Analysis;

static void
clear_patient (gpointer data)
{
  g_array_unref (((OxiPatient *) data)->pairs);
  g_free (((OxiPatient *) data)->predictions);
}

static void
clear_analysis (Analysis *self)
{
  g_clear_pointer (&self->table, oxi_dataset_free);
  g_free (self->po2);
  g_free (self->spo2);
  g_free (self->times);
  g_free (self->owners);
  g_ptr_array_unref (self->labels);
  g_array_unref (self->patients);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Analysis, clear_analysis)

static gboolean
read_times (Analysis *self, const gchar *name, GError **error)
{
  OxiDatasetTime time = { 0 };
  g_autoptr (GError) cause = NULL;

  if (oxi_dataset_read_time (self->table, name, &time, self->lag == 0 ? &cause : error)) {
    self->times = time.seconds;
    return TRUE;
  }
  g_free (time.seconds);
  /* Without a lag, times only tell whether the pairs are successive. */
  if (cause && (name || time.column >= 0))
    oxi_command_note (_ ("%s; the times are not used"), cause->message);
  return self->lag == 0;
}

static gboolean
find_patients (Analysis *self, const gchar *group, GError **error)
{
  gint column = oxi_find_subjects (self->table, group, error);

  if (group && column < 0)
    return FALSE;
  if (column < 0) {
    self->owners = g_new0 (guint, oxi_dataset_count_rows (self->table));
    g_ptr_array_add (self->labels, (gpointer) "");
    return TRUE;
  }

  self->owners = oxi_label_rows (self->table, column, self->labels);
  for (guint row = 0; self->labels->len > 1 && row < oxi_dataset_count_rows (self->table); row++)
    if (!oxi_dataset_get_text (self->table, row, column))
      return oxi_fail (error, OXI_ERROR_MISSING, _ ("%s: Line %u names no patient"),
                       oxi_dataset_get_source (self->table),
                       oxi_dataset_get_line (self->table, row));
  return self->labels->len <= MOST_PATIENTS ||
         oxi_fail (error, OXI_ERROR_LIMIT, _ ("%s: There are more than %d patients"),
                   oxi_dataset_get_source (self->table), MOST_PATIENTS);
}

static void
thin_out (OxiPatient *patient, const gchar *source)
{
  g_autoptr (GArray) all = patient->pairs;

  patient->pairs = g_array_new (FALSE, FALSE, sizeof (OxiPair));
  for (guint i = 0; i < MOST_PAIRS; i++)
    g_array_append_val (
        patient->pairs,
        g_array_index (all, OxiPair, (guint64) i * (all->len - 1) / (MOST_PAIRS - 1)));
  oxi_command_note (_ ("%s: Took %d of the %u pairs, evenly spread"), source, MOST_PAIRS, all->len);
}

static gboolean
are_close_in_time (const OxiSeries *po2, const gdouble *spo2)
{
  gdouble last = NAN;
  guint count = 0, close = 0;

  for (guint i = 0; i < po2->n; i++) {
    if (isnan (po2->values[i] + spo2[i]))
      continue;

    gdouble step = fabs (po2->times[i] - last);
    count++;
    close += step > 0 && step < SETTLING_S;
    last = po2->times[i];
  }
  return 2 * close > count;
}

/* For independent pairs, the correlation of each residual with the next has an SD of 1 / √n. */
static gboolean
have_alike_residuals (const OxiPatient *patient)
{
  OxiHill own = oxi_odc_get_curve (&patient->fit);
  guint n = patient->pairs->len;
  g_autofree gdouble *residuals = g_new (gdouble, n);

  for (guint i = 0; i < n; i++) {
    const OxiPair *pair = &g_array_index (patient->pairs, OxiPair, i);

    residuals[i] = pair->spo2 - oxi_hill_saturation (&own, pair->po2);
  }
  return gsl_stats_lag1_autocorrelation (residuals, 1, n) > 3 / sqrt (n);
}

static gboolean
fit_patient (Analysis *self, guint index, GError **error)
{
  guint n_rows = oxi_dataset_count_rows (self->table), n = 0;
  const gchar *source = oxi_dataset_get_source (self->table);
  g_autofree gdouble *times = g_new0 (gdouble, n_rows), *po2 = g_new0 (gdouble, n_rows),
                     *spo2 = g_new0 (gdouble, n_rows);

  for (guint row = 0; row < n_rows; row++) {
    if (self->owners[row] != index)
      continue;
    if (self->times && self->lag != 0 && !(self->times[row] >= (n ? times[n - 1] : -INFINITY)))
      return oxi_fail (error, OXI_ERROR_INVALID,
                       _ ("%s: Line %u: A lag needs a time in every row, in rising order"), source,
                       oxi_dataset_get_line (self->table, row));
    times[n] = self->times ? self->times[row] : 0;
    po2[n] = self->po2[row];
    spo2[n++] = self->spo2[row];
  }

  OxiSeries series = { times, po2, n };
  OxiPatient patient = { .label = self->labels->pdata[index],
                         .n_rows = n,
                         .target = self->target,
                         .lag =
                             isnan (self->lag) ? oxi_pairing_find_lag (&series, spo2) : self->lag };
  if (isnan (patient.lag)) {
    oxi_command_note (_ ("%s: No lag within %g s fits the data, so none is used"),
                      *patient.label ? patient.label : source, (gdouble) OXI_PAIRING_LONGEST_LAG_S);
    patient.lag = 0;
  }
  patient.pairs = oxi_pair_up (&series, spo2, patient.lag);
  if (patient.pairs->len > MOST_PAIRS)
    thin_out (&patient, source);
  patient.predictions = g_new (gdouble, n);
  patient.status = oxi_odc_fit (&patient.fit, &g_array_index (patient.pairs, OxiPair, 0),
                                patient.pairs->len, self->target, patient.predictions);
  patient.is_successive = !isnan (patient.fit.p50) &&
                          (are_close_in_time (&series, spo2) || have_alike_residuals (&patient));
  g_array_append_val (self->patients, patient);
  return TRUE;
}

static gboolean
deliver (const Analysis *self, const gchar *page, gboolean as_json, GError **error)
{
  const OxiPatient *patients = &g_array_index (self->patients, OxiPatient, 0);
  g_autofree gchar *title =
      g_strdup_printf (_ ("Oxygen dissociation in %s"), oxi_dataset_get_source (self->table));
  g_autoptr (OxiReport) report = oxi_report_new (title);
  g_autoptr (JsonBuilder) json = json_builder_begin_object (json_builder_new ());

  if (oxi_has_simulated_rows (self->table))
    oxi_report_add_text (report,
                         _ ("The table is simulated: these figures say nothing about people."));
  if (self->patients->len == 1)
    oxi_odc_report_patient (patients, page != NULL, report, json);
  else
    oxi_odc_report_cohort (patients, self->patients->len, page != NULL, report, json);

  return oxi_command_deliver (report, NULL, page, as_json ? json : NULL, error);
}

static void
clear_gas_options (OxiGasOptions *options)
{
  g_free (options->po2);
  g_free (options->eto2);
  g_free (options->spo2);
  g_free (options->pressure_unit);
  g_free (options->saturation_unit);
  g_free (options->barometric);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (OxiGasOptions, clear_gas_options)

gint
oxi_odc (GStrv arguments)
{
  g_autofree gchar *group = NULL, *lag = NULL, *time = NULL, *target = NULL, *page = NULL;
  g_auto (OxiGasOptions) gas = { 0 };
  gboolean as_json = FALSE;
  const GOptionEntry entries[] = {
    { "po2", 0, 0, G_OPTION_ARG_STRING, &gas.po2, N_ ("The column of oxygen pressures"),
      N_ ("COLUMN") },
    { "eto2", 0, 0, G_OPTION_ARG_STRING, &gas.eto2,
      N_ ("Or that of end-tidal oxygen, as a share of the gas"), N_ ("COLUMN") },
    { "spo2", 0, 0, G_OPTION_ARG_STRING, &gas.spo2, N_ ("The column of saturations"),
      N_ ("COLUMN") },
    { "group", 0, 0, G_OPTION_ARG_STRING, &group,
      N_ ("The column of patients (patient or subject)"), N_ ("COLUMN") },
    { "pressure-unit", 0, 0, G_OPTION_ARG_STRING, &gas.pressure_unit,
      N_ ("Where the table does not tell"), "mmHg|kPa" },
    { "saturation-unit", 0, 0, G_OPTION_ARG_STRING, &gas.saturation_unit,
      N_ ("Where the table does not tell"), "percent|fraction" },
    { "barometric", 0, 0, G_OPTION_ARG_STRING, &gas.barometric,
      N_ ("For end-tidal oxygen (a column baro, or 760)"), N_ ("MMHG") },
    { "lag", 0, 0, G_OPTION_ARG_STRING, &lag,
      N_ ("How long the saturation trails the oxygen, or auto (0)"), N_ ("SECONDS") },
    { "time", 0, 0, G_OPTION_ARG_STRING, &time, N_ ("The column of times, for a lag"),
      N_ ("COLUMN") },
    { "target", 0, 0, G_OPTION_ARG_STRING, &target,
      N_ ("The saturation to find the pressure for (92)"), N_ ("PERCENT") },
    { "report", 0, 0, G_OPTION_ARG_FILENAME, &page, N_ ("Write a page with plots"),
      N_ ("OUT.html") },
    { "json", 0, 0, G_OPTION_ARG_NONE, &as_json, N_ ("Print the figures as JSON"), NULL },
    G_OPTION_ENTRY_NULL,
  };
  g_autofree gchar *path = oxi_command_parse (
      arguments, _ ("PAIRS"),
      _ ("Fits the oxygen dissociation curve of one patient, or of each in a cohort."), entries);
  gboolean finds_lag = g_strcmp0 (lag, "auto") == 0;
  g_auto (Analysis) analysis = { .labels = g_ptr_array_new (),
                                 .patients = g_array_new (FALSE, FALSE, sizeof (OxiPatient)),
                                 .lag = finds_lag ? NAN : 0,
                                 .target = OXI_USUAL_TARGET_SPO2 };
  g_autoptr (GError) error = NULL;

  if (!path)
    return OXI_EXIT_USAGE;
  g_array_set_clear_func (analysis.patients, clear_patient);
  if (!oxi_command_read_number ("--lag", finds_lag ? NULL : lag, -600, 600, &analysis.lag,
                                &error) ||
      !oxi_command_read_number ("--target", target, 1, 100, &analysis.target, &error) ||
      !oxi_command_check_output (page, path, &error))
    return oxi_command_fail (error);

  analysis.table = oxi_command_load_table (path, oxi_gas_table_expects, &gas, &error);
  gboolean is_read =
      analysis.table &&
      oxi_gas_table_read (analysis.table, &gas, &analysis.po2, &analysis.spo2, &error) &&
      read_times (&analysis, time, &error) && find_patients (&analysis, group, &error);
  for (guint i = 0; is_read && i < analysis.labels->len; i++)
    is_read = fit_patient (&analysis, i, &error);
  return is_read && deliver (&analysis, page, as_json, &error) ? EXIT_SUCCESS
                                                               : oxi_command_fail (error);
}
