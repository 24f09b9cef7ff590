/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/support.h"

#include "display/oxichart.h"

typedef struct {
  GstHarness *harness;
  gdouble time;
} Patient;

static Patient
admit (const gchar *element)
{
  return (Patient){ harness_for_readings (element, "time,status,spo2,pulse_rate"), 0 };
}

/* Holds the values for some seconds, and gives a field of the last row. */
static gdouble
hold (Patient *patient, guint seconds, gdouble spo2, gdouble pulse, OxiStatus status,
      const gchar *field)
{
  gdouble value = NAN;

  for (guint i = 0; i < seconds; i++) {
    patient->time++;
    g_assert_cmpint (
        gst_harness_push (
            patient->harness,
            row_buffer (patient->time, (gdouble[]){ patient->time, status, spo2, pulse }, 4)),
        ==, GST_FLOW_OK);
    value = pull_field (patient->harness, field);
  }
  return value;
}

static GstElement *
find_alarm (const Patient *patient)
{
  g_autoptr (GstElement) alarm = gst_harness_find_element (patient->harness, "oxialarm");

  return alarm;
}

static void
test_delay_and_hysteresis (void)
{
  Patient p = admit ("oxialarm");

  g_assert_cmpfloat (hold (&p, 20, 90, 70, 0, "alarm"), ==, 0);
  g_assert_cmpfloat (hold (&p, 10, 89, 70, 0, "alarm"), ==, 0);
  g_assert_cmpfloat (hold (&p, 1, 89, 70, 0, "alarm_spo2"), ==, -2);
  g_assert_cmpfloat (hold (&p, 20, 90.9, 70, 0, "alarm"), ==, 2);
  g_assert_cmpfloat (hold (&p, 5, NAN, 70, 0, "alarm"), ==, 2);
  g_assert_cmpfloat (hold (&p, 1, 91, 70, 0, "alarm"), ==, 0);
  hold (&p, 300, 97, 70, 0, "alarm");
  g_assert_cmpfloat (hold (&p, 3, 79, 70, 0, "alarm"), ==, 0);
  g_assert_cmpfloat (hold (&p, 1, 79, 70, 0, "alarm_spo2"), ==, -3);
  g_assert_cmpfloat (hold (&p, 11, 97, 125, 0, "alarm_pulse_rate"), ==, 2);
  gst_harness_teardown (p.harness);
}

static void
test_dropouts_do_not_stretch_a_delay (void)
{
  Patient p = admit ("oxialarm");

  hold (&p, 1, 84, 70, 0, "alarm");
  g_assert_cmpfloat (hold (&p, 9, NAN, 70, 0, "alarm"), ==, 0);
  g_assert_cmpfloat (hold (&p, 1, NAN, 70, 0, "alarm_spo2"), ==, -2);
  gst_harness_teardown (p.harness);
}

/* When the first alarm comes, or infinity, in 10 min of dips to @low; and how often it ends. */
static gdouble
dip (gdouble low, guint seconds, guint period, guint *n_ends)
{
  Patient p = admit ("oxialarm");
  gdouble first = INFINITY, before = 0;

  *n_ends = 0;
  for (guint second = 0; second < 600; second++) {
    gdouble alarm = hold (&p, 1, second % period < seconds ? low : 93, 70, 0, "alarm");

    first = alarm > 0 ? fmin (first, second) : first;
    *n_ends += before > 0 && alarm == 0;
    before = alarm;
  }
  g_assert_cmpfloat (hold (&p, 10, 93, 70, 0, "alarm"), ==, 0);
  gst_harness_teardown (p.harness);
  return first;
}

static void
test_harm_adds_up (void)
{
  guint n_ends;

  g_assert_cmpfloat (dip (82, 9, 11, &n_ends), <, 15);
  g_assert_cmpuint (n_ends, ==, 0);
  g_assert_cmpfloat (dip (82, 1, 2, &n_ends), <, 30);
  g_assert_cmpfloat (dip (89, 9, 11, &n_ends), <, 35);
  /* The same times, at two depths. */
  g_assert_cmpfloat (dip (83, 5, 30, &n_ends), <, 100);
  g_assert_true (isinf (dip (89, 5, 30, &n_ends)));
  g_assert_true (isinf (dip (88, 6, 100, &n_ends)));
  g_assert_true (isinf (dip (82, 9, 300, &n_ends)));
}

static void
test_blood_presets (void)
{
  static const struct {
    const gchar *vital, *settings;
    gdouble value, level;
  } cases[] = {
    { "svo2", "", 72, 0 },
    { "svo2", "", 55, -2 },
    { "svo2", "profile=neonatal", 35, -3 },
    { "methb", "", 2, 0 },
    { "methb", "", 12, 2 },
    { "methb", "", 26, 3 },
    { "cohb", "", 8, 0 },
    { "cohb", "", 15, 2 },
    { "cohb", "", 35, 3 },
    { "svo2", "profile=none", 35, 0 },
    /* A preset yields only to a rule that contradicts it. */
    { "svo2", "limits=\"svo2 below 55\"", 47, -3 },
    { "svo2", "limits=\"svo2 below 45\"", 47, 0 },
    { "svo2", "limits=\"svo2 above 55\"", 52, 0 },
    { "cohb", "limits=\"cohb above 30\"", 27, 0 },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (GString) text = g_string_new (NULL);

    g_string_printf (text, "time,%s\n", cases[i].vital);
    for (guint second = 1; second <= 60; second++)
      g_string_append_printf (text, "%u,%.0f\n", second, cases[i].value);

    g_autoptr (Result) result = run ("oxitablesrc location=%s ! oxialarm %s !",
                                     write_file ("rows.csv", text->str), cases[i].settings);
    g_autofree gchar *field = g_strconcat ("alarm_", cases[i].vital, NULL);
    g_test_message ("Case %u", i);
    assert_all_near (result, 11, field, cases[i].level, 0);
    assert_all_near (result, 11, "alarm", fabs (cases[i].level), 0);
  }
}

static void
test_two_in_a_row (void)
{
  Patient p = admit ("oxialarm ! oxialarm profile=none limits=\"spo2 below 85 low delay 0\"");

  g_assert_cmpfloat (hold (&p, 4, 75, 70, 0, "alarm_spo2"), ==, -3);
  g_assert_cmpfloat (hold (&p, 1, 75, 70, 0, "limit_low_spo2"), ==, 90);
  g_assert_cmpfloat (hold (&p, 1, 75, 70, 0, "limit_urgent_low_spo2"), ==, 80);
  g_assert_cmpfloat (hold (&p, 1, 75, 70, 0, "limit_profile"), ==, OXI_PRESET_ADULT);
  g_assert_true (isnan (hold (&p, 1, 75, 70, 0, "silence_left")));
  g_assert_true (gst_harness_push_upstream_event (
      p.harness,
      gst_event_new_custom (GST_EVENT_CUSTOM_UPSTREAM, gst_structure_new_empty ("oxi-silence"))));
  g_assert_cmpfloat (hold (&p, 1, 75, 70, 0, "alarm_audible"), ==, 0);
  g_assert_cmpfloat (hold (&p, 9, 75, 70, OXI_STATUS_MOTION, "silence_left"), ==, 110);
  gst_harness_teardown (p.harness);

  p = admit ("oxialarm profile=neonatal ! oxialarm");
  g_assert_cmpfloat (hold (&p, 1, 97, 110, 0, "limit_profile"), ==, OXI_PRESET_MIXED);
  g_assert_cmpfloat (hold (&p, 1, 97, 110, 0, "limit_urgent_low_pulse_rate"), ==, 80);
  g_assert_cmpfloat (hold (&p, 1, 97, 110, 0, "limit_urgent_high_pulse_rate"), ==, 160);
  gst_harness_teardown (p.harness);
}

static void
test_merged (void)
{
  g_autoptr (Result) result =
      run ("oxitestsrc duration=40 ! oxivitals ! oxialarm ! m.sink_0 "
           "oxitestsrc duration=25 spo2=70 ! oxivitals ! oxialarm ! m.sink_1 oximerge name=m !");

  assert_all_near (result, 4, "alarm_spo2", -3, 0);
  assert_all_near (result, 4, "alarm_audible", 3, 0);
  assert_all_near (result, 4, "limit_urgent_low_spo2", 80, 0);
  assert_all_near (result, 4, "limit_profile", OXI_PRESET_ADULT, 0);
}

static void
test_limits (void)
{
  Patient p = admit ("oxialarm profile=neonatal limits=\"spo2 above 95 low delay 0, pulse_rate "
                     "above off, pulse_rate above off high\"");

  g_assert_cmpfloat (hold (&p, 20, 87, 235, 0, "alarm"), ==, 0);
  g_assert_cmpfloat (hold (&p, 1, 96, 140, 0, "alarm_spo2"), ==, 1);
  g_assert_cmpfloat (hold (&p, 1, 96, 140, 0, "limit_low_pulse_rate"), ==, 100);
  g_object_set (find_alarm (&p), "limits", "spo2 under 9", NULL);
  g_assert_cmpfloat (hold (&p, 1, 96, 140, 0, "limit_high_spo2"), ==, 95);
  g_object_set (find_alarm (&p), "limits", "SpO2 below 88.5", NULL);
  g_assert_cmpfloat (hold (&p, 1, 96, 140, 0, "alarm"), ==, 0);
  g_assert_cmpfloat (hold (&p, 1, 96, 140, 0, "limit_low_spo2"), ==, 88.5);
  gst_harness_teardown (p.harness);
}

static void
test_bad_limits (void)
{
  static const gchar *const cases[][2] = {
    { "spo2 below 88,5", "“5” is no limit" },
    { "sp02 below 88", "The vitals are: spo2" },
    { "spo2 below 88 urgent", "is no limit" },
    { "pulse_rate below 130", "is not under its upper" },
    { "methb above 3", "methb" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (Result) result =
        run ("oxitestsrc duration=15 ! oxivitals ! oxialarm limits=\"%s\" !", cases[i][0]);

    assert_contains (result->error, cases[i][1]);
  }
}

static void
test_silence (void)
{
  Patient p = admit ("oxialarm silence-time=60");

  hold (&p, 11, 85, 70, 0, "alarm");
  g_signal_emit_by_name (find_alarm (&p), "silence");
  g_assert_cmpfloat (hold (&p, 58, 85, 70, 0, "alarm_audible"), ==, 0);
  g_assert_cmpfloat (hold (&p, 1, 85, 70, 0, "alarm"), ==, 2);
  g_assert_cmpfloat (hold (&p, 1, 85, 70, 0, "alarm_audible"), ==, 2);

  /* Neither another alarm, nor a more urgent one, nor the same one come again stays silent. */
  g_signal_emit_by_name (find_alarm (&p), "silence");
  g_assert_cmpfloat (hold (&p, 11, 85, 45, 0, "alarm_audible"), ==, 2);
  g_assert_cmpfloat (hold (&p, 1, 85, 70, 0, "alarm_audible"), ==, 0);
  g_assert_cmpfloat (hold (&p, 4, 75, 70, 0, "alarm_audible"), ==, 3);
  g_signal_emit_by_name (find_alarm (&p), "silence");
  hold (&p, 1, 97, 70, 0, "alarm");
  g_assert_cmpfloat (hold (&p, 11, 85, 70, 0, "alarm_audible"), ==, 2);
  gst_harness_teardown (p.harness);
}

static OxiPriority
show_remote_alarm (OxiBedside *bedside, gdouble time, OxiPriority priority)
{
  static const gchar *const fields[] = { "time", "alarm", "alarm_audible", "alarm_spo2", NULL };

  oxi_bedside_take_row (bedside, fields, (gdouble[]){ time, priority, priority, -1.0 * priority },
                        time);
  return oxi_bedside_get_view (bedside, time).audible;
}

static void
test_remote_silence (void)
{
  OxiBedside bedside = { 0 };

  oxi_bedside_reset (&bedside);
  bedside.is_remote = TRUE;
  g_assert_cmpint (show_remote_alarm (&bedside, 1, OXI_PRIORITY_HIGH), ==, OXI_PRIORITY_HIGH);
  oxi_bedside_silence (&bedside, 1);
  g_assert_cmpint (show_remote_alarm (&bedside, 2, OXI_PRIORITY_HIGH), ==, OXI_PRIORITY_NONE);
  g_assert_cmpfloat (oxi_bedside_get_view (&bedside, 2).silence_left, ==, 119);
  g_assert_cmpint (show_remote_alarm (&bedside, 3, OXI_PRIORITY_MEDIUM), ==, OXI_PRIORITY_NONE);
  g_assert_cmpint (show_remote_alarm (&bedside, 4, OXI_PRIORITY_HIGH), ==, OXI_PRIORITY_HIGH);
}

static void
test_technical (void)
{
  Patient p = admit ("oxialarm");

  hold (&p, 5, 97, 70, 0, "alarm");
  g_assert_cmpfloat (hold (&p, 1, NAN, NAN, OXI_STATUS_NO_PROBE, "alarm_probe_off"), ==, 2);
  g_assert_cmpfloat (hold (&p, 28, NAN, 70, 0, "alarm"), ==, 0);
  g_assert_cmpfloat (hold (&p, 1, NAN, 70, 0, "alarm_no_value"), ==, 1);
  g_assert_cmpfloat (hold (&p, 89, NAN, 70, 0, "alarm_no_value"), ==, 1);
  g_signal_emit_by_name (find_alarm (&p), "silence");
  g_assert_cmpfloat (hold (&p, 1, NAN, 70, 0, "alarm_audible"), ==, 2);
  g_assert_cmpfloat (hold (&p, 1, 97, 70, 0, "alarm"), ==, 0);
  gst_harness_teardown (p.harness);

  /* A pleth never has SpO2. */
  p = admit ("oxialarm");
  g_assert_cmpfloat (hold (&p, 60, NAN, 70, OXI_STATUS_MISSING_INPUT, "alarm"), ==, 0);
  gst_harness_teardown (p.harness);
}

static void
test_stall (void)
{
  Patient p = admit ("oxialarm stall-time=1");

  hold (&p, 3, 97, 70, 0, "alarm");
  g_autoptr (GstBuffer) row = gst_harness_pull (p.harness);
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (p.harness->sinkpad);
  g_autoptr (GstSample) sample = gst_sample_new (row, caps, NULL, NULL);
  g_assert_cmpfloat (gst_oxi_sample_read_field (sample, "alarm_stalled"), ==, 2);
  g_assert_true (isnan (gst_oxi_sample_read_field (sample, "spo2")));
  g_assert_cmpfloat (hold (&p, 2, 97, 70, 0, "alarm"), ==, 0);
  gst_harness_teardown (p.harness);
}

static void
test_bus (void)
{
  g_autoptr (Result) result =
      run ("oxitestsrc scenario=desaturation duration=360 ! oxivitals ! oxialarm !");
  g_autoptr (GString) story = g_string_new (NULL);

  for (guint i = 0; i < result->messages->len; i++) {
    const GstStructure *alarm = gst_message_get_structure (result->messages->pdata[i]);

    g_string_append_printf (story, "%s %s;", gst_structure_get_string (alarm, "text"),
                            gst_structure_get_string (alarm, "priority"));
  }
  g_assert_cmpstr (story->str, ==, "SpO2 low medium;SpO2 low high;SpO2 low medium;SpO2 low none;");
}

/* An SpO2 under 62 is off the scale. */
static void
show_spo2 (OxiBedside *bedside, gdouble time, gdouble spo2, OxiAlarmLevel level)
{
  static const gchar *const fields[] = {
    "time", "spo2", "spo2_below", "alarm", "alarm_spo2", "limit_low_spo2", "limit_urgent_low_spo2",
    NULL
  };

  oxi_bedside_take_row (
      bedside, fields,
      (gdouble[]){ time, spo2 < 62 ? NAN : spo2, spo2 < 62 ? 62 : NAN, ABS (level), level, 90, 80 },
      time);
}

static OxiBedside *
new_bedside (void)
{
  OxiBedside *bedside = g_new (OxiBedside, 1);

  oxi_bedside_reset (bedside);
  return bedside;
}

static void
test_banner (void)
{
  static const struct {
    gdouble spo2;
    OxiAlarmLevel level;
    const gchar *banner;
  } cases[] = {
    { 84, -2, "!! SpO2 84 < 90" }, { 74, -3, "!!! SpO2 74 < 80" }, { 50, -3, "!!! SpO2 < 62" },
    { 89.7, -2, "!! SpO2 low" },   { NAN, -2, "!! SpO2 low" },     { 84, 0, "" },
  };
  g_autofree OxiBedside *bedside = new_bedside ();

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    show_spo2 (bedside, i, cases[i].spo2, cases[i].level);
    g_autofree gchar *banner = oxi_view_describe_banner (&bedside->view);
    g_assert_cmpstr (banner, ==, cases[i].banner);
  }
}

static void
test_swap_is_only_a_note (void)
{
  static const gchar *const fields[] = { "time", "status", "spo2", "alarm", "alarm_spo2", NULL };
  g_autofree OxiBedside *bedside = new_bedside ();

  oxi_bedside_take_row (bedside, fields, (gdouble[]){ 1, OXI_STATUS_MAYBE_SWAPPED, 66, 3, -3 }, 1);
  g_autofree gchar *banner = oxi_view_describe_banner (&bedside->view),
                   *notes = oxi_bedside_describe_signal (bedside, 1);
  g_assert_cmpstr (banner, ==, "!!! SpO2 low");
  assert_contains (notes, "swapped");
}

static void
test_history (void)
{
  g_autofree OxiBedside *bedside = new_bedside ();
  const OxiEpisode *episodes = bedside->history.episodes;

  bedside->awaited_since = 0;
  for (guint time = 1; time <= 100; time++)
    show_spo2 (bedside, time, time == 30 ? 83 : 86, time >= 10 && time < 85 ? -2 : 0);
  /* Nobody looks while the rows are missing. */
  show_spo2 (bedside, 200, 97, 0);

  g_autofree gchar *text = oxi_episode_describe (&episodes[1]);
  g_assert_cmpuint (bedside->history.length, ==, 2);
  g_assert_cmpstr (text, ==, "!! SpO2 low (83, limit 90)");
  g_assert_cmpstr (oxi_bedside_format_moment (bedside, episodes[1].start).text, ==, "0:00:10");
  g_assert_cmpstr (oxi_bedside_format_episode (bedside, &episodes[1]).text, ==, "1:15");
  g_assert_cmpuint (episodes[0].alarm, ==, OXI_ALARM_STALLED);
  g_assert_cmpfloat (episodes[0].start.clock, ==, 105);
  g_assert_cmpfloat (episodes[0].end.clock, ==, 200);

  for (guint time = 201; time <= 501; time++)
    show_spo2 (bedside, time, 70, time % 2 ? -3 : 0);
  g_assert_cmpuint (bedside->history.length, ==, OXI_MOST_EPISODES);
  g_assert_true (episodes[0].is_active && episodes[0].start.time == 501);
}

static void
test_trends (void)
{
  g_autofree OxiBedside *bedside = new_bedside ();
  OxiChart chart;

  /* Of 13 h the first drops out, and each point stands for 144 s. */
  for (guint time = 0; time < 13 * 3600; time += 4)
    show_spo2 (bedside, time, time == 100 ? 65 : time == 7200 ? 85 : time == 10800 ? 50 : 97, 0);
  oxi_chart_init (&chart, bedside, OXI_VITAL_SPO2, oxi_trend_find_span (12 * 3600));
  for (guint i = 0; i < OXI_TREND_POINTS; i++) {
    g_assert_cmpfloat (chart.points[i].lowest, ==, i == 25 ? 85 : 97);
    g_assert_cmpint (chart.points[i].is_off_scale[OXI_BELOW], ==, i == 50);
  }
  g_assert_cmpfloat (chart.limits[OXI_LIMIT_URGENT][OXI_BELOW], ==, 80);
  g_assert_cmpstr (chart.ticks[0].label.text, ==, "3:00");
  assert_near (chart.ticks[0].place, 2 / 12.0, 0.001);

  /* Another recording leaves nothing of this one. */
  show_spo2 (bedside, 10, 93, 0);
  oxi_chart_init (&chart, bedside, OXI_VITAL_SPO2, OXI_N_SPANS - 1);
  g_assert_false (chart.has_off_scale);
  g_assert_cmpfloat (chart.points[OXI_TREND_POINTS - 1].highest, ==, 93);
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/alarms/delay-and-hysteresis", test_delay_and_hysteresis);
  g_test_add_func ("/alarms/dropouts", test_dropouts_do_not_stretch_a_delay);
  g_test_add_func ("/alarms/harm-adds-up", test_harm_adds_up);
  g_test_add_func ("/alarms/blood-presets", test_blood_presets);
  g_test_add_func ("/alarms/swap-is-only-a-note", test_swap_is_only_a_note);
  g_test_add_func ("/alarms/two-in-a-row", test_two_in_a_row);
  g_test_add_func ("/alarms/merged", test_merged);
  g_test_add_func ("/alarms/limits", test_limits);
  g_test_add_func ("/alarms/bad-limits", test_bad_limits);
  g_test_add_func ("/alarms/silence", test_silence);
  g_test_add_func ("/alarms/remote-silence", test_remote_silence);
  g_test_add_func ("/alarms/technical", test_technical);
  g_test_add_func ("/alarms/stall", test_stall);
  g_test_add_func ("/alarms/bus", test_bus);
  g_test_add_func ("/alarms/banner", test_banner);
  g_test_add_func ("/alarms/history", test_history);
  g_test_add_func ("/alarms/trends", test_trends);
  return test_run ();
}
