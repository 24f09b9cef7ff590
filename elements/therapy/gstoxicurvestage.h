/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"

/* A part of oxidissociation: adds the pairs so far, and their fit, to the gas stage's rows. */
G_DECLARE_FINAL_TYPE (GstOxiCurveStage, gst_oxi_curve_stage, GST, OXI_CURVE_STAGE, GstOxiFilter)
