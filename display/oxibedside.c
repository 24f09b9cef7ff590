/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxibedside.h"

#include "models/quality/oxigate.h"
#include "models/vocabulary/oxinames.h"
#include "oxicurveplot.h"

#include <math.h>

#define STALE_S 3.0
#define STALLED_S 5.0
#define SILENCE_S 120.0
/* Rows that go back by more than this are of another recording. */
#define JITTER_S 2.0
#define MARKS (OXI_STATUS_SIMULATED | OXI_STATUS_UNCALIBRATED | OXI_STATUS_ADJUSTED)

static gdouble
read_field (const gchar *const *fields, const gdouble *row, const gchar *prefix, const gchar *name)
{
  gchar whole[64];

  if (!row)
    return NAN;
  g_snprintf (whole, sizeof whole, "%s%s", prefix, name);
  gint field = oxi_find_name (fields, whole);
  return field >= 0 && isfinite (row[field]) ? row[field] : NAN;
}

static OxiAlarmLevel
to_level (gdouble value)
{
  return fabs (value) <= OXI_PRIORITY_HIGH ? (gint) value : 0;
}

static void
read_curve (OxiShownCurve *own, const gchar *const *fields, const gdouble *row)
{
  gdouble fit[OXI_ODC_N_FIELDS];

  for (guint i = 0; i < OXI_ODC_N_FIELDS; i++)
    fit[i] = read_field (fields, row, "", oxi_odc_field_name (i));
  memcpy (&own->fit, fit, sizeof fit);
  own->age = read_field (fields, row, "", "p50_age");
  own->target_spo2 = read_field (fields, row, "", "target_spo2");
  own->target_flow = read_field (fields, row, "", "target_flow");
  own->target_flow_extrapolated = read_field (fields, row, "", "target_flow_extrapolated");
  for (guint i = 0; i < OXI_SHOWN_PAIRS && i < own->fit.pairs; i++) {
    gchar prefix[16];

    g_snprintf (prefix, sizeof prefix, "pair%u_", i + 1);
    own->pairs[own->n_pairs] = (OxiPair){ read_field (fields, row, prefix, "po2"),
                                          read_field (fields, row, prefix, "spo2") };
    own->n_pairs += oxi_pair_is_plausible (own->pairs[own->n_pairs]);
  }
}

/* Most streams have no procedure, and are spared the search for its fields. */
static void
read_procedures (OxiView *view, const gchar *const *fields, const gdouble *row)
{
  view->shows_curve = view->is_present[OXI_VITAL_P50] && oxi_find_name (fields, "hill_n") >= 0;
  view->has_steps = oxi_find_name (fields, OXI_PROTOCOL_FIELD) >= 0;
  view->shows_pleth = !view->is_present[OXI_VITAL_SVO2] || view->is_present[OXI_VITAL_SPO2] ||
                      view->is_present[OXI_VITAL_PULSE_RATE];

  const gdouble *steps = view->has_steps ? row : NULL,
                *tube = view->is_present[OXI_VITAL_SVO2] ? row : NULL;
  read_curve (&view->own, fields, view->is_present[OXI_VITAL_P50] ? row : NULL);
  view->steps = (OxiSteps){ read_field (fields, steps, "", OXI_PROTOCOL_FIELD),
                            read_field (fields, steps, "", "protocol_step"),
                            read_field (fields, steps, "", "protocol_steps"),
                            read_field (fields, steps, "", "protocol_flow"),
                            read_field (fields, steps, "", "protocol_left") };
  view->tube = (OxiTube){ read_field (fields, tube, "", "reference_needed"),
                          read_field (fields, tube, "", "capturing"),
                          read_field (fields, tube, "", "capture_progress"),
                          read_field (fields, tube, "", "reference_fault"),
                          read_field (fields, tube, "", "concentration_weight") };
}

OxiView
oxi_view_read (const gchar *const *fields, const gdouble *row)
{
  gdouble snr = read_field (fields, row, "", "snr");
  OxiView view = {
    .time = read_field (fields, row, "", "time"),
    .status = oxi_status_from_value (read_field (fields, row, "", "status")),
    .priority = abs (to_level (read_field (fields, row, "", "alarm"))),
    .audible = abs (to_level (read_field (fields, row, "", "alarm_audible"))),
    .has_alarms = oxi_find_name (fields, "alarm") >= 0,
    .profile = oxi_preset_join (OXI_PRESET_NONE, read_field (fields, row, "", OXI_PROFILE_FIELD)),
    .silence_left = read_field (fields, row, "", OXI_SILENCE_FIELD),
    .po2 = read_field (fields, row, "", "po2"),
    .is_irregular = read_field (fields, row, "", OXI_IRREGULAR_FIELD) == 1,
  };

  for (guint vital = 0; vital < OXI_N_VITALS; vital++) {
    OxiReadingFields places = oxi_find_reading (fields, oxi_vitals[vital].field);
    OxiReading reading = oxi_read_reading (&places, row);
    OxiEstimatedValue estimate = oxi_read_estimate (&places, row);

    view.is_present[vital] = places.value >= 0;
    view.values[vital] = isfinite (reading.value) ? reading.value : NAN;
    view.uncertainties[vital] = estimate.uncertainty;
    view.is_imprecise[vital] = estimate.is_imprecise;
    view.reasons[vital] = oxi_read_reasons (vital, &places, row);
    memcpy (view.bounds[vital], reading.bounds, sizeof reading.bounds);
    for (guint side = 0; side < OXI_N_SIDES; side++) {
      view.limits[vital][side] = read_field (fields, row, oxi_limit_prefixes[OXI_LIMIT_FIRST][side],
                                             oxi_vitals[vital].field);
      view.urgent_limits[vital][side] = read_field (
          fields, row, oxi_limit_prefixes[OXI_LIMIT_URGENT][side], oxi_vitals[vital].field);
    }
  }
  for (guint alarm = 0; alarm < OXI_N_ALARMS; alarm++)
    view.alarms[alarm] = to_level (read_field (fields, row, "alarm_", oxi_alarm_get_name (alarm)));
  read_procedures (&view, fields, row);

  gboolean has_value = !isnan (view.values[OXI_VITAL_SPO2]) ||
                       !isnan (view.values[OXI_VITAL_PULSE_RATE]) ||
                       view.status & OXI_STATUS_OFF_SCALE;
  /* The gate's usual threshold earns one bar, and each doubling another. */
  view.quality = oxi_find_name (fields, "snr") < 0 ? -1
                 : has_value ? (gint) fmin (1 + log2 (fmax (snr / OXI_USUAL_SNR_THRESHOLD, 1)),
                                            OXI_QUALITY_BARS)
                             : 0;
  return view;
}

gdouble
oxi_view_get_limit (const OxiView *view, OxiVital vital, OxiLimitLevel level, OxiSide side)
{
  return (level == OXI_LIMIT_URGENT ? view->urgent_limits : view->limits)[vital][side];
}

OxiReading
oxi_view_get_reading (const OxiView *view, OxiVital vital)
{
  return (OxiReading){ view->values[vital],
                       { view->bounds[vital][OXI_BELOW], view->bounds[vital][OXI_ABOVE] } };
}

void
oxi_bedside_reset (OxiBedside *self)
{
  *self = (OxiBedside){ .view = oxi_view_read ((const gchar *[]){ NULL }, NULL),
                        .awaited_since = NAN,
                        .origin = NAN,
                        .epoch = NAN,
                        .since = { NAN, NAN },
                        .namesake_until = NAN };
  oxi_pleth_reset (&self->pleth);
}

static void
note_new_limits (OxiAlarmLog *history, const OxiView *former, const OxiView *view, OxiVital vital,
                 OxiInstant moment)
{
  for (guint side = 0; side < OXI_N_SIDES; side++) {
    for (guint level = 0; level < OXI_N_LIMIT_LEVELS; level++) {
      gdouble before = oxi_view_get_limit (former, vital, level, side),
              after = oxi_view_get_limit (view, vital, level, side);

      if (before == after || (isnan (before) && isnan (after)))
        continue;

      OxiEpisode *change = oxi_alarm_log_add (history, OXI_EPISODE_LIMIT, vital, moment);
      change->side = side;
      change->limit_level = level;
      change->former = before;
      change->limit = after;
    }
  }
}

/* They are read from the rows, so it does not matter who changed them, or on which machine. */
static void
note_changes (OxiBedside *bedside, OxiView *view, OxiInstant moment)
{
  const OxiView *former = &bedside->view;

  if (!former->has_alarms || !view->has_alarms)
    return;
  /* A row that tells of a stall lacks the limits of earlier stages. */
  if (view->status & OXI_STATUS_STALE) {
    memcpy (view->limits, former->limits, sizeof view->limits);
    memcpy (view->urgent_limits, former->urgent_limits, sizeof view->limits);
    view->profile = former->profile;
  }
  for (guint vital = OXI_N_VITALS; vital-- > 0;)
    if (former->is_present[vital] && view->is_present[vital])
      note_new_limits (&bedside->history, former, view, vital, moment);
  if (view->profile != former->profile) {
    OxiEpisode *change = oxi_alarm_log_add (&bedside->history, OXI_EPISODE_PROFILE, 0, moment);

    change->former = former->profile;
    change->limit = view->profile;
  }
}

/* Before @view replaces the last one: begins a stay or goes on with it, and notes the limits that
 * have changed. */
static void
follow_stay (OxiBedside *bedside, OxiView *view, gdouble now)
{
  OxiEpisode *outage = oxi_alarm_log_find_active (&bedside->history, OXI_EPISODE_OUTAGE, 0);
  gdouble end = bedside->trends[0].end;
  OxiInstant moment = { now, view->time };
  gboolean is_another = isnan (bedside->since.clock);

  if (outage) {
    outage->is_active = FALSE;
    bedside->history.revision++;
    bedside->trend_shift = isnan (view->time) ? 0 : fmax (now - bedside->origin, end) - view->time;
    is_another |=
        bedside->is_replay || (view->status ^ bedside->view.status) & OXI_STATUS_SIMULATED;
  }
  if (is_another || (end > 0 && view->time + bedside->trend_shift < end - JITTER_S)) {
    /* The wait for a first row is part of the history. */
    if (!isnan (bedside->since.clock))
      bedside->history.length = 0;
    memset (bedside->trends, 0, sizeof bedside->trends);
    bedside->trend_shift = 0;
    bedside->since = moment;
  } else {
    note_changes (bedside, view, moment);
  }
  if (!isnan (view->time) && (view->time != bedside->view.time || outage))
    bedside->origin = now - view->time - bedside->trend_shift;
}

/* A row that tells of a stall has no values, but the curve still holds. */
static void
follow_curve (const OxiBedside *bedside, OxiView *view, gdouble now)
{
  const OxiView *former = &bedside->view;

  view->is_stale = view->status & OXI_STATUS_STALE && isnan (view->own.fit.pairs);
  if (view->is_stale && !isnan (former->own.age)) {
    view->own = former->own;
    view->own.age += now - bedside->arrival;
    view->own.fit.plateau_margin = NAN;
    view->values[OXI_VITAL_P50] = former->own.fit.p50;
    view->reasons[OXI_VITAL_P50] = 0;
  }
}

const OxiTrend *
oxi_bedside_get_trend (const OxiBedside *self, OxiVital vital)
{
  gint place = oxi_trend_find_place (vital);

  return place < 0 ? NULL : &self->trends[place];
}

void
oxi_bedside_take_row (OxiBedside *self, const gchar *const *fields, const gdouble *row, gdouble now)
{
  OxiView view = oxi_view_read (fields, row);

  /* Haemoglobins that the sensor has never given would only crowd the curve out. */
  for (guint vital = OXI_VITAL_METHB; view.has_steps && vital <= OXI_VITAL_CHB; vital++)
    view.is_present[vital] &= self->view.is_present[vital] || !isnan (view.values[vital]) ||
                              view.is_imprecise[vital] || view.alarms[vital];
  if (!row) {
    /* The alarms from before a restart stay until there is a row. */
    if (!self->has_row) {
      memcpy (self->view.is_present, view.is_present, sizeof view.is_present);
      self->view.has_alarms = view.has_alarms || self->view.priority;
      self->view.quality = view.quality;
      self->view.shows_curve = view.shows_curve;
      self->view.has_steps = view.has_steps;
      self->view.shows_pleth = view.shows_pleth;
    }
    return;
  }
  if (self->is_dismissed && view.status & OXI_STATUS_STALE)
    return;
  self->is_replay |= read_field (fields, row, "", OXI_REPLAY_FIELD) == 1;
  oxi_bedside_note_alarms (self, now);
  view.status |= view.status & OXI_STATUS_STALE ? self->view.status & MARKS : 0;
  follow_stay (self, &view, now);
  /* The rows that tell of a stall repeat the last one's time. */
  self->interval = fmax (view.time > self->view.time ? view.time - self->view.time : self->interval,
                         self->least_interval);
  follow_curve (self, &view, now);

  gboolean is_refitted = view.own.fit.fit_rmse != self->view.own.fit.fit_rmse;
  self->view = view;
  if (is_refitted)
    oxi_curve_plot_find_band (self);
  self->arrival = now;
  self->has_row = TRUE;
  self->has_ended = self->is_missing = self->is_dismissed = self->is_discharged = FALSE;
  self->is_lost = self->is_lost && view.status & OXI_STATUS_STALE;
  view = oxi_bedside_get_view (self, now);
  for (guint alarm = 0; alarm < OXI_N_SHOWN_ALARMS; alarm++) {
    OxiAlarmLevel level = view.alarms[alarm];

    self->silenced[alarm] = oxi_alarm_level_is_within (level, self->silenced[alarm]) ? level : 0;
  }
  for (guint vital = 0; vital < OXI_N_VITALS; vital++) {
    OxiReading reading = oxi_view_get_reading (&self->view, vital);
    gint place = oxi_trend_find_place (vital);

    if (place >= 0)
      oxi_trend_add (&self->trends[place], view.time + self->trend_shift, &reading);
  }
  oxi_bedside_note_alarms (self, now);
}

static gdouble
get_shelf_life (const OxiBedside *self)
{
  return CLAMP (OXI_MISSED_ROWS * self->interval, STALE_S, OXI_FRESH_S);
}

gboolean
oxi_bedside_is_stale (const OxiBedside *self, gdouble now)
{
  return !self->has_row || self->has_ended || self->is_lost ||
         now - self->arrival > get_shelf_life (self);
}

/* When the next row is overdue; NaN if none is awaited. */
static gdouble
get_deadline (const OxiBedside *self)
{
  if (self->has_ended || self->is_missing || self->is_dismissed)
    return NAN;
  if (!self->has_row)
    return self->awaited_since + OXI_FRESH_S;
  if (self->is_remote)
    return self->arrival + get_shelf_life (self);
  if (isnan (self->awaited_since))
    return NAN;
  /* One row does not show when the next is due. */
  return self->arrival + fmax (get_shelf_life (self), self->interval > 0 ? STALLED_S : OXI_FRESH_S);
}

gboolean
oxi_bedside_is_cut_off (const OxiBedside *self, gdouble now)
{
  return !self->is_dismissed &&
         (self->is_lost || self->is_missing || (self->has_ended && !self->is_replay) ||
          now > get_deadline (self));
}

void
oxi_bedside_note_alarms (OxiBedside *self, gdouble now)
{
  OxiView view = oxi_bedside_get_view (self, now);
  const OxiReading none = { NAN, { NAN, NAN } };
  gdouble deadline = get_deadline (self);

  /* Nobody may have looked when the rows fell overdue. */
  if (now > deadline)
    oxi_alarm_log_note (&self->history, OXI_ALARM_STALLED, view.alarms[OXI_ALARM_STALLED], &none,
                        (OxiInstant){ deadline, view.time });
  for (guint alarm = 0; alarm < OXI_N_SHOWN_ALARMS; alarm++) {
    OxiReading reading = alarm < OXI_N_VITALS ? oxi_view_get_reading (&view, alarm) : none;
    /* The outage tells of a missing bed. */
    OxiAlarmLevel level = alarm == OXI_ALARM_MISSING ? 0 : view.alarms[alarm];
    OxiEpisode *begun =
        oxi_alarm_log_note (&self->history, alarm, level, &reading, (OxiInstant){ now, view.time });

    if (begun && alarm < OXI_N_VITALS)
      begun->limit = oxi_find_passed_limit (level, view.limits[alarm], view.urgent_limits[alarm]);
  }

  OxiEpisode *outage = oxi_alarm_log_find_active (&self->history, OXI_EPISODE_OUTAGE, 0);
  if (outage)
    outage->end.clock = now;
}

static gboolean
does_own_silencing (const OxiBedside *self, gdouble now)
{
  return self->is_remote || oxi_bedside_is_cut_off (self, now) ||
         ((self->has_ended || !self->has_row) && self->view.priority);
}

static void
raise_alarm (OxiView *view, guint alarm, OxiPriority priority)
{
  view->has_alarms = TRUE;
  view->alarms[alarm] = MAX (view->alarms[alarm], (gint) priority);
  view->priority = MAX (view->priority, priority);
  view->audible = MAX (view->audible, priority);
}

static gboolean
is_silenced (const OxiBedside *self, const OxiView *view, gdouble now)
{
  for (guint alarm = 0; alarm < OXI_N_SHOWN_ALARMS; alarm++) {
    OxiAlarmLevel level = view->alarms[alarm];

    if (level && !oxi_alarm_level_is_within (level, self->silenced[alarm]))
      return FALSE;
  }
  return does_own_silencing (self, now) && now < self->silent_until;
}

OxiView
oxi_bedside_get_view (const OxiBedside *self, gdouble now)
{
  OxiView view = self->view;

  if (oxi_bedside_is_stale (self, now) || view.status & OXI_STATUS_LATE) {
    view.is_stale = TRUE;
    view.own.age += now - self->arrival;
    for (guint vital = 0; vital < OXI_N_VITALS; vital++) {
      view.values[vital] = view.bounds[vital][OXI_BELOW] = view.bounds[vital][OXI_ABOVE] = NAN;
      view.uncertainties[vital] = NAN;
      view.is_imprecise[vital] = FALSE;
      view.reasons[vital] = 0;
    }
    view.is_irregular = FALSE;
    view.po2 = view.own.fit.plateau_margin = view.tube.concentration = NAN;
    /* Without its age, an old result would pass for a new one. */
    if (isnan (view.own.age) || view.status & OXI_STATUS_LATE)
      view.own.fit.p50 = view.own.fit.hill_n = view.own.fit.target_po2 = NAN;
    view.values[OXI_VITAL_P50] = view.own.fit.p50;
    view.quality = MIN (view.quality, 0);
  }
  gboolean is_cut_off = oxi_bedside_is_cut_off (self, now);
  if (is_cut_off)
    raise_alarm (&view,
                 self->has_ended    ? OXI_ALARM_ENDED
                 : self->is_missing ? OXI_ALARM_MISSING
                                    : OXI_ALARM_STALLED,
                 OXI_PRIORITY_MEDIUM);
  if (now < self->namesake_until)
    raise_alarm (&view, OXI_ALARM_NAMESAKE, self->namesake_priority);
  /* No row will tell that the sender's silence has run out. */
  if (is_cut_off || !self->has_row) {
    view.audible = view.priority;
    view.silence_left = NAN;
  }
  if (is_silenced (self, &view, now)) {
    view.silence_left = fmax (view.audible ? NAN : view.silence_left, self->silent_until - now);
    view.audible = OXI_PRIORITY_NONE;
  }
  if (view.audible || !view.priority)
    view.silence_left = NAN;
  return view;
}

gboolean
oxi_bedside_silence (OxiBedside *self, gdouble now)
{
  OxiView view = oxi_bedside_get_view (self, now);

  if (!does_own_silencing (self, now))
    return FALSE;
  memcpy (self->silenced, view.alarms, sizeof view.alarms);
  self->silent_until = now + SILENCE_S;
  return TRUE;
}
