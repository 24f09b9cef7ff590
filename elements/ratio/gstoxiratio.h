/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"

G_DECLARE_FINAL_TYPE (GstOxiRatio, gst_oxi_ratio, GST, OXI_RATIO, GstOxiRatioExtractor)
