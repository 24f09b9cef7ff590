/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

/* Registers the elements that need GStreamer's audio and video libraries. */
gboolean gst_oxi_register_media_elements (GstPlugin *plugin);
