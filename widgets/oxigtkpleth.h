/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxigtkwidget.h"

G_BEGIN_DECLS

#define OXI_GTK_TYPE_PLETH (oxi_gtk_pleth_get_type ())
OXI_GTK_API
G_DECLARE_FINAL_TYPE (OxiGtkPleth, oxi_gtk_pleth, OXI_GTK, PLETH, OxiGtkWidget)

OXI_GTK_API GtkWidget *oxi_gtk_pleth_new (GstOxiMonitor *monitor);

G_END_DECLS
