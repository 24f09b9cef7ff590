/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"
#include "models/quality/oxiwatch.h"

G_DECLARE_FINAL_TYPE (GstOxiPulseWatch, gst_oxi_pulse_watch, GST, OXI_PULSE_WATCH,
                      GstOxiBlockFilter)

/* For a stage that keeps a watch: takes it up to this block, and returns its status. */
OxiStatus gst_oxi_watch_block (OxiWatch *watch, GstOxiBlock *block);
/* Between two rows, in the streaming thread: goes on from where another stage's watch is. */
void gst_oxi_pulse_watch_resume (GstOxiPulseWatch *self, const OxiWatch *watch);
