/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiattempt.h"

#include "elements/gstoxielements.h"

#include <math.h>

#define LONGEST_REASON 300
#define FIRST_PAUSE_S 0.25

void
oxi_attempt_fail (OxiAttempt *self, OxiAnswer answer, const gchar *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  g_autofree gchar *text = g_strdup_vprintf (format, arguments);
  va_end (arguments);

  g_free (self->reason);
  self->answer = answer;
  self->reason = g_utf8_make_valid (text, MIN (strlen (text), LONGEST_REASON));
  for (gchar *c = self->reason; *c; c = g_utf8_next_char (c))
    if (g_unichar_iscntrl (g_utf8_get_char (c)))
      memset (c, ' ', g_utf8_next_char (c) - c);
  g_strstrip (self->reason);
}

static gboolean
expire (GstClock *clock, GstClockTime time, GstClockID id, gpointer cancellable)
{
  g_cancellable_cancel (cancellable);
  return TRUE;
}

static void
pass_on (GCancellable *stop, gpointer cancellable)
{
  g_cancellable_cancel (cancellable);
}

void
oxi_attempt_run (OxiAttempt *self, const OxiExchange *exchange, gboolean is_open, gpointer data)
{
  g_autoptr (GCancellable) cancellable = g_cancellable_new ();
  g_autoptr (GstClock) clock = gst_system_clock_obtain ();
  g_autoptr (GError) error = NULL;
  GstClockID timer = gst_clock_new_single_shot_id (
      clock,
      gst_clock_get_time (clock) + MAX (self->deadline - g_get_monotonic_time (), 0) * GST_USECOND);
  gulong handler =
      g_cancellable_connect (self->cancellable, G_CALLBACK (pass_on), cancellable, NULL);

  gst_clock_id_wait_async (timer, expire, g_object_ref (cancellable), g_object_unref);
  exchange->exchange (data, self, cancellable, &error);
  if (error && is_open && !g_cancellable_is_cancelled (cancellable)) {
    g_clear_error (&error);
    exchange->hang_up (data);
    exchange->exchange (data, self, cancellable, &error);
  }
  gst_clock_id_unschedule (timer);
  gst_clock_id_unref (timer);
  g_cancellable_disconnect (self->cancellable, handler);
  if (!error)
    return;
  exchange->hang_up (data);
  oxi_attempt_fail (self, OXI_ANSWER_LATER, "%s",
                    g_cancellable_is_cancelled (cancellable) ? _ ("No answer in time")
                                                             : error->message);
}

gint64
oxi_deadline_in (gdouble seconds)
{
  return g_get_monotonic_time () + (gint64) (seconds * G_USEC_PER_SEC);
}

gdouble
oxi_back_off (guint failures, gdouble longest)
{
  return fmin (FIRST_PAUSE_S * exp2 (failures - 1.0), longest) * g_random_double_range (0.7, 1);
}
