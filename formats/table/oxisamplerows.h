/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxichannelmap.h"
#include "oxitable.h"
#include "oxitimecolumn.h"

/* Turns a table's rows into samples, and passes over the lines that are none. */
typedef struct {
  OxiTable *table;
  OxiChannelMap map;
  OxiTimeColumn time;
  /* The first column holds numbers, so a word there marks a footer. */
  gboolean starts_with_number;
  /* The digits before the decimal mark in the last channel of the last row. */
  gsize last_digits;
  /* Damaged lines since the last row; each is a lost sample if another row follows. */
  guint64 damaged;
  gboolean has_started;
} OxiSampleRows;

gboolean oxi_sample_rows_init (OxiSampleRows *self, GInputStream *stream, const gchar *mapping,
                               const OxiSensor *sensor, GCancellable *cancellable, GError **error);
void oxi_sample_rows_clear (OxiSampleRows *self);

typedef struct {
  /* In the time column's unit, or NaN. */
  gdouble stamp;
  guint64 lost_before;
  gdouble values[OXI_MAX_CHANNELS];
} OxiSampleRow;

/* FALSE at the end, or with an error. */
gboolean oxi_sample_rows_next (OxiSampleRows *self, OxiSampleRow *sample, GCancellable *cancellable,
                               GError **error);
