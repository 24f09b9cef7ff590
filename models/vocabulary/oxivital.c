/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxivital.h"

#include "oxierror.h"

#include <math.h>

const OxiVitalInfo oxi_vitals[OXI_N_VITALS] = {
  [OXI_VITAL_SPO2] = { "spo2", N_ ("SpO2"), "%", 0, 1 },
  [OXI_VITAL_PULSE_RATE] = { "pulse_rate", N_ ("Pulse"), "/min", 0, 3 },
  [OXI_VITAL_SVO2] = { "svo2", N_ ("SvO2"), "%", 0, 1 },
  [OXI_VITAL_PI] = { "pi", N_ ("Perfusion"), "%", 2, 0.05 },
  [OXI_VITAL_BREATH_RATE] = { "breath_rate", N_ ("Breathing"), "/min", 0, 1 },
  [OXI_VITAL_METHB] = { "methb", N_ ("MetHb"), "%", 1, 0.5 },
  [OXI_VITAL_COHB] = { "cohb", N_ ("COHb"), "%", 0, 1 },
  [OXI_VITAL_CHB] = { "chb", N_ ("Total Hb"), "g/dl", 1, 0.3 },
  [OXI_VITAL_ETO2] = { "eto2", N_ ("EtO2"), "%", 0, 1 },
  [OXI_VITAL_P50] = { "p50", N_ ("P50"), "mmHg", 1, 0.5 },
};

const gchar *const oxi_side_names[] = { "below", "above", NULL };

gboolean
oxi_is_imprecise (const gchar *field, gdouble value, gdouble uncertainty)
{
  /* A value must tell health from a reason to act, so two standard deviations must fit between
   * the two. MetHb's error grows with it, and so does the room above its @healthy end. */
  static const struct {
    const gchar *field;
    gdouble limit, healthy;
  } limits[] = {
    { "spo2", 4, NAN },            /* 98 %, and hypoxaemia at 90 % */
    { "spo2_fractional", 4, NAN }, /* likewise */
    { "svo2", 5, NAN },            /* 70 %, and too little delivery at 60 % */
    { "methb", 4, 2 },             /* up to 2 %, and cyanosis at 10 % */
    { "cohb", 4, NAN },            /* up to 2 %, and poisoning at 10 % */
    { "chb", 2, NAN },             /* 12 g/dl, and a transfusion at 8 g/dl */
    { "cao2", 2.7, NAN },          /* the oxygen that those 2 g/dl carry, in ml/dl */
  };

  for (guint i = 0; i < G_N_ELEMENTS (limits); i++)
    if (g_str_equal (field, limits[i].field))
      return uncertainty > fmax (limits[i].limit, (value - limits[i].healthy) / 2);
  return FALSE;
}

gchar *
oxi_name_bound (const gchar *field, OxiSide side)
{
  return g_strconcat (field, "_", oxi_side_names[side], NULL);
}

gchar *
oxi_name_status (const gchar *field)
{
  return g_strconcat ("status_", field, NULL);
}

OxiReadingFields
oxi_find_reading (const gchar *const *fields, const gchar *field)
{
  g_autofree gchar *uncertainty = g_strconcat (field, OXI_UNCERTAINTY_SUFFIX, NULL),
                   *status = oxi_name_status (field);
  OxiReadingFields found = { .name = field,
                             .value = oxi_find_name (fields, field),
                             .uncertainty = oxi_find_name (fields, uncertainty),
                             .status = oxi_find_name (fields, status),
                             .row_status = oxi_find_name (fields, "status") };

  for (guint side = 0; side < OXI_N_SIDES; side++) {
    g_autofree gchar *name = oxi_name_bound (field, side);

    found.bounds[side] = oxi_find_name (fields, name);
  }
  return found;
}

OxiEstimatedValue
oxi_read_estimate (const OxiReadingFields *fields, const gdouble *row)
{
  gdouble value = row && fields->value >= 0 ? row[fields->value] : NAN;
  gdouble uncertainty =
      row && fields->uncertainty >= 0 && !isnan (value) ? row[fields->uncertainty] : NAN;

  return (OxiEstimatedValue){
    value, uncertainty, uncertainty > 0 && oxi_is_imprecise (fields->name, value, uncertainty)
  };
}

OxiReading
oxi_read_reading (const OxiReadingFields *fields, const gdouble *row)
{
  OxiEstimatedValue estimate = oxi_read_estimate (fields, row);
  OxiReading reading = { estimate.is_imprecise ? NAN : estimate.value, { NAN, NAN } };

  for (guint side = 0; row && isnan (estimate.value) && side < OXI_N_SIDES; side++)
    if (fields->bounds[side] >= 0 && isfinite (row[fields->bounds[side]]))
      reading.bounds[side] = row[fields->bounds[side]];
  return reading;
}

OxiFlags
oxi_vital_pick_reasons (OxiVital vital, OxiFlags flags)
{
  OxiFlags of_others = OXI_REMARKS | OXI_STATUS_OFF_SCALE;

  if (vital != OXI_VITAL_BREATH_RATE)
    of_others |= OXI_STATUS_TOO_FEW_BEATS | OXI_STATUS_BREATHING_UNCLEAR;
  if (vital != OXI_VITAL_BREATH_RATE && vital != OXI_VITAL_ETO2 && vital != OXI_VITAL_P50)
    of_others |= OXI_STATUS_NO_BREATH | OXI_STATUS_NO_PLATEAU;
  if (vital != OXI_VITAL_P50)
    of_others |= OXI_STATUS_TOO_FEW_PAIRS | OXI_STATUS_NO_SPREAD | OXI_STATUS_UNDETERMINED |
                 OXI_STATUS_UNREACHABLE;
  /* A rate needs neither a calibration nor a steady level. */
  if (vital == OXI_VITAL_PULSE_RATE || vital == OXI_VITAL_BREATH_RATE)
    of_others |= OXI_FLAG_IMPLAUSIBLE | OXI_STATUS_INSEPARABLE | OXI_STATUS_OUTSIDE_CALIBRATION |
                 OXI_STATUS_MAYBE_SWAPPED;
  flags &= ~of_others;
  /* A row does not say which vital lacks its input, so that counts only as the sole reason. */
  return flags == OXI_STATUS_MISSING_INPUT ? flags : flags & ~(OxiFlags) OXI_STATUS_MISSING_INPUT;
}

OxiFlags
oxi_read_reasons (OxiVital vital, const OxiReadingFields *fields, const gdouble *row)
{
  if (!row || fields->value < 0)
    return 0;
  if (!isnan (row[fields->value]))
    return oxi_read_estimate (fields, row).is_imprecise ? OXI_STATUS_IMPRECISE : 0;

  OxiFlags own = fields->status >= 0 ? oxi_flags_from_value (row[fields->status]) : 0;
  if (own)
    return oxi_flags_complete (own);

  OxiReading reading = oxi_read_reading (fields, row);
  if (oxi_reading_find_side (&reading) >= 0)
    return OXI_STATUS_OFF_SCALE;
  return fields->row_status >= 0
             ? oxi_vital_pick_reasons (vital, oxi_status_from_value (row[fields->row_status]))
             : 0;
}

gint
oxi_reading_find_side (const OxiReading *reading)
{
  for (gint side = 0; side < OXI_N_SIDES; side++)
    if (!isnan (reading->bounds[side]))
      return side;
  return -1;
}

gint
oxi_vital_find (const gchar *field)
{
  for (gint vital = 0; vital < OXI_N_VITALS; vital++)
    if (g_str_equal (field, oxi_vitals[vital].field))
      return vital;
  return -1;
}

gchar *
oxi_vital_format (OxiVital vital, gdouble value)
{
  const gchar format[] = { '%', '.', '0' + oxi_vitals[vital].decimals, 'f', '\0' };
  gchar text[G_ASCII_DTOSTR_BUF_SIZE];

  return g_strdup (isfinite (value) ? g_ascii_formatd (text, sizeof text, format, value) : "--");
}

gchar *
oxi_vital_format_reading (OxiVital vital, const OxiReading *reading)
{
  gint side = oxi_reading_find_side (reading);

  if (side < 0)
    return oxi_vital_format (vital, reading->value);

  g_autofree gchar *bound = oxi_vital_format (vital, reading->bounds[side]);
  return g_strconcat (side == OXI_BELOW ? "<" : ">", bound, NULL);
}
