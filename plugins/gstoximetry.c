/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/gstoxielements.h"

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, oximetry,
                   "Vitals from light measured through blood", gst_oxi_register_elements, VERSION,
                   "LGPL", PACKAGE, PACKAGE)
