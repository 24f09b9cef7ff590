/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxinumber.h"

#include <math.h>

#define LONGEST_NUMBER 64
/* Up to here, a whole number and a power of ten are exact, and so their quotient rounds rightly. */
#define EXACT_DIGITS 15

static const gdouble powers_of_ten[] = { 1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                         1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                         1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22 };

static inline gboolean
is_digit (gchar c)
{
  return c >= '0' && c <= '9';
}

static gsize
count_digits (const gchar *text, const gchar *end)
{
  gsize count = 0;

  while (text + count < end && is_digit (text[count]))
    count++;
  return count;
}

static inline gboolean
parse_plain (const gchar *text, const gchar *end, gchar decimal_mark, gdouble *value)
{
  gboolean negative = *text == '-';
  const gchar *start = text += negative;
  guint64 whole = 0;
  gsize decimals = 0;

  if (end - text > EXACT_DIGITS)
    return FALSE;
  for (; text < end && is_digit (*text); text++)
    whole = 10 * whole + (*text - '0');
  if (text == start)
    return FALSE;
  if (text < end && *text == decimal_mark)
    for (text++; text < end && is_digit (*text); text++, decimals++)
      whole = 10 * whole + (*text - '0');

  *value = decimals ? (gint64) whole / powers_of_ten[decimals] : (gint64) whole;
  *value = negative ? -*value : *value;
  return text == end;
}

const gchar *
oxi_number_scan_line (const gchar *text, gchar separator, gchar decimal_mark, gdouble *values,
                      guint count)
{
  for (guint i = 0;; i++, text++) {
    gboolean negative = *text == '-';
    const gchar *start = text += negative;
    guint64 whole = 0;
    gsize decimals = 0;

    for (; is_digit (*text); text++)
      whole = 10 * whole + (*text - '0');
    if (text == start)
      return NULL;
    if (*text == decimal_mark && *text != separator)
      for (text++; is_digit (*text); text++, decimals++)
        whole = 10 * whole + (*text - '0');
    if (text - start > EXACT_DIGITS)
      return NULL;

    gdouble size = decimals ? (gint64) whole / powers_of_ten[decimals] : (gint64) whole;
    values[i] = negative ? -size : size;
    if (i + 1 == count)
      return *text == '\n' || *text == '\r' ? text : NULL;
    if (*text != separator)
      return NULL;
  }
}

static gsize
match_any (const gchar *text, const gchar *end, const gchar *const *choices)
{
  for (; *choices; choices++)
    if (strlen (*choices) <= (gsize) (end - text) &&
        memcmp (text, *choices, strlen (*choices)) == 0)
      return strlen (*choices);
  return 0;
}

/* Rewrites a number as C spells it. */
static gboolean
normalise (const gchar *text, const gchar *end, gchar decimal_mark, gchar *out)
{
  static const gchar *const minus[] = { "-", "\u2212", "\u2013", NULL };
  static const gchar *const spaces[] = { " ",    "\u00a0", "\u202f", "\u2009",
                                         "\xa0", "'",      "\u2019", NULL };
  gsize size, digits = 0;

  while ((size = match_any (text, end, spaces)))
    text += size;
  if ((size = match_any (text, end, minus)))
    *out++ = '-';
  text += size ? size : text < end && *text == '+';

  gboolean can_group = text < end && *text != '0' && count_digits (text, end) <= 3;
  for (; text < end; text += size) {
    gboolean is_mark = *text == '.' || *text == ',';
    gsize space = match_any (text, end, spaces);

    size = MAX (space, 1);
    if (space && text + size == end)
      break;
    if ((space || (is_mark && *text != decimal_mark)) && can_group && digits > 0 &&
        count_digits (text + size, end) == 3)
      continue;
    if (!is_mark && !is_digit (*text) && !strchr ("eE+-", *text))
      return FALSE;
    digits += is_digit (*text);
    can_group &= is_digit (*text);
    *out++ = is_mark ? '.' : *text;
  }
  *out = '\0';
  return digits > 0;
}

gboolean
oxi_number_parse (const gchar *text, gsize length, gchar decimal_mark, gdouble *value)
{
  gchar plain[LONGEST_NUMBER + 1], *rest;

  if (length == 0)
    return FALSE;
  if (parse_plain (text, text + length, decimal_mark, value))
    return TRUE;
  if (length > LONGEST_NUMBER)
    return FALSE;

  /* Full-width digits start with this byte. */
  g_autofree gchar *narrow = memchr (text, 0xef, length) && g_utf8_validate_len (text, length, NULL)
                                 ? g_utf8_normalize (text, length, G_NORMALIZE_NFKC)
                                 : NULL;
  if (narrow && strlen (narrow) <= length) {
    text = narrow;
    length = strlen (narrow);
  }
  if (!normalise (text, text + length, decimal_mark, plain))
    return FALSE;
  *value = g_ascii_strtod (plain, &rest);
  return *rest == '\0' && isfinite (*value);
}

gboolean
oxi_number_is_missing (const gchar *text, gsize length)
{
  static const gchar *const words[] = {
    "",       "nan",    "-nan", "na", "n/a", "#n/a", "null", "none",    "-",       "--",   "---",
    "\u2013", "\u2014", "?",    ".",  "inf", "-inf", "ovf",  "#div/0!", "#value!", "#num!"
  };

  for (guint i = 0; i < G_N_ELEMENTS (words); i++)
    if (strlen (words[i]) == length && g_ascii_strncasecmp (words[i], text, length) == 0)
      return TRUE;
  return FALSE;
}

OxiMark
oxi_number_find_mark (const gchar *text, gsize length)
{
  const gchar *end = text + length, *first = NULL, *last = NULL;

  for (const gchar *c = text; c < end; c++) {
    if (*c == '.' || *c == ',') {
      first = first ? first : c;
      last = c;
    }
  }
  if (!last)
    return OXI_MARK_NONE;

  /* A mark that comes twice groups thousands, which leaves the other for decimals. */
  gboolean is_point = (*last == '.') != (first != last && *first == *last);
  const gchar *digits = text + (*text == '-' || *text == '+');
  gsize before = count_digits (digits, end);
  if (first == last && before >= 1 && before <= 3 && *digits != '0' && digits + before == last &&
      end - last == 4)
    return is_point ? OXI_MARK_POINT_PERHAPS : OXI_MARK_COMMA_PERHAPS;
  return is_point ? OXI_MARK_POINT : OXI_MARK_COMMA;
}

void
oxi_number_append (GString *text, gdouble value, guint digits)
{
  gchar buffer[G_ASCII_DTOSTR_BUF_SIZE], *end = buffer + sizeof buffer, *out = end;
  gdouble size = fabs (value);
  gint decimals = digits = CLAMP (digits, 1, EXACT_DIGITS);

  if (size != 0 && (size < 1e-6 || size >= 1e15)) {
    gchar format[16];

    g_snprintf (format, sizeof format, "%%.%ug", digits);
    g_string_append (text, g_ascii_formatd (buffer, sizeof buffer, format, value));
    return;
  }

  while (decimals > 0 && size * powers_of_ten[decimals] >= powers_of_ten[digits])
    decimals--;
  while (size != 0 && size * powers_of_ten[decimals] < powers_of_ten[digits - 1])
    decimals++;
  guint64 whole = llround (size * powers_of_ten[decimals]);
  for (; decimals > 0 && whole % 10 == 0; decimals--)
    whole /= 10;

  for (gint place = 0; whole > 0 || place <= decimals; place++, whole /= 10) {
    if (place == decimals && place > 0)
      *--out = '.';
    *--out = '0' + whole % 10;
  }
  if (value < 0)
    *--out = '-';
  g_string_append_len (text, out, end - out);
}
