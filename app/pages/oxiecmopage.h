/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxilivepage.h"

/* Monitors the blood in an ECMO circuit. It adds the actions capture, which takes the reference
 * that is needed, and retake, which asks for one. They are stored for each port. */
#define OXI_TYPE_ECMO_PAGE (oxi_ecmo_page_get_type ())
G_DECLARE_FINAL_TYPE (OxiEcmoPage, oxi_ecmo_page, OXI, ECMO_PAGE, OxiLivePage)
