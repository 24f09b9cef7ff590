/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/delivery/gstoxideliverysink.h"

G_DECLARE_FINAL_TYPE (GstOxiFhirSink, gst_oxi_fhir_sink, GST, OXI_FHIR_SINK, GstOxiDeliverySink)

gboolean gst_oxi_register_fhir_elements (GstPlugin *plugin);
