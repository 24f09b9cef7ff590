/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gstoxi.h>
#include <gtk/gtk.h>

/* A popover that sets a monitor's profile, and the limits of every vital that it measures. */
#define OXI_TYPE_LIMITS_MENU (oxi_limits_menu_get_type ())
G_DECLARE_FINAL_TYPE (OxiLimitsMenu, oxi_limits_menu, OXI, LIMITS_MENU, GtkPopover)

/* It needs one before it is shown. */
void oxi_limits_menu_set_monitor (OxiLimitsMenu *self, GstOxiMonitor *monitor);
