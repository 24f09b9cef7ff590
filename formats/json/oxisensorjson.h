/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/optics/oxisensor.h"

/* Reads a built-in profile by its name, or else a file. */
gboolean oxi_sensor_load (OxiSensor *sensor, const gchar *name_or_path, GError **error);
/* The same, or a sensor of ideal LEDs for a list such as "660,940". @is_list may be NULL. */
gboolean oxi_sensor_load_or_list (OxiSensor *sensor, const gchar *text, gboolean *is_list,
                                  GError **error);

/* The model for light from the sensor of this @profile: the user's @model if there is one, or else
 * the profile's, as an interned string, or else NULL. Either may be NULL. A profile that cannot be
 * read names none; the source that reads it says why. */
const gchar *oxi_sensor_choose_model (const gchar *profile, const gchar *model);
