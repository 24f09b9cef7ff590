/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/support.h"

#include "formats/recording/oxirecording.h"
#include "models/vocabulary/oxierror.h"

#include <edflib.h>
#include <signal.h>
#include <sys/resource.h>

static Result *
run_without_error (const gchar *description)
{
  Result *result = run ("%s", description);

  g_assert_cmpstr (result->error, ==, NULL);
  return result;
}

static const gchar *
record (const gchar *source)
{
  g_autoptr (Result) result = run ("%s ! oxiedfsink location=%s", source, temp_path ("light.bdf"));

  g_assert_cmpstr (result->error, ==, NULL);
  g_assert_cmpstr (result->warnings->str, ==, "");
  return temp_path ("light.bdf");
}

static void
assert_same_samples (const Result *a, const Result *b)
{
  g_assert_cmpuint (a->n_rows, >, 0);
  g_assert_cmpuint (a->values->len, ==, b->values->len);
  g_assert_cmpstrv (gst_oxi_info_get_channels (a->info), gst_oxi_info_get_channels (b->info));
  g_assert_cmpfloat (gst_oxi_info_get_rate (a->info), ==, gst_oxi_info_get_rate (b->info));
  for (guint i = 0; i < a->values->len; i++) {
    gdouble x = g_array_index (a->values, gdouble, i), y = g_array_index (b->values, gdouble, i);

    g_assert_true (x == y || (isnan (x) && isnan (y)));
  }
}

static void
test_replay_equals_live (void)
{
  const gchar *path = temp_path ("light.bdf");
  g_autoptr (Result) live = run_without_error (read_pipeline (
      "files/record.gst", "is-live=true", "duration=25.37", "light.bdf", path, NULL));
  g_autoptr (Result) replay =
      run_without_error (read_pipeline ("files/edf.gst", "light.bdf", path, NULL));

  g_assert_cmpuint (count_values (live, "spo2"), >, 0);
  assert_same_fields (live, replay);
}

/* Any whole counts, missing ones among them, come back from BDF and then from CSV as they were. */
static void
test_lossless (void)
{
  static const gchar *const rates[] = { "10", "29.97", "100", "333.3", "2000" };
  g_autoptr (GRand) random = g_rand_new_with_seed (11);

  for (guint r = 0; r < G_N_ELEMENTS (rates); r++) {
    g_autoptr (GString) table = g_string_new ("red,ir\n-8388607,8388607\n");

    for (gint i = g_rand_int_range (random, 100, 3000); i > 0; i--)
      g_string_append_printf (table, i % 97 ? "%d,%d\n" : "%d,nan\n",
                              g_rand_int_range (random, -8388607, 8388608),
                              g_rand_int_range (random, 0, 1 << 18));

    g_autofree gchar *source = g_strdup_printf ("oxifilesrc location=%s rate=%s",
                                                write_file ("counts.csv", table->str), rates[r]);
    g_autoptr (Result) original = run ("%s !", source),
                       bdf = run ("oxifilesrc location=%s !", record (source));
    result_free (run_without_error (
        read_pipeline ("files/to-csv.gst", "light.bdf", temp_path ("light.bdf"), NULL)));
    g_autoptr (Result) csv = run ("oxifilesrc location=%s !", temp_path ("out"));
    assert_same_samples (original, bdf);
    assert_same_samples (original, csv);
  }
}

static void
test_loss_is_told (void)
{
  g_autoptr (Result) result =
      run ("oxifilesrc location=%s rate=10 ! oxiedfsink location=%s",
           write_file ("big.csv", "660,905\n1,0.123456789\n99999999,0.5\n3,0.5\n"),
           temp_path ("big.bdf"));

  assert_contains (result->warnings->str, "Channel 660 has values beyond");
  assert_contains (result->warnings->str, "Channel 905 is rounded");
}

static void
test_independent_reader (void)
{
  g_autofree gchar *reader = g_find_program_in_path ("save2gdf");

  if (!reader) {
    g_test_skip ("biosig-tools is not installed");
    return;
  }
  g_autoptr (Result) original = run ("oxitestsrc duration=5 !");
  const gchar *arguments[] = { reader, "-CSV", record ("oxitestsrc duration=5"),
                               temp_path ("biosig.csv"), NULL };
  g_assert_true (g_spawn_sync (NULL, (GStrv) arguments, NULL,
                               G_SPAWN_STDOUT_TO_DEV_NULL | G_SPAWN_STDERR_TO_DEV_NULL, NULL, NULL,
                               NULL, NULL, NULL, NULL));

  /* It prints six digits. */
  g_autoptr (Result) theirs =
      run ("oxifilesrc location=%s channels=1:660,2:905 rate=100 !", temp_path ("biosig.csv"));
  g_assert_cmpuint (theirs->n_rows, ==, original->n_rows);
  for (guint i = 0; i < original->values->len; i++)
    assert_near (g_array_index (theirs->values, gdouble, i) /
                     g_array_index (original->values, gdouble, i),
                 1, 5e-6);
}

/* What is on the disk while the sink still runs is what a kill leaves. */
static void
test_killed (void)
{
  g_autofree gchar *sink =
      g_strconcat ("oxiedfsink async=false location=", temp_path ("open.bdf"), NULL);
  g_autoptr (GstHarness) harness = harness_for_waveform (sink, 100);
  g_autoptr (Light) light = light_new (FINGER (.seconds = 8));

  for (guint first = 0; first < 770; first += 10)
    g_assert_cmpint (gst_harness_push (harness, light_buffer (light, first, 10)), ==, GST_FLOW_OK);

  g_autoptr (Result) result = run ("oxifilesrc location=%s !", temp_path ("open.bdf"));
  g_assert_cmpuint (result->n_rows, ==, 700);
  assert_near (cell (result, 699, "905"), light->frames[699][1], 0.5);
}

static void
test_full_disk (void)
{
  struct rlimit usual;

  g_assert_true (signal (SIGXFSZ, SIG_IGN) != SIG_ERR);
  g_assert_no_errno (getrlimit (RLIMIT_FSIZE, &usual));
  g_assert_no_errno (setrlimit (RLIMIT_FSIZE, &(struct rlimit){ 10000, usual.rlim_max }));
  g_autoptr (Result) writing =
      run ("oxitestsrc duration=60 ! oxiedfsink location=%s", temp_path ("full.bdf"));
  g_assert_no_errno (setrlimit (RLIMIT_FSIZE, &usual));

  /* A header of 1024 bytes, and 486 for each second of 75 frames. */
  g_autoptr (Result) reading = run ("oxifilesrc location=%s !", temp_path ("full.bdf"));
  assert_contains (writing->error, "What came before is kept");
  g_assert_cmpuint (reading->n_rows, ==, (gsize) 18 * 75);
  g_assert_cmpstr (reading->warnings->str, ==, "");
}

/* Ten seconds of EDF+ by EDFlib's writer: an ECG at 200 Hz, and a pleth at 50 Hz that counts. */
static const gchar *
write_clinical_edf (void)
{
  static const gchar *const labels[] = { "ECG II", "Pleth" };
  gint file = edfopen_file_writeonly (temp_path ("sleep.edf"), EDFLIB_FILETYPE_EDFPLUS, 2),
       samples[200];

  for (gint s = 0; s < 2; s++)
    g_assert_false (
        edf_set_samplefrequency (file, s, s ? 50 : 200) || edf_set_label (file, s, labels[s]) ||
        edf_set_digital_minimum (file, s, -1000) || edf_set_digital_maximum (file, s, 1000) ||
        edf_set_physical_minimum (file, s, 0) || edf_set_physical_maximum (file, s, 1000));
  for (gint block = 0; block < 20; block++) {
    for (gint i = 0; i < 200; i++)
      samples[i] = block / 2 * 50 + i;
    g_assert_false (edfwrite_digital_samples (file, samples));
  }
  g_assert_false (edfclose_file (file));
  return temp_path ("sleep.edf");
}

static void
test_clinical (void)
{
  const gchar *path = write_clinical_edf ();
  g_autoptr (Result) result = run ("oxifilesrc location=%s !", path);
  g_autoptr (Result) mixed =
      run ("oxifilesrc location=%s channels=\"ECG II:ecg,Pleth:pleth\" !", path);
  g_autoptr (Result) absent = run ("oxifilesrc location=%s channels=SpO2:spo2 !", path);

  g_assert_cmpfloat (gst_oxi_info_get_rate (result->info), ==, 50);
  g_assert_cmpuint (result->n_rows, ==, 500);
  g_assert_cmpfloat (cell (result, 333, "pleth"), ==, 500 + 333 / 2.0);
  assert_contains (mixed->error, "rate");
  assert_contains (absent->error, "ECG II");
}

static void
test_damaged (void)
{
  g_autofree gchar *bytes = NULL;
  gsize size;

  g_assert_true (g_file_get_contents (write_clinical_edf (), &bytes, &size, NULL));
  bytes[20] = (gchar) 0xfc;
  g_autoptr (Result) accent =
      run ("oxifilesrc location=%s !", write_bytes ("no-suffix", bytes, size));
  g_assert_cmpuint (accent->n_rows, ==, 500);

  for (gsize cut = 9; cut < size; cut += 211) {
    g_autoptr (Result) result =
        run ("oxifilesrc location=%s !", write_bytes ("cut.edf", bytes, cut));

    assert_contains (result->error ? result->error : result->warnings->str, "cut.edf");
    g_assert_cmpuint (result->n_rows, ==,
                      cut < 1024 ? 0 : (cut - 1024) / ((size - 1024) / 10) * 50);
  }
}

/* EDFlib's reader gives the same samples and start, for an inverted scale and records of 0.3 s. */
static void
test_as_edflib_reads (void)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (5);
  g_autofree struct edf_hdr_struct *header = g_new0 (struct edf_hdr_struct, 1);
  const gchar *path = temp_path ("theirs.edf");
  gdouble samples[300], wrap;

  for (gint is_bdf = 0; is_bdf < 2; is_bdf++) {
    gint file = edfopen_file_writeonly (
             path, is_bdf ? EDFLIB_FILETYPE_BDFPLUS : EDFLIB_FILETYPE_EDFPLUS, 1),
         top = is_bdf ? 8388607 : 32767;

    g_assert_false (
        edf_set_samplefrequency (file, 0, 30) || edf_set_datarecord_duration (file, 30000) ||
        edf_set_label (file, 0, "Pleth") || edf_set_digital_minimum (file, 0, -top - 1) ||
        edf_set_digital_maximum (file, 0, top) || edf_set_physical_minimum (file, 0, 12.5) ||
        edf_set_physical_maximum (file, 0, -3.25) ||
        edf_set_startdatetime (file, 2021, 3, 1, 22, 0, 7) ||
        edf_set_subsecond_starttime (file, 2500000));
    for (guint i = 0; i < 300; i++)
      samples[i] = g_rand_double_range (random, -3, 12);
    for (guint i = 0; i < 300; i += 30)
      g_assert_false (edfwrite_physical_samples (file, samples + i));
    g_assert_false (edfclose_file (file));
    g_assert_false (edfopen_file_readonly (path, header, EDFLIB_DO_NOT_READ_ANNOTATIONS));
    g_assert_cmpint (edfread_physical_samples (header->handle, 0, 300, samples), ==, 300);
    g_assert_false (edfclose_file (header->handle));

    g_autoptr (Result) ours = run ("oxifilesrc location=%s !", path);
    g_assert_cmpstr (ours->warnings->str, ==, "");
    g_assert_cmpfloat (gst_oxi_info_get_rate (ours->info), ==, 100);
    for (guint i = 0; i < 300; i++)
      assert_near (cell (ours, i, "pleth"), samples[i], 1e-9);
    g_autoptr (OxiRecording) recording =
        oxi_recording_open (path, &(OxiRecordingOptions){ 0 }, NULL, NULL);
    g_assert_cmpfloat (oxi_recording_get_start (recording, &wrap), ==, 22 * 3600 + 7.25);
  }
}

typedef struct {
  const gchar *label, *unit;
  guint length;
} Signal;

/* Three records of 1 s, on a scale of 1, in which signal s counts up from 100 s. With @onsets it is
 * EDF+D, and its last signal holds them. */
static GString *
make_edf (const Signal *signals, const gchar *const *onsets)
{
  static const gchar *const fields[] = { NULL,    "",     NULL, "-1000", "1000",
                                         "-1000", "1000", "",   NULL,    "" };
  static const gint widths[] = { 16, 80, 8, 8, 8, 8, 8, 80, 8, 32 };
  GString *bytes = g_string_new (NULL);
  guint n = 0;

  while (signals[n].label)
    n++;
  g_string_printf (bytes, "%-168s01.03.2122.00.00%-8u%-44s%-8d%-8d%-4u", "0", 256 * (n + 1),
                   onsets ? "EDF+D" : "", 3, 1, n);
  for (guint f = 0; f < G_N_ELEMENTS (fields); f++) {
    for (const Signal *s = signals; s->label; s++) {
      if (f == 8)
        g_string_append_printf (bytes, "%-8u", s->length);
      else
        g_string_append_printf (bytes, "%-*s", widths[f],
                                f == 0   ? s->label
                                : f == 2 ? s->unit
                                         : fields[f]);
    }
  }
  for (guint record = 0; record < 3; record++) {
    for (guint s = 0; s < n - (onsets != NULL); s++)
      for (guint i = 0; i < signals[s].length; i++)
        g_string_append_len (
            bytes, (gchar *) &(guint16){ GUINT16_TO_LE (100 * s + record * signals[s].length + i) },
            2);
    gchar onset[16] = { 0 };
    if (onsets) {
      g_snprintf (onset, sizeof onset, "%s\x14\x14", onsets[record]);
      g_string_append_len (bytes, onset, sizeof onset);
    }
  }
  return bytes;
}

static const gchar *
write_edf (const Signal *signals, const gchar *const *onsets, gsize at, const gchar *patch)
{
  g_autoptr (GString) bytes = make_edf (signals, onsets);

  g_string_overwrite (bytes, at, patch);
  return write_bytes ("made.edf", bytes->str, bytes->len);
}

#define SIGNALS(...) ((const Signal[]){ __VA_ARGS__, { NULL } })

static void
test_flaws (void)
{
  static const struct {
    gsize at;
    const gchar *patch, *error, *warning;
  } cases[] = {
    { 168, "00.00.00" },
    { 168, "                " },
    { 168, "1/3/21  22:00:00" },
    { 184, "0       " },
    { 244, "   1,000" },
    { 256 + 2 * 104 + 8, "1000    " },
    { 256 + 2 * 120 + 8, "none    " },
    { 256 + 2 * 96, "\xb5V" },
    { 236, "-1", NULL, "never closed" },
    { 256 + 2 * 104, "-10     -10     10      10      -10     -10     10      ", NULL,
      "beyond its digital range of -10 to 10" },
    { 252, "x", "“number of signals”" },
    { 244, "0", "“duration of a data record”" },
    { 256 + 2 * 216 + 8, "-5", "“number of samples” of signal 2" },
    { 256 + 2 * 216 + 8, "99999999", "more than 64 MiB" },
    { 256 + 2 * 104, "1000    ", "“physical maximum” of Pleth" },
    { 256 + 2 * 128, "?", "“digital maximum” of Pleth" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (Result) result =
        run ("oxifilesrc location=%s !", write_edf (SIGNALS ({ "Pleth", "", 20 }, { "-", "", 5 }),
                                                    NULL, cases[i].at, cases[i].patch));

    if (cases[i].error) {
      assert_contains (result->error, cases[i].error);
      continue;
    }
    g_assert_cmpstr (result->error, ==, NULL);
    g_assert_cmpfloat (gst_oxi_info_get_rate (result->info), ==, 20);
    g_assert_cmpfloat (cell (result, 59, "pleth"), ==, 59);
    if (cases[i].warning)
      assert_contains (result->warnings->str, cases[i].warning);
    else
      g_assert_cmpstr (result->warnings->str, ==, "");
  }
}

static void
test_choice (void)
{
  const struct {
    const Signal *signals;
    const gchar *options, *channels;
  } cases[] = {
    { SIGNALS ({ "O1", "uV", 20 }, { "O2", "uV", 20 }, { "Pleth", "", 20 }), "", "pleth" },
    { SIGNALS ({ "O2", "%", 20 }, { "Pleth", "", 20 }), "channels=O2,Pleth", "o2 pleth" },
    { SIGNALS ({ "Pressure", "", 25 }, { "Pleth status", "", 20 }, { "Pleth", "", 20 }), "",
      "pleth" },
    { SIGNALS ({ "ECG", "", 20 }, { "Pulse Waveform", "", 20 }), "", "pleth" },
    { SIGNALS ({ "PPG", "", 20 }, { "AccX", "mg", 10 }, { "AccY", "mg", 10 }, { "AccZ", "mg", 10 }),
      "extra-channels=true", "pleth" },
    { SIGNALS ({ "PPG1", "", 20 }, { "PPG2", "", 20 }), "extra-channels=true", "pleth pleth_2" },
    { SIGNALS ({ "O1", "uV", 20 }, { "O2", "uV", 20 }), "", NULL },
    { SIGNALS ({ "SpO2", "%", 20 }), "", NULL },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (Result) result = run ("oxifilesrc location=%s %s !",
                                     write_edf (cases[i].signals, NULL, 0, ""), cases[i].options);

    if (!cases[i].channels) {
      assert_contains (result->error, "O2)");
      assert_contains (result->error, "--channels");
      continue;
    }
    g_assert_cmpstr (result->error, ==, NULL);
    g_autofree gchar *names = g_strjoinv (" ", (GStrv) gst_oxi_info_get_channels (result->info));
    g_assert_cmpstr (names, ==, cases[i].channels);
    if (!*cases[i].options)
      assert_contains (result->infos->str, ":pleth”");
  }
}

static void
test_accelerometer (void)
{
  const gchar *path = write_edf (SIGNALS ({ "PPG", "", 20 }, { "Accelerometer_X", "mg", 20 },
                                          { "ACC Y", "m/s^2", 20 }, { "Z axis", "g", 20 }),
                                 NULL, 0, "");
  g_autoptr (Result) plain = run ("oxifilesrc location=%s !", path),
                     extra = run ("oxifilesrc location=%s extra-channels=true !", path);

  g_assert_cmpuint (plain->width, ==, 1);
  assert_near (cell (extra, 0, "accel_x"), 0.1, 1e-12);
  assert_near (cell (extra, 0, "accel_y"), 200 / 9.80665, 1e-12);
  assert_near (cell (extra, 0, "accel_z"), 300, 1e-12);
}

static void
test_readings (void)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (OxiRecording) recording =
      oxi_recording_open_readings (write_edf (SIGNALS ({ "Pulse", "mV", 50 }, { "HR", "", 1 },
                                                       { "SaO2", "%", 1 }, { "PR", "bpm", 2 }),
                                              NULL, 0, ""),
                                   NULL, NULL, &error);
  gdouble frames[12], expected[] = { 200, 300, 200, 301, 201, 302, 201, 303, 202, 304, 202, 305 };
  guint64 first;

  g_assert_no_error (error);
  g_assert_cmpstrv (oxi_recording_get_channels (recording),
                    ((const gchar *[]){ "spo2", "pulse_rate", NULL }));
  g_assert_cmpfloat (oxi_recording_get_rate (recording), ==, 2);
  g_assert_cmpint (oxi_recording_read (recording, frames, 6, &first, NULL, NULL), ==, 6);
  g_assert_cmpmem (frames, sizeof frames, expected, sizeof expected);
  g_assert_null (oxi_recording_open_readings (write_clinical_edf (), NULL, NULL, &error));
  g_assert_error (error, OXI_ERROR, OXI_ERROR_MISSING);
}

static void
test_discontinuous (void)
{
  const Signal *signals = SIGNALS ({ "Pleth", "", 20 }, { "EDF Annotations", "", 8 });
  const gchar *path = write_edf (signals, (const gchar *[]){ "+0.25", "+1.75", "+1000.25" }, 0, "");
  g_autoptr (Result) result = run ("oxifilesrc location=%s !", path);
  g_autoptr (OxiRecording) recording =
      oxi_recording_open (path, &(OxiRecordingOptions){ 0 }, NULL, NULL);
  gdouble frame;
  guint64 first;

  assert_contains (result->warnings->str, "2 gaps of 998.0 s in all, the first at 1.0 s");
  g_assert_cmpuint (count_values (result, "pleth"), ==, 60);
  g_assert_cmpuint (result->n_rows, ==, 60 + 10 + 120 * 20);
  g_assert_true (isnan (cell (result, 29, "pleth")));
  g_assert_cmpfloat (cell (result, 30, "pleth"), ==, 20);
  g_assert_cmpint (oxi_recording_count_frames (recording, NULL, NULL), ==, 20020);

  static const guint seeks[][3] = { { 20005, 20005, 45 }, { 9000, 20000, 40 }, { 31, 31, 21 } };
  for (guint i = 0; i < G_N_ELEMENTS (seeks); i++) {
    g_assert_true (oxi_recording_seek (recording, seeks[i][0]));
    g_assert_cmpint (oxi_recording_read (recording, &frame, 1, &first, NULL, NULL), ==, 1);
    g_assert_cmpuint (first, ==, seeks[i][1]);
    g_assert_cmpfloat (frame, ==, seeks[i][2]);
  }

  g_autoptr (Result) untimed = run (
      "oxifilesrc location=%s !", write_edf (signals, (const gchar *[]){ "+0", "", "+2" }, 0, ""));
  assert_contains (untimed->error, "data record 2 has no valid time");
  g_autoptr (Result) back =
      run ("oxifilesrc location=%s !",
           write_edf (signals, (const gchar *[]){ "+0", "+0.5", "+1.5" }, 0, ""));
  assert_contains (back->warnings->str, "overlap");
  g_assert_cmpuint (back->n_rows, ==, 60);
}

/* A queue cannot be pulled from, so the bytes come as from a pipe. */
static const gchar *const decoders[] = { "filesrc location=%s ! decodebin",
                                         "uridecodebin uri=file://%s",
                                         "filesrc location=%s blocksize=100 ! queue ! decodebin",
                                         "filesrc location=%s ! oxiedfdec" };

static Result *
decode (const gchar *decoder, const gchar *path, const gchar *chain)
{
  g_autoptr (GString) description = g_string_new (decoder);

  g_string_replace (description, "%s", path, 1);
  return run ("%s !%s", description->str, chain);
}

static void
assert_decodes_as (const gchar *source, const gchar *path, const gchar *chain)
{
  g_autoptr (Result) expected = run ("%s location=%s !%s", source, path, chain);

  g_assert_cmpuint (expected->n_rows, >, 0);
  for (guint i = 0; i < G_N_ELEMENTS (decoders); i++) {
    g_autoptr (Result) found = decode (decoders[i], path, chain);
    g_autoptr (GstCaps) caps = found->info ? gst_oxi_info_to_caps (found->info) : NULL,
                        expected_caps = gst_oxi_info_to_caps (expected->info);

    g_assert_cmpstr (found->error, ==, NULL);
    g_assert_true (gst_caps_is_equal (caps, expected_caps));
    g_assert_cmpstr (found->warnings->str, ==, expected->warnings->str);
    g_assert_cmpmem (found->values->data, found->values->len * sizeof (gdouble),
                     expected->values->data, expected->values->len * sizeof (gdouble));
  }
}

static void
test_decodebin (void)
{
  assert_decodes_as ("oxifilesrc", record ("oxitestsrc duration=20"), "oxivitals !");
  assert_decodes_as ("oxifilesrc", write_clinical_edf (), "");
  assert_decodes_as ("oxifilesrc",
                     write_edf (SIGNALS ({ "Pleth", "", 20 }, { "EDF Annotations", "", 8 }),
                                (const gchar *[]){ "+0", "+1", "+5" }, 0, ""),
                     "");
}

static void
test_decoded_readings (void)
{
  const gchar *path = write_edf (SIGNALS ({ "SpO2", "%", 1 }, { "PR", "bpm", 1 }), NULL, 0, "");

  assert_decodes_as ("oxitablesrc", path, "");
  for (guint i = 0; i < G_N_ELEMENTS (decoders); i++) {
    g_autoptr (Result) result = decode (decoders[i], path, "oxivitals !");

    assert_contains (result->error, "made.edf: It holds an oximeter's finished readings");
  }

  path = write_edf (SIGNALS ({ "SpO2", "%", 1 }, { "Pleth", "", 50 }), NULL, 0, "");
  assert_decodes_as ("oxifilesrc", path, "");
  g_autoptr (Result) readings = run ("filesrc location=%s ! oxiedfdec ! oxialarm !", path);
  g_assert_cmpfloat (cell (readings, 2, "spo2"), ==, 2);
}

static void
test_decoding_errors (void)
{
  const gchar *path = write_edf (SIGNALS ({ "Pleth", "", 50 }), NULL, 252, "0   ");

  for (guint i = 0; i < G_N_ELEMENTS (decoders); i++) {
    g_autoptr (Result) result = decode (decoders[i], path, "");

    assert_contains (result->error, "made.edf: The EDF header's field “number of signals”");
  }

  g_autoptr (Result) table = run ("filesrc location=%s ! oxiedfdec !",
                                  write_file ("a.csv", "660,905\n1,2\n")),
                     empty = run ("fakesrc num-buffers=0 ! oxiedfdec !");
  assert_contains (table->error, "a.csv: It is neither EDF nor BDF");
  assert_contains (empty->error, "the stream: It is neither EDF nor BDF");
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  load_plugins ("playback");
  g_test_add_func ("/edf/replay-equals-live", test_replay_equals_live);
  g_test_add_func ("/edf/lossless", test_lossless);
  g_test_add_func ("/edf/loss-is-told", test_loss_is_told);
  g_test_add_func ("/edf/independent-reader", test_independent_reader);
  g_test_add_func ("/edf/killed", test_killed);
  g_test_add_func ("/edf/full-disk", test_full_disk);
  g_test_add_func ("/edf/clinical", test_clinical);
  g_test_add_func ("/edf/damaged", test_damaged);
  g_test_add_func ("/edf/as-edflib-reads", test_as_edflib_reads);
  g_test_add_func ("/edf/flaws", test_flaws);
  g_test_add_func ("/edf/choice", test_choice);
  g_test_add_func ("/edf/accelerometer", test_accelerometer);
  g_test_add_func ("/edf/readings", test_readings);
  g_test_add_func ("/edf/discontinuous", test_discontinuous);
  g_test_add_func ("/edf/decodebin", test_decodebin);
  g_test_add_func ("/edf/decoded-readings", test_decoded_readings);
  g_test_add_func ("/edf/decoding-errors", test_decoding_errors);
  return test_run ();
}
