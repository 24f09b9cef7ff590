/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "fuzz.h"

#include "formats/files/oxisignature.h"
#include "formats/recording/oxirecording.h"
#include "models/vocabulary/oxinames.h"

/* libmatio allocates whatever a damaged size asks for, so it gets a sound file of version 4. Each
 * line gives a variable: its rows and columns as two bytes, and a name that is also its values. */
static const gchar *
write_matlab (const uint8_t *data, size_t size)
{
  g_autofree gchar *text = g_strndup ((const gchar *) data, size);
  g_auto (GStrv) lines = g_strsplit (text, "\n", 16);
  g_autoptr (GByteArray) bytes = g_byte_array_new ();

  for (gchar **line = lines; *line && strlen (*line) > 2; line++) {
    const guint8 *name = (const guint8 *) *line + 2;
    guint32 rows = name[-2] % 16, columns = name[-1] % 16, length = strlen (*line + 2) + 1,
            tag[] = { G_BYTE_ORDER == G_BIG_ENDIAN ? 1050 : 50, rows, columns, 0, length };

    g_byte_array_append (bytes, (const guint8 *) tag, sizeof tag);
    g_byte_array_append (bytes, name, length);
    for (guint i = 0; i < rows * columns; i++)
      g_byte_array_append (bytes, name + i % length, 1);
  }
  return fuzz_write ("variables.mat", bytes->len ? bytes->data : data, bytes->len);
}

int
LLVMFuzzerTestOneInput (const uint8_t *data, size_t size)
{
  static const gchar header[] = "r 1 100\nr.dat 516 1 0 0 0 0 0 PLETH\n";
  gdouble frames[64 * OXI_MAX_CHANNELS];
  guint64 first;

  if (size > 4 && memcmp (data, "fLaC", 4) == 0) {
    fuzz_write ("r.dat", data, size);
    fuzz_read_recording (fuzz_write ("r.hea", (const uint8_t *) header, strlen (header)), NULL);
    return 0;
  }

  if (oxi_signature_is_matlab ((const gchar *) data, size))
    return 0;

  const gchar *path = size > 0 && data[0] == 'M' ? write_matlab (data + 1, size - 1)
                                                 : fuzz_write ("container", data, size);
  fuzz_read_recording (path, NULL);
  g_autoptr (OxiRecording) readings =
      oxi_recording_is_table (path) ? NULL : oxi_recording_open_readings (path, NULL, NULL, NULL);
  gint64 n_frames = readings ? oxi_recording_count_frames (readings, NULL, NULL) : 0;
  if (n_frames > 0) {
    g_assert_true (oxi_recording_seek (readings, n_frames / 2));
    g_assert_cmpint (oxi_recording_read (readings, frames, 64, &first, NULL, NULL), !=, 0);
  }
  return 0;
}
