/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxicirculation.h"

#include <math.h>

/* What an ordinary breath does, relative to the pulse. */
#define BREATH_ON_RATE 0.025
#define BREATH_ON_HEIGHT 0.07
#define BREATH_ON_VEINS 0.15
#define PULSE_DEVIATION 0.3
#define RUB_CENTRE_HZ 1.6
#define RUB_WIDTH_HZ 2.5

void
oxi_circulation_init (OxiCirculation *self, gdouble rate)
{
  gdouble radius = exp (-G_PI * RUB_WIDTH_HZ / rate);
  gdouble a1 = 2 * radius * cos (2 * G_PI * RUB_CENTRE_HZ / rate), a2 = -radius * radius;

  *self = (OxiCirculation){ .rate = rate, .beat_stretch = 1, .rub_feedback = { a1, a2 } };
  /* Gives the second-order autoregression a variance of 1. */
  self->rub_gain = sqrt ((1 + a2) * ((1 - a2) * (1 - a2) - a1 * a1) / (1 - a2));
}

/* A fast upstroke, then a slow run-off that carries the reflected, dicrotic wave. A faster pulse
 * shortens diastole more than systole. */
static gdouble
shape_beat (gdouble phase, gdouble period, gdouble dicrotic)
{
  gdouble systole = MIN (0.16 / sqrt (period), 0.32);

  if (phase < systole)
    return 0.5 - 0.5 * cos (G_PI * phase / systole);

  gdouble along = (phase - systole) / (1 - systole), rest = 6 * exp (-5.0);
  gdouble run_off = ((1 + 5 * along) * exp (-5 * along) - rest) / (1 - rest);
  gdouble from_wave = (along - 0.4) / 0.12;
  return run_off + 0.4 * dicrotic * exp (-from_wave * from_wave);
}

/* Has a mean of 0 and a variance of 1. */
static gdouble
move (OxiCirculation *self, gdouble tap_rate, OxiRandom *random)
{
  gdouble rub = self->rub_gain * oxi_random_normal (random) + self->rub_feedback[0] * self->rub[0] +
                self->rub_feedback[1] * self->rub[1];

  self->rub[1] = self->rub[0];
  self->rub[0] = rub;
  if (tap_rate <= 0)
    return rub;

  self->tap_phase = fmod (self->tap_phase + tap_rate / 60 * (1 + 0.05 * rub) / self->rate, 1);
  gdouble press = MAX (sin (2 * G_PI * self->tap_phase), 0);
  return (press * press - 0.25) / sqrt (0.125);
}

void
oxi_circulation_process (OxiCirculation *self, const OxiConditions *conditions, OxiRandom *random,
                         gdouble *arterial, gdouble *venous)
{
  const gdouble *value = conditions->value;
  gdouble period = 60 / value[OXI_CONDITION_PULSE_RATE];
  gdouble breath = value[OXI_CONDITION_BREATH_DEPTH] * sin (2 * G_PI * self->breath_phase);

  *arterial = shape_beat (self->beat_phase, period, value[OXI_CONDITION_DICROTIC]) *
              (1 + BREATH_ON_HEIGHT * breath);
  *venous = BREATH_ON_VEINS * breath + PULSE_DEVIATION * value[OXI_CONDITION_MOTION] *
                                           move (self, value[OXI_CONDITION_TAP_RATE], random);

  self->breath_phase =
      fmod (self->breath_phase + value[OXI_CONDITION_BREATH_RATE] / 60 / self->rate, 1);
  self->beat_phase += (1 + BREATH_ON_RATE * breath) / (period * self->beat_stretch * self->rate);
  if (self->beat_phase >= 1) {
    gdouble spread = value[OXI_CONDITION_VARIABILITY] * oxi_random_normal (random);

    self->beat_phase = fmod (self->beat_phase, 1);
    self->beat_stretch = 1 + CLAMP (spread, -0.5, 0.5);
  }
}
