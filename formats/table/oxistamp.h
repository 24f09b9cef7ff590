/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* Rows further apart than this are single measurements, and no running record. */
#define OXI_LONGEST_INTERVAL_S 90.0
/* A running clock that leaps further than a year was set. */
#define OXI_LONGEST_PAUSE_S 3.2e7

/* A date with a time, a time alone, or a number with its unit, as text. */
typedef struct {
  gdouble seconds;
  /* The span after which the seconds start again, or 0 if they never do.
   * A date such as 01/02/2024 is ambiguous, so only its time of day is used. */
  gdouble wrap;
  /* With a zone, the seconds are in UTC; else they are as the local clock showed them. */
  gboolean has_zone;
} OxiStamp;

gboolean oxi_stamp_parse (const gchar *text, gsize length, OxiStamp *stamp);

typedef enum {
  OXI_DAY_FIRST,
  OXI_MONTH_FIRST,
  OXI_YEAR_FIRST,
  OXI_N_DATE_ORDERS,
} OxiDateOrder;

typedef struct {
  /* The days since 1970 in each order; negative where there is no such date. */
  gint days[OXI_N_DATE_ORDERS];
  /* It starts with the whole year or names its month, and so has one order at most. */
  gboolean is_evident;
} OxiDate;

/* A bit for each order in which there is such a date. */
static inline guint
oxi_date_orders (const OxiDate *date)
{
  return (date->days[0] >= 0) | (date->days[1] >= 0) << 1 | (date->days[2] >= 0) << 2;
}

/* Gives the date apart, for a caller that can tell its order; @stamp is then the time of day. */
gboolean oxi_stamp_parse_with_date (const gchar *text, gsize length, OxiStamp *stamp,
                                    OxiDate *date);

/* Whether all of the text is a date. */
gboolean oxi_stamp_parse_date (const gchar *text, gsize length, OxiDate *date);
gboolean oxi_stamp_is_date (const gchar *text, gsize length);
