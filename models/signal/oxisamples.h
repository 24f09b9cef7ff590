/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/vocabulary/oxinames.h"

/* Which of a stream's channels can carry a pulse: its light channels by rising wavelength, or its
 * pleths when it has none. A block numbers its channels in this order. */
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

/* A block's channels, each on its own. Short holes are bridged; with a gap, some samples are NaN.
 */
typedef struct {
  OxiBlockFormat format;
  const gdouble *values[OXI_MAX_LIGHT_CHANNELS];
  OxiStatus faults[OXI_MAX_LIGHT_CHANNELS];
  /* In g, as it came; NULL unless the caller sets it. */
  const gdouble *acceleration[OXI_N_AXES];
} OxiBlockSamples;

/* Free it with g_free(). */
OxiBlockSamples *oxi_samples_new (const OxiBlockFormat *format, const gdouble *frames);
