/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gstoxiinfo.h"

G_BEGIN_DECLS

/**
 * GstOxiBlock:
 *
 * The samples behind a row. Its channels are the stream's light channels by rising wavelength, or
 * the pleth of a stream without any. It is valid only during the call that it is passed to.
 *
 * Since: 0.1
 */
typedef struct _GstOxiBlock GstOxiBlock;

GST_OXI_API guint gst_oxi_block_get_n_channels (GstOxiBlock *block);
GST_OXI_API guint gst_oxi_block_get_wavelength (GstOxiBlock *block, guint channel);
GST_OXI_API gdouble gst_oxi_block_get_rate (GstOxiBlock *block);
GST_OXI_API const gdouble *gst_oxi_block_get_samples (GstOxiBlock *block, guint channel,
                                                      gsize *length);
GST_OXI_API const gdouble *gst_oxi_block_find_samples (GstOxiBlock *block, const gchar *name,
                                                       gsize *length);
GST_OXI_API OxiStatus gst_oxi_block_get_faults (GstOxiBlock *block, guint channel);
GST_OXI_API gdouble gst_oxi_block_get_time (GstOxiBlock *block);

GST_OXI_API gdouble gst_oxi_block_get_pulse_rate (GstOxiBlock *block);
GST_OXI_API OxiStatus gst_oxi_block_get_pulse_status (GstOxiBlock *block);
GST_OXI_API const gdouble *gst_oxi_block_get_beats (GstOxiBlock *block, gsize *count);

GST_OXI_API gpointer gst_oxi_block_get_cached (GstOxiBlock *block, GQuark key);
GST_OXI_API void gst_oxi_block_set_cached (GstOxiBlock *block, GQuark key, gpointer data,
                                           GDestroyNotify destroy);

G_END_DECLS
