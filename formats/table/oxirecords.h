/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxitable.h"

/* Rows of a table of records: one that may have text, units and remarks. */

typedef enum {
  OXI_RECORD_DATA,
  /* No number, and only such things as "%" and "mmHg". */
  OXI_RECORD_UNITS,
  /* A remark, a total or a repeated header. */
  OXI_RECORD_OTHER,
  OXI_RECORD_TOO_WIDE,
} OxiRecordKind;

OxiRecordKind oxi_records_classify (const OxiTable *table, const OxiRow *row);
/* The error for OXI_RECORD_TOO_WIDE. */
gboolean oxi_records_refuse_wide (const OxiTable *table, const OxiRow *row, GError **error);

/* Reads a number, also with a unit after it, as in "97 %". @unit is then that, and else empty. */
gboolean oxi_records_read_number (const OxiTable *table, const OxiCell *cell, gdouble *value,
                                  OxiCell *unit);
