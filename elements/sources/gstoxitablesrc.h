/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"

#include "gstoxireadersrc.h"

G_DECLARE_FINAL_TYPE (GstOxiTableSrc, gst_oxi_table_src, GST, OXI_TABLE_SRC, GstOxiReaderSrc)
