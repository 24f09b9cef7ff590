/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"

G_DECLARE_FINAL_TYPE (GstOxiEdfDec, gst_oxi_edf_dec, GST, OXI_EDF_DEC, GstBin)

/* Registers the element and its typefinder. */
gboolean gst_oxi_edf_dec_register (GstPlugin *plugin);
