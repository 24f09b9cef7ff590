/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The moments that messages carry, read back from an outbox whose server is away. */

#include "tests/support/peer.h"

#include "elements/fhir/gstoxifhirsink.h"
#include "formats/text/oxiutc.h"

#define SINK "oxifhirsink url=http://127.0.0.1:%u/ patient=1 drain-time=0 outbox=%s"
#define MOMENTS "SELECT json_extract(body, '$.entry[0].resource.effectiveDateTime') FROM messages"

static gint clock_step_s;

/* In place of GLib's, for the whole process. */
gint64
g_get_real_time (void)
{
  struct timespec now;

  clock_gettime (CLOCK_REALTIME, &now);
  return (now.tv_sec + g_atomic_int_get (&clock_step_s)) * G_USEC_PER_SEC + now.tv_nsec / 1000;
}

static void
assert_first_moment (const gchar *chain, const gchar *options, const gchar *expected)
{
  const gchar *outbox = new_path ("sqlite");
  g_autoptr (Result) result = run ("%s ! " SINK " %s", chain, find_free_port (), outbox, options);
  g_autofree gchar *found = query_outbox (outbox, MOMENTS " LIMIT 1");

  g_assert_cmpstr (result->error, ==, NULL);
  g_assert_cmpstr (found, ==, expected);
  g_assert_null (strstr (result->warnings->str, "does not say"));
}

/* 3 s at 100 Hz; the format gets the second and its hundredths. */
static gchar *
write_recording (const gchar *heading, const gchar *stamp)
{
  g_autoptr (GString) text = g_string_new (heading);
  g_autoptr (Light) light = light_new (FINGER (.seconds = 3));

  g_string_append (text, ",red,ir\n");
  for (guint i = 0; i < light->n; i++) {
    g_autoptr (GString) own = g_string_new (stamp);
    g_autofree gchar *seconds = g_strdup_printf ("%u.%02u", 5 + i / 100, i % 100);

    g_string_replace (own, "#", seconds, 1);
    g_string_append_printf (text, "%s,%d,%d\n", own->str, (gint) light->frames[i][0],
                            (gint) light->frames[i][1]);
  }
  return g_strconcat ("oxifilesrc location=", write_file ("light.csv", text->str), NULL);
}

/* The local zone is Berlin's. The first row ends 2 s after the start. */
static void
test_tables (void)
{
  static const gchar *const cases[][2] = {
    { "2025-01-02T03:04:0#Z", "2025-01-02T03:04:07.000Z" },
    { "2025-01-02 03:04:0#-05:30", "2025-01-02T08:34:07.000Z" },
    { "2025-01-02 03:04:0#", "2025-01-02T02:04:07.000Z" },
    { "2025-07-02 00:04:0#", "2025-07-01T22:04:07.000Z" },
    { "173578704#", "2025-01-02T03:04:07.000Z" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autofree gchar *source = write_recording ("time", cases[i][0]);
    g_autofree gchar *chain = g_strconcat (source, " ! oxivitals duration=2", NULL),
                     *merged = g_strconcat (chain, " ! oximerge", NULL);

    assert_first_moment (chain, "", cases[i][1]);
    assert_first_moment (merged, "", cases[i][1]);
    assert_first_moment (chain, "start=2030-06-01T12:00:00+02:00", "2030-06-01T10:00:02.000Z");
  }
}

static void
test_other_recordings (void)
{
  g_autofree gchar *source = write_recording ("time", "2025-07-02T03:04:0#Z");
  g_autoptr (Result) copy = run ("%s ! oxiedfsink location=%s", source, temp_path ("light.bdf"));
  g_autoptr (GString) days = g_string_new ("time,spo2\n");
  g_assert_null (copy->error);
  gint16 samples[300] = { 0 };

  /* As a spreadsheet counts noon on 2025-01-02. */
  for (guint i = 0; i < 300; i++)
    g_string_append_printf (days, "45659.5%011lu,97\n", i * 1000000000000UL / 8640000);

  write_bytes ("dated.dat", samples, sizeof samples);
  g_autofree gchar *bdf = g_strdup_printf ("oxifilesrc location=%s ! oxivitals duration=2",
                                           temp_path ("light.bdf")),
                   *wfdb = g_strdup_printf (
                       "oxifilesrc location=%s channels=1:spo2 ! oxiaverage",
                       write_file ("dated.hea",
                                   "dated 1 100 300 03:04:05 02/01/2025\ndated.dat 16\n")),
                   *sheet = g_strdup_printf ("oxifilesrc location=%s channels=2:spo2 ! oxiaverage",
                                             write_file ("sheet.csv", days->str));
  assert_first_moment (bdf, "", "2025-07-02T03:04:07.000Z");
  assert_first_moment (wfdb, "", "2025-01-02T02:04:06.000Z");
  assert_first_moment (sheet, "", "2025-01-02T11:00:01.000Z");
}

static void
test_unknown_start (void)
{
  g_autofree gchar *source = write_recording ("time", "03:04:0#");
  g_autoptr (Result) result =
      run ("%s ! oxivitals duration=2 ! " SINK, source, find_free_port (), new_path ("sqlite"));

  assert_contains (result->warnings->str, "does not say when it began");
}

static guint
count_messages (const gchar *outbox)
{
  g_autofree gchar *count = query_outbox (outbox, "SELECT count(*) FROM messages");

  return g_ascii_strtoull (count, NULL, 10);
}

/* The rows come 0.3 s after their time, and the system's clock is put back by an hour. */
static void
test_live (void)
{
  const gchar *outbox = new_path ("sqlite");
  g_autofree gchar *sink = g_strdup_printf (SINK " interval=0", find_free_port (), outbox);
  g_autoptr (GstClock) clock = gst_system_clock_obtain ();
  g_autoptr (GstHarness) harness = harness_for_readings (sink, "time,spo2");
  g_autoptr (GstElement) element = gst_harness_find_element (harness, "oxifhirsink");
  gdouble expected[3];

  gst_element_set_clock (element, clock);
  gst_element_set_base_time (element, gst_clock_get_time (clock) - 10 * GST_SECOND);
  for (guint i = 0; i < G_N_ELEMENTS (expected); i++) {
    gdouble time = (gdouble) gst_element_get_current_running_time (element) / GST_SECOND - 0.3;

    g_atomic_int_set (&clock_step_s, i > 0 ? -3600 : 0);
    expected[i] = g_get_real_time () / 1e6 - 0.3;
    gst_harness_push (harness, row_buffer (time, (gdouble[]){ time, 97 }, 2));
  }
  g_atomic_int_set (&clock_step_s, 0);
  wait_until (count_messages (outbox) == G_N_ELEMENTS (expected));

  g_autofree gchar *found = query_outbox (outbox, MOMENTS " ORDER BY id");
  g_auto (GStrv) moments = g_strsplit (found, "\n", -1);
  g_assert_cmpuint (g_strv_length (moments), ==, G_N_ELEMENTS (expected));
  for (guint i = 0; i < G_N_ELEMENTS (expected); i++)
    assert_near (oxi_utc_parse (moments[i]), expected[i], 0.1);
}

static void
test_interval_ignores_steps_and_stalls (void)
{
  const gchar *outbox = new_path ("sqlite");
  g_autoptr (Running) running =
      play ("oxitestsrc is-live=true ! oxivitals duration=2 hop=0.5 ! valve name=valve ! oxialarm "
            "stall-time=1 ! " SINK " interval=2",
            find_free_port (), outbox);
  g_autoptr (GstElement) valve = gst_bin_get_by_name (GST_BIN (running->pipeline), "valve");

  wait_until (count_messages (outbox) >= 1);
  g_atomic_int_set (&clock_step_s, -3600);
  wait_until (count_messages (outbox) >= 2);
  g_assert_cmpuint (count_said (running, "clock stepped by -3600.0 s"), ==, 1);
  g_object_set (valve, "drop", TRUE, NULL);
  wait_until (count_messages (outbox) >= 4);

  g_autofree gchar *last =
      query_outbox (outbox, MOMENTS " WHERE body LIKE '%not-performed%' ORDER BY id DESC LIMIT 1");
  assert_near (oxi_utc_parse (last), oxi_utc_now (), 2.5);
  g_atomic_int_set (&clock_step_s, 0);
}

static void
test_stall_with_known_start (void)
{
  const gchar *outbox = new_path ("sqlite");
  g_autofree gchar *sink =
      g_strdup_printf (SINK " interval=1 start=2025-01-02T03:04:05Z", find_free_port (), outbox);
  g_autoptr (GstHarness) harness = harness_for_readings (sink, "time,status,spo2");
  g_autoptr (GTimer) timer = g_timer_new ();

  gst_harness_push (harness, row_buffer (10, (gdouble[]){ 10, OXI_STATUS_OK, 97 }, 3));
  g_usleep (2 * G_TIME_SPAN_SECOND);
  gst_harness_push (harness, row_buffer (10, (gdouble[]){ 10, OXI_STATUS_STALE, NAN }, 3));

  gdouble longest = g_timer_elapsed (timer, NULL);
  wait_until (count_messages (outbox) == 2);

  g_autofree gchar *last = query_outbox (outbox, MOMENTS " ORDER BY id DESC LIMIT 1");
  gdouble stall = oxi_utc_parse (last) - oxi_utc_parse ("2025-01-02T03:04:15Z");
  g_assert_cmpfloat (stall, >=, 2);
  g_assert_cmpfloat (stall, <=, longest + 0.5);
}

int
main (int argc, char **argv)
{
  g_setenv ("TZ", "Europe/Berlin", TRUE);
  peer_test_init (&argc, &argv, gst_oxi_register_fhir_elements);
  g_test_add_func ("/wallclock/tables", test_tables);
  g_test_add_func ("/wallclock/other-recordings", test_other_recordings);
  g_test_add_func ("/wallclock/unknown-start", test_unknown_start);
  g_test_add_func ("/wallclock/live", test_live);
  g_test_add_func ("/wallclock/interval", test_interval_ignores_steps_and_stalls);
  g_test_add_func ("/wallclock/stall-with-start", test_stall_with_known_start);
  return test_run ();
}
