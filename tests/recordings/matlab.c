/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/support.h"

#include <gio/gio.h>
#include <matio.h>

#define LENGTH 200

/* Its elements, in MATLAB's order, count up from @first in steps of @step. */
static matvar_t *
make_array (const gchar *name, gsize rows, gsize columns, gdouble first, gdouble step)
{
  g_autofree gdouble *values = g_new (gdouble, rows * columns);

  for (gsize i = 0; i < rows * columns; i++)
    values[i] = first + i * step;
  return Mat_VarCreate (name, MAT_C_DOUBLE, MAT_T_DOUBLE, 2, (size_t[]){ rows, columns }, values,
                        0);
}

#define VECTOR(name) make_array (name, 1, LENGTH, 0, 1)
#define SCALAR(name, value) make_array (name, 1, 1, value, 0)

static matvar_t *
make_struct (const gchar *name, matvar_t *a, matvar_t *b)
{
  return Mat_VarCreate (name, MAT_C_STRUCT, MAT_T_STRUCT, 2, (size_t[]){ 1, 1 },
                        (matvar_t *[]){ a, b, NULL }, 0);
}

static Result *
save_and_read (enum mat_ft version, const gchar *options, matvar_t **variables)
{
  mat_t *file = Mat_CreateVer (temp_path ("saved.mat"), NULL, version);

  for (; *variables; variables++) {
    g_assert_false (Mat_VarWrite (file, *variables, MAT_COMPRESSION_ZLIB));
    Mat_VarFree (*variables);
  }
  Mat_Close (file);
  return run ("oxifilesrc location=%s %s !", temp_path ("saved.mat"), options);
}

#define READ(version, options, ...)                                                                \
  save_and_read (version, options, (matvar_t *[]){ __VA_ARGS__, NULL })

static void
assert_read (Result *result, gdouble rate, const gchar *channel, gdouble fourth)
{
  g_assert_cmpstr (result->error, ==, NULL);
  g_assert_cmpfloat (gst_oxi_info_get_rate (result->info), ==, rate);
  g_assert_cmpuint (result->n_rows, ==, LENGTH);
  g_assert_cmpfloat (cell (result, 3, channel), ==, fourth);
  result_free (result);
}

static void
assert_fails (Result *result, const gchar *message)
{
  assert_contains (result->error, message);
  result_free (result);
}

static const gchar *
write_gzip (const gchar *bytes, gsize size)
{
  g_autoptr (GZlibCompressor) gzip = g_zlib_compressor_new (G_ZLIB_COMPRESSOR_FORMAT_GZIP, 1);
  g_autofree gchar *room = g_malloc (2 * size);
  gsize taken, given;

  g_converter_convert (G_CONVERTER (gzip), bytes, size, room, 2 * size, G_CONVERTER_INPUT_AT_END,
                       &taken, &given, NULL);
  return write_bytes ("packed", room, given);
}

static void
test_versions (void)
{
  static const enum mat_ft versions[] = { MAT_FT_MAT4, MAT_FT_MAT5, MAT_FT_MAT73 };

  for (guint i = 0; i < G_N_ELEMENTS (versions); i++) {
    g_autofree gchar *bytes = NULL;
    gsize size;

    assert_read (READ (versions[i], "", SCALAR ("Fs", 125), VECTOR ("Data")), 125, "pleth", 3);
    g_assert_true (g_file_get_contents (temp_path ("saved.mat"), &bytes, &size, NULL));
    assert_read (run ("oxifilesrc location=%s !", write_gzip (bytes, size)), 125, "pleth", 3);
    assert_fails (run ("oxifilesrc location=%s !", write_bytes ("cut.mat", bytes, size - 40)),
                  "damaged or cut off");
  }
}

static void
test_shapes (void)
{
  assert_read (READ (MAT_FT_MAT5, "rate=50 channels=2:pleth", make_array ("sig", 3, LENGTH, 0, 1)),
               50, "pleth", 10);
  assert_read (
      READ (MAT_FT_MAT5, "rate=50 channels=\"sig(2):pleth\"", make_array ("sig", LENGTH, 3, 0, 1)),
      50, "pleth", LENGTH + 3);
  assert_read (READ (MAT_FT_MAT5, "", VECTOR ("red"), make_array ("ir", LENGTH, 1, 7, 1),
                     make_array ("t", 1, LENGTH, 5, 0.04)),
               25, "905", 10);
  assert_read (READ (MAT_FT_MAT5, "", make_struct ("signal", VECTOR ("ecg"), VECTOR ("pleth")),
                     make_array ("pleth_peaks", 1, 12, 0, 1),
                     make_struct ("samplingrate", SCALAR ("ecg", 500), SCALAR ("pleth", 300))),
               300, "pleth", 3);
}

static void
test_refusals (void)
{
  g_autofree gchar *bytes = NULL;
  gsize size;

  assert_fails (READ (MAT_FT_MAT5, "", VECTOR ("ppg"), SCALAR ("fs_ecg", 500)), "--rate");
  assert_fails (READ (MAT_FT_MAT5, "", SCALAR ("fs", 500)), "no vector or matrix");
  assert_fails (
      READ (MAT_FT_MAT5, "rate=10 channels=red,ir", VECTOR ("red"), make_array ("ir", 1, 50, 0, 1)),
      "differ in length");
  assert_fails (READ (MAT_FT_MAT5, "rate=10", VECTOR ("a"), VECTOR ("b")), "1 (a), 2 (b)");

  g_assert_true (g_file_get_contents (temp_path ("saved.mat"), &bytes, &size, NULL));
  bytes[size - 40] ^= 1;
  assert_fails (run ("oxifilesrc location=%s rate=10 !", write_bytes ("bad.mat", bytes, size)),
                "damaged or cut off");
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/matlab/versions", test_versions);
  g_test_add_func ("/matlab/shapes", test_shapes);
  g_test_add_func ("/matlab/refusals", test_refusals);
  return test_run ();
}
