/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxireadingstable.h"

#include "formats/table/oxiconventions.h"
#include "formats/table/oxiheadings.h"
#include "formats/table/oxirecords.h"
#include "formats/table/oxirowclock.h"
#include "formats/text/oxiutc.h"
#include "models/vocabulary/oxierror.h"
#include "oxifieldmap.h"

#include <math.h>

struct _OxiReadingsTable {
  gchar *name;
  OxiTable *table;
  OxiRowClock clock;
  OxiFieldMap *map;
  GPtrArray *notes;
  guint64 n_rows;
  /* Where the clock has no column. */
  gdouble rate;
  gdouble start;
  OxiCadence cadence;
  /* It waits for the first row, so that a caller can learn what the table holds. */
  GError *time_fault;
  guint last_count;
  gboolean is_of_oximeter, is_timed;
};

/* Takes @sentence. */
static void
add_note (OxiReadingsTable *self, gchar *sentence)
{
  g_ptr_array_add (self->notes, g_strdup_printf ("%s: %s", self->name, sentence));
  g_free (sentence);
}

/* An oximeter's rows are worth nothing at a wrong pace, but pairs of blood gases still are. */
static gboolean
do_without_clock (OxiReadingsTable *self, GError **error)
{
  g_autofree gchar *example = NULL;
  gint column = oxi_row_clock_find_unread (self->table, &example);
  gchar *sentence =
      column < 0
          ? g_strdup (_ ("No column tells the time, so the rows were taken to be a second apart; "
                         "give the option time-column or rate if they are not"))
          : g_strdup_printf (_ ("Column %s: “%s” cannot be read as a time; give the option "
                                "time-column, or the rows per second with the option rate"),
                             oxi_table_get_headings (self->table)[column], example);

  self->rate = 1;
  self->is_timed = FALSE;
  if (column >= 0 && self->is_of_oximeter) {
    g_set_error_literal (error, OXI_ERROR, OXI_ERROR_INVALID, sentence);
    g_free (sentence);
    return FALSE;
  }
  add_note (self, sentence);
  return TRUE;
}

/* 0 if there is none. */
static gdouble
find_stated_rate (OxiTable *table)
{
  OxiConventions conventions;

  oxi_conventions_read (&conventions, table);
  g_strfreev (conventions.meanings);
  return fmax (conventions.rate, 0);
}

static gdouble
find_step (OxiReadingsTable *self)
{
  g_autoptr (GArray) times = g_array_new (FALSE, FALSE, sizeof (gdouble));
  OxiRowClock clock = self->clock;
  gdouble rate = self->rate > 0 || clock.column >= 0 ? self->rate : find_stated_rate (self->table),
          time;
  OxiRow row;

  for (guint i = 0; clock.column >= 0 && oxi_table_peek (self->table, i, &row); i++)
    if (oxi_row_clock_read (&clock, &row, &time) && !isnan (time))
      g_array_append_val (times, time);
  return rate > 0 ? 1 / rate
                  : fabs (oxi_cadence_survey ((const gdouble *) times->data, times->len).mean_step);
}

static gboolean
find_fields (OxiReadingsTable *self, const OxiReadingsOptions *options, GError **error)
{
  gint time_column = -1;

  if (!oxi_field_map_find_time (self->table, options->columns, &time_column, error))
    return FALSE;
  if (options->time_column && *options->time_column) {
    time_column =
        oxi_headings_find (oxi_table_get_headings (self->table), options->time_column, error);
    if (time_column < 0)
      return FALSE;
  }
  if (!oxi_row_clock_init (&self->clock, self->table, time_column, options->date_order, error))
    return FALSE;

  OxiPace pace = { self->clock.is_unheaded ? -1 : self->clock.column, self->clock.date_column,
                   find_step (self) };
  self->map = oxi_field_map_new (self->table, self->name, options->columns, &pace, error);
  self->is_of_oximeter = self->map && oxi_field_map_is_of_oximeter (self->map);
  return self->map != NULL;
}

static gboolean
survey_times (OxiReadingsTable *self, GError **error)
{
  g_autoptr (GArray) times = g_array_new (FALSE, FALSE, sizeof (gdouble));
  OxiRowClock *clock = &self->clock;
  gdouble time;
  OxiRow row;

  for (guint i = 0; clock->column >= 0 && oxi_table_peek (self->table, i, &row); i++)
    if (oxi_row_clock_read (clock, &row, &time) && !isnan (time))
      g_array_append_val (times, time);
  self->start = oxi_row_clock_get_start (clock);
  self->is_timed = TRUE;
  if (self->rate == 0 && clock->column < 0)
    self->rate = find_stated_rate (self->table);
  if (self->rate > 0 || clock->column < 0) {
    gboolean can_go_on = self->rate > 0 || do_without_clock (self, error);

    self->cadence = oxi_cadence_new (1 / self->rate);
    return can_go_on;
  }

  self->cadence = oxi_cadence_survey ((const gdouble *) times->data, times->len);
  self->cadence.is_of_local_clock = clock->is_local;
  if (!self->is_of_oximeter)
    return TRUE;
  if (self->cadence.is_reversed && clock->origin != 0)
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("The newest row comes first; sort the rows by their time"));
  if (!clock->is_text && clock->unit == 0 && self->cadence.interval > OXI_LONGEST_INTERVAL_S)
    add_note (self, g_strdup_printf (_ ("The times have no unit, and were taken as seconds, which "
                                        "puts the rows %g s apart; if they are not, give the "
                                        "option rate, or a heading such as “time (ms)”"),
                                     self->cadence.interval));
  return TRUE;
}

OxiReadingsTable *
oxi_readings_table_new (GInputStream *stream, const gchar *name, const OxiReadingsOptions *options,
                        GCancellable *cancellable, GError **error)
{
  static const OxiReadingsOptions usual = { 0 };
  g_autoptr (OxiReadingsTable) self = g_new0 (OxiReadingsTable, 1);

  options = options ? options : &usual;
  self->name = g_strdup (name);
  self->notes = g_ptr_array_new_with_free_func (g_free);
  self->rate = options->rate;
  self->table =
      oxi_records_open (stream, oxi_field_map_expects, options->columns, cancellable, error);
  if (!self->table || !find_fields (self, options, error)) {
    g_prefix_error (error, "%s: ", name);
    return NULL;
  }
  survey_times (self, &self->time_fault);
  return g_steal_pointer (&self);
}

void
oxi_readings_table_free (OxiReadingsTable *self)
{
  g_clear_pointer (&self->table, oxi_table_free);
  g_clear_pointer (&self->map, oxi_field_map_free);
  g_ptr_array_unref (self->notes);
  g_clear_error (&self->time_fault);
  g_free (self->name);
  g_free (self);
}

gboolean
oxi_readings_table_doubts_date (const OxiReadingsTable *self)
{
  return oxi_row_clock_is_guess (&self->clock);
}

void
oxi_readings_table_settle_date (OxiReadingsTable *self, GInputStream *copy,
                                const OxiReadingsOptions *options)
{
  g_autoptr (OxiTable) table =
      oxi_records_open (copy, oxi_field_map_expects, options->columns, NULL, NULL);
  gdouble time;
  OxiRow row;

  if (!table || oxi_table_count_columns (table) != oxi_table_count_columns (self->table))
    return;
  oxi_row_clock_rewind (&self->clock);
  while (oxi_table_next (table, &row, NULL, NULL))
    if (oxi_row_clock_read (&self->clock, &row, &time) &&
        !oxi_calendar_is_guess (&self->clock.calendar) && time > 0)
      break;
  self->start = oxi_row_clock_get_start (&self->clock);
}

OxiReadingsTraits
oxi_readings_table_get_traits (const OxiReadingsTable *self)
{
  gdouble into_minute = self->is_of_oximeter && self->cadence.per_minute ? -self->cadence.shift : 0;

  return (OxiReadingsTraits){ .start = self->start + into_minute,
                              .cadence = self->cadence,
                              .is_of_oximeter = self->is_of_oximeter,
                              .is_timed = self->is_timed };
}

const gchar *const *
oxi_readings_table_get_headings (const OxiReadingsTable *self)
{
  return oxi_table_get_headings (self->table);
}

gint
oxi_readings_table_get_column (const OxiReadingsTable *self, guint field)
{
  return oxi_field_map_get_column (self->map, field);
}

const gchar *const *
oxi_readings_table_get_fields (const OxiReadingsTable *self)
{
  return oxi_field_map_get_fields (self->map);
}

guint64
oxi_readings_table_get_position (const OxiReadingsTable *self)
{
  return oxi_table_get_position (self->table);
}

gchar *
oxi_readings_table_describe_columns (const OxiReadingsTable *self)
{
  const gchar *const *headings = oxi_table_get_headings (self->table);
  GString *list = g_string_new (NULL);

  if (self->rate == 0)
    oxi_headings_note_choice (list, "time", headings, self->clock.column);
  oxi_field_map_describe (self->map, list);
  return g_string_free (list, FALSE);
}

static gboolean
refuse_cell (const OxiReadingsTable *self, const OxiRow *line, guint column, GError **error)
{
  g_autofree gchar *text = oxi_cell_dup (&line->cells[column]);

  return oxi_fail (
      error, OXI_ERROR_INVALID,
      _ ("Line %lu, column %s: “%s” is no number; correct it, or leave the cell empty"),
      (gulong) line->line.number, oxi_table_get_layout (self->table)->names[column], text);
}

static gboolean
read_time (OxiReadingsTable *self, const OxiRow *line, gdouble *time, GError **error)
{
  if (self->rate > 0) {
    *time = self->n_rows / self->rate;
    return TRUE;
  }
  if (self->n_rows == 0)
    oxi_row_clock_rewind (&self->clock);
  if (oxi_row_clock_read (&self->clock, line, time))
    return TRUE;

  g_autofree gchar *text = oxi_cell_dup (&line->cells[self->clock.column]);
  return oxi_fail (error, OXI_ERROR_INVALID,
                   _ ("Line %lu, column %s: “%s” is no time, or its date is unlike those above"),
                   (gulong) line->line.number,
                   oxi_table_get_headings (self->table)[self->clock.column], text);
}

static gboolean
read_row (OxiReadingsTable *self, const OxiRow *line, gdouble *row, GError **error)
{
  gint column = oxi_field_map_read (self->map, line, row);

  return column >= 0 ? refuse_cell (self, line, column, error)
                     : read_time (self, line, &row[OXI_FIELD_TIME], error);
}

/* An oximeter writes a bare time while it has no values, and may stop in the middle of a row. */
static OxiRecordKind
classify (OxiReadingsTable *self, const OxiRow *line)
{
  OxiRecordKind kind = oxi_records_classify (self->table, line);
  OxiStamp stamp;

  if (!self->is_of_oximeter)
    return kind;
  if (line->line.is_unfinished && line->count < self->last_count)
    return OXI_RECORD_OTHER;
  if (kind == OXI_RECORD_OTHER && line->filled == 1 && line->count > 1 &&
      oxi_stamp_parse (line->cells[0].text, line->cells[0].length, &stamp))
    return OXI_RECORD_DATA;
  self->last_count = kind == OXI_RECORD_DATA ? line->count : self->last_count;
  return kind;
}

gboolean
oxi_readings_table_next (OxiReadingsTable *self, gdouble *row, GCancellable *cancellable,
                         GError **error)
{
  GError *cause = self->time_fault ? g_error_copy (self->time_fault) : NULL;
  OxiRow line;

  while (!cause && oxi_table_next (self->table, &line, cancellable, &cause)) {
    OxiRecordKind kind = classify (self, &line);

    if (kind == OXI_RECORD_TOO_WIDE) {
      oxi_records_refuse_wide (self->table, &line, &cause);
    } else if (kind != OXI_RECORD_DATA) {
      oxi_table_skip (self->table, &line);
    } else if (read_row (self, &line, row, &cause)) {
      self->n_rows++;
      return TRUE;
    }
  }
  if (!cause && self->n_rows == 0)
    g_set_error (&cause, OXI_ERROR, OXI_ERROR_INVALID, _ ("There are no rows below the header"));
  if (cause)
    g_propagate_prefixed_error (error, cause, "%s: ", self->name);
  return FALSE;
}

void
oxi_readings_table_add_notes (const OxiReadingsTable *self, GPtrArray *notes)
{
  oxi_table_add_notes (self->table, self->name, notes);
  oxi_field_map_add_notes (self->map, self->name, notes);
  for (guint i = 0; i < self->notes->len; i++)
    g_ptr_array_add (notes, g_strdup (self->notes->pdata[i]));

  /* In a pipe, a later date may prove the guess wrong after the start has been told. */
  gdouble start = self->rate > 0 ? self->start : oxi_row_clock_get_start (&self->clock);
  if (isnan (self->start) ||
      !(oxi_readings_table_doubts_date (self) || fabs (start - self->start) > OXI_DAY_S / 2))
    return;

  g_autoptr (GDateTime) moment = g_date_time_new_from_unix_local (self->start);
  g_autofree gchar *day = g_date_time_format (moment, "%Y-%m-%d");
  g_ptr_array_add (notes,
                   g_strdup_printf (_ ("%s: The first date can be read in more than one way, and "
                                       "was taken as %s (year, month, day); if that is wrong, set "
                                       "the option date-order"),
                                    self->name, day));
}
