/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxitones.h"
#include "oxiupstrokes.h"

/* What one moment says of the pulse. Every value is of the order of 1. */
typedef struct {
  /* What speaks for each rate, or against it. The tracker adds rows for what it expected. */
  _Alignas(OXI_ROW_ALIGNMENT) gfloat clues[OXI_N_CLUES + OXI_N_PRIORS][OXI_N_RATES];
  /* What tells how far each clue can be trusted. */
  gfloat circumstances[OXI_N_CIRCUMSTANCES];
  /* The rate that counting the beats gives, or NaN. */
  gdouble count;
  /* Whether likely beats fill the span, and whether they leave no doubt. */
  gboolean has_likely_beats, has_clear_beats;
  /* The light's size against that of the usual pulse. */
  gdouble surge;
} OxiEvidence;

/* What the light has been like. All zero means that there is no history. */
typedef struct {
  /* For each channel: the logarithm of its size while it had beats, and for how many steps. */
  gfloat size[OXI_MAX_LIGHT_CHANNELS], steps[OXI_MAX_LIGHT_CHANNELS];
  gfloat spectrum[OXI_N_RATES], effort;
  /* The rate that was last shown, unless that is long ago; the finder sets it. */
  gdouble rate;
} OxiHabits;

/* For the moment @age seconds before the block's end. @upstrokes are those known by then, which is
 * up to the time @known. The habits take a step of about a second. */
void oxi_gather_evidence (OxiBlock *block, gint polarity, gdouble age, const OxiUpstroke *upstrokes,
                          gsize n_upstrokes, gdouble known, OxiHabits *habits,
                          OxiEvidence *evidence);
