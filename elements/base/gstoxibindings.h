/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* What the Python module needs done in C. It is reached by introspection; the header is not
 * installed, and is no part of the stable interface. */

#include "gstoxiinfo.h"

G_BEGIN_DECLS

#define GST_TYPE_OXI_COLLECTOR (gst_oxi_collector_get_type ())
GST_OXI_API
G_DECLARE_FINAL_TYPE (GstOxiCollector, gst_oxi_collector, GST, OXI_COLLECTOR, GObject)

GST_OXI_API GstOxiCollector *gst_oxi_collector_new (GstPad *pad);
GST_OXI_API GBytes *gst_oxi_collector_take (GstOxiCollector *self, GStrv *fields);

GST_OXI_API gboolean gst_oxi_file_has_waveform (const gchar *path, GError **error);
GST_OXI_API gchar *gst_oxi_sensor_dup_model (const gchar *profile);
GST_OXI_API GstStructure *gst_oxi_fit_curve (const gdouble *po2, const gdouble *spo2, guint n,
                                             gdouble target);
GST_OXI_API GStrv gst_oxi_enum_list_nicks (GType type);

G_END_DECLS
