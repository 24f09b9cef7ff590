/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxibreaths.h"

#include <math.h>

#define SMOOTHING_S 0.04
#define MEMORY_S 30.0
/* The phase changes when the pressure is this share of its usual swing past the baseline. */
#define HYSTERESIS 0.3
#define CLEAR_OF_NOISE 4.0
#define SHORTEST_PHASE_S 0.25
#define LONGEST_PHASE_S 15.0
#define LONGEST_HOLE_S 0.25
/* The end-tidal sample, counted back from when the inhalation is noticed. */
#define SAMPLE_FROM_S 0.5
#define SAMPLE_TO_S 0.25
/* A sample that spans more points of oxygen than this is not on the alveolar plateau. */
#define WIDEST_PLATEAU 1.0
/* The baseline is known once a whole breath has passed. */
#define CHANGES_TO_SETTLE 3
#define MOST_PENDING 64

typedef struct {
  guint64 position, changed_at, inhaled_at, told_at, missing, seen;
  gdouble raw[2], smooth, baseline, swing, noise, breath_rate;
  gboolean exhaling;
  guint changes;
  /* When the end-tidal samples still in the analyser's line are due. */
  guint64 due[MOST_PENDING];
  guint first_due, n_due;
} State;

struct _OxiBreaths {
  gdouble rate, delay;
  guint sample_length;
  State state;
  /* A ring of the newest oxygen values. */
  gdouble o2[];
};

OxiBreaths *
oxi_breaths_new (gdouble rate, gdouble delay)
{
  guint length = ceil (SAMPLE_FROM_S * rate) + 1;
  OxiBreaths *self = g_malloc0 (sizeof *self + length * sizeof self->o2[0]);

  self->rate = rate;
  self->delay = delay;
  self->sample_length = length;
  oxi_breaths_reset (self);
  return self;
}

void
oxi_breaths_free (OxiBreaths *self)
{
  g_free (self);
}

void
oxi_breaths_reset (OxiBreaths *self)
{
  self->state = (State){ .breath_rate = NAN };
}

static gboolean
follow_pressure (OxiBreaths *self, gdouble pressure)
{
  State *s = &self->state;
  gdouble memory = 1 / fmin (++s->seen, MEMORY_S * self->rate);
  gdouble before = s->seen > 1 ? s->smooth : pressure;

  gdouble blend = MIN (1 / (SMOOTHING_S * self->rate), 0.5);

  s->smooth = before + (pressure - before) * blend;
  s->baseline += (s->smooth - s->baseline) * memory;
  s->swing += (fabs (s->smooth - s->baseline) - s->swing) * memory;
  /* A second difference has hardly any breathing in it, and six times the noise's variance. */
  if (s->seen > 2)
    s->noise += (fabs (pressure - 2 * s->raw[0] + s->raw[1]) / sqrt (6) - s->noise) * memory;
  s->raw[1] = s->raw[0];
  s->raw[0] = pressure;

  gdouble swing_of_noise = s->noise * sqrt (blend / (2 - blend));
  gdouble threshold = s->swing > CLEAR_OF_NOISE * swing_of_noise ? HYSTERESIS * s->swing : INFINITY;
  gdouble past = (s->smooth - s->baseline) * (s->exhaling ? -1 : 1);
  if (past <= threshold || s->position - s->changed_at < SHORTEST_PHASE_S * self->rate)
    return FALSE;
  s->exhaling = !s->exhaling;
  s->changed_at = s->position;
  s->changes++;
  return TRUE;
}

static void
begin_inhalation (OxiBreaths *self)
{
  State *s = &self->state;

  s->breath_rate =
      s->changes > CHANGES_TO_SETTLE + 1 ? 60 * self->rate / (s->position - s->inhaled_at) : NAN;
  s->inhaled_at = s->position;
  if (s->changes > CHANGES_TO_SETTLE && s->n_due < MOST_PENDING)
    s->due[(s->first_due + s->n_due++) % MOST_PENDING] =
        s->position + lround (self->delay * self->rate);
}

static OxiStatus
take_sample (const OxiBreaths *self, gdouble *eto2)
{
  gdouble sum = 0, low = INFINITY, high = -INFINITY;
  guint count = 0;

  for (guint back = SAMPLE_TO_S * self->rate; back < self->sample_length; back++, count++) {
    gdouble o2 =
        self->o2[(self->state.position + self->sample_length - back) % self->sample_length];

    sum += o2;
    low = MIN (low, o2);
    high = MAX (high, o2);
  }
  if (isnan (sum))
    return OXI_STATUS_GAP;
  if (high - low > WIDEST_PLATEAU)
    return OXI_STATUS_NO_PLATEAU;
  *eto2 = sum / count;
  return OXI_STATUS_OK;
}

gboolean
oxi_breaths_process (OxiBreaths *self, gdouble pressure, gdouble o2, OxiBreath *breath)
{
  State *s = &self->state;

  self->o2[++s->position % self->sample_length] = o2;
  s->missing = isfinite (pressure) ? 0 : s->missing + 1;
  gboolean has_changed = isfinite (pressure) && follow_pressure (self, pressure);
  gboolean is_lost = s->missing > LONGEST_HOLE_S * self->rate;
  if (is_lost || s->position - s->changed_at > LONGEST_PHASE_S * self->rate)
    s->changes = 0;
  if (has_changed && !s->exhaling)
    begin_inhalation (self);

  gboolean is_following = s->changes >= CHANGES_TO_SETTLE,
           is_due = s->n_due > 0 && s->due[s->first_due] <= s->position;
  *breath =
      (OxiBreath){ is_following ? OXI_STATUS_OK
                   : is_lost    ? OXI_STATUS_GAP
                                : OXI_STATUS_NO_BREATH,
                   is_following ? s->exhaling : NAN, NAN, is_following ? s->breath_rate : NAN };
  if (is_due) {
    s->first_due = (s->first_due + 1) % MOST_PENDING;
    s->n_due--;
    breath->status |= take_sample (self, &breath->eto2);
  }
  if (!(has_changed && is_following) && !is_due && s->position - s->told_at < self->rate)
    return FALSE;
  s->told_at = s->position;
  return TRUE;
}
