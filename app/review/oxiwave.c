/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiwave.h"

#include "models/signal/oxilowpass.h"

#include <math.h>

#define MISSING G_MININT16
#define MOST_POINTS ((gint64) OXI_LONGEST_WAVE_H * 3600 * OXI_PLETH_RATE)
/* Less than an OxiPleth holds. */
#define READ_S 10

struct _OxiWave {
  GArray *points;
};

static void
take_points (OxiWave *self, const OxiPleth *pleth)
{
  guint first = self->points->len;

  g_array_set_size (self->points, CLAMP (pleth->end, first, MOST_POINTS));
  for (guint i = first; i < self->points->len; i++) {
    gdouble value = oxi_pleth_get (pleth, i);

    g_array_index (self->points, gint16, i) = isnan (value) ? MISSING : value * G_MAXINT16;
  }
}

OxiWave *
oxi_wave_load (const gchar *path, const OxiAnalysisOptions *options, GCancellable *cancellable,
               GError **error)
{
  g_autoptr (OxiRecording) recording =
      oxi_analysis_open_waveform (path, options, cancellable, error);

  if (!recording)
    return NULL;

  const gchar *const *channels = oxi_recording_get_channels (recording);
  gdouble rate = oxi_recording_get_rate (recording);
  guint width = g_strv_length ((GStrv) channels), most = READ_S * rate;
  g_autofree gdouble *frames = g_new (gdouble, (gsize) most * width);
  g_autoptr (OxiLowpass) lowpass = oxi_lowpass_new (rate, OXI_USUAL_CUTOFF_HZ, width);
  g_autoptr (OxiWave) self = g_new (OxiWave, 1);
  OxiPleth pleth;
  guint64 first;

  self->points = g_array_new (FALSE, FALSE, sizeof (gint16));
  oxi_pleth_reset (&pleth);
  while (self->points->len < MOST_POINTS) {
    gssize count = oxi_recording_read (recording, frames, most, &first, cancellable, error);

    if (count < 0 || g_cancellable_set_error_if_cancelled (cancellable, error))
      return NULL;
    if (count == 0)
      break;
    oxi_lowpass_process (lowpass, frames, count);
    oxi_pleth_add (&pleth, channels, rate, first / rate, frames, count);
    take_points (self, &pleth);
  }
  return g_steal_pointer (&self);
}

void
oxi_wave_free (OxiWave *self)
{
  g_array_unref (self->points);
  g_free (self);
}

gdouble
oxi_wave_get (const OxiWave *self, gint64 number)
{
  gint16 point = number >= 0 && number < self->points->len
                     ? g_array_index (self->points, gint16, number)
                     : MISSING;

  return point == MISSING ? NAN : (gdouble) point / G_MAXINT16;
}
