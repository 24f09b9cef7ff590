/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gstoxiwallclock.h"

#include "formats/text/oxiutc.h"

#include <math.h>

#define SMALLEST_STEP_S 1.0

gboolean
gst_oxi_wall_clock_init (GstOxiWallClock *self, const gchar *start, GError **error)
{
  *self = (GstOxiWallClock){ .asked_start = start ? oxi_utc_parse (start) : NAN,
                             .known_start = NAN,
                             .ignores_caps = g_strcmp0 (start, "now") == 0,
                             .began_at = oxi_utc_now (),
                             .last_origin = NAN,
                             .last_time = NAN };
  return !start || self->ignores_caps || !isnan (self->asked_start) ||
         oxi_fail (error, OXI_ERROR_INVALID, _ ("“%s” must be a time such as 2025-01-02T03:04:05Z"),
                   "start");
}

void
gst_oxi_wall_clock_take_caps (GstOxiWallClock *self, const GstCaps *caps)
{
  self->known_start = self->ignores_caps ? NAN : gst_oxi_caps_get_start (caps);
}

static void
ask_upstream (GstOxiWallClock *self, GstBaseSink *sink, OxiStatus status)
{
  g_autoptr (GstQuery) query = gst_query_new_latency ();

  self->has_asked = TRUE;
  if (gst_pad_peer_query (GST_BASE_SINK_PAD (sink), query))
    gst_query_parse_latency (query, &self->is_live, NULL, NULL);
  if (!self->is_live && !self->ignores_caps && !(status & OXI_STATUS_SIMULATED))
    GST_ELEMENT_WARNING (sink, STREAM, FAILED,
                         (_ ("The recording does not say when it began, so it is dated from now; "
                             "to correct that, set start")),
                         (NULL));
}

/* The pipeline's clock never steps, and tells how long ago the row was. The system's clock is read
 * anew each time, so that a correction to it holds from the next row on. */
static gdouble
stamp_live (GstOxiWallClock *self, GstBaseSink *sink, GstBuffer *buffer, OxiStatus status)
{
  GstClockTime running = gst_element_get_current_running_time (GST_ELEMENT (sink));
  GstClockTime own =
      sink->segment.format == GST_FORMAT_TIME
          ? gst_segment_to_running_time (&sink->segment, GST_FORMAT_TIME, GST_BUFFER_PTS (buffer))
          : GST_CLOCK_TIME_NONE;
  gdouble now = oxi_utc_now (), origin = now - oxi_monotonic_now ();

  if (fabs (origin - self->last_origin) > SMALLEST_STEP_S)
    GST_ELEMENT_WARNING (
        sink, CORE, CLOCK,
        (_ ("The system's clock stepped by %+.1f s; the rows from here on follow it"),
         origin - self->last_origin),
        (NULL));
  self->last_origin = origin;
  /* The rows that tell of a stall repeat the last one's timestamp. */
  if (!GST_CLOCK_TIME_IS_VALID (running) || !GST_CLOCK_TIME_IS_VALID (own) ||
      (status & OXI_STATUS_STALE && own == self->last_running))
    return now;
  self->last_running = own;
  return now - (gdouble) GST_CLOCK_DIFF (own, running) / GST_SECOND;
}

/* The rows that tell of a stall repeat the last one's time, a second apart. Whole seconds keep the
 * moments of a recorded stall the same in each replay. */
static gdouble
measure_stall (GstOxiWallClock *self, gdouble time, OxiStatus status)
{
  if (status & OXI_STATUS_STALE && time == self->last_time)
    return round (oxi_monotonic_now () - self->last_arrival);
  self->last_time = time;
  self->last_arrival = oxi_monotonic_now ();
  return 0;
}

gdouble
gst_oxi_wall_clock_stamp (GstOxiWallClock *self, GstBaseSink *sink, GstBuffer *buffer, gdouble time,
                          gdouble own, OxiStatus status)
{
  time += measure_stall (self, time, status);
  if (!isnan (self->asked_start))
    return self->asked_start + time;
  if (oxi_utc_is_valid (own) && !self->ignores_caps)
    return own;
  if (!isnan (self->known_start))
    return self->known_start + time;
  if (!self->has_asked)
    ask_upstream (self, sink, status);
  return self->is_live ? stamp_live (self, sink, buffer, status) : self->began_at + time;
}
