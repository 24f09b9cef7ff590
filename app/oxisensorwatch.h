/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxiinput.h"

#include <gtk/gtk.h>

/* @sensors holds an OxiInput for each. */
typedef void (*OxiSensorsFunc) (gpointer data, GArray *sensors);

/* Looks for sensors, also in the air, whenever @widget is on the screen. It calls @func when the
 * widget appears, and then each time that a sensor comes or goes. */
void oxi_sensor_watch_attach (GtkWidget *widget, OxiSensorsFunc func, gpointer data);
