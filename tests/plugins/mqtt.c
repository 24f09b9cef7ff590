/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Through a real Mosquitto on loopback. */

#include "tests/support/peer.h"

#include "elements/mqtt/gstoximqttsrc.h"
#include "formats/files/oxitext.h"
#include "formats/hospital/oxiroll.h"

#include <signal.h>

#define AT "host=127.0.0.1 port=%u"
#define SINK "oximqttsink " AT " bed=a drain-time=50"
#define NOTHING "fakesrc num-buffers=0"
#define ROWS 200

/* One bed's SpO2, as a station writes it down. */
static Running *
start_station (guint port, const gchar *path, const gchar *options)
{
  Running *station = play ("oximqttsrc " AT " bed=a %s ! oxijsonsink fields=spo2,utc location=%s",
                           port, options, path);

  wait_until (count_said (station, "Subscribed"));
  return station;
}

static guint
count_lines (const gchar *path, const gchar *part)
{
  g_autofree gchar *text = NULL;
  guint count = 0;

  for (const gchar *at = g_file_get_contents (path, &text, NULL, NULL) ? text : "";
       (at = strstr (at, part)); at++)
    count++;
  return count;
}

/* Each of write_rows() once, in order. A station writes its file as it stops. */
static void
assert_all_rows (Running *station, guint ends, const gchar *path)
{
  wait_until (count_said (station, "state=(string)ended") >= ends);
  g_assert_cmpuint (count_said (station, "not arrived"), ==, 0);
  running_free (station);

  g_auto (GStrv) lines = g_strsplit (read_file (path), "\n", -1);
  guint next = 0;
  for (gchar **line = lines; **line; line++) {
    if (strstr (*line, "null"))
      continue;
    assert_near (g_ascii_strtod (*line + strlen ("{\"spo2\":"), NULL), 50 + next / 10.0, 1e-9);
    assert_near (g_ascii_strtod (strrchr (*line, ':') + 1, NULL), 1735787045 + next, 0);
    next++;
  }
  g_assert_cmpuint (next, ==, ROWS);
}

static void
publish (guint port, const gchar *topic, const gchar *text)
{
  g_autofree gchar *command = g_strdup_printf ("mosquitto_pub -h 127.0.0.1 -p %u -q 1 -t %s -f %s",
                                               port, topic, write_file ("payload", text));
  gint status;

  g_assert_true (g_spawn_command_line_sync (command, NULL, NULL, &status, NULL) && status == 0);
}

/* An independent client, which prints the QoS, the topic and the message. */
static Peer *
listen_in (guint port, const gchar *path)
{
  g_autofree gchar *command = g_strdup_printf (
      "exec mosquitto_sub -h 127.0.0.1 -p %u -q 1 -t '#' -F '%%q %%t %%p' >%s", port, path);
  Peer *peer = start_shell (command);

  wait_until ((publish (port, "ready", "?"), count_lines (path, "ready")));
  return peer;
}

static void
test_messages (void)
{
  g_autoptr (Peer) broker = broker_start (0, "");
  const gchar *path = new_path ("txt");
  G_GNUC_UNUSED g_autoptr (Peer) listener = listen_in (broker->port, path);
  g_autoptr (Result) result = run (
      "oxitestsrc spo2=85 duration=30 ! oxivitals ! oxialarm ! " SINK
      " topic=oxi/w3 bed=\"Bett \\\"7\\\"\" patient=p1 waveform=true start=2025-01-02T03:04:05Z",
      broker->port);

  g_assert_cmpstr (result->warnings->str, ==, "");
  wait_until (count_lines (path, "/state \n"));
  g_assert_cmpuint (
      count_lines (path, "1 oxi/w3/Bett \"7\"/readings "
                         "{\"format\":\"gst-oximetry-bed\",\"version\":1,\"kind\":\"readings\","
                         "\"bed\":\"Bett \\u00227\\u0022\",\"patient\":\"p1\",\"run\":\""),
      ==, 17);
  g_assert_cmpuint (
      count_lines (
          path,
          "\"sequence\":17,\"utc\":\"2025-01-02T03:04:34.653Z\",\"readings\":{\"time\":29.653333,"),
      ==, 1);
  g_assert_cmpuint (
      count_lines (path, "\"name\":\"spo2\",\"priority\":\"medium\",\"level\":-2,\"value\":8"), ==,
      1);
  g_assert_cmpuint (count_lines (path, "\"state\":\"online\"") +
                        count_lines (path, "\"state\":\"ended\""),
                    ==, 2);
  g_assert_cmpuint (count_lines (path, "\"state\":\"lost\""), ==, 0);

  /* The pieces of the waveform join up to the light. */
  g_autoptr (Result) light = run ("oxitestsrc spo2=85 duration=30 ! oxilowpass !");
  g_auto (GStrv) lines = g_strsplit (read_file (path), "\n", -1);
  gsize frames = 0;
  for (gchar **line = lines; *line; line++) {
    g_autoptr (GBytes) json = strstr (*line, "/waveform {")
                                  ? g_bytes_new (strchr (*line, '{'), strlen (strchr (*line, '{')))
                                  : NULL;
    g_autoptr (OxiBedMessage) message = json ? oxi_bed_message_parse (json, "", NULL) : NULL;

    if (!message)
      continue;
    assert_near (message->time, frames / 75.0, 1e-6);
    assert_near (message->utc, 1735787045 + message->time, 1e-3);
    for (gsize i = 0; i < 2 * message->n_frames; i++)
      assert_near (message->values[i], g_array_index (light->values, gdouble, 2 * frames + i),
                   0.001);
    frames += message->n_frames;
  }
  g_assert_cmpuint (frames, ==, 1024 + 16 * 75);
}

static void
test_round_trip (void)
{
  g_autoptr (Peer) broker = broker_start (0, "");
  const gchar *direct = new_path ("csv"), *relayed = new_path ("csv");
  g_autofree gchar *fields =
      g_strdup ("fields=time,status,status_660,spo2,pulse_rate,r_660_905,alarm,alarm_probe_off");
  g_autoptr (Running) station =
      play ("oximqttsrc " AT " bed=a max-age=0 num-buffers=47 ! oxicsvsink %s location=%s",
            broker->port, fields, relayed);

  wait_until (count_said (station, "Subscribed"));
  g_autoptr (Result) result =
      run ("oxitestsrc scenario=probe-off duration=60 ! oxivitals ! oxialarm ! tee name=t ! " SINK
           " t. ! oxicsvsink %s location=%s",
           broker->port, fields, direct);
  g_assert_null (result->error);
  wait_until (count_said (station, "EOS"));
  assert_contains (read_file (direct), "no-probe");
  g_assert_cmpstr (read_file (relayed), ==, read_file (direct));
}

static void
test_imprecise (void)
{
  g_autoptr (Peer) broker = broker_start (0, "");
  const gchar *path = new_path ("json"), *raw = new_path ("txt");
  G_GNUC_UNUSED g_autoptr (Peer) listener = listen_in (broker->port, raw);
  g_autoptr (Running) station =
      play ("oximqttsrc " AT " bed=a max-age=0 num-buffers=1 ! oxijsonsink location=%s",
            broker->port, path);

  wait_until (count_said (station, "Subscribed"));
  g_autoptr (Result) bed =
      run ("oxitablesrc location=%s ! " SINK " fields=spo2,cohb",
           write_file ("rows.csv", "time,status,spo2,cohb,cohb_uncertainty,methb,methb_"
                                   "uncertainty\n1,imprecise adjusted,96,13.5,11,7,9\n"),
           broker->port);
  g_assert_null (bed->error);
  wait_until (count_said (station, "EOS") && count_lines (raw, "/readings "));
  assert_contains (read_file (raw), "\"imprecise\":{\"cohb\":13.5},");
  assert_contains (read_file (raw),
                   "\"spo2\":96,\"cohb\":null,\"cohb_uncertainty\":11,\"replay\":1}");
  assert_contains (
      read_file (path),
      "[\"imprecise\",\"adjusted\"],\"spo2\":96,\"cohb\":13.5,\"cohb_uncertainty\":11");
}

static void
test_chosen_fields (void)
{
  g_autoptr (Peer) broker = broker_start (0, "");
  const gchar *path = new_path ("json"), *raw = new_path ("txt");
  G_GNUC_UNUSED g_autoptr (Peer) listener = listen_in (broker->port, raw);
  g_autoptr (Running) station =
      play ("oximqttsrc " AT " bed=a max-age=0 num-buffers=2 ! oxijsonsink location=%s",
            broker->port, path);

  wait_until (count_said (station, "Subscribed"));
  Running *bed = play (
      "oxitablesrc location=%s ! " SINK " fields=spo2,alarm",
      write_file ("rows.csv", "time,spo2,spo2_below,pulse_rate,pulse_rate_below,alarm,alarm_spo2,"
                              "alarm_no_pulse,alarm_stalled,limit_urgent_low_spo2,limit_profile,"
                              "silence_left\n1,,62,,30,3,-3,3,0,80,2,45\n"),
      broker->port);
  wait_until (count_said (bed, "EOS"));
  running_free (bed);
  publish (broker->port, "oxi/a/state",
           "{\"format\":\"gst-oximetry-bed\",\"version\":1,\"kind\":\"state\",\"bed\":\"a\","
           "\"run\":\"r\",\"state\":\"lost\"}");
  wait_until (count_said (station, "EOS"));
  assert_contains (
      read_file (path),
      "\"spo2\":null,\"spo2_below\":62,\"limit_urgent_low_spo2\":80,\"alarm\":3,\"alarm_spo2\":-3,"
      "\"alarm_no_pulse\":3,\"alarm_stalled\":0,\"limit_profile\":2,\"silence_left\":45,");
  assert_contains (
      read_file (path),
      "\"spo2\":null,\"spo2_below\":null,\"limit_urgent_low_spo2\":80,\"alarm\":3,\"alarm_spo2\":-"
      "3,"
      "\"alarm_no_pulse\":3,\"alarm_stalled\":2,\"limit_profile\":2,\"silence_left\":null,");
  g_assert_cmpuint (count_lines (path, "pulse_rate"), ==, 0);
  wait_until (count_lines (raw, "\"name\":\"no_pulse\",\"priority\":\"high\""));
  g_assert_cmpuint (count_lines (raw, "\"level\":-3,\"value\":null,\"below\":62}"), ==, 1);
}

/* The bed has published all before the station is back, so the broker must have kept its session.
 */
static void
test_broker_restart (void)
{
  g_autofree gchar *settings =
      g_strdup_printf ("persistence true\npersistence_file %s", new_path ("db"));
  const gchar *path = new_path ("json");
  Peer *broker = broker_start (0, settings);
  guint port = broker->port;

  running_free (start_station (port, path, "client-id=station"));
  peer_stop (broker, SIGTERM);
  peer_free (broker);

  g_autoptr (Running) bed = play ("oxitablesrc location=%s ! " SINK, write_rows (ROWS), port);
  wait_until (count_said (bed, "Connection refused"));
  G_GNUC_UNUSED g_autoptr (Peer) again = broker_start (port, settings);
  wait_until (count_said (bed, "delivered=(uint)200"));
  running_free (g_steal_pointer (&bed));
  assert_all_rows (start_station (port, path, "client-id=station"), 1, path);
}

static void
test_restart_in_mid_stream (void)
{
  g_autofree gchar *settings =
      g_strdup_printf ("persistence true\npersistence_file %s", new_path ("db"));
  const gchar *path = new_path ("json");
  Peer *broker = broker_start (0, settings);
  guint port = broker->port;
  Running *station = start_station (port, path, "");
  Running *bed =
      play ("oxitablesrc location=%s ! identity sleep-time=20000 ! " SINK, write_rows (ROWS), port);

  wait_until (count_lines (path, "\n") > 20);
  peer_stop (broker, SIGTERM);
  peer_free (broker);
  wait_until (count_said (bed, "Cannot deliver") && count_said (station, "Cannot receive"));
  G_GNUC_UNUSED g_autoptr (Peer) again = broker_start (port, settings);
  wait_until (count_said (bed, "EOS"));
  running_free (bed);
  assert_all_rows (station, 1, path);
}

static void
test_hung_broker (void)
{
  g_autoptr (Peer) broker = broker_start (0, "");
  const gchar *path = new_path ("json");
  Running *station = start_station (broker->port, path, "");
  Running *bed = play ("oxitablesrc location=%s ! identity sleep-time=10000 ! " SINK " timeout=1",
                       write_rows (ROWS), broker->port);

  wait_until (count_lines (path, "\n") > 0);
  g_subprocess_send_signal (broker->process, SIGSTOP);
  wait_until (count_said (bed, "No answer in time"));
  g_subprocess_send_signal (broker->process, SIGCONT);
  wait_until (count_said (bed, "EOS"));
  running_free (bed);
  assert_all_rows (station, 1, path);
}

static gboolean
holds_all (const gchar *outbox)
{
  g_autofree gchar *count = query_outbox (outbox, "SELECT count(*) FROM messages");

  return g_ascii_strtoull (count, NULL, 10) == ROWS;
}

/* The first acknowledgements are lost. The sink gives up on them, or is killed while it waits. */
static void
test_lost_acknowledgements (gconstpointer is_killed)
{
  g_autoptr (Peer) broker = broker_start (0, "");
  g_autofree gchar *onward = g_strdup_printf ("%u", broker->port);
  g_autoptr (Peer) relay = peer_start ("mute", 0, onward, NULL);
  const gchar *path = new_path ("json"), *raw = new_path ("txt"), *outbox = new_path ("sqlite");
  G_GNUC_UNUSED g_autoptr (Peer) listener = listen_in (broker->port, raw);
  Running *station = start_station (broker->port, path, "");
  g_autofree gchar *source = g_strconcat ("oxitablesrc location=", write_rows (ROWS), NULL);

  if (is_killed) {
    g_autoptr (Peer) child =
        start_child ("%s ! " SINK " outbox=%s timeout=60", source, relay->port, outbox);

    wait_until (count_lines (raw, "\"sequence\":1,") && holds_all (outbox));
    peer_stop (child, SIGKILL);
    wait_until (count_said (station, "state=(string)lost"));
  }

  g_autoptr (Result) result =
      run ("%s ! " SINK " outbox=%s timeout=2", is_killed ? NOTHING : source, relay->port, outbox);
  g_assert_null (result->error);
  assert_all_rows (station, 1, path);
  g_assert_cmpuint (count_lines (raw, "\"sequence\":1,"), ==, 2);
}

static void
test_refused (void)
{
  g_autoptr (Peer) broker = broker_start (0, "message_size_limit 1500");
  const gchar *path = new_path ("json");
  G_GNUC_UNUSED g_autoptr (Running) station = start_station (broker->port, path, "");
  g_autoptr (Result) result =
      run ("oxitestsrc duration=17 ! oxivitals ! " SINK " waveform=true outbox=%s", broker->port,
           new_path ("sqlite"));

  assert_contains (result->warnings->str, "Packet too large");
  assert_contains (result->warnings->str, "4 delivered, 4 refused");
}

static void
test_security (void)
{
  const gchar *own = make_certificate ("127.0.0.1"), *misnamed = make_certificate ("127.0.0.2"),
              *passwords = write_file ("passwords", "bed:open sesame\n"), *path = new_path ("json");
  g_autofree gchar *command = g_strconcat ("mosquitto_passwd -U ", passwords, NULL);
  g_autofree gchar
      *settings = g_strdup_printf (
          "password_file %s\ncertfile %s\nkeyfile %s\ncafile %s\nrequire_certificate true",
          passwords, own, own, misnamed),
      *other = g_strdup_printf ("certfile %s\nkeyfile %s", misnamed, misnamed);
  g_autofree gchar *good = g_strdup_printf (
                       "ca-file=%s certificate-file=%s username=bed password-file=%s", own,
                       misnamed, write_file ("good", "open sesame\n")),
                   *untrusted = g_strdup_printf ("%s ca-file=%s", good, misnamed),
                   *wrong_password =
                       g_strdup_printf ("%s password-file=%s", good, write_file ("bad", "sesame"));

  g_assert_true (g_spawn_command_line_sync (command, NULL, NULL, NULL, NULL));
  g_autoptr (Peer) broker = broker_start (0, settings), impostor = broker_start (0, other);
  const struct {
    guint port;
    const gchar *options, *warning;
  } cases[] = {
    { broker->port, "tls=true", "certificate verify failed" },
    { broker->port, untrusted, "certificate verify failed" },
    { impostor->port, untrusted, "host name verification failed" },
    { broker->port, wrong_password, "Not authorized" },
    { find_free_port (), good, "Cannot deliver" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (Running) bed =
        play ("oxitablesrc location=%s ! " SINK " outbox=%s %s", write_rows (1), cases[i].port,
              new_path ("sqlite"), cases[i].options);

    wait_until (count_said (bed, "warning"));
    assert_contains (bed->said->str, cases[i].warning);
    g_assert_cmpuint (count_said (bed, "sesame") + count_said (bed, "in time"), ==, 0);
  }

  Running *station = start_station (broker->port, path, good);
  g_autoptr (Result) result =
      run ("oxitablesrc location=%s ! " SINK " %s", write_rows (ROWS), broker->port, good);
  g_assert_null (result->error);
  assert_all_rows (station, 1, path);
}

#define HEAD                                                                                       \
  "{\"format\":\"gst-oximetry-bed\",\"version\":1,\"kind\":\"readings\",\"run\":\"r\",\"utc\":"    \
  "\"2025-01-02T03:04:05Z\","

static void
test_bad_messages (void)
{
  g_autoptr (Peer) broker = broker_start (0, "");
  g_autofree gchar *deep = g_strnfill (100000, '['), *huge = g_strnfill (2 << 20, ' ');
  const gchar *cases[][2] = {
    { "97", "oxi/a/readings: Its member “format”" },
    { deep, "nested more than" },
    { huge, "at most 1 MiB" },
    { "{\"format\":\"gst-oximetry-bed\",\"version\":2}", "It has version 2" },
    { HEAD "\"bed\":\"a\",\"sequence\":1,\"readings\":[]}", "“readings” must be an object" },
    { HEAD "\"bed\":\"a\",\"sequence\":1,\"readings\":{\"spo2\":1}}", "“time” must be a number" },
    { HEAD "\"bed\":\"b\",\"sequence\":1,\"readings\":{\"time\":1,\"spo2\":1}}", "another bed" },
    { HEAD "\"bed\":\"a\",\"sequence\":1,\"patient\":\"q\",\"readings\":{\"time\":1,\"spo2\":1}}",
      "another patient" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    const gchar *path = new_path ("json");
    g_autoptr (Running) station =
        play ("oximqttsrc " AT " bed=a patient=p num-buffers=1 ! oxijsonsink location=%s",
              broker->port, path);

    wait_until (count_said (station, "Subscribed"));
    publish (broker->port, "oxi/a/readings", cases[i][0]);
    publish (broker->port, "oxi/a/readings",
             HEAD "\"bed\":\"a\",\"sequence\":1,\"patient\":\"p\",\"new\":0,\n\"readings\":{"
                  "\"time\":1,\"spo2\":97,\"pi\":\"x\"}}");
    wait_until (count_said (station, "EOS"));
    g_assert_cmpuint (count_said (station, cases[i][1]), ==, 1);
    g_assert_cmpstr (
        read_file (path), ==,
        "{\"time\":1,\"spo2\":97,\"pi\":null,\"status\":[\"late\"],\"utc\":1735787045}\n");
  }
}

static void
test_mistakes (void)
{
  guint port = find_free_port ();
  const gchar *cases[][2] = {
    { "bed=a/b", "Set bed" },
    { "bed=+", "Set bed" },
    { "topic=oxi/#", "Set topic" },
    { "ca-file=absent", "Cannot open absent" },
    { "host=broker.invalid password-file=absent", "in the clear" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (Result) result = run (NOTHING " ! " SINK " %s", port, cases[i][0]);

    assert_contains (result->error, cases[i][1]);
  }

  g_autoptr (Result) nameless = run (NOTHING " ! oximqttsink " AT, port),
                     mixed = run ("oximqttsrc " AT " ! oxialarm ! fakesink", port);
  assert_contains (nameless->error, "Set bed");
  assert_contains (mixed->error, "set bed");
}

static void
test_roll (void)
{
  static const struct {
    gchar *run;
    guint64 sequence;
    gdouble now;
    OxiArrival arrival;
  } steps[] = {
    { "a", 500, 0, OXI_ARRIVAL_NEW_RUN },  { "a", 501, 1, OXI_ARRIVAL_NEXT },
    { "a", 500, 1, OXI_ARRIVAL_REPEAT },   { "a", 503, 2, OXI_ARRIVAL_AFTER_GAP },
    { "a", 502, 2, OXI_ARRIVAL_NEXT },     { "a", 502, 2, OXI_ARRIVAL_REPEAT },
    { "b", 1, 3, OXI_ARRIVAL_NEW_RUN },    { "a", 503, 3, OXI_ARRIVAL_REPEAT },
    { "a", 504, 4, OXI_ARRIVAL_RIVAL },    { "b", 2, 4, OXI_ARRIVAL_NEXT },
    { "a", 505, 20, OXI_ARRIVAL_NEW_RUN },
  };
  OxiRoll *roll = oxi_roll_new ();

  for (guint i = 0; i < G_N_ELEMENTS (steps); i++)
    g_assert_cmpint (
        oxi_roll_take (
            roll,
            &(OxiBedMessage){ .bed = "1", .run = steps[i].run, .sequence = steps[i].sequence },
            steps[i].now),
        ==, steps[i].arrival);
  oxi_roll_free (roll);
}

static guint
count_threads (void)
{
  g_auto (GStrv) threads = oxi_folder_list ("/proc/self/task");

  return g_strv_length (threads);
}

int
main (int argc, char **argv)
{
  peer_test_init (&argc, &argv, gst_oxi_register_mqtt_elements);
  g_test_add_func ("/mqtt/messages", test_messages);
  g_test_add_func ("/mqtt/round-trip", test_round_trip);
  g_test_add_func ("/mqtt/chosen-fields", test_chosen_fields);
  g_test_add_func ("/mqtt/broker-down", test_broker_restart);
  g_test_add_func ("/mqtt/broker-restart", test_restart_in_mid_stream);
  g_test_add_func ("/mqtt/hung-broker", test_hung_broker);
  g_test_add_data_func ("/mqtt/lost-acknowledgements", NULL, test_lost_acknowledgements);
  g_test_add_data_func ("/mqtt/kill", "killed", test_lost_acknowledgements);
  g_test_add_func ("/mqtt/imprecise", test_imprecise);
  g_test_add_func ("/mqtt/refused", test_refused);
  g_test_add_func ("/mqtt/security", test_security);
  g_test_add_func ("/mqtt/bad-messages", test_bad_messages);
  g_test_add_func ("/mqtt/mistakes", test_mistakes);
  g_test_add_func ("/mqtt/roll", test_roll);

  int status = test_run ();
  /* OpenSSL loses the state of a streaming thread that ends during exit. Only this thread and
   * GLib's worker stay. ThreadSanitizer has a thread of its own. */
#ifndef __SANITIZE_THREAD__
  wait_until (count_threads () <= 2);
#else
  wait_until (count_threads () <= 3);
#endif
  return status;
}
