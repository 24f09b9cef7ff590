/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiunmixer.h"

#include "models/regression/oxinnls.h"
#include "models/vocabulary/oxinames.h"

#include <math.h>

#define WATER OXI_N_HAEMOGLOBINS
#define N_ABSORBERS (WATER + 1)
#define BIT(absorber) (1U << (absorber))

#define SHORTEST_NM 600
/* From here on water absorbs about as much as the blood's haemoglobin, or more. */
#define WATER_NM 1150
#define USUAL_CHB 14.0
/* ml of oxygen on a gram of haemoglobin. */
#define OXYGEN_CAPACITY 1.35
/* Absorbers cannot be told apart if an error of 1 % in each channel moves one by this share of
 * the blood. COHb comes near it with any red and infrared light, in which it hardly absorbs. */
#define INSEPARABLE_SHARE 0.6
/* The paths depend on the blood, so the solution is repeated until they agree. */
#define PATH_ROUNDS 12
#define NUDGE 1e-5
/* How much more a blood sample weighs than a channel. */
#define SAMPLE_WEIGHT 1e3

struct _OxiUnmixer {
  OxiSensor sensor;
  gboolean has_tissue;
  OxiLightPath paths[];
};

/* What each absorber adds to each channel that is in use, in units of that channel's error.
 * After the channels' rows come those that hold the blood to a sample. */
typedef struct {
  guint n_rows, n_held, channel[OXI_MAX_LIGHT_CHANNELS];
  gdouble matrix[OXI_NNLS_ROWS][OXI_NNLS_COLUMNS], target[OXI_NNLS_ROWS];
  guint absorbers;
} System;

G_STATIC_ASSERT (OXI_MAX_LIGHT_CHANNELS + OXI_N_BLOOD_PARAMETERS <= OXI_NNLS_ROWS);

OxiUnmixer *
oxi_unmixer_new (const OxiSensor *sensor, const OxiTissue *tissue)
{
  OxiUnmixer *self = g_malloc0 (sizeof *self + sensor->n_leds * sizeof self->paths[0]);
  OxiTissue clear = { .thickness = 1 };

  self->sensor = *sensor;
  self->has_tissue = tissue != NULL;
  for (guint c = 0; c < sensor->n_leds; c++)
    oxi_light_path_init (&self->paths[c], tissue ? tissue : &clear, &sensor->leds[c]);
  return self;
}

void
oxi_unmixer_free (OxiUnmixer *self)
{
  g_free (self);
}

gboolean
oxi_unmixer_uses (const OxiUnmixer *self, guint channel)
{
  return self->sensor.leds[channel].wavelength >= SHORTEST_NM &&
         self->sensor.leds[channel].wavelength <= OXI_LONGEST_TABULATED_NM;
}

static OxiAbsorption
find_absorption (const OxiUnmixer *self, guint channel, const OxiBlood *blood)
{
  if (self->has_tissue)
    return oxi_light_path_respond (&self->paths[channel], blood).weighted;

  OxiAbsorption absorption =
      oxi_absorption_at (self->sensor.leds[channel].centroid, OXI_CONSTANTS_ZIJLSTRA);
  if (self->sensor.leds[channel].wavelength < WATER_NM)
    absorption.water = 0;
  return absorption;
}

void
oxi_unmixer_predict (const OxiUnmixer *self, const OxiBlood *blood, gdouble *perfusion)
{
  for (guint c = 0; c < self->sensor.n_leds; c++) {
    OxiAbsorption absorption = find_absorption (self, c, blood);

    perfusion[c] = oxi_blood_absorb (blood, &absorption);
  }
}

/* A haemoglobin's unit is blood of the usual concentration. Where water is no unknown of its own,
 * that blood brings its water along. */
static void
fill_system (System *system, const OxiUnmixer *self, const OxiBlood *blood,
             const gdouble *perfusion, const gdouble *error)
{
  for (guint i = 0; i < system->n_rows; i++) {
    guint c = system->channel[i];
    OxiAbsorption absorption = find_absorption (self, c, blood);
    gdouble weight = 1 / (perfusion[c] * error[c]);
    gdouble water =
        system->absorbers & BIT (WATER) ? 0 : oxi_blood_water_share (USUAL_CHB) * absorption.water;

    for (guint k = 0; k < OXI_N_HAEMOGLOBINS; k++)
      system->matrix[i][k] =
          weight * (oxi_haemoglobin_absorb (USUAL_CHB, absorption.extinction[k]) + water);
    system->matrix[i][WATER] = weight * absorption.water;
    system->target[i] = 1 / error[c];
  }
}

static gdouble
sum_haemoglobins (const gdouble *amounts)
{
  return amounts[OXI_HBO2] + amounts[OXI_HHB] + amounts[OXI_METHB] + amounts[OXI_COHB];
}

static void
derive_parameters (const gdouble *amounts, guint absorbers, gdouble *value)
{
  gdouble total = sum_haemoglobins (amounts), pure_water = oxi_blood_water_share (0);
  gdouble saturation = absorbers & BIT (OXI_HHB)
                           ? 100 * amounts[OXI_HBO2] / (amounts[OXI_HBO2] + amounts[OXI_HHB])
                           : NAN;
  /* Solves water / total = oxi_blood_water_share (chb) / (chb / USUAL_CHB) for chb. */
  gdouble chb =
      pure_water / (amounts[WATER] / total / USUAL_CHB + pure_water - oxi_blood_water_share (1));

  value[OXI_BLOOD_SPO2] = saturation;
  value[OXI_BLOOD_SPO2_FRACTIONAL] =
      absorbers & BIT (OXI_COHB) ? 100 * amounts[OXI_HBO2] / total : NAN;
  value[OXI_BLOOD_METHB] = absorbers & BIT (OXI_METHB) ? 100 * amounts[OXI_METHB] / total : NAN;
  value[OXI_BLOOD_COHB] = absorbers & BIT (OXI_COHB) ? 100 * amounts[OXI_COHB] / total : NAN;
  value[OXI_BLOOD_CHB] = absorbers & BIT (WATER) ? chb : NAN;
  value[OXI_BLOOD_CAO2] =
      OXYGEN_CAPACITY * value[OXI_BLOOD_SPO2_FRACTIONAL] / 100 * value[OXI_BLOOD_CHB];
}

/* How the amounts change with each channel, as if none were held at zero. */
static gboolean
find_responses (const System *system, gdouble responses[][OXI_NNLS_COLUMNS])
{
  for (guint i = 0; i < system->n_rows; i++) {
    gdouble unit[OXI_NNLS_ROWS] = { 0 };

    unit[i] = system->target[i];
    if (isnan (oxi_least_squares (system->matrix, unit, system->n_rows + system->n_held,
                                  system->absorbers, responses[i])))
      return FALSE;
  }
  return TRUE;
}

/* Judged on ordinary blood, so that it depends on the wavelengths and not on the patient. */
static gboolean
are_separable (System *system, const OxiUnmixer *self)
{
  OxiBlood blood = oxi_blood_mix (90, 0, 0, USUAL_CHB);
  gdouble perfusion[OXI_MAX_LIGHT_CHANNELS], error[OXI_MAX_LIGHT_CHANNELS],
      responses[OXI_MAX_LIGHT_CHANNELS][OXI_NNLS_COLUMNS];

  oxi_unmixer_predict (self, &blood, perfusion);
  for (guint c = 0; c < OXI_MAX_LIGHT_CHANNELS; c++)
    error[c] = 1;
  fill_system (system, self, &blood, perfusion, error);
  if (!find_responses (system, responses))
    return FALSE;

  for (guint k = 0; k < N_ABSORBERS; k++) {
    gdouble variance = 0;

    for (guint i = 0; i < system->n_rows; i++)
      variance += pow (0.01 * responses[i][k], 2);
    if (sqrt (variance) > INSEPARABLE_SHARE)
      return FALSE;
  }
  return TRUE;
}

/* The most absorbers that the channels can separate. Those left out are taken to be absent. */
static gboolean
choose_absorbers (System *system, const OxiUnmixer *self)
{
  gboolean has_water = FALSE, is_isosbestic = TRUE;

  for (guint i = 0; i < system->n_rows; i++) {
    gint nm = self->sensor.leds[system->channel[i]].wavelength;

    has_water |= nm >= WATER_NM;
    is_isosbestic &= nm >= WATER_NM || oxi_wavelength_is_isosbestic (nm);
  }
  for (guint count = is_isosbestic ? 1 : OXI_N_HAEMOGLOBINS;
       count >= (is_isosbestic && has_water ? 1 : 2); count--) {
    system->absorbers = (BIT (count) - 1) | (has_water ? BIT (WATER) : 0);
    if (are_separable (system, self))
      return TRUE;
  }
  return FALSE;
}

static void
find_sensitivities (const System *system, const gdouble *amounts, OxiUnmixing *result)
{
  gdouble responses[OXI_MAX_LIGHT_CHANNELS][OXI_NNLS_COLUMNS] = { 0 };

  find_responses (system, responses);
  for (guint i = 0; i < system->n_rows; i++) {
    gdouble nudged[N_ABSORBERS], value[OXI_N_BLOOD_PARAMETERS];

    for (guint k = 0; k < N_ABSORBERS; k++)
      nudged[k] = amounts[k] + NUDGE * responses[i][k];
    derive_parameters (nudged, system->absorbers, value);
    for (guint p = 0; p < OXI_N_BLOOD_PARAMETERS; p++)
      result->sensitivity[p][system->channel[i]] = (value[p] - result->value[p]) / NUDGE;
  }
}

/* The share of one row's perfusion that these amounts account for. */
static gdouble
explain (const System *system, guint row, const gdouble *amounts)
{
  gdouble sum = 0;

  for (guint k = 0; k < N_ABSORBERS; k++)
    sum += system->matrix[row][k] * amounts[k];
  return sum / system->target[row];
}

static gdouble
measure_misfit (const System *system, const gdouble *amounts)
{
  gdouble squares = 0, weights = 0;

  for (guint i = 0; i < system->n_rows; i++) {
    squares += pow (system->target[i] * (1 - explain (system, i, amounts)), 2);
    weights += system->target[i] * system->target[i];
  }
  return sqrt (squares / weights);
}

/* Adds the row "one absorber is this share of those in @whole", if they are all unknowns. */
static void
hold_share (System *system, guint absorber, guint whole, gdouble share)
{
  gdouble *row = system->matrix[system->n_rows + system->n_held];

  if (isnan (share) || (whole | BIT (absorber)) & ~system->absorbers)
    return;
  for (guint k = 0; k < N_ABSORBERS; k++)
    row[k] = SAMPLE_WEIGHT * system->matrix[0][OXI_HBO2] *
             ((k == absorber) - (whole & BIT (k) ? share : 0));
  system->n_held++;
}

static void
hold_to_sample (System *system, const gdouble *value)
{
  guint haemoglobins = BIT (WATER) - 1, present = system->absorbers & haemoglobins;
  gdouble chb = value[OXI_BLOOD_CHB];

  system->n_held = 0;
  hold_share (system, OXI_HBO2, BIT (OXI_HBO2) | BIT (OXI_HHB), value[OXI_BLOOD_SPO2] / 100);
  hold_share (system, OXI_METHB, present, value[OXI_BLOOD_METHB] / 100);
  hold_share (system, OXI_COHB, present, value[OXI_BLOOD_COHB] / 100);
  hold_share (system, WATER, present, oxi_blood_water_share (chb) * USUAL_CHB / chb);
  /* The other three fix it, and would contradict it by their rounding. */
  if (isnan (value[OXI_BLOOD_SPO2] + value[OXI_BLOOD_METHB] + value[OXI_BLOOD_COHB]))
    hold_share (system, OXI_HBO2, haemoglobins, value[OXI_BLOOD_SPO2_FRACTIONAL] / 100);
}

/* @sample may be NULL. FALSE if the channels tell nothing. */
static gboolean
solve (System *system, const OxiUnmixer *self, const gdouble *perfusion, const gdouble *error,
       const OxiBloodSample *sample, gdouble *amounts)
{
  OxiBlood blood = oxi_blood_mix (90, 0, 0, USUAL_CHB);
  gdouble value[OXI_N_BLOOD_PARAMETERS];

  for (guint c = 0; c < self->sensor.n_leds; c++)
    if (oxi_unmixer_uses (self, c) && perfusion[c] > 0)
      system->channel[system->n_rows++] = c;
  if (!choose_absorbers (system, self))
    return FALSE;

  for (guint round = 0; round < (self->has_tissue ? PATH_ROUNDS : 1); round++) {
    fill_system (system, self, &blood, perfusion, error);
    if (sample)
      hold_to_sample (system, sample->value);
    oxi_nnls (system->matrix, system->target, system->n_rows + system->n_held, system->absorbers,
              amounts);
    derive_parameters (amounts, system->absorbers, value);
    for (guint k = 0; sum_haemoglobins (amounts) > 0 && k < OXI_N_HAEMOGLOBINS; k++)
      blood.fraction[k] = amounts[k] / sum_haemoglobins (amounts);
    blood.chb =
        isnan (value[OXI_BLOOD_CHB]) ? USUAL_CHB : MIN (value[OXI_BLOOD_CHB], OXI_HIGHEST_CHB);
  }
  return TRUE;
}

OxiUnmixing
oxi_unmixer_process (const OxiUnmixer *self, const gdouble *perfusion, const gdouble *error)
{
  OxiUnmixing result = { .misfit = NAN };
  gdouble amounts[OXI_NNLS_COLUMNS] = { 0 };
  System system = { 0 };

  for (guint p = 0; p < OXI_N_BLOOD_PARAMETERS; p++)
    result.value[p] = NAN;
  if (!solve (&system, self, perfusion, error, NULL, amounts))
    return result;
  derive_parameters (amounts, system.absorbers, result.value);
  result.misfit = measure_misfit (&system, amounts);
  find_sensitivities (&system, amounts, &result);
  return result;
}

OxiGains
oxi_unmixer_fit_gains (const OxiUnmixer *self, const gdouble *perfusion, const gdouble *error,
                       const OxiBloodSample *sample)
{
  gdouble amounts[OXI_NNLS_COLUMNS] = { 0 },
          responses[OXI_MAX_LIGHT_CHANNELS][OXI_NNLS_COLUMNS] = { 0 };
  OxiGains gains = { 0 };
  System system = { 0 };

  for (guint c = 0; c < OXI_MAX_LIGHT_CHANNELS; c++)
    gains.gain[c] = NAN;
  if (!solve (&system, self, perfusion, error, sample, amounts) ||
      !find_responses (&system, responses))
    return gains;
  for (guint i = 0; i < system.n_rows; i++) {
    gains.gain[system.channel[i]] = explain (&system, i, amounts);
    for (guint j = 0; j < system.n_rows; j++)
      gains.remainder[system.channel[i]][system.channel[j]] = explain (&system, i, responses[j]);
  }
  return gains;
}
