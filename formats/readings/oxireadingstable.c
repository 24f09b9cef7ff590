/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxireadingstable.h"

#include "formats/table/oxichannelmap.h"
#include "formats/table/oxiconventions.h"
#include "formats/table/oxiheadings.h"
#include "formats/table/oxirecords.h"
#include "formats/table/oxitimecolumn.h"
#include "formats/text/oxiutc.h"
#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxinames.h"
#include "oxifieldmap.h"

#include <math.h>

struct _OxiReadingsTable {
  gchar *name;
  OxiTable *table;
  OxiFieldMap *map;
  GPtrArray *notes;
  gboolean is_of_oximeter, is_timed;
  /* How many cells a whole line has at least, and fills at most; and how many the last one had. */
  guint narrowest, widest, last_count;

  OxiTimeColumn clock;
  OxiCadence cadence;
  /* Where the clock has no column. */
  gdouble rate;
  /* The first stamp if the times count from there, else 0; and the first row's moment. */
  gdouble origin, start;
  /* It waits for the first row, so that a caller can learn what the table holds. */
  GError *fault;

  guint64 n_rows, n_places;
  /* The row at hand, and the one after it where that had to be looked at. */
  gdouble rows[2][OXI_MAX_FIELDS];
  guint n_held, n_fields;
};

/* Takes @sentence, which may be NULL. */
static void
add_note (OxiReadingsTable *self, gchar *sentence)
{
  if (sentence)
    g_ptr_array_add (self->notes, g_strdup_printf ("%s: %s", self->name, sentence));
  g_free (sentence);
}

static gboolean
find_clock (OxiReadingsTable *self, const OxiReadingsOptions *options, GError **error)
{
  g_auto (GStrv) columns = NULL, names = NULL;
  const gchar *name = options->time_column;
  guint taken[OXI_MAX_FIELDS], n_taken = 0;

  if (options->columns && *options->columns &&
      !oxi_mapping_parse (options->columns, &columns, &names, error))
    return FALSE;
  for (guint i = 0; columns && columns[i] && n_taken < OXI_MAX_FIELDS; i++) {
    if (g_str_equal (names[i], "time"))
      name = name && *name ? name : columns[i];
    else if (!oxi_table_get_layout (self->table)->has_header)
      taken[n_taken++] = oxi_headings_find (oxi_table_get_headings (self->table), columns[i], NULL);
  }
  return oxi_time_column_init (&self->clock, self->table, name, options->date_order, taken, n_taken,
                               error);
}

static gboolean
read_stamp (OxiReadingsTable *self, const OxiRow *line, gdouble *stamp)
{
  if (!oxi_time_column_read_seconds (&self->clock, line, stamp))
    return FALSE;
  if (isnan (self->origin) && !isnan (*stamp))
    self->origin = oxi_time_column_is_clock (&self->clock, *stamp) ? *stamp : 0;
  *stamp -= self->origin;
  return TRUE;
}

static void
rewind_clock (OxiReadingsTable *self)
{
  oxi_calendar_rewind (&self->clock.calendar);
  self->origin = NAN;
}

static gdouble
find_start (const OxiReadingsTable *self)
{
  return oxi_time_column_to_utc (&self->clock, self->origin + self->cadence.start_error);
}

static void
survey_stamps (OxiReadingsTable *self)
{
  g_autoptr (GArray) stamps = g_array_new (FALSE, FALSE, sizeof (gdouble));
  gdouble stamp;
  OxiRow row;

  rewind_clock (self);
  for (guint i = 0; self->clock.column >= 0 && oxi_table_peek (self->table, i, &row); i++)
    if (oxi_records_classify (self->table, &row) != OXI_RECORD_OTHER &&
        read_stamp (self, &row, &stamp))
      g_array_append_val (stamps, stamp);
  self->cadence = oxi_cadence_survey ((const gdouble *) stamps->data, stamps->len);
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

/* An oximeter's rows are worth nothing at a wrong pace, but pairs of blood gases still are. */
static void
do_without_clock (OxiReadingsTable *self)
{
  g_autofree gchar *example = NULL;
  gint column = oxi_time_column_find_unread (self->table, &example);
  g_autofree gchar *sentence =
      column < 0
          ? g_strdup (_ ("No column tells the time, so the rows were taken to be a second apart; "
                         "give the option time-column or rate if they are not"))
          : g_strdup_printf (_ ("Column %s: “%s” cannot be read as a time; give the option "
                                "time-column, or the rows per second with the option rate"),
                             oxi_table_get_headings (self->table)[column], example);

  self->rate = 1;
  self->cadence = oxi_cadence_new (1);
  if (column >= 0 && self->is_of_oximeter)
    g_set_error_literal (&self->fault, OXI_ERROR, OXI_ERROR_INVALID, sentence);
  else
    add_note (self, g_steal_pointer (&sentence));
}

/* Readings come every few seconds or whole minutes, and a wave many times a second. */
static gdouble
guess_unit (OxiTable *table, const OxiTimeColumn *clock)
{
  gdouble step = clock->step, unit = 0;

  for (guint i = 0; unit == 0 && step >= 2 && i < oxi_table_count_columns (table) &&
                    i < OXI_MOST_EXAMINED_COLUMNS;
       i++)
    if (oxi_column_is_wave (table, i))
      unit = oxi_time_find_unit (step, 1 / OXI_MAX_RATE, 1 / OXI_MIN_RATE);
  if (unit == 0 && oxi_time_column_ticks_finer (clock))
    unit = oxi_time_find_unit (step, 0, OXI_LONGEST_INTERVAL_S);
  return unit > 0 ? unit : 1;
}

/* Only an oximeter has a pace by which a bare number's unit can be told. */
static void
confirm_clock (OxiReadingsTable *self, gboolean unit_is_guess)
{
  if (!self->is_of_oximeter) {
    if (unit_is_guess) {
      self->clock.unit = 1;
      survey_stamps (self);
    }
    self->cadence.start_error = 0;
    return;
  }
  if (self->cadence.is_reversed && self->origin != 0)
    g_set_error (&self->fault, OXI_ERROR, OXI_ERROR_INVALID,
                 _ ("The newest row comes first; sort the rows by their time"));
  if (unit_is_guess && self->clock.unit == 1 && self->cadence.interval > OXI_LONGEST_INTERVAL_S)
    add_note (self, g_strdup_printf (_ ("The times have no unit, and were taken as seconds, which "
                                        "puts the rows %g s apart; if they are not, give the "
                                        "option rate, or a heading such as “time (ms)”"),
                                     self->cadence.interval));
  if (unit_is_guess)
    add_note (self, oxi_time_column_describe_unit (&self->clock, 1 / self->cadence.mean_step));
}

static gboolean
find_times_and_fields (OxiReadingsTable *self, const OxiReadingsOptions *options, GError **error)
{
  gboolean has_header = oxi_table_get_layout (self->table)->has_header;
  OxiTimeColumn *clock = &self->clock;

  if (!find_clock (self, options, error))
    return FALSE;

  gboolean unit_is_guess = !oxi_time_column_settle_unit (clock);
  if (unit_is_guess)
    clock->unit = guess_unit (self->table, clock);
  survey_stamps (self);
  self->rate =
      options->rate == 0 && clock->column < 0 ? find_stated_rate (self->table) : options->rate;
  if (self->rate > 0)
    self->cadence = oxi_cadence_new (1 / self->rate);

  OxiPace pace = { clock->is_unheaded && has_header ? -1 : clock->column,
                   (gint) clock->date_number - 1, self->cadence.mean_step };
  self->map = oxi_field_map_new (self->table, self->name, options->columns, &pace, error);
  if (!self->map)
    return FALSE;
  self->n_fields = g_strv_length ((GStrv) oxi_field_map_get_fields (self->map));
  if (!has_header && self->n_fields == OXI_FIELD_STATUS + 1)
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("There is no header; say what the columns are with the option columns, as "
                        "in 2:spo2,3:pulse_rate"));
  self->is_of_oximeter = oxi_field_map_is_of_oximeter (self->map);
  self->is_timed = self->rate > 0 || clock->column >= 0;
  if (!self->is_timed)
    do_without_clock (self);
  else if (self->rate == 0)
    confirm_clock (self, unit_is_guess);
  self->start = find_start (self);
  return TRUE;
}

static gboolean
ends_in_digits (const OxiRow *row, guint first)
{
  for (guint i = first; i < row->count; i++)
    if (row->cells[i].length == 0 || !g_ascii_isdigit (row->cells[i].text[0]))
      return FALSE;
  return TRUE;
}

/* Some programs write more cells than headings. Digits alone may be what decimal commas left. */
static void
measure_lines (OxiReadingsTable *self, gboolean is_mapped)
{
  guint n_columns = oxi_table_count_columns (self->table), counts[OXI_MAX_COLUMNS + 2] = { 0 };
  guint rows = 0, wide = 0, doubtful = 0;
  gboolean may_be_decimal = !is_mapped && oxi_table_get_layout (self->table)->separator == ',';
  OxiRow row;

  self->widest = n_columns;
  for (; oxi_table_peek (self->table, rows, &row); rows++) {
    counts[row.count]++;
    wide += row.filled > n_columns;
    doubtful += row.filled > n_columns && may_be_decimal && ends_in_digits (&row, n_columns);
  }
  for (guint below = 0; rows > 0 && (below += counts[self->narrowest]) <= rows / 20;)
    self->narrowest++;
  self->last_count = self->narrowest;
  if (!self->is_of_oximeter || 2 * wide <= rows || self->fault)
    return;

  for (guint count = n_columns + 1; count < G_N_ELEMENTS (counts); count++)
    self->widest = counts[count] >= counts[self->widest] && counts[count] ? count : self->widest;
  if (2 * doubtful > wide)
    g_set_error (
        &self->fault, OXI_ERROR, OXI_ERROR_INVALID,
        _ ("The rows have %u cells, but the header has %u. Put numbers with decimal commas "
           "in quotes; if there are none, name the columns with the option columns"),
        self->widest, n_columns);
  else
    add_note (self, g_strdup_printf (_ ("The rows have %u cells, but the header has %u; the "
                                        "headings were taken for the first cells"),
                                     self->widest, n_columns));
}

static OxiTable *
open_table (GInputStream *stream, const OxiReadingsOptions *options, GCancellable *cancellable,
            GError **error)
{
  return oxi_table_new (stream, oxi_layout_find_records, oxi_field_map_expects, options->columns,
                        cancellable, error);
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
  self->table = open_table (stream, options, cancellable, error);
  if (!self->table || !find_times_and_fields (self, options, error)) {
    g_prefix_error (error, "%s: ", name);
    return NULL;
  }
  measure_lines (self, options->columns && *options->columns);
  return g_steal_pointer (&self);
}

void
oxi_readings_table_free (OxiReadingsTable *self)
{
  g_clear_pointer (&self->map, oxi_field_map_free);
  g_clear_pointer (&self->table, oxi_table_free);
  g_ptr_array_unref (self->notes);
  g_clear_error (&self->fault);
  g_free (self->name);
  g_free (self);
}

gboolean
oxi_readings_table_doubts_date (const OxiReadingsTable *self)
{
  return oxi_calendar_is_guess (&self->clock.calendar);
}

void
oxi_readings_table_settle_date (OxiReadingsTable *self, GInputStream *copy,
                                const OxiReadingsOptions *options)
{
  g_autoptr (OxiTable) table = open_table (copy, options, NULL, NULL);
  gdouble stamp;
  OxiRow row;

  if (!table || oxi_table_count_columns (table) != oxi_table_count_columns (self->table))
    return;
  rewind_clock (self);
  while (oxi_table_next (table, &row, NULL, NULL))
    if (read_stamp (self, &row, &stamp) && stamp > 0 && !oxi_readings_table_doubts_date (self))
      break;
  self->start = find_start (self);
}

OxiReadingsTraits
oxi_readings_table_get_traits (const OxiReadingsTable *self)
{
  return (OxiReadingsTraits){ .start = self->start,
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
  GString *list = g_string_new (NULL);

  if (self->rate == 0)
    oxi_headings_note_choice (list, "time", oxi_table_get_headings (self->table),
                              self->clock.column);
  oxi_field_map_describe (self->map, list);
  return g_string_free (list, FALSE);
}

/* An oximeter writes a bare time while it has no values, and may stop in the middle of a line. */
static OxiRecordKind
classify (OxiReadingsTable *self, const OxiRow *line)
{
  OxiRecordKind kind = oxi_records_classify (self->table, line);
  guint last_count = self->last_count;
  OxiStamp stamp;

  if (!self->is_of_oximeter)
    return kind;
  if (kind == OXI_RECORD_OTHER && line->filled == 1 && line->count > 1 &&
      oxi_stamp_parse (line->cells[0].text, line->cells[0].length, &stamp))
    return OXI_RECORD_DATA;
  if (kind != OXI_RECORD_DATA && kind != OXI_RECORD_TOO_WIDE)
    return kind;
  self->last_count = line->count;
  return line->filled > self->widest ||
                 (line->count < last_count &&
                  (line->count < self->narrowest || line->line.is_unfinished))
             ? OXI_RECORD_OTHER
             : OXI_RECORD_DATA;
}

static gboolean
refuse_cell (const OxiReadingsTable *self, const OxiRow *line, gint column, GError **error)
{
  g_autofree gchar *text = oxi_cell_dup (&line->cells[column]);

  return oxi_fail (
      error, OXI_ERROR_INVALID,
      column == self->clock.column
          ? _ ("Line %lu, column %s: “%s” is no time, or its date is unlike those above")
          : _ ("Line %lu, column %s: “%s” is no number; correct it, or leave the cell empty"),
      (gulong) line->line.number, oxi_table_get_headings (self->table)[column], text);
}

/* A logger's bad line costs that line, or only its bad cell. In a laboratory's table, which is
 * typed and where each row counts, it is an error. */
static gboolean
read_line (OxiReadingsTable *self, const OxiRow *line, gdouble *row, GError **error)
{
  OxiRecordKind kind = classify (self, line);
  gboolean is_row = kind == OXI_RECORD_DATA;
  gint bad = is_row ? oxi_field_map_read (self->map, line, row) : -1;

  if (kind == OXI_RECORD_TOO_WIDE)
    return oxi_records_refuse_wide (self->table, line, error);
  if (self->rate > 0) {
    row[OXI_FIELD_TIME] = self->n_places / self->rate;
    self->n_places += is_row || (self->n_places > 0 && line->cells[0].length > 0 &&
                                 g_ascii_isdigit (line->cells[0].text[0]));
  } else if (is_row && !read_stamp (self, line, &row[OXI_FIELD_TIME])) {
    bad = self->clock.column;
    is_row = FALSE;
  }
  if (bad >= 0 && !self->is_of_oximeter)
    return refuse_cell (self, line, bad, error);
  if (!is_row)
    oxi_table_skip (self->table, line);
  else if (bad >= 0)
    oxi_table_spoil (self->table, line);
  return is_row;
}

static gboolean
hold_row (OxiReadingsTable *self, GCancellable *cancellable, GError **error)
{
  OxiRow line;

  while (!*error && oxi_table_next (self->table, &line, cancellable, error)) {
    if (read_line (self, &line, self->rows[self->n_held], error)) {
      self->n_held++;
      return TRUE;
    }
  }
  return FALSE;
}

gboolean
oxi_readings_table_next (OxiReadingsTable *self, gdouble *row, GCancellable *cancellable,
                         GError **error)
{
  GError *cause = self->fault ? g_error_copy (self->fault) : NULL;
  gsize size = self->n_fields * sizeof *row;
  gboolean is_mended = self->is_of_oximeter && self->rate == 0;

  if (self->n_rows == 0 && is_mended)
    self->cadence.local_start = self->clock.is_local ? self->start : NAN;
  if (self->n_rows == 0 && self->rate == 0)
    rewind_clock (self);
  /* A pipe's row waits for the next only if its stamp is in doubt. */
  if ((self->n_held > 0 || hold_row (self, cancellable, &cause)) && self->n_held == 1 &&
      is_mended && oxi_cadence_doubts (&self->cadence, self->rows[0][OXI_FIELD_TIME]))
    hold_row (self, cancellable, &cause);
  if (!cause && self->n_held + self->n_rows == 0)
    g_set_error (&cause, OXI_ERROR, OXI_ERROR_INVALID, _ ("There are no rows below the header"));
  if (cause)
    g_propagate_prefixed_error (error, cause, "%s: ", self->name);
  if (cause || self->n_held == 0)
    return FALSE;

  memcpy (row, self->rows[0], size);
  if (--self->n_held > 0)
    memcpy (self->rows[0], self->rows[1], size);
  if (is_mended)
    row[OXI_FIELD_TIME] = oxi_cadence_mend (&self->cadence, row[OXI_FIELD_TIME],
                                            self->n_held ? self->rows[0][OXI_FIELD_TIME] : NAN);
  self->n_rows++;
  return TRUE;
}

void
oxi_readings_table_add_notes (const OxiReadingsTable *self, GPtrArray *notes)
{
  oxi_table_add_notes (self->table, self->name, notes);
  oxi_field_map_add_notes (self->map, self->name, notes);
  for (guint i = 0; i < self->notes->len; i++)
    g_ptr_array_add (notes, g_strdup (self->notes->pdata[i]));
  oxi_cadence_add_notes (&self->cadence, self->name, notes);

  /* In a pipe, a later date may prove the guess wrong after the start has been told. */
  if (isnan (self->start) || !(oxi_readings_table_doubts_date (self) ||
                               fabs (find_start (self) - self->start) > OXI_DAY_S / 2))
    return;

  g_autoptr (GDateTime) moment = g_date_time_new_from_unix_local (self->start);
  g_autofree gchar *day = g_date_time_format (moment, "%Y-%m-%d");
  g_ptr_array_add (notes,
                   g_strdup_printf (_ ("%s: The first date can be read in more than one way, and "
                                       "was taken as %s (year, month, day); if that is wrong, set "
                                       "the option date-order"),
                                    self->name, day));
}
