/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/regression/oxidataset.h"

/* The times of a table of records, in seconds. */
typedef struct {
  /* -1 if there is none. */
  gint column;
  /* One for each row; NaN where the cell is empty. */
  gdouble *seconds;
  /* They are times of day or dates, and do not count from the start of anything. */
  gboolean is_clock;
  /* The span after which the clock starts again, or 0. */
  gdouble wrap;
} OxiDatasetTime;

/* From the column @name, or else from the first with a heading for a time. A bare number is in
 * seconds. The error names the table. Free the seconds. */
gboolean oxi_dataset_read_time (const OxiDataset *table, const gchar *name, OxiDatasetTime *time,
                                GError **error);

/* One cell, in the same way. @unit is that of its heading, or 0. */
gboolean oxi_time_parse (const gchar *text, gdouble number, gdouble unit, gdouble *seconds,
                         gdouble *wrap);
