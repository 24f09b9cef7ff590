/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"

G_DECLARE_FINAL_TYPE (GstOxiAlarm, gst_oxi_alarm, GST, OXI_ALARM, GstOxiFilter)

/* An upstream custom event of this name silences the alarms. */
#define GST_OXI_SILENCE_EVENT "oxi-silence"
