/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxicontents.h"

#include "formats/gases/oxigastable.h"
#include "formats/readings/oxireadingstable.h"
#include "formats/recording/oxirecording.h"
#include "formats/table/oxiheadings.h"
#include "formats/table/oxivitalcolumns.h"
#include "models/vocabulary/oxivital.h"
#include "oxitext.h"

#include <math.h>

/* Rows further apart cannot be a waveform, even with lost samples. */
#define SLOW_STEP_S (2 / OXI_MIN_RATE)

static gboolean
has_light (const gchar *const *headings)
{
  g_autofree OxiVitalHint *hints = oxi_vital_hints_read (headings);

  for (guint i = 0; headings[i]; i++) {
    OxiHeading heading = oxi_heading_read (headings[i]);

    if (hints[i].vital >= 0)
      continue;
    if (heading.kind == OXI_HEADING_RED || heading.kind == OXI_HEADING_INFRARED ||
        heading.kind == OXI_HEADING_GREEN || heading.kind == OXI_HEADING_PULSE_WAVE ||
        oxi_channel_is_pleth (heading.channel) || oxi_channel_wavelength (heading.channel))
      return TRUE;
  }
  return FALSE;
}

static OxiContents
look_for_tube (OxiReadingsTable *table)
{
  const gchar *const *fields = oxi_readings_table_get_fields (table);
  OxiContents contents = 0;
  gdouble row[OXI_MAX_FIELDS];

  for (guint i = 0; fields[i]; i++)
    contents |= g_str_has_prefix (fields[i], "intensity_in_")    ? OXI_CONTENTS_INTENSITIES
                : g_str_has_prefix (fields[i], "absorbance_in_") ? OXI_CONTENTS_ABSORBANCES
                                                                 : 0;
  if (contents && oxi_readings_table_next (table, row, NULL, NULL) &&
      oxi_status_from_value (row[oxi_find_name (fields, "status")]) & OXI_STATUS_SIMULATED)
    contents |= OXI_CONTENTS_SIMULATED_TUBE;
  return contents;
}

/* Hobby sensors call their waveform "pulse" or "heart rate", so only the blood's vitals count. */
static gboolean
has_blood (const gchar *const *fields)
{
  for (guint vital = 0; vital < OXI_N_VITALS; vital++)
    if (vital != OXI_VITAL_PULSE_RATE && vital != OXI_VITAL_PI && vital != OXI_VITAL_BREATH_RATE &&
        g_strv_contains (fields, oxi_vitals[vital].field))
      return TRUE;
  return FALSE;
}

static OxiContents
look_into_table (GInputStream *stream, const gchar *path)
{
  g_autoptr (OxiReadingsTable) table = oxi_readings_table_new (stream, path, NULL, NULL, NULL);

  if (!table)
    return OXI_CONTENTS_WAVEFORM;

  OxiReadingsTraits traits = oxi_readings_table_get_traits (table);
  const gchar *const *headings = oxi_readings_table_get_headings (table);
  gboolean is_of_blood = has_blood (oxi_readings_table_get_fields (table)),
           is_slow = traits.is_timed && fabs (traits.cadence.mean_step) > SLOW_STEP_S,
           is_light = !is_slow && has_light (headings);
  OxiContents readings = is_of_blood || (traits.is_of_oximeter && (is_slow || is_light))
                             ? OXI_CONTENTS_READINGS
                             : 0,
              tube = look_for_tube (table);

  if (tube)
    return tube | readings;
  /* Without times, readings beside a waveform or in pairs have no pace of their own. */
  if (is_light)
    return OXI_CONTENTS_WAVEFORM | (traits.is_timed && traits.is_of_oximeter ? readings : 0);
  if (oxi_gas_table_has_pairs (headings))
    return OXI_CONTENTS_PAIRS | (traits.is_timed ? readings : 0);
  return readings ? readings : OXI_CONTENTS_WAVEFORM;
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
