/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxicurvetable.h"

#include "formats/table/oxidatasetfile.h"
#include "formats/table/oxidatasetrows.h"
#include "models/dissociation/oxipairing.h"
#include "models/vocabulary/oxierror.h"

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
  GPtrArray *labels, *notes;
  gdouble lag, target;
} Analysis;

static void
clear_analysis (Analysis *self)
{
  g_clear_pointer (&self->table, oxi_dataset_free);
  g_free (self->po2);
  g_free (self->spo2);
  g_free (self->times);
  g_free (self->owners);
  g_ptr_array_unref (self->labels);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Analysis, clear_analysis)

static gboolean
take_times (Analysis *self, OxiDatasetTime *time, const gchar *name, GError **error)
{
  if (!time->fault) {
    self->times = g_array_steal (time->seconds, NULL);
    return TRUE;
  }
  if (self->lag != 0) {
    g_propagate_error (error, g_steal_pointer (&time->fault));
    return FALSE;
  }
  /* Without a lag, times only tell whether the pairs are successive. */
  if (name || time->column >= 0)
    g_ptr_array_add (self->notes,
                     g_strdup_printf (_ ("%s; the times are not used"), time->fault->message));
  return TRUE;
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
thin_out (Analysis *self, OxiPatient *patient, const gchar *source)
{
  g_autoptr (GArray) all = patient->pairs;

  patient->pairs = g_array_new (FALSE, FALSE, sizeof (OxiPair));
  for (guint i = 0; i < MOST_PAIRS; i++)
    g_array_append_val (
        patient->pairs,
        g_array_index (all, OxiPair, (guint64) i * (all->len - 1) / (MOST_PAIRS - 1)));
  g_ptr_array_add (self->notes, g_strdup_printf (_ ("%s: Took %d of the %u pairs, evenly spread"),
                                                 source, MOST_PAIRS, all->len));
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
fit_patient (Analysis *self, guint index, OxiPatient *result, GError **error)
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
  OxiPatient patient = { .label = g_strdup (self->labels->pdata[index]),
                         .n_rows = n,
                         .target = self->target,
                         .lag =
                             isnan (self->lag) ? oxi_pairing_find_lag (&series, spo2) : self->lag };
  if (isnan (patient.lag)) {
    g_ptr_array_add (self->notes,
                     g_strdup_printf (_ ("%s: No lag within %g s fits the data, so none is used"),
                                      *patient.label ? patient.label : source,
                                      (gdouble) OXI_PAIRING_LONGEST_LAG_S));
    patient.lag = 0;
  }
  patient.pairs = oxi_pair_up (&series, spo2, patient.lag);
  if (patient.pairs->len > MOST_PAIRS)
    thin_out (self, &patient, source);
  patient.predictions = g_new (gdouble, n);
  patient.status = oxi_odc_fit (&patient.fit, &g_array_index (patient.pairs, OxiPair, 0),
                                patient.pairs->len, self->target, patient.predictions);
  patient.is_successive = !isnan (patient.fit.p50) &&
                          (are_close_in_time (&series, spo2) || have_alike_residuals (&patient));
  *result = patient;
  return TRUE;
}

static const gdouble *
find_step (const OxiDataset *table, guint step, const gchar *field)
{
  g_autofree gchar *name = g_strdup_printf ("pair%u_%s", step, field);
  gint column = oxi_dataset_find (table, name, NULL);

  return column < 0 ? NULL : oxi_dataset_get_values (table, column);
}

/* Each row of oxidissociation lists the settled pairs so far; its po2 and spo2 are no pair. */
static void
take_steps (Analysis *self, OxiDatasetTime *time)
{
  const gdouble *po2 = find_step (self->table, 1, "po2"), *spo2;
  guint last = oxi_dataset_count_rows (self->table);

  if (!po2 || last-- == 0)
    return;

  g_autoptr (OxiDataset) rows = self->table;
  self->table = oxi_dataset_new (oxi_dataset_get_source (rows));
  oxi_dataset_add_column (self->table, "po2 (mmHg)");
  oxi_dataset_add_column (self->table, "spo2 (%)");
  g_clear_error (&time->fault);
  time->column = oxi_dataset_find (self->table, "time", &time->fault);
  while (last > 0 && isnan (po2[last]))
    last--;
  for (guint step = 1; (po2 = find_step (rows, step, "po2")) &&
                       (spo2 = find_step (rows, step, "spo2")) && (step == 1 || !isnan (po2[last]));
       step++) {
    guint row = oxi_dataset_add_row (self->table, oxi_dataset_get_line (rows, last));

    oxi_dataset_set (self->table, row, 0, po2[last], NULL);
    oxi_dataset_set (self->table, row, 1, spo2[last], NULL);
  }
}

OxiCurves *
oxi_curves_load (const gchar *path, const OxiCurveOptions *options, GPtrArray *notes,
                 GError **error)
{
  g_auto (OxiDatasetTime) time = { 0 };
  g_auto (Analysis) self = { .table =
                                 oxi_dataset_load_timed (path, oxi_gas_table_expects, &options->gas,
                                                         options->time, &time, notes, error),
                             .labels = g_ptr_array_new (),
                             .notes = notes,
                             .lag = options->lag,
                             .target = options->target };
  g_autoptr (OxiCurves) curves = g_new0 (OxiCurves, 1);

  if (!self.table)
    return NULL;
  curves->is_simulated = oxi_has_simulated_rows (self.table);
  take_steps (&self, &time);
  if (!oxi_gas_table_read (self.table, &options->gas, &self.po2, &self.spo2, notes, error) ||
      !take_times (&self, &time, options->time, error) ||
      !find_patients (&self, options->group, error))
    return NULL;
  curves->patients = g_new (OxiPatient, self.labels->len);
  for (; curves->n_patients < self.labels->len; curves->n_patients++)
    if (!fit_patient (&self, curves->n_patients, &curves->patients[curves->n_patients], error))
      return NULL;
  return g_steal_pointer (&curves);
}
