/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/peer.h"

#include "elements/fhir/gstoxifhirsink.h"

#define TOKEN "s3cr3t.T0KEN-of_ours"
#define EVERY_VITAL                                                                                \
  "time,status,spo2,pulse_rate,svo2,pi,breath_rate,methb,cohb,chb,eto2,p50,spo2_below,"            \
  "pulse_rate_above\n"                                                                             \
  "2025-01-02T03:04:05Z,ok,97.04,72,65,1.234,14,1,2,13.5,16,26.8,,\n"                              \
  "2025-01-02T03:04:06Z,motion simulated,,,,,,,,,,,,\n"                                            \
  "2025-01-02T03:04:07Z,no-probe uncalibrated,,72,,,,,,,,,,\n"                                     \
  "2025-01-02T03:04:08Z,off-scale,,,,,,,,,,,62,240\n"                                              \
  "2025-01-02T03:04:09Z,missing-input motion,,,,,,,,,,,,\n"                                        \
  "2025-01-02T03:04:10Z,missing-input too-few-beats,,72,65,1,,1,2,13,16,26,,\n"
#define N_ROWS 6
/* On a busy machine Medplum can outlast the usual timeout, which would add a repeat. */
#define PATIENTLY "timeout=240 drain-time=240 "
/* An entry as the first release stored it, with its identifier as its fullUrl. */
#define OLD_ID(n) "urn:uuid:07d10d17-741d-83b4-a77e-934f1210027" n
#define OLD_ENTRY(n)                                                                               \
  "{\"fullUrl\":\"" OLD_ID (                                                                       \
      n) "\",\"resource\":{\"resourceType\":\"Observation\","                                      \
         "\"status\":\"preliminary\",\"code\":{\"text\":\"Pulse rate\"},"                          \
         "\"identifier\":[{\"system\":\"urn:ietf:rfc:3986\",\"value\":\"" OLD_ID (                 \
             n) "\"}]},"                                                                           \
                "\"request\":{\"method\":\"POST\",\"url\":\"Observation\","                        \
                "\"ifNoneExist\":\"identifier=urn:ietf:rfc:3986|" OLD_ID (n) "\"}}"

static Result *
send_to (const Peer *peer, const gchar *source, const gchar *options)
{
  return run ("%s ! oxifhirsink url=http://127.0.0.1:%u/r4 patient=p.1 drain-time=50 %s", source,
              peer->port, options);
}

static const gchar *
get_bundle (const GPtrArray *log, guint line)
{
  return strchr (((GStrv) log->pdata[line])[LOG_REST], '\t') + 1;
}

static GPtrArray *
send_every_vital (void)
{
  g_autoptr (Peer) peer = peer_start ("fhir", 0, "ok", NULL);
  g_autofree gchar *source =
      g_strconcat ("oxitablesrc location=", write_file ("all.csv", EVERY_VITAL), NULL);
  g_autoptr (Result) result = send_to (peer, source, "interval=0");

  g_assert_cmpstr (result->warnings->str, ==, "");
  return peer_read_log (peer, N_ROWS);
}

/* The validator checks neither units nor value sets, so those are checked here. */
static void
test_content (void)
{
  g_autoptr (GPtrArray) log = send_every_vital ();
  static const struct {
    guint line;
    const gchar *text;
  } expected[] = {
    { 0, "\"code\":\"2708-6\"},{\"system\":\"http://loinc.org\",\"code\":\"59408-5\"}" },
    { 0, "\"subject\":{\"reference\":\"Patient/"
         "p.1\"},\"effectiveDateTime\":\"2025-01-02T03:04:05.000Z\"" },
    { 0,
      "{\"value\":97.0,\"unit\":\"%\",\"system\":\"http://unitsofmeasure.org\",\"code\":\"%\"}" },
    { 0, "{\"value\":72.0,\"unit\":\"/min\",\"system\":\"http://unitsofmeasure.org\",\"code\":\"/"
         "min\"}" },
    { 0, "{\"value\":1.23," },
    { 0, "\"code\":\"methb\"" },
    { 0, "\"status\":\"preliminary\"" },
    { 1, "data-absent-reason\",\"code\":\"error\"}],\"text\":\"motion\"}" },
    { 1, "\"code\":\"simulated\"" },
    { 2, "data-absent-reason\",\"code\":\"not-performed\"}],\"text\":\"no-probe\"}" },
    { 2, "\"code\":\"uncalibrated\"" },
    { 3, "{\"value\":62.0,\"comparator\":\"\\u003c\",\"unit\":\"%\"" },
    { 3, "{\"value\":240.0,\"comparator\":\">\",\"unit\":\"/min\"" },
    { 4, "\"error\"}],\"text\":\"motion\"" },
    { 5, "\"not-performed\"}],\"text\":\"missing-input\"" },
    { 5, "\"error\"}],\"text\":\"too-few-beats\"" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (expected); i++)
    assert_contains (get_bundle (log, expected[i].line), expected[i].text);
  g_assert_null (strstr (get_bundle (log, 0), "\"tag\""));
  g_assert_null (strstr (get_bundle (log, 1), "valueQuantity"));
  g_assert_null (strstr (get_bundle (log, 0), "comparator"));
  g_assert_null (strstr (get_bundle (log, 4), "not-performed"));
}

static void
test_validator (void)
{
  /* Each breaks the first bundle; the last is what the validator must then say. */
  static const gchar *const faults[][3] = {
    { "2708-6", "2708-7", "OxygenSatCode" },
    { "8867-4", "8889-8", "HeartRateCode" },
    { "\"vital-signs\"", "\"survey\"", "VSCat" },
    { "\"subject\":{\"reference\":\"Patient/p.1\"},", "", "Observation.subject" },
    { "\"valueQuantity\"", "\"dataAbsentReason\":{\"text\":\"a\"},\"valueQuantity\"", "obs-6" },
  };
  const gchar *modules = find_medplum ();
  g_autofree gchar *out = NULL;
  g_autoptr (GString) command = g_string_new (NULL);

  if (!modules)
    return;

  g_autoptr (GPtrArray) log = send_every_vital ();
  g_string_printf (
      command, "env NODE_PATH='%s' node '%s'", modules,
      g_test_get_filename (G_TEST_DIST, "tests", "support", "validate-fhir.cjs", NULL));
  for (guint i = 0; i < log->len + G_N_ELEMENTS (faults); i++) {
    g_autoptr (GString) bundle = g_string_new (get_bundle (log, i < log->len ? i : 0));
    const gchar *path = new_path ("json");

    if (i >= log->len)
      g_assert_cmpuint (
          g_string_replace (bundle, faults[i - log->len][0], faults[i - log->len][1], 1), ==, 1);
    g_assert_true (g_file_set_contents (path, bundle->str, -1, NULL));
    g_string_append_printf (command, " %s", path);
  }
  g_assert_true (g_spawn_command_line_sync (command->str, &out, NULL, NULL, NULL));

  g_auto (GStrv) verdicts = g_strsplit (out, "\n", -1);
  g_assert_cmpuint (g_strv_length (verdicts), ==, log->len + G_N_ELEMENTS (faults) + 1);
  for (guint i = 0; i < log->len; i++)
    g_assert_cmpstr (verdicts[i], ==, "valid 10");
  for (guint i = 0; i < G_N_ELEMENTS (faults); i++) {
    assert_contains (verdicts[log->len + i], "invalid");
    assert_contains (verdicts[log->len + i], faults[i][2]);
  }
}

static void
assert_held (const Peer *medplum, guint requests, const gchar *observations)
{
  g_autoptr (GPtrArray) log = peer_read_log (medplum, 0);

  g_assert_cmpuint (log->len, ==, requests);
  g_assert_cmpstr (((GStrv) log->pdata[log->len - 1])[0], ==, observations);
}

/* Every bundle comes twice. */
static void
test_medplum (gconstpointer manner)
{
  const gchar *modules = find_medplum ();

  if (!modules)
    return;

  g_autoptr (Peer) peer = medplum_start (modules, manner);
  g_autofree gchar *source =
      g_strconcat ("oxitablesrc location=", write_file ("all.csv", EVERY_VITAL), NULL);
  g_autoptr (Result) two = send_to (peer, source, PATIENTLY "interval=0 fields=spo2,pulse_rate");
  g_assert_null (two->error);
  assert_held (peer, 2 * N_ROWS, "12");

  g_autoptr (Result) all = send_to (peer, source, PATIENTLY "interval=0");
  g_assert_null (strstr (all->warnings->str, "refused"));
  assert_held (peer, 4 * N_ROWS, "60");

  const gchar *outbox = write_first_outbox (
      peer->port, "{\"resourceType\":\"Bundle\",\"type\":\"transaction\",\"entry\":[" OLD_ENTRY (
                      "1") "," OLD_ENTRY ("2") "]}");
  g_autofree gchar *options = g_strconcat (PATIENTLY "patient=a outbox=", outbox, NULL);
  g_autoptr (Result) old = send_to (peer, "fakesrc num-buffers=0", options);
  g_assert_null (strstr (old->warnings->str, "refused"));
  assert_held (peer, 4 * N_ROWS + 2, "62");
}

/* A refused entry sets its bundle aside only when the others need no repeat. */
static void
test_entries (void)
{
  g_autoptr (Peer) peer = peer_start ("fhir", 0, "201,422/429,403/422,200/422", NULL);
  g_autofree gchar *source = g_strconcat (
      "oxitablesrc location=",
      write_file ("two.csv", "time,spo2,pulse_rate\n2025-01-02T03:04:05Z,97,72\n"), NULL);
  g_autoptr (Result) result = send_to (peer, source, "patient=entries");
  g_autoptr (GPtrArray) log = peer_read_log (peer, 0);

  g_assert_cmpuint (log->len, ==, 4);
  assert_contains (result->warnings->str, "does not confirm each Observation");
  assert_contains (result->warnings->str, "Observation 2 of 2: 422 No thanks");
  assert_contains (result->warnings->str, "0 delivered, 1 refused");
}

static void
test_interval (void)
{
  g_autoptr (Peer) peer = peer_start ("fhir", 0, "ok", NULL);
  g_autofree gchar *source = g_strconcat ("oxitablesrc location=", write_rows (150), NULL);
  g_autoptr (Result) first = send_to (peer, source, ""), second = send_to (peer, source, "");
  g_autoptr (GPtrArray) log = peer_read_log (peer, 0);
  g_assert_null (first->error);
  g_assert_null (second->error);
  static const gchar *const values[] = { "50.0", "56.0", "62.0", "64.9" };

  g_assert_cmpuint (log->len, ==, 8);
  for (guint i = 0; i < 4; i++) {
    g_assert_cmpstr (((GStrv) log->pdata[i])[LOG_VALUE], ==, values[i]);
    /* So the same recording, sent again, creates nothing. */
    g_assert_cmpstr (get_bundle (log, i), ==, get_bundle (log, 4 + i));
  }
}

static void
test_token (void)
{
  g_autoptr (Peer) peer = peer_start ("fhir", 0, "bad,denied,hang", NULL);
  const gchar *outbox = new_path ("sqlite");
  g_autoptr (Running) running =
      play ("oxitestsrc duration=20 ! oxivitals ! oxifhirsink url=http://127.0.0.1:%u/ patient=1 "
            "outbox=%s timeout=2 drain-time=50 token-file=%s",
            peer->port, outbox, write_file ("token", "\xef\xbb\xbf" TOKEN "\r\n"));

  g_ptr_array_unref (peer_read_log (peer, 2));
  write_file ("token", "renewed\n");
  wait_until (count_said (running, "EOS"));

  g_autoptr (GPtrArray) log = peer_read_log (peer, 4);
  g_autofree gchar *kept = query_outbox (outbox, ".dump");
  g_assert_true (g_str_has_prefix (((GStrv) log->pdata[0])[LOG_REST], "Bearer " TOKEN "\t"));
  g_assert_true (g_str_has_prefix (((GStrv) log->pdata[3])[LOG_REST], "Bearer renewed\t"));
  /* The server quoted it in its refusal. */
  g_assert_cmpuint (count_said (running, "No thanks, Bearer …"), ==, 1);
  g_assert_cmpuint (count_said (running, TOKEN), ==, 0);
  assert_contains (kept, "No thanks");
  g_assert_null (strstr (kept, TOKEN));
}

/* None of these gets as far as a connection. */
static void
test_mistakes (void)
{
  g_autofree gchar *two_lines =
                       g_strconcat ("token-file=", write_file ("two", "a\nX-Other: b\n"), NULL),
                   *no_pem = g_strconcat ("ca-file=", temp_path ("two"), NULL);
  g_autoptr (Peer) peer = peer_start ("fhir", 0, "ok", NULL);
  const gchar *cases[][2] = {
    { "url=fhir", "Set url" },
    { "url=ftp://127.0.0.1/", "Set url" },
    { "url=http://me:word@127.0.0.1/", "use token-file" },
    { "url=http://fhir.invalid/ token-file=absent", "in the clear" },
    { "token-file=absent", "Cannot open absent" },
    { two_lines, "two must hold one line" },
    { no_pem, "two: " },
    { "patient=\"a b\"", "Set patient" },
    { "patient=../Group/1", "Set patient" },
    { "start=yesterday", "must be a time" },
    { "fields=pulse", "There is no field “pulse”" },
    { "fields=snr", "no vital" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (Result) result = send_to (peer, "oxitestsrc duration=15 ! oxivitals", cases[i][0]);

    assert_contains (result->error, cases[i][1]);
  }
  g_assert_cmpstr (read_file (peer->log), ==, "");
}

static void
test_pipeline (void)
{
  g_autoptr (Peer) peer = peer_start ("fhir", 0, "ok", NULL);
  g_autofree gchar *port = g_strdup_printf ("127.0.0.1:%u", peer->port);
  g_autoptr (Result) result = run ("%s", read_pipeline ("hospital/fhir.gst", "localhost:8090", port,
                                                        "is-live=true", "duration=100", NULL));
  g_autoptr (GPtrArray) log = peer_read_log (peer, 3);

  g_assert_null (result->error);
  assert_near (g_ascii_strtod (((GStrv) log->pdata[2])[LOG_VALUE], NULL), 97, 2);
  assert_contains (get_bundle (log, 2), "\"code\":\"simulated\"");
  assert_contains (get_bundle (log, 2), "9279-1");
  assert_contains (get_bundle (log, 2), "11073:10101\",\"code\":\"151658\"");
}

int
main (int argc, char **argv)
{
  peer_test_init (&argc, &argv, gst_oxi_register_fhir_elements);
  g_test_add_func ("/fhir/content", test_content);
  g_test_add_func ("/fhir/validator", test_validator);
  g_test_add_data_func ("/fhir/medplum/strict", "strict", test_medplum);
  g_test_add_data_func ("/fhir/medplum/lax", "lax", test_medplum);
  g_test_add_func ("/fhir/entries", test_entries);
  g_test_add_func ("/fhir/interval", test_interval);
  g_test_add_func ("/fhir/token", test_token);
  g_test_add_func ("/fhir/mistakes", test_mistakes);
  g_test_add_func ("/fhir/pipeline", test_pipeline);
  return test_run ();
}
