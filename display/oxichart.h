/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxibedside.h"

#define OXI_MOST_TICKS 5

/* Room for any time of day or duration. */
typedef struct {
  gchar text[24];
} OxiTimeText;

/* As in 1:59, or 1:02:03. */
OxiTimeText oxi_format_duration (gdouble seconds);
/* In local time, as in 23:59:30. */
OxiTimeText oxi_format_time_of_day (gdouble utc);
/* The time of day, or without an epoch the time into the recording. */
OxiTimeText oxi_bedside_format_moment (const OxiBedside *self, OxiInstant moment);
/* The same, with the date if that is not @now's. */
OxiTimeText oxi_bedside_format_past (const OxiBedside *self, OxiInstant moment, gdouble now);
/* For how long it has lasted; "" for a change. */
OxiTimeText oxi_bedside_format_episode (const OxiBedside *self, const OxiEpisode *episode);
/* As in "10 min" or "12 h". */
gchar *oxi_describe_span (guint span);

/* A trend as it is drawn. */
typedef struct {
  /* The ends of the upright axis, and the limits between them; NaN for any other. */
  gdouble low, high, limits[OXI_N_LIMIT_LEVELS][OXI_N_SIDES];
  OxiTrendPoint points[OXI_TREND_POINTS];
  gboolean has_off_scale;
  /* When the bed was not monitored, from 0 to 1 along the span. */
  guint n_outages;
  struct {
    gdouble from, to;
  } outages[OXI_MOST_EPISODES];
  /* At round times, each from 0 to 1 along the span. */
  guint n_ticks;
  struct {
    gdouble place;
    OxiTimeText label;
  } ticks[OXI_MOST_TICKS];
} OxiChart;

void oxi_chart_init (OxiChart *self, const OxiBedside *bedside, OxiVital vital, guint span);
