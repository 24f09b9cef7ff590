/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/alarms/oxialarmlog.h"
#include "models/alarms/oxialarms.h"
#include "oxipleth.h"
#include "oxiprocedure.h"
#include "oxitrend.h"

#define OXI_QUALITY_BARS 4
#define OXI_CURVE_POINTS 128
/* A remote bed's rows have this field if they are from a recording. */
#define OXI_REPLAY_FIELD "replay"

/* What one row gives a monitor to show. */
typedef struct {
  gdouble time;
  OxiStatus status;
  gboolean is_present[OXI_N_VITALS];
  gdouble values[OXI_N_VITALS], limits[OXI_N_VITALS][OXI_N_SIDES];
  gdouble urgent_limits[OXI_N_VITALS][OXI_N_SIDES];
  /* For a vital that is off the scale, and so has no value; otherwise NaN. */
  gdouble bounds[OXI_N_VITALS][OXI_N_SIDES];
  /* A vital that is imprecise has no value either, but keeps its uncertainty. */
  gdouble uncertainties[OXI_N_VITALS];
  gboolean is_imprecise[OXI_N_VITALS];
  /* Why each has no value, or 0. */
  OxiFlags reasons[OXI_N_VITALS];
  gboolean is_irregular;
  OxiAlarmLevel alarms[OXI_N_SHOWN_ALARMS];
  OxiPriority priority, audible;
  gboolean has_alarms;
  OxiPreset profile;
  /* In seconds, or NaN. */
  gdouble silence_left;
  /* From 0 to OXI_QUALITY_BARS, or -1 when the stream does not tell. */
  gint quality;
  gdouble po2;
  /* Whether the stream is one with a dissociation curve, even before there is any; with oxygen
   * steps; and with a pulse wave, which a tube lacks. */
  gboolean shows_curve, has_steps, shows_pleth;
  /* The present is unknown, and only the slow results are left. */
  gboolean is_stale;
  OxiShownCurve own;
  OxiSteps steps;
  OxiTube tube;
} OxiView;

/* @row may be NULL. */
OxiView oxi_view_read (const gchar *const *fields, const gdouble *row);
gdouble oxi_view_get_limit (const OxiView *view, OxiVital vital, OxiLimitLevel level, OxiSide side);
OxiReading oxi_view_get_reading (const OxiView *view, OxiVital vital);

/* All that a monitor shows of one patient. It holds no pointers, so it can be copied. */
typedef struct {
  OxiView view;
  gboolean has_row, has_ended;
  /* By the display's own clock: when the last row came, and since when the first is awaited. While
   * the latter is NaN, missing rows raise no alarm. */
  gdouble arrival, awaited_since;
  /* The seconds between the last rows, or 0; and the least that their sender means to leave. */
  gdouble interval, least_interval;
  OxiPleth pleth;
  /* By oxi_trend_find_place(). */
  OxiTrend trends[OXI_N_KEPT_TRENDS];
  /* The edges of the own curve's band. */
  gboolean has_band;
  gfloat band[OXI_N_SIDES][OXI_CURVE_POINTS];
  OxiAlarmLog history;
  /* The display's clock at the trends' time 0, and UTC at that clock's 0. The latter is NaN for a
   * recording, which has no time of day. */
  gdouble origin, epoch;
  /* The trends go on across a restart, so their time is so much ahead of the rows'. */
  gdouble trend_shift;
  /* When the trends and the history began; its clock is NaN before then. */
  OxiInstant since;
  /* A digest of what tells the patient from others, or "". */
  gchar patient[17];

  /* Whatever cuts the rows off also cuts off their alarms, so the display raises that alarm, and
   * silences it. For a bed on another machine it does all the silencing. A bed is lost once the
   * rows are known to have failed. A station has no rows of its own, and awaits its first bed. */
  gboolean is_remote, is_lost, is_station;
  OxiAlarmLevel silenced[OXI_N_SHOWN_ALARMS];
  gdouble silent_until;

  /* Only a replay may end without an alarm. A bed is missing if it is known from before a restart
   * alone. One that was dismissed is quiet until it is back, and its next run has no past. */
  gboolean is_replay, is_missing, is_dismissed, is_discharged;
  /* Until when another bed counts as having this one's name, and how urgent that is. */
  gdouble namesake_until;
  OxiPriority namesake_priority;
} OxiBedside;

void oxi_bedside_reset (OxiBedside *self);
/* @row is NULL to learn only which vitals there will be. */
void oxi_bedside_take_row (OxiBedside *self, const gchar *const *fields, const gdouble *row,
                           gdouble now);

/* NULL for a vital that has none. */
const OxiTrend *oxi_bedside_get_trend (const OxiBedside *self, OxiVital vital);

/* Brings the history up to @now; the display's own alarm comes with no row. */
void oxi_bedside_note_alarms (OxiBedside *self, gdouble now);

/* Silences the alarms that are active, and no later or more urgent one. FALSE when that is for the
 * rows' sender to do. */
gboolean oxi_bedside_silence (OxiBedside *self, gdouble now);

/* Whether the rows have failed, ended or are overdue, so that the display raises its own alarm. */
gboolean oxi_bedside_is_cut_off (const OxiBedside *self, gdouble now);
gboolean oxi_bedside_is_stale (const OxiBedside *self, gdouble now);
/* The last row's view; without its values once that is stale, and with the display's own alarm. */
OxiView oxi_bedside_get_view (const OxiBedside *self, gdouble now);

/* Texts for people; each may be empty. The alarms come by priority, each with one to three marks.
 */
gchar *oxi_view_describe_alarms (const OxiView *view);
/* The same with the numbers, as in "!! SpO2 84 < 90", and without the silence. */
gchar *oxi_view_describe_banner (const OxiView *view);
/* As in "Silenced 1:59". */
gchar *oxi_view_describe_silence (const OxiView *view);
const gchar *oxi_view_describe_profile (const OxiView *view);
/* With all its digits. Of two levels that are the same, only the urgent one has a text. */
gchar *oxi_view_describe_limit (const OxiView *view, OxiVital vital, OxiLimitLevel level,
                                OxiSide side);
/* As in "±2.4", for the haemoglobins and for any vital that is imprecise. */
gchar *oxi_view_describe_uncertainty (const OxiView *view, OxiVital vital);
/* What stands beside a vital: why it is missing, "Irregular" for an uneven pulse, and P50's age. */
gchar *oxi_view_describe_note (const OxiView *view, OxiVital vital);
/* "Simulated", "Uncalibrated" and "Adjusted". */
gchar *oxi_view_describe_marks (const OxiView *view);
/* Where a procedure stands, as in "Step 3 of 8 · 1 l/min · 11:20 left", or what to do next. */
gchar *oxi_view_describe_step (const OxiView *view);
/* What it has found, a line for each: P50, the margin and the target, or a tube's concentration. */
gchar *oxi_view_describe_findings (const OxiView *view);
/* What must be said of the oxygen steps, or of haemoglobins from simulation. */
const gchar *oxi_view_describe_caution (const OxiView *view);
const gchar *oxi_describe_simulated_blood (void);
/* What is wrong with the signal, or with the rows' arrival. */
gchar *oxi_bedside_describe_signal (const OxiBedside *self, gdouble now);
