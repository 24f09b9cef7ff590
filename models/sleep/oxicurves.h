/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/dissociation/oxiodc.h"

typedef struct {
  gchar *label;
  /* Of OxiPair. */
  GArray *pairs;
  guint n_rows;
  gdouble lag, target;
  /* Whether the pairs follow each other too closely to be independent. */
  gboolean is_successive;
  OxiStatus status;
  OxiOdc fit;
  gdouble *predictions;
} OxiPatient;

/* The dissociation curves of one table. */
typedef struct {
  OxiPatient *patients;
  guint n_patients;
  gboolean is_simulated;
} OxiCurves;

void oxi_curves_free (OxiCurves *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OxiCurves, oxi_curves_free)
