/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"

G_DECLARE_FINAL_TYPE (GstOxiDeviceProvider, gst_oxi_device_provider, GST, OXI_DEVICE_PROVIDER,
                      GstDeviceProvider)
