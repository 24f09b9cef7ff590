/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxireadingsoptions.h"

#include <gio/gio.h>

/* The rows of readings in a table, an EDF or BDF file or a WFDB record. The first two fields are
 * time and status. An oximeter's codes become unknown values, and a row says why it has none.
 * Memory does not grow with the length. Errors and notes name the file. */
typedef struct _OxiReadings OxiReadings;

/* Reads @stream, which was opened from @path. Only a table can come from a pipe. */
OxiReadings *oxi_readings_new (GInputStream *stream, const gchar *path,
                               const OxiReadingsOptions *options, GCancellable *cancellable,
                               GError **error);
void oxi_readings_free (OxiReadings *self);

const gchar *const *oxi_readings_get_fields (const OxiReadings *self);
/* The first row's moment, or NaN when the file has no date. */
gdouble oxi_readings_get_start (const OxiReadings *self);
/* For how long a row of an oximeter's running record stands; 0 for single measurements. */
gdouble oxi_readings_get_interval (const OxiReadings *self);
/* The share that has been read, for a file of @size bytes. */
gdouble oxi_readings_get_progress (const OxiReadings *self, guint64 size);
/* Which column or signal gives which field, for the log. */
gchar *oxi_readings_describe_columns (const OxiReadings *self);

/* Valid until the next call; NULL at the end, or with an error. */
const gdouble *oxi_readings_next (OxiReadings *self, GCancellable *cancellable, GError **error);
/* Whether the row before the latest stands until then, as in an oximeter's running record. */
gboolean oxi_readings_previous_stands (const OxiReadings *self);

/* At the end: what was skipped, mended or guessed, ending with NULL. */
GStrv oxi_readings_list_notes (OxiReadings *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OxiReadings, oxi_readings_free)
