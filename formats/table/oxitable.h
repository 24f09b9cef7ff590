/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "formats/text/oxinumber.h"
#include "oxilayout.h"

/* Reads a text table as people save it, a row at a time. Its errors leave naming the file to the
 * caller. */
typedef struct _OxiTable OxiTable;

typedef struct {
  /* One for each column, empty where the line has none. Valid until the next row is read. */
  const OxiCell *cells;
  /* How many cells the line had, and how many up to the last that is not empty. */
  guint count, filled;
  OxiLine line;
} OxiRow;

OxiTable *oxi_table_new (GInputStream *stream, OxiLayoutFunc find_layout, OxiNameFunc is_expected,
                         gconstpointer data, GCancellable *cancellable, GError **error);
/* Takes @lines. */
OxiTable *oxi_table_new_from_lines (OxiLines *lines, OxiLayoutFunc find_layout,
                                    OxiNameFunc is_expected, gconstpointer data,
                                    GCancellable *cancellable, GError **error);
void oxi_table_free (OxiTable *self);

const OxiLayout *oxi_table_get_layout (const OxiTable *self);
guint oxi_table_count_columns (const OxiTable *self);
const gchar *const *oxi_table_get_headings (const OxiTable *self);

/* Every line below the header that has anything in it. FALSE at the end, or with an error. */
gboolean oxi_table_next (OxiTable *self, OxiRow *row, GCancellable *cancellable, GError **error);
/* A short cut for the usual line, with a plain number in each column. It gives NULL, and leaves the
 * line to oxi_table_next(), for any other. The values are valid until the next row is read. */
const gdouble *oxi_table_next_numbers (OxiTable *self);
/* The same as oxi_table_next() for one of the first rows, without using it up. */
gboolean oxi_table_peek (OxiTable *self, guint index, OxiRow *row);
/* The same for a line above the table. */
gboolean oxi_table_peek_banner (const OxiTable *self, guint index, OxiLine *line);
/* Before any row is read: for first rows that could be peeked at and are no samples, and for a
 * heading that is told elsewhere. */
void oxi_table_pass_rows (OxiTable *self, guint count);
void oxi_table_name_column (OxiTable *self, guint column, const gchar *name);
gboolean oxi_table_must_wait (const OxiTable *self);
guint64 oxi_table_get_position (const OxiTable *self);

/* Notes that the caller could not use a row. */
void oxi_table_skip (OxiTable *self, const OxiRow *row);
/* Notes that it used a row without a cell that could not be read. */
void oxi_table_spoil (OxiTable *self, const OxiRow *row);
/* Sentences on a guessed decimal mark, on the lines above the table, and on those skipped within
 * it; NULL for none. */
gchar *oxi_table_describe_guess (const OxiTable *self);
gchar *oxi_table_describe_banner (const OxiTable *self);
gchar *oxi_table_describe_skipped (const OxiTable *self);

/* Adds those, and one on spoilt rows, to an array of strings, each after the file's @name. */
void oxi_table_add_notes (const OxiTable *self, const gchar *name, GPtrArray *notes);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OxiTable, oxi_table_free)
