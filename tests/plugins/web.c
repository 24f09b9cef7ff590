/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "page.h"

#include "elements/web/gstoximonitorsink.h"

#define TOKEN "0123456789abcdef"

static void
test_api (void)
{
  Ward ward = open_ward (QUICK "port=0 bed=a/b");
  G_GNUC_UNUSED g_autoptr (GSocket) never_reads = shake_hands (&ward, "", "Host: localhost", "101");

  g_assert_true (g_str_has_prefix (ward.url, "http://127.0.0.1:"));
  expect (&ward, "GET", "", NULL, "200 <!doctype html>");
  expect (&ward, "GET", "api/beds", NULL, "\"priority\":2,\"audible\":2,\"text\":\"!! SpO2 low\"");
  g_autofree gchar *answer = request ("GET", ward.url, "api/beds?bed=a/b", NULL, NULL);
  assert_near (json_number (&(Outcome){ .out = answer + 4 }, "readings.spo2"), 84, 2.5);
  assert_contains (answer, "Simulated · Uncalibrated");

  expect (&ward, "GET", "api/beds/silence?bed=a/b", NULL, "405 ");
  expect (&ward, "POST", "api/beds/silence?bed=c", NULL, "404 ");
  expect (&ward, "POST", "api/beds/silence?bed=a/b", NULL, "204 ");
  expect (&ward, "GET", "api/beds", NULL, "\"priority\":2,\"audible\":0");

  gst_element_set_state (ward.pipeline, GST_STATE_PAUSED);
  expect (&ward, "GET", "api/beds", NULL, "\"stale\":true,\"readings\":null");
  expect (&ward, "GET", "api/beds", NULL, "\"value\":null,\"text\":\"--\"");
  close_ward (&ward);
}

#define LIMITS "api/beds/limits?bed=monitor"

static void
put_limits (const Ward *ward, const gchar *body, const gchar *part)
{
  g_autofree gchar *json = g_strdelimit (g_strdup (body), "'", '"');

  await_answer ("PUT", ward->url, LIMITS, NULL, json, part);
}

static void
test_limits (void)
{
  Ward ward = open_ward ("( oxitestsrc is-live=true spo2=84 ! oxivitals duration=3 ! oxialarm "
                         "limits=\"spo2 below 90 delay 0\" ) ! tee ! queue ! oximonitorsink "
                         "name=monitor port=0");
  const gchar *bed = "api/beds?bed=monitor";

  expect (&ward, "GET", bed, NULL, ", limit 90)");
  put_limits (&ward, "{'limits': 'pulse_rate above 130.5, pi below 0.2 low'}", "204 ");
  expect (&ward, "GET", bed, NULL, "Upper limit of Pulse: 120 → 130.5");
  expect (&ward, "GET", bed, NULL, "Lower limit of Perfusion: off → 0.2");
  expect (&ward, "GET", LIMITS, NULL, "\"priority\":\"medium\",\"value\":90,\"delay\":0,");

  put_limits (&ward, "{'limits': 'spo2 below 81'}", "204 ");
  expect (&ward, "GET", bed, NULL, "\"alarm\":{\"priority\":0");
  put_limits (&ward, "{'limits': 'spo2 below 81 delay 20'}", "204 ");
  expect (&ward, "GET", bed, NULL, "Limits of SpO2 changed");

  put_limits (&ward, "{'profile': 'neonatal', 'limits': 'spo2 below off high'}", "204 ");
  expect (&ward, "GET", bed, NULL, "Profile: Adult → Newborn");
  expect (&ward, "GET", bed, NULL, "Upper limit of Pulse: 130.5 → 200");
  expect (&ward, "GET", bed, NULL, "Urgent lower limit of SpO2: 80 → off");
  close_ward (&ward);
}

static void
test_limits_refused (void)
{
  static const gchar *const cases[][2] = {
    { "spo2 below 88", "Line 1" },
    { "[]", "Send an object" },
    { "{'limit': 'spo2 below 88'}", "limit”" },
    { "{'limits': 88}", "“limits”" },
    { "{'limits': 'spo2 under 88'}", "is no limit" },
    { "{'limits': 'spo2 below 880'}", "cannot be above 100" },
    { "{'limits': 'pulse_rate below 130'}", "is not under its upper one" },
    { "{'limits': 'eto2 below 15'}", "does not measure eto2" },
    { "{'profile': 'horse'}", "no profile “horse”" },
  };
  Ward ward = open_ward (QUICK "port=0 oxitestsrc is-live=true ! oxivitals ! oximonitorsink port=0 "
                               "bed=none oxitestsrc is-live=true ! oxivitals ! oxialarm ! oxialarm "
                               "! oximonitorsink port=0 bed=two");
  g_autoptr (GstElement) sink = gst_bin_get_by_name (GST_BIN (ward.pipeline), "monitor");
  g_autofree gchar *large = g_strnfill (20000, ' ');

  expect (&ward, "GET", LIMITS, NULL, "200 ");
  g_autofree gchar *before = request ("GET", ward.url, LIMITS, NULL, NULL);
  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    put_limits (&ward, cases[i][0], "400 ");
    put_limits (&ward, cases[i][0], cases[i][1]);
  }
  put_limits (&ward, large, "413 ");
  expect (&ward, "POST", LIMITS, NULL, "405 ");
  expect (&ward, "GET", "api/beds/limits", NULL, "404 ");
  expect (&ward, "GET", "api/beds/limits?bed=none", NULL, "has no oxialarm");
  expect (&ward, "GET", "api/beds/limits?bed=two", NULL, "Several oxialarm");
  expect (&ward, "POST", "api/beds/dismiss?bed=monitor", NULL, "still being monitored");
  g_object_set (sink, "lock-limits", TRUE, NULL);
  put_limits (&ward, "{'limits': 'spo2 below 88'}", "403 ");
  g_object_set (sink, "lock-limits", FALSE, NULL);
  expect (&ward, "GET", LIMITS, NULL, before);
  close_ward (&ward);
}

#define ROWS "appsrc name=rows is-live=true format=time ! oximonitorsink name=monitor port=0"

/* Gives a ward of ROWS one row. */
static void
feed (const Ward *ward, const gchar *fields, const gdouble *row)
{
  g_autoptr (GstElement) source = gst_bin_get_by_name (GST_BIN (ward->pipeline), "rows");
  g_auto (GStrv) names = g_strsplit (fields, ",", -1);
  g_autoptr (GstOxiInfo) info = gst_oxi_info_new_readings ((const gchar *const *) names);
  g_autoptr (GstCaps) caps = gst_oxi_info_to_caps (info);
  g_autoptr (GstBuffer) buffer =
      row ? gst_oxi_buffer_new_row (row, g_strv_length (names), row[0]) : gst_buffer_new ();
  GstFlowReturn flow;

  g_object_set (source, "caps", caps, NULL);
  g_signal_emit_by_name (source, "push-buffer", buffer, &flow);
}

static void
test_rows_stop (void)
{
  const gchar *fields = "time,status,spo2,spo2_below,pulse_rate,pulse_rate_above,alarm,"
                        "alarm_audible,alarm_spo2,alarm_no_pulse";
  const gdouble status = OXI_STATUS_OFF_SCALE | OXI_STATUS_MAYBE_SWAPPED;
  Ward ward = open_ward (ROWS);

  feed (&ward, fields, (gdouble[]){ 1, status, NAN, 62, NAN, 240, 3, 0, -3, 3 });
  feed (&ward, fields, (gdouble[]){ 2, status, NAN, 62, NAN, 240, 3, 0, -3, 3 });
  expect (&ward, "GET", "api/beds", NULL, "\"value\":null,\"text\":\"\\u003c62\"");
  expect (&ward, "GET", "api/beds", NULL, "\"below\":null,\"above\":240");
  /* The last alarms stay, and their silence ends with the rows. */
  expect (&ward, "GET", "api/beds", NULL,
          "\"priority\":3,\"audible\":3,\"text\":\"!!! SpO2 low · "
          "!!! No pulse · !! Source stalled\"");
  expect (&ward, "GET", "api/beds", NULL, "\"alarm\":-3,\"below\":null");
  expect (&ward, "POST", "api/beds/silence?bed=monitor", NULL, "204 ");
  expect (&ward, "GET", "api/beds", NULL, "\"priority\":3,\"audible\":0");

  feed (&ward, "time,spo2", (gdouble[]){ 3, 97 });
  expect (&ward, "GET", "api/beds", NULL, "\"alarm\":null");
  expect (&ward, "POST", "api/beds/silence?bed=monitor", NULL, "409 ");
  expect (&ward, "GET", "api/beds", NULL, "\"audible\":2,\"text\":\"!! Source stalled\"");
  close_ward (&ward);
}

/* It is an error, and a stream that ends in one has not just ended. */
static void
test_empty_buffer (void)
{
  Ward ward = open_ward (ROWS);
  g_autoptr (GstBus) bus = gst_element_get_bus (ward.pipeline);
  g_autoptr (GError) error = NULL;

  feed (&ward, "time,spo2", NULL);
  g_autoptr (GstMessage) message =
      gst_bus_timed_pop_filtered (bus, 20 * GST_SECOND, GST_MESSAGE_ERROR);
  gst_message_parse_error (message, &error, NULL);
  assert_contains (error->message, "A buffer has 0 bytes");
  expect (&ward, "GET", "api/beds", NULL, "\"audible\":2,\"text\":\"!! Source stalled\"");
  close_ward (&ward);
}

static GstPadProbeReturn
block (GstPad *pad, GstPadProbeInfo *probe, gpointer data)
{
  return GST_PAD_PROBE_OK;
}

static void
test_blocked_terminal (void)
{
  Ward ward =
      open_ward (read_pipeline ("monitor/web.gst", "duration=8", "duration=3", "8080", "0", NULL));
  g_autoptr (GstElement) terminal = gst_bin_get_by_name (GST_BIN (ward.pipeline), "collector");
  g_autoptr (GstPad) pad = gst_element_get_static_pad (terminal, "sink");

  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BLOCK | GST_PAD_PROBE_TYPE_BUFFER, block, NULL, NULL);
  expect (&ward, "GET", "api/beds", NULL, "\"readings\":{\"time\":7");
  close_ward (&ward);
}

static void
test_host_and_origin (void)
{
  Ward ward = open_ward (QUICK "port=0");

  expect (&ward, "GET", "api/beds", "Host: localhost.example", "403 ");
  expect (&ward, "GET", "", "Host: example.test", "403 ");
  expect (&ward, "POST", "api/beds/silence?bed=monitor", "Origin: http://example.test", "403 ");
  expect (&ward, "PUT", LIMITS, "Origin: http://example.test", "403 ");
  expect (&ward, "POST", "api/beds/dismiss?bed=monitor", "Origin: http://example.test", "403 ");
  expect (&ward, "GET", "api/screen", "Origin: http://example.test", "403 ");
  expect (&ward, "GET", "api/beds", "Host: localhost:80", "200 ");
  g_object_unref (shake_hands (&ward, "", "Host: localhost\r\nOrigin: http://example.test", "403"));
  g_object_unref (
      shake_hands (&ward, "", "Host: example.test\r\nOrigin: http://example.test", "403"));
  close_ward (&ward);
}

static void
test_token (void)
{
  g_autofree gchar *description =
      g_strconcat (QUICK "port=0 token-file=", write_file ("token", TOKEN "\r\n"), NULL);
  Ward ward = open_ward (description);

  expect (&ward, "GET", "", NULL, "200 ");
  expect (&ward, "GET", "api/beds", NULL, "401 ");
  expect (&ward, "GET", "%61pi/beds", "Authorization: Bearer 0123", "401 ");
  expect (&ward, "GET", "api/beds", "Authorization: Bearer " TOKEN, "200 ");
  expect (&ward, "GET", "api/screen", NULL, "401 ");
  expect (&ward, "PUT", LIMITS, NULL, "401 ");
  g_object_unref (shake_hands (&ward, "", "Host: localhost", "401"));
  g_object_unref (shake_hands (&ward, "?token=" TOKEN, "Host: ward.test", "101"));
  close_ward (&ward);
}

static void
test_tls (void)
{
  const gchar *pem = temp_path ("tls.pem");
  g_autofree gchar *command =
      g_strdup_printf ("openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj "
                       "/CN=localhost -keyout %s -out %s",
                       pem, pem);
  g_autofree gchar *description = g_strconcat (QUICK "port=0 certificate-file=", pem, NULL),
                   *chatter = NULL;

  if (!g_spawn_command_line_sync (command, NULL, &chatter, NULL, NULL)) {
    g_test_skip ("openssl is not installed");
    return;
  }
  Ward ward = open_ward (description);
  g_assert_true (g_str_has_prefix (ward.url, "https://"));
  expect (&ward, "GET", "api/beds", NULL, "200 {\"version\":1");
  close_ward (&ward);
}

static guint
count_open_files (void)
{
  g_autoptr (GDir) files = g_dir_open ("/proc/self/fd", 0, NULL);
  guint count = 0;

  while (g_dir_read_name (files))
    count++;
  return count;
}

/* A program that polls the API must not use up the monitor's file descriptors. */
static void
test_polling (void)
{
  Ward ward = open_ward (QUICK "port=0");
  guint before = count_open_files ();

  for (guint i = 0; i < 100; i++) {
    expect (&ward, "GET", "api/beds", NULL, "200 ");
    expect (&ward, "GET", "nothing", NULL, "404 ");
  }
  g_assert_cmpuint (count_open_files (), <, before + 50);
  close_ward (&ward);
}

static void
test_refusals (void)
{
  g_autoptr (Result) open = run (QUICK "port=0 address=0.0.0.0"),
                     twice = run (
                         QUICK "port=0 bed=a oxitestsrc ! oxivitals ! oximonitorsink port=0 bed=a");
  g_autoptr (Result) weak = run (QUICK "port=0 token-file=%s", write_file ("token", "secret"));

  assert_contains (open->error, "needs a token-file");
  assert_contains (twice->error, "already has a bed “a”");
  assert_contains (weak->error, "token: A token is one word of 16");
}

static void
test_pipelines (void)
{
  g_autoptr (Result) result = run (
      "%s", read_pipeline ("monitor/web.gst", "is-live=true", "duration=20", "8080", "0", NULL));
  Ward ward = open_ward (
      read_pipeline ("monitor/ward.gst", "8080", "0", "bed=Bed-1", "name=monitor", NULL));

  assert_contains (result->infos->str, "The monitor is at http://127.0.0.1:");
  assert_all_near (result, 0, "spo2", 97, 2);
  expect (&ward, "GET", "api/beds", NULL, "Bed-2");
  expect (&ward, "GET", "api/beds", NULL, "Cot-3");
  close_ward (&ward);
}

static void
test_page (Browser *browser, gconstpointer unused)
{
  Ward ward = open_ward (QUICK "port=0 bed=\"<img src=x onerror=alert(1)>\"");
  g_autofree gchar *again = g_strdup_printf (QUICK "port=%u bed=second", ward.port);

  visit (browser, &ward);
  await_script (browser, "[q('.name bdi').textContent.length, document.images.length]", "28,0");
  await_script (browser, "q('.spo2 .value').textContent", "8");
  await_script (browser, "/^!! SpO2 8. < 90/.test(q('.alarm').textContent)", "true");
  await_script (browser, "all('.pulse_rate .limits *, .profile').map(e => e.textContent)",
                "160,120,50,40,Adult");
  await_script (browser, "/^..:..:[0-9]{2}$/.test(q('#clock').textContent)", "true");
  await_script (browser, "q('.history .what').textContent", "!! SpO2 low (8");
  await_script (browser, "q('.bed .silence').click()", "undefined");
  await_script (browser, "q('.bed .silenced').textContent", "Silenced 1:");

  /* An SpO2 of 84 is 16 quarter tones below 880 Hz. */
  await_script (browser,
                "[OscillatorNode = class extends OscillatorNode { constructor(c, o) { super(c, o); "
                "if (!o.type) window.pitch = o.frequency } }, q('#sound').click(), "
                "q('#beat').click()].length",
                "3");
  await_script (browser, "Math.abs(24 * Math.log2(window.pitch / 880) + 16) < 3", "true");

  for (guint upright = 0; upright < 2; upright++) {
    resize (browser, upright ? 360 : 740, upright ? 740 : 360);
    await_script (browser, "[seen('.vital.large'), seen('canvas'), seen('.alarm, #sound')]",
                  "2,1,2");
  }

  close_ward (&ward);
  await_script (browser,
                "[q('#lost').hidden, q('.spo2 .value').textContent, q('.alarm').textContent]",
                "false,--,!! SpO2 low");
  ward = open_ward (again);
  await_script (browser, "q('#lost').hidden && q('.ward').innerText.includes('second')", "true");
  close_ward (&ward);
}

/* The sanitizers cannot keep up with more. */
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define CROWD 100
#else
#define CROWD 1000
#endif

/* Beds that send as those of the first release did. Bed 2 has a medium alarm, and the last one a
 * high one. Bed 1 has been there for 12 h, and was off the scale for one of them. */
typedef struct {
  GstElement *source;
  gint n_beds, should_stop;
} Crowd;

static void
send_row (const Crowd *crowd, gint bed, guint time, const gchar *spo2, gint priority)
{
  gchar *json = g_strdup_printf (
      "{\"format\":\"gst-oximetry-bed\",\"version\":1,\"kind\":\"readings\",\"bed\":\"%d\","
      "\"run\":\"a\",\"sequence\":1,\"utc\":\"2025-01-02T03:04:05Z\",\"interval\":30,"
      "\"readings\":{\"time\":%u,\"spo2\":%s,\"spo2_below\":62,\"pulse_rate\":70,\"alarm\":%d,"
      "\"alarm_audible\":%d,\"alarm_spo2\":%d,\"limit_low_spo2\":90}}",
      bed, time, spo2, priority, priority, -priority);
  g_autoptr (GstBuffer) buffer = gst_buffer_new_wrapped (json, strlen (json));
  GstFlowReturn flow;

  g_signal_emit_by_name (crowd->source, "push-buffer", buffer, &flow);
}

static gpointer
run_crowd (gpointer data)
{
  Crowd *crowd = data;
  guint time = 0;

  for (; time < 12 * 3600; time += 120)
    send_row (crowd, 1, time, time / 3600 == 5 ? "null" : "97", 0);
  for (; !g_atomic_int_get (&crowd->should_stop); time++, g_usleep (G_TIME_SPAN_SECOND)) {
    gint count = g_atomic_int_get (&crowd->n_beds);

    for (gint bed = 1; bed <= count; bed++)
      send_row (crowd, bed, time,
                bed == 2       ? "84"
                : bed == count ? "74"
                               : "97",
                bed == 2       ? 2
                : bed == count ? 3
                               : 0);
  }
  return NULL;
}

static void
test_ward (Browser *browser, gconstpointer unused)
{
  Ward ward = open_ward ("appsrc name=rows is-live=true block=true caps=application/x-oxi-ward ! "
                         "oximonitorsink name=monitor port=0");
  g_autoptr (GstElement) source = gst_bin_get_by_name (GST_BIN (ward.pipeline), "rows");
  Crowd crowd = { source, 32, FALSE };
  GThread *thread = g_thread_new ("crowd", run_crowd, &crowd);

  resize (browser, 1920, 1080);
  visit (browser, &ward);
  await_script (browser, "[seen('.bed'), seen('.spo2 .value'), seen('#sound')]", "32,32,1");
  await_script (browser, "all('.entry').map(e => e.dataset.bed)", "32,2\"");

  await_script (browser, "q('.name').click()", "undefined");
  await_script (browser, "[seen('.bed'), seen('.entry')]", "1,2");
  await_script (browser,
                "[100, 400].map(t => { const e = q('.entry'), [flash] = e.getAnimations(); "
                "flash.currentTime = t; return getComputedStyle(e).backgroundColor })",
                "rgb(224, 27, 36),rgb(102, 11, 16)");
  await_script (browser, "q('.spans :last-child').click()", "undefined");
  await_script (browser,
                "[q('.off-scale').textContent, Math.round(q('.shade').getBBox().width * 0.12), "
                "q('.first').getBBox().y, seen('.spo2 .ticks span') >= 3]",
                "Off the scale,1,50,true");

  g_atomic_int_set (&crowd.n_beds, CROWD);
  await_script (browser, "q('#ward').click()", "undefined");
  await_script (browser, "[all('.ward .bed').length, q('#alarms bdi').textContent, seen('#sound')]",
                G_STRINGIFY (CROWD) "," G_STRINGIFY (CROWD) ",1");
  await_script (browser, "q('#only').click()", "undefined");
  await_script (browser, "seen('.bed')", "2\"");
  /* After the first message, the beds that have not changed cost nothing. */
  await_script (
      browser,
      "new Promise(done => { const sizes = [], "
      "s = new WebSocket(`ws://${location.host}/api/screen?bed=1&span=43200`); "
      "s.onmessage = m => { if (sizes.push(m.data.length) < 11) return; s.close(); "
      "done([sizes[0] < 130000, sizes.slice(1).reduce((a, b) => a + b) < 30000, sizes]) } })",
      "true,true");

  g_atomic_int_set (&crowd.should_stop, TRUE);
  g_thread_join (thread);
  close_ward (&ward);
}

int
main (int argc, char **argv)
{
  page_test_init (&argc, &argv);
  g_test_add_func ("/web/api", test_api);
  g_test_add_func ("/web/rows-stop", test_rows_stop);
  g_test_add_func ("/web/empty-buffer", test_empty_buffer);
  g_test_add_func ("/web/blocked-terminal", test_blocked_terminal);
  g_test_add_func ("/web/host-and-origin", test_host_and_origin);
  g_test_add_func ("/web/token", test_token);
  g_test_add_func ("/web/tls", test_tls);
  g_test_add_func ("/web/polling", test_polling);
  g_test_add_func ("/web/refusals", test_refusals);
  g_test_add_func ("/web/pipelines", test_pipelines);
  g_test_add_func ("/web/limits", test_limits);
  g_test_add_func ("/web/limits-refused", test_limits_refused);
  add_browser_case ("/web/page", test_page);
  add_browser_case ("/web/ward", test_ward);
  return test_run ();
}
