/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/fhir/gstoxifhirsink.h"

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, oximetryfhir, "Vitals for FHIR servers",
                   gst_oxi_register_fhir_elements, VERSION, "LGPL", PACKAGE, PACKAGE)
