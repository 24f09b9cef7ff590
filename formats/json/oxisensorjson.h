/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/optics/oxisensor.h"

/* Reads a built-in profile by its name, or else a file. */
gboolean oxi_sensor_load (OxiSensor *sensor, const gchar *name_or_path, GError **error);
/* The same, or a sensor of ideal LEDs for a list such as "660,940". @is_list may be NULL. */
gboolean oxi_sensor_load_or_list (OxiSensor *sensor, const gchar *text, gboolean *is_list,
                                  GError **error);
