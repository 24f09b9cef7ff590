/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"

G_DECLARE_FINAL_TYPE (GstOxiEdfSink, gst_oxi_edf_sink, GST, OXI_EDF_SINK, GstBaseSink)
