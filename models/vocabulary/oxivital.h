/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxinames.h"

/* The fields that a monitor shows and alarms on, the most important first. */
typedef enum {
  OXI_VITAL_SPO2,
  OXI_VITAL_PULSE_RATE,
  OXI_VITAL_SVO2,
  OXI_VITAL_PI,
  OXI_VITAL_BREATH_RATE,
  OXI_VITAL_METHB,
  OXI_VITAL_COHB,
  OXI_VITAL_CHB,
  OXI_VITAL_ETO2,
  OXI_VITAL_P50,
  OXI_N_VITALS,
} OxiVital;

typedef struct {
  /* The label still needs translating. */
  const gchar *field, *label, *unit;
  guint decimals;
  /* How far a value must recover before its alarm ends. */
  gdouble hysteresis;
} OxiVitalInfo;

extern const OxiVitalInfo oxi_vitals[OXI_N_VITALS];

typedef enum {
  OXI_BELOW,
  OXI_ABOVE,
  OXI_N_SIDES
} OxiSide;

extern const gchar *const oxi_side_names[OXI_N_SIDES + 1];

/* Whether a value of @field with this standard deviation is too uncertain to act on. It is not
 * when the uncertainty is unknown, or the field is none of the blood's. With NaN for the @value, it
 * tells whether any value could be. */
gboolean oxi_is_imprecise (const gchar *field, gdouble value, gdouble uncertainty);

/* What a row says of a vital. One that is off the scale has no value, but a bound that it lies
 * below or above, in a field such as spo2_below. One that is imprecise has neither. What is
 * unknown is NaN. */
typedef struct {
  gdouble value, bounds[OXI_N_SIDES];
} OxiReading;

/* The number behind a reading, however uncertain, and its standard deviation. */
typedef struct {
  gdouble value, uncertainty;
  gboolean is_imprecise;
} OxiEstimatedValue;

#define OXI_UNCERTAINTY_SUFFIX "_uncertainty"
/* 1 while the pulse is uneven, 0 while it is even, and else NaN. */
#define OXI_IRREGULAR_FIELD "irregular"

/* Where a stream's rows hold those; -1 for a field that it lacks. */
typedef struct {
  const gchar *name;
  gint value, uncertainty, bounds[OXI_N_SIDES];
  /* Its own status, as in status_spo2, and the row's. */
  gint status, row_status;
} OxiReadingFields;

/* The name of the field for one of @field's bounds. */
gchar *oxi_name_bound (const gchar *field, OxiSide side);
gchar *oxi_name_status (const gchar *field);
/* @field must outlast the result. */
OxiReadingFields oxi_find_reading (const gchar *const *fields, const gchar *field);
/* A value overrules the bounds. Without a @row, all is unknown. */
OxiReading oxi_read_reading (const OxiReadingFields *fields, const gdouble *row);
OxiEstimatedValue oxi_read_estimate (const OxiReadingFields *fields, const gdouble *row);
/* Why the vital has no value: its own status, or where that says nothing, what of the row's may
 * concern it. 0 if it has a value, or no reason is given. */
OxiFlags oxi_read_reasons (OxiVital vital, const OxiReadingFields *fields, const gdouble *row);
/* Those of a row's @flags that can be why this vital is missing. */
OxiFlags oxi_vital_pick_reasons (OxiVital vital, OxiFlags flags);
/* The side on which it is off the scale, or -1. */
gint oxi_reading_find_side (const OxiReading *reading);

/* -1 for any other field. */
gint oxi_vital_find (const gchar *field);
/* As a monitor shows it: rounded, or dashes for NaN. */
gchar *oxi_vital_format (OxiVital vital, gdouble value);
/* The same, or a bound as in "<62". */
gchar *oxi_vital_format_reading (OxiVital vital, const OxiReading *reading);
