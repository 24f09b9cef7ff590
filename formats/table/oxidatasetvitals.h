/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/regression/oxidataset.h"
#include "oximeaning.h"

/* An oximeter's readings in a table that is held in memory, such as a study's reference. */

OxiMeanings *oxi_dataset_find_meanings (const OxiDataset *table, const gchar *const *headings);

/* In these @columns, turns every SpO2 into percent, and empties the cells of codes and of values
 * that their flag calls invalid. Those of their @names that are vitals overrule the headings. Adds
 * what it did to @sentences, an array of strings. */
void oxi_dataset_clean_readings (OxiDataset *table, const gint *columns, const gchar *const *names,
                                 guint count, GPtrArray *sentences);
