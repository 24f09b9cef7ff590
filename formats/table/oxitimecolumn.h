/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxicolumnhead.h"

/* The column of a table that tells the time, and how to read it. */
typedef struct {
  /* -1 when there is none. */
  gint column;
  gchar decimal_mark;
  gboolean is_text;
  /* In seconds; 0 where neither the heading nor the form tells. */
  gdouble unit;
  /* Carry a time of day across midnight. */
  gdouble last, wrap, wrapped;
  gboolean is_local;
} OxiTimeColumn;

/* Takes the finest column that is headed as a time or holds dates; with no header, a first column
 * that only rises; or else a count since 1970. The @n_taken columns in @taken are left out. */
OxiTimeColumn oxi_time_column_find (OxiTable *table, const guint *taken, guint n_taken);
/* Only the last of those, under any heading. */
OxiTimeColumn oxi_time_column_find_epoch (OxiTable *table, const guint *taken, guint n_taken);

/* Takes this column, whatever its heading. */
OxiTimeColumn oxi_time_column_take (OxiTable *table, guint index);

/* In the column's own unit. NaN for an empty cell; FALSE for one that is no time. */
gboolean oxi_time_column_read (OxiTimeColumn *self, const OxiRow *row, gdouble *time);

/* With a @unit of 0 it is in seconds, unless it is so large that it must be a date in ms. */
gdouble oxi_time_to_seconds (gdouble time, gdouble unit);

/* The moment that a time which was read stands for, given in seconds; NaN unless it has a date. */
gdouble oxi_time_column_to_utc (const OxiTimeColumn *self, gdouble seconds);
