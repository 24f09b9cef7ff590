/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

typedef enum {
  OXI_METHOD_OLS,
  OXI_METHOD_PLS,
  OXI_METHOD_PCR,
  OXI_METHOD_DIFFERENCE,
} OxiMethod;

typedef enum {
  OXI_SCALE_ZSCORE,
  OXI_SCALE_MINMAX,
  OXI_SCALE_NONE,
} OxiScale;

typedef struct {
  OxiMethod method;
  /* For PLS and PCR. Fewer are taken where the terms have fewer dimensions. */
  guint components;
  /* 1 for linear terms; 2 adds squares and products; 3 adds those of three factors. */
  guint degree;
  /* Applies to the expanded terms. */
  OxiScale scale;
  /* Weighs the rows so that every tenth of the target's range counts the same. */
  gboolean balance;
  /* For the difference method: the most MetHb in the rows that its two curves are fitted on. */
  gdouble baseline;
} OxiFitOptions;
