/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxipage.h"

/* Reviews a recording, and replays it. It adds the actions reference, and review, which ends a
 * replay, and gives the window the review's own. */
#define OXI_TYPE_RECORDING_PAGE (oxi_recording_page_get_type ())
G_DECLARE_FINAL_TYPE (OxiRecordingPage, oxi_recording_page, OXI, RECORDING_PAGE, OxiPage)
