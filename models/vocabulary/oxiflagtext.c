/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiflagtext.h"

#include "oxierror.h"

typedef struct {
  OxiFlags flags;
  /* The brief text may be NULL. */
  const gchar *text, *brief;
} Words;

/* A cause comes before what follows from it, and a finer flag before its OxiStatus. */
static const Words words[] = {
  { OXI_STATUS_STALE, N_ ("No data"), NULL },
  { OXI_STATUS_MISSING_INPUT, N_ ("A channel or a calibration is lacking"), N_ ("Not available") },
  { OXI_STATUS_TOO_SHORT, N_ ("Too little signal so far"), NULL },
  { OXI_STATUS_NO_PROBE, N_ ("Probe off"), NULL },
  { OXI_STATUS_GAP, N_ ("Samples lost"), NULL },
  { OXI_STATUS_PULSE_STOPPED, N_ ("Pulse stopped"), NULL },
  { OXI_FLAG_IMPLAUSIBLE, N_ ("Sensor fault"), NULL },
  { OXI_STATUS_CLIPPED, N_ ("Too much light"), NULL },
  { OXI_STATUS_FLAT, N_ ("Flat signal"), NULL },
  { OXI_STATUS_NO_DC, N_ ("The light has no steady level"), N_ ("No steady light") },
  { OXI_STATUS_MOTION, N_ ("Motion"), NULL },
  { OXI_STATUS_NO_PULSE, N_ ("No pulse found"), NULL },
  { OXI_STATUS_LOW_SNR, N_ ("Weak signal"), NULL },
  { OXI_STATUS_OFF_SCALE, N_ ("Off the scale"), NULL },
  { OXI_STATUS_OUTSIDE_CALIBRATION, N_ ("Outside the calibration"), NULL },
  { OXI_STATUS_MAYBE_SWAPPED, N_ ("Red and infrared swapped?"), NULL },
  { OXI_STATUS_INSEPARABLE, N_ ("Too few wavelengths"), NULL },
  { OXI_STATUS_LATE, N_ ("Delayed data, or a wrong clock"), NULL },
  { OXI_STATUS_LIMITED, N_ ("At the top of the scale"), NULL },
  { OXI_STATUS_NO_REFERENCE, N_ ("No dark or water reference"), NULL },
  { OXI_STATUS_AIR, N_ ("Air in the tube"), NULL },
  { OXI_STATUS_TOO_FEW_BEATS, N_ ("Too few beats for a breath rate"), N_ ("Too few beats") },
  { OXI_STATUS_BREATHING_UNCLEAR, N_ ("Breathing unclear"), NULL },
  { OXI_STATUS_NO_BREATH, N_ ("No breath found"), NULL },
  { OXI_STATUS_NO_PLATEAU, N_ ("No plateau in the oxygen"), NULL },
  { OXI_STATUS_TOO_FEW_PAIRS, N_ ("Too few pairs"), NULL },
  { OXI_STATUS_NO_SPREAD, N_ ("All pairs at one level"), NULL },
  { OXI_STATUS_UNDETERMINED, N_ ("P50 undetermined"), NULL },
  { OXI_STATUS_UNREACHABLE, N_ ("Target out of reach"), NULL },
  { OXI_STATUS_IMPRECISE, N_ ("Some value is too uncertain"), N_ ("Too uncertain") },
};

static const Words *
find_words (OxiFlags flags)
{
  for (guint i = 0; i < G_N_ELEMENTS (words); i++)
    if ((flags & words[i].flags) == words[i].flags)
      return &words[i];
  return NULL;
}

void
oxi_list_append (GString *text, const gchar *item)
{
  g_string_append_printf (text, "%s%s", text->len ? " · " : "", item);
}

void
oxi_list_append_flags (GString *text, OxiFlags flags)
{
  for (const Words *found; (found = find_words (flags)); flags &= ~found->flags)
    oxi_list_append (text, _ (found->text));
}

OxiFlags
oxi_flags_find_main (OxiFlags flags)
{
  const Words *found = find_words (flags);

  return found ? found->flags : 0;
}

const gchar *
oxi_flags_describe_main (OxiFlags flags)
{
  const Words *found = find_words (flags);

  return found ? _ (found->brief ? found->brief : found->text) : "";
}
