/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxivitalvalues.h"

#include "models/signal/oxiselect.h"

#include <math.h>

/* A converter's step may lift 100 a little; some sleep systems write 0.1 for no value. */
#define HIGHEST_SPO2 100.5
#define LOWEST_VALUE 1.0
#define HIGHEST_PULSE 350.0
/* A pulse that reads 255 is real only if it has climbed there. */
#define RACING_PULSE 200.0

/* Slower rows cannot show a pulse. */
#define SLOWEST_WAVE_HZ 5.0
/* Noise within the dead band aside, no reading moves by so many points a second for long. */
#define DEAD_BAND 1.0
#define FASTEST_TRAVEL 6.0
/* A time with no unit may hide the rate. But a pulse rate does not swing so far, so smoothly and so
 * often as this: points from trough to peak, and swings. */
#define WIDE_SWING 50.0
#define MANY_SWINGS 8
#define FEWEST_TYPICAL 5
/* How far from a whole number a value may lie, and how far if the values move in whole steps. */
#define SLIGHTLY_OFF 0.01
#define FAR_OFF 0.3

typedef struct {
  /* What is possible, where nine in ten lie, and where the median does. */
  gdouble possible[2], usual[2], median[2];
  gdouble mean_step;
  const gchar *units;
} Nature;

static const Nature natures[OXI_N_VITALS] = {
  [OXI_VITAL_SPO2] = { { LOWEST_VALUE, HIGHEST_SPO2 },
                       { 70, 100.5 },
                       { 88, 99.9 },
                       2,
                       "%|pc|perc" },
  [OXI_VITAL_PULSE_RATE] = { { 10, 300 }, { 30, 220 }, { 42, 160 }, 6, "[bpr]pm|min" },
  [OXI_VITAL_PI] = { { 0.001, 100 }, .units = "%|pc|perc" },
  [OXI_VITAL_BREATH_RATE] = { { 1, 200 }, .units = "[bpr]pm|min" },
};

typedef struct {
  guint numbers, inside, usual;
  /* Steps between two different values that are both impossible. A code stands still. */
  guint strays;
  /* Among the possible values. */
  guint rises, falls;
  gdouble median, steps, least_step, off_whole, most_off;
  /* Among all. */
  guint changes, turns;
  gdouble direction, travel, least, most;
} Survey;

static gboolean
is_within (gdouble value, const gdouble range[2])
{
  return value >= range[0] && value <= range[1];
}

static void
add_possible (Survey *self, gdouble value, gdouble last)
{
  gdouble off = fabs (value - round (value)), step = fabs (value - last);

  self->rises += value > last;
  self->falls += value < last;
  self->steps += step > 0 ? step : 0;
  self->least_step = step > 0 ? fmin (self->least_step, step) : self->least_step;
  self->most_off = off > self->off_whole ? value : self->most_off;
  self->off_whole = fmax (self->off_whole, off);
}

static Survey
survey (const OxiColumn *column, const Nature *nature, gdouble scale)
{
  Survey self = { .least_step = INFINITY, .least = NAN, .most = NAN };
  gdouble inside[OXI_JUDGED_VALUES], last = NAN, follower = NAN;

  for (guint i = 0; i < MIN (column->n_values, OXI_JUDGED_VALUES); i++) {
    gdouble value = scale * column->values[i];

    if (!isfinite (value))
      continue;
    if (is_within (value, nature->possible)) {
      add_possible (&self, value, self.inside ? inside[self.inside - 1] : NAN);
      inside[self.inside++] = value;
      self.usual += is_within (value, nature->usual);
    } else {
      self.strays += self.numbers > 0 && value != last && !is_within (last, nature->possible);
    }

    gdouble next = self.numbers ? CLAMP (follower, value - DEAD_BAND, value + DEAD_BAND) : value;
    self.travel += self.numbers ? fabs (next - follower) : 0;
    self.turns += (next - follower) * self.direction < 0;
    self.direction = self.numbers && next != follower ? next - follower : self.direction;
    self.changes += self.numbers++ > 0 && value != last;
    self.least = fmin (self.least, column->values[i]);
    self.most = fmax (self.most, column->values[i]);
    follower = next;
    last = value;
  }
  self.median = oxi_median (inside, self.inside);
  return self;
}

/* A saturation may be a fraction, or in tenths or hundredths of a percent. */
static gdouble
find_spo2_scale (const OxiColumn *column)
{
  const Nature *nature = &natures[OXI_VITAL_SPO2];
  guint fractions = 0, percentages = 0;

  for (guint i = 0; i < column->n_values; i++) {
    percentages += column->values[i] > 1.005 && column->values[i] <= HIGHEST_SPO2;
    fractions += column->values[i] > 0.5 && column->values[i] < 1;
  }
  if (fractions + percentages > 0)
    return fractions > percentages ? 100 : 1;
  for (guint divisor = 10; divisor <= 100; divisor *= 10) {
    Survey found = survey (column, nature, 1.0 / divisor);

    /* One large number that never changes is a code, and light does not stop at 100. */
    if (found.rises > 0 && found.falls > 0 && found.strays == 0 &&
        found.median >= nature->median[0] && found.steps <= nature->mean_step * found.inside &&
        2 * found.inside > found.numbers)
      return 1.0 / divisor;
  }
  return 1;
}

static guint
find_spacing (const OxiColumn *column)
{
  gdouble gaps[OXI_JUDGED_VALUES];
  guint count = 0;

  for (guint i = 0, after_last = 0; i < MIN (column->n_values, OXI_JUDGED_VALUES); i++) {
    if (isnan (column->values[i]))
      continue;
    if (after_last > 0)
      gaps[count++] = i + 1 - after_last;
    after_last = i + 1;
  }
  return count ? (guint) oxi_median (gaps, count) : 0;
}

static gboolean
is_wave (const OxiColumn *column, OxiVital vital, const Survey *found, gboolean has_own_unit)
{
  gboolean is_restless = 3 * found->changes > column->n_values;
  gdouble span = found->most - found->least;

  if (has_own_unit && vital != OXI_VITAL_SPO2)
    return FALSE;
  if (!(column->rate > SLOWEST_WAVE_HZ))
    return vital == OXI_VITAL_PULSE_RATE && column->resolution == 0 &&
           3 * found->changes > 2 * column->n_values && span >= WIDE_SWING &&
           found->travel >= MANY_SWINGS * span && 5 * found->turns < found->changes;
  if (is_restless && (found->travel * column->rate > FASTEST_TRAVEL * column->n_values ||
                      2 * found->strays > found->numbers))
    return TRUE;
  /* "Pulse" is as often a wave as a rate, so in another unit it must show that it is a rate. */
  return vital != OXI_VITAL_SPO2 && (column->n_values == 0 || (column->unit && *column->unit)) &&
         (is_restless || found->inside == 0) && column->rate > 3 * SLOWEST_WAVE_HZ;
}

OxiJudgement
oxi_values_judge (const OxiColumn *column, OxiVital vital)
{
  const Nature *nature = &natures[vital];
  OxiJudgement self = { .scale = vital == OXI_VITAL_SPO2 ? find_spo2_scale (column) : 1,
                        .inexact = NAN,
                        .spacing = find_spacing (column) };

  if (!nature->units)
    return self;

  Survey found = survey (column, nature, self.scale);
  gboolean has_unit = column->unit && *column->unit,
           has_own_unit =
               has_unit && g_regex_match_simple (nature->units, column->unit, G_REGEX_CASELESS, 0);
  self.verdict = is_wave (column, vital, &found, has_own_unit) ? OXI_VALUES_ARE_WAVE
                 : found.strays >= OXI_CONVINCING_STRAYS && 2 * found.strays > found.inside
                     ? OXI_VALUES_OUT_OF_RANGE
                 : found.inside > 0 ? OXI_VALUES_AGREE
                                    : OXI_VALUES_SILENT;
  self.least = found.least;
  self.most = found.most;
  self.varies = found.rises > 0 && found.falls > 0;
  /* A battery only falls, and a clock only rises. */
  self.is_typical =
      self.verdict == OXI_VALUES_AGREE && self.scale == 1 && (!has_unit || has_own_unit) &&
      found.inside >= FEWEST_TYPICAL && found.strays < OXI_CONVINCING_STRAYS &&
      found.usual >= 0.9 * found.inside && is_within (found.median, nature->median) &&
      found.steps <= nature->mean_step * found.inside && (self.varies || found.steps == 0);

  gdouble tolerance =
      self.varies && found.least_step > 1 - FAR_OFF && found.rises + found.falls >= FEWEST_TYPICAL
          ? FAR_OFF
          : SLIGHTLY_OFF;
  self.resolution = self.scale * column->resolution;
  if (vital == OXI_VITAL_SPO2 && found.off_whole > 1e-9 && found.off_whole < tolerance) {
    self.inexact = found.most_off;
    self.resolution = fmax (self.resolution, tolerance);
  }
  return self;
}

gdouble
oxi_reading_convert (gdouble value, gdouble scale, gdouble resolution)
{
  /* A value that is one whole step away is another value. */
  gdouble reach = fmax (0.999 * resolution, scale == 1 ? 0 : 1e-9);

  value *= scale;
  for (guint parts = 1; parts <= 10 && 2 * reach * parts < 1; parts *= 10)
    if (fabs (value - round (value * parts) / parts) < reach)
      return round (value * parts) / parts;
  return value;
}

gboolean
oxi_spo2_is_real (gdouble spo2)
{
  return spo2 >= LOWEST_VALUE && spo2 <= HIGHEST_SPO2;
}

static gboolean
is_near (gdouble value, gdouble code)
{
  return fabs (value - code) < 0.5;
}

gboolean
oxi_pulse_is_real (gdouble pulse, const gdouble *spo2, gdouble last)
{
  if (is_near (pulse, 127))
    return !spo2 || !is_near (*spo2, 127);
  if (is_near (pulse, 255))
    return last >= RACING_PULSE && (!spo2 || oxi_spo2_is_real (*spo2));
  return pulse >= LOWEST_VALUE && pulse <= HIGHEST_PULSE;
}
