/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/ecmo/oxireference.h"
#include "models/ecmo/oxitubemodel.h"

/* The two documents of tube oximetry. Each is read by a built-in name, or else from a file. */

gboolean oxi_tube_model_load (OxiTubeModel *model, const gchar *name_or_path, GError **error);
gchar *oxi_tube_model_to_json (const OxiTubeModel *model, const gchar *description);

/* An array of OxiReference. */
GArray *oxi_references_load (const gchar *name_or_path, GError **error);
gchar *oxi_references_to_json (const GArray *references);
