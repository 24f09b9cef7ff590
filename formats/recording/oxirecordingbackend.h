/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "formats/table/oxichannelmap.h"
#include "oxirecording.h"

/* What each kind of recording implements. Its errors leave naming the file to the caller. */
typedef struct {
  /* Of its struct, which starts with an OxiRecording and is zeroed. */
  gsize size;
  gboolean (*open) (OxiRecording *self, GInputStream *stream, const OxiRecordingOptions *options,
                    GCancellable *cancellable, GError **error);
  /* One of these two: for a file that is read in order, or for one whose n_frames is known. */
  gssize (*read) (OxiRecording *self, gdouble *frames, gsize most, guint64 *first,
                  GCancellable *cancellable, GError **error);
  gssize (*read_at) (OxiRecording *self, gdouble *frames, gsize count, guint64 first,
                     GError **error);
  /* Also after a failure to open. */
  void (*clear) (OxiRecording *self);
} OxiRecordingBackend;

struct _OxiRecording {
  const OxiRecordingBackend *backend;
  gchar *path, *name;
  GStrv channels;
  /* Which columns or signals they and the time come from. */
  GString *choices;
  gdouble rate, start, start_wrap, start_utc;
  gboolean is_simulated, wants_readings;
  guint64 n_frames, bytes_read;
  /* The frame that is wanted next. */
  guint64 position;
  /* For read_at: the pauses between the stored frames, or NULL; and for each channel a factor, or
   * 0, and a reading's resolution. */
  GArray *gaps;
  gdouble scales[OXI_MAX_CHANNELS], resolutions[OXI_MAX_CHANNELS];
  GQueue notes, warnings;
};

extern const OxiRecordingBackend oxi_table_backend, oxi_edf_backend, oxi_wfdb_backend,
    oxi_matlab_backend;
/* The last of those, or one that refuses every file where its module is not installed. */
const OxiRecordingBackend *oxi_load_matlab_backend (void);

OxiRecording *oxi_recording_open_as (const OxiRecordingBackend *backend, GInputStream *stream,
                                     const gchar *path, const OxiRecordingOptions *options,
                                     gboolean wants_readings, GCancellable *cancellable,
                                     GError **error);

/* Whether @output is the header at @path, or a file that it or its segments name. */
gboolean oxi_wfdb_record_includes (const gchar *path, const gchar *output);

/* Takes @text, which may be NULL. */
void oxi_recording_add_note (OxiRecording *self, gboolean is_warning, gchar *text);

/* Sets the channels to those that @map takes from among these @titles. */
void oxi_recording_take_channels (OxiRecording *self, const OxiChannelMap *map,
                                  const gchar *const *titles);

/* Puts @length lost frames before a stored one, and adds them to n_frames. Call it in order. */
void oxi_recording_add_gap (OxiRecording *self, guint64 stored_frame, guint64 length);

gboolean oxi_recording_check_rate (gdouble rate, GError **error);

typedef struct {
  const gchar *label, *unit;
  /* 0 if it is unknown. */
  gdouble rate;
  /* Whether it is chosen only for want of another, or only by the user. */
  gboolean is_doubtful, needs_asking;
  /* The step of its stored numbers, or 0. */
  gdouble resolution;
  /* Reads up to @most values of signal number @index from the middle of the file, where the probe
   * is likeliest to be on, and returns how many. May be NULL. */
  guint (*peek) (OxiRecording *self, guint index, gdouble *values, guint most);
} OxiSignal;

/* Sets the channels and the rate. Only readings may differ in rate, and then the fastest counts.
 * The map is left without names. */
gboolean oxi_recording_choose_signals (OxiRecording *self, const OxiSignal *signals,
                                       guint n_signals, const OxiRecordingOptions *options,
                                       OxiChannelMap *map, GError **error);
