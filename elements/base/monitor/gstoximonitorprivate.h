/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* For the widget library of the same version. Not installed. */

#include "display/oxibedside.h"
#include "gstoximonitor.h"

/* Copies the bed as it is now, and returns the time for the bedside's functions. That of a stopped
 * monitor has no row and no alarm. @position is the stream's time up to which the pleth is due, if
 * the monitor sets the pace, and otherwise NaN. */
GST_OXI_API gdouble _gst_oxi_monitor_copy_bedside (GstOxiMonitor *self, OxiBedside *bedside,
                                                   gdouble *position);
