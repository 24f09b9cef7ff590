/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* ECMO and CO-oximetry in the app. */

#include "desk.h"

#include "models/simulation/oxitube.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <unistd.h>

/* The file of the simulated tube's references. */
static gchar *stored;

static gboolean
alarms (const gchar *text)
{
  g_autofree gchar *alarm = NULL;

  g_object_get (get_monitor (), "alarm-text", &alarm, NULL);
  return strstr (alarm, text) && *alarm;
}

static gboolean
reads (const gchar *field, gdouble value, gdouble tolerance)
{
  return fabs (read_row (field) - value) < tolerance;
}

static void
take_references (void)
{
  click ("Take the _Dark Reference");
  click ("Take the _Water Reference");
  await (reads ("svo2", 68, 4));
}

static void
test_ecmo (void)
{
  hurry_clock (20);
  g_unlink (stored);
  click ("ECMO: Start the Simulator");
  await (can ("capture") && shows ("turn the light off"));
  await (!find_shown (GTK_TYPE_PROGRESS_BAR, ""));
  g_assert_false (alarms ("") || can ("retake"));
  assert_usable ();
  take_references ();
  await (shows ("References of 2") && !alarms (""));
  g_assert_false (shows ("Pleth") || shows ("SpO2"));
  g_assert_nonnull (find_shown (OXI_GTK_TYPE_TREND, ""));
  assert_usable ();

  act ("record-to", g_variant_new_bytestring (temp_path ("run.csv")));
  open_patient_menu ();
  slide ("Total Hb", 7);
  slide ("SvO2", 80);
  await (reads ("svo2", 80, 4) && read_row ("concentration_weight") < 0.6);
  check ("Air in the tube", TRUE);
  await (alarms ("Air in the tube") && isnan (read_row ("svo2")));
  act ("silence", NULL);
  check ("Air in the tube", FALSE);
  await (reads ("svo2", 80, 4) && !alarms ("Air"));
  gtk_menu_button_popdown (find_shown (GTK_TYPE_MENU_BUTTON, "Simulated Patient"));
  act ("record", NULL);

  g_autofree gchar *table = NULL;
  g_assert_true (g_file_get_contents (temp_path ("run.csv"), &table, NULL, NULL));
  g_assert_true (strstr (table, "intensity_in_663") && strstr (table, "air"));

  /* The tube gets back the blood that it had. */
  g_unlink (stored);
  click ("Take _Again");
  click ("_Water");
  await (g_file_test (stored, G_FILE_TEST_EXISTS) && reads ("svo2", 80, 4));

  act ("stop", NULL);
  click ("ECMO: Start the Simulator");
  await (reads ("svo2", 68, 4));
  g_assert_false (can ("capture"));
}

static void
test_damaged_references (void)
{
  g_autofree gchar *folder = g_path_get_dirname (stored);

  hurry_clock (20);
  g_assert_no_errno (g_mkdir_with_parents (folder, 0700));
  g_assert_true (g_file_set_contents (stored, "{", -1, NULL));
  click ("ECMO: Start the Simulator");
  await (shows ("simulator.json") && alarms ("Reference lost"));
  take_references ();
  await (!shows ("simulator.json") && !alarms ("Reference lost"));
}

typedef struct {
  gint terminal;
  /* Of the light through water; NaN for blood of 60 %. */
  gdouble share;
} TubeBoard;

static gboolean
send_line (gpointer data)
{
  const TubeBoard *board = data;
  g_autoptr (GString) line = g_string_new (NULL);

  for (guint i = 0; i < 4; i++) {
    guint nm = i % 2 ? 933 : 663;
    gdouble share =
        isnan (board->share) ? oxi_tube_transmit (nm, i < 2 ? 60 : 100, 10) : board->share;

    g_string_append_printf (line, "intensity_%s_%u=%.0f%c", i < 2 ? "in" : "out", nm,
                            20000 + 1e6 * share, i < 3 ? ',' : '\n');
  }
  g_assert_no_errno (write (board->terminal, line->str, line->len));
  return G_SOURCE_CONTINUE;
}

static void
test_board (void)
{
  TubeBoard board = { posix_openpt (O_RDWR | O_NOCTTY), 0 };

  g_assert_no_errno (unlockpt (board.terminal));
  click ("ECMO: Connect a Sensor");
  type_into ("Port", ptsname (board.terminal));
  type_into ("Tube Model", "five-wavelength");
  click ("C_onnect");
  await (find_shown (GTK_TYPE_LABEL, "five-wavelength"));
  type_into ("Tube Model", "simulated-tube");
  assert_usable ();
  click ("C_onnect");

  g_autoptr (GstElement) references = gst_bin_get_by_name (GST_BIN (get_source ()), "references");
  g_object_set (references, "capture-rows", 1, NULL);

  guint sender = g_timeout_add (1000, send_line, &board);
  click ("Take the _Dark Reference");
  await (read_row ("reference_needed") == 2 && can ("capture"));
  board.share = 1;
  await (read_row ("intensity_in_663") > 1e6);
  click ("Take the _Water Reference");
  await (can ("retake"));
  board.share = NAN;
  await (reads ("svo2", 60, 2));

  /* The detector's offset has drifted. */
  board.share = -0.01;
  await (alarms ("Reference lost") && can ("capture"));
  g_source_remove (sender);
  close (board.terminal);
}

static void
test_co_oximetry (void)
{
  hurry_clock (20);
  click ("CO-Oximetry: Start the Simulator");
  await (shows ("enter a blood sample") && shows ("Gewiß"));
  assert_usable ();
  click ("Enter a _Blood Sample");
  type_into ("SpO2", "98");
  type_into ("MetHb", "0");
  type_into ("COHb", "0");
  type_into ("Total Hb", "14");
  click ("_Apply");
  await (shows ("Adjusted") && !shows ("enter a blood sample") && !shows ("Enter a Blood"));
  await (reads ("methb", 0, 1) && reads ("cohb", 0, 2) && reads ("chb", 14, 0.5));

  open_patient_menu ();
  slide ("MetHb", 15);
  await (reads ("methb", 15, 4) && alarms ("MetHb"));
  check ("The sensor is off", TRUE);
  await (alarms ("Probe off") && isnan (read_row ("methb")));
}

static void
test_profile_chooses_model (void)
{
  hurry_clock (20);
  act ("simulate", NULL);
  await (read_row ("spo2") > 0);
  g_assert_false (shows ("Enter a Blood"));
  act ("options", NULL);
  type_into ("Sensor Profile", "eight-wavelength");
  click ("_Apply");
  await (!isnan (read_row ("methb")) && shows ("Enter a Blood"));
}

int
main (int argc, char **argv)
{
  g_autofree gchar *data = g_dir_make_tmp ("oxi-data-XXXXXX", NULL);

  /* Before GLib has looked it up. */
  g_setenv ("XDG_DATA_HOME", data, TRUE);
  stored = g_build_filename (data, "gst-oximetry/references/simulator.json", NULL);
  desk_init (&argc, &argv);
  plug_in_speaker ();
  /* It comes first, since it needs the true clock. */
  desk_add ("/blood/board", test_board);
  desk_add ("/blood/ecmo", test_ecmo);
  desk_add ("/blood/damaged-references", test_damaged_references);
  desk_add ("/blood/co-oximetry", test_co_oximetry);
  desk_add ("/blood/profile-chooses-model", test_profile_chooses_model);

  gint status = g_test_run ();
  g_spawn_sync (NULL, (gchar *[]){ "rm", "-r", data, NULL }, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL,
                NULL, NULL, NULL, NULL);
  return status;
}
