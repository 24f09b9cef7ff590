/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxifollowup.h"

#include <math.h>

#define FEWEST_ROWS 20

static void
read_row (const OxiDataset *table, guint row, gdouble *values)
{
  for (guint column = 0; column < oxi_dataset_count_columns (table); column++)
    values[column] = oxi_dataset_get_values (table, column)[row];
}

static gint
compare_groups (gconstpointer a, gconstpointer b, gpointer data)
{
  const guint *groups = data;

  return (gint) groups[*(const guint *) a] - (gint) groups[*(const guint *) b];
}

static void
add_subject (OxiFollowUp *self, OxiEstimator *estimator, guint output, const guint *rows,
             guint n_rows)
{
  g_autofree gdouble *values = g_new (gdouble, oxi_dataset_count_columns (self->table));
  g_autofree gdouble *plain = g_new (gdouble, n_rows);
  OxiBloodSample sample = oxi_blood_sample_empty ();
  OxiStatus status = OXI_STATUS_OK;

  for (guint i = 1; i < n_rows; i++) {
    read_row (self->table, rows[i], values);
    plain[i] = oxi_estimator_process (estimator, output, values, &status).value;
  }
  for (guint p = 0; p < OXI_N_BLOOD_PARAMETERS; p++)
    sample.value[p] = self->blood[p] ? self->blood[p][rows[0]] : NAN;
  read_row (self->table, rows[0], values);
  self->n_subjects++;
  if (!oxi_estimator_adjust (estimator, &sample, values, NULL)) {
    self->n_refused++;
    return;
  }

  for (guint i = 1; i < n_rows; i++) {
    read_row (self->table, rows[i], values);
    OxiEstimate estimate = oxi_estimator_process (estimator, output, values, &status);
    gdouble square = pow (estimate.value - self->target[rows[i]], 2);

    if (isnan (square + plain[i]) || (self->only && estimate.polynomial != self->only)) {
      self->n_withheld++;
      continue;
    }
    self->n_rows++;
    self->squares += square;
    self->plain_squares += pow (plain[i] - self->target[rows[i]], 2);
    square /= pow (estimate.spread, 2);
    self->near_squares += estimate.nearness * square;
    self->far_squares += (1 - estimate.nearness) * square;
    self->nearness += estimate.nearness;
  }
  oxi_estimator_adjust (estimator, NULL, NULL, NULL);
}

void
oxi_follow_up_add (OxiFollowUp *self, OxiEstimator *estimator, guint output, const guint *rows,
                   guint n_rows)
{
  g_autoptr (GArray) sorted =
      g_array_append_vals (g_array_new (FALSE, FALSE, sizeof (guint)), rows, n_rows);

  /* The sort is stable. */
  g_array_sort_with_data (sorted, compare_groups, (gpointer) self->groups);
  rows = &g_array_index (sorted, guint, 0);
  for (guint first = 0, end = 1; first < n_rows; first = end++) {
    while (end < n_rows && self->groups[rows[end]] == self->groups[rows[first]])
      end++;
    if (end - first > 1)
      add_subject (self, estimator, output, rows + first, end - first);
  }
}

void
oxi_follow_up_store (const OxiFollowUp *self, OxiPolynomial *polynomial)
{
  gdouble farness = self->n_rows - self->nearness;

  polynomial->near_rmse =
      self->nearness >= FEWEST_ROWS ? sqrt (self->near_squares / self->nearness) : NAN;
  polynomial->far_rmse = farness >= FEWEST_ROWS ? sqrt (self->far_squares / farness) : NAN;
}

void
oxi_follow_up_report (const OxiFollowUp *self, OxiReport *report, JsonBuilder *json)
{
  gdouble rmse = sqrt (self->squares / self->n_rows),
          without = sqrt (self->plain_squares / self->n_rows);

  if (self->n_subjects == 0)
    return;
  if (self->n_rows > 0)
    oxi_report_add_text (report,
                         _ ("With each subject's first sample as the reference, the RMSE of %u "
                            "later rows is %.2f; without, it is %.2f."),
                         self->n_rows, rmse, without);
  if (self->n_refused || self->n_withheld)
    oxi_report_add_text (report,
                         _ ("First samples refused as a reference: %u of %u. Later rows that lack "
                            "an estimate with or without it: %u."),
                         self->n_refused, self->n_subjects, self->n_withheld);
  json_builder_begin_object (json_builder_set_member_name (json, "adjusted"));
  oxi_json_add_number (json, "n", self->n_rows);
  oxi_json_add_number (json, "rmse", rmse);
  oxi_json_add_number (json, "rmse_without", without);
  oxi_json_add_number (json, "subjects", self->n_subjects);
  oxi_json_add_number (json, "refused", self->n_refused);
  oxi_json_add_number (json, "withheld", self->n_withheld);
  json_builder_end_object (json);
}
