/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxidatasetvitals.h"

#include "models/vocabulary/oxierror.h"

#include <math.h>

OxiMeanings *
oxi_dataset_find_meanings (const OxiDataset *table, const gchar *const *headings)
{
  guint count = oxi_dataset_count_columns (table);
  g_autofree OxiColumn *columns = g_new0 (OxiColumn, count + 1);

  for (guint c = 0; c < count; c++)
    columns[c] = (OxiColumn){ .heading = headings[c],
                              .values = oxi_dataset_get_values (table, c),
                              .n_values = oxi_dataset_count_rows (table) };
  return oxi_meanings_find (columns, count, NULL);
}

static gboolean
is_denied (const OxiDataset *table, const OxiMeanings *meanings, guint row, gint flag)
{
  const gchar *text = flag < 0 ? NULL : oxi_dataset_get_text (table, row, flag);

  return text && oxi_meanings_deny (meanings, flag, text, strlen (text));
}

static void
clean_column (OxiDataset *table, const OxiMeanings *meanings, guint column, GPtrArray *sentences)
{
  const OxiMeaning *meaning = &meanings->columns[column];
  gint spo2 = meanings->chosen[OXI_VITAL_SPO2];
  gdouble last = NAN, code = NAN;
  guint n_codes = 0, n_denied = 0;

  for (guint row = 0; row < oxi_dataset_count_rows (table); row++) {
    gdouble stored = oxi_dataset_get_values (table, column)[row],
            value = oxi_reading_convert (stored, meaning->values.scale, meaning->values.resolution),
            beside = spo2 < 0 ? NAN
                              : oxi_dataset_get_values (table, spo2)[row] *
                                    meanings->columns[spo2].values.scale;
    gboolean is_real = stored != meaning->hint.code &&
                       (meaning->hint.vital == OXI_VITAL_SPO2
                            ? oxi_spo2_is_real (value)
                            : oxi_pulse_is_real (value, spo2 < 0 ? NULL : &beside, last));

    if (isnan (stored))
      continue;
    code = is_real ? code : stored;
    n_codes += !is_real;
    if (is_real && is_denied (table, meanings, row, meaning->flag)) {
      is_real = FALSE;
      n_denied++;
    }
    last = is_real ? value : last;
    oxi_dataset_set (table, row, column, is_real ? value : NAN, NULL);
  }

  gchar *conversion = oxi_meanings_describe_conversion (meanings, column);
  if (conversion)
    g_ptr_array_add (sentences, conversion);
  if (n_denied)
    g_ptr_array_add (sentences, oxi_meanings_describe_denied (meanings, column, n_denied));
  if (n_codes)
    g_ptr_array_add (sentences, g_strdup_printf (_ ("Left out the codes for no value, such as %g, "
                                                    "in column %s (count: %u)"),
                                                 code, meaning->label, n_codes));
}

void
oxi_dataset_clean_readings (OxiDataset *table, const gint *columns, const gchar *const *names,
                            guint count, GPtrArray *sentences)
{
  g_autofree const gchar **headings = g_memdup2 (
      oxi_dataset_get_names (table), (oxi_dataset_count_columns (table) + 1) * sizeof *headings);

  for (guint i = 0; i < count; i++)
    if (oxi_vital_find (names[i]) >= 0)
      headings[columns[i]] = names[i];

  g_autoptr (OxiMeanings) meanings = oxi_dataset_find_meanings (table, headings);
  /* The pulses first, since the SpO2 beside one tells whether it is a code. */
  for (gint vital = OXI_VITAL_PULSE_RATE; vital >= OXI_VITAL_SPO2; vital--) {
    for (guint i = 0; i < count; i++) {
      OxiMeaning *meaning = &meanings->columns[columns[i]];

      if (meaning->hint.vital == vital && !meaning->hint.is_flag) {
        clean_column (table, meanings, columns[i], sentences);
        /* It may be listed twice. */
        meaning->hint.vital = -1;
      }
    }
  }
}
