/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxicomparison.h"

#include "formats/table/oxidatasetvitals.h"
#include "models/vocabulary/oxinames.h"
#include "oxichainrun.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

#define LONGEST_DAYS 31
/* A display drops a reading that is older than this. */
#define STALE_S 2.0
/* For times that have been rounded. */
#define SLACK_S 1e-6

/* The newest value at @time, unless it is over @oldest seconds old. */
static gdouble
read_newest (const OxiSeries *series, gdouble time, gdouble oldest)
{
  guint next = oxi_series_find (series, time + SLACK_S);

  return next > 0 && time - series->times[next - 1] <= oldest ? series->values[next - 1] : NAN;
}

/* Monitors log 0 for these while they have no value. */
static gboolean
is_known (const gchar *field, gdouble value)
{
  static const gchar *const positive[] = { "spo2", "pulse_rate", "breath_rate", NULL };

  return value > 0 || (!isnan (value) && !g_strv_contains (positive, field));
}

/* The median of the columns whose entry in @fields is @field. A sample counts for one second. */
static gdouble *
sample_reference (const OxiTrack *reference, const gchar *const *fields, const gchar *field,
                  gdouble lag, guint n_seconds)
{
  gdouble *values = g_new (gdouble, n_seconds);
  g_autofree gdouble *votes = g_new (gdouble, oxi_dataset_count_columns (reference->columns));

  for (guint second = 0; second < n_seconds; second++) {
    guint n_votes = 0;

    for (guint c = 0; fields[c]; c++) {
      OxiSeries series = oxi_track_get_series (reference, c);

      if (!g_str_equal (fields[c], field))
        continue;
      votes[n_votes] = read_newest (&series, second + lag, 1 - SLACK_S);
      n_votes += is_known (field, votes[n_votes]);
    }
    values[second] = n_votes > 0 ? gsl_stats_median (votes, 1, n_votes) : NAN;
  }
  return values;
}

static gdouble *
sample_display (const OxiTrack *readings, const gchar *field, guint n_seconds)
{
  gint column = oxi_find_name (oxi_dataset_get_names (readings->columns), field);

  if (column < 0)
    return NULL;

  OxiSeries series = oxi_track_get_series (readings, column);
  gdouble *values = g_new (gdouble, n_seconds);
  for (guint second = 0; second < n_seconds; second++)
    values[second] = read_newest (&series, second, STALE_S);
  return values;
}

static void
clear_trace (gpointer data)
{
  OxiTrace *trace = data;

  g_free (trace->field);
  g_free (trace->reference);
  for (guint chain = 0; chain < OXI_MAX_CHAINS; chain++)
    g_free (trace->shown[chain]);
}

static gboolean
add_traces (OxiComparison *self, const OxiChainRun *run, const OxiTrack *reference,
            const gchar *const *fields, gdouble lag, GError **error)
{
  self->recording = g_strdup (oxi_dataset_get_source (run->readings.columns));
  if (run->length > LONGEST_DAYS * 86400)
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("%s: A recording to be scored may last at most %d days"), self->recording,
                     LONGEST_DAYS);

  self->n_seconds = ceil (run->length - SLACK_S);
  for (guint c = 0; fields[c]; c++) {
    if (oxi_comparison_find (self, fields[c]) || oxi_field_is_status (fields[c]) ||
        g_str_equal (fields[c], "time"))
      continue;
    OxiTrace trace = { .field = g_strdup (fields[c]),
                       .reference =
                           sample_reference (reference, fields, fields[c], lag, self->n_seconds) };
    g_array_append_val (self->traces, trace);
  }
  return TRUE;
}

/* A name that the user gave stands as it is. */
static GStrv
name_fields (const OxiSession *session, const OxiTrack *reference)
{
  const gchar *const *headings = oxi_dataset_get_names (reference->columns);
  GStrv fields = g_new0 (gchar *, oxi_dataset_count_columns (reference->columns) + 1);
  g_autoptr (OxiMeanings) meanings = oxi_dataset_find_meanings (reference->columns, headings);

  for (guint c = 0; headings[c]; c++) {
    const OxiVitalHint *hint = &meanings->columns[c].hint;
    g_autofree gchar *field = hint->vital == OXI_VITAL_SPO2 && !hint->is_flag
                                  ? g_strdup ("spo2")
                                  : oxi_field_from_heading (headings[c]);
    /* As "SpO2 Reminder" and "SpO2 valid" are. */
    gboolean is_about_spo2 = g_str_equal (field, "spo2") && (hint->is_other || hint->is_flag);

    fields[c] = is_about_spo2 || (session->references && oxi_field_is_value (headings[c]))
                    ? g_strdup (headings[c])
                    : g_steal_pointer (&field);
  }
  return fields;
}

OxiComparison *
oxi_comparison_new (const OxiSession *session, const gchar *const *chains, GError **error)
{
  g_autoptr (OxiComparison) self = g_atomic_rc_box_new0 (OxiComparison);
  g_auto (OxiTrack) reference = oxi_track_new ("");

  self->subject = g_strdup (session->subject);
  self->traces = g_array_new (FALSE, FALSE, sizeof (OxiTrace));
  g_array_set_clear_func (self->traces, clear_trace);
  if (isnan (session->lag)) {
    g_set_error (
        error, OXI_ERROR, OXI_ERROR_INVALID,
        _ ("Give the lag in seconds, since one that is fitted to a chain would favour that chain"));
    return NULL;
  }
  if (!oxi_session_read_reference (session, &reference, error))
    return NULL;

  g_auto (GStrv) names = name_fields (session, &reference);
  const gchar *const *fields = (const gchar *const *) names;
  for (guint chain = 0; chains[chain]; chain++) {
    g_auto (OxiChainRun) run = { 0 };

    if (!oxi_chain_run (&run, chains[chain], session, fields, error)) {
      if (chains[1])
        g_prefix_error (error, "“%s”: ", chains[chain]);
      return NULL;
    }
    if (chain == 0 && !add_traces (self, &run, &reference, fields, session->lag, error))
      return NULL;
    self->time_taken[chain] = run.time_taken;
    self->is_simulated |= run.is_simulated;
    for (guint i = 0; i < self->traces->len; i++) {
      OxiTrace *trace = &g_array_index (self->traces, OxiTrace, i);

      trace->shown[chain] = sample_display (&run.readings, trace->field, self->n_seconds);
    }
  }
  return g_steal_pointer (&self);
}

OxiComparison *
oxi_comparison_ref (OxiComparison *self)
{
  return g_atomic_rc_box_acquire (self);
}

static void
clear_comparison (gpointer data)
{
  OxiComparison *self = data;

  g_free (self->subject);
  g_free (self->recording);
  g_array_unref (self->traces);
}

void
oxi_comparison_unref (OxiComparison *self)
{
  g_atomic_rc_box_release_full (self, clear_comparison);
}

const OxiTrace *
oxi_comparison_find (const OxiComparison *self, const gchar *field)
{
  for (guint i = 0; i < self->traces->len; i++)
    if (g_str_equal (g_array_index (self->traces, OxiTrace, i).field, field))
      return &g_array_index (self->traces, OxiTrace, i);
  return NULL;
}

void
oxi_tally_add (OxiTally *self, const OxiComparison *comparison, const gchar *field, guint chain,
               const OxiRules *rules)
{
  const OxiTrace *trace = oxi_comparison_find (comparison, field);

  for (guint second = rules->from; trace && second < comparison->n_seconds; second++) {
    gdouble miss =
        trace->shown[chain] ? fabs (trace->shown[chain][second] - trace->reference[second]) : NAN;

    self->n += !isnan (trace->reference[second]);
    if (isnan (miss))
      continue;
    self->shown++;
    self->right += miss <= rules->right;
    self->wrong += miss > rules->wrong;
    self->squares += miss * miss;
  }
}
