/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* A moment is a count of seconds since 1970 in UTC, or NaN when it is unknown. */

#define OXI_DAY_S 86400.0

gdouble oxi_utc_now (void);
/* Seconds on a clock that is never set, and tells no date. */
gdouble oxi_monotonic_now (void);

/* Whether it lies from 1970 to 2999. */
gboolean oxi_utc_is_valid (gdouble utc);

/* For a date and a time of day on this machine's clock. NaN for a date that does not exist. */
gdouble oxi_utc_from_local (gint year, gint month, gint day, gdouble seconds_into_day);
/* The same for one that was counted as if it were in UTC. */
gdouble oxi_utc_from_local_count (gdouble seconds);

/* Reads ISO 8601; without a zone, the time is local. */
gdouble oxi_utc_parse (const gchar *text);

/* To the millisecond: 2025-01-02T03:04:05.678Z, and 20250102030405.678+0000. */
gchar *oxi_utc_to_iso (gdouble utc);
gchar *oxi_utc_to_hl7 (gdouble utc);
