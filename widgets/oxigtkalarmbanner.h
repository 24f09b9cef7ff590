/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxigtkwidget.h"

G_BEGIN_DECLS

#define OXI_GTK_TYPE_ALARM_BANNER (oxi_gtk_alarm_banner_get_type ())
OXI_GTK_API
G_DECLARE_FINAL_TYPE (OxiGtkAlarmBanner, oxi_gtk_alarm_banner, OXI_GTK, ALARM_BANNER, OxiGtkWidget)

OXI_GTK_API GtkWidget *oxi_gtk_alarm_banner_new (GstOxiMonitor *monitor);

G_END_DECLS
