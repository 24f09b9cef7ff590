/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/oxinames.h"
#include "oximotion.h"
#include "oxispectrum.h"

/* Which of a stream's channels can carry a pulse: its light channels by rising wavelength, or its
 * pleth when it has none. A block numbers its channels in this order. */
typedef struct {
  gdouble rate;
  gsize length;
  guint stride;
  guint n_channels;
  guint column[OXI_MAX_LIGHT_CHANNELS];
  /* 0 for a pleth. */
  guint wavelength[OXI_MAX_LIGHT_CHANNELS];
} OxiBlockFormat;

/* @channels have passed oxi_channels_check(). */
void oxi_block_format_init (OxiBlockFormat *format, const gchar *const *channels, gdouble rate,
                            gsize length);

/* A block of samples, and all that is derived from it alone. Each part is worked out when first
 * asked for, and kept. Not thread-safe. */
typedef struct _OxiBlock OxiBlock;

OxiBlock *oxi_block_new (const OxiBlockFormat *format, const gdouble *frames);
void oxi_block_free (OxiBlock *self);

const OxiBlockFormat *oxi_block_get_format (const OxiBlock *self);
OxiStatus oxi_block_get_faults (const OxiBlock *self, guint channel);
/* Short holes are bridged. With a gap, some samples are NaN. */
const gdouble *oxi_block_get_samples (const OxiBlock *self, guint channel);

/* These two give NULL for a channel with a fatal fault. */
const OxiTrace *oxi_block_get_trace (OxiBlock *self, guint channel);
const OxiSpectrum *oxi_block_get_spectrum (OxiBlock *self, guint channel);

/* The rhythm of the channel that shows the pulse best. */
const OxiRhythm *oxi_block_get_rhythm (OxiBlock *self);
/* That channel, or -1 when all have fatal faults. */
gint oxi_block_get_lead (OxiBlock *self);

/* The lead's beats, timed from its trace's first value. There are none without a pulse, and none in
 * motion. */
const OxiBeat *oxi_block_get_beats (OxiBlock *self, gsize *count);

/* The pulse as told apart from movement, with the infrared as the lead; NULL where there is no need
 * or no way. The rhythm is then this one's. */
const OxiMotion *oxi_block_get_motion (OxiBlock *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OxiBlock, oxi_block_free)
