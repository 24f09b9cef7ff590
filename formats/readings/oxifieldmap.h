/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "formats/table/oxitable.h"

/* Which columns of a table of records are which fields. The first two fields are time and status.
 * Errors and notes leave naming the file to the caller. */
typedef struct _OxiFieldMap OxiFieldMap;

enum {
  OXI_FIELD_TIME,
  OXI_FIELD_STATUS
};

/* What the table's clock found. */
typedef struct {
  /* The columns that only tell the time, and so are no fields; -1 for none. */
  gint time_column, date_column;
  /* Seconds from one row to the next, on average; NaN if nothing tells. */
  gdouble step;
} OxiPace;

/* An OxiNameFunc whose data is the mapping. */
gboolean oxi_field_map_expects (const gchar *heading, gconstpointer mapping);

/* Goes by @mapping, or else by the headings, the first rows and the file's @name. */
OxiFieldMap *oxi_field_map_new (OxiTable *table, const gchar *name, const gchar *mapping,
                                const OxiPace *pace, GError **error);
void oxi_field_map_free (OxiFieldMap *self);

const gchar *const *oxi_field_map_get_fields (const OxiFieldMap *self);
/* Where the field of this index comes from, or -1. */
gint oxi_field_map_get_column (const OxiFieldMap *self, guint field);
/* It has an SpO2 or a pulse rate, and no blood gases or absorbances. */
gboolean oxi_field_map_is_of_oximeter (const OxiFieldMap *self);
/* Adds which column gives which field to a @list, for the log. */
void oxi_field_map_describe (const OxiFieldMap *self, GString *list);

/* Fills all of @row but the time. Returns the first column whose cell is no number, or -1; its
 * field is then NaN. In an oximeter's table only the vitals count for that. */
gint oxi_field_map_read (OxiFieldMap *self, const OxiRow *line, gdouble *row);

/* Adds what was guessed or left out to an array of strings, each after the file's @name. */
void oxi_field_map_add_notes (const OxiFieldMap *self, const gchar *name, GPtrArray *notes);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OxiFieldMap, oxi_field_map_free)
