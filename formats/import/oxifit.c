/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The SpO2 messages in Garmin's FIT files. */

#include "oxiimport.h"

#include "models/vocabulary/oxierror.h"

#include <math.h>

/* 1989-12-31, in seconds since 1970. */
#define EPOCH 631065600.0
#define SPO2_MESSAGE 269
#define SPO2_FIELD 0
#define TIME_FIELD 253
#define N_LOCAL_TYPES 16
#define CRC_SIZE 2
/* The bits of a record's first byte. */
#define HAS_SHORT_TIME 0x80
#define IS_DEFINITION 0x40
#define HAS_DEVELOPER_FIELDS 0x20
#define SHORT_TIME_MASK 0x1f

/* Places count from a record's first byte, so 0 is none. */
typedef struct {
  gboolean is_big_endian;
  guint size, time_at, spo2_at;
} Definition;

static gboolean
has_header (const OxiImport *import, gsize at)
{
  return oxi_import_has_mark (import, at + 8, ".FIT", 4) && import->bytes[at] >= 12 &&
         import->bytes[at] < ' ';
}

static gboolean
is_fit (const OxiImport *import)
{
  return has_header (import, 0);
}

/* Returns the place after the definition. */
static gsize
define (const OxiImport *import, gsize at, Definition *type)
{
  gboolean is_big_endian = oxi_import_get (import, at + 2, 1) == 1,
           has_more = import->bytes[at] & HAS_DEVELOPER_FIELDS;
  guint16 message = oxi_import_get (import, at + 3, 2);
  gboolean is_spo2 = (is_big_endian ? GUINT16_SWAP_LE_BE (message) : message) == SPO2_MESSAGE;

  *type = (Definition){ .is_big_endian = is_big_endian, .size = 1 };
  at += 5;
  for (guint left = oxi_import_get (import, at++, 1); left > 0; left--, at += 3) {
    guint field = oxi_import_get (import, at, 1), size = oxi_import_get (import, at + 1, 1);

    if (field == TIME_FIELD && size == 4)
      type->time_at = type->size;
    if (is_spo2 && field == SPO2_FIELD && size == 1)
      type->spo2_at = type->size;
    type->size += size;
  }
  for (guint left = has_more ? oxi_import_get (import, at++, 1) : 0; left > 0; left--, at += 3)
    type->size += oxi_import_get (import, at + 1, 1);
  return at;
}

/* Whether the records fill their room exactly. */
static gboolean
read_records (OxiImport *import, gsize at, gsize end)
{
  Definition types[N_LOCAL_TYPES] = { 0 };
  guint32 time = 0;

  while (at < end) {
    guint head = import->bytes[at];
    Definition *type = &types[head & HAS_SHORT_TIME ? head >> 5 & 3 : head % N_LOCAL_TYPES];

    if (!(head & HAS_SHORT_TIME) && head & IS_DEFINITION) {
      at = define (import, at, type);
      continue;
    }
    if (type->size == 0 || at + type->size > end)
      return FALSE;

    guint32 stamp = type->time_at ? oxi_import_get (import, at + type->time_at, 4) : G_MAXUINT32;
    if (stamp != G_MAXUINT32)
      time = type->is_big_endian ? GUINT32_SWAP_LE_BE (stamp) : stamp;
    else if (head & HAS_SHORT_TIME && time > 0)
      time += (head - time) & SHORT_TIME_MASK;

    guint spo2 = import->bytes[at + type->spo2_at];
    if (type->spo2_at && time > 0)
      oxi_import_add_reading (import, EPOCH + time, spo2 <= 100 ? spo2 : 0, NAN);
    at += type->size;
  }
  return at == end;
}

static guint
find_crc (const guint8 *bytes, gsize size)
{
  guint crc = 0;

  for (gsize i = 0; i < size; i++) {
    crc ^= bytes[i];
    for (guint bit = 0; bit < 8; bit++)
      crc = crc >> 1 ^ (crc & 1 ? 0xa001 : 0);
  }
  return crc;
}

/* One file may follow another. */
static void
read_fit (OxiImport *import)
{
  gboolean is_sound = TRUE;

  for (guint64 at = 0, end; has_header (import, at); at = end + CRC_SIZE) {
    guint64 first = at + import->bytes[at], size = oxi_import_get (import, at + 4, 4);

    /* A file that was never closed has no size. */
    end = size > 0 ? first + size : import->size;
    if (!read_records (import, first, MIN (end, import->size)) || end + CRC_SIZE > import->size)
      import->is_cut_off = TRUE;
    else
      is_sound &= find_crc (import->bytes + at, end + CRC_SIZE - at) == 0;
  }
  if (!is_sound)
    g_ptr_array_add (import->notes,
                     g_strdup (_ ("Its checksum is wrong, so a reading may be wrong too")));
}

const OxiImporter oxi_fit_importer = { "Garmin FIT", 64, is_fit, read_fit };
