/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>
#include <gtk/gtk.h>

/* A widget that shows a bedside monitor. It needs only GTK, GStreamer and the element oxirender, so
 * its two files can be copied into another application. */
#define OXI_TYPE_MONITOR_VIEW (oxi_monitor_view_get_type ())
G_DECLARE_FINAL_TYPE (OxiMonitorView, oxi_monitor_view, OXI, MONITOR_VIEW, GtkWidget)

/* Makes a floating sink that draws into the widget, in place of any earlier one. Its pad "sink"
 * takes readings, and its pad "waveform" may be linked for a pleth with less delay. */
GstElement *oxi_monitor_view_make_sink (OxiMonitorView *self);
