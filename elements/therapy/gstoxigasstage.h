/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gstoxioxygensink.h"

/* A part of oxidissociation: adds the newest breath and the protocol's state to the rows. */
G_DECLARE_FINAL_TYPE (GstOxiGasStage, gst_oxi_gas_stage, GST, OXI_GAS_STAGE, GstOxiFilter)

/* Both must outlive the stream, and be fed by the stage's thread, before it. */
void gst_oxi_gas_stage_follow (GstOxiGasStage *self, GstElement *end_tidal,
                               GstOxiOxygenSink *oxygen);
