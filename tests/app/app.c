/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The app's window, and live monitoring in it. */

#include "desk.h"

#include "tests/support/board.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

static guint
count_windows (void)
{
  return g_list_length (
      gtk_application_get_windows (GTK_APPLICATION (g_application_get_default ())));
}

static void
test_start (void)
{
  await (shows ("Alarms cannot be heard"));
  assert_usable ();
  g_assert_false (can ("record") || can ("options") || can ("silence"));

  plug_in_speaker ();
  click ("Start the _Simulator");
  await (shows ("Taking the first reading"));
  g_assert_false (shows ("Alarms cannot be heard"));
  g_assert_cmpint (count_bursts (), ==, 0);
  assert_usable ();

  act ("stop", NULL);
  g_assert_null (get_monitor ());
  g_assert_true (gtk_widget_activate_action (GTK_WIDGET (window), "win.show-help-overlay", NULL));
  await (shows ("Start or Stop Recording"));
  g_action_group_activate_action (G_ACTION_GROUP (g_application_get_default ()), "about", NULL);
  await (shows (VERSION));
  gtk_window_destroy (find_shown (ADW_TYPE_ABOUT_WINDOW, ""));
}

static GtkEditable *
find_limit (const gchar *name)
{
  gtk_menu_button_popup (find_shown (GTK_TYPE_MENU_BUTTON, "Alarm Limits"));
  await (find_shown (GTK_TYPE_ENTRY, name));
  return find_shown (GTK_TYPE_ENTRY, name);
}

static void
set_limit (const gchar *name, const gchar *text)
{
  gtk_editable_set_text (find_limit (name), text);
  click ("Apply");
}

static GstElement *
find_element (const gchar *name)
{
  g_autoptr (GstElement) element =
      gst_bin_get_by_name (GST_BIN (gst_oxi_monitor_get_pipeline (get_monitor ())), name);

  return element;
}

static gboolean
runs (const gchar *factory)
{
  GstIterator *elements = gst_bin_iterate_all_by_element_factory_name (
      GST_BIN (gst_oxi_monitor_get_pipeline (get_monitor ())), factory);
  g_auto (GValue) first = G_VALUE_INIT;
  gboolean is_found = gst_iterator_next (elements, &first) == GST_ITERATOR_OK;

  gst_iterator_free (elements);
  return is_found;
}

static GstPadProbeReturn
block (GstPad *pad, GstPadProbeInfo *probe, gpointer data)
{
  return GST_PAD_PROBE_OK;
}

/* The oxialarm is held up as well, so the alarm is the monitor's own. */
static void
assert_stall_alarms (void)
{
  g_autoptr (GstPad) pad = gst_element_get_static_pad (find_element ("alarm"), "src");

  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BLOCK | GST_PAD_PROBE_TYPE_BUFFER, block, NULL, NULL);
  await (isnan (read_property ("spo2")));
  act ("silence", NULL);
  await (!can ("silence"));
}

static void
test_monitoring (void)
{
  plug_in_speaker ();
  act ("simulate", NULL);
  open_patient_menu ();
  slide ("Pulse", 100);
  gtk_menu_button_popdown (find_shown (GTK_TYPE_MENU_BUTTON, "Simulated Patient"));

  /* A recorder that fails leaves the monitor running. */
  act ("record-to", g_variant_new_bytestring (temp_path ("no/folder.bdf")));
  await (shows ("Nothing is being recorded"));
  act ("record-to", g_variant_new_bytestring (temp_path ("copy.bdf")));
  g_assert_false (shows ("Nothing is being recorded"));
  act ("method", g_variant_new_string ("oxiratiopeak"));
  await (read_row ("spo2") > 95);
  assert_near (read_row ("pulse_rate"), 100, 2);
  await (!find_shown (GTK_TYPE_PROGRESS_BAR, ""));
  act ("method", g_variant_new_string ("oxiratiospectral"));
  await (runs ("oxiratiospectral") && !runs ("oxiratiopeak"));
  g_assert_false (can ("silence"));

  gint bursts = count_bursts ();
  set_limit ("SpO2 !! below", "9");
  await (shows ("The limits of SpO2 must rise"));
  set_limit ("SpO2 !! below", "99");
  await (read_row ("limit_low_spo2") == 99);
  set_limit ("Breathing !!! above", "40,5");
  await (read_row ("limit_urgent_high_breath_rate") == 40.5);
  await (count_bursts () > bursts);
  g_assert_true (shows ("Silence"));
  assert_usable ();
  click ("Silence the Alarm");
  await (!can ("silence"));
  click ("Stop Recording");

  g_autoptr (Result) copy = run ("oxifilesrc location=%s ! oxivitals !", temp_path ("copy.bdf"));
  assert_near (cell (copy, 0, "spo2"), 98, 2);
  assert_stall_alarms ();

  /* The next patient inherits the method, but not the limit. */
  act ("stop", NULL);
  act ("simulate", NULL);
  g_assert_cmpstr (gtk_editable_get_text (find_limit ("SpO2 !! below")), ==, "90");
  g_assert_true (runs ("oxiratiospectral"));
}

static gdouble
read_patient (const gchar *name)
{
  g_auto (GValue) value = G_VALUE_INIT;

  g_object_get_property (G_OBJECT (get_source ()), name, g_value_init (&value, G_TYPE_DOUBLE));
  return g_value_get_double (&value);
}

static void
test_patient (void)
{
  gboolean is_off;

  act ("simulate", NULL);
  open_patient_menu ();
  slide ("SpO2", 75);
  slide ("Motion", 2.5);
  check ("Hardly any perfusion", TRUE);
  g_assert_cmpfloat (read_patient ("pi"), >, 0);
  check ("Hardly any perfusion", FALSE);
  g_assert_cmpfloat (read_patient ("pi"), <, 0);
  check ("The sensor is off", TRUE);

  /* The patient stays as the user has set them, also through new options. */
  click ("Options");
  click ("_Apply");
  pass_time (1.5);
  g_object_get (get_source (), "probe-off", &is_off, NULL);
  g_assert_true (is_off && read_patient ("spo2") == 75 && read_patient ("motion") == 2.5);

  open_patient_menu ();
  check ("SpO2 falls each minute", TRUE);
  await (read_patient ("spo2") > 75);
}

static GstElement *
simulate (void)
{
  act ("simulate", NULL);
  await (shows ("Taking the first reading"));
  g_assert_false (can ("silence"));
  return find_element ("alarm");
}

static void
test_failure_sounds (void)
{
  plug_in_speaker ();

  GstElement *alarm = simulate ();
  gint bursts = count_bursts ();
  GST_ELEMENT_ERROR (alarm, RESOURCE, READ, ("Unplugged"), (NULL));
  await (shows ("Unplugged") && count_bursts () > bursts);
  g_assert_false (can ("record"));
  assert_usable ();
  click ("_Silence the Alarm");
  await (!can ("silence"));
}

static void
test_close (void)
{
  g_autoptr (GstElement) source = gst_object_ref (simulate ());

  gtk_window_close (GTK_WINDOW (window));
  g_assert_cmpuint (count_windows (), ==, 0);
  g_assert_cmpint (GST_STATE (source), ==, GST_STATE_NULL);
}

static void
test_close_while_recording (void)
{
  const gchar *path = temp_path ("kept.bdf");

  simulate ();
  act ("record-to", g_variant_new_bytestring (path));
  gtk_window_close (GTK_WINDOW (window));
  await (shows ("Stop Recording?"));
  click ("_Cancel");
  await (!shows ("Stop Recording?") && shows ("0:03"));

  g_action_group_activate_action (G_ACTION_GROUP (g_application_get_default ()), "quit", NULL);
  g_assert_cmpuint (count_windows (), ==, 1);
  click ("_Stop");
  g_assert_cmpuint (count_windows (), ==, 0);

  g_autoptr (Result) kept = run ("oxifilesrc location=%s !", path);
  g_assert_cmpuint (kept->n_rows, >, 0);
  g_assert_cmpstr (kept->warnings->str, ==, "");
}

static void
drop (const gchar *path)
{
  g_autoptr (GListModel) controllers = gtk_widget_observe_controllers (GTK_WIDGET (window));
  g_autoptr (GFile) file = g_file_new_for_path (path);
  g_auto (GValue) value = G_VALUE_INIT;
  gboolean is_taken = FALSE;

  g_value_take_boxed (g_value_init (&value, GDK_TYPE_FILE_LIST),
                      gdk_file_list_new_from_array (&file, 1));
  for (guint i = 0; i < g_list_model_get_n_items (controllers); i++) {
    g_autoptr (GObject) controller = g_list_model_get_item (controllers, i);

    if (GTK_IS_DROP_TARGET (controller))
      g_signal_emit_by_name (controller, "drop", &value, 0.0, 0.0, &is_taken);
  }
  g_assert_true (is_taken);
}

static void
test_drop (void)
{
  g_autoptr (GstElement) alarm = gst_object_ref (simulate ());

  act ("record-to", g_variant_new_bytestring (temp_path ("goes-on.bdf")));
  drop (temp_path ("<first>.csv"));
  await (shows ("Cannot Open the Recording") && shows ("<first>.csv: "));
  g_assert_cmpuint (count_windows (), ==, 2);
  g_assert_cmpint (GST_STATE (alarm), ==, GST_STATE_PLAYING);

  /* The simulator alone is not worth keeping. */
  click ("Stop Recording");
  drop (temp_path ("second.csv"));
  g_assert_cmpuint (count_windows (), ==, 2);
  g_assert_cmpstr (gtk_window_get_title (GTK_WINDOW (window)), ==, "second.csv");
}

static void
test_pipe (void)
{
  const gchar *path = temp_path ("pipe");
  g_autoptr (GString) table = g_string_new ("time,red,ir\n");
  gint fd;

  for (guint i = 0; i < 300; i++)
    g_string_append_printf (table, "%u.%02u,50000,80000\n", i / 100, i % 100);
  g_assert_no_errno (mkfifo (path, 0600));
  g_assert_no_errno (fd = open (path, O_RDWR));
  g_assert_cmpint (write (fd, table->str, table->len), ==, table->len);
  open_file (path);
  await (shows ("Waiting for samples"));
  close (fd);
  await (shows ("The stream of samples has ended") && can ("silence"));
}

typedef struct {
  Board *board;
  gint pipe[2];
  GThread *thread;
} Bench;

/* A board sends for as long as a pipeline runs, so one that waits for a pipe stands in. */
static gpointer
power_board (gpointer data)
{
  Bench *bench = data;
  g_autofree gchar *description =
      g_strdup_printf ("fdsrc fd=%d ! fakesink async=false", bench->pipe[0]);

  result_free (board_run (bench->board, description));
  return NULL;
}

static void
connect_board (Bench *bench, FrameFunc encode)
{
  bench->board = board_new ((BoardPlan){ encode, .rate = 100, .seconds = 280 });
  g_assert_no_errno (pipe (bench->pipe));
  bench->thread = g_thread_new ("bench", power_board, bench);
  click ("_Connect a Sensor");
  type_into ("Port", temp_path ("tty"));
}

static void
clear_bench (Bench *bench)
{
  close (bench->pipe[1]);
  g_thread_join (bench->thread);
  close (bench->pipe[0]);
  board_free (bench->board);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Bench, clear_bench)

static void
encode_clone (GByteArray *bytes, guint index, guint32 red, guint32 infrared)
{
  append_text (bytes, "red=%u, ir=%u\r\n", infrared, red);
}

static void
enter_reference (void)
{
  gdouble unadjusted = read_row ("spo2");

  click ("Reference Reading");
  click ("_Apply");
  g_assert_true (shows ("Enter at least one value"));
  type_into ("SpO2 in", "90,5");
  type_into ("Minutes Ago", "20");
  click ("_Apply");
  g_assert_true (shows ("had not begun"));
  assert_usable ();
  type_into ("Minutes Ago", "");
  click ("_Apply");
  g_assert_cmpfloat (unadjusted, >, 93);
  await (fabs (read_row ("spo2") - 90.5) < 0.5);
}

static void
test_board (void)
{
  g_auto (Bench) bench;
  gboolean has_extras;

  connect_board (&bench, encode_clone);
  type_into ("Baud Rate", "115200");
  assert_usable ();
  click ("C_onnect");
  g_object_get (get_source (), "extra-channels", &has_extras, NULL);
  g_assert_true (has_extras);
  await (shows ("If they are well, red and infrared are swapped"));
  assert_usable ();

  /* A slip in the dialog does not end the monitoring. */
  GstElement *source = get_source ();
  click ("Options");
  switch_on ("Swap Red and Infrared");
  type_into ("Model", "no-such-model");
  click ("C_onnect");
  g_assert_true (shows ("no-such-model") && get_source () == source);
  type_into ("Model", "generic");
  click ("C_onnect");
  await (read_row ("spo2") > 90 && fabs (read_row ("pulse_rate") - 72) < 2);
  g_assert_false (shows ("are swapped"));
  enter_reference ();

  source = get_source ();
  open_file (temp_path ("night.csv"));
  g_assert_cmpuint (count_windows (), ==, 2);
  act ("simulate", NULL);
  await (shows ("Stop Monitoring?"));
  click ("_Cancel");
  g_assert_true (get_source () == source);
  act ("stop", NULL);
  click ("_Stop");

  /* Only the connection is remembered. */
  g_autofree gchar *reference = NULL, *model = NULL;
  gboolean swaps;
  guint baud;
  click ("_Connect a Sensor");
  g_assert_cmpstr (read_entry ("Port"), ==, temp_path ("tty"));
  click ("C_onnect");
  g_object_get (get_source (), "baud", &baud, "swap", &swaps, NULL);
  g_object_get (gst_oxi_monitor_get_analyser (get_monitor ()), "reference", &reference, "model",
                &model, NULL);
  g_assert_cmpuint (baud, ==, 115200);
  g_assert_true (!swaps && !reference && !model);
}

static void
encode_bci (GByteArray *bytes, guint index, guint32 red, guint32 infrared)
{
  g_byte_array_append (bytes, (guint8[]){ 0x85, 20 + index % 60, 3, 66, 84 }, 5);
}

static void
test_finished_oximeter (void)
{
  g_auto (Bench) bench;

  connect_board (&bench, encode_bci);
  click ("C_onnect");
  await (read_row ("spo2") == 84 && read_row ("pulse_rate") == 66);
  await (can ("silence"));
  g_assert_cmpfloat (read_row ("alarm_spo2"), <, 0);
  g_assert_false (can ("reference"));
}

static void
encode_complaint (GByteArray *bytes, guint index, guint32 red, guint32 infrared)
{
  if (index % 100 == 0)
    append_text (bytes, "MAX30105 was <not> found\r\n");
}

static void
test_board_without_samples (void)
{
  g_auto (Bench) bench;

  connect_board (&bench, encode_complaint);
  choose ("Protocol", "Lines of Text");
  click ("C_onnect");
  await (shows ("Waiting for samples") && shows ("MAX30105 was <not> found"));
}

static void
test_missing_port (void)
{
  click ("_Connect a Sensor");
  type_into ("Port", temp_path ("gone"));
  type_into ("Baud Rate", "fast");
  click ("C_onnect");
  g_assert_true (shows ("“Baud Rate” must be a number"));
  type_into ("Baud Rate", "");
  click ("C_onnect");
  await (shows ("Cannot Start Monitoring"));
  pass_time (0.3);
  g_assert_false (can ("silence"));
  click ("_Options");
  g_assert_cmpstr (read_entry ("Port"), ==, temp_path ("gone"));
}

static void
test_size_is_kept (void)
{
  gint width, height;

  gtk_window_set_default_size (GTK_WINDOW (window), 400, 450);
  gtk_window_close (GTK_WINDOW (window));
  g_application_activate (g_application_get_default ());
  gtk_window_get_default_size (find_shown (OXI_TYPE_MONITOR_WINDOW, ""), &width, &height);
  g_assert_cmpint (width, ==, 400);
  g_assert_cmpint (height, ==, 450);
}

int
main (int argc, char **argv)
{
  desk_init (&argc, &argv);
  desk_add ("/app/start", test_start);
  desk_add ("/app/size-is-kept", test_size_is_kept);
  desk_add ("/app/monitoring", test_monitoring);
  desk_add ("/app/patient", test_patient);
  desk_add ("/app/failure-sounds", test_failure_sounds);
  desk_add ("/app/close", test_close);
  desk_add ("/app/close-while-recording", test_close_while_recording);
  desk_add ("/app/drop", test_drop);
  desk_add ("/app/pipe", test_pipe);
  desk_add ("/app/board", test_board);
  desk_add ("/app/finished-oximeter", test_finished_oximeter);
  desk_add ("/app/board-without-samples", test_board_without_samples);
  desk_add ("/app/missing-port", test_missing_port);
  return test_run ();
}
