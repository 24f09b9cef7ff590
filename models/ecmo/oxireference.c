/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxireference.h"

#include "models/vocabulary/oxierror.h"

#include <math.h>

/* The lamp must account for this share of what is read through water. */
#define LEAST_LAMP_SHARE 0.05
/* The span of a measurement, where dark is 0 and water is 1. */
#define DARKEST (-0.001)
#define BRIGHTEST 10.0

const gchar *
oxi_reference_fault_explain (OxiReferenceFault fault)
{
  static const gchar *const reasons[] = {
    [OXI_REFERENCE_MISSING] = N_ ("A reference is missing"),
    [OXI_REFERENCE_DAMAGED] = N_ ("The file of references is damaged"),
    [OXI_REFERENCE_IMPLAUSIBLE] = N_ ("A reference is implausible"),
    [OXI_REFERENCE_DARK_NOT_BELOW] = N_ ("The dark reference is not below the water reference"),
  };

  return _ (reasons[fault]);
}

OxiReferenceFault
oxi_reference_check (const OxiReference *self, gdouble intensity, OxiCapture captured,
                     OxiCapture *needed)
{
  gdouble lamp = self->water - self->dark, share = (intensity - self->dark) / lamp;

  if (isnan (lamp)) {
    *needed = isnan (self->dark) ? OXI_CAPTURE_DARK : OXI_CAPTURE_WATER;
    return OXI_REFERENCE_MISSING;
  }
  if (lamp <= LEAST_LAMP_SHARE * fabs (self->water)) {
    *needed = captured == OXI_CAPTURE_DARK ? OXI_CAPTURE_WATER : OXI_CAPTURE_DARK;
    return lamp > 0 ? OXI_REFERENCE_IMPLAUSIBLE : OXI_REFERENCE_DARK_NOT_BELOW;
  }
  if (!isfinite (share) || (share >= DARKEST && share <= BRIGHTEST)) {
    *needed = OXI_CAPTURE_NONE;
    return OXI_REFERENCE_GOOD;
  }
  *needed = share < DARKEST ? OXI_CAPTURE_DARK : OXI_CAPTURE_WATER;
  return OXI_REFERENCE_IMPLAUSIBLE;
}

gdouble
oxi_reference_find_absorbance (const OxiReference *self, gdouble intensity, OxiStatus *status)
{
  if (!isfinite (intensity))
    *status |= OXI_STATUS_GAP;
  else if (intensity <= self->dark)
    *status |= OXI_STATUS_LOW_SNR;
  else
    return -log10 ((intensity - self->dark) / (self->water - self->dark));
  return NAN;
}

guint
oxi_references_ensure (GArray *references, const gchar *name)
{
  OxiReference unknown = { .dark = NAN, .water = NAN };

  g_strlcpy (unknown.name, name, sizeof unknown.name);
  for (guint i = 0; i < references->len; i++)
    if (g_str_equal (g_array_index (references, OxiReference, i).name, unknown.name))
      return i;
  return g_array_append_val (references, unknown)->len - 1;
}
