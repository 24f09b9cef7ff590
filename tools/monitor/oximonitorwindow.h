/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oximonitorchain.h"

#include <adwaita.h>

/* Its actions: simulate, open, open-file (a path), sensor (a number in the menu), extractor (an
 * element's name), silence, record, and record-to (a path). */
#define OXI_TYPE_MONITOR_WINDOW (oxi_monitor_window_get_type ())
G_DECLARE_FINAL_TYPE (OxiMonitorWindow, oxi_monitor_window, OXI, MONITOR_WINDOW,
                      AdwApplicationWindow)

/* NULL while nothing runs. */
OxiMonitorChain *oxi_monitor_window_get_chain (OxiMonitorWindow *self);
