/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/optics/oxisensor.h"

/* Reads a built-in profile by its name, or else a file. */
gboolean oxi_sensor_load (OxiSensor *sensor, const gchar *name_or_path, GError **error);
