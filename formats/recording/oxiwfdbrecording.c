/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxirecordingbackend.h"

#include "formats/files/oxioutput.h"
#include "formats/files/oxitext.h"
#include "formats/text/oxiutc.h"
#include "models/vocabulary/oxierror.h"
#include "oxiflacfile.h"
#include "oxiwfdbheader.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <sys/stat.h>
#include <unistd.h>

#define LARGEST_HEADER_MIB 8
#define CHUNK_BYTES 65536
/* A format's number is this plus its bits. */
#define FLAC_FORMATS 500

/* Where one signal's samples lie in its file. */
typedef struct {
  const OxiWfdbSignal *signal;
  /* One or the other. */
  gint fd;
  OxiFlacFile *flac;
  guint bits;
  /* The samples of all its file's signals in a frame, and those before this signal's. */
  guint64 frame_samples, place;
  guint64 whole_frames;
} Source;

typedef struct {
  OxiRecording base;
  OxiWfdbHeader *header;
  /* Only while signals are chosen: the header that lists them. */
  const OxiWfdbHeader *layout;
  gchar *folder;
  /* The signals that were chosen, by label and by place. */
  GPtrArray *labels;
  guint places[OXI_MAX_CHANNELS];
  /* Their samples in a frame, and the most of those, which the output has. */
  guint own_samples_per_frame[OXI_MAX_CHANNELS];
  guint samples_per_frame;

  /* The segment that is open: its header (NULL for a gap), and its span in output frames. */
  OxiWfdbHeader *segment;
  guint64 segment_first, segment_end;
  Source sources[OXI_MAX_CHANNELS];
  guint n_sources;
} WfdbRecording;

static const OxiWfdbSignal *
get_signal (const OxiWfdbHeader *header, guint index)
{
  return &g_array_index (header->signals, OxiWfdbSignal, index);
}

static OxiWfdbHeader *
load_header (const gchar *path, GError **error)
{
  g_autoptr (GBytes) bytes =
      g_file_test (path, G_FILE_TEST_IS_REGULAR) || !g_file_test (path, G_FILE_TEST_EXISTS)
          ? oxi_file_read (path, LARGEST_HEADER_MIB, error)
          : g_bytes_new (NULL, 0);

  return bytes ? oxi_wfdb_header_parse (bytes, error) : NULL;
}

static gchar *
locate_segment (const gchar *folder, const gchar *name)
{
  return g_strconcat (folder, "/", name, ".hea", NULL);
}

static gchar *
locate_samples (const gchar *folder, const OxiWfdbSignal *signal)
{
  return g_path_is_absolute (signal->file) ? g_strdup (signal->file)
                                           : g_build_filename (folder, signal->file, NULL);
}

static gboolean
has_samples_in (const OxiWfdbHeader *header, const gchar *folder, const gchar *output)
{
  for (guint i = 0; header && i < header->signals->len; i++) {
    g_autofree gchar *path = locate_samples (folder, get_signal (header, i));

    if (oxi_output_is_input (output, path))
      return TRUE;
  }
  return FALSE;
}

gboolean
oxi_wfdb_record_includes (const gchar *path, const gchar *output)
{
  g_autoptr (OxiWfdbHeader) header = load_header (path, NULL);
  g_autofree gchar *folder = g_path_get_dirname (path);

  for (guint i = 0; header && i < header->segments->len; i++) {
    g_autofree gchar *own_path =
        locate_segment (folder, g_array_index (header->segments, OxiWfdbSegment, i).name);
    g_autoptr (OxiWfdbHeader) segment = load_header (own_path, NULL);

    if (oxi_output_is_input (output, own_path) || has_samples_in (segment, folder, output))
      return TRUE;
  }
  return oxi_output_is_input (output, path) || has_samples_in (header, folder, output);
}

static OxiWfdbHeader *
load_segment_header (const WfdbRecording *self, const gchar *name, GError **error)
{
  g_autofree gchar *path = locate_segment (self->folder, name);
  OxiWfdbHeader *header = load_header (path, error);

  if (!header)
    g_prefix_error (error, _ ("Segment %s: "), name);
  return header;
}

static gboolean
is_flac (guint format)
{
  return format == 508 || format == 516 || format == 524;
}

static guint
count_bits (guint format)
{
  if (is_flac (format))
    return format - FLAC_FORMATS;
  return format == 16 || format == 24 || format == 32 ? format
         : format == 80                               ? 8
         : format == 212                              ? 12
                                                      : 0;
}

/* Each signal of the file is a channel, all have one rate, and the offset counts samples. */
static gboolean
open_flac (Source *source, const OxiWfdbHeader *header, GError **error)
{
  const OxiWfdbSignal *signal = source->signal;
  guint per_frame = signal->samples_per_frame;

  source->flac = oxi_flac_file_new (source->fd, source->place / per_frame,
                                    source->frame_samples / per_frame, source->bits);
  source->fd = -1;
  if (!source->flac || source->place % per_frame || source->frame_samples % per_frame)
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("%s is no FLAC file with the signals and bits that the header gives"),
                     signal->file);

  guint64 length = oxi_flac_file_get_length (source->flac);
  source->whole_frames =
      length ? (length - MIN (length, signal->offset)) / per_frame : header->length;
  return TRUE;
}

static gboolean
open_source (const WfdbRecording *self, const OxiWfdbHeader *header, guint index, Source *source,
             GError **error)
{
  const OxiWfdbSignal *signal = get_signal (header, index);
  g_autofree gchar *path = locate_samples (self->folder, signal);
  struct stat status;

  *source = (Source){ .signal = signal, .fd = -1, .bits = count_bits (signal->format) };
  if (source->bits == 0)
    return oxi_fail (
        error, OXI_ERROR_INVALID,
        _ ("%s is in format %u; only 16, 24, 32, 80, 212, 508, 516 and 524 can be read"),
        signal->label, signal->format);
  for (guint i = 0; i < header->signals->len; i++) {
    if (g_str_equal (get_signal (header, i)->file, signal->file)) {
      source->place += i < index ? get_signal (header, i)->samples_per_frame : 0;
      source->frame_samples += get_signal (header, i)->samples_per_frame;
    }
  }

  source->fd = open (path, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
  if (source->fd < 0 || fstat (source->fd, &status) != 0)
    return oxi_fail (error, OXI_ERROR_MISSING, _ ("Cannot open %s: %s"), path, g_strerror (errno));
  if (!S_ISREG (status.st_mode) || source->frame_samples == 0)
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("%s is no regular file"), path);
  if (is_flac (signal->format))
    return open_flac (source, header, error);
  source->whole_frames = (status.st_size - MIN ((guint64) status.st_size, signal->offset)) * 8 /
                         source->bits / source->frame_samples;
  return TRUE;
}

static void
close_source (Source *source)
{
  if (source->fd >= 0)
    close (source->fd);
  g_clear_pointer (&source->flac, oxi_flac_file_free);
}

static void
close_segment (WfdbRecording *self)
{
  while (self->n_sources > 0)
    close_source (&self->sources[--self->n_sources]);
  if (self->segment != self->header)
    g_clear_pointer (&self->segment, oxi_wfdb_header_free);
  self->segment_end = 0;
}

/* Segments may have their signals in any order, and lack some. */
static gint
find_signal (const WfdbRecording *self, guint channel)
{
  const gchar *label = self->labels->pdata[channel];
  guint n_signals = self->segment->signals->len;

  if (self->places[channel] < n_signals &&
      g_str_equal (get_signal (self->segment, self->places[channel])->label, label))
    return self->places[channel];
  for (guint i = 0; i < n_signals; i++)
    if (g_str_equal (get_signal (self->segment, i)->label, label))
      return i;
  return -1;
}

static gboolean
open_segment (WfdbRecording *self, guint64 frame, GError **error)
{
  guint64 first = 0, end = G_MAXUINT64;

  close_segment (self);
  self->segment = self->header->segments->len ? NULL : self->header;
  for (guint i = 0; i < self->header->segments->len; i++, first = end) {
    const OxiWfdbSegment *segment = &g_array_index (self->header->segments, OxiWfdbSegment, i);

    end = first + segment->length * self->samples_per_frame;
    if (frame >= end)
      continue;
    if (!g_str_equal (segment->name, "~") &&
        !(self->segment = load_segment_header (self, segment->name, error)))
      return FALSE;
    break;
  }

  while (self->n_sources < self->labels->len) {
    gint index = self->segment ? find_signal (self, self->n_sources) : -1;
    Source *source = &self->sources[self->n_sources++];

    *source = (Source){ .fd = -1 };
    if (index >= 0 && !open_source (self, self->segment, index, source, error))
      return FALSE;
    if (source->signal &&
        source->signal->samples_per_frame != self->own_samples_per_frame[source - self->sources])
      return oxi_fail (error, OXI_ERROR_INVALID, _ ("The rate of %s changes between segments"),
                       source->signal->label);
  }
  self->segment_first = first;
  self->segment_end = end;
  return TRUE;
}

/* Format 212 packs two samples into three bytes, so @bytes starts at an even one. */
static gdouble
decode (const guint8 *bytes, guint64 index, guint bits)
{
  const guint8 *at = bytes + (bits == 12 ? index / 2 * 3 : index * bits / 8);
  gint64 half = G_GINT64_CONSTANT (1) << (bits - 1), value = 0;

  if (bits == 12)
    value = index % 2 ? (at[1] & 0xf0) << 4 | at[2] : (at[1] & 0x0f) << 8 | at[0];
  for (guint byte = 0; bits != 12 && byte < bits / 8; byte++)
    value |= (gint64) at[byte] << 8 * byte;
  value = (bits == 8 ? value : value ^ half) - half;
  return value == -half ? NAN : (gdouble) value;
}

/* Reads up to @count frames of output to every @stride th value, and returns how many. Samples that
 * a skew moves past the end are NaN. */
static gsize
read_source (const Source *source, guint output_per_frame, guint64 first, gsize count,
             gdouble *values, guint stride)
{
  const OxiWfdbSignal *signal = source->signal;
  guint8 bytes[CHUNK_BYTES + 4];
  guint64 loaded_first = 0, loaded_end = 0;

  for (gsize i = 0; i < count; i++) {
    values[i * stride] = NAN;
    if (!signal)
      continue;

    guint64 frame = (first + i) / output_per_frame + signal->skew,
            sample = (first + i) % output_per_frame * signal->samples_per_frame / output_per_frame,
            index = frame * source->frame_samples + source->place + sample;
    gdouble digital;
    if (frame >= source->whole_frames + signal->skew)
      return i;
    if (frame >= source->whole_frames)
      continue;
    if (source->flac) {
      gint32 stored;

      if (!oxi_flac_file_read (
              source->flac, signal->offset + frame * signal->samples_per_frame + sample, &stored))
        return i;
      digital = stored == -(1 << (source->bits - 1)) ? NAN : (gdouble) stored;
    } else {
      if (index >= loaded_end) {
        loaded_first = index & ~(guint64) 1;
        gssize size = pread (source->fd, bytes, CHUNK_BYTES,
                             signal->offset + loaded_first * source->bits / 8);
        loaded_end = loaded_first + MAX (size, 0) * 8 / source->bits;
        if (index >= loaded_end)
          return i;
      }
      digital = decode (bytes, index - loaded_first, source->bits);
    }
    values[i * stride] = (digital - signal->baseline) / signal->gain;
  }
  return count;
}

static gssize
read_at (OxiRecording *base, gdouble *frames, gsize count, guint64 first, GError **error)
{
  WfdbRecording *self = (WfdbRecording *) base;

  if ((first < self->segment_first || first >= self->segment_end) &&
      !open_segment (self, first, error))
    return -1;

  guint64 within = first - self->segment_first;
  count = MIN (count, self->segment_end - first);
  for (guint c = 0; c < self->n_sources; c++) {
    count = read_source (&self->sources[c], self->samples_per_frame, within, count, frames + c,
                         self->n_sources);
    if (self->sources[c].signal && count == 0) {
      g_set_error (
          error, OXI_ERROR, OXI_ERROR_INVALID,
          self->sources[c].flac
              ? _ ("%s is damaged or cut off at %.1f s, of the %.1f s that the header gives")
              : _ ("%s is cut off at %.1f s, of the %.1f s that the header gives"),
          self->sources[c].signal->file, first / base->rate, base->n_frames / base->rate);
      return -1;
    }
  }
  return count;
}

static guint
peek_signal (OxiRecording *base, guint index, gdouble *values, guint most)
{
  WfdbRecording *self = (WfdbRecording *) base;
  Source source;
  guint count = 0;

  if (open_source (self, self->layout, index, &source, NULL)) {
    guint per_frame = source.signal->samples_per_frame;
    guint64 length = source.whole_frames * per_frame;

    count = read_source (&source, per_frame, (length - MIN (length, most)) / 2, most, values, 1);
  }
  close_source (&source);
  return count;
}

static gboolean
choose_channels (WfdbRecording *self, const OxiWfdbHeader *layout,
                 const OxiRecordingOptions *options, GError **error)
{
  g_autofree OxiSignal *signals = g_new0 (OxiSignal, layout->signals->len + 1);
  OxiChannelMap map;

  for (guint i = 0; i < layout->signals->len; i++) {
    const OxiWfdbSignal *signal = get_signal (layout, i);

    signals[i] = (OxiSignal){ .label = signal->label,
                              .unit = signal->unit,
                              .rate = self->header->frame_rate * signal->samples_per_frame,
                              .resolution = fabs (1 / signal->gain),
                              .peek = peek_signal };
  }
  self->layout = layout;
  gboolean is_chosen = oxi_recording_choose_signals (&self->base, signals, layout->signals->len,
                                                     options, &map, error);
  for (guint c = 0; is_chosen && c < map.count; c++) {
    g_ptr_array_add (self->labels, g_strdup (signals[map.columns[c]].label));
    self->places[c] = map.columns[c];
    self->own_samples_per_frame[c] = get_signal (layout, map.columns[c])->samples_per_frame;
    self->samples_per_frame = MAX (self->samples_per_frame, self->own_samples_per_frame[c]);
  }
  return is_chosen;
}

/* The first segment that is no gap lists the signals; in a variable layout it has no samples. */
static gboolean
open_segments (WfdbRecording *self, const OxiRecordingOptions *options, GError **error)
{
  const gchar *first = NULL;
  guint64 length = 0;

  for (guint i = 0; i < self->header->segments->len; i++) {
    const OxiWfdbSegment *segment = &g_array_index (self->header->segments, OxiWfdbSegment, i);

    first = first || g_str_equal (segment->name, "~") ? first : segment->name;
    length += segment->length;
  }
  if (!first)
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("Every segment is a gap"));

  g_autoptr (OxiWfdbHeader) layout = load_segment_header (self, first, error);
  if (!layout || !choose_channels (self, layout, options, error))
    return FALSE;
  self->base.n_frames = length * self->samples_per_frame;
  return TRUE;
}

static gboolean
open_wfdb (OxiRecording *base, GInputStream *stream, const OxiRecordingOptions *options,
           GCancellable *cancellable, GError **error)
{
  WfdbRecording *self = (WfdbRecording *) base;

  self->folder = g_path_get_dirname (base->path);
  self->labels = g_ptr_array_new_with_free_func (g_free);
  self->header = load_header (base->path, error);
  if (!self->header)
    return FALSE;

  base->start = self->header->start;
  base->start_wrap = OXI_DAY_S;
  base->start_utc = self->header->start_utc;
  if (self->header->segments->len > 0)
    return open_segments (self, options, error);
  if (!choose_channels (self, self->header, options, error) || !open_segment (self, 0, error))
    return FALSE;
  base->n_frames = (self->header->length ? self->header->length : self->sources[0].whole_frames) *
                   self->samples_per_frame;
  return base->n_frames > 0 || oxi_fail (error, OXI_ERROR_INVALID, _ ("%s has no samples"),
                                         self->sources[0].signal->file);
}

static void
clear (OxiRecording *base)
{
  WfdbRecording *self = (WfdbRecording *) base;

  close_segment (self);
  g_clear_pointer (&self->header, oxi_wfdb_header_free);
  g_clear_pointer (&self->labels, g_ptr_array_unref);
  g_free (self->folder);
}

const OxiRecordingBackend oxi_wfdb_backend = { sizeof (WfdbRecording), open_wfdb, NULL, read_at,
                                               clear };
