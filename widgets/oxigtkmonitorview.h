/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxigtkwidget.h"

G_BEGIN_DECLS

#define OXI_GTK_TYPE_MONITOR_VIEW (oxi_gtk_monitor_view_get_type ())
OXI_GTK_API
G_DECLARE_FINAL_TYPE (OxiGtkMonitorView, oxi_gtk_monitor_view, OXI_GTK, MONITOR_VIEW, OxiGtkWidget)

OXI_GTK_API GtkWidget *oxi_gtk_monitor_view_new (GstOxiMonitor *monitor);

G_END_DECLS
