/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/vocabulary/oxivital.h"

/* Whether the values of a column, or of a signal, are those of a vital. */

/* More values than this are not needed to tell. */
#define OXI_JUDGED_VALUES 1024
/* So many steps from one impossible value to another are no codes, since those stand still. */
#define OXI_CONVINCING_STRAYS 8

typedef struct {
  /* The unit, and the field that the user gave it, may be NULL. */
  const gchar *heading, *unit, *given;
  /* Values a second; NaN or 0 if that is unknown. */
  gdouble rate;
  /* The step of the numbers in which it is stored; 0 for text. */
  gdouble resolution;
  /* A stretch of it, with NaN for an empty cell. There may be none. */
  const gdouble *values;
  guint n_values;
} OxiColumn;

typedef enum {
  /* There are only codes and empty cells, as before the probe is put on. */
  OXI_VALUES_SILENT,
  OXI_VALUES_AGREE,
  /* They swing as no reading does. */
  OXI_VALUES_ARE_WAVE,
  OXI_VALUES_OUT_OF_RANGE,
} OxiVerdict;

typedef struct {
  OxiVerdict verdict;
  /* For oxi_reading_convert(). */
  gdouble scale, resolution;
  /* They are whole numbers that storing has put slightly off, as this one; else NaN. */
  gdouble inexact;
  /* The usual number of rows from one value to the next; 0 for fewer than two values. */
  guint spacing;
  /* The values alone would suggest the vital. */
  gboolean is_typical;
  /* They both rise and fall. */
  gboolean varies;
  gdouble least, most;
} OxiJudgement;

OxiJudgement oxi_values_judge (const OxiColumn *column, OxiVital vital);

/* Scales a stored value, and gives the roundest number that it can stand for. A threshold such as
 * 90 % would else be crossed by the error of storing. */
gdouble oxi_reading_convert (gdouble value, gdouble scale, gdouble resolution);

/* FALSE for NaN, and for the codes that oximeters write when they have no value. @spo2 points to
 * the one beside the pulse, or is NULL; @last is the last real pulse, or NaN. */
gboolean oxi_spo2_is_real (gdouble spo2);
gboolean oxi_pulse_is_real (gdouble pulse, const gdouble *spo2, gdouble last);
