/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxiinput.h"

#include <adwaita.h>

/* The button that lists the live sources. It emits "chosen" (const OxiInput *). */
#define OXI_TYPE_SOURCE_MENU (oxi_source_menu_get_type ())
G_DECLARE_FINAL_TYPE (OxiSourceMenu, oxi_source_menu, OXI, SOURCE_MENU, AdwBin)

/* Gives the window the actions that choose: simulate, connect, which asks for a sensor, sensor (a
 * device's path), and stop. */
void oxi_source_menu_add_actions (OxiSourceMenu *self, GActionMap *window);
