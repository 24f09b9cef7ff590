/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "base/gstoxi.h"
#include "models/oxierror.h"

/* What the project's elements share. */

#define GST_OXI_AUTHOR "The gst-oximetry developers"
#define GST_OXI_PARAM_READY (G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY)
#define GST_OXI_PARAM_PLAYING                                                                      \
  (G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING)

/* Holds an object's lock to the end of the scope. */
#define GST_OXI_LOCK_SCOPE(object)                                                                 \
  G_GNUC_UNUSED g_autoptr (GMutexLocker) scope_locker =                                            \
      g_mutex_locker_new (GST_OBJECT_GET_LOCK (object))

/* Registers the elements that need nothing but the core libraries. */
gboolean gst_oxi_register_elements (GstPlugin *plugin);

/* Adds an always present pad, named "sink" or "src". */
void gst_oxi_class_add_pad (gpointer element_class, GstPadDirection direction, const gchar *caps);

/* Posts an error and gives NULL when the caps are not a whole description. */
GstOxiInfo *gst_oxi_element_read_caps (gpointer element, const GstCaps *caps);
/* Posts an error and gives -1 when the buffer does not hold whole frames. */
gssize gst_oxi_element_count_frames (gpointer element, GstBuffer *buffer, guint n_channels);

/* Adds the field for the uncertainty of @field. */
guint gst_oxi_info_add_uncertainty (GstOxiInfo *info, const gchar *field);

/* Stamps a waveform's buffer by the number of its first frame, so that rounding never adds up. */
void gst_oxi_buffer_stamp (GstBuffer *buffer, guint64 first, gsize n_frames, gdouble rate);

/* Installs a property that is just a member of the instance, at @offset, under the object lock: a
 * gdouble, a guint, a gboolean, an enum, or a string that finalize must free. It starts as the
 * default. The offset is the property's id, so a class that has accessors of its own for other
 * properties passes these on to the two functions below. */
void gst_oxi_class_add_property (gpointer object_class, gint offset, GParamSpec *pspec);
void gst_oxi_object_set_member (GObject *object, guint id, const GValue *value, GParamSpec *pspec);
void gst_oxi_object_get_member (GObject *object, guint id, GValue *value, GParamSpec *pspec);
