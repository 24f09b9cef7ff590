/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Adjustment to one blood sample, and the honesty of uncertainties with and without one. */

#include "tests/support/support.h"

#include "formats/json/oximodeljson.h"
#include "formats/json/oxisensorjson.h"
#include "models/optics/oxirowunmixer.h"
#include "models/regression/oxiestimator.h"
#include "models/simulation/oxicohort.h"

#define MODEL(version, more)                                                                       \
  "{\"format\": \"gst-oximetry-model\", \"version\": " #version ", \"name\": \"line\", "           \
  "\"origin\": \"fitted\", \"outputs\": [{\"field\": \"spo2\", \"rmse\": 3, \"features\": "        \
  "[{\"name\": \"r_660_905\", \"min\": 0.4, \"max\": 2}], \"terms\": [{\"coefficient\": 110, "     \
  "\"factors\": []}, {\"coefficient\": -25, \"factors\": [\"r_660_905\"]}]" more "}]}"
#define ADJUSTED(coefficients)                                                                     \
  ", \"adjusted\": [{\"near_rmse\": 1, \"far_rmse\": 2, \"degree\": 1, \"features\": ["            \
  "{\"name\": \"r_660_905\", \"min\": 0.4, \"max\": 2}, "                                          \
  "{\"name\": \"baseline_r_660_905\", \"min\": 0.4, \"max\": 2}, "                                 \
  "{\"name\": \"baseline_spo2\", \"min\": 60, \"max\": 100}], \"coefficients\": [" coefficients    \
  "]}]"

/* An element that is fed a row each second. */
typedef struct {
  GstHarness *harness;
  GstBus *bus;
  guint time;
} Bench;

static void
clear_bench (Bench *bench)
{
  gst_bus_set_flushing (bench->bus, TRUE);
  gst_harness_teardown (bench->harness);
  gst_object_unref (bench->bus);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Bench, clear_bench)

static Bench
bench_with_model (const gchar *model)
{
  g_autofree gchar *chain =
      g_strconcat ("oxiregression model=", write_file ("model.json", model), NULL);
  Bench bench = { harness_for_readings (chain, "time,status,r_660_905"), gst_bus_new (), 0 };

  gst_element_set_bus (bench.harness->element, bench.bus);
  return bench;
}

/* Gives a field of the last row. A ratio of NaN is a probe that is off. */
static gdouble
feed (Bench *bench, guint seconds, gdouble ratio, const gchar *field)
{
  gdouble value = NAN;

  for (guint i = 0; i < seconds; i++) {
    gdouble row[] = { ++bench->time, isnan (ratio) ? OXI_STATUS_NO_PROBE : 0, ratio };

    g_assert_cmpint (gst_harness_push (bench->harness, row_buffer (row[0], row, 3)), ==,
                     GST_FLOW_OK);
    value = pull_field (bench->harness, field);
  }
  return value;
}

static void
refer (Bench *bench, const gchar *reference)
{
  gst_harness_set (bench->harness, "oxiregression", "reference", reference, NULL);
}

static void
assert_warned (Bench *bench, const gchar *text)
{
  g_autoptr (GstMessage) message = gst_bus_pop_filtered (bench->bus, GST_MESSAGE_WARNING);
  g_autoptr (GError) error = NULL;

  g_assert_nonnull (message);
  gst_message_parse_warning (message, &error, NULL);
  assert_contains (error->message, text);
}

/* On the line 110 - 25 R, 95 % is a ratio of 0.6, so a sensor that gives 0.5 has a gain of 1.2. */
static void
test_late_result (void)
{
  g_auto (Bench) bench = bench_with_model (MODEL (1, ""));

  feed (&bench, 700, 0.8, "spo2");
  feed (&bench, 10, 0.5, "spo2");
  assert_near (feed (&bench, 1780, 1, "spo2"), 85, 1e-9);
  refer (&bench, "702:spo2=95");
  assert_near (feed (&bench, 1, 1, "spo2"), 80, 1e-5);
  assert_near (feed (&bench, 40, 1, "status"), OXI_STATUS_ADJUSTED, 0);

  refer (&bench, "702:spo2=96");
  assert_near (feed (&bench, 1, 1, "spo2"), 80, 1e-5);
  assert_warned (&bench, "more than 30 minutes ago");
  gst_harness_set (bench.harness, "oxiregression", "model", "generic", NULL);
  assert_near (feed (&bench, 1, 0.5, "spo2"), 95, 1e-5);
  refer (&bench, "");
  assert_near (feed (&bench, 1, 0.5, "status"), OXI_STATUS_UNCALIBRATED, 0);
}

static void
test_lapses (void)
{
  g_auto (Bench) bench = bench_with_model (MODEL (1, ""));

  refer (&bench, "10:spo2=95");
  assert_near (feed (&bench, 16, 0.5, "spo2"), 97.5, 1e-9);
  assert_near (feed (&bench, 1, 0.5, "spo2"), 95, 1e-5);
  feed (&bench, 1, NAN, "spo2");
  assert_warned (&bench, "The probe came off");
  assert_near (feed (&bench, 1, 0.5, "spo2"), 97.5, 1e-9);
  refer (&bench, "10:spo2=95");
  assert_near (feed (&bench, 1, 0.5, "status"), OXI_STATUS_OK, 0);
  assert_warned (&bench, "has been since");
}

static void
test_refusals (void)
{
  static const gchar *const cases[][2] = {
    { "spo2=96", "a second of the stream" },
    { "-1:spo2=96", "a second of the stream" },
    { "5:", "a second of the stream" },
    { "5:spo2=96,5", "not a field and its value" },
    { "5:spo2=nan", "not a field and its value" },
    { "5:pulse=60", "unknown or repeated" },
    { "5:spo2=96,spo2=97", "unknown or repeated" },
    { "5:spo2=0.96", "from 10 to 100" },
    { "5:methb=60,cohb=60", "more than 100 %" },
    { "5:spo2=70", "too far" },
    { "5:cohb=3", "no field that is measured" },
    { "18:spo2=95", "no steady signal" },
  };
  g_auto (Bench) bench = bench_with_model (MODEL (1, ""));
  g_autoptr (Result) typo = run ("oxitestsrc ! oxivitals reference=96 !");
  g_autoptr (Result) never = run ("oxitestsrc duration=16 ! oxivitals reference=60:spo2=96 !");

  feed (&bench, 20, 0.5, "spo2");
  feed (&bench, 20, 0.8, "spo2");
  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    refer (&bench, cases[i][0]);
    assert_near (feed (&bench, 1, 0.8, "spo2"), 90, 1e-9);
    assert_warned (&bench, cases[i][1]);
  }
  assert_contains (typo->error, "The reference “96” is refused");
  assert_contains (never->warnings->str, "The stream ended");
}

/* The ratio of 0.25 lies beyond the generic curve, and the moment in the first block. */
static void
test_hobby_board (void)
{
  static const gchar *const chains[] = {
    "oxivitals reference=2:spo2=96", "oxiblocksplit ! oxiratio ! oxiunmix reference=2:spo2=96"
  };

  for (guint i = 0; i < 4; i++) {
    g_autoptr (Light) light = light_new (FINGER (.ratio = i < 2 ? 0.33 : 0.25));
    g_autoptr (Result) result = run_light (light, chains[i % 2]);

    assert_all_near (result, 0, "spo2", 96, 0.2);
    g_assert_cmpuint (status_at (result, 0) & (OXI_STATUS_ADJUSTED | OXI_STATUS_LIMITED), ==,
                      OXI_STATUS_ADJUSTED);
  }
}

static void
test_analyse (void)
{
  g_autoptr (Light) light = light_new (FINGER (.ratio = 0.33));
  const gchar *path = light_write (light);
  g_autoptr (Outcome) one = run_oxi ("analyse %s --rate 100 --reference 5:spo2=96 --json", path);
  g_autoptr (Outcome) late = run_oxi ("analyse %s --rate 100 --reference 99:spo2=96", path);

  assert_near (json_number (one, "vitals.spo2.mean"), 96, 0.2);
  assert_contains (late->err, "The reference at 99 s is not used");
}

/* The polynomial is 1 + the sample - 20 × the change of the ratio. */
static void
test_trained_polynomial (void)
{
  g_auto (Bench) bench = bench_with_model (MODEL (2, ADJUSTED ("1, -20, 20, 1")));
  g_autoptr (GError) error = NULL;

  refer (&bench, "1:spo2=95");
  assert_near (feed (&bench, 10, 0.5, "spo2"), 95, 1e-9);
  assert_near (feed (&bench, 1, 0.5, "spo2_uncertainty"), 1, 1e-9);
  assert_near (feed (&bench, 1, 1, "spo2"), 86, 1e-9);
  assert_near (feed (&bench, 1, 1, "spo2_uncertainty"), 2, 1e-9);
  assert_near (feed (&bench, 1, 3, "spo2_below"), 60, 0);

  g_assert_null (oxi_model_load (write_file ("bad.json", MODEL (2, ADJUSTED ("1, 2"))), &error));
  assert_contains (error->message, "Item 1 of “adjusted”: “coefficients” must be a list of 4");
}

/* Each subject's ratio is off by an offset of their own, which one sample reveals exactly. */
static void
test_commands (void)
{
  g_autoptr (GString) text = g_string_new ("subject,spo2,r_660_905\n");
  const gchar *model = temp_path ("fitted.json");

  for (guint i = 0; i < 120; i++) {
    guint subject = i % 12, spo2 = 70 + i * 7 % 29;

    g_string_append_printf (text, "%u,%u,%ue-2\n", subject, spo2,
                            440 - 4 * spo2 + subject * 5 % 12 * 2);
  }
  g_autofree gchar *fit = g_strdup_printf (
      "calibrate %s --target spo2 --features r_660_905 --group subject --json --append -o %s",
      write_file ("study.csv", text->str), model);
  g_autoptr (Outcome) early = run_oxi ("%s --reference spo2", fit);
  g_autoptr (Outcome) plain = run_oxi ("%s", fit);
  assert_refused (early, "without --reference first");
  assert_contains (read_file (model), "\"version\" : 1");
  assert_near (json_number (plain, "adjusted.subjects"), 12, 0);

  g_autoptr (Outcome) trained = run_oxi ("%s --reference spo2", fit);
  g_autoptr (Outcome) score =
      run_oxi ("score %s --model %s --json", temp_path ("study.csv"), model);
  assert_contains (read_file (model), "\"version\" : 2");
  assert_near (json_number (trained, "cv.rmse"), 0, 1e-6);
  assert_near (json_number (score, "spo2.adjusted.n"), 108, 0);
  assert_near (json_number (score, "spo2.adjusted.rmse"), 0, 1e-6);
  g_assert_cmpfloat (json_number (score, "spo2.adjusted.rmse_without"), >, 1);
}

#define N_SUBJECTS 600
#define N_SKINS 3
#define N_FIELDS 3

static const OxiBloodParameter parameters[N_FIELDS] = { OXI_BLOOD_SPO2, OXI_BLOOD_METHB,
                                                        OXI_BLOOD_COHB };

typedef struct {
  OxiDataset *table;
  OxiEstimator *estimator;
  OxiRowUnmixer *unmixer;
} Trial;

static gdouble
read_cell (const OxiDataset *table, guint row, const gchar *name)
{
  return oxi_dataset_get_values (table, oxi_dataset_find (table, name, NULL))[row];
}

static void
read_row (const OxiDataset *table, guint row, gdouble *values)
{
  for (guint column = 0; column < oxi_dataset_count_columns (table); column++)
    values[column] = oxi_dataset_get_values (table, column)[row];
}

/* Reads a subject's second sample, with the fields in the bits of @given from the first. */
static void
read_subject (const Trial *trial, guint subject, guint given, gdouble *value, gdouble *uncertainty)
{
  OxiBloodSample sample = oxi_blood_sample_empty ();
  OxiStatus status = OXI_STATUS_OK;
  gdouble row[64];

  for (guint f = 0; f < N_FIELDS; f++)
    if (given & 1U << f)
      sample.value[parameters[f]] =
          read_cell (trial->table, 2 * subject, oxi_blood_parameter_name (parameters[f]));
  read_row (trial->table, 2 * subject, row);
  if (!(trial->unmixer
            ? oxi_row_unmixer_adjust (trial->unmixer, given ? &sample : NULL, row, NULL)
            : oxi_estimator_adjust (trial->estimator, given ? &sample : NULL, row, NULL)))
    return;
  read_row (trial->table, 2 * subject + 1, row);
  if (trial->unmixer)
    oxi_row_unmixer_process (trial->unmixer, row, value, uncertainty);
  for (guint f = 0; !trial->unmixer && f < N_FIELDS; f++) {
    OxiEstimate estimate = oxi_estimator_process (trial->estimator, f, row, &status);

    value[parameters[f]] = estimate.value;
    uncertainty[parameters[f]] = estimate.uncertainty;
  }
}

#define N_THIRDS 3
/* The thirds of each field's true value, and then those of the reading. */
#define N_PARTS ((N_FIELDS + 1) * N_THIRDS)

/* Each field of the cohort spans 40 points. */
static guint
find_third (OxiBloodParameter parameter, gdouble value)
{
  return CLAMP ((value - (parameter == OXI_BLOOD_SPO2 ? 60 : 0)) * N_THIRDS / 40, 0, N_THIRDS - 1);
}

/* A normal error lies within two standard deviations 95 times in 100. */
static void
check_coverage (const Trial *trial, guint given)
{
  gdouble count[N_FIELDS][N_SKINS] = { 0 }, covered[N_FIELDS][N_SKINS] = { 0 };
  gdouble squares[N_FIELDS] = { 0 }, claimed[N_FIELDS] = { 0 };
  gdouble in_part[N_FIELDS][N_PARTS] = { 0 }, missed[N_FIELDS][N_PARTS] = { 0 };

  for (guint subject = 0; subject < N_SUBJECTS; subject++) {
    OxiBloodSample found = oxi_blood_sample_empty (), uncertainty = found;
    guint skin = (subject + 1) % N_SKINS;

    read_subject (trial, subject, given, found.value, uncertainty.value);
    for (guint f = 0; f < N_FIELDS; f++) {
      OxiBloodParameter p = parameters[f];
      gdouble error =
          found.value[p] - read_cell (trial->table, 2 * subject + 1, oxi_blood_parameter_name (p));

      if (isnan (error))
        continue;
      count[f][skin]++;
      covered[f][skin] += fabs (error) <= 2 * uncertainty.value[p];
      squares[f] += error * error;
      claimed[f] += pow (uncertainty.value[p], 2);
      for (guint by = 0; by <= N_FIELDS; by++) {
        OxiBloodParameter other = by < N_FIELDS ? parameters[by] : p;
        gdouble value = by < N_FIELDS ? read_cell (trial->table, 2 * subject + 1,
                                                   oxi_blood_parameter_name (other))
                                      : found.value[p];
        guint part = by * N_THIRDS + find_third (other, value);

        in_part[f][part]++;
        missed[f][part] += fabs (error) > 2 * uncertainty.value[p];
      }
    }
  }
  for (guint f = 0; f < N_FIELDS; f++) {
    gdouble n = count[f][0] + count[f][1] + count[f][2];

    g_test_message ("given %u, %s: %.0f values, RMSE %.2f, claimed %.2f, covered %.3f %.3f %.3f",
                    given, oxi_blood_parameter_name (parameters[f]), n, sqrt (squares[f] / n),
                    sqrt (claimed[f] / n), covered[f][0] / count[f][0], covered[f][1] / count[f][1],
                    covered[f][2] / count[f][2]);
    for (guint skin = 0; skin < N_SKINS; skin++)
      if (!(covered[f][skin] >= 0.88 * count[f][skin]))
        g_test_fail_printf ("The uncertainty is too narrow for the skin %u", skin);
    for (guint part = 0; !trial->unmixer && part < N_PARTS; part++) {
      g_test_message ("part %u: %.0f of %.0f missed", part, missed[f][part], in_part[f][part]);
      if (missed[f][part] > 0.15 * in_part[f][part] + 1)
        g_test_fail_printf ("The uncertainty is too narrow in the part %u", part);
    }
    /* One claim serves for any baseline, and some baselines give smaller errors than others. */
    if (n < 0.9 * N_SUBJECTS || (!trial->unmixer && sqrt (claimed[f] / squares[f]) > 1.33))
      g_test_fail_printf ("Values are missing, or their uncertainty is needlessly wide");
  }
}

static void
test_coverage (gconstpointer name)
{
  OxiCohort cohort = { .n_subjects = N_SUBJECTS,
                       .n_samples = 2,
                       .spo2 = { 60, 100 },
                       .methb = { 0, 40 },
                       .cohb = { 0, 40 },
                       .led_shift = 2,
                       .healthy_first = 50,
                       .seed = 7 };
  gboolean unmixes = g_str_equal (name, "unmixing");
  const gchar *profile = unmixes ? "eight-wavelength" : name;
  g_autoptr (OxiModel) model = oxi_model_load (profile, NULL);
  OxiTissue tissue = oxi_tissue_default ();
  OxiSensor sensor;

  if (g_str_equal (name, "five-wavelength"))
    cohort.chb = (OxiRange){ 9, 18 };
  g_assert_true (oxi_sensor_load (&sensor, profile, NULL));
  g_autoptr (OxiDataset) table = oxi_cohort_simulate (&cohort, &sensor);
  g_autoptr (OxiEstimator) estimator =
      oxi_estimator_new (model, oxi_dataset_get_names (table), NULL);
  Trial trial = {
    table, estimator,
    unmixes ? oxi_row_unmixer_new (oxi_dataset_get_names (table), &sensor, &tissue, -1, NULL) : NULL
  };

  for (guint given = 0; given < 1U << N_FIELDS; given++)
    check_coverage (&trial, given);
  g_clear_pointer (&trial.unmixer, oxi_row_unmixer_free);
}

/* Total Hb must follow the blood more than it clings to the sample. */
static void
test_bleed_shows (void)
{
  OxiCohort cohort = { .n_subjects = 60,
                       .n_samples = 2,
                       .spo2 = { 90, 100 },
                       .methb = { 0, 2 },
                       .cohb = { 0, 2 },
                       .chb = { 9, 18 },
                       .led_shift = 2 };
  g_autoptr (OxiModel) model = oxi_model_load ("five-wavelength", NULL);
  gdouble row[64], shared = 0, power = 0;
  OxiStatus status = OXI_STATUS_OK;
  OxiSensor sensor;

  g_assert_true (oxi_sensor_load (&sensor, "five-wavelength", NULL));
  g_autoptr (OxiDataset) table = oxi_cohort_simulate (&cohort, &sensor);
  g_autoptr (OxiEstimator) estimator =
      oxi_estimator_new (model, oxi_dataset_get_names (table), NULL);
  for (guint first = 0; first < 2 * cohort.n_subjects; first += 2) {
    OxiBloodSample sample = oxi_blood_sample_empty ();
    gdouble before = sample.value[OXI_BLOOD_CHB] = read_cell (table, first, "chb");
    gdouble change = read_cell (table, first + 1, "chb") - before;

    read_row (table, first, row);
    if (!oxi_estimator_adjust (estimator, &sample, row, NULL))
      continue;
    read_row (table, first + 1, row);
    gdouble seen = oxi_estimator_process (estimator, 3, row, &status).value - before;
    shared += isnan (seen) ? 0 : seen * change;
    power += change * change;
  }
  g_assert_cmpfloat (shared / power, >, 0.5);
}

static void
test_imprecise (void)
{
  const gchar *source = "oxitestsrc sensor=eight-wavelength duration=16";
  g_autoptr (Result) fitted = run ("%s ! oxivitals model=eight-wavelength !", source);
  g_autoptr (Result) unmixed = run ("%s ! oxiblocksplit ! oxiratio ! oxiunmix !", source);
  g_autoptr (Result) plain = run ("%s ! oxivitals !", source);

  g_assert_true (status_at (fitted, 0) & status_at (unmixed, 0) & OXI_STATUS_IMPRECISE);
  g_assert_false (status_at (plain, 0) & OXI_STATUS_IMPRECISE);
  g_assert_cmpuint (count_values (fitted, "cohb"), ==, fitted->n_rows);
}

/* Without MetHb, five wavelengths tell the saturation. With much, they must not stay silent. */
static void
test_shown_where_precise (void)
{
  const gchar *chain = "duration=40 ! oxivitals model=five-wavelength ! oxialarm !";
  g_autoptr (Result) healthy = run ("oxitestsrc sensor=five-wavelength spo2=97 %s", chain);
  g_autoptr (Result) poisoned =
      run ("oxitestsrc sensor=five-wavelength methb=15 spo2=92 %s", chain);

  g_assert_cmpfloat (cell (healthy, healthy->n_rows - 1, "spo2_uncertainty"), <=, 4);
  assert_near (cell (healthy, healthy->n_rows - 1, "spo2"), 97,
               2 * cell (healthy, healthy->n_rows - 1, "spo2_uncertainty"));
  g_assert_cmpfloat (cell (healthy, healthy->n_rows - 1, "cohb_uncertainty"), >, 4);
  assert_near (cell (healthy, healthy->n_rows - 1, "alarm"), 0, 0);
  g_assert_cmpfloat (cell (poisoned, poisoned->n_rows - 1, "spo2_uncertainty"), >, 4);
  g_assert_cmpfloat (cell (poisoned, poisoned->n_rows - 1, "alarm_methb"), >, 0);
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/reference/late-result", test_late_result);
  g_test_add_func ("/reference/lapses", test_lapses);
  g_test_add_func ("/reference/refusals", test_refusals);
  g_test_add_func ("/reference/hobby-board", test_hobby_board);
  g_test_add_func ("/reference/analyse", test_analyse);
  g_test_add_func ("/reference/trained-polynomial", test_trained_polynomial);
  g_test_add_func ("/reference/commands", test_commands);
  g_test_add_func ("/reference/bleed-shows", test_bleed_shows);
  g_test_add_func ("/uncertainty/imprecise", test_imprecise);
  g_test_add_data_func ("/uncertainty/coverage/five", "five-wavelength", test_coverage);
  g_test_add_data_func ("/uncertainty/coverage/eight", "eight-wavelength", test_coverage);
  g_test_add_data_func ("/uncertainty/coverage/unmixing", "unmixing", test_coverage);
  g_test_add_func ("/uncertainty/shown-where-precise", test_shown_where_precise);
  return test_run ();
}
