/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* What a column's heading says. */

typedef enum {
  OXI_HEADING_OTHER,
  OXI_HEADING_TIME,
  /* A channel, with its name in the stream. */
  OXI_HEADING_CHANNEL,
  OXI_HEADING_RED,
  OXI_HEADING_INFRARED,
  /* The bare letter, which is red beside IR, and a camera's red beside G and B. */
  OXI_HEADING_R,
  OXI_HEADING_GREEN,
  OXI_HEADING_BLUE,
  /* Another name for a pleth, such as BVP. It counts only in a file with no other channel. */
  OXI_HEADING_PULSE_WAVE,
} OxiHeadingKind;

/* Of two columns for one channel, the later role is the better. */
typedef enum {
  /* Measured with the LED off. */
  OXI_ROLE_DARK,
  /* Worked out from the samples, as "PPG rate" is. */
  OXI_ROLE_DERIVED,
  OXI_ROLE_PLAIN,
  /* With the ambient light subtracted. */
  OXI_ROLE_NET,
} OxiHeadingRole;

typedef struct {
  OxiHeadingKind kind;
  gchar channel[16];
  /* For a time: its unit in seconds, or 0 where it names none. */
  gdouble unit;
  OxiHeadingRole role;
} OxiHeading;

OxiHeading oxi_heading_read (const gchar *name);

/* Standard gravity in m/s². */
#define OXI_GRAVITY 9.80665

/* 0, 1 or 2 for an accelerometer's x, y or z; else -1. */
gint oxi_heading_read_axis (const gchar *name);
/* How many of the unit that it names are 1 g; 0 for none. */
gdouble oxi_heading_read_acceleration_unit (const gchar *name);
/* As "Sample Count" and "nSeq" are. */
gboolean oxi_heading_is_counter (const gchar *name);
/* Whether it leaves open what was measured, as "value", "A0" and no heading do. */
gboolean oxi_heading_is_neutral (const gchar *name);

/* For messages: "1 (time), 2 (red)", or "1, 2". */
gchar *oxi_headings_list (const gchar *const *headings);
/* By exact name, then by name in any case, then by number from 1. The error lists the columns. */
gint oxi_headings_find (const gchar *const *headings, const gchar *name, GError **error);

/* Whether a cell is a unit, or a rule such as "---", as in a line below a header. */
gboolean oxi_heading_is_unit (const gchar *name);

/* The lower-case words and numbers of a name: "irValue_2" has "ir", "value" and "2". */
GStrv oxi_heading_split (const gchar *name);
/* Whether any of the @words is among the @choices, which have spaces between them. */
gboolean oxi_words_include (const gchar *const *words, const gchar *choices);

/* Adds "spo2 from column 2 (Sat)" to a list, for the log. */
void oxi_headings_note_choice (GString *list, const gchar *name, const gchar *const *titles,
                               guint column);
