/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* Turns readings that come now and then into even samples: each is repeated until the next, but
 * not once that is overdue. It starts as zeros. Times are in seconds, and positive. */
typedef struct {
  gdouble heard_at, expires_at, next_at;
  /* Between the last readings. */
  gdouble intervals[3];
} OxiHold;

/* A reading has come. Count the samples of the one before first. */
void oxi_hold_renew (OxiHold *self, gdouble now);
/* How many samples have become due since the last count. */
guint oxi_hold_count (OxiHold *self, gdouble now, gdouble rate);
