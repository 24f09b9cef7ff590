/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxisamplerows.h"

#include "models/vocabulary/oxierror.h"
#include "oxicolumnhead.h"
#include "oxiextras.h"
#include "oxiheadings.h"
#include "oximeaning.h"

#include <math.h>

#define CONVINCING_RISES 20
/* The rate is not yet known, and a wave is told from a reading at any that is near. */
#define USUAL_RATE 100
#define LONGEST_HOLD_ROWS 16

static gboolean
holds_number (const OxiSampleRows *self, const OxiCell *cell, gdouble *value)
{
  return oxi_number_parse (cell->text, cell->length, self->time.decimal_mark, value);
}

/* Readings are read by themselves, and then named, only from a table that tells their pace. */
static void
tell_left_out (OxiSampleRows *self, const OxiMeanings *found, gboolean is_timed, gchar **signal)
{
  if (self->conventions.maker || (is_timed && (found->chosen[OXI_VITAL_SPO2] >= 0 ||
                                               found->chosen[OXI_VITAL_PULSE_RATE] >= 0)))
    return;
  for (guint i = 0; i < found->count && found->count > 1; i++) {
    const OxiMeaning *meaning = &found->columns[i];
    gboolean is_taken = signal == &self->conventions.meanings[i] ||
                        oxi_heading_read (self->conventions.meanings[i]).kind != OXI_HEADING_OTHER;
    gchar *note = is_taken ? NULL : oxi_meanings_describe_disproof (found, i);

    if (!is_taken && !is_timed && oxi_meaning_is_reading (meaning))
      note = g_strdup_printf (_ ("Left out column %s, since the rows have no times; read it with "
                                 "--channels %u:%s and --rate"),
                              meaning->label, i + 1, oxi_vitals[meaning->hint.vital].field);
    if (note)
      g_ptr_array_add (self->notes, note);
  }
}

/* Beside clocks, counters and readings, one column that is of no stated kind, or that swings under
 * a vital's heading, can only be the signal. A reading is none, though headed "PLETH_SPO2". */
static void
confirm_meanings (OxiSampleRows *self)
{
  g_autoptr (OxiMeanings) found = oxi_meanings_find_in_table (self->table, NULL, USUAL_RATE, NULL);
  gchar **meanings = self->conventions.meanings, **only = NULL;
  gboolean is_timed = !isnan (self->conventions.rate);
  guint n_signals = 0;

  for (guint i = 0; i < found->count && found->count > 1; i++) {
    const OxiMeaning *meaning = &found->columns[i];
    OxiColumnHead head = oxi_column_head_measure (self->table, i);
    OxiHeadingKind kind = oxi_heading_read (meanings[i]).kind;

    if (!self->conventions.maker && oxi_meaning_is_reading (meaning) &&
        (3 * (head.rises + head.falls) < head.rows || kind == OXI_HEADING_OTHER)) {
      g_free (meanings[i]);
      meanings[i] = g_strdup ("reading");
      continue;
    }
    is_timed |= kind == OXI_HEADING_TIME || (!*meanings[i] && head.numbers == 0);
    if (kind == OXI_HEADING_TIME || (!*meanings[i] && head.numbers == 0) ||
        (head.rises >= CONVINCING_RISES && oxi_column_head_counts (&head)) ||
        (head.rows > CONVINCING_RISES && head.rises > 0 && head.falls == 0))
      continue;
    n_signals++;
    if (kind == OXI_HEADING_OTHER &&
        (oxi_heading_is_neutral (meanings[i]) || oxi_meaning_is_disproved (meaning)))
      only = &meanings[i];
  }
  only = n_signals == 1 ? only : NULL;
  tell_left_out (self, found, is_timed, only);
  if (only) {
    g_free (*only);
    *only = g_strdup ("bvp");
  }
}

static gboolean
find_channels (OxiSampleRows *self, const OxiSampleOptions *options, GError **error)
{
  const gchar *const *meanings = (const gchar *const *) self->conventions.meanings;
  gboolean is_mapped = options->mapping && *options->mapping;

  if (!is_mapped && options->is_recording)
    confirm_meanings (self);
  if (!oxi_channel_map_find_by_meaning (&self->map, oxi_table_get_headings (self->table), meanings,
                                        options->mapping, options->sensor, error))
    return FALSE;
  self->n_main = self->map.count;
  for (guint c = 0; c < OXI_MAX_CHANNELS; c++) {
    self->scales[c] = 1;
    self->held[c] = NAN;
  }
  if (options->extra_channels && !is_mapped)
    oxi_extras_add (&self->map, self->table, meanings, options->sensor, self->notes);
  if (options->extra_channels)
    oxi_extras_scale_axes (&self->map, self->table, self->scales, self->notes);
  self->map.is_choice |=
      self->map.count > self->n_main || (self->conventions.maker && !is_mapped && meanings[1]);
  return oxi_channels_check ((const gchar *const *) self->map.names, error);
}

static gboolean
find_ambient (OxiSampleRows *self, gboolean subtract, GError **error)
{
  gboolean found = oxi_extras_find_ambient (
      &self->map, (const gchar *const *) self->conventions.meanings, self->ambient);

  if (subtract) {
    g_autofree gchar *columns = oxi_headings_list (oxi_table_get_headings (self->table));

    return found || oxi_fail (error, OXI_ERROR_MISSING,
                              _ ("There is no ambient light to subtract. The columns are: %s. Name "
                                 "one ambient with the option channels"),
                              columns);
  }
  self->warning = oxi_extras_describe_ambient (&self->map, self->table, self->ambient);
  for (guint c = 0; c < self->map.count; c++)
    self->ambient[c] = -1;
  return TRUE;
}

gboolean
oxi_sample_rows_init (OxiSampleRows *self, OxiTable *table, const OxiSampleOptions *options,
                      GError **error)
{
  guint rows = 0, numbers = 0;
  gdouble value;
  OxiRow row;

  *self = (OxiSampleRows){ .table = table, .notes = g_ptr_array_new_with_free_func (g_free) };
  oxi_conventions_read (&self->conventions, table);
  if (!find_channels (self, options, error) ||
      !find_ambient (self, options->subtract_ambient, error) ||
      !oxi_time_column_init (&self->time, table, options->time_column, NULL, self->map.columns,
                             self->map.count, error))
    return FALSE;
  self->counter = oxi_counter_find (table, self->map.columns, self->map.count);

  for (; oxi_table_peek (self->table, rows, &row); rows++)
    numbers += holds_number (self, &row.cells[0], &value);
  self->starts_with_number = 2 * numbers > rows;
  return TRUE;
}

void
oxi_sample_rows_clear (OxiSampleRows *self)
{
  g_clear_pointer (&self->table, oxi_table_free);
  g_clear_pointer (&self->map.names, g_strfreev);
  g_clear_pointer (&self->conventions.meanings, g_strfreev);
  g_clear_pointer (&self->notes, g_ptr_array_unref);
  g_clear_pointer (&self->warning, g_free);
}

static gboolean
repeats_header (const OxiSampleRows *self, const OxiRow *row)
{
  gchar **names = oxi_table_get_layout (self->table)->names;

  for (guint c = 0; c < self->n_main; c++) {
    const OxiCell *cell = &row->cells[self->map.columns[c]];
    const gchar *name = names[self->map.columns[c]];

    if (cell->length == 0 || cell->text[0] != name[0] || strlen (name) != cell->length ||
        memcmp (name, cell->text, cell->length) != 0)
      return FALSE;
  }
  return TRUE;
}

/* A last line with no end may be whole, or cut within a number. Cutting a fraction does no harm. */
static gboolean
is_cut_short (OxiSampleRows *self, const OxiRow *row)
{
  const OxiCell *last = NULL;
  gsize digits = 0;

  for (guint c = 0; c < self->n_main; c++) {
    const OxiCell *cell = &row->cells[self->map.columns[c]];

    if (row->line.is_unfinished && cell->length == 0)
      return TRUE;
    last = !last || cell->text > last->text ? cell : last;
  }
  while (last && digits < last->length && last->text[digits] != self->time.decimal_mark)
    digits++;
  if (row->line.is_unfinished && last && digits == last->length && digits < self->last_digits &&
      last->text + digits == row->line.text + row->line.length)
    return TRUE;
  self->last_digits = digits;
  return FALSE;
}

static gboolean
read_values (const OxiSampleRows *self, const OxiRow *row, gdouble *values)
{
  gboolean is_labelled = oxi_table_get_layout (self->table)->separator == OXI_SEPARATOR_LABELS;
  guint numbers = 0, words = 0, empty = 0;

  for (guint c = 0; c < self->n_main; c++) {
    const OxiCell *cell = &row->cells[self->map.columns[c]];

    if (self->map.columns[c] >= row->count)
      return FALSE;
    if (holds_number (self, cell, &values[c])) {
      numbers++;
      continue;
    }
    values[c] = NAN;
    empty += cell->length == 0;
    words += !oxi_number_is_missing (cell->text, cell->length);
  }
  if (words > 0 || numbers > 0)
    return words == 0;

  /* With no value at all, this is a lost sample if it has a stamp or says "nan". Above the first
   * sample, dashes are a row of units. */
  if (!is_labelled && row->cells[0].length > 0 && g_ascii_isdigit (row->cells[0].text[0]))
    return TRUE;
  return empty == 0 &&
         (self->has_started || g_ascii_isalpha (row->cells[self->map.columns[0]].text[0]));
}

/* From a plain row's @numbers, or else from @row. */
static inline gdouble
get_number (const OxiSampleRows *self, const gdouble *numbers, const OxiRow *row, gint column)
{
  return column < 0 ? NAN : numbers ? numbers[column] : oxi_column_read (self->table, row, column);
}

/* Adds the extras and the count to the main channels' values, and corrects them all. */
static gboolean
complete (OxiSampleRows *self, const gdouble *numbers, const OxiRow *row, OxiSampleRow *sample)
{
  for (guint c = self->n_main; c < self->map.count; c++) {
    gdouble value = get_number (self, numbers, row, self->map.columns[c]);

    if (!isnan (value) || self->held_rows[c]++ >= LONGEST_HOLD_ROWS ||
        oxi_find_name (oxi_axis_names, self->map.names[c]) < 0) {
      self->held[c] = value;
      self->held_rows[c] = 0;
    }
    sample->values[c] = self->held[c];
  }
  for (guint c = 0; c < self->map.count; c++) {
    if (self->ambient[c] >= 0)
      sample->values[c] -= get_number (self, numbers, row, self->ambient[c]);
    sample->values[c] *= self->scales[c];
  }
  sample->count = get_number (self, numbers, row, self->counter.column);
  return self->has_started = TRUE;
}

static gboolean
read_row (OxiSampleRows *self, const OxiRow *row, OxiSampleRow *sample)
{
  const OxiCell *first = &row->cells[0];
  const OxiLayout *layout = oxi_table_get_layout (self->table);

  /* Too many cells are two lines run together. Where spaces part cells, too few shift the rest. */
  if (row->filled > oxi_table_count_columns (self->table) ||
      (layout->separator == OXI_SEPARATOR_SPACES && row->count < layout->width))
    return FALSE;
  if (self->starts_with_number && first->length > 0 &&
      (g_ascii_isalpha (first->text[0]) || first->text[0] == '#') &&
      !oxi_number_is_missing (first->text, first->length))
    return FALSE;
  sample->stamp = NAN;
  return read_values (self, row, sample->values) && !is_cut_short (self, row) &&
         (self->time.column < 0 || oxi_time_column_read (&self->time, row, &sample->stamp));
}

static gboolean
read_plain_row (OxiSampleRows *self, OxiSampleRow *sample)
{
  const gdouble *numbers =
      self->time.is_text || self->damaged > 0 ? NULL : oxi_table_next_numbers (self->table);

  if (!numbers)
    return FALSE;
  for (guint c = 0; c < self->n_main; c++)
    sample->values[c] = numbers[self->map.columns[c]];
  sample->stamp = self->time.column < 0 ? NAN : numbers[self->time.column];
  sample->lost_before = 0;
  return complete (self, numbers, NULL, sample);
}

gboolean
oxi_sample_rows_next (OxiSampleRows *self, OxiSampleRow *sample, GCancellable *cancellable,
                      GError **error)
{
  OxiRow row;

  if (read_plain_row (self, sample))
    return TRUE;

  while (oxi_table_next (self->table, &row, cancellable, error)) {
    gboolean is_header = repeats_header (self, &row);

    if (!is_header && read_row (self, &row, sample)) {
      sample->lost_before = self->damaged;
      self->damaged = 0;
      return complete (self, NULL, &row, sample);
    }
    self->damaged +=
        !is_header && row.cells[0].length > 0 && g_ascii_isdigit (row.cells[0].text[0]);
    oxi_table_skip (self->table, &row);
  }
  return FALSE;
}
