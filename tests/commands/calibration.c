/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* oxi calibrate and oxi score. */

#include "tests/support/support.h"

#include "formats/json/oximodeljson.h"
#include "models/regression/oxirepeated.h"

/* Gewiß 2019, table 4.7. */
#define TABLE_4_7                                                                                  \
  "so2,r_660_905\n99.9,0.4892\n93.8,0.7278\n90.2,0.8008\n75.7,1.1641\n68.3,1.3127\n67.0,1.3771\n"

typedef void (*RowFunc) (GString *text, guint row, GRand *random);

static const gchar *
write_table (const gchar *name, const gchar *header, guint n_rows, RowFunc func)
{
  g_autoptr (GString) text = g_string_new (header);
  g_autoptr (GRand) random = g_rand_new_with_seed (11);

  for (guint row = 0; row < n_rows; row++)
    func (g_string_append_c (text, '\n'), row, random);
  return write_file (name, g_string_append_c (text, '\n')->str);
}

static OxiModel *
fit (const gchar *table, const gchar *options)
{
  g_autoptr (Outcome) outcome =
      run_oxi ("calibrate %s %s --output %s", table, options, temp_path ("model.json"));

  g_assert_cmpstr (outcome->err, ==, "");
  return oxi_model_load (temp_path ("model.json"), NULL);
}

static gdouble
coefficient (const OxiModel *model, guint term)
{
  return g_array_index (((OxiPolynomial *) model->outputs->pdata[0])->terms, OxiTerm, term)
      .coefficient;
}

/* The coefficients are NumPy's polyfit. */
static void
test_table_4_7 (void)
{
  g_autoptr (OxiModel) model = fit (write_file ("pig.csv", TABLE_4_7),
                                    "--target so2 --features r_660_905 --terms quadratic --cv loo");
  const OxiPolynomial *curve = model->outputs->pdata[0];

  assert_near (coefficient (model, 0), 110.91245991, 1e-7);
  assert_near (coefficient (model, 1), -15.88948989, 1e-7);
  assert_near (coefficient (model, 2), -12.1028012, 1e-7);
  g_assert_cmpstr (curve->field, ==, "spo2");
  g_assert_cmpint (model->origin, ==, OXI_ORIGIN_FITTED);
  assert_near (g_array_index (curve->ranges, OxiRange, 0).max, 1.3771, 0);

  g_autoptr (Light) light = light_new (FINGER (.ratio = 0.8008));
  g_autofree gchar *chain = g_strconcat ("oxivitals model=", temp_path ("model.json"), NULL);
  g_autoptr (Result) result = run_light (light, chain);
  assert_all_near (result, 0, "spo2", 90.2, 0.5);
  assert_all_near (result, 0, "spo2_uncertainty", curve->rmse, 0.01);
  assert_all_near (result, 0, "status", OXI_STATUS_OK, 0);
}

/* A line's leave-one-out residual is its residual over 1 - leverage. */
static void
test_leave_one_out (void)
{
  static const gdouble x[] = { 0, 1, 2, 3, 4 }, y[] = { 1, 0, 3, 3, 3 };
  g_autoptr (Outcome) outcome = run_oxi ("calibrate %s --target y --features x --cv loo --json",
                                         write_file ("line.csv", "x,y\n0,1\n1,0\n2,3\n3,3\n4,3\n"));
  gdouble squares = 0, sum = 0, sizes = 0;

  for (guint i = 0; i < 5; i++) {
    gdouble error = (0.6 + 0.7 * x[i] - y[i]) / (1 - 0.2 - pow (x[i] - 2, 2) / 10);

    squares += error * error;
    sum += error;
    sizes += fabs (error);
  }
  gdouble sd = sqrt ((squares - sum * sum / 5) / 4);
  assert_near (json_number (outcome, "cv.rmse"), sqrt (squares / 5), 1e-12);
  assert_near (json_number (outcome, "cv.mae"), sizes / 5, 1e-12);
  assert_near (json_number (outcome, "cv.bias"), sum / 5, 1e-12);
  assert_near (json_number (outcome, "cv.loa_high"), sum / 5 + 1.96 * sd, 1e-12);
}

static void
plane_row (GString *text, guint row, GRand *random)
{
  gdouble a = random_normal (random), b = a + 10 * random_normal (random),
          c = 100 + 0.1 * random_normal (random);

  g_string_append_printf (text, "%u,%s,%.12g,%.12g,%.12g,%.12g,%.12g", row % 8,
                          row % 8 < 2 ? "dark" : "light", a, b, c, 2 * a,
                          80 + 5 * a - 0.3 * b + 4 * (c - 100) + 0.2 * random_normal (random));
}

#define PLANE write_table ("plane.csv", "subject,skin,a,b,c,twice_a,spo2", 200, plane_row)

static void
test_all_components_are_least_squares (void)
{
  static const gchar *const variants[] = { "pls --scale zscore", "pls --scale minmax",
                                           "pls --scale none", "pcr --scale zscore",
                                           "pcr --scale none" };
  g_autoptr (OxiModel) expected = fit (PLANE, "--target spo2 --features a,b,c --group subject");

  assert_near (coefficient (expected, 1), 5, 0.05);
  for (guint i = 0; i < G_N_ELEMENTS (variants); i++) {
    g_autofree gchar *options =
        g_strconcat ("--target spo2 --features a,b,c --group subject --components 3 --method ",
                     variants[i], NULL);
    g_autoptr (OxiModel) model = fit (PLANE, options);

    for (guint t = 0; t < 4; t++)
      assert_near (coefficient (model, t), coefficient (expected, t), 1e-6);
  }
}

/* With orthogonal features, one component of PCR keeps the wider feature alone, and one of PLS
 * points along the covariances (8, 2). */
static void
test_one_component (void)
{
  const gchar *table = write_file ("square.csv", "a,b,y\n2,1,6\n2,-1,2\n-2,1,-2\n-2,-1,-6\n");
  g_autoptr (OxiModel) pcr =
      fit (table, "--target y --features a,b --method pcr --components 1 --scale none");
  g_autoptr (OxiModel) pls =
      fit (table, "--target y --features a,b --method pls --components 1 --scale none");

  assert_near (coefficient (pcr, 1), 2, 1e-12);
  assert_near (coefficient (pcr, 2), 0, 1e-12);
  assert_near (coefficient (pls, 1), 8 * 68.0 / 260, 1e-12);
  assert_near (coefficient (pls, 2), 2 * 68.0 / 260, 1e-12);
}

static void
test_balance (void)
{
  /* At x = 0, three rows say 0 and one says 10. Evened out, that is 5. */
  const gchar *table =
      write_file ("skewed.csv", "x,y\n0,0\n0,0\n0,0\n0,10\n1,20\n1,20\n1,20\n1,20\n");
  g_autoptr (OxiModel) plain = fit (table, "--target y --features x");
  g_autoptr (OxiModel) balanced = fit (table, "--target y --features x --balance");

  assert_near (coefficient (plain, 0), 2.5, 1e-12);
  assert_near (coefficient (balanced, 0), 5, 1e-12);
}

static void
test_breakdowns_and_schemes (void)
{
  g_autoptr (Outcome) all = run_oxi (
      "calibrate %s --target spo2 --features a,b,c --group subject --by skin --json", PLANE);
  g_autoptr (Outcome) some = run_oxi ("calibrate %s --target spo2 --features a,b,c --where "
                                      "skin=light --where 'subject != 7' --folds 4 --json",
                                      PLANE);
  g_autoptr (Outcome) held = run_oxi (
      "calibrate %s --target spo2 --features a,b,c --group subject --cv holdout --json", PLANE);

  assert_near (json_number (all, "cv.rmse"), 0.2, 0.03);
  assert_near (json_number (all, "cv.precision"), 0.2, 0.03);
  assert_near (json_number (all, "cv.r2"), 1, 0.005);
  assert_near (json_number (all, "by.skin.dark.n"), 50, 0);
  assert_near (json_number (all, "by.subject.3.n"), 25, 0);
  g_assert_cmpfloat (json_number (all, "by_saturation.70-80.n"), >, 60);
  assert_near (json_number (some, "cv.n"), 125, 0);
  assert_contains (some->err, "--group subject");
  assert_near (json_number (held, "cv.n"), 50, 0);
}

static void
noise_row (GString *text, guint row, GRand *random)
{
  for (guint i = 0; i < 26; i++)
    g_string_append_printf (text, "%s%.6f", i ? "," : "", random_normal (random));
}

/* Selecting once, on all rows, would seem to explain much of this noise. */
static void
test_stepwise_is_honest (void)
{
  const gchar *features = "a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,r,s,t,u,v,w,x,z";
  g_autofree gchar *header = g_strconcat ("y,", features, NULL);
  g_autoptr (Outcome) noise = run_oxi ("calibrate %s --target y --features %s --stepwise 6 --json",
                                       write_table ("noise.csv", header, 30, noise_row), features);
  g_autoptr (Outcome) real = run_oxi (
      "calibrate %s --target spo2 --features subject,a,twice_a,b,c --stepwise 5 --json", PLANE);

  g_assert_cmpfloat (json_number (noise, "cv.rmse"), >, json_number (noise, "mean_only.rmse"));
  assert_contains (noise->err, "no better than predicting the mean");
  assert_near (json_number (real, "chosen_in_folds.c"), 10, 0);
  assert_near (json_number (real, "chosen_in_folds.subject"), 0, 0);
  assert_near (json_number (real, "chosen_in_folds.a") +
                   json_number (real, "chosen_in_folds.twice_a"),
               10, 0);
}

static void
narrow_row (GString *text, guint row, GRand *random)
{
  gdouble spo2 = g_rand_double_range (random, 96, 100);

  g_string_append_printf (text, "%g,%g", spo2,
                          (110 - spo2) / 25 + 0.1 + 0.04 * random_normal (random));
}

static void
wide_row (GString *text, guint row, GRand *random)
{
  g_string_append_printf (text, "%g,%g", 60 + row * 0.1, (50 - row * 0.1) / 25);
}

/* Healthy volunteers cannot show the slope. Simulated rows bring it, and the real ones the offset.
 */
static void
test_simulated_rows (void)
{
  const gchar *real = write_table ("real.csv", "spo2,r_660_905", 40, narrow_row);
  g_autoptr (Outcome) outcome = run_oxi (
      "calibrate %s --target spo2 --features r_660_905 --simulated %s --output %s --json", real,
      write_table ("wide.csv", "spo2,r_660_905", 400, wide_row), temp_path ("model.json"));
  g_autoptr (OxiModel) model = oxi_model_load (temp_path ("model.json"), NULL);

  assert_near (json_number (outcome, "cv.n"), 40, 0);
  assert_near (oxi_polynomial_evaluate (model->outputs->pdata[0], &(gdouble){ 1.7 }), 70, 0.5);
  g_assert_cmpint (model->origin, ==, OXI_ORIGIN_SIMULATED);
}

static void
methb_row (GString *text, guint row, GRand *random)
{
  gdouble so2 = g_rand_double_range (random, 70, 100),
          methb = row % 2 ? g_rand_double_range (random, 3, 15) : 0;

  g_string_append_printf (text, "%.12g,%.12g,%.12g,%.12g", so2, methb, 1 / ((so2 + methb) / 200),
                          (130 - so2 + 2 * methb) / 30);
}

/* The two curves differ by exactly three times the MetHb. */
static void
test_difference_method (void)
{
  g_autoptr (Outcome) outcome = run_oxi (
      "calibrate %s --target methb --features r_660_635,r_635_905 --method difference --json",
      write_table ("methb.csv", "so2,methb,r_635_660,r_635_905", 60, methb_row));

  assert_near (json_number (outcome, "cv.rmse"), 0, 1e-6);
}

static void
test_refusals (void)
{
  const gchar *plane = PLANE, *pig = write_file ("pig.csv", TABLE_4_7);
  const gchar *cases[][3] = {
    { plane, "--target spo2 --features a,b,twice_a",
      "collinear or constant, so no one fit is best: a, twice_a" },
    { plane, "--target spo2 --features a,d",
      "plane.csv: There is no column “d”. The columns are: subject, skin" },
    { plane, "--target spo2 --features skin", "Line 2, column skin: “dark” is no number" },
    { plane, "--target spo2 --features a --where a~3", "is no condition" },
    { plane, "--target spo2 --features a --where 'a>99'", "No row is left" },
    { plane, "--target spo2 --features a --method ridge", "ols|pls|pcr|difference" },
    { plane, "--target spo2 --features a --cv group", "needs --group" },
    { plane, "--target spo2 --features a --where subject=1 --group subject", "at least two" },
    { plane, "--target spo2 --features spo2", "cannot be a feature" },
    { plane, "--features a", "--target is missing" },
    { pig, "--target so2 --features r_660_905,r_905_660 --terms cubic",
      "Too few rows: this fit needs at least 10, and has 6" },
    { pig, "--target so2 --features r_660_905 --method difference", "takes two features" },
    { write_file ("wide.csv", "a,y\n1,2\n2,3,5\n"), "--target y --features a",
      "Line 3 has 3 cells" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (Outcome) outcome = run_oxi ("calibrate %s %s", cases[i][0], cases[i][1]);

    assert_refused (outcome, cases[i][2]);
  }
}

static void
test_as_people_save_it (void)
{
  const gchar *messy = write_file (
      "messy.csv", "\xef\xbb\xbfStudy of sO2 in one pig;;\r\n\r\nsO2 "
                   "[%];r_660_905;note\r\n%;-;\r\n99,9;0,4892;first\r\n93,8 %;0,7278;\r\n"
                   "n/"
                   "a;0,75;clotted\r\n90,2;0,8008\r\n75,7;1,1641;\r\n;;\r\n68,3;1,3127;\r\n67;1,"
                   "3771;\r\nMean;0,98;\r\n");
  g_autoptr (Outcome) found =
      run_oxi ("calibrate %s --target so2 --features r_660_905 --cv loo --json", messy);
  g_autoptr (Outcome) clean =
      run_oxi ("calibrate %s --target so2 --features r_660_905 --cv loo --json",
               write_file ("pig.csv", TABLE_4_7));

  g_assert_cmpstr (found->out, ==, clean->out);
  assert_contains (found->err, "Mean");
}

static void
test_report (void)
{
  const gchar *table =
      write_file ("<i>.csv", "<b>who</b>,x,y\n<script>a</script>,1,2\nb,2,4.1\nc,3,5.9\nd,4,8\n");
  g_autoptr (Outcome) outcome =
      run_oxi ("calibrate '%s' --target y --features x --group '<b>who</b>' --report %s", table,
               temp_path ("report.html"));
  const gchar *page = read_file (temp_path ("report.html"));

  g_assert_cmpint (outcome->status, ==, 0);
  assert_contains (page, "&lt;script&gt;a");
  assert_contains (page, "Bland-Altman");
  assert_contains (page, "Calibration curve: x");
  g_assert_false (strstr (page, "<script") || strstr (page, "<i>") || strstr (page, "<b>who") ||
                  strstr (page, "http"));
}

static void
test_score_and_append (void)
{
  const gchar *model = temp_path ("both.json");
  g_autoptr (Outcome) first =
      run_oxi ("calibrate %s --target y --field methb --features x --output %s",
               write_file ("a.csv", "x,y,z\n0,0,9\n1,2,8\n2,4,7\n"), model);
  g_autoptr (Outcome) second =
      run_oxi ("calibrate %s --target z --field cohb --features x --output %s --append",
               temp_path ("a.csv"), model);
  g_autoptr (Outcome) score =
      run_oxi ("score %s --model %s --json --output %s",
               write_file ("b.csv", "x,methb,cohb\n0.5,4,8.5\n1.5,6,7.5\n5,10,4\n"), model, model);
  g_autoptr (OxiModel) rescored = oxi_model_load (model, NULL);

  g_assert_cmpint (first->status + second->status, ==, 0);
  assert_near (json_number (score, "methb.score.bias"), -3, 1e-9);
  assert_near (json_number (score, "cohb.score.rmse"), 0, 1e-9);
  assert_near (json_number (score, "cohb.outside_calibration"), 1, 0);
  assert_near (((OxiPolynomial *) rescored->outputs->pdata[0])->rmse, 3, 1e-9);
}

/* The error is normal, with a deviation of exp (2 x). */
static void
add_widening_row (GString *text, guint row, GRand *random)
{
  gdouble x = g_rand_double (random), size = sqrt (-2 * log (1 - g_rand_double (random)));
  gdouble noise = size * cos (2 * G_PI * g_rand_double (random));

  g_string_append_printf (text, "%u,%.0fe-6,%.0fe-6", row / 4, 1e6 * x,
                          1e6 * (40 + 20 * x + exp (2 * x) * noise));
}

static gdouble
state_uncertainty (const OxiModel *model, gdouble x)
{
  const OxiPolynomial *output = model->outputs->pdata[0];

  return output->rmse * oxi_polynomial_get_spread (output, &x);
}

static void
test_uncertainty_follows_errors (void)
{
  const gchar *table = write_table ("wide.csv", "subject,x,cohb", 4000, add_widening_row);
  const gchar *options = "--target cohb --features x --group subject --folds 3";
  g_autofree gchar *varying = g_strconcat (options, " --uncertainty linear", NULL);
  g_autoptr (Outcome) flat = run_oxi ("calibrate %s %s --json", table, options);
  g_autoptr (Outcome) fitted = run_oxi ("calibrate %s %s --json", table, varying);
  g_autoptr (OxiModel) model = fit (table, varying);

  g_assert_cmpfloat (json_number (flat, "uncertainty.by_estimate.4.covered"), <, 0.85);
  assert_near (json_number (fitted, "uncertainty.by_estimate.4.covered"), 0.954, 0.025);
  assert_near (json_number (fitted, "uncertainty.all.shown"), log (4) / 2, 0.04);
  assert_near (state_uncertainty (model, 0.2) / exp (0.4), 1, 0.06);
  assert_near (state_uncertainty (model, 0.9) / exp (1.8), 1, 0.06);
  /* No less than the best tenth of the rows bore out. */
  assert_near (state_uncertainty (model, -5), exp (0.1), 0.1);

  /* Scoring on the easy rows alone must not count their ease twice. */
  g_autoptr (Outcome) score = run_oxi ("score %s --model %s --where x<0.4 --output %s", table,
                                       temp_path ("model.json"), temp_path ("easy.json"));
  g_assert_cmpint (score->status, ==, 0);
  g_autoptr (OxiModel) rescored = oxi_model_load (temp_path ("easy.json"), NULL);
  assert_near (state_uncertainty (rescored, 0.9) / exp (1.8), 1, 0.08);

  g_autoptr (Outcome) few = run_oxi ("calibrate %s %s --where subject<20", table, varying);
  assert_contains (few->err, "needs 100 held-out rows");
}

/* The example of Bland and Altman 2007, where the true value varies. */
static void
test_repeated_measures (void)
{
  static const gdouble rv[] = { 7.83, 7.42, 7.89, 7.12, 7.88, 6.16, 7.26, 6.71, 6.54, 4.75,
                                5.24, 4.86, 4.78, 6.05, 5.42, 4.21, 3.61, 3.72, 3.87, 3.92,
                                3.13, 2.98, 2.85, 3.17, 3.09, 3.12, 5.92, 6.42, 5.92, 6.27,
                                7.13, 6.62, 6.58, 6.93, 4.54, 4.81, 5.11, 5.29, 5.39, 5.57,
                                4.48, 4.92, 3.97, 4.22, 4.65, 4.74, 4.44, 4.50, 6.78, 6.07,
                                6.52, 6.42, 6.41, 5.76, 5.06, 4.72, 4.90, 4.80, 4.90, 5.10 };
  static const gdouble ic[] = { 6.57, 5.62, 6.90, 6.57, 6.35, 4.06, 4.29, 4.26, 4.09, 4.71,
                                5.50, 5.08, 5.02, 6.01, 5.67, 4.14, 4.20, 4.61, 4.68, 5.04,
                                3.03, 2.86, 2.77, 2.46, 2.32, 2.43, 5.90, 5.81, 5.70, 5.76,
                                5.09, 4.63, 4.61, 5.09, 4.72, 4.61, 4.36, 4.20, 4.36, 4.20,
                                3.17, 3.12, 2.96, 4.35, 4.62, 3.16, 3.53, 3.53, 7.20, 6.09,
                                7.00, 7.10, 7.40, 6.80, 4.50, 4.20, 3.80, 3.80, 4.20, 4.50 };
  static const guint counts[] = { 5, 4, 6, 5, 6, 4, 4, 6, 3, 5, 6, 6 };
  guint subjects[G_N_ELEMENTS (rv)], n = 0;

  for (guint s = 0; s < G_N_ELEMENTS (counts); s++)
    for (guint i = 0; i < counts[s]; i++)
      subjects[n++] = s;

  OxiRepeated found = oxi_repeated_measure (rv, ic, subjects, G_N_ELEMENTS (counts), n);
  assert_near (found.sd, 0.99062408, 1e-6);
  assert_near (found.loa_low, -1.3394565, 1e-6);
  assert_near (found.loa_high, 2.5437899, 1e-6);
  g_assert_true (isnan (oxi_repeated_measure (rv, ic, subjects, 1, counts[0]).rmse_high));
}

/* Twelve subjects have offsets with an SD of 2, and 20 rows each with noise of 1.5: Arms is 2.5. */
static void
test_interval_covers (void)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (3);
  gdouble errors[240], zeros[240] = { 0 }, offset = 0;
  guint subjects[240], covered = 0;

  for (guint trial = 0; trial < 4000; trial++) {
    for (guint i = 0; i < 240; i++) {
      offset = i % 20 ? offset : 2 * random_normal (random);
      errors[i] = offset + 1.5 * random_normal (random);
      subjects[i] = i / 20;
    }

    OxiRepeated found = oxi_repeated_measure (errors, zeros, subjects, 12, 240);
    covered += found.rmse_low < 2.5 && found.rmse_high > 2.5;
  }
  assert_near (covered / 40.0, 93, 3);
}

/* The model gives x as it is, from 60 to 100. */
static void
test_trial (void)
{
  g_autoptr (OxiModel) model = fit (write_file ("same.csv", "x,spo2\n60,60\n80,80\n100,100\n"),
                                    "--target spo2 --features x");
  const gchar *table =
      write_file ("trial.csv", "Subject,Skin "
                               "tone,x,spo2\nA,dark,93,87\nA,dark,86,80\nA,dark,95,65\nB,light,85,"
                               "85\nB,light,98,98\nC,dark,94,88\nC,dark,101,99\n");
  g_autoptr (Outcome) json = run_oxi ("score %s --model %s --json --report %s", table,
                                      temp_path ("model.json"), temp_path ("trial.html"));
  const gchar *page = read_file (temp_path ("trial.html"));

  g_assert_nonnull (model);
  assert_near (json_number (json, "spo2.trial.subjects"), 3, 0);
  assert_near (json_number (json, "spo2.trial.arms"), sqrt (3 * 36 / 5.0), 1e-9);
  assert_near (json_number (json, "spo2.trial.hypoxaemic"), 4, 0);
  assert_near (json_number (json, "spo2.trial.missed"), 2, 0);
  assert_near (json_number (json, "spo2.trial.by_skin.dark.bias"), 6, 1e-9);
  assert_near (json_number (json, "spo2.trial.by_skin.light.bias"), 0, 1e-9);
  assert_near (json_number (json, "spo2.withheld_share"), 1 / 7.0, 1e-9);
  assert_contains (json->out, "14 % of the rows would have no spo2");
  assert_contains (json->out, "too uncertain to act on");
  assert_contains (page, "in 2 of 4 rows");
  assert_contains (page, "#009e73\">●</b> C");
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/calibrate/table-4-7", test_table_4_7);
  g_test_add_func ("/calibrate/leave-one-out", test_leave_one_out);
  g_test_add_func ("/calibrate/all-components", test_all_components_are_least_squares);
  g_test_add_func ("/calibrate/one-component", test_one_component);
  g_test_add_func ("/calibrate/balance", test_balance);
  g_test_add_func ("/calibrate/breakdowns-and-schemes", test_breakdowns_and_schemes);
  g_test_add_func ("/calibrate/stepwise-is-honest", test_stepwise_is_honest);
  g_test_add_func ("/calibrate/simulated-rows", test_simulated_rows);
  g_test_add_func ("/calibrate/difference-method", test_difference_method);
  g_test_add_func ("/calibrate/refusals", test_refusals);
  g_test_add_func ("/calibrate/as-people-save-it", test_as_people_save_it);
  g_test_add_func ("/calibrate/report", test_report);
  g_test_add_func ("/score/and-append", test_score_and_append);
  g_test_add_func ("/trial/repeated-measures", test_repeated_measures);
  g_test_add_func ("/trial/interval-covers", test_interval_covers);
  g_test_add_func ("/trial/figures", test_trial);
  g_test_add_func ("/calibrate/uncertainty-follows-errors", test_uncertainty_follows_errors);
  return test_run ();
}
