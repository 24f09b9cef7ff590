/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* For the widget library of the same version. Not installed. */

#include "display/oxibedside.h"
#include "gstoximonitor.h"

/* The bed as it is now, until the next call or the next turn of the main loop. It is never NULL;
 * that of a stopped monitor has no row and no alarm. @now is the time for the bedside's functions.
 * @position is the stream's time up to which the pleth is due, if the monitor sets the pace, and
 * otherwise NaN. Both may be NULL. */
GST_OXI_API const OxiBedside *_gst_oxi_monitor_peek_bedside (GstOxiMonitor *self, gdouble *now,
                                                             gdouble *position);
