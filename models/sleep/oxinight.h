/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxidips.h"
#include "oximoments.h"

/* The measures of one stream of readings, after Levy et al. 2021 (npj Digit. Med. 4:1). They are
 * summed up as the rows come, so memory grows only with what is asked to be kept. */

#define OXI_SHORTEST_GAP_S 0.5
#define OXI_N_LEVELS 4
#define OXI_LEAST_FALL 3
#define OXI_N_FALLS 2
#define OXI_LEAST_PULSE_RISE 6
#define OXI_N_OCTAVES 16

/* The levels of SpO2 below which time is counted, the highest first. */
extern const guint oxi_night_levels[OXI_N_LEVELS];

typedef enum {
  OXI_KEEP_EVENTS = 1 << 0,
  OXI_KEEP_TIMELINE = 1 << 1,
} OxiKeep;

/* Durations are in seconds. */
typedef struct {
  gboolean is_in_stream;
  gdouble shown, sum;
  /* NaN without values. */
  gdouble min, max;
  /* The time off the scale, and the scale's ends. */
  gdouble beyond[OXI_N_SIDES], bounds[OXI_N_SIDES];
  /* The time without a value or a bound, under the highest bit of its main reason. */
  gdouble missing[OXI_N_STATUS_BITS + OXI_N_FINE_BITS];
  guint64 n_strays;
  /* The time with an uncertainty, the part of it that is imprecise, and the sums over all of it. */
  gdouble estimated, imprecise, sum_of_estimates, sum_of_uncertainties;
} OxiTally;

/* Read only, and whole once it is finished. */
typedef struct {
  guint64 n_rows, n_flagged[OXI_N_STATUS_BITS];
  /* The rows that were left out for their times. */
  guint64 n_misplaced;
  /* From the first row's time to the end of the last one's span. */
  gdouble first, end;
  OxiTally tallies[OXI_N_VITALS];

  /* The time with SpO2, in which a low bound stands in for a value, and with a limited one. */
  gdouble valid, limited;
  guint64 n_valid;
  gdouble below[OXI_N_LEVELS];
  /* The time at each whole percentage, rounded down. */
  gdouble histogram[101];
  /* The desaturations of OXI_LEAST_FALL points, and of each further point. */
  guint n_falls[OXI_N_FALLS];
  gdouble sum_of_falls, sum_of_lengths, sum_of_areas;
  guint64 n_pulses;
  guint n_rises;
  /* The time for which the rhythm is known, and for which it is uneven. */
  gdouble rhythm_known, irregular;

  /* NULL unless kept: OxiDip and OxiMoment. A rise's nadir is its top, and its fall its height. */
  GArray *desaturations, *rises, *timeline;

  /*< private >*/
  OxiMoments *moments;
  OxiDips *oxygen_dips, *pulse_dips;
  OxiReadingFields fields[OXI_N_VITALS];
  gint status_field, snr_field, irregular_field;
  /* The steps from row to row and their sum: under 2 s, under 4 s, and so on. */
  gdouble n_steps[OXI_N_OCTAVES], sum_of_steps[OXI_N_OCTAVES], latest;
} OxiNight;

OxiNight *oxi_night_new (const gchar *const *fields, OxiKeep keep);
void oxi_night_free (OxiNight *self);
/* @time stands in for the row's own. */
void oxi_night_process (OxiNight *self, gdouble time, const gdouble *row);
/* In place of rows: a finished night that kept its timeline, @offset seconds later. */
void oxi_night_append (OxiNight *self, const OxiNight *part, gdouble offset);
void oxi_night_finish (OxiNight *self);

/* Rows a second, without the gaps; NaN for a single row. */
gdouble oxi_night_get_rate (const OxiNight *self);

/* Whether the vital ever had a value or a bound. */
gboolean oxi_night_has (const OxiNight *self, OxiVital vital);
guint64 oxi_night_count_flagged (const OxiNight *self, OxiStatus flag);
/* Whether the rows of SpO2 or of the pulse are close enough together to show its events. */
gboolean oxi_night_shows_events (const OxiNight *self, OxiVital vital);
/* An amount for each hour that has that vital; NaN if its events do not show. */
gdouble oxi_night_per_hour (const OxiNight *self, OxiVital vital, gdouble amount);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OxiNight, oxi_night_free)
