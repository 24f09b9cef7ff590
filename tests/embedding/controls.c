/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GstOxiMonitor: limits, recording, reference readings, stages and outputs. */

#include "patient.h"

static gboolean
change_limit (GstOxiMonitor *monitor, const gchar *field, GstOxiSide side, gdouble threshold,
              GError **error)
{
  g_autoptr (GstOxiLimits) limits = gst_oxi_monitor_dup_limits (monitor);

  g_assert_true (gst_oxi_limits_set (limits, field, side, GST_OXI_PRIORITY_MEDIUM, threshold));
  return gst_oxi_monitor_set_limits (monitor, limits, error);
}

static gdouble
get_low_spo2 (GstOxiMonitor *monitor)
{
  g_autoptr (GstOxiLimits) limits = gst_oxi_monitor_dup_limits (monitor);

  return gst_oxi_limits_get (limits, "spo2", GST_OXI_SIDE_BELOW, GST_OXI_PRIORITY_MEDIUM);
}

static GstElement *
find (GstOxiMonitor *monitor, const gchar *name)
{
  return gst_bin_get_by_name (GST_BIN (gst_oxi_monitor_get_pipeline (monitor)), name);
}

static void
test_limits (void)
{
  g_autoptr (Patient) patient = patient_new_with_readings ();
  GstOxiMonitor *monitor = patient->monitor;

  g_assert_true (change_limit (monitor, "spo2", GST_OXI_SIDE_BELOW, 95, NULL));
  /* The stream lacks this one. */
  g_assert_true (change_limit (monitor, "methb", GST_OXI_SIDE_ABOVE, 5, NULL));
  start (monitor);
  patient_give_rows (patient, 15, 93);
  g_assert_cmpstr (text_of (monitor, "alarm-text"), ==, "!! SpO2 93 < 95");

  g_assert_true (change_limit (monitor, "spo2", GST_OXI_SIDE_BELOW, NAN, NULL));
  patient_give_rows (patient, 1, 93);
  g_assert_cmpstr (text_of (monitor, "alarm-text"), ==, "");
  assert_near (number_of (gst_oxi_monitor_get_vital (monitor, "spo2"), "low-limit"), 80, 0);
  g_assert_cmpstr (text_of (item_of (gst_oxi_monitor_get_history (monitor), 0), "name"), ==,
                   "limit");

  /* As the web page does. */
  g_autoptr (GstElement) alarm = find (monitor, "alarm");
  guint changes = 0;
  g_signal_connect_swapped (monitor, "notify::limits", G_CALLBACK (count_call), &changes);
  g_object_set (alarm, "limits", "spo2 below 88", NULL);
  patient_give_rows (patient, 2, 93);
  g_assert_cmpuint (changes, ==, 1);
  assert_near (get_low_spo2 (monitor), 88, 0);

  g_autoptr (GstOxiLimits) limits = gst_oxi_monitor_dup_limits (monitor);
  assert_near (gst_oxi_limits_get (limits, "methb", GST_OXI_SIDE_ABOVE, GST_OXI_PRIORITY_MEDIUM), 5,
               0);
}

static void
test_bad_limits (void)
{
  static const struct {
    GstOxiSide side;
    gdouble threshold;
    const gchar *message;
  } cases[] = {
    { GST_OXI_SIDE_BELOW, 70, "must rise" },    { GST_OXI_SIDE_ABOVE, 85, "must rise" },
    { GST_OXI_SIDE_ABOVE, 90, "is not under" }, { GST_OXI_SIDE_ABOVE, 101, "above 100" },
    { GST_OXI_SIDE_BELOW, -1, "from 0" },       { GST_OXI_SIDE_ABOVE, INFINITY, "from 0" },
  };
  g_autoptr (GstOxiMonitor) monitor = gst_oxi_monitor_new (NULL);
  g_autoptr (GstOxiLimits) limits = gst_oxi_limits_new (GST_OXI_PROFILE_NEONATAL);

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (GError) error = NULL;

    g_assert_false (change_limit (monitor, "spo2", cases[i].side, cases[i].threshold, &error));
    assert_contains (error->message, cases[i].message);
    assert_near (get_low_spo2 (monitor), 90, 0);
  }
  g_assert_false (gst_oxi_limits_set (limits, "mood", GST_OXI_SIDE_BELOW, GST_OXI_PRIORITY_LOW, 1));
  g_assert_true (gst_oxi_monitor_set_limits (monitor, limits, NULL));
  assert_near (get_low_spo2 (monitor), 85, 0);
}

static void
test_recording (void)
{
  g_autoptr (Patient) patient = patient_new_with_light ();
  const gchar *path = temp_path ("a \"night\" ! 1.bdf");

  g_assert_false (gst_oxi_monitor_start_recording (patient->monitor, path, NULL));
  start (patient->monitor);
  patient_give_light (patient, 15);
  g_assert_true (gst_oxi_monitor_start_recording (patient->monitor, path, NULL));
  g_assert_cmpstr (text_of (patient->monitor, "recording"), ==, path);
  patient_give_light (patient, 20);
  patient_end (patient);
  g_assert_null (text_of (patient->monitor, "recording"));

  g_object_set (patient->monitor, "source-element",
                gst_element_factory_make_full ("oxifilesrc", "location", path, NULL), NULL);
  start (patient->monitor);
  wait_until (!isnan (number_of (patient->monitor, "pulse-rate")));
  assert_near (number_of (patient->monitor, "pulse-rate"), 72, 1);
  assert_near (gst_oxi_monitor_read_field (patient->monitor, "r_660_905"), 0.6, 0.01);
}

static void
test_full_disk (void)
{
  g_autoptr (Patient) patient = patient_new_with_light ();
  const gchar *unwritable[] = { temp_path ("no/folder.bdf"), temp_path ("no/folder.csv"),
                                "/dev/null/light.bdf", g_get_tmp_dir () };
  guint failures = 0;

  g_signal_connect_swapped (patient->monitor, "recording-failed", G_CALLBACK (count_call),
                            &failures);
  start (patient->monitor);
  for (guint i = 0; i < G_N_ELEMENTS (unwritable); i++) {
    g_autoptr (GError) error = NULL;

    g_assert_false (gst_oxi_monitor_start_recording (patient->monitor, unwritable[i], &error));
    assert_contains (error->message, unwritable[i]);
    g_assert_null (text_of (patient->monitor, "recording"));
  }
  g_assert_true (gst_oxi_monitor_start_recording (patient->monitor, "/dev/full", NULL));
  patient_give_light (patient, 20);
  wait_until (failures == 1);
  g_assert_null (text_of (patient->monitor, "recording"));
  patient_give_light (patient, 2);
  assert_near (number_of (patient->monitor, "pulse-rate"), 72, 1);
  patient_end (patient);
}

static void
test_recording_of_readings (void)
{
  g_autoptr (Patient) patient = patient_new_with_readings ();
  guint failures = 0;

  g_signal_connect_swapped (patient->monitor, "recording-failed", G_CALLBACK (count_call),
                            &failures);
  start (patient->monitor);
  gst_oxi_monitor_start_recording (patient->monitor, temp_path ("rows.bdf"), NULL);
  patient_give_rows (patient, 2, 97);
  wait_until (failures == 1);
  patient_give_rows (patient, 2, 96);
  assert_near (number_of (patient->monitor, "spo2"), 96, 0);
}

static void
test_reference (void)
{
  g_autoptr (Patient) patient = patient_new_with_light ();
  GstOxiMonitor *monitor = patient->monitor;

  start (monitor);
  g_assert_false (gst_oxi_monitor_take_reference (monitor, "spo2=93", 0, NULL));
  patient_give_light (patient, 40);

  gdouble own = number_of (monitor, "spo2");
  g_assert_cmpfloat (fabs (own - 93), >, 1);
  g_assert_false (gst_oxi_monitor_take_reference (monitor, "spo2=93", 60, NULL));
  g_assert_false (gst_oxi_monitor_take_reference (monitor, "spo2=high", 0, NULL));
  g_assert_true (gst_oxi_monitor_take_reference (monitor, "spo2=93", 5, NULL));
  patient_give_light (patient, 20);
  assert_contains (text_of (monitor, "marks"), "Adjusted");
  assert_near (number_of (monitor, "spo2"), 93, 0.5);

  gst_oxi_monitor_stop (monitor);
  g_assert_null (text_of (gst_oxi_monitor_get_analyser (monitor), "reference"));
}

static void
test_stages (void)
{
  g_autoptr (Patient) patient = patient_new_with_light ();
  GstOxiMonitor *monitor = patient->monitor;
  GstElement *analyser = gst_oxi_monitor_get_analyser (monitor);
  g_autoptr (GError) error = NULL;

  g_assert_false (gst_oxi_monitor_replace_stage (monitor, "model", "oxiratio", NULL));
  g_assert_false (gst_oxi_monitor_replace_stage (monitor, "ratio", "oxinothing", NULL));
  g_assert_true (gst_oxi_monitor_replace_stage (monitor, "ratio", "oxiratiospectral", NULL));
  g_assert_true (change_limit (monitor, "pulse_rate", GST_OXI_SIDE_ABOVE, 60, NULL));
  start (monitor);
  patient_give_light (patient, 30);
  g_assert_cmpint (code_of (monitor, "alarm-priority"), ==, GST_OXI_PRIORITY_MEDIUM);

  g_assert_false (gst_oxi_monitor_replace_stage (monitor, "ratio", "oxinothing", &error));
  assert_contains (error->message, "oxinothing");
  g_assert_cmpstr (text_of (analyser, "ratio"), ==, "oxiratiospectral");
  g_assert_true (gst_oxi_monitor_replace_stage (monitor, "ratio", "oxiratiopeak", NULL));
  patient_give_light (patient, 3);
  g_assert_cmpstr (text_of (analyser, "ratio"), ==, "oxiratiopeak");
  g_assert_cmpstr (text_of (monitor, "warning"), ==, "");
  assert_near (gst_oxi_monitor_read_field (monitor, "r_660_905"), 0.6, 0.02);
  g_assert_cmpuint (length_of (gst_oxi_monitor_get_history (monitor)), ==, 1);
  g_assert_cmpuint (length_of (gst_oxi_monitor_get_alarms (monitor)), ==, 1);
}

static void
test_outputs (void)
{
  g_autoptr (GstOxiMonitor) monitor = replay_new ("oxitestsrc duration=20");
  const gchar *rows = temp_path ("rows.csv");

  gst_oxi_monitor_add_output (
      monitor,
      gst_element_factory_make_full ("oxicsvsink", "location", rows, "fields", "time,alarm", NULL));
  gst_oxi_monitor_add_output (monitor, gst_element_factory_make_full ("oxiedfsink", "location",
                                                                      temp_path ("all.bdf"), NULL));
  for (guint round = 0; round < 2; round++) {
    start (monitor);
    wait_until (code_of (monitor, "state") == GST_OXI_MONITOR_STATE_ENDED);

    g_auto (GStrv) lines = g_strsplit (read_file (rows), "\n", -1);
    g_assert_cmpstr (lines[0], ==, "time,alarm");
    /* The blocks that end from 13.65 to 19.65 s. */
    g_assert_cmpuint (g_strv_length (lines), ==, 1 + 7 + 1);
  }

  g_autoptr (Result) light = run ("oxifilesrc location=%s ! oxivitals !", temp_path ("all.bdf"));
  g_assert_cmpuint (count_values (light, "spo2"), ==, 7);
}

static void
test_failing_output (void)
{
  g_autoptr (Patient) patient = patient_new_with_readings ();

  gst_oxi_monitor_add_output (
      patient->monitor,
      gst_parse_bin_from_description ("identity error-after=2 ! fakesink", TRUE, NULL));
  start (patient->monitor);
  patient_give_rows (patient, 5, 97);
  wait_until (*text_of (patient->monitor, "warning"));
  assert_near (number_of (patient->monitor, "spo2"), 97, 0);
  patient_end (patient);
}

/* Sinks in bins wait for a first row before they play, and must not wait for each other. */
static void
test_waiting_outputs (void)
{
  g_autoptr (GstOxiMonitor) monitor = replay_new ("oxitestsrc duration=16");

  for (guint i = 0; i < 2; i++)
    gst_oxi_monitor_add_output (monitor, gst_parse_bin_from_description ("fakesink", TRUE, NULL));
  start (monitor);
  wait_until (code_of (monitor, "state") == GST_OXI_MONITOR_STATE_ENDED);
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/monitor/limits", test_limits);
  g_test_add_func ("/monitor/bad-limits", test_bad_limits);
  g_test_add_func ("/monitor/recording", test_recording);
  g_test_add_func ("/monitor/full-disk", test_full_disk);
  g_test_add_func ("/monitor/recording-of-readings", test_recording_of_readings);
  g_test_add_func ("/monitor/reference", test_reference);
  g_test_add_func ("/monitor/stages", test_stages);
  g_test_add_func ("/monitor/outputs", test_outputs);
  g_test_add_func ("/monitor/failing-output", test_failing_output);
  g_test_add_func ("/monitor/waiting-outputs", test_waiting_outputs);
  return test_run ();
}
