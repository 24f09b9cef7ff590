/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"

G_DECLARE_FINAL_TYPE (GstOxiDissociation, gst_oxi_dissociation, GST, OXI_DISSOCIATION, GstBin)
