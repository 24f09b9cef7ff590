/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

typedef struct {
  /* As in "PaO2:po2,Sat:spo2"; NULL takes every column of numbers, named by its heading. */
  const gchar *columns;
  /* The rest is for tables. A column by name or number; NULL to find it. */
  const gchar *time_column;
  /* day-first, month-first or year-first; NULL to tell it from the dates. */
  const gchar *date_order;
  /* Rows per second; 0 to follow the file. */
  gdouble rate;
} OxiReadingsOptions;
