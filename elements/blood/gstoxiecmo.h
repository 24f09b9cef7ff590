/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"

G_DECLARE_FINAL_TYPE (GstOxiEcmo, gst_oxi_ecmo, GST, OXI_ECMO, GstOxiFilter)
