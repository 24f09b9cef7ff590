/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

#define OXI_PLETH_RATE 50
#define OXI_PLETH_POINTS 1024

/* The pulse wave as a monitor draws it: 50 points a second, upright, and scaled to about ±1. */
typedef struct {
  /* The number of the next point, which is its time by the rate. */
  gint64 end;
  gfloat points[OXI_PLETH_POINTS];
  gdouble baseline, size, scale, last_time, last;
} OxiPleth;

void oxi_pleth_reset (OxiPleth *self);
/* Takes the best channel of @n_frames frames, the first at @time. What it has had is passed over.
 */
void oxi_pleth_add (OxiPleth *self, const gchar *const *channels, gdouble rate, gdouble time,
                    const gdouble *frames, gsize n_frames);
/* NaN for a point that is missing, too old, or still to come. */
gdouble oxi_pleth_get (const OxiPleth *self, gint64 number);
