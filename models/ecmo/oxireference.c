/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxireference.h"

#include <math.h>

gdouble
oxi_reference_find_absorbance (const OxiReference *self, gdouble intensity, OxiStatus *status)
{
  if (!(self->water > self->dark))
    *status |= OXI_STATUS_NO_REFERENCE;
  else if (!isfinite (intensity))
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
