/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"

#include <gst/base/gstbasetransform.h>

G_DECLARE_FINAL_TYPE (GstOxiLowpass, gst_oxi_lowpass, GST, OXI_LOWPASS, GstBaseTransform)
