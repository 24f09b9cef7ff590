/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"

G_DECLARE_FINAL_TYPE (GstOxiBlockSplit, gst_oxi_block_split, GST, OXI_BLOCK_SPLIT, GstElement)
