/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiradio.h"

#include "formats/boards/oxiplx.h"
#include "models/clock/oxihold.h"
#include "models/vocabulary/oxierror.h"
#include "oxibluezlink.h"

#include <errno.h>
#include <fcntl.h>
#include <glib-unix.h>
#include <limits.h>
#include <unistd.h>

#define RETRY_US (500 * G_TIME_SPAN_MILLISECOND)
/* For a device that connects, and then refuses. */
#define SLOW_RETRY_US (5 * G_TIME_SPAN_SECOND)
#define FIRST_LOOK_US (5 * G_TIME_SPAN_SECOND)
/* The clock takes the last sample of a batch for fresh, so a burst is passed on whole: once no
 * packet has followed for a moment, or it has gone on for long. */
#define BURST_PAUSE_US (10 * G_TIME_SPAN_MILLISECOND)
#define LONGEST_BURST_US (100 * G_TIME_SPAN_MILLISECOND)

struct _OxiRadio {
  GThread *thread;
  GMainContext *context;
  GCancellable *cancellable;
  GAsyncQueue *outbox;

  GMutex lock;
  GCond looked;
  /* Under the lock, and written by the thread alone. */
  gboolean has_looked, is_up, was_up, is_plx, has_failed;
  GError *trouble;
  gint pipe[2];

  /* The reader's. */
  gboolean was_opened;

  /* The thread's. */
  OxiBluezLink *link;
  GSource *alarm;
  GByteArray *burst;
  gint64 burst_began, burst_ends;
  guint8 measurement[OXI_PLX_FRAME_SIZE];
  OxiHold hold;
};

#define LOCK_SCOPE(self)                                                                           \
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&(self)->lock)

/* The pipe */

static void
close_pipe (OxiRadio *self)
{
  for (guint i = 0; i < 2; i++) {
    if (self->pipe[i] >= 0)
      close (self->pipe[i]);
    self->pipe[i] = -1;
  }
}

static gboolean
open_pipe (OxiRadio *self, GError **error)
{
  return self->pipe[0] >= 0 || (g_unix_open_pipe (self->pipe, FD_CLOEXEC, error) &&
                                g_unix_set_fd_nonblocking (self->pipe[0], TRUE, error) &&
                                g_unix_set_fd_nonblocking (self->pipe[1], TRUE, error));
}

/* If nobody reads, as in a pause, the old bytes go and not the new. */
static void
pass_on (OxiRadio *self, const guint8 *bytes, gsize size)
{
  guint8 old[PIPE_BUF];

  if (write (self->pipe[1], bytes, size) < 0 && errno == EAGAIN)
    while (read (self->pipe[0], old, sizeof old) > 0)
      continue;
}

static void
pass_on_due (OxiRadio *self, gint64 now)
{
  for (guint n = oxi_hold_count (&self->hold, (gdouble) now / G_USEC_PER_SEC, OXI_PLX_RATE); n; n--)
    pass_on (self, self->measurement, sizeof self->measurement);
  if (self->burst->len > 0 && now >= self->burst_ends) {
    pass_on (self, self->burst->data, self->burst->len);
    g_byte_array_set_size (self->burst, 0);
  }
}

static void
on_notified (const guint8 *bytes, gsize size, gpointer data)
{
  OxiRadio *self = data;
  gint64 now = g_get_monotonic_time ();

  if (self->is_plx) {
    pass_on_due (self, now);
    oxi_plx_frame (self->measurement, bytes, size);
    oxi_hold_renew (&self->hold, (gdouble) now / G_USEC_PER_SEC);
    return;
  }
  if (self->burst->len == 0)
    self->burst_began = now;
  self->burst_ends = MIN (now + BURST_PAUSE_US, self->burst_began + LONGEST_BURST_US);
  g_byte_array_append (self->burst, bytes, size);
}

/* The thread */

static gboolean
ring (GSource *source, GSourceFunc callback, gpointer data)
{
  g_source_set_ready_time (source, -1);
  return G_SOURCE_CONTINUE;
}

/* Returns at @time, or at anything that happens before. */
static void
iterate (OxiRadio *self, gint64 time)
{
  g_source_set_ready_time (self->alarm, time);
  g_main_context_iteration (self->context, TRUE);
}

static void
send_outbox (OxiRadio *self)
{
  for (GBytes *bytes; (bytes = g_async_queue_try_pop (self->outbox)); g_bytes_unref (bytes))
    oxi_bluez_link_write (self->link, bytes);
}

static void
listen_until_lost (OxiRadio *self)
{
  while (oxi_bluez_link_is_up (self->link) && !g_cancellable_is_cancelled (self->cancellable)) {
    gint64 now = g_get_monotonic_time ();

    pass_on_due (self, now);
    iterate (self, self->burst->len > 0 ? self->burst_ends : now + G_USEC_PER_SEC / OXI_PLX_RATE);
    send_outbox (self);
  }
  send_outbox (self);
  g_byte_array_set_size (self->burst, 0);
  self->hold = (OxiHold){ 0 };

  LOCK_SCOPE (self);
  self->is_up = FALSE;
  close_pipe (self);
}

static gboolean
look (OxiRadio *self, GError **error)
{
  gboolean is_usable = oxi_bluez_link_survey (self->link, error);
  LOCK_SCOPE (self);

  if (!is_usable && !self->has_looked) {
    self->has_failed = TRUE;
    self->trouble = g_error_copy (*error);
  }
  self->has_looked = TRUE;
  g_cond_signal (&self->looked);
  return is_usable;
}

static gboolean
come_up (OxiRadio *self, const OxiBluezService *service, GError **error)
{
  LOCK_SCOPE (self);

  if (!open_pipe (self, error))
    return FALSE;
  self->is_plx = !service->is_stream;
  self->is_up = self->was_up = TRUE;
  g_clear_error (&self->trouble);
  return TRUE;
}

/* Returns how long to wait before the next attempt. */
static gint64
note_trouble (OxiRadio *self, const GError *error)
{
  gboolean needs_user = g_error_matches (error, OXI_ERROR, OXI_ERROR_INVALID);
  LOCK_SCOPE (self);

  g_clear_error (&self->trouble);
  self->trouble = error ? g_error_copy (error) : NULL;
  /* A monitor that has had a patient never gives up. */
  self->has_failed |= needs_user && !self->was_up;
  return needs_user ? SLOW_RETRY_US : RETRY_US;
}

static void
attempt (OxiRadio *self, GError **error)
{
  if (!look (self, error) || !oxi_bluez_link_find (self->link, error))
    return;
  if (!self->was_up)
    note_trouble (self, NULL);

  const OxiBluezService *service = oxi_bluez_link_connect (self->link, error);
  if (service && come_up (self, service, error))
    listen_until_lost (self);
  oxi_bluez_link_hang_up (self->link);
}

static gpointer
run (gpointer data)
{
  OxiRadio *self = data;

  g_main_context_push_thread_default (self->context);
  while (!self->has_failed && !g_cancellable_is_cancelled (self->cancellable)) {
    g_autoptr (GError) error = NULL;

    attempt (self, &error);

    gint64 retry_at = g_get_monotonic_time () + note_trouble (self, error);
    while (g_get_monotonic_time () < retry_at && !g_cancellable_is_cancelled (self->cancellable))
      iterate (self, retry_at);
  }
  oxi_bluez_link_free (self->link);
  /* GDBus frees what it holds from the main context. */
  while (g_main_context_iteration (self->context, FALSE))
    continue;
  g_main_context_pop_thread_default (self->context);
  return NULL;
}

/* The reader's side */

static gboolean
wait_for_first_look (OxiRadio *self, GError **error)
{
  gint64 deadline = g_get_monotonic_time () + FIRST_LOOK_US;

  g_mutex_lock (&self->lock);
  while (!self->has_looked && g_cond_wait_until (&self->looked, &self->lock, deadline))
    continue;
  g_mutex_unlock (&self->lock);
  return oxi_radio_check (self, error);
}

OxiRadio *
oxi_radio_new (const gchar *device, OxiBoardProtocol protocol, GError **error)
{
  static GSourceFuncs alarm_funcs = { .dispatch = ring };
  g_autofree gchar *address = g_ascii_strup (device + strlen (OXI_BLE_PREFIX), -1);

  if (!g_regex_match_simple ("^([0-9A-F]{2}:){5}[0-9A-F]{2}\\z", address, G_REGEX_RAW, 0)) {
    g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID,
                 _ ("That is no Bluetooth address. Write six pairs of hexadecimal digits, as in "
                    "ble:00:A0:50:12:34:56; “gst-device-monitor-1.0 Oximetry” lists the sensors"));
    return NULL;
  }

  OxiRadio *self = g_new0 (OxiRadio, 1);
  self->context = g_main_context_new ();
  self->cancellable = g_cancellable_new ();
  self->outbox = g_async_queue_new_full ((GDestroyNotify) g_bytes_unref);
  self->burst = g_byte_array_new ();
  self->alarm = g_source_new (&alarm_funcs, sizeof (GSource));
  self->pipe[0] = self->pipe[1] = -1;
  g_source_attach (self->alarm, self->context);
  g_mutex_init (&self->lock);
  g_cond_init (&self->looked);
  if (open_pipe (self, error)) {
    self->link = oxi_bluez_link_new (address, protocol, self->cancellable, on_notified, self);
    self->thread = g_thread_new ("oxi-radio", run, self);
  }
  if (!self->thread || !wait_for_first_look (self, error))
    g_clear_pointer (&self, oxi_radio_free);
  return self;
}

void
oxi_radio_free (OxiRadio *self)
{
  g_cancellable_cancel (self->cancellable);
  g_main_context_wakeup (self->context);
  g_clear_pointer (&self->thread, g_thread_join);
  close_pipe (self);
  g_source_destroy (self->alarm);
  g_source_unref (self->alarm);
  g_main_context_unref (self->context);
  g_object_unref (self->cancellable);
  g_async_queue_unref (self->outbox);
  g_byte_array_unref (self->burst);
  g_clear_error (&self->trouble);
  g_mutex_clear (&self->lock);
  g_cond_clear (&self->looked);
  g_free (self);
}

gint
oxi_radio_open (OxiRadio *self)
{
  LOCK_SCOPE (self);

  if (self->was_opened && !self->is_up)
    return -1;
  self->was_opened = TRUE;
  return fcntl (self->pipe[0], F_DUPFD_CLOEXEC, 0);
}

gboolean
oxi_radio_is_plx (OxiRadio *self)
{
  LOCK_SCOPE (self);

  return self->is_plx;
}

gboolean
oxi_radio_send (OxiRadio *self, gconstpointer bytes, gsize size)
{
  LOCK_SCOPE (self);

  if (!self->is_up)
    return FALSE;
  g_async_queue_push (self->outbox, g_bytes_new (bytes, size));
  g_main_context_wakeup (self->context);
  return TRUE;
}

gboolean
oxi_radio_check (OxiRadio *self, GError **error)
{
  LOCK_SCOPE (self);

  if (self->has_failed)
    g_propagate_error (error, g_error_copy (self->trouble));
  return !self->has_failed;
}

gboolean
oxi_radio_is_connecting (OxiRadio *self)
{
  LOCK_SCOPE (self);

  return !self->was_up && !self->trouble;
}

gchar *
oxi_radio_explain (OxiRadio *self)
{
  LOCK_SCOPE (self);

  if (self->is_up)
    return NULL;
  if (self->trouble)
    return g_strconcat (self->trouble->message, ".", NULL);
  return g_strdup (
      _ ("It is not connected, and is being called. Switch it on, and bring it near."));
}
