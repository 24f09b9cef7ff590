/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* gzip, zip and xlsx, makers' files, and the formats that are only named. */

#include "tests/support/board.h"

#include "formats/files/oxitext.h"
#include "formats/table/oxidatasetfile.h"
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

/* The table that a file becomes, with its notes or its error after it. */
static gchar *
import (const gchar *name, const GByteArray *bytes, gsize size)
{
  g_autoptr (GInputStream) stream = oxi_file_open (write_bytes (name, bytes->data, size), NULL);
  g_autoptr (GError) error = NULL;
  gchar room[4096];

  g_input_stream_read_all (stream, room, sizeof room, &size, NULL, &error);

  GString *text = g_string_new_len (room, size);
  for (const gchar *const *note = oxi_file_get_notes (stream); note && *note; note++)
    g_string_append (text, *note);
  return g_string_free (g_string_append (text, error ? error->message : ""), FALSE);
}

static void
assert_import (const gchar *name, const GByteArray *bytes, const gchar *expected)
{
  g_autofree gchar *text = import (name, bytes, bytes->len);

  g_assert_cmpstr (text, ==, expected);
}

/* Without its last @lost bytes, it still gives @row. */
static void
assert_cut (const GByteArray *bytes, gsize lost, const gchar *row)
{
  g_autofree gchar *text = import ("cut", bytes, bytes->len - lost);

  assert_contains (text, row);
  assert_contains (text, "cut off");
}

static GByteArray *
from_hex (const gchar *hex)
{
  GByteArray *bytes = g_byte_array_new ();

  append_hex (bytes, hex);
  return bytes;
}

static void
pad_to (GByteArray *bytes, guint size)
{
  while (bytes->len < size)
    append_le (bytes, 0, 1);
}

/* These files start at 2024-02-03 22:00:00 in UTC, which is 1706997600. */
#define READINGS "time (s),spo2,pulse_rate\n"

static void
test_viatom (void)
{
  static const gchar *const records[] = { "60 3C 00 01 00", "FF FF FF 00 00", "5A 3E 00 00 00" };

  /* Version 5 at 2 s, version 3 at 4 s, and version 3 with each record twice. */
  for (guint way = 0; way < 3; way++) {
    g_autoptr (GByteArray) bytes = from_hex (way == 0 ? "05" : "03");
    guint step = way == 0 ? 2 : 4;
    g_autofree gchar *expected = g_strdup_printf (READINGS "1706997600,96,60\n%u,0,0\n%u,90,62\n",
                                                  1706997600 + step, 1706997600 + 2 * step);
    g_autofree gchar *second = g_strdup_printf ("\n%u,0,0\nThis", 1706997600 + step);

    append_hex (bytes, "00 E8 07 02 03 16 00 00 37 00 00 00");
    append_le (bytes, 3 * (guint64) step, 4);
    pad_to (bytes, 40);
    for (guint i = 0; i < (way == 2 ? 6 : 3); i++)
      append_hex (bytes, records[way == 2 ? i / 2 : i]);
    assert_import ("ring", bytes, expected);
    assert_cut (bytes, way == 2 ? 7 : 2, second);
  }
}

static void
test_o2ring_s (void)
{
  g_autoptr (GByteArray) bytes =
      from_hex ("01 03 00 00 00 00 00 00 04 00 60 3C 00 FF FF 00 5A 3E 01 00 00 00 00 48 12 5A DA");

  pad_to (bytes, 19 + 48);
  assert_import ("20240203220000.dat", bytes,
                 READINGS "1706997600,96,60\n1706997601,0,0\n1706997602,90,62\n");
  assert_import ("renamed", bytes, READINGS "0,96,60\n1,0,0\n2,90,62\n");
  assert_cut (bytes, 10, "\n2,90,62\nThis");
  assert_cut (bytes, 49, "\n1,0,0\nThis");
}

static void
test_contec (void)
{
  g_autoptr (GByteArray) review = from_hex ("40 00 02 00 03 00 00 00");
  const gchar *dated = READINGS "1706997600,96,60\n1706997601,0,0\n1706997602,90,62\n";

  for (const gchar *letter = "02/03/24 22:00:00"; *letter; letter++)
    append_le (review, *letter, 2);
  pad_to (review, 64);
  append_hex (review, "3C 60 FF 7F 3E 5A");
  assert_import ("review", review, dated);
  assert_cut (review, 1, "1706997601,0,0\nThis");

  /* A CMS50D+ has no date, and a CMS50I has longer records. */
  for (guint is_long = 0; is_long < 2; is_long++) {
    g_autoptr (GByteArray) bytes = from_hex ("10 00");
    const guint header[] = { is_long ? 2024 : 0, 2, 3, 22, 0, 0, 3 };

    pad_to (bytes, 216);
    for (guint i = 0; i < G_N_ELEMENTS (header); i++)
      append_le (bytes, header[i], 4);
    append_hex (bytes, is_long ? "2C 01 60 3C 00 00 7F FF 2C 01 5A 3E" : "60 3C 7F FF 5A 3E");
    assert_import ("assistant", bytes, is_long ? dated : READINGS "0,96,60\n1,0,0\n2,90,62\n");
    assert_cut (bytes, is_long ? 6 : 1, is_long ? "1706997600,96,60\nThis" : "1,0,0\nThis");
  }
}

static guint32
find_crc (const guint8 *bytes, gsize size, guint32 polynomial, guint32 crc)
{
  for (gsize bit = 0; bit < 8 * size; bit++)
    crc = crc >> 1 ^ ((crc ^ bytes[bit / 8] >> bit % 8) & 1 ? polynomial : 0);
  return crc;
}

static void
append_fit (GByteArray *bytes, const gchar *hex)
{
  g_autoptr (GByteArray) records = from_hex (hex);
  guint start = bytes->len;

  append_hex (bytes, "0C 20 00 00");
  append_le (bytes, records->len, 4);
  append_text (bytes, ".FIT");
  g_byte_array_append (bytes, records->data, records->len);
  append_le (bytes, find_crc (bytes->data + start, bytes->len - start, 0xa001, 0), 2);
}

static void
test_garmin (void)
{
  g_autoptr (GByteArray) fit = g_byte_array_new (), json = g_byte_array_new ();

  /* Big-endian with a developer's field at 0x4000001E, and then a short time 5 s later. */
  append_fit (fit, "60 00 01 01 0D 02 FD 04 86 00 01 02 01 00 02 00 00 40 00 00 1E 60 AA AA "
                   "41 00 00 0D 01 01 00 01 02 A3 FF");
  /* A second file, with an earlier time and a message of another kind. */
  append_fit (fit, "40 00 00 0D 01 02 FD 04 86 00 01 02 00 00 00 00 40 5A "
                   "41 00 00 37 00 01 00 01 02 01 50");
  assert_import ("watch", fit, "time (s),spo2\n1704807424,90\n1704807454,96\n1704807459,0\n");
  assert_cut (fit, 3, "1704807424,90\n");
  fit->data[fit->len - 3] ^= 1;
  g_autofree gchar *damaged = import ("watch", fit, fit->len);
  assert_contains (damaged, "checksum is wrong");

  append_text (json, "{\"dailySleepDTO\": {\"id\": 1}, \"wellnessEpochSPO2DataDTOList\": [\n"
                     "{\"spo2Reading\": null, \"epochTimestamp\": 1706997660000},\n"
                     "{\"epochTimestamp\": \"2024-02-03T22:00:00.0\", \"spo2Reading\": 96}]}");
  assert_import ("sleep", json, "time (s),spo2\n1706997600,96\n1706997660,0\n");
  assert_cut (json, 4, "spo2\n1706997660,0\nThis");
}

static void
test_oscar (void)
{
  g_autoptr (GByteArray) bytes = g_byte_array_new ();

  append_text (bytes, "DateTime,Session,Event,Data/Duration\n2024-02-03T22:00:00,1,Pulse,60.00\n"
                      "2024-02-03T22:00:02,1,Pulse,62.00\n2024-02-03T22:00:01,1,PulseChange,9.00\n"
                      "2024-02-03T22:00:00,1,SPO2,96.00\n2024-02-03T22:00:02,1,SPO2,90.00\n");
  assert_import ("details", bytes, READINGS "1706997600,96,60\n1706997602,90,62\n");

  g_autofree gchar *cut = import ("cut", bytes, bytes->len - 5);
  assert_contains (cut, "1706997602,,62\nReadings without");
}

static void
test_siemens (void)
{
  g_autoptr (GByteArray) bytes = g_byte_array_new ();

  append_text (bytes, "1 2 40 280 5002 LOGVERSION 102 6002 900 5000 950 6000 970 990 5003\r\n"
                      "LogStartMDHTime:  86399960\r\nLogStopMDHTime:   40\r\n");
  assert_import ("log", bytes, "time (s),pleth\n0,900\n0.02,950\n0.04,970\n0.06,990\n");
  assert_cut (bytes, 60, "pleth\n900\n950\n970\nThis");
}

static void
append_double (GByteArray *bytes, gdouble value)
{
  guint64 bits;

  memcpy (&bits, &value, sizeof bits);
  append_le (bytes, bits, 8);
}

/* At 100 Hz, with a gain of 0.5 and an offset of 10. */
static void
append_track (GByteArray *bytes, const gchar *id_kind_format, const gchar *name, guint meaning)
{
  append_le (bytes, (49 + strlen (name)) << 8, 5);
  append_hex (bytes, id_kind_format);
  append_le (bytes, strlen (name), 4);
  append_text (bytes, "%s", name);
  pad_to (bytes, bytes->len + 16);
  append_hex (bytes, "00 00 C8 42");
  append_double (bytes, 0.5);
  append_double (bytes, 10);
  append_le (bytes, meaning, 5);
}

static void
append_record (GByteArray *bytes, guint track, gdouble time, const gchar *hex)
{
  append_le (bytes, 1 | (12 + (strlen (hex) + 1) / 3) << 8, 5);
  append_le (bytes, 10, 2);
  append_double (bytes, 1706997600 + time);
  append_le (bytes, track, 2);
  append_hex (bytes, hex);
}

static void
test_vital (void)
{
  g_autoptr (GByteArray) bytes = from_hex ("56 49 54 41 03 00 00 00 02 00 00 00");
  g_autoptr (GByteArray) packed = g_byte_array_new ();
  g_autoptr (GString) gzip = g_string_new (NULL);

  append_track (bytes, "01 00 01 05", "PLETH", 0);
  append_track (bytes, "02 00 02 04", "SAT", 10);
  append_track (bytes, "03 00 02 04", "ECG_HR", 2);
  append_record (bytes, 2, 5, "A0");
  append_record (bytes, 2, 0.005, "AC");
  append_record (bytes, 3, 0, "64");
  append_record (bytes, 1, 0, "03 00 00 00 FE FF 00 80 04 00");
  append_packed (gzip, (const gchar *) bytes->data, bytes->len);
  g_byte_array_append (packed, (const guint8 *) gzip->str, gzip->len);
  assert_import ("case", packed,
                 "time (s),pleth,spo2\n1706997600,9,\n1706997600.01,,96\n1706997600.02,12,\n"
                 "1706997605,,90\n");
  assert_cut (packed, 6, "1706997600.02,12,\n");
  assert_cut (bytes, 1, "1706997600.01,,96\n1706997605,,90\n");
}

/* A stored member. Without the directory at the end, an archive is like one that is cut off. */
static void
append_member (GByteArray *zip, const gchar *name, gconstpointer bytes, gsize size)
{
  append_hex (zip, "50 4B 03 04 14 00 00 08 00 00 00 00 21 00");
  append_le (zip, ~find_crc (bytes, size, 0xedb88320, G_MAXUINT32), 4);
  append_le (zip, size << 32 | size, 8);
  append_le (zip, strlen (name), 4);
  append_text (zip, "%s", name);
  g_byte_array_append (zip, bytes, size);
}

static void
add_member (GByteArray *zip, const gchar *name, const gchar *text)
{
  append_member (zip, name, text, strlen (text));
}

static void
assert_refusal (const GByteArray *bytes, const gchar *message)
{
  g_autofree gchar *text = import ("refused", bytes, bytes->len);

  assert_contains (text, message);
}

static void
test_zip (void)
{
  g_autoptr (GByteArray) zip = g_byte_array_new (), outer = g_byte_array_new ();

  add_member (zip, "__MACOSX/._spo2.csv", "junk");
  add_member (zip, "../Nächte/spo2.csv", "time,spo2\n0,96\n");
  assert_import ("one", zip, "time,spo2\n0,96\n");
  append_member (outer, "inner.zip", zip->data, zip->len);
  assert_refusal (outer, "not inside another");
  add_member (zip, "steps.csv", "steps\n1\n");
  assert_import ("two", zip,
                 "time,spo2\n0,96\nOnly ../Nächte/spo2.csv was read, and not steps.csv");

  /* A study's table gets that note too. */
  g_autoptr (GPtrArray) notes = g_ptr_array_new_with_free_func (g_free);
  g_assert_true (
      g_file_set_contents (temp_path ("study.zip"), (const gchar *) zip->data, zip->len, NULL));
  g_autoptr (OxiDataset) table =
      oxi_dataset_load (temp_path ("study.zip"), oxi_dataset_expects,
                        (const gchar *const[]){ "spo2", NULL }, notes, NULL);
  g_assert_nonnull (table);
  g_assert_cmpuint (notes->len, ==, 1);
  assert_contains (notes->pdata[0], "and not steps.csv");

  add_member (zip, "SpO2 2.csv", "time,spo2\n0,90\n");
  assert_refusal (zip, "no single recording");
  for (guint i = 0; i < 4096; i++)
    add_member (zip, "a", "");
  assert_refusal (zip, "4096 members");

  /* Unlike those above, this one has its directory. */
  g_autoptr (Result) whole =
      run ("oxitablesrc location=%s !",
           g_test_get_filename (G_TEST_DIST, "tests/fuzz/seeds/imports/zip", NULL));
  g_assert_cmpfloat (cell (whole, 0, "spo2"), ==, 96);
  assert_contains (whole->warnings->str, "not b.txt");

  result_free (run ("oxitestsrc duration=10 ! oxiedfsink location=%s", temp_path ("light.bdf")));
  g_autoptr (GString) packed = pack (temp_path ("light.bdf"));
  g_byte_array_set_size (outer, 0);
  append_member (outer, "light.bdf.gz", packed->str, packed->len);
  g_autoptr (Result) plain = run ("oxifilesrc location=%s !", temp_path ("light.bdf")),
                     zipped = run ("oxifilesrc location=%s !",
                                   write_bytes ("z", outer->data, outer->len));
  g_assert_cmpstr (zipped->error, ==, NULL);
  g_assert_cmpuint (zipped->n_rows, ==, plain->n_rows);
}

static GByteArray *
make_workbook (const gchar *properties, const gchar *strings)
{
  g_autofree gchar *book = g_strdup_printf (
      "\xef\xbb\xbf<?xml version='1.0'?><workbook><workbookPr %s/><sheet name='Notes' r:id='a'/>"
      "<sheet name='Old' state='hidden' r:id='c'/><sheet name='Night' r:id='b'/></workbook>",
      properties);
  GByteArray *zip = g_byte_array_new ();

  add_member (zip, "xl/workbook.xml", book);
  add_member (zip, "xl/_rels/workbook.xml.rels",
              "<r><Relationship Id='a' Type='x/worksheet' Target='1.xml'/>"
              "<Relationship Id='b' Type='x/worksheet' Target='/xl/2.xml'/>"
              "<Relationship Id='s' Type='x/styles' Target='styles.xml'/>"
              "<Relationship Id='t' Type='x/sharedStrings' Target='strings.xml'/></r>");
  add_member (zip, "xl/styles.xml",
              "<s><numFmts><numFmt numFmtId='164' formatCode='[Red]0\" beats\"'/></numFmts>"
              "<cellStyleXfs><xf numFmtId='14'/></cellStyleXfs><cellXfs><xf numFmtId='164'/>"
              "<xf numFmtId='14'/><xf numFmtId='21'/></cellXfs></s>");
  add_member (zip, "xl/strings.xml", strings);
  add_member (zip, "xl/1.xml", "<sheetData><row><c><v>1</v></c></row></sheetData>");
  add_member (zip, "xl/2.xml",
              "<x:sheetData><x:row><x:c t='inlineStr'><x:is><x:t>a, \"b\"</x:t></x:is></x:c>"
              "<x:c r='C1' t='s'><x:v>0</x:v></x:c></x:row>"
              "<x:row><x:c s='1'><x:v>45325</x:v></x:c><x:c s='2'><x:v>0.75</x:v></x:c>"
              "<x:c><x:f>90+6</x:f><x:v>96</x:v></x:c></x:row><x:row><x:c s='1'/></x:row>"
              "<x:row><x:c s='2'><x:v>45325.9166724537</x:v></x:c></x:row></x:sheetData>");
  return zip;
}

static void
test_workbook (void)
{
  const gchar *strings = "<sst><si><r><t>Sp</t></r><r><t>O2</t></r><rPh><t>x</t></rPh></si></sst>";
  g_autoptr (GString) nested = g_string_new (NULL);
  g_autofree gchar *endless = g_strnfill (400000, 'a');

  endless[0] = '<';
  for (guint i = 0; i < 40; i++)
    g_string_append (nested, "<a>");

  g_autoptr (GByteArray) usual = make_workbook ("", strings),
                         mac = make_workbook ("date1904='1'", strings),
                         deep = make_workbook ("", nested->str), wide = make_workbook ("", endless);
  assert_import ("book", usual,
                 "\"a, \"\"b\"\"\",,SpO2\n2024-02-03,18:00:00,96\n2024-02-03 22:00:00.500,,\n"
                 "Only Night was read, and not Notes");
  assert_cut (usual, 40, "2024-02-03,18:00:00,96\n");
  assert_refusal (mac, "2028-02-04,18:00:00");
  assert_refusal (deep, "32 deep");
  assert_refusal (wide, "256 KiB");
}

static void
test_import_reaches_sources (void)
{
  g_autoptr (GByteArray) bytes = from_hex ("01 03 00 00 00 00 00 00 04 00");

  for (guint i = 0; i < 100; i++)
    append_hex (bytes, i == 50 ? "FF FF 00" : "60 3C 00");

  g_autoptr (Result) result =
      run ("oxitablesrc location=%s !", write_bytes ("ring", bytes->data, bytes->len));
  g_assert_cmpuint (result->n_rows, ==, 100);
  g_assert_cmpuint (count_values (result, "spo2"), ==, 99);
  g_assert_cmpfloat (cell (result, 99, "pulse_rate"), ==, 60);
  assert_contains (result->warnings->str, "unfinished");

  pad_to (bytes, 17 << 20);
  assert_refusal (bytes, "16 MiB");
}

int
main (int argc, char **argv)
{
  g_setenv ("TZ", "UTC", TRUE);
  test_init (&argc, &argv);
  g_test_add_func ("/containers/gzip", test_gzip);
  g_test_add_func ("/containers/gzip-from-pipe", test_gzip_from_pipe);
  g_test_add_func ("/containers/damaged-gzip", test_damaged_gzip);
  g_test_add_func ("/containers/limits-hold-unpacked", test_limits_hold_unpacked);
  g_test_add_func ("/containers/named-formats", test_named_formats);
  g_test_add_func ("/containers/viatom", test_viatom);
  g_test_add_func ("/containers/o2ring-s", test_o2ring_s);
  g_test_add_func ("/containers/contec", test_contec);
  g_test_add_func ("/containers/garmin", test_garmin);
  g_test_add_func ("/containers/oscar", test_oscar);
  g_test_add_func ("/containers/siemens", test_siemens);
  g_test_add_func ("/containers/vital", test_vital);
  g_test_add_func ("/containers/zip", test_zip);
  g_test_add_func ("/containers/workbook", test_workbook);
  g_test_add_func ("/containers/import-reaches-sources", test_import_reaches_sources);
  return test_run ();
}
