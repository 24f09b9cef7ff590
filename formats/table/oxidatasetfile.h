/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/regression/oxidataset.h"
#include "oxilayout.h"

/* Reads a whole table of records. What it skipped or guessed is added to @notes, an array of
 * strings that frees them. The error names the file. */
OxiDataset *oxi_dataset_load (const gchar *path, OxiNameFunc is_expected, gconstpointer data,
                              GPtrArray *notes, GError **error);

/* The times of a table of records, in seconds. */
typedef struct {
  /* -1 if there is none. */
  gint column;
  /* One for each row; NaN where the cell is empty. */
  GArray *seconds;
  /* Why they are of no use, or NULL. It names the file. */
  GError *fault;
  /* They are times of day or dates, and do not count from the start of anything. */
  gboolean is_clock;
  /* The span after which the clock starts again, or 0. */
  gdouble wrap;
} OxiDatasetTime;

void oxi_dataset_time_clear (OxiDatasetTime *self);

/* Also reads the times, from the column @time_name or else from the one that tells them. A bare
 * number is in seconds. @time must be zeroed. */
OxiDataset *oxi_dataset_load_timed (const gchar *path, OxiNameFunc is_expected, gconstpointer data,
                                    const gchar *time_name, OxiDatasetTime *time, GPtrArray *notes,
                                    GError **error);

/* An OxiNameFunc whose data is an array of names that ends with NULL. */
gboolean oxi_dataset_expects (const gchar *heading, gconstpointer names);

gchar *oxi_dataset_to_csv (const OxiDataset *dataset);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (OxiDatasetTime, oxi_dataset_time_clear)
