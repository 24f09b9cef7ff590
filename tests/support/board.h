/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "support.h"

#include <termios.h>

/* A board behind a real pseudo-terminal or a FIFO, which sends frames in real time. */
typedef struct _Board Board;
typedef void (*FrameFunc) (GByteArray *bytes, guint index, guint32 red, guint32 infrared);

typedef struct {
  FrameFunc encode;
  gdouble rate, seconds;
  /* Between these times the port is gone. */
  gdouble unplug_at, replug_at;
  /* Used in place of a terminal. */
  const gchar *fifo;
} BoardPlan;

/* The terminal is temp_path ("tty"). The light is that of FINGER (), at 72 beats a minute. */
Board *board_new (BoardPlan plan);
/* Runs a description as run () does, until the board has sent everything. */
Result *board_run (Board *board, const gchar *description);
/* Runs "oxi probe" on the terminal while the board sends. */
Outcome *board_probe (Board *board, const gchar *options);
/* Sends for another process to read, until board_stop (). */
GThread *board_start (Board *board);
void board_stop (Board *board, GThread *sender);
/* For a FrameFunc: the rate that the reader has set the terminal to, and what it has written. */
speed_t board_get_speed (const Board *board);
void board_append_received (const Board *board, GByteArray *bytes);
void board_free (Board *board);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Board, board_free)

void append_le (GByteArray *bytes, guint64 value, guint size);
void append_text (GByteArray *bytes, const gchar *format, ...) G_GNUC_PRINTF (2, 3);
/* From "0A FA". */
void append_hex (GByteArray *bytes, const gchar *hex);

void encode_afe4490 (GByteArray *bytes, guint index, guint32 red, guint32 infrared);
void encode_sparkfun (GByteArray *bytes, guint index, guint32 red, guint32 infrared);
/* A finished oximeter that speaks bci, with 94 % and a pulse of 66. */
void encode_oximeter (GByteArray *bytes, guint index, guint32 red, guint32 infrared);
/* Five wavelengths, 1000 counts of ambient light, and a declared rate of 100 Hz. */
void encode_own_frame (GByteArray *bytes, guint index, guint32 red, guint32 infrared);
