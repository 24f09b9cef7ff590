/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"
#include "models/vocabulary/oxinames.h"

#include <gst/check/gstharness.h>
#include <math.h>

/* Starts GTest and GStreamer, with our elements and the few stock ones that the tests use. */
void test_init (int *argc, char ***argv);
int test_run (void);

#define assert_near(value, expected, tolerance)                                                    \
  G_STMT_START                                                                                     \
  {                                                                                                \
    gdouble found_ = (value), wanted_ = (expected);                                                \
    if (!(fabs (found_ - wanted_) <= (tolerance)))                                                 \
      g_error ("%s: %s is %.10g, and not within %g of %.10g", G_STRLOC, #value, found_,            \
               (gdouble) (tolerance), wanted_);                                                    \
  }                                                                                                \
  G_STMT_END
#define assert_contains(text, part)                                                                \
  G_STMT_START                                                                                     \
  {                                                                                                \
    const gchar *text_ = (text);                                                                   \
    if (!text_ || !strstr (text_, (part)))                                                         \
      g_error ("%s: “%s” is not in “%s”", G_STRLOC, (part), text_ ? text_ : "(null)");             \
  }                                                                                                \
  G_STMT_END

/* Paths that last until the program ends. */
const gchar *temp_path (const gchar *name);
const gchar *write_file (const gchar *name, const gchar *text);
const gchar *write_bytes (const gchar *name, gconstpointer bytes, gsize size);
const gchar *read_file (const gchar *path);
/* NULL, with the test marked as skipped, where the public recordings are absent. */
const gchar *shared_file (const gchar *name);

/* Loads stock plugins by their names, separated by spaces. */
void load_plugins (const gchar *names);
/* One of the plugins that are built for the tests. */
void load_built_plugin (const gchar *file);
/* The description in a file of pipelines/, with each pair's first text replaced by its second. A
 * text sink writes to temp_path ("out"), and what reaches it is collected. */
const gchar *read_pipeline (const gchar *file, ...) G_GNUC_NULL_TERMINATED;

/* Light through a finger, from a formula that shares nothing with the simulator. The perfusion of
 * channel 1 is @perfusion, and that of channel 0 is @ratio times as much. */
typedef struct {
  gdouble rate, seconds, bpm, ratio, perfusion, dicrotic, noise;
} Finger;

#define FINGER(...)                                                                                \
  ((Finger){ .rate = 100,                                                                          \
             .seconds = 30,                                                                        \
             .bpm = 72,                                                                            \
             .ratio = 0.6,                                                                         \
             .perfusion = 0.02,                                                                    \
             .dicrotic = 0.2,                                                                      \
             __VA_ARGS__ })

typedef struct {
  gdouble rate;
  gsize n;
  gdouble (*frames)[2];
} Light;

Light *light_new (Finger finger);
void light_free (Light *light);
/* As a table headed 660,905, without times. */
const gchar *light_write (const Light *light);
gdouble random_normal (GRand *random);

/* All that came out of a pipeline. */
typedef struct {
  GstOxiInfo *info;
  /* Rows of readings, or frames of a waveform. */
  GArray *values;
  guint width, n_rows;
  gchar *error;
  GString *warnings, *infos;
  GPtrArray *messages;
} Result;

/* Formats a description. Of a property that an element gets twice, the later value counts. */
gchar *describe_pipeline (const gchar *format, va_list arguments) G_GNUC_PRINTF (1, 0);

/* Runs a description to its end. If it ends in "!", what comes out there is collected. */
Result *run (const gchar *format, ...) G_GNUC_PRINTF (1, 2);
Result *run_pipeline (GstElement *pipeline);
Result *run_light (const Light *light, const gchar *chain);
void result_free (Result *result);

gdouble cell (const Result *result, guint row, const gchar *name);
OxiStatus status_at (const Result *result, guint row);
guint count_values (const Result *result, const gchar *name);
/* Every row from @first on has the value. */
void assert_all_near (const Result *result, guint first, const gchar *name, gdouble expected,
                      gdouble tolerance);
void assert_same_fields (const Result *a, const Result *b);

/* A harness whose input is the waveform 660,905 at @rate. */
GstHarness *harness_for_waveform (const gchar *chain, gdouble rate);
GstHarness *harness_for_readings (const gchar *chain, const gchar *fields);
GstBuffer *light_buffer (const Light *light, gsize first, gsize count);
GstBuffer *row_buffer (gdouble time, const gdouble *values, guint count);
/* Pulls one row, and gives one field of it. */
gdouble pull_field (GstHarness *harness, const gchar *name);

typedef struct {
  gint status;
  gchar *out, *err;
} Outcome;

/* Runs the oxi command; the words are split as a shell would. */
Outcome *run_oxi (const gchar *format, ...) G_GNUC_PRINTF (1, 2);
void outcome_free (Outcome *outcome);
/* The number at a path such as "cv.rmse" in what a command printed; NaN for null. */
gdouble json_number (const Outcome *outcome, const gchar *path);
void assert_refused (const Outcome *outcome, const gchar *message);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Light, light_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Result, result_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Outcome, outcome_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstHarness, gst_harness_teardown)
