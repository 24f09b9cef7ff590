/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxifaults.h"

#include "models/vocabulary/oxinoprobe.h"
#include "oxikernel.h"
#include "oxistats.h"

/* Shorter than a beat at any pulse rate. */
#define LONGEST_HOLE_S 0.25
#define MOST_MISSING 0.25
#define LARGEST_SAMPLE 1e30
/* The share of a block on one extreme value that counts as clipping. */
#define CLIPPED_SHARE 0.02
/* No change of gain or posture dims or brightens the light this much. */
#define PROBE_OFF_FACTOR 6.0
#define LEVEL_PROBES 63
#define RECENT_S 0.5

typedef struct {
  gdouble low, high;
  gsize missing;
  /* How many samples equal the one before. */
  gsize repeats;
} Survey;

OXI_KERNEL static Survey
survey_samples (const gdouble *samples, gsize n)
{
  OxiQuarters quarters = oxi_cover_with_quarters (n);
  gdouble low = INFINITY, high = -INFINITY;
  gint64 missing = !(fabs (samples[0]) < LARGEST_SAMPLE), repeats = 0;

#pragma omp simd reduction(min : low) reduction(max : high)
  for (gsize i = 0; i < quarters.length; i++) {
    gdouble a = samples[i], b = samples[quarters.start[1] + i], c = samples[quarters.start[2] + i],
            d = samples[quarters.start[3] + i];

    low = oxi_smaller (oxi_smaller (oxi_smaller (a, b), oxi_smaller (c, d)), low);
    high = oxi_larger (oxi_larger (oxi_larger (a, b), oxi_larger (c, d)), high);
  }
  for (gsize i = 1; i < n; i++) {
    missing += !(fabs (samples[i]) < LARGEST_SAMPLE);
    repeats += samples[i] == samples[i - 1];
  }
  return (Survey){ low, high, missing, repeats };
}

/* FALSE when too much is missing. */
static gboolean
bridge_holes (gdouble *samples, gsize n, gdouble rate)
{
  gsize missing = 0;

  for (gsize i = 0; i < n; i++) {
    gsize first = i;

    while (i < n && !(fabs (samples[i]) < LARGEST_SAMPLE))
      i++;
    if (i == first)
      continue;
    missing += i - first;
    if (i - first > LONGEST_HOLE_S * rate || missing > MOST_MISSING * n)
      return FALSE;

    gdouble from = samples[first ? first - 1 : i], to = i < n ? samples[i] : from;
    for (gsize j = first; j < i; j++)
      samples[j] = from + (to - from) * (j - first + 1) / (i - first + 1);
  }
  return TRUE;
}

/* Converters have 8 to 32 bits. */
static gboolean
is_full_scale (gdouble value)
{
  gint exponent;

  return value >= 255 && value <= G_MAXUINT32 && frexp (value + 1, &exponent) == 0.5;
}

/* A coarse converter repeats values everywhere; a clipping one repeats a single extreme. */
static gboolean
is_clipped (const gdouble *samples, gsize n, const Survey *survey)
{
  gdouble candidate = NAN;
  gsize lead = 0, on_candidate = 0;

  if (survey->repeats < CLIPPED_SHARE * n)
    return FALSE;
  for (gsize i = 1; i < n; i++) {
    if (samples[i] != samples[i - 1])
      continue;
    if (lead == 0)
      candidate = samples[i];
    lead = samples[i] == candidate ? lead + 1 : lead - 1;
  }
  for (gsize i = 1; i < n; i++)
    on_candidate += samples[i] == candidate && samples[i - 1] == candidate;

  /* The lowpass overshoots a limit before it settles there. */
  gdouble margin = 0.15 * (survey->high - survey->low);
  return on_candidate >= CLIPPED_SHARE * n && on_candidate > 0.6 * survey->repeats &&
         (candidate >= survey->high - margin || candidate <= survey->low + margin);
}

static OxiStatus
find_level_faults (const gdouble *samples, gsize n, gdouble rate)
{
  gdouble probes[LEVEL_PROBES], latest[LEVEL_PROBES];
  gsize recent = MIN (n, RECENT_S * rate), positive = 0;

  for (gsize i = 0; i < LEVEL_PROBES; i++) {
    probes[i] = samples[i * n / LEVEL_PROBES];
    latest[i] = samples[n - 1 - i * recent / LEVEL_PROBES];
    positive += probes[i] >= 0;
  }
  if (MIN (positive, LEVEL_PROBES - positive) > LEVEL_PROBES / 8)
    return OXI_STATUS_NO_DC;

  /* The fault lasts until the other level has all but left the block. */
  gdouble level = oxi_median (latest, LEVEL_PROBES);
  gsize unlike = 0;
  for (gsize i = 0; i < LEVEL_PROBES; i++)
    unlike += !(level / probes[i] > 1 / PROBE_OFF_FACTOR && level / probes[i] < PROBE_OFF_FACTOR);
  return unlike > LEVEL_PROBES / 8 ? OXI_STATUS_NO_PROBE : OXI_STATUS_OK;
}

OxiStatus
oxi_find_faults (gdouble *samples, gsize n, gdouble rate, gboolean is_light)
{
  Survey survey = survey_samples (samples, n);

  if (survey.missing > 0) {
    if (!bridge_holes (samples, n, rate))
      return oxi_sample_is_no_probe (samples[n - 1]) ? OXI_STATUS_NO_PROBE : OXI_STATUS_GAP;
    survey = survey_samples (samples, n);
  }
  if (survey.high == survey.low)
    return OXI_STATUS_FLAT | (is_full_scale (survey.high) ? OXI_STATUS_CLIPPED : 0);
  if (!is_light)
    return OXI_STATUS_OK;

  gboolean is_steady = survey.low > 0 && survey.high < PROBE_OFF_FACTOR * survey.low;
  return (is_steady ? OXI_STATUS_OK : find_level_faults (samples, n, rate)) |
         (is_clipped (samples, n, &survey) ? OXI_STATUS_CLIPPED : 0);
}
