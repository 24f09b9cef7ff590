/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The dissociation curve in the app. */

#include "desk.h"

#define WARNING "must not be connected to a person"

static void
start_simulator (void)
{
  click ("Dissociation Curve: Start the Simulator");
  await (shows (WARNING));
  g_assert_cmpfloat (read_property ("speed"), ==, 20);
}

/* The number that follows @text on the screen. */
static gdouble
read_number (const gchar *text)
{
  await (shows (text));
  return g_ascii_strtod (
      strstr (gtk_label_get_text (find_shown (GTK_TYPE_LABEL, text)), text) + strlen (text), NULL);
}

/* Where the simulated patient's hidden curve has this saturation. */
static gdouble
invert_hidden_curve (gdouble spo2)
{
  return 32 * pow (spo2 / (99 - spo2), 1 / 2.5);
}

static void
test_whole_procedure (void)
{
  start_simulator ();
  await (shows ("Step 1 of 8 · 0 l/min"));
  await (can ("stop-steps") && !can ("start-steps"));
  gtk_drop_down_set_selected (find_shown (GTK_TYPE_DROP_DOWN, "Pace"), 3);
  g_assert_cmpfloat (read_property ("speed"), ==, 100);
  g_object_set (get_monitor (), "speed", 0.0, NULL);

  g_assert_cmpfloat (read_number ("Margin: "), >, 0);
  await (shows ("Oxygen steps finished") && read_row ("pairs") >= 8);
  await (can ("start-steps") && !can ("stop-steps"));
  assert_near (read_number ("P50: "), 32, 1.5);
  g_assert_cmpfloat (read_row ("p50_low"), <, 32);
  g_assert_cmpfloat (read_row ("p50_high"), >, 32);
  g_assert_nonnull (
      strstr (gtk_label_get_text (find_shown (GTK_TYPE_LABEL, "P50: ")), "extrapolated"));
  assert_near (read_number ("Pressure for 92 %: "), invert_hidden_curve (92), 4);
  g_assert_true (shows ("the steep part") && shows (WARNING));

  gdouble flow = read_number ("Flow for 92 %: ");
  gtk_spin_button_set_value (find_shown (GTK_TYPE_SPIN_BUTTON, "Target"), 96);
  assert_near (read_number ("Pressure for 96 %: "), invert_hidden_curve (96), 10);
  g_assert_cmpfloat (read_number ("Flow for 96 %: "), >, flow);
  assert_usable ();
}

static gboolean
has_alarm (const gchar *text)
{
  g_autofree gchar *alarms = NULL;

  g_object_get (get_monitor (), "alarm-text", &alarms, NULL);
  return strstr (alarms, text) && shows (alarms);
}

static void
test_fault (void)
{
  plug_in_speaker ();
  start_simulator ();
  await (shows ("Step 1 of 8"));
  g_assert_false (shows ("Replay"));
  open_patient_menu ();
  check ("The sensor is off", TRUE);
  await (has_alarm ("aborted: SpO2 lost"));

  gint bursts = count_bursts ();
  await (count_bursts () > bursts);
  g_assert_true (shows (WARNING));

  /* The alarm outlasts its cause. */
  check ("The sensor is off", FALSE);
  await (read_row ("spo2") > 0);
  g_assert_true (has_alarm ("aborted"));
  click ("S_top");
  await (shows ("Oxygen steps stopped") && !has_alarm ("aborted"));
  click ("_Start");
  await (shows ("Step 1 of 8"));
  g_assert_false (shows ("is at the safe flow"));
  click ("S_top");
  await (shows ("Oxygen steps stopped"));
  g_assert_false (has_alarm ("aborted"));
}

static void
test_model (void)
{
  start_simulator ();
  act ("options", NULL);
  type_into ("Model",
             write_file ("a \"flat\" ! one.json",
                         "{\"format\": \"gst-oximetry-model\", \"version\": 1, \"name\": \"flat\","
                         "\"origin\": \"generic\", \"outputs\": [{\"field\": \"spo2\", \"rmse\": 1,"
                         "\"features\": [{\"name\": \"r_660_905\", \"min\": 0.1, \"max\": 3}],"
                         "\"terms\": [{\"coefficient\": 93.25, \"factors\": []}]}]}"));
  click ("_Apply");
  await (read_row ("spo2") == 93.25);
}

int
main (int argc, char **argv)
{
  desk_init (&argc, &argv);
  desk_add ("/dissociation/whole-procedure", test_whole_procedure);
  desk_add ("/dissociation/fault", test_fault);
  desk_add ("/dissociation/model", test_model);
  return g_test_run ();
}
