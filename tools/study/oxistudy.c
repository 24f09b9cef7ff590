/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxistudy.h"

#include "models/optics/oxibloodsample.h"
#include "models/regression/oxifeature.h"
#include "models/vocabulary/oxinames.h"
#include "oxiscorecard.h"

#include <math.h>

static gboolean
is_expected (const gchar *heading, gconstpointer data)
{
  const OxiStudyColumns *columns = data;

  return oxi_heading_is (heading, columns->target) ||
         (columns->group && oxi_heading_is (heading, columns->group)) ||
         oxi_dataset_expects (heading, columns->features) || g_str_has_prefix (heading, "r_");
}

static gboolean
read_columns (OxiStudy *self, const OxiStudyColumns *columns, GError **error)
{
  g_autoptr (GError) cause = NULL;

  self->target = oxi_dataset_read_feature (self->table, columns->target, error);
  for (const gchar *const *name = columns->features; self->target && *name; name++) {
    gdouble *values = oxi_dataset_read_feature (self->table, *name, error);

    if (!values)
      return FALSE;
    g_ptr_array_add (self->features, values);
  }
  if (!self->target)
    return FALSE;

  self->saturation = oxi_read_saturation (self->table, columns->saturation, &cause);
  if (cause)
    return oxi_fail (error, OXI_ERROR_INVALID, "%s", cause->message);
  if (!self->saturation && columns->needs_saturation)
    return oxi_fail (
        error, OXI_ERROR_MISSING,
        _ ("%s: The difference method needs the saturation too; name its column with --saturation"),
        oxi_dataset_get_source (self->table));
  return TRUE;
}

static gboolean
is_complete (const OxiStudy *self, guint row, gint group_column, gboolean needs_saturation)
{
  for (guint f = 0; f < self->features->len; f++)
    if (isnan (((const gdouble *) self->features->pdata[f])[row]))
      return FALSE;
  return !isnan (self->target[row]) && !(needs_saturation && isnan (self->saturation[row])) &&
         (group_column < 0 || oxi_dataset_get_text (self->table, row, group_column));
}

gboolean
oxi_study_load (OxiStudy *self, const gchar *path, const OxiStudyColumns *columns, GError **error)
{
  *self = (OxiStudy){ .table = oxi_command_load_table (path, is_expected, columns, error),
                      .features = g_ptr_array_new_with_free_func (g_free) };
  if (!self->table || !read_columns (self, columns, error))
    return FALSE;

  g_autoptr (GPtrArray) labels = g_ptr_array_new ();
  g_autofree gboolean *keep = oxi_select_rows (self->table, columns->conditions, error);
  gint group_column =
      keep && columns->group ? oxi_dataset_find (self->table, columns->group, error) : -1;
  guint count = 0;

  if (!keep || (columns->group && group_column < 0))
    return FALSE;
  self->groups = columns->group ? oxi_label_rows (self->table, group_column, labels) : NULL;
  self->rows = g_new (guint, oxi_dataset_count_rows (self->table));
  for (guint row = 0; row < oxi_dataset_count_rows (self->table); row++) {
    if (!keep[row])
      self->n_filtered++;
    else if (!is_complete (self, row, group_column, columns->needs_saturation))
      self->n_incomplete++;
    else
      self->rows[count++] = row;
  }
  if (count == 0)
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("%s: No row is left: %u fail the conditions, and %u lack a value"),
                     oxi_dataset_get_source (self->table), self->n_filtered, self->n_incomplete);
  self->samples = (OxiSamples){ self->rows,
                                count,
                                (const gdouble *const *) self->features->pdata,
                                columns->features,
                                self->features->len,
                                self->target,
                                self->saturation };
  return TRUE;
}

/* @firsts has the first row of each subject. */
static void
add_baseline (OxiStudy *self, const gchar *name, const gdouble *values, const guint *firsts)
{
  gdouble *column = g_new0 (gdouble, oxi_dataset_count_rows (self->table));

  for (guint i = 0; i < self->samples.n_rows; i++)
    column[self->rows[i]] = values[firsts[self->groups[self->rows[i]]]];
  g_ptr_array_add (self->features, column);
  g_ptr_array_add (self->names, g_strconcat (OXI_BASELINE_PREFIX, name, NULL));
}

gboolean
oxi_study_add_baselines (OxiStudy *self, const gchar *const *blood, GError **error)
{
  OxiSamples *samples = &self->samples;
  g_autofree guint *firsts = g_new0 (guint, oxi_dataset_count_rows (self->table));
  guint count = 0;

  for (guint i = samples->n_rows; i-- > 0;)
    firsts[self->groups[self->rows[i]]] = self->rows[i];
  self->names = g_ptr_array_new_null_terminated (1, g_free, TRUE);
  for (guint f = 0; f < samples->n_features; f++)
    g_ptr_array_add (self->names, g_strdup (samples->names[f]));
  for (guint f = 0; f < samples->n_features; f++)
    add_baseline (self, samples->names[f], self->features->pdata[f], firsts);
  for (; *blood; blood++) {
    g_autofree gchar *field = oxi_field_from_heading (*blood);
    g_autofree gdouble *values = oxi_dataset_read_feature (self->table, *blood, error);

    if (!values)
      return FALSE;
    if (oxi_blood_parameter_find (field) < 0)
      return oxi_fail (error, OXI_ERROR_INVALID, _ ("A blood sample cannot give the field “%s”"),
                       field);
    add_baseline (self, field, values, firsts);
  }
  if (self->features->len > OXI_MAX_FEATURES)
    return oxi_fail (error, OXI_ERROR_LIMIT, _ ("A model has at most %d features"),
                     OXI_MAX_FEATURES);

  for (guint i = 0; i < samples->n_rows; i++) {
    guint row = self->rows[i];

    if (!is_complete (self, row, -1, FALSE))
      self->n_incomplete++;
    else if (row != firsts[self->groups[row]])
      self->rows[count++] = row;
  }
  samples->n_rows = count;
  samples->features = (const gdouble *const *) self->features->pdata;
  samples->names = (const gchar *const *) self->names->pdata;
  samples->n_features = self->features->len;
  return count > 0 || oxi_fail (error, OXI_ERROR_INVALID, _ ("%s: No subject has a second sample"),
                                oxi_dataset_get_source (self->table));
}

void
oxi_study_clear (OxiStudy *self)
{
  g_clear_pointer (&self->names, g_ptr_array_unref);
  g_clear_pointer (&self->table, oxi_dataset_free);
  g_clear_pointer (&self->features, g_ptr_array_unref);
  g_free (self->target);
  g_free (self->saturation);
  g_free (self->rows);
  g_free (self->groups);
}
