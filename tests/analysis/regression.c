/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/support.h"

#include "formats/json/oximodeljson.h"
#include "formats/json/oxisensorjson.h"
#include "models/regression/oxifit.h"

#define MODEL(origin, outputs)                                                                     \
  "{\"format\": \"gst-oximetry-model\", \"version\": 1, \"name\": \"mine\", \"origin\": \"" origin \
  "\", \"outputs\": [" outputs "]}"
/* first + second * feature */
#define LINE(field, feature, first, second)                                                        \
  "{\"field\": \"" field "\", \"features\": [{\"name\": \"" feature                                \
  "\", \"min\": 0.4, \"max\": 2}], \"terms\": ["                                                   \
  "{\"coefficient\": " #first ", \"factors\": []}, {\"coefficient\": " #second                     \
  ", \"factors\": [\"" feature "\"]}]}"
#define TEXTBOOK MODEL ("fitted", LINE ("spo2", "r_660_905", 110, -25))

static gdouble
estimate (GstHarness *harness, gdouble ratio, const gchar *field)
{
  g_assert_cmpint (gst_harness_push (harness, row_buffer (0, &ratio, 1)), ==, GST_FLOW_OK);
  return pull_field (harness, field);
}

static GstHarness *
harness_with_model (const gchar *model)
{
  g_autofree gchar *chain =
      g_strconcat ("oxiregression model=", write_file ("model.json", model), NULL);

  return harness_for_readings (chain, "r_660_905");
}

/* Gewiß 2019, table 4.7. */
static void
test_generic_curve (void)
{
  static const gdouble samples[][2] = { { 0.4892, 99.9 }, { 0.7278, 93.8 }, { 0.8008, 90.2 },
                                        { 1.1641, 75.7 }, { 1.3127, 68.3 }, { 1.3771, 67 } };
  g_autoptr (GstHarness) harness = harness_for_readings ("oxiregression", "r_660_940");

  for (guint i = 0; i < G_N_ELEMENTS (samples); i++)
    assert_near (estimate (harness, samples[i][0], "spo2"), samples[i][1], 1);
  assert_near (estimate (harness, 0.6, "status"), OXI_STATUS_UNCALIBRATED, 0);

  g_autoptr (Result) result = run ("oxitestsrc duration=15 ! oxivitals !");
  assert_contains (result->infos->str, "generic curve");
}

static void
test_outside_the_range (void)
{
  g_autoptr (GstHarness) harness = harness_with_model (TEXTBOOK);

  assert_near (estimate (harness, 0.4, "spo2"), 100, 1e-12);
  assert_near (estimate (harness, 1, "status"), OXI_STATUS_OK, 0);
  g_assert_true (isnan (estimate (harness, 0.39, "spo2")) &&
                 isnan (estimate (harness, 2.01, "spo2")) &&
                 isnan (estimate (harness, NAN, "spo2")));
  assert_near (estimate (harness, 0.1, "status"), OXI_STATUS_OUTSIDE_CALIBRATION, 0);
  assert_near (estimate (harness, NAN, "status"), OXI_STATUS_OK, 0);
}

static void
test_derived_features (void)
{
  g_autoptr (GstHarness) harness = harness_with_model (MODEL (
      "simulated", LINE ("methb", "r_905_660", 1, 10) "," LINE ("chb", "log_r_660_905", 0, 10)));

  assert_near (estimate (harness, 2, "methb"), 6, 1e-12);
  assert_near (estimate (harness, 2, "chb"), 10 * G_LN2, 1e-12);
  assert_near (estimate (harness, 2, "status"), OXI_STATUS_SIMULATED, 0);
}

static void
test_change_while_playing (void)
{
  g_autoptr (GstHarness) harness = harness_with_model (TEXTBOOK);

  assert_near (estimate (harness, 1, "spo2"), 85, 1e-12);
  gst_harness_set (
      harness, "oxiregression", "model",
      write_file ("next.json", MODEL ("fitted", LINE ("spo2", "r_660_905", 100,
                                                      -20) "," LINE ("methb", "r_660_905", 0, 3))),
      NULL);
  assert_near (estimate (harness, 1, "spo2"), 80, 1e-12);
  assert_near (estimate (harness, 1, "methb"), 3, 1e-12);

  gst_harness_set (harness, "oxiregression", "model", temp_path ("absent.json"), NULL);
  assert_near (estimate (harness, 1, "spo2"), 80, 1e-12);
  gst_harness_set (harness, "oxiregression", "model",
                   write_file ("other.json", MODEL ("fitted", LINE ("spo2", "r_635_905", 1, 1))),
                   NULL);
  assert_near (estimate (harness, 1, "spo2"), 80, 1e-12);
}

static void
test_asked_for_model_must_fit (void)
{
  g_autoptr (Result) absent = run ("oxitestsrc ! oxivitals model=absent.json !");
  g_autoptr (Result) unfit = run ("oxitestsrc wavelengths=660,940 ! oxivitals model=%s !",
                                  write_file ("model.json", TEXTBOOK));

  assert_contains (absent->error, "Cannot open absent.json");
  assert_contains (unfit->error, "r_660_905 is needed");
}

static void
test_bad_files (void)
{
  g_autofree gchar *deep = g_strnfill (100000, '[');
  const gchar *cases[][2] = {
    { "", "“format” must be" },
    { "{\"format\": \n\"gst-oximetry-model\",,}", "Line 2:" },
    { deep, "nested" },
    { "{\"format\": \"gst-oximetry-model\", \"version\": 99}", "version 99" },
    { MODEL ("guessed", LINE ("spo2", "r", 1, 1)), "“origin”" },
    { MODEL ("fitted", ""), "“outputs” must be a list" },
    { MODEL ("fitted", LINE ("status", "r", 1, 1)), "cannot give the field" },
    { MODEL ("fitted", LINE ("spo2", "r", 1, "1")),
      "Item 1 of “outputs”: Item 2 of “terms”: “coefficient” must be a number" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (GError) error = NULL;

    g_assert_null (oxi_model_load (write_file ("bad.json", cases[i][0]), &error));
    assert_contains (error->message, "bad.json");
    assert_contains (error->message, cases[i][1]);
  }
}

static void
test_saved_by_notepad (void)
{
  gsize size;
  g_autofree gchar *wide =
      g_convert ("\xef\xbb\xbf" TEXTBOOK "\r\n", -1, "UTF-16LE", "UTF-8", NULL, &size, NULL);
  g_autoptr (OxiModel) from_utf16 = oxi_model_load (write_bytes ("wide.json", wide, size), NULL);
  g_autoptr (OxiModel) from_utf8 =
      oxi_model_load (write_file ("marked.json", "\xef\xbb\xbf" TEXTBOOK), NULL);

  assert_near (oxi_polynomial_evaluate (from_utf16->outputs->pdata[0], &(gdouble){ 1 }), 85, 0);
  assert_near (oxi_polynomial_evaluate (from_utf8->outputs->pdata[0], &(gdouble){ 1 }), 85, 0);
}

/* 125 terms that are nearly collinear. The target is one of them, so it must be met exactly. */
static void
test_many_terms (void)
{
  static const gchar *const names[] = { "a", "b", "c", "d", "e" };
  g_autoptr (GRand) random = g_rand_new_with_seed (3);
  gdouble x[5][400], target[400];
  const gdouble *features[] = { x[0], x[1], x[2], x[3], x[4] };
  guint rows[400];

  for (guint i = 0; i < 400; i++) {
    gdouble common = g_rand_double_range (random, -1, 1);

    for (guint f = 0; f < 5; f++)
      x[f][i] = common + g_rand_double_range (random, -0.2, 0.2);
    target[i] = x[0][i] * x[1][i] * x[4][i];
    rows[i] = i;
  }
  g_autoptr (OxiPolynomial) fit =
      oxi_fit (&(OxiSamples){ rows, 400, features, names, 5, target, NULL },
               &(OxiFitOptions){ .degree = 4 }, NULL);
  for (guint i = 0; i < 400; i++)
    assert_near (oxi_polynomial_predict (fit, features, i, NULL), target[i], 1e-10);
}

#define SPREAD(version, spread)                                                                    \
  "{\"format\": \"gst-oximetry-model\", \"version\": " #version ", \"name\": \"mine\", "           \
  "\"origin\": \"fitted\", \"outputs\": [{\"field\": \"spo2\", \"rmse\": 2, \"features\": "        \
  "[{\"name\": \"r_660_905\", \"min\": 0, \"max\": 9}], "                                          \
  "\"terms\": [{\"coefficient\": 90, \"factors\": []}], \"spread\": " spread "}]}"
#define RISING "{\"min\": 0.5, \"max\": 3, \"degree\": 1, \"coefficients\": [-1, 1]}"

static void
test_spread (void)
{
  g_autoptr (GstHarness) harness = harness_with_model (SPREAD (3, RISING));
  g_autoptr (GstHarness) older = harness_with_model (SPREAD (2, RISING));
  const gchar *bad[][2] = { { SPREAD (3, "1"), "“spread” must be an object" },
                            { SPREAD (3, "{\"min\": 2, \"max\": 1}"), "“spread”: “max” is 1" } };

  assert_near (estimate (harness, 1.5, "spo2_uncertainty"), 2 * exp (0.5), 1e-12);
  assert_near (estimate (harness, 1.5, "status"), OXI_STATUS_OK, 0);
  assert_near (estimate (harness, 0.1, "spo2_uncertainty"), 1, 1e-12);
  assert_near (estimate (harness, 8, "spo2_uncertainty"), 6, 1e-12);
  assert_near (estimate (harness, 8, "status"), OXI_STATUS_IMPRECISE, 0);
  assert_near (estimate (older, 8, "spo2_uncertainty"), 2, 0);
  for (guint i = 0; i < G_N_ELEMENTS (bad); i++) {
    g_autoptr (GError) error = NULL;

    g_assert_null (oxi_model_load (write_file ("bad.json", bad[i][0]), &error));
    assert_contains (error->message, bad[i][1]);
  }
}

static void
test_sensor_names_model (void)
{
  const gchar *profile =
      write_file ("clip.json", "{\"format\": \"gst-oximetry-sensor\", \"version\": 2, \"model\": "
                               "\"own.json\", \"channels\": [{\"wavelength\": 660}]}");

  g_assert_cmpstr (oxi_sensor_choose_model (profile, NULL), ==, temp_path ("own.json"));
  g_assert_cmpstr (oxi_sensor_choose_model ("five-wavelength", ""), ==, "five-wavelength");
  g_assert_cmpstr (oxi_sensor_choose_model ("five-wavelength", "generic"), ==, "generic");
  g_assert_null (oxi_sensor_choose_model ("max30102", NULL));
  g_assert_null (oxi_sensor_choose_model (temp_path ("absent.json"), NULL));
  g_assert_null (oxi_sensor_choose_model (NULL, NULL));
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/regression/generic-curve", test_generic_curve);
  g_test_add_func ("/regression/outside-the-range", test_outside_the_range);
  g_test_add_func ("/regression/derived-features", test_derived_features);
  g_test_add_func ("/regression/change-while-playing", test_change_while_playing);
  g_test_add_func ("/regression/must-fit", test_asked_for_model_must_fit);
  g_test_add_func ("/regression/many-terms", test_many_terms);
  g_test_add_func ("/model/bad-files", test_bad_files);
  g_test_add_func ("/model/saved-by-notepad", test_saved_by_notepad);
  g_test_add_func ("/regression/sensor-names-model", test_sensor_names_model);
  g_test_add_func ("/regression/spread", test_spread);
  return test_run ();
}
