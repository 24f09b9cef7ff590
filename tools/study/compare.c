/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "models/vocabulary/oxinames.h"
#include "oxichainrun.h"
#include "oxicomparisonreport.h"
#include "oximanifest.h"

#include <math.h>

/* By then the usual chain has had a whole block. */
#define WARM_UP_S 16

static gpointer
compare_session (const OxiSession *session, gconstpointer data, GError **error)
{
  const OxiContest *contest = data;

  return oxi_comparison_new (session, contest->chains, error);
}

static void
keep_comparison (guint row, gpointer comparison, gpointer data)
{
  OxiContest *contest = data;

  g_ptr_array_add (contest->recordings, oxi_comparison_ref (comparison));
}

static gboolean
check_contest (const OxiContest *contest, GError **error)
{
  if (g_strv_length ((GStrv) contest->chains) > OXI_MAX_CHAINS)
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("At most %d chains can be compared at once"),
                     OXI_MAX_CHAINS);
  if (contest->rules.wrong < contest->rules.right)
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("--wrong must be at least --right"));
  for (const gchar *const *chain = contest->chains; *chain; chain++)
    if (!oxi_chain_check (*chain, error))
      return FALSE;
  return TRUE;
}

static gboolean
compare (const gchar *path, const OxiManifestJob *job, gboolean as_json, GError **error)
{
  g_autoptr (OxiDataset) manifest = oxi_manifest_load (path, error);

  if (!manifest)
    return FALSE;
  if (oxi_dataset_count_rows (manifest) == 0)
    return oxi_fail (error, OXI_ERROR_MISSING, _ ("%s: It lists no recording"),
                     oxi_dataset_get_source (manifest));

  g_autofree gchar *title = g_strdup_printf (_ ("Chains against the references of %s"),
                                             oxi_dataset_get_source (manifest));
  g_autoptr (OxiReport) report = oxi_report_new (title);
  g_autoptr (JsonBuilder) json = json_builder_begin_object (json_builder_new ());
  return oxi_manifest_run (manifest, job, error) &&
         oxi_contest_report (job->data, job->output != NULL, report, json, error) &&
         oxi_command_deliver (report, NULL, job->output, as_json ? json : NULL, error);
}

gint
oxi_compare (GStrv arguments)
{
  g_autofree gchar *folder = NULL, *references = NULL, *time_column = NULL, *lag = NULL;
  g_autofree gchar *from = NULL, *right = NULL, *wrong = NULL;
  g_autofree gchar *channels = NULL, *rate = NULL, *sensor = NULL, *page = NULL;
  g_auto (GStrv) chains = NULL;
  gboolean as_json = FALSE;
  const GOptionEntry entries[] = {
    { "chain", 0, 0, G_OPTION_ARG_STRING_ARRAY, &chains,
      N_ ("From waveform to readings, as for gst-launch; may be repeated (oxivitals)"),
      N_ ("ELEMENTS") },
    { "report", 0, 0, G_OPTION_ARG_FILENAME, &page, N_ ("Write a page with plots"),
      N_ ("OUT.html") },
    { "json", 0, 0, G_OPTION_ARG_NONE, &as_json, N_ ("Print the figures as JSON"), NULL },
    { "data", 0, 0, G_OPTION_ARG_FILENAME, &folder,
      N_ ("Where the manifest's paths start (its own folder)"), N_ ("FOLDER") },
    { "references", 0, 0, G_OPTION_ARG_STRING, &references,
      N_ ("The references' columns and their fields, as in HR:pulse_rate (by their names)"),
      N_ ("MAP") },
    { "time", 0, 0, G_OPTION_ARG_STRING, &time_column, N_ ("The references' column of times"),
      N_ ("COLUMN") },
    { "lag", 0, 0, G_OPTION_ARG_STRING, &lag, N_ ("How long the reference trails the display (0)"),
      N_ ("SECONDS") },
    { "from", 0, 0, G_OPTION_ARG_STRING, &from, N_ ("The first second to score (16)"),
      N_ ("SECONDS") },
    { "right", 0, 0, G_OPTION_ARG_STRING, &right,
      N_ ("A value is right within this error (5; 2 for the breath rate)"), N_ ("N") },
    { "wrong", 0, 0, G_OPTION_ARG_STRING, &wrong,
      N_ ("A value is wrong beyond this error (10; 4 for the breath rate)"), N_ ("N") },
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
                         _ ("Scores chains of elements against a study's references. The manifest "
                            "is that of “oxi features”."),
                         entries);

  if (!path)
    return OXI_EXIT_USAGE;
  if (!folder)
    folder = g_path_get_dirname (path);

  g_autoptr (GError) error = NULL;
  g_autoptr (GPtrArray) recordings =
      g_ptr_array_new_with_free_func ((GDestroyNotify) oxi_comparison_unref);
  OxiSession session = {
    .channels = channels, .sensor = sensor, .references = references, .time_column = time_column
  };
  OxiContest contest = { chains ? (const gchar *const *) chains
                                : (const gchar *const[]){ "oxivitals", NULL },
                         recordings,
                         { WARM_UP_S, NAN, NAN } };
  OxiManifestJob job = { &session,        folder,          page,
                         compare_session, keep_comparison, (GDestroyNotify) oxi_comparison_unref,
                         &contest };
  if (!oxi_manifest_read_lag ("--lag", lag, &session.lag, &error) ||
      !oxi_command_read_number ("--rate", rate, OXI_MIN_RATE, OXI_MAX_RATE, &session.rate,
                                &error) ||
      !oxi_command_read_count ("--from", from, 0, 86400, &contest.rules.from, &error) ||
      !oxi_command_read_number ("--right", right, 0, 1000, &contest.rules.right, &error) ||
      !oxi_command_read_number ("--wrong", wrong, 0, 1000, &contest.rules.wrong, &error) ||
      !oxi_command_check_output (page, path, &error) || !check_contest (&contest, &error) ||
      !compare (path, &job, as_json, &error))
    return oxi_command_fail (error);
  return EXIT_SUCCESS;
}
