/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxitable.h"

/* Rows of a table of records: one that has a header, and may have text, units and remarks. */

typedef enum {
  OXI_RECORD_DATA,
  /* No number, and only such things as "%" and "mmHg". */
  OXI_RECORD_UNITS,
  /* A remark, a total or a repeated header. */
  OXI_RECORD_OTHER,
  OXI_RECORD_TOO_WIDE,
} OxiRecordKind;

/* As oxi_table_new(), but the line with most expected names is the header, even above text. */
OxiTable *oxi_records_open (GInputStream *stream, OxiNameFunc is_expected, gconstpointer data,
                            GCancellable *cancellable, GError **error);

OxiRecordKind oxi_records_classify (const OxiTable *table, const OxiRow *row);
/* The error for OXI_RECORD_TOO_WIDE. */
gboolean oxi_records_refuse_wide (const OxiTable *table, const OxiRow *row, GError **error);

/* Reads a number, also with a unit after it, as in "97 %". @unit is then that, and else empty. */
gboolean oxi_records_read_number (const OxiTable *table, const OxiCell *cell, gdouble *value,
                                  OxiCell *unit);
