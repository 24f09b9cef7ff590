/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"

G_DECLARE_FINAL_TYPE (GstOxiMonitorSink, gst_oxi_monitor_sink, GST, OXI_MONITOR_SINK, GstElement)

gboolean gst_oxi_register_web_elements (GstPlugin *plugin);
