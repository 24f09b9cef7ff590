/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"

#include <gst/base/gstpushsrc.h>

G_DECLARE_FINAL_TYPE (GstOxiTestSrc, gst_oxi_test_src, GST, OXI_TEST_SRC, GstPushSrc)
