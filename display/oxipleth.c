/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxipleth.h"

#include "models/vocabulary/oxinames.h"

#include <math.h>

#define BASELINE_S 0.7
#define SHRINK_S 5.0
#define HEADROOM 1.45
/* Light that pulses by less than this share is drawn smaller, so that noise does not pass for a
 * pulse. */
#define WEAKEST_PULSE 1e-3
#define LONGEST_BRIDGED_S 0.25
#define LATEST_S 1e12

void
oxi_pleth_reset (OxiPleth *self)
{
  *self = (OxiPleth){ .baseline = NAN, .last_time = -INFINITY, .last = NAN };
  for (guint i = 0; i < OXI_PLETH_POINTS; i++)
    self->points[i] = NAN;
}

/* The pleth, or else the light nearest to infrared; -1 if there is neither. */
static gint
choose_channel (const gchar *const *channels)
{
  gint best = -1, nearest = G_MAXINT;

  for (gint c = 0; channels[c]; c++) {
    gint nm = oxi_channel_wavelength (channels[c]), distance = nm ? ABS (nm - 905)
                                                               : g_str_equal (channels[c], "pleth")
                                                                   ? -1
                                                                   : G_MAXINT;

    best = distance < nearest ? c : best;
    nearest = MIN (nearest, distance);
  }
  return best;
}

static gdouble
scale_sample (OxiPleth *self, gdouble sample, gdouble rate, gboolean is_light)
{
  if (!isfinite (sample))
    return self->baseline = NAN;
  self->baseline = isfinite (self->baseline)
                       ? self->baseline + (sample - self->baseline) / (BASELINE_S * rate)
                       : sample;

  /* More blood lets less light through. */
  gdouble swing = is_light ? self->baseline - sample : sample - self->baseline;
  self->size = fmax (fabs (swing), self->size * (1 - 1 / (SHRINK_S * rate)));
  /* The scale follows slowly, or it would flatten every peak. */
  self->scale += (HEADROOM * self->size - self->scale) / (BASELINE_S * rate);
  gdouble value =
      swing /
      fmax (self->scale, is_light ? WEAKEST_PULSE * fabs (self->baseline) + DBL_MIN : DBL_MIN);
  return CLAMP (value, -1, 1);
}

void
oxi_pleth_add (OxiPleth *self, const gchar *const *channels, gdouble rate, gdouble time,
               const gdouble *frames, gsize n_frames)
{
  gint channel = choose_channel (channels);
  guint width = g_strv_length ((GStrv) channels);

  if (channel < 0 || !(fabs (time) < LATEST_S))
    return;
  if (time + n_frames / rate < self->last_time - LONGEST_BRIDGED_S)
    oxi_pleth_reset (self);

  gboolean is_light = oxi_channel_wavelength (channels[channel]) > 0;
  for (gsize i = 0; i < n_frames; i++) {
    gdouble now = time + i / rate, span = now - self->last_time;

    if (span < 0.5 / rate)
      continue;

    gdouble value = scale_sample (self, frames[i * width + channel], rate, is_light);
    gint64 newest = floor (now * OXI_PLETH_RATE);
    for (self->end = MAX (self->end, newest - OXI_PLETH_POINTS); self->end <= newest; self->end++)
      self->points[self->end % OXI_PLETH_POINTS] =
          span > LONGEST_BRIDGED_S
              ? NAN
              : value + (self->last - value) * (now - (gdouble) self->end / OXI_PLETH_RATE) / span;
    self->last_time = now;
    self->last = value;
  }
}

gdouble
oxi_pleth_get (const OxiPleth *self, gint64 number)
{
  return number >= MAX (self->end - OXI_PLETH_POINTS, 0) && number < self->end
             ? self->points[number % OXI_PLETH_POINTS]
             : NAN;
}
