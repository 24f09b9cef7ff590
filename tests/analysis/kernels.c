/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The fast routines against plain C, on seeded arrays of odd lengths and alignments. */

#include "tests/support/support.h"

#include "formats/text/oxinumber.h"
#include "models/signal/oxifft.h"
#include "models/signal/oxinetwork.h"
#include "models/signal/oxistats.h"
#include "models/signal/oxitrace.h"

#include <gsl/gsl_sort_double.h>

#define ROUNDS 300
#define MOST 600

static gdouble storage[MOST + 4];

/* Every third array has many equal values. */
static gdouble *
fill (GRand *random, guint round, gsize *n)
{
  gdouble *values = storage + round % 4;

  *n = g_rand_int_range (random, 1, round % 2 ? MOST : 20);
  for (gsize i = 0; i < *n; i++)
    values[i] = round % 3 ? random_normal (random) : g_rand_int_range (random, -2, 2);
  return values;
}

static void
test_sums (void)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (1);

  for (guint round = 0; round < ROUNDS; round++) {
    gsize n, reach = g_rand_int_range (random, 0, 40);
    const gdouble *values = fill (random, round, &n);
    gdouble sums[MOST], power[MOST], sum = 0, squares = 0, largest = 0;

    oxi_accumulate (values, n, sums);
    oxi_local_power (values, n, reach, power);
    for (gsize i = 0; i < n; i++) {
      gsize width = MIN (2 * reach + 1, n), first = MIN (i - MIN (i, reach), n - width);
      gdouble local = 0;

      for (gsize j = first; j < first + width; j++)
        local += values[j] * values[j] / width;
      sum += values[i];
      squares += values[i] * values[i];
      largest = fmax (largest, fabs (values[i]));
      assert_near (sums[i], sum, 1e-11);
      assert_near (power[i], local, 1e-11);
    }
    assert_near (oxi_mean (values, n), sum / n, 1e-12);
    assert_near (oxi_dot (values, values, n), squares, 1e-10);
    assert_near (oxi_largest_magnitude (values, n), largest, 0);

    OxiProducts products = oxi_multiply_out (values, power, n);
    assert_near (products.aa, squares, 1e-10);
    assert_near (products.ab, oxi_dot (values, power, n), 1e-10);
    assert_near (products.bb, oxi_dot (power, power, n), 1e-10);
  }
}

static void
test_medians (void)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (2);
  OxiMedianHint hint = { 0 };

  for (guint round = 0; round < 10 * ROUNDS; round++) {
    gsize n, finite = 0;
    const gdouble *values = fill (random, round, &n);
    gdouble sorted[MOST], copy[MOST];
    gfloat holed[MOST];

    for (gsize i = 0; i < n; i++) {
      holed[i] = i % 11 == 7 ? NAN : i % 13 == 5 ? -INFINITY : values[i];
      if (isfinite (holed[i]))
        copy[finite] = sorted[finite] = holed[i];
      finite += isfinite (holed[i]) != 0;
    }
    gsl_sort (sorted, 1, finite);

    gdouble median = (sorted[(finite - 1) / 2] + sorted[finite / 2]) / 2;
    gsize rank = g_rand_int_range (random, 0, finite);
    assert_near (oxi_median_near (holed, n, &hint), median, 0);
    assert_near (oxi_select (copy, finite, rank), sorted[rank], 0);
    assert_near (oxi_median (copy, finite), median, 0);
  }
}

static void
test_transforms (void)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (3);
  /* Far beyond what a float's square holds, both ways. */
  static const gdouble scales[] = { 1, 1e-30, 1e29 };

  for (guint s = 0; s < G_N_ELEMENTS (scales); s++) {
    gdouble values[301], correlation[50], mean = 0;
    gsize n = G_N_ELEMENTS (values), size = oxi_fft_size (n);
    double complex bins[100];

    for (gsize i = 0; i < n; i++)
      mean += (values[i] = scales[s] * (1 + random_normal (random))) / n;
    oxi_fft_spectrum (values, n, 1 / scales[s], size, bins, G_N_ELEMENTS (bins));
    oxi_fft_autocorrelate (values, n, G_N_ELEMENTS (correlation), correlation);
    for (gsize k = 0; k < G_N_ELEMENTS (bins); k++) {
      double complex sum = 0;

      for (gsize i = 0; i < n; i++)
        sum += (values[i] - mean) * oxi_square (sin (G_PI * (i + 0.5) / n)) *
               cexp (-2 * I * G_PI * k * i / size);
      assert_near (cabs (bins[k] - 4 * sum / n / scales[s]), 0, 1e-6);
    }
    for (gsize lag = 0; lag < G_N_ELEMENTS (correlation); lag++)
      assert_near (correlation[lag],
                   oxi_dot (values, values + lag, n - lag) /
                       sqrt (oxi_dot (values, values, n - lag) *
                             oxi_dot (values + lag, values + lag, n - lag)),
                   1e-5);
  }
}

/* Two bands in turn, on a tone that one passes and a tone that the other integrates. */
static void
test_filters (void)
{
  static const OxiBand bands[] = { { { 0.2, 1, 3, 5 }, 0 }, { { 4, 6, 10, 14 }, 1 } };
  static const gdouble hertz[] = { 2, 8 }, gains[] = { 1, 1 / 8.0 }, rate = 40;
  gdouble values[MOST], filtered[3 * MOST];

  for (guint i = 0; i < MOST; i++)
    values[i] = sin (2 * G_PI * hertz[0] * i / rate) + sin (2 * G_PI * hertz[1] * i / rate);
  for (guint round = 0; round < 12; round++) {
    guint b = round / 2 % 2, upsampling = 1 + round % 3;

    oxi_fft_filter (values, MOST, rate, &bands[b], upsampling, filtered);
    for (guint i = upsampling * MOST / 3; i < upsampling * MOST * 2 / 3; i++)
      assert_near (filtered[i], gains[b] * sin (2 * G_PI * hertz[b] * i / rate / upsampling), 1e-3);
  }
}

/* Small whole numbers, whose sums are exact in any order. */
static void
test_layers (void)
{
  enum {
    INPUTS = 5,
    OUTPUTS = 43,
    WIDTH = 2 * OXI_TILE
  };
  g_autoptr (GRand) random = g_rand_new_with_seed (5);
  g_autoptr (GString) text = g_string_new ("\nlayer 5 43\n");
  gint weights[INPUTS + 1][OUTPUTS];
  gfloat rows[OUTPUTS][WIDTH], found[WIDTH];
  OxiLayer layer;

  for (guint o = 0; o < OUTPUTS; o++)
    for (guint i = 0; i < WIDTH; i++)
      rows[o][i] = g_rand_int_range (random, -9, 10);
  for (guint i = 0; i <= INPUTS; i++)
    for (guint o = 0; o < OUTPUTS; o++)
      g_string_append_printf (text, "%d ", weights[i][o] = g_rand_int_range (random, -9, 10));
  g_assert_true (oxi_layer_read (&layer, "layer", INPUTS, OUTPUTS, &(const gchar *){ text->str }));

  oxi_layer_rectify (&layer, rows[0], found);
  for (guint o = 0; o < OUTPUTS; o++) {
    gdouble sum = weights[INPUTS][o];

    for (guint i = 0; i < INPUTS; i++)
      sum += weights[i][o] * rows[0][i];
    assert_near (found[o], fmax (sum, 0), 0);
  }

  const gfloat *biases = rows[1], *gains = rows[2];
  oxi_layer_sweep (&layer, rows[0], WIDTH, biases, gains, found);
  for (guint place = 0; place < WIDTH; place++) {
    gdouble score = 0;

    for (guint unit = 0; unit <= INPUTS; unit++) {
      gdouble sum = biases[unit];

      for (guint o = 0; o < OUTPUTS; o++)
        sum += weights[unit][o] * rows[o][place];
      score += gains[unit] * fmax (sum, 0);
    }
    assert_near (found[place], score, 0);
  }
  g_aligned_free (layer.weights);
}

static void
test_logarithm (void)
{
  static const gdouble depths[] = { 1e-5, 0.02, 0.2, 2 };
  gdouble light[400];

  for (guint d = 0; d < G_N_ELEMENTS (depths); d++) {
    for (guint i = 0; i < G_N_ELEMENTS (light); i++)
      light[i] = 2e5 * exp (depths[d] * sin (i * G_PI * 20 / 399));

    g_autoptr (OxiTrace) trace = oxi_trace_new (light, G_N_ELEMENTS (light), 40, TRUE);
    for (guint i = 1; i < trace->length; i++)
      assert_near (trace->slope[i], log (light[i] / light[i - 1]), 1e-7 * depths[d]);
  }
}

static void
test_plain_lines (void)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (4);
  static const gchar *const others[] = { "1,2,3\n", "1\n",   "1,\n",      "1,2 \n",
                                         "1,2e3\n", "-,2\n", "1,2.3.4\n", "1,1234567890123456\n" };
  gdouble found[2];

  for (guint round = 0; round < 10 * ROUNDS; round++) {
    g_autofree gchar *line = g_strdup_printf (
        "%d,%d.%0*d\r\n", (gint) g_rand_int (random), g_rand_int_range (random, -9999, 9999),
        g_rand_int_range (random, 1, 9), g_rand_int_range (random, 0, 99999));

    g_assert_true (oxi_number_scan_line (line, ',', '.', found, 2) == strchr (line, '\r'));
    assert_near (found[0], g_ascii_strtod (line, NULL), 0);
    assert_near (found[1], g_ascii_strtod (strchr (line, ',') + 1, NULL), 0);
  }
  for (guint i = 0; i < G_N_ELEMENTS (others); i++)
    g_assert_null (oxi_number_scan_line (others[i], ',', '.', found, 2));
}

/* Far enough down that the quick reader has taken over. */
static void
test_odd_lines_among_plain_ones (void)
{
  g_autoptr (GString) text = g_string_new ("660,905\n");

  for (guint i = 0; i < 2000; i++)
    g_string_append_printf (text, "%s%u,%u\n", i == 1500 ? "660,905\n" : "", 100000 + i,
                            200000 + i);
  g_string_append (text, "102000,20");

  g_autoptr (Result) result =
      run ("oxifilesrc location=%s rate=100 !", write_file ("joined.csv", text->str));
  g_assert_cmpuint (result->n_rows, ==, 2000);
  for (guint i = 0; i < result->n_rows; i++)
    assert_near (g_array_index (result->values, gdouble, 2L * i + 1), 200000 + i, 0);
  assert_contains (result->warnings->str, "1502, 2003");
}

/* The fault is met while reading ahead, in the middle of a buffer. */
static void
test_rows_before_an_error (void)
{
  g_autoptr (GString) text = g_string_new ("660,905\n");
  g_autofree gchar *endless = g_strnfill (200000, 'x');

  for (guint i = 0; i < 20000; i++)
    g_string_append_printf (text, "%u,%u\n", 100000 + i, 200000 + i);
  g_string_append (text, endless);

  g_autoptr (Result) result =
      run ("oxifilesrc location=%s rate=100 !", write_file ("endless.csv", text->str));
  g_assert_nonnull (result->error);
  g_assert_cmpuint (result->n_rows, ==, 20000);
}

static void
test_threads_change_nothing (void)
{
  static const gchar *const chain =
      "oxitestsrc scenario=motion duration=120 samples-per-buffer=5000 ! oxivitals";
  g_autoptr (Result) alone = run ("%s threads=1 !", chain), shared = run ("%s threads=5 !", chain);
  g_autoptr (Result) cut = run ("%s threads=5 ! identity eos-after=7 !", chain);

  g_assert_cmpuint (alone->n_rows, >, 100);
  g_assert_cmpmem (alone->values->data, alone->values->len * sizeof (gdouble), shared->values->data,
                   shared->values->len * sizeof (gdouble));
  g_assert_null (cut->error);
  g_assert_cmpuint (cut->n_rows, ==, 6);
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/kernels/sums", test_sums);
  g_test_add_func ("/kernels/medians", test_medians);
  g_test_add_func ("/kernels/transforms", test_transforms);
  g_test_add_func ("/kernels/filters", test_filters);
  g_test_add_func ("/kernels/layers", test_layers);
  g_test_add_func ("/kernels/logarithm", test_logarithm);
  g_test_add_func ("/kernels/plain-lines", test_plain_lines);
  g_test_add_func ("/kernels/odd-lines", test_odd_lines_among_plain_ones);
  g_test_add_func ("/kernels/rows-before-error", test_rows_before_an_error);
  g_test_add_func ("/kernels/threads", test_threads_change_nothing);
  return test_run ();
}
