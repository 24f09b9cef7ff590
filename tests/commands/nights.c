/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/support.h"

#include "display/oxinightlayout.h"
#include "tools/analysis/oxianalysis.h"

#include <stdio.h>
#include <sys/resource.h>

typedef gdouble (*Course) (guint second);

/* Each minute SpO2 falls by 8 points in 16 s from second 20, and is back 8 s later. */
static gdouble
sawtooth (guint second)
{
  gdouble t = second % 60;

  return 96 - fmax (0, fmin ((t - 20) / 2, 44 - t));
}

/* The pulse rises by twice as much as SpO2 falls. */
static const gchar *
write_night (const gchar *name, Course course, guint seconds, guint step)
{
  FILE *file = fopen (temp_path (name), "w");

  g_assert_nonnull (file);
  g_assert_cmpint (fputs ("time,spo2,pulse_rate\n", file), >=, 0);
  for (guint t = 0; t < seconds; t += step) {
    gchar spo2[G_ASCII_DTOSTR_BUF_SIZE];

    g_assert_cmpint (fprintf (file, "%u,%s,%d\n", t,
                              g_ascii_formatd (spo2, sizeof spo2, "%.1f", course (t)),
                              (gint) (60 + 2 * (96 - sawtooth (t)))),
                     >, 0);
  }
  g_assert_no_errno (fclose (file));
  return temp_path (name);
}

static Outcome *
analyse (Course course, guint seconds, guint step)
{
  return run_oxi ("analyse --json %s", write_night ("night.csv", course, seconds, step));
}

static void
test_measures (void)
{
  /* A dip lasts from 95 % to 95 %, and so lacks two corners of its triangle of 96 %·s. */
  const struct {
    const gchar *path;
    gdouble value;
  } figures[] = {
    { "duration", 3600 },
    { "vitals.spo2.mean", 96 - 96.0 / 60 },
    { "vitals.spo2.min", 88 },
    { "oxygen.valid_minutes", 60 },
    { "oxygen.minutes_below_90", 5 },
    { "oxygen.minutes_below_88", 0 },
    { "oxygen.odi4", 60 },
    { "oxygen.hypoxic_burden", 94.5 },
    { "oxygen.desaturations.1.start", 82 },
    { "oxygen.desaturations.1.nadir_time", 96 },
    { "oxygen.desaturations.1.end", 103 },
    { "oxygen.desaturations.1.fall", 8 },
    { "oxygen.desaturations.1.area", 94.5 },
    { "pulse.rise_index", 60 },
    { "pulse.rises.0.top", 76 },
  };
  g_autoptr (Outcome) outcome = analyse (sawtooth, 3600, 1);

  for (guint i = 0; i < G_N_ELEMENTS (figures); i++)
    assert_near (json_number (outcome, figures[i].path), figures[i].value, 0.001);
}

static void
test_slow_rows (void)
{
  g_autoptr (Outcome) ring = analyse (sawtooth, 3600, 4), minutely = analyse (sawtooth, 3600, 60);

  assert_near (json_number (ring, "duration"), 3600, 0);
  assert_near (json_number (ring, "rate"), 0.25, 0);
  assert_near (json_number (ring, "oxygen.odi4"), 60, 0);
  assert_near (json_number (ring, "vitals.spo2.min"), 88, 0);
  assert_near (json_number (minutely, "oxygen.valid_minutes"), 60, 0);
  g_assert_true (isnan (json_number (minutely, "oxygen.odi4")));
  assert_contains (minutely->err, "too far apart");
}

/* Strays of one and of two rows, a slow drift of 5 points, and 200 s without values after which
 * the level is 4 points lower. */
static gdouble
troubled (guint second)
{
  if (second == 100 || second == 300 || second == 301)
    return 60;
  return second < 1000 ? 98 - second / 200.0 : second < 1200 ? NAN : 89;
}

static void
test_artefacts (void)
{
  g_autoptr (Outcome) outcome = analyse (troubled, 1500, 1);

  assert_near (json_number (outcome, "vitals.spo2.min"), 89, 0);
  assert_near (json_number (outcome, "vitals.spo2.artefacts"), 3, 0);
  assert_near (json_number (outcome, "oxygen.valid_minutes"), 1297.0 / 60, 0.001);
  assert_near (json_number (outcome, "oxygen.count3"), 0, 0);
}

static gdouble
collapse (guint second)
{
  return second < 300 ? 96 : 45;
}

static void
test_lasting_fall_is_no_artefact (void)
{
  g_autoptr (Outcome) outcome = analyse (collapse, 600, 1);

  assert_near (json_number (outcome, "oxygen.minutes_below_80"), 5, 0);
  assert_near (json_number (outcome, "oxygen.count4"), 1, 0);
}

static void
test_pleth_and_device (void)
{
  g_autoptr (Light) light = light_new (FINGER (.seconds = 60));
  g_autoptr (GString) table = g_string_new ("pleth,Sat\n");

  for (gsize i = 0; i < light->n; i++)
    g_string_append_printf (table, "%d,%s\n", (gint) light->frames[i][1], i % 100 ? "" : "93");

  const gchar *path = write_file ("both.csv", table->str);
  g_autoptr (Outcome) json =
      run_oxi ("analyse %s --rate 100 --channels pleth,Sat:spo2 --json", path);
  g_autoptr (Outcome) text = run_oxi ("analyse %s --rate 100 --channels pleth,Sat:spo2", path);

  assert_near (json_number (json, "vitals.spo2.mean"), 93, 0);
  assert_near (json_number (json, "vitals.spo2.shown"), 100, 2);
  assert_near (json_number (json, "vitals.pulse_rate.mean"), 72, 0.2);
  assert_contains (text->out, "SpO2: the night's measures come from the device");
  assert_contains (text->out, "Pulse: the night's measures come from the waveform");
}

static void
test_table (void)
{
  const gchar *night = write_night ("night.csv", sawtooth, 3600, 1);
  g_autoptr (Outcome) outcome = run_oxi ("analyse %s =absent.csv --table -", night);
  g_autoptr (Outcome) over_input = run_oxi ("analyse absent.csv %s --table %s", night, night);
  g_auto (GStrv) lines = g_strsplit (outcome->out, "\n", -1);
  g_auto (GStrv) names = g_strsplit (lines[0], ",", -1), cells = g_strsplit (lines[1], ",", -1),
                 blanks = g_strsplit (lines[2], ",", -1);

  g_assert_cmpstr (cells[oxi_find_name ((const gchar *const *) names, "odi4")], ==, "60");
  g_assert_cmpuint (g_strv_length (cells), ==, g_strv_length (names));
  g_assert_cmpuint (g_strv_length (blanks), ==, g_strv_length (names));
  assert_contains (blanks[0], "'=absent.csv");
  assert_refused (over_input, "would be lost");
}

static gchar *
read_words (const gchar *page)
{
  g_autoptr (GRegex) tags = g_regex_new ("(<[^>]*>|\\s)+", 0, 0, NULL);

  return g_regex_replace_literal (tags, read_file (page), -1, 0, " ", 0, NULL);
}

static void
test_report_of_light (void)
{
  const gchar *scenario = write_file (
      "dips.json",
      "{\"format\":\"gst-oximetry-scenario\",\"version\":1,\"steps\":[{\"time\":100,\"spo2\":97},{"
      "\"time\":101,\"spo2\":83},{\"time\":160,\"spo2\":83},{\"time\":161,\"spo2\":97}]}");

  result_free (run ("oxitestsrc scenario=%s duration=313 ! oxiedfsink location=\"%s\"", scenario,
                    temp_path ("<b>.bdf")));
  g_autoptr (Outcome) outcome =
      run_oxi ("analyse '%s' --report %s", temp_path ("<b>.bdf"), temp_path ("night.html"));
  g_autofree gchar *text = read_words (temp_path ("night.html"));

  g_assert_cmpint (outcome->status, ==, 0);
  assert_contains (text, "&lt;b&gt;.bdf");
  assert_contains (text, "comes from simulation");
  assert_contains (text, "Minutes below 90 % 1.0 ");
  assert_contains (text, "Desaturations of 4 points or more 1 ");
  assert_contains (text, "ODI 4 %, per hour 12.0");
}

/* Rows of the sawtooth, from and to a second after 23:30. */
static gchar *
make_dated_rows (guint from, guint to, guint step)
{
  GString *table = g_string_new (NULL);

  for (guint t = from; t < to; t += step) {
    guint clock = 23 * 3600 + 1800 + t;

    g_string_append_printf (table, "2025-03-%02uT%02u:%02u:%02u,%d\n", 1 + clock / 86400,
                            clock / 3600 % 24, clock / 60 % 60, clock % 60, (gint) sawtooth (t));
  }
  return g_string_free (table, FALSE);
}

static const gchar *
write_dated (const gchar *name, const gchar *vital, guint from, guint to, guint step)
{
  g_autofree gchar *rows = make_dated_rows (from, to, step),
                   *table = g_strdup_printf ("time,%s\n%s", vital, rows);

  return write_file (name, table);
}

/* Wherever a night is cut, even within an event, its files give what one file with that gap does.
 */
static void
test_one_night (void)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (26);

  for (guint i = 0; i < 6; i++) {
    guint step = i % 3 ? 1 : 4, cut = i ? 4 * g_rand_int_range (random, 100, 600) : 632,
          resumed = cut + (i % 2 ? 4 * g_rand_int_range (random, 10, 200) : 0);
    g_autofree gchar *before = make_dated_rows (0, cut, step),
                     *after = make_dated_rows (resumed, 3600, step),
                     *table = g_strconcat ("time,spo2\n", before, after, NULL);
    g_autoptr (Outcome) whole = run_oxi ("analyse --json %s", write_file ("whole.csv", table));
    g_autoptr (Outcome) joined = run_oxi ("analyse --json --one-night %s %s",
                                          write_dated ("b.csv", "spo2", resumed, 3600, step),
                                          write_dated ("a.csv", "spo2", 0, cut, step));

    /* The reader of one file adds rows that mark its gap, so their counts differ. */
    *strstr (whole->out, "\"status\"") = '\0';
    assert_contains (joined->out, strstr (whole->out, "\"start\""));
    if (resumed > cut)
      assert_near (json_number (joined, "vitals.spo2.missing.gap"), resumed - cut, 0);
    assert_near (json_number (joined, "files.1.start"), resumed, 0);
    assert_near (json_number (joined, "rate"), 1.0 / step, 0);
    assert_near (json_number (joined, "oxygen.valid_minutes"), 60 - (resumed - cut) / 60.0, 0.001);
  }
}

static void
test_not_one_night (void)
{
  const gchar *first = write_dated ("first.csv", "spo2", 0, 600, 1);
  const gchar *const cases[][2] = {
    { first, "overlap by 600 s" },
    { write_dated ("early.csv", "spo2", 590, 900, 1), "overlap by 10 s" },
    { write_dated ("next.csv", "spo2", 87000, 87600, 1), "starts 24.0 hours after" },
    { write_dated ("pulse.csv", "pulse_rate", 600, 900, 1), "not recorded alike" },
    { write_dated ("ring.csv", "spo2", 600, 900, 4), "spo2 at 0.25 Hz" },
    { write_night ("undated.csv", sawtooth, 60, 1), "undated.csv: It has no date" },
    { temp_path ("absent.csv"), "absent.csv" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (Outcome) outcome = run_oxi ("analyse --one-night %s %s", first, cases[i][0]);

    assert_refused (outcome, cases[i][1]);
  }
}

static void
test_report_of_one_night (void)
{
  g_autoptr (Outcome) outcome =
      run_oxi ("analyse --one-night %s %s --report %s", write_dated ("a.csv", "spo2", 0, 1800, 1),
               write_dated ("b.csv", "spo2", 2400, 6000, 1), temp_path ("a.html"));
  g_autofree gchar *text = read_words (temp_path ("a.html"));

  /* Rounded down, the sawtooth is under 90 for 5 s of each minute. */
  assert_contains (text, "a.csv and 1 more: 1:40:00 at 1 Hz; channels spo2 "
                         "Oxygen desaturation index (ODI) 60.0 per hour "
                         "Falls of 3 points or more; 60.0 of 4 or more "
                         "Time below 90 % 7.5 minutes 8.3 % of the 1:30:00 with SpO2 ");
  assert_contains (outcome->out, "b.csv covers 0:40:00 to 1:40:00");
}

/* A fall to 45 leaves a grid with steps of 20. */
static void
test_line_at_90 (void)
{
  g_autoptr (Outcome) outcome = run_oxi (
      "analyse %s --report %s", write_night ("night.csv", collapse, 600, 1), temp_path ("a.html"));

  g_assert_cmpint (outcome->status, ==, 0);
  assert_contains (read_file (temp_path ("a.html")),
                   "<i class=\"low\" style=\"bottom:83.33%\"><b>90</b>");
}

/* Clicks the second event in the list, and then the fourth on the chart. */
static void
test_click_marks_event (void)
{
  static const gchar script[] =
      "<script>const chart = document.getElementById('night'), seen = [];"
      "function look() {"
      "  const view = chart.querySelector('svg').viewBox.baseVal,"
      "    all = chart.getBoundingClientRect(),"
      "    mark = chart.querySelector('.mark').getBoundingClientRect();"
      "  for (const x of [mark.left, mark.right])"
      "    seen.push(Math.round(view.x + view.width * (x - all.left) / all.width));"
      "  seen.push(document.querySelector('.chosen a').textContent); }"
      "document.querySelectorAll('a')[1].click(); look();"
      "document.querySelector('[value=all]').click(); chart.setPointerCapture = () => {};"
      "const box = chart.getBoundingClientRect();"
      "for (const type of ['pointerdown', 'pointerup'])"
      "  chart.dispatchEvent(new PointerEvent(type, {clientX: box.left + box.width * 210 / 600}));"
      "look(); document.title = seen.join(' ');</script>";
  g_autofree gchar *chromium = g_find_program_in_path ("chromium"), *dom = NULL;

  if (!chromium) {
    g_test_skip ("chromium is not installed");
    return;
  }

  g_autoptr (Outcome) outcome = run_oxi (
      "analyse %s --report %s", write_night ("night.csv", sawtooth, 600, 1), temp_path ("a.html"));
  g_autofree gchar *page = g_strconcat (read_file (temp_path ("a.html")), script, NULL);
  const gchar *arguments[] = { chromium,
                               "--headless",
                               "--no-sandbox",
                               "--disable-gpu",
                               "--disable-component-update",
                               "--dump-dom",
                               write_file ("b.html", page),
                               NULL };

  g_assert_cmpint (outcome->status, ==, 0);
  g_assert_true (g_spawn_sync (NULL, (GStrv) arguments, NULL, G_SPAWN_STDERR_TO_DEV_NULL, NULL,
                               NULL, &dom, NULL, NULL, NULL));
  assert_contains (dom, "<title>82 103 0:01:22 202 223 0:03:22</title>");
  assert_contains (dom, ">Start: 0:03:22 · Length, s: 21 · Fall: 8 · Nadir: 88 ");
}

static void
test_report_has_clock_time (void)
{
  g_autoptr (Outcome) outcome =
      run_oxi ("analyse %s --report %s", write_dated ("clock.csv", "spo2", 0, 5400, 1),
               temp_path ("clock.html"));
  g_autofree gchar *text = read_words (temp_path ("clock.html"));

  g_assert_cmpint (outcome->status, ==, 0);
  assert_contains (text, "starts at 2025-03-01 23:30:00");
  assert_contains (text, "Quality 23:30 23:40 23:50 0:00 0:10 ");
  assert_contains (strstr (text, "Hour by hour"), "Quality 23:00 23:10 ");
  assert_contains (text, " 0:59:22 21 8 88 ");
}

/* The floors are those that a plain count from peak to trough reaches. */
static void
test_scored_night (void)
{
  const gchar *path = shared_file ("nights/ucddb027.csv"),
              *scored = shared_file ("nights/ucddb027-reference.csv");

  if (!path || !scored)
    return;

  g_autoptr (Result) truth = run ("oxitablesrc location=\"%s\" !", scored);
  g_autoptr (OxiSummary) summary = oxi_analyse_recording (
      path, &(OxiAnalysisOptions){ .keep = OXI_KEEP_EVENTS }, &(OxiWatcher){ 0 }, NULL);
  const GArray *dips = oxi_summary_find_night (summary, OXI_VITAL_SPO2)->desaturations;
  guint explained = 0;

  for (guint i = 0; i < dips->len; i++) {
    guint nadir = (guint) g_array_index (dips, OxiDip, i).nadir_time;
    gboolean follows = FALSE;

    for (guint t = MAX (nadir, 45) - 45; t <= nadir; t++)
      follows |= cell (truth, t, "event") > 0;
    explained += follows;
  }
  g_assert_cmpuint (dips->len, >, 300);
  g_assert_cmpfloat (explained, >, 0.7 * dips->len);
}

static void
cancel (gdouble share, gpointer cancellable)
{
  g_assert_true (share >= 0 && share <= 1);
  g_cancellable_cancel (cancellable);
}

static gpointer
analyse_until_progress (gpointer path)
{
  g_autoptr (GCancellable) cancellable = g_cancellable_new ();
  OxiWatcher watcher = { .progress = cancel, .data = cancellable, .cancellable = cancellable };
  OxiAnalysisOptions options = { .rate = 100,
                                 .stages.gate = "identity sleep-time=1000000 ! oxisnrgate" };
  GError *error = NULL;

  g_assert_null (oxi_analyse_recording (path, &options, &watcher, &error));
  return error;
}

static void
test_cancel_in_a_thread (void)
{
  g_autoptr (Light) light = light_new (FINGER (.seconds = 120));
  g_autoptr (GError) error =
      g_thread_join (g_thread_new (NULL, analyse_until_progress, (gpointer) light_write (light)));

  g_assert_error (error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
}

static void
test_ten_nights_in_the_memory_of_one (void)
{
#ifdef __SANITIZE_ADDRESS__
  g_test_skip ("the sanitizer holds on to freed memory");
#else
  struct rusage one, ten;

  outcome_free (run_oxi ("analyse %s", write_night ("one.csv", sawtooth, 8 * 3600, 1)));
  g_assert_no_errno (getrusage (RUSAGE_CHILDREN, &one));

  g_autoptr (Outcome) outcome =
      run_oxi ("analyse %s", write_night ("ten.csv", sawtooth, 80 * 3600, 1));
  assert_contains (outcome->out, "80:00:00");
  g_assert_no_errno (getrusage (RUSAGE_CHILDREN, &ten));
  g_assert_cmpint (ten.ru_maxrss, <, one.ru_maxrss + 2000);
#endif
}

static gdouble
sawtooth_with_gap (guint second)
{
  return second >= 300 && second < 360 ? 0 : sawtooth (second);
}

static void
test_layout (void)
{
  g_autoptr (OxiSummary) summary =
      oxi_analyse_recording (write_night ("night.csv", sawtooth_with_gap, 600, 1),
                             &(OxiAnalysisOptions){ .keep = OXI_KEEP_EVENTS | OXI_KEEP_TIMELINE },
                             &(OxiWatcher){ 0 }, NULL);
  OxiNightLayout layout;
  const OxiLane *spo2 = &layout.lanes[OXI_VITAL_SPO2], *pulse = &layout.lanes[OXI_VITAL_PULSE_RATE];
  gdouble covered = 0, heights[OXI_N_VITALS];
  guint n_strokes = 0, cursor = 0;
  OxiGradedRun run;

  oxi_night_layout_init (&layout, summary, FALSE);
  g_assert_cmpfloat (oxi_lane_place (spo2, 95, 200), ==, 50);
  g_assert_true (pulse->min <= 60 && pulse->max >= 76);
  g_assert_null (layout.lanes[OXI_LANE_SNR].night);
  for (OxiPiece piece; oxi_lane_next_piece (spo2, OXI_TRACE_MAIN, &cursor, &piece);) {
    covered += piece.end - piece.start;
    n_strokes += !piece.is_joined;
  }
  assert_near (covered, 540, 1e-6);
  g_assert_cmpuint (n_strokes, ==, 2);

  cursor = 0;
  g_assert_true (oxi_night_layout_next_run (&layout, &cursor, &run));
  g_assert_true (run.grade == OXI_GRADE_GOOD && run.start == 0 && run.end == 300);
  oxi_night_layout_stack (&layout, 440, 20, 36, FALSE, heights);
  g_assert_cmpfloat (heights[OXI_VITAL_SPO2] + heights[OXI_VITAL_PULSE_RATE], ==, 400);
}

static void
test_ticks (void)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (3);

  for (guint i = 0; i < 1000; i++) {
    gdouble from = g_rand_double_range (random, 0, 86400),
            span = pow (10, g_rand_double_range (random, 1, 6)),
            most = g_rand_double_range (random, 3, 10);
    OxiTicks ticks = oxi_ticks_fit (from, from + span, most);

    g_assert_true (ticks.first >= from && ticks.first - ticks.step < from);
    g_assert_true (span / ticks.step <= most && span / ticks.step >= most / 3);
    g_assert_true (ticks.first % ticks.step == 0 &&
                   (3600 % ticks.step == 0 || ticks.step % 3600 == 0));
  }
}

static void
test_pairs (void)
{
  g_autoptr (GString) table = g_string_new ("PO2 (kPa);SaO2\n");

  for (guint kpa = 3; kpa < 20; kpa += 2)
    g_string_append_printf (table, "%u;%.0f\n", kpa, 100 / (1 + pow (32 / (7.50062 * kpa), 2.5)));

  const gchar *path = write_file ("pairs.csv", table->str);
  g_autoptr (Outcome) own = run_oxi ("analyse --json --report %s %s", temp_path ("a.html"), path),
                      odc = run_oxi ("odc --json %s", path);
  assert_near (json_number (own, "curve.p50"), 32, 0.5);
  assert_near (json_number (own, "curve.p50_low"), json_number (odc, "p50_low"), 0);
  assert_near (json_number (own, "duration"), 0, 0);
  assert_contains (read_file (temp_path ("a.html")), "95 % band");
}

static void
test_real_pairs (void)
{
  const gchar *path = shared_file ("dissociation/hypoxia_boulet_per_breath.csv");

  if (!path)
    return;

  g_autoptr (Outcome) own = run_oxi ("analyse --json %s", path),
                      odc = run_oxi ("odc --json %s", path);
  assert_near (json_number (own, "curve.p50"), json_number (odc, "p50"), 0);
  assert_near (json_number (own, "curve.successive"), 1, 0);
  g_assert_cmpfloat (json_number (own, "vitals.spo2.min"), >, 50);
}

static const gchar *
record (const gchar *chain, const gchar *fields)
{
  g_autoptr (Result) result =
      run ("%s ! oxicsvsink location=%s fields=\"%s\"", chain, temp_path ("record.csv"), fields);

  g_assert_null (result->error);
  return temp_path ("record.csv");
}

static void
test_tube (void)
{
  static const gchar *const tables[] = {
    "", "time,svo2",
    "time,status,absorbance_in_663,absorbance_in_933,absorbance_out_663,absorbance_out_933",
    "time,intensity_in_663,intensity_in_933,intensity_out_663,intensity_out_933"
  };

  for (guint i = 0; i < G_N_ELEMENTS (tables); i++) {
    const gchar *path = record ("oxitubesrc svo2=65 swing=0 duration=20 ! oxiabsorbance "
                                "references=simulated-tube ! oxiecmo model=simulated-tube",
                                tables[i]);
    g_autoptr (Outcome) bare =
                            run_oxi ("analyse --json --report %s %s", temp_path ("a.html"), path),
                        led = run_oxi (
                            "analyse --json --references simulated-tube --model simulated-tube %s",
                            path);
    gboolean needs_references = i == 3;

    if (needs_references)
      assert_refused (bare, "dark and water references");
    assert_near (json_number (needs_references ? led : bare, "vitals.svo2.mean"), 65, 3);
    assert_contains (read_file (temp_path ("a.html")), "lane svo2");
  }
}

static void
test_haemoglobins (void)
{
  const gchar *path =
      write_file ("blood.csv", "time,status,methb,methb_uncertainty,chb,chb_uncertainty\n"
                               "0,simulated,14,2,11,3\n1,simulated,16,3,13,4\n");
  g_autoptr (Outcome) json = run_oxi ("analyse --json %s", path),
                      text = run_oxi ("analyse --report %s %s", temp_path ("a.html"), path);

  assert_near (json_number (json, "vitals.methb.mean"), 15, 0);
  assert_near (json_number (json, "vitals.methb.uncertainty"), 2.5, 0);
  g_assert_true (isnan (json_number (json, "vitals.chb.mean")));
  assert_near (json_number (json, "vitals.chb.estimate"), 12, 0);
  for (guint is_page = 0; is_page < 2; is_page++) {
    const gchar *words = is_page ? read_file (temp_path ("a.html")) : text->out;

    assert_contains (words, "Total Hb 12.0 ±3.5 g/dl · Too uncertain: enter a blood sample");
    assert_contains (words, "Gewiß");
    g_assert_null (strstr (words, "±2.5 % ·"));
  }
  assert_contains (read_file (temp_path ("a.html")), "lane chb");
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/nights/memory", test_ten_nights_in_the_memory_of_one);
  g_test_add_func ("/nights/measures", test_measures);
  g_test_add_func ("/nights/slow-rows", test_slow_rows);
  g_test_add_func ("/nights/artefacts", test_artefacts);
  g_test_add_func ("/nights/lasting-fall", test_lasting_fall_is_no_artefact);
  g_test_add_func ("/nights/pleth-and-device", test_pleth_and_device);
  g_test_add_func ("/nights/table", test_table);
  g_test_add_func ("/nights/report-of-light", test_report_of_light);
  g_test_add_func ("/nights/clock-time", test_report_has_clock_time);
  g_test_add_func ("/nights/one-night", test_one_night);
  g_test_add_func ("/nights/not-one-night", test_not_one_night);
  g_test_add_func ("/nights/report-of-one-night", test_report_of_one_night);
  g_test_add_func ("/nights/line-at-90", test_line_at_90);
  g_test_add_func ("/nights/click", test_click_marks_event);
  g_test_add_func ("/nights/scored", test_scored_night);
  g_test_add_func ("/nights/cancel", test_cancel_in_a_thread);
  g_test_add_func ("/nights/layout", test_layout);
  g_test_add_func ("/nights/pairs", test_pairs);
  g_test_add_func ("/nights/real-pairs", test_real_pairs);
  g_test_add_func ("/nights/tube", test_tube);
  g_test_add_func ("/nights/haemoglobins", test_haemoglobins);
  g_test_add_func ("/nights/ticks", test_ticks);
  return test_run ();
}
