/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Shared by the files of GstOxiMonitor. */

#include "gstoximonitorprivate.h"
#include "oxialarmsound.h"
#include "oxibedlists.h"
#include "oxipublish.h"
#include "oxirun.h"

struct _GstOxiMonitor {
  GObject parent;
  GMainContext *context;
  OxiPlan plan;
  gboolean makes_sound;

  /* The bed outlasts a live run that fails or ends, since it raises the alarm for that. */
  OxiRun *run;
  OxiBedSink *bed;
  GSource *bus_watch, *timer;
  OxiAlarmSound *sound;
  OxiSourceKind kind;
  gboolean has_had_value;
  guint n_rows;
  gint64 next_advice;
  /* The element whose warning is shown. It is only compared. */
  gconstpointer warner;

  /* A copy of the bed's, and its clock then. */
  OxiBedside *bedside;
  gdouble now;
  OxiBedLists lists;
  gboolean is_refreshing, is_outdated;
};

/* Brings the properties, the lists and the sound up to date with the bed. Its handlers may do
 * anything, such as stop the monitor. */
void gst_oxi_monitor_refresh (GstOxiMonitor *self);
/* Ends the run, but keeps the bed with its alarms. */
void gst_oxi_monitor_end_run (GstOxiMonitor *self);
/* Ends the run and every alarm, and tells nobody. */
void gst_oxi_monitor_shut_down (GstOxiMonitor *self);
/* NULL if the plugin is missing. */
GstElement *gst_oxi_monitor_need_analyser (GstOxiMonitor *self, GError **error);
