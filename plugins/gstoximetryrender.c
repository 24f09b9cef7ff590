/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/render/gstoxirender.h"

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, oximetryrender,
                   "A bedside monitor as video", gst_oxi_register_render_elements, VERSION, "LGPL",
                   PACKAGE, PACKAGE)
