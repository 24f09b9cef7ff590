/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"

#include <gst/base/gstpushsrc.h>

G_DECLARE_FINAL_TYPE (GstOxiSensorSrc, gst_oxi_sensor_src, GST, OXI_SENSOR_SRC, GstPushSrc)
