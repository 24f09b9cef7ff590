/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxigtkwidget.h"

/* The part of the whole view with what a procedure has found, and the dissociation curve. It hides
 * itself while there is neither. */
G_DECLARE_FINAL_TYPE (OxiGtkFindings, oxi_gtk_findings, OXI_GTK, FINDINGS, OxiGtkWidget)
