/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* EDFlib refuses a whole file for any flaw without saying which, cannot open EDF+D, and clamps
 * samples to the digital range. So this reader is our own, and EDFlib checks it in the tests. */

#include "oxiedfheader.h"

#include "formats/files/oxitext.h"
#include "models/vocabulary/oxierror.h"
#include "oxiedf.h"

#include <math.h>
#include <unistd.h>

#define MOST_SIGNALS 4096
#define LARGEST_RECORD_MIB 64
#define SHORTEST_RECORD_S 1e-7
#define LONGEST_RECORD_S 1e8

/* Where the fields start. Those of the signals are in units of the number of signals. */
enum {
  RECORDING_AT = 88,
  DATE_AT = 168,
  TIME_AT = 176,
  SIZE_AT = 184,
  KIND_AT = 192,
  DURATION_AT = 244,

  UNIT_AT = 96,
  PHYSICAL_MIN_AT = 104,
  PHYSICAL_MAX_AT = 112,
  DIGITAL_MIN_AT = 120,
  DIGITAL_MAX_AT = 128,
  LENGTH_AT = 216,
};

static gchar *
read_text (const gchar *field, gsize width)
{
  gchar *bytes = g_strndup (field, width);

  for (gchar *c = bytes; *c; c++)
    if (g_ascii_iscntrl (*c))
      *c = ' ';
  gchar *text = g_strstrip (oxi_text_to_utf8 (bytes, strlen (bytes)));
  g_free (bytes);
  return text;
}

static gdouble
read_number (const gchar *field, gsize width)
{
  g_autofree gchar *text = g_strdelimit (read_text (field, width), ",", '.');
  gchar *end;
  gdouble number = g_ascii_strtod (text, &end);

  return *text && !*end && isfinite (number) ? number : NAN;
}

static gboolean
is_count (gdouble number, gdouble most)
{
  return number >= 0 && number <= most && number == floor (number);
}

/* Reads "dd.mm.yy" or "hh.mm.ss", with any separator. */
static gboolean
read_triple (const gchar *field, gint parts[3])
{
  g_autofree gchar *text = read_text (field, 8);
  gchar *at = text;

  for (guint i = 0; i < 3; i++) {
    at += strspn (at, ".:-/ ");
    if (!g_ascii_isdigit (*at))
      return FALSE;
    parts[i] = (gint) g_ascii_strtoll (at, &at, 10);
  }
  return TRUE;
}

static void
read_start (OxiEdfHeader *self, const gchar *bytes)
{
  gint date[3], time[3];

  self->start = read_triple (bytes + TIME_AT, time) && time[0] < 24 && time[1] < 60 && time[2] < 60
                    ? 3600.0 * time[0] + 60 * time[1] + time[2]
                    : NAN;
  if (!read_triple (bytes + DATE_AT, date) || date[0] > 31 || date[1] > 12 || date[2] > 99)
    return;

  gint year = date[2] + (date[2] < 85 ? 2000 : 1900);
  /* EDF+ repeats the date with its century, as in "Startdate 02-MAR-1979". */
  gdouble full = g_str_has_prefix (self->recording, "Startdate ")
                     ? read_number (bytes + RECORDING_AT + strlen ("Startdate 02-MAR-"), 4)
                     : NAN;
  if (full >= 1970 && fmod (full, 100) == date[2])
    year = (gint) full;
  /* An anonymised file has the earliest date that EDF can hold. */
  if (g_date_valid_dmy (date[0], date[1], year) && (year != 1985 || date[1] > 1 || date[0] > 1)) {
    self->year = year;
    self->month = date[1];
    self->day = date[0];
  }
}

static gboolean
read_signal (OxiEdfHeader *self, const gchar *bytes, gsize n, gsize index, GError **error)
{
  const gchar *own = bytes + 8 * index;
  g_autofree gchar *label = read_text (bytes + 16 * index, 16);
  gdouble length = read_number (own + LENGTH_AT * n, 8);

  if (!is_count (length, G_MAXINT32))
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("The EDF header's field “number of samples” of signal %lu is no count"),
                     (gulong) index + 1);

  OxiEdfSignal signal = { .physical_min = read_number (own + PHYSICAL_MIN_AT * n, 8),
                          .physical_max = read_number (own + PHYSICAL_MAX_AT * n, 8),
                          .digital_min = read_number (own + DIGITAL_MIN_AT * n, 8),
                          .digital_max = read_number (own + DIGITAL_MAX_AT * n, 8),
                          .length = (gsize) length,
                          .offset = self->record_size };
  if (length * self->sample_size + self->record_size > LARGEST_RECORD_MIB << 20)
    return oxi_fail (error, OXI_ERROR_LIMIT,
                     _ ("The EDF header's fields “number of samples” give a data record of more "
                        "than %d MiB"),
                     LARGEST_RECORD_MIB);
  self->record_size += signal.length * self->sample_size;

  if (g_ascii_strcasecmp (label, "EDF Annotations") != 0 &&
      g_ascii_strcasecmp (label, "BDF Annotations") != 0) {
    signal.label = g_steal_pointer (&label);
    signal.unit = read_text (own + UNIT_AT * n, 8);
    g_array_append_val (self->signals, signal);
  } else if (self->clock.length == 0) {
    self->clock = signal;
  }
  return TRUE;
}

static void
clear_signal (gpointer signal)
{
  g_free (((OxiEdfSignal *) signal)->label);
  g_free (((OxiEdfSignal *) signal)->unit);
}

static gboolean
read_fully (gint fd, gchar *bytes, gsize size, GError **error)
{
  return pread (fd, bytes, size, 0) == (gssize) size ||
         oxi_fail (error, OXI_ERROR_INVALID, _ ("Its EDF header is cut off"));
}

static gboolean
read_fields (OxiEdfHeader *self, gint fd, GError **error)
{
  g_autofree gchar *bytes = g_malloc (OXI_EDF_HEADER_SIZE);

  if (!read_fully (fd, bytes, OXI_EDF_HEADER_SIZE, error))
    return FALSE;
  gdouble count = read_number (bytes + OXI_EDF_SIGNAL_COUNT_AT, 4);
  if (!is_count (count, MOST_SIGNALS) || count == 0)
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("The EDF header's field “number of signals” must be from 1 to %d"),
                     MOST_SIGNALS);

  gsize n_signals = (gsize) count;
  self->size = OXI_EDF_HEADER_SIZE * (n_signals + 1);
  bytes = g_realloc (bytes, self->size);
  if (!read_fully (fd, bytes, self->size, error))
    return FALSE;
  self->sample_size = bytes[0] == '0' ? 2 : 3;
  self->recording = read_text (bytes + RECORDING_AT, 80);
  self->is_discontinuous = memcmp (bytes + KIND_AT + 1, "DF+D", 4) == 0;
  self->n_records = read_number (bytes + OXI_EDF_RECORD_COUNT_AT, 8);
  self->record_duration = read_number (bytes + DURATION_AT, 8);
  read_start (self, bytes);
  for (gsize i = 0; i < n_signals; i++)
    if (!read_signal (self, bytes + OXI_EDF_HEADER_SIZE, n_signals, i, error))
      return FALSE;

  if (self->signals->len == 0 || self->record_size == 0)
    return oxi_fail (error, OXI_ERROR_MISSING, _ ("It holds no signals, or only annotations"));
  if (!(self->record_duration >= SHORTEST_RECORD_S && self->record_duration <= LONGEST_RECORD_S))
    return oxi_fail (
        error, OXI_ERROR_INVALID,
        _ ("The EDF header's field “duration of a data record” is no positive number of seconds"));

  /* A wrong size is harmless, unless the records do fit behind it and not behind the right one. */
  gdouble stated = read_number (bytes + SIZE_AT, 8), end = (gdouble) lseek (fd, 0, SEEK_END);
  if (stated > self->size && stated + self->n_records * self->record_size == end &&
      is_count (stated, end))
    self->size = (gsize) stated;
  return TRUE;
}

OxiEdfHeader *
oxi_edf_header_read (gint fd, GError **error)
{
  g_autoptr (OxiEdfHeader) self = g_new0 (OxiEdfHeader, 1);

  self->signals = g_array_new (FALSE, FALSE, sizeof (OxiEdfSignal));
  g_array_set_clear_func (self->signals, clear_signal);
  return read_fields (self, fd, error) ? g_steal_pointer (&self) : NULL;
}

void
oxi_edf_header_free (OxiEdfHeader *self)
{
  g_array_unref (self->signals);
  g_free (self->recording);
  g_free (self);
}

gboolean
oxi_edf_signal_check (const OxiEdfSignal *signal, GError **error)
{
  if (signal->length == 0)
    return oxi_fail (error, OXI_ERROR_MISSING,
                     _ ("The EDF header's field “number of samples” of %s is 0"), signal->label);
  if (!isnormal (signal->digital_max - signal->digital_min))
    return oxi_fail (
        error, OXI_ERROR_MISSING,
        _ ("The EDF header's fields “digital minimum” and “digital maximum” of %s must "
           "be two different numbers"),
        signal->label);
  return isnormal (signal->physical_max - signal->physical_min) ||
         oxi_fail (
             error, OXI_ERROR_MISSING,
             _ ("The EDF header's fields “physical minimum” and “physical maximum” of %s must "
                "be two different numbers"),
             signal->label);
}
