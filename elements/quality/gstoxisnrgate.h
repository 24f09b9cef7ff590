/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"

G_DECLARE_FINAL_TYPE (GstOxiSnrGate, gst_oxi_snr_gate, GST, OXI_SNR_GATE, GstOxiBlockFilter)
