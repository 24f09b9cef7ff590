/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* Numbers in text, the same in every locale. */

/* Reads all of @text as a finite number. The mark that is not @decimal_mark may group thousands,
 * as may spaces and apostrophes; where it cannot be doing that, it is a decimal mark too. */
gboolean oxi_number_parse (const gchar *text, gsize length, gchar decimal_mark, gdouble *value);

/* Quickly reads @count numbers such as -12.5, with @separator between them and a line's end after.
 * Returns that end, or NULL for anything else; it reads no further than a line's end. */
const gchar *oxi_number_scan_line (const gchar *text, gchar separator, gchar decimal_mark,
                                   gdouble *values, guint count);

/* Whether the text is empty, or a usual way to say "no value". */
gboolean oxi_number_is_missing (const gchar *text, gsize length);

typedef enum {
  OXI_MARK_NONE,
  /* As in 1.5, 0.125 or 1,234.5 */
  OXI_MARK_POINT,
  OXI_MARK_COMMA,
  /* As in 1.234, where it may group thousands. */
  OXI_MARK_POINT_PERHAPS,
  OXI_MARK_COMMA_PERHAPS,
  OXI_N_MARKS,
} OxiMark;

/* What a number's text tells about its decimal mark. */
OxiMark oxi_number_find_mark (const gchar *text, gsize length);

/* Appends a finite number to @digits significant digits, but never with fewer than its whole
 * part has. Zeros that end a fraction are left off. */
void oxi_number_append (GString *text, gdouble value, guint digits);
