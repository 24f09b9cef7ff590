/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* Rows further apart than this are single measurements, and no running record. */
#define OXI_LONGEST_INTERVAL_S 90.0

/* The pace of an oximeter's rows, and the mending of its stamps. */
typedef struct {
  /* The usual step between two different times, and the mean one between rows; NaN if unknown. */
  gdouble interval, mean_step;
  gboolean is_reversed;
  /* Its stamps may jump when daylight saving time begins or ends. */
  gboolean is_of_local_clock;

  /* Where stamps have no seconds: how many rows share one, and the place of the next among them. */
  guint per_minute, place;
  gdouble last, shift;
  guint n_jumps;
  guint64 n_reversals;
} OxiCadence;

OxiCadence oxi_cadence_new (gdouble interval);
/* From the times of the first rows. */
OxiCadence oxi_cadence_survey (const gdouble *times, guint count);

/* The time at which a row with this stamp was taken. @start is the first row's moment, or NaN. */
gdouble oxi_cadence_mend (OxiCadence *self, gdouble time, gdouble start);
/* Whether rows are missing between two that are @step apart. */
gboolean oxi_cadence_is_gap (const OxiCadence *self, gdouble step);

/* Adds what was mended to an array of strings, each after the file's @name. */
void oxi_cadence_add_notes (const OxiCadence *self, const gchar *name, GPtrArray *notes);
