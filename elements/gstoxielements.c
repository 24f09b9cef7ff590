/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gstoxielements.h"

#include <math.h>

void
gst_oxi_class_add_pad (gpointer element_class, GstPadDirection direction, const gchar *caps)
{
  g_autoptr (GstCaps) parsed = gst_caps_from_string (caps);

  gst_element_class_add_pad_template (
      element_class, gst_pad_template_new (direction == GST_PAD_SINK ? "sink" : "src", direction,
                                           GST_PAD_ALWAYS, parsed));
}

GstOxiInfo *
gst_oxi_element_read_caps (gpointer element, const GstCaps *caps)
{
  g_autoptr (GError) error = NULL;
  GstOxiInfo *info = gst_oxi_info_new_from_caps (caps, &error);

  if (!info)
    GST_ELEMENT_ERROR (element, STREAM, FORMAT, ("%s", error->message), (NULL));
  return info;
}

gssize
gst_oxi_element_count_frames (gpointer element, GstBuffer *buffer, guint n_channels)
{
  gsize size = gst_buffer_get_size (buffer), frame_size = n_channels * sizeof (gdouble);

  if (size % frame_size == 0)
    return size / frame_size;
  GST_ELEMENT_ERROR (element, STREAM, FORMAT,
                     (_("A buffer of %lu bytes does not hold whole frames of %u doubles"),
                         (gulong) size, n_channels),
                      (NULL));
  return -1;
}

guint
gst_oxi_info_add_uncertainty (GstOxiInfo *info, const gchar *field)
{
  g_autofree gchar *name = g_strconcat (field, "_uncertainty", NULL);

  return gst_oxi_info_add_field (info, name);
}

void
gst_oxi_buffer_stamp (GstBuffer *buffer, guint64 first, gsize n_frames, gdouble rate)
{
  GST_BUFFER_OFFSET (buffer) = first;
  GST_BUFFER_OFFSET_END (buffer) = first + n_frames;
  GST_BUFFER_PTS (buffer) = llround (first / rate * GST_SECOND);
  GST_BUFFER_DURATION (buffer) =
      llround ((first + n_frames) / rate * GST_SECOND) - GST_BUFFER_PTS (buffer);
}

void
gst_oxi_class_add_property (gpointer object_class, gint offset, GParamSpec *pspec)
{
  GObjectClass *klass = G_OBJECT_CLASS (object_class);

  if (!klass->set_property) {
    klass->set_property = gst_oxi_object_set_member;
    klass->get_property = gst_oxi_object_get_member;
  }
  pspec->flags |= G_PARAM_CONSTRUCT;
  g_object_class_install_property (klass, offset, pspec);
}

void
gst_oxi_object_set_member (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  gpointer member = G_STRUCT_MEMBER_P (object, (gint) id);
  GST_OXI_LOCK_SCOPE (object);

  if (G_VALUE_HOLDS_DOUBLE (value)) {
    *(gdouble *) member = g_value_get_double (value);
  } else if (G_VALUE_HOLDS_UINT (value)) {
    *(guint *) member = g_value_get_uint (value);
  } else if (G_VALUE_HOLDS_BOOLEAN (value)) {
    *(gboolean *) member = g_value_get_boolean (value);
  } else if (G_VALUE_HOLDS_ENUM (value)) {
    *(gint *) member = g_value_get_enum (value);
  } else {
    g_free (*(gchar **) member);
    *(gchar **) member = g_value_dup_string (value);
  }
}

void
gst_oxi_object_get_member (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  gpointer member = G_STRUCT_MEMBER_P (object, (gint) id);
  GST_OXI_LOCK_SCOPE (object);

  if (G_VALUE_HOLDS_DOUBLE (value))
    g_value_set_double (value, *(gdouble *) member);
  else if (G_VALUE_HOLDS_UINT (value))
    g_value_set_uint (value, *(guint *) member);
  else if (G_VALUE_HOLDS_BOOLEAN (value))
    g_value_set_boolean (value, *(gboolean *) member);
  else if (G_VALUE_HOLDS_ENUM (value))
    g_value_set_enum (value, *(gint *) member);
  else
    g_value_set_string (value, *(gchar **) member);
}
