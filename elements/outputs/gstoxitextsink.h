/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"
#include "formats/text/oxirowtext.h"

#include <gst/base/gstbasesink.h>

#define GST_TYPE_OXI_TEXT_SINK (gst_oxi_text_sink_get_type ())
G_DECLARE_DERIVABLE_TYPE (GstOxiTextSink, gst_oxi_text_sink, GST, OXI_TEXT_SINK, GstBaseSink)

struct _GstOxiTextSinkClass {
  GstBaseSinkClass parent_class;
  OxiRowTextKind kind;
};

G_DECLARE_FINAL_TYPE (GstOxiCsvSink, gst_oxi_csv_sink, GST, OXI_CSV_SINK, GstOxiTextSink)
G_DECLARE_FINAL_TYPE (GstOxiJsonSink, gst_oxi_json_sink, GST, OXI_JSON_SINK, GstOxiTextSink)
