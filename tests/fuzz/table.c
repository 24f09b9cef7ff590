/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "fuzz.h"

#include "formats/readings/oxireadings.h"
#include "formats/recording/oxirecording.h"

#include <sanitizer/lsan_interface.h>

static void
read_as_readings (const uint8_t *data, size_t size)
{
  g_autoptr (GInputStream) stream = g_memory_input_stream_new_from_data (data, size, NULL);
  g_autoptr (OxiReadings) readings =
      oxi_readings_new (stream, "-", &(OxiReadingsOptions){ .columns = NULL }, NULL, NULL);

  while (readings && oxi_readings_next (readings, NULL, NULL))
    continue;
  if (readings)
    g_strfreev (oxi_readings_list_notes (readings));
}

/* The halves are files of one recording, if the first has the headings for that. */
static void
read_with_extras (const uint8_t *data, size_t size)
{
  OxiRecordingOptions options = { .extra_channels = TRUE, .subtract_ambient = size % 8 == 0 };
  gdouble frames[256 * OXI_MAX_CHANNELS];
  guint64 first;

  fuzz_write ("table_PR.csv", data + size / 2, size - size / 2);
  g_autoptr (OxiRecording) recording =
      oxi_recording_open (fuzz_write ("table_PI.csv", data, size / 2), &options, NULL, NULL);
  if (recording)
    oxi_recording_read (recording, frames, 256, &first, NULL, NULL);
}

int
LLVMFuzzerTestOneInput (const uint8_t *data, size_t size)
{
  /* json-glib's parser leaks on some syntax errors. */
  gboolean may_be_json = size > 0 && memchr (data, '{', size);

  if (may_be_json)
    __lsan_disable ();
  read_with_extras (data, size);
  fuzz_read_recording (fuzz_write ("table", data, size), size % 4 ? NULL : "2:660,3:905");
  read_as_readings (data, size);
  if (may_be_json)
    __lsan_enable ();
  return 0;
}
