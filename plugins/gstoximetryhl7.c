/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/hl7/gstoxihl7sink.h"

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, oximetryhl7, "Vitals as HL7 v2 messages",
                   gst_oxi_register_hl7_elements, VERSION, "LGPL", PACKAGE, PACKAGE)
