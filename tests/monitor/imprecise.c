/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What becomes of values that are imprecise or adjusted. */

#include "tests/support/support.h"

#include "formats/hospital/oxifhir.h"
#include "formats/hospital/oxihl7.h"
#include "formats/monitor/oxibedjson.h"

#define BOTH (OXI_STATUS_IMPRECISE | OXI_STATUS_ADJUSTED)

static const gchar *const fields[] = {
  "time", "status",           "spo2", "spo2_uncertainty", "methb", "methb_uncertainty",
  "cohb", "cohb_uncertainty", NULL
};
static const gdouble row[] = { 1, BOTH, 96, 2.9, 1.5, 2.4, 13.7, 10.6 };

/* Each step is "VALUE,UNCERTAINTY", and lasts 40 s. */
static Result *
watch (const gchar *vital, const gchar *story)
{
  g_auto (GStrv) steps = g_strsplit (story, " ", -1);
  g_autoptr (GString) text = g_string_new (NULL);

  g_string_printf (text, "time,pulse_rate,%s,%s_uncertainty\n", vital, vital);
  for (guint second = 0; steps[second / 40]; second++)
    g_string_append_printf (text, "%u,70,%s\n", second + 1, steps[second / 40]);
  return run ("oxitablesrc location=%s ! oxialarm !", write_file ("rows.csv", text->str));
}

static void
test_alarms (void)
{
  static const struct {
    const gchar *story;
    gint spo2, no_value;
  } cases[] = {
    { "88,3.9", -2, 0 },   { "88,", -2, 0 },      { "88,6", 0, 1 },      { "97,6", 0, 1 },
    { "78,6", -2, 1 },     { "70,6", -3, 1 },     { "0,151", 0, 1 },     { "85,2 95,6", -2, 1 },
    { "85,2 98,6", 0, 1 }, { "70,6 95,2", 0, 0 }, { "97,2 88,6", 0, 1 },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (Result) result = watch ("spo2", cases[i].story);

    g_test_message ("%s", cases[i].story);
    assert_all_near (result, result->n_rows - 5, "alarm_spo2", cases[i].spo2, 0);
    assert_all_near (result, result->n_rows - 5, "alarm_no_value", cases[i].no_value, 0);
  }
}

static void
test_presets_do_not_nag (void)
{
  static const struct {
    const gchar *vital, *story;
    gint level, no_value;
  } cases[] = {
    { "svo2", "55,9 55,9 55,9 55,9", 0, 0 },
    { "svo2", "70,2 70,9", 0, 1 },
    { "svo2", "35,9", -2, 0 },
    { "cohb", "50,10", 3, 0 },
    { "cohb", "50,10 14,10", 0, 0 },
    { "cohb", "15,2 14,10", 2, 0 },
    { "methb", "17,4.2", 2, 0 },
    { "methb", "1,3 1,5", 0, 0 },
    { "methb", "1,3 ,", 0, 1 },
    { "methb", ", ,", 0, 0 },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (Result) result = watch (cases[i].vital, cases[i].story);
    g_autofree gchar *field = g_strconcat ("alarm_", cases[i].vital, NULL);

    g_test_message ("%s %s", cases[i].vital, cases[i].story);
    assert_all_near (result, result->n_rows - 5, field, cases[i].level, 0);
    assert_all_near (result, result->n_rows - 5, "alarm_no_value", cases[i].no_value, 0);
  }
}

static void
test_only_watched_vitals_are_missed (void)
{
  g_autoptr (GString) text = g_string_new ("time,status,spo2,cohb,cohb_uncertainty\n");

  for (guint second = 1; second <= 40; second++)
    g_string_append_printf (text, "%u,imprecise,97,25,10\n", second);

  const gchar *path = write_file ("rows.csv", text->str);
  g_autoptr (Result) plain = run ("oxitablesrc location=%s ! oxialarm !", path);
  g_autoptr (Result) watched = run (
      "oxitablesrc location=%s ! oxialarm limits=\"cohb above 10, cohb above 20 high\" !", path);
  assert_all_near (plain, 0, "alarm", 0, 0);
  assert_all_near (watched, 35, "alarm_cohb", 2, 0);
  assert_all_near (watched, 35, "alarm_no_value", 1, 0);
  assert_all_near (watched, 0, "cohb", 25, 0);
}

static void
test_display (void)
{
  g_autofree OxiBedside *bedside = g_new (OxiBedside, 1);
  g_autoptr (GString) json = g_string_new (NULL);

  oxi_bedside_reset (bedside);
  oxi_bedside_take_row (bedside, fields, row, 0);
  oxi_bed_append_json (json, &(OxiBedSnapshot){ .name = "a", .bedside = bedside });
  assert_contains (json->str, "\"text\":\"96\",\"uncertainty\":2.9,\"uncertainty_text\":\"\"");
  assert_contains (json->str, "\"text\":\"1.5\",\"uncertainty\":2.4,\"uncertainty_text\":\"±2.4\"");
  assert_contains (json->str, "\"value\":null,\"text\":\"--\",\"uncertainty\":10.6,\"uncertainty_"
                              "text\":\"±11\",\"imprecise\":true");
  assert_contains (json->str, "\"signal\":\"Too uncertain: COHb\",\"marks\":\"Adjusted\"");

  oxi_bed_append_json (g_string_truncate (json, 0),
                       &(OxiBedSnapshot){ .name = "a", .bedside = bedside, .now = 60 });
  g_assert_null (strstr (json->str, "±"));
}

static void
test_hospital (void)
{
  OxiView view = oxi_view_read (fields, row);
  g_autofree gchar *fhir = oxi_fhir_write_bundle (&view, 0, "Patient/1");
  g_autofree gchar *hl7 = oxi_hl7_write_result (&view, 0, 0, &(OxiHl7Parties){ .patient = "1" });

  assert_contains (fhir, "\"value\":96.0");
  assert_contains (fhir, "\"value\":1.5");
  assert_contains (fhir, "\"code\":\"error\"}],\"text\":\"imprecise\"");
  assert_contains (fhir, "\"code\":\"adjusted\"");
  assert_contains (hl7, "|96.0|");
  assert_contains (hl7, "|INV|||X\rNTE|1||imprecise");
  assert_contains (hl7, "\rNTE|1||adjusted");
  g_assert_false (strstr (fhir, "13.7") || strstr (hl7, "13.7"));
}

/* The flag adjusted is the sign bit of a 32-bit integer. */
static void
test_files_keep_the_flags (void)
{
  const gchar *path = write_file ("rows.csv", "time,status,spo2\n1,imprecise adjusted,96\n");
  g_autoptr (Result) written = run ("oxitablesrc location=%s ! oxialarm ! tee name=t ! queue ! "
                                    "oxicsvsink location=%s t. ! queue ! oxijsonsink location=%s",
                                    path, temp_path ("out.csv"), temp_path ("out.json"));
  g_autoptr (Result) again = run ("oxitablesrc location=%s !", temp_path ("out.csv"));

  g_assert_null (written->error);
  assert_all_near (again, 0, "status", 3.0 * (1 << 30), 0);
  assert_contains (read_file (temp_path ("out.json")), "\"status\":[\"imprecise\",\"adjusted\"]");
}

static void
test_summary (void)
{
  g_autoptr (GString) text = g_string_new ("time,spo2,spo2_uncertainty,pulse_rate\n");

  for (guint second = 1; second <= 120; second++)
    g_string_append_printf (text, "%u,%s,70\n", second, second > 60 ? "73,9" : "96,2");

  g_autoptr (Outcome) outcome = run_oxi ("analyse %s --json", write_file ("rows.csv", text->str));
  assert_near (json_number (outcome, "vitals.spo2.min"), 96, 0);
}

static void
test_sure_poisoning_is_shown (void)
{
  static const struct {
    gdouble value, uncertainty;
    gboolean is_shown;
  } cases[] = {
    { 1, 3.9, TRUE }, { 1, 4.1, FALSE }, { 10, 4.1, FALSE }, { 30, 5, TRUE }, { 30, 15, FALSE }
  };
  OxiReadingFields methb = oxi_find_reading (fields, "methb");

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    const gdouble cells[] = { 1, 0, 96, 2, cases[i].value, cases[i].uncertainty, 1, 2 };

    g_assert_cmpint (!isnan (oxi_read_reading (&methb, cells).value), ==, cases[i].is_shown);
  }
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/imprecise/alarms", test_alarms);
  g_test_add_func ("/imprecise/presets-do-not-nag", test_presets_do_not_nag);
  g_test_add_func ("/imprecise/watched", test_only_watched_vitals_are_missed);
  g_test_add_func ("/imprecise/sure-poisoning", test_sure_poisoning_is_shown);
  g_test_add_func ("/imprecise/display", test_display);
  g_test_add_func ("/imprecise/hospital", test_hospital);
  g_test_add_func ("/imprecise/files", test_files_keep_the_flags);
  g_test_add_func ("/imprecise/summary", test_summary);
  return test_run ();
}
