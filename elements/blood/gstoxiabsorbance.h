/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"

G_DECLARE_FINAL_TYPE (GstOxiAbsorbance, gst_oxi_absorbance, GST, OXI_ABSORBANCE, GstOxiFilter)
