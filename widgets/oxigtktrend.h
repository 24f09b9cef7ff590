/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxigtkwidget.h"

G_BEGIN_DECLS

#define OXI_GTK_TYPE_TREND (oxi_gtk_trend_get_type ())
OXI_GTK_API
G_DECLARE_FINAL_TYPE (OxiGtkTrend, oxi_gtk_trend, OXI_GTK, TREND, OxiGtkWidget)

OXI_GTK_API GtkWidget *oxi_gtk_trend_new (GstOxiMonitor *monitor, const gchar *vital);

G_END_DECLS
