/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"
#include "models/quality/oxiwatch.h"

G_DECLARE_FINAL_TYPE (GstOxiSnrGate, gst_oxi_snr_gate, GST, OXI_SNR_GATE, GstOxiBlockFilter)

/* Between two rows, in the streaming thread. */
const OxiWatch *gst_oxi_snr_gate_get_watch (GstOxiSnrGate *self);
