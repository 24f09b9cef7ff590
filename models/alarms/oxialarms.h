/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/vocabulary/oxistatus.h"
#include "oxilimits.h"

/* An alarm is a vital's, numbered as the vital is, or one of these. */
enum {
  OXI_ALARM_NO_PULSE = OXI_N_VITALS,
  OXI_ALARM_PROBE_OFF,
  OXI_ALARM_NO_VALUE,
  OXI_ALARM_STALLED,
  /* The rest are a procedure's. */
  OXI_ALARM_AIR,
  OXI_ALARM_NO_REFERENCE,
  /* One for each reason to abort the oxygen steps, in the order of OxiProtocolState. */
  OXI_ALARM_FIRST_ABORT,
  OXI_ALARM_LAST_ABORT = OXI_ALARM_FIRST_ABORT + 4,
  OXI_N_ALARMS
};

/* The seconds without a fresh value after which ISO 80601-2-61 wants that shown. */
#define OXI_FRESH_S 30.0
/* After so many, a lost vital is of medium priority. */
#define OXI_LONG_LOST_S 120.0
/* Rows may be far apart by design, so they are overdue only once so many were missed. */
#define OXI_MISSED_ROWS 2.5

#define OXI_SILENCE_FIELD "silence_left"
#define OXI_PROTOCOL_FIELD "protocol_state"

/* A priority, negative for a vital that is too low. */
typedef gint OxiAlarmLevel;

/* Which of a vital's first and urgent limits its alarm of this @level is about. */
gdouble oxi_find_passed_limit (OxiAlarmLevel level, const gdouble first[OXI_N_SIDES],
                               const gdouble urgent[OXI_N_SIDES]);

/* Whether both are alarms in the same direction, and the first is no more urgent. */
gboolean oxi_alarm_level_is_within (OxiAlarmLevel level, OxiAlarmLevel other);

typedef struct {
  /* The last two: a value has passed the limit, and the newest known one is still past it. */
  gboolean is_active, is_pending, is_beyond;
  /* For how long the value has been beyond the limit, and for how long it has been well since. */
  gdouble beyond, recovered;
  /* From 0 to 1: how much a second at the last known value counts towards later excursions. */
  gdouble depth;
  /* In seconds of the delay: what this excursion will leave behind, and what earlier ones have. */
  gdouble harm, earlier_harm;
  /* The alarm began before the delay had run, because of those. */
  gboolean is_relapse;
} OxiLimitState;

/* It starts zeroed. */
typedef struct {
  OxiAlarmLevel levels[OXI_N_ALARMS];
  /* Until when they are silenced, and each up to which level. */
  gdouble silent_until;
  OxiAlarmLevel silenced_level[OXI_N_ALARMS];

  /* The vitals that the pipeline is meant to give; the caller sets these. */
  gboolean is_offered[OXI_N_VITALS];

  /* What the row says of a procedure, which the caller sets too: the OxiProtocolState or NaN, and
   * whether a reference is being taken, or none has been yet. */
  gdouble protocol_state;
  gboolean is_capturing, awaits_reference;

  /* From the taking of references to the next SvO2. */
  gboolean is_preparing;
  gdouble patient_until, air_until;
  gdouble now, fresh_at[OXI_N_VITALS], any_fresh_at, gap_time;
  gboolean has_been_precise[OXI_N_VITALS];
  OxiLimitState states[OXI_N_VITALS][OXI_N_SIDES][OXI_N_PRIORITIES];
} OxiAlarms;

/* The more urgent of two levels. */
OxiAlarmLevel oxi_alarm_level_max (OxiAlarmLevel level, OxiAlarmLevel other);
/* Whether a field is `alarm` or one of the alarms' own, which no stage may blank or lower. */
gboolean oxi_field_is_alarm (const gchar *field);

/* Forgets all but what is offered. */
void oxi_alarms_reset (OxiAlarms *self);
/* Takes the next row, @elapsed seconds after the last, with a reading and an estimate for each
 * vital. */
void oxi_alarms_process (OxiAlarms *self, const OxiLimits *limits, gdouble elapsed,
                         const OxiReading *readings, const OxiEstimatedValue *estimates,
                         OxiStatus status, gboolean is_stalled);
/* Silences those that are active now, and no later or more urgent one. */
void oxi_alarms_silence (OxiAlarms *self, gdouble seconds);
/* In seconds; NaN while no alarm is silenced. */
gdouble oxi_alarms_get_silence_left (const OxiAlarms *self);
/* The highest priority, of all alarms or of those that are not silenced. */
OxiPriority oxi_alarms_get_priority (const OxiAlarms *self, gboolean only_audible);

/* The alarm for an OxiProtocolState, or -1 if that is no abort. */
gint oxi_alarm_find_abort (gdouble protocol_state);
/* The field without which a stream cannot have this alarm, or NULL. */
const gchar *oxi_alarm_get_subject (guint alarm);
/* As in "spo2" or "probe_off". */
const gchar *oxi_alarm_get_name (guint alarm);
/* For people, as in "SpO2 low". */
gchar *oxi_alarm_describe (guint alarm, OxiAlarmLevel level);
