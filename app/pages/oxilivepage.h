/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxipage.h"

/* Monitors a sensor, a pipe or the simulator. It adds the actions silence, reference, record, which
 * asks for a file or ends the recording, and record-to, which takes a path as a byte string. */
#define OXI_TYPE_LIVE_PAGE (oxi_live_page_get_type ())
G_DECLARE_FINAL_TYPE (OxiLivePage, oxi_live_page, OXI, LIVE_PAGE, OxiPage)
