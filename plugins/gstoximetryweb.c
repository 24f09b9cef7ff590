/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/web/gstoximonitorsink.h"

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, oximetryweb,
                   "A bedside monitor as a web page", gst_oxi_register_web_elements, VERSION,
                   "LGPL", PACKAGE, PACKAGE)
