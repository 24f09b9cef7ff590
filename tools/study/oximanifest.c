/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oximanifest.h"

#include "formats/table/oxitimecolumn.h"
#include "models/vocabulary/oxinames.h"
#include "tools/common/oxijobs.h"

#include <math.h>

#define LONGEST_LAG_S 86400

static const gchar *const own_columns[] = { "recording", "reference", "references",
                                            "rate",      "channels",  "sensor",
                                            "lag",       "start",     NULL };

gboolean
oxi_manifest_is_own_column (const gchar *heading)
{
  return oxi_dataset_expects (heading, own_columns);
}

static gboolean
is_expected (const gchar *heading, gconstpointer unused)
{
  return oxi_heading_is (heading, "subject") || oxi_manifest_is_own_column (heading);
}

static const gchar *
get_text (const OxiDataset *manifest, guint row, const gchar *name, const gchar *fallback)
{
  gint column = oxi_dataset_find (manifest, name, NULL);
  const gchar *text = column >= 0 ? oxi_dataset_get_text (manifest, row, column) : NULL;

  return text ? text : fallback;
}

gboolean
oxi_manifest_read_lag (const gchar *name, const gchar *text, gdouble *lag, GError **error)
{
  *lag = g_strcmp0 (text, "auto") == 0 ? NAN : *lag;
  return g_strcmp0 (text, "auto") == 0 ||
         oxi_command_read_number (name, text, -LONGEST_LAG_S, LONGEST_LAG_S, lag, error);
}

/* A manifest written on Windows has backslashes. */
static gchar *
find_file (const gchar *folder, const gchar *name)
{
  gchar *path = g_path_is_absolute (name) || g_str_equal (folder, ".")
                    ? g_strdup (name)
                    : g_build_filename (folder, name, NULL);

  return g_file_test (path, G_FILE_TEST_EXISTS) ? path : g_strdelimit (path, "\\", '/');
}

static gboolean
read_settings (const OxiDataset *manifest, guint row, OxiSession *session, GError **error)
{
  const gchar *start = get_text (manifest, row, "start", NULL);
  gdouble number =
      start ? oxi_dataset_get_values (manifest, oxi_dataset_find (manifest, "start", NULL))[row]
            : NAN;
  gdouble unit = oxi_time_find_epoch_unit (number);
  OxiStamp stamp = { .seconds = unit > 0 ? number * unit : number };

  if (!get_text (manifest, row, "subject", NULL) || !get_text (manifest, row, "recording", NULL) ||
      !get_text (manifest, row, "reference", NULL))
    return oxi_fail (error, OXI_ERROR_MISSING,
                     _ ("A subject, a recording and a reference are all needed"));
  if (isnan (number) && start && !oxi_stamp_parse (start, strlen (start), &stamp))
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("The start “%s” is no time"), start);
  session->start = stamp.seconds;
  session->start_wrap = stamp.wrap;
  session->subject = get_text (manifest, row, "subject", NULL);
  session->references = get_text (manifest, row, "references", session->references);
  session->channels = get_text (manifest, row, "channels", session->channels);
  return oxi_command_read_number ("rate", get_text (manifest, row, "rate", NULL), OXI_MIN_RATE,
                                  OXI_MAX_RATE, &session->rate, error) &&
         oxi_manifest_read_lag ("lag", get_text (manifest, row, "lag", NULL), &session->lag, error);
}

OxiDataset *
oxi_manifest_load (const gchar *path, GError **error)
{
  g_autoptr (OxiDataset) manifest = oxi_command_load_table (path, is_expected, NULL, error);

  if (!manifest || oxi_dataset_find (manifest, "subject", error) < 0 ||
      oxi_dataset_find (manifest, "recording", error) < 0 ||
      oxi_dataset_find (manifest, "reference", error) < 0)
    return NULL;
  return g_steal_pointer (&manifest);
}

typedef struct {
  const OxiDataset *manifest;
  const OxiManifestJob *job;
  /* Each row's notes, and the lines that have been printed. */
  gchar **notes;
  GHashTable *said;
  GError *error;
} Run;

static gpointer
run_row (const Run *run, guint row, GError **error)
{
  const OxiDataset *manifest = run->manifest;
  const OxiManifestJob *job = run->job;
  OxiSession session = *job->defaults;

  if (!read_settings (manifest, row, &session, error))
    return NULL;

  const gchar *sensor = get_text (manifest, row, "sensor", NULL);
  g_autofree gchar *profile =
      sensor && strchr (sensor, '.') ? find_file (job->folder, sensor) : g_strdup (sensor);
  g_autofree gchar *recording = session.recording =
      find_file (job->folder, get_text (manifest, row, "recording", ""));
  g_autofree gchar *reference = session.reference =
      find_file (job->folder, get_text (manifest, row, "reference", ""));

  session.sensor = profile ? profile : session.sensor;
  return oxi_command_check_output (job->output, recording, error) &&
                 oxi_command_check_output (job->output, reference, error) &&
                 oxi_command_check_output (job->output, session.sensor, error)
             ? job->work (&session, job->data, error)
             : NULL;
}

static gpointer
work (guint row, gpointer data, GError **error)
{
  const Run *run = data;
  gpointer result = run_row (run, row, error);
  GString *notes = oxi_jobs_get_notes ();

  if (notes) {
    run->notes[row] = g_strdup (notes->str);
    g_string_truncate (notes, 0);
  }
  return result;
}

/* What is said of a model or a curve holds for every recording, and once is enough. */
static void
print_new_notes (const Run *run, guint row)
{
  g_auto (GStrv) lines = g_strsplit (run->notes[row] ? run->notes[row] : "", "\n", -1);

  for (gchar **line = lines; *line; line++)
    if (**line && g_hash_table_add (run->said, g_strdup (*line)))
      g_printerr ("%s\n", *line);
}

static gboolean
finish (guint row, gpointer result, const GError *error, gpointer data)
{
  Run *run = data;

  print_new_notes (run, row);
  if (error)
    g_propagate_prefixed_error (&run->error, g_error_copy (error), _ ("%s: Line %u: "),
                                oxi_dataset_get_source (run->manifest),
                                oxi_dataset_get_line (run->manifest, row));
  else
    run->job->finish (row, result, run->job->data);
  return !error;
}

gboolean
oxi_manifest_run (const OxiDataset *manifest, const OxiManifestJob *job, GError **error)
{
  guint n_rows = oxi_dataset_count_rows (manifest);
  g_autoptr (GPtrArray) notes = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GHashTable) said = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);

  g_ptr_array_set_size (notes, (gint) n_rows);
  Run run = { manifest, job, (gchar **) notes->pdata, said, NULL };
  oxi_jobs_run (n_rows, &(OxiJobFuncs){ work, finish, job->free_result }, &run);
  if (!run.error)
    return TRUE;
  g_propagate_error (error, run.error);
  return FALSE;
}
