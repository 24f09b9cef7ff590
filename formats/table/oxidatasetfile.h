/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/regression/oxidataset.h"
#include "oxilayout.h"

/* Reads a whole table of records. What it skipped or guessed is added to @notes, an array of
 * strings that frees them. The error names the file. */
OxiDataset *oxi_dataset_load (const gchar *path, OxiNameFunc is_expected, gconstpointer data,
                              GPtrArray *notes, GError **error);

/* An OxiNameFunc whose data is an array of names that ends with NULL. */
gboolean oxi_dataset_expects (const gchar *heading, gconstpointer names);

gchar *oxi_dataset_to_csv (const OxiDataset *dataset);
