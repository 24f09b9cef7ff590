/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/vocabulary/oxivital.h"

#define OXI_TREND_POINTS 300
#define OXI_N_SPANS 4
/* The first vitals are shown large. */
#define OXI_N_LARGE_VITALS (OXI_VITAL_SVO2 + 1)
/* Those have trends, and so have MetHb, COHb and total Hb. */
#define OXI_N_KEPT_TRENDS (OXI_N_LARGE_VITALS + 3)

/* The seconds that a trend can show, from 10 min to 12 h. */
extern const guint oxi_trend_spans[OXI_N_SPANS];

/* The readings of one 300th of a span. A station keeps millions, so they are in tenths. */
typedef struct {
  gint16 lowest : 15;
  guint16 is_below : 1;
  gint16 highest : 15;
  guint16 is_above : 1;
  gint16 last : 15;
  guint16 has_value : 1;
} OxiTrendBin;

/* It starts zeroed. */
typedef struct {
  /* The time of the newest reading. */
  gdouble end;
  OxiTrendBin bins[OXI_N_SPANS][OXI_TREND_POINTS];
} OxiTrend;

/* The extremes are kept, so that a short fall still shows after hours. NaN without a value. */
typedef struct {
  gdouble lowest, highest, last;
  gboolean is_off_scale[OXI_N_SIDES];
} OxiTrendPoint;

/* From 0 to OXI_N_KEPT_TRENDS, or -1 for a vital that has no trend. */
gint oxi_trend_find_place (OxiVital vital);
/* The shortest span that covers so many seconds, or else the longest. */
guint oxi_trend_find_span (gdouble seconds);
/* A @time before the newest counts as the newest. */
void oxi_trend_add (OxiTrend *self, gdouble time, const OxiReading *reading);
/* Point 0 is the oldest. */
OxiTrendPoint oxi_trend_get (const OxiTrend *self, guint span, guint point);
