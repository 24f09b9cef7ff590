/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "formats/table/oxistamp.h"

/* The pace of an oximeter's rows, and the mending of its stamps. The rows are taken to stand in the
 * order in which they were measured, so their times always rise. */
typedef struct {
  /* The usual and the mean step between rows, and that between stamps; NaN if unknown. */
  gdouble interval, mean_step, stamp_step;
  /* How many rows share a stamp, as those of a packet do, and the place of the latest. */
  gdouble per_stamp;
  guint place;
  gboolean is_reversed, is_shuffled;
  /* What the first row's stamp lacks, by the rows after it. */
  gdouble start_error;
  /* For a local clock, which may go over to daylight saving time: the moment of time 0; else NaN.
   */
  gdouble local_start;

  gdouble last_stamp, last_time, shift, last_jump, first_jump_time, corrected;
  guint64 n_rows, n_jumps, n_strays, n_reversals, n_long_pauses;
} OxiCadence;

OxiCadence oxi_cadence_new (gdouble interval);
/* From the stamps of the first rows. A stamp is in seconds, and NaN where a row has none. */
OxiCadence oxi_cadence_survey (const gdouble *stamps, guint count);

/* Whether only the next row can tell what to make of this stamp. */
gboolean oxi_cadence_doubts (const OxiCadence *self, gdouble stamp);
/* The time at which a row with this stamp was taken. @next is the next row's stamp, or NaN. */
gdouble oxi_cadence_mend (OxiCadence *self, gdouble stamp, gdouble next);
/* Whether rows are missing between two that are @step apart. */
gboolean oxi_cadence_is_gap (const OxiCadence *self, gdouble step);

/* Adds what was mended to an array of strings, each after the file's @name. */
void oxi_cadence_add_notes (const OxiCadence *self, const gchar *name, GPtrArray *notes);
