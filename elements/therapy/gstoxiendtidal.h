/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/common/gstoxiconverter.h"

G_DECLARE_FINAL_TYPE (GstOxiEndTidal, gst_oxi_end_tidal, GST, OXI_END_TIDAL, GstOxiConverter)

/* The place of eto2 in its rows, which begin with the time and the status. */
#define GST_OXI_END_TIDAL_ETO2 3
