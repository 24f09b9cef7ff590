/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "board.h"

#include <fcntl.h>
#include <pty.h>
#include <unistd.h>

struct _Board {
  BoardPlan plan;
  const gchar *link;
  gint fd, port;
  GstElement *pipeline;
  gint should_stop;
};

void
append_le (GByteArray *bytes, guint64 value, guint size)
{
  for (guint i = 0; i < size; i++)
    g_byte_array_append (bytes, &(guint8){ value >> 8 * i }, 1);
}

void
append_text (GByteArray *bytes, const gchar *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  g_autofree gchar *text = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  g_byte_array_append (bytes, (const guint8 *) text, strlen (text));
}

void
append_hex (GByteArray *bytes, const gchar *hex)
{
  for (gchar *end; *hex; hex = end)
    append_le (bytes, g_ascii_strtoull (hex, &end, 16), 1);
}

void
encode_afe4490 (GByteArray *bytes, guint index, guint32 red, guint32 infrared)
{
  append_hex (bytes, "0A FA 0A 00 02");
  append_le (bytes, infrared, 4);
  append_le (bytes, red, 4);
  append_hex (bytes, "62 48 00 0B");
}

void
encode_sparkfun (GByteArray *bytes, guint index, guint32 red, guint32 infrared)
{
  append_text (bytes, "%s R[%u] IR[%u] G[0] Hz[99.87]\r\n", index == 0 ? "Initializing...\r\n" : "",
               red, infrared);
}

void
encode_oximeter (GByteArray *bytes, guint index, guint32 red, guint32 infrared)
{
  const guint8 frame[] = { 0x85, 1 + index % 90, 5, 66, 94 };

  g_byte_array_append (bytes, frame, sizeof frame);
}

void
encode_own_frame (GByteArray *bytes, guint index, guint32 red, guint32 infrared)
{
  static const guint wavelengths[] = { 610, 630, 660, 810, 905 };
  guint start = bytes->len, crc = 0xffff;

  append_hex (bytes, "4F 58 01 05");
  append_le (bytes, index + 65500, 2);
  append_le (bytes, 100000, 4);
  for (guint c = 0; c < G_N_ELEMENTS (wavelengths); c++) {
    append_le (bytes, wavelengths[c], 2);
    append_le (bytes, (c < 3 ? red : infrared) + 1000, 3);
    append_le (bytes, 1000, 3);
  }
  /* The polynomial's closed form, where the product goes bit by bit. */
  for (guint i = start; i < bytes->len; i++) {
    guint x = (crc >> 8 ^ bytes->data[i]) & 0xff;

    x ^= x >> 4;
    crc = (crc << 8 ^ x << 12 ^ x << 5 ^ x) & 0xffff;
  }
  append_le (bytes, crc, 2);
}

static void
plug_in (Board *board)
{
  struct termios raw = { 0 };
  gchar name[64];

  cfmakeraw (&raw);
  g_assert_no_errno (openpty (&board->fd, &board->port, name, &raw, NULL));
  g_assert_no_errno (fcntl (board->fd, F_SETFL, O_NONBLOCK));
  g_assert_no_errno (symlink (name, board->link));
}

static void
unplug (Board *board)
{
  unlink (board->link);
  close (board->fd);
  if (!board->plan.fifo)
    close (board->port);
  board->fd = -1;
}

Board *
board_new (BoardPlan plan)
{
  Board *board = g_new0 (Board, 1);

  board->plan = plan;
  board->link = temp_path ("tty");
  if (plan.fifo)
    g_assert_no_errno (board->fd = open (plan.fifo, O_RDWR | O_NONBLOCK));
  else
    plug_in (board);
  return board;
}

static gpointer
send_frames (gpointer data)
{
  Board *board = data;
  const BoardPlan *plan = &board->plan;
  g_autoptr (Light) light = light_new (FINGER (.rate = plan->rate, .seconds = plan->seconds));
  g_autoptr (GByteArray) bytes = g_byte_array_new ();

  while (board->pipeline && GST_STATE (board->pipeline) < GST_STATE_PAUSED &&
         !g_atomic_int_get (&board->should_stop))
    g_usleep (1000);

  gint64 start = g_get_monotonic_time ();
  for (guint i = 0; i < light->n && !g_atomic_int_get (&board->should_stop); i++) {
    gdouble time = i / plan->rate;
    gboolean is_away = time >= plan->unplug_at && time < plan->replug_at;
    gint64 wait = start + llround (time * 1e6) - g_get_monotonic_time ();

    g_usleep (MAX (wait, 0));
    if (is_away != (board->fd < 0))
      (is_away ? unplug : plug_in) (board);
    plan->encode (g_byte_array_set_size (bytes, 0), i, lround (light->frames[i][0]),
                  lround (light->frames[i][1]));
    if (!is_away && write (board->fd, bytes->data, bytes->len) < 0)
      g_assert_cmpint (errno, ==, EAGAIN);
  }
  if (board->pipeline && !g_atomic_int_get (&board->should_stop))
    gst_element_send_event (board->pipeline, gst_event_new_eos ());
  return NULL;
}

Result *
board_run (Board *board, const gchar *description)
{
  g_autofree gchar *whole = g_strconcat (
      description, g_str_has_suffix (description, "!") ? " fakesink name=collector" : "", NULL);
  g_autoptr (GError) error = NULL;
  g_autoptr (GstElement) pipeline = gst_object_ref_sink (gst_parse_launch (whole, &error));

  g_assert_no_error (error);
  board->pipeline = pipeline;
  board->should_stop = FALSE;

  GThread *sender = g_thread_new ("board", send_frames, board);
  Result *result = run_pipeline (pipeline);
  board_stop (board, sender);
  return result;
}

GThread *
board_start (Board *board)
{
  board->pipeline = NULL;
  board->should_stop = FALSE;
  return g_thread_new ("board", send_frames, board);
}

void
board_stop (Board *board, GThread *sender)
{
  g_atomic_int_set (&board->should_stop, TRUE);
  g_thread_join (sender);
}

Outcome *
board_probe (Board *board, const gchar *options)
{
  GThread *sender = board_start (board);
  Outcome *outcome = run_oxi ("probe %s %s", board->link, options);

  board_stop (board, sender);
  return outcome;
}

speed_t
board_get_speed (const Board *board)
{
  struct termios port;

  g_assert_no_errno (tcgetattr (board->port, &port));
  return cfgetispeed (&port);
}

void
board_append_received (const Board *board, GByteArray *bytes)
{
  for (guint8 byte; read (board->fd, &byte, 1) == 1;)
    g_byte_array_append (bytes, &byte, 1);
}

void
board_free (Board *board)
{
  if (board->fd >= 0)
    unplug (board);
  g_free (board);
}
