/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxialarms.h"

#include "models/dissociation/oxiprotocol.h"
#include "models/vocabulary/oxierror.h"

#include <math.h>

/* Rows' times are rounded to samples, which must not cost a whole further row of delay. */
#define ROUNDING_S 0.05

/* One lost moment marks the rows of a whole block, which is usually shorter than this. */
#define LASTING_GAP_S 20.0

/* An excursion counts in full towards later ones from so many of the vital's usual hystereses
 * beyond the limit: 5 points of SpO2, or 15 beats a minute. */
#define FULL_DEPTH 5.0
/* The time constant with which it is forgotten. */
#define HEALING_S 60.0

/* A value that has never been precise alarms only if it is beyond a limit by so many standard
 * deviations, less the doubt that a precise value may have too. */
#define SURE_DEVIATIONS 2.0
#define TOLERATED_DOUBT 4.0

/* A bubble passes within one row, and its alarm must last long enough to be heard. */
#define AIR_HOLD_S 10.0

G_STATIC_ASSERT (OXI_ALARM_LAST_ABORT - OXI_ALARM_FIRST_ABORT ==
                 OXI_PROTOCOL_ERROR - OXI_PROTOCOL_LOW_SPO2);

static const struct {
  const gchar *name, *text, *subject;
} technical[OXI_N_ALARMS - OXI_N_VITALS] = {
  { "no_pulse", N_ ("No pulse"), NULL },
  { "probe_off", N_ ("Probe off"), NULL },
  { "no_value", N_ ("No value for 30 s"), NULL },
  { "stalled", N_ ("Source stalled"), NULL },
  { "air", N_ ("Air in the tube"), "svo2" },
  { "no_reference", N_ ("Reference lost"), "svo2" },
  { "abort_low_spo2", N_ ("Oxygen steps aborted: SpO2 too low"), OXI_PROTOCOL_FIELD },
  { "abort_lost_spo2", N_ ("Oxygen steps aborted: SpO2 lost"), OXI_PROTOCOL_FIELD },
  { "abort_lost_breath", N_ ("Oxygen steps aborted: no breath"), OXI_PROTOCOL_FIELD },
  { "abort_stalled", N_ ("Oxygen steps aborted: no data"), OXI_PROTOCOL_FIELD },
  { "abort_error", N_ ("Oxygen steps aborted: an error"), OXI_PROTOCOL_FIELD },
};

/* An alarm that came back holds through a short recovery, or it would come and go with each dip. */
static void
recover (OxiLimitState *state, const OxiLimit *limit, gdouble elapsed)
{
  gdouble recovered = state->recovered + elapsed;
  gboolean holds = state->is_relapse && recovered < limit->delay - ROUNDING_S;
  gdouble harm =
      fmin ((state->earlier_harm + state->harm) * exp (-elapsed / HEALING_S), limit->delay);

  *state = (OxiLimitState){ .is_active = holds,
                            .is_relapse = holds,
                            .recovered = recovered,
                            .earlier_harm = harm > ROUNDING_S ? harm : 0 };
}

/* A patient who was last seen in danger is not taken to be well: while the value is missing, the
 * delay runs on and the alarm stays. A value counts as missing too while it could lie on either
 * side of the limit, give or take its @doubt. */
static void
follow_limit (OxiLimitState *state, const OxiLimit *limit, gdouble excess, gdouble doubt,
              gdouble full_depth, gdouble elapsed)
{
  if (excess + doubt <= -limit->hysteresis) {
    recover (state, limit, elapsed);
    return;
  }
  if (excess - doubt > 0)
    state->depth = fmin ((excess - doubt) / full_depth, 1);
  state->is_beyond = excess - doubt > 0 || (state->is_beyond && !(excess + doubt <= 0));
  if (!state->is_beyond)
    return;

  state->beyond += state->is_pending ? elapsed : 0;
  state->harm += state->depth * elapsed;
  state->recovered = 0;
  state->is_pending = TRUE;
  if (!state->is_active && state->beyond + state->earlier_harm >= limit->delay - ROUNDING_S) {
    state->is_active = TRUE;
    state->is_relapse = state->beyond < limit->delay - ROUNDING_S;
  }
}

/* What is off the scale is beyond every limit on that side. */
static gdouble
get_worst_value (const OxiReading *reading)
{
  gint side = oxi_reading_find_side (reading);

  return side < 0 ? reading->value : side == OXI_BELOW ? -INFINITY : INFINITY;
}

/* Whether the user counts on the vital. Others have a limit only in case the sensor gives them. */
static gboolean
is_relied_on (const OxiLimits *limits, OxiVital vital)
{
  return vital <= OXI_VITAL_PULSE_RATE || limits->is_named[vital];
}

static OxiAlarmLevel
follow_vital (OxiAlarms *self, const OxiLimits *limits, OxiVital vital, gdouble value,
              gdouble doubt, gdouble elapsed)
{
  /* So wide a doubt could never end an alarm that one stray value has begun. */
  gboolean is_guess = !self->has_been_precise[vital] && !is_relied_on (limits, vital);
  gdouble margin = SURE_DEVIATIONS * sqrt (fmax (pow (doubt, 2) - pow (TOLERATED_DOUBT, 2), 0));
  OxiAlarmLevel level = 0;

  for (gint priority = OXI_PRIORITY_LOW; priority < OXI_N_PRIORITIES; priority++) {
    for (guint side = 0; side < OXI_N_SIDES; side++) {
      OxiLimitState *state = &self->states[vital][side][priority];
      const OxiLimit *limit = &limits->at[vital][side][priority];
      gdouble excess = side == OXI_BELOW ? limit->threshold - value : value - limit->threshold;

      if (isnan (limit->threshold))
        *state = (OxiLimitState){ 0 };
      else
        follow_limit (state, limit, is_guess ? excess - margin : excess, is_guess ? 0 : doubt,
                      FULL_DEPTH * oxi_vitals[vital].hysteresis, elapsed);
      if (state->is_active)
        level = side == OXI_BELOW ? -priority : priority;
    }
  }
  return level;
}

static gboolean
is_watched (const OxiLimits *limits, OxiVital vital)
{
  return vital <= OXI_VITAL_SVO2 || oxi_limits_cover (limits, vital);
}

/* MetHb and COHb are often at the edge of imprecise, and crossing that is no fault. */
static void
note_value (OxiAlarms *self, const OxiLimits *limits, OxiVital vital, gboolean is_precise)
{
  self->has_been_precise[vital] |= is_precise;
  if (is_precise || (vital > OXI_VITAL_SVO2 && !limits->is_named[vital]))
    self->fresh_at[vital] = self->now;
  if (is_precise && is_watched (limits, vital))
    self->any_fresh_at = self->now;
}

/* A vital that has never had a value is beyond the sensor where a stage says missing-input. */
static OxiPriority
judge_lost_values (const OxiAlarms *self, const OxiLimits *limits, OxiStatus status)
{
  gdouble oldest = self->any_fresh_at;

  for (guint vital = 0; vital < OXI_N_VITALS; vital++) {
    gboolean is_due = limits->is_named[vital] ||
                      (is_relied_on (limits, vital) && self->is_offered[vital] &&
                       oxi_limits_cover (limits, vital) && !(status & OXI_STATUS_MISSING_INPUT));

    if (is_due || (self->has_been_precise[vital] && is_watched (limits, vital)))
      oldest = fmin (oldest, self->fresh_at[vital]);
  }

  gdouble lost = self->now - oldest + ROUNDING_S;
  return lost >= OXI_LONG_LOST_S ? OXI_PRIORITY_MEDIUM
         : lost >= OXI_FRESH_S   ? OXI_PRIORITY_LOW
                                 : OXI_PRIORITY_NONE;
}

/* Whoever takes the references has the tube dark or full of water on purpose. */
static void
judge_procedures (OxiAlarms *self, OxiStatus status, gboolean has_svo2)
{
  self->is_preparing =
      !has_svo2 && (self->is_preparing || self->is_capturing ||
                    (self->awaits_reference && !self->has_been_precise[OXI_VITAL_SVO2]));
  if (self->is_capturing)
    self->patient_until = self->now + OXI_LONG_LOST_S;
  if (self->is_preparing && self->now < self->patient_until)
    self->fresh_at[OXI_VITAL_SVO2] = self->any_fresh_at = self->now;
  if (status & OXI_STATUS_AIR)
    self->air_until = self->now + AIR_HOLD_S;
  if (self->is_preparing)
    self->air_until = 0;
  self->levels[OXI_ALARM_AIR] = self->now < self->air_until ? OXI_PRIORITY_HIGH : 0;
  self->levels[OXI_ALARM_NO_REFERENCE] =
      status & OXI_STATUS_NO_REFERENCE && !self->is_preparing ? OXI_PRIORITY_MEDIUM : 0;
  for (gint alarm = OXI_ALARM_FIRST_ABORT; alarm <= OXI_ALARM_LAST_ABORT; alarm++)
    self->levels[alarm] =
        alarm == oxi_alarm_find_abort (self->protocol_state) ? OXI_PRIORITY_MEDIUM : 0;
}

OxiAlarmLevel
oxi_alarm_level_max (OxiAlarmLevel level, OxiAlarmLevel other)
{
  return ABS (other) > ABS (level) ? other : level;
}

gboolean
oxi_field_is_alarm (const gchar *field)
{
  return g_str_equal (field, "alarm") || g_str_has_prefix (field, "alarm_");
}

gboolean
oxi_alarm_level_is_within (OxiAlarmLevel level, OxiAlarmLevel other)
{
  return level * other > 0 && ABS (level) <= ABS (other);
}

void
oxi_alarms_reset (OxiAlarms *self)
{
  OxiAlarms fresh = { 0 };

  memcpy (fresh.is_offered, self->is_offered, sizeof fresh.is_offered);
  *self = fresh;
}

void
oxi_alarms_process (OxiAlarms *self, const OxiLimits *limits, gdouble elapsed,
                    const OxiReading *readings, const OxiEstimatedValue *estimates,
                    OxiStatus status, gboolean is_stalled)
{
  gboolean is_known[OXI_N_VITALS], knows_any = FALSE;

  self->now += elapsed;
  for (guint vital = 0; vital < OXI_N_VITALS; vital++) {
    const OxiEstimatedValue *estimate = &estimates[vital];
    gdouble value = estimate->is_imprecise ? estimate->value : get_worst_value (&readings[vital]);

    knows_any |= is_known[vital] = !isnan (value);
    if (is_known[vital])
      note_value (self, limits, vital, !estimate->is_imprecise);
    self->levels[vital] = follow_vital (
        self, limits, vital, value, estimate->is_imprecise ? estimate->uncertainty : 0, elapsed);
  }
  self->gap_time = status & OXI_STATUS_GAP && !knows_any ? self->gap_time + elapsed : 0;

  /* Only a pulse ends it; a probe that then comes off does not. */
  if (is_known[OXI_VITAL_PULSE_RATE] ||
      (is_known[OXI_VITAL_SPO2] && !estimates[OXI_VITAL_SPO2].is_imprecise))
    self->levels[OXI_ALARM_NO_PULSE] = 0;
  else if (status & OXI_STATUS_PULSE_STOPPED)
    self->levels[OXI_ALARM_NO_PULSE] = OXI_PRIORITY_HIGH;
  /* One dark LED among many also says no-probe. */
  gboolean is_off = status & OXI_STATUS_NO_PROBE && !is_known[OXI_VITAL_SPO2];
  self->levels[OXI_ALARM_PROBE_OFF] = is_off ? OXI_PRIORITY_MEDIUM : 0;
  /* A stall ends none of their alarms. */
  if (!is_stalled)
    judge_procedures (self, self->is_offered[OXI_VITAL_SVO2] ? status : 0,
                      is_known[OXI_VITAL_SVO2]);
  self->levels[OXI_ALARM_NO_VALUE] = judge_lost_values (self, limits, status);
  self->levels[OXI_ALARM_STALLED] =
      is_stalled || self->gap_time >= LASTING_GAP_S - ROUNDING_S ? OXI_PRIORITY_MEDIUM : 0;

  for (guint alarm = 0; alarm < OXI_N_ALARMS; alarm++) {
    OxiAlarmLevel level = self->levels[alarm], *silenced = &self->silenced_level[alarm];
    gboolean is_same = oxi_alarm_level_is_within (level, *silenced);

    *silenced = is_same && self->now < self->silent_until ? level : 0;
  }
}

void
oxi_alarms_silence (OxiAlarms *self, gdouble seconds)
{
  memcpy (self->silenced_level, self->levels, sizeof self->levels);
  self->silent_until = self->now + seconds;
}

gdouble
oxi_alarms_get_silence_left (const OxiAlarms *self)
{
  for (guint alarm = 0; alarm < OXI_N_ALARMS; alarm++)
    if (self->silenced_level[alarm])
      return self->silent_until - self->now;
  return NAN;
}

OxiPriority
oxi_alarms_get_priority (const OxiAlarms *self, gboolean only_audible)
{
  gint highest = OXI_PRIORITY_NONE;

  for (guint alarm = 0; alarm < OXI_N_ALARMS; alarm++)
    if (!only_audible || !self->silenced_level[alarm])
      highest = MAX (highest, ABS (self->levels[alarm]));
  return highest;
}

gint
oxi_alarm_find_abort (gdouble protocol_state)
{
  return protocol_state >= OXI_PROTOCOL_LOW_SPO2 && protocol_state <= OXI_PROTOCOL_ERROR
             ? OXI_ALARM_FIRST_ABORT + (gint) protocol_state - OXI_PROTOCOL_LOW_SPO2
             : -1;
}

const gchar *
oxi_alarm_get_subject (guint alarm)
{
  return alarm < OXI_N_VITALS ? oxi_vitals[alarm].field : technical[alarm - OXI_N_VITALS].subject;
}

const gchar *
oxi_alarm_get_name (guint alarm)
{
  return alarm < OXI_N_VITALS ? oxi_vitals[alarm].field : technical[alarm - OXI_N_VITALS].name;
}

gchar *
oxi_alarm_describe (guint alarm, OxiAlarmLevel level)
{
  if (alarm == OXI_ALARM_NO_VALUE && level >= OXI_PRIORITY_MEDIUM)
    return g_strdup (_ ("No value for 2 min"));
  if (alarm >= OXI_N_VITALS)
    return g_strdup (_ (technical[alarm - OXI_N_VITALS].text));
  return g_strdup_printf (level < 0 ? _ ("%s low") : _ ("%s high"), _ (oxi_vitals[alarm].label));
}

gdouble
oxi_find_passed_limit (OxiAlarmLevel level, const gdouble first[OXI_N_SIDES],
                       const gdouble urgent[OXI_N_SIDES])
{
  return (ABS (level) == OXI_PRIORITY_HIGH ? urgent : first)[level < 0 ? OXI_BELOW : OXI_ABOVE];
}
