/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/support.h"

#include "formats/files/oxicontents.h"
#include "formats/files/oxitext.h"
#include "formats/readings/oxireadings.h"
#include "formats/table/oxidatasetfile.h"

#include <gst/check/gsttestclock.h>

/* 2025-01-14 23:59:52 in Berlin. */
#define EVENING 1736895592

static Result *
read_text (const gchar *text, const gchar *options)
{
  return run ("oxitablesrc location=%s %s !", write_file ("rows.csv", text), options);
}

static gdouble
find_start (const gchar *text, const gchar *date_order)
{
  const gchar *path = write_file ("start.csv", text);
  g_autoptr (GInputStream) stream = oxi_file_open (path, NULL);
  g_autoptr (OxiReadings) readings = oxi_readings_new (
      stream, path, &(OxiReadingsOptions){ .date_order = date_order }, NULL, NULL);

  return oxi_readings_get_start (readings);
}

/* Rows @step seconds apart. In @row, GDateTime's conversions stand for the local time. */
static gchar *
make_table (const gchar *header, const gchar *row, gint64 start, guint step, guint count)
{
  GString *text = g_string_new (header);

  for (guint i = 0; i < count; i++) {
    g_autoptr (GDateTime) moment = g_date_time_new_from_unix_local (start + (gint64) i * step);
    g_autofree gchar *line = g_date_time_format (moment, row);

    g_string_append_printf (text, "\n%s", line);
  }
  return g_string_free (g_string_append_c (text, '\n'), FALSE);
}

static void
test_makers (void)
{
  static const gchar *const files[][2] = {
    { "Time,Oxygen Level,Pulse Rate,Motion,O2 Reminder,PR Reminder", "%T %b %d %Y,96,60,0,0,0" },
    { "Time,Oxygen Level,Pulse Rate,Motion", "%T %d/%m/%Y,96,60,0" },
    { "Time,SpO2(%),Pulse Rate(bpm),Motion,SpO2 Reminder,PR Reminder,",
      "\"%I:%M:%S%p %b %d, %Y\",96,60,0,0,0," },
    { "Date,Time,SpO2(%),PR(bpm)", "%-m/%-d/%Y,%-I:%M:%S %p,96,60" },
    { "Date,Time,SpO₂(%),PR(bpm)", "%-m/%-d/%y,%-I:%M:%S\u202f%p,96,60" },
    { "DATE,TIME,SPO2,PULSE", "%F, %T, 96, 60" },
    { "Session,Index,Timestamp,Date,Time,O2 Saturation,Beats / min,Perfusion Index",
      "0,1,%s,%-m/%-d/%y,%-I:%M:%S %p,96,60,1.6" },
    { "Year,Month,Day,Hour,Minute,Second,Pulse,SpO2", "%Y,%-m,%-d,%-H,%-M,%-S,60,96" },
    { "Pulse,SpO2,taken", "60,96,%s000000" },
    { "when\tSpO2\tHR", "%B %-d, %Y %T\t96\t60" },
    { "when,SpO2,HR", "%d-%b-%y %T,96,60" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (files); i++) {
    g_autofree gchar *text = make_table (files[i][0], files[i][1], EVENING, 4, 6);
    g_autoptr (Result) result = read_text (text, "");

    g_test_message ("%s", files[i][0]);
    g_assert_cmpstr (result->error, ==, NULL);
    g_assert_cmpstr (result->warnings->str, ==, "");
    g_assert_cmpuint (result->n_rows, ==, 6);
    assert_all_near (result, 0, "spo2", 96, 0);
    assert_all_near (result, 0, "pulse_rate", 60, 0);
    assert_near (cell (result, 5, "time"), 20, 1e-6);
    assert_near (find_start (text, NULL), EVENING, 1e-3);
  }
}

static void
test_codes (void)
{
  static const struct {
    const gchar *cells;
    gdouble spo2, pulse;
    OxiStatus status;
  } rows[] = {
    { "96,127", 96, 127, OXI_STATUS_OK },     { "0,0", 0, 0, OXI_STATUS_NO_PROBE },
    { "-1,-1", 0, 0, OXI_STATUS_NO_PROBE },   { "127,127", 0, 0, OXI_STATUS_NO_PROBE },
    { "127,255", 0, 0, OXI_STATUS_NO_PROBE }, { "255,65535", 0, 0, OXI_STATUS_NO_PROBE },
    { "--,--", 0, 0, OXI_STATUS_NO_PROBE },   { ",", 0, 0, OXI_STATUS_GAP },
    { ",58", 0, 58, OXI_STATUS_GAP },         { "0,127", 0, 127, OXI_STATUS_GAP },
    { "96,255", 96, 0, OXI_STATUS_GAP },      { "35,240", 35, 240, OXI_STATUS_OK },
    { "35,255", 35, 255, OXI_STATUS_OK },
  };
  g_autoptr (GString) text = g_string_new ("Time,SpO2,PR\n");

  for (guint i = 0; i < G_N_ELEMENTS (rows); i++)
    g_string_append_printf (text, "01:00:%02u,%s\n", i, rows[i].cells);

  g_autoptr (Result) result = read_text (text->str, "");
  g_assert_cmpuint (result->n_rows, ==, G_N_ELEMENTS (rows));
  for (guint i = 0; i < G_N_ELEMENTS (rows); i++) {
    assert_near (fmax (cell (result, i, "spo2"), 0), rows[i].spo2, 0);
    assert_near (fmax (cell (result, i, "pulse_rate"), 0), rows[i].pulse, 0);
    assert_near (fmax (cell (result, i, "pr"), 0), rows[i].pulse, 0);
    g_assert_cmpint (isnan (cell (result, i, "spo2")) != 0, ==, rows[i].spo2 == 0);
    g_assert_cmpint (status_at (result, i), ==, rows[i].status);
  }

  g_autoptr (Result) contec = read_text (
      "DATE,TIME,SPO2,PULSE\n2025-01-14,01:00:00,90,240\n2025-01-14,01:00:01,90,255\n", "");
  g_autoptr (Result) fractions = read_text ("time,spo2\n0,0.97\n1,1\n", "");
  g_assert_true (isnan (cell (contec, 1, "pulse_rate")));
  assert_near (cell (fractions, 1, "spo2"), 100, 0);
  assert_contains (fractions->warnings->str, "fraction");
}

static void
test_gap (void)
{
  g_autoptr (Result) result = read_text (
      "time,spo2,pr\n0,96,60\n4,96,60\n8,96,60\n12,96,60\n16,96,60\n100,95,60\n104,9", "");

  g_assert_cmpuint (result->n_rows, ==, 8);
  for (guint row = 5; row < 7; row++) {
    assert_near (cell (result, row, "time"), row == 5 ? 20 : 96, 0);
    g_assert_true (isnan (cell (result, row, "spo2")));
    g_assert_cmpint (status_at (result, row), ==, OXI_STATUS_GAP);
  }
  assert_near (cell (result, 7, "spo2"), 95, 0);
  assert_contains (result->warnings->str, "104,9");
}

static void
test_date_order (void)
{
  /* 22:00 on the 2nd of January, and on the 1st of February. */
  const gint64 january = 1735851600, february = january + 30L * 86400;
  g_autofree gchar *night = make_table ("time,spo2", "%m/%d/%Y %T,96", january, 10, 800),
                   *evening = make_table ("time,spo2", "%m/%d/%Y %T,96", january, 10, 5);
  g_autoptr (Result) whole = read_text (night, ""), guessed = read_text (evening, ""),
                     told = read_text (evening, "date-order=month-first"),
                     wrong = read_text (evening, "date-order=us"),
                     days = read_text ("time,spo2\n13.01.2025 08:00,96\n15.01.2025 09:00,96\n", "");

  assert_near (find_start (night, NULL), january, 0);
  assert_near (cell (whole, 799, "time"), 7990, 0);
  g_assert_cmpstr (whole->warnings->str, ==, "");
  assert_near (find_start (evening, NULL), february, 0);
  assert_contains (guessed->warnings->str, "taken as 2025-02-01");
  assert_near (find_start (evening, "month-first"), january, 0);
  g_assert_cmpstr (told->warnings->str, ==, "");
  assert_contains (wrong->error, "month-first");
  assert_near (cell (days, 1, "time"), 49 * 3600, 0);
}

static void
test_mended_clocks (void)
{
  static const struct {
    const gchar *row;
    gint64 start;
    const gchar *note;
  } files[] = {
    /* Daylight saving time begins, and ends. */
    { "%F %T,96", 1743296400 - 100, "jumps" },
    { "%F %T,96", 1761440400 - 100, "jumps" },
    { "%I:%M:%S,96", EVENING + 3500, "jumps" },
    { "%d/%m/%Y %R,96", EVENING - 20, "put 4 s apart" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (files); i++) {
    g_autofree gchar *text = make_table ("time,spo2", files[i].row, files[i].start, 4, 100);
    g_autoptr (Result) result = read_text (text, "");

    g_assert_cmpuint (result->n_rows, ==, 100);
    for (guint row = 0; row < 100; row++)
      assert_near (cell (result, row, "time"), 4 * row, 1e-9);
    assert_contains (result->warnings->str, files[i].note);
  }

  const gchar *sheet = "time,spo2\n45671.99990741,96\n45671.99995370,96\n45672,96\n";
  g_autoptr (Result) days = read_text (sheet, "");
  assert_near (cell (days, 2, "time"), 8, 0.01);
  assert_near (find_start (sheet, NULL), EVENING, 0.01);
}

static void
test_unknown_times (void)
{
  const gchar *odd = "Time,SpO2,tick\n23h10m00,96,5\n23h10m04,95,9\n";
  g_autoptr (Result) refused = read_text (odd, ""), paced = read_text (odd, "rate=0.25"),
                     named = read_text (odd, "time-column=tick"),
                     absent = read_text (odd, "time-column=tock"),
                     bare = read_text ("spo2,pulse\n96,60\n95,61\n", ""),
                     gases = read_text ("time,po2,spo2\nbefore,60,90\nafter,80,95\n", ""),
                     reversed =
                         read_text ("time,spo2\n01:00:08,96\n01:00:04,96\n01:00:00,96\n", "");

  assert_contains (refused->error, "rows.csv: Column Time: “23h10m00”");
  g_autoptr (Result) digits = read_text ("time,spo2\n20250114231000,96\n20250114231004,96\n", "");
  assert_contains (digits->error, "“20250114231000”");
  g_autoptr (Result) stated = read_text ("Sample interval: 4 s\nSpO2,PR\n96,60\n95,61\n", "");
  assert_near (cell (stated, 1, "time"), 4, 0);
  assert_near (cell (paced, 1, "time"), 4, 0);
  assert_near (cell (named, 1, "time"), 9, 0);
  assert_contains (absent->error, "no column “tock”");
  assert_near (cell (bare, 1, "time"), 1, 0);
  assert_contains (bare->warnings->str, "a second apart");
  assert_near (cell (gases, 1, "po2"), 80, 0);
  assert_contains (gases->warnings->str, "“before”");
  assert_contains (reversed->error, "newest row comes first");
}

static void
test_contents (void)
{
  static const struct {
    const gchar *text;
    OxiContents contents;
  } files[] = {
    { "time,heart_rate\n0,70\n1,71\n", OXI_CONTENTS_READINGS },
    { "SpO2,PULSE\n96,70\n96,71\n", OXI_CONTENTS_READINGS },
    { "Time,SpO2\n23h10,96\n23h11,96\n", OXI_CONTENTS_READINGS },
    { "time,red,ir,spo2\n0,5,6,96\n1,5,6,96\n", OXI_CONTENTS_READINGS },
    { "time,pleth,spo2\n0,5,96\n0.01,6,96\n", OXI_CONTENTS_READINGS | OXI_CONTENTS_WAVEFORM },
    { "red,ir,spo2\n5,6,96\n5,6,96\n", OXI_CONTENTS_WAVEFORM },
    { "time,pulse\n0,70\n0.01,71\n", OXI_CONTENTS_WAVEFORM },
    { "1,2\n3,4\n", OXI_CONTENTS_WAVEFORM },
  };

  for (guint i = 0; i < G_N_ELEMENTS (files); i++) {
    OxiContents contents;

    g_assert_true (oxi_file_find_contents (write_file ("a.csv", files[i].text), &contents, NULL));
    g_assert_cmpint (contents, ==, files[i].contents);
  }
}

static void
test_wfdb (void)
{
  const gint16 samples[] = { GINT16_TO_LE (96), GINT16_TO_LE (60), 0, 0,
                             GINT16_TO_LE (94), GINT16_TO_LE (62) };

  write_bytes ("slow.dat", samples, sizeof samples);
  g_autoptr (Result) result =
      run ("oxitablesrc location=%s !",
           write_file ("slow.hea", "slow 2 0.0166666666667 3\nslow.dat 16 1/% 16 0 0 0 0 SpO2\n"
                                   "slow.dat 16 1/bpm 16 0 0 0 0 PULSE\n"));
  g_assert_cmpuint (result->n_rows, ==, 3);
  g_assert_cmpint (status_at (result, 1), ==, OXI_STATUS_NO_PROBE);
  assert_near (cell (result, 2, "time"), 120, 1e-6);
  assert_near (cell (result, 2, "pulse_rate"), 62, 0);
}

/* Rows a minute apart, with the sixth to the ninth missing. */
static void
test_live (void)
{
  g_autofree gchar *source = g_strdup_printf (
      "oxitablesrc is-live=true location=%s",
      write_file ("live.csv", "time,spo2\n60,96\n120,95\n180,94\n240,93\n300,92\n600,91\n"));
  g_autoptr (GstHarness) harness = gst_harness_new_parse (source);

  gst_harness_play (harness);
  for (guint second = 0; second <= 540; second++) {
    g_autoptr (GstTestClock) clock = gst_harness_get_testclock (harness);

    g_assert_true (gst_harness_crank_single_clock_wait (harness));
    g_assert_cmpuint (gst_clock_get_time (GST_CLOCK (clock)), ==, second * GST_SECOND);

    g_autoptr (GstBuffer) buffer = gst_harness_pull (harness);
    gdouble spo2;
    gst_buffer_extract (buffer, 2 * sizeof spo2, &spo2, sizeof spo2);

    guint minute = second / 60;
    if (minute >= 5 && minute < 9)
      g_assert_true (isnan (spo2));
    else
      assert_near (spo2, minute < 5 ? 96 - minute : 91, 0);
  }
}

static void
test_accents (void)
{
  g_autoptr (GPtrArray) notes = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (OxiDataset) table = oxi_dataset_load (
      write_file ("names.csv", "patient,po2\nZoe\u0308,30\nZo\u00eb,40\nZoe,50\n"),
      oxi_dataset_expects, (const gchar *[]){ "po2", NULL }, notes, NULL);
  gboolean keep[] = { TRUE, TRUE, TRUE };

  g_assert_cmpstr (oxi_dataset_get_text (table, 1, 0), ==, "Zoe\u0308");
  g_assert_true (oxi_dataset_filter (table, "patient=Zo\u00eb", keep, NULL));
  g_assert_true (keep[0] && keep[1] && !keep[2]);
}

int
main (int argc, char **argv)
{
  g_setenv ("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", TRUE);
  g_setenv ("LC_ALL", "C.UTF-8", TRUE);
  test_init (&argc, &argv);
  g_test_add_func ("/readings/makers", test_makers);
  g_test_add_func ("/readings/codes", test_codes);
  g_test_add_func ("/readings/gap", test_gap);
  g_test_add_func ("/readings/date-order", test_date_order);
  g_test_add_func ("/readings/mended-clocks", test_mended_clocks);
  g_test_add_func ("/readings/unknown-times", test_unknown_times);
  g_test_add_func ("/readings/contents", test_contents);
  g_test_add_func ("/readings/wfdb", test_wfdb);
  g_test_add_func ("/readings/live", test_live);
  g_test_add_func ("/readings/accents", test_accents);
  return test_run ();
}
