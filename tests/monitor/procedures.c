/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The alarms of the procedures, and what a bed keeps of them. */

#include "tests/support/support.h"

#include "display/oxicurveplot.h"
#include "formats/monitor/oxistayjson.h"
#include "models/dissociation/oxiprotocol.h"

/* Gives a field after some seconds of one row, whose first value is the time. */
static gdouble
hold (GstHarness *harness, guint seconds, gdouble row[5], const gchar *field)
{
  gdouble value = NAN;

  for (guint i = 0; i < seconds; i++) {
    row[0]++;
    g_assert_cmpint (gst_harness_push (harness, row_buffer (row[0], row, 5)), ==, GST_FLOW_OK);
    value = pull_field (harness, field);
  }
  return value;
}

static void
test_tube_alarms (void)
{
  static const struct {
    guint seconds;
    gdouble status, svo2, capturing, fault;
    const gchar *field;
    gdouble level;
  } story[] = {
    { 20, OXI_STATUS_NO_REFERENCE, NAN, 0, 1, "alarm", 0 },
    { 20, OXI_STATUS_NO_REFERENCE, NAN, 0, 1, "alarm_no_value", 1 },
    { 5, OXI_STATUS_NO_REFERENCE, NAN, 1, 1, "alarm", 0 },
    { 100, OXI_STATUS_AIR, NAN, 0, 0, "alarm", 0 },
    /* The blood never comes. */
    { 60, OXI_STATUS_AIR, NAN, 0, 0, "alarm", 1 },
    { 1, 0, 70, 0, 0, "alarm", 0 },
    { 1, OXI_STATUS_AIR, NAN, 0, 0, "alarm_air", 3 },
    { 9, 0, 70, 0, 0, "alarm_air", 3 },
    { 1, 0, 70, 0, 0, "alarm", 0 },
    { 1, OXI_STATUS_NO_REFERENCE, NAN, 0, 1, "alarm_no_reference", 2 },
  };
  g_autoptr (GstHarness) harness =
      harness_for_readings ("oxialarm", "time,status,svo2,capturing,reference_fault");
  gdouble time = 0;

  for (guint i = 0; i < G_N_ELEMENTS (story); i++) {
    gdouble row[] = { time, story[i].status, story[i].svo2, story[i].capturing, story[i].fault };

    g_assert_cmpfloat (hold (harness, story[i].seconds, row, story[i].field), ==, story[i].level);
    time = row[0];
  }
}

static void
test_aborts (void)
{
  g_autoptr (GstHarness) harness =
      harness_for_readings ("oxialarm", "time,status,spo2,pulse_rate,protocol_state");
  gdouble row[] = { 0, 0, 97, 70, NAN };

  g_assert_cmpfloat (hold (harness, 1, row, "alarm"), ==, 0);
  for (guint state = 0; state <= OXI_PROTOCOL_STOPPED; state++) {
    gboolean is_abort = state > OXI_PROTOCOL_FINISHED && state < OXI_PROTOCOL_STOPPED;
    g_autofree gchar *field = g_strconcat ("alarm_abort_", oxi_protocol_state_name (state), NULL);

    row[4] = state;
    g_assert_cmpfloat (hold (harness, 1, row, is_abort ? g_strdelimit (field, "-", '_') : "alarm"),
                       ==, 2 * is_abort);
  }
}

static OxiBedside *
admit (const gchar *names, const gdouble *row)
{
  g_auto (GStrv) fields = g_strsplit (names, ",", -1);
  OxiBedside *bedside = g_new (OxiBedside, 1);

  oxi_bedside_reset (bedside);
  bedside->epoch = 1e9;
  oxi_bedside_take_row (bedside, (const gchar *const *) fields, row, 0);
  return bedside;
}

static void
test_slow_result (void)
{
  g_autofree OxiBedside *bedside =
      admit ("time,spo2,po2,p50,hill_n,hill_k,p50_age,pairs,pair1_po2,pair1_spo2",
             (gdouble[]){ 1, 95, 100, 30, 2.7, 1, 70, 1, 217, 99 });
  OxiView view = oxi_bedside_get_view (bedside, 0);
  OxiCurvePlot plot;

  oxi_curve_plot_init (&plot, bedside, &view);
  assert_near (plot.parts[OXI_CURVE_PAIRS].spots[0].x, 217 / 250.0, 1e-9);
  assert_near (plot.parts[OXI_CURVE_PRESENT].spots[0].y, 0.9, 1e-9);
  /* The axis begins at 50 %, so the curve enters at P50. */
  assert_near (250 * plot.parts[OXI_CURVE_OWN].spots[0].x, 30, 0.05);

  view = oxi_bedside_get_view (bedside, 60);
  g_autofree gchar *note = oxi_view_describe_note (&view, OXI_VITAL_P50);
  g_assert_true (isnan (view.values[OXI_VITAL_SPO2]));
  assert_near (view.values[OXI_VITAL_P50], 30, 0);
  g_assert_cmpstr (note, ==, "2 min ago");
  oxi_curve_plot_init (&plot, bedside, &view);
  g_assert_cmpuint (plot.parts[OXI_CURVE_PRESENT].length, ==, 0);
}

static void
test_stored (void)
{
  g_autofree OxiBedside *bedside =
      admit ("time,methb,alarm,alarm_abort_lost_spo2", (gdouble[]){ 1, -1.5, 2, 2 });
  GString *json = oxi_stays_begin ();

  oxi_stays_append (json, "a", bedside);
  oxi_stays_end (json);

  g_autoptr (GBytes) bytes = g_string_free_to_bytes (json);
  g_autoptr (GHashTable) beds = oxi_stays_parse (bytes, "file", 1e9, NULL);
  const OxiBedside *read = g_hash_table_lookup (beds, "a");
  g_autofree gchar *text = oxi_episode_describe (&read->history.episodes[0]);
  g_assert_cmpstr (text, ==, "!! Oxygen steps aborted: SpO2 lost");
  assert_near (
      oxi_trend_get (oxi_bedside_get_trend (read, OXI_VITAL_METHB), 0, OXI_TREND_POINTS - 1).last,
      -1.5, 0);
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/procedures/tube-alarms", test_tube_alarms);
  g_test_add_func ("/procedures/aborts", test_aborts);
  g_test_add_func ("/procedures/slow-result", test_slow_result);
  g_test_add_func ("/procedures/stored", test_stored);
  return test_run ();
}
