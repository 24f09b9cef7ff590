/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxicalendar.h"
#include "oxicolumnhead.h"

#define OXI_MOST_TIME_PARTS 6

/* The columns of a table that tell the time of a row, and how to read them. */
typedef struct {
  /* -1 when there is none. */
  gint column;
  gchar decimal_mark;
  gboolean is_text;
  /* In seconds; 0 where neither the heading nor the form tells. */
  gdouble unit;
  /* What follows each number, as in "5 min"; the table owns it. */
  OxiCell unit_text;
  /* It is not headed as the time, so its numbers are of use by themselves. */
  gboolean is_unheaded;
  /* The number, from 1, of a column with the date; or 0. */
  guint date_number;
  /* Where each has its own column: those from the year or the hour to the minute or the second. */
  guint parts[OXI_MOST_TIME_PARTS], n_parts;

  /* Of the first rows, in the column's unit: the median time, and the median rise. */
  gdouble typical, step;
  /* There are many, and most rises are much the same. */
  gboolean is_even;

  OxiCalendar calendar;
  gchar date_text[16];
  OxiDate date;
  gboolean is_local;
} OxiTimeColumn;

/* Takes the column that @name gives by heading or number. Without one: the finest that is headed as
 * a time or holds stamps; with no header, a first column that only rises; or else a count since
 * 1970. The @n_taken columns in @taken are left out. @date_order is day-first, month-first,
 * year-first or NULL. */
gboolean oxi_time_column_init (OxiTimeColumn *self, OxiTable *table, const gchar *name,
                               const gchar *date_order, const guint *taken, guint n_taken,
                               GError **error);
/* Only a count since 1970, under any heading. */
OxiTimeColumn oxi_time_column_find_epoch (OxiTable *table, const guint *taken, guint n_taken);
/* A column that tells the time in a form that cannot be read, or -1. */
gint oxi_time_column_find_unread (OxiTable *table, gchar **example);

/* In the column's own unit, and since 1970 if it has a date. NaN for an empty cell; FALSE for one
 * that is no time. */
gboolean oxi_time_column_read (OxiTimeColumn *self, const OxiRow *row, gdouble *time);
/* Whether its even steps, as seconds, would be too long for a running record, and too odd for
 * measurements by a schedule. */
gboolean oxi_time_column_ticks_finer (const OxiTimeColumn *self);
/* For rows that need not come as fast as samples. Takes the unit from the size of the numbers,
 * where they are dates; FALSE if it stays unknown. */
gboolean oxi_time_column_settle_unit (OxiTimeColumn *self);
/* As oxi_time_column_read(). A number of unknown unit is taken as seconds. */
gboolean oxi_time_column_read_seconds (OxiTimeColumn *self, const OxiRow *row, gdouble *seconds);
/* Whether the @seconds that were just read are a time of day or a date, and no count from a start.
 */
gboolean oxi_time_column_is_clock (const OxiTimeColumn *self, gdouble seconds);
/* The moment that a time which was read stands for, given in seconds; NaN unless it has a date. */
gdouble oxi_time_column_to_utc (const OxiTimeColumn *self, gdouble seconds);

/* The unit in which @time is a count since 1970, or 0. */
gdouble oxi_time_find_epoch_unit (gdouble time);
/* The first unit of clocks in which @step lasts from @shortest to @longest seconds, or 0. */
gdouble oxi_time_find_unit (gdouble step, gdouble shortest, gdouble longest);
/* Tells the user of a @unit below the second that was guessed; else NULL. */
gchar *oxi_time_column_describe_unit (const OxiTimeColumn *self, gdouble rate);
