/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* EDFlib's writer counts the records only when it closes the file, so this one is our own. */

#include "oxibdfwriter.h"

#include "formats/text/oxinumber.h"
#include "formats/text/oxiutc.h"
#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxinames.h"
#include "oxiedf.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <unistd.h>

#define LARGEST_COUNT 8388607
/* With fractions, the range is round, so that its physical ends fit into eight characters. */
#define LARGEST_SCALED 8000000
#define HEADROOM 4
#define MOST_DECIMALS 9
/* Room for the record's time stamp, in samples of three bytes. */
#define ANNOTATION_SAMPLES 12
#define MOST_RECORDS 99999999

typedef enum {
  LOSS_NONE,
  LOSS_ROUNDED,
  LOSS_TOO_LARGE
} Loss;

typedef struct {
  /* Digital steps to a unit, and the range that they have. */
  gdouble divisor;
  gint low, high;
  Loss loss, told;
} Channel;

struct _OxiBdfWriter {
  gchar *name, *notes;
  gint fd;
  GStrv names;
  guint n_channels, record_length, filled;
  guint64 record_us, n_records;
  GDateTime *start;
  gdouble *frames;
  GString *bytes;
  Channel channels[OXI_MAX_CHANNELS];
};

OxiBdfWriter *
oxi_bdf_writer_new (const gchar *path, const gchar *const *channels, guint rate_numerator,
                    guint rate_denominator, gboolean is_simulated, GError **error)
{
  for (const gchar *const *name = channels; *name; name++) {
    if (strlen (*name) > 16) {
      g_set_error (error, OXI_ERROR, OXI_ERROR_LIMIT,
                   _ ("The channel's name %s is longer than BDF's 16 characters"), *name);
      return NULL;
    }
  }

  gint fd = open (path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666), cause = errno;
  g_autofree gchar *name = g_filename_display_name (path);
  gdouble rate = (gdouble) rate_numerator / rate_denominator;

  if (fd < 0) {
    g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID, _ ("Cannot write to %s: %s"), name,
                 g_strerror (cause));
    return NULL;
  }

  OxiBdfWriter *self = g_new0 (OxiBdfWriter, 1);
  self->fd = fd;
  self->name = g_steal_pointer (&name);
  self->notes = g_strdup_printf ("rate=%u/%u%s", rate_numerator, rate_denominator,
                                 is_simulated ? " simulated" : "");
  self->names = g_strdupv ((GStrv) channels);
  self->n_channels = g_strv_length (self->names);
  self->record_length = lround (rate);
  self->record_us = llround (self->record_length / rate * 1e6);
  self->start = g_date_time_new_now_local ();
  self->frames = g_new (gdouble, (gsize) self->record_length * self->n_channels);
  self->bytes = g_string_new (NULL);
  return self;
}

void
oxi_bdf_writer_set_start (OxiBdfWriter *self, gdouble utc)
{
  g_autoptr (GDateTime) start =
      oxi_utc_is_valid (utc) ? g_date_time_new_from_unix_local (llround (utc)) : NULL;

  if (start && g_date_time_get_year (start) >= 1985 && g_date_time_get_year (start) <= 2084) {
    g_date_time_unref (self->start);
    self->start = g_steal_pointer (&start);
  }
}

void
oxi_bdf_writer_free (OxiBdfWriter *self)
{
  close (self->fd);
  g_free (self->name);
  g_free (self->notes);
  g_strfreev (self->names);
  g_date_time_unref (self->start);
  g_free (self->frames);
  g_string_free (self->bytes, TRUE);
  g_free (self);
}

/* Whole numbers are kept as they are. Others get as many decimals as their size leaves room for. */
static Channel
choose_scale (const OxiBdfWriter *self, guint c)
{
  gboolean is_whole = TRUE;
  gdouble largest = 0, divisor = 1;

  for (guint i = 0; i < self->record_length; i++) {
    gdouble value = self->frames[i * self->n_channels + c];

    is_whole &= !isfinite (value) || value == floor (value);
    largest = isfinite (value) ? MAX (largest, fabs (value)) : largest;
  }
  for (guint decimals = 0;
       !is_whole && decimals < MOST_DECIMALS && HEADROOM * largest * divisor * 10 <= LARGEST_SCALED;
       decimals++)
    divisor *= 10;
  if (divisor == 1)
    return (Channel){ .divisor = 1, .low = -LARGEST_COUNT - 1, .high = LARGEST_COUNT };
  return (Channel){ .divisor = divisor, .low = -LARGEST_SCALED, .high = LARGEST_SCALED };
}

static void
append_number (GString *header, gint width, gdouble value)
{
  gsize start = header->len;

  oxi_number_append (header, value, 7);
  g_string_append_printf (header, "%*s", width - (gint) (header->len - start), "");
}

static void
append_signal_fields (const OxiBdfWriter *self, GString *header)
{
  static const gint widths[] = { 16, 80, 8, 8, 8, 8, 8, 80, 8, 32 };
  enum {
    LABEL,
    PHYSICAL_MIN = 3,
    PHYSICAL_MAX,
    DIGITAL_MIN,
    DIGITAL_MAX,
    SAMPLES = 8
  };
  const Channel annotations = { .divisor = 1, .low = -LARGEST_COUNT - 1, .high = LARGEST_COUNT };

  for (guint field = 0; field < G_N_ELEMENTS (widths); field++) {
    for (guint c = 0; c <= self->n_channels; c++) {
      const Channel *channel = c < self->n_channels ? &self->channels[c] : &annotations;
      gdouble end = field == PHYSICAL_MIN || field == DIGITAL_MIN ? channel->low : channel->high;

      if (field >= PHYSICAL_MIN && field <= DIGITAL_MAX)
        append_number (header, widths[field], field <= PHYSICAL_MAX ? end / channel->divisor : end);
      else if (field == SAMPLES)
        append_number (header, widths[field],
                       c < self->n_channels ? self->record_length : ANNOTATION_SAMPLES);
      else
        g_string_append_printf (header, "%-*s", widths[field],
                                field != LABEL         ? ""
                                : c < self->n_channels ? self->names[c]
                                                       : "BDF Annotations");
    }
  }
}

static void
append_header (const OxiBdfWriter *self, GString *header)
{
  static const gchar *const months[] = { "JAN", "FEB", "MAR", "APR", "MAY", "JUN",
                                         "JUL", "AUG", "SEP", "OCT", "NOV", "DEC" };
  gint year, month, day;

  g_date_time_get_ymd (self->start, &year, &month, &day);
  g_autofree gchar *recording =
      g_strdup_printf ("Startdate %02d-%s-%04d X X " OXI_BDF_EQUIPMENT "%d %s", day,
                       months[month - 1], year, OXI_BDF_VERSION, self->notes);
  g_string_append_printf (
      header, OXI_BDF_MARK "%-80s%-80.80s%02d.%02d.%02d%02d.%02d.%02d%-8u%-44s%-8d", "X X X X",
      recording, day, month, year % 100, g_date_time_get_hour (self->start),
      g_date_time_get_minute (self->start), g_date_time_get_second (self->start),
      OXI_EDF_HEADER_SIZE * (self->n_channels + 2), "BDF+C", 1);
  g_string_append_printf (header, "%u.%06u%-4u", (guint) (self->record_us / 1000000),
                          (guint) (self->record_us % 1000000), self->n_channels + 1);
  append_signal_fields (self, header);
}

static void
append_samples (OxiBdfWriter *self, guint c)
{
  Channel *channel = &self->channels[c];

  for (guint i = 0; i < self->record_length; i++) {
    gdouble value = self->frames[i * self->n_channels + c],
            steps = round (value * channel->divisor);
    gboolean fits = steps > channel->low && steps <= channel->high;
    guint32 digital = fits ? (gint) steps : channel->low;

    if (!isnan (value))
      channel->loss = MAX (channel->loss, !fits                               ? LOSS_TOO_LARGE
                                          : steps / channel->divisor != value ? LOSS_ROUNDED
                                                                              : LOSS_NONE);
    for (guint byte = 0; byte < 3; byte++)
      g_string_append_c (self->bytes, digital >> 8 * byte & 0xff);
  }
}

static gboolean
write_fully (gint fd, const gchar *bytes, gsize size, off_t offset)
{
  for (gssize written; size > 0; size -= written, bytes += written, offset += written)
    if ((written = pwrite (fd, bytes, size, offset)) < 0)
      return FALSE;
  return TRUE;
}

/* The samples go first and their count second, so the header never claims more than there is. */
static gboolean
write_record (OxiBdfWriter *self, GError **error)
{
  gsize record_size = 3 * ((gsize) self->record_length * self->n_channels + ANNOTATION_SAMPLES);
  off_t offset = self->n_records
                     ? OXI_EDF_HEADER_SIZE * (self->n_channels + 2) + self->n_records * record_size
                     : 0;
  guint64 onset = self->n_records * self->record_us;
  gchar stamp[3 * ANNOTATION_SAMPLES] = { 0 }, count[24];

  self->filled = 0;
  if (self->n_records == MOST_RECORDS)
    return oxi_fail (error, OXI_ERROR_LIMIT, _ ("%s is full: BDF has room for %d records"),
                     self->name, MOST_RECORDS);
  g_string_truncate (self->bytes, 0);
  for (guint c = 0; self->n_records == 0 && c < self->n_channels; c++)
    self->channels[c] = choose_scale (self, c);
  if (self->n_records == 0)
    append_header (self, self->bytes);
  for (guint c = 0; c < self->n_channels; c++)
    append_samples (self, c);
  g_snprintf (stamp, sizeof stamp, "+%lu.%06u\x14\x14", (gulong) (onset / 1000000),
              (guint) (onset % 1000000));
  g_string_append_len (self->bytes, stamp, sizeof stamp);
  g_snprintf (count, sizeof count, "%-8lu", (gulong) self->n_records + 1);

  if (write_fully (self->fd, self->bytes->str, self->bytes->len, offset) &&
      write_fully (self->fd, count, 8, OXI_EDF_RECORD_COUNT_AT)) {
    self->n_records++;
    return TRUE;
  }

  /* Strict readers refuse a file that ends in part of a record. */
  const gchar *cause = g_strerror (errno);
  gboolean is_whole = ftruncate (self->fd, offset) == 0;
  return oxi_fail (error, OXI_ERROR_INVALID,
                   is_whole ? _ ("Cannot write to %s: %s. What came before is kept")
                            : _ ("Cannot write to %s: %s"),
                   self->name, cause);
}

gboolean
oxi_bdf_writer_add (OxiBdfWriter *self, gconstpointer frames, gsize n_frames, GError **error)
{
  gsize frame_size = self->n_channels * sizeof (gdouble);

  for (gsize i = 0; i < n_frames; i++) {
    gdouble *frame = self->frames + (gsize) self->filled * self->n_channels;

    if (frames)
      memcpy (frame, (const guint8 *) frames + i * frame_size, frame_size);
    for (guint c = 0; !frames && c < self->n_channels; c++)
      frame[c] = NAN;
    if (++self->filled == self->record_length && !write_record (self, error))
      return FALSE;
  }
  return TRUE;
}

gboolean
oxi_bdf_writer_finish (OxiBdfWriter *self, GError **error)
{
  return self->filled == 0 ||
         oxi_bdf_writer_add (self, NULL, self->record_length - self->filled, error);
}

gchar *
oxi_bdf_writer_take_loss (OxiBdfWriter *self)
{
  for (guint c = 0; c < self->n_channels; c++) {
    Channel *channel = &self->channels[c];

    if (channel->loss == channel->told)
      continue;
    channel->told = channel->loss;
    if (channel->loss == LOSS_ROUNDED)
      return g_strdup_printf (_ ("%s: Channel %s is rounded to steps of %g, as 24 bits hold no "
                                 "more. oxicsvsink keeps every digit"),
                              self->name, self->names[c], 1 / channel->divisor);
    return g_strdup_printf (_ ("%s: Channel %s has values beyond ±%g, which are stored as missing. "
                               "oxicsvsink keeps them"),
                            self->name, self->names[c], channel->high / channel->divisor);
  }
  return NULL;
}
