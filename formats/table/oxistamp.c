/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxistamp.h"

#include "formats/text/oxiutc.h"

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

/* One of the three parts of a date. A month's name has no digits. */
typedef struct {
  guint value, digits;
} Part;

/* By the start of its name in English, German, French, Spanish, Italian or Dutch; else 0. */
static guint
find_month (const gchar *name)
{
  static const gchar *const starts[][6] = {
    { "jan", "jän", "ene", "gen" },
    { "feb", "fév" },
    { "mar", "mär", "mrz", "mrt", "maa" },
    { "apr", "avr", "abr" },
    { "may", "mai", "mag", "mei" },
    { "jun", "juin", "giu" },
    { "jul", "juil", "lug" },
    { "aug", "aoû", "ago" },
    { "sep", "set" },
    { "oct", "okt", "ott" },
    { "nov" },
    { "dec", "dez", "déc", "dic" },
  };

  for (guint month = 0; month < G_N_ELEMENTS (starts); month++)
    for (const gchar *const *start = starts[month]; *start; start++)
      if (g_ascii_strncasecmp (name, *start, strlen (*start)) == 0)
        return month + 1;
  return 0;
}

static gboolean
is_letter (gchar c)
{
  return g_ascii_isalpha (c) || (guchar) c >= 0x80;
}

static Part
read_part (const gchar **text)
{
  const gchar *start = *text;
  guint value;

  if (read_whole (text, 4, &value))
    return (Part){ value, *text - start };
  while (is_letter (**text))
    (*text)++;
  return (Part){ find_month (start), 0 };
}

static gint
count_days (Part day, Part month, Part year)
{
  guint full_year = year.digits == 2 ? year.value + (year.value < 70 ? 2000 : 1900) : year.value;
  GDate date;

  if (!day.digits || day.value > 31 || month.value > 12 || full_year < 1970 ||
      !g_date_valid_dmy (day.value, month.value, full_year))
    return -1;
  g_date_clear (&date, 1);
  g_date_set_dmy (&date, day.value, month.value, full_year);
  return (gint) g_date_get_julian (&date) - EPOCH_DAY;
}

static gboolean
read_date (const gchar **text, OxiDate *date)
{
  const gchar *rest = *text;
  gboolean has_space = FALSE;
  guint names = 0;
  Part parts[3];

  for (guint i = 0; i < 3; i++) {
    gsize gap = i > 0 ? strspn (rest, "-/., ") : 0;

    has_space |= (memchr (rest, ' ', gap) && *rest != '.') || memchr (rest, ',', gap);
    rest += gap;
    if ((i > 0 && (gap == 0 || gap > 2)) || !(g_ascii_isdigit (*rest) || is_letter (*rest)))
      return FALSE;
    parts[i] = read_part (&rest);
    names += parts[i].digits == 0;
  }
  if (names > 1 || (has_space && names == 0) || parts[0].value + parts[0].digits == 0 ||
      parts[1].digits > 2 || parts[2].digits == 0)
    return FALSE;

  /* In Korea and Hungary, a point follows the day too. */
  *text = rest + (rest[0] == '.' && (!rest[1] || rest[1] == ' '));
  date->days[OXI_DAY_FIRST] = count_days (parts[0], parts[1], parts[2]);
  date->days[OXI_MONTH_FIRST] = count_days (parts[1], parts[0], parts[2]);
  date->days[OXI_YEAR_FIRST] =
      names && parts[0].digits < 4 ? -1 : count_days (parts[2], parts[1], parts[0]);
  date->is_evident = parts[0].digits == 4 || names;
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

/* 'a' for AM or a.m., 'p' for PM, or 0. */
static gchar
read_half_of_day (const gchar **text)
{
  static const gchar *const eastern[] = { "오전", "오후", "上午", "下午", "午前", "午後" };
  const gchar *rest = *text;

  while (*rest == ' ')
    rest++;
  if (!is_letter (*rest))
    return 0;
  for (guint i = 0; (guchar) *rest >= 0x80 && i < G_N_ELEMENTS (eastern); i++) {
    if (g_str_has_prefix (rest, eastern[i])) {
      *text = rest + strlen (eastern[i]);
      return i % 2 ? 'p' : 'a';
    }
  }

  gchar half = g_ascii_tolower (*rest);
  if (!accept (&rest, "aApP"))
    return 0;
  if (accept (&rest, "."))
    accept (&rest, " ");
  if (!accept (&rest, "mM"))
    return 0;
  accept (&rest, ".");
  *text = rest;
  return half;
}

static gboolean
read_time (const gchar **text, gboolean has_date, OxiStamp *stamp)
{
  guint hours, minutes, seconds = 0;
  gchar half = read_half_of_day (text);

  *text += half && **text == ' ';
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
  if (!half)
    half = read_half_of_day (text);
  hours = half ? hours % 12 + (half == 'p' ? 12 : 0) : hours;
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
  if (length < 3 || length >= LONGEST_STAMP || !(g_ascii_isdigit (text[0]) || is_letter (text[0])))
    return FALSE;
  /* Phones and spreadsheets write spaces that do not break. */
  for (gsize i = 0; i < length; copy++) {
    if ((guchar) text[i] < 0x80) {
      *copy = text[i++];
      continue;
    }

    gsize space = i + 2 <= length && memcmp (text + i, "\u00a0", 2) == 0   ? 2
                  : i + 3 <= length && memcmp (text + i, "\u202f", 3) == 0 ? 3
                                                                           : 0;

    *copy = text[i];
    if (space)
      *copy = ' ';
    i += MAX (space, 1);
  }
  *copy = '\0';
  return TRUE;
}

/* As in "1250 ms". */
static gboolean
read_duration (const gchar *text, OxiStamp *stamp)
{
  static const gchar *const units[] = { "s", "ms", "us" };
  gchar *unit;
  gdouble seconds = g_ascii_strtod (text, &unit);

  for (guint i = 0; i < G_N_ELEMENTS (units) && g_ascii_isdigit (*text) && isfinite (seconds);
       i++) {
    if (g_ascii_strcasecmp (unit + (*unit == ' '), units[i]) == 0) {
      *stamp = (OxiStamp){ seconds / pow (1000, i), 0, TRUE };
      return TRUE;
    }
  }
  return FALSE;
}

gboolean
oxi_stamp_parse_with_date (const gchar *text, gsize length, OxiStamp *stamp, OxiDate *date)
{
  gchar copy[LONGEST_STAMP];
  const gchar *rest = copy;

  *date = (OxiDate){ { -1, -1, -1 }, FALSE };
  if (!copy_text (text, length, copy))
    return FALSE;
  gboolean has_date = read_date (&rest, date);
  rest += has_date ? strspn (rest, " T_,") : 0;
  if (!read_time (&rest, has_date, stamp))
    return read_duration (copy, stamp);
  if (!*rest)
    return TRUE;

  const gchar *after = rest + strspn (rest, " ,");
  if (!has_date && after > rest && read_date (&after, date))
    rest = after;
  /* Other names, such as CET, are ambiguous, and most likely the local zone's. */
  stamp->has_zone = strpbrk (rest, "+-") || g_str_has_suffix (rest, "Z") ||
                    g_str_has_suffix (rest, "UTC") || g_str_has_suffix (rest, "GMT");
  stamp->seconds -= read_zone (&rest);
  return *rest == '\0';
}

gboolean
oxi_stamp_parse (const gchar *text, gsize length, OxiStamp *stamp)
{
  OxiDate date;

  if (!oxi_stamp_parse_with_date (text, length, stamp, &date))
    return FALSE;
  for (guint order = 0; date.is_evident && order < OXI_N_DATE_ORDERS; order++)
    if (date.days[order] >= 0)
      *stamp = (OxiStamp){ stamp->seconds + OXI_DAY_S * date.days[order], 0, stamp->has_zone };
  return TRUE;
}

gboolean
oxi_stamp_parse_date (const gchar *text, gsize length, OxiDate *date)
{
  gchar copy[LONGEST_STAMP];
  const gchar *rest = copy;

  return copy_text (text, length, copy) && read_date (&rest, date) && *rest == '\0';
}

gboolean
oxi_stamp_is_date (const gchar *text, gsize length)
{
  return oxi_stamp_parse_date (text, length, &(OxiDate){ 0 });
}
