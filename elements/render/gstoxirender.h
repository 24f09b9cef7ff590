/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"

G_DECLARE_FINAL_TYPE (GstOxiRender, gst_oxi_render, GST, OXI_RENDER, GstElement)

gboolean gst_oxi_register_render_elements (GstPlugin *plugin);
