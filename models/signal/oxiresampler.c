/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiresampler.h"

#include <math.h>

#define LONGEST_BRIDGED_S 0.25
#define LONGEST_GAP_S 60.0
/* Containers round their timestamps to milliseconds. */
#define ROUNDING_S 0.001

void
oxi_resampler_reset (OxiResampler *self)
{
  self->start = self->last_time = NAN;
  self->position = 0;
}

gboolean
oxi_resampler_is_broken_by (const OxiResampler *self, gdouble time)
{
  return time - self->last_time > LONGEST_GAP_S || time - self->last_time < -LONGEST_BRIDGED_S;
}

void
oxi_resampler_process (OxiResampler *self, gdouble time, const gdouble *frame, GArray *output)
{
  gdouble span = time - self->last_time;

  if (span <= 0)
    return;
  self->start = isnan (self->start) ? time : self->start;
  for (; self->start + self->position / self->rate <= time + ROUNDING_S; self->position++) {
    gdouble at = self->start + self->position / self->rate;

    for (guint c = 0; c < OXI_RESAMPLED_CHANNELS; c++) {
      gdouble value = at >= time - ROUNDING_S ? frame[c]
                      : span > LONGEST_BRIDGED_S
                          ? NAN
                          : frame[c] + (self->last[c] - frame[c]) * (time - at) / span;

      g_array_append_val (output, value);
    }
  }
  self->last_time = time;
  memcpy (self->last, frame, sizeof self->last);
}
