/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oximeaning.h"

#include "models/vocabulary/oxierror.h"
#include "oxiheadings.h"
#include "oxirecords.h"

#include <math.h>

/* Faster values under an unknown heading may be anything. */
#define FASTEST_UNNAMED_HZ 5.0

gboolean
oxi_meaning_is_disproved (const OxiMeaning *self)
{
  return self->hint.vital >= 0 && self->values.verdict > OXI_VALUES_AGREE;
}

gboolean
oxi_meaning_is_reading (const OxiMeaning *self)
{
  return self->hint.vital >= 0 && !self->hint.is_flag && self->hint.fit != OXI_FIT_NONE &&
         (self->is_given || !oxi_meaning_is_disproved (self));
}

static gboolean
holds_flags (const OxiColumn *column)
{
  for (guint i = 0; i < column->n_values; i++)
    if (column->values[i] != 0 && column->values[i] != 1 && !isnan (column->values[i]))
      return FALSE;
  return TRUE;
}

static void
confirm (OxiMeaning *self, const OxiColumn *column, gboolean any_is_given)
{
  OxiVitalHint *hint = &self->hint;

  hint->is_flag &= !column->given && holds_flags (column);
  self->values = (OxiJudgement){ .scale = 1, .inexact = NAN };
  if (hint->is_flag)
    return;
  if (any_is_given) {
    gint vital = column->given ? oxi_vital_find (column->given) : -1;

    *hint = (OxiVitalHint){ vital, OXI_FIT_EXACT, .code = vital == hint->vital ? hint->code : NAN };
    self->is_given = vital >= 0;
  }
  if (hint->vital < 0)
    return;
  self->values = oxi_values_judge (column, hint->vital);
  if (hint->fit == OXI_FIT_LOOSE && self->values.verdict != OXI_VALUES_AGREE) {
    hint->vital = -1;
    hint->is_other = TRUE;
  }
}

static gboolean
is_better (const OxiMeaning *a, const OxiMeaning *b)
{
  gboolean a_agrees = a->values.verdict == OXI_VALUES_AGREE,
           b_agrees = b->values.verdict == OXI_VALUES_AGREE;

  if (a->hint.fit != b->hint.fit)
    return a->hint.fit > b->hint.fit;
  if (a_agrees != b_agrees && (a->hint.fit != OXI_FIT_EXACT || a->hint.order == b->hint.order))
    return a_agrees;
  return a->hint.order != b->hint.order ? a->hint.order < b->hint.order
                                        : a->values.spacing < b->values.spacing;
}

/* The only one of the columns from @first to @last that no heading explains and whose values are
 * typical of @vital, or -1. All such are marked, so that they can be named. */
static gint
find_typical (OxiMeanings *self, const OxiColumn *columns, OxiVital vital, gint first, gint last,
              gboolean may_be_steady)
{
  gint found = -1, count = 0;

  for (gint i = MAX (first, 0); i <= MIN (last, (gint) self->count - 1); i++) {
    OxiMeaning *meaning = &self->columns[i];
    /* A digit is of a gas or a wavelength. */
    if (meaning->hint.vital >= 0 || meaning->hint.is_other || meaning->hint.is_flag ||
        oxi_vital_find (columns[i].heading) >= 0 ||
        !(columns[i].rate > 0 && columns[i].rate <= FASTEST_UNNAMED_HZ) ||
        (strpbrk (columns[i].heading, "0123456789") &&
         !oxi_heading_is_neutral (columns[i].heading)))
      continue;

    OxiJudgement values = oxi_values_judge (&columns[i], vital);
    if (values.is_typical && (values.varies || may_be_steady)) {
      meaning->hint = (OxiVitalHint){ vital, OXI_FIT_NONE, .code = NAN };
      meaning->values = values;
      found = i;
      count++;
    }
  }
  return count == 1 ? found : -1;
}

static gboolean
is_only_to_vary (const OxiMeanings *self, const OxiColumn *columns, guint column)
{
  for (guint i = 0; i < self->count; i++) {
    gboolean rises = FALSE, falls = FALSE;

    for (guint n = 1; n < columns[i].n_values; n++) {
      rises |= columns[i].values[n] > columns[i].values[n - 1];
      falls |= columns[i].values[n] < columns[i].values[n - 1];
    }
    if ((rises && falls && !self->columns[i].hint.is_other) != (i == column))
      return FALSE;
  }
  return TRUE;
}

static void
choose_by_values (OxiMeanings *self, OxiVital vital, gint column)
{
  self->chosen[vital] = column;
  if (column >= 0)
    self->columns[column].hint.fit = OXI_FIT_LOOSE;
}

/* Much stays between 88 and 100, and more between 40 and 160. So an SpO2 is evident only beside a
 * pulse or as all that the file measures, and a pulse only beside an SpO2. */
static void
guess_unnamed (OxiMeanings *self, const OxiColumn *columns)
{
  gint spo2 = self->chosen[OXI_VITAL_SPO2], pulse = self->chosen[OXI_VITAL_PULSE_RATE];
  gboolean is_named = spo2 >= 0;

  if (!is_named)
    spo2 = find_typical (self, columns, OXI_VITAL_SPO2, 0, self->count, TRUE);
  if (spo2 >= 0 && pulse < 0) {
    pulse = find_typical (self, columns, OXI_VITAL_PULSE_RATE, spo2 - 1, spo2 + 1, !is_named);
    choose_by_values (self, OXI_VITAL_PULSE_RATE, pulse);
  }
  if (!is_named && spo2 >= 0 &&
      ((pulse >= 0 && ABS (pulse - spo2) == 1) || is_only_to_vary (self, columns, spo2)))
    choose_by_values (self, OXI_VITAL_SPO2, spo2);
}

/* As Fitbit's "Minute SpO2 - 2025-01-14.csv" has a column "value". */
static void
consult_name (OxiMeanings *self, const OxiColumn *columns, const gchar *name)
{
  g_autofree gchar *base = g_path_get_basename (name);
  g_autofree OxiVitalHint *hint = oxi_vital_hints_read ((const gchar *[]){ base, NULL });

  for (guint i = 0; i < self->count && hint->vital >= 0 && self->chosen[hint->vital] < 0; i++) {
    if (!*columns[i].heading || !oxi_heading_is_neutral (columns[i].heading) ||
        !(columns[i].rate > 0 && columns[i].rate <= FASTEST_UNNAMED_HZ))
      continue;

    OxiJudgement values = oxi_values_judge (&columns[i], hint->vital);
    if (values.verdict == OXI_VALUES_AGREE) {
      self->columns[i].hint = (OxiVitalHint){ hint->vital, .code = NAN };
      self->columns[i].values = values;
      choose_by_values (self, hint->vital, i);
    }
  }
}

/* A vital's own flag counts before that of the row, and of two the nearer. */
static gint
find_flag (const OxiMeanings *self, gint column)
{
  gint best = -1, least = G_MAXINT;

  for (gint i = 0; i < (gint) self->count; i++) {
    const OxiVitalHint *hint = &self->columns[i].hint;
    gint distance = 2 * ABS (i - column) + (i < column) + (hint->vital < 0 ? 4 * self->count : 0);

    if (hint->is_flag && (hint->vital < 0 || hint->vital == self->columns[column].hint.vital) &&
        distance < least) {
      best = i;
      least = distance;
    }
  }
  return best;
}

OxiMeanings *
oxi_meanings_find (const OxiColumn *columns, guint count, const gchar *name)
{
  OxiMeanings *self = g_new0 (OxiMeanings, 1);
  g_autofree const gchar **headings = g_new0 (const gchar *, count + 1);
  gboolean any_is_given = FALSE, is_ours = FALSE;

  self->columns = g_new0 (OxiMeaning, count + 1);
  self->count = count;
  for (guint vital = 0; vital < OXI_N_VITALS; vital++)
    self->chosen[vital] = -1;
  for (guint i = 0; i < count; i++) {
    headings[i] = columns[i].heading;
    any_is_given |= columns[i].given != NULL;
    is_ours |= g_str_equal (headings[i], "status");
  }

  g_autofree OxiVitalHint *hints = oxi_vital_hints_read (headings);
  for (guint i = 0; i < count; i++) {
    OxiMeaning *meaning = &self->columns[i];

    meaning->hint = hints[i];
    meaning->label = *headings[i] ? g_strdup_printf ("%u (%s)", i + 1, headings[i])
                                  : g_strdup_printf ("%u", i + 1);
    confirm (meaning, &columns[i], any_is_given);
    if (is_ours) {
      meaning->values.resolution = meaning->values.spacing = 0;
      meaning->values.inexact = NAN;
    }

    gint *chosen = oxi_meaning_is_reading (meaning) ? &self->chosen[meaning->hint.vital] : NULL;
    if (chosen && (*chosen < 0 || is_better (meaning, &self->columns[*chosen])))
      *chosen = i;
  }
  if (!any_is_given && name)
    consult_name (self, columns, name);
  if (!any_is_given && !is_ours)
    guess_unnamed (self, columns);
  for (guint i = 0; i < count; i++)
    self->columns[i].flag = oxi_meaning_is_reading (&self->columns[i]) ? find_flag (self, i) : -1;
  return self;
}

OxiMeanings *
oxi_meanings_find_in_table (OxiTable *table, const gchar *const *given, gdouble rate,
                            const gchar *name)
{
  const gchar *const *headings = oxi_table_get_headings (table);
  guint count = oxi_table_count_columns (table), n_rows = 0;
  g_autofree gdouble *values = g_new (gdouble, (gsize) count * OXI_JUDGED_VALUES);
  g_autofree OxiColumn *columns = g_new0 (OxiColumn, count + 1);
  OxiCell unit;
  OxiRow row;

  for (; n_rows < OXI_JUDGED_VALUES && oxi_table_peek (table, n_rows, &row); n_rows++) {
    for (gsize c = 0; c < count; c++) {
      gdouble *value = &values[c * OXI_JUDGED_VALUES + n_rows];

      if (!oxi_records_read_number (table, &row.cells[c], value, &unit))
        *value = NAN;
    }
  }
  for (gsize c = 0; c < count; c++)
    columns[c] = (OxiColumn){ .heading = headings[c],
                              .unit = strpbrk (headings[c], "(["),
                              .given = given ? given[c] : NULL,
                              .rate = rate,
                              .values = values + c * OXI_JUDGED_VALUES,
                              .n_values = n_rows };
  return oxi_meanings_find (columns, count, name);
}

void
oxi_meanings_free (OxiMeanings *self)
{
  for (guint i = 0; i < self->count; i++)
    g_free (self->columns[i].label);
  g_free (self->columns);
  g_free (self);
}

gboolean
oxi_meanings_deny (const OxiMeanings *self, guint flag, const gchar *text, gsize length)
{
  /* 1, true and yes; 0, false and no. */
  return !oxi_number_is_missing (text, length) &&
         strchr (self->columns[flag].hint.is_inverted ? "1ty" : "0fn", g_ascii_tolower (*text));
}

gchar *
oxi_meanings_describe_denied (const OxiMeanings *self, guint column, guint64 count)
{
  const OxiMeaning *meaning = &self->columns[column];

  return g_strdup_printf (_ ("Left out the values of column %s that column %s calls invalid "
                             "(count: %lu)"),
                          meaning->label, self->columns[meaning->flag].label, (gulong) count);
}

gchar *
oxi_meanings_describe_disproof (const OxiMeanings *self, guint column)
{
  const OxiMeaning *meaning = &self->columns[column];

  if (!oxi_meaning_is_disproved (meaning) || isnan (meaning->values.least))
    return NULL;

  const gchar *field = oxi_vitals[meaning->hint.vital].field;
  if (meaning->is_given)
    return g_strdup_printf (_ ("Column %s was given as %s, but its values, from %g to %g, are "
                               "unlike that"),
                            meaning->label, field, meaning->values.least, meaning->values.most);
  return g_strdup_printf (
      _ ("Column %s is headed as %s, but its values, from %g to %g, are unlike that. If it is a "
         "wave, give --channels %u:pleth; to take it all the same, --channels %u:%s or "
         "columns=%u:%s"),
      meaning->label, field, meaning->values.least, meaning->values.most, column + 1, column + 1,
      field, column + 1, field);
}

gchar *
oxi_meanings_describe_conversion (const OxiMeanings *self, guint column)
{
  const OxiMeaning *meaning = &self->columns[column];

  if (meaning->values.scale > 1)
    return g_strdup_printf (_ ("The SpO2 in column %s is a fraction, and was turned into percent"),
                            meaning->label);
  if (meaning->values.scale < 1)
    return g_strdup_printf (_ ("The SpO2 in column %s was divided by %g to give percent"),
                            meaning->label, 1 / meaning->values.scale);
  if (!isnan (meaning->values.inexact))
    return g_strdup_printf (_ ("The SpO2 in column %s is in whole percent, but stored as %g and "
                               "the like; it was rounded"),
                            meaning->label, meaning->values.inexact);
  return NULL;
}

static void
add_sentence (GPtrArray *sentences, gchar *sentence)
{
  if (sentence)
    g_ptr_array_add (sentences, sentence);
}

static void
explain_vital (const OxiMeanings *self, OxiVital vital, GPtrArray *sentences)
{
  g_autoptr (GPtrArray) others = g_ptr_array_new_null_terminated (1, NULL, TRUE);
  const gchar *field = oxi_vitals[vital].field;
  gint chosen = self->chosen[vital], other = -1;

  for (gint i = self->count - 1; i >= 0; i--) {
    const OxiMeaning *meaning = &self->columns[i];

    if (meaning->hint.vital == (gint) vital && i != chosen &&
        meaning->values.verdict == OXI_VALUES_AGREE) {
      g_ptr_array_insert (others, 0, meaning->label);
      other = i;
    }
  }
  if (chosen >= 0 && self->columns[chosen].hint.fit < OXI_FIT_EXACT)
    add_sentence (sentences,
                  g_strdup_printf (_ ("Took column %s as %s; if it is not, name the columns with "
                                      "the option channels or columns"),
                                   self->columns[chosen].label, field));
  if (chosen >= 0)
    add_sentence (sentences, oxi_meanings_describe_conversion (self, chosen));
  if (other < 0)
    return;

  g_autofree gchar *list = oxi_list_names ((const gchar *const *) others->pdata);
  add_sentence (sentences, g_strdup_printf (_ ("Not taken as %s, though like it: column %s. Choose "
                                               "with --channels %d:%s or columns=%d:%s"),
                                            field, list, other + 1, field, other + 1, field));
}

void
oxi_meanings_explain (const OxiMeanings *self, GPtrArray *sentences)
{
  for (OxiVital vital = 0; vital < OXI_N_VITALS; vital++)
    explain_vital (self, vital, sentences);
  for (guint i = 0; i < self->count; i++)
    add_sentence (sentences, oxi_meanings_describe_disproof (self, i));
}
