/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxisummary.h"

#include "models/vocabulary/oxierror.h"

#include <math.h>

void
oxi_curves_free (OxiCurves *self)
{
  for (guint i = 0; i < self->n_patients; i++) {
    g_free (self->patients[i].label);
    g_array_unref (self->patients[i].pairs);
    g_free (self->patients[i].predictions);
  }
  g_free (self->patients);
  g_free (self);
}

OxiSummary *
oxi_summary_new (const gchar *name)
{
  OxiSummary *self = g_new0 (OxiSummary, 1);

  self->name = g_strdup (name);
  self->parts = g_array_new (FALSE, FALSE, sizeof (OxiPart));
  self->channels = g_ptr_array_new_null_terminated (2, g_free, TRUE);
  self->rate = self->start = NAN;
  return self;
}

void
oxi_summary_free (OxiSummary *self)
{
  for (guint source = 0; source < OXI_N_SOURCES; source++)
    g_clear_pointer (&self->nights[source], oxi_night_free);
  g_clear_pointer (&self->curves, oxi_curves_free);
  for (guint i = 0; i < self->parts->len; i++)
    g_free (g_array_index (self->parts, OxiPart, i).name);
  g_array_unref (self->parts);
  g_ptr_array_unref (self->channels);
  g_free (self->name);
  g_free (self);
}

gint
oxi_summary_find_source (const OxiSummary *self, OxiVital vital)
{
  gint empty = -1;

  for (guint i = 0; i < OXI_N_SOURCES; i++) {
    gint source = (self->preferred + i) % OXI_N_SOURCES;
    const OxiNight *night = self->nights[source];

    if (night && oxi_night_has (night, vital))
      return source;
    if (night && night->tallies[vital].is_in_stream && empty < 0)
      empty = source;
  }
  return empty;
}

gint
oxi_summary_find_other (const OxiSummary *self, OxiVital vital)
{
  gint source = oxi_summary_find_source (self, vital);

  return source >= 0 && self->nights[!source] && oxi_night_has (self->nights[!source], vital)
             ? !source
             : -1;
}

const OxiNight *
oxi_summary_find_night (const OxiSummary *self, OxiVital vital)
{
  gint source = oxi_summary_find_source (self, vital);

  return source >= 0 && oxi_night_has (self->nights[source], vital) ? self->nights[source] : NULL;
}

OxiFigures
oxi_night_get_figures (const OxiNight *night, OxiVital vital)
{
  const OxiTally *tally = &night->tallies[vital];

  return (OxiFigures){ tally->sum / tally->shown,
                       tally->min,
                       tally->max,
                       100 * tally->shown / (night->end - night->first),
                       tally->sum_of_estimates / tally->estimated,
                       tally->sum_of_uncertainties / tally->estimated };
}

void
oxi_summary_measure (const OxiSummary *self, OxiMeasure measures[OXI_N_MEASURES])
{
  static const OxiNight none;
  const OxiNight *oxygen = oxi_summary_find_night (self, OXI_VITAL_SPO2),
                 *pulse = oxi_summary_find_night (self, OXI_VITAL_PULSE_RATE);

  oxygen = oxygen ? oxygen : &none;
  pulse = pulse ? pulse : &none;

  /* Factors that are NaN where there is nothing to count in. */
  gdouble minutes = oxygen->valid > 0 ? 1.0 / 60 : NAN;
  gdouble hourly = oxi_night_per_hour (oxygen, OXI_VITAL_SPO2, 1), once = isnan (hourly) ? NAN : 1;
  gdouble each = once / oxygen->n_falls[0];
  const OxiMeasure all[OXI_N_MEASURES] = {
    { "oxygen", "valid_minutes", N_ ("Minutes with SpO2"), 1, oxygen->valid * minutes },
    { "oxygen", "minutes_below_90", N_ ("Minutes below 90 %"), 1, oxygen->below[0] * minutes },
    { "oxygen", "minutes_below_88", N_ ("Minutes below 88 %"), 1, oxygen->below[1] * minutes },
    { "oxygen", "minutes_below_85", N_ ("Minutes below 85 %"), 1, oxygen->below[2] * minutes },
    { "oxygen", "minutes_below_80", N_ ("Minutes below 80 %"), 1, oxygen->below[3] * minutes },
    { "oxygen", "percent_below_90", N_ ("Share of the time below 90 %, in %"), 1,
      100 * oxygen->below[0] / oxygen->valid },
    { "oxygen", "count3", N_ ("Desaturations of 3 points or more"), 0, oxygen->n_falls[0] * once },
    { "oxygen", "count4", N_ ("Desaturations of 4 points or more"), 0, oxygen->n_falls[1] * once },
    { "oxygen", "odi3", N_ ("ODI 3 %, per hour"), 1, oxygen->n_falls[0] * hourly },
    { "oxygen", "odi4", N_ ("ODI 4 %, per hour"), 1, oxygen->n_falls[1] * hourly },
    { "oxygen", "mean_fall", N_ ("Mean fall, in points"), 1, oxygen->sum_of_falls * each },
    { "oxygen", "mean_length", N_ ("Mean length, in s"), 0, oxygen->sum_of_lengths * each },
    { "oxygen", "mean_area", N_ ("Mean area, in %·s"), 0, oxygen->sum_of_areas * each },
    { "oxygen", "hypoxic_burden", N_ ("Hypoxic burden, in %·min/h"), 1,
      oxygen->sum_of_areas / 60 * hourly },
    { "pulse", "rise_count", N_ ("Pulse rises of 6 /min or more"), 0,
      oxi_night_shows_events (pulse, OXI_VITAL_PULSE_RATE) ? (gdouble) pulse->n_rises : NAN },
    { "pulse", "rise_index", N_ ("Pulse rises, per hour"), 1,
      oxi_night_per_hour (pulse, OXI_VITAL_PULSE_RATE, pulse->n_rises) },
    { "pulse", "irregular_minutes", N_ ("Minutes with an irregular pulse"), 1,
      pulse->rhythm_known > 0 ? pulse->irregular / 60 : NAN },
  };

  memcpy (measures, all, sizeof all);
}
