/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxitable.h"

/* A count of seconds beyond this is a date: it passed in 2001. */
#define OXI_EARLIEST_EPOCH_S 1e9
/* A log with more columns than this has its clock and its counter among the first. */
#define OXI_MOST_EXAMINED_COLUMNS 64

/* The values of a column in a table's first rows, from which its nature is told. */
typedef struct {
  guint rows, numbers;
  gdouble least, most, mean;
  /* Steps from one number to the next: all that rise, those of exactly one, and those that fall. */
  guint rises, ones, falls;
  gboolean is_whole;
} OxiColumnHead;

OxiColumnHead oxi_column_head_measure (OxiTable *table, guint column);

gboolean oxi_column_is_among (guint column, const guint *columns, guint count);
/* NaN for a cell that holds no number. */
gdouble oxi_column_read (const OxiTable *table, const OxiRow *row, guint column);

/* Whether it swings smoothly, and further than any vital reaches. */
gboolean oxi_column_is_wave (OxiTable *table, guint column);

/* Whether it goes up in ones, though it may start again or skip a few. */
gboolean oxi_column_head_counts (const OxiColumnHead *self);
