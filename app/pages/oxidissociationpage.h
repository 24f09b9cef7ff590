/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxilivepage.h"

/* Measures a patient's own dissociation curve. */
#define OXI_TYPE_DISSOCIATION_PAGE (oxi_dissociation_page_get_type ())
G_DECLARE_FINAL_TYPE (OxiDissociationPage, oxi_dissociation_page, OXI, DISSOCIATION_PAGE,
                      OxiLivePage)
