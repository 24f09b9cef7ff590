/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"

G_DECLARE_FINAL_TYPE (GstOxiRatioPeak, gst_oxi_ratio_peak, GST, OXI_RATIO_PEAK,
                      GstOxiRatioExtractor)
