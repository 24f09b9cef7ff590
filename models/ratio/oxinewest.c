/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiratios.h"

#include "models/signal/oxifft.h"
#include "models/signal/oxistats.h"

/* So many seconds, and at least so many beats, are the newest. */
#define NEWEST_S 4.5
#define NEWEST_BEATS 3
/* Their ratio is measured when it departs from the block's by the first share, and takes over
 * between the other two. */
#define LEAST_CHANGE 0.02
#define SLIGHT_CHANGE 0.08
#define PLAIN_CHANGE 0.2
/* It must be this many standard errors away, and the two channels must be near multiples of each
 * other, which in movement they are not. */
#define PLAIN_ERRORS 3.0
#define PLAIN_CORRELATION 0.96
/* Blood that loses oxygen hardly changes the infrared pulse. More power than this is movement. */
#define SURGE_POWER 1.5

typedef struct {
  gdouble gain, correlation;
} Likeness;

static Likeness
compare (const gdouble *own, const gdouble *base, gsize n)
{
  OxiProducts products = oxi_multiply_out (own, base, n);

  return (Likeness){ products.ab / products.bb, products.ab / sqrt (products.aa * products.bb) };
}

/* Spares a steady block the filters. */
static gboolean
may_have_changed (OxiBlock *block, guint index, gsize recent, const gdouble *gains)
{
  const OxiTrace *base = oxi_block_get_trace (block, index);
  gsize start = base->length - recent;

  for (guint c = 0; c < oxi_block_get_format (block)->n_channels; c++) {
    const OxiTrace *trace = c == index ? NULL : oxi_block_get_trace (block, c);

    if (trace && (memchr (trace->is_artefact + start, TRUE, recent) ||
                  fabs (compare (trace->slope + start, base->slope + start, recent).gain /
                            (gains[c] / gains[index]) -
                        1) > LEAST_CHANGE))
      return TRUE;
  }
  return FALSE;
}

/* With nothing cut out: a red pulse that has trebled passes for a row of artefacts. */
static void
filter_newest (const OxiTrace *trace, gsize recent, gdouble f, gdouble *pulse)
{
  OxiBand band = { { 0.55 * f, 0.85 * f, 3.3 * f, 4.5 * f }, 1 };
  const gdouble *level = trace->level + trace->length - recent;

  for (gsize i = 0; i < recent; i++)
    pulse[i] = 2 * (level[i] - *(level + i - 1)) / (level[i] + *(level + i - 1));
  oxi_fft_filter (pulse, recent, trace->rate, &band, 1, pulse);
}

gdouble
oxi_find_plain_change (OxiBlock *block, const gdouble *gains, gdouble *newest)
{
  const OxiBlockFormat *format = oxi_block_get_format (block);
  guint index = oxi_find_index_channel (format->wavelength, format->n_channels);
  const OxiTrace *base = oxi_block_get_trace (block, index);
  gdouble f = oxi_block_get_rhythm (block)->frequency, seconds = fmax (NEWEST_S, NEWEST_BEATS / f);
  gsize recent = base ? seconds * base->rate : 0, start = base ? base->length - recent : 0;

  memcpy (newest, gains, format->n_channels * sizeof *gains);
  if (!base || recent >= base->length || memchr (base->is_artefact + start, TRUE, recent) ||
      oxi_dot (base->slope + start, base->slope + start, recent) / recent >
          SURGE_POWER * oxi_dot (base->slope, base->slope, base->length) / base->length ||
      !may_have_changed (block, index, recent, gains))
    return 0;

  g_autofree gdouble *pulses = g_new (gdouble, 2 * recent);
  gdouble change = 0;
  filter_newest (base, recent, f, pulses);
  for (guint c = 0; c < format->n_channels; c++) {
    if (c == index || !oxi_block_get_trace (block, c))
      continue;
    filter_newest (oxi_block_get_trace (block, c), recent, f, pulses + recent);

    Likeness found = compare (pulses + recent, pulses, recent);
    /* The band has about five independent values in each beat. */
    gdouble error = sqrt (fmax (1 / oxi_square (found.correlation) - 1, 0) / (5 * f * seconds));
    gdouble own_change = fabs (found.gain * gains[index] / gains[c] - 1);
    if (found.correlation >= PLAIN_CORRELATION) {
      newest[c] = found.gain * gains[index];
      change = own_change > PLAIN_ERRORS * error ? fmax (change, own_change) : change;
    }
  }
  return oxi_smooth_step (change, SLIGHT_CHANGE, PLAIN_CHANGE);
}
