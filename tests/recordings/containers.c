/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* gzip, and the formats that are only named. */

#include "tests/support/support.h"

#include "formats/files/oxitext.h"
#include "models/vocabulary/oxierror.h"

#include <glib-unix.h>

static void
append_packed (GString *packed, const gchar *bytes, gsize size)
{
  g_autoptr (GZlibCompressor) gzip = g_zlib_compressor_new (G_ZLIB_COMPRESSOR_FORMAT_GZIP, 1);
  g_autofree gchar *room = g_malloc (size + 1024);
  gsize taken, given;

  g_assert_cmpint (g_converter_convert (G_CONVERTER (gzip), bytes, size, room, size + 1024,
                                        G_CONVERTER_INPUT_AT_END, &taken, &given, NULL),
                   ==, G_CONVERTER_FINISHED);
  g_string_append_len (packed, room, given);
}

/* In two members, as "cat a.gz b.gz" gives. */
static GString *
pack (const gchar *path)
{
  GString *packed = g_string_new (NULL);
  g_autofree gchar *bytes = NULL;
  gsize size;

  g_assert_true (g_file_get_contents (path, &bytes, &size, NULL));
  append_packed (packed, bytes, size / 2);
  append_packed (packed, bytes + size / 2, size - size / 2);
  return packed;
}

static const gchar *
write_packed (const gchar *path)
{
  g_autoptr (GString) packed = pack (path);

  return write_bytes ("packed", packed->str, packed->len);
}

static void
assert_same_when_packed (const gchar *source, const gchar *path)
{
  g_autoptr (Result) plain = run ("%s location=%s !", source, path),
                     packed = run ("%s location=%s !", source, write_packed (path));

  g_assert_cmpstr (packed->error, ==, NULL);
  g_assert_cmpuint (plain->n_rows, >, 0);
  g_assert_cmpmem (packed->values->data, packed->values->len * sizeof (gdouble),
                   plain->values->data, plain->values->len * sizeof (gdouble));
}

static void
test_gzip (void)
{
  g_autoptr (Light) light = light_new (FINGER (.seconds = 100));

  assert_same_when_packed ("oxifilesrc rate=100", light_write (light));
  assert_same_when_packed ("oxitablesrc", write_file ("t.csv", "time,spo2\n0,97\n1,96\n2,95\n"));
  result_free (run ("oxitestsrc duration=100 ! oxiedfsink location=%s", temp_path ("light.bdf")));
  assert_same_when_packed ("oxifilesrc", temp_path ("light.bdf"));
}

static void
test_gzip_from_pipe (void)
{
  g_autoptr (GString) packed = pack (write_file ("t.csv", "pleth\n1\n2\n3\n"));
  gint ends[2];

  g_assert_true (g_unix_open_pipe (ends, FD_CLOEXEC, NULL));
  g_string_append_len (packed, "\0\0\0", 3);
  g_assert_cmpint (write (ends[1], packed->str, packed->len), ==, packed->len);
  close (ends[1]);
  g_assert_no_errno (dup2 (ends[0], STDIN_FILENO));
  close (ends[0]);

  g_autoptr (Result) result = run ("oxifilesrc location=- rate=10 !");
  g_assert_cmpstr (result->error, ==, NULL);
  g_assert_cmpuint (result->n_rows, ==, 3);
}

static void
test_damaged_gzip (void)
{
  g_autoptr (Light) light = light_new (FINGER (.seconds = 100, .noise = 0.01));
  g_autoptr (GString) packed = pack (light_write (light));
  g_autoptr (Result) cut = run ("oxifilesrc location=%s rate=100 !",
                                write_bytes ("cut.gz", packed->str, packed->len * 3 / 4));

  assert_contains (cut->error, "cut.gz");
  assert_contains (cut->error, "gzip data is cut off");
  g_assert_cmpuint (cut->n_rows, >, light->n / 2);

  packed->str[packed->len - 6] ^= 1;
  g_autoptr (Result) flipped =
      run ("oxifilesrc location=%s rate=100 !", write_bytes ("bad.gz", packed->str, packed->len));
  assert_contains (flipped->error, "gzip data is damaged");
}

static void
test_limits_hold_unpacked (void)
{
  g_autofree gchar *line = g_strnfill (2 << 20, '1');
  const gchar *path = write_packed (write_file ("long.csv", line));
  g_autoptr (Result) result = run ("oxifilesrc location=%s rate=100 !", path);
  g_autoptr (GError) error = NULL;

  g_assert_nonnull (result->error);
  g_assert_null (oxi_file_read (path, 1, &error));
  g_assert_error (error, OXI_ERROR, OXI_ERROR_LIMIT);
}

static void
test_named_formats (void)
{
  static const gchar *const cases[][2] = {
    { "\x89HDF\r\n\x1a\n", "HDF5" },
    { "PK\3\4", "xlsx" },
    { "\x93NUMPY", "NumPy" },
    { "PAR1\x15", "Parquet" },
    { "RIFF1234WAVEfmt ", "WAV" },
    { "%PDF-1.7\n", "PDF" },
    { "\16\20abcdef.FIT", "FIT" },
    { "BZh91AY&SY", "bzip2" },
    { "", "binary data of an unknown format" },
  };
  g_autoptr (GRand) random = g_rand_new_with_seed (3);

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (GString) bytes = g_string_new (cases[i][0]);

    g_string_append (bytes, "secret");
    while (bytes->len < 2000)
      g_string_append_c (bytes, g_rand_int_range (random, 0, 256));
    const gchar *path = write_bytes ("foreign", bytes->str, bytes->len);
    for (guint way = 0; way < 3; way++) {
      g_autoptr (Result) result = run ("%s location=%s !", way == 1 ? "oxitablesrc" : "oxifilesrc",
                                       way == 2 ? write_packed (path) : path);

      assert_contains (result->error, cases[i][1]);
      g_assert_null (strstr (result->error, "secret"));
    }
  }
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/containers/gzip", test_gzip);
  g_test_add_func ("/containers/gzip-from-pipe", test_gzip_from_pipe);
  g_test_add_func ("/containers/damaged-gzip", test_damaged_gzip);
  g_test_add_func ("/containers/limits-hold-unpacked", test_limits_hold_unpacked);
  g_test_add_func ("/containers/named-formats", test_named_formats);
  return test_run ();
}
