/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxievents.h"

#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxiflagtext.h"

#include <math.h>

#define N_REASONS 64
/* Moments that lie closer have no time between them. */
#define SEAM_S 0.5
/* A reason is named if it held for this share of the time of a blank's main reason. */
#define NOTABLE_SHARE 0.25
/* After so long without rows, no further alarm can begin. */
#define SETTLED_S (2 * OXI_FRESH_S)

static const OxiReading unknown = { NAN, { NAN, NAN } };

static const OxiMoment *
get_moment (const OxiNight *night, guint index)
{
  return &g_array_index (night->timeline, OxiMoment, index);
}

OxiVital
oxi_summary_get_lead (const OxiSummary *self)
{
  gboolean lacks_oxygen = !oxi_summary_find_night (self, OXI_VITAL_SPO2) &&
                          (self->is_pleth || oxi_summary_find_source (self, OXI_VITAL_SPO2) < 0);

  for (guint vital = lacks_oxygen; vital < OXI_N_VITALS; vital++)
    if (oxi_summary_find_source (self, vital) >= 0)
      return vital;
  return OXI_VITAL_PULSE_RATE;
}

guint
oxi_night_find_moment (const OxiNight *self, gdouble time)
{
  guint first = 0;

  for (guint count = self->timeline->len; count > 0;) {
    const OxiMoment *middle = get_moment (self, first + count / 2);
    gboolean is_over = middle->time + middle->span <= time;

    first += is_over ? count / 2 + 1 : 0;
    count = (count - is_over) / 2;
  }
  return first;
}

static OxiReasons
explain_moment (const OxiMoment *moment, OxiVital vital)
{
  if (!isnan (oxi_reading_get_level (&moment->vitals[vital])))
    return 0;
  if (moment->strays >> vital & 1)
    return OXI_REASON_ARTEFACT;

  return moment->reasons[vital] ? moment->reasons[vital] : OXI_REASON_NONE_GIVEN;
}

/* For the time without rows before the moment @index. */
static OxiReasons
explain_absence (OxiSource source, guint index)
{
  return source == OXI_FROM_WAVEFORM && index == 0 ? OXI_REASON_FIRST_BLOCK : OXI_REASON_NO_ROWS;
}

const OxiMoment *
oxi_summary_peek (const OxiSummary *self, OxiSource source, gdouble time)
{
  const OxiNight *night = self->nights[source];
  guint index = oxi_night_find_moment (night, fmin (time, self->duration - 1e-3));

  return index < night->timeline->len && get_moment (night, index)->time <= time + 1e-3
             ? get_moment (night, index)
             : NULL;
}

OxiReading
oxi_summary_read (const OxiSummary *self, OxiVital vital, gdouble time, OxiReasons *reasons)
{
  gint source = oxi_summary_find_source (self, vital);

  *reasons = OXI_REASON_NONE_GIVEN;
  if (source < 0)
    return unknown;

  const OxiMoment *moment = oxi_summary_peek (self, source, time);
  *reasons = moment ? explain_moment (moment, vital)
                    : explain_absence (source, oxi_night_find_moment (self->nights[source], time));
  return moment ? moment->vitals[vital] : unknown;
}

gboolean
oxi_summary_is_irregular (const OxiSummary *self, gdouble time)
{
  gint source = oxi_summary_find_source (self, OXI_VITAL_PULSE_RATE);
  const OxiMoment *moment = source >= 0 ? oxi_summary_peek (self, source, time) : NULL;

  return moment && moment->irregular == 1;
}

static void
add_desaturations (GArray *events, const OxiSummary *summary)
{
  const OxiNight *night = oxi_summary_find_night (summary, OXI_VITAL_SPO2);

  if (!night || !oxi_night_shows_events (night, OXI_VITAL_SPO2))
    return;
  for (guint i = 0; i < night->desaturations->len; i++) {
    const OxiDip *dip = &g_array_index (night->desaturations, OxiDip, i);
    OxiEvent event = { .kind = OXI_EVENT_DESATURATION, .start = dip->start, .end = dip->end };
    OxiReasons reasons;

    event.fall = dip->fall;
    event.nadir_time = dip->nadir_time;
    event.nadir = oxi_summary_read (summary, OXI_VITAL_SPO2, dip->nadir_time, &reasons);
    if (isnan (event.nadir.bounds[OXI_BELOW]))
      event.nadir.value = dip->nadir;
    g_array_append_val (events, event);
  }
}

typedef struct {
  GArray *events;
  OxiVital vital;
  /* Of the blank that is under way: its start, or NaN, and for how long each reason held. */
  gdouble start, seconds[N_REASONS];
} Blanks;

static void
end_blank (Blanks *self, gdouble end)
{
  OxiEvent event = { .kind = OXI_EVENT_BLANK, .vital = self->vital, .start = self->start };
  gdouble longest = 0;

  if (isnan (self->start))
    return;
  event.end = end;
  event.reasons = 0;
  for (guint bit = 0; bit < N_REASONS; bit++)
    longest = fmax (longest, self->seconds[bit]);
  for (guint bit = 0; bit < N_REASONS; bit++)
    event.reasons |= (OxiReasons) (self->seconds[bit] >= NOTABLE_SHARE * longest) << bit;
  if (longest > 0)
    g_array_append_val (self->events, event);
  *self = (Blanks){ .events = self->events, .vital = self->vital, .start = NAN };
}

static void
follow_blanks (Blanks *self, gdouble time, gdouble span, OxiReasons reasons)
{
  if (!reasons) {
    end_blank (self, time);
    return;
  }
  self->start = fmin (self->start, time);
  for (guint bit = 0; bit < N_REASONS; bit++)
    self->seconds[bit] += reasons >> bit & 1 ? span : 0;
}

static void
add_blanks (GArray *events, const OxiSummary *summary, OxiVital vital)
{
  gint source = oxi_summary_find_source (summary, vital);
  Blanks blanks = { .events = events, .vital = vital, .start = NAN };
  gdouble end = 0;

  if (source < 0)
    return;

  const OxiNight *night = summary->nights[source];
  for (guint i = 0; i <= night->timeline->len; i++) {
    const OxiMoment *moment = i < night->timeline->len ? get_moment (night, i) : NULL;
    gdouble time = moment ? moment->time : summary->duration;

    if (time - end > SEAM_S)
      follow_blanks (&blanks, end, time - end, explain_absence (source, i));
    if (moment) {
      follow_blanks (&blanks, time, moment->span, explain_moment (moment, vital));
      end = time + moment->span;
    }
  }
  end_blank (&blanks, summary->duration);
}

/* A monitor that watches the vitals for which one source counts. */
typedef struct {
  GArray *events;
  const OxiLimits *limits;
  OxiAlarms alarms;
  OxiAlarmLog log;
  gboolean is_watched[OXI_N_ALARMS];
  gdouble time;
} Watch;

/* The log is short, so what has ended is taken out of it. */
static void
take_episodes (Watch *self, gboolean takes_active)
{
  guint kept = 0;

  for (guint i = 0; i < self->log.length; i++) {
    const OxiEpisode *episode = &self->log.episodes[i];
    OxiEvent event = { .kind = OXI_EVENT_ALARM,
                       .start = episode->start.time,
                       .end = episode->end.time,
                       .episode = *episode };

    if (episode->is_active && !takes_active)
      self->log.episodes[kept++] = *episode;
    else
      g_array_append_val (self->events, event);
  }
  self->log.length = kept;
}

static void
note_limit (OxiEpisode *episode, const OxiLimits *limits, OxiVital vital)
{
  gdouble first[OXI_N_SIDES], urgent[OXI_N_SIDES];

  for (guint side = 0; side < OXI_N_SIDES; side++) {
    first[side] = oxi_limits_get_first (limits, vital, side);
    urgent[side] = limits->at[vital][side][OXI_PRIORITY_HIGH].threshold;
  }
  episode->limit = oxi_find_passed_limit (episode->level, first, urgent);
}

/* @moment is NULL at a time without rows. */
static void
watch_moment (Watch *self, gdouble time, const OxiMoment *moment)
{
  static const OxiEstimatedValue precise[OXI_N_VITALS];
  OxiReading readings[OXI_N_ALARMS];

  for (guint i = 0; i < OXI_N_ALARMS; i++)
    readings[i] = moment && i < OXI_N_VITALS ? moment->vitals[i] : unknown;
  oxi_alarms_process (&self->alarms, self->limits, isnan (self->time) ? 0 : time - self->time,
                      readings, precise, moment ? moment->status : OXI_STATUS_GAP, FALSE);
  self->time = time;
  for (guint i = 0; i < OXI_N_ALARMS; i++) {
    if (!self->is_watched[i])
      continue;

    OxiEpisode *begun = oxi_alarm_log_note (&self->log, i, self->alarms.levels[i], &readings[i],
                                            (OxiInstant){ time, time });
    if (begun && i < OXI_N_VITALS)
      note_limit (begun, self->limits, i);
  }
  take_episodes (self, FALSE);
}

static void
add_alarms (GArray *events, const OxiSummary *summary, OxiSource source, const OxiLimits *limits)
{
  const OxiNight *night = summary->nights[source];
  gboolean leads =
      oxi_summary_find_source (summary, oxi_summary_get_lead (summary)) == (gint) source;
  Watch watch = { .events = events, .limits = limits, .time = NAN };

  for (guint i = 0; i < OXI_N_VITALS; i++) {
    watch.alarms.is_offered[i] = night->tallies[i].is_in_stream;
    watch.is_watched[i] = oxi_summary_find_source (summary, i) == (gint) source;
  }
  /* A pulse that stops in the waveform counts even where a device has the lead. */
  for (guint i = OXI_N_VITALS; i < OXI_N_ALARMS; i++)
    watch.is_watched[i] = leads || i == OXI_ALARM_NO_PULSE;

  for (guint i = 0; i < night->timeline->len; i++) {
    const OxiMoment *moment = get_moment (night, i);
    gdouble end = moment->time + moment->span;
    gdouble next = i + 1 < night->timeline->len ? moment[1].time : summary->duration;

    watch_moment (&watch, moment->time, moment);
    for (guint second = 0; second < SETTLED_S && end + second + SEAM_S < next; second++)
      watch_moment (&watch, end + second, NULL);
  }
  for (guint i = 0; i < watch.log.length; i++)
    watch.log.episodes[i].end.time = fmax (watch.time, summary->duration);
  take_episodes (&watch, TRUE);
}

static gint
compare_starts (gconstpointer a, gconstpointer b)
{
  const OxiEvent *first = a, *second = b;

  return (first->start > second->start) - (first->start < second->start);
}

GArray *
oxi_summary_list_events (const OxiSummary *self, const OxiLimits *limits)
{
  GArray *events = g_array_new (FALSE, FALSE, sizeof (OxiEvent));

  add_desaturations (events, self);
  for (guint source = 0; source < OXI_N_SOURCES; source++)
    if (self->nights[source])
      add_alarms (events, self, source, limits);
  add_blanks (events, self, oxi_summary_get_lead (self));
  if (oxi_summary_get_lead (self) == OXI_VITAL_SPO2)
    add_blanks (events, self, OXI_VITAL_PULSE_RATE);
  g_array_sort (events, compare_starts);
  return events;
}

gchar *
oxi_reasons_describe (OxiReasons reasons)
{
  static const struct {
    OxiReasons reasons;
    const gchar *text;
  } own[] = {
    { OXI_REASON_FIRST_BLOCK, N_ ("Too little signal so far") },
    { OXI_REASON_NO_ROWS, N_ ("Nothing was recorded") },
    { OXI_REASON_ARTEFACT, N_ ("Left out as an artefact") },
    { OXI_REASON_NONE_GIVEN, N_ ("None given, and no reason") },
  };
  GString *text = g_string_new (NULL);

  /* A probe that is off explains the signal's other faults. */
  oxi_list_append_flags (text, reasons & OXI_STATUS_NO_PROBE ? OXI_STATUS_NO_PROBE : reasons);
  for (guint i = 0; i < G_N_ELEMENTS (own); i++)
    if (reasons & own[i].reasons)
      oxi_list_append (text, _ (own[i].text));
  return g_string_free (text, FALSE);
}

gchar *
oxi_event_describe (const OxiEvent *event)
{
  if (event->kind == OXI_EVENT_ALARM)
    return oxi_episode_describe (&event->episode);
  if (event->kind == OXI_EVENT_BLANK)
    return oxi_reasons_describe (event->reasons);

  g_autofree gchar *nadir = oxi_vital_format_reading (OXI_VITAL_SPO2, &event->nadir),
                   *fall = g_strdup_printf ("%s%g", isnan (event->nadir.value) ? ">" : "",
                                            round (10 * event->fall) / 10);
  return g_strdup_printf (_ ("Fall of %s points to %s %%"), fall, nadir);
}
