/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxicells.h"
#include "oxilines.h"

/* How a text table is laid out, as told from its first lines. */
typedef struct {
  gchar separator, decimal_mark;
  /* Every number with a mark is like 1.234, which can be read in two ways. */
  gboolean mark_is_guess;
  /* One for each column; empty where there is no header. */
  GStrv names;
  gboolean has_header;
  /* The index of the first line below the header. */
  guint first_row;
  /* How many cells an ordinary row fills, and how many lines are such rows. */
  guint width, n_rows;
} OxiLayout;

/* Tells a header from the other text above a table. */
typedef gboolean (*OxiNameFunc) (const gchar *name, gconstpointer data);

/* FALSE when it finds no table. Free the layout's names. */
typedef gboolean (*OxiLayoutFunc) (OxiLayout *layout, const OxiLine *lines, guint n_lines,
                                   OxiNameFunc is_expected, gconstpointer data);

/* For a log of samples, which is mostly numbers, and may have no header. */
gboolean oxi_layout_find (OxiLayout *layout, const OxiLine *lines, guint n_lines,
                          OxiNameFunc is_expected, gconstpointer data);
/* For records, which may be mostly text: the first line with most expected names is the header. */
gboolean oxi_layout_find_records (OxiLayout *layout, const OxiLine *lines, guint n_lines,
                                  OxiNameFunc is_expected, gconstpointer data);
