/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"

#include "gstoxireadersrc.h"

G_DECLARE_FINAL_TYPE (GstOxiFileSrc, gst_oxi_file_src, GST, OXI_FILE_SRC, GstOxiReaderSrc)
