/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "fuzz.h"

#include "formats/recording/oxiwfdbheader.h"

int
LLVMFuzzerTestOneInput (const uint8_t *data, size_t size)
{
  static const gchar segment[] = "s 1 100 9\nr.dat 212 1 0 0 0 0 0 PLETH\n";
  g_autoptr (GBytes) bytes = g_bytes_new (data, size);
  g_autoptr (GError) error = NULL;
  g_autoptr (OxiWfdbHeader) header = oxi_wfdb_header_parse (bytes, &error);

  g_assert_true (!header != !error);
  /* The header's own bytes serve as samples. A name with a slash could lead out of the folder. */
  for (guint i = 0; header && i < header->signals->len; i++)
    if (strchr (g_array_index (header->signals, OxiWfdbSignal, i).file, '/'))
      return 0;
  for (guint i = 0; header && i < header->segments->len; i++)
    if (strchr (g_array_index (header->segments, OxiWfdbSegment, i).name, '/'))
      return 0;
  if (header) {
    fuzz_write ("s.hea", (const uint8_t *) segment, strlen (segment));
    fuzz_write ("r.dat", data, size);
    fuzz_read_recording (fuzz_write ("r.hea", data, size), NULL);
  }
  return 0;
}
