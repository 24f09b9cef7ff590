/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oximonitorchain.h"

#include <adwaita.h>

/* It needs an application. Its actions:
 *
 *   simulate, connect, sensor (a number in the menu), open, open-file (a path), stop
 *   options, reference, extractor (an element's name)
 *   silence, record, record-to (a path)
 *   pause, review (back from a replay) */
#define OXI_TYPE_MONITOR_WINDOW (oxi_monitor_window_get_type ())
G_DECLARE_FINAL_TYPE (OxiMonitorWindow, oxi_monitor_window, OXI, MONITOR_WINDOW,
                      AdwApplicationWindow)

/* While it watches a patient or records, the file gets a window of its own. */
void oxi_monitor_window_open (OxiMonitorWindow *self, GFile *file);

/* NULL while nothing runs. */
OxiMonitorChain *oxi_monitor_window_get_chain (OxiMonitorWindow *self);
