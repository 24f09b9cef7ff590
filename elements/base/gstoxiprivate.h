/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Shared by the library's files, and by the splitter. Not installed. */

#include "gstoxiblockfilter.h"
#include "models/pulse/oxifinder.h"
#include "models/vocabulary/oxibasis.h"

/* In a block's channel of this name, a frame with a beat holds the share of a frame by which the
 * beat follows it. All others are NaN. */
#define GST_OXI_BEAT_CHANNEL "oxi_beat"

typedef struct _GstOxiBlockCache GstOxiBlockCache;

/* One stage's view of a block. */
struct _GstOxiBlock {
  GstOxiBlockCache *cache;
  const gchar *const *columns;
  gdouble time;
  /* What an earlier stage has published. A rate that is off the scale is its bound. */
  gboolean has_pulse, is_off_scale;
  OxiStatus pulse_status;
  gdouble pulse_rate;
  /* The stage's own search, which has got as far as this block or an earlier one. */
  OxiFinder **finder;
  gboolean has_searched;
};

/* The cache on a writable buffer. It is no part of the interface, but a release exported the name.
 */
GST_OXI_API GstOxiBlockCache *gst_oxi_buffer_get_block (GstBuffer *buffer,
                                                        const OxiBlockFormat *format);

/* Fails unless the readings have blocks with a channel that can carry a pulse. */
GST_OXI_API gboolean _gst_oxi_block_format_read (OxiBlockFormat *format, const GstOxiInfo *info,
                                                 GError **error);
/* Makes the block the writable buffer's second memory. A transport may have merged it with the row,
 * at any alignment. */
GST_OXI_API void _gst_oxi_buffer_separate_block (GstBuffer *buffer, gsize row_size,
                                                 gsize block_size);

/* Takes the lock of the block's cache, which lives on the writable buffer. These are exported
 * for the splitter, and are no part of the interface. */
GST_OXI_API gboolean _gst_oxi_block_open (GstOxiBlock *block, GstBuffer *buffer,
                                          const OxiBlockFormat *format, const gchar *const *columns,
                                          OxiFinder **finder);
GST_OXI_API void _gst_oxi_block_close (GstOxiBlock *block);
/* The samples as models/ takes them: alone, and with the pulse that reaches this stage. */
GST_OXI_API OxiBlock *_gst_oxi_block_get_model (GstOxiBlock *block);
GST_OXI_API OxiBlock *_gst_oxi_block_follow_pulse (GstOxiBlock *block);
/* Takes the stage's own search up to this block. */
GST_OXI_API const OxiFinder *_gst_oxi_block_search (GstOxiBlock *block);
/* Gives the writable buffer a block of this @format, which has these beats in @column. */
void gst_oxi_buffer_mark_beats (GstBuffer *buffer, const OxiBlockFormat *format, guint column,
                                const gdouble *beats, gsize n_beats);
/* For a reference taken with g_atomic_rc_box_acquire(). */
GST_OXI_API void _gst_oxi_block_cache_release (GstOxiBlockCache *cache);

/* During process: the buffer, whose first memory is the row and whose second is the block. */
GstBuffer *gst_oxi_filter_get_buffer (GstOxiFilter *filter);
/* During process: whether the subclass has been told to forget the rows before this one. */
gboolean gst_oxi_filter_is_after_reset (GstOxiFilter *filter);
/* Named after the filter's type. */
GstDebugCategory *gst_oxi_filter_get_category (GstOxiFilter *filter);

/* During process: the flags of all channels, which go into the row's status. Unlike those that
 * process returns, they are reasons only for the vitals that rest on those channels. */
void gst_oxi_filter_set_faults (GstOxiFilter *filter, OxiStatus faults);
/* gst_oxi_block_filter_reject(), also for the finer flags. */
void gst_oxi_block_filter_reject_flags (GstOxiBlockFilter *filter, guint channel, OxiFlags reason);

/* What this stage has said that it makes a field of: a bit for each vital, and the ratios. */
typedef struct {
  gboolean is_declared, has_ratios;
  guint vitals;
} GstOxiOrigin;

const GstOxiOrigin *gst_oxi_info_get_origin (const GstOxiInfo *info, guint field);
const OxiBasis *gst_oxi_info_get_basis (const GstOxiInfo *info, guint field);
/* For the added fields that were not declared. */
void gst_oxi_info_declare_rest (GstOxiInfo *info, const OxiBasis *basis);
/* Returns its place in a frame. */
guint gst_oxi_info_add_channel (GstOxiInfo *info, const gchar *name);
void gst_oxi_info_truncate_channels (GstOxiInfo *info, guint count);
