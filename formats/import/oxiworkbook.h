/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* Turns the XML parts of an xlsx workbook into CSV. */
typedef struct _OxiWorkbook OxiWorkbook;

typedef struct {
  gchar *name, *id;
} OxiSheet;

OxiWorkbook *oxi_workbook_new (void);
void oxi_workbook_free (OxiWorkbook *self);

/* The parts come one after another, and the sheets last. */
void oxi_workbook_begin_part (OxiWorkbook *self);
/* Appends a sheet's finished rows to @text. */
gboolean oxi_workbook_parse (OxiWorkbook *self, const gchar *xml, gsize size, GString *text,
                             GError **error);

/* Of OxiSheet: those that are not hidden. */
const GArray *oxi_workbook_get_sheets (const OxiWorkbook *self);
/* The member for a sheet's id, "sharedStrings" or "styles"; or NULL. */
const gchar *oxi_workbook_find_part (const OxiWorkbook *self, const gchar *key);
