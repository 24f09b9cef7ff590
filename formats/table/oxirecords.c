/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxirecords.h"

#include "models/vocabulary/oxierror.h"
#include "oxiheadings.h"

gboolean
oxi_records_read_number (const OxiTable *table, const OxiCell *cell, gdouble *value, OxiCell *unit)
{
  gchar decimal_mark = oxi_table_get_layout (table)->decimal_mark;
  gsize length = cell->length;

  *unit = (OxiCell){ "", 0 };
  /* Most readings are such. */
  if (length == 2 && g_ascii_isdigit (cell->text[0]) && g_ascii_isdigit (cell->text[1])) {
    *value = 10 * (cell->text[0] - '0') + (cell->text[1] - '0');
    return TRUE;
  }
  if (oxi_number_parse (cell->text, length, decimal_mark, value))
    return TRUE;
  while (length > 0 &&
         (g_ascii_isalpha (cell->text[length - 1]) || strchr ("%/", cell->text[length - 1])))
    length--;

  g_autofree gchar *suffix = g_strndup (cell->text + length, cell->length - length);
  if (!*suffix || !oxi_heading_is_unit (suffix) ||
      !oxi_number_parse (cell->text, length, decimal_mark, value))
    return FALSE;
  *unit = (OxiCell){ cell->text + length, cell->length - length };
  return TRUE;
}

static gboolean
is_total (const OxiCell *cell)
{
  static const gchar *const words[] = { "total",   "totals",     "sum",    "mean",
                                        "average", "median",     "sd",     "std",
                                        "summe",   "mittelwert", "gesamt", NULL };
  g_autofree gchar *word = cell->length > 0 && g_ascii_isalpha (cell->text[0])
                               ? g_ascii_strdown (cell->text, cell->length)
                               : NULL;

  return word && g_strv_contains (words, g_strchomp (g_strdelimit (word, ":", ' ')));
}

OxiRecordKind
oxi_records_classify (const OxiTable *table, const OxiRow *row)
{
  const OxiLayout *layout = oxi_table_get_layout (table);
  guint n_columns = oxi_table_count_columns (table), units = 0, headings = 0, filled = 0;
  gdouble value;
  OxiCell unit;

  if (is_total (&row->cells[0]) ||
      (row->line.length > 0 && row->line.text[0] == '#' &&
       !oxi_number_is_missing (row->cells[0].text, row->cells[0].length)))
    return OXI_RECORD_OTHER;
  /* From the right, since a stamp on the left is slow to prove no number. */
  for (guint i = MIN (row->filled, n_columns); i-- > 0;)
    if (oxi_records_read_number (table, &row->cells[i], &value, &unit))
      return row->filled > n_columns ? OXI_RECORD_TOO_WIDE : OXI_RECORD_DATA;
  for (guint i = 0; i < MIN (row->filled, n_columns); i++) {
    g_autofree gchar *text = oxi_cell_dup (&row->cells[i]);
    filled += *text != '\0';
    units += *text && oxi_heading_is_unit (text);
    headings += *text && g_str_equal (text, layout->names[i]);
  }
  if (filled > 0 && units == filled)
    return OXI_RECORD_UNITS;
  return headings == filled || (filled == 1 && n_columns > 1) || row->filled > n_columns
             ? OXI_RECORD_OTHER
             : OXI_RECORD_DATA;
}

gboolean
oxi_records_refuse_wide (const OxiTable *table, const OxiRow *row, GError **error)
{
  return oxi_fail (error, OXI_ERROR_INVALID,
                   _ ("Line %lu has %u cells, but the header has %u; a cell with the separator in "
                      "it needs quotes"),
                   (gulong) row->line.number, row->filled, oxi_table_count_columns (table));
}
