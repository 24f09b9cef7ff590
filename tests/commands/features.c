/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* oxi features, on a recording whose ratio is known at every moment. */

#include "tests/support/support.h"

#include "formats/table/oxidatasetfile.h"

static gdouble
ratio_at (gdouble time)
{
  return 0.8 + 0.3 * sin (time / 40);
}

/* It starts at 23:58:00, and the probe is off from 200 to 215 s. */
static void
write_recording (void)
{
  g_autoptr (Light) light = light_new (FINGER (.rate = 25, .seconds = 300, .ratio = 1, .noise = 2));
  g_autoptr (GString) text = g_string_new ("time,red,ir\n");

  for (gsize i = 0; i < light->n; i++) {
    gdouble time = i / 25.0, gain = time >= 200 && time < 215 ? 0 : 1;
    guint ms = (86280000 + 40 * i) % 86400000;

    g_string_append_printf (text, "%02u:%02u:%02u.%03u,%.1f,%.1f\n", ms / 3600000, ms / 60000 % 60,
                            ms / 1000 % 60, ms % 1000,
                            gain * (1e5 + (light->frames[i][0] - 1e5) * ratio_at (time)),
                            gain * light->frames[i][1]);
  }
  write_file ("light.csv", text->str);
}

static void
write_reference (gdouble lag)
{
  g_autoptr (GString) text = g_string_new ("Time (min),truth,remark\n");

  for (guint time = 30; time < 290; time += 15)
    g_string_append_printf (text, "%g,%g,fine\n", time / 60.0, ratio_at (time - lag));
  write_file ("gas.csv", text->str);
}

static OxiDataset *
extract (const gchar *manifest, const gchar *options, const gchar *note)
{
  g_autoptr (Outcome) outcome =
      run_oxi ("features %s %s --output %s", write_file ("study.csv", manifest), options,
               temp_path ("table.csv"));
  g_autoptr (GPtrArray) notes = g_ptr_array_new_with_free_func (g_free);

  assert_contains (outcome->err, note);
  g_assert_cmpint (outcome->status, ==, 0);
  return oxi_dataset_load (temp_path ("table.csv"), oxi_dataset_expects,
                           (const gchar *[]){ "subject", NULL }, notes, NULL);
}

static void
assert_aligned (const OxiDataset *table, guint least_rows)
{
  g_autofree gdouble *truth = oxi_dataset_read_feature (table, "truth", NULL);
  g_autofree gdouble *found = oxi_dataset_read_feature (table, "r_660_905", NULL);
  guint known = 0;

  for (guint row = 0; row < oxi_dataset_count_rows (table); row++) {
    known += !isnan (found[row]);
    g_assert_false (fabs (found[row] - truth[row]) > 0.015);
  }
  g_assert_cmpuint (known, >=, least_rows);
}

#define MANIFEST "subject,recording,reference\n1,light.csv,gas.csv\n"

static void
test_around_samples (void)
{
  write_reference (0);
  g_autoptr (OxiDataset) table = extract ("Subject;Recording;Reference;skin\r\n007;light.csv;gas."
                                          "csv;=dark\r\nb;light.csv;gas.csv;light\r\n",
                                          "", "no-probe");

  assert_aligned (table, 30);
  g_assert_cmpstr (oxi_dataset_get_text (table, 0, 0), ==, "007");
  g_assert_cmpstr (oxi_dataset_get_text (table, 0, 1), ==, "'=dark");
  g_assert_cmpstr (oxi_dataset_get_text (table, oxi_dataset_count_rows (table) - 1, 1), ==,
                   "light");
  g_assert_cmpint (oxi_dataset_find (table, "dc_660", NULL), >=, 0);
}

static void
test_lag (void)
{
  write_reference (18);
  g_autoptr (OxiDataset) given =
      extract ("subject,recording,reference,lag\n1,light.csv,gas.csv,18\n", "",
               "reference samples have readings");
  g_autoptr (OxiDataset) estimated = extract (MANIFEST, "--lag auto", "trails by 18");

  assert_aligned (given, 15);
  assert_aligned (estimated, 15);
}

static void
test_interpolated_with_another_extractor (void)
{
  write_reference (0);
  g_autoptr (OxiDataset) table = extract (
      MANIFEST, "--interpolate --extractor 'oxiratiopeak beats=16' --features r_905_660,log_dc_905",
      "lie between");

  assert_aligned (table, 200);
  g_assert_cmpstrv (
      oxi_dataset_get_names (table),
      ((const gchar *[]){ "subject", "time", "truth", "r_905_660", "log_dc_905", NULL }));
}

static void
test_clock_times (void)
{
  g_autofree gchar *gas =
      g_strdup_printf ("Time,truth\n23:59:00,%g\n00:00:30,%g\n", ratio_at (60), ratio_at (150));
  g_autofree gchar *other_clock =
      g_strdup_printf ("Time,truth\n2024-03-01 10:01:00,%g\n2024-03-01 10:02:30,%g\n",
                       ratio_at (60), ratio_at (150));

  write_file ("gas.csv", gas);
  g_autoptr (OxiDataset) by_recording = extract (MANIFEST, "", "2 of 2");
  assert_aligned (by_recording, 2);

  write_file ("gas.csv", other_clock);
  g_autoptr (OxiDataset) by_manifest =
      extract ("subject,recording,reference,start\n1,light.csv,gas.csv,10:00:00\n", "", "2 of 2");
  assert_aligned (by_manifest, 2);
}

static void
test_refusals (void)
{
  const gchar *cases[][3] = {
    { "subject,recording\n1,light.csv\n", "", "There is no column “reference”" },
    { "subject,recording,reference\n1,absent.csv,gas.csv\n", "", "study.csv: Line 2: Cannot open" },
    { "subject,recording,reference\n1,light.csv,\n", "", "are all needed" },
    { MANIFEST, "--references cohb", "There is no column “cohb”" },
    { MANIFEST, "--features r_635_905", "There is no column “r_635_905”" },
    { MANIFEST, "--extractor oxinothing", "oxinothing" },
    { MANIFEST, "--lag 5000", "No reference sample has readings" },
  };

  write_reference (0);
  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (Outcome) outcome =
        run_oxi ("features %s %s", write_file ("study.csv", cases[i][0]), cases[i][1]);

    assert_refused (outcome, cases[i][2]);
  }
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  write_recording ();
  g_test_add_func ("/features/around-samples", test_around_samples);
  g_test_add_func ("/features/lag", test_lag);
  g_test_add_func ("/features/interpolated", test_interpolated_with_another_extractor);
  g_test_add_func ("/features/clock-times", test_clock_times);
  g_test_add_func ("/features/refusals", test_refusals);
  return test_run ();
}
