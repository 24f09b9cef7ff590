/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"

G_DECLARE_FINAL_TYPE (GstOxiOdcFit, gst_oxi_odc_fit, GST, OXI_ODC_FIT, GstOxiFilter)
