/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* Writes rows of readings as lines of text. */
typedef struct _OxiRowText OxiRowText;

typedef enum {
  OXI_ROW_TEXT_CSV,
  OXI_ROW_TEXT_JSON_LINES,
} OxiRowTextKind;

/* @chosen lists the fields to write, with commas between; NULL for all. */
OxiRowText *oxi_row_text_new (OxiRowTextKind kind, const gchar *const *fields, const gchar *chosen,
                              GError **error);
void oxi_row_text_free (OxiRowText *self);

/* From now on values keep every digit, as a recording's must. */
void oxi_row_text_keep_digits (OxiRowText *self);

/* Empty for JSON. */
const gchar *oxi_row_text_get_header (const OxiRowText *self);
void oxi_row_text_append (const OxiRowText *self, GString *text, const gdouble *row);

/* Appends text as one CSV cell, which a spreadsheet will not take for a formula. */
void oxi_csv_append_text (GString *text, const gchar *cell);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OxiRowText, oxi_row_text_free)
