/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"

G_DECLARE_FINAL_TYPE (GstOxiVitals, gst_oxi_vitals, GST, OXI_VITALS, GstBin)
