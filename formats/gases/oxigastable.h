/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/regression/oxidataset.h"

/* What the user said about a table of oxygen and saturation. What is NULL or 0 follows the table.
 */
typedef struct {
  const gchar *po2, *eto2, *spo2;
  /* What takes the pressures to mmHg, and the saturations to per cent. */
  gdouble to_mmhg, to_percent;
  gdouble barometric;
} OxiGasOptions;

/* An OxiNameFunc whose data is the options. */
gboolean oxi_gas_table_expects (const gchar *heading, gconstpointer options);
/* Whether the usual names of oxygen and of a saturation are both among them. */
gboolean oxi_gas_table_has_pairs (const gchar *const *headings);

/* New arrays of the pressures in mmHg and the saturations in %. It adds the units that it inferred
 * to @notes, and fails with a question where it cannot tell. Free both, also after a failure. */
gboolean oxi_gas_table_read (const OxiDataset *table, const OxiGasOptions *options, gdouble **po2,
                             gdouble **spo2, GPtrArray *notes, GError **error);
