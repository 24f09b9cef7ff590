/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-oxialarm
 *
 * Watches the vitals, and adds the alarms to each row. Every change is also posted on the bus, as
 * an element message named `oxi-alarm`. While a source is stalled it makes a row without values
 * each second, so that what follows learns of it.
 *
 * |[
 * gst-launch-1.0 -q oxitestsrc spo2=85 duration=40 ! oxivitals ! oxialarm limits="spo2 below 88" \
 *     ! oxicsvsink fields=time,spo2,alarm
 * ]|
 */

#include "gstoxialarm.h"

#include "elements/common/gstoxilatervital.h"
#include "models/alarms/oxialarms.h"
#include "models/ecmo/oxireference.h"
#include "models/vocabulary/oxinames.h"

#include <math.h>

typedef struct {
  gint time, status, protocol_state, capturing, reference_fault;
  OxiReadingFields vitals[OXI_N_VITALS];
  guint highest, audible, profile, silence_left, alarms[OXI_N_ALARMS];
  gboolean has_alarm[OXI_N_ALARMS];
  guint limits[OXI_N_LIMIT_LEVELS][OXI_N_VITALS][OXI_N_SIDES];
} Fields;

struct _GstOxiAlarm {
  GstOxiFilter parent;
  /* Under the object lock. */
  gchar *rules;
  OxiPreset preset;
  gdouble silence_time, stall_time;
  GstClockID watchdog;
  gboolean should_silence;
  /* The vitals that only a later stage gives, and that no later oxialarm watches. */
  gboolean is_unwatched[OXI_N_VITALS];

  /* Under the stream lock. */
  Fields fields;
  OxiLimits limits;
  OxiAlarms alarms;
  gboolean has_limits, is_stalled, was_stalled;
  /* What an oxialarm further upstream said last. */
  OxiAlarmLevel earlier[OXI_N_ALARMS], earlier_highest, earlier_audible;
  /* The last row's time; the watchdog's ticks since then; and the seconds between rows, or NaN. */
  gdouble last_time, quiet, interval;
};

G_DEFINE_FINAL_TYPE (GstOxiAlarm, gst_oxi_alarm, GST_TYPE_OXI_FILTER);

static gboolean
load_limits (GstOxiAlarm *self, const GstOxiInfo *info, GError **error)
{
  g_autofree gchar *rules = NULL;
  OxiPreset preset;
  OxiLimits limits;

  g_object_get (self, "limits", &rules, "profile", &preset, NULL);
  if (!oxi_limits_init (&limits, preset, rules, error))
    return FALSE;
  for (guint vital = 0; vital < OXI_N_VITALS; vital++)
    if (limits.is_named[vital] &&
        gst_oxi_info_require_field (info, oxi_vitals[vital].field, error) < 0)
      return FALSE;
  self->limits = limits;
  self->has_limits = TRUE;
  return TRUE;
}

static guint
add_field (GstOxiInfo *info, const gchar *prefix, guint alarm)
{
  g_autofree gchar *name = g_strconcat (prefix, oxi_alarm_get_name (alarm), NULL);

  return gst_oxi_info_declare_field (info, name, "", OXI_STATUS_OK);
}

static void
add_limit_fields (Fields *fields, GstOxiInfo *info, OxiLimitLevel level, OxiVital vital)
{
  for (guint side = 0; side < OXI_N_SIDES; side++)
    fields->limits[level][vital][side] = add_field (info, oxi_limit_prefixes[level][side], vital);
}

static gboolean
setup (GstOxiFilter *filter, GstOxiInfo *info, GError **error)
{
  GstOxiAlarm *self = GST_OXI_ALARM (filter);
  Fields *fields = &self->fields;
  g_autoptr (GError) cause = NULL;
  gboolean follows_another = gst_oxi_info_find_field (info, "alarm") >= 0;

  /* A slip of the keyboard must not end the monitoring. */
  if (!load_limits (self, info, self->has_limits ? &cause : error) && !self->has_limits)
    return FALSE;
  if (cause)
    GST_ELEMENT_WARNING (self, RESOURCE, SETTINGS, (_ ("%s; the old limits stay"), cause->message),
                         (NULL));

  fields->time = gst_oxi_info_require_field (info, "time", error);
  fields->status = gst_oxi_info_find_field (info, "status");
  fields->protocol_state = gst_oxi_info_find_field (info, OXI_PROTOCOL_FIELD);
  fields->capturing = gst_oxi_info_find_field (info, "capturing");
  fields->reference_fault = gst_oxi_info_find_field (info, "reference_fault");
  for (guint alarm = 0; alarm < OXI_N_ALARMS; alarm++) {
    const gchar *subject = oxi_alarm_get_subject (alarm);

    fields->has_alarm[alarm] = !subject || gst_oxi_info_find_field (info, subject) >= 0;
  }
  fields->highest = gst_oxi_info_declare_field (info, "alarm", "", OXI_STATUS_OK);
  fields->audible = gst_oxi_info_declare_field (info, "alarm_audible", "", OXI_STATUS_OK);
  for (guint vital = 0; vital < OXI_N_VITALS; vital++) {
    fields->vitals[vital] =
        oxi_find_reading (gst_oxi_info_get_fields (info), oxi_vitals[vital].field);
    self->alarms.is_offered[vital] = fields->vitals[vital].value >= 0;
    if (fields->vitals[vital].value >= 0) {
      fields->alarms[vital] = add_field (info, "alarm_", vital);
      add_limit_fields (fields, info, OXI_LIMIT_FIRST, vital);
      if (follows_another && oxi_limits_cover (&self->limits, vital))
        gst_oxi_tell_earlier_alarms (filter, oxi_vitals[vital].field, TRUE);
    }
  }
  for (guint alarm = OXI_N_VITALS; alarm < OXI_ALARM_AIR; alarm++)
    fields->alarms[alarm] = add_field (info, "alarm_", alarm);
  for (guint vital = 0; vital < OXI_N_VITALS; vital++)
    if (fields->vitals[vital].value >= 0)
      add_limit_fields (fields, info, OXI_LIMIT_URGENT, vital);
  fields->profile = gst_oxi_info_declare_field (info, OXI_PROFILE_FIELD, "", OXI_STATUS_OK);
  fields->silence_left = gst_oxi_info_declare_field (info, OXI_SILENCE_FIELD, "", OXI_STATUS_OK);
  for (guint alarm = OXI_ALARM_AIR; alarm < OXI_N_ALARMS; alarm++)
    if (fields->has_alarm[alarm])
      fields->alarms[alarm] = add_field (info, "alarm_", alarm);
  return fields->time >= 0;
}

static void
post_change (GstOxiAlarm *self, guint alarm, OxiAlarmLevel old, gdouble value)
{
  OxiAlarmLevel level = self->alarms.levels[alarm];
  g_autofree gchar *text = oxi_alarm_describe (alarm, level ? level : old);
  GstStructure *structure = gst_structure_new (
      "oxi-alarm", "name", G_TYPE_STRING, oxi_alarm_get_name (alarm), "priority", G_TYPE_STRING,
      oxi_priority_names[ABS (level)], "level", G_TYPE_INT, level, "time", G_TYPE_DOUBLE,
      self->last_time, "value", G_TYPE_DOUBLE, value, "text", G_TYPE_STRING, text, NULL);

  GST_OXI_DEBUG (self, "at %g s the alarm %s goes from %s to %s", self->last_time,
                 oxi_alarm_get_name (alarm), oxi_priority_names[ABS (old)],
                 oxi_priority_names[ABS (level)]);
  gst_element_post_message (GST_ELEMENT (self),
                            gst_message_new_element (GST_OBJECT (self), structure));
}

/* A vital out of this element's sight counts as one that never comes. */
static void
follow_requests (GstOxiAlarm *self)
{
  gboolean is_unwatched[OXI_N_VITALS];

  GST_OBJECT_LOCK (self);
  gdouble silence = self->should_silence ? self->silence_time : 0;
  self->should_silence = FALSE;
  memcpy (is_unwatched, self->is_unwatched, sizeof is_unwatched);
  GST_OBJECT_UNLOCK (self);

  if (silence > 0) {
    GST_OXI_DEBUG (self, "silences the active alarms for %g s", silence);
    oxi_alarms_silence (&self->alarms, silence);
  }
  for (guint vital = 0; vital < OXI_N_VITALS; vital++) {
    if (self->fields.vitals[vital].value >= 0)
      continue;

    gboolean is_missed = is_unwatched[vital] && oxi_limits_cover (&self->limits, vital);
    if (is_missed && !self->alarms.is_offered[vital])
      GST_ELEMENT_WARNING (self, STREAM, FORMAT,
                           (_ ("%s has a limit, but comes from a later stage and is not watched. "
                               "Put oxialarm after that stage"),
                            oxi_vitals[vital].field),
                           (NULL));
    self->alarms.is_offered[vital] = is_missed;
  }
}

static void
log_vital (GstOxiAlarm *self, OxiVital vital, const OxiReading *reading)
{
  const gchar *field = oxi_vitals[vital].field;
  gint off_scale = oxi_reading_find_side (reading);

  if (off_scale >= 0)
    GST_OXI_LOG (self, "%s is off the scale, %s %g", field, oxi_side_names[off_scale],
                 reading->bounds[off_scale]);
  else if (isnan (reading->value) && self->alarms.is_offered[vital])
    GST_OXI_LOG (self, "%s has had no value for %g s", field,
                 self->alarms.now - self->alarms.fresh_at[vital]);
  for (guint side = 0; side < OXI_N_SIDES; side++) {
    for (guint priority = OXI_PRIORITY_LOW; priority < OXI_N_PRIORITIES; priority++) {
      const OxiLimitState *state = &self->alarms.states[vital][side][priority];
      const OxiLimit *limit = &self->limits.at[vital][side][priority];

      if (state->is_pending)
        GST_OXI_LOG (self,
                     "%s is %g, and was %s %g for %g s; the %s alarm needs %g s, less %.1f s for "
                     "earlier excursions, and ends %g inside the limit",
                     field, reading->value, oxi_side_names[side], limit->threshold, state->beyond,
                     oxi_priority_names[priority], limit->delay, state->earlier_harm,
                     limit->hysteresis);
    }
  }
}

static void
log_evidence (GstOxiAlarm *self, const OxiReading *readings, OxiStatus status)
{
  g_autofree gchar *text = gst_oxi_status_to_string (status);

  GST_OXI_LOG (self, "at %g s the status is %s; no row for %g s, and a gap for %g s",
               self->last_time, text, self->quiet, self->alarms.gap_time);
  for (guint vital = 0; vital < OXI_N_VITALS; vital++)
    log_vital (self, vital, &readings[vital]);
}

static gdouble
read_field (const gdouble *row, gint field)
{
  return row && field >= 0 ? row[field] : NAN;
}

static void
update_alarms (GstOxiAlarm *self, gdouble elapsed, const gdouble *row)
{
  OxiAlarmLevel old[OXI_N_ALARMS];
  OxiReading readings[OXI_N_VITALS];
  OxiEstimatedValue estimates[OXI_N_VITALS];
  OxiStatus status = row ? oxi_status_from_value (row[self->fields.status]) : OXI_STATUS_OK;

  follow_requests (self);
  memcpy (old, self->alarms.levels, sizeof old);
  for (guint vital = 0; vital < OXI_N_VITALS; vital++) {
    readings[vital] = oxi_read_reading (&self->fields.vitals[vital], row);
    estimates[vital] = oxi_read_estimate (&self->fields.vitals[vital], row);
    if (estimates[vital].is_imprecise)
      GST_OXI_LOG (self, "%s is imprecise: %g, give or take %g", oxi_vitals[vital].field,
                   estimates[vital].value, estimates[vital].uncertainty);
  }
  self->alarms.protocol_state = read_field (row, self->fields.protocol_state);
  self->alarms.is_capturing = read_field (row, self->fields.capturing) > 0;
  self->alarms.awaits_reference =
      read_field (row, self->fields.reference_fault) == OXI_REFERENCE_MISSING;
  oxi_alarms_process (&self->alarms, &self->limits, elapsed, readings, estimates, status,
                      self->is_stalled);
  if (gst_oxi_element_logs (self, GST_LEVEL_LOG))
    log_evidence (self, readings, status);
  self->was_stalled = self->is_stalled;
  for (guint alarm = 0; alarm < OXI_N_ALARMS; alarm++)
    if (self->alarms.levels[alarm] != old[alarm])
      post_change (self, alarm, old[alarm], alarm < OXI_N_VITALS ? readings[alarm].value : NAN);
}

/* An earlier alarm is never lowered, and outlasts the rows that brought it. */
static void
write_level (gdouble *field, OxiAlarmLevel *earlier, OxiAlarmLevel own)
{
  if (fabs (*field) <= OXI_PRIORITY_HIGH)
    *earlier = *field;
  *field = oxi_alarm_level_max (own, *earlier);
}

static void
write_alarms (GstOxiAlarm *self, gdouble *row)
{
  const Fields *fields = &self->fields;

  write_level (&row[fields->highest], &self->earlier_highest,
               oxi_alarms_get_priority (&self->alarms, FALSE));
  write_level (&row[fields->audible], &self->earlier_audible,
               oxi_alarms_get_priority (&self->alarms, TRUE));
  for (guint alarm = 0; alarm < OXI_N_ALARMS; alarm++) {
    if (!fields->has_alarm[alarm])
      continue;
    write_level (&row[fields->alarms[alarm]], &self->earlier[alarm], self->alarms.levels[alarm]);
    for (guint side = 0; alarm < OXI_N_VITALS && side < OXI_N_SIDES; side++) {
      gdouble (*tighter) (gdouble, gdouble) = side == OXI_BELOW ? fmax : fmin;
      gdouble *first = &row[fields->limits[OXI_LIMIT_FIRST][alarm][side]],
              *urgent = &row[fields->limits[OXI_LIMIT_URGENT][alarm][side]];

      *first = tighter (*first, oxi_limits_get_first (&self->limits, alarm, side));
      *urgent = tighter (*urgent, self->limits.at[alarm][side][OXI_PRIORITY_HIGH].threshold);
    }
  }
  row[fields->profile] = oxi_preset_join (self->limits.preset, row[fields->profile]);
  row[fields->silence_left] =
      fmin (row[fields->silence_left], oxi_alarms_get_silence_left (&self->alarms));
}

static OxiStatus
process (GstOxiFilter *filter, gdouble *row)
{
  GstOxiAlarm *self = GST_OXI_ALARM (filter);
  const Fields *fields = &self->fields;
  gdouble elapsed = 1;

  if (self->is_stalled) {
    row[fields->time] = self->last_time;
  } else {
    elapsed = row[fields->time] - self->last_time;
    /* The watchdog has counted the time of a stall. */
    elapsed = isfinite (elapsed) && !self->was_stalled ? MAX (elapsed, 0) : 0;
    self->interval = elapsed > 0 ? elapsed : self->interval;
    self->last_time = row[fields->time];
    self->quiet = 0;
  }
  update_alarms (self, elapsed, row);
  write_alarms (self, row);
  return self->is_stalled ? OXI_STATUS_STALE : OXI_STATUS_OK;
}

static void
reset (GstOxiFilter *filter, gboolean hard)
{
  GstOxiAlarm *self = GST_OXI_ALARM (filter);

  if (!hard)
    return;
  GST_OXI_DEBUG (self, "forgets its alarms, since a stream begins, is flushed or stops");
  for (guint alarm = 0; alarm < OXI_N_ALARMS; alarm++) {
    OxiAlarmLevel old = self->alarms.levels[alarm];

    self->alarms.levels[alarm] = 0;
    if (old)
      post_change (self, alarm, old, NAN);
  }
  oxi_alarms_reset (&self->alarms);
  memset (self->earlier, 0, sizeof self->earlier);
  self->earlier_highest = self->earlier_audible = 0;
  self->has_limits = self->was_stalled = FALSE;
  self->last_time = self->interval = NAN;
  self->quiet = 0;
}

/* Sends a row without values through the element. Before there are caps, only the bus can be told.
 */
static void
report_stall (GstOxiAlarm *self, GstPad *pad)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  g_autoptr (GstEvent) segment = gst_pad_get_sticky_event (pad, GST_EVENT_SEGMENT, 0);
  g_autoptr (GstOxiInfo) info = caps && segment ? gst_oxi_info_new_from_caps (caps, NULL) : NULL;

  self->is_stalled = TRUE;
  if (info) {
    guint count = gst_oxi_info_get_n_fields (info) +
                  gst_oxi_info_get_block_length (info) * gst_oxi_info_get_n_channels (info);
    g_autofree gdouble *row = g_new (gdouble, count);

    for (guint i = 0; i < count; i++)
      row[i] = NAN;
    gst_pad_chain (pad, gst_oxi_buffer_new_row (row, count, self->last_time));
  } else {
    update_alarms (self, 1, NULL);
  }
  self->is_stalled = FALSE;
}

/* While the lock is held, a row is on its way, so the source is not at fault. */
static void
check_source (GstElement *element, gpointer data)
{
  GstOxiAlarm *self = GST_OXI_ALARM (element);
  g_autoptr (GstPad) pad = gst_element_get_static_pad (element, "sink");
  gdouble stall_time;

  g_object_get (self, "stall-time", &stall_time, NULL);
  if (stall_time == 0 || !GST_PAD_STREAM_TRYLOCK (pad))
    return;
  self->quiet++;
  if (!GST_PAD_IS_EOS (pad) && !GST_PAD_IS_FLUSHING (pad) &&
      self->quiet > fmax (stall_time,
                          isnan (self->interval) ? OXI_FRESH_S : OXI_MISSED_ROWS * self->interval))
    report_stall (self, pad);
  GST_PAD_STREAM_UNLOCK (pad);
}

static gboolean
tick (GstClock *clock, GstClockTime time, GstClockID id, gpointer element)
{
  gst_element_call_async (element, check_source, NULL, NULL);
  return TRUE;
}

/* The pipeline's clock may be the stalled source's own, so the system's is used. */
static GstStateChangeReturn
change_state (GstElement *element, GstStateChange transition)
{
  GstOxiAlarm *self = GST_OXI_ALARM (element);

  if (self->watchdog && GST_STATE_TRANSITION_NEXT (transition) != GST_STATE_PLAYING) {
    gst_clock_id_unschedule (self->watchdog);
    g_clear_pointer (&self->watchdog, gst_clock_id_unref);
  } else if (transition == GST_STATE_CHANGE_PAUSED_TO_PLAYING && !self->watchdog) {
    g_autoptr (GstClock) clock = gst_system_clock_obtain ();

    self->watchdog =
        gst_clock_new_periodic_id (clock, gst_clock_get_time (clock) + GST_SECOND, GST_SECOND);
    gst_clock_id_wait_async (self->watchdog, tick, gst_object_ref (self), gst_object_unref);
  }
  return GST_ELEMENT_CLASS (gst_oxi_alarm_parent_class)->change_state (element, transition);
}

static void
silence (GstOxiAlarm *self)
{
  GST_OXI_LOCK_SCOPE (self);

  self->should_silence = TRUE;
}

static void
note_later_vital (GstOxiAlarm *self, const GstStructure *news)
{
  const gchar *field = gst_structure_get_string (news, "field");
  gint vital = field ? oxi_vital_find (field) : -1;
  gboolean is_watched = FALSE;
  GST_OXI_LOCK_SCOPE (self);

  gst_structure_get_boolean (news, "watched", &is_watched);
  if (vital >= 0)
    self->is_unwatched[vital] = !is_watched;
}

/* Both events go on upstream, where there may be another oxialarm. */
static gboolean
src_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  gboolean silences = gst_event_has_name (event, GST_OXI_SILENCE_EVENT);

  if (silences)
    silence (GST_OXI_ALARM (parent));
  if (gst_event_has_name (event, GST_OXI_LATER_VITAL_EVENT))
    note_later_vital (GST_OXI_ALARM (parent), gst_event_get_structure (event));
  return gst_pad_event_default (pad, parent, event) || silences;
}

static void
set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  gst_oxi_object_set_member (object, id, value, pspec);
  gst_oxi_filter_reconfigure (GST_OXI_FILTER (object));
}

static void
finalize (GObject *object)
{
  g_free (GST_OXI_ALARM (object)->rules);
  G_OBJECT_CLASS (gst_oxi_alarm_parent_class)->finalize (object);
}

static void
gst_oxi_alarm_class_init (GstOxiAlarmClass *klass)
{
  static const GEnumValue presets[] = {
    { OXI_PRESET_NONE, "Only the limits that are given", "none" },
    { OXI_PRESET_ADULT, "Limits for an adult", "adult" },
    { OXI_PRESET_NEONATAL, "Limits for a newborn", "neonatal" },
    { 0, NULL, NULL },
  };
  static const GstOxiNumberProperty numbers[] = {
    { "silence-time", "The seconds that a silence lasts",
      G_STRUCT_OFFSET (GstOxiAlarm, silence_time), 1, 600, 120 },
    { "stall-time", "The seconds without a row after which the source is stalled (0: never)",
      G_STRUCT_OFFSET (GstOxiAlarm, stall_time), 0, 3600, 5 },
    { NULL, NULL, 0, 0, 0, 0 },
  };

  G_OBJECT_CLASS (klass)->set_property = set_property;
  G_OBJECT_CLASS (klass)->get_property = gst_oxi_object_get_member;
  G_OBJECT_CLASS (klass)->finalize = finalize;
  GST_ELEMENT_CLASS (klass)->change_state = change_state;
  GST_OXI_FILTER_CLASS (klass)->setup = setup;
  GST_OXI_FILTER_CLASS (klass)->process = process;
  GST_OXI_FILTER_CLASS (klass)->reset = reset;

  gst_oxi_class_add_numbers (klass, 0, numbers, GST_OXI_PARAM_PLAYING);
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiAlarm, preset),
      g_param_spec_enum ("profile", "Profile", "The preset limits",
                         g_enum_register_static ("GstOxiAlarmProfile", presets), OXI_PRESET_ADULT,
                         GST_OXI_PARAM_PLAYING));
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiAlarm, rules),
      g_param_spec_string (
          "limits", "Limits",
          "Changes to the preset, as in \"spo2 below 88, methb above 5 high delay 0\"", NULL,
          GST_OXI_PARAM_PLAYING));
  g_signal_new_class_handler ("silence", G_TYPE_FROM_CLASS (klass),
                              G_SIGNAL_RUN_LAST | G_SIGNAL_ACTION, G_CALLBACK (silence), NULL, NULL,
                              NULL, G_TYPE_NONE, 0);
  gst_element_class_set_static_metadata (
      GST_ELEMENT_CLASS (klass), "Oximetry alarms", "Filter/Analyzer/Oximetry",
      "Raises alarms on vitals and on technical faults", GST_OXI_AUTHOR);
}

static void
gst_oxi_alarm_init (GstOxiAlarm *self)
{
  g_autoptr (GstPad) srcpad = gst_element_get_static_pad (GST_ELEMENT (self), "src");

  gst_pad_set_event_function (srcpad, src_event);
  oxi_limits_init (&self->limits, OXI_PRESET_NONE, NULL, NULL);
  self->last_time = self->interval = NAN;
}
