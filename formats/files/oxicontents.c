/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxicontents.h"

#include "formats/readings/oxireadingstable.h"
#include "formats/recording/oxirecording.h"
#include "formats/table/oxiheadings.h"
#include "models/vocabulary/oxinames.h"
#include "oxitext.h"

#include <math.h>

/* Rows further apart cannot be a waveform, even with lost samples. */
#define SLOW_STEP_S (2 / OXI_MIN_RATE)

static gboolean
has_light (const gchar *const *headings)
{
  for (; *headings; headings++) {
    OxiHeading heading = oxi_heading_read (*headings);

    if (heading.kind == OXI_HEADING_RED || heading.kind == OXI_HEADING_INFRARED ||
        heading.kind == OXI_HEADING_GREEN || heading.kind == OXI_HEADING_PULSE_WAVE ||
        oxi_channel_is_pleth (heading.channel) || oxi_channel_wavelength (heading.channel))
      return TRUE;
  }
  return FALSE;
}

static OxiContents
look_into_table (GInputStream *stream, const gchar *path)
{
  g_autoptr (OxiReadingsTable) table = oxi_readings_table_new (stream, path, NULL, NULL, NULL);

  if (!table || !oxi_readings_table_get_traits (table).is_of_oximeter)
    return OXI_CONTENTS_WAVEFORM;

  OxiReadingsTraits traits = oxi_readings_table_get_traits (table);
  const gchar *const *fields = oxi_readings_table_get_fields (table);
  if (traits.is_timed && fabs (traits.cadence.mean_step) > SLOW_STEP_S)
    return OXI_CONTENTS_READINGS;
  /* Without times, the readings beside a waveform have no pace of their own. */
  if (has_light (oxi_readings_table_get_headings (table)))
    return OXI_CONTENTS_WAVEFORM | (traits.is_timed ? OXI_CONTENTS_READINGS : 0);
  /* Hobby sensors call their waveform "pulse" or "heart rate". */
  return g_strv_contains (fields, "spo2") ? OXI_CONTENTS_READINGS : OXI_CONTENTS_WAVEFORM;
}

static OxiContents
look_into_recording (const gchar *path)
{
  g_autoptr (OxiRecording) readings = oxi_recording_open_readings (path, NULL, NULL, NULL);
  g_autoptr (OxiRecording) waveform =
      readings ? oxi_recording_open (path, &(OxiRecordingOptions){ 0 }, NULL, NULL) : NULL;

  if (!readings)
    return OXI_CONTENTS_WAVEFORM;
  return OXI_CONTENTS_READINGS |
         (waveform && has_light (oxi_recording_get_channels (waveform)) ? OXI_CONTENTS_WAVEFORM
                                                                        : 0);
}

gboolean
oxi_file_find_contents (const gchar *path, OxiContents *contents, GError **error)
{
  *contents = OXI_CONTENTS_WAVEFORM;
  if (g_str_equal (path, "-") || !g_file_test (path, G_FILE_TEST_IS_REGULAR))
    return TRUE;

  g_autoptr (GInputStream) stream = oxi_file_open (path, error);
  if (stream)
    *contents =
        oxi_recording_is_table (path) ? look_into_table (stream, path) : look_into_recording (path);
  return stream != NULL;
}
