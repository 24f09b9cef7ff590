/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxireadings.h"

#include "formats/files/oxitext.h"
#include "formats/recording/oxirecording.h"
#include "formats/table/oxivitalvalues.h"
#include "models/vocabulary/oxinames.h"
#include "oxireadingstable.h"

#include <math.h>

/* Sleep systems store one reading many times over, to match their fast signals. */
#define FASTEST_ROWS 4.0
#define FRAMES 256

enum {
  TIME,
  STATUS,
  FIRST_VALUE
};

struct _OxiReadings {
  gchar *name;
  /* One of these two. */
  OxiReadingsTable *table;
  OxiRecording *recording;
  OxiReadingsTraits traits;
  GStrv fields;
  guint n_fields;
  gint spo2, pulse;
  gdouble last_pulse, last_time;
  gboolean has_had_spo2;

  /* The row that was read, and whether it still waits behind rows that mark a gap. */
  gdouble *row, *blank;
  gboolean is_waiting, follows_bare_gap;
  guint n_blanks;

  gdouble *frames;
  guint64 first_frame, stride;
  gssize n_frames, next_frame;
};

static gboolean
open_table (OxiReadings *self, GInputStream *stream, const gchar *path,
            const OxiReadingsOptions *options, GCancellable *cancellable, GError **error)
{
  self->table = oxi_readings_table_new (stream, self->name, options, cancellable, error);
  if (!self->table)
    return FALSE;

  g_autoptr (GInputStream) copy = oxi_readings_table_doubts_date (self->table) &&
                                          !g_str_equal (path, "-") &&
                                          g_file_test (path, G_FILE_TEST_IS_REGULAR)
                                      ? oxi_file_open (path, NULL)
                                      : NULL;
  if (copy)
    oxi_readings_table_settle_date (self->table, copy, options);
  self->traits = oxi_readings_table_get_traits (self->table);
  self->fields = g_strdupv ((GStrv) oxi_readings_table_get_fields (self->table));
  return TRUE;
}

static gboolean
open_recording (OxiReadings *self, const gchar *path, const gchar *columns,
                GCancellable *cancellable, GError **error)
{
  g_autoptr (GStrvBuilder) fields = g_strv_builder_new ();

  self->recording =
      oxi_recording_open_readings (path, columns && *columns ? columns : NULL, cancellable, error);
  if (!self->recording)
    return FALSE;

  gdouble rate = oxi_recording_get_rate (self->recording);
  g_strv_builder_add_many (fields, "time", "status", NULL);
  g_strv_builder_addv (fields, (const gchar **) oxi_recording_get_channels (self->recording));
  self->fields = g_strv_builder_end (fields);
  self->frames = g_new (gdouble, (gsize) FRAMES * g_strv_length (self->fields));
  self->stride = rate > FASTEST_ROWS ? (guint64) fmin (rate, G_MAXINT) : 1;
  self->traits = (OxiReadingsTraits){ .start = oxi_recording_get_start_utc (self->recording),
                                      .cadence = oxi_cadence_new (self->stride / rate),
                                      .is_of_oximeter = TRUE,
                                      .is_timed = TRUE };
  return TRUE;
}

OxiReadings *
oxi_readings_new (GInputStream *stream, const gchar *path, const OxiReadingsOptions *options,
                  GCancellable *cancellable, GError **error)
{
  g_autoptr (OxiReadings) self = g_new0 (OxiReadings, 1);

  self->name = oxi_file_display_name (path);
  if (!(g_str_equal (path, "-") || oxi_recording_is_table (path)
            ? open_table (self, stream, path, options, cancellable, error)
            : open_recording (self, path, options->columns, cancellable, error)))
    return NULL;

  self->n_fields = g_strv_length (self->fields);
  self->spo2 = oxi_find_name (oxi_readings_get_fields (self), "spo2");
  self->pulse = oxi_find_name (oxi_readings_get_fields (self), "pulse_rate");
  self->last_pulse = self->last_time = NAN;
  self->row = g_new (gdouble, self->n_fields);
  self->blank = g_new (gdouble, self->n_fields);
  for (guint i = 0; i < self->n_fields; i++)
    self->blank[i] = oxi_field_is_status (self->fields[i]) ? (gdouble) OXI_STATUS_GAP : NAN;
  return g_steal_pointer (&self);
}

void
oxi_readings_free (OxiReadings *self)
{
  g_clear_pointer (&self->table, oxi_readings_table_free);
  g_clear_pointer (&self->recording, oxi_recording_free);
  g_strfreev (self->fields);
  g_free (self->frames);
  g_free (self->row);
  g_free (self->blank);
  g_free (self->name);
  g_free (self);
}

const gchar *const *
oxi_readings_get_fields (const OxiReadings *self)
{
  return (const gchar *const *) self->fields;
}

gdouble
oxi_readings_get_start (const OxiReadings *self)
{
  return self->traits.start;
}

static gboolean
is_running_record (const OxiReadings *self)
{
  return self->traits.is_of_oximeter && self->traits.cadence.interval <= OXI_LONGEST_INTERVAL_S;
}

gdouble
oxi_readings_get_interval (const OxiReadings *self)
{
  return is_running_record (self) ? self->traits.cadence.interval : 0;
}

gboolean
oxi_readings_previous_stands (const OxiReadings *self)
{
  return is_running_record (self) && !self->follows_bare_gap;
}

gdouble
oxi_readings_get_progress (const OxiReadings *self, guint64 size)
{
  return self->table ? (gdouble) oxi_readings_table_get_position (self->table) / size
                     : oxi_recording_get_progress (self->recording, size);
}

gchar *
oxi_readings_describe_columns (const OxiReadings *self)
{
  return self->table ? oxi_readings_table_describe_columns (self->table)
                     : g_strdup (oxi_recording_describe_columns (self->recording));
}

static gboolean
read_frame (OxiReadings *self, GCancellable *cancellable, GError **error)
{
  gsize width = self->n_fields - FIRST_VALUE;

  do {
    if (++self->next_frame >= self->n_frames) {
      self->n_frames = oxi_recording_read (self->recording, self->frames, FRAMES,
                                           &self->first_frame, cancellable, error);
      self->next_frame = 0;
    }
  } while (self->n_frames > 0 && (self->first_frame + self->next_frame) % self->stride != 0);
  if (self->n_frames <= 0)
    return FALSE;

  self->row[TIME] =
      (self->first_frame + self->next_frame) / oxi_recording_get_rate (self->recording);
  self->row[STATUS] =
      oxi_recording_is_simulated (self->recording) ? OXI_STATUS_SIMULATED : OXI_STATUS_OK;
  memcpy (self->row + FIRST_VALUE, self->frames + self->next_frame * width,
          width * sizeof *self->row);
  return TRUE;
}

/* Also in the field that has the column under its own heading. */
static void
set_value (OxiReadings *self, gint field, gdouble value)
{
  for (gint i = FIRST_VALUE; field >= 0 && i < (gint) self->n_fields; i++)
    if (i == field || (self->table && oxi_readings_table_get_column (self->table, i) ==
                                          oxi_readings_table_get_column (self->table, field)))
      self->row[i] = value;
}

static gboolean
has_own_status (const OxiReadings *self)
{
  return self->table && oxi_readings_table_get_column (self->table, STATUS) >= 0;
}

/* Devices write a code, and do not say why; mostly the finger is out. */
static void
remove_codes (OxiReadings *self)
{
  gdouble spo2 = self->spo2 < 0 ? NAN : self->row[self->spo2],
          pulse = self->pulse < 0 ? NAN : self->row[self->pulse];
  gboolean has_spo2 = oxi_spo2_is_real (spo2),
           has_pulse = oxi_pulse_is_real (pulse, self->spo2 < 0 ? NULL : &spo2, self->last_pulse);
  gboolean has_code = (!has_spo2 && !isnan (spo2)) || (!has_pulse && !isnan (pulse));

  if (!has_spo2)
    set_value (self, self->spo2, NAN);
  if (!has_pulse)
    set_value (self, self->pulse, NAN);
  gboolean has_lost_one =
      (!has_spo2 && self->has_had_spo2) || (!has_pulse && !isnan (self->last_pulse));
  self->has_had_spo2 |= has_spo2;
  self->last_pulse = has_pulse ? pulse : self->last_pulse;

  if (oxi_status_from_value (self->row[STATUS]) & ~OXI_STATUS_SIMULATED ||
      (self->spo2 < 0 && self->pulse < 0))
    return;
  if (has_code || (!has_spo2 && !has_pulse) || (has_lost_one && !has_own_status (self)))
    oxi_status_add (&self->row[STATUS],
                    has_code && !has_spo2 && !has_pulse ? OXI_STATUS_NO_PROBE : OXI_STATUS_GAP);
}

static gboolean
read_row (OxiReadings *self, GCancellable *cancellable, GError **error)
{
  const OxiCadence *cadence = &self->traits.cadence;

  if (!(self->table ? oxi_readings_table_next (self->table, self->row, cancellable, error)
                    : read_frame (self, cancellable, error)))
    return FALSE;
  if (!self->traits.is_of_oximeter)
    return TRUE;

  remove_codes (self);

  /* A table with a status has its own rows for that. Else there is one where the first missing row
   * was due, and one for the last. */
  gboolean is_gap = oxi_cadence_is_gap (cadence, self->row[TIME] - self->last_time);
  self->follows_bare_gap = is_gap && has_own_status (self);
  self->n_blanks = is_gap && !self->follows_bare_gap ? 2 : 0;
  return TRUE;
}

const gdouble *
oxi_readings_next (OxiReadings *self, GCancellable *cancellable, GError **error)
{
  gdouble interval = self->traits.cadence.interval;

  if (!self->is_waiting && !read_row (self, cancellable, error))
    return NULL;
  self->is_waiting = self->n_blanks > 0;
  if (self->is_waiting) {
    self->blank[TIME] = --self->n_blanks ? self->last_time + interval : self->row[TIME] - interval;
    return self->blank;
  }
  self->last_time = isnan (self->row[TIME]) ? self->last_time : self->row[TIME];
  return self->row;
}

GStrv
oxi_readings_list_notes (OxiReadings *self)
{
  GPtrArray *notes = g_ptr_array_new_null_terminated (1, NULL, TRUE);
  gboolean is_warning;
  gchar *note;

  if (self->table)
    oxi_readings_table_add_notes (self->table, notes);
  while (self->recording && (note = oxi_recording_take_note (self->recording, &is_warning))) {
    if (is_warning)
      g_ptr_array_add (notes, note);
    else
      g_free (note);
  }
  return (GStrv) g_ptr_array_free (notes, FALSE);
}
