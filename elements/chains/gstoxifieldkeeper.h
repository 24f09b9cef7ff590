/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"

/* A filter whose rows go on having each field that they have had since it started; one that no
 * longer comes in is empty. It refuses a stream that loses its blocks. So whatever is done to the
 * stages before it, the elements after it still find what they read. */
G_DECLARE_FINAL_TYPE (GstOxiFieldKeeper, gst_oxi_field_keeper, GST, OXI_FIELD_KEEPER, GstOxiFilter)
