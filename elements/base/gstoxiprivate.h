/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Shared by the library and the project's own elements. Not installed. */

#include "gstoxiblockfilter.h"
#include "gstoxiratioextractor.h"
#include "models/ratio/oxiratios.h"

struct _GstOxiBlock {
  /* Branches after a tee share a block, and fill in its results from their own threads. */
  GMutex lock;
  OxiBlock *model;
  GstMemory *memory;
};

struct _GstOxiRatios {
  OxiRatios model;
  guint n_channels;
  /* The block's end in seconds, or 0 if unknown. */
  gdouble time;
};

/* During process: the buffer, whose first memory is the row and whose second is the block. */
GstBuffer *gst_oxi_filter_get_buffer (GstOxiFilter *filter);

/* The analysis of a buffer's block, cached on the buffer, which must be writable. It is exported
 * for the project's own splitter, and is no part of the interface. */
GST_OXI_API GstOxiBlock *gst_oxi_buffer_get_block (GstBuffer *buffer, const OxiBlockFormat *format);
