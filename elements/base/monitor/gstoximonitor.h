/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gstoxiepisode.h"
#include "gstoxilimits.h"
#include "gstoxivital.h"

#include <gio/gio.h>

G_BEGIN_DECLS

/**
 * GstOxiMonitorState:
 * @GST_OXI_MONITOR_STATE_STOPPED: It has not been started, or has been stopped.
 * @GST_OXI_MONITOR_STATE_RUNNING: It is monitoring, or replaying.
 * @GST_OXI_MONITOR_STATE_ENDED: The source has ended. Unless it was a replay, that is an alarm.
 * @GST_OXI_MONITOR_STATE_FAILED: It could not start, or has failed since. The latter is an alarm,
 *   unless it was a replay.
 *
 * What a monitor is doing.
 *
 * Since: 0.2
 */
typedef enum {
  GST_OXI_MONITOR_STATE_STOPPED,
  GST_OXI_MONITOR_STATE_RUNNING,
  GST_OXI_MONITOR_STATE_ENDED,
  GST_OXI_MONITOR_STATE_FAILED,
} GstOxiMonitorState;

/**
 * GstOxiSignalState:
 * @GST_OXI_SIGNAL_STATE_NONE: No samples have come, or the monitor does not run.
 * @GST_OXI_SIGNAL_STATE_FILLING: Samples are being gathered for the first reading.
 * @GST_OXI_SIGNAL_STATE_SEARCHING: There are readings, but none has had a value yet.
 * @GST_OXI_SIGNAL_STATE_FOUND: The signal gives a value.
 * @GST_OXI_SIGNAL_STATE_LOST: It gave a value before, and gives none now.
 *
 * How far a monitor has got with its signal.
 *
 * Since: 0.2
 */
typedef enum {
  GST_OXI_SIGNAL_STATE_NONE,
  GST_OXI_SIGNAL_STATE_FILLING,
  GST_OXI_SIGNAL_STATE_SEARCHING,
  GST_OXI_SIGNAL_STATE_FOUND,
  GST_OXI_SIGNAL_STATE_LOST,
} GstOxiSignalState;

#define GST_TYPE_OXI_MONITOR_STATE (gst_oxi_monitor_state_get_type ())
GST_OXI_API GType gst_oxi_monitor_state_get_type (void);
#define GST_TYPE_OXI_SIGNAL_STATE (gst_oxi_signal_state_get_type ())
GST_OXI_API GType gst_oxi_signal_state_get_type (void);

#define GST_TYPE_OXI_MONITOR (gst_oxi_monitor_get_type ())
GST_OXI_API
G_DECLARE_FINAL_TYPE (GstOxiMonitor, gst_oxi_monitor, GST, OXI_MONITOR, GObject)

GST_OXI_API GstOxiMonitor *gst_oxi_monitor_new (const gchar *source);

GST_OXI_API gboolean gst_oxi_monitor_start (GstOxiMonitor *self, GError **error);
GST_OXI_API void gst_oxi_monitor_stop (GstOxiMonitor *self);
GST_OXI_API void gst_oxi_monitor_silence (GstOxiMonitor *self);

GST_OXI_API GListModel *gst_oxi_monitor_get_vitals (GstOxiMonitor *self);
GST_OXI_API GListModel *gst_oxi_monitor_get_alarms (GstOxiMonitor *self);
GST_OXI_API GListModel *gst_oxi_monitor_get_history (GstOxiMonitor *self);
GST_OXI_API GstOxiVital *gst_oxi_monitor_get_vital (GstOxiMonitor *self, const gchar *field);
GST_OXI_API gdouble gst_oxi_monitor_read_field (GstOxiMonitor *self, const gchar *field);

GST_OXI_API GstOxiLimits *gst_oxi_monitor_dup_limits (GstOxiMonitor *self);
GST_OXI_API gboolean gst_oxi_monitor_set_limits (GstOxiMonitor *self, const GstOxiLimits *limits,
                                                 GError **error);

GST_OXI_API gboolean gst_oxi_monitor_start_recording (GstOxiMonitor *self, const gchar *path,
                                                      GError **error);
GST_OXI_API void gst_oxi_monitor_stop_recording (GstOxiMonitor *self);

GST_OXI_API gboolean gst_oxi_monitor_take_reference (GstOxiMonitor *self, const gchar *values,
                                                     gdouble age, GError **error);
GST_OXI_API gboolean gst_oxi_monitor_replace_stage (GstOxiMonitor *self, const gchar *stage,
                                                    const gchar *description, GError **error);

GST_OXI_API void gst_oxi_monitor_add_output (GstOxiMonitor *self, GstElement *output);
GST_OXI_API GstElement *gst_oxi_monitor_get_analyser (GstOxiMonitor *self);
GST_OXI_API GstElement *gst_oxi_monitor_get_pipeline (GstOxiMonitor *self);

G_END_DECLS
