/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

#define OXI_RESAMPLED_CHANNELS 3

/* Draws straight lines between frames that come at uneven times, and reads them off evenly. */
typedef struct {
  gdouble rate;
  /* The time of output frame 0, and the number of the next; the start is NaN before any input. */
  gdouble start;
  guint64 position;
  gdouble last_time, last[OXI_RESAMPLED_CHANNELS];
} OxiResampler;

void oxi_resampler_reset (OxiResampler *self);

/* Whether a frame at this time is too far from the last to go on from. */
gboolean oxi_resampler_is_broken_by (const OxiResampler *self, gdouble time);

/* Appends the output frames up to @time to an array of doubles. Across a gap they are NaN. */
void oxi_resampler_process (OxiResampler *self, gdouble time, const gdouble *frame, GArray *output);
