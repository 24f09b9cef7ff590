/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oximotion.h"

#include "models/block/oxiblockparts.h"
#include "models/pulse/oxiviews.h"
#include "models/signal/oxifft.h"
#include "models/signal/oxistats.h"

/* Shorter light reaches other vessels, so its pulse differs even at rest. */
#define SHORTEST_DEEP_NM 620
/* A resting finger has less of oxi_mismatch(). Movement has more in this share of the stretches,
 * which hold about two beats each. */
#define LARGEST_MISMATCH 0.012
#define STRETCH_S 1.5
#define LASTING_SHARE 0.7
/* Of the power in the pulse's band. Even noise has half as much around the harmonics. */
#define LEAST_SHARE 0.65

static void
correlate_channels (OxiBlock *block, gpointer result)
{
  const OxiRhythm *rhythm = oxi_block_get_rhythm (block);
  gdouble *correlations = result;

  for (gint c = 0; c < (gint) oxi_block_get_format (block)->n_channels; c++) {
    const OxiSpectrum *own = rhythm->status ? NULL : oxi_block_get_spectrum (block, c);

    correlations[c] =
        !own ? NAN
        : c == rhythm->lead
            ? 1
            : oxi_spectrum_correlate (own, oxi_block_get_spectrum (block, rhythm->lead),
                                      rhythm->frequency);
  }
}

const gdouble *
oxi_block_get_correlations (OxiBlock *block)
{
  static const OxiBlockPart part = { OXI_MAX_LIGHT_CHANNELS * sizeof (gdouble), correlate_channels,
                                     NULL, TRUE };

  return oxi_block_get_part (block, &part);
}

/* A short jolt does not count, since the extractors can work around it. */
static gboolean
mismatch_lasts (const OxiTrace *a, const OxiTrace *b, gdouble low)
{
  OxiBand band = { { 0.7 * low, low, OXI_MOVEMENT_HIGH_HZ, 1.5 * OXI_MOVEMENT_HIGH_HZ }, 1 };
  gsize n = a->length, span = STRETCH_S * a->rate, stretches = 0, mismatched = 0;
  g_autofree gdouble *x = g_new (gdouble, 2 * n);

  for (gsize i = 0; i < n; i++) {
    x[i] = b->is_artefact[i] ? 0 : a->slope[i];
    x[n + i] = a->is_artefact[i] ? 0 : b->slope[i];
  }
  oxi_fft_filter (x, n, a->rate, &band, 1, x);
  oxi_fft_filter (x + n, n, a->rate, &band, 1, x + n);
  for (gsize end = n; end >= span; end -= span, stretches++) {
    if (memchr (a->is_artefact + end - span, TRUE, span))
      continue;

    OxiProducts products = oxi_multiply_out (x + end - span, x + n + end - span, span);
    mismatched += oxi_mismatch (products.aa, products.bb, products.ab) > LARGEST_MISMATCH;
  }
  return mismatched >= LASTING_SHARE * stretches;
}

/* Moving venous blood has a ratio of its own, so the channels stop being multiples of each other.
 * Tapping is as regular as a pulse, and only this tells them apart. It shows in most channels,
 * where a bad LED shows in one. */
static void
find_movement (OxiBlock *self, gpointer is_moving)
{
  const OxiBlockFormat *format = oxi_block_get_format (self);
  gint lead = oxi_block_get_lead (self);
  gdouble low = oxi_find_movement_edge (oxi_block_get_rhythm (self)->frequency);
  guint compared = 0, mismatched = 0;

  for (gint c = 0;
       lead >= 0 && format->wavelength[lead] >= SHORTEST_DEEP_NM && c < (gint) format->n_channels;
       c++) {
    if (c == lead || format->wavelength[c] < SHORTEST_DEEP_NM ||
        oxi_block_get_correlations (self)[c] < OXI_LEAST_CORRELATION ||
        oxi_block_get_faults (self, c))
      continue;
    compared++;
    mismatched +=
        oxi_spectrum_measure_mismatch (oxi_block_get_spectrum (self, c),
                                       oxi_block_get_spectrum (self, lead),
                                       low) > LARGEST_MISMATCH &&
        mismatch_lasts (oxi_block_get_trace (self, c), oxi_block_get_trace (self, lead), low);
  }
  *(gboolean *) is_moving = 3 * mismatched > compared && mismatched >= MIN (compared, 2);
}

gboolean
oxi_block_is_moving (OxiBlock *block)
{
  static const OxiBlockPart part = { sizeof (gboolean), find_movement, NULL, TRUE };

  return *(const gboolean *) oxi_block_get_part (block, &part);
}

static void
find_dominance (OxiBlock *block, gpointer is_dominant)
{
  const OxiRhythm *rhythm = oxi_block_get_rhythm (block);

  *(gboolean *) is_dominant =
      !rhythm->status &&
      (oxi_spectrum_measure_share (oxi_block_get_spectrum (block, rhythm->lead),
                                   rhythm->frequency) >= LEAST_SHARE ||
       (rhythm->has_beats && oxi_block_get_likeness (block) >= OXI_LEAST_LIKENESS));
}

gboolean
oxi_pulse_is_dominant (OxiBlock *block)
{
  static const OxiBlockPart part = { sizeof (gboolean), find_dominance, NULL, TRUE };

  return *(const gboolean *) oxi_block_get_part (block, &part);
}

/* Movement that is far stronger than the pulse leaves the channels nearly alike again. */
static gboolean
is_swamped (OxiBlock *block)
{
  guint red, infrared;

  return !oxi_pulse_is_dominant (block) &&
         oxi_block_find_mismatch (block,
                                  oxi_find_movement_edge (oxi_block_get_rhythm (block)->frequency),
                                  &red, &infrared);
}

gboolean
oxi_is_lost_in_movement (OxiBlock *block)
{
  return !oxi_block_get_rhythm (block)->status && !oxi_block_get_motion (block) &&
         (oxi_block_is_shaken (block) || oxi_block_is_moving (block) || is_swamped (block));
}
