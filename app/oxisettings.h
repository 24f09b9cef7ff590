/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxiinput.h"

#include <gtk/gtk.h>

/* What is kept between runs. Nothing that could change a value or an alarm is, since the next
 * patient or the next board on a port may be another. Without the schema, nothing is kept. */

/* Restores the window's size, and keeps it from then on. */
void oxi_settings_bind_window (GtkWindow *window);

void oxi_settings_remember_sensor (const OxiInput *sensor);
/* The last sensor's port, or NULL. */
const gchar *oxi_settings_get_port (void);
/* Gives @sensor the protocol and the baud rate that its port had, if that was the last one. */
void oxi_settings_recall_sensor (OxiInput *sensor);
