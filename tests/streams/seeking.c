/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/support.h"

/* A minute at 100 Hz whose samples are their own numbers. */
static const gchar *
write_ramp (const gchar *suffix, guint n)
{
  g_autoptr (GString) table = g_string_new ("time,660,905\n");

  for (guint i = 0; i < n; i++)
    g_string_append_printf (table, "%u.%02u,%u,7\n", i / 100, i % 100, i);
  if (g_str_equal (suffix, "csv"))
    return write_file ("ramp.csv", table->str);
  result_free (run ("oxifilesrc location=%s ! oxiedfsink location=%s",
                    write_file ("ramp.csv", table->str), temp_path ("ramp.bdf")));
  return temp_path ("ramp.bdf");
}

static GstElement *
preroll (const gchar *source, const gchar *path, const gchar *chain)
{
  g_autofree gchar *description =
      g_strdup_printf ("%s location=%s ! %s ! fakesink name=collector", source, path, chain);
  GstElement *pipeline = gst_object_ref_sink (gst_parse_launch (description, NULL));

  gst_element_set_state (pipeline, GST_STATE_PAUSED);
  g_assert_cmpint (gst_element_get_state (pipeline, NULL, NULL, 30 * GST_SECOND), ==,
                   GST_STATE_CHANGE_SUCCESS);
  return pipeline;
}

/* Returns the sample that the sink then holds. */
static GstSample *
seek (GstElement *pipeline, gdouble seconds)
{
  g_autoptr (GstElement) sink = gst_bin_get_by_name (GST_BIN (pipeline), "collector");
  GstSample *sample;

  g_assert_true (gst_element_seek_simple (pipeline, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
                                          llround (seconds * GST_SECOND)));
  g_assert_cmpint (gst_element_get_state (pipeline, NULL, NULL, 30 * GST_SECOND), ==,
                   GST_STATE_CHANGE_SUCCESS);
  g_object_get (sink, "last-sample", &sample, NULL);
  return sample;
}

static void
test_merged_time (void)
{
  g_autoptr (GstElement) pipeline =
      preroll ("oxifilesrc", write_ramp ("csv", 6000), "oxiaverage ! oximerge");
  g_autoptr (GstSample) sample = seek (pipeline, 30);

  assert_near (gst_oxi_sample_read_field (sample, "time"), 31, 1e-6);
  gst_element_set_state (pipeline, GST_STATE_NULL);
}

typedef struct {
  const gchar *source, *suffix, *chain;
} Reader;

static void
test_seek (gconstpointer data)
{
  static const gdouble targets[] = { 42.5, 3.07, 59.99, 0, 17 };
  const Reader *reader = data;
  g_autoptr (GstElement) pipeline =
      preroll (reader->source, write_ramp (reader->suffix, 6000), reader->chain);
  gint64 duration;
  gdouble value;

  g_assert_true (gst_element_query_duration (pipeline, GST_FORMAT_TIME, &duration));
  g_assert_cmpint (duration, ==, 60 * GST_SECOND);
  for (guint i = 0; i < G_N_ELEMENTS (targets); i++) {
    g_autoptr (GstSample) sample = seek (pipeline, targets[i]);

    gst_buffer_extract (gst_sample_get_buffer (sample), 0, &value, sizeof value);
    g_assert_cmpfloat (value, ==, round (targets[i] * 100));
    g_assert_cmpuint (GST_BUFFER_PTS (gst_sample_get_buffer (sample)), ==,
                      llround (targets[i] * GST_SECOND));
  }
  gst_element_set_state (pipeline, GST_STATE_NULL);
}

static void
test_vitals_start_anew (void)
{
  result_free (run ("oxitestsrc duration=60 ! oxiedfsink location=%s", temp_path ("light.bdf")));

  g_autoptr (GstElement) pipeline =
      preroll ("oxifilesrc", temp_path ("light.bdf"), "oxivitals duration=10");
  g_autoptr (GstSample) sample = seek (pipeline, 30);
  g_assert_cmpfloat (gst_oxi_sample_read_field (sample, "time"), ==, 40);
  assert_near (gst_oxi_sample_read_field (sample, "pulse_rate"), 72, 3);
  gst_element_set_state (pipeline, GST_STATE_NULL);
}

static void
test_real_time (void)
{
  const gchar *path = write_ramp ("bdf", 150);
  gint64 start = g_get_monotonic_time ();
  g_autoptr (Result) result = run ("oxifilesrc location=%s is-live=true !", path);

  g_assert_cmpuint (result->n_rows, ==, 150);
  g_assert_cmpint (g_get_monotonic_time () - start, >=, 1400000);
}

static void
test_decoder_restarts (void)
{
  for (guint is_pushed = 0; is_pushed < 2; is_pushed++) {
    g_autoptr (GstElement) pipeline =
        preroll ("filesrc", write_ramp ("bdf", 300), is_pushed ? "queue ! oxiedfdec" : "oxiedfdec");

    gst_element_set_state (pipeline, GST_STATE_READY);
    g_autoptr (Result) result = run_pipeline (pipeline);
    g_assert_cmpstr (result->error, ==, NULL);
    g_assert_cmpuint (result->n_rows, ==, 300);
  }
}

/* Ten minutes with a row every 4 s, whose pulse is 40 more than its number. */
static const gchar *
write_readings (void)
{
  g_autoptr (GString) table = g_string_new ("time,SpO2,Pulse\n");

  for (guint i = 0; i < 150; i++)
    g_string_append_printf (table, "%u,95,%u\n", 4 * i, 40 + i);
  return write_file ("ring.csv", table->str);
}

static void
test_readings (void)
{
  static const gdouble targets[] = { 400, 13, 596, 0, 100.5 };
  g_autoptr (GstElement) pipeline = preroll ("oxitablesrc", write_readings (), "identity");
  g_autoptr (GstQuery) query = gst_query_new_seeking (GST_FORMAT_TIME);
  gboolean is_seekable;
  gint64 duration;

  g_assert_true (gst_element_query (pipeline, query));
  gst_query_parse_seeking (query, NULL, &is_seekable, NULL, NULL);
  g_assert_true (is_seekable);
  g_assert_true (gst_element_query_duration (pipeline, GST_FORMAT_TIME, &duration));
  g_assert_cmpint (duration, ==, 600 * GST_SECOND);
  for (guint i = 0; i < G_N_ELEMENTS (targets); i++) {
    g_autoptr (GstSample) sample = seek (pipeline, targets[i]);

    g_assert_cmpfloat (gst_oxi_sample_read_field (sample, "pulse_rate"), ==,
                       40 + ceil (targets[i] / 4));
    g_assert_cmpuint (GST_BUFFER_PTS (gst_sample_get_buffer (sample)), ==,
                      llround (4 * ceil (targets[i] / 4) * GST_SECOND));
  }
  gst_element_set_state (pipeline, GST_STATE_NULL);
}

/* The reading of 400 s still stands at 402 s, and is due at once. */
static void
test_replayed_readings (void)
{
  g_autofree gchar *description =
      g_strdup_printf ("oxitablesrc name=source location=%s is-live=true ! fakesink name=collector",
                       write_readings ());
  g_autoptr (GstElement) pipeline = gst_object_ref_sink (gst_parse_launch (description, NULL)),
                         source = gst_bin_get_by_name (GST_BIN (pipeline), "source");

  gst_element_set_state (pipeline, GST_STATE_READY);
  g_assert_true (gst_element_seek (source, 1, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
                                   GST_SEEK_TYPE_SET, 402 * GST_SECOND, GST_SEEK_TYPE_SET,
                                   402500 * GST_MSECOND));

  g_autoptr (Result) result = run_pipeline (pipeline);
  g_assert_cmpuint (result->n_rows, ==, 1);
  g_assert_cmpfloat (cell (result, 0, "time"), ==, 402);
  g_assert_cmpfloat (cell (result, 0, "pulse_rate"), ==, 140);
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  load_plugins ("playback");
  g_test_add_data_func ("/seeking/table", &(Reader){ "oxifilesrc", "csv", "identity" }, test_seek);
  g_test_add_data_func ("/seeking/bdf", &(Reader){ "oxifilesrc", "bdf", "identity" }, test_seek);
  g_test_add_data_func ("/seeking/decodebin", &(Reader){ "filesrc", "bdf", "decodebin" },
                        test_seek);
  g_test_add_data_func ("/seeking/pushed", &(Reader){ "filesrc", "bdf", "queue ! decodebin" },
                        test_seek);
  g_test_add_func ("/seeking/decoder-restarts", test_decoder_restarts);
  g_test_add_func ("/seeking/readings", test_readings);
  g_test_add_func ("/seeking/replayed-readings", test_replayed_readings);
  g_test_add_func ("/seeking/vitals-start-anew", test_vitals_start_anew);
  g_test_add_func ("/seeking/real-time", test_real_time);
  g_test_add_func ("/seeking/merged-time", test_merged_time);
  return test_run ();
}
