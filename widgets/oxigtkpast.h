/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxigtkwidget.h"

/* The part of the whole view that looks back: the trends and the history.
 * Its property "span" is that of the trends. */
G_DECLARE_FINAL_TYPE (OxiGtkPast, oxi_gtk_past, OXI_GTK, PAST, OxiGtkWidget)
