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

/* The field reference_fault holds these numbers. */
typedef enum {
  OXI_REFERENCE_GOOD,
  OXI_REFERENCE_MISSING,
  OXI_REFERENCE_DAMAGED,
  OXI_REFERENCE_IMPLAUSIBLE,
  OXI_REFERENCE_DARK_NOT_BELOW,
} OxiReferenceFault;

/* And reference_needed and capturing hold these. */
typedef enum {
  OXI_CAPTURE_NONE,
  OXI_CAPTURE_DARK,
  OXI_CAPTURE_WATER
} OxiCapture;

/* For any but OXI_REFERENCE_GOOD. */
const gchar *oxi_reference_fault_explain (OxiReferenceFault fault);

/* Judges it by itself, and by an @intensity that is being measured. Where either reference may be
 * at fault, the one that was not @captured last is @needed. */
OxiReferenceFault oxi_reference_check (const OxiReference *self, gdouble intensity,
                                       OxiCapture captured, OxiCapture *needed);

/* For a good reference: the decadic absorbance, which may be negative; or NaN, with the reason
 * added to @status. */
gdouble oxi_reference_find_absorbance (const OxiReference *self, gdouble intensity,
                                       OxiStatus *status);

/* The reference of that name in an array of them, which gets an unknown one if it has none. */
guint oxi_references_ensure (GArray *references, const gchar *name);
