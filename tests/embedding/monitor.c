/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GstOxiMonitor: its sources, its life and what it shows. */

#include "patient.h"

static void
assert_alarm (GstOxiMonitor *monitor, GstOxiPriority priority, const gchar *name)
{
  GListModel *alarms = gst_oxi_monitor_get_alarms (monitor);

  g_assert_cmpint (code_of (monitor, "alarm-priority"), ==, priority);
  g_assert_cmpint (*text_of (monitor, "alarm-text") != '\0', ==, name != NULL);
  g_assert_cmpstr (length_of (alarms) ? text_of (item_of (alarms, 0), "name") : NULL, ==, name);
}

static void
assert_blank (GstOxiMonitor *monitor)
{
  g_assert_true (isnan (number_of (monitor, "spo2")));
  g_assert_true (isnan (number_of (monitor, "pulse-rate")));
  g_assert_true (isnan (gst_oxi_monitor_read_field (monitor, "spo2")));
  g_assert_cmpstr (text_of (gst_oxi_monitor_get_vital (monitor, "spo2"), "text"), ==, "--");
}

static void
wait_for_state (GstOxiMonitor *monitor, GstOxiMonitorState state)
{
  wait_until (code_of (monitor, "state") == (gint) state);
}

static void
test_light (void)
{
  g_autoptr (Patient) patient = patient_new_with_light ();
  GstOxiMonitor *monitor = patient->monitor;

  assert_blank (monitor);
  start (monitor);
  g_assert_false (code_of (monitor, "replay"));
  patient_give_light (patient, 7);
  wait_until (number_of (monitor, "progress") > 6.9 / OXI_USUAL_BLOCK_S);
  g_assert_cmpint (code_of (monitor, "signal-state"), ==, GST_OXI_SIGNAL_STATE_FILLING);
  patient_give_light (patient, 13);
  g_assert_cmpint (code_of (monitor, "signal-state"), ==, GST_OXI_SIGNAL_STATE_FOUND);
  assert_near (number_of (monitor, "pulse-rate"), 72, 1);
  assert_near (gst_oxi_monitor_read_field (monitor, "r_660_905"), 0.6, 0.01);
  g_assert_cmpstr (text_of (item_of (gst_oxi_monitor_get_vitals (monitor), 3), "field"), ==,
                   "breath_rate");
  assert_alarm (monitor, GST_OXI_PRIORITY_NONE, NULL);
}

static void
test_advice (void)
{
  g_autoptr (Patient) patient = patient_new_with_light ();

  memset (patient->light->frames, 0, patient->light->n * sizeof *patient->light->frames);
  start (patient->monitor);
  patient_give_light (patient, 15);
  wait_until (*text_of (patient->monitor, "advice"));
  g_assert_cmpint (code_of (patient->monitor, "signal-state"), ==, GST_OXI_SIGNAL_STATE_SEARCHING);
  assert_blank (patient->monitor);
}

static void
test_alarm (void)
{
  g_autoptr (Patient) patient = patient_new_with_readings ();
  GstOxiMonitor *monitor = patient->monitor;
  GListModel *history = gst_oxi_monitor_get_history (monitor);

  start (monitor);
  patient_give_rows (patient, 15, 85);
  assert_alarm (monitor, GST_OXI_PRIORITY_MEDIUM, "spo2");
  g_assert_cmpstr (text_of (monitor, "alarm-text"), ==, "!! SpO2 85 < 90");

  gpointer first = item_of (history, 0);
  gst_oxi_monitor_silence (monitor);
  patient_give_rows (patient, 1, 84);
  g_assert_cmpint (code_of (monitor, "alarm-audible"), ==, GST_OXI_PRIORITY_NONE);
  assert_near (number_of (monitor, "silence-left"), 120, 1);
  assert_contains (text_of (first, "text"), "84");

  patient_give_rows (patient, 5, 70);
  g_assert_cmpint (code_of (monitor, "alarm-audible"), ==, GST_OXI_PRIORITY_HIGH);
  g_assert_true (item_of (history, 1) == first);
  g_assert_false (code_of (first, "active"));

  gst_oxi_monitor_stop (monitor);
  assert_blank (monitor);
  assert_alarm (monitor, GST_OXI_PRIORITY_NONE, NULL);
  g_assert_cmpuint (length_of (history), ==, 2);
  g_assert_false (code_of (item_of (history, 0), "active"));

  start (monitor);
  g_assert_cmpuint (length_of (history), ==, 0);
  patient_give_rows (patient, 2, 97);
  assert_near (number_of (monitor, "spo2"), 97, 0);
}

static void
test_live_end (gconstpointer fails)
{
  g_autoptr (Patient) patient = patient_new_with_readings ();
  GstOxiMonitor *monitor = patient->monitor;
  g_autoptr (GError) error = NULL;

  start (monitor);
  patient_give_rows (patient, 3, 97);
  if (fails) {
    GST_ELEMENT_ERROR (patient->source, RESOURCE, READ, ("Unplugged"), (NULL));
    wait_for_state (monitor, GST_OXI_MONITOR_STATE_FAILED);
  } else {
    patient_end (patient);
  }
  g_object_get (monitor, "error", &error, NULL);
  g_assert_cmpstr (error ? error->message : NULL, ==, fails ? "Unplugged" : NULL);
  g_assert_cmpint (GST_STATE (patient->source), ==, GST_STATE_NULL);
  assert_blank (monitor);
  assert_alarm (monitor, GST_OXI_PRIORITY_MEDIUM, fails ? "stalled" : "ended");
  g_assert_cmpint (code_of (monitor, "alarm-audible"), ==, GST_OXI_PRIORITY_MEDIUM);
  gst_oxi_monitor_silence (monitor);
  g_assert_cmpint (code_of (monitor, "alarm-audible"), ==, GST_OXI_PRIORITY_NONE);
  gst_oxi_monitor_stop (monitor);
  assert_alarm (monitor, GST_OXI_PRIORITY_NONE, NULL);
}

static void
test_stall (void)
{
  g_autoptr (Patient) patient = patient_new_with_readings ();

  start (patient->monitor);
  patient_give_rows (patient, 3, 97);
  wait_until (code_of (patient->monitor, "alarm-priority"));
  assert_blank (patient->monitor);
  assert_alarm (patient->monitor, GST_OXI_PRIORITY_MEDIUM, "stalled");
  g_assert_cmpint (code_of (patient->monitor, "signal-state"), ==, GST_OXI_SIGNAL_STATE_LOST);
  patient_give_rows (patient, 2, 96);
  assert_near (number_of (patient->monitor, "spo2"), 96, 0);
  assert_alarm (patient->monitor, GST_OXI_PRIORITY_NONE, NULL);
}

static void
test_refusals (void)
{
  static const gchar *const cases[][2] = {
    { "", "no source" },
    { "oxitestsrc !", "oxitestsrc !" },
    { "oxinothing", "oxinothing" },
    { "filesrc location=/no/such/file", "" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (GstOxiMonitor) monitor = replay_new ("%s", cases[i][0]);
    g_autoptr (GError) error = NULL;

    g_assert_false (gst_oxi_monitor_start (monitor, &error));
    assert_contains (error->message, cases[i][1]);
    g_assert_cmpint (code_of (monitor, "state"), ==, GST_OXI_MONITOR_STATE_FAILED);
    assert_alarm (monitor, GST_OXI_PRIORITY_NONE, NULL);
    g_object_set (monitor, "source", "oxitestsrc", NULL);
    start (monitor);
  }

  g_autoptr (GstOxiMonitor) monitor = replay_new ("fakesrc");
  start (monitor);
  wait_for_state (monitor, GST_OXI_MONITOR_STATE_FAILED);
}

static void
note_spo2 (GstOxiMonitor *monitor, GArray *values)
{
  gdouble spo2 = number_of (monitor, "spo2");

  g_array_append_val (values, spo2);
}

static GArray *
replay_to_end (GstOxiMonitor *monitor)
{
  GArray *values = g_array_new (FALSE, FALSE, sizeof (gdouble));
  gulong handler = g_signal_connect (monitor, "reading", G_CALLBACK (note_spo2), values);

  start (monitor);
  g_assert_cmpint (code_of (monitor, "replay"), ==,
                   !g_str_has_prefix (text_of (monitor, "source"), "oxitestsrc"));
  wait_until (code_of (monitor, "state") != GST_OXI_MONITOR_STATE_RUNNING);
  g_assert_cmpint (code_of (monitor, "state"), ==, GST_OXI_MONITOR_STATE_ENDED);
  g_signal_handler_disconnect (monitor, handler);
  assert_blank (monitor);
  assert_alarm (monitor, GST_OXI_PRIORITY_NONE, NULL);
  return values;
}

static void
assert_replays (GstOxiMonitor *monitor, const Result *expected, guint first)
{
  g_autoptr (GArray) values = replay_to_end (monitor);

  g_assert_cmpuint (values->len, ==, expected->n_rows - first);
  for (guint row = 0; row < values->len; row++)
    assert_near (g_array_index (values, gdouble, row), cell (expected, first + row, "spo2"), 1e-9);
}

static void
test_replay (void)
{
  g_autoptr (Result) expected = run ("oxitestsrc spo2=85 duration=40 ! oxivitals !");
  g_autoptr (GstOxiMonitor) monitor = replay_new ("oxitestsrc spo2=85 duration=40");

  assert_replays (monitor, expected, 0);
  g_assert_cmpuint (length_of (gst_oxi_monitor_get_history (monitor)), ==, 1);
  g_object_set (monitor, "start-time", cell (expected, 20, "time") - 0.5, NULL);
  assert_replays (monitor, expected, 20);
}

static void
test_own_chain (void)
{
  const gchar *chain = "oxiblocksplit duration=6 ! oxiratiopeak ! oxiregression";
  g_autoptr (Result) expected = run ("oxitestsrc duration=12 ! %s !", chain);
  g_autoptr (GstOxiMonitor) monitor = replay_new ("oxitestsrc duration=12");

  g_object_set (monitor, "chain", chain, NULL);
  assert_replays (monitor, expected, 0);
  g_assert_false (gst_oxi_monitor_replace_stage (monitor, "ratio", "oxiratio", NULL));
}

static const gchar *
write_table (void)
{
  return write_file ("table.csv", "time,spo2,pulse_rate\n500,97,60\n501,96,60\n502,95,60\n"
                                  "4000,94,60\n4001,93,60\n");
}

/* At 10 times real time, the 5 s that are left of the gap and 3 s of rows take 0.8 s. */
static void
test_pace (void)
{
  g_autoptr (GstOxiMonitor) monitor = replay_new ("oxitablesrc location=%s", write_table ());
  gint64 begun = g_get_monotonic_time ();

  g_object_set (monitor, "speed", 10.0, NULL);
  g_autoptr (GArray) values = replay_to_end (monitor);
  g_assert_cmpint (g_get_monotonic_time () - begun, >=, 790 * G_TIME_SPAN_MILLISECOND);
  assert_near (g_array_index (values, gdouble, values->len - 1), 93, 0);
  assert_near (number_of (monitor, "time"), 3501, 0);
}

static void
test_pause (void)
{
  g_autoptr (GstOxiMonitor) monitor = replay_new ("oxitablesrc location=%s", write_table ());

  g_object_set (monitor, "paused", TRUE, NULL);
  start (monitor);
  wait_until (number_of (monitor, "spo2") == 97);

  gint64 later = g_get_monotonic_time () + G_TIME_SPAN_SECOND / 2;
  wait_until (g_get_monotonic_time () > later);
  assert_near (number_of (monitor, "spo2"), 97, 0);
  assert_near (number_of (monitor, "time"), 0, 0);
  gst_oxi_monitor_stop (monitor);
  start (monitor);
  g_object_set (monitor, "paused", FALSE, NULL);
  wait_for_state (monitor, GST_OXI_MONITOR_STATE_ENDED);
}

static void
test_finished_oximeter (void)
{
  g_autoptr (Patient) patient = patient_new_with_light ();
  g_autoptr (GstOxiInfo) info =
      gst_oxi_info_new_waveform (100, (const gchar *[]){ "spo2", "pulse_rate", NULL });
  g_autoptr (GstCaps) caps = gst_oxi_info_to_caps (info);

  for (gsize i = 0; i < patient->light->n; i++)
    memcpy (patient->light->frames[i], (gdouble[]){ 93, 64 }, sizeof *patient->light->frames);
  g_object_set (patient->source, "caps", caps, NULL);
  start (patient->monitor);
  patient_give_light (patient, 4);
  wait_until (number_of (patient->monitor, "spo2") == 93);
  assert_near (number_of (patient->monitor, "pulse-rate"), 64, 0);
  g_assert_false (gst_oxi_monitor_take_reference (patient->monitor, "spo2=95", 0, NULL));
}

/* A bin that gets its pad once it plays, as a demuxer does. */
static void
test_late_pad (void)
{
  GstElement *bin = gst_parse_bin_from_description ("appsrc name=inner", FALSE, NULL);
  g_autoptr (Patient) patient = patient_new_with_readings ();
  g_autoptr (GstElement) inner = gst_bin_get_by_name (GST_BIN (bin), "inner");
  g_autoptr (GstPad) target = gst_element_get_static_pad (inner, "src");
  g_autoptr (GstCaps) caps = NULL;

  g_object_get (patient->source, "caps", &caps, NULL);
  g_object_set (inner, "caps", caps, "format", GST_FORMAT_TIME, NULL);
  g_object_set (patient->monitor, "source-element", bin, NULL);
  patient->source = inner;
  start (patient->monitor);
  gst_element_add_pad (bin, gst_ghost_pad_new ("src_0", target));
  patient_give_rows (patient, 2, 97);
  assert_near (number_of (patient->monitor, "spo2"), 97, 0);
}

static void
assert_thread (GThread *expected)
{
  g_assert_true (g_thread_self () == expected);
}

/* Nobody turns the global context meanwhile. */
static gpointer
replay_in_own_context (gpointer unused)
{
  g_autoptr (GMainContext) context = g_main_context_new ();

  g_main_context_push_thread_default (context);
  g_autoptr (GstOxiMonitor) monitor = replay_new ("oxitestsrc duration=16");
  g_signal_connect_swapped (monitor, "notify", G_CALLBACK (assert_thread), g_thread_self ());
  g_autoptr (GArray) values = replay_to_end (monitor);
  g_assert_cmpuint (values->len, ==, 3);
  g_main_context_pop_thread_default (context);
  return NULL;
}

static void
test_context (void)
{
  g_thread_join (g_thread_new ("maker", replay_in_own_context, NULL));
}

static void
drop (GstOxiMonitor **monitor)
{
  g_clear_object (monitor);
}

static void
test_handlers (void)
{
  g_autoptr (GstOxiMonitor) monitor = replay_new ("oxitestsrc spo2=70");
  g_autoptr (GListModel) alarms = g_object_ref (gst_oxi_monitor_get_alarms (monitor));
  gulong handler = g_signal_connect_swapped (alarms, "items-changed",
                                             G_CALLBACK (gst_oxi_monitor_stop), monitor);

  start (monitor);
  wait_for_state (monitor, GST_OXI_MONITOR_STATE_STOPPED);
  assert_blank (monitor);
  assert_alarm (monitor, GST_OXI_PRIORITY_NONE, NULL);
  g_signal_handler_disconnect (alarms, handler);

  g_signal_connect_swapped (monitor, "notify::alarm-priority", G_CALLBACK (drop), &monitor);
  start (monitor);
  wait_until (!monitor);
  g_assert_cmpuint (length_of (alarms), ==, 0);
}

/* Stands in for the loudspeaker, and counts the bursts that are not silent. */
typedef GstBaseSink Speaker;
typedef GstBaseSinkClass SpeakerClass;
GType speaker_get_type (void);
G_DEFINE_TYPE (Speaker, speaker, GST_TYPE_BASE_SINK);

static gint n_bursts;

static GstFlowReturn
hear (GstBaseSink *sink, GstBuffer *buffer)
{
  g_autofree gfloat *samples = NULL;
  gfloat peak = 0;
  gsize size;

  gst_buffer_extract_dup (buffer, 0, -1, (gpointer *) &samples, &size);
  for (gsize i = 0; i < size / sizeof *samples; i++)
    peak = MAX (peak, samples[i]);
  g_atomic_int_add (&n_bursts, peak > 0.1);
  return GST_FLOW_OK;
}

static void
speaker_class_init (SpeakerClass *klass)
{
  klass->render = hear;
  gst_oxi_class_add_pad (klass, GST_PAD_SINK, "audio/x-raw");
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass), "Speaker", "Sink", "Listens",
                                         GST_OXI_AUTHOR);
}

static void
speaker_init (Speaker *self)
{
}

static void
test_sound (void)
{
  g_autoptr (Patient) patient = patient_new_with_readings ();

  g_assert_true (code_of (patient->monitor, "sound-available"));
  g_object_set (patient->monitor, "sound", TRUE, NULL);
  g_assert_false (code_of (patient->monitor, "sound-available"));

  load_plugins ("audioconvert audioresample");
  gst_element_register (NULL, "autoaudiosink", GST_RANK_NONE, speaker_get_type ());
  start (patient->monitor);
  g_assert_true (code_of (patient->monitor, "sound-available"));
  patient_give_rows (patient, 5, 97);
  g_assert_cmpint (g_atomic_int_get (&n_bursts), ==, 0);
  /* The sound outlasts the pipeline. */
  patient_end (patient);
  wait_until (g_atomic_int_get (&n_bursts) > 0);
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/monitor/light", test_light);
  g_test_add_func ("/monitor/advice", test_advice);
  g_test_add_func ("/monitor/alarm", test_alarm);
  g_test_add_data_func ("/monitor/end", NULL, test_live_end);
  g_test_add_data_func ("/monitor/failure", "fails", test_live_end);
  g_test_add_func ("/monitor/stall", test_stall);
  g_test_add_func ("/monitor/refusals", test_refusals);
  g_test_add_func ("/monitor/replay", test_replay);
  g_test_add_func ("/monitor/own-chain", test_own_chain);
  g_test_add_func ("/monitor/pace", test_pace);
  g_test_add_func ("/monitor/pause", test_pause);
  g_test_add_func ("/monitor/finished-oximeter", test_finished_oximeter);
  g_test_add_func ("/monitor/late-pad", test_late_pad);
  g_test_add_func ("/monitor/context", test_context);
  g_test_add_func ("/monitor/handlers", test_handlers);
  g_test_add_func ("/monitor/sound", test_sound);
  return test_run ();
}
