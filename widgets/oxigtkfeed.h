/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "display/oxibedside.h"

#include <gstoxi.h>

/* What the widgets show of a monitor at one moment. */
typedef struct {
  OxiBedside bedside;
  OxiView view;
  /* By the bedside's clock. */
  gdouble now;
  /* In a replay, the time in the pleth that it has got to. */
  gdouble position;
  /* Seconds that grow in even steps, so that all alarms flash together and evenly. */
  gdouble flash_time;
  /* Differs whenever there is another row, or another monitor. */
  guint revision;
} OxiGtkBed;

/* Whether a whole view has this vital. Until the stream tells, it has the usual two. */
gboolean oxi_gtk_bed_shows (const OxiGtkBed *bed, OxiVital vital);

/* One copy of a monitor's bed, which all its widgets share. It emits "changed". */
G_DECLARE_FINAL_TYPE (OxiGtkFeed, oxi_gtk_feed, OXI_GTK, FEED, GObject)

/* Returns a reference. Without a @monitor the bed is empty. */
OxiGtkFeed *oxi_gtk_feed_obtain (GstOxiMonitor *monitor);
GstOxiMonitor *oxi_gtk_feed_get_monitor (OxiGtkFeed *self);
const OxiGtkBed *oxi_gtk_feed_get_bed (OxiGtkFeed *self);
/* Brings the bed up to date, and tells nobody. */
void oxi_gtk_feed_read (OxiGtkFeed *self);
/* The feed follows the clock only while it is watched. */
void oxi_gtk_feed_watch (OxiGtkFeed *self);
void oxi_gtk_feed_unwatch (OxiGtkFeed *self);
