/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gstoxilimits.h"

G_BEGIN_DECLS

#define GST_TYPE_OXI_VITAL (gst_oxi_vital_get_type ())
GST_OXI_API
G_DECLARE_FINAL_TYPE (GstOxiVital, gst_oxi_vital, GST, OXI_VITAL, GObject)

G_END_DECLS
