/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/vocabulary/oxinames.h"
#include "models/vocabulary/oxivital.h"

/* What some seconds of a sensor's samples say about the sensor. What is unknown is NaN. */

typedef struct {
  gchar name[8];
  /* 0 for a pleth. */
  guint wavelength;
  OxiStatus faults;
  /* In the samples' unit. The swing holds the middle nine tenths of them, and the noise is a
   * standard deviation, as if it were white. */
  gdouble level, highest, swing, noise;
  /* The amplitude and the frequency of a tone that stands out above the pulse's band. */
  gdouble tone, tone_hz;
  /* The height of the pulse, as a share of the level. */
  gdouble perfusion;
} OxiChannelCheck;

typedef struct {
  gdouble rate, seconds;
  gdouble full_scale;
  gboolean is_scale_assumed;
  /* The share of the samples that are missing. */
  gdouble lost;
  gboolean is_moving;
  /* Of all the stream's channels, those that can carry a pulse are measured. */
  guint n_columns, n_channels;
  OxiChannelCheck channels[OXI_MAX_LIGHT_CHANNELS];
  /* A finished oximeter works these out itself. Otherwise they are the caller's to fill in, with
   * the status and the perfusions, from the chain that would give the readings. */
  gboolean is_oximeter;
  OxiReading spo2, pulse_rate;
  OxiStatus status;
} OxiCheckup;

/* Measures the light channels, or else the pleths, of at least a second of @frames. With a
 * @full_scale of 0, it assumes a usual converter's. */
void oxi_checkup_measure (OxiCheckup *self, const gchar *const *channels, gdouble rate,
                          const gdouble *frames, gsize length, gdouble full_scale);

/* Whether it has all the readings that its channels can give. */
gboolean oxi_checkup_has_reading (const OxiCheckup *self);

/* The frequency of the mains that would show as this tone, or 0. */
guint oxi_checkup_find_mains (const OxiCheckup *self, gdouble tone_hz);
