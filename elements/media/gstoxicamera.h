/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"

G_DECLARE_FINAL_TYPE (GstOxiCamera, gst_oxi_camera, GST, OXI_CAMERA, GstElement)
