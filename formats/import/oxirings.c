/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The files of Wellue's (Viatom's) rings and of Contec's programs: a header, and then records of
 * one size. The layouts are those that OSCAR's viatom_loader.cpp and cms50_loader.cpp read. */

#include "oxiimport.h"

#include "formats/text/oxiutc.h"
#include "models/vocabulary/oxierror.h"

#include <math.h>

#define LARGEST_MIB 16
#define NO_PULSE 0xff
#define VIATOM_HEADER 40
#define VIATOM_RECORD 5
#define VIATOM_USUAL_STEP_S 4
#define O2RING_S_HEADER 10
#define O2RING_S_TRAILER 48
#define CONTEC_DATE_AT 200
#define CONTEC_COUNT_AT 224
#define CONTEC_RECORDS_AT 228
#define CONTEC_NO_SPO2 0x7f
#define REVIEW_DATE_AT 8

typedef struct {
  gsize at, end;
  /* Of a record, and the places in it. No flag is at 0. */
  guint size, spo2, pulse, invalid;
  gdouble start, step;
} Records;

static void
add_records (OxiImport *import, Records records)
{
  gdouble time = oxi_utc_is_valid (records.start) ? records.start : 0;

  for (gsize at = records.at; at + records.size <= records.end; at += records.size) {
    const guint8 *record = import->bytes + at;
    gboolean is_valid = !records.invalid || !record[records.invalid];
    guint spo2 = record[records.spo2], pulse = record[records.pulse];

    oxi_import_add_reading (import, time, is_valid && spo2 <= 100 ? spo2 : 0,
                            is_valid && pulse != NO_PULSE ? pulse : 0);
    time += records.step;
  }
}

/* From year to second, in local time. NaN if there is no such moment. */
static gdouble
find_start (const guint64 parts[6])
{
  if (parts[0] < 1970 || parts[0] > 2200 || parts[1] > 12 || parts[2] > 31 || parts[3] > 23 ||
      parts[4] > 59 || parts[5] > 59)
    return NAN;
  return oxi_utc_from_local (parts[0], parts[1], parts[2],
                             parts[3] * 3600 + parts[4] * 60 + parts[5]);
}

static gdouble
find_start_in_text (const gchar *pattern, const gchar *text)
{
  static const gchar *const names[] = { "y", "m", "d", "H", "M", "S" };
  g_autoptr (GRegex) regex = g_regex_new (pattern, G_REGEX_RAW, 0, NULL);
  g_autoptr (GMatchInfo) match = NULL;
  guint64 parts[6];

  if (!g_regex_match (regex, text, 0, &match))
    return NAN;
  for (guint i = 0; i < 6; i++) {
    g_autofree gchar *digits = g_match_info_fetch_named (match, names[i]);

    parts[i] = g_ascii_strtoull (digits, NULL, 10);
  }
  parts[0] += parts[0] < 100 ? 2000 : 0;
  return find_start (parts);
}

static gdouble
find_viatom_start (const OxiImport *import)
{
  guint64 parts[6] = { oxi_import_get (import, 2, 2) };

  for (guint i = 1; i < 6; i++)
    parts[i] = oxi_import_get (import, 3 + i, 1);
  return find_start (parts);
}

static gboolean
is_viatom (const OxiImport *import)
{
  guint version = oxi_import_get (import, 0, 2);

  return (version == 3 || version == 5) && import->size >= VIATOM_HEADER &&
         !isnan (find_viatom_start (import));
}

/* Some files of version 3 hold each record twice, and count it once. */
static gboolean
is_doubled (const OxiImport *import, gsize held, gsize counted)
{
  const guint8 *record = import->bytes + VIATOM_HEADER;
  gboolean varies = FALSE;

  for (gsize i = 1; i < held; i++, record += VIATOM_RECORD) {
    if (memcmp (record, record + VIATOM_RECORD, VIATOM_RECORD) == 0)
      continue;
    if (i % 2)
      return FALSE;
    varies = TRUE;
  }
  return import->bytes[0] == 3 && held != counted && (varies || held > counted);
}

static void
read_viatom (OxiImport *import)
{
  gsize held = (import->size - VIATOM_HEADER) / VIATOM_RECORD,
        counted =
            (MAX (oxi_import_get (import, 9, 4), VIATOM_HEADER) - VIATOM_HEADER) / VIATOM_RECORD;
  guint copies = is_doubled (import, held, counted) ? 2 : 1;
  /* The header's count gives the step even if records are lost. */
  gdouble step = round ((gdouble) oxi_import_get (import, 13, 4) / MAX (counted, held / copies));

  import->is_cut_off |= held / copies < counted;
  if (!(step >= 1 && step <= VIATOM_USUAL_STEP_S)) {
    step = VIATOM_USUAL_STEP_S;
    g_ptr_array_add (import->notes, g_strdup (_ ("The header gives no length, so the readings were "
                                                 "taken to be 4 s apart; if not, give rate")));
  }
  add_records (import, (Records){ VIATOM_HEADER, import->size, VIATOM_RECORD * copies, 0, 1, 2,
                                  find_viatom_start (import), step });
}

static gboolean
is_o2ring_s (const OxiImport *import)
{
  return oxi_import_has_mark (import, 0, "\1\3\0\0\0\0\0\0\4\0", O2RING_S_HEADER);
}

static void
read_o2ring_s (OxiImport *import)
{
  gdouble start = find_start_in_text (
      "(?<y>20\\d\\d)(?<m>\\d\\d)(?<d>\\d\\d)(?<H>\\d\\d)(?<M>\\d\\d)(?<S>\\d\\d)[^/]*$",
      import->name);
  gsize end = O2RING_S_HEADER;

  /* The trailer has a mark in its fifth byte. */
  while (end < import->size && !oxi_import_has_mark (import, end + 4, "\x48\x12\x5a\xda", 4))
    end += 3;
  import->is_cut_off |= end + O2RING_S_TRAILER > import->size;
  add_records (import, (Records){ O2RING_S_HEADER, MIN (end, import->size), 3, 0, 1, 0, start, 1 });
}

static gdouble
find_assistant_start (const OxiImport *import)
{
  guint64 parts[6];

  for (gsize i = 0; i < 6; i++)
    parts[i] = oxi_import_get (import, oxi_import_get (import, 0, 2) + CONTEC_DATE_AT + 4 * i, 4);
  return find_start (parts);
}

/* Whether nearly all the first records look like readings, if they have this size. */
static gboolean
has_records_of (const OxiImport *import, gsize at, guint size)
{
  guint seen = 0, likely = 0;

  for (at += size; at <= import->size && seen < 1000; at += size, seen++) {
    guint spo2 = import->bytes[at - 2], pulse = import->bytes[at - 1];

    likely +=
        (spo2 >= 35 && spo2 <= 100 && pulse >= 20) || (!spo2 && !pulse) || spo2 == CONTEC_NO_SPO2;
  }
  return likely > 0.9 * seen;
}

/* It has no signature, so its date, its count and its first records must all be likely. */
static gboolean
is_assistant (const OxiImport *import)
{
  gsize at = oxi_import_get (import, 0, 2),
        count = oxi_import_get (import, at + CONTEC_COUNT_AT, 4);

  /* A CMS50D+ has no clock, and leaves the year 0. */
  return at >= 2 && count > 0 && count < LARGEST_MIB << 19 &&
         (!isnan (find_assistant_start (import)) ||
          (oxi_import_get (import, at + CONTEC_DATE_AT, 4) == 0 &&
           oxi_import_get (import, at, 1) <= 2)) &&
         has_records_of (import, at + CONTEC_RECORDS_AT, 4);
}

static void
read_assistant (OxiImport *import)
{
  gsize header = oxi_import_get (import, 0, 2), at = header + CONTEC_RECORDS_AT,
        count = oxi_import_get (import, header + CONTEC_COUNT_AT, 4), rest = import->size - at;
  /* A CMS50I puts two other bytes first. Only the values can tell that of a file that is cut off.
   */
  guint size = rest < 4 * count && has_records_of (import, at, 2) ? 2 : 4;

  import->is_cut_off |= rest != size * count;
  add_records (import, (Records){ at, MIN (import->size, at + size * count), size, size - 2,
                                  size - 1, 0, find_assistant_start (import), 1 });
}

static gboolean
is_review (const OxiImport *import)
{
  gsize at = oxi_import_get (import, 0, 2), first = oxi_import_get (import, REVIEW_DATE_AT, 2);

  return oxi_import_get (import, 2, 2) == 2 && at > REVIEW_DATE_AT && at <= import->size &&
         (first == 0 || (first >= '0' && first <= '9'));
}

static void
read_review (OxiImport *import)
{
  gsize at = oxi_import_get (import, 0, 2);
  gchar date[sizeof "01/14/25 23:45:00"] = "";

  for (gsize i = 0; i < sizeof date - 1; i++)
    date[i] = oxi_import_get (import, REVIEW_DATE_AT + 2 * i, 1);

  gdouble start = find_start_in_text (
      "^(?<m>\\d+)/(?<d>\\d+)/(?<y>\\d\\d) (?<H>\\d+):(?<M>\\d+):(?<S>\\d+)", date);
  import->is_cut_off |= (import->size - at) / 2 < oxi_import_get (import, 4, 2);
  add_records (import, (Records){ at, import->size, 2, 1, 0, 0, start, 1 });
}

const OxiImporter oxi_viatom_importer = { "Wellue", LARGEST_MIB, is_viatom, read_viatom };
const OxiImporter oxi_o2ring_s_importer = { "O2Ring S", LARGEST_MIB, is_o2ring_s, read_o2ring_s };
const OxiImporter oxi_contec_assistant_importer = { "SpO2 Assistant", LARGEST_MIB, is_assistant,
                                                    read_assistant };
const OxiImporter oxi_contec_review_importer = { "SpO2 Review", LARGEST_MIB, is_review,
                                                 read_review };
