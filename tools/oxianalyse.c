/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "formats/oxitext.h"
#include "models/oxinames.h"
#include "oxicommand.h"
#include "oxirunner.h"

#include <math.h>

#define STATUS_BITS 31

static const struct {
  const gchar *field, *label, *unit;
  gint decimals;
} vitals[] = {
  { "spo2", N_("SpO2"), "%", 1 }, { "methb", N_("MetHb"), "%", 1 }, { "cohb", N_("COHb"), "%", 1 }, { "chb", N_("Total Hb"), "g/dl", 1 },
  { "pulse_rate", N_("Pulse"), "/min", 1 }, { "pi", N_("Perfusion"), "%", 2 },
};

typedef struct {
  gboolean is_present;
  guint64 count;
  gdouble sum, min, max;
} Tally;

typedef struct {
  gchar *channels;
  gdouble rate, end;
  guint64 n_rows, n_flagged[STATUS_BITS];
  Tally tallies[G_N_ELEMENTS (vitals)];
} Summary;

static void
add_row (const GstOxiInfo *info, const gdouble *row, gpointer data)
{
  Summary *summary = data;
  OxiStatus status = oxi_status_from_value (row[gst_oxi_info_find_field (info, "status")]);

  if (summary->n_rows++ == 0) {
    summary->channels = oxi_list_names (gst_oxi_info_get_channels (info));
    summary->rate = gst_oxi_info_get_rate (info);
  }
  summary->end = row[gst_oxi_info_find_field (info, "time")];
  for (guint bit = 0; bit < STATUS_BITS; bit++)
    summary->n_flagged[bit] += (status >> bit) & 1;

  for (guint i = 0; i < G_N_ELEMENTS (vitals); i++) {
    gint field = gst_oxi_info_find_field (info, vitals[i].field);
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

static void
print_summary (const Summary *summary, const gchar *name)
{
  gchar buffer[G_ASCII_DTOSTR_BUF_SIZE];
  gulong seconds = lround (summary->end);

  g_print (_("%s: %lu:%02lu:%02lu at %s Hz; channels %s\n\n"), name, seconds / 3600,
              seconds / 60 % 60, seconds % 60,
              g_ascii_formatd (buffer, sizeof buffer, "%g", summary->rate), summary->channels);
  g_print ("%-16s %8s %8s %8s %8s\n", "", _("mean"), _("lowest"), _("highest"), _("shown"));
  for (guint i = 0; i < G_N_ELEMENTS (vitals); i++) {
    const Tally *tally = &summary->tallies[i];
    const gdouble figures[] = { tally->sum / tally->count, tally->min, tally->max };

    if (!tally->is_present)
      continue;
    g_print ("%-11s %-4s", _(vitals[i].label), vitals[i].unit);
    for (guint f = 0; f < G_N_ELEMENTS (figures); f++)
      g_print (" %8s",
               tally->count ? format_number (buffer, figures[f], vitals[i].decimals) : "--");
    g_print (" %6s %%\n", format_number (buffer, 100.0 * tally->count / summary->n_rows, 1));
  }

  g_print (g_dngettext (GETTEXT_PACKAGE, "\n%lu reading", "\n%lu readings", summary->n_rows),
           (gulong) summary->n_rows);
  for (guint bit = 0; oxi_status_flag_name (bit); bit++)
    if (summary->n_flagged[bit])
      g_print ("; %lu %s", (gulong) summary->n_flagged[bit], oxi_status_flag_name (bit));
  g_print ("\n%s\n", _("For research only: this is not a medical device."));
}

gint
oxi_analyse (GStrv arguments)
{
  g_autofree gchar *channels = NULL, *rate_text = NULL, *sensor = NULL, *model = NULL,
                   *duration_text = NULL, *output = NULL;
  const GOptionEntry entries[] = {
    { "channels", 0, 0, G_OPTION_ARG_STRING, &channels,
      N_("Columns and their channels, as in RED_ADC:660,IR_ADC:905"), N_("MAP") },
      { "rate", 0, 0, G_OPTION_ARG_STRING, &rate_text,
        N_("Samples a second; overrides the time column"), N_("HZ") },
        { "sensor", 0, 0, G_OPTION_ARG_FILENAME, &sensor,
          N_("A sensor profile, for the wavelengths of red and infrared"), N_("PROFILE") },
          { "model", 0, 0, G_OPTION_ARG_FILENAME, &model,
            N_("A calibration, in place of the generic curve"), N_("FILE") },
            { "duration", 0, 0, G_OPTION_ARG_STRING, &duration_text,
              N_("The length of a block (13.65)"), N_("SECONDS") },
              { "output", 'o', 0, G_OPTION_ARG_FILENAME, &output,
                N_("Also write every reading as CSV"), N_("FILE") }, G_OPTION_ENTRY_NULL,
              };
  g_autofree gchar *path = oxi_command_parse (
      arguments, _("RECORDING"), _("Sums up the vitals in a recording; - is standard input."),
                                     entries);
  g_autoptr (GError) error = NULL;
  gdouble rate = 0, duration = OXI_USUAL_BLOCK_S;

  if (!path)
    return OXI_EXIT_USAGE;
  if (!oxi_command_read_number ("--rate", rate_text, OXI_MIN_RATE, OXI_MAX_RATE, &rate, &error) ||
      !oxi_command_read_number ("--duration", duration_text, 2, 120, &duration, &error) ||
      !oxi_command_check_output (output, path, &error) ||
      !oxi_command_check_output (output, model, &error))
    return oxi_command_fail (error);

  g_autoptr (OxiRunner) runner = oxi_runner_new ();
  g_autofree gchar *name = oxi_file_display_name (path);
  Summary summary = { 0 };

  oxi_runner_add (runner, "oxifilesrc", "location", path, "channels", channels, "rate", rate,
                  "sensor", sensor, NULL);
  oxi_runner_add (runner, "oxivitals", "model", model, "duration", duration, NULL);
  oxi_runner_add (runner, output ? "oxicsvsink" : "fakesink", output ? "location" : NULL, output,
                  NULL);
  gboolean has_run = oxi_runner_run (runner, name, add_row, &summary, &error);

  if (has_run && summary.n_rows > 0 && g_strcmp0 (output, "-") != 0)
    print_summary (&summary, name);
  g_free (summary.channels);
  return has_run ? EXIT_SUCCESS : oxi_command_fail (error);
}
