/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gstoxiblockfilter.h"

G_BEGIN_DECLS

/**
 * GstOxiRatios:
 *
 * Collects what an extractor finds in one block.
 *
 * Since: 0.1
 */
typedef struct _GstOxiRatios GstOxiRatios;

GST_OXI_API void gst_oxi_ratios_set_pulse (GstOxiRatios *ratios, guint channel, gdouble ac,
                                           gdouble dc);
GST_OXI_API void gst_oxi_ratios_set_ratio (GstOxiRatios *ratios, guint shorter, guint longer,
                                           gdouble ratio);

#define GST_TYPE_OXI_RATIO_EXTRACTOR (gst_oxi_ratio_extractor_get_type ())
GST_OXI_API
G_DECLARE_DERIVABLE_TYPE (GstOxiRatioExtractor, gst_oxi_ratio_extractor, GST, OXI_RATIO_EXTRACTOR,
                          GstOxiBlockFilter)

/**
 * GstOxiRatioExtractorClass:
 * @extract: Sets the ratios that it can find. When it finds none, it returns the reason.
 *
 * Since: 0.1
 */
struct _GstOxiRatioExtractorClass {
  GstOxiBlockFilterClass parent_class;

  OxiStatus (*extract) (GstOxiRatioExtractor *extractor, GstOxiBlock *block, GstOxiRatios *ratios);

  /*< private >*/
  gpointer padding[GST_PADDING_LARGE];
};

GST_OXI_API void gst_oxi_ratio_extractor_set_cancels_motion (GstOxiRatioExtractor *extractor,
                                                             gboolean cancels_motion);

G_END_DECLS
