/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxitracker.h"

/* All that is known of the pulse after some block. It never changes, so threads can share it. */
typedef struct _OxiFinder OxiFinder;

/* For fitting: other weights, and functions that are shown what the networks are. */
typedef struct {
  const OxiWeights *weights;
  void (*see_upstroke) (const OxiUpstroke *upstroke, const gfloat *inputs);
  void (*see_step) (gdouble time, const OxiEvidence *evidence, const OxiTracker *tracker);
} OxiFitting;

/* Goes on from @before with a @block that ends at @time. @before and @fitting may be NULL. */
OxiFinder *oxi_finder_new (const OxiFinder *before, OxiBlock *block, gdouble time,
                           const OxiFitting *fitting);
OxiFinder *oxi_finder_ref (OxiFinder *self);
void oxi_finder_unref (OxiFinder *self);

const OxiPulse *oxi_finder_get_pulse (const OxiFinder *self);
const OxiTracker *oxi_finder_get_tracker (const OxiFinder *self);
/* 1 while the rhythm is uneven, 0 while it is even, and NaN without enough beats. */
gdouble oxi_finder_get_irregular (const OxiFinder *self);
/* Whether the newest @seconds hold beats that are sure on average, with a rate or without. */
gboolean oxi_finder_has_sure_beats (const OxiFinder *self, gdouble seconds);

/* The block with the pulse that it shows by itself; see oxi_block_follow(). */
OxiBlock *oxi_block_follow_own_pulse (OxiBlock *block);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OxiFinder, oxi_finder_unref)
