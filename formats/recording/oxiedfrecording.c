/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiedf.h"
#include "oxiedfheader.h"
#include "oxirecordingbackend.h"

#include "formats/files/oxitext.h"
#include "formats/text/oxiutc.h"
#include "models/vocabulary/oxierror.h"

#include <math.h>
#include <unistd.h>

#define CHUNK_BYTES 65536
#define LONGEST_ONSET 32
/* Writers round a record's onset, some to the millisecond. */
#define ONSET_SLACK_S 0.002
#define LONGEST_SPAN_S (200 * 365 * OXI_DAY_S)

typedef struct {
  const OxiEdfSignal *signal;
  gdouble lowest, highest;
  /* Some writers store 0 to 65535, against the rules, and say so in the digital limits. */
  gint32 sign_bit;
  /* In our own files: the digital value over this power of ten is exactly the sample. */
  gdouble divisor;
  gboolean has_left_range;
} Channel;

typedef struct {
  OxiRecording base;
  /* The descriptor plus 1; 0 for none. */
  gint fd;
  OxiEdfHeader *header;
  gboolean is_ours;
  guint64 n_records;
  guint n_channels;
  Channel channels[OXI_MAX_CHANNELS];
  /* The frames in a record: the samples of the fastest channel. */
  gsize record_length;
  /* Whole records. */
  guint8 *bytes;
  guint64 capacity, loaded_first, loaded_end;
} EdfRecording;

static const guint8 *
load_record (EdfRecording *self, guint64 record, GError **error)
{
  gsize record_size = self->header->record_size;

  if (record < self->loaded_first || record >= self->loaded_end) {
    gssize size = pread (self->fd - 1, self->bytes, self->capacity * record_size,
                         self->header->size + record * record_size);

    self->loaded_first = record;
    self->loaded_end = record + MAX (size, 0) / record_size;
  }
  if (record < self->loaded_end)
    return self->bytes + (record - self->loaded_first) * record_size;
  g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID, _ ("It cannot be read from %.1f s on"),
               record * self->header->record_duration);
  return NULL;
}

/* Among readings, such a value is a code for none, which the caller knows. */
static void
tell_of_range (EdfRecording *self, Channel *channel, gint32 digital)
{
  channel->has_left_range = TRUE;
  if (!self->base.wants_readings)
    oxi_recording_add_note (
        &self->base, TRUE,
        g_strdup_printf (_ ("%s has samples such as %d beyond its digital range of %.0f to %.0f; "
                            "they are scaled like the others, and not clamped"),
                         channel->signal->label, digital, channel->lowest, channel->highest));
}

static gdouble
decode (EdfRecording *self, Channel *channel, const guint8 *at)
{
  const OxiEdfSignal *signal = channel->signal;
  gint32 digital = at[0] | at[1] << 8 | (self->header->sample_size == 3 ? at[2] << 16 : 0);

  digital = (digital ^ channel->sign_bit) - channel->sign_bit;
  if (self->is_ours && digital == signal->digital_min)
    return NAN;
  if ((digital < channel->lowest || digital > channel->highest) && !channel->has_left_range)
    tell_of_range (self, channel, digital);
  if (channel->divisor > 0)
    return digital / channel->divisor;
  return signal->physical_min + (digital - signal->digital_min) *
                                    (signal->physical_max - signal->physical_min) /
                                    (signal->digital_max - signal->digital_min);
}

static gssize
read_at (OxiRecording *base, gdouble *frames, gsize count, guint64 first, GError **error)
{
  EdfRecording *self = (EdfRecording *) base;
  guint64 record = first / self->record_length, place = first % self->record_length;

  for (gsize done = 0; done < count; record++, place = 0) {
    const guint8 *bytes = load_record (self, record, error);

    if (!bytes)
      return -1;
    for (; place < self->record_length && done < count; place++, done++) {
      for (Channel *c = self->channels; c < self->channels + self->n_channels; c++) {
        gsize length = c->signal->length,
              sample = length == self->record_length ? place : place * length / self->record_length;

        *frames++ =
            decode (self, c, bytes + c->signal->offset + sample * self->header->sample_size);
      }
    }
  }
  return count;
}

/* Our writer fills its last record up with no values. */
static gboolean
drop_padding (EdfRecording *self, GError **error)
{
  gdouble frame[OXI_MAX_CHANNELS] = { 0 };

  for (gsize dropped = 0; dropped + 1 < self->record_length; dropped++, self->base.n_frames--) {
    if (read_at (&self->base, frame, 1, self->base.n_frames - 1, error) < 0)
      return FALSE;
    for (guint c = 0; c < self->n_channels; c++)
      if (!isnan (frame[c]))
        return TRUE;
  }
  return TRUE;
}

/* Our own files keep the exact rate, which a record's duration in eight characters cannot always.
 */
static gdouble
read_own_rate (const OxiEdfHeader *header)
{
  const gchar *text = strstr (header->recording, "rate=");
  gchar *slash = NULL;
  gdouble numerator = text ? g_ascii_strtod (text + strlen ("rate="), &slash) : NAN;

  return slash && *slash == '/' ? numerator / g_ascii_strtod (slash + 1, NULL) : NAN;
}

static Channel
make_channel (const EdfRecording *self, const OxiEdfSignal *signal)
{
  gint32 sign_bit = self->header->sample_size == 3 ? 1 << 23 : 1 << 15;
  gboolean is_unsigned = signal->digital_min >= 0 && signal->digital_max >= sign_bit &&
                         signal->digital_max < 2 * sign_bit;

  return (Channel){ .signal = signal,
                    .lowest = fmin (signal->digital_min, signal->digital_max),
                    .highest = fmax (signal->digital_min, signal->digital_max),
                    .sign_bit = is_unsigned ? 0 : sign_bit,
                    .divisor =
                        self->is_ours ? round (signal->digital_max / signal->physical_max) : 0 };
}

static gboolean
add_channel (EdfRecording *self, const OxiEdfSignal *signal, GError **error)
{
  self->channels[self->n_channels++] = make_channel (self, signal);
  self->record_length = MAX (self->record_length, signal->length);
  return oxi_edf_signal_check (signal, error);
}

static guint
peek_signal (OxiRecording *base, guint index, gdouble *values, guint most)
{
  EdfRecording *self = (EdfRecording *) base;
  const OxiEdfHeader *header = self->header;
  Channel channel = make_channel (self, &g_array_index (header->signals, OxiEdfSignal, index));
  gsize length = channel.signal->length, size = header->sample_size, count = 0;
  g_autofree guint8 *bytes = g_malloc (most * size);

  /* A look is no reason for a warning. */
  channel.has_left_range = TRUE;
  for (guint64 record = (self->n_records - MIN (self->n_records, most / length)) / 2;
       record < self->n_records && count < most; record++) {
    gssize got = pread (self->fd - 1, bytes, MIN (length, most - count) * size,
                        header->size + record * header->record_size + channel.signal->offset);

    for (gssize at = 0; at + (gssize) size <= got; at += size)
      values[count++] = decode (self, &channel, bytes + at);
  }
  return count;
}

static gboolean
choose_channels (EdfRecording *self, const OxiRecordingOptions *options, GError **error)
{
  const OxiEdfSignal *own = &g_array_index (self->header->signals, OxiEdfSignal, 0);
  guint n_signals = self->header->signals->len;
  g_autofree OxiSignal *signals = g_new (OxiSignal, n_signals);
  g_autoptr (GString) all = g_string_new (NULL);
  OxiRecordingOptions chosen = *options;
  OxiChannelMap map;

  for (guint i = 0; i < n_signals; i++) {
    signals[i] = (OxiSignal){
      .label = own[i].label,
      .unit = own[i].unit,
      /* In steps of 100 ns, so that 3 samples in 0.03 s are exactly 100 Hz. */
      .rate = self->is_ours ? read_own_rate (self->header)
                            : own[i].length * 1e7 / round (self->header->record_duration * 1e7),
      .is_doubtful = !oxi_edf_signal_check (&own[i], NULL),
      .needs_asking = g_ascii_strcasecmp (own[i].label, "O2") == 0,
      .resolution = fabs ((own[i].physical_max - own[i].physical_min) /
                          (own[i].digital_max - own[i].digital_min)),
      .peek = peek_signal,
    };
    g_string_append_printf (all, "%s%s", i ? "," : "", own[i].label);
  }
  if (self->is_ours && !self->base.wants_readings && !(options->channels && *options->channels))
    chosen.channels = all->str;

  if (!oxi_recording_choose_signals (&self->base, signals, n_signals, &chosen, &map, error))
    return FALSE;
  for (guint c = 0; c < map.count; c++)
    if (!add_channel (self, &own[map.columns[c]], error))
      return FALSE;
  return TRUE;
}

static gboolean
count_records (EdfRecording *self, GError **error)
{
  const OxiEdfHeader *header = self->header;
  gint64 size = lseek (self->fd - 1, 0, SEEK_END) - (gint64) header->size;

  self->n_records = MAX (size, 0) / header->record_size;
  if (self->n_records == 0)
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("It ends before its first data record does"));
  if (self->n_records != header->n_records)
    oxi_recording_add_note (
        &self->base, TRUE,
        g_strdup_printf (_ ("It was cut off or never closed: the header gives "
                            "%ld data records, and there are %ld"),
                         fabs (header->n_records) < G_MAXINT32 ? (glong) header->n_records : -1,
                         (glong) self->n_records));
  self->capacity = MAX (CHUNK_BYTES / header->record_size, 1);
  self->bytes = g_malloc (self->capacity * header->record_size);
  return TRUE;
}

/* Seconds from the header's start, as in "+12.5\x14\x14"; NaN if the record does not say. */
static gdouble
read_onset (const EdfRecording *self, guint64 record)
{
  const OxiEdfHeader *header = self->header;
  gchar text[LONGEST_ONSET + 1] = { 0 }, *end;

  if (pread (self->fd - 1, text, MIN (LONGEST_ONSET, header->clock.length * header->sample_size),
             header->size + record * header->record_size + header->clock.offset) <= 0)
    return NAN;
  gdouble onset = g_ascii_strtod (text, &end);
  return end > text && *end == '\x14' && fabs (onset) < LONGEST_SPAN_S ? onset : NAN;
}

static gboolean
find_gaps (EdfRecording *self, GCancellable *cancellable, GError **error)
{
  gdouble duration = self->header->record_duration, rate = self->record_length / duration,
          due = read_onset (self, 0);
  gboolean has_gone_back = FALSE;

  for (guint64 record = 0; record < self->n_records; record++) {
    gdouble late = read_onset (self, record) - due;

    if (g_cancellable_set_error_if_cancelled (cancellable, error))
      return FALSE;
    if (isnan (late) || late * rate + self->base.n_frames > LONGEST_SPAN_S * OXI_MAX_RATE)
      return oxi_fail (error, OXI_ERROR_INVALID,
                       _ ("It is discontinuous (EDF+D), but data record %lu has no valid time"),
                       (gulong) record + 1);
    if (late > fmax (ONSET_SLACK_S, 0.5 / rate)) {
      oxi_recording_add_gap (&self->base, record * self->record_length, llround (late * rate));
      due += round (late * rate) / rate;
    } else if (-late > fmax (ONSET_SLACK_S, 1 / rate)) {
      has_gone_back = TRUE;
      due += late;
    }
    due += duration;
  }
  if (has_gone_back)
    oxi_recording_add_note (
        &self->base, TRUE,
        g_strdup (_ ("Data records overlap in time; the samples were taken to go on evenly")));
  return TRUE;
}

static void
set_start (EdfRecording *self)
{
  const OxiEdfHeader *header = self->header;
  gdouble onset = read_onset (self, 0), offset = isnan (onset) ? 0 : onset;

  self->base.start = fmod (header->start + offset, OXI_DAY_S);
  self->base.start_wrap = OXI_DAY_S;
  if (header->year && !isnan (header->start))
    self->base.start_utc =
        oxi_utc_from_local (header->year, header->month, header->day, header->start) + offset;
}

static gboolean
open_edf (OxiRecording *base, GInputStream *stream, const OxiRecordingOptions *options,
          GCancellable *cancellable, GError **error)
{
  EdfRecording *self = (EdfRecording *) base;

  self->fd = oxi_file_open_unpacked (stream, cancellable, error) + 1;
  if (!self->fd || !(self->header = oxi_edf_header_read (self->fd - 1, error)))
    return FALSE;

  const gchar *equipment = strstr (self->header->recording, " " OXI_BDF_EQUIPMENT);
  self->is_ours = equipment != NULL;
  base->is_simulated = equipment && strstr (equipment, "simulated");
  if ((equipment &&
       !oxi_check_version (g_ascii_strtod (equipment + strlen (" " OXI_BDF_EQUIPMENT), NULL),
                           OXI_BDF_VERSION, error)) ||
      !count_records (self, error) || !choose_channels (self, options, error))
    return FALSE;

  set_start (self);
  base->n_frames = self->n_records * self->record_length;
  return (!self->is_ours || drop_padding (self, error)) &&
         (!self->header->is_discontinuous || find_gaps (self, cancellable, error));
}

static void
clear (OxiRecording *base)
{
  EdfRecording *self = (EdfRecording *) base;

  g_clear_pointer (&self->header, oxi_edf_header_free);
  g_free (self->bytes);
  if (self->fd)
    close (self->fd - 1);
}

const OxiRecordingBackend oxi_edf_backend = { sizeof (EdfRecording), open_edf, NULL, read_at,
                                              clear };
