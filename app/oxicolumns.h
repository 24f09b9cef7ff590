/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* A look at a recording's columns or signals, for a user who must say which is which. */
typedef struct {
  /* A heading is empty where the file has none. */
  GStrv headings;
  /* A table's first values, or a signal's rate and unit. */
  GStrv previews;
  gboolean is_table;
} OxiColumns;

/* There are none for a file that cannot be read, or that is MATLAB's. */
OxiColumns oxi_columns_read (const gchar *path);
void oxi_columns_clear (OxiColumns *self);
