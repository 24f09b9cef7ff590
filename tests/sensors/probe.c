/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "models/checkup/oxifindings.h"
#include "tests/support/board.h"

#include <stdio.h>

#define RATE 100

static const gchar *const red_and_infrared[] = { "660", "905", NULL };

static OxiCheckup
measure (const Light *light, gdouble full_scale)
{
  OxiCheckup checkup;

  oxi_checkup_measure (&checkup, red_and_infrared, light->rate, light->frames[0], light->n,
                       full_scale);
  return checkup;
}

/* The noise and the tone that were put in come out, at any rate and beside any pulse. */
static void
test_measures (void)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (17);

  for (guint trial = 0; trial < 40; trial++) {
    gdouble rate = g_rand_double_range (random, 160, 500),
            noise = g_rand_double_range (random, 20, 200),
            tone = noise * g_rand_double_range (random, 3, 30);
    guint mains = trial % 2 ? 50 : 60;
    g_autoptr (Light) light = light_new (
        FINGER (.rate = rate, .seconds = 13, .bpm = g_rand_double_range (random, 40, 150)));

    for (gsize i = 0; i < light->n; i++) {
      light->frames[i][0] += noise * random_normal (random);
      light->frames[i][1] +=
          noise * random_normal (random) + tone * sin (2 * G_PI * mains * i / rate);
    }

    OxiCheckup checkup = measure (light, 1e6);
    assert_near (checkup.channels[0].noise / noise, 1, 0.15);
    assert_near (checkup.channels[1].noise / noise, 1, 0.15);
    /* A fast pulse has small harmonics up there. */
    g_assert_false (checkup.channels[0].tone > 0.05 * checkup.channels[0].swing);
    /* Between two bins, a Hann window loses up to 15 %. */
    assert_near (checkup.channels[1].tone / tone, 0.93, 0.14);
    assert_near (checkup.channels[1].tone_hz, mains, 0.1);
    g_assert_cmpuint (oxi_checkup_find_mains (&checkup, checkup.channels[1].tone_hz), ==, mains);
  }
}

static void
test_aliases (void)
{
  const OxiCheckup checkup = { .rate = 100 };

  g_assert_cmpuint (oxi_checkup_find_mains (&checkup, 49.6), ==, 50);
  g_assert_cmpuint (oxi_checkup_find_mains (&checkup, 40), ==, 60);
  g_assert_cmpuint (oxi_checkup_find_mains (&checkup, 20.5), ==, 60);
  g_assert_cmpuint (oxi_checkup_find_mains (&checkup, 31), ==, 0);
}

typedef enum {
  SOUND,
  BRIGHT,
  DIM,
  DARK_RED,
  STUCK,
  FILTERED,
  SWAPPED,
  HUM,
  NOISE,
  LOSS,
  NO_PULSE,
} Fault;

static void
spoil (gdouble frame[2], Fault fault, gsize i, const gdouble level[2], GRand *random)
{
  gdouble red = frame[0];

  if (fault == SWAPPED) {
    frame[0] = frame[1];
    frame[1] = red;
  }
  for (guint c = 0; c < 2; c++) {
    gdouble value = fault == BRIGHT                ? frame[c] * 262143 / level[c]
                    : fault == DIM                 ? 800
                    : fault == DARK_RED && c == 0  ? 50
                    : fault == FILTERED            ? frame[c] - level[c]
                    : fault == HUM                 ? frame[c] + 400 * sin (2 * G_PI * 60 * i / RATE)
                    : fault == LOSS && i % 50 == 7 ? NAN
                    : fault == NO_PULSE            ? level[c]
                                                   : frame[c];

    value += (fault == NOISE ? 4000 : 5) * random_normal (random);
    frame[c] = fault == STUCK ? 54321 : round (value > 262143 ? 262143 : value);
  }
}

static const gchar *
write_spoilt (Fault fault)
{
  g_autoptr (Light) light = light_new (FINGER (.rate = RATE, .seconds = 45));
  g_autoptr (GRand) random = g_rand_new_with_seed (fault);
  gdouble level[2] = { 0 };

  for (gsize i = 0; i < 2 * light->n; i++)
    level[i % 2] += light->frames[i / 2][i % 2] / light->n;
  for (gsize i = 0; i < light->n; i++)
    spoil (light->frames[i], fault, i, level, random);
  return light_write (light);
}

/* Each fault is named, and no other. */
static void
test_faults (void)
{
  static const struct {
    const gchar *words;
    gboolean has_reading;
  } cases[] = {
    [SOUND] = { "The signal has no fault", TRUE },
    [BRIGHT] = { "too much light in 660, 905" },
    [DIM] = { "too little light" },
    [DARK_RED] = { "next to no light in 660" },
    [STUCK] = { "660, 905 never change" },
    [FILTERED] = { "was filtered away" },
    [SWAPPED] = { "Check the person first. If they are well, red and infrared are swapped" },
    [HUM] = { "hum from 60 Hz mains", TRUE },
    [NOISE] = { "The noise in 660, 905 is large" },
    [LOSS] = { "2.0 % of the samples are lost", TRUE },
    [NO_PULSE] = { "no clear pulse" },
  };

  for (Fault fault = 0; fault < G_N_ELEMENTS (cases); fault++) {
    g_autoptr (Outcome) outcome =
        run_oxi ("probe %s --rate 100 --channels 1:660,2:905", write_spoilt (fault));

    g_test_message ("%s%s", outcome->out, outcome->err);
    for (Fault other = 0; other < G_N_ELEMENTS (cases); other++)
      if (fault != NOISE || other != NO_PULSE)
        g_assert_cmpint (strstr (outcome->out, cases[other].words) != NULL, ==, other == fault);
    g_assert_cmpint (outcome->status, ==, !cases[fault].has_reading);
  }
}

static const gchar *
find_command (const Outcome *outcome, const gchar *start)
{
  assert_contains (outcome->out, start);
  return g_strchomp (g_strrstr (outcome->out, start) + strlen (start));
}

static void
test_command_for_file (void)
{
  const gchar *path = temp_path ("it's a \"clone\" $HOME.csv");
  g_autofree gchar *word = g_shell_quote (path);

  g_assert_no_errno (rename (write_spoilt (SWAPPED), path));

  g_autoptr (Outcome) probed = run_oxi ("probe %s --rate 100", word);
  g_autoptr (Outcome) mended =
      run_oxi ("analyse %s --json", find_command (probed, "    oxi analyse"));
  g_autoptr (Outcome) sound = run_oxi ("analyse %s --rate 100 --json", write_spoilt (SOUND));
  assert_near (json_number (mended, "vitals.spo2.mean"), json_number (sound, "vitals.spo2.mean"),
               0.2);
}

static void
test_refusals (void)
{
  const gchar *table = write_spoilt (SOUND),
              *night = write_file ("night.csv", "time,spo2,pulse\n0,97,60\n1,96,61\n2,97,62\n");
  g_autoptr (Outcome) baud = run_oxi ("probe %s --baud 9600", table),
                      rate = run_oxi ("probe %s --rate fast", table),
                      absent = run_oxi ("probe %s", temp_path ("absent.csv")),
                      brief = run_oxi ("probe %s --rate 100",
                                       write_file ("brief.csv", "660,905\n5,6\n7,8\n")),
                      readings = run_oxi ("probe %s", night);

  assert_refused (baud, "--baud is for devices");
  assert_refused (rate, "--rate cannot be “fast”");
  assert_refused (absent, "absent.csv");
  assert_contains (brief->out, "too few samples");
  g_assert_cmpint (brief->status, ==, 1);
  g_assert_cmpstr (find_command (readings, "    oxi analyse "), ==, night);
}

static void
test_board (void)
{
  g_autoptr (Board) board = board_new ((BoardPlan){ encode_sparkfun, RATE, 60 });
  g_autoptr (Outcome) outcome = board_probe (board, "");

  assert_contains (outcome->out, "Protocol: text, at 115200 baud");
  assert_contains (outcome->out, "by the generic curve, pulse 7");
  g_assert_cmpint (outcome->status, ==, 0);

  g_autofree gchar *chain = g_strdup (find_command (outcome, "    gst-launch-1.0 -q "));
  g_clear_pointer (&board, board_free);
  board = board_new ((BoardPlan){ encode_sparkfun, RATE, 17 });
  *strstr (chain, " oxicsvsink") = '\0';

  g_autoptr (Result) result = board_run (board, chain);
  g_assert_cmpuint (count_values (result, "spo2"), >, 0);
}

static void
complain (GByteArray *bytes, guint index, guint32 red, guint32 infrared)
{
  append_text (bytes, "%s", index % RATE ? "" : "MAX30102 was not found. Check the wiring.\r\n");
}

static void
test_complaint (void)
{
  g_autoptr (Board) board = board_new ((BoardPlan){ complain, RATE, 60 });
  g_autoptr (Outcome) outcome = board_probe (board, "");

  assert_contains (outcome->out, "It says “MAX30102 was not found. Check the wiring.”");
  g_assert_null (strstr (outcome->out, "gst-launch"));
  g_assert_cmpint (outcome->status, ==, 1);
}

static GString *printed;

static void
keep_printed (const gchar *text)
{
  g_string_append (printed, text);
}

/* gst-launch -q drops the bus's warnings. */
static void
test_quiet_launch (void)
{
  g_autoptr (Board) board = board_new ((BoardPlan){ complain, RATE, 7 });
  g_autofree gchar *program = g_strdup (g_get_prgname ()),
                   *chain = g_strdup_printf ("oxisensorsrc device=%s !", temp_path ("tty"));
  g_autoptr (GString) text = printed = g_string_new (NULL);
  GPrintFunc old = g_set_printerr_handler (keep_printed);

  g_set_prgname ("gst-launch-1.0");
  g_autoptr (Result) result = board_run (board, chain);
  g_set_prgname (program);
  g_set_printerr_handler (old);
  assert_contains (text->str, "MAX30102 was not found");
  assert_contains (result->warnings->str, "MAX30102 was not found");
}

static void
garble (GByteArray *bytes, guint index, guint32 red, guint32 infrared)
{
  append_hex (bytes, "80 F8 00 FE 78 C0 80 00");
}

static void
test_wrong_baud (void)
{
  g_autoptr (Board) board = board_new ((BoardPlan){ garble, RATE, 60 });
  g_autoptr (Outcome) outcome = board_probe (board, "--baud 57600");

  assert_contains (outcome->out, "cannot be read at 57600 baud");
  g_assert_cmpint (outcome->status, ==, 1);
}

static void
test_oximeter (void)
{
  g_autoptr (Board) board = board_new ((BoardPlan){ encode_oximeter, RATE, 60 });
  g_autoptr (Outcome) outcome = board_probe (board, "");

  assert_contains (outcome->out, "The oximeter's reading: SpO2 94 %, pulse 66 /min");
  assert_contains (outcome->out, "protocol=bci baud=115200 ! oxiaverage !");
  g_assert_cmpint (outcome->status, ==, 0);
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/checkup/measures", test_measures);
  g_test_add_func ("/checkup/aliases", test_aliases);
  g_test_add_func ("/probe/faults", test_faults);
  g_test_add_func ("/probe/command-for-file", test_command_for_file);
  g_test_add_func ("/probe/refusals", test_refusals);
  g_test_add_func ("/probe/board", test_board);
  g_test_add_func ("/probe/complaint", test_complaint);
  g_test_add_func ("/probe/quiet-launch", test_quiet_launch);
  g_test_add_func ("/probe/wrong-baud", test_wrong_baud);
  g_test_add_func ("/probe/oximeter", test_oximeter);
  return test_run ();
}
