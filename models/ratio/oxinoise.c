/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What is left of a channel when the lead's multiple is taken out is the noise of the two: sensor
 * noise, and any movement. The pulse's own variation is common to both, and does not count. */

#include "oxiratios.h"

#include "models/block/oxiblockparts.h"
#include "models/signal/oxistats.h"

#define LOWEST_MULTIPLE 0.7
#define HIGHEST_MULTIPLE 3.3

/* The variance of one channel's gain against another, relative to that gain. */
static gdouble
measure_variance (const OxiSpectrum *own, const OxiSpectrum *lead, gdouble fundamental)
{
  gsize first, end = oxi_spectrum_find_bins (own, LOWEST_MULTIPLE * fundamental,
                                             HIGHEST_MULTIPLE * fundamental, &first);
  OxiProducts band = oxi_spectrum_multiply_out (own, lead, first, end);

  /* A band of B Hz over T seconds has 2 B T independent values. */
  gdouble explained = band.ab * band.ab / band.bb,
          values = 2 * (end - first) * own->bin_hz * 2 / own->lobe_hz;
  return MAX (band.aa - explained, 0) / explained / MAX (values - 1, 1);
}

static void
measure_noise (OxiBlock *block, gpointer result)
{
  gdouble *noise = result;
  const OxiRhythm *rhythm = oxi_block_get_rhythm (block);
  guint n_channels = oxi_block_get_format (block)->n_channels, lead = oxi_block_get_lead (block);
  gdouble least = NAN;

  for (guint c = 0; c < n_channels; c++) {
    const OxiSpectrum *spectrum =
        rhythm->status || c == lead ? NULL : oxi_block_get_spectrum (block, c);

    noise[c] = spectrum ? measure_variance (spectrum, oxi_block_get_spectrum (block, lead),
                                            rhythm->frequency)
                        : NAN;
    least = fmin (least, noise[c]);
  }
  /* The lead and the best other channel cannot be told apart, so they share their variance. */
  for (guint c = 0; c < n_channels; c++)
    noise[c] = sqrt (c == lead ? least / 2 : noise[c] - least / 2);
}

const gdouble *
oxi_measure_noise (OxiBlock *block)
{
  static const OxiBlockPart part = { OXI_MAX_LIGHT_CHANNELS * sizeof (gdouble), measure_noise, NULL,
                                     TRUE };

  return oxi_block_get_part (block, &part);
}
