/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxilivepage.h"

/* Monitors the blood in an ECMO circuit. */
#define OXI_TYPE_ECMO_PAGE (oxi_ecmo_page_get_type ())
G_DECLARE_FINAL_TYPE (OxiEcmoPage, oxi_ecmo_page, OXI, ECMO_PAGE, OxiLivePage)
