/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"

G_DECLARE_FINAL_TYPE (GstOxiRatioSpectral, gst_oxi_ratio_spectral, GST, OXI_RATIO_SPECTRAL,
                      GstOxiRatioExtractor)
