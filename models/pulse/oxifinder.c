/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Upstrokes are judged once, as their samples arrive. Each second the tracker weighs them with the
 * other clues. docs/methods/pulse.md explains the whole. */

#include "oxifinder.h"

#include "oxidecision.h"

#include <math.h>

/* A first block is gone through from here on, as if it had come second by second. */
#define FIRST_STEP_S 4.0
#define SHORTEST_STEP_S 0.75
/* Less likely upstrokes are not kept. */
#define LEAST_PROBABILITY 0.02F

/* A sensor is taken to be the other way up when its slope has been skewed this far the wrong way,
 * on average over so many steps. */
#define WRONG_SKEWNESS (-0.2)
#define POLARITY_STEPS 60
/* That is settled once clear beats have borne it out in so many steps. */
#define SETTLING_STEPS 5

/* The rhythm is uneven, or chaotic, when most intervals differ by these shares from the one before.
 */
#define UNEVEN_SHARE 0.07
#define CHAOTIC_SHARE 0.13
#define RHYTHM_S 30.0
#define LEAST_CHANGES 8
/* Beats that are less likely than this are not timed well enough for that, and may be movement. */
#define SURE_BEAT 0.8F

struct _OxiFinder {
  /* The times of the last step, and up to which upstrokes are judged. */
  gdouble time, judged;
  gdouble skewness;
  guint n_steps, n_upright_steps;
  OxiHabits habits;
  OxiTracker tracker;
  OxiDecision decision;
  OxiPulse pulse;
  gdouble irregular;

  gsize n_upstrokes;
  /* The pulse's beat times follow them. */
  OxiUpstroke upstrokes[];
};

static gint
get_polarity (const OxiFinder *self)
{
  return self->skewness < WRONG_SKEWNESS ? -1 : 1;
}

/* Of two upstrokes that are one, the first stands if it is a beat, for it may be published. */
static void
keep_upstroke (OxiFinder *self, const OxiUpstroke *upstroke)
{
  OxiUpstroke *last = self->n_upstrokes ? &self->upstrokes[self->n_upstrokes - 1] : NULL;

  if (!last || upstroke->time - last->time >= OXI_SAME_UPSTROKE_S)
    self->upstrokes[self->n_upstrokes++] = *upstroke;
  else if (!oxi_is_beat (last) && upstroke->probability > last->probability)
    *last = *upstroke;
}

/* One step of Newton's method on the quartic through five values. A parabola alone would be off by
 * up to a millisecond. */
static gdouble
find_extreme (const gdouble *at)
{
  gdouble near = at[1] - at[-1], far = at[2] - at[-2], bend = at[1] + at[-1] - 2 * at[0],
          far_bend = at[2] + at[-2] - 2 * at[0];
  gdouble first = (8 * near - far) / 12, second = (16 * bend - far_bend) / 12,
          third = far / 2 - near, fourth = far_bend - 4 * bend, x = -near / (2 * bend);

  x -= (first + x * (second + x * (third / 2 + x * fourth / 6))) /
       (second + x * (third + x * fourth / 2));
  return fabs (x) < 1 ? x : 0;
}

/* Up to the view's value @end. @origin is the time of its first. */
static void
judge_upstrokes (OxiFinder *self, const OxiViews *views, gdouble origin, gsize end,
                 const OxiFitting *fitting)
{
  gint polarity = get_polarity (self);
  gsize place = fmax (floor ((self->judged - origin) * OXI_VIEW_RATE) - 1, 0);

  for (; place + OXI_VALUES_AFTER_UPSTROKE < end; place++) {
    if (!oxi_is_upstroke (views, polarity, place))
      continue;

    const gdouble *at = views->light + place;
    gfloat inputs[OXI_BEAT_INPUTS];
    oxi_describe_upstroke (views, polarity, place, inputs);

    OxiUpstroke upstroke = { origin + (place + find_extreme (at)) / OXI_VIEW_RATE,
                             oxi_judge_upstroke (fitting->weights, inputs), polarity * at[0] };
    if (fitting->see_upstroke)
      fitting->see_upstroke (&upstroke, inputs);
    if (upstroke.probability >= LEAST_PROBABILITY)
      keep_upstroke (self, &upstroke);
  }
  self->judged = fmax (self->judged, origin + place / OXI_VIEW_RATE);
}

static gdouble
judge_rhythm (const OxiFinder *self, gdouble share)
{
  gdouble last = NAN, last_interval = NAN;
  guint changes = 0, uneven = 0;

  for (gsize u = 0; u < self->n_upstrokes; u++) {
    const OxiUpstroke *own = &self->upstrokes[u];

    if (own->time < self->time - RHYTHM_S || !oxi_is_beat (own))
      continue;

    gdouble time = own->probability >= SURE_BEAT ? own->time : NAN, interval = time - last;
    changes += !isnan (interval - last_interval);
    uneven += fabs (interval - last_interval) > share * (interval + last_interval) / 2;
    last = time;
    last_interval = interval;
  }
  return changes < LEAST_CHANGES ? NAN : 2 * uneven > changes;
}

static void
take_step (OxiFinder *self, OxiBlock *block, gdouble time, gdouble age, const OxiFitting *fitting)
{
  OxiEvidence evidence;

  self->time = time;
  oxi_decision_forget (&self->decision, time);
  self->habits.rate = self->decision.last;
  oxi_gather_evidence (block, get_polarity (self), age, self->upstrokes, self->n_upstrokes,
                       self->judged, &self->habits, &evidence);
  oxi_tracker_process (&self->tracker, fitting->weights, &evidence);
  if (fitting->see_step)
    fitting->see_step (time - age, &evidence, &self->tracker);

  self->n_upright_steps +=
      evidence.has_clear_beats && get_polarity (self) * self->skewness > -WRONG_SKEWNESS;
  self->irregular = judge_rhythm (self, UNEVEN_SHARE);

  OxiMoment moment = { time, &evidence, &self->tracker, .is_newest = age == 0,
                       .is_chaotic =
                           self->irregular == 1 && judge_rhythm (self, CHAOTIC_SHARE) == 1 };
  self->pulse.status = oxi_decision_process (&self->decision, block, &moment, &self->pulse.rate);
}

static void
advance (OxiFinder *self, OxiBlock *block, gdouble time, gdouble duration,
         const OxiFitting *fitting)
{
  const OxiViews *views = oxi_block_get_views (block);
  gdouble origin = time - duration + views->start,
          unseen = fmin (time - self->time, fmax (duration - FIRST_STEP_S, 0) + 1);
  guint n_steps = unseen + 1 - SHORTEST_STEP_S;

  if (n_steps > 0 && self->n_upright_steps < SETTLING_STEPS &&
      (self->n_steps > 0 || oxi_block_get_trace (block, views->lead)->artefact_share == 0)) {
    self->n_steps = MIN (self->n_steps + 1, POLARITY_STEPS);
    self->skewness += (CLAMP (views->skewness, -1, 1) - self->skewness) / self->n_steps;
  }
  for (guint left = n_steps; left-- > 0;) {
    gdouble age = unseen / n_steps * left;

    judge_upstrokes (self, views, origin, views->length - lround (age * OXI_VIEW_RATE), fitting);
    take_step (self, block, time, age, fitting);
  }
  if (n_steps == 0)
    judge_upstrokes (self, views, origin, views->length, fitting);
}

/* With room for the upstrokes of a block, and for its beats' times. */
static OxiFinder *
inherit (const OxiFinder *before, gdouble time, gdouble duration)
{
  gsize first = 0, n = before ? before->n_upstrokes : 0;

  while (first < n && before->upstrokes[first].time < time - fmax (duration, RHYTHM_S))
    first++;

  gsize room = n - first + 4 +
               fmin (before ? time - before->judged : duration, duration) / OXI_SAME_UPSTROKE_S;
  OxiFinder *self =
      g_atomic_rc_box_alloc (sizeof *self + room * (sizeof (OxiUpstroke) + sizeof (gdouble)));

  *self =
      before ? *before : (OxiFinder){ .time = -INFINITY, .judged = -INFINITY, .irregular = NAN };
  self->n_upstrokes = n - first;
  if (before)
    memcpy (self->upstrokes, before->upstrokes + first, (n - first) * sizeof (OxiUpstroke));
  return self;
}

static void
list_beats (OxiFinder *self, gdouble start, gdouble rate)
{
  gdouble *times = (gdouble *) (self->upstrokes + self->n_upstrokes);

  self->pulse.beat_times = times;
  self->pulse.n_beats = 0;
  for (gsize u = 0; u < self->n_upstrokes; u++)
    if (self->upstrokes[u].time >= start && oxi_is_beat (&self->upstrokes[u]))
      times[self->pulse.n_beats++] = oxi_place_beat (self->upstrokes[u].time - start, rate) / rate;
}

OxiFinder *
oxi_finder_new (const OxiFinder *before, OxiBlock *block, gdouble time, const OxiFitting *fitting)
{
  const OxiBlockFormat *format = oxi_block_get_format (block);
  gdouble duration = format->length / format->rate;
  gboolean has_light = oxi_block_get_views (block)->lead >= 0;
  /* After a gap, or with the probe put on anew, any pulse may follow. */
  gboolean goes_on = before && has_light && time > before->time && time < before->time + RHYTHM_S;
  OxiFinder *self = inherit (goes_on ? before : NULL, time, duration);

  if (has_light)
    advance (self, block, time, duration,
             fitting ? fitting : &(OxiFitting){ .weights = oxi_weights_get_default () });
  for (guint c = 0; !has_light && c < format->n_channels; c++)
    self->pulse =
        (OxiPulse){ .status = self->pulse.status | oxi_block_get_faults (block, c), .rate = NAN };
  list_beats (self, time - duration, format->rate);
  return self;
}

OxiFinder *
oxi_finder_ref (OxiFinder *self)
{
  return g_atomic_rc_box_acquire (self);
}

void
oxi_finder_unref (OxiFinder *self)
{
  g_atomic_rc_box_release (self);
}

const OxiPulse *
oxi_finder_get_pulse (const OxiFinder *self)
{
  return &self->pulse;
}

const OxiTracker *
oxi_finder_get_tracker (const OxiFinder *self)
{
  return &self->tracker;
}

gdouble
oxi_finder_get_irregular (const OxiFinder *self)
{
  return self->irregular;
}

gboolean
oxi_finder_has_sure_beats (const OxiFinder *self, gdouble seconds)
{
  gfloat sum = 0;
  guint n = 0;

  for (gsize u = self->n_upstrokes; u-- > 0 && self->upstrokes[u].time > self->judged - seconds;) {
    if (oxi_is_beat (&self->upstrokes[u])) {
      sum += self->upstrokes[u].probability;
      n++;
    }
  }
  return n >= 2 && sum > SURE_BEAT * n;
}

OxiBlock *
oxi_block_follow_own_pulse (OxiBlock *block)
{
  g_autoptr (OxiFinder) finder = oxi_finder_new (NULL, block, 0, NULL);

  return oxi_block_follow (block, &finder->pulse);
}
