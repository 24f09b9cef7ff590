/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "formats/files/oxioutput.h"
#include "models/vocabulary/oxinames.h"
#include "oximanifest.h"

#include <math.h>

typedef struct {
  const OxiDataset *manifest;
  OxiDataset *table;
} Study;

static gpointer
read_session (const OxiSession *session, gconstpointer unused, GError **error)
{
  return oxi_session_read (session, error);
}

/* The manifest's other columns, such as a skin tone, are copied to every row. */
static void
add_session (guint row, gpointer session, gpointer data)
{
  Study *study = data;
  const OxiDataset *manifest = study->manifest;
  const gchar *const *headings = oxi_dataset_get_names (manifest);
  OxiDataset *table = study->table;
  guint first = oxi_dataset_count_rows (table);

  for (guint c = 0; headings[c]; c++)
    if (*headings[c] && !oxi_manifest_is_own_column (headings[c]))
      oxi_dataset_ensure_column (table,
                                 oxi_heading_is (headings[c], "subject") ? "subject" : headings[c]);
  guint n_copied = oxi_dataset_count_columns (table);
  oxi_session_data_append (session, table);

  for (guint column = 0; column < n_copied; column++) {
    gint source = oxi_dataset_find (manifest, oxi_dataset_get_names (table)[column], NULL);

    for (guint added = first; source >= 0 && added < oxi_dataset_count_rows (table); added++)
      if (isnan (oxi_dataset_get_values (table, column)[added]))
        oxi_dataset_set (table, added, column, oxi_dataset_get_values (manifest, source)[row],
                         oxi_dataset_get_text (manifest, row, source));
  }
}

static gboolean
extract (const gchar *path, const OxiSession *defaults, const gchar *output, GError **error)
{
  g_autoptr (OxiDataset) manifest = oxi_manifest_load (path, error);
  g_autoptr (OxiDataset) table = oxi_dataset_new ("");
  g_autofree gchar *folder = g_path_get_dirname (path);
  Study study = { manifest, table };
  OxiManifestJob job = { defaults,     folder,      output,
                         read_session, add_session, (GDestroyNotify) oxi_session_data_free,
                         &study };

  if (!manifest || !oxi_manifest_run (manifest, &job, error))
    return FALSE;
  if (oxi_dataset_count_rows (table) == 0)
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("%s: No reference sample has readings around it; check the times, and what "
                        "the gate dropped"),
                     oxi_dataset_get_source (manifest));

  g_autofree gchar *text = oxi_dataset_to_csv (table);
  return oxi_file_write (output ? output : "-", text, error);
}

gint
oxi_features (GStrv arguments)
{
  g_autofree gchar *output = NULL, *features = NULL, *references = NULL, *time_column = NULL,
                   *extractor = NULL, *lag = NULL;
  g_autofree gchar *window = NULL, *duration = NULL, *channels = NULL, *rate = NULL, *sensor = NULL;
  g_auto (OxiStages) stages = { 0 };
  OxiSession session = { .stages = &stages, .duration = OXI_USUAL_BLOCK_S, .window = 10 };
  const GOptionEntry entries[] = {
    { "output", 'o', 0, G_OPTION_ARG_FILENAME, &output, N_ ("The table to write (standard output)"),
      N_ ("TABLE.csv") },
    { "features", 0, 0, G_OPTION_ARG_STRING, &features,
      N_ ("The fields to keep; also inverse ratios, and log_FIELD (all fields)"), "A,B,…" },
    { "references", 0, 0, G_OPTION_ARG_STRING, &references,
      N_ ("The references' columns to keep, as in 'SaO2 (%):spo2,methb' (all numbers)"),
      N_ ("MAP") },
    { "time", 0, 0, G_OPTION_ARG_STRING, &time_column, N_ ("The references' column of times"),
      N_ ("COLUMN") },
    OXI_STAGE_OPTIONS (stages),
    { "extractor", 0, 0, G_OPTION_ARG_STRING, &extractor, N_ ("Another name for --ratio"),
      N_ ("ELEMENTS") },
    { "lag", 0, 0, G_OPTION_ARG_STRING, &lag,
      N_ ("How long the reference trails the light, or auto (0)"), N_ ("SECONDS") },
    { "window", 0, 0, G_OPTION_ARG_STRING, &window,
      N_ ("How long to average around each reference sample (10)"), N_ ("SECONDS") },
    { "interpolate", 0, 0, G_OPTION_ARG_NONE, &session.interpolate,
      N_ ("Give a row for each reading, with the reference interpolated"), NULL },
    { "duration", 0, 0, G_OPTION_ARG_STRING, &duration, N_ ("The length of a block (13.65)"),
      N_ ("SECONDS") },
    { "channels", 0, 0, G_OPTION_ARG_STRING, &channels,
      N_ ("Columns and their channels, as in RED_ADC:660,IR_ADC:905"), N_ ("MAP") },
    { "rate", 0, 0, G_OPTION_ARG_STRING, &rate, N_ ("Samples a second; overrides the time column"),
      N_ ("HZ") },
    { "sensor", 0, 0, G_OPTION_ARG_FILENAME, &sensor,
      N_ ("A sensor profile, for the wavelengths of red and infrared"), N_ ("PROFILE") },
    G_OPTION_ENTRY_NULL,
  };
  g_autofree gchar *path =
      oxi_command_parse (arguments, _ ("MANIFEST"),
                         _ ("Makes one table of features from a study. The manifest has the "
                            "columns subject, recording and\nreference, and may have rate, "
                            "channels, sensor, lag, start and any others."),
                         entries);
  g_auto (GStrv) feature_names = oxi_command_split (features);
  g_autoptr (GError) error = NULL;

  if (!path)
    return OXI_EXIT_USAGE;
  session.channels = channels;
  session.sensor = sensor;
  if (!stages.ratio)
    stages.ratio = g_steal_pointer (&extractor);
  session.references = references;
  session.time_column = time_column;
  session.features = feature_names[0] ? (const gchar *const *) feature_names : NULL;
  if (!oxi_manifest_read_lag ("--lag", lag, &session.lag, &error) ||
      !oxi_command_read_number ("--window", window, 1, 3600, &session.window, &error) ||
      !oxi_command_read_number ("--duration", duration, 2, 120, &session.duration, &error) ||
      !oxi_command_read_number ("--rate", rate, OXI_MIN_RATE, OXI_MAX_RATE, &session.rate,
                                &error) ||
      !oxi_command_check_output (output, path, &error) || !extract (path, &session, output, &error))
    return oxi_command_fail (error);
  return EXIT_SUCCESS;
}
