/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gstoxicaps.h"

#include "formats/text/oxiutc.h"
#include "gstoxilog.h"
#include "models/vocabulary/oxierror.h"

#include <math.h>

OxiStatus
gst_oxi_caps_get_notes (const GstCaps *caps)
{
  gboolean simulated = FALSE;

  gst_structure_get_boolean (gst_caps_get_structure (caps, 0), "simulated", &simulated);
  return simulated ? OXI_STATUS_SIMULATED : OXI_STATUS_OK;
}

gdouble
gst_oxi_caps_get_start (const GstCaps *caps)
{
  const gchar *start = gst_structure_get_string (gst_caps_get_structure (caps, 0), "start");

  return start ? oxi_utc_parse (start) : NAN;
}

void
gst_oxi_caps_set_start (GstCaps *caps, gdouble utc)
{
  g_autofree gchar *start = isnan (utc) ? NULL : oxi_utc_to_iso (utc);

  if (start)
    gst_caps_set_simple (caps, "start", G_TYPE_STRING, start, NULL);
}

gboolean
gst_oxi_element_read_row (gpointer element, GstBuffer *buffer, const GstOxiInfo *info, gdouble *row)
{
  gsize size = gst_oxi_info_get_n_fields (info) * sizeof *row;

  if (gst_buffer_extract (buffer, 0, row, size) == size) {
    gst_oxi_element_log_row (element, "takes", info, row);
    return TRUE;
  }
  GST_ELEMENT_ERROR (element, STREAM, FORMAT,
                     (_ ("A buffer has %lu bytes, but its caps describe %lu"),
                      (gulong) gst_buffer_get_size (buffer), (gulong) size),
                     (NULL));
  return FALSE;
}

GstOxiInfo *
gst_oxi_element_read_caps (gpointer element, const GstCaps *caps)
{
  g_autoptr (GError) error = NULL;
  GstOxiInfo *info = gst_oxi_info_new_from_caps (caps, &error);

  GST_OXI_DEBUG (element, "takes %" GST_PTR_FORMAT, caps);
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
                     (_ ("A buffer of %lu bytes does not hold whole frames of %u doubles"),
                      (gulong) size, n_channels),
                     (NULL));
  return -1;
}

guint
gst_oxi_info_add_uncertainty (GstOxiInfo *info, const gchar *field)
{
  g_autofree gchar *name = g_strconcat (field, "_uncertainty", NULL);

  return gst_oxi_info_declare_field (info, name, field, OXI_STATUS_OK);
}

GstBuffer *
gst_oxi_buffer_new_row (const gdouble *row, guint n_fields, gdouble time)
{
  GstBuffer *buffer = gst_buffer_new_memdup (row, n_fields * sizeof *row);

  GST_BUFFER_PTS (buffer) =
      llround (fmin (fmax (time, 0), (gdouble) G_MAXINT64 / GST_SECOND - 1) * GST_SECOND);
  return buffer;
}
