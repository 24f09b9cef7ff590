/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxicalendar.h"

#include "formats/text/oxiutc.h"

#include <math.h>

/* Two stamps this close belong together, whatever stands between them. */
#define NEIGHBOURS_S 200.0

void
oxi_calendar_rewind (OxiCalendar *self)
{
  *self = (OxiCalendar){ .unfit = self->unfit,
                         .preferred = self->preferred,
                         .is_given = self->is_given };
}

static OxiDateOrder
choose_order (const OxiCalendar *self)
{
  return self->unfit & 1U << self->preferred ? (OxiDateOrder) g_bit_nth_lsf (~self->unfit, -1)
                                             : self->preferred;
}

/* A date that changes at midnight most likely goes on to the next day. */
static gboolean
take_date (OxiCalendar *self, const OxiDate *date, gboolean is_at_midnight)
{
  guint fit = oxi_date_orders (date) & ~self->unfit, next_day = 0;

  if (!fit)
    return FALSE;
  for (guint order = 0; is_at_midnight && self->has_date && order < OXI_N_DATE_ORDERS; order++)
    next_day |= (guint) (date->days[order] == self->last.days[order] + 1) << order;
  self->unfit = ~(fit & next_day && !self->is_given ? fit & next_day : fit);
  self->last = *date;
  if (!self->has_date) {
    self->first = *date;
    self->first_day = date->days[choose_order (self)];
  }
  return self->has_date = TRUE;
}

gdouble
oxi_calendar_follow (OxiCalendar *self, const OxiStamp *stamp, const OxiDate *date)
{
  /* A stray stamp makes no midnight. */
  gdouble since_before = stamp->seconds - self->seconds[1];
  guint last = since_before >= 0 && since_before < NEIGHBOURS_S && self->seconds[1] > 0;
  gboolean has_wrapped = stamp->seconds < self->seconds[last] - stamp->wrap / 2;
  gdouble wrapped = 0;

  /* Some devices write the date of the evening throughout the night. */
  if (!oxi_date_orders (date) || (self->has_date && !date->is_evident &&
                                  memcmp (date->days, self->last.days, sizeof date->days) == 0))
    wrapped = self->wrapped[last] + (has_wrapped ? stamp->wrap : 0);
  else if (!take_date (self, date, has_wrapped))
    return NAN;
  self->seconds[1] = self->seconds[0];
  self->wrapped[1] = self->wrapped[0];
  self->seconds[0] = stamp->seconds;
  self->wrapped[0] = wrapped;
  self->wrap = stamp->wrap;

  OxiDateOrder order = choose_order (self);
  return stamp->seconds + wrapped +
         OXI_DAY_S * (self->first_day + self->last.days[order] - self->first.days[order]);
}

gint
oxi_calendar_get_error (const OxiCalendar *self)
{
  return self->first.days[choose_order (self)] - self->first_day;
}

gboolean
oxi_calendar_is_guess (const OxiCalendar *self)
{
  OxiDateOrder chosen = choose_order (self);

  if (self->is_given && chosen == self->preferred)
    return FALSE;
  for (guint order = 0; order < OXI_N_DATE_ORDERS; order++)
    if (!(self->unfit & 1U << order) && (self->first.days[order] != self->first.days[chosen] ||
                                         self->last.days[order] != self->last.days[chosen]))
      return TRUE;
  return FALSE;
}

gdouble
oxi_calendar_get_wrap (const OxiCalendar *self)
{
  return self->has_date && !oxi_calendar_is_guess (self) ? 0 : self->wrap;
}
