/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The pleth and the oximeter's numbers in a file of Vital Recorder, as "Vital File Format.md" in
 * vitaldb/vitalutils describes it. */

#include "oxiimport.h"

#include "formats/text/oxiutc.h"
#include "models/vocabulary/oxierror.h"

#include <math.h>

#define PACKET_HEAD 5
#define LONGEST_NAME 64
/* A wave goes on evenly from one record to the next, unless their stamps are further off. */
#define JITTER_S 0.1
#define N_TRACKS (G_MAXUINT16 + 1)

enum {
  PACKET_TRACK,
  PACKET_RECORD
};
enum {
  KIND_WAVE = 1,
  KIND_NUMBER
};
enum {
  FORMAT_FLOAT = 1,
  FORMAT_DOUBLE,
  LAST_FORMAT = 8
};
/* In the order of the file's own codes for them. */
enum {
  PLETH,
  PULSE,
  SPO2,
  N_ROLES
};
#define PLETH_CODE 8

static const guint value_sizes[LAST_FORMAT + 1] = { 0, 4, 8, 1, 1, 2, 2, 4, 4 };

typedef struct {
  /* The format is 0 for a track that is of no use. */
  guint format, role;
  gdouble rate, gain, offset;
  const guint8 *name;
  guint name_size, n_values;
} Track;

typedef struct {
  gdouble time;
  const Track *track;
  guint at, count;
} Record;

static gboolean
is_vital (const OxiImport *import)
{
  return oxi_import_has_mark (import, 0, "VITA", 4) && import->size >= 10 &&
         oxi_import_get (import, 4, 4) < 256;
}

static gdouble
get_number (const OxiImport *import, guint64 at, guint format)
{
  guint64 bits = oxi_import_get (import, at, value_sizes[format]),
          sign = G_GUINT64_CONSTANT (1) << (8 * value_sizes[format] - 1);
  guint32 half = bits;
  gfloat narrow;
  gdouble wide;

  memcpy (&narrow, &half, sizeof narrow);
  memcpy (&wide, &bits, sizeof wide);
  if (format <= FORMAT_DOUBLE)
    return format == FORMAT_FLOAT ? narrow : wide;
  /* The least signed number and the greatest unsigned one stand for none. */
  if (format % 2)
    return bits == sign ? NAN : (gdouble) (bits ^ sign) - sign;
  return bits == 2 * sign - 1 ? NAN : (gdouble) bits;
}

static guint
find_role (const Track *track, guint code)
{
  static const gchar *const names[N_ROLES][5] = {
    [PLETH] = { "pleth", "ppg", NULL },
    [PULSE] = { "pleth_hr", "pulse", "pr", NULL },
    [SPO2] = { "pleth_spo2", "pleth_sat_o2", "spo2", NULL },
  };
  g_autofree gchar *name = g_ascii_strdown ((const gchar *) track->name, track->name_size);

  for (guint role = 0; role < N_ROLES; role++)
    if (g_strv_contains (names[role], name))
      return role;
  return code - PLETH_CODE;
}

static void
define_track (const OxiImport *packet, Track *tracks)
{
  Track track = { .format = oxi_import_get (packet, 3, 1),
                  .name_size = oxi_import_get (packet, 4, 4) };
  guint64 at = 8 + (guint64) track.name_size;

  if (at > packet->size || track.name_size > LONGEST_NAME || track.format > LAST_FORMAT)
    return;
  track.name = packet->bytes + 8;
  /* The unit, two limits and a colour. */
  at += 4 + oxi_import_get (packet, at, 4) + 12;
  track.rate = get_number (packet, at, FORMAT_FLOAT);
  track.gain = get_number (packet, at + 4, FORMAT_DOUBLE);
  track.gain = track.gain != 0 ? track.gain : 1;
  track.offset = get_number (packet, at + 12, FORMAT_DOUBLE);
  track.role = find_role (&track, oxi_import_get (packet, at + 20, 1));

  Track *place = &tracks[oxi_import_get (packet, 0, 2)];
  if (!place->format && track.role < N_ROLES && (track.role != PLETH || track.rate >= 1) &&
      packet->bytes[2] == (track.role == PLETH ? KIND_WAVE : KIND_NUMBER))
    *place = track;
}

static void
note_record (const OxiImport *packet, gsize packet_at, Track *tracks, GArray *records)
{
  Track *track = &tracks[oxi_import_get (packet, 10, 2)];
  gsize at = 2 + oxi_import_get (packet, 0, 2) + (track->role == PLETH ? 4 : 0);
  gdouble time = get_number (packet, 2, FORMAT_DOUBLE);

  if (!track->format || at > packet->size || !oxi_utc_is_valid (time))
    return;

  gsize count = track->role == PLETH ? oxi_import_get (packet, at - 4, 4) : 1;
  count = MIN (count, (packet->size - at) / value_sizes[track->format]);
  track->n_values += count;
  g_array_append_vals (records, &(Record){ time, track, packet_at + at, count }, 1);
}

static gint
compare_records (gconstpointer a, gconstpointer b)
{
  gdouble lead = ((const Record *) a)->time - ((const Record *) b)->time;

  return (lead > 0) - (lead < 0);
}

static void
add_record (OxiImport *import, const Record *record)
{
  const Track *track = record->track;

  for (gsize i = 0; i < record->count; i++) {
    gdouble value = track->offset +
                    track->gain * get_number (import, record->at + i * value_sizes[track->format],
                                              track->format);

    if (track->role == PLETH)
      oxi_import_add_sample (import, record->time + i / track->rate, value);
    else if (fabs (value) < G_MAXFLOAT)
      oxi_import_add_reading (import, record->time, track->role == SPO2 ? value : NAN,
                              track->role == PULSE ? value : NAN);
  }
}

static void
read_vital (OxiImport *import)
{
  g_autofree Track *tracks = g_new0 (Track, N_TRACKS);
  g_autoptr (GArray) records = g_array_new (FALSE, FALSE, sizeof (Record));
  const Track *fullest[N_ROLES] = { NULL };
  guint64 at = 10 + oxi_import_get (import, 8, 2);
  gboolean has_rivals = FALSE;
  gdouble wave_end = 0;

  while (at + PACKET_HEAD <= import->size) {
    guint64 type = import->bytes[at], size = oxi_import_get (import, at + 1, 4);

    at += PACKET_HEAD;
    OxiImport packet = { .bytes = import->bytes + at, .size = MIN (size, import->size - at) };
    if (type == PACKET_TRACK)
      define_track (&packet, tracks);
    else if (type == PACKET_RECORD)
      note_record (&packet, at, tracks, records);
    at += size;
  }
  import->is_cut_off |= at != import->size;

  for (const Track *track = tracks; track < tracks + N_TRACKS; track++) {
    const Track *rival = fullest[track->role];

    has_rivals |= rival && track->n_values > 0;
    if (track->n_values > (rival ? rival->n_values : 0))
      fullest[track->role] = track;
  }
  if (has_rivals)
    g_ptr_array_add (import->notes,
                     g_strdup (_ ("Where several tracks hold a pleth, an SpO2 or a pulse rate, the "
                                  "one with the most values was taken")));
  g_array_sort (records, compare_records);
  for (guint i = 0; i < records->len; i++) {
    Record *record = &g_array_index (records, Record, i);

    if (record->track == fullest[PLETH]) {
      record->time = fabs (record->time - wave_end) < JITTER_S ? wave_end : record->time;
      wave_end = record->time + record->count / record->track->rate;
    }
    if (record->track == fullest[record->track->role])
      add_record (import, record);
  }
}

const OxiImporter oxi_vital_importer = { "Vital Recorder", 512, is_vital, read_vital };
