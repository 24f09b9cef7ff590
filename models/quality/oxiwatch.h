/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/block/oxiblock.h"
#include "models/pulse/oxifinder.h"
#include "oxistillness.h"

/* Watches for a pulse that stops, and for a probe that comes off, and remembers either until a
 * pulse is back. All zero means that there is no history. */
typedef struct {
  OxiBlockFormat format;
  OxiStillness channels[OXI_MAX_LIGHT_CHANNELS];
  /* The last block's end, and how many of its newest samples did not fill a point. */
  gdouble time;
  gsize n_left;
  /* In seconds: for how long the usual beat has been learnt, the pulse's recent record, and for how
   * long it has gone on in what counts as stillness. */
  gdouble learnt, trust, weak_time;
  /* What holds for every channel. */
  OxiStatus status;
} OxiWatch;

/* Returns the status. @finder is the built-in search after this block, and @time the block's end.
 */
OxiStatus oxi_watch_process (OxiWatch *self, OxiBlock *samples, const OxiFinder *finder,
                             gdouble time);
/* For how many seconds a channel has shown nothing of a beat's size. */
gdouble oxi_watch_get_stillness (const OxiWatch *self, guint channel);
