/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxireadingstable.h"

#include "formats/table/oxichannelmap.h"
#include "formats/table/oxiconventions.h"
#include "formats/table/oxiheadings.h"
#include "formats/table/oxirecords.h"
#include "formats/table/oxirowclock.h"
#include "formats/table/oxivitalcolumns.h"
#include "formats/text/oxiutc.h"
#include "models/dissociation/oxipairing.h"
#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxinames.h"

#include <math.h>

enum {
  TIME,
  STATUS
};

typedef struct {
  gint column;
  gdouble scale;
  /* The maker's own number for no value, or NaN. */
  gdouble code;
  gboolean is_vital;
} Source;

struct _OxiReadingsTable {
  gchar *name;
  OxiTable *table;
  OxiRowClock clock;
  GPtrArray *fields, *left_out, *notes;
  GArray *sources;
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

/* "po2_mmHg" and "PO2 (kPa)" are both po2. */
static gchar *
name_field (const gchar *heading)
{
  g_autofree gchar *field = g_strstrip (g_utf8_strdown (heading, strcspn (heading, "([%")));
  GString *name = g_string_new (g_strdelimit (field, " -", '_'));

  g_string_replace (name, "o_2", "o2", 0);
  g_string_replace (name, "mm_hg", "mmhg", 0);
  gchar *last = strrchr (name->str, '_');

  if (last && g_ascii_isalpha (last[1]) && oxi_heading_is_unit (last + 1))
    *last = '\0';
  return g_string_free (name, FALSE);
}

static gboolean
is_expected (const gchar *heading, gconstpointer mapping)
{
  static const gchar *const usual[] = { "status", "spo2",  "po2",  "eto2", "pulse_rate",
                                        "svo2",   "methb", "cohb", "chb",  "pao2",
                                        "sao2",   "so2",   NULL };
  g_autofree gchar *field = name_field (heading);

  return g_strv_contains (usual, field) || g_str_has_prefix (field, "r_") ||
         g_str_has_prefix (field, "absorbance_") || g_str_has_prefix (field, "intensity_") ||
         oxi_vital_heading_is_known (heading) ||
         (!g_ascii_isdigit (*heading) && oxi_channel_map_expects (heading, mapping));
}

static gboolean
says_kpa (const gchar *text, gsize length)
{
  g_autofree gchar *lower = g_ascii_strdown (text, length);

  return strstr (lower, "kpa") != NULL;
}

/* Whether a column of the first rows has more words than numbers, and whether it is in kPa. */
static gboolean
survey_column (OxiTable *table, guint column, gdouble *scale)
{
  const gchar *heading = oxi_table_get_layout (table)->names[column];
  gboolean in_kpa = says_kpa (heading, strlen (heading));
  guint numbers = 0, words = 0;
  gdouble value;
  OxiCell unit;
  OxiRow row;

  for (guint i = 0; oxi_table_peek (table, i, &row); i++) {
    const OxiCell *cell = &row.cells[column];
    OxiRecordKind kind = oxi_records_classify (table, &row);
    gboolean is_number = oxi_records_read_number (table, cell, &value, &unit);

    in_kpa |= kind == OXI_RECORD_UNITS ? says_kpa (cell->text, cell->length)
                                       : says_kpa (unit.text, unit.length);
    numbers += kind == OXI_RECORD_DATA && is_number;
    words +=
        kind == OXI_RECORD_DATA && !is_number && !oxi_number_is_missing (cell->text, cell->length);
  }
  *scale = in_kpa ? OXI_MMHG_PER_KPA : 1;
  return words > numbers;
}

static gboolean
add_field (OxiReadingsTable *self, const gchar *field, guint column, gboolean is_asked_for,
           GError **error)
{
  Source source = { column, 1, NAN, FALSE };
  gboolean is_text =
      survey_column (self->table, column, &source.scale) && !oxi_field_is_status (field);
  guint index;

  if (!is_asked_for && (is_text || !*field)) {
    if (*field && !(g_str_equal (field, "date") && self->clock.column >= 0))
      g_ptr_array_add (self->left_out, oxi_table_get_layout (self->table)->names[column]);
    return TRUE;
  }
  if (!g_ptr_array_find_with_equal_func (self->fields, field, g_str_equal, &index)) {
    g_ptr_array_add (self->fields, g_strdup (field));
    g_array_append_val (self->sources, source);
    return self->fields->len <= OXI_MAX_FIELDS ||
           oxi_fail (error, OXI_ERROR_LIMIT, _ ("There are more than %d fields"), OXI_MAX_FIELDS);
  }
  if (index != STATUS || g_array_index (self->sources, Source, STATUS).column >= 0)
    return oxi_fail (
        error, OXI_ERROR_INVALID,
        _ ("Two columns would be the field %s; choose among them with the option columns"), field);
  g_array_index (self->sources, Source, STATUS) = source;
  return TRUE;
}

static gboolean
map_columns (OxiReadingsTable *self, const gchar *mapping, gint *time_column, GError **error)
{
  g_auto (GStrv) columns = NULL, names = NULL;

  if (!oxi_mapping_parse (mapping, &columns, &names, error))
    return FALSE;
  for (guint i = 0; columns[i]; i++) {
    gint column = oxi_headings_find (oxi_table_get_headings (self->table), columns[i], error);

    if (column >= 0 && g_str_equal (names[i], "time"))
      *time_column = column;
    else if (column < 0 || !add_field (self, names[i], column, TRUE, error))
      return FALSE;
  }
  return TRUE;
}

static Source *
find_source (const OxiReadingsTable *self, const gchar *field)
{
  gint index = oxi_find_name (oxi_readings_table_get_fields (self), field);

  return index < 0 ? NULL : &g_array_index (self->sources, Source, index);
}

/* Each of its rows is a sample of blood or a tube's measurement, and may come at any time. */
static gboolean
is_of_laboratory (const OxiReadingsTable *self)
{
  static const gchar *const starts[] = { "po2", "pao2", "eto2", "absorbance_", "intensity_" };

  for (guint i = 0; i < self->fields->len; i++)
    for (guint s = 0; s < G_N_ELEMENTS (starts); s++)
      if (g_str_has_prefix (self->fields->pdata[i], starts[s]))
        return TRUE;
  return FALSE;
}

/* A column such as "PR" is both the field pr and the field pulse_rate. */
static gboolean
add_every_column (OxiReadingsTable *self, GError **error)
{
  static const gchar *const vitals[] = { "spo2", "pulse_rate", "pi", "breath_rate" };
  const gchar *const *headings = oxi_table_get_headings (self->table);

  for (gint column = 0; headings[column]; column++) {
    g_autofree gchar *field = name_field (headings[column]);
    gboolean is_time = (column == self->clock.column && !self->clock.is_unheaded) ||
                       column == self->clock.date_column || g_str_equal (field, "time");

    if (!is_time && !add_field (self, field, column, FALSE, error))
      return FALSE;
  }
  for (guint i = 0; i < G_N_ELEMENTS (vitals) && !is_of_laboratory (self); i++) {
    gint column = g_strv_contains (oxi_readings_table_get_fields (self), vitals[i])
                      ? -1
                      : oxi_vital_column_find (headings, vitals[i]);
    gdouble scale;

    if (column >= 0 && !survey_column (self->table, column, &scale) &&
        !add_field (self, vitals[i], column, TRUE, error))
      return FALSE;
  }
  return TRUE;
}

static gboolean
find_fields (OxiReadingsTable *self, const OxiReadingsOptions *options, GError **error)
{
  const gchar *const *headings = oxi_table_get_headings (self->table);
  gboolean is_mapped = options->columns && *options->columns;
  gint time_column = -1;

  g_ptr_array_add (self->fields, g_strdup ("time"));
  g_ptr_array_add (self->fields, g_strdup ("status"));
  g_array_append_vals (self->sources, (Source[]){ { -1, 1, NAN, FALSE }, { -1, 1, NAN, FALSE } },
                       2);
  if (is_mapped && !map_columns (self, options->columns, &time_column, error))
    return FALSE;
  if (options->time_column && *options->time_column) {
    time_column = oxi_headings_find (headings, options->time_column, error);
    if (time_column < 0)
      return FALSE;
  }
  if (!oxi_row_clock_init (&self->clock, self->table, time_column, options->date_order, error) ||
      (!is_mapped && !add_every_column (self, error)))
    return FALSE;

  for (guint i = 0; i < 2 && !is_of_laboratory (self); i++) {
    const gchar *field = i ? "pulse_rate" : "spo2";
    Source *source = find_source (self, field);

    if (source) {
      source->code = oxi_vital_column_find_code (headings, field);
      source->is_vital = self->is_of_oximeter = TRUE;
    }
  }
  return TRUE;
}

/* Takes @sentence. */
static void
add_note (OxiReadingsTable *self, gchar *sentence)
{
  g_ptr_array_add (self->notes, g_strdup_printf ("%s: %s", self->name, sentence));
  g_free (sentence);
}

static void
detect_fractions (OxiReadingsTable *self, Source *spo2)
{
  guint fractions = 0, percentages = 0;
  gdouble value;
  OxiCell unit;
  OxiRow row;

  for (guint i = 0; oxi_table_peek (self->table, i, &row); i++) {
    if (oxi_records_read_number (self->table, &row.cells[spo2->column], &value, &unit)) {
      fractions += value > 0.5 && value < 1;
      percentages += value > 1 && value <= 100;
    }
  }
  if (fractions > 0 && percentages == 0) {
    spo2->scale = 100;
    add_note (self, g_strdup (_ ("The SpO2 is given as a fraction, and was turned into percent")));
  }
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
  self->fields = g_ptr_array_new_null_terminated (2, g_free, TRUE);
  self->left_out = g_ptr_array_new_null_terminated (1, NULL, TRUE);
  self->notes = g_ptr_array_new_with_free_func (g_free);
  self->sources = g_array_new (FALSE, FALSE, sizeof (Source));
  self->rate = options->rate;
  self->table = oxi_records_open (stream, is_expected, options->columns, cancellable, error);
  if (!self->table || !find_fields (self, options, error)) {
    g_prefix_error (error, "%s: ", name);
    return NULL;
  }
  survey_times (self, &self->time_fault);
  if (self->is_of_oximeter && find_source (self, "spo2"))
    detect_fractions (self, find_source (self, "spo2"));
  return g_steal_pointer (&self);
}

void
oxi_readings_table_free (OxiReadingsTable *self)
{
  g_clear_pointer (&self->table, oxi_table_free);
  g_ptr_array_unref (self->fields);
  g_ptr_array_unref (self->left_out);
  g_ptr_array_unref (self->notes);
  g_clear_error (&self->time_fault);
  g_array_unref (self->sources);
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
  g_autoptr (OxiTable) table = oxi_records_open (copy, is_expected, options->columns, NULL, NULL);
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
  return g_array_index (self->sources, Source, field).column;
}

const gchar *const *
oxi_readings_table_get_fields (const OxiReadingsTable *self)
{
  return (const gchar *const *) self->fields->pdata;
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
  for (guint i = 0; i < self->sources->len; i++) {
    const Source *source = &g_array_index (self->sources, Source, i);

    if (source->column >= 0)
      oxi_headings_note_choice (list, self->fields->pdata[i], headings, source->column);
    if (source->scale == OXI_MMHG_PER_KPA)
      g_string_append (list, " in kPa");
  }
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
  row[STATUS] = OXI_STATUS_OK;
  for (guint i = STATUS; i < self->sources->len; i++) {
    const Source *source = &g_array_index (self->sources, Source, i);
    const OxiCell *cell = source->column >= 0 ? &line->cells[source->column] : NULL;
    OxiCell unit;

    if (cell && oxi_field_is_status (self->fields->pdata[i]))
      row[i] = oxi_flags_to_value (oxi_status_parse (cell->text, cell->length));
    else if (cell && oxi_records_read_number (self->table, cell, &row[i], &unit))
      row[i] = row[i] == source->code              ? OXI_NO_READING
               : unit.length == 0                  ? row[i] * source->scale
               : says_kpa (unit.text, unit.length) ? row[i] * OXI_MMHG_PER_KPA
                                                   : row[i];
    else if (cell && oxi_number_is_missing (cell->text, cell->length))
      row[i] = source->is_vital && cell->length > 1 && cell->text[1] == '-' ? OXI_NO_READING : NAN;
    else if (cell)
      return refuse_cell (self, line, source->column, error);
  }
  return read_time (self, line, &row[TIME], error);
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
  g_autofree gchar *left_out = oxi_list_names ((const gchar *const *) self->left_out->pdata);

  oxi_table_add_notes (self->table, self->name, notes);
  if (*left_out)
    g_ptr_array_add (
        notes, g_strdup_printf (_ ("%s: Left out the columns of text: %s"), self->name, left_out));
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
