/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/board.h"

#include "formats/json/oxitubejson.h"

#define FIELDS "absorbance_in_663,absorbance_in_933,absorbance_out_663,absorbance_out_933"
#define TUBE                                                                                       \
  "oxitubesrc swing=20 dilute-at=100 duration=200 ! oxiabsorbance references=simulated-tube ! "    \
  "oxiecmo model=simulated-tube"

/* Nakano's curves, with d = -1.1. */
static gdouble
red_absorbance (gdouble saturation, gdouble weight, gdouble infrared)
{
  gdouble mixed = weight * (0.0764 * exp (0.0319 * saturation) + 0.178) +
                  (1 - weight) * (0.169 * exp (0.0226 * saturation) + 0.0462);

  return mixed * (infrared - 1.1) + 1.1;
}

static gdouble
measure (GstHarness *harness, gdouble inflow, gdouble outflow, gdouble weight, const gchar *field)
{
  gst_harness_push (harness,
                    row_buffer (0,
                                (gdouble[]){ red_absorbance (inflow, weight, 0.4), 0.4,
                                             red_absorbance (outflow, weight, 0.45), 0.45 },
                                4));
  return pull_field (harness, field);
}

static void
test_inverts_any_mix (void)
{
  g_autoptr (GstHarness) harness = harness_for_readings ("oxiecmo outflow-saturation=97", FIELDS);
  g_autoptr (GRand) random = g_rand_new_with_seed (41);

  for (guint i = 0; i < 200; i++) {
    gdouble saturation = g_rand_double_range (random, 0, 100), weight = g_rand_double (random);

    assert_near (measure (harness, saturation, 97, weight, "svo2"), saturation, 1e-6);
    assert_near (measure (harness, saturation, 97, weight, "concentration_weight"), weight, 1e-9);
  }
}

static void
test_outside_the_span (void)
{
  g_autoptr (GstHarness) harness = harness_for_readings ("oxiecmo", FIELDS);

  g_assert_true (isnan (measure (harness, 60, 100, 1.4, "svo2")) &&
                 isnan (measure (harness, 120, 100, 0.5, "svo2")));
  assert_near (measure (harness, 60, 100, -0.4, "concentration_weight"), -0.4, 1e-9);
  assert_near (measure (harness, 60, 100, -0.4, "status"),
               OXI_STATUS_OUTSIDE_CALIBRATION | OXI_STATUS_UNCALIBRATED, 0);
}

static void
test_air (void)
{
  g_autoptr (Result) empty =
      run ("oxitubesrc chb=0 duration=5 ! oxiabsorbance references=simulated-tube ! oxiecmo !");
  g_autoptr (Result) bubble = run ("oxitubesrc bubble-at=10 duration=20 ! oxiabsorbance "
                                   "references=simulated-tube ! oxiecmo model=simulated-tube !");

  assert_all_near (empty, 0, "status",
                   OXI_STATUS_AIR | OXI_STATUS_UNCALIBRATED | OXI_STATUS_SIMULATED, 0);
  g_assert_true (status_at (bubble, 9) & OXI_STATUS_AIR);
  g_assert_cmpuint (count_values (bubble, "svo2"), ==, 19);
}

static gdouble
mean_error (const Result *result)
{
  gdouble sum = 0;

  for (guint row = 120; row < 200; row++)
    sum += fabs (cell (result, row, "svo2") - cell (result, row, "true_svo2"));
  return sum / 80;
}

static void
test_dilution (void)
{
  g_autoptr (Result) corrected = run (TUBE " !");
  g_autoptr (Result) plain = run (TUBE " weight=1 !");

  g_test_message ("MAE after the dilution: %.2f with the correction, %.2f without",
                  mean_error (corrected), mean_error (plain));
  g_assert_cmpuint (count_values (corrected, "svo2"), ==, 200);
  g_assert_cmpfloat (mean_error (corrected), <, 1);
  g_assert_cmpfloat (mean_error (plain), >, 5);
}

static gdouble
shine (GstHarness *harness, gdouble intensity, const gchar *field)
{
  gst_harness_push (harness, row_buffer (0, &intensity, 1));
  return pull_field (harness, field);
}

static void
test_capture (void)
{
  g_autofree gchar *chain =
      g_strconcat ("oxiabsorbance capture-rows=2 references=", temp_path ("tube.json"), NULL);
  g_autoptr (GstHarness) harness = harness_for_readings (chain, "intensity_in_663");
  g_autoptr (GstElement) element = gst_harness_find_element (harness, "oxiabsorbance");

  assert_near (shine (harness, 50, "status"), OXI_STATUS_NO_REFERENCE, 0);
  for (guint i = 0; i < 2; i++) {
    gst_util_set_object_arg (G_OBJECT (element), "capture", i ? "water" : "dark");
    shine (harness, 1000 * i + 9, "status");
    shine (harness, NAN, "status");
    assert_near (shine (harness, 1000 * i + 11, "status"), OXI_STATUS_NO_REFERENCE, 0);
  }
  assert_near (shine (harness, 20, "absorbance_in_663"), 2, 1e-12);
  assert_near (shine (harness, 10, "status"), OXI_STATUS_LOW_SNR, 0);

  g_autoptr (GstHarness) later = harness_for_readings (chain, "intensity_in_663");
  assert_near (shine (later, 10010, "absorbance_in_663"), -1, 1e-12);
}

static void
capture (GstHarness *harness, const gchar *reference, gdouble intensity)
{
  g_autoptr (GstElement) element = gst_harness_find_element (harness, "oxiabsorbance");

  gst_util_set_object_arg (G_OBJECT (element), "capture", reference);
  assert_near (shine (harness, intensity, "capturing"), *reference == 'd' ? 1 : 2, 0);
  for (guint row = 2; row <= 5; row++)
    assert_near (shine (harness, intensity, "capture_progress"), row / 5.0, 0);
}

static void
assert_needs (GstHarness *harness, gdouble intensity, OxiCapture needed, OxiReferenceFault fault)
{
  assert_near (shine (harness, intensity, "reference_needed"), needed, 0);
  assert_near (shine (harness, intensity, "reference_fault"), fault, 0);
  assert_near (shine (harness, intensity, "status"), fault ? OXI_STATUS_NO_REFERENCE : 0, 0);
  g_assert_cmpint (!isnan (shine (harness, intensity, "absorbance_in_663")), ==, !fault);
}

static void
test_leads_through_references (void)
{
  g_autoptr (GstHarness) harness = harness_for_readings ("oxiabsorbance", "intensity_in_663");

  assert_needs (harness, 500, OXI_CAPTURE_DARK, OXI_REFERENCE_MISSING);
  capture (harness, "dark", 100);
  assert_needs (harness, 500, OXI_CAPTURE_WATER, OXI_REFERENCE_MISSING);
  capture (harness, "water", 100);
  assert_needs (harness, 500, OXI_CAPTURE_DARK, OXI_REFERENCE_DARK_NOT_BELOW);
  capture (harness, "dark", 99);
  assert_needs (harness, 500, OXI_CAPTURE_WATER, OXI_REFERENCE_IMPLAUSIBLE);
  capture (harness, "water", 1000);
  assert_needs (harness, 500, OXI_CAPTURE_NONE, OXI_REFERENCE_GOOD);
  assert_needs (harness, 50, OXI_CAPTURE_DARK, OXI_REFERENCE_IMPLAUSIBLE);
  assert_needs (harness, 20000, OXI_CAPTURE_WATER, OXI_REFERENCE_IMPLAUSIBLE);
}

static void
test_damaged_references (void)
{
  const gchar *path = write_file ("broken.json", "{\"form");
  g_autofree gchar *chain = g_strconcat ("oxiabsorbance optional=true references=", path, NULL);
  g_autoptr (Result) strict = run ("oxitubesrc duration=1 ! oxiabsorbance references=%s !", path);
  g_autoptr (GstHarness) harness = harness_for_readings (chain, "intensity_in_663");

  assert_contains (strict->error, "broken.json");
  assert_needs (harness, 500, OXI_CAPTURE_DARK, OXI_REFERENCE_DAMAGED);
  capture (harness, "dark", 100);
  assert_needs (harness, 500, OXI_CAPTURE_WATER, OXI_REFERENCE_MISSING);
  g_assert_cmpstr (read_file (temp_path ("broken.json.damaged")), ==, "{\"form");
}

static void
test_contents (void)
{
  const gchar *path = temp_path ("contents.json");
  g_autoptr (Result) dark =
      run ("oxitubesrc content=dark duration=5 ! oxiabsorbance capture=dark references=%s !", path);
  g_autoptr (Result) water = run (
      "oxitubesrc content=water duration=5 ! oxiabsorbance capture=water references=%s !", path);
  g_autoptr (Result) blood = run ("oxitubesrc svo2=70 duration=5 ! oxiabsorbance references=%s ! "
                                  "oxiecmo model=simulated-tube !",
                                  path);
  g_autoptr (Result) air = run ("oxitubesrc content=air duration=5 ! oxiabsorbance references=%s ! "
                                "oxiecmo model=simulated-tube !",
                                path);

  assert_near (cell (dark, 4, "reference_needed"), OXI_CAPTURE_WATER, 0);
  assert_near (cell (water, 4, "reference_needed"), OXI_CAPTURE_NONE, 0);
  assert_all_near (blood, 0, "svo2", 70, 2);
  assert_all_near (air, 0, "status_svo2", OXI_STATUS_AIR, 0);
}

/* It falls silent after five lines. */
static void
encode_tube (GByteArray *bytes, guint index, guint32 red, guint32 infrared)
{
  if (index < 5)
    append_text (bytes,
                 "intensity_in_663=%u,intensity_in_933=40500,intensity_out_663=900,intensity_out_"
                 "933=800\r\n",
                 1000 + index);
}

static void
test_slow_board (void)
{
  g_autoptr (Board) board = board_new ((BoardPlan){ encode_tube, .rate = 1, .seconds = 10 });
  g_autofree gchar *description =
      g_strdup_printf ("oxisensorsrc device=%s protocol=text ! oxiaverage ! oxiabsorbance "
                       "references=simulated-tube !",
                       temp_path ("tty"));
  g_autoptr (Result) result = board_run (board, description);

  g_assert_cmpstr (result->error, ==, NULL);
  assert_near (cell (result, 0, "absorbance_in_933"), 2, 1e-3);
  assert_near (cell (result, count_values (result, "intensity_in_663") - 1, "intensity_in_663"),
               1004, 0);
  g_assert_cmpint (status_at (result, result->n_rows - 1), ==, OXI_STATUS_GAP);
}

static void
test_missing_input (void)
{
  g_autoptr (Result) no_intensity = run ("oxitestsrc ! oxivitals ! oxiabsorbance !");
  g_autoptr (Result) no_absorbance = run ("oxitubesrc ! oxiecmo !");
  g_autoptr (Result) wrong_model =
      run ("oxitubesrc ! oxiecmo model=%s !",
           write_file ("model.json", "{\"format\": \"gst-oximetry-model\"}"));

  assert_contains (no_intensity->error, "intensity_in_663 is needed");
  assert_contains (no_absorbance->error, "absorbance_in_663 is needed");
  assert_contains (wrong_model->error, "gst-oximetry-tube-model");
}

/* Among wavelengths that carry only noise, two follow the paper's curves. */
static const gchar *
write_samples (void)
{
  g_autoptr (GString) text = g_string_new ("Hb (g/dl),sO2,650,663,700,800,933,950\n");
  g_autoptr (GRand) random = g_rand_new_with_seed (42);

  for (guint i = 0; i < 30; i++) {
    guint step = i / 10;
    gdouble weight = step / 2.0, saturation = 10 + 10 * (i % 10),
            infrared = g_rand_double_range (random, 0.2, 0.6);

    g_string_append_printf (text, "%g,%g,%g,%.9g,%g,%g,%.9g,%g\n", 4.2 + 6.4 * weight, saturation,
                            g_rand_double (random), red_absorbance (saturation, weight, infrared),
                            g_rand_double (random), g_rand_double (random), infrared,
                            g_rand_double (random));
  }
  return write_file ("samples.csv", text->str);
}

static void
test_preparation (void)
{
  g_autoptr (Outcome) searched =
      run_oxi ("ecmo %s --json --report %s", write_samples (), temp_path ("report.html"));
  g_autoptr (Outcome) told =
      run_oxi ("ecmo %s --wavelengths 933,663 --offset -1.1 --json --output %s", write_samples (),
               temp_path ("model.json"));
  OxiTubeModel model;

  assert_near (json_number (searched, "red"), 663, 0);
  assert_near (json_number (searched, "infrared"), 933, 0);
  assert_near (json_number (searched, "offset"), -1.1, 0.05);
  assert_contains (read_file (temp_path ("report.html")), "By Hb (g/dl)");

  g_assert_true (oxi_tube_model_load (&model, temp_path ("model.json"), NULL));
  assert_near (model.high.beta, 0.0319, 1e-6);
  assert_near (model.low.alpha, 0.169, 1e-5);
  assert_near (json_number (told, "error.mae"), 0, 1e-4);
  assert_near (json_number (told, "by_saturation.50-60.n"), 3, 0);
}

static void
test_preparation_refusals (void)
{
  static const gchar *const cases[][2] = {
    { "concentration,saturation,663,933\n10,50,1,1\n10,100,0.5,1\n",
      "at least two concentrations" },
    { "concentration,saturation,663,933\n10,50,1,1\n5,100,0.5,1\n",
      "needs 4 different saturations" },
    { "concentration,saturation,663\n10,50,1\n", "At least two columns of absorbances" },
    { "concentration,saturation,663,933\n10,50,,1\n", "Line 2, column 663: the value is missing" },
    { "saturation,663,933\n50,1,1\n", "no column “concentration”" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (Outcome) outcome = run_oxi ("ecmo %s", write_file ("samples.csv", cases[i][0]));

    assert_refused (outcome, cases[i][1]);
  }
}

static void
test_built_in_model_is_current (void)
{
  g_autoptr (Outcome) simulated = run_oxi ("tube --output %s", temp_path ("tube.csv"));
  g_autoptr (Outcome) fitted =
      run_oxi ("ecmo %s --wavelengths 663,933 --json", temp_path ("tube.csv"));
  OxiTubeModel model;

  g_assert_cmpint (simulated->status, ==, 0);
  g_assert_true (oxi_tube_model_load (&model, "simulated-tube", NULL));
  assert_near (json_number (fitted, "error.rmse"), model.rmse, 0.01);
  g_assert_cmpint (model.origin, ==, OXI_ORIGIN_SIMULATED);
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/ecmo/inverts-any-mix", test_inverts_any_mix);
  g_test_add_func ("/ecmo/outside-the-span", test_outside_the_span);
  g_test_add_func ("/ecmo/air", test_air);
  g_test_add_func ("/ecmo/dilution", test_dilution);
  g_test_add_func ("/ecmo/missing-input", test_missing_input);
  g_test_add_func ("/absorbance/capture", test_capture);
  g_test_add_func ("/absorbance/leads-through", test_leads_through_references);
  g_test_add_func ("/absorbance/damaged", test_damaged_references);
  g_test_add_func ("/ecmo/contents", test_contents);
  g_test_add_func ("/ecmo/slow-board", test_slow_board);
  g_test_add_func ("/preparation/finds-the-paper", test_preparation);
  g_test_add_func ("/preparation/refusals", test_preparation_refusals);
  g_test_add_func ("/preparation/built-in-model", test_built_in_model_is_current);
  return test_run ();
}
