/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/support.h"

#include "formats/text/oxinumber.h"
#include "models/block/oxirhythm.h"
#include "models/pulse/oxifinder.h"
#include "models/signal/oxilowpass.h"

static gdouble
measure_gain (gdouble rate, gdouble cutoff, gdouble hertz)
{
  g_autoptr (OxiLowpass) filter = oxi_lowpass_new (rate, cutoff, 1);
  gdouble power = 0;
  guint n = 20 * rate;

  for (guint i = 0; i < 2 * n; i++) {
    gdouble sample = 1e6 + sin (2 * G_PI * hertz * i / rate);

    oxi_lowpass_process (filter, &sample, 1);
    power += i >= n ? 2 * pow (sample - 1e6, 2) / n : 0;
  }
  return sqrt (power);
}

/* Butterworth's formula, with the bilinear transform's warping. */
static void
test_lowpass_response (void)
{
  static const gdouble rates[] = { 75, 100, 2000 }, tones[] = { 1, 10, 15, 20, 30 };

  for (guint r = 0; r < G_N_ELEMENTS (rates); r++) {
    for (guint t = 0; t < G_N_ELEMENTS (tones); t++) {
      gdouble warped = tan (G_PI * tones[t] / rates[r]) / tan (G_PI * 15 / rates[r]);

      assert_near (measure_gain (rates[r], 15, tones[t]), 1 / sqrt (1 + pow (warped, 8)), 1e-6);
    }
  }
}

static void
test_lowpass_beyond_nyquist (void)
{
  assert_near (measure_gain (25, 15, 11), 1, 1e-6);
  assert_near (measure_gain (30, 15, 14), 1, 1e-6);
}

static void
test_lowpass_starts_settled (void)
{
  g_autoptr (OxiLowpass) filter = oxi_lowpass_new (2000, 1, 1);

  for (guint i = 0; i < 4000; i++) {
    gdouble sample = 4e9 + i % 2;

    oxi_lowpass_process (filter, &sample, 1);
    assert_near (sample, 4e9, 0.6);
  }
}

static OxiBlock *
make_block (const Light *light)
{
  OxiBlockFormat format;

  oxi_block_format_init (&format, (const gchar *[]){ "660", "905", NULL }, light->rate, light->n);
  return oxi_block_new (&format, light->frames[0]);
}

static void
test_pulse_rate_property (void)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (1);

  for (guint i = 0; i < 150; i++) {
    gdouble rate = 25 * pow (80, g_rand_double (random)),
            bpm = i < 2 ? 30 + 210 * i : g_rand_double_range (random, 30, 240);
    g_autoptr (Light) light =
        light_new (FINGER (.rate = rate, .seconds = 13.65, .bpm = bpm,
                           .dicrotic = g_rand_double_range (random, 0, 0.55), .noise = 10));
    g_autoptr (OxiBlock) block = make_block (light);

    /* An FFT bin is 4.4 beats a minute wide. */
    assert_near (60 * oxi_block_get_rhythm (oxi_block_follow_own_pulse (block))->frequency, bpm,
                 0.6);
  }
}

static void
test_slowest_sensor (void)
{
  for (guint bpm = 30; bpm <= 200; bpm += 7) {
    g_autoptr (Light) light = light_new (FINGER (.rate = 10, .seconds = 13.65, .bpm = bpm));
    g_autoptr (OxiBlock) block = make_block (light);
    gdouble found = 60 * oxi_block_get_rhythm (oxi_block_follow_own_pulse (block))->frequency;

    /* Harmonics fold back near the pulse, so a fast one may be withheld. */
    if (bpm < 150 || !isnan (found))
      assert_near (found, bpm, 0.04 * bpm);
  }
}

/* Noise of four colours: white, a random walk, and two resonances as wide as their centres. */
static void
test_noise_has_no_pulse (void)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (2);
  g_autoptr (Light) light = light_new (FINGER (.rate = 50, .seconds = 13.65));
  const gdouble feedback[][2] = { { 0, 0 },
                                  { 1, 0 },
                                  { 2 * 0.88 * cos (0.25), -0.88 * 0.88 },
                                  { 2 * 0.94 * cos (0.125), -0.94 * 0.94 } };

  guint n_false = 0;

  for (guint trial = 0; trial < 2000; trial++) {
    const gdouble *a = feedback[trial % G_N_ELEMENTS (feedback)];
    gdouble last = 0, before = 0;

    for (gsize i = 0; i < light->n; i++) {
      gdouble next = a[0] * last + a[1] * before + 10 * random_normal (random);

      before = last;
      last = next;
      light->frames[i][0] = 1e5 + next + random_normal (random);
      light->frames[i][1] = 2e5 + next + random_normal (random);
    }
    g_autoptr (OxiBlock) block = make_block (light);
    n_false += !oxi_block_get_rhythm (oxi_block_follow_own_pulse (block))->status;
  }
  /* The decision is one of chances, and narrow noise can beat evenly for a block. */
  g_test_message ("%u blocks have a pulse", n_false);
  g_assert_cmpuint (n_false, <=, 10);
}

/* The same pulse in the same density of noise. */
static gdouble
measure_snr (gdouble rate, gdouble seconds)
{
  g_autoptr (Light) light =
      light_new (FINGER (.rate = rate, .seconds = seconds, .noise = 100 * sqrt (rate / 75)));
  g_autoptr (OxiBlock) block = make_block (light);

  return oxi_spectrum_measure_snr (oxi_block_get_spectrum (block, 1), 1.2);
}

static void
test_snr_is_in_hertz (void)
{
  gdouble reference = measure_snr (75, 13.65);

  assert_near (measure_snr (25, 13.65) / reference, 1, 0.25);
  assert_near (measure_snr (1000, 13.65) / reference, 1, 0.25);
  assert_near (measure_snr (75, 6) / reference, 1, 0.25);
  assert_near (measure_snr (75, 30) / reference, 1, 0.25);
}

/* The C library is the independent implementation. */
static void
test_numbers_property (void)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (3);
  g_autoptr (GString) text = g_string_new (NULL);

  for (guint i = 0; i < 50000; i++) {
    gdouble value = random_normal (random) * pow (10, g_rand_int_range (random, -9, 18)), parsed;

    g_string_printf (text, i % 2 ? "%.*g" : "%.*f", g_rand_int_range (random, 1, 18), value);
    g_assert_true (oxi_number_parse (text->str, text->len, '.', &parsed));
    g_assert_cmpfloat (parsed, ==, strtod (text->str, NULL));

    oxi_number_append (g_string_truncate (text, 0), value, 7);
    assert_near (strtod (text->str, NULL), value, 5.001e-7 * fabs (value));
  }
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/lowpass/response", test_lowpass_response);
  g_test_add_func ("/lowpass/beyond-nyquist", test_lowpass_beyond_nyquist);
  g_test_add_func ("/lowpass/starts-settled", test_lowpass_starts_settled);
  g_test_add_func ("/rhythm/any-rate-and-pulse", test_pulse_rate_property);
  g_test_add_func ("/rhythm/slowest-sensor", test_slowest_sensor);
  g_test_add_func ("/rhythm/noise-has-no-pulse", test_noise_has_no_pulse);
  g_test_add_func ("/snr/is-in-hertz", test_snr_is_in_hertz);
  g_test_add_func ("/numbers/agree-with-libc", test_numbers_property);
  return test_run ();
}
