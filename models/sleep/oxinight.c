/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxinight.h"

#include "models/vocabulary/oxiflagtext.h"

#include <math.h>

/* Rows further apart miss most events, and a low index would read as health. */
#define LONGEST_STEP_S 12.0

const guint oxi_night_levels[OXI_N_LEVELS] = { 90, 88, 85, 80 };

static const OxiDipRule desaturation = { OXI_LEAST_FALL, 60, 2, 1 };
static const OxiDipRule pulse_rise = { OXI_LEAST_PULSE_RISE, 30, 4, 2 };

static void
add_desaturation (const OxiDip *dip, gpointer data)
{
  OxiNight *self = data;

  for (guint i = 0; i < OXI_N_FALLS; i++)
    self->n_falls[i] += oxi_dip_reaches (dip, OXI_LEAST_FALL + i);
  self->sum_of_falls += dip->fall;
  self->sum_of_lengths += dip->end - dip->start;
  self->sum_of_areas += dip->area;
  if (self->desaturations)
    g_array_append_vals (self->desaturations, dip, 1);
}

/* A rise is a dip of the negated pulse. */
static void
add_rise (const OxiDip *dip, gpointer data)
{
  OxiNight *self = data;
  OxiDip rise = *dip;

  rise.nadir = -dip->nadir;
  self->n_rises++;
  if (self->rises)
    g_array_append_val (self->rises, rise);
}

static void
add_reading (OxiTally *tally, const OxiReading *reading, OxiFlags reasons, gdouble span)
{
  gint side = oxi_reading_find_side (reading);

  if (side >= 0) {
    tally->bounds[side] = reading->bounds[side];
    tally->beyond[side] += span;
  } else if (!isnan (reading->value)) {
    tally->min = fmin (tally->min, reading->value);
    tally->max = fmax (tally->max, reading->value);
    tally->sum += reading->value * span;
    tally->shown += span;
  } else if (reasons) {
    OxiFlags reason = oxi_flags_find_main (reasons);
    guint bit = 0;

    while (reason >> bit > 1)
      bit++;
    tally->missing[bit] += reason ? span : 0;
  }
}

static void
add_estimate (OxiTally *tally, const OxiMoment *moment, OxiVital vital)
{
  if (isnan (moment->uncertainties[vital]) || moment->strays >> vital & 1)
    return;
  tally->estimated += moment->span;
  tally->imprecise += moment->reasons[vital] & OXI_STATUS_IMPRECISE ? moment->span : 0;
  tally->sum_of_estimates += moment->estimates[vital] * moment->span;
  tally->sum_of_uncertainties += moment->uncertainties[vital] * moment->span;
}

static void
add_oxygen (OxiNight *self, const OxiMoment *moment)
{
  const OxiReading *reading = &moment->vitals[OXI_VITAL_SPO2];
  gdouble bound = reading->bounds[OXI_BELOW];
  gdouble spo2 = bound <= oxi_night_levels[0] ? nextafter (bound, -INFINITY) : reading->value;

  if (isnan (spo2))
    return;
  self->valid += moment->span;
  self->n_valid++;
  self->limited += moment->status & OXI_STATUS_LIMITED && spo2 >= 100 ? moment->span : 0;
  self->histogram[(guint) CLAMP (spo2, 0, 100)] += moment->span;
  for (guint i = 0; i < OXI_N_LEVELS; i++)
    self->below[i] += spo2 < oxi_night_levels[i] ? moment->span : 0;
  oxi_dips_process (self->oxygen_dips, moment->time, spo2);
}

static void
add_moment (const OxiMoment *moment, gpointer data)
{
  OxiNight *self = data;
  gdouble pulse = moment->vitals[OXI_VITAL_PULSE_RATE].value;
  gdouble gap = isnan (self->first) ? 0 : moment->time - self->end;

  self->first = fmin (self->first, moment->time);
  self->end = moment->time + moment->span;
  for (guint i = 0; i < OXI_N_VITALS; i++) {
    if (gap >= OXI_SHORTEST_GAP_S)
      self->tallies[i].missing[g_bit_nth_lsf (OXI_STATUS_GAP, -1)] += gap;
    add_reading (&self->tallies[i], &moment->vitals[i], moment->reasons[i], moment->span);
    add_estimate (&self->tallies[i], moment, i);
    self->tallies[i].n_strays += moment->strays >> i & 1;
  }
  add_oxygen (self, moment);
  self->rhythm_known += isnan (moment->irregular) ? 0 : moment->span;
  self->irregular += moment->irregular == 1 ? moment->span : 0;
  if (!isnan (pulse)) {
    self->n_pulses++;
    oxi_dips_process (self->pulse_dips, moment->time, -pulse);
  }
  if (self->timeline)
    g_array_append_vals (self->timeline, moment, 1);
}

OxiNight *
oxi_night_new (const gchar *const *fields, OxiKeep keep)
{
  OxiNight *self = g_new0 (OxiNight, 1);

  self->first = self->latest = NAN;
  self->status_field = oxi_find_name (fields, "status");
  self->snr_field = oxi_find_name (fields, "snr");
  self->irregular_field = oxi_find_name (fields, OXI_IRREGULAR_FIELD);
  for (guint i = 0; i < OXI_N_VITALS; i++) {
    self->fields[i] = oxi_find_reading (fields, oxi_vitals[i].field);
    self->tallies[i] =
        (OxiTally){ .is_in_stream = self->fields[i].value >= 0, .min = NAN, .max = NAN };
  }
  if (keep & OXI_KEEP_EVENTS) {
    self->desaturations = g_array_new (FALSE, FALSE, sizeof (OxiDip));
    self->rises = g_array_new (FALSE, FALSE, sizeof (OxiDip));
  }
  if (keep & OXI_KEEP_TIMELINE)
    self->timeline = g_array_new (FALSE, FALSE, sizeof (OxiMoment));
  self->moments = oxi_moments_new (add_moment, self);
  self->oxygen_dips = oxi_dips_new (&desaturation, add_desaturation, self);
  self->pulse_dips = oxi_dips_new (&pulse_rise, add_rise, self);
  return self;
}

void
oxi_night_free (OxiNight *self)
{
  g_clear_pointer (&self->desaturations, g_array_unref);
  g_clear_pointer (&self->rises, g_array_unref);
  g_clear_pointer (&self->timeline, g_array_unref);
  oxi_moments_free (self->moments);
  oxi_dips_free (self->oxygen_dips);
  oxi_dips_free (self->pulse_dips);
  g_free (self);
}

static void
count_step (OxiNight *self, gdouble time)
{
  gdouble step = time - self->latest;

  if (step >= 0) {
    guint octave = (guint) CLAMP (logb (step), 0, OXI_N_OCTAVES - 1);

    self->n_steps[octave]++;
    self->sum_of_steps[octave] += step;
  }
  self->latest = time;
}

void
oxi_night_process (OxiNight *self, gdouble time, const gdouble *row)
{
  OxiMoment moment = {
    .time = time,
    .snr = self->snr_field >= 0 ? row[self->snr_field] : NAN,
    .irregular = self->irregular_field >= 0 ? row[self->irregular_field] : NAN,
    .status = oxi_status_from_value (self->status_field >= 0 ? row[self->status_field] : 0),
  };

  for (guint i = 0; i < OXI_N_VITALS; i++) {
    OxiEstimatedValue estimate = oxi_read_estimate (&self->fields[i], row);

    moment.estimates[i] = estimate.value;
    moment.uncertainties[i] = estimate.uncertainty;
    moment.vitals[i] = oxi_read_reading (&self->fields[i], row);
    moment.reasons[i] = oxi_read_reasons (i, &self->fields[i], row);
  }
  for (guint bit = 0; bit < OXI_N_STATUS_BITS; bit++)
    self->n_flagged[bit] += (guint) moment.status >> bit & 1;
  self->n_rows++;
  if (oxi_moments_process (self->moments, &moment))
    count_step (self, time);
  else
    self->n_misplaced++;
}

void
oxi_night_append (OxiNight *self, const OxiNight *part, gdouble offset)
{
  self->n_rows += part->n_rows;
  self->n_misplaced += part->n_misplaced;
  for (guint bit = 0; bit < OXI_N_STATUS_BITS; bit++)
    self->n_flagged[bit] += part->n_flagged[bit];
  for (guint i = 0; i < OXI_N_VITALS; i++)
    self->tallies[i].is_in_stream |= part->tallies[i].is_in_stream;
  for (guint i = 0; i < OXI_N_OCTAVES; i++) {
    self->n_steps[i] += part->n_steps[i];
    self->sum_of_steps[i] += part->sum_of_steps[i];
  }
  for (guint i = 0; i < part->timeline->len; i++) {
    OxiMoment moment = g_array_index (part->timeline, OxiMoment, i);
    /* No time counts twice. */
    gdouble overlap = fmax (self->end - (moment.time + offset), 0);

    moment.time += offset + overlap;
    moment.span -= overlap;
    if (moment.span > 0)
      add_moment (&moment, self);
  }
}

void
oxi_night_finish (OxiNight *self)
{
  oxi_moments_finish (self->moments);
  oxi_dips_finish (self->oxygen_dips);
  oxi_dips_finish (self->pulse_dips);
}

/* A step beyond the octave after that of the median step is a gap. */
gdouble
oxi_night_get_rate (const OxiNight *self)
{
  gdouble all = 0, count = 0, sum = 0;
  gboolean is_past_median = FALSE;

  for (guint i = 0; i < OXI_N_OCTAVES; i++)
    all += self->n_steps[i];
  for (guint i = 0; i < OXI_N_OCTAVES && !is_past_median; i++) {
    is_past_median = sum > 0 && 2 * count >= all;
    count += self->n_steps[i];
    sum += self->sum_of_steps[i];
  }
  return count / sum;
}

gboolean
oxi_night_has (const OxiNight *self, OxiVital vital)
{
  const OxiTally *tally = &self->tallies[vital];

  return tally->shown + tally->beyond[OXI_BELOW] + tally->beyond[OXI_ABOVE] > 0;
}

guint64
oxi_night_count_flagged (const OxiNight *self, OxiStatus flag)
{
  return self->n_flagged[g_bit_nth_lsf (flag, -1)];
}

static gdouble
get_valid_time (const OxiNight *self, OxiVital vital)
{
  return vital == OXI_VITAL_SPO2 ? self->valid : self->tallies[vital].shown;
}

gboolean
oxi_night_shows_events (const OxiNight *self, OxiVital vital)
{
  guint64 count = vital == OXI_VITAL_SPO2 ? self->n_valid : self->n_pulses;

  return count > 0 && get_valid_time (self, vital) <= LONGEST_STEP_S * count;
}

gdouble
oxi_night_per_hour (const OxiNight *self, OxiVital vital, gdouble amount)
{
  return oxi_night_shows_events (self, vital) ? amount * 3600 / get_valid_time (self, vital) : NAN;
}
