/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxinightlayout.h"

#include "models/sleep/oxievents.h"
#include "models/vocabulary/oxierror.h"

#include <math.h>

#define HOUR_S 3600
#define CALM_SPO2 80
#define PLETH_WEIGHT 3
#define MINOR_WEIGHT 1.5

static const OxiMoment *
get_moment (const OxiNight *night, guint index)
{
  return night && index < night->timeline->len ? &g_array_index (night->timeline, OxiMoment, index)
                                               : NULL;
}

static gboolean
follows (const OxiMoment *moment, const OxiMoment *before)
{
  return moment->time - (before->time + before->span) < OXI_SHORTEST_GAP_S;
}

/* That of SpO2 would clutter every night. */
static gboolean
shows_uncertainty (OxiVital vital, gdouble uncertainty)
{
  return !isnan (uncertainty) && (vital > OXI_VITAL_PULSE_RATE ||
                                  oxi_is_imprecise (oxi_vitals[vital].field, NAN, uncertainty));
}

static gdouble
read_value (const OxiMoment *moment, guint lane, OxiTrace trace)
{
  if (trace >= OXI_TRACE_OTHER)
    return lane == OXI_LANE_SNR ? moment->snr : oxi_reading_get_level (&moment->vitals[lane]);
  if (!shows_uncertainty (lane, moment->uncertainties[lane]))
    return NAN;

  gdouble edge =
      moment->estimates[lane] + (trace == OXI_TRACE_LOW ? -1.0 : 1.0) * moment->uncertainties[lane];
  return CLAMP (edge, 0, 100);
}

const OxiNight *
oxi_lane_get_night (const OxiLane *self, OxiTrace trace)
{
  if (trace >= OXI_TRACE_OTHER)
    return trace == OXI_TRACE_OTHER ? self->other : self->night;
  if (!self->night || self->index >= OXI_N_VITALS)
    return NULL;

  const OxiTally *tally = &self->night->tallies[self->index];
  return (self->index > OXI_VITAL_PULSE_RATE ? tally->estimated : tally->imprecise) > 0
             ? self->night
             : NULL;
}

static OxiLane
fit_lane (const OxiNight *night, const OxiNight *other, guint index)
{
  const OxiLane unscaled = { .index = index, .night = night, .other = other };
  gdouble min = NAN, max = NAN;
  OxiPiece piece;

  for (OxiTrace trace = 0; trace < OXI_N_TRACES; trace++) {
    for (guint cursor = 0; oxi_lane_next_piece (&unscaled, trace, &cursor, &piece);) {
      min = fmin (min, piece.value);
      max = fmax (max, piece.value);
    }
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
  return (OxiLane){ index, night, min, max, step, lround ((max - min) / step), other };
}

void
oxi_night_layout_init (OxiNightLayout *self, const OxiSummary *summary, gboolean has_clock)
{
  self->summary = summary;
  self->has_clock = has_clock;
  for (guint i = 0; i < OXI_N_VITALS; i++) {
    gint own = oxi_summary_find_source (summary, i), other = oxi_summary_find_other (summary, i);

    self->lanes[i] = fit_lane (own >= 0 ? summary->nights[own] : NULL,
                               other >= 0 ? summary->nights[other] : NULL, i);
  }
  self->lanes[OXI_LANE_SNR] = fit_lane (summary->nights[OXI_FROM_WAVEFORM], NULL, OXI_LANE_SNR);
  self->judged = self->lanes[OXI_VITAL_SPO2].night
                     ? OXI_VITAL_SPO2
                     : MAX (oxi_summary_get_lead (summary), OXI_VITAL_PULSE_RATE);

  gint source = oxi_summary_find_source (summary, self->judged);
  self->lanes[OXI_LANE_QUALITY] =
      (OxiLane){ .index = OXI_LANE_QUALITY, .night = source >= 0 ? summary->nights[source] : NULL };
}

gboolean
oxi_lane_next_piece (const OxiLane *self, OxiTrace trace, guint *cursor, OxiPiece *piece)
{
  const OxiNight *night = oxi_lane_get_night (self, trace);

  for (const OxiMoment *moment; (moment = get_moment (night, *cursor));) {
    const OxiMoment *before = (*cursor)++ > 0 ? moment - 1 : NULL;
    gdouble value = read_value (moment, self->index, trace);

    if (!isfinite (value))
      continue;
    *piece = (OxiPiece){ moment->time, moment->time + moment->span, value,
                         .is_off_scale = trace == OXI_TRACE_MAIN && self->index < OXI_N_VITALS &&
                                         isnan (moment->vitals[self->index].value),
                         .is_joined = before && follows (moment, before) &&
                                      isfinite (read_value (before, self->index, trace)) };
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

static gboolean
needs_lane (const OxiNightLayout *self, OxiVital vital)
{
  OxiVital lead = oxi_summary_get_lead (self->summary);

  if (vital <= MAX (lead, OXI_VITAL_PULSE_RATE))
    return vital >= lead && oxi_summary_find_source (self->summary, vital) >= 0;
  return self->lanes[vital].night && vital != OXI_VITAL_PI && vital != OXI_VITAL_BREATH_RATE;
}

guint
oxi_night_layout_count_lanes (const OxiNightLayout *self)
{
  guint count = 0;

  for (guint vital = 0; vital < OXI_N_VITALS; vital++)
    count += needs_lane (self, vital);
  return count;
}

void
oxi_night_layout_stack (const OxiNightLayout *self, gdouble room, gdouble head, gdouble least,
                        gboolean shows_pleth, gdouble heights[OXI_N_VITALS])
{
  gdouble weight = shows_pleth ? PLETH_WEIGHT : 0;

  for (guint vital = 0; vital < OXI_N_VITALS; vital++) {
    heights[vital] = !needs_lane (self, vital) ? NAN : vital == OXI_VITAL_SPO2 ? 5 : 3;
    room -= isnan (heights[vital]) ? 0 : head;
    weight += fmax (heights[vital], 0);
  }
  for (guint vital = 0; vital < OXI_N_VITALS; vital++) {
    if (isnan (heights[vital]) && self->lanes[vital].night &&
        (room - head) * MINOR_WEIGHT / (weight + MINOR_WEIGHT) >= least) {
      heights[vital] = MINOR_WEIGHT;
      room -= head;
      weight += MINOR_WEIGHT;
    }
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

const gchar *
oxi_summary_name_source (const OxiSummary *summary, OxiSource source)
{
  return source == OXI_FROM_WAVEFORM ? _ ("the waveform")
         : summary->is_of_tube       ? _ ("the tube's light")
         : summary->is_own_record    ? _ ("our record")
                                     : _ ("the device");
}

gchar *
oxi_format_estimate (OxiVital vital, gdouble value, gdouble uncertainty)
{
  g_autofree gchar *number = oxi_vital_format (vital, value);
  gchar digits[G_ASCII_DTOSTR_BUF_SIZE];

  return g_strconcat (number, shows_uncertainty (vital, uncertainty) ? " ±" : NULL,
                      g_ascii_formatd (digits, sizeof digits, "%.1f", fmax (uncertainty, 0.1)),
                      NULL);
}

const gchar *
oxi_summary_advise (const OxiSummary *summary, OxiVital vital)
{
  const OxiNight *night = summary->nights[oxi_summary_find_source (summary, vital)];

  return vital >= OXI_VITAL_METHB && !oxi_night_count_flagged (night, OXI_STATUS_ADJUSTED)
             ? _ ("Too uncertain: enter a blood sample")
             : _ ("Too uncertain");
}

gchar *
oxi_format_length (gdouble seconds)
{
  gulong whole = lround (seconds);

  return g_strdup_printf ("%lu:%02lu:%02lu", whole / HOUR_S, whole / 60 % 60, whole % 60);
}
