/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxinightlayout.h"

#include "models/sleep/oxievents.h"

#include <math.h>

#define HOUR_S 3600
#define CALM_SPO2 80
#define SHORTEST_GAP_S 0.5
#define PLETH_WEIGHT 3

static const OxiMoment *
get_moment (const OxiNight *night, guint index)
{
  return night && index < night->timeline->len ? &g_array_index (night->timeline, OxiMoment, index)
                                               : NULL;
}

static gboolean
follows (const OxiMoment *moment, const OxiMoment *before)
{
  return moment->time - (before->time + before->span) < SHORTEST_GAP_S;
}

static gdouble
read_value (const OxiMoment *moment, guint lane)
{
  return lane == OXI_LANE_SNR ? moment->snr : oxi_reading_get_level (&moment->vitals[lane]);
}

static OxiLane
fit_lane (const OxiNight *night, guint index)
{
  gdouble min = NAN, max = NAN;

  for (guint i = 0; get_moment (night, i); i++) {
    gdouble value = read_value (get_moment (night, i), index);

    min = fmin (min, value);
    max = fmax (max, value);
  }
  /* An empty lane may still be drawn, to say why it is empty. */
  if (!isfinite (max - min)) {
    night = NULL;
    min = index == OXI_VITAL_SPO2 ? CALM_SPO2 : 50;
    max = 90;
  }
  /* A calm night must look calm. */
  if (index == OXI_VITAL_SPO2) {
    min = fmin (min, CALM_SPO2);
    max = 100;
  }

  gdouble range = fmax (max - min, fmax (0.2 * fabs (max), 0.1));
  gdouble rough = range / (index == OXI_VITAL_SPO2 ? 5 : index == OXI_VITAL_PULSE_RATE ? 4 : 2);
  gdouble decade = pow (10, floor (log10 (rough)));
  gdouble step = decade * (rough > 5 * decade ? 10 : rough > 2 * decade ? 5 : 2);
  gdouble margin = (range - (max - min)) / 2;

  max += margin;
  min = fmax (min - margin, fmin (min, 0));
  min = step * floor (min / step);
  max = fmax (step * ceil (max / step), min + step);
  return (OxiLane){ index, night, min, max, step, lround ((max - min) / step) };
}

void
oxi_night_layout_init (OxiNightLayout *self, const OxiSummary *summary, gboolean has_clock)
{
  self->summary = summary;
  self->has_clock = has_clock;
  for (guint i = 0; i < OXI_N_VITALS; i++)
    self->lanes[i] = fit_lane (oxi_summary_find_night (summary, i), i);
  self->lanes[OXI_LANE_SNR] = fit_lane (summary->nights[OXI_FROM_WAVEFORM], OXI_LANE_SNR);
  self->judged = self->lanes[OXI_VITAL_SPO2].night ? OXI_VITAL_SPO2 : OXI_VITAL_PULSE_RATE;

  gint source = oxi_summary_find_source (summary, self->judged);
  self->lanes[OXI_LANE_QUALITY] =
      (OxiLane){ .index = OXI_LANE_QUALITY, .night = source >= 0 ? summary->nights[source] : NULL };
}

gboolean
oxi_lane_next_piece (const OxiLane *self, guint *cursor, OxiPiece *piece)
{
  for (const OxiMoment *moment; (moment = get_moment (self->night, *cursor));) {
    const OxiMoment *before = (*cursor)++ > 0 ? moment - 1 : NULL;
    gdouble value = read_value (moment, self->index);

    if (!isfinite (value))
      continue;
    *piece = (OxiPiece){
      moment->time, moment->time + moment->span, value,
      .is_off_scale = self->index < OXI_N_VITALS && isnan (moment->vitals[self->index].value),
      .is_joined = before && follows (moment, before) && isfinite (read_value (before, self->index))
    };
    return TRUE;
  }
  return FALSE;
}

gdouble
oxi_lane_place (const OxiLane *self, gdouble value, gdouble height)
{
  return height * (self->max - value) / (self->max - self->min);
}

const GArray *
oxi_lane_get_events (const OxiLane *self)
{
  if (self->index > OXI_VITAL_PULSE_RATE || !self->night ||
      !oxi_night_shows_events (self->night, self->index))
    return NULL;
  return self->index == OXI_VITAL_SPO2 ? self->night->desaturations : self->night->rises;
}

static OxiGrade
judge (const OxiMoment *moment, OxiVital vital)
{
  if (moment->strays >> vital & 1)
    return OXI_GRADE_ARTEFACT;
  if (oxi_reading_find_side (&moment->vitals[vital]) >= 0)
    return OXI_GRADE_OFF_SCALE;
  if (isnan (moment->vitals[vital].value))
    return OXI_GRADE_NO_VALUE;
  return moment->status & OXI_STATUS_LIMITED ? OXI_GRADE_LIMITED : OXI_GRADE_GOOD;
}

gboolean
oxi_night_layout_next_run (const OxiNightLayout *self, guint *cursor, OxiGradedRun *run)
{
  const OxiNight *night = self->lanes[OXI_LANE_QUALITY].night;
  const OxiMoment *last = get_moment (night, *cursor), *next;

  if (!last)
    return FALSE;
  run->start = last->time;
  run->grade = judge (last, self->judged);
  while ((next = get_moment (night, ++*cursor)) && judge (next, self->judged) == run->grade &&
         follows (next, last))
    last = next;
  run->end = last->time + last->span;
  return TRUE;
}

static gdouble
weigh_vital (OxiVital vital)
{
  return vital == OXI_VITAL_SPO2 ? 5 : vital == OXI_VITAL_PULSE_RATE ? 3 : 1.5;
}

void
oxi_night_layout_stack (const OxiNightLayout *self, gdouble room, gdouble head, gdouble least,
                        gboolean shows_pleth, gdouble heights[OXI_N_VITALS])
{
  gdouble weight = shows_pleth ? PLETH_WEIGHT : 0;

  for (guint vital = 0; vital < OXI_N_VITALS; vital++) {
    gdouble own = weigh_vital (vital);
    gboolean has_lane = vital <= OXI_VITAL_PULSE_RATE
                            ? vital >= oxi_summary_get_lead (self->summary) &&
                                  oxi_summary_find_source (self->summary, vital) >= 0
                            : self->lanes[vital].night &&
                                  (weight == 0 || (room - head) * own / (weight + own) >= least);

    heights[vital] = has_lane ? own : NAN;
    room -= has_lane ? head : 0;
    weight += has_lane ? own : 0;
  }
  for (guint vital = 0; vital < OXI_N_VITALS; vital++)
    heights[vital] = floor (room * heights[vital] / weight);
}

gdouble
oxi_night_layout_find_origin (const OxiNightLayout *self, gdouble time)
{
  g_autoptr (GDateTime) date =
      self->has_clock ? g_date_time_new_from_unix_local ((gint64) (self->summary->start + time))
                      : NULL;

  return date ? fmod (self->summary->start +
                          (gdouble) g_date_time_get_utc_offset (date) / G_TIME_SPAN_SECOND,
                      24 * HOUR_S)
              : 0;
}

/* data/web/night.js has the same steps, for when it zooms. */
OxiTicks
oxi_ticks_fit (gdouble from, gdouble to, gdouble most)
{
  static const gint64 steps[] = { 1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, HOUR_S };
  gint64 step = steps[0];

  for (guint i = 1; step * fmax (most, 1) < to - from; i++)
    step = i < G_N_ELEMENTS (steps) ? steps[i] : 2 * step;
  return (OxiTicks){ step * (gint64) ceil (from / step), step };
}

gchar *
oxi_format_length (gdouble seconds)
{
  gulong whole = lround (seconds);

  return g_strdup_printf ("%lu:%02lu:%02lu", whole / HOUR_S, whole / 60 % 60, whole % 60);
}
