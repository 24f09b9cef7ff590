/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/delivery/gstoxideliverysink.h"

G_DECLARE_FINAL_TYPE (GstOxiHl7Sink, gst_oxi_hl7_sink, GST, OXI_HL7_SINK, GstOxiDeliverySink)

gboolean gst_oxi_register_hl7_elements (GstPlugin *plugin);
