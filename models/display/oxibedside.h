/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/alarms/oxialarms.h"
#include "models/dissociation/oxihill.h"
#include "oxipleth.h"

#define OXI_TREND_POINTS 300
#define OXI_TREND_STEP_S 2
/* The first vitals have trends. */
#define OXI_N_TRENDS (OXI_VITAL_SVO2 + 1)
#define OXI_QUALITY_BARS 4

/* What one row gives a monitor to show. */
typedef struct {
  gdouble time;
  OxiStatus status;
  gboolean is_present[OXI_N_VITALS];
  gdouble values[OXI_N_VITALS], limits[OXI_N_VITALS][OXI_N_SIDES];
  OxiAlarmLevel alarms[OXI_N_ALARMS];
  OxiPriority priority, audible;
  gboolean has_alarms;
  /* From 0 to OXI_QUALITY_BARS, or -1 when the stream does not tell. */
  gint quality;
  /* NaN without a dissociation curve. */
  OxiHill curve;
  gdouble po2;
} OxiView;

/* @row may be NULL. */
OxiView oxi_view_read (const gchar *const *fields, const gdouble *row);

/* All that a monitor shows of one patient. It holds no pointers, so it can be copied. */
typedef struct {
  OxiView view;
  gboolean has_row, has_ended;
  /* By the display's own clock: when the last row came, and how long after the one before. */
  gdouble arrival, interval;
  OxiPleth pleth;
  /* The oldest first. */
  gfloat trends[OXI_N_TRENDS][OXI_TREND_POINTS];
  gdouble trend_step;

  /* A bed on another machine cannot raise the alarm when it is cut off, nor be silenced from here.
   * So the display does both. It is lost when the broker says so, or when its rows stop. */
  gboolean is_remote, is_lost;
  OxiAlarmLevel silenced[OXI_N_ALARMS];
  gdouble silent_until;
} OxiBedside;

void oxi_bedside_reset (OxiBedside *self);
/* @row is NULL to learn only which vitals there will be. */
void oxi_bedside_take_row (OxiBedside *self, const gchar *const *fields, const gdouble *row,
                           gdouble now);

/* For a remote bed: silences the alarms that are active, and no later or more urgent one. */
void oxi_bedside_silence (OxiBedside *self, gdouble now);

gboolean oxi_bedside_is_stale (const OxiBedside *self, gdouble now);
/* The last row's view; without its values once that is stale. */
OxiView oxi_bedside_get_view (const OxiBedside *self, gdouble now);

/* Texts for people; each may be empty. The alarms come by priority, each with one to three marks.
 */
gchar *oxi_view_describe_alarms (const OxiView *view);
/* "Simulated" and "Uncalibrated". */
gchar *oxi_view_describe_marks (const OxiView *view);
/* Why values are missing. */
gchar *oxi_bedside_describe_signal (const OxiBedside *self, gdouble now);
