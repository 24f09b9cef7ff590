/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxialarms.h"

#define OXI_MOST_EPISODES 64

/* A display has these alarms besides those of the rows. */
enum {
  OXI_ALARM_ENDED = OXI_N_ALARMS,
  /* The bed was there before the monitor started anew. */
  OXI_ALARM_MISSING,
  OXI_ALARM_NAMESAKE,
  OXI_N_SHOWN_ALARMS
};

/* As oxi_alarm_get_name() and oxi_alarm_describe(), for these too. */
const gchar *oxi_shown_alarm_get_name (guint alarm);
gchar *oxi_shown_alarm_describe (guint alarm, OxiAlarmLevel level);

/* By the display's own clock, and by the rows' time. */
typedef struct {
  gdouble clock, time;
} OxiInstant;

typedef enum {
  /* One alarm, for as long as it had one level. */
  OXI_EPISODE_ALARM,
  /* From the last row before a restart to the first one after it. */
  OXI_EPISODE_OUTAGE,
  /* The rest take no time. A limit of a vital has changed, or else something about its limits that
   * rows do not tell, such as a delay. */
  OXI_EPISODE_LIMIT,
  OXI_EPISODE_RULES,
  OXI_EPISODE_PROFILE,
  OXI_N_EPISODE_KINDS
} OxiEpisodeKind;

typedef struct {
  OxiEpisodeKind kind;
  /* The alarm or the vital. Only an alarm has a level. */
  guint alarm;
  OxiAlarmLevel level;
  gboolean is_active;
  OxiInstant start, end;
  OxiReading worst;
  /* The limit that an alarm has passed, or the new limit or preset and the former one; or NaN. */
  gdouble limit, former;
  /* Which limit has changed. */
  OxiSide side;
  OxiLimitLevel limit_level;
} OxiEpisode;

/* The newest first. It starts zeroed, and when full forgets the oldest that has ended. */
typedef struct {
  guint length;
  /* Grows whenever an episode begins or ends. */
  guint revision;
  OxiEpisode episodes[OXI_MOST_EPISODES];
} OxiAlarmLog;

/* Adds one with nothing known of it yet. The pointer lasts until the next is added. */
OxiEpisode *oxi_alarm_log_add (OxiAlarmLog *self, OxiEpisodeKind kind, guint alarm,
                               OxiInstant moment);
/* NULL if there is none. */
OxiEpisode *oxi_alarm_log_find_active (OxiAlarmLog *self, OxiEpisodeKind kind, guint alarm);
/* Takes what is known of an @alarm at a @moment. Returns its episode if that begins now. */
OxiEpisode *oxi_alarm_log_note (OxiAlarmLog *self, guint alarm, OxiAlarmLevel level,
                                const OxiReading *reading, OxiInstant moment);
/* As in "Urgent lower limit". */
const gchar *oxi_describe_limit_kind (OxiLimitLevel level, OxiSide side);
/* As in "!! SpO2 low (84, limit 90)" or "Lower limit of SpO2: 90 → 88". */
gchar *oxi_episode_describe (const OxiEpisode *episode);
