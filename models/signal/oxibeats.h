/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* The evidence that a signal consists of like beats, at whatever intervals. */
typedef struct {
  guint n_intervals;
  /* The mean and the longest interval in seconds; NaN without any. */
  gdouble mean_interval, longest_interval;
  /* The share of the time that those intervals cover. */
  gdouble coverage;
  /* The mean correlation between one beat and the mean of the others. */
  gdouble likeness;
  /* The steepness of a weak beat over that of a strong one: the lower quartile over the upper. */
  gdouble evenness;
} OxiBeats;

/* @slope has its upstrokes positive. An interval that touches an artefact is left out; there is
 * one flag in @is_artefact for each @upsampling values of the slope. */
OxiBeats oxi_find_beats (const gdouble *slope, gsize n, gdouble rate, const guint8 *is_artefact,
                         guint upsampling);
