/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* oxi compare, on 60 s of a pulse of 72 against references whose errors are known. */

#include "tests/support/support.h"

#define MANIFEST "subject,recording,reference,rate\n1,light.csv,truth.csv,100\n"
#define PULSE "fields.pulse_rate."

static Outcome *
compare (const gchar *manifest, const gchar *reference, const gchar *options)
{
  write_file ("truth.csv", reference);
  return run_oxi ("compare %s %s", write_file ("study.csv", manifest), options);
}

/* Of the 44 seconds from 16 to 59: 22 agree, 11 are off by 7, and 11 by 20. It goes on after the
 * recording's end. */
static gchar *
make_reference (void)
{
  GString *text = g_string_new ("time,Pulse rate\n");

  for (guint second = 0; second < 100; second++)
    g_string_append_printf (text, "%u,%u\n", second, second < 38 ? 72 : second < 49 ? 79 : 92);
  return g_string_free (text, FALSE);
}

static void
test_shares (void)
{
  g_autofree gchar *reference = make_reference ();
  g_autoptr (Outcome) outcome =
      compare (MANIFEST, reference,
               "--json --chain oxivitals --chain 'oxivitals duration=15.5 hop=10' --chain "
               "'oxilowpass ! oxiblocksplit'");

  assert_near (json_number (outcome, PULSE "pooled.0.n"), 44, 0);
  assert_near (json_number (outcome, PULSE "pooled.0.right"), 50, 1e-3);
  assert_near (json_number (outcome, PULSE "pooled.0.wrong"), 25, 1e-3);
  assert_near (json_number (outcome, PULSE "pooled.0.shown"), 100, 0);
  assert_near (json_number (outcome, PULSE "pooled.0.arms"), sqrt ((49 + 400) / 4.0), 0.1);
  g_assert_cmpfloat (json_number (outcome, PULSE "pooled.0.time_taken"), >, 0);
  /* The rows at 15.5, 25.5 and so on up to 55.5 s each show for two seconds. */
  assert_near (json_number (outcome, PULSE "pooled.1.shown"), 100 * 10 / 44.0, 1e-3);
  /* A chain without the field is scored on the same seconds. */
  assert_near (json_number (outcome, PULSE "pooled.2.n"), 44, 0);
  assert_near (json_number (outcome, PULSE "pooled.2.shown"), 0, 0);
  g_assert_true (isnan (json_number (outcome, PULSE "pooled.2.arms")));
}

/* B shows only seconds 20 to 22, before the reference goes astray, and C never shows a pulse. */
static void
test_verdict (void)
{
  g_autofree gchar *reference = make_reference ();
  g_autoptr (Outcome) outcome =
      compare (MANIFEST, reference,
               "--chain oxivitals --chain 'oxivitals duration=20 hop=60' --chain "
               "'oxilowpass ! oxiblocksplit'");
  g_autoptr (GRegex) spaces = g_regex_new (" +", 0, 0, NULL);
  g_autofree gchar *text = g_regex_replace_literal (spaces, outcome->out, -1, 0, " ", 0, NULL);

  assert_contains (text, "Right most often, % A 50.0 6.8 -- 1 of 1");
  assert_contains (text, "Wrong least often, % B 25.0 0.0 -- 1 of 1");
  assert_contains (text, "Shown most often, % A 100.0 6.8 -- 1 of 1");
  /* Over all its seconds, A has an Arms of 10.6. */
  g_assert_true (g_regex_match_simple ("all show a value \\w+ 0\\.\\d+ 0\\.\\d+ --", text, 0, 0));
  assert_contains (text, "seconds by B. Withholding the hard seconds flatters Arms");
}

static void
test_rules (void)
{
  g_autofree gchar *reference = make_reference ();
  g_autoptr (Outcome) outcome =
      compare (MANIFEST, reference, "--json --from 20 --lag 9 --right 8 --wrong 30");

  /* Seconds 20 to 59 meet the reference's 29 to 68, of which those up to 48 are within 8. */
  assert_near (json_number (outcome, PULSE "pooled.0.n"), 40, 0);
  assert_near (json_number (outcome, PULSE "pooled.0.right"), 50, 1e-3);
  assert_near (json_number (outcome, PULSE "pooled.0.wrong"), 0, 0);
}

static void
test_pooling (void)
{
  write_file ("few.csv", "time,a,b,c\n20.5,72,72,150\n30,0,0,72\n40,0,0,0\n50,100,100,72\n");
  g_autoptr (Outcome) outcome =
      compare ("subject,recording,reference,references\n1,light.csv,truth.csv,\n"
               "2,light.csv,few.csv,\"a:pulse_rate,b:pulse_rate,c:pulse_rate\"\n",
               "time,pulse_rate\n30,72\n", "--rate 100 --json");

  /* Each sample counts once, by the median of the columns that are not 0. */
  assert_near (json_number (outcome, PULSE "recordings.1.scores.0.n"), 3, 0);
  assert_near (json_number (outcome, PULSE "recordings.1.scores.0.right"), 200 / 3.0, 1e-3);
  assert_near (json_number (outcome, PULSE "pooled.0.right"), 75, 1e-3);

  const gchar *note = strstr (outcome->err, "generic curve");
  g_assert_nonnull (note);
  g_assert_null (strstr (note + 1, "generic curve"));
}

static void
test_report (void)
{
  g_autoptr (Outcome) made = run_oxi ("example %s", temp_path ("example"));
  g_autoptr (Outcome) again = run_oxi ("example %s", temp_path ("example"));
  g_autoptr (Outcome) outcome = run_oxi (
      "compare %s --chain oxivitals --chain 'oxivitals name=\"<b>\"' --report %s",
      write_file ("example/one.csv", "subject,recording,reference\n<i>,s1.bdf,reference.csv\n"),
      temp_path ("page.html"));
  const gchar *page = read_file (temp_path ("page.html"));
  g_auto (GStrv) parts = g_strsplit (page, "<figure>", -1);

  g_assert_cmpint (made->status, ==, 0);
  assert_refused (again, "already holds files");
  assert_contains (outcome->out, "come from simulation");
  /* Two chains, for SpO2 and the pulse. */
  g_assert_cmpuint (g_strv_length (parts) - 1, ==, 4);
  assert_contains (page, "&lt;b&gt;");
  assert_contains (page, "<th>Right most often, %</th><td>level</td>");
  assert_contains (page, "@page { size: A4;");
  g_assert_null (strstr (page, "<i>"));
}

static void
test_refusals (void)
{
  static const gchar *const good = "time,pulse_rate\n30,72\n";
  g_autofree gchar *over_input = g_strconcat ("--report ", temp_path ("truth.csv"), NULL);
  const gchar *const cases[][4] = {
    { MANIFEST, good, "--chain nothing", "“nothing” cannot be scored" },
    { MANIFEST, good, "--chain oxilowpass", "takes a waveform and gives readings" },
    { MANIFEST, good, "--chain queue", "takes a waveform and gives readings" },
    { MANIFEST, good, "--chain 'oxivitals ! fakesink'", "no source or sink" },
    { MANIFEST, good, "--chain oxivitals --chain 'oxivitals model=no.json'",
      "Line 2: “oxivitals model=no.json”: " },
    { MANIFEST, good, "--lag auto", "Give the lag in seconds" },
    { MANIFEST, good, "--right 5 --wrong 2", "--wrong must be at least" },
    { MANIFEST, good, over_input, "is also an input" },
    { MANIFEST, "time,HR\n30,72\n", "", "--references HR:pulse_rate" },
    { MANIFEST, "time,pulse_rate\n300,72\n", "", "check the times" },
    { MANIFEST "2,lost.csv,truth.csv,100\n", good, "", "Line 3: " },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (Outcome) outcome = compare (cases[i][0], cases[i][1], cases[i][2]);

    assert_refused (outcome, cases[i][3]);
  }
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_autoptr (Light) light = light_new (FINGER (.seconds = 60));
  write_file ("light.csv", read_file (light_write (light)));
  g_test_add_func ("/compare/shares", test_shares);
  g_test_add_func ("/compare/verdict", test_verdict);
  g_test_add_func ("/compare/rules", test_rules);
  g_test_add_func ("/compare/pooling", test_pooling);
  g_test_add_func ("/compare/report", test_report);
  g_test_add_func ("/compare/refusals", test_refusals);
  return test_run ();
}
