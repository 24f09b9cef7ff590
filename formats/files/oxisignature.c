/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxisignature.h"

#include "formats/recording/oxiedf.h"
#include "models/vocabulary/oxierror.h"

#define SNIFFED_BYTES 256
/* Random bytes have 10 %. A log that begins with a serial line's noise has far less. */
#define MOST_CONTROL_SHARE 0.05
#define FEWEST_CONTROLS 16

#define MARK(at, bytes) at, sizeof (bytes) - 1, bytes
#define EXPORT N_ ("export the samples as CSV")
#define SAVE N_ ("save the table as CSV")
#define UNPACK N_ ("unpack it first")

static const struct {
  gsize at, size;
  const gchar *mark, *name, *remedy;
} formats[] = {
  { MARK (0, "\x89HDF\r\n\x1a\n"), "HDF5",
    N_ ("export the samples as CSV, as h5dump or h5py can") },
  { MARK (0, "CDF\1"), "NetCDF", EXPORT },
  { MARK (0, "CDF\2"), "NetCDF", EXPORT },
  { MARK (0, "\x93NUMPY"), "NumPy", N_ ("write the array as CSV with numpy.savetxt") },
  { MARK (0, "\x80\4\x95"), "Python pickle", EXPORT },
  { MARK (0, "\x80\5\x95"), "Python pickle", EXPORT },
  { MARK (0, "PAR1\x15"), "Parquet", SAVE },
  { MARK (0, "ARROW1\0"), "Arrow (Feather)", SAVE },
  { MARK (0, "Obj\1"), "Avro", SAVE },
  { MARK (0, "RDX3\nX\n"), "RData", SAVE },
  { MARK (0, "X\n\0\0\0\3\0"), "RDS", SAVE },
  { MARK (0, "SQLite format 3\0"), "SQLite", N_ ("export the table with sqlite3 -csv -header") },
  { MARK (0, "\xd0\xcf\x11\xe0"), "Excel (xls)", SAVE },
  { MARK (0, "PK\3\4"), "zip (xlsx)",
    N_ ("give it as a file of its own, and not inside another or through a pipe") },
  { MARK (4, "1AY&SY"), "bzip2", UNPACK },
  { MARK (0, "\3757zXZ\0"), "xz", UNPACK },
  { MARK (0, "\x28\xb5\x2f\xfd"), "Zstandard", UNPACK },
  { MARK (0, "7z\xbc\xaf\x27\x1c"), "7-Zip", UNPACK },
  { MARK (0, "Rar!\x1a\7"), "RAR", UNPACK },
  { MARK (257, "ustar\0"), "tar", UNPACK },
  { MARK (257, "ustar  \0"), "tar", UNPACK },
  { MARK (0, "\x1f\x8b\x08"), "gzip", N_ ("it was packed twice, so unpack it once") },
  { MARK (8, "WAVEfmt "), "WAV", N_ ("decode it in a pipeline, or export the samples as CSV") },
  { MARK (0, "fLaC"), "FLAC", N_ ("give the .hea file of its WFDB record") },
  { MARK (4, "ftyp"), "MP4", N_ ("decode the video in a pipeline with oxicamera") },
  { MARK (128, "DICM\2\0"), "DICOM", EXPORT },
  { MARK (0, "XDF:"), "XDF", EXPORT },
  { MARK (0, "TDSm"), "TDMS", EXPORT },
  { MARK (0, "%PDF-"), "PDF", N_ ("export the data as CSV from the program that made the report") },
  { MARK (0, "\x89PNG"), "PNG", EXPORT },
  { MARK (0, "\xff\xd8\xff"), "JPEG", EXPORT },
};

gboolean
oxi_signature_is_gzip (const gchar *bytes, gsize size)
{
  return size >= 3 && memcmp (bytes, "\x1f\x8b\x08", 3) == 0;
}

gboolean
oxi_signature_is_zip (const gchar *bytes, gsize size)
{
  return size >= 4 && memcmp (bytes, "PK\3\4", 4) == 0;
}

gboolean
oxi_signature_is_edf (const gchar *bytes, gsize size)
{
  if (size < 8 || memcmp (bytes, OXI_BDF_MARK, 8) == 0)
    return size >= 8;

  /* A table may also begin with 0 and spaces, but its line soon ends. */
  gsize checked = MIN (size, OXI_EDF_HEADER_SIZE);
  gboolean has_date = size > 176 && bytes[170] == '.' && bytes[173] == '.',
           has_count = size >= OXI_EDF_HEADER_SIZE && bytes[OXI_EDF_HEADER_SIZE - 1] <= ' ' &&
                       bytes[OXI_EDF_RECORD_COUNT_AT - 1] <= ' ' &&
                       bytes[OXI_EDF_RECORD_COUNT_AT - 2] <= ' ' && !memchr (bytes, '\r', checked);
  return (memcmp (bytes, "0       ", 8) == 0 || memcmp (bytes, "0\0\0\0\0\0\0\0", 8) == 0) &&
         !memchr (bytes, '\n', has_date ? 176 : checked) && (has_date || has_count || size <= 176);
}

/* Version 4 has no mark. It begins with a variable's type, rows, columns, whether it is complex,
 * and the length of the name that follows. The type's digits begin with the order of the bytes. */
static gboolean
is_matlab_4 (const gchar *bytes, gsize size)
{
  guint32 head[5];

  if (size <= sizeof head)
    return FALSE;
  memcpy (head, bytes, sizeof head);

  gboolean is_big_endian = bytes[2] != 0;
  for (guint i = 0; i < G_N_ELEMENTS (head); i++)
    head[i] = is_big_endian ? GUINT32_FROM_BE (head[i]) : GUINT32_FROM_LE (head[i]);
  return head[0] - (is_big_endian ? 1000 : 0) <= 52 && head[0] % 10 <= 2 && head[3] <= 1 &&
         g_ascii_isalpha (bytes[sizeof head]) && head[4] <= size - sizeof head &&
         strnlen (bytes + sizeof head, head[4]) + 1 == head[4];
}

gboolean
oxi_signature_is_matlab (const gchar *bytes, gsize size)
{
  if (is_matlab_4 (bytes, size))
    return TRUE;
  return size >= 128 && memcmp (bytes, "MATLAB ", 7) == 0 &&
         (memcmp (bytes + 126, "IM", 2) == 0 || memcmp (bytes + 126, "MI", 2) == 0);
}

const gchar *
oxi_signature_find_encoding (const guint8 *bytes, gsize size, gsize *bom_size)
{
  static const struct {
    const gchar *mark;
    gsize size;
    const gchar *encoding;
  } marks[] = {
    { "\xff\xfe\0\0", 4, "UTF-32LE" }, { "\0\0\xfe\xff", 4, "UTF-32BE" },
    { "\xef\xbb\xbf", 3, NULL },       { "\xff\xfe", 2, "UTF-16LE" },
    { "\xfe\xff", 2, "UTF-16BE" },
  };
  gsize pairs = MIN (size, SNIFFED_BYTES) / 2, little = 0, big = 0;

  for (guint i = 0; i < G_N_ELEMENTS (marks); i++) {
    *bom_size = marks[i].size;
    if (size >= marks[i].size && memcmp (bytes, marks[i].mark, marks[i].size) == 0)
      return marks[i].encoding;
  }

  /* Without a mark, UTF-16 shows in every other byte being zero. */
  *bom_size = 0;
  for (gsize i = 0; i < pairs; i++) {
    little += bytes[2 * i] && !bytes[2 * i + 1];
    big += !bytes[2 * i] && bytes[2 * i + 1];
  }
  if (pairs < 2 || MAX (little, big) < 0.8 * pairs)
    return NULL;
  return little > big ? "UTF-16LE" : "UTF-16BE";
}

static gboolean
is_binary (const guint8 *bytes, gsize size)
{
  gsize controls = 0, others = 0, bom_size;
  const gchar *encoding = oxi_signature_find_encoding (bytes, size, &bom_size);

  for (gsize i = 0; i < size; i++) {
    if (bytes[i] >= ' ' || g_ascii_isspace (bytes[i]) || bytes[i] == '\033')
      others++;
    else
      controls += bytes[i] != 0;
  }
  /* In UTF-16, one byte of a Greek or Cyrillic letter is a control code. */
  return bom_size == 0 && controls >= FEWEST_CONTROLS &&
         controls > (encoding ? 4 : 1) * MOST_CONTROL_SHARE * others;
}

gboolean
oxi_signature_check_text (const gchar *bytes, gsize size, GError **error)
{
  if (oxi_signature_is_edf (bytes, size) && size >= OXI_EDF_HEADER_SIZE)
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("This is %s, which is read only as a recording, and not from a pipe"),
                     bytes[0] == '0' ? "EDF" : "BDF");
  if (oxi_signature_is_matlab (bytes, size))
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("This is %s, which is read only as a recording, and not from a pipe"),
                     "MATLAB");
  for (guint i = 0; i < G_N_ELEMENTS (formats); i++)
    if (size >= formats[i].at + formats[i].size &&
        memcmp (bytes + formats[i].at, formats[i].mark, formats[i].size) == 0)
      return oxi_fail (error, OXI_ERROR_INVALID, _ ("The format %s cannot be read; %s"),
                       formats[i].name, _ (formats[i].remedy));
  return !is_binary ((const guint8 *) bytes, size) ||
         oxi_fail (error, OXI_ERROR_INVALID,
                   _ ("This is binary data of an unknown format; export it as CSV or EDF from the "
                      "program that made it"));
}

gchar *
oxi_text_to_utf8 (const gchar *text, gsize length)
{
  if (g_utf8_validate_len (text, length, NULL))
    return g_strndup (text, length);

  gchar *converted = g_convert (text, length, "UTF-8", "WINDOWS-1252", NULL, NULL, NULL);
  return converted ? converted : g_utf8_make_valid (text, length);
}

gchar *
oxi_text_decode (GBytes *bytes)
{
  gsize size, bom_size;
  const gchar *data = g_bytes_get_data (bytes, &size);

  if (size == 0)
    return g_strdup ("");

  const gchar *encoding = oxi_signature_find_encoding ((const guint8 *) data, size, &bom_size);
  gchar *text =
      encoding ? g_convert (data + bom_size, size - bom_size, "UTF-8", encoding, NULL, NULL, NULL)
               : NULL;
  return text ? text : oxi_text_to_utf8 (data + bom_size, size - bom_size);
}
