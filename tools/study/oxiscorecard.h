/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "formats/json/oxijson.h"
#include "formats/table/oxidatasetrows.h"
#include "tools/common/oxicommand.h"

/* The statistics and plots of estimates against a table's reference, for calibrate and score. */
typedef struct {
  const OxiDataset *table;
  const gchar *target_name;
  /* One for each row; a row with a NaN estimate takes no part. */
  const gdouble *target, *estimates;
  /* For the figures by decade; may be NULL. */
  const gdouble *saturation;
  /* Columns to break the figures down by, ending with NULL. */
  const gchar *const *by;
  /* The field that is estimated; NULL where the rows are no trial on subjects. */
  const gchar *field;
  /* The column of subjects; NULL for one with a usual name, if there is one. */
  const gchar *subject;
  /* Each row's uncertainty, or NULL; and whether that depends on the row. */
  const gdouble *stated;
  gboolean has_spread;
} OxiScorecard;

/* Adds the pooled figures as the member @key, and then "trial", "uncertainty", "by" and
 * "by_saturation". */
gboolean oxi_scorecard_add (const OxiScorecard *card, const gchar *key, OxiReport *report,
                            JsonBuilder *json, GError **error);

/* Warns when the estimates are hardly better than those of @means. */
void oxi_scorecard_compare (const OxiScorecard *card, const gdouble *means, OxiReport *report,
                            JsonBuilder *json);

/* Warns when a monitor would withhold many values: @n_outside of @n_tested rows lie outside the
 * model's range, or the error makes every value imprecise. */
void oxi_scorecard_check_withheld (const OxiScorecard *card, guint n_outside, guint n_tested,
                                   OxiReport *report, JsonBuilder *json);
/* The same, where rows have estimates even if they are not @covered by that range. */
void oxi_scorecard_check_coverage (const OxiScorecard *card, const gboolean *covered,
                                   OxiReport *report, JsonBuilder *json);
