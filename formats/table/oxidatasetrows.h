/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/regression/oxidataset.h"

/* Groups and chooses the rows of a study's table, by the columns that such tables usually have. */

/* The first column with one of the @names, which end with NULL; or -1. */
gint oxi_find_usual_column (const OxiDataset *table, const gchar *const *names);
/* The column @name, or without one a column with a usual name for subjects; or -1. */
gint oxi_find_subjects (const OxiDataset *table, const gchar *name, GError **error);

/* Numbers the distinct labels of a column from 0, and adds them to @labels. An empty cell is "". */
guint *oxi_label_rows (const OxiDataset *table, guint column, GPtrArray *labels);

/* A flag for each row: whether it meets all @conditions, which may be NULL. */
gboolean *oxi_select_rows (const OxiDataset *table, const gchar *const *conditions, GError **error);

/* The column @name, or else one with a usual name for the saturation; NULL without an error if
 * there is none. */
gdouble *oxi_read_saturation (const OxiDataset *table, const gchar *name, GError **error);

gboolean oxi_has_simulated_rows (const OxiDataset *table);
