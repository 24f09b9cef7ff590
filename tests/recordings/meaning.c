/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Headings suggest what a column is, and its values confirm it. */

#include "tests/support/support.h"

#include "formats/recording/oxirecording.h"
#include "formats/table/oxivitalvalues.h"

#define ROWS 400

static gdouble
spo2_at (guint row)
{
  return row % 100 < 80 ? 96 : row % 100 < 90 ? 93 : 90;
}

static gdouble
pulse_at (guint row)
{
  return 60 + round (3 * sin (row / 20.0));
}

/* Each letter of @columns is a column of one kind; the times come first. */
static gdouble
value_at (gchar kind, guint row, gdouble step)
{
  gdouble phase = 2 * G_PI * 1.2 * row * step + 0.5 * sin (1.5 * row * step),
          wave = 0.8 * sin (phase) + 0.3 * sin (2 * phase);

  switch (kind) {
    case 's':
      return spo2_at (row);
    case 'S':
      return spo2_at (row + 50);
    case 'f':
      return spo2_at (row) / 100;
    case 't':
      return 10 * spo2_at (row);
    case 'q':
      return spo2_at (row) - 0.0008;
    case 'e':
      return row % 200 == 0 ? 96 : NAN;
    case 'z':
      return row < 1100 ? 0 : spo2_at (row) / 100;
    case 'Z':
      return row < 1100 ? 0 : 10 * spo2_at (row);
    case 'W':
      return 150 + round (60 * wave);
    case 'p':
      return pulse_at (row);
    case 'P':
      return pulse_at (row) + 1;
    case 'b':
      return 99 - floor (row / 100.0);
    case 'v':
      return row < 300;
    case 'w':
      return 80 + round (15 * wave);
    case 'l':
      return 50000 + round (400 * wave);
    default:
      return 0;
  }
}

static const gchar *
write_table (const gchar *name, const gchar *header, const gchar *columns, gdouble step,
             guint count)
{
  g_autoptr (GString) text = g_string_new (header);

  for (guint row = 0; row < count; row++) {
    g_string_append_printf (text, "\n%.2f", row * step);
    for (const gchar *kind = columns; *kind; kind++) {
      gdouble value = value_at (*kind, row, step);

      g_string_append_printf (text, isnan (value) ? "," : ",%.10g", value);
    }
  }
  return write_file (name, g_string_append_c (text, '\n')->str);
}

static void
test_readings (void)
{
  static const struct {
    const gchar *header, *columns, *note;
    gboolean lacks_spo2, lacks_pulse;
    const gchar *name;
  } files[] = {
    { "time,o2ring_spo2,heart_rate", "sp", "Took column 2 (o2ring_spo2) as spo2" },
    { "time,Solar8000/HR,Solar8000/PLETH_SPO2,Solar8000/PLETH_HR", "Psp", "2 (Solar8000/HR)" },
    { "time,NOM_PULS_OXIM_SAT_O2,NOM_PLETH_PULS_RATE", "sp" },
    { "time,SpO2 Reminder,SpO2 1,SpO2 2,PR interval,PR", "S0sPp" },
    { "time,HR,Pulse,SpO2", "Pps", "--channels 2:pulse_rate" },
    { "time,Рівень кисню,Частота пульсу,Рух", "sp0", "3 (Частота пульсу) as pulse_rate" },
    { "time,Puls,Syremättnad", "ps", "3 (Syremättnad) as spo2" },
    { "time,酸素", "s", "as spo2", .lacks_pulse = TRUE },
    { "time,value", "p", "as pulse_rate", .lacks_spo2 = TRUE, .name = "heart_rate-2025.csv" },
    { "time,spo2,pulse", "fp", "fraction" },
    { "time,spo2,pulse", "tp", "divided by 10" },
    { "time,spo2,pulse", "qp", "rounded" },
    { "time,spo2,pulse", "sl", "3 (pulse) is headed as pulse_rate", .lacks_pulse = TRUE },
    { "time,Heart Rate(/min),SpO2(%),RR,RR,SpO2", "ps000",
      "repeat a name, or are too many: 5 (RR)" },
    { "time,pulse,Akku", "pb", .lacks_spo2 = TRUE },
    { "time,pulse,humidity", "ps", .lacks_spo2 = TRUE },
    { "time,spo2,etco2", "sp", .lacks_pulse = TRUE },
    { "time,links,rechts,pulse", "sSp", "2 (links), 3 (rechts)", .lacks_spo2 = TRUE },
  };

  for (guint i = 0; i < G_N_ELEMENTS (files); i++) {
    const gchar *path = write_table (files[i].name ? files[i].name : "rows.csv", files[i].header,
                                     files[i].columns, 1, ROWS);
    g_autoptr (Result) result = run ("oxitablesrc location=%s !", path);

    g_test_message ("%s", files[i].header);
    g_assert_cmpstr (result->error, ==, NULL);
    g_assert_cmpuint (result->n_rows, ==, ROWS);
    g_assert_cmpint (gst_oxi_info_find_field (result->info, "spo2") < 0, ==, files[i].lacks_spo2);
    g_assert_cmpint (gst_oxi_info_find_field (result->info, "pulse_rate") < 0, ==,
                     files[i].lacks_pulse);
    for (guint row = 0; row < ROWS && !files[i].lacks_spo2; row++)
      assert_near (cell (result, row, "spo2"), spo2_at (row), 0);
    for (guint row = 0; row < ROWS && !files[i].lacks_pulse; row++)
      assert_near (cell (result, row, "pulse_rate"), pulse_at (row), 0);
    if (files[i].note)
      assert_contains (result->warnings->str, files[i].note);
    else
      g_assert_cmpstr (result->warnings->str, ==, "");
  }
}

static void
test_waves (void)
{
  for (const gchar *kind = "wl"; *kind; kind++) {
    const gchar *path = write_table ("wave.csv", "time,hr", (gchar[]){ *kind, 0 }, 0.02, 1500);
    g_autoptr (Outcome) outcome = run_oxi ("analyse --json %s", path);
    g_autoptr (Result) refused = run ("oxitablesrc location=%s !", path),
                       forced = run ("oxitablesrc location=%s columns=2:pulse_rate !", path);

    assert_near (json_number (outcome, "vitals.pulse_rate.mean"), 72, 1);
    assert_contains (outcome->err, "pleth from column 2 (hr)");
    assert_contains (refused->error, "--channels 2:pleth");
    assert_contains (forced->warnings->str, "was given as pulse_rate");
  }

  g_autoptr (Outcome) light =
      run_oxi ("analyse %s", write_table ("light.csv", "time,HR,SPO2", "ll", 0.02, 1500));
  assert_refused (light, "--channels");

  g_autoptr (Outcome) sparse = run_oxi (
      "analyse --json %s", write_table ("both.csv", "time,PLETH_SPO2,PLETH", "ew", 0.01, 3000));
  assert_near (json_number (sparse, "vitals.pulse_rate.mean"), 72, 1);
  assert_near (json_number (sparse, "vitals.spo2.mean"), 96, 0);
  assert_near (json_number (sparse, "vitals.spo2.shown"), 100, 1);
}

static void
test_late_values (void)
{
  g_autoptr (Result) fractions =
      run ("oxitablesrc location=%s !", write_table ("late.csv", "time,spo2", "z", 1, 1500));
  g_autoptr (Result) tenths =
      run ("oxitablesrc location=%s !", write_table ("late.csv", "time,spo2", "Z", 1, 1500));

  g_assert_cmpuint (count_values (fractions, "spo2"), ==, 400);
  assert_near (cell (fractions, 1499, "spo2"), 90, 0);
  assert_contains (fractions->warnings->str, "fraction");
  assert_contains (tenths->warnings->str, "cannot be spo2");
}

/* Every value could be a pulse rate, and the times could be seconds. */
static void
test_hidden_rate (void)
{
  g_autoptr (GString) text = g_string_new ("timer,hr\n");

  for (guint row = 0; row < 1500; row++)
    g_string_append_printf (text, "%u,%g\n", 20 * row, value_at ('W', row, 0.02));

  g_autoptr (Outcome) outcome = run_oxi ("analyse --json %s", write_file ("ms.csv", text->str));
  assert_near (json_number (outcome, "vitals.pulse_rate.mean"), 72, 1);
}

static void
test_flags (void)
{
  g_autoptr (Result) own =
      run ("oxitablesrc location=%s !",
           write_table ("flags.csv", "time,HR,SPO2,SPO2Valid", "psv", 1, ROWS));
  g_autoptr (Result) whole =
      run ("oxitablesrc location=%s columns=2:spo2 !",
           write_file ("flags.csv", "time,value,valid\n0,96,True\n1,50,False\n2,95,\n"));

  g_assert_cmpuint (count_values (own, "spo2"), ==, 300);
  g_assert_cmpuint (count_values (own, "pulse_rate"), ==, ROWS);
  assert_contains (own->warnings->str, "4 (SPO2Valid) calls invalid (count: 100)");
  g_assert_cmpuint (count_values (whole, "spo2"), ==, 2);
  g_assert_true (isnan (cell (whole, 1, "spo2")));

  g_autoptr (Result) words =
      run ("oxitablesrc location=%s !",
           write_file ("agent.csv", "time,spo2,AA\n0,96,0\n1,95,0\n2,94,SEV\n"));
  g_assert_cmpuint (count_values (words, "spo2"), ==, 3);
  assert_contains (words->warnings->str, "3 (AA) has cells that are no numbers");
}

/* Whether a writer rounds or cuts, on any scale that is fine enough to tell percents apart. */
static void
test_storing (void)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (26);

  for (guint i = 0; i < 10000; i++) {
    gdouble step = g_rand_double_range (random, 100, 127) / g_rand_int_range (random, 255, 65536),
            whole = g_rand_int_range (random, 50, 101), any = g_rand_double_range (random, 50, 100);

    assert_near (oxi_reading_convert (step * round (whole / step), 1, step), whole, 0);
    assert_near (oxi_reading_convert (any, 1, step), any, step);
  }
  assert_near (oxi_reading_convert (89.9, 1, 0.1), 89.9, 1e-9);
}

static const gchar *
write_edf (const gchar *label, gchar kind, guint rate, guint seconds)
{
  g_autoptr (GString) bytes = g_string_new (NULL);

  g_string_printf (bytes, "%-168s01.03.2122.00.00%-52u%-8u%-8u%-4u%-104s%-8d%-8d%-8d%-88d%-40u",
                   "0", 512, seconds, 1, 1, label, 0, 100, -32768, 32767, rate);
  for (guint i = 0; i < rate * seconds; i++) {
    gint16 digital = GINT16_TO_LE (floor (value_at (kind, i, 1.0 / rate) * 655.35) - 32768);

    g_string_append_len (bytes, (gchar *) &digital, sizeof digital);
  }
  return write_bytes ("made.edf", bytes->str, bytes->len);
}

static void
test_edf (void)
{
  static const gchar *const labels[] = { "SaO2 SpO2", "Sauerstoff" };

  for (guint i = 0; i < G_N_ELEMENTS (labels); i++) {
    g_autoptr (Result) result =
        run ("oxitablesrc location=%s !", write_edf (labels[i], 's', 1, ROWS));

    for (guint row = 0; row < ROWS; row++)
      assert_near (cell (result, row, "spo2"), spo2_at (row), 0);
    assert_contains (result->warnings->str, "rounded");
  }

  g_autoptr (Outcome) wave = run_oxi ("analyse --json %s", write_edf ("SpO2", 'w', 50, 30));
  assert_near (json_number (wave, "vitals.pulse_rate.mean"), 72, 1);
  assert_contains (wave->err, "SpO2:pleth");
}

static void
test_wfdb (void)
{
  const gint32 samples[] = { GINT32_TO_LE (2000000001), GINT32_TO_LE (-2000000003) };
  gdouble frames[2], wrap;
  guint64 first;

  write_bytes ("wide.dat", samples, sizeof samples);
  g_autoptr (OxiRecording) recording = oxi_recording_open (
      write_file ("wide.hea", "wide 1 100 2 12:30\nwide.dat 32 1 32 0 0 0 0 PLETH\n"),
      &(OxiRecordingOptions){ 0 }, NULL, NULL);
  assert_near (oxi_recording_get_start (recording, &wrap), 750, 0);
  g_assert_cmpint (oxi_recording_read (recording, frames, 2, &first, NULL, NULL), ==, 2);
  assert_near (frames[0], 2000000001, 0);
  assert_near (frames[1], -2000000003, 0);
}

static void
test_bitalino (void)
{
  g_autoptr (GString) text = g_string_new (
      "# {\"a\": {\"sensor\": [\"BVP\"], \"sampling rate\": 100, \"column\": [\"nSeq\", \"I1\", "
      "\"I2\", \"O1\", \"O2\", \"A1\"]}}\n");

  for (guint row = 0; row < ROWS; row++)
    g_string_append_printf (text, "%u\t0\t0\t0\t0\t%g\n", row % 16, value_at ('w', row, 0.01));

  g_autoptr (Result) result = run ("oxifilesrc location=%s !", write_file ("pins.txt", text->str));
  g_assert_cmpstrv (gst_oxi_info_get_channels (result->info), ((const gchar *[]){ "pleth", NULL }));
}

/* A reference that is 96 wherever it has a value scores the same, however it is written. */
static void
test_references (void)
{
  static const gchar *const forms[][3] = {
    { "time,spo2", "96", "" },
    { "time,spo2", "96", "127" },
    { "time,SaO2", "0.96", "255" },
    { "time,Oxygen Level,SpO2 valid", "96,1", "40,0" },
  };
  g_autoptr (Light) light = light_new (FINGER (.seconds = 40));
  g_autofree gchar *manifest = g_strdup_printf (
      "subject,recording,reference,rate\n1,%s,truth.csv,100\n", light_write (light));
  gdouble expected = NAN;

  for (guint i = 0; i < G_N_ELEMENTS (forms); i++) {
    g_autoptr (GString) text = g_string_new (forms[i][0]);

    for (guint second = 0; second < 40; second++)
      g_string_append_printf (text, "\n%u,%s", second, forms[i][second % 4 == 1 ? 2 : 1]);
    write_file ("truth.csv", g_string_append_c (text, '\n')->str);

    g_autoptr (Outcome) outcome = run_oxi ("compare --json %s", write_file ("study.csv", manifest));
    gdouble arms = json_number (outcome, "fields.spo2.pooled.0.arms");

    expected = i == 0 ? arms : expected;
    assert_near (arms, expected, 1e-9);
    assert_near (json_number (outcome, "fields.spo2.pooled.0.n"), 18, 0);
  }
}

int
main (int argc, char **argv)
{
  g_setenv ("LC_ALL", "C.UTF-8", TRUE);
  test_init (&argc, &argv);
  g_test_add_func ("/meaning/readings", test_readings);
  g_test_add_func ("/meaning/waves", test_waves);
  g_test_add_func ("/meaning/late-values", test_late_values);
  g_test_add_func ("/meaning/hidden-rate", test_hidden_rate);
  g_test_add_func ("/meaning/flags", test_flags);
  g_test_add_func ("/meaning/storing", test_storing);
  g_test_add_func ("/meaning/edf", test_edf);
  g_test_add_func ("/meaning/wfdb", test_wfdb);
  g_test_add_func ("/meaning/bitalino", test_bitalino);
  g_test_add_func ("/meaning/references", test_references);
  return test_run ();
}
