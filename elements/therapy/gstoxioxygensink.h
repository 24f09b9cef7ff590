/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"
#include "models/dissociation/oxiprotocol.h"

#include <gst/base/gstbasesink.h>

G_DECLARE_FINAL_TYPE (GstOxiOxygenSink, gst_oxi_oxygen_sink, GST, OXI_OXYGEN_SINK, GstBaseSink)

/* Whether it is armed. @protocol, which may be NULL, gets a copy. */
gboolean gst_oxi_oxygen_sink_read (GstOxiOxygenSink *self, OxiProtocol *protocol);
