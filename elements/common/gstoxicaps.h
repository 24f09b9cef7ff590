/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/base/gstoxi.h"
#include "models/vocabulary/oxivital.h"

/* The status that every row made from a stream with these caps gets. */
OxiStatus gst_oxi_caps_get_notes (const GstCaps *caps);

/* The moment of a stream's time 0, as seconds since 1970, or NaN. Setting NaN does nothing. */
gdouble gst_oxi_caps_get_start (const GstCaps *caps);
void gst_oxi_caps_set_start (GstCaps *caps, gdouble utc);

/* Posts an error when the buffer is too short for the row. */
gboolean gst_oxi_element_read_row (gpointer element, GstBuffer *buffer, const GstOxiInfo *info,
                                   gdouble *row);
/* Posts an error and gives NULL when the caps are not a whole description. */
GstOxiInfo *gst_oxi_element_read_caps (gpointer element, const GstCaps *caps);
/* Posts an error and gives -1 when the buffer does not hold whole frames. */
gssize gst_oxi_element_count_frames (gpointer element, GstBuffer *buffer, guint n_channels);

/* Adds the field for the uncertainty of @field. */
guint gst_oxi_info_add_uncertainty (GstOxiInfo *info, const gchar *field);

/* A buffer for a row without a block, stamped at @time, in seconds. */
GstBuffer *gst_oxi_buffer_new_row (const gdouble *row, guint n_fields, gdouble time);
