/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "fuzz.h"

#include "formats/oxireadingstable.h"

static void
read_as_readings (const uint8_t *data, size_t size)
{
  g_autoptr (GInputStream) stream = g_memory_input_stream_new_from_data (data, size, NULL);
  g_autoptr (OxiReadingsTable) table = oxi_readings_table_new (stream, "table", NULL, NULL, NULL);
  g_autofree gdouble *row =
      table ? g_new (gdouble, g_strv_length ((GStrv) oxi_readings_table_get_fields (table))) : NULL;

  while (table && oxi_readings_table_next (table, row, NULL, NULL))
    continue;
}

int
LLVMFuzzerTestOneInput (const uint8_t *data, size_t size)
{
  fuzz_read_recording (fuzz_write ("table", data, size), size % 4 ? NULL : "2:660,3:905");
  read_as_readings (data, size);
  return 0;
}
