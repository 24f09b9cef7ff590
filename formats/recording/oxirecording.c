/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxirecordingbackend.h"

#include "formats/files/oxitext.h"
#include "formats/table/oxiheadings.h"
#include "formats/table/oxivitalvalues.h"
#include "models/vocabulary/oxierror.h"

#include <math.h>

#define COUNTED_FRAMES 4096
/* Longer than any block, so that the readings say "gap" before they pause. */
#define FILLED_GAP_S 120.0

typedef struct {
  guint64 first, end;
  /* The number that the backend has for the frame at the end. */
  guint64 stored_frame;
} Gap;

void
oxi_recording_add_note (OxiRecording *self, gboolean is_warning, gchar *text)
{
  if (text)
    g_queue_push_tail (is_warning ? &self->warnings : &self->notes,
                       g_strdup_printf ("%s: %s", self->name, text));
  g_free (text);
}

gboolean
oxi_recording_check_rate (gdouble rate, GError **error)
{
  return (rate >= OXI_MIN_RATE && rate <= OXI_MAX_RATE) ||
         oxi_fail (error, OXI_ERROR_LIMIT, _ ("The rate is %g Hz, but must be from %g to %g"), rate,
                   OXI_MIN_RATE, OXI_MAX_RATE);
}

void
oxi_recording_take_channels (OxiRecording *self, const OxiChannelMap *map,
                             const gchar *const *titles)
{
  self->channels = g_strdupv (map->names);
  self->choices = g_string_new (NULL);
  for (guint c = 0; c < map->count; c++)
    oxi_headings_note_choice (self->choices, map->names[c], titles, map->columns[c]);
}

void
oxi_recording_add_gap (OxiRecording *self, guint64 stored_frame, guint64 length)
{
  if (!self->gaps)
    self->gaps = g_array_new (FALSE, FALSE, sizeof (Gap));

  const Gap *last = self->gaps->len ? &g_array_index (self->gaps, Gap, self->gaps->len - 1) : NULL;
  guint64 first = stored_frame + (last ? last->end - last->stored_frame : 0);
  g_array_append_vals (self->gaps, &(Gap){ first, first + length, stored_frame }, 1);
  self->n_frames += length;
}

static void
tell_of_gaps (OxiRecording *self)
{
  if (!self->gaps)
    return;

  const Gap *gaps = &g_array_index (self->gaps, Gap, 0), *last = gaps + self->gaps->len - 1;
  oxi_recording_add_note (
      self, TRUE,
      g_strdup_printf (g_dngettext (GETTEXT_PACKAGE, "%lu gap of %.1f s, at %.1f s",
                                    "%lu gaps of %.1f s in all, the first at %.1f s",
                                    self->gaps->len),
                       (gulong) self->gaps->len, (last->end - last->stored_frame) / self->rate,
                       gaps->first / self->rate));
}

OxiRecording *
oxi_recording_open_as (const OxiRecordingBackend *backend, GInputStream *stream, const gchar *path,
                       const OxiRecordingOptions *options, gboolean wants_readings,
                       GCancellable *cancellable, GError **error)
{
  g_autoptr (OxiRecording) self = g_malloc0 (backend->size);

  self->backend = backend;
  self->wants_readings = wants_readings;
  self->path = g_strdup (path);
  self->name = oxi_file_display_name (path);
  self->start = self->start_utc = NAN;
  if ((options->rate == 0 || oxi_recording_check_rate (options->rate, error)) &&
      backend->open (self, stream, options, cancellable, error)) {
    tell_of_gaps (self);
    return g_steal_pointer (&self);
  }
  g_prefix_error (error, "%s: ", self->name);
  return NULL;
}

void
oxi_recording_free (OxiRecording *self)
{
  self->backend->clear (self);
  g_queue_clear_full (&self->notes, g_free);
  g_queue_clear_full (&self->warnings, g_free);
  g_clear_pointer (&self->gaps, g_array_unref);
  g_strfreev (self->channels);
  if (self->choices)
    g_string_free (self->choices, TRUE);
  g_free (self->path);
  g_free (self->name);
  g_free (self);
}

const gchar *const *
oxi_recording_get_channels (const OxiRecording *self)
{
  return (const gchar *const *) self->channels;
}

const gchar *
oxi_recording_describe_columns (const OxiRecording *self)
{
  return self->choices->str;
}

gdouble
oxi_recording_get_rate (const OxiRecording *self)
{
  return self->rate;
}

gboolean
oxi_recording_is_simulated (const OxiRecording *self)
{
  return self->is_simulated;
}

gdouble
oxi_recording_get_start (const OxiRecording *self, gdouble *wrap)
{
  *wrap = self->start_wrap;
  return self->start;
}

gdouble
oxi_recording_get_start_utc (const OxiRecording *self)
{
  return self->start_utc;
}

gdouble
oxi_recording_get_progress (const OxiRecording *self, guint64 size)
{
  return self->backend->read_at ? (gdouble) self->position / self->n_frames
                                : (gdouble) self->bytes_read / size;
}

static gssize
read_in_order (OxiRecording *self, gdouble *frames, gsize most, guint64 *first,
               GCancellable *cancellable, GError **error)
{
  guint width = g_strv_length (self->channels);
  gssize count;

  do
    count = self->backend->read (self, frames, most, first, cancellable, error);
  while (count > 0 && *first + count <= self->position);

  if (count > 0 && *first < self->position) {
    count -= self->position - *first;
    memmove (frames, frames + (self->position - *first) * width, count * width * sizeof *frames);
    *first = self->position;
  }
  return count;
}

/* The number of gaps that begin at @frame or before. */
static guint
count_gaps_until (const OxiRecording *self, guint64 frame)
{
  guint low = 0, high = self->gaps ? self->gaps->len : 0;

  while (low < high) {
    guint middle = low + (high - low) / 2;

    if (g_array_index (self->gaps, Gap, middle).first <= frame)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

static gssize
read_at_position (OxiRecording *self, gdouble *frames, gsize most, guint64 *first, GError **error)
{
  guint width = g_strv_length (self->channels), passed = count_gaps_until (self, *first);
  Gap gap = passed ? g_array_index (self->gaps, Gap, passed - 1) : (Gap){ 0 };
  guint64 filled_end = MIN (gap.end, gap.first + (guint64) ceil (FILLED_GAP_S * self->rate)),
          end = self->gaps && passed < self->gaps->len
                    ? g_array_index (self->gaps, Gap, passed).first
                    : self->n_frames;

  if (*first < filled_end) {
    most = MIN (most, filled_end - *first);
    for (gsize i = 0; i < most * width; i++)
      frames[i] = NAN;
    return most;
  }

  *first = MAX (*first, gap.end);
  gssize count = self->backend->read_at (self, frames, MIN (most, end - *first),
                                         *first - gap.end + gap.stored_frame, error);
  for (guint c = 0; c < width; c++)
    for (gssize i = 0; self->scales[c] != 0 && i < count; i++)
      frames[i * width + c] =
          oxi_reading_convert (frames[i * width + c], self->scales[c], self->resolutions[c]);
  return count;
}

gssize
oxi_recording_read (OxiRecording *self, gdouble *frames, gsize most, guint64 *first,
                    GCancellable *cancellable, GError **error)
{
  gssize count = 0;

  *first = self->position;
  if (!self->backend->read_at)
    count = read_in_order (self, frames, most, first, cancellable, error);
  else if (self->position < self->n_frames)
    count = read_at_position (self, frames, most, first, error);

  if (count < 0)
    g_prefix_error (error, "%s: ", self->name);
  if (count > 0)
    self->position = *first + count;
  return count;
}

gboolean
oxi_recording_seek (OxiRecording *self, guint64 frame)
{
  if (!self->backend->read_at && frame < self->position)
    return FALSE;
  self->position = frame;
  return TRUE;
}

gint64
oxi_recording_count_frames (OxiRecording *self, GCancellable *cancellable, GError **error)
{
  g_autofree gdouble *frames =
      g_new (gdouble, (gsize) COUNTED_FRAMES * g_strv_length (self->channels));
  gssize count = 1;
  guint64 first;

  if (self->backend->read_at)
    return self->n_frames;
  while (count > 0)
    count = oxi_recording_read (self, frames, COUNTED_FRAMES, &first, cancellable, error);
  return count < 0 ? -1 : (gint64) self->position;
}

gchar *
oxi_recording_take_note (OxiRecording *self, gboolean *is_warning)
{
  *is_warning = g_queue_is_empty (&self->notes);
  return g_queue_pop_head (*is_warning ? &self->warnings : &self->notes);
}
