/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

#include "oxistatus.h"

G_BEGIN_DECLS

#define GST_OXI_API GST_API_EXPORT

/**
 * GST_OXI_WAVEFORM_CAPS:
 *
 * Evenly spaced frames of native doubles, one for each of the `channels`, an array of names.
 *
 * Since: 0.1
 */
#define GST_OXI_WAVEFORM_CAPS "application/x-oxi-waveform, rate = (fraction) [ 10/1, 2000/1 ]"

/**
 * GST_OXI_READINGS_CAPS:
 *
 * One row of native doubles in each buffer, one for each of the `fields`, an array of names.
 * With `block-length`, that many frames of the waveform follow the row.
 *
 * Since: 0.1
 */
#define GST_OXI_READINGS_CAPS "application/x-oxi-readings"

/**
 * GstOxiInfo:
 *
 * What the caps of either kind of stream say.
 *
 * Since: 0.1
 */
typedef struct _GstOxiInfo GstOxiInfo;

#define GST_TYPE_OXI_INFO (gst_oxi_info_get_type ())
GST_OXI_API GType gst_oxi_info_get_type (void);

GST_OXI_API GstOxiInfo *gst_oxi_info_new_waveform (gdouble rate, const gchar *const *channels);
GST_OXI_API GstOxiInfo *gst_oxi_info_new_readings (const gchar *const *fields);
GST_OXI_API GstOxiInfo *gst_oxi_info_new_from_caps (const GstCaps *caps, GError **error);
GST_OXI_API GstOxiInfo *gst_oxi_info_copy (const GstOxiInfo *info);
GST_OXI_API void gst_oxi_info_free (GstOxiInfo *info);
GST_OXI_API GstCaps *gst_oxi_info_to_caps (const GstOxiInfo *info);

GST_OXI_API gdouble gst_oxi_info_get_rate (const GstOxiInfo *info);
GST_OXI_API const gchar *const *gst_oxi_info_get_channels (const GstOxiInfo *info);
GST_OXI_API guint gst_oxi_info_get_n_channels (const GstOxiInfo *info);
GST_OXI_API guint gst_oxi_info_get_block_length (const GstOxiInfo *info);

GST_OXI_API const gchar *const *gst_oxi_info_get_fields (const GstOxiInfo *info);
GST_OXI_API guint gst_oxi_info_get_n_fields (const GstOxiInfo *info);
GST_OXI_API gint gst_oxi_info_find_field (const GstOxiInfo *info, const gchar *name);
GST_OXI_API gint gst_oxi_info_require_field (const GstOxiInfo *info, const gchar *name,
                                             GError **error);
GST_OXI_API guint gst_oxi_info_add_field (GstOxiInfo *info, const gchar *name);
GST_OXI_API guint gst_oxi_info_declare_field (GstOxiInfo *info, const gchar *name,
                                              const gchar *basis, OxiStatus tolerated);

GST_OXI_API gdouble gst_oxi_info_read_field (const GstOxiInfo *info, GstBuffer *buffer,
                                             const gchar *name);
GST_OXI_API gdouble gst_oxi_sample_read_field (GstSample *sample, const gchar *name);

#define GST_TYPE_OXI_STATUS (gst_oxi_status_get_type ())
GST_OXI_API GType gst_oxi_status_get_type (void);

GST_OXI_API gchar *gst_oxi_status_to_string (OxiStatus status);
GST_OXI_API gchar **gst_oxi_status_get_names (OxiStatus status);
GST_OXI_API gchar *gst_oxi_status_field_to_string (gdouble value);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstOxiInfo, gst_oxi_info_free)

G_END_DECLS
