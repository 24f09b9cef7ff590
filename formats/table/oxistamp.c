/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxistamp.h"

#include "formats/oxiutc.h"

#include <math.h>

#define HOUR_S 3600.0
#define LONGEST_STAMP 64
/* 1970-01-01 in GDate's count of days. */
#define EPOCH_DAY 719163

/* Every reader below walks a NUL-terminated copy. */
static gboolean
read_whole (const gchar **text, guint most_digits, guint *value)
{
  const gchar *start = *text;

  for (*value = 0; g_ascii_isdigit (**text) && *text - start < most_digits; (*text)++)
    *value = 10 * *value + (**text - '0');
  return *text > start;
}

static gboolean
accept (const gchar **text, const gchar *choices)
{
  gboolean found = **text && strchr (choices, **text);

  *text += found;
  return found;
}

/* @day is negative for a date that does not start with its year. */
static gboolean
read_date (const gchar **text, gdouble *day)
{
  const gchar *rest = *text;
  guint first, month = 0, last;
  GDate date;

  if (!read_whole (&rest, 4, &first) ||
      !accept (&rest, rest[0] && g_ascii_isalpha (rest[1]) ? "-/. " : "-/."))
    return FALSE;
  gboolean is_named = g_ascii_isalpha (*rest);
  while (g_ascii_isalpha (*rest))
    rest++;
  if ((!is_named && !read_whole (&rest, 2, &month)) || !accept (&rest, is_named ? "-/. " : "-/.") ||
      !read_whole (&rest, 4, &last))
    return FALSE;

  *text = rest;
  *day = -1;
  if (first >= 1970 && last <= 31 && g_date_valid_dmy (last, month, first)) {
    g_date_clear (&date, 1);
    g_date_set_dmy (&date, last, month, first);
    *day = g_date_get_julian (&date) - EPOCH_DAY;
  }
  return TRUE;
}

static gdouble
read_fraction (const gchar **text)
{
  gdouble fraction = 0, scale = 1;

  for (; g_ascii_isdigit (**text); (*text)++) {
    fraction = 10 * fraction + (**text - '0');
    scale *= 10;
  }
  return fraction / scale;
}

static gboolean
read_time (const gchar **text, gboolean has_date, OxiStamp *stamp)
{
  guint hours, minutes, seconds = 0;

  if (!read_whole (text, 4, &hours) || !accept (text, ":") || !read_whole (text, 2, &minutes) ||
      minutes > 59)
    return FALSE;
  gboolean has_seconds = accept (text, ":");
  if (has_seconds && (!read_whole (text, 2, &seconds) || seconds > 60))
    return FALSE;
  gboolean has_fraction = accept (text, ".,:");
  gdouble fraction = has_fraction ? read_fraction (text) : 0;

  /* A spreadsheet shows a time with fractions as minutes and seconds. */
  if (!has_seconds && has_fraction && !has_date) {
    *stamp = (OxiStamp){ 60 * hours + minutes + fraction, HOUR_S, FALSE };
    return TRUE;
  }
  accept (text, " ");
  if (g_ascii_strncasecmp (*text, "am", 2) == 0 || g_ascii_strncasecmp (*text, "pm", 2) == 0) {
    hours = hours % 12 + (g_ascii_tolower (**text) == 'p' ? 12 : 0);
    *text += 2;
  }
  *stamp = (OxiStamp){ HOUR_S * hours + 60 * minutes + seconds + fraction, OXI_DAY_S, FALSE };
  return TRUE;
}

static gdouble
read_zone (const gchar **text)
{
  guint hours = 0, minutes = 0;

  accept (text, " ");
  while (g_ascii_isupper (**text))
    (*text)++;

  gint sign = **text == '-' ? -1 : 1;
  if (accept (text, "+-") && read_whole (text, 2, &hours)) {
    accept (text, ":");
    read_whole (text, 2, &minutes);
  }
  return sign * (HOUR_S * hours + 60 * minutes);
}

static gboolean
copy_text (const gchar *text, gsize length, gchar *copy)
{
  /* Some loggers put their stamps in brackets. */
  while (length >= 2 && strchr ("['", text[0]) && strchr ("]'", text[length - 1])) {
    text++;
    length -= 2;
  }
  if (length < 3 || length >= LONGEST_STAMP || !g_ascii_isdigit (text[0]))
    return FALSE;
  memcpy (copy, text, length);
  copy[length] = '\0';
  return TRUE;
}

/* As in "1250 ms". */
static gboolean
read_duration (const gchar *text, OxiStamp *stamp)
{
  static const gchar *const units[] = { "s", "ms", "us" };
  gchar *unit;
  gdouble seconds = g_ascii_strtod (text, &unit);

  for (guint i = 0; i < G_N_ELEMENTS (units) && isfinite (seconds); i++) {
    if (g_ascii_strcasecmp (unit + (*unit == ' '), units[i]) == 0) {
      *stamp = (OxiStamp){ seconds / pow (1000, i), 0, TRUE };
      return TRUE;
    }
  }
  return FALSE;
}

gboolean
oxi_stamp_parse (const gchar *text, gsize length, OxiStamp *stamp)
{
  gchar copy[LONGEST_STAMP];
  const gchar *rest = copy;
  gdouble day = -1;

  if (!copy_text (text, length, copy))
    return FALSE;
  gboolean has_date = read_date (&rest, &day);
  while (has_date && accept (&rest, " T_,"))
    continue;
  if (!read_time (&rest, has_date, stamp))
    return read_duration (copy, stamp);

  /* Other names, such as CET, are ambiguous, and most likely the local zone's. */
  gboolean has_zone = strpbrk (rest, "+-") || g_str_has_suffix (rest, "Z") ||
                      g_str_has_suffix (rest, "UTC") || g_str_has_suffix (rest, "GMT");
  stamp->seconds -= read_zone (&rest);
  if (day >= 0)
    *stamp = (OxiStamp){ stamp->seconds + OXI_DAY_S * day, 0, has_zone };
  return *rest == '\0';
}

gboolean
oxi_stamp_is_date (const gchar *text, gsize length)
{
  gchar copy[LONGEST_STAMP];
  const gchar *rest = copy;
  gdouble day;

  return copy_text (text, length, copy) && read_date (&rest, &day) && *rest == '\0';
}
