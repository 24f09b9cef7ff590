/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxipage.h"

/* Offers the inputs, while there is none. */
#define OXI_TYPE_START_PAGE (oxi_start_page_get_type ())
G_DECLARE_FINAL_TYPE (OxiStartPage, oxi_start_page, OXI, START_PAGE, OxiPage)
