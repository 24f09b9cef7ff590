/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "formats/oxitext.h"
#include "models/oxinames.h"
#include "models/oxivital.h"
#include "oxicommand.h"
#include "oxijobs.h"
#include "oxinightreport.h"
#include "oxirunner.h"

#include <math.h>

#define STATUS_BITS 31

typedef struct {
  gboolean is_present;
  guint64 count;
  gdouble sum, min, max;
} Tally;

typedef struct {
  gchar *channels;
  gdouble rate, end;
  guint64 n_rows, n_flagged[STATUS_BITS];
  Tally tallies[OXI_N_VITALS];
  /* Only for a report. */
  OxiNight *night;
} Summary;

typedef struct {
  GStrv paths;
  const gchar *channels, *sensor, *model, *output, *report;
  gdouble rate, duration;
  gint exit_status;
} Request;

static void
add_row (const GstOxiInfo *info, const gdouble *row, gpointer data)
{
  Summary *summary = data;
  OxiStatus status = oxi_status_from_value (row[gst_oxi_info_find_field (info, "status")]);

  if (summary->n_rows++ == 0) {
    summary->channels = oxi_list_names (gst_oxi_info_get_channels (info));
    summary->rate = gst_oxi_info_get_rate (info);
  }
  if (summary->night)
    oxi_night_add_row (summary->night, info, row);
  summary->end = row[gst_oxi_info_find_field (info, "time")];
  for (guint bit = 0; bit < STATUS_BITS; bit++)
    summary->n_flagged[bit] += (status >> bit) & 1;

  for (guint i = 0; i < OXI_N_VITALS; i++) {
    gint field = gst_oxi_info_find_field (info, oxi_vitals[i].field);
    Tally *tally = &summary->tallies[i];

    tally->is_present |= field >= 0;
    if (field < 0 || isnan (row[field]))
      continue;
    tally->min = tally->count ? MIN (tally->min, row[field]) : row[field];
    tally->max = tally->count ? MAX (tally->max, row[field]) : row[field];
    tally->sum += row[field];
    tally->count++;
  }
}

static const gchar *
format_number (gchar *buffer, gdouble value, gint decimals)
{
  const gchar format[] = { '%', '.', '0' + decimals, 'f', '\0' };

  return g_ascii_formatd (buffer, G_ASCII_DTOSTR_BUF_SIZE, format, value);
}

static gchar *
describe_length (const Summary *summary, const gchar *name)
{
  gchar buffer[G_ASCII_DTOSTR_BUF_SIZE];
  gulong seconds = lround (summary->end);

  return g_strdup_printf (_ ("%s: %lu:%02lu:%02lu at %s Hz; channels %s"), name, seconds / 3600,
                          seconds / 60 % 60, seconds % 60,
                          g_ascii_formatd (buffer, sizeof buffer, "%g", summary->rate),
                          summary->channels);
}

static void
print_summary (const Summary *summary, const gchar *name)
{
  gchar buffer[G_ASCII_DTOSTR_BUF_SIZE];
  g_autofree gchar *length = describe_length (summary, name);

  g_print ("%s\n\n", length);
  g_print ("%-16s %8s %8s %8s %8s\n", "", _ ("mean"), _ ("lowest"), _ ("highest"), _ ("shown"));
  for (guint i = 0; i < OXI_N_VITALS; i++) {
    const Tally *tally = &summary->tallies[i];
    const gdouble figures[] = { tally->sum / tally->count, tally->min, tally->max };

    if (!tally->is_present)
      continue;
    g_print ("%-11s %-4s", _ (oxi_vitals[i].label), oxi_vitals[i].unit);
    for (guint f = 0; f < G_N_ELEMENTS (figures); f++)
      g_print (" %8s", tally->count
                           ? format_number (buffer, figures[f], MAX (oxi_vitals[i].decimals, 1))
                           : "--");
    g_print (" %6s %%\n", format_number (buffer, 100.0 * tally->count / summary->n_rows, 1));
  }

  g_print (g_dngettext (GETTEXT_PACKAGE, "\n%lu reading", "\n%lu readings", summary->n_rows),
           (gulong) summary->n_rows);
  for (guint bit = 0; oxi_status_flag_name (bit); bit++)
    if (summary->n_flagged[bit])
      g_print ("; %lu %s", (gulong) summary->n_flagged[bit], oxi_status_flag_name (bit));
  g_print ("\n%s\n", _ ("For research only: this is not a medical device."));
}

static void
report_vitals (const Summary *summary, OxiReport *report)
{
  for (const gchar *const *title =
           (const gchar *[]){ "", _ ("mean"), _ ("lowest"), _ ("highest"), _ ("shown, %"), NULL };
       *title; title++)
    oxi_report_add_cell (report, *title);
  for (guint i = 0; i < OXI_N_VITALS; i++) {
    const Tally *tally = &summary->tallies[i];
    const gdouble figures[] = { tally->sum / tally->count, tally->min, tally->max };
    g_autofree gchar *label =
        g_strdup_printf ("%s, %s", _ (oxi_vitals[i].label), oxi_vitals[i].unit);

    if (!tally->is_present)
      continue;
    oxi_report_add_cell (report, label);
    for (guint f = 0; f < G_N_ELEMENTS (figures); f++)
      oxi_report_add_number (report, tally->count ? figures[f] : NAN,
                             MAX (oxi_vitals[i].decimals, 1));
    oxi_report_add_number (report, 100.0 * tally->count / summary->n_rows, 1);
  }
  oxi_report_end_table (report, 5);
}

static void
report_quality (const Summary *summary, OxiReport *report)
{
  oxi_report_add_heading (report, "%s", _ ("Quality"));
  oxi_report_add_cell (report, _ ("Status"));
  oxi_report_add_cell (report, _ ("Share of the readings, in %"));
  for (guint bit = 0; oxi_status_flag_name (bit); bit++) {
    if (summary->n_flagged[bit]) {
      oxi_report_add_cell (report, oxi_status_flag_name (bit));
      oxi_report_add_number (report, 100.0 * summary->n_flagged[bit] / summary->n_rows, 1);
    }
  }
  oxi_report_end_table (report, 2);
}

static gboolean
write_report (const Summary *summary, const gchar *name, const gchar *path, GError **error)
{
  g_autofree gchar *title = g_path_get_basename (name), *length = describe_length (summary, title);
  g_autoptr (OxiReport) report = oxi_report_new (_ ("Oximetry report"));

  oxi_report_add_text (report, "%s", length);
  if (summary->n_flagged[g_bit_nth_lsf (OXI_STATUS_SIMULATED, -1)])
    oxi_report_add_warning (report, "%s",
                            _ ("The signal or the calibration comes from simulation."));
  if (summary->n_flagged[g_bit_nth_lsf (OXI_STATUS_UNCALIBRATED, -1)])
    oxi_report_add_warning (
        report, "%s", _ ("SpO2 comes from a generic curve, which was not made for this sensor."));
  report_vitals (summary, report);
  oxi_night_report_oxygen (summary->night, report);
  oxi_night_report_trends (summary->night, report);
  report_quality (summary, report);

  g_autofree gchar *html = oxi_report_to_html (report);
  return oxi_file_write (path, html, error);
}

static void
free_summary (gpointer data)
{
  Summary *summary = data;

  g_free (summary->channels);
  g_clear_pointer (&summary->night, oxi_night_free);
  g_free (summary);
}

static gpointer
sum_up (guint job, gpointer data, GError **error)
{
  const Request *request = data;
  g_autoptr (OxiRunner) runner = oxi_runner_new ();
  g_autofree gchar *name = oxi_file_display_name (request->paths[job]);
  Summary *summary = g_new0 (Summary, 1);

  summary->night = request->report ? oxi_night_new () : NULL;
  oxi_runner_add (runner, "oxifilesrc", "location", request->paths[job], "channels",
                  request->channels, "rate", request->rate, "sensor", request->sensor, NULL);
  oxi_runner_add (runner, "oxivitals", "model", request->model, "duration", request->duration,
                  NULL);
  oxi_runner_add (runner, request->output ? "oxicsvsink" : "fakesink",
                  request->output ? "location" : NULL, request->output, NULL);
  if (!oxi_runner_run (runner, name, add_row, summary, error))
    g_clear_pointer (&summary, free_summary);
  return summary;
}

/* A bad file does not keep the others from being summed up. */
static gboolean
deliver (guint job, gpointer result, const GError *failure, gpointer data)
{
  Request *request = data;
  const Summary *summary = result;
  g_autofree gchar *name = oxi_file_display_name (request->paths[job]);
  g_autoptr (GError) error = NULL;

  if (summary && summary->n_rows > 0 && g_strcmp0 (request->output, "-") != 0 &&
      g_strcmp0 (request->report, "-") != 0) {
    print_summary (summary, name);
    g_print ("%s", request->paths[job + 1] ? "\n" : "");
  }
  if (!summary || (request->report && !write_report (summary, name, request->report, &error)))
    request->exit_status = oxi_command_fail (summary ? error : failure);
  return TRUE;
}

static gboolean
check_outputs (const Request *request, GError **error)
{
  if (request->paths[1] && (request->output || request->report))
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("--output and --report are for one recording at a time"));
  return oxi_command_check_outputs (request->output, request->report, request->paths[0], error) &&
         oxi_command_check_outputs (request->output, request->report, request->model, error);
}

gint
oxi_analyse (GStrv arguments)
{
  g_autofree gchar *channels = NULL, *rate_text = NULL, *sensor = NULL, *model = NULL,
                   *duration_text = NULL, *output = NULL, *report = NULL;
  const GOptionEntry entries[] = {
    { "channels", 0, 0, G_OPTION_ARG_STRING, &channels,
      N_ ("Columns and their channels, as in RED_ADC:660,IR_ADC:905"), N_ ("MAP") },
    { "rate", 0, 0, G_OPTION_ARG_STRING, &rate_text,
      N_ ("Samples a second; overrides the time column"), N_ ("HZ") },
    { "sensor", 0, 0, G_OPTION_ARG_FILENAME, &sensor,
      N_ ("A sensor profile, for the wavelengths of red and infrared"), N_ ("PROFILE") },
    { "model", 0, 0, G_OPTION_ARG_FILENAME, &model,
      N_ ("A calibration, in place of the generic curve"), N_ ("FILE") },
    { "duration", 0, 0, G_OPTION_ARG_STRING, &duration_text, N_ ("The length of a block (13.65)"),
      N_ ("SECONDS") },
    { "output", 'o', 0, G_OPTION_ARG_FILENAME, &output, N_ ("Also write every reading as CSV"),
      N_ ("FILE") },
    { "report", 0, 0, G_OPTION_ARG_FILENAME, &report,
      N_ ("Write a page with trends, quality and desaturations"), N_ ("FILE") },
    G_OPTION_ENTRY_NULL,
  };
  g_auto (GStrv) paths = oxi_command_parse_many (
      arguments, _ ("RECORDING…"), _ ("Sums up the vitals in each recording; - is standard input."),
      entries);
  static const OxiJobFuncs funcs = { sum_up, deliver, free_summary };
  Request request = { paths, channels,          sensor,      model, output, report,
                      0,     OXI_USUAL_BLOCK_S, EXIT_SUCCESS };
  g_autoptr (GError) error = NULL;

  if (!paths)
    return OXI_EXIT_USAGE;
  if (!oxi_command_read_number ("--rate", rate_text, OXI_MIN_RATE, OXI_MAX_RATE, &request.rate,
                                &error) ||
      !oxi_command_read_number ("--duration", duration_text, 2, 120, &request.duration, &error) ||
      !check_outputs (&request, &error))
    return oxi_command_fail (error);
  oxi_jobs_run (g_strv_length (paths), &funcs, &request);
  return request.exit_status;
}
