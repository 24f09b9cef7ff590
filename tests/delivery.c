/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The outbox under faults, through the FHIR and the HL7 sink. Each test counts what the peer got.
 */

#include "peer.h"

#include "elements/fhir/gstoxifhirsink.h"
#include "elements/hl7/gstoxihl7sink.h"

#include <glib/gstdio.h>

#define ROWS 20
#define NOTHING "fakesrc num-buffers=0"

/* A sink that sends every row. */
static const gchar *
sink_for (const gchar *kind, guint port, const gchar *outbox)
{
  g_autofree gchar *text = g_strdup_printf (
      g_str_equal (kind, "fhir")
          ? "oxifhirsink url=http://127.0.0.1:%u/r4 outbox=%s interval=0 patient=a drain-time=50"
          : "oxihl7sink host=127.0.0.1 port=%u outbox=%s interval=0 patient=a drain-time=50",
      port, outbox);

  return g_intern_string (text);
}

/* The patient's rows from @first to @end came in order, and any repeat with the same identifier.
 * Returns the number of repeats. */
static guint
assert_rows (const Peer *peer, const gchar *patient, guint first, guint end)
{
  g_autoptr (GPtrArray) log = peer_read_log (peer, 0);
  g_autoptr (GHashTable) ids = g_hash_table_new (g_str_hash, g_str_equal);
  guint next = first, repeats = 0;

  for (guint i = 0; i < log->len; i++) {
    GStrv line = log->pdata[i];

    if (!g_str_equal (line[LOG_PATIENT], patient))
      continue;

    gboolean is_new = g_hash_table_add (ids, line[LOG_ID]);
    next += is_new;
    repeats += !is_new;
    assert_near (g_ascii_strtod (line[LOG_VALUE], NULL), 50 + (next - 1) / 10.0, 1e-9);
  }
  g_assert_cmpuint (next, ==, end);
  return repeats;
}

static void
assert_outbox (const gchar *path, const gchar *sql, const gchar *expected)
{
  g_autofree gchar *found = query_outbox (path, sql);

  g_assert_cmpstr (found, ==, expected);
}

typedef struct {
  const gchar *path, *kind, *answers;
  guint repeats;
  const gchar *warning;
  /* Between the second message and the third. */
  gdouble least_pause;
} Fault;

static const Fault faults[] = {
  { "/fhir/503", "fhir", "ok,busy,busy,busy,busy", 4, "HTTP 503", 0.17 },
  { "/fhir/retry-after", "fhir", "ok,wait", 1, "HTTP 429", 2 },
  { "/fhir/retry-after-date", "fhir", "ok,date", 1, "HTTP 503", 2 },
  { "/fhir/hung", "fhir", "ok,hang", 1, "No answer in time", 1 },
  { "/fhir/dripping", "fhir", "ok,drip", 1, "No answer in time", 1 },
  { "/fhir/lost-answer", "fhir", "drop,ok,ok,drop", 2, "Cannot deliver" },
  { "/fhir/token-expired", "fhir", "ok,denied,denied,denied,denied", 4, "HTTP 401" },
  { "/fhir/redirect", "fhir", "ok,moved", 1, "HTTP 307" },
  { "/fhir/login-page", "fhir", "ok,page", 1, "web page" },
  { "/fhir/idle-closed", "fhir", "close,close,close", 0 },
  { "/hl7/busy", "hl7", "ok,busy,busy", 2, "AR" },
  { "/hl7/hung", "hl7", "ok,hang", 1, "No answer in time", 1 },
  { "/hl7/lost-answer", "hl7", "drop,ok,ok,drop", 2, "without an acknowledgement" },
  { "/hl7/answer-to-another", "hl7", "ok,other", 1, "No answer in time" },
  { "/hl7/two-answers", "hl7", "twice,twice,hang", 1, "No answer in time" },
  { "/hl7/idle-closed", "hl7", "close,close,close", 0 },
};

static void
test_fault (gconstpointer data)
{
  const Fault *fault = data;
  const gchar *outbox = new_path ("sqlite");
  g_autoptr (Peer) peer = peer_start (fault->kind, 0, fault->answers, NULL);
  g_autoptr (Result) result = run ("oxitablesrc location=%s ! %s timeout=%d", write_rows (ROWS),
                                   sink_for (fault->kind, peer->port, outbox),
                                   fault->warning && strstr (fault->warning, "in time") ? 2 : 30);
  g_autoptr (GPtrArray) log = peer_read_log (peer, ROWS);

  g_assert_null (result->error);
  g_assert_cmpuint (assert_rows (peer, "a", 0, ROWS), ==, fault->repeats);
  g_assert_cmpfloat (g_ascii_strtod (((GStrv) log->pdata[2])[LOG_TIME], NULL) -
                         g_ascii_strtod (((GStrv) log->pdata[1])[LOG_TIME], NULL),
                     >=, fault->least_pause);
  assert_outbox (outbox, "SELECT count(*) FROM messages", "0");
  if (fault->warning) {
    assert_contains (result->warnings->str, fault->warning);
    assert_contains (result->infos->str, "answers again");
  } else {
    g_assert_cmpstr (result->warnings->str, ==, "");
  }
}

static void
test_server_down (gconstpointer kind)
{
  guint port = find_free_port ();
  g_autoptr (Running) running = play ("oxitablesrc location=%s ! %s", write_rows (300),
                                      sink_for (kind, port, new_path ("sqlite")));

  wait_until (count_said (running, "Connection refused"));
  g_assert_cmpuint (count_said (running, "EOS"), ==, 0);

  g_autoptr (Peer) peer = peer_start (kind, port, "ok", NULL);
  wait_until (count_said (running, "EOS"));
  g_assert_cmpuint (assert_rows (peer, "a", 0, 300), ==, 0);
  g_assert_cmpuint (count_said (running, "warning"), ==, 1);
  g_assert_cmpuint (
      count_said (running,
                  "delivered=(uint)300, refused=(uint)0, dropped=(uint)0, waiting=(uint)0"),
      ==, 1);
}

/* The peer would keep the sink waiting for a minute. */
static void
test_nothing_is_held_up (gconstpointer kind)
{
  g_autoptr (Peer) peer = peer_start (kind, 0, "hang", NULL);
  const gchar *outbox = new_path ("sqlite");
  g_autoptr (GTimer) timer = g_timer_new ();
  g_autoptr (Result) result =
      run ("oxitablesrc location=%s ! tee name=t ! %s timeout=60 drain-time=1 t. !",
           write_rows (300), sink_for (kind, peer->port, outbox));

  g_assert_cmpuint (result->n_rows, ==, 300);
  assert_near (g_timer_elapsed (timer, NULL), 16, 15);
  assert_contains (result->warnings->str, "0 delivered, 0 refused, 0 dropped, and 300 left");

  Running *draining = play (NOTHING " ! %s", sink_for (kind, find_free_port (), outbox));
  wait_until (count_said (draining, "EOS"));
  g_assert_cmpuint (count_said (draining, "for other patients or servers: 300"), ==, 1);
  running_free (draining);
}

static void
test_stop_while_draining (void)
{
  g_autoptr (Peer) peer = peer_start ("hl7", 0, "hang", NULL);
  const gchar *outbox = new_path ("sqlite");
  Running *running = play ("oxitablesrc location=%s ! %s timeout=60 name=sink", write_rows (1),
                           sink_for ("hl7", peer->port, outbox));
  g_autoptr (GstElement) sink = gst_bin_get_by_name (GST_BIN (running->pipeline), "sink");
  g_autoptr (GTimer) timer = g_timer_new ();

  g_ptr_array_unref (peer_read_log (peer, 1));
  /* This takes the same lock as the step to PLAYING, which the end of a short stream can precede.
   */
  gst_base_sink_set_async_enabled (GST_BASE_SINK (sink), FALSE);
  running_free (running);
  g_assert_cmpfloat (g_timer_elapsed (timer, NULL), <, 25);
  assert_outbox (outbox, "SELECT count(*) FROM messages", "1");
}

static gboolean
holds (const gchar *outbox, const gchar *count)
{
  g_autofree gchar *found = query_outbox (outbox, "SELECT count(*) FROM messages");

  return g_str_equal (found, count);
}

static void
test_kill_in_mid_send (gconstpointer kind)
{
  g_autoptr (Peer) peer = peer_start (kind, 0, "ok,ok,ok,hang", NULL);
  const gchar *outbox = new_path ("sqlite"), *sink = sink_for (kind, peer->port, outbox);
  Peer *child = start_child ("oxitablesrc location=%s ! %s timeout=60", write_rows (ROWS), sink);

  g_ptr_array_unref (peer_read_log (peer, 4));
  wait_until (holds (outbox, "17"));

  g_autoptr (Result) rival = run (NOTHING " ! %s", sink);
  assert_contains (rival->error, "Another pipeline is sending");
  peer_free (child);

  g_autoptr (Result) again = run (NOTHING " ! %s", sink);
  g_assert_null (again->error);
  g_assert_cmpuint (assert_rows (peer, "a", 0, ROWS), ==, 1);
}

static void
test_refused (gconstpointer kind)
{
  gboolean is_hl7 = g_str_equal (kind, "hl7");
  g_autoptr (Peer) peer =
      peer_start (kind, 0, is_hl7 ? "ok,bad,ok,busy,busy,busy" : "ok,bad,ok,bad", NULL);
  const gchar *outbox = new_path ("sqlite"), *sink = sink_for (kind, peer->port, outbox);
  g_autoptr (Result) result = run ("oxitablesrc location=%s ! %s", write_rows (ROWS), sink);

  g_assert_cmpuint (assert_rows (peer, "a", 0, ROWS), ==, is_hl7 ? 2 : 0);
  assert_contains (result->warnings->str,
                   is_hl7 ? ": AE" : ": HTTP 422 {\"diagnostics\":\"No thanks");
  assert_contains (result->warnings->str, "18 delivered, 2 refused");
  assert_outbox (outbox, "SELECT count(*), count(refusal) FROM messages", "2|2");

  /* As the manual says to. */
  assert_outbox (outbox, "UPDATE messages SET refusal = NULL", "");
  g_autoptr (Result) again = run (NOTHING " ! %s", sink);
  g_autoptr (GPtrArray) log = peer_read_log (peer, 0);
  g_assert_null (again->error);
  g_assert_cmpstr (((GStrv) log->pdata[log->len - 2])[LOG_VALUE], ==, "50.1");
  g_assert_cmpstr (((GStrv) log->pdata[log->len - 1])[LOG_VALUE], ==, "50.3");
}

static void
test_size_limit (void)
{
  guint port = find_free_port ();
  const gchar *outbox = new_path ("sqlite"), *sink = sink_for ("hl7", port, outbox);
  g_autoptr (Result) other =
      run ("oxitablesrc location=%s ! %s patient=b drain-time=0", write_rows (5), sink);
  g_autoptr (Result) full =
      run ("oxitablesrc location=%s ! %s outbox-size=0.01 drain-time=0", write_rows (100), sink);
  g_autofree gchar *size = query_outbox (outbox, "SELECT length(body) FROM messages LIMIT 1");
  g_assert_null (other->error);
  guint kept = 0.01 * (1 << 20) / g_ascii_strtod (size, NULL);
  g_autofree gchar *summary = g_strdup_printf ("%u dropped, and %u left", 100 - kept, kept);

  assert_contains (full->warnings->str, "have reached outbox-size");
  assert_contains (full->warnings->str, summary);

  g_autoptr (Peer) peer = peer_start ("hl7", port, "ok", NULL);
  g_autoptr (Result) both = run (NOTHING " ! %s " NOTHING " ! %s patient=b", sink, sink);
  g_assert_null (both->error);
  assert_rows (peer, "a", 100 - kept, 100);
  assert_rows (peer, "b", 0, 5);
}

static void
test_patients_stay_apart (gconstpointer kind)
{
  g_autoptr (Peer) peer = peer_start (kind, 0, "ok,drop,ok,ok,drop", NULL);
  g_autoptr (Peer) elsewhere = peer_start (kind, 0, "ok", NULL);
  const gchar *outbox = new_path ("sqlite"), *sink = sink_for (kind, peer->port, outbox);
  G_GNUC_UNUSED g_autoptr (Peer) child =
      start_child ("oxitablesrc location=%s ! %s patient=c", write_rows (200), sink);
  g_autoptr (Result) result = run ("oxitablesrc location=%s ! %s oxitablesrc location=%s ! %s "
                                   "patient=b oxitablesrc location=%s ! %s",
                                   write_rows (150), sink, write_rows (100), sink, write_rows (50),
                                   sink_for (kind, elsewhere->port, outbox));

  g_assert_null (result->error);
  g_ptr_array_unref (peer_read_log (peer, 452));
  g_assert_cmpuint (assert_rows (peer, "a", 0, 150) + assert_rows (peer, "b", 0, 100) +
                        assert_rows (peer, "c", 0, 200),
                    ==, 2);
  assert_rows (elsewhere, "a", 0, 50);
  assert_rows (elsewhere, "b", 0, 0);
}

static void
test_tls (gconstpointer kind)
{
  const gchar *own = make_certificate ("127.0.0.1"), *misnamed = make_certificate ("127.0.0.2");
  /* The server's certificate, and whom we trust. */
  const gchar *cases[][2] = {
    { own, NULL }, { own, misnamed }, { misnamed, misnamed }, { own, own }
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (Peer) peer = peer_start (kind, 0, "ok", cases[i][0]);
    g_autofree gchar *secure = g_str_equal (kind, "fhir")
                                   ? g_strdup_printf ("url=https://127.0.0.1:%u/", peer->port)
                                   : g_strdup ("tls=true");
    g_autoptr (Running) running =
        play ("oxitablesrc location=%s ! %s %s %s%s", write_rows (3),
              sink_for (kind, peer->port, new_path ("sqlite")), secure,
              cases[i][1] ? "ca-file=" : "", cases[i][1] ? cases[i][1] : "");
    gboolean is_good = i + 1 == G_N_ELEMENTS (cases);

    wait_until (count_said (running, is_good ? "EOS" : "Unacceptable TLS certificate"));
    assert_rows (peer, "a", 0, is_good ? 3 : 0);
  }
}

/* An outbox as version 1 wrote it. Every later release must deliver this message. */
static void
test_version_1 (void)
{
  g_autoptr (Peer) peer = peer_start ("fhir", 0, "ok", NULL);
  const gchar *outbox = write_file ("version-1.sqlite", "");
  g_autofree gchar *sql =
      g_strdup_printf ("PRAGMA application_id = 1331185986; PRAGMA user_version = 1;"
                       "CREATE TABLE queues (id INTEGER PRIMARY KEY, destination TEXT NOT NULL, "
                       "subject TEXT NOT NULL, UNIQUE (destination, subject));"
                       "CREATE TABLE messages (id INTEGER PRIMARY KEY, queue INTEGER NOT NULL "
                       "REFERENCES queues, refusal TEXT, topic TEXT NOT NULL, body TEXT NOT NULL);"
                       "CREATE INDEX messages_by_queue ON messages (queue);"
                       "INSERT INTO queues VALUES (7, 'http://127.0.0.1:%u/r4', 'Patient/a');"
                       "INSERT INTO messages VALUES (3, 7, NULL, '', "
                       "'{\"entry\":[{\"request\":{\"ifNoneExist\":\"x\"},"
                       "\"resource\":{\"subject\":{\"reference\":\"Patient/"
                       "a\"},\"valueQuantity\":{\"value\":50}}}]}')",
                       peer->port);

  assert_outbox (outbox, sql, "");
  g_autoptr (Result) result = run (NOTHING " ! %s", sink_for ("fhir", peer->port, outbox));
  g_assert_null (result->error);
  assert_rows (peer, "a", 0, 1);

  assert_outbox (outbox, "PRAGMA user_version = 2", "");
  g_autoptr (Result) newer = run (NOTHING " ! %s", sink_for ("fhir", peer->port, outbox));
  assert_contains (newer->error, "version-1.sqlite: It has version 2");
}

static void
test_other_files_are_left_alone (void)
{
  const gchar *text = "Notes that are no database, and must stay as they are.\n";
  const gchar *notes = write_file ("notes.txt", text), *other = write_file ("other.db", "");
  g_autofree gchar *below_file = g_build_filename (notes, "outbox", NULL);
  const gchar *cases[][2] = { { notes, "notes.txt: file is not a database" },
                              { other, "other.db: This is some other database" },
                              { below_file, "Not a directory" } };

  assert_outbox (other, "CREATE TABLE mine (a)", "");
  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (Result) result =
        run (NOTHING " ! %s", sink_for ("hl7", find_free_port (), cases[i][0]));

    assert_contains (result->error, cases[i][1]);
  }
  g_assert_cmpstr (read_file (notes), ==, text);
  assert_outbox (other, "SELECT name FROM sqlite_master; PRAGMA journal_mode", "mine\ndelete");
}

static void
test_default_outbox_is_private (void)
{
  g_autoptr (Result) result =
      run (NOTHING " ! oxihl7sink host=127.0.0.1 port=%u patient=a", find_free_port ());
  g_assert_null (result->error);
  GStatBuf status;

  g_assert_no_errno (g_stat (temp_path ("state/gst-oximetry/outbox.sqlite"), &status));
  g_assert_cmpint (status.st_mode & 0777, ==, 0600);
}

static gboolean
register_both (GstPlugin *plugin)
{
  return gst_oxi_register_fhir_elements (plugin) && gst_oxi_register_hl7_elements (plugin);
}

static void
add_for_both (const gchar *name, GTestDataFunc func)
{
  g_autofree gchar *fhir = g_strconcat ("/fhir/", name, NULL),
                   *hl7 = g_strconcat ("/hl7/", name, NULL);

  g_test_add_data_func (fhir, "fhir", func);
  g_test_add_data_func (hl7, "hl7", func);
}

int
main (int argc, char **argv)
{
  peer_test_init (&argc, &argv, register_both);
  for (guint i = 0; i < G_N_ELEMENTS (faults); i++)
    g_test_add_data_func (faults[i].path, &faults[i], test_fault);
  add_for_both ("server-down", test_server_down);
  add_for_both ("nothing-held-up", test_nothing_is_held_up);
  add_for_both ("kill", test_kill_in_mid_send);
  add_for_both ("refused", test_refused);
  add_for_both ("patients", test_patients_stay_apart);
  add_for_both ("tls", test_tls);
  g_test_add_func ("/outbox/stop-while-draining", test_stop_while_draining);
  g_test_add_func ("/outbox/size-limit", test_size_limit);
  g_test_add_func ("/outbox/version-1", test_version_1);
  g_test_add_func ("/outbox/other-files", test_other_files_are_left_alone);
  g_test_add_func ("/outbox/private", test_default_outbox_is_private);
  return test_run ();
}
