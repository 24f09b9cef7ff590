/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxisession.h"

#include "formats/files/oxitext.h"
#include "formats/recording/oxirecording.h"
#include "formats/table/oxichannelmap.h"
#include "formats/table/oxidatasetvitals.h"
#include "formats/table/oxiheadings.h"
#include "models/clock/oxialign.h"
#include "models/regression/oxifeature.h"
#include "models/vocabulary/oxinames.h"

#include <math.h>

#define LONGEST_LAG_S 60.0
#define CONVINCING_CORRELATION 0.5
#define STATUS_BITS (8 * sizeof (OxiStatus))
#define NOTES (OXI_STATUS_UNCALIBRATED | OXI_STATUS_SIMULATED)

typedef struct {
  OxiTrack track;
  gdouble duration;
  guint n_dropped, n_flagged[STATUS_BITS];
} Readings;

struct _OxiSessionData {
  OxiTrack readings, reference;
  gdouble lag, window;
  gboolean interpolate;
};

OxiTrack
oxi_track_new (const gchar *source)
{
  return (OxiTrack){ oxi_dataset_new (source), g_array_new (FALSE, FALSE, sizeof (gdouble)) };
}

void
oxi_track_clear (OxiTrack *track)
{
  g_clear_pointer (&track->columns, oxi_dataset_free);
  g_clear_pointer (&track->times, g_array_unref);
}

OxiSeries
oxi_track_get_series (const OxiTrack *track, guint column)
{
  return (OxiSeries){ (const gdouble *) (gpointer) track->times->data,
                      oxi_dataset_get_values (track->columns, column), track->times->len };
}

static void
add_reading (const GstOxiInfo *info, const gdouble *row, gpointer data)
{
  Readings *readings = data;
  const gchar *const *fields = gst_oxi_info_get_fields (info);
  OxiStatus status = oxi_status_from_value (row[gst_oxi_info_find_field (info, "status")]) & ~NOTES;
  /* A reading describes the middle of its block. */
  gdouble time = row[gst_oxi_info_find_field (info, "time")] - readings->duration / 2;
  guint index = oxi_dataset_add_row (readings->track.columns, 0);

  g_array_append_val (readings->track.times, time);
  readings->n_dropped += status != OXI_STATUS_OK;
  for (guint bit = 0; bit < STATUS_BITS; bit++)
    readings->n_flagged[bit] += (status >> bit) & 1;
  /* The table's columns begin with these, in whatever order the stages run. */
  for (const gchar *const *prefix = (const gchar *[]){ "snr", "pulse_rate", NULL };
       index == 0 && *prefix; prefix++)
    for (guint i = 0; fields[i]; i++)
      if (g_str_has_prefix (fields[i], *prefix))
        oxi_dataset_ensure_column (readings->track.columns, fields[i]);
  for (guint i = 0; fields[i]; i++) {
    OxiFeature feature;

    if (!g_str_equal (fields[i], "time") && !oxi_field_is_status (fields[i]) &&
        oxi_feature_find (&feature, fields[i], fields, NULL))
      oxi_dataset_set (readings->track.columns, index,
                       oxi_dataset_ensure_column (readings->track.columns, fields[i]),
                       oxi_feature_read (&feature, row), NULL);
  }
}

static gboolean
choose_features (OxiTrack *track, const gchar *const *names, GError **error)
{
  g_autoptr (OxiDataset) chosen = oxi_dataset_new (oxi_dataset_get_source (track->columns));

  for (guint row = 0; row < track->times->len; row++)
    oxi_dataset_add_row (chosen, 0);
  for (; *names; names++) {
    g_autofree gdouble *values = oxi_dataset_read_feature (track->columns, *names, error);
    guint column = oxi_dataset_ensure_column (chosen, *names);

    if (!values)
      return FALSE;
    for (guint row = 0; row < track->times->len; row++)
      oxi_dataset_set (chosen, row, column, values[row], NULL);
  }
  oxi_dataset_free (track->columns);
  track->columns = g_steal_pointer (&chosen);
  return TRUE;
}

static gboolean
run_pipeline (const OxiSession *session, OxiTrack *track, GError **error)
{
  g_autoptr (OxiRunner) runner = oxi_runner_new ();
  g_autoptr (GString) reasons = g_string_new (NULL);
  Readings readings = { .track = *track, .duration = session->duration };
  const gchar *name = oxi_dataset_get_source (track->columns), *ratio = session->stages->ratio;

  oxi_runner_add (runner, "oxifilesrc", "location", session->recording, "channels",
                  session->channels, "rate", session->rate, "sensor", session->sensor, NULL);
  /* A model is fitted to what it will be given. The ratio is named, so that it is not optional. */
  oxi_runner_add (runner, "oxivitals", "duration", session->duration, "pulse",
                  session->stages->pulse, "ratio", ratio && *ratio ? ratio : "oxiratio", "gate",
                  session->stages->gate, "regression", "identity", NULL);
  oxi_runner_add (runner, "fakesink", NULL);
  if (!oxi_runner_run (runner, name, add_reading, &readings, error))
    return FALSE;

  for (guint bit = 0; oxi_status_flag_name (bit); bit++)
    if (readings.n_flagged[bit])
      g_string_append_printf (reasons, "; %u %s", readings.n_flagged[bit],
                              oxi_status_flag_name (bit));
  oxi_command_note (_ ("%s: The gate dropped values from %u of %u readings%s"), name,
                    readings.n_dropped, track->times->len, reasons->str);
  return !session->features || choose_features (track, session->features, error);
}

static gdouble
read_recording_start (const OxiSession *session, gdouble *wrap)
{
  OxiRecordingOptions options = { .channels = session->channels, .rate = session->rate };
  g_autoptr (OxiRecording) recording =
      g_file_test (session->recording, G_FILE_TEST_IS_REGULAR)
          ? oxi_recording_open (session->recording, &options, NULL, NULL)
          : NULL;

  return recording ? oxi_recording_get_start (recording, wrap) : NAN;
}

/* When the recording began, on the reference's clock. */
static gdouble
find_origin (const OxiSession *session, const OxiDatasetTime *time, gdouble first,
             const gchar *name)
{
  gdouble wrap = session->start_wrap, start = session->start;

  if (isnan (start) && time->is_clock)
    start = read_recording_start (session, &wrap);
  if (isnan (start) && time->is_clock)
    oxi_command_note (_ ("%s: Its first row is taken as the start of the recording, which has no "
                         "clock. If that is wrong, add a column “start” to the manifest"),
                      name);
  if (isnan (start))
    return time->is_clock ? first : 0;

  /* Where either side has only the time of day, they are within half a day of each other. */
  wrap = MAX (wrap, time->wrap);
  return wrap > 0 ? first - remainder (first - start, wrap) : start;
}

static gboolean
is_expected (const gchar *heading, gconstpointer data)
{
  const OxiSession *session = data;

  return oxi_heading_read (heading).kind == OXI_HEADING_TIME ||
         g_strcmp0 (heading, session->time_column) == 0 ||
         (session->references && oxi_channel_map_expects (heading, session->references));
}

static gboolean
any_known (const gdouble *values, guint n)
{
  for (guint i = 0; i < n; i++)
    if (!isnan (values[i]))
      return TRUE;
  return FALSE;
}

static gboolean
has_numbers (const OxiDataset *table, guint column)
{
  return any_known (oxi_dataset_get_values (table, column), oxi_dataset_count_rows (table));
}

static void
clean_references (OxiDataset *table, const OxiTrack *track, const GArray *columns)
{
  g_autoptr (GPtrArray) sentences = g_ptr_array_new_with_free_func (g_free);

  oxi_dataset_clean_readings (table, &g_array_index (columns, gint, 0),
                              oxi_dataset_get_names (track->columns), columns->len, sentences);
  for (guint i = 0; i < sentences->len; i++)
    oxi_command_note ("%s: %s", oxi_dataset_get_source (table), (gchar *) sentences->pdata[i]);
}

/* Adds the wanted columns to @track, and their places in the table to @columns. */
static gboolean
choose_references (const OxiSession *session, const OxiDataset *table, guint time_column,
                   OxiTrack *track, GArray *columns, GError **error)
{
  const gchar *const *headings = oxi_dataset_get_names (table);
  g_auto (GStrv) wanted = NULL, names = NULL;

  if (session->references && !oxi_mapping_parse (session->references, &wanted, &names, error))
    return FALSE;
  for (guint i = 0; wanted ? wanted[i] != NULL : headings[i] != NULL; i++) {
    gint column = wanted ? oxi_dataset_find (table, wanted[i], error) : (gint) i;

    if (column < 0 || (wanted && !oxi_dataset_check_numbers (table, column, error)))
      return FALSE;
    if (!wanted && (i == time_column || !*headings[i]))
      continue;
    g_autoptr (GError) text = NULL;
    if (wanted || (has_numbers (table, i) && oxi_dataset_check_numbers (table, i, &text))) {
      oxi_dataset_add_column (track->columns, wanted ? names[i] : headings[i]);
      g_array_append_val (columns, column);
    } else if (text) {
      oxi_command_note (_ ("%s. The column was left out"), text->message);
    }
  }
  return columns->len > 0 || oxi_fail (error, OXI_ERROR_MISSING,
                                       _ ("%s: There is no column of numbers beside the time"),
                                       oxi_dataset_get_source (table));
}

static gint
compare_times (gconstpointer a, gconstpointer b, gpointer times)
{
  gdouble first = ((const gdouble *) times)[*(const guint *) a],
          second = ((const gdouble *) times)[*(const guint *) b];

  return (first > second) - (first < second);
}

gboolean
oxi_session_read_reference (const OxiSession *session, OxiTrack *track, GError **error)
{
  g_autoptr (GPtrArray) notes = g_ptr_array_new_with_free_func (g_free);
  g_auto (OxiDatasetTime) time = { 0 };
  g_autoptr (OxiDataset) table = oxi_dataset_load_timed (session->reference, is_expected, session,
                                                         session->time_column, &time, notes, error);
  g_autoptr (GArray) columns = g_array_new (FALSE, FALSE, sizeof (gint)),
                     rows = g_array_new (FALSE, FALSE, sizeof (guint));

  for (guint i = 0; i < notes->len; i++)
    oxi_command_note ("%s", (const gchar *) notes->pdata[i]);
  if (table && time.fault) {
    g_propagate_error (error, g_steal_pointer (&time.fault));
    return FALSE;
  }
  if (!table || !choose_references (session, table, time.column, track, columns, error))
    return FALSE;

  gdouble *seconds = &g_array_index (time.seconds, gdouble, 0);
  for (guint row = 0; row < oxi_dataset_count_rows (table); row++)
    if (!isnan (seconds[row]))
      g_array_append_val (rows, row);
  if (rows->len == 0)
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("%s: No row has a time"),
                     oxi_dataset_get_source (table));
  g_array_sort_with_data (rows, compare_times, seconds);
  clean_references (table, track, columns);

  gdouble origin = find_origin (session, &time, seconds[g_array_index (rows, guint, 0)],
                                oxi_dataset_get_source (table));
  for (guint i = 0; i < rows->len; i++) {
    guint row = g_array_index (rows, guint, i);
    gdouble since_start = seconds[row] - origin;

    oxi_dataset_add_row (track->columns, 0);
    g_array_append_val (track->times, since_start);
    for (guint c = 0; c < columns->len; c++)
      oxi_dataset_set (track->columns, i, c,
                       oxi_dataset_get_values (table, g_array_index (columns, gint, c))[row], NULL);
  }
  return TRUE;
}

/* By the ratio or level that follows the first reference column best. */
static gdouble
estimate_lag (const OxiTrack *readings, const OxiTrack *reference, gboolean by_any,
              const gchar *name)
{
  const gchar *const *fields = oxi_dataset_get_names (readings->columns);
  OxiSeries follower = oxi_track_get_series (reference, 0);
  gdouble best = 0, best_correlation = 0;
  const gchar *best_field = NULL;

  for (guint i = 0; fields[i]; i++) {
    OxiSeries leader = oxi_track_get_series (readings, i);
    gdouble correlation = 0;
    gdouble lag =
        by_any || g_str_has_prefix (fields[i], "r_") || g_str_has_prefix (fields[i], "dc_")
            ? oxi_series_find_lag (&leader, &follower, LONGEST_LAG_S, &correlation)
            : 0;

    if (correlation > best_correlation) {
      best = lag;
      best_correlation = correlation;
      best_field = fields[i];
    }
  }
  if (best_correlation < CONVINCING_CORRELATION || fabs (best) >= LONGEST_LAG_S) {
    oxi_command_note (_ ("%s: No lag within %g s fits the data, so none is used"), name,
                      LONGEST_LAG_S);
    return 0;
  }
  oxi_command_note (_ ("%s: The reference trails by %.1f s, going by %s (correlation %.2f)"), name,
                    best, best_field, best_correlation);
  return best;
}

/* A row at @time, on the recording's clock. Gives FALSE, and no row, if either side has nothing. */
static gboolean
add_row (const OxiSessionData *session, guint index, OxiDataset *table)
{
  const OxiTrack *readings = &session->readings, *reference = &session->reference;
  gdouble lag = session->lag;
  const gchar *const *features = oxi_dataset_get_names (readings->columns),
                     *const *references = oxi_dataset_get_names (reference->columns);
  guint n_features = oxi_dataset_count_columns (readings->columns),
        n_references = oxi_dataset_count_columns (reference->columns);
  gdouble time = session->interpolate ? g_array_index (readings->times, gdouble, index)
                                      : g_array_index (reference->times, gdouble, index) - lag;
  g_autofree gdouble *values = g_new0 (gdouble, n_references + n_features);

  for (guint c = 0; c < n_references; c++) {
    OxiSeries series = oxi_track_get_series (reference, c);

    values[c] = session->interpolate ? oxi_series_interpolate (&series, time + lag, INFINITY)
                                     : series.values[index];
  }
  for (guint c = 0; c < n_features; c++) {
    OxiSeries series = oxi_track_get_series (readings, c);

    values[n_references + c] =
        session->interpolate
            ? series.values[index]
            : oxi_series_average (&series, time - session->window / 2, time + session->window / 2);
  }
  if (!any_known (values, n_references) || !any_known (values + n_references, n_features))
    return FALSE;

  guint row = oxi_dataset_add_row (table, 0);
  oxi_dataset_set (table, row, oxi_dataset_ensure_column (table, "time"), time, NULL);
  for (guint c = 0; c < n_references; c++) {
    g_autofree gchar *name = g_strconcat (
        g_strv_contains (features, references[c]) ? "reference_" : "", references[c], NULL);

    oxi_dataset_set (table, row, oxi_dataset_ensure_column (table, name), values[c], NULL);
  }
  for (guint c = 0; c < n_features; c++)
    oxi_dataset_set (table, row, oxi_dataset_ensure_column (table, features[c]),
                     values[n_references + c], NULL);
  return TRUE;
}

OxiSessionData *
oxi_session_read (const OxiSession *session, GError **error)
{
  g_autofree gchar *name = oxi_file_display_name (session->recording);
  OxiSessionData *self = g_new (OxiSessionData, 1);

  *self = (OxiSessionData){ oxi_track_new (name), oxi_track_new (""), session->lag, session->window,
                            session->interpolate };
  if (!oxi_session_read_reference (session, &self->reference, error) ||
      !run_pipeline (session, &self->readings, error)) {
    oxi_session_data_free (self);
    return NULL;
  }
  if (isnan (self->lag))
    self->lag = estimate_lag (&self->readings, &self->reference, session->features != NULL, name);
  return self;
}

void
oxi_session_data_free (OxiSessionData *self)
{
  oxi_track_clear (&self->readings);
  oxi_track_clear (&self->reference);
  g_free (self);
}

void
oxi_session_data_append (const OxiSessionData *self, OxiDataset *table)
{
  guint count = (self->interpolate ? &self->readings : &self->reference)->times->len, kept = 0;

  for (guint i = 0; i < count; i++)
    kept += add_row (self, i, table);
  oxi_command_note (self->interpolate
                        ? _ ("%s: %u of %u readings have values, and lie between reference samples")
                        : _ ("%s: %u of %u reference samples have readings around them"),
                    oxi_dataset_get_source (self->readings.columns), kept, count);
}
