/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/regression/oximodel.h"

/* Reads a built-in model by its name, or else a file. */
OxiModel *oxi_model_load (const gchar *name_or_path, GError **error);
gchar *oxi_model_to_json (const OxiModel *model);
