/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Bad lines and bad clocks cost a night no rows and no events. */

#include "tests/support/support.h"

#include "formats/files/oxitext.h"
#include "formats/readings/oxireadings.h"
#include "formats/table/oxidatasetfile.h"
#include "models/sleep/oxinight.h"
#include "models/vocabulary/oxinames.h"

/* 2025-01-14 23:45:00 in UTC. */
#define EVENING 1736898300
#define NIGHT_S 1800
#define DIP_EVERY_S 120
#define N_DIPS 15

typedef struct {
  /* In the row, GDateTime's conversions stand for the time, and <s> for the SpO2. Without a format
   * for it, <t> is the time since the start, in this unit. */
  const gchar *head, *row;
  gdouble unit;
  const gchar *columns;
  /* So many seconds share a stamp. */
  guint packet;
} Style;

static const Style styles[] = {
  { "Time,SpO2,Pulse\n", "%F %T,<s>,60" },
  { "Date,Time,SpO2(%),PR(bpm)\n", "%m/%d/%Y,%I:%M:%S %p,<s>,60" },
  { "Date,Time,SpO2(%),PR(bpm)\n", "%Y. %m. %d.,%p %I:%M:%S,<s>,60" },
  { "time;spo2;pulse\n", "%T;<s>;60" },
  { "time,spo2,pulse\n", "<t>,<s>,60", 1 },
  { "timestamp,spo2,pulse\n", "<t>,<s>,60", 1e-3 },
  { "timestamp,spo2,pulse\n", "%s,<s>,60", .packet = 12 },
  { "Date,Time,SpO2,Pulse\n", "%d/%m/%Y,%T,<s>,60,0,-,None," },
  { "", "%FT%T,<s>,60", .columns = "2:spo2,3:pulse_rate" },
  { "", "%T.120 -> HR=60, SPO2=<s>" },
  { "", "%m/%d/%y %T SN=0000000001 SPO2=0<s>%% BPM=060 DESAT=--" },
};

typedef enum {
  NONE,
  TORN,
  RUN_TOGETHER,
  WORDS,
  STRAY,
  JUMP,
  N_FAULTS
} FaultKind;

typedef struct {
  FaultKind kind;
  guint second;
  /* The seconds that the clock is off, or the bytes that a torn line keeps. */
  gint64 size;
} Fault;

static gchar *
make_line (const Style *style, guint second, gint64 error)
{
  gint64 time = second - (style->packet ? second % style->packet : 0) + error;
  g_autoptr (GDateTime) moment = g_date_time_new_from_unix_utc (EVENING + time);
  g_autofree gchar *dated = g_date_time_format (moment, style->row);
  g_autofree gchar *spo2 =
      g_strdup_printf ("%d", 96 - MAX (0, 8 - ABS ((gint) (second % DIP_EVERY_S) - 60) / 3));
  g_autofree gchar *count = g_strdup_printf ("%.0f", style->unit ? time / style->unit : 0);
  GString *line = g_string_new (dated);

  g_string_replace (line, "<s>", spo2, 0);
  g_string_replace (line, "<t>", count, 0);
  return g_string_free (line, FALSE);
}

static const gchar *
write_night (const Style *style, guint step, Fault fault)
{
  g_autoptr (GString) text = g_string_new (style->head);

  for (guint second = 0; second < NIGHT_S; second += step) {
    FaultKind kind = second / step == fault.second / step ? fault.kind : NONE;
    gboolean is_off = kind == STRAY || (fault.kind == JUMP && second >= fault.second);
    g_autofree gchar *line = make_line (style, second, is_off ? fault.size : 0);

    if (kind == TORN)
      line[ABS (fault.size) % strlen (line)] = '\0';
    g_string_append (text, kind == WORDS ? "Battery low, 5 % left" : line);
    g_string_append (text, kind == RUN_TOGETHER ? "" : "\n");
  }
  return write_file ("night.csv", text->str);
}

typedef struct {
  guint n_values, n_dips;
  gdouble start, span, valid;
  gchar notes[1024];
} Found;

static Found
analyse (const gchar *path, const OxiReadingsOptions *options)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GInputStream) stream = oxi_file_open (path, NULL);
  g_autoptr (OxiReadings) readings = oxi_readings_new (stream, path, options, NULL, &error);

  g_assert_no_error (error);
  g_autoptr (OxiNight) night = oxi_night_new (oxi_readings_get_fields (readings), 0);
  gint spo2 = oxi_find_name (oxi_readings_get_fields (readings), "spo2");
  Found found = { .start = oxi_readings_get_start (readings) };
  gdouble first = NAN;

  g_assert_cmpint (spo2, >, 0);
  for (const gdouble *row; (row = oxi_readings_next (readings, NULL, &error));) {
    first = isnan (first) ? row[0] : first;
    g_assert_cmpfloat (row[0] - first, >=, found.span);
    found.span = row[0] - first;
    found.n_values += !isnan (row[spo2]);
    oxi_night_process (night, found.span, row);
  }
  g_assert_no_error (error);
  oxi_night_finish (night);
  found.n_dips = night->n_falls[1];
  found.valid = night->valid;

  g_auto (GStrv) notes = oxi_readings_list_notes (readings);
  g_autofree gchar *joined = g_strjoinv ("\n", notes);
  g_strlcpy (found.notes, joined, sizeof found.notes);
  return found;
}

static Found
analyse_night (const Style *style, guint step, Fault fault)
{
  return analyse (write_night (style, step, fault),
                  &(OxiReadingsOptions){ .columns = style->columns });
}

static void
test_clean (void)
{
  for (guint i = 0; i < G_N_ELEMENTS (styles); i++) {
    Found found = analyse_night (&styles[i], 1, (Fault){ NONE });

    g_test_message ("%s: %s", styles[i].row, found.notes);
    g_assert_cmpuint (found.n_values, ==, NIGHT_S);
    g_assert_cmpuint (found.n_dips, ==, N_DIPS);
    assert_near (found.span, NIGHT_S - 1, 1e-6);
  }
}

static void
test_one_fault (void)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (26);

  for (guint trial = 0; trial < (g_test_thorough () ? 5500 : 220); trial++) {
    const Style *style = &styles[trial % G_N_ELEMENTS (styles)];
    guint step = g_rand_boolean (random) ? 2 : 4;
    /* The ends of a night, and the rows that its pace is told from, are the hard places. */
    guint reach = trial % 3 ? NIGHT_S : 8 * step, second = g_rand_int_range (random, 0, reach);
    Fault fault = { TORN + trial / G_N_ELEMENTS (styles) % (N_FAULTS - 1),
                    trial % 4 ? second : NIGHT_S - 1 - second,
                    (g_rand_boolean (random) ? 1 : -1) *
                        (gint64) pow (10, g_rand_double_range (random, 0, 9)) };
    Found found = analyse_night (style, step, fault);

    g_test_message ("%s, every %u s: fault %u of %" G_GINT64_FORMAT " at %u s. %s", style->row,
                    step, fault.kind, fault.size, fault.second, found.notes);
    g_assert_cmpuint (found.n_values + (fault.kind < STRAY ? 2 : 0), >=, NIGHT_S / step);
    assert_near (found.n_dips, N_DIPS, 1);
    assert_near (found.n_dips * NIGHT_S / found.valid, N_DIPS, 1);
  }
}

static void
test_what_is_told (void)
{
  const Style *style = &styles[0];
  Found paused = analyse_night (style, 1, (Fault){ JUMP, 900, 600 }),
        back = analyse_night (style, 1, (Fault){ JUMP, 900, -600 }),
        stray = analyse_night (style, 1, (Fault){ STRAY, 900, 600 }),
        torn = analyse_night (style, 1, (Fault){ TORN, 900, 21 });

  assert_near (paused.span, NIGHT_S - 1 + 600, 0);
  assert_near (paused.valid, NIGHT_S, 2);
  g_assert_cmpstr (paused.notes, ==, "");
  assert_near (back.span, NIGHT_S - 1, 0);
  assert_contains (back.notes, "jumps (count: 1, the first after 899 s)");
  assert_near (stray.span, NIGHT_S - 1, 0);
  assert_contains (stray.notes, "stray time");
  assert_contains (torn.notes, "(line 902): “2025-01-15 00:00:00,8”");

  Found set = analyse (write_file ("set.csv", "time,spo2,pulse\n1970-01-01 00:00:00,96,60\n"
                                              "1970-01-01 00:00:01,96,60\n"
                                              "1970-01-01 00:00:02,E1,60\n"
                                              "1970-01-01 00:00:03,96,60\n"
                                              "1970-01-01 00:00:04,96,60\n"
                                              "2025-01-14 23:45:05,96,60\n"
                                              "2025-01-14 23:45:06,96,60\n"),
                       &(OxiReadingsOptions){ 0 });
  assert_near (set.start, EVENING, 0);
  assert_near (set.span, 6, 0);
  assert_contains (set.notes, "text in place of a value (line 4)");
  g_assert_null (strstr (set.notes, "date-order"));

  Found days = analyse (write_file ("days.csv", "time,spo2\n0,96\n1,96\n2,96\n3,96\n4,96\n"
                                                "200000,96\n200001,96\n"),
                        &(OxiReadingsOptions){ 0 });
  assert_near (days.span, 200001, 0);
  assert_contains (days.notes, "over a day (count: 1)");
}

static void
test_given_order (void)
{
  const gchar *path =
      write_file ("month.csv", "time,spo2\n01/02/2025 23:59:59,96\n02/02/2025 00:00:00,96\n");

  assert_near (analyse (path, &(OxiReadingsOptions){ .date_order = "month-first" }).span,
               30 * 86400 + 1, 0);
  assert_near (analyse (path, &(OxiReadingsOptions){ 0 }).span, 1, 0);
}

static void
test_units (void)
{
  /* The step as it is written, and in seconds. */
  static const gdouble steps[][2] = { { 4, 4 },    { 60, 60 },    { 301, 301 }, { 500, 0.5 },
                                      { 1000, 1 }, { 60000, 60 }, { 2e6, 2 } };

  for (guint i = 0; i < G_N_ELEMENTS (steps); i++) {
    g_autoptr (GString) text = g_string_new ("time,spo2\n");

    for (guint row = 0; row <= 20; row++)
      g_string_append_printf (text, "%.0f,96\n", (i % 2 ? 17 : 1.5e9) + row * steps[i][0]);
    assert_near (analyse (write_file ("units.csv", text->str), &(OxiReadingsOptions){ 0 }).span,
                 20 * steps[i][1], 1e-6);
  }
}

static void
test_waveform_clock_is_set (void)
{
  g_autoptr (GString) text = g_string_new ("time_ms,pleth\n");

  for (guint i = 0; i < 3000; i++)
    g_string_append_printf (text, "%.0f,%u\n", 20.0 * i + (i < 1000 ? 0 : 1e3 * EVENING), i % 50);

  g_autoptr (Result) result = run ("oxifilesrc location=%s !", write_file ("wave.csv", text->str));
  g_assert_cmpuint (result->n_rows, ==, 3000);
  assert_contains (result->warnings->str, "leaps by years");
}

static void
test_references (void)
{
  static const gchar *const texts[] = {
    "Date,Time,po2\n13.01.2025,23:59:00,90\n14.01.2025,00:01:00,80\n",
    "time,po2\nmin,mmHg\n1,90\n3,80\n",
    "time,po2\n1 min,90\n3 min,80\n",
    "drawn,po2\n1736898300000000,90\n1736898420000000,80\n",
  };

  for (guint i = 0; i < G_N_ELEMENTS (texts); i++) {
    g_autoptr (GPtrArray) notes = g_ptr_array_new_with_free_func (g_free);
    g_auto (OxiDatasetTime) time = { 0 };
    g_autoptr (OxiDataset) table =
        oxi_dataset_load_timed (write_file ("gas.csv", texts[i]), oxi_dataset_expects,
                                (const gchar *[]){ "po2", NULL }, NULL, &time, notes, NULL);

    g_assert_nonnull (table);
    g_assert_no_error (time.fault);
    assert_near (g_array_index (time.seconds, gdouble, 1) -
                     g_array_index (time.seconds, gdouble, 0),
                 120, 1e-6);
  }
}

int
main (int argc, char **argv)
{
  g_setenv ("TZ", "UTC", TRUE);
  g_setenv ("LC_ALL", "C.UTF-8", TRUE);
  test_init (&argc, &argv);
  g_test_add_func ("/clocks/clean", test_clean);
  g_test_add_func ("/clocks/one-fault", test_one_fault);
  g_test_add_func ("/clocks/what-is-told", test_what_is_told);
  g_test_add_func ("/clocks/given-order", test_given_order);
  g_test_add_func ("/clocks/units", test_units);
  g_test_add_func ("/clocks/waveform", test_waveform_clock_is_set);
  g_test_add_func ("/clocks/references", test_references);
  return test_run ();
}
