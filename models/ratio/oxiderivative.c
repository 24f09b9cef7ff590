/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The derivative method of Gewiß 2019: the median of a'/b', times mean(b)/mean(a). */

#include "oxiratios.h"

#include "models/signal/oxikernel.h"
#include "models/signal/oxistats.h"

#define REACH 2

/* A central difference peaks at a quarter of the rate. From 50 Hz on that is too high to damp what
 * lies above 15 Hz, so the wider kernel takes over. */
OXI_KERNEL static void
differentiate (const OxiTrace *trace, gsize n, gfloat *restrict derivative,
               gfloat *restrict inverse)
{
  gdouble outer = trace->rate >= 50 ? 0.5 : 0, scale = 1 / trace->dc;

  for (gsize i = 0; i < n; i++) {
    const gdouble *level = trace->level + i + REACH;

    derivative[i] = (level[1] - level[-1] + outer * (level[2] - level[-2])) * scale;
  }
  for (gsize i = 0; trace->artefact_share > 0 && i < n; i++)
    derivative[i] = trace->is_artefact[i + REACH] ? NAN : derivative[i];
  for (gsize i = 0; i < n; i++)
    inverse[i] = 1 / derivative[i];
}

OXI_KERNEL static void
multiply (const gfloat *a, const gfloat *b, gsize n, gfloat *restrict product)
{
  for (gsize i = 0; i < n; i++)
    product[i] = a[i] * b[i];
}

OxiStatus
oxi_extract_derivative (OxiBlock *block, OxiDerivativeHints *hints, OxiRatios *ratios)
{
  guint n_channels = oxi_block_get_format (block)->n_channels;
  gint lead = oxi_block_get_lead (block);

  if (lead < 0)
    return OXI_STATUS_OK;

  gsize n = oxi_block_get_trace (block, lead)->length - 2UL * REACH;
  g_autofree gfloat *derivatives = g_new (gfloat, n * (n_channels + 2));
  gfloat *inverse = derivatives + n * n_channels, *quotients = inverse + n;
  for (guint b = 0; b < n_channels; b++) {
    if (!oxi_block_get_trace (block, b))
      continue;
    differentiate (oxi_block_get_trace (block, b), n, derivatives + n * b, inverse);
    for (guint a = 0; a < b; a++) {
      if (!oxi_block_get_trace (block, a))
        continue;
      multiply (derivatives + n * a, inverse, n, quotients);
      ratios->ratio[a][b] = oxi_median_near (quotients, n, &hints->pairs[a][b]);
    }
  }
  return OXI_STATUS_OK;
}
