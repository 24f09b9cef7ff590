/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <adwaita.h>

/* Holds the page of one input, and asks before it leaves a patient. It needs an application. Its
 * actions are those of its OxiSourceMenu, open, and open-file (a path as a byte string). */
#define OXI_TYPE_MONITOR_WINDOW (oxi_monitor_window_get_type ())
G_DECLARE_FINAL_TYPE (OxiMonitorWindow, oxi_monitor_window, OXI, MONITOR_WINDOW,
                      AdwApplicationWindow)

/* While it watches a patient or records, the file gets a window of its own. */
void oxi_monitor_window_open (OxiMonitorWindow *self, GFile *file);
