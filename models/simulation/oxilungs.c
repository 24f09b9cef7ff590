/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxilungs.h"

#include "oxirandom.h"

#include <math.h>

/* An adult at rest, in litres and minutes. */
#define TIDAL_VOLUME 0.5
#define DEAD_SPACE 0.15
#define RESIDUAL_CAPACITY 2.2
#define OXYGEN_UPTAKE 0.25
#define INHALED_SHARE_OF_BREATH 0.4
/* The share of the cannula's oxygen that is inhaled. */
#define CAPTURE 0.7
#define AIR 0.2095

#define ANALYSER_RESPONSE_S 0.05
#define ANALYSER_NOISE 0.03
#define PA_PER_L_PER_MIN 1.5
#define PRESSURE_OFFSET_PA 3.0
#define PRESSURE_NOISE_PA 0.5

/* Gives back what was put in @length steps before. */
typedef struct {
  gdouble *values;
  gsize length, next;
} Delay;

struct _OxiLungs {
  OxiLungSettings settings;
  gdouble rate, phase;
  /* Fractions of oxygen. The alveolar one is NaN before the first sample. */
  gdouble alveolar, inhaled, analysed;
  Delay to_analyser, to_finger;
  OxiRandom *random;
};

static Delay
new_delay (gdouble steps)
{
  gsize length = MAX (lround (steps), 1);

  return (Delay){ g_new (gdouble, length), length, 0 };
}

static gdouble
pass (Delay *delay, gdouble value)
{
  gdouble old = delay->values[delay->next];

  delay->values[delay->next] = value;
  delay->next = (delay->next + 1) % delay->length;
  return old;
}

OxiLungs *
oxi_lungs_new (const OxiLungSettings *settings, gdouble rate, guint32 seed)
{
  OxiLungs *self = g_new0 (OxiLungs, 1);

  self->settings = *settings;
  self->rate = rate;
  self->alveolar = NAN;
  self->to_analyser = new_delay (settings->analyser_delay * rate);
  self->to_finger = new_delay (settings->circulation_delay * rate);
  self->random = oxi_random_new (~seed);
  return self;
}

void
oxi_lungs_free (OxiLungs *self)
{
  g_free (self->to_analyser.values);
  g_free (self->to_finger.values);
  gsl_rng_free (self->random);
  g_free (self);
}

/* The patient has been breathing air for long. */
static void
settle (OxiLungs *self, const OxiConditions *conditions)
{
  gdouble ventilation =
      (TIDAL_VOLUME - DEAD_SPACE) * MAX (conditions->value[OXI_CONDITION_BREATH_RATE], 6);

  if (!isnan (self->alveolar))
    return;
  self->alveolar = AIR - OXYGEN_UPTAKE / ventilation;
  self->inhaled = self->analysed = AIR;
  for (gsize i = 0; i < self->to_analyser.length; i++)
    self->to_analyser.values[i] = AIR;
  for (gsize i = 0; i < self->to_finger.length; i++)
    self->to_finger.values[i] = self->alveolar;
}

gdouble
oxi_lungs_get_spo2 (OxiLungs *self, const OxiConditions *conditions)
{
  settle (self, conditions);
  return oxi_hill_saturation (&self->settings.curve,
                              oxi_po2_from_gas (100 * self->to_finger.values[self->to_finger.next],
                                                self->settings.barometric));
}

void
oxi_lungs_process (OxiLungs *self, const OxiConditions *conditions, gdouble *o2, gdouble *pressure)
{
  gdouble breaths = conditions->value[OXI_CONDITION_BREATH_RATE],
          oxygen = conditions->value[OXI_CONDITION_FLOW], minutes = 1 / (60 * self->rate);
  gboolean inhaling = self->phase < INHALED_SHARE_OF_BREATH;
  gdouble share = inhaling ? INHALED_SHARE_OF_BREATH : 1 - INHALED_SHARE_OF_BREATH;
  gdouble along = (inhaling ? self->phase : self->phase - INHALED_SHARE_OF_BREATH) / share;
  gdouble airflow = TIDAL_VOLUME * breaths / share * G_PI / 2 * sin (G_PI * along), at_nose;

  settle (self, conditions);
  if (inhaling) {
    at_nose = self->inhaled = AIR + (1 - AIR) * MIN (CAPTURE * oxygen / (airflow + 1e-9), 1);
    self->alveolar += airflow * (1 - DEAD_SPACE / TIDAL_VOLUME) * (self->inhaled - self->alveolar) *
                      minutes / RESIDUAL_CAPACITY;
  } else {
    /* The dead space comes out first. Oxygen that flows now mixes into the sample. */
    gdouble exhaled = TIDAL_VOLUME * (1 - cos (G_PI * along)) / 2;

    at_nose =
        self->alveolar + (self->inhaled - self->alveolar) * exp (-pow (exhaled / DEAD_SPACE, 3));
    at_nose += (1 - at_nose) * oxygen / (oxygen + airflow + 1);
  }
  self->alveolar = MAX (self->alveolar - OXYGEN_UPTAKE * minutes / RESIDUAL_CAPACITY, 0.01);
  self->phase = fmod (self->phase + breaths * minutes, 1);

  pass (&self->to_finger, self->alveolar);
  self->analysed += (pass (&self->to_analyser, at_nose) - self->analysed) *
                    MIN (1 / (ANALYSER_RESPONSE_S * self->rate), 1);
  *o2 = 100 * self->analysed + ANALYSER_NOISE * oxi_random_normal (self->random);
  *pressure = PRESSURE_OFFSET_PA + PA_PER_L_PER_MIN * airflow * (inhaling ? -1 : 1) +
              PRESSURE_NOISE_PA * oxi_random_normal (self->random);
}
