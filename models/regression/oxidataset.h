/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* A table in memory, with named columns. A cell has a number, which may be NaN, and may have text.
 */
typedef struct _OxiDataset OxiDataset;

/* @source names the table in messages. */
OxiDataset *oxi_dataset_new (const gchar *source);
void oxi_dataset_free (OxiDataset *self);

const gchar *oxi_dataset_get_source (const OxiDataset *self);
const gchar *const *oxi_dataset_get_names (const OxiDataset *self);
guint oxi_dataset_count_columns (const OxiDataset *self);
guint oxi_dataset_count_rows (const OxiDataset *self);

/* Appends an empty column, and returns its index. */
guint oxi_dataset_add_column (OxiDataset *self, const gchar *name);
/* The same, unless there is a column of exactly that name. */
guint oxi_dataset_ensure_column (OxiDataset *self, const gchar *name);
/* Appends an empty row, which stands at @line of the source, and returns its index. */
guint oxi_dataset_add_row (OxiDataset *self, guint line);

/* @text is NULL for a cell that is only a number, or empty. */
void oxi_dataset_set (OxiDataset *self, guint row, guint column, gdouble value, const gchar *text);
void oxi_dataset_set_unit (OxiDataset *self, guint column, const gchar *unit);

/* One value for each row. */
const gdouble *oxi_dataset_get_values (const OxiDataset *self, guint column);
const gchar *oxi_dataset_get_text (const OxiDataset *self, guint row, guint column);
/* From a row of units or from the cells; "" if there is none. */
const gchar *oxi_dataset_get_unit (const OxiDataset *self, guint column);
guint oxi_dataset_get_line (const OxiDataset *self, guint row);

/* Whether a heading is @name, apart from case, spaces for underscores, and a unit in brackets. */
gboolean oxi_heading_is (const gchar *heading, const gchar *name);

/* The errors of these three name the source. */
gint oxi_dataset_find (const OxiDataset *self, const gchar *name, GError **error);
/* Fails at the first cell that has text but no number. */
gboolean oxi_dataset_check_numbers (const OxiDataset *self, guint column, GError **error);
/* A new array with a column's numbers, or with those of a derived feature (see OxiFeature). */
gdouble *oxi_dataset_read_feature (const OxiDataset *self, const gchar *name, GError **error);

/* Clears the rows' flags in @keep where a condition such as "methb<=2" or "site=ear" fails. */
gboolean oxi_dataset_filter (const OxiDataset *self, const gchar *condition, gboolean *keep,
                             GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OxiDataset, oxi_dataset_free)
