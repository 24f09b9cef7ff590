/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxifieldmap.h"

#include "formats/table/oxichannelmap.h"
#include "formats/table/oxiheadings.h"
#include "formats/table/oximeaning.h"
#include "formats/table/oxirecords.h"
#include "formats/table/oxistamp.h"
#include "models/dissociation/oxipairing.h"
#include "models/vocabulary/oxierror.h"

#include <math.h>

/* In an oximeter's spo2 and pulse_rate, stands for dashes and for a maker's own code. */
#define NO_READING (-1.0)
/* A reading that comes less often than the rows stands until so many are missing. */
#define MISSED_READINGS 2.5
/* For one beside a wave, whose first rows are too brief to show its pace. */
#define USUAL_SPACING_S 2.0
#define SLOWEST_WAVE_STEP_S 0.1

typedef struct {
  gint column;
  gdouble scale;
  /* NULL unless the column is an oximeter's reading. */
  OxiMeaning *meaning;
  gdouble held, rows_to_hold;
  guint64 n_empty, n_invalid, n_words, n_strays;
} Source;

struct _OxiFieldMap {
  OxiTable *table;
  GPtrArray *fields, *left_out, *surplus;
  GArray *sources;
  /* NULL for a laboratory's table. */
  OxiMeanings *meanings;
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

gboolean
oxi_field_map_expects (const gchar *heading, gconstpointer mapping)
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

static Source *
get_source (const OxiFieldMap *self, guint field)
{
  return &g_array_index (self->sources, Source, field);
}

static gboolean
add_field (OxiFieldMap *self, const gchar *field, guint column, gboolean is_asked_for,
           GError **error)
{
  Source source = { .column = column, .held = NAN };
  gboolean is_text =
      survey_column (self->table, column, &source.scale) && !oxi_field_is_status (field);
  guint index;

  if (!is_asked_for && is_text && *field)
    g_ptr_array_add (self->left_out, oxi_table_get_layout (self->table)->names[column]);
  if (!is_asked_for && (is_text || !*field))
    return TRUE;
  if (!g_ptr_array_find_with_equal_func (self->fields, field, g_str_equal, &index)) {
    g_ptr_array_add (self->fields, g_strdup (field));
    g_array_append_val (self->sources, source);
    return self->fields->len <= OXI_MAX_FIELDS ||
           oxi_fail (error, OXI_ERROR_LIMIT, _ ("There are more than %d fields"), OXI_MAX_FIELDS);
  }
  if (index != OXI_FIELD_STATUS || get_source (self, index)->column >= 0)
    return oxi_fail (
        error, OXI_ERROR_INVALID,
        _ ("Two columns would be the field %s; choose among them with the option columns"), field);
  *get_source (self, index) = source;
  return TRUE;
}

/* Each of its rows is a sample of blood or a tube's measurement, and may come at any time. */
static gboolean
is_of_laboratory (const gchar *field)
{
  static const gchar *const starts[] = { "po2", "pao2", "eto2", "absorbance_", "intensity_" };

  for (guint i = 0; i < G_N_ELEMENTS (starts); i++)
    if (g_str_has_prefix (field, starts[i]))
      return TRUE;
  return FALSE;
}

static gboolean
follow_mapping (OxiFieldMap *self, const gchar *mapping, const OxiPace *pace, GError **error)
{
  g_autofree const gchar **given = g_new0 (const gchar *, oxi_table_count_columns (self->table));
  g_auto (GStrv) columns = NULL, names = NULL;
  gboolean is_laboratory = FALSE;

  if (!oxi_mapping_parse (mapping, &columns, &names, error))
    return FALSE;
  for (guint i = 0; columns[i]; i++) {
    gint column = oxi_headings_find (oxi_table_get_headings (self->table), columns[i], error);

    if (column < 0 ||
        (!g_str_equal (names[i], "time") && !add_field (self, names[i], column, TRUE, error)))
      return FALSE;
    given[column] = given[column] && oxi_vital_find (given[column]) >= 0 ? given[column] : names[i];
    is_laboratory |= is_of_laboratory (names[i]);
  }
  if (!is_laboratory)
    self->meanings = oxi_meanings_find_in_table (self->table, given, 1 / pace->step, NULL);
  return TRUE;
}

/* Without a vital, what is left of a table that was headed as an oximeter's is of no use. */
static gboolean
check_disproofs (const OxiFieldMap *self, GError **error)
{
  for (guint i = 0; i < self->fields->len; i++)
    if (oxi_vital_find (self->fields->pdata[i]) >= 0)
      return TRUE;
  for (guint i = 0; i < self->meanings->count; i++) {
    const OxiVitalHint *hint = &self->meanings->columns[i].hint;
    g_autofree gchar *disproof = oxi_meanings_describe_disproof (self->meanings, i);

    if (disproof && hint->fit == OXI_FIT_EXACT && hint->vital <= OXI_VITAL_PULSE_RATE)
      return oxi_fail (error, OXI_ERROR_INVALID, "%s", disproof);
  }
  return TRUE;
}

/* A monitor's export may repeat a heading or have too many, and its vitals are still of use. */
static gboolean
is_surplus (const OxiFieldMap *self, const gchar *field, const OxiMeaning *meaning)
{
  if (!oxi_field_map_is_of_oximeter (self) || g_str_equal (field, "status"))
    return FALSE;
  if (!g_strv_contains (oxi_field_map_get_fields (self), field))
    return oxi_vital_find (field) < 0 && self->fields->len + OXI_N_VITALS >= OXI_MAX_FIELDS;
  return oxi_vital_find (field) < 0 || meaning->values.verdict != OXI_VALUES_AGREE;
}

/* A column such as "PR" is both the field pr and the field pulse_rate. */
static gboolean
follow_header (OxiFieldMap *self, const gchar *name, const OxiPace *pace, GError **error)
{
  const gchar *const *headings = oxi_table_get_headings (self->table);
  g_autoptr (GPtrArray) fields = g_ptr_array_new_with_free_func (g_free);
  gboolean is_laboratory = FALSE;
  gdouble scale;

  for (guint column = 0; headings[column]; column++) {
    g_ptr_array_add (fields, name_field (headings[column]));
    is_laboratory |= is_of_laboratory (fields->pdata[column]);
  }
  if (!is_laboratory)
    self->meanings = oxi_meanings_find_in_table (self->table, NULL, 1 / pace->step, name);

  for (gint column = 0; headings[column]; column++) {
    const gchar *field = fields->pdata[column];
    const OxiMeaning *meaning = self->meanings ? &self->meanings->columns[column] : NULL;
    gboolean is_time = column == pace->time_column || column == pace->date_column ||
                       g_str_equal (field, "time") ||
                       (g_str_equal (field, "date") && !isnan (pace->step) &&
                        survey_column (self->table, column, &scale));

    if (is_time || (meaning && oxi_meaning_is_disproved (meaning) && oxi_vital_find (field) >= 0))
      continue;
    if (meaning && is_surplus (self, field, meaning))
      g_ptr_array_add (self->surplus, meaning->label);
    else if (!add_field (self, field, column, FALSE, error))
      return FALSE;
  }
  for (guint vital = 0; self->meanings && vital < OXI_N_VITALS; vital++) {
    gint *column = &self->meanings->chosen[vital],
         own = oxi_find_name (oxi_field_map_get_fields (self), oxi_vitals[vital].field);

    if (own >= 0 && *column >= 0)
      *column = get_source (self, own)->column;
    else if (*column >= 0 && survey_column (self->table, *column, &scale))
      *column = -1;
    else if (*column >= 0 && !add_field (self, oxi_vitals[vital].field, *column, TRUE, error))
      return FALSE;
  }
  return !self->meanings || check_disproofs (self, error);
}

static void
attach_meaning (OxiFieldMap *self, Source *source, gdouble step)
{
  OxiMeaning *meaning = &self->meanings->columns[source->column];

  if (!oxi_meaning_is_reading (meaning) ||
      self->meanings->chosen[meaning->hint.vital] != source->column)
    return;

  gdouble spacing = meaning->values.spacing == 0 && step <= SLOWEST_WAVE_STEP_S
                        ? USUAL_SPACING_S / step
                        : meaning->values.spacing;
  source->meaning = meaning;
  if (spacing > 1 && spacing * step <= OXI_LONGEST_INTERVAL_S &&
      get_source (self, OXI_FIELD_STATUS)->column < 0 && oxi_field_map_is_of_oximeter (self))
    source->rows_to_hold = MISSED_READINGS * spacing;
}

OxiFieldMap *
oxi_field_map_new (OxiTable *table, const gchar *name, const gchar *mapping, const OxiPace *pace,
                   GError **error)
{
  g_autoptr (OxiFieldMap) self = g_new0 (OxiFieldMap, 1);

  self->table = table;
  self->fields = g_ptr_array_new_null_terminated (2, g_free, TRUE);
  self->left_out = g_ptr_array_new_null_terminated (1, NULL, TRUE);
  self->surplus = g_ptr_array_new_null_terminated (1, NULL, TRUE);
  self->sources = g_array_new (FALSE, FALSE, sizeof (Source));
  g_ptr_array_add (self->fields, g_strdup ("time"));
  g_ptr_array_add (self->fields, g_strdup ("status"));
  g_array_append_vals (self->sources, (Source[]){ { .column = -1 }, { .column = -1 } }, 2);
  if (!(mapping && *mapping ? follow_mapping (self, mapping, pace, error)
                            : follow_header (self, name, pace, error)))
    return NULL;
  for (guint i = OXI_FIELD_STATUS + 1; self->meanings && i < self->sources->len; i++)
    attach_meaning (self, get_source (self, i), pace->step);
  return g_steal_pointer (&self);
}

void
oxi_field_map_free (OxiFieldMap *self)
{
  g_clear_pointer (&self->meanings, oxi_meanings_free);
  g_ptr_array_unref (self->fields);
  g_ptr_array_unref (self->left_out);
  g_ptr_array_unref (self->surplus);
  g_array_unref (self->sources);
  g_free (self);
}

const gchar *const *
oxi_field_map_get_fields (const OxiFieldMap *self)
{
  return (const gchar *const *) self->fields->pdata;
}

gint
oxi_field_map_get_column (const OxiFieldMap *self, guint field)
{
  return get_source (self, field)->column;
}

gboolean
oxi_field_map_is_of_oximeter (const OxiFieldMap *self)
{
  return self->meanings && (self->meanings->chosen[OXI_VITAL_SPO2] >= 0 ||
                            self->meanings->chosen[OXI_VITAL_PULSE_RATE] >= 0);
}

void
oxi_field_map_describe (const OxiFieldMap *self, GString *list)
{
  for (guint i = 0; i < self->sources->len; i++) {
    const Source *source = get_source (self, i);

    if (source->column >= 0)
      oxi_headings_note_choice (list, self->fields->pdata[i], oxi_table_get_headings (self->table),
                                source->column);
    if (source->scale == OXI_MMHG_PER_KPA)
      g_string_append (list, " in kPa");
  }
}

static gboolean
is_impossible (OxiVital vital, gdouble value)
{
  return value > 0 && (vital == OXI_VITAL_SPO2 ? !oxi_spo2_is_real (value)
                                               : vital == OXI_VITAL_PULSE_RATE &&
                                                     !oxi_pulse_is_real (value, NULL, INFINITY));
}

/* The first rows may have had no values to judge. */
static gdouble
convert (Source *source, gdouble stored)
{
  OxiJudgement *values = &source->meaning->values;
  OxiVital vital = source->meaning->hint.vital;

  if (values->verdict == OXI_VALUES_SILENT && vital == OXI_VITAL_SPO2) {
    OxiJudgement late = oxi_values_judge (&(OxiColumn){ .values = &stored, .n_values = 1 }, vital);

    /* One percentage settles it, but what looks like a fraction may be on the way up from 0. */
    if (late.verdict == OXI_VALUES_AGREE && stored != 1) {
      values->scale = late.scale;
      values->verdict = late.scale == 1 ? OXI_VALUES_AGREE : OXI_VALUES_SILENT;
    }
  }

  gdouble value = oxi_reading_convert (stored, values->scale, values->resolution);
  source->n_strays +=
      value != source->held && is_impossible (vital, value) && is_impossible (vital, source->held);
  return value;
}

/* @value is NaN for a cell with no number. */
static gdouble
read_vital (const OxiFieldMap *self, Source *source, const OxiRow *line, gdouble value)
{
  const OxiMeaning *meaning = source->meaning;
  const OxiCell *cell = &line->cells[source->column],
                *flag = meaning->flag < 0 ? NULL : &line->cells[meaning->flag];
  gboolean has_dashes = isnan (value) && cell->length > 1 && cell->text[1] == '-';

  if (isnan (value) && !has_dashes)
    return ++source->n_empty < source->rows_to_hold ? source->held : NAN;
  source->n_empty = 0;
  if (has_dashes || value == meaning->hint.code) {
    source->held = meaning->hint.vital <= OXI_VITAL_PULSE_RATE ? NO_READING : NAN;
  } else if (flag && oxi_meanings_deny (self->meanings, meaning->flag, flag->text, flag->length)) {
    source->n_invalid++;
    source->held = NAN;
  } else {
    source->held = convert (source, value);
  }
  return source->held;
}

gint
oxi_field_map_read (OxiFieldMap *self, const OxiRow *line, gdouble *row)
{
  gint unread = -1;

  row[OXI_FIELD_STATUS] = OXI_STATUS_OK;
  for (guint i = OXI_FIELD_STATUS; i < self->sources->len; i++) {
    Source *source = get_source (self, i);
    const OxiCell *cell = source->column >= 0 ? &line->cells[source->column] : NULL;
    OxiCell unit;

    if (!cell)
      continue;
    if (oxi_field_is_status (self->fields->pdata[i])) {
      row[i] = oxi_flags_to_value (oxi_status_parse (cell->text, cell->length));
    } else if (oxi_records_read_number (self->table, cell, &row[i], &unit)) {
      row[i] *= unit.length == 0                    ? source->scale
                : says_kpa (unit.text, unit.length) ? OXI_MMHG_PER_KPA
                                                    : 1;
    } else if (oxi_number_is_missing (cell->text, cell->length)) {
      row[i] = NAN;
    } else {
      /* A word in another column must not cost the row its vitals. */
      gboolean is_harmless = !source->meaning && oxi_field_map_is_of_oximeter (self);

      row[i] = NAN;
      source->n_words += is_harmless;
      unread = unread >= 0 || is_harmless ? unread : source->column;
    }
    if (source->meaning)
      row[i] = read_vital (self, source, line, row[i]);
  }
  return unread;
}

void
oxi_field_map_add_notes (const OxiFieldMap *self, const gchar *name, GPtrArray *notes)
{
  g_autoptr (GPtrArray) sentences = g_ptr_array_new_with_free_func (g_free);
  g_autofree gchar *left_out = oxi_list_names ((const gchar *const *) self->left_out->pdata);
  g_autofree gchar *surplus = oxi_list_names ((const gchar *const *) self->surplus->pdata);

  if (*left_out)
    g_ptr_array_add (sentences, g_strdup_printf (_ ("Left out the columns of text: %s"), left_out));
  if (*surplus)
    g_ptr_array_add (
        sentences,
        g_strdup_printf (_ ("Left out the columns that repeat a name, or are too many: %s"),
                         surplus));
  if (self->meanings)
    oxi_meanings_explain (self->meanings, sentences);
  for (guint i = 0; self->meanings && i < self->sources->len; i++) {
    const Source *source = get_source (self, i);

    if (source->n_words > 0)
      g_ptr_array_add (sentences,
                       g_strdup_printf (_ ("Column %s has cells that are no numbers (count: %lu)"),
                                        self->meanings->columns[source->column].label,
                                        (gulong) source->n_words));
    if (source->n_strays >= OXI_CONVINCING_STRAYS && oxi_vital_find (self->fields->pdata[i]) >= 0)
      g_ptr_array_add (
          sentences, g_strdup_printf (
                         _ ("Column %s has changing values that cannot be %s; they were left out"),
                         source->meaning->label, (gchar *) self->fields->pdata[i]));
    if (source->n_invalid > 0 && oxi_vital_find (self->fields->pdata[i]) >= 0)
      g_ptr_array_add (sentences, oxi_meanings_describe_denied (self->meanings, source->column,
                                                                source->n_invalid));
  }
  for (guint i = 0; i < sentences->len; i++)
    g_ptr_array_add (notes, g_strdup_printf ("%s: %s", name, (gchar *) sentences->pdata[i]));
}
