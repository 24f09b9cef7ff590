/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/alarms/oxilimits.h"

#include <gst/gst.h>
#include <gtk/gtk.h>

/* A popover that sets the profile of an oxialarm, and the limits of every vital that reaches it. */
#define OXI_TYPE_LIMITS_MENU (oxi_limits_menu_get_type ())
G_DECLARE_FINAL_TYPE (OxiLimitsMenu, oxi_limits_menu, OXI, LIMITS_MENU, GtkPopover)

/* Applies the present settings to @alarm, and later ones too. */
void oxi_limits_menu_set_alarm (OxiLimitsMenu *self, GstElement *alarm);
/* Goes back to a preset's usual limits, for another patient. */
void oxi_limits_menu_reset (OxiLimitsMenu *self, OxiPreset preset);
