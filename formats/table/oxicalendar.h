/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxistamp.h"

/* Follows the stamps of a file from day to day, and learns from them the order of its dates. It
 * starts zeroed. */
typedef struct {
  /* A bit for each order that some date has ruled out. */
  guint unfit;
  /* Taken for as long as it fits. Only a date that it cannot read overrules one that was given. */
  OxiDateOrder preferred;
  gboolean is_given, has_date;
  OxiDate first, last;
  /* What the first date was taken for when it came. */
  gint first_day;
  /* Of the last two stamps, the latest first: the time of day, and what midnights have added. */
  gdouble seconds[2], wrapped[2];
  gdouble wrap;
} OxiCalendar;

/* Goes back to the first stamp, and keeps what it has learnt. */
void oxi_calendar_rewind (OxiCalendar *self);

/* The seconds since 1970, or without dates since the first day began. NaN for a date that fits no
 * order of those before it. */
gdouble oxi_calendar_follow (OxiCalendar *self, const OxiStamp *stamp, const OxiDate *date);

/* The days to add to those seconds, where later dates have proved another order. */
gint oxi_calendar_get_error (const OxiCalendar *self);
/* Whether another order that still fits would give other days. */
gboolean oxi_calendar_is_guess (const OxiCalendar *self);
/* The span to within which the seconds are known; 0 where the day is sure. */
gdouble oxi_calendar_get_wrap (const OxiCalendar *self);
