/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxihold.h"

#include "models/signal/oxistats.h"

/* Bridges one lost reading of a device that sends one a second. */
#define SHORTEST_S 2.5
#define LONGEST_S 7.5
#define INTERVALS_HELD 1.5

void
oxi_hold_renew (OxiHold *self, gdouble now)
{
  gdouble interval = self->heard_at > 0 ? now - self->heard_at : 0;
  gdouble sorted[G_N_ELEMENTS (self->intervals)];

  /* By their median, one outage does not pass for a slow device, nor one burst for a fast one. */
  for (guint i = G_N_ELEMENTS (sorted); i-- > 0;)
    sorted[i] = self->intervals[i] =
        i > 0 && self->intervals[i - 1] > 0 ? self->intervals[i - 1] : interval;

  gdouble usual = oxi_median (sorted, G_N_ELEMENTS (sorted));
  if (now > self->expires_at)
    self->next_at = now;
  self->heard_at = now;
  self->expires_at = now + CLAMP (INTERVALS_HELD * usual, SHORTEST_S, LONGEST_S);
}

guint
oxi_hold_count (OxiHold *self, gdouble now, gdouble rate)
{
  guint count = 0;

  for (; self->next_at <= now && self->next_at < self->expires_at; count++)
    self->next_at += 1 / rate;
  return count;
}
