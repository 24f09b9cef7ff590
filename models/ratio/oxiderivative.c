/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The derivative method of Gewiß 2019: the median of a'/b', times mean(b)/mean(a). */

#include "oxiratios.h"

#include "models/signal/oxistats.h"

#define REACH 2

/* A central difference peaks at a quarter of the rate. From 50 Hz on that is too high to damp what
 * lies above 15 Hz, so the wider kernel takes over. */
static void
differentiate (const OxiTrace *trace, gsize n, gdouble *derivative)
{
  gdouble outer = trace->rate >= 50 ? 0.5 : 0;

  for (gsize i = 0; i < n; i++) {
    const gdouble *level = trace->level + i + REACH;

    derivative[i] = trace->is_artefact[i + REACH]
                        ? NAN
                        : (level[1] - level[-1] + outer * (level[2] - level[-2])) / trace->dc;
  }
}

static gdouble
median_quotient (const gdouble *over, const gdouble *under, gsize n, gdouble *scratch)
{
  gsize count = 0;

  for (gsize i = 0; i < n; i++) {
    scratch[count] = over[i] / under[i];
    count += isfinite (scratch[count]) != 0;
  }
  return oxi_median (scratch, count);
}

OxiStatus
oxi_extract_derivative (OxiBlock *block, OxiRatios *ratios)
{
  guint n_channels = oxi_block_get_format (block)->n_channels;
  const gdouble *derivatives[OXI_MAX_LIGHT_CHANNELS] = { NULL };
  g_autofree gdouble *scratch = NULL;
  gsize n = 0;

  for (guint b = 0; b < n_channels; b++) {
    const OxiTrace *trace = oxi_block_get_trace (block, b);

    if (!trace)
      continue;
    if (!scratch) {
      n = trace->length - 2UL * REACH;
      scratch = g_new (gdouble, n * (n_channels + 1));
    }
    differentiate (trace, n, scratch + n * (b + 1));
    derivatives[b] = scratch + n * (b + 1);
    for (guint a = 0; a < b; a++)
      if (derivatives[a])
        ratios->ratio[a][b] = median_quotient (derivatives[a], derivatives[b], n, scratch);
  }
  return OXI_STATUS_OK;
}
