/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxibloodsample.h"

#include "models/vocabulary/oxierror.h"

#include <math.h>

/* A sample may differ from the reading by this many points, or standard deviations if more. */
#define FARTHEST_POINTS 15.0
#define FARTHEST_DEVIATIONS 4.0

/* The least values also catch fractions that were typed for percentages. */
static const struct {
  const gchar *name;
  gdouble least, most;
} parameters[OXI_N_BLOOD_PARAMETERS] = {
  { "spo2", 10, 100 }, { "spo2_fractional", 10, 100 },
  { "methb", 0, 80 },  { "cohb", 0, 80 },
  { "chb", 2, 25 },    { "cao2", 1, 35 },
};

const gchar *
oxi_blood_parameter_name (OxiBloodParameter parameter)
{
  return parameters[parameter].name;
}

gint
oxi_blood_parameter_find (const gchar *field)
{
  for (gint p = 0; p < OXI_N_BLOOD_PARAMETERS; p++)
    if (g_str_equal (field, parameters[p].name))
      return p;
  return -1;
}

OxiBloodSample
oxi_blood_sample_empty (void)
{
  OxiBloodSample self = { 0 };

  for (guint p = 0; p < OXI_N_BLOOD_PARAMETERS; p++)
    self.value[p] = NAN;
  return self;
}

static gboolean
parse_number (gchar *text, gdouble *value)
{
  gchar *end;

  *value = g_ascii_strtod (g_strstrip (text), &end);
  return end != text && !*end && isfinite (*value);
}

static gboolean
parse_value (OxiBloodSample *self, const gchar *text, GError **error)
{
  g_auto (GStrv) sides = g_strsplit (text, "=", 2);
  gdouble value;

  if (g_strv_length (sides) != 2 || !parse_number (sides[1], &value))
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("“%s” is not a field and its value, as in methb=0.8"), text);

  g_autofree gchar *field = g_ascii_strdown (g_strstrip (sides[0]), -1);
  gint p = oxi_blood_parameter_find (field);
  if (p < 0 || p == OXI_BLOOD_CAO2 || !isnan (self->value[p]))
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("“%s” is unknown or repeated; the fields are spo2, spo2_fractional, methb, "
                        "cohb and chb"),
                     sides[0]);
  if (value < parameters[p].least || value > parameters[p].most)
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("“%s” is %g, but must be from %g to %g"), field,
                     value, parameters[p].least, parameters[p].most);
  self->value[p] = value;
  return TRUE;
}

gboolean
oxi_blood_sample_parse (OxiBloodSample *self, const gchar *text, GError **error)
{
  g_auto (GStrv) halves = g_strsplit (text, ":", 2);

  *self = oxi_blood_sample_empty ();
  if (g_strv_length (halves) != 2 || !parse_number (halves[0], &self->time) || self->time < 0 ||
      !*halves[1])
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("It must be a second of the stream and the blood then, as in "
                        "20:spo2=96,methb=0.8"));

  g_auto (GStrv) items = g_strsplit (halves[1], ",", -1);
  for (gchar **item = items; *item; item++)
    if (!parse_value (self, *item, error))
      return FALSE;

  gdouble total = 0;
  for (guint p = OXI_BLOOD_SPO2_FRACTIONAL; p <= OXI_BLOOD_COHB; p++)
    total += fmax (self->value[p], 0);
  /* A laboratory rounds each of them. */
  return total <= 100.5 ||
         oxi_fail (error, OXI_ERROR_INVALID, _ ("The haemoglobins add up to more than 100 %%"));
}

gdouble
oxi_blood_sample_get (const OxiBloodSample *self, const gchar *field)
{
  gint p = oxi_blood_parameter_find (field);

  return p < 0 ? NAN : self->value[p];
}

gboolean
oxi_blood_sample_check (const OxiBloodSample *self, const gchar *field, gdouble reading,
                        gdouble uncertainty, GError **error)
{
  gdouble value = oxi_blood_sample_get (self, field);

  if (fabs (value - reading) > fmax (FARTHEST_POINTS, FARTHEST_DEVIATIONS * uncertainty))
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("It gives %s as %g, which is too far from the sensor's %.0f"), field, value,
                     reading);
  return TRUE;
}

gboolean
oxi_blood_sample_fail_unsteady (GError **error)
{
  return oxi_fail (error, OXI_ERROR_INVALID, _ ("There was no steady signal at that moment"));
}

gboolean
oxi_blood_sample_fail_unrelated (GError **error)
{
  return oxi_fail (error, OXI_ERROR_MISSING, _ ("It names no field that is measured here"));
}
