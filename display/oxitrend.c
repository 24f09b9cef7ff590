/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxitrend.h"

#include <math.h>

#define LATEST_S 1e12
#define MOST_TENTHS 16383

const guint oxi_trend_spans[] = { 600, 3600, 4 * 3600, 12 * 3600 };

gint
oxi_trend_find_place (OxiVital vital)
{
  if (vital >= OXI_VITAL_METHB && vital <= OXI_VITAL_CHB)
    return OXI_N_LARGE_VITALS + (gint) vital - OXI_VITAL_METHB;
  return vital < OXI_N_LARGE_VITALS ? (gint) vital : -1;
}

guint
oxi_trend_find_span (gdouble seconds)
{
  guint span = 0;

  while (span + 1 < OXI_N_SPANS && oxi_trend_spans[span] < seconds)
    span++;
  return span;
}

static gint64
count_bins (gdouble time, guint span)
{
  return floor (time * OXI_TREND_POINTS / oxi_trend_spans[span]);
}

void
oxi_trend_add (OxiTrend *self, gdouble time, const OxiReading *reading)
{
  gint side = oxi_reading_find_side (reading);

  if (!(time < LATEST_S))
    return;
  time = MAX (time, self->end);
  for (guint span = 0; span < OXI_N_SPANS; span++) {
    gint64 newest = count_bins (time, span);
    OxiTrendBin *bin = &self->bins[span][newest % OXI_TREND_POINTS];

    for (gint64 old = MAX (count_bins (self->end, span), newest - OXI_TREND_POINTS); old < newest;)
      self->bins[span][++old % OXI_TREND_POINTS] = (OxiTrendBin){ 0 };
    bin->is_below |= side == OXI_BELOW;
    bin->is_above |= side == OXI_ABOVE;
    if (isnan (reading->value))
      continue;
    bin->last = CLAMP (round (10 * reading->value), -MOST_TENTHS, MOST_TENTHS);
    bin->lowest = bin->has_value ? MIN (bin->lowest, bin->last) : bin->last;
    bin->highest = bin->has_value ? MAX (bin->highest, bin->last) : bin->last;
    bin->has_value = TRUE;
  }
  self->end = time;
}

OxiTrendPoint
oxi_trend_get (const OxiTrend *self, guint span, guint point)
{
  const OxiTrendBin *bin =
      &self->bins[span][(count_bins (self->end, span) + 1 + point) % OXI_TREND_POINTS];
  gdouble tenths = bin->has_value ? 10 : NAN;

  return (OxiTrendPoint){ bin->lowest / tenths,
                          bin->highest / tenths,
                          bin->last / tenths,
                          { bin->is_below, bin->is_above } };
}
