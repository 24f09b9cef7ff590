/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Breaths, merging, steady pairs, and the valve's protocol. */

#include "tests/support/support.h"

#include "models/dissociation/oxiowncurve.h"
#include "models/dissociation/oxiprotocol.h"

#include <glib/gstdio.h>

/* Breaths of 4 s, exhaling from 2 s on. Breath k ends on 15 + k / 2 %, which arrives 3 s late. */
static const gchar *
write_breaths (gdouble rate, gdouble swing)
{
  g_autoptr (GString) text = g_string_new ("pressure,o2\n");
  g_autoptr (GRand) random = g_rand_new_with_seed (31);

  for (guint i = 0; i < 60 * rate; i++) {
    gdouble time = i / rate, at_nose = time - 3 + 4;

    g_string_append_printf (text, "%.4f,%g\n",
                            2000 - swing * sin (G_PI * time / 2) + random_normal (random),
                            fmod (at_nose, 4) < 2.3 ? 40 : 14.5 + floor (at_nose / 4) / 2);
  }
  return write_file ("breaths.csv", text->str);
}

static void
test_end_tidal (void)
{
  static const gdouble rates[] = { 25, 100, 1000 };

  for (guint r = 0; r < G_N_ELEMENTS (rates); r++) {
    g_autoptr (Result) result =
        run ("oxifilesrc location=%s rate=%g ! oxiendtidal delay=3 invert=%d !",
             write_breaths (rates[r], r == 2 ? -50 : 50), rates[r], r == 2);

    g_assert_cmpuint (count_values (result, "eto2"), >=, 12);
    for (guint row = 1; row < result->n_rows; row++) {
      gdouble time = cell (result, row, "time"), exhaling = cell (result, row, "exhaling");

      if (!isnan (cell (result, row, "eto2")))
        assert_near (cell (result, row, "eto2"), 14.5 + round ((time - 3) / 4) / 2, 1e-9);
      if (fabs (exhaling - cell (result, row - 1, "exhaling")) == 1)
        assert_near (remainder (time - 2 * exhaling, 4), 0.15, 0.2);
      g_assert_cmpfloat (time - cell (result, row - 1, "time"), <=, 1.001);
    }
    assert_near (cell (result, result->n_rows - 1, "breath_rate"), 15, 0.3);
  }
}

static void
test_end_tidal_withholds (void)
{
  g_autoptr (Result) off_plateau =
      run ("oxifilesrc location=%s rate=100 ! oxiendtidal delay=3.25 !", write_breaths (100, 50));
  g_autoptr (Result) no_gas = run ("oxitestsrc ! oxiendtidal !");

  g_assert_cmpuint (count_values (off_plateau, "eto2"), ==, 0);
  assert_contains (no_gas->error, "pressure and o2 are needed");
  for (guint rate = 10; rate <= 1000; rate *= 3) {
    g_autoptr (Result) apnoea =
        run ("oxifilesrc location=%s rate=%u ! oxiendtidal !", write_breaths (rate, 0), rate);

    assert_all_near (apnoea, 0, "status", OXI_STATUS_NO_BREATH, 0);
  }
}

static void
test_end_tidal_streams (void)
{
  g_autoptr (Result) small =
      run ("oxitestsrc lungs=true duration=60 samples-per-buffer=1 ! oxiendtidal !");
  g_autoptr (Result) large =
      run ("oxitestsrc lungs=true duration=60 samples-per-buffer=999 ! oxiendtidal !");
  g_autoptr (GstHarness) harness = gst_harness_new ("oxiendtidal");
  g_autoptr (Light) light = light_new (FINGER (.bpm = 15, .dicrotic = 0));

  assert_same_fields (small, large);
  gst_harness_set_src_caps_str (harness,
                                "application/x-oxi-waveform, rate=100/1, channels=<o2,pressure>");
  gst_harness_push (harness, light_buffer (light, 0, 2000));
  while (gst_harness_buffers_in_queue (harness) > 1)
    pull_field (harness, "time");
  assert_near (pull_field (harness, "status"), OXI_STATUS_OK, 0);
  gst_harness_push_event (harness, gst_event_new_gap (20 * GST_SECOND, GST_SECOND));
  gst_harness_push (harness, light_buffer (light, 2100, 100));
  assert_near (pull_field (harness, "status"), OXI_STATUS_NO_BREATH, 0);
}

/* Uptake over alveolar ventilation: 20.95 - 100 * 0.25 / (0.35 * 14) = 15.85 %. */
static void
test_lungs (void)
{
  g_autoptr (Result) air =
      run ("oxitestsrc lungs=true duration=120 ! oxiendtidal ! oxisteadypairs !");
  g_autoptr (Result) breaths = run ("oxitestsrc lungs=true duration=120 ! oxiendtidal !");
  g_autoptr (Result) oxygen =
      run ("oxitestsrc lungs=true flow=2 p50=45 duration=60 ! oxivitals duration=5 !");

  assert_contains (air->error, "spo2 is needed");
  for (guint row = 0; row < breaths->n_rows; row++)
    g_assert_false (fabs (cell (breaths, row, "eto2") - 15.85) > 0.5);
  assert_near (cell (oxygen, 0, "spo2"), 100 / (1 + pow (45 / 113.0, 2.7)), 1);
  assert_near (cell (oxygen, 14, "spo2"), cell (oxygen, 0, "spo2"), 0.4);
  g_assert_cmpfloat (cell (oxygen, 55, "spo2"), >, cell (oxygen, 0, "spo2") + 3);
}

static void
test_merge_by_time (void)
{
  g_autoptr (Result) result =
      run ("oxitablesrc location=%s ! oximerge name=m ! fakesink name=collector oxitablesrc "
           "location=%s ! m.",
           write_file ("a.csv", "time,spo2,status\n1,91,ok\n2,92,low-snr\n3,93,ok\n9,99,ok\n"),
           write_file ("b.csv", "time,po2\n2,60\n2.5,65\n"));
  const gdouble expected[][4] = { { 1, 91, NAN, OXI_STATUS_STALE },
                                  { 2, 92, 60, OXI_STATUS_LOW_SNR },
                                  { 2.5, 92, 65, OXI_STATUS_LOW_SNR },
                                  { 3, 93, 65, 0 },
                                  { 9, 99, NAN, OXI_STATUS_STALE } };
  const gchar *fields[] = { "time", "spo2", "po2", "status" };

  g_assert_cmpuint (result->n_rows, ==, G_N_ELEMENTS (expected));
  for (guint i = 0; i < 4 * G_N_ELEMENTS (expected); i++)
    g_assert_true (isnan (expected[i / 4][i % 4])
                       ? isnan (cell (result, i / 4, fields[i % 4]))
                       : cell (result, i / 4, fields[i % 4]) == expected[i / 4][i % 4]);
}

static void
test_merge_survives_a_stall (void)
{
  g_autoptr (GstHarness) live = gst_harness_new_with_padnames ("oximerge", "sink_0", "src");
  g_autoptr (GstHarness) stalled = gst_harness_new_with_element (live->element, "sink_1", NULL);

  gst_harness_set_src_caps_str (live, "application/x-oxi-readings, fields=<spo2>");
  gst_harness_set_src_caps_str (stalled, "application/x-oxi-readings, fields=<po2>");
  g_assert_cmpuint (gst_harness_query_latency (live), ==, 200 * GST_MSECOND);
  gst_harness_set_time (live, 100 * GST_SECOND);
  gst_harness_use_systemclock (live);
  for (guint second = 1; second <= 3; second++) {
    gst_harness_push (live, row_buffer (second, &(gdouble){ 90 + second }, 1));
    g_autoptr (GstBuffer) row = gst_harness_pull (live);
    g_autoptr (GstCaps) caps = gst_pad_get_current_caps (live->sinkpad);
    g_autoptr (GstOxiInfo) info = gst_oxi_info_new_from_caps (caps, NULL);

    assert_near (gst_oxi_info_read_field (info, row, "spo2"), 90 + second, 0);
    assert_near (gst_oxi_info_read_field (info, row, "status"), OXI_STATUS_STALE, 0);
  }
}

static gdouble
lung_at (gdouble time)
{
  gdouble eto2 = 15;

  for (guint step = 1; step <= 3 && time > 120 * step; step++)
    eto2 += 3 * (1 - exp (-(time - 120 * step) / 20));
  return eto2;
}

/* The finger is 50 s behind, so without the lag each level's end would be paired with its middle.
 */
static void
test_steady_pairs (void)
{
  g_autoptr (GstHarness) harness = harness_for_readings ("oxisteadypairs lag=50", "eto2,spo2");

  for (guint time = 0; time < 530; time++)
    gst_harness_push (
        harness,
        row_buffer (time,
                    (gdouble[]){ time % 4 ? NAN : lung_at (time), 70 + lung_at (time - 50.0) }, 2));
  g_assert_cmpuint (gst_harness_buffers_in_queue (harness), ==, 3);
  gst_harness_push_event (harness, gst_event_new_eos ());
  for (guint level = 0; level < 4; level++) {
    g_autoptr (GstBuffer) buffer = gst_harness_try_pull (harness);
    gdouble row[4];

    gst_buffer_extract (buffer, 0, row, sizeof row);
    assert_near (row[2], 15 + 3 * level, 0.1);
    assert_near (row[3], 70 + row[2], 0.05);
  }
}

typedef struct {
  GstHarness *harness;
  GstBus *bus;
  GAsyncQueue *flows;
  gdouble flow, time;
} Rig;

static void
on_set_flow (GstElement *sink, gdouble flow, Rig *rig)
{
  g_assert_true (flow >= 0 && flow <= 6);
  g_async_queue_push (rig->flows, g_memdup2 (&flow, sizeof flow));
}

static void
rig_start (Rig *rig, const gchar *properties)
{
  g_autofree gchar *description =
      g_strconcat ("oxioxygensink flows=1,4 hold=20 safe-flow=3 ", properties, NULL);
  g_autoptr (GstElement) sink = gst_object_ref_sink (gst_parse_launch (description, NULL));

  *rig = (Rig){ .bus = gst_bus_new (), .flows = g_async_queue_new_full (g_free), .flow = NAN };
  gst_element_set_bus (sink, rig->bus);
  g_signal_connect (sink, "set-flow", G_CALLBACK (on_set_flow), rig);
  rig->harness = gst_harness_new_with_element (sink, "sink", NULL);
  gst_harness_set_src_caps_str (rig->harness, "application/x-oxi-readings, fields=<spo2,exhaling>");
}

static void
rig_clear (Rig *rig)
{
  g_clear_pointer (&rig->harness, gst_harness_teardown);
  gst_bus_set_flushing (rig->bus, TRUE);
  gst_object_unref (rig->bus);
  g_async_queue_unref (rig->flows);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Rig, rig_clear)

static gdouble
get_flow (Rig *rig)
{
  for (gdouble *flow; (flow = g_async_queue_try_pop (rig->flows)); g_free (flow))
    rig->flow = *flow;
  return rig->flow;
}

static gdouble
feed (Rig *rig, guint seconds, gdouble spo2, gdouble exhaling)
{
  for (guint i = 0; i < seconds; i++)
    gst_harness_push (rig->harness, row_buffer (++rig->time, (gdouble[]){ spo2, exhaling }, 2));
  return get_flow (rig);
}

static void
assert_safe (Rig *rig, const gchar *reason)
{
  g_autoptr (GstMessage) message =
      gst_bus_timed_pop_filtered (rig->bus, 60 * GST_SECOND, GST_MESSAGE_WARNING);
  g_autoptr (GError) warning = NULL;

  gst_message_parse_warning (message, &warning, NULL);
  assert_contains (warning->message, reason);
  assert_near (get_flow (rig), 3, 0);
}

static void
test_steps (void)
{
  g_auto (Rig) rig;

  rig_start (&rig, "armed=true");
  assert_near (feed (&rig, 5, NAN, NAN), 3, 0);
  assert_near (feed (&rig, 1, 96, FALSE), 1, 0);
  assert_near (feed (&rig, 2, 96, TRUE), 0, 0);
  assert_near (feed (&rig, 10, 96, FALSE), 1, 0);
  assert_near (feed (&rig, 1, 96, TRUE), 0, 0);
  assert_near (feed (&rig, 6, 96, FALSE), 1, 0);
  assert_near (feed (&rig, 1, 96, FALSE), 4, 0);
  /* An exhalation that never ends must not keep the oxygen off. */
  assert_near (feed (&rig, 10, 96, TRUE), 4, 0);
  assert_near (feed (&rig, 10, 96, FALSE), 3, 0);
  assert_near (feed (&rig, 2, 96, TRUE), 3, 0);
  g_assert_null (gst_bus_pop_filtered (rig.bus, GST_MESSAGE_WARNING));
}

static void
test_unarmed (void)
{
  g_autofree gchar *properties =
      g_strdup_printf ("device=%s calibration=0:0,6:600", write_file ("dac", "untouched"));
  g_auto (Rig) rig;

  rig_start (&rig, properties);
  feed (&rig, 30, 96, NAN);
  feed (&rig, 1, 70, NAN);
  g_clear_pointer (&rig.harness, gst_harness_teardown);
  g_assert_true (isnan (get_flow (&rig)));
  g_assert_cmpstr (read_file (temp_path ("dac")), ==, "untouched");
}

static void
test_low_spo2 (void)
{
  g_auto (Rig) rig;

  rig_start (&rig, "armed=true");
  feed (&rig, 3, 96, TRUE);
  feed (&rig, 1, 89, TRUE);
  assert_safe (&rig, "SpO2 fell below its limit; the oxygen is at the safe flow of 3 l/min");
  assert_near (feed (&rig, 30, 99, NAN), 3, 0);
  g_object_set (rig.harness->element, "armed", TRUE, NULL);
  assert_near (feed (&rig, 1, 99, NAN), 1, 0);
}

static void
test_spo2_off_the_scale (void)
{
  g_auto (Rig) rig;

  rig_start (&rig, "armed=true");
  feed (&rig, 3, 96, TRUE);
  gst_harness_set_src_caps_str (rig.harness,
                                "application/x-oxi-readings, fields=<spo2,spo2_below>");
  feed (&rig, 1, NAN, 62);
  assert_safe (&rig, "SpO2 fell below its limit");
}

static void
lose_spo2 (Rig *rig)
{
  feed (rig, 11, NAN, NAN);
}

static void
lose_breath (Rig *rig)
{
  feed (rig, 16, 96, NAN);
}

static void
wait_idly (Rig *rig)
{
}

static void
fail_elsewhere (Rig *rig)
{
  g_autoptr (GError) error =
      g_error_new_literal (GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_WRITE, "disk full");

  gst_bus_post (rig->bus, gst_message_new_error (NULL, error, NULL));
}

static void
end_stream (Rig *rig)
{
  gst_harness_push_event (rig->harness, gst_event_new_eos ());
}

static void
pause_sink (Rig *rig)
{
  gst_element_set_state (rig->harness->element, GST_STATE_PAUSED);
}

static void
disarm (Rig *rig)
{
  g_object_set (rig->harness->element, "armed", FALSE, NULL);
}

typedef struct {
  const gchar *path;
  void (*happen) (Rig *rig);
  const gchar *reason;
} Mishap;

static const Mishap mishaps[] = {
  { "/oxygensink/lost-spo2", lose_spo2, "SpO2 signal was lost" },
  { "/oxygensink/lost-breath", lose_breath, "breath signal was lost" },
  { "/oxygensink/stall", wait_idly, "stopped coming" },
  { "/oxygensink/error", fail_elsewhere, "an error" },
  { "/oxygensink/eos", end_stream, "stopped before its end" },
  { "/oxygensink/pause", pause_sink, "stopped before its end" },
  { "/oxygensink/disarm", disarm, "stopped before its end" },
};

/* Each strikes in an exhalation, while the oxygen is off. */
static void
test_mishap (gconstpointer data)
{
  const Mishap *mishap = data;
  g_auto (Rig) rig;

  rig_start (&rig, mishap->happen == wait_idly ? "armed=true timeout=1.5" : "armed=true");
  assert_near (feed (&rig, 1, 96, TRUE), 0, 0);
  mishap->happen (&rig);
  assert_safe (&rig, mishap->reason);
}

static void
test_device (void)
{
  g_autofree gchar *properties = g_strdup_printf (
      "armed=true device=%s calibration=0:100,2:1100,10:4100", write_file ("dac", ""));
  g_auto (Rig) rig;

  rig_start (&rig, properties);
  g_assert_cmpstr (read_file (temp_path ("dac")), ==, "1475\n");
  feed (&rig, 1, 96, FALSE);
  g_assert_cmpstr (read_file (temp_path ("dac")), ==, "600\n");

  g_assert_no_errno (g_remove (temp_path ("dac")));
  g_assert_cmpint (gst_harness_push (rig.harness, row_buffer (2, (gdouble[]){ 96, TRUE }, 2)), ==,
                   GST_FLOW_ERROR);
  assert_safe (&rig, "could not be set to the safe flow");
}

static void
test_limits (void)
{
  static const gchar *const cases[][2] = {
    { "flows=1,7", "“7” is no number within the limits of 0 to 6" },
    { "flows=1,nan", "“nan”" },
    { "flows=0,1 min-flow=1", "“0”" },
    { "flows=1 max-flow=1.5", "The safe flow of 2" },
    { "device=dac", "needs a calibration" },
    { "device=dac calibration=0:0,4:9", "from 0 to 6" },
    { "device=dac calibration=0:0,2:9,6:5", "“6:5”" },
    { "valve=nobody", "no element “nobody”" },
    { "device=/absent/dac calibration=0:0,6:9", "Cannot set the valve at /absent/dac" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (Result) result =
        run ("oxitestsrc ! oxivitals ! oxioxygensink armed=true %s", cases[i][0]);

    assert_contains (result->error, cases[i][1]);
  }
}

static void
test_rescues_a_simulated_patient (void)
{
  g_autoptr (Result) result =
      run ("oxitestsrc name=patient lungs=true p50=50 duration=400 ! oxivitals ! oxioxygensink "
           "name=collector armed=true valve=patient flows=0 hold=400");

  assert_contains (result->warnings->str, "SpO2 fell below");
  g_assert_cmpfloat (cell (result, result->n_rows - 1, "spo2"), >, 95);
}

#define PATIENT                                                                                    \
  "oxitestsrc name=patient lungs=true p50=32 hill-n=2.5 hill-k=0.99 barometric=640 "               \
  "breath-rate=10 rate=50 "
#define PROCEDURE                                                                                  \
  " ! oxidissociation name=procedure valve=patient barometric=640 lowest-spo2=85 "                 \
  "regression=\"oxiunmix sensor=two-wavelength\" "

static void
test_procedure (void)
{
  g_autoptr (Result) result =
      run (PATIENT "duration=800" PROCEDURE "armed=true flows=0,0.5,1,2,4,6 !");
  guint last = result->n_rows - 1;

  g_assert_cmpstr (result->error, ==, NULL);
  g_assert_cmpuint (gst_oxi_info_get_block_length (result->info), >, 0);
  for (guint row = 20; row < 720; row++) {
    g_assert_false (isnan (cell (result, row, "eto2")));
    assert_near (cell (result, row, "protocol_left"), 720 - row, 0.5);
    assert_near (cell (result, row, "protocol_step"), 1 + floor (row / 120.0), 0);
  }
  assert_near (cell (result, last, "protocol_state"), OXI_PROTOCOL_FINISHED, 0);
  assert_near (cell (result, last, "protocol_flow"), 2, 0);
  assert_near (cell (result, last, "pairs"), 6, 0);
  assert_near (cell (result, last, "p50_age"), last - 745, 1.5);
  g_assert_true (cell (result, last, "p50_low") < 32 && cell (result, last, "p50_high") > 32);

  /* The hidden curve has 92 % at 89.7 mmHg. The flow that was found must hold that. */
  assert_near (cell (result, last, "target_po2"), 89.7, 3);
  assert_near (cell (result, last, "target_flow_extrapolated"), 0, 0);
  gchar flow[G_ASCII_DTOSTR_BUF_SIZE];
  g_autoptr (Result) held =
      run (PATIENT "duration=160" PROCEDURE "armed=true hold=200 flows=%s !",
           g_ascii_dtostr (flow, sizeof flow, cell (result, last, "target_flow")));
  assert_all_near (held, 130, "spo2", 92, 0.7);
}

/* At the rows 10, 20 and so on: Start, Stop, Start, and then the probe falls off. Stop at 80. */
static GstPadProbeReturn
operate (GstPad *pad, GstPadProbeInfo *probe, gpointer data)
{
  g_autoptr (GstElement) patient = gst_bin_get_by_name (data, "patient");
  guint64 row = GPOINTER_TO_UINT (g_object_get_data (G_OBJECT (pad), "row")) + 1;

  g_object_set_data (G_OBJECT (pad), "row", GUINT_TO_POINTER (row));
  if (row == 10 || row == 20 || row == 30 || row == 80)
    g_object_set (GST_PAD_PARENT (pad), "armed", row == 10 || row == 30, NULL);
  if (row == 40)
    g_object_set (patient, "probe-off", TRUE, NULL);
  return GST_PAD_PROBE_OK;
}

static void
test_procedure_is_operated (void)
{
  g_autoptr (GstElement) pipeline = gst_parse_launch (
      PATIENT "duration=110" PROCEDURE "flows=1,3 eto2-hold=8 ! fakesink name=collector", NULL);
  g_autoptr (GstElement) procedure = gst_bin_get_by_name (GST_BIN (pipeline), "procedure");
  g_autoptr (GstPad) pad = gst_element_get_static_pad (procedure, "src");

  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, operate, pipeline, NULL);

  g_autoptr (Result) result = run_pipeline (pipeline);
  g_assert_cmpstr (result->error, ==, NULL);
  g_assert_true (isnan (cell (result, 9, "protocol_state")));
  assert_near (cell (result, 15, "protocol_flow"), 1, 0);
  assert_near (cell (result, 25, "protocol_state"), OXI_PROTOCOL_STOPPED, 0);
  assert_near (cell (result, 35, "protocol_left"), 235, 0.5);
  assert_near (cell (result, 79, "protocol_state"), OXI_PROTOCOL_LOST_SPO2, 0);
  assert_near (cell (result, 79, "protocol_flow"), 2, 0);
  assert_near (cell (result, 80, "protocol_state"), OXI_PROTOCOL_STOPPED, 0);
  g_assert_true (isnan (cell (result, 79, "spo2")) && isnan (cell (result, 90, "eto2")));
  for (guint row = 0; row < result->n_rows; row++)
    g_assert_false (cell (result, row, "eto2_age") > 8);
}

static void
test_procedure_abort_fails (void)
{
  g_autoptr (Result) result = run (PATIENT "duration=100" PROCEDURE "armed=true lowest-spo2=92 !");
  g_autofree gchar *error = g_steal_pointer (&result->error);

  assert_near (cell (result, result->n_rows - 1, "protocol_state"), OXI_PROTOCOL_LOW_SPO2, 0);
  assert_contains (error, "SpO2 fell below its limit");
}

static void
test_procedure_ignores_buffers (void)
{
  g_autoptr (Result) fine = run (PATIENT "duration=60" PROCEDURE "!");
  g_autoptr (Result) coarse = run (PATIENT "duration=60 samples-per-buffer=1234" PROCEDURE "!");

  g_assert_cmpuint (count_values (fine, "eto2"), >, 30);
  assert_same_fields (fine, coarse);
}

/* Each l/min gives 20 mmHg, from 60. */
static void
test_target_flow (void)
{
  OxiOwnCurve curve = { 0 };

  for (guint i = 0; i < 40; i++) {
    gdouble flow = 1 + i / 10.0, po2 = 60 + 20 * flow;

    oxi_own_curve_add (&curve,
                       &(OxiLevel){ po2, oxi_hill_saturation (&OXI_HILL_STANDARD, po2), flow });
  }
  for (guint target = 85; target < 100; target++) {
    gdouble po2 = 26.8 * pow (target / (100.0 - target), 1 / 2.7);

    oxi_own_curve_fit (&curve, target);
    assert_near (curve.target_flow, fmax ((po2 - 60) / 20, 0), 0.01);
    assert_near (curve.target_flow_extrapolated, po2 < 80, 0);
  }
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/endtidal/values-and-phase", test_end_tidal);
  g_test_add_func ("/endtidal/withholds", test_end_tidal_withholds);
  g_test_add_func ("/endtidal/streams", test_end_tidal_streams);
  g_test_add_func ("/simulator/lungs", test_lungs);
  g_test_add_func ("/merge/by-time", test_merge_by_time);
  g_test_add_func ("/merge/stall", test_merge_survives_a_stall);
  g_test_add_func ("/steadypairs/one-a-level", test_steady_pairs);
  g_test_add_func ("/oxygensink/steps", test_steps);
  g_test_add_func ("/oxygensink/unarmed", test_unarmed);
  g_test_add_func ("/oxygensink/low-spo2", test_low_spo2);
  for (guint i = 0; i < G_N_ELEMENTS (mishaps); i++)
    g_test_add_data_func (mishaps[i].path, &mishaps[i], test_mishap);
  g_test_add_func ("/oxygensink/device", test_device);
  g_test_add_func ("/oxygensink/limits", test_limits);
  g_test_add_func ("/oxygensink/rescue", test_rescues_a_simulated_patient);
  g_test_add_func ("/oxygen/off-the-scale", test_spo2_off_the_scale);
  g_test_add_func ("/procedure/finds-the-curve", test_procedure);
  g_test_add_func ("/procedure/is-operated", test_procedure_is_operated);
  g_test_add_func ("/procedure/abort-fails", test_procedure_abort_fails);
  g_test_add_func ("/procedure/ignores-buffers", test_procedure_ignores_buffers);
  g_test_add_func ("/procedure/target-flow", test_target_flow);
  return test_run ();
}
