/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"

G_DECLARE_FINAL_TYPE (GstOxiRatioDerivative, gst_oxi_ratio_derivative, GST, OXI_RATIO_DERIVATIVE,
                      GstOxiRatioExtractor)
