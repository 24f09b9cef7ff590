/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/monitor/gstoxidisplay.h"

/* Where a monitor's rows end: a display, which also sets the pace of a source that is not live.
 * After each row it posts an application message. */
#define OXI_TYPE_BED_SINK (oxi_bed_sink_get_type ())
G_DECLARE_FINAL_TYPE (OxiBedSink, oxi_bed_sink, OXI, BED_SINK, GstElement)

typedef struct {
  /* The rows before this time pass at once. */
  gdouble start_time;
  /* 0 for no waiting. */
  gdouble speed;
  gboolean is_paused;
} OxiPace;

GstOxiDisplay *oxi_bed_sink_get_display (OxiBedSink *self);
/* Before the first row. From then on the rows' times are the display's clock, so that a pause
 * leaves no value stale. */
void oxi_bed_sink_begin_pacing (OxiBedSink *self, gboolean is_replay);
void oxi_bed_sink_set_pace (OxiBedSink *self, OxiPace pace);
/* The time that a replay has reached; NaN while it winds. */
gdouble oxi_bed_sink_get_position (OxiBedSink *self);

/* How many rows it has announced. A replay goes on only once the last has been seen. */
guint oxi_bed_sink_count_rows (OxiBedSink *self);
void oxi_bed_sink_mark_seen (OxiBedSink *self, guint n_rows);
/* Of the last row, or NaN. */
gdouble oxi_bed_sink_read_field (OxiBedSink *self, const gchar *field);
