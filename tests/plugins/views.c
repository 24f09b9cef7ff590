/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The page's views of the three procedures, each on the simulator and through a fault. */

#include "page.h"

#define PAGE " ! oxialarm ! oximonitorsink name=monitor port=0"

static void
set (const Ward *ward, const gchar *name, const gchar *property, const gchar *value)
{
  g_autoptr (GstElement) element = gst_bin_get_by_name (GST_BIN (ward->pipeline), name);

  gst_util_set_object_arg (G_OBJECT (element), property, value);
}

static void
await_text (const Browser *browser, const gchar *selector, const gchar *pattern)
{
  g_autofree gchar *script = g_strdup_printf (
      "(t => /%s/.test(t) || t)(all('%s').map(e => e.innerText).join())", pattern, selector);

  await_script (browser, script, "true");
}

static void
assert_fits_a_phone (const Browser *browser)
{
  resize (browser, 360, 740);
  await_script (browser, "[innerWidth, q('main').scrollWidth - q('main').clientWidth]", "360,0");
  resize (browser, 1280, 720);
}

static Ward
start_steps (const Browser *browser, guint lowest_spo2)
{
  g_autofree gchar *description = g_strdup_printf (
      "oxitestsrc name=patient lungs=true flow=2 p50=32 hill-n=2.5 hill-k=0.99 barometric=640 "
      "breath-rate=10 analyser-delay=2 rate=100 ! oxidissociation name=procedure valve=patient "
      "flows=0,0.3,0.6,1,1.5,2.5,4,6 lowest-spo2=%u barometric=640 delay=2 "
      "regression=\"oxiunmix sensor=two-wavelength\" ! identity name=pace sleep-time=50000" PAGE,
      lowest_spo2);
  Ward ward = open_ward (description);

  visit (browser, &ward);
  await_text (browser, ".step", "not started");
  await_text (browser, ".caution", "must not be connected to a person");
  set (&ward, "procedure", "armed", "true");
  return ward;
}

static void
test_dissociation (Browser *browser, gconstpointer unused)
{
  Ward ward = start_steps (browser, 92);

  await_text (browser, ".alarm", "!! Oxygen steps aborted: SpO2 too low");
  await_text (browser, ".history .what", "aborted: SpO2 too low");
  close_ward (&ward);

  ward = start_steps (browser, 85);
  await_text (browser, ".step", "^Step . of 8 . [0-9.]+ l.min . [0-9]+:.. left");
  set (&ward, "pace", "sleep-time", "5000");
  expect (&ward, "GET", "api/beds", NULL, "Margin: ");
  set (&ward, "pace", "sleep-time", "300000");
  await_text (browser, ".legend span", "Now,Pairs,Own curve,Standard curve,Target,95 % band");
  await_text (browser, ".findings", "Margin: [0-9]+ mmHg");
  set (&ward, "pace", "sleep-time", "5000");
  await_text (browser, ".step", "finished");
  set (&ward, "pace", "sleep-time", "50000");
  await_text (browser, ".findings", "P50: 3[0-3].. mmHg, 95 % interval [^]*extrapolated");
  await_text (browser, ".findings", "Pressure for 92 %[^]*Flow for 92 %");
  await_text (browser, ".plot .x span", "^0,50,100,150,200,250$");
  assert_fits_a_phone (browser);

  set (&ward, "patient", "probe-off", "true");
  await_text (browser, ".spo2 .value, .p50 .value", "^--,3[0-3]");
  await_text (browser, ".p50 .note", "min ago");
  close_ward (&ward);
}

static void
test_ecmo (Browser *browser, gconstpointer unused)
{
  Ward ward = open_ward (
      "oxitubesrc name=tube svo2=68 swing=0 content=dark ! oxiabsorbance name=references "
      "optional=true ! oxiecmo model=simulated-tube ! identity sleep-time=100000" PAGE);

  visit (browser, &ward);
  await_text (browser, ".step", "take the dark reference");
  set (&ward, "references", "capture", "dark");
  await_text (browser, ".step", "take the water reference");
  set (&ward, "tube", "content", "water");
  set (&ward, "references", "capture", "water");
  await_text (browser, ".step", "let the blood in");
  set (&ward, "tube", "content", "blood");
  await_text (browser, ".svo2.large .value", "^6[6-9]");
  await_text (browser, ".findings", "Concentration");
  await_script (browser, "/Air|Reference/.test(q('.history').innerText)", "false");
  assert_fits_a_phone (browser);
  await_script (browser, "[seen('canvas'), seen('figure.svo2')]", "0,1");

  set (&ward, "tube", "content", "air");
  await_text (browser, ".alarm", "!!! Air in the tube");
  await_text (browser, ".svo2 .value", "^--");
  close_ward (&ward);
}

static void
test_co_oximetry (Browser *browser, gconstpointer unused)
{
  Ward ward = open_ward ("oxitestsrc name=patient sensor=five-wavelength methb=15 ! oxivitals "
                         "model=five-wavelength ! identity sleep-time=100000" PAGE);

  visit (browser, &ward);
  await_text (browser, ".trends .title", "MetHb,COHb,Total Hb");
  await_text (browser, ".cohb .note", "enter a blood sample");
  await_text (browser, ".caution", "total Hb could not be determined");
  assert_fits_a_phone (browser);

  set (&ward, "patient", "probe-off", "true");
  await_text (browser, ".alarm", "Probe off");
  await_text (browser, ".methb .value, .cohb .note", "^--,Probe off$");
  close_ward (&ward);
}

int
main (int argc, char **argv)
{
  page_test_init (&argc, &argv);
  add_browser_case ("/views/dissociation", test_dissociation);
  add_browser_case ("/views/ecmo", test_ecmo);
  add_browser_case ("/views/co-oximetry", test_co_oximetry);
  return test_run ();
}
