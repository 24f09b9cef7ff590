/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/vocabulary/oxistatus.h"

#define OXI_MAX_REFERENCES 256

/* What one detector reads at one wavelength with the lamp off, and through water. NaN until known.
 */
typedef struct {
  /* As in "in_663". */
  gchar name[32];
  gdouble dark, water;
} OxiReference;

/* The decadic absorbance, which may be negative; or NaN, with the reason added to @status. */
gdouble oxi_reference_find_absorbance (const OxiReference *self, gdouble intensity,
                                       OxiStatus *status);

/* The reference of that name in an array of them, which gets an unknown one if it has none. */
guint oxi_references_ensure (GArray *references, const gchar *name);
