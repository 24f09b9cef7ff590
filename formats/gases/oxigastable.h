/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "tools/common/oxicommand.h"

/* What the user said about a table of oxygen and saturation. Any of it may be NULL. */
typedef struct {
  gchar *po2, *eto2, *spo2, *pressure_unit, *saturation_unit, *barometric;
} OxiGasOptions;

/* An OxiNameFunc whose data is the options. */
gboolean oxi_gas_table_expects (const gchar *heading, gconstpointer options);

/* New arrays of the pressures in mmHg and the saturations in %. It says which units it inferred,
 * and fails with a question where it cannot tell. Free both, also after a failure. */
gboolean oxi_gas_table_read (const OxiDataset *table, const OxiGasOptions *options, gdouble **po2,
                             gdouble **spo2, GError **error);
