/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <adwaita.h>

/* Its actions: new-window, about and quit. */
#define OXI_TYPE_MONITOR_APP (oxi_monitor_app_get_type ())
G_DECLARE_FINAL_TYPE (OxiMonitorApp, oxi_monitor_app, OXI, MONITOR_APP, AdwApplication)

OxiMonitorApp *oxi_monitor_app_new (void);
