/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxicalendar.h"

#include "formats/text/oxiutc.h"

#include <math.h>

OxiCalendar
oxi_calendar_new (OxiDateOrder preferred)
{
  return (OxiCalendar){ .orders = (1U << OXI_N_DATE_ORDERS) - 1,
                        .preferred = preferred,
                        .last_seconds = NAN };
}

void
oxi_calendar_rewind (OxiCalendar *self)
{
  *self =
      (OxiCalendar){ .orders = self->orders, .preferred = self->preferred, .last_seconds = NAN };
}

static OxiDateOrder
choose_order (const OxiCalendar *self)
{
  return self->orders & 1U << self->preferred ? self->preferred
                                              : (OxiDateOrder) g_bit_nth_lsf (self->orders, -1);
}

gdouble
oxi_calendar_follow (OxiCalendar *self, const OxiStamp *stamp, const OxiDate *date)
{
  gboolean has_wrapped = stamp->seconds < self->last_seconds - stamp->wrap / 2;
  guint valid = 0, next_day = 0;

  self->last_seconds = stamp->seconds;
  for (guint order = 0; order < OXI_N_DATE_ORDERS; order++) {
    valid |= (guint) (date->days[order] >= 0) << order;
    next_day |= (guint) (self->has_date && date->days[order] == self->last.days[order] + 1)
                << order;
  }
  if (!valid || (self->has_date && !date->is_evident &&
                 memcmp (date->days, self->last.days, sizeof date->days) == 0)) {
    /* Some devices write the date of the evening throughout the night. */
    self->wrapped += has_wrapped ? stamp->wrap : 0;
  } else if (self->orders & valid) {
    self->orders &= has_wrapped && self->orders & next_day ? next_day & valid : valid;
    self->first = self->has_date ? self->first : *date;
    self->last = *date;
    self->has_date = TRUE;
    self->wrapped = 0;
  } else {
    return NAN;
  }

  OxiDateOrder order = choose_order (self);
  return stamp->seconds + self->wrapped +
         OXI_DAY_S * (self->last.days[order] - self->first.days[order]);
}

gint
oxi_calendar_get_first_day (const OxiCalendar *self)
{
  return self->has_date ? self->first.days[choose_order (self)] : -1;
}

gboolean
oxi_calendar_is_guess (const OxiCalendar *self)
{
  OxiDateOrder chosen = choose_order (self);

  for (guint order = 0; self->has_date && order < OXI_N_DATE_ORDERS; order++)
    if (self->orders & 1U << order && (self->first.days[order] != self->first.days[chosen] ||
                                       self->last.days[order] != self->last.days[chosen]))
      return TRUE;
  return FALSE;
}
