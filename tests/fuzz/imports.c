/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "fuzz.h"

#include "formats/files/oxitext.h"
#include "formats/import/oxiworkbook.h"

/* Checksums keep changes from reaching the XML inside a zip archive, so it also comes bare. */
static void
parse_workbook (const uint8_t *data, size_t size)
{
  OxiWorkbook *workbook = oxi_workbook_new ();
  g_autoptr (GString) text = g_string_new (NULL);

  oxi_workbook_parse (workbook, (const gchar *) data, size, text, NULL);
  oxi_workbook_free (workbook);
}

int
LLVMFuzzerTestOneInput (const uint8_t *data, size_t size)
{
  if (size > 0 && data[0] == '<') {
    parse_workbook (data, size);
    return 0;
  }

  g_autoptr (GInputStream) stream =
      oxi_file_open (fuzz_write ("20250114234500.puls", data, size), NULL);
  g_autoptr (GError) error = NULL;
  gchar text[1 << 16];

  if (!g_input_stream_read_all (stream, text, sizeof text, &size, NULL, &error))
    g_assert_true (g_utf8_validate (error->message, -1, NULL));
  return 0;
}
