/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"

G_DECLARE_FINAL_TYPE (GstOxiDirectLight, gst_oxi_direct_light, GST, OXI_DIRECT_LIGHT, GstOxiFilter)
