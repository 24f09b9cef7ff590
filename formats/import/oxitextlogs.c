/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Makers' files that are text, but no table with a column for each vital. */

#include "oxiimport.h"

#include "formats/files/oxisignature.h"
#include "formats/text/oxiutc.h"

#include <math.h>

#define LARGEST_MIB 64
#define DAY_MS 86400000
#define LONGEST_OSCAR_LINE 128
#define SIEMENS_SETTINGS 4
#define SIEMENS_FIRST_MARK 5000
#define SIEMENS_TEXT 5002
#define SIEMENS_END 5003

static gchar *
decode (const OxiImport *import, gsize most)
{
  g_autoptr (GBytes) bytes = g_bytes_new_static (import->bytes, MIN (import->size, most));

  return oxi_text_decode (bytes);
}

static gboolean
is_garmin_json (const OxiImport *import)
{
  g_autofree gchar *text =
      memchr (import->bytes, '{', MIN (import->size, 256)) ? decode (import, G_MAXSIZE) : NULL;

  return text && g_regex_match_simple ("^\\s*[[{].*\"(spo2Reading|dailySleepDTO|spO2Hourly\\w+)\"",
                                       text, G_REGEX_DOTALL, 0);
}

/* The start of a member's value, inside any quotes; or "". */
static const gchar *
find_value (const gchar *object, const gchar *name)
{
  const gchar *at = strstr (object, name);

  return at ? at + strlen (name) + strspn (at + strlen (name), ":\" \t\r\n") : "";
}

/* In ISO 8601 and UTC, or in ms since 1970. */
static gdouble
read_garmin_time (const gchar *value)
{
  g_autofree gchar *text = g_strndup (value, strcspn (value, "\","));
  g_autoptr (GTimeZone) utc = g_time_zone_new_utc ();
  g_autoptr (GDateTime) time = g_date_time_new_from_iso8601 (text, utc);
  gdouble seconds = g_ascii_strtod (text, NULL) / 1000;

  return time ? g_date_time_to_unix (time) : seconds > 1e9 ? seconds : NAN;
}

/* The readings are flat objects, in lists whose place differs from one export to the next. Taking
 * them where they stand also saves those of a file that is cut off. */
static void
read_garmin_json (OxiImport *import)
{
  g_autofree gchar *text = decode (import, G_MAXSIZE);
  gchar *object = NULL;
  gint depth = 0;

  for (gchar *at = text; (at = strpbrk (at, "[]{}")); at++) {
    depth += *at == '[' || *at == '{' ? 1 : -1;
    if (*at == '{')
      object = at;
    if (*at != '}' || !object)
      continue;
    *at = '\0';

    const gchar *spo2 = find_value (object, "\"spo2Reading\""),
                *time = find_value (object, "\"epochTimestamp\"");
    if (*spo2)
      oxi_import_add_reading (
          import, read_garmin_time (*time ? time : find_value (object, "\"readingTimeGMT\"")),
          g_ascii_strtod (spo2, NULL), NAN);
    object = NULL;
  }
  import->is_cut_off |= depth > 0;
}

/* The end of a cell and the start of the next, however a spreadsheet has saved them. */
#define NEXT_CELL "\"? *[,;|\t] *\"?"

static gboolean
is_oscar (const OxiImport *import)
{
  g_autofree gchar *text = decode (import, 1024);

  return strcasestr (text, "Data/Duration") &&
         g_regex_match_simple ("Session" NEXT_CELL "Event" NEXT_CELL "Data/", text,
                               G_REGEX_CASELESS, 0);
}

/* OSCAR's details have one value a line: channel after channel, and session after session. */
static void
read_oscar (OxiImport *import)
{
  g_autofree gchar *text = decode (import, G_MAXSIZE);
  g_autoptr (GRegex) regex =
      g_regex_new ("^[\" ]*([^\",;|\t]*?)" NEXT_CELL "[^\";|\t]*?" NEXT_CELL
                   "(?:(SPO2)|Pulse)(?!\\w)(?:" NEXT_CELL "(\\d+(?:[.,]\\d+)?(?:E[-+]?\\d+)?))?",
                   G_REGEX_CASELESS | G_REGEX_RAW | G_REGEX_OPTIMIZE, 0, NULL);

  for (gchar *line = text, *end; *line; line = end + strspn (end, "\r\n")) {
    end = line + strcspn (line, "\r\n");
    g_autoptr (GMatchInfo) match = NULL;

    if (!g_regex_match_full (regex, line, MIN (end - line, LONGEST_OSCAR_LINE), 0, 0, &match, NULL))
      continue;

    g_auto (GStrv) cells = g_match_info_fetch_all (match);
    /* Values have decimals, so one that ends the file without them was cut. */
    if (g_strv_length (cells) < 4 || (!*end && !strpbrk (cells[3], ".,"))) {
      import->n_skipped++;
      continue;
    }

    gdouble value = g_ascii_strtod (g_strdelimit (cells[3], ",", '.'), NULL);
    oxi_import_add_reading (import, oxi_utc_parse (cells[1]), *cells[2] ? value : NAN,
                            *cells[2] ? NAN : value);
  }
}

static gboolean
is_siemens (const OxiImport *import)
{
  g_autofree gchar *text = decode (import, 64);

  return g_str_has_prefix (text, "1 2 40 280 ") ||
         (g_str_has_suffix (import->name, ".puls") &&
          g_regex_match_simple ("^(\\d+ ){5}", text, 0, 0));
}

/* An MR scanner's log is one line of samples and marks. The lines below tell its times of day. */
static void
read_siemens (OxiImport *import)
{
  g_autofree gchar *text = decode (import, G_MAXSIZE);
  g_autoptr (GArray) samples = g_array_new (FALSE, FALSE, sizeof (guint16));
  const gchar *start = find_value (text, "LogStartMDHTime"),
              *stop = find_value (text, "LogStopMDHTime");
  gdouble span = g_ascii_strtod (stop, NULL) - g_ascii_strtod (start, NULL);
  gboolean is_timed = *start && strpbrk (stop, "\r\n") && span != 0 && fabs (span) < DAY_MS;
  guint64 value = 0;
  gchar *at = text;

  for (guint i = 0; at && value != SIEMENS_END; i++) {
    const gchar *word = at;

    value = g_ascii_strtoull (word, &at, 10);
    if (at == word || (!*at && value != SIEMENS_END))
      break;
    if (value == SIEMENS_TEXT)
      at = strstr (at, " 6002");
    else if (i >= SIEMENS_SETTINGS && value < SIEMENS_FIRST_MARK)
      g_array_append_vals (samples, &(guint16){ value }, 1);
  }

  span += span < 0 ? DAY_MS : 0;
  import->is_cut_off |= value != SIEMENS_END;
  for (guint i = 0; i < samples->len; i++)
    oxi_import_add_sample (import, is_timed ? span / 1000 * i / samples->len : NAN,
                           g_array_index (samples, guint16, i));
}

const OxiImporter oxi_garmin_json_importer = { "Garmin Connect", LARGEST_MIB, is_garmin_json,
                                               read_garmin_json };
const OxiImporter oxi_oscar_importer = { "OSCAR", LARGEST_MIB, is_oscar, read_oscar };
const OxiImporter oxi_siemens_importer = { "Siemens PMU", LARGEST_MIB, is_siemens, read_siemens };
