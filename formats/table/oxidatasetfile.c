/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxidatasetfile.h"

#include "formats/files/oxitext.h"
#include "formats/text/oxirowtext.h"
#include "formats/text/oxiutc.h"
#include "models/vocabulary/oxierror.h"
#include "oxirecords.h"
#include "oxitimecolumn.h"

#include <math.h>

#define MOST_CELLS 20000000
#define DIGITS 10

gboolean
oxi_dataset_expects (const gchar *heading, gconstpointer names)
{
  for (const gchar *const *name = names; *name; name++)
    if (oxi_heading_is (heading, *name))
      return TRUE;
  return FALSE;
}

static gboolean
note_unit (OxiDataset *dataset, const OxiRow *row, guint column, const OxiCell *cell,
           GError **error)
{
  g_autofree gchar *unit = oxi_cell_dup (cell);
  const gchar *known = oxi_dataset_get_unit (dataset, column);
  gchar *bare = g_strstrip (g_strdelimit (unit, "[]()-=_", ' '));

  if (*bare && *known && g_ascii_strcasecmp (bare, known) != 0)
    return oxi_fail (
        error, OXI_ERROR_INVALID, _ ("Line %lu, column %s: the unit changes from %s to %s"),
        (gulong) row->line.number, oxi_dataset_get_names (dataset)[column], known, bare);
  if (*bare)
    oxi_dataset_set_unit (dataset, column, bare);
  return TRUE;
}

/* An accented letter can be one character or two, and a name is the same either way. The first
 * spelling is kept, and no normal form, since the text may be the name of a file. */
static const gchar *
unify_spelling (GHashTable *spellings, const gchar *text)
{
  gchar *key = g_str_is_ascii (text) ? NULL : g_utf8_normalize (text, -1, G_NORMALIZE_NFC);
  const gchar *first = key ? g_hash_table_lookup (spellings, key) : NULL;

  if (key && !first)
    g_hash_table_insert (spellings, key, g_strdup (text));
  else
    g_free (key);
  return first ? first : text;
}

static gboolean
add_record (OxiDataset *dataset, const OxiTable *table, const OxiRow *row, GHashTable *spellings,
            GError **error)
{
  guint n_columns = oxi_dataset_count_columns (dataset),
        index = oxi_dataset_add_row (dataset, row->line.number);

  if ((guint64) index * n_columns > MOST_CELLS)
    return oxi_fail (error, OXI_ERROR_LIMIT, _ ("It has more than %d cells"), MOST_CELLS);
  for (guint column = 0; column < n_columns; column++) {
    const OxiCell *cell = &row->cells[column];
    gdouble value;
    OxiCell unit;

    if (oxi_number_is_missing (cell->text, cell->length))
      continue;
    g_autofree gchar *text = oxi_cell_dup (cell);
    oxi_dataset_set (dataset, index, column,
                     oxi_records_read_number (table, cell, &value, &unit) ? value : NAN,
                     unify_spelling (spellings, text));
    if (unit.length > 0 && !note_unit (dataset, row, column, &unit, error))
      return FALSE;
  }
  return TRUE;
}

static void
start_clock (OxiTimeColumn *clock, OxiDatasetTime *time, const OxiDataset *dataset, OxiTable *table,
             const gchar *name)
{
  gint column = name ? oxi_dataset_find (dataset, name, &time->fault) : -1;
  g_autofree gchar *number = column >= 0 ? g_strdup_printf ("%d", column + 1) : NULL,
                   *example = NULL;

  time->seconds = g_array_new (FALSE, FALSE, sizeof (gdouble));
  time->column = -1;
  if (time->fault || !oxi_time_column_init (clock, table, number, NULL, NULL, 0, &time->fault))
    return;
  oxi_time_column_settle_unit (clock);
  if (clock->column < 0)
    clock->column = oxi_time_column_find_unread (table, &example);
  if (clock->column < 0)
    clock->column = oxi_dataset_find (dataset, "time", &time->fault);
  time->column = clock->column;
}

static void
add_time (OxiTimeColumn *clock, OxiDatasetTime *time, const OxiDataset *dataset, const OxiRow *row)
{
  gdouble seconds;

  if (!oxi_time_column_read_seconds (clock, row, &seconds)) {
    g_autofree gchar *text = oxi_cell_dup (&row->cells[clock->column]);

    g_set_error (&time->fault, OXI_ERROR, OXI_ERROR_INVALID,
                 _ ("%s: Line %u, column %s: “%s” is no time"), oxi_dataset_get_source (dataset),
                 (guint) row->line.number, oxi_dataset_get_names (dataset)[clock->column], text);
  }
  g_array_append_val (time->seconds, seconds);
  time->is_clock |= oxi_time_column_is_clock (clock, seconds);
  time->wrap = oxi_calendar_get_wrap (&clock->calendar);
}

void
oxi_dataset_time_clear (OxiDatasetTime *self)
{
  g_clear_pointer (&self->seconds, g_array_unref);
  g_clear_error (&self->fault);
}

static gboolean
read_rows (OxiDataset *dataset, OxiTable *table, const gchar *time_name, OxiDatasetTime *time,
           GError **error)
{
  g_autoptr (GHashTable) spellings =
      g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free);
  OxiTimeColumn clock;
  OxiRow row;

  if (!oxi_table_get_layout (table)->has_header)
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("There is no header with a name for each column"));
  for (gchar **name = oxi_table_get_layout (table)->names; *name; name++)
    oxi_dataset_add_column (dataset, *name);
  if (time)
    start_clock (&clock, time, dataset, table, time_name);
  while (!*error && oxi_table_next (table, &row, NULL, error)) {
    OxiRecordKind kind = oxi_records_classify (table, &row);

    if (kind == OXI_RECORD_DATA && time && !time->fault)
      add_time (&clock, time, dataset, &row);
    if (kind == OXI_RECORD_DATA)
      add_record (dataset, table, &row, spellings, error);
    else if (kind == OXI_RECORD_TOO_WIDE)
      oxi_records_refuse_wide (table, &row, error);
    else if (kind == OXI_RECORD_UNITS && oxi_dataset_count_rows (dataset) == 0)
      for (guint column = 0; !*error && column < oxi_dataset_count_columns (dataset); column++)
        note_unit (dataset, &row, column, &row.cells[column], error);
    else
      oxi_table_skip (table, &row);
  }
  if (!*error && oxi_dataset_count_rows (dataset) == 0)
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("There are no rows below the header"));
  for (guint i = 0; time && !time->fault && i < time->seconds->len; i++)
    g_array_index (time->seconds, gdouble, i) +=
        OXI_DAY_S * oxi_calendar_get_error (&clock.calendar);
  return !*error;
}

OxiDataset *
oxi_dataset_load (const gchar *path, OxiNameFunc is_expected, gconstpointer data, GPtrArray *notes,
                  GError **error)
{
  return oxi_dataset_load_timed (path, is_expected, data, NULL, NULL, notes, error);
}

OxiDataset *
oxi_dataset_load_timed (const gchar *path, OxiNameFunc is_expected, gconstpointer data,
                        const gchar *time_name, OxiDatasetTime *time, GPtrArray *notes,
                        GError **error)
{
  g_autoptr (GInputStream) stream = oxi_file_open (path, error);
  g_autofree gchar *name = oxi_file_display_name (path);
  GError *cause = NULL;

  if (!stream)
    return NULL;

  g_autoptr (OxiTable) table =
      oxi_table_new (stream, oxi_layout_find_records, is_expected, data, NULL, &cause);
  g_autoptr (OxiDataset) dataset = oxi_dataset_new (name);
  if (!table || !read_rows (dataset, table, time_name, time, &cause)) {
    g_propagate_prefixed_error (error, cause, "%s: ", name);
    return NULL;
  }

  for (const gchar *const *note = oxi_file_get_notes (stream); note && *note; note++)
    g_ptr_array_add (notes, g_strdup_printf ("%s: %s", name, *note));
  oxi_table_add_notes (table, name, notes);
  return g_steal_pointer (&dataset);
}

gchar *
oxi_dataset_to_csv (const OxiDataset *dataset)
{
  GString *text = g_string_new (NULL);
  guint n_columns = oxi_dataset_count_columns (dataset);

  for (guint column = 0; column < n_columns; column++) {
    oxi_csv_append_text (text, oxi_dataset_get_names (dataset)[column]);
    g_string_append_c (text, column + 1 < n_columns ? ',' : '\n');
  }
  for (guint row = 0; row < oxi_dataset_count_rows (dataset); row++) {
    for (guint column = 0; column < n_columns; column++) {
      gdouble value = oxi_dataset_get_values (dataset, column)[row];
      const gchar *words = oxi_dataset_get_text (dataset, row, column);

      /* A number's own spelling is kept, as in subject 007, unless it has a decimal comma. */
      if (words && (isnan (value) || !strchr (words, ',')))
        oxi_csv_append_text (text, words);
      else if (isfinite (value))
        oxi_number_append (text, value, DIGITS);
      g_string_append_c (text, column + 1 < n_columns ? ',' : '\n');
    }
  }
  return g_string_free (text, FALSE);
}
