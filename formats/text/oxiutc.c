/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiutc.h"

#include <math.h>

#define YEAR_3000 32503680000.0

gdouble
oxi_utc_now (void)
{
  return (gdouble) g_get_real_time () / G_USEC_PER_SEC;
}

gdouble
oxi_monotonic_now (void)
{
  return (gdouble) g_get_monotonic_time () / G_USEC_PER_SEC;
}

gboolean
oxi_utc_is_valid (gdouble utc)
{
  return utc >= 0 && utc < YEAR_3000;
}

static gdouble
count_seconds (GDateTime *moment)
{
  gdouble utc =
      moment ? g_date_time_to_unix (moment) + g_date_time_get_microsecond (moment) / 1e6 : NAN;

  return oxi_utc_is_valid (utc) ? utc : NAN;
}

gdouble
oxi_utc_from_local (gint year, gint month, gint day, gdouble seconds_into_day)
{
  gint minutes = seconds_into_day >= 0 && seconds_into_day < OXI_DAY_S ? seconds_into_day / 60 : -1;
  g_autoptr (GDateTime) moment =
      g_date_time_new_local (year, month, day, minutes / 60, minutes % 60, 0);

  return count_seconds (moment) + seconds_into_day - 60 * minutes;
}

gdouble
oxi_utc_from_local_count (gdouble seconds)
{
  if (!oxi_utc_is_valid (seconds))
    return NAN;

  g_autoptr (GDateTime) date = g_date_time_new_from_unix_utc (seconds);
  return oxi_utc_from_local (g_date_time_get_year (date), g_date_time_get_month (date),
                             g_date_time_get_day_of_month (date), fmod (seconds, OXI_DAY_S));
}

gdouble
oxi_utc_parse (const gchar *text)
{
  g_autoptr (GTimeZone) local = g_str_has_suffix (text, "Z") ? NULL : g_time_zone_new_local ();
  g_autoptr (GDateTime) moment = g_date_time_new_from_iso8601 (text, local);

  return count_seconds (moment);
}

static gchar *
format (gdouble utc, const gchar *pattern, const gchar *zone)
{
  gint64 ms = llround (1000 * fmin (fmax (utc, 0), YEAR_3000));
  g_autoptr (GDateTime) moment = g_date_time_new_from_unix_utc (ms / 1000);
  g_autofree gchar *whole = g_date_time_format (moment, pattern);

  return g_strdup_printf ("%s.%03d%s", whole, (gint) (ms % 1000), zone);
}

gchar *
oxi_utc_to_iso (gdouble utc)
{
  return format (utc, "%Y-%m-%dT%H:%M:%S", "Z");
}

gchar *
oxi_utc_to_hl7 (gdouble utc)
{
  return format (utc, "%Y%m%d%H%M%S", "+0000");
}
