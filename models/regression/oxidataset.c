/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxidataset.h"

#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxinames.h"
#include "oxifeature.h"

#include <math.h>

typedef struct {
  GArray *values;
  GPtrArray *texts;
  const gchar *unit;
} Column;

struct _OxiDataset {
  gchar *source;
  GPtrArray *names;
  GArray *columns, *lines;
  GStringChunk *strings;
};

static Column *
get_column (const OxiDataset *self, guint column)
{
  return &g_array_index (self->columns, Column, column);
}

OxiDataset *
oxi_dataset_new (const gchar *source)
{
  OxiDataset *self = g_new (OxiDataset, 1);

  self->source = g_strdup (source);
  self->names = g_ptr_array_new_null_terminated (1, g_free, TRUE);
  self->columns = g_array_new (FALSE, FALSE, sizeof (Column));
  self->lines = g_array_new (FALSE, FALSE, sizeof (guint));
  self->strings = g_string_chunk_new (4096);
  return self;
}

void
oxi_dataset_free (OxiDataset *self)
{
  for (guint i = 0; i < self->columns->len; i++) {
    g_array_unref (get_column (self, i)->values);
    g_ptr_array_unref (get_column (self, i)->texts);
  }
  g_array_unref (self->columns);
  g_array_unref (self->lines);
  g_ptr_array_unref (self->names);
  g_string_chunk_free (self->strings);
  g_free (self->source);
  g_free (self);
}

const gchar *
oxi_dataset_get_source (const OxiDataset *self)
{
  return self->source;
}

const gchar *const *
oxi_dataset_get_names (const OxiDataset *self)
{
  return (const gchar *const *) self->names->pdata;
}

guint
oxi_dataset_count_columns (const OxiDataset *self)
{
  return self->columns->len;
}

guint
oxi_dataset_count_rows (const OxiDataset *self)
{
  return self->lines->len;
}

static void
append_empty (Column *column)
{
  gdouble unknown = NAN;

  g_array_append_val (column->values, unknown);
  g_ptr_array_add (column->texts, NULL);
}

guint
oxi_dataset_add_column (OxiDataset *self, const gchar *name)
{
  Column column = { g_array_sized_new (FALSE, FALSE, sizeof (gdouble), 1), g_ptr_array_new (), "" };

  for (guint row = 0; row < self->lines->len; row++)
    append_empty (&column);
  g_ptr_array_add (self->names, g_strdup (name));
  return g_array_append_val (self->columns, column)->len - 1;
}

guint
oxi_dataset_ensure_column (OxiDataset *self, const gchar *name)
{
  gint column = oxi_find_name (oxi_dataset_get_names (self), name);

  return column >= 0 ? (guint) column : oxi_dataset_add_column (self, name);
}

guint
oxi_dataset_add_row (OxiDataset *self, guint line)
{
  for (guint i = 0; i < self->columns->len; i++)
    append_empty (get_column (self, i));
  return g_array_append_val (self->lines, line)->len - 1;
}

void
oxi_dataset_set (OxiDataset *self, guint row, guint column, gdouble value, const gchar *text)
{
  g_array_index (get_column (self, column)->values, gdouble, row) = value;
  get_column (self, column)->texts->pdata[row] =
      text ? g_string_chunk_insert (self->strings, text) : NULL;
}

void
oxi_dataset_set_unit (OxiDataset *self, guint column, const gchar *unit)
{
  get_column (self, column)->unit = g_string_chunk_insert_const (self->strings, unit);
}

const gdouble *
oxi_dataset_get_values (const OxiDataset *self, guint column)
{
  return &g_array_index (get_column (self, column)->values, gdouble, 0);
}

const gchar *
oxi_dataset_get_text (const OxiDataset *self, guint row, guint column)
{
  return get_column (self, column)->texts->pdata[row];
}

const gchar *
oxi_dataset_get_unit (const OxiDataset *self, guint column)
{
  return get_column (self, column)->unit;
}

guint
oxi_dataset_get_line (const OxiDataset *self, guint row)
{
  return g_array_index (self->lines, guint, row);
}

static gchar
fold (gchar c)
{
  return c == ' ' || c == '-' ? '_' : g_ascii_tolower (c);
}

gboolean
oxi_heading_is (const gchar *heading, const gchar *name)
{
  gsize length = strlen (name);

  for (gsize i = 0; i < length; i++)
    if (fold (heading[i]) != fold (name[i]))
      return FALSE;

  const gchar *rest = heading + length + strspn (heading + length, " ");
  return length > 0 && (*rest == '\0' || *rest == '(' || *rest == '[' || *rest == '%');
}

/* An exact name wins over one that is only alike. */
static guint
count_matches (const OxiDataset *self, const gchar *name, gint *found)
{
  guint count = 0;

  for (guint exact = 2; exact-- > 0 && count == 0;) {
    for (guint i = 0; i < self->names->len; i++) {
      if (exact ? g_str_equal (self->names->pdata[i], name)
                : oxi_heading_is (self->names->pdata[i], name)) {
        *found = i;
        count++;
      }
    }
  }
  return count;
}

gint
oxi_dataset_find (const OxiDataset *self, const gchar *name, GError **error)
{
  gint found = -1;
  guint count = count_matches (self, name, &found);
  g_autofree gchar *list =
      count == 0 && error ? oxi_list_names (oxi_dataset_get_names (self)) : NULL;

  if (count == 0)
    g_set_error (error, OXI_ERROR, OXI_ERROR_MISSING,
                 _ ("%s: There is no column “%s”. The columns are: %s"), self->source, name, list);
  if (count > 1)
    g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID,
                 _ ("%s: %u columns are named “%s”; rename all but one"), self->source, count,
                 name);
  return count == 1 ? found : -1;
}

gboolean
oxi_dataset_check_numbers (const OxiDataset *self, guint column, GError **error)
{
  const gdouble *values = oxi_dataset_get_values (self, column);

  for (guint row = 0; row < self->lines->len; row++)
    if (isnan (values[row]) && oxi_dataset_get_text (self, row, column))
      return oxi_fail (
          error, OXI_ERROR_INVALID,
          _ ("%s: Line %u, column %s: “%s” is no number; correct it, or leave the cell empty"),
          self->source, oxi_dataset_get_line (self, row), oxi_dataset_get_names (self)[column],
          oxi_dataset_get_text (self, row, column));
  return TRUE;
}

gdouble *
oxi_dataset_read_feature (const OxiDataset *self, const gchar *name, GError **error)
{
  OxiFeature feature = { 0 };
  gint column = -1;

  if (count_matches (self, name, &column) == 0 &&
      oxi_feature_find (&feature, name, oxi_dataset_get_names (self), NULL))
    column = feature.field;
  else
    column = oxi_dataset_find (self, name, error);
  if (column < 0 || !oxi_dataset_check_numbers (self, column, error))
    return NULL;

  gdouble *values = g_new (gdouble, self->lines->len + 1);
  feature.field = 0;
  feature.status_field = -1;
  for (guint row = 0; row < self->lines->len; row++)
    values[row] = oxi_feature_read (&feature, oxi_dataset_get_values (self, column) + row);
  return values;
}

static gboolean
is_same_text (const gchar *text, const gchar *other)
{
  g_autofree gchar *normal = text ? g_utf8_normalize (text, -1, G_NORMALIZE_NFC) : NULL,
                   *other_normal = g_utf8_normalize (other, -1, G_NORMALIZE_NFC);

  return normal && g_strcmp0 (normal, other_normal) == 0;
}

gboolean
oxi_dataset_filter (const OxiDataset *self, const gchar *condition, gboolean *keep, GError **error)
{
  static const gchar *const relations[] = { "<", "<=", ">", ">=", "=", "==", "!=", NULL };
  gsize name_length = strcspn (condition, "<>=!"),
        relation_length = strspn (condition + name_length, "<>=!");
  g_autofree gchar *name = g_strndup (condition, name_length);
  g_autofree gchar *relation = g_strndup (condition + name_length, relation_length);
  g_autofree gchar *operand = g_strdup (condition + name_length + relation_length);
  gchar *rest;
  gdouble limit = g_ascii_strtod (g_strstrip (operand), &rest);
  gboolean below = strpbrk (relation, "<!") != NULL, above = strpbrk (relation, ">!") != NULL;
  gboolean equal = strchr (relation, '=') && relation[0] != '!', is_text = *rest != '\0';

  if (!g_strv_contains (relations, relation) || !*operand || (is_text && below != above))
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("“%s” is no condition such as methb<=2 or site=finger"), condition);

  gint column = is_text ? oxi_dataset_find (self, g_strstrip (name), error) : -1;
  g_autofree gdouble *values =
      is_text ? NULL : oxi_dataset_read_feature (self, g_strstrip (name), error);
  if (column < 0 && !values)
    return FALSE;
  for (guint row = 0; row < self->lines->len; row++) {
    if (values)
      keep[row] &= (below && values[row] < limit) || (above && values[row] > limit) ||
                   (equal && values[row] == limit);
    else
      keep[row] &= is_same_text (oxi_dataset_get_text (self, row, column), operand) == equal;
  }
  return TRUE;
}
