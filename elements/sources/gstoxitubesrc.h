/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"

#include <gst/base/gstpushsrc.h>

G_DECLARE_FINAL_TYPE (GstOxiTubeSrc, gst_oxi_tube_src, GST, OXI_TUBE_SRC, GstPushSrc)
