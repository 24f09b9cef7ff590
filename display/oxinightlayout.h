/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/sleep/oxisummary.h"

/* Where things lie on a chart of a whole recording, for the report and the app to paint. The
 * summary must have kept its timeline, and must outlast the layout. */

/* The lanes that follow those of the vitals. */
enum {
  OXI_LANE_SNR = OXI_N_VITALS,
  OXI_LANE_QUALITY,
  OXI_N_LANES
};

/* The curves of a lane, from the back to the front. */
typedef enum {
  /* A standard deviation below and above the value, be it ever so imprecise. */
  OXI_TRACE_LOW,
  OXI_TRACE_HIGH,
  /* The values of the source that does not count. */
  OXI_TRACE_OTHER,
  OXI_TRACE_MAIN,
  OXI_N_TRACES
} OxiTrace;

typedef struct {
  guint index;
  /* NULL if it has nothing to show. */
  const OxiNight *night;
  /* The values at its bottom and its top, and the steps of the grid between them. The scale is that
   * of the whole recording, so that any two stretches compare. */
  gdouble min, max, step;
  guint n_steps;
  /* NULL unless both sources have the vital. */
  const OxiNight *other;
} OxiLane;

typedef struct {
  const OxiSummary *summary;
  OxiLane lanes[OXI_N_LANES];
  /* The vital whose quality is shown. */
  OxiVital judged;
  /* Whether the summary's start is a date. */
  gboolean has_clock;
} OxiNightLayout;

void oxi_night_layout_init (OxiNightLayout *self, const OxiSummary *summary, gboolean has_clock);

/* Whose moments the trace follows; NULL if the lane lacks it. */
const OxiNight *oxi_lane_get_night (const OxiLane *self, OxiTrace trace);

/* A level piece of a curve. */
typedef struct {
  gdouble start, end, value;
  /* The value is only a bound. */
  gboolean is_off_scale;
  /* It goes on from the piece before, without a gap. */
  gboolean is_joined;
} OxiPiece;

/* Gives the next piece from the moment @cursor on, and moves that; FALSE at the end. */
gboolean oxi_lane_next_piece (const OxiLane *self, OxiTrace trace, guint *cursor, OxiPiece *piece);
/* How far down the lane a value lies, if it is @height high. */
gdouble oxi_lane_place (const OxiLane *self, gdouble value, gdouble height);
/* The desaturations or the rises of the pulse, as OxiDip; NULL for a lane that shows none. */
const GArray *oxi_lane_get_events (const OxiLane *self);

typedef enum {
  OXI_GRADE_GOOD,
  OXI_GRADE_LIMITED,
  OXI_GRADE_OFF_SCALE,
  OXI_GRADE_ARTEFACT,
  OXI_GRADE_NO_VALUE,
  OXI_N_GRADES
} OxiGrade;

typedef struct {
  gdouble start, end;
  OxiGrade grade;
} OxiGradedRun;

/* As oxi_lane_next_piece(), for the stretches of the lane of quality. */
gboolean oxi_night_layout_next_run (const OxiNightLayout *self, guint *cursor, OxiGradedRun *run);

/* Shares @room among the vitals, each of which also needs @head for its title. The main ones have a
 * lane even without any value, to say why; perfusion and breathing only if it is @least high. The
 * rest get a height of NaN. Room is left for a pleth, if it @shows_pleth. */
void oxi_night_layout_stack (const OxiNightLayout *self, gdouble room, gdouble head, gdouble least,
                             gboolean shows_pleth, gdouble heights[OXI_N_VITALS]);

/* How many lanes that always gives. */
guint oxi_night_layout_count_lanes (const OxiNightLayout *self);

/* The recording's start in seconds after midnight, on the local clock as it was set at @time; 0 for
 * a recording without a date. */
gdouble oxi_night_layout_find_origin (const OxiNightLayout *self, gdouble time);

/* The marks on an axis of time: the multiples of @step from @first on. */
typedef struct {
  gint64 first, step;
} OxiTicks;

/* At most about @most round times, between two on the clock. */
OxiTicks oxi_ticks_fit (gdouble from, gdouble to, gdouble most);

/* As in "the device". */
const gchar *oxi_summary_name_source (const OxiSummary *summary, OxiSource source);
/* As in "14.8 ±2.1", or "14.8" where the uncertainty is not worth showing. */
gchar *oxi_format_estimate (OxiVital vital, gdouble value, gdouble uncertainty);
/* What stands beside an imprecise value. */
const gchar *oxi_summary_advise (const OxiSummary *summary, OxiVital vital);

/* As in 8:41:07. */
gchar *oxi_format_length (gdouble seconds);
