/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "formats/files/oxioutput.h"
#include "formats/json/oxisensorjson.h"
#include "models/simulation/oxicohort.h"
#include "tools/common/oxicommand.h"

static gboolean
read_range (const gchar *option, const gchar *text, OxiRange *range, GError **error)
{
  g_auto (GStrv) ends = text && *text ? g_strsplit (text, ":", 2) : NULL;

  return !ends || (oxi_command_read_number (option, ends[0], 0, 100, &range->min, error) &&
                   oxi_command_read_number (option, ends[1] ? ends[1] : ends[0], range->min, 100,
                                            &range->max, error));
}

gint
oxi_cohort (GStrv arguments)
{
  g_autofree gchar *subjects = NULL, *samples = NULL, *spo2 = NULL, *methb = NULL, *cohb = NULL;
  g_autofree gchar *constants = NULL, *shift = NULL, *spread = NULL, *seed = NULL, *output = NULL;
  g_autofree gchar *healthy = NULL, *chb = NULL;
  const GOptionEntry entries[] = {
    { "subjects", 0, 0, G_OPTION_ARG_STRING, &subjects, N_ ("How many subjects (60)"), N_ ("N") },
    { "samples", 0, 0, G_OPTION_ARG_STRING, &samples, N_ ("How many blood samples of each (20)"),
      N_ ("N") },
    { "spo2", 0, 0, G_OPTION_ARG_STRING, &spo2,
      N_ ("The range of the functional saturation (60:100)"), N_ ("LOW:HIGH") },
    { "methb", 0, 0, G_OPTION_ARG_STRING, &methb, N_ ("The range of MetHb (0:2)"),
      N_ ("LOW:HIGH") },
    { "cohb", 0, 0, G_OPTION_ARG_STRING, &cohb, N_ ("The range of COHb (0:2)"), N_ ("LOW:HIGH") },
    { "chb", 0, 0, G_OPTION_ARG_STRING, &chb,
      N_ ("The range of total Hb in g/dl, if it changes between a subject's samples"),
      N_ ("LOW:HIGH") },
    { "healthy-first", 0, 0, G_OPTION_ARG_STRING, &healthy,
      N_ ("The share of the subjects who are healthy at their first sample (0)"), N_ ("PERCENT") },
    { "constants", 0, 0, G_OPTION_ARG_STRING, &constants,
      N_ ("Whose spectra of HbO2 and HHb to use (zijlstra)"), "zijlstra|prahl" },
    { "led-shift", 0, 0, G_OPTION_ARG_STRING, &shift,
      N_ ("The standard deviation of each LED's wavelength (2)"), N_ ("NM") },
    { "spectral-error", 0, 0, G_OPTION_ARG_STRING, &spread,
      N_ ("The standard deviation of each subject's extinctions (0)"), N_ ("PERCENT") },
    { "seed", 0, 0, G_OPTION_ARG_STRING, &seed, N_ ("Another seed gives other subjects (0)"),
      N_ ("N") },
    { "output", 'o', 0, G_OPTION_ARG_FILENAME, &output, N_ ("The table to write (standard output)"),
      N_ ("FILE") },
    G_OPTION_ENTRY_NULL,
  };
  g_autofree gchar *profile = oxi_command_parse (
      arguments, _ ("SENSOR"),
      _ ("Simulates a calibration study. SENSOR is a profile, or wavelengths such as 660,940."),
      entries);
  OxiCohort cohort = { .n_subjects = 60,
                       .n_samples = 20,
                       .spo2 = { 60, 100 },
                       .methb = { 0, 2 },
                       .cohb = { 0, 2 },
                       .led_shift = 2 };
  g_autoptr (GError) error = NULL;
  guint whose = OXI_CONSTANTS_ZIJLSTRA;
  OxiSensor sensor;

  if (!profile)
    return OXI_EXIT_USAGE;
  if (!oxi_command_read_count ("--subjects", subjects, 1, 2000, &cohort.n_subjects, &error) ||
      !oxi_command_read_count ("--samples", samples, 1, 100, &cohort.n_samples, &error) ||
      !oxi_command_read_count ("--seed", seed, 0, G_MAXUINT32, &cohort.seed, &error) ||
      !read_range ("--spo2", spo2, &cohort.spo2, &error) ||
      !read_range ("--methb", methb, &cohort.methb, &error) ||
      !read_range ("--chb", chb, &cohort.chb, &error) ||
      !read_range ("--cohb", cohb, &cohort.cohb, &error) ||
      !oxi_command_read_number ("--healthy-first", healthy, 0, 100, &cohort.healthy_first,
                                &error) ||
      !oxi_command_read_choice ("--constants", constants, "zijlstra|prahl", &whose, &error) ||
      !oxi_command_read_number ("--led-shift", shift, 0, 20, &cohort.led_shift, &error) ||
      !oxi_command_read_number ("--spectral-error", spread, 0, 50, &cohort.spectral_error,
                                &error) ||
      !oxi_command_check_output (output, profile, &error) ||
      !oxi_sensor_load_or_list (&sensor, profile, NULL, &error))
    return oxi_command_fail (error);
  if (cohort.methb.max + cohort.cohb.max >= 100) {
    oxi_command_note ("%s", _ ("MetHb and COHb together must stay below 100 %"));
    return EXIT_FAILURE;
  }

  if (chb && (cohort.chb.min < 2 || cohort.chb.max > 25)) {
    oxi_command_note ("%s", _ ("Total Hb must be from 2 to 25 g/dl"));
    return EXIT_FAILURE;
  }

  cohort.constants = whose;
  g_autoptr (OxiDataset) table = oxi_cohort_simulate (&cohort, &sensor);
  g_autofree gchar *text = oxi_dataset_to_csv (table);
  return oxi_file_write (output ? output : "-", text, &error) ? EXIT_SUCCESS
                                                              : oxi_command_fail (error);
}
