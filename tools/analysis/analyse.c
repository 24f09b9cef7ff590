/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "formats/files/oxioutput.h"
#include "formats/files/oxitext.h"
#include "formats/json/oxisensorjson.h"
#include "formats/report/oxisummarydata.h"
#include "formats/report/oxisummaryreport.h"
#include "models/vocabulary/oxinames.h"
#include "oxianalysis.h"
#include "tools/common/oxicommand.h"
#include "tools/common/oxiconsole.h"
#include "tools/common/oxijobs.h"

#include <stdio.h>

/* A little under one reading a minute. */
#define LOWEST_RATE 0.016

typedef struct {
  GStrv paths;
  OxiAnalysisOptions options;
  const gchar *report, *table_path, *beats;
  gboolean as_json;
  /* Fewer than the paths if those are one night. */
  guint n_recordings;
  /* A row for each recording so far: on the terminal, and as CSV. */
  OxiReport *overview;
  GString *table;
  gint exit_status;
} Request;

static gpointer
sum_up (guint job, gpointer data, GError **error)
{
  const Request *request = data;
  g_autofree gchar *name = oxi_file_display_name (request->paths[job]);
  g_auto (OxiConsole) console = { 0 };
  const OxiWatcher *watcher = oxi_console_watch (&console, name);

  if (request->n_recordings == 1 && request->paths[1])
    return oxi_analyse_night ((const gchar *const *) request->paths, &request->options, watcher,
                              error);

  g_autoptr (OxiSummary) summary =
      oxi_analyse_recording (request->paths[job], &request->options, watcher, error);
  if (!summary || !request->beats)
    return g_steal_pointer (&summary);
  if (!summary->nights[OXI_FROM_WAVEFORM]) {
    g_set_error (error, OXI_ERROR, OXI_ERROR_MISSING,
                 _ ("%s: --beats needs light or a pleth, and there are only readings"), name);
    return NULL;
  }
  return oxi_analysis_list_beats (request->paths[job], &request->options, request->beats, NULL,
                                  NULL, NULL, error)
             ? g_steal_pointer (&summary)
             : NULL;
}

static void
free_summary (gpointer summary)
{
  oxi_summary_free (summary);
}

static gboolean
is_stdout_free (const Request *request)
{
  return !oxi_command_takes_stdout (request->options.output) &&
         !oxi_command_takes_stdout (request->report) &&
         !oxi_command_takes_stdout (request->table_path) &&
         !oxi_command_takes_stdout (request->beats);
}

static void
print_summary (const Request *request, const OxiSummary *summary)
{
  gboolean prints_text = !request->as_json && is_stdout_free (request);
  g_auto (GStrv) warnings = oxi_summary_list_warnings (summary);
  g_autofree gchar *text =
      request->as_json ? oxi_summary_to_json (summary) : oxi_summary_to_text (summary);

  for (guint i = 0; !prints_text && warnings[i]; i++)
    oxi_command_note ("%s: %s", summary->name, warnings[i]);
  if (request->as_json)
    (void) fputs (text, stdout);
  else if (prints_text)
    g_print ("%s%s", text, request->n_recordings > 1 ? "\n" : "");
}

/* A bad file does not keep the others from being summed up. */
static gboolean
deliver (guint job, gpointer result, const GError *failure, gpointer data)
{
  Request *request = data;
  const OxiSummary *summary = result;
  g_autofree gchar *name = oxi_file_display_name (request->paths[job]);
  g_autoptr (OxiSummary) blank = oxi_summary_new (name);
  g_autoptr (GError) error = NULL;

  oxi_summary_add_to_overview (summary ? summary : blank, request->overview);
  oxi_summary_append_csv (summary ? summary : blank, request->table);
  if (summary)
    print_summary (request, summary);
  if (!summary || (request->report && !oxi_summary_write_report (summary, request->report, &error)))
    request->exit_status = oxi_command_fail (summary ? error : failure);
  return TRUE;
}

static gboolean
check_inputs (const Request *request, const gchar *input, GError **error)
{
  return oxi_command_check_outputs (request->options.output, request->report, input, error) &&
         oxi_command_check_output (request->table_path, input, error) &&
         oxi_command_check_output (request->beats, input, error);
}

static gboolean
check_beats (const Request *request, GError **error)
{
  const gchar *others[] = { request->options.output, request->report, request->table_path };
  const gchar *path = request->paths[0];

  if (request->paths[1])
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("--beats is for one recording at a time"));
  for (guint i = 0; i < G_N_ELEMENTS (others); i++)
    if (others[i] && oxi_outputs_collide (request->beats, others[i]))
      return oxi_fail (error, OXI_ERROR_INVALID, _ ("--beats needs a file of its own"));
  if (g_str_equal (path, "-") || (g_file_test (path, G_FILE_TEST_EXISTS) &&
                                  !g_file_test (path, G_FILE_TEST_IS_REGULAR | G_FILE_TEST_IS_DIR)))
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("--beats reads the recording twice, so it cannot come from a pipe"));
  return TRUE;
}

static gboolean
check_outputs (const Request *request, GError **error)
{
  const gchar *output = request->options.output, *table = request->table_path;

  if (request->paths[1] && output)
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("--output is for one recording at a time, in one file"));
  if (request->n_recordings > 1 && request->report)
    return oxi_fail (
        error, OXI_ERROR_INVALID,
        _ ("--report is for one recording at a time; --one-night joins several files"));
  if (table && ((output && oxi_outputs_collide (table, output)) ||
                (request->report && oxi_outputs_collide (table, request->report))))
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("--table needs a file of its own"));
  if (request->beats && !check_beats (request, error))
    return FALSE;
  if (request->as_json && !is_stdout_free (request))
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("--json needs standard output for itself"));
  for (gchar **path = request->paths; *path; path++)
    if (!check_inputs (request, *path, error))
      return FALSE;
  return check_inputs (request,
                       oxi_sensor_choose_model (request->options.sensor, request->options.model),
                       error) &&
         check_inputs (request, request->options.references, error) &&
         check_inputs (request, request->options.sensor, error);
}

static gint
analyse_all (Request *request)
{
  static const OxiJobFuncs funcs = { sum_up, deliver, free_summary };
  g_autoptr (OxiReport) overview = oxi_overview_new ();
  g_autoptr (GString) table = g_string_new (NULL);
  g_autoptr (GError) error = NULL;

  request->overview = overview;
  request->table = table;
  oxi_jobs_run (request->n_recordings, &funcs, request);
  if (request->n_recordings > 1 && !request->as_json && is_stdout_free (request))
    g_print ("%s", oxi_overview_finish (overview));
  if (request->table_path && !oxi_file_write (request->table_path, table->str, &error))
    return oxi_command_fail (error);
  return request->exit_status;
}

gint
oxi_analyse (GStrv arguments)
{
  g_autofree gchar *channels = NULL, *rate_text = NULL, *sensor = NULL, *model = NULL,
                   *duration_text = NULL, *output = NULL, *report = NULL, *time_column = NULL,
                   *table = NULL, *reference = NULL, *date_order = NULL, *beats = NULL,
                   *references = NULL;
  gboolean subtracts_ambient = FALSE, swaps = FALSE, as_json = FALSE, is_one_night = FALSE;
  g_auto (OxiStages) stages = { 0 };
  const GOptionEntry entries[] = {
    { "one-night", 0, 0, G_OPTION_ARG_NONE, &is_one_night,
      N_ ("Join the files into one night, each placed by its date and time"), NULL },
    { "channels", 0, 0, G_OPTION_ARG_STRING, &channels,
      N_ ("Columns and their channels, as in RED_ADC:660,IR_ADC:905"), N_ ("MAP") },
    { "rate", 0, 0, G_OPTION_ARG_STRING, &rate_text,
      N_ ("Samples a second; overrides the time column"), N_ ("HZ") },
    { "time-column", 0, 0, G_OPTION_ARG_STRING, &time_column,
      N_ ("The column with the time, by name or number"), N_ ("COLUMN") },
    { "date-order", 0, 0, G_OPTION_ARG_STRING, &date_order,
      N_ ("How a table's dates are written: day-first, month-first or year-first"), N_ ("ORDER") },
    { "subtract-ambient", 0, 0, G_OPTION_ARG_NONE, &subtracts_ambient,
      N_ ("Subtract the ambient column from the light"), NULL },
    { "swap", 0, 0, G_OPTION_ARG_NONE, &swaps, N_ ("Exchange red and infrared"), NULL },
    { "sensor", 0, 0, G_OPTION_ARG_FILENAME, &sensor,
      N_ ("A sensor profile, for the wavelengths of red and infrared"), N_ ("PROFILE") },
    { "model", 0, 0, G_OPTION_ARG_FILENAME, &model,
      N_ ("A calibration, in place of the generic curve"), N_ ("FILE") },
    { "reference", 0, 0, G_OPTION_ARG_STRING, &reference,
      N_ ("Adjust to the blood at one second of the recording, as in 20:spo2=96"), N_ ("SAMPLE") },
    { "references", 0, 0, G_OPTION_ARG_FILENAME, &references,
      N_ ("The dark and the water reference for a tube's intensities"), N_ ("FILE") },
    { "duration", 0, 0, G_OPTION_ARG_STRING, &duration_text, N_ ("The length of a block (13.65)"),
      N_ ("SECONDS") },
    OXI_STAGE_OPTIONS (stages),
    OXI_STAGE_OPTION ("regression", &stages.regression,
                      N_ ("What turns the ratios into blood values (oxiregression)")),
    { "output", 'o', 0, G_OPTION_ARG_FILENAME, &output, N_ ("Also write every reading as CSV"),
      N_ ("FILE") },
    { "beats", 0, 0, G_OPTION_ARG_FILENAME, &beats, N_ ("Write a row for each beat as CSV"),
      N_ ("FILE") },
    { "report", 0, 0, G_OPTION_ARG_FILENAME, &report,
      N_ ("Write a page with trends, quality and desaturations"), N_ ("FILE") },
    { "table", 0, 0, G_OPTION_ARG_FILENAME, &table,
      N_ ("Write a row of figures for each recording as CSV"), N_ ("FILE") },
    { "json", 0, 0, G_OPTION_ARG_NONE, &as_json, N_ ("Print a line of JSON for each recording"),
      NULL },
    G_OPTION_ENTRY_NULL,
  };
  g_auto (GStrv) paths = oxi_command_parse_many (
      arguments, _ ("RECORDING…"), _ ("Sums up the vitals in each recording; - is standard input."),
      entries);
  Request request = {
    .paths = paths,
    .options = { .channels = channels,
                 .time_column = time_column,
                 .date_order = date_order,
                 .swaps = swaps,
                 .subtracts_ambient = subtracts_ambient,
                 .sensor = sensor,
                 .model = model,
                 .reference = reference,
                 .references = references,
                 .stages = stages,
                 .output = output,
                 .keep =
                     (report || as_json ? OXI_KEEP_EVENTS : 0) | (report ? OXI_KEEP_TIMELINE : 0) },
    .report = report,
    .table_path = table,
    .beats = beats,
    .as_json = as_json,
  };
  g_autoptr (GError) error = NULL;

  if (!paths)
    return OXI_EXIT_USAGE;
  request.n_recordings = is_one_night ? 1 : g_strv_length (paths);
  if (reference && g_strv_length (paths) > 1) {
    oxi_command_note ("%s", _ ("--reference belongs to one recording"));
    return OXI_EXIT_USAGE;
  }
  if (!oxi_command_read_number ("--rate", rate_text, LOWEST_RATE, OXI_MAX_RATE,
                                &request.options.rate, &error) ||
      !oxi_command_read_number ("--duration", duration_text, 2, 120, &request.options.duration,
                                &error) ||
      !check_outputs (&request, &error))
    return oxi_command_fail (error);
  return analyse_all (&request);
}
