/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Against python-hl7's server, which logs each message as it has parsed it. */

#include "tests/support/peer.h"

#include "elements/hl7/gstoxihl7sink.h"

#define SINK "oxihl7sink name=sink host=127.0.0.1 port=%u drain-time=50 interval=0"

static const gchar *
get_parsed (const GPtrArray *log, guint line)
{
  return ((GStrv) log->pdata[line])[LOG_REST];
}

static void
test_content (void)
{
  const gchar *table =
      write_file ("rows.csv", "time,status,spo2,pulse_rate,methb,cohb\n"
                              "2025-01-02T04:04:05+01:00,ok,97,72,1,2\n"
                              "2025-01-02T04:04:06+01:00,uncalibrated motion,85,,,\n"
                              "2025-01-02T04:04:07+01:00,no-probe simulated,,,,\n");
  g_autoptr (Peer) peer = peer_start ("hl7", 0, "ok", NULL);
  g_autoptr (Result) result =
      run ("oxitablesrc location=%s ! oxialarm limits=\"spo2 below 90 delay 0\" ! " SINK
           " patient=7 bed=1 device-id=0123456789ABCDEF",
           table, peer->port);
  g_autoptr (GPtrArray) log = peer_read_log (peer, 3);
  static const struct {
    guint line;
    const gchar *text;
  } expected[] = {
    { 0, "{\"MSH.F9.R1.C3\":\"ORU_R01\",\"MSH.F11\":\"P\",\"MSH.F12\":\"2.6\",\"MSH.F15\":\"AL\","
         "\"MSH.F18\":\"UNICODE UTF-8\",\"MSH.F21.R1.C3\":\"1.3.6.1.4.1.19376.1.6.1.1.1\"" },
    { 0, "\"OBR.F7\":\"20250102030405.000+0000\"" },
    { 0, "\"segments\":\"MSH PID PV1 OBR OBX OBX OBX OBX OBX OBX OBX\"" },
    { 0, "[\"69643^MDC_DEV_ANALY_SAT_O2_CHAN^MDC\",\"1.1.1.0\",\"\",\"\",\"\",\"\",\"X\"]" },
    { 0, "[\"150456^MDC_PULS_OXIM_SAT_O2^MDC\",\"1.1.1.1\",\"97.0\",\"262688^MDC_DIM_PERCENT^MDC\","
         "\">90\",\"\",\"R\"]" },
    { 0, "[\"149530^MDC_PULS_OXIM_PULS_RATE^MDC\",\"1.1.1.2\",\"72.0\",\"264864^MDC_DIM_BEAT_PER_"
         "MIN^MDC\",\"50-120\",\"\",\"R\"]" },
    { 0, "\"methb^Methaemoglobin by pulse oximetry^99OXI\"" },
    { 0, "\"86904-0^Carboxyhaemoglobin by pulse oximetry^LN\"" },
    { 1, "\">90\",\"L~ALACT~QUES\",\"R\"]" },
    { 1, "\"1.1.1.2\",\"\",\"264864^MDC_DIM_BEAT_PER_MIN^MDC\",\"50-120\",\"INV\",\"X\"]" },
    { 2, "\"MSH.F11\":\"D\"" },
    { 2, "\"50-120\",\"NAV~DEMO\",\"X\"]" },
  };

  g_assert_cmpstr (result->warnings->str, ==, "");
  for (guint i = 0; i < G_N_ELEMENTS (expected); i++)
    assert_contains (get_parsed (log, expected[i].line), expected[i].text);
}

static void
test_breath_rate (void)
{
  const gchar *table = write_file ("breath.csv", "time,breath_rate\n2025-01-02T03:04:05Z,14\n"
                                                 "2025-01-02T03:04:06Z,15\n");
  g_autoptr (Peer) peer = peer_start ("hl7", 0, "ok", NULL);
  g_autoptr (Result) result =
      run ("oxitablesrc location=%s ! " SINK " patient=7 fields=breath_rate", table, peer->port);
  g_autoptr (GPtrArray) log = peer_read_log (peer, 1);

  g_assert_null (result->error);
  assert_contains (get_parsed (log, 0), "\"151658^MDC_PULS_OXIM_PLETH_RESP_RATE^MDC\"");
  assert_contains (get_parsed (log, 0), "\"14.0\",\"264928^MDC_DIM_RESP_PER_MIN^MDC\"");
}

static void
test_absent_and_off_scale (void)
{
  const gchar *table = write_file (
      "bounds.csv", "time,status,spo2,pulse_rate,spo2_below,pulse_rate_below,pulse_rate_above\n"
                    "2025-01-02T03:04:05Z,off-scale,,,62,,240\n"
                    "2025-01-02T03:04:06Z,off-scale missing-input,,,,30,\n"
                    "2025-01-02T03:04:07Z,motion missing-input,,,,,\n");
  g_autoptr (Peer) peer = peer_start ("hl7", 0, "ok", NULL);
  g_autoptr (Result) result = run (
      "oxitablesrc location=%s ! " SINK " patient=7 fields=spo2,pulse_rate", table, peer->port);
  g_autoptr (GPtrArray) log = peer_read_log (peer, 3);

  g_assert_cmpstr (result->warnings->str, ==, "");
  assert_contains (get_parsed (log, 0), "[[\"SN\",\"<\",\"62.0\"],[\"SN\",\">\",\"240.0\"]]");
  assert_contains (get_parsed (log, 0), "PERCENT^MDC\",\"\",\"\",\"R\"]");
  assert_contains (get_parsed (log, 1), "[[\"SN\",\"<\",\"30.0\"]]");
  assert_contains (get_parsed (log, 1), "PERCENT^MDC\",\"\",\"NAV\",\"X\"]");
  assert_contains (get_parsed (log, 2), "MIN^MDC\",\"\",\"INV\",\"X\"]");
}

static void
test_escapes (void)
{
  g_autoptr (Peer) peer = peer_start ("hl7", 0, "ok", NULL);
  g_autofree gchar *description =
      g_strdup_printf ("oxitablesrc location=%s ! " SINK, write_rows (1), peer->port);
  g_autoptr (GstElement) pipeline = gst_object_ref_sink (gst_parse_launch (description, NULL));
  g_autoptr (GstElement) sink = gst_bin_get_by_name (GST_BIN (pipeline), "sink");

  g_object_set (sink, "patient", "a|b^c&d~e\\F\\", "family-name", "Müß\rOBX|9\x1c", "facility",
                "|\r|", NULL);
  g_autoptr (Result) result = run_pipeline (pipeline);
  g_autoptr (GPtrArray) log = peer_read_log (peer, 1);
  assert_contains (
      get_parsed (log, 0),
      "\"PID.F3.R1.C1\":\"a|b^c&d~e\\\\F\\\\\",\"PID.F5.R1.C1\":\"Müß\\rOBX|9\\u001c\"");
  assert_contains (get_parsed (log, 0), "\"segments\":\"MSH PID OBR OBX OBX OBX OBX\"");
  assert_contains (get_parsed (log, 0), "\"MSH.F12\":\"2.6\"");
  g_assert_cmpstr (result->warnings->str, ==, "");
}

static void
test_mistakes (void)
{
  const gchar *cases[][2] = { { "", "Set patient" }, { "patient=1 device-id=12", "EUI-64" } };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (Result) result = run ("oxitablesrc location=%s ! " SINK " %s", write_rows (1),
                                     find_free_port (), cases[i][0]);

    assert_contains (result->error, cases[i][1]);
  }
}

static void
test_pipeline (void)
{
  g_autoptr (Peer) peer = peer_start ("hl7", 0, "ok", NULL);
  g_autofree gchar *port = g_strdup_printf ("host=127.0.0.1 port=%u", peer->port);
  g_autoptr (Result) result =
      run ("%s", read_pipeline ("hospital/hl7.gst", "host=localhost port=2575", port,
                                "is-live=true", "duration=100", NULL));
  g_autoptr (GPtrArray) log = peer_read_log (peer, 3);

  g_assert_null (result->error);
  assert_near (g_ascii_strtod (((GStrv) log->pdata[2])[LOG_VALUE], NULL), 97, 2);
}

int
main (int argc, char **argv)
{
  peer_test_init (&argc, &argv, gst_oxi_register_hl7_elements);
  g_test_add_func ("/hl7/content", test_content);
  g_test_add_func ("/hl7/breath-rate", test_breath_rate);
  g_test_add_func ("/hl7/absent-and-off-scale", test_absent_and_off_scale);
  g_test_add_func ("/hl7/escapes", test_escapes);
  g_test_add_func ("/hl7/mistakes", test_mistakes);
  g_test_add_func ("/hl7/pipeline", test_pipeline);
  return test_run ();
}
