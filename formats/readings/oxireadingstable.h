/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxicadence.h"
#include "oxireadingsoptions.h"

#include <gio/gio.h>

/* A table of records as rows of fields, one at a time, with the values as they stand and an
 * oximeter's times mended.
 * The first two fields are time and status. Errors and notes name the file. */
typedef struct _OxiReadingsTable OxiReadingsTable;

/* What the first rows tell. */
typedef struct {
  /* The first row's moment, or NaN when the times have no date. */
  gdouble start;
  OxiCadence cadence;
  /* It has an SpO2 or a pulse rate, and no blood gases or absorbances. */
  gboolean is_of_oximeter;
  /* The times are no mere assumption. */
  gboolean is_timed;
} OxiReadingsTraits;

/* @options may be NULL. */
OxiReadingsTable *oxi_readings_table_new (GInputStream *stream, const gchar *name,
                                          const OxiReadingsOptions *options,
                                          GCancellable *cancellable, GError **error);
void oxi_readings_table_free (OxiReadingsTable *self);

/* Whether the first rows leave the order of day and month open. Before any row is read, a second
 * stream of the same file can then be searched for a date that tells. */
gboolean oxi_readings_table_doubts_date (const OxiReadingsTable *self);
void oxi_readings_table_settle_date (OxiReadingsTable *self, GInputStream *copy,
                                     const OxiReadingsOptions *options);

OxiReadingsTraits oxi_readings_table_get_traits (const OxiReadingsTable *self);
const gchar *const *oxi_readings_table_get_headings (const OxiReadingsTable *self);
const gchar *const *oxi_readings_table_get_fields (const OxiReadingsTable *self);
/* Where the field of this index comes from, or -1. */
gint oxi_readings_table_get_column (const OxiReadingsTable *self, guint field);
guint64 oxi_readings_table_get_position (const OxiReadingsTable *self);
/* Which column gives which field, for the log. */
gchar *oxi_readings_table_describe_columns (const OxiReadingsTable *self);

/* FALSE at the end, or with an error. */
gboolean oxi_readings_table_next (OxiReadingsTable *self, gdouble *row, GCancellable *cancellable,
                                  GError **error);

/* Adds what was skipped or guessed so far to an array of strings. */
void oxi_readings_table_add_notes (const OxiReadingsTable *self, GPtrArray *notes);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OxiReadingsTable, oxi_readings_table_free)
