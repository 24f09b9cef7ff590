/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiwfdbheader.h"

#include "formats/files/oxitext.h"
#include "formats/text/oxiutc.h"
#include "models/vocabulary/oxierror.h"

#include <math.h>

#define MOST_SIGNALS 1024
#define MOST_SEGMENTS 100000
#define MOST_SAMPLES_PER_FRAME 4096
#define LARGEST_COUNT (G_GUINT64_CONSTANT (1) << 40)
#define USUAL_FRAME_RATE 250.0
#define USUAL_GAIN 200.0

/* Cuts the next word off a line; "" at its end. */
static gchar *
take_word (gchar **line)
{
  gchar *word = *line + strspn (*line, " \t"), *end = word + strcspn (word, " \t");

  *line = end + (*end != '\0');
  *end = '\0';
  return word;
}

/* Reads a count at the start of @text, and moves past it. */
static gboolean
take_count (gchar **text, guint64 most, guint64 *count)
{
  gboolean is_number = g_ascii_isdigit (**text);

  *count = is_number ? g_ascii_strtoull (*text, text, 10) : 0;
  return is_number && *count <= most;
}

static gboolean
take_suffix (gchar **text, gchar mark, guint64 most, guint64 *count)
{
  if (**text != mark)
    return TRUE;
  (*text)++;
  return take_count (text, most, count);
}

/* It is counted from the right, so 12:30 is minutes and seconds. */
static gdouble
parse_base_time (gchar *text)
{
  gdouble seconds = 0;

  for (guint n_parts = 1; n_parts <= 3 && g_ascii_isdigit (*text); n_parts++, text++) {
    seconds = 60 * seconds + g_ascii_strtod (text, &text);
    if (*text != ':')
      return !*text && seconds < OXI_DAY_S && (n_parts > 1 || seconds > 0) ? seconds : NAN;
  }
  return NAN;
}

static gboolean
parse_record (OxiWfdbHeader *self, gchar *line, guint64 *n_segments, guint64 *n_signals,
              GError **error)
{
  gchar *slash = strchr (take_word (&line), '/'), *count = take_word (&line),
        *rate = take_word (&line), *length = take_word (&line), *time = take_word (&line);

  *n_segments = 0;
  if (slash && (!take_suffix (&slash, '/', MOST_SEGMENTS, n_segments) || *n_segments == 0))
    return oxi_fail (error, OXI_ERROR_LIMIT, _ ("The number of segments must be from 1 to %d"),
                     MOST_SEGMENTS);
  if (!take_count (&count, MOST_SIGNALS, n_signals) || *count || *n_signals == 0)
    return oxi_fail (error, OXI_ERROR_LIMIT, _ ("The number of signals must be from 1 to %d"),
                     MOST_SIGNALS);
  self->frame_rate = *rate ? g_ascii_strtod (rate, NULL) : USUAL_FRAME_RATE;
  if (!(self->frame_rate > 0 && isfinite (self->frame_rate)))
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("The sampling frequency “%s” is no positive number"), rate);
  if (*length && (!take_count (&length, LARGEST_COUNT, &self->length) || *length))
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("The number of samples is no count"));
  self->start = parse_base_time (time);

  gchar *date = take_word (&line);
  guint64 day, month, year;
  self->start_utc = take_count (&date, 31, &day) && *date == '/' &&
                            take_suffix (&date, '/', 12, &month) && *date == '/' &&
                            take_suffix (&date, '/', 9999, &year)
                        ? oxi_utc_from_local (year, month, day, self->start)
                        : NAN;
  return TRUE;
}

static gboolean
parse_segment (OxiWfdbHeader *self, gchar *line, GError **error)
{
  gchar *name = take_word (&line), *length = take_word (&line);
  OxiWfdbSegment segment = { NULL, 0 };

  if (!take_count (&length, LARGEST_COUNT / MOST_SEGMENTS * 256, &segment.length) || *length)
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("A segment needs a name and a number of samples"));
  segment.name = g_strdup (name);
  g_array_append_val (self->segments, segment);
  return TRUE;
}

static gboolean
parse_signal (OxiWfdbHeader *self, gchar *line, GError **error)
{
  gchar *file = take_word (&line), *format = take_word (&line), *gain = take_word (&line), *rest;
  guint64 number, samples_per_frame = 1;
  OxiWfdbSignal signal = { .gain = g_ascii_strtod (gain, &rest) };

  if (!take_count (&format, 999, &number) ||
      !take_suffix (&format, 'x', MOST_SAMPLES_PER_FRAME, &samples_per_frame) ||
      !take_suffix (&format, ':', LARGEST_COUNT, &signal.skew) ||
      !take_suffix (&format, '+', LARGEST_COUNT, &signal.offset) || *format ||
      samples_per_frame == 0)
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("A signal needs a file and a format such as 16, 212 or 16x4+24"));

  take_word (&line);
  gdouble adc_zero = g_ascii_strtod (take_word (&line), NULL);
  signal.baseline = *rest == '(' ? g_ascii_strtod (rest + 1, NULL) : adc_zero;
  if ((*gain && rest == gain) || !isfinite (signal.gain + signal.baseline))
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("The gain “%s” is no number"), gain);
  /* The initial value, the checksum and the block size. */
  for (guint i = 0; i < 3; i++)
    take_word (&line);

  signal.gain = signal.gain != 0 ? signal.gain : USUAL_GAIN;
  signal.format = number;
  signal.samples_per_frame = samples_per_frame;
  signal.file = g_strdup (file);
  signal.unit = g_strdup (strchr (rest, '/') ? strchr (rest, '/') + 1 : "");
  signal.label = g_strdup (g_strstrip (line));
  g_array_append_val (self->signals, signal);
  return TRUE;
}

static void
clear_signal (gpointer signal)
{
  g_free (((OxiWfdbSignal *) signal)->file);
  g_free (((OxiWfdbSignal *) signal)->label);
  g_free (((OxiWfdbSignal *) signal)->unit);
}

static void
clear_segment (gpointer segment)
{
  g_free (((OxiWfdbSegment *) segment)->name);
}

OxiWfdbHeader *
oxi_wfdb_header_parse (GBytes *bytes, GError **error)
{
  g_autoptr (OxiWfdbHeader) self = g_new0 (OxiWfdbHeader, 1);
  g_autofree gchar *text = oxi_text_decode (bytes);
  guint64 n_segments = 0, n_signals = 0, wanted = 1, seen = 0;
  gchar *rest = strchr (text, '\n') ? text : g_strdelimit (text, "\r", '\n');

  self->signals = g_array_new (FALSE, FALSE, sizeof (OxiWfdbSignal));
  self->segments = g_array_new (FALSE, FALSE, sizeof (OxiWfdbSegment));
  g_array_set_clear_func (self->signals, clear_signal);
  g_array_set_clear_func (self->segments, clear_segment);
  for (guint number = 1; rest && seen < wanted; number++) {
    gchar *line = g_strstrip (strsep (&rest, "\n"));

    if (!*line || *line == '#')
      continue;
    if (!(seen++ == 0  ? parse_record (self, line, &n_segments, &n_signals, error)
          : n_segments ? parse_segment (self, line, error)
                       : parse_signal (self, line, error))) {
      g_prefix_error (error, _ ("Line %u: "), number);
      return NULL;
    }
    wanted = 1 + (n_segments ? n_segments : n_signals);
  }
  if (seen == wanted)
    return g_steal_pointer (&self);
  g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID,
               _ ("The WFDB header is cut off: it has %lu of %lu lines"), (gulong) seen,
               (gulong) wanted);
  return NULL;
}

void
oxi_wfdb_header_free (OxiWfdbHeader *self)
{
  g_array_unref (self->signals);
  g_array_unref (self->segments);
  g_free (self);
}

gboolean
oxi_wfdb_is_header (const gchar *bytes, gsize size)
{
  g_autofree gchar *text = g_strndup (bytes, size);

  /* A record's line, and then a signal's file with its format, or a segment. */
  return g_regex_match_simple (
      "\\A(\\s*#.*\\n)*\\s*[\\w-]+(/\\d+[ \\t]+\\d+.*\\n(\\s*#.*\\n)*\\s*[\\w~-]+[ \\t]+\\d+\\s|[ "
      "\\t]+\\d+.*\\n(\\s*#.*\\n)*\\s*\\S+\\.[a-z]\\w*[ \\t]+\\d+)",
      text, G_REGEX_RAW | G_REGEX_NEWLINE_LF, 0);
}
