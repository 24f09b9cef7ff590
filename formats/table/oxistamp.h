/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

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

/* Whether all of the text is a date in numbers. */
gboolean oxi_stamp_is_date (const gchar *text, gsize length);
