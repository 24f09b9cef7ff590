/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "formats/files/oxioutput.h"
#include "formats/json/oxiscenariojson.h"
#include "formats/text/oxinumber.h"
#include "tools/common/oxicommand.h"

#include <errno.h>
#include <gst/gst.h>

#define SCENARIO "desaturation"
#define SECONDS 360

/* Properties of oxitestsrc. The study's LEDs are off their nominal wavelengths, so that there is
 * something to calibrate. */
#define STUDY_SENSOR "led-shift=12"
static const gchar *const subjects[] = {
  "melanin=0.03 scattering=16 pi=2",   "melanin=0.30 scattering=18 pi=1",
  "melanin=0.10 scattering=21 pi=3",   "melanin=0.20 scattering=15 pi=0.5",
  "melanin=0.05 scattering=20 pi=1.5", "melanin=0.15 scattering=18 pi=2 motion=1",
};

static gboolean
simulate (const gchar *folder, const gchar *name, const gchar *properties, GError **error)
{
  g_autofree gchar *path = g_build_filename (folder, name, NULL);
  g_autofree gchar *description =
      g_strdup_printf ("oxitestsrc scenario=" SCENARIO " duration=%d %s ! oxiedfsink name=sink",
                       SECONDS, properties);
  g_autoptr (GstElement) pipeline =
      gst_parse_launch_full (description, NULL, GST_PARSE_FLAG_FATAL_ERRORS, error);

  if (!pipeline)
    return FALSE;

  g_autoptr (GstElement) sink = gst_bin_get_by_name (GST_BIN (pipeline), "sink");
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);
  g_object_set (sink, "location", path, NULL);
  /* A failure to start is on the bus too. */
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  g_autoptr (GstMessage) end =
      gst_bus_timed_pop_filtered (bus, GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  if (GST_MESSAGE_TYPE (end) == GST_MESSAGE_ERROR)
    gst_message_parse_error (end, error, NULL);
  return GST_MESSAGE_TYPE (end) == GST_MESSAGE_EOS;
}

static gboolean
write_text (const gchar *folder, const gchar *name, const GString *text, GError **error)
{
  g_autofree gchar *path = g_build_filename (folder, name, NULL);

  return oxi_file_write (path, text->str, error);
}

static gboolean
write_reference (const gchar *folder, GError **error)
{
  g_autoptr (OxiScenario) scenario = oxi_scenario_load (SCENARIO, error);
  g_autoptr (GString) text = g_string_new ("time,spo2,pulse_rate\n");
  OxiConditions conditions = oxi_conditions_default ();

  for (guint second = 0; scenario && second < SECONDS; second++) {
    oxi_scenario_apply (scenario, second, &conditions);
    g_string_append_printf (text, "%u,", second);
    oxi_number_append (text, conditions.value[OXI_CONDITION_SPO2], 4);
    g_string_append_c (text, ',');
    oxi_number_append (text, conditions.value[OXI_CONDITION_PULSE_RATE], 4);
    g_string_append_c (text, '\n');
  }
  return scenario && write_text (folder, "reference.csv", text, error);
}

static gboolean
write_study (const gchar *folder, GError **error)
{
  g_autoptr (GString) manifest = g_string_new ("subject,recording,reference,simulated\n");

  for (guint n = 1; n <= G_N_ELEMENTS (subjects); n++) {
    g_autofree gchar *name = g_strdup_printf ("s%u.bdf", n);
    g_autofree gchar *properties = g_strdup_printf (STUDY_SENSOR " seed=%u %s", n, subjects[n - 1]);

    if (!simulate (folder, name, properties, error))
      return FALSE;
    g_string_append_printf (manifest, "s%u,%s,reference.csv,1\n", n, name);
  }
  return write_reference (folder, error) && write_text (folder, "study.csv", manifest, error);
}

static gboolean
make_empty_folder (const gchar *folder, GError **error)
{
  if (g_mkdir_with_parents (folder, 0777) != 0)
    return oxi_output_fail (folder, errno, error);

  g_autoptr (GDir) entries = g_dir_open (folder, 0, error);
  g_autofree gchar *name = g_filename_display_name (folder);
  return entries && (!g_dir_read_name (entries) ||
                     oxi_fail (error, OXI_ERROR_INVALID,
                               _ ("%s already holds files; name a new or empty folder"), name));
}

gint
oxi_example (GStrv arguments)
{
  const GOptionEntry entries[] = { G_OPTION_ENTRY_NULL };
  g_autofree gchar *folder = oxi_command_parse (arguments, _ ("FOLDER"),
                                                _ ("Fills a new or empty folder with a simulated "
                                                   "recording and a simulated study, to learn on."),
                                                entries);
  g_autoptr (GError) error = NULL;

  if (!folder)
    return OXI_EXIT_USAGE;
  if (!make_empty_folder (folder, &error) || !simulate (folder, "recording.bdf", "", &error) ||
      !write_study (folder, &error))
    return oxi_command_fail (error);
  oxi_command_note (_ ("Simulated recording.bdf, and the %u subjects of study.csv"),
                    (guint) G_N_ELEMENTS (subjects));
  return EXIT_SUCCESS;
}
