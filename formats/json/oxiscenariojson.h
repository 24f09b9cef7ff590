/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/simulation/oxiconditions.h"

/* Reads a built-in scenario by its name, or else a file. */
OxiScenario *oxi_scenario_load (const gchar *name_or_path, GError **error);
