/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxitable.h"
#include "oxivitalcolumns.h"
#include "oxivitalvalues.h"

/* Which columns of a table, or signals of a file, are an oximeter's readings. A heading suggests,
 * and the values confirm. */

typedef struct {
  /* Its vital is -1 for a column that has nothing to do with one. */
  OxiVitalHint hint;
  OxiJudgement values;
  /* The column that says whether a value is valid, or -1. */
  gint flag;
  /* By the user, whose word stands. */
  gboolean is_given;
  /* As in "2 (HR)", for messages. */
  gchar *label;
} OxiMeaning;

typedef struct {
  OxiMeaning *columns;
  guint count;
  /* For each vital: the best of its columns, or -1. */
  gint chosen[OXI_N_VITALS];
} OxiMeanings;

/* If any of the @columns is given, no other is a reading. The file's @name, which may be NULL,
 * stands in for a heading such as "value". */
OxiMeanings *oxi_meanings_find (const OxiColumn *columns, guint count, const gchar *name);
/* The same for a table's first rows. @given, which may be NULL, has an entry for each column. */
OxiMeanings *oxi_meanings_find_in_table (OxiTable *table, const gchar *const *given, gdouble rate,
                                         const gchar *name);
void oxi_meanings_free (OxiMeanings *self);

/* Whether it holds its vital, though it may not be the best column for that. */
gboolean oxi_meaning_is_reading (const OxiMeaning *self);
/* Whether its values disprove its heading. */
gboolean oxi_meaning_is_disproved (const OxiMeaning *self);

/* Whether this cell of the column @flag calls a value invalid. */
gboolean oxi_meanings_deny (const OxiMeanings *self, guint flag, const gchar *text, gsize length);

/* Sentences for the user; NULL where there is nothing to say. */
gchar *oxi_meanings_describe_disproof (const OxiMeanings *self, guint column);
gchar *oxi_meanings_describe_conversion (const OxiMeanings *self, guint column);
gchar *oxi_meanings_describe_denied (const OxiMeanings *self, guint column, guint64 count);
/* Adds the first two to an array of strings, with what was guessed and what was left out. */
void oxi_meanings_explain (const OxiMeanings *self, GPtrArray *sentences);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OxiMeanings, oxi_meanings_free)
