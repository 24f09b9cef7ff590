/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxidatasetrows.h"

#include <math.h>

gint
oxi_find_usual_column (const OxiDataset *table, const gchar *const *names)
{
  gint column = -1;

  for (; column < 0 && *names; names++)
    column = oxi_dataset_find (table, *names, NULL);
  return column;
}

gint
oxi_find_subjects (const OxiDataset *table, const gchar *name, GError **error)
{
  static const gchar *const usual[] = { "patient", "subject", "patient_id", "subject_id", NULL };

  return name ? oxi_dataset_find (table, name, error) : oxi_find_usual_column (table, usual);
}

guint *
oxi_label_rows (const OxiDataset *table, guint column, GPtrArray *labels)
{
  g_autoptr (GHashTable) numbers = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  guint *rows = g_new0 (guint, oxi_dataset_count_rows (table));

  for (guint row = 0; row < oxi_dataset_count_rows (table); row++) {
    const gchar *text = oxi_dataset_get_text (table, row, column);
    gdouble value = oxi_dataset_get_values (table, column)[row];
    /* Subject 1 is subject 1.0, and A is a. Taking one for two would leak it into its own test. */
    g_autofree gchar *folded = g_utf8_casefold (text ? text : "", -1);
    g_autofree gchar *key = isnan (value) ? g_utf8_normalize (folded, -1, G_NORMALIZE_DEFAULT)
                                          : g_strdup_printf ("%a", value);

    if (!g_hash_table_contains (numbers, key)) {
      g_hash_table_insert (numbers, g_strdup (key), GUINT_TO_POINTER (labels->len));
      g_ptr_array_add (labels, (gpointer) (text ? text : ""));
    }
    rows[row] = GPOINTER_TO_UINT (g_hash_table_lookup (numbers, key));
  }
  return rows;
}

gboolean *
oxi_select_rows (const OxiDataset *table, const gchar *const *conditions, GError **error)
{
  g_autofree gboolean *keep = g_new0 (gboolean, oxi_dataset_count_rows (table) + 1);

  for (guint row = 0; row < oxi_dataset_count_rows (table); row++)
    keep[row] = TRUE;
  for (; conditions && *conditions; conditions++)
    if (!oxi_dataset_filter (table, *conditions, keep, error))
      return NULL;
  return g_steal_pointer (&keep);
}

gdouble *
oxi_read_saturation (const OxiDataset *table, const gchar *name, GError **error)
{
  static const gchar *const usual[] = { "sao2", "so2", "spo2" };
  gdouble *values = name ? oxi_dataset_read_feature (table, name, error) : NULL;

  for (guint i = 0; !name && !values && i < G_N_ELEMENTS (usual); i++)
    values = oxi_dataset_read_feature (table, usual[i], NULL);
  return values;
}

gboolean
oxi_has_simulated_rows (const OxiDataset *table)
{
  gint column = oxi_dataset_find (table, "simulated", NULL);

  for (guint row = 0; column >= 0 && row < oxi_dataset_count_rows (table); row++)
    if (oxi_dataset_get_values (table, column)[row] > 0)
      return TRUE;
  return FALSE;
}
