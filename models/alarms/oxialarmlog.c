/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxialarmlog.h"

#include "models/vocabulary/oxierror.h"

#include <math.h>

G_STATIC_ASSERT (OXI_MOST_EPISODES > OXI_N_SHOWN_ALARMS + 1);

static const struct {
  const gchar *name, *text;
} own_alarms[OXI_N_SHOWN_ALARMS - OXI_N_ALARMS] = {
  { "ended", N_ ("Monitoring ended") },
  { "missing", N_ ("Missing since restart") },
  { "namesake", N_ ("Two beds, one name") },
};

const gchar *
oxi_shown_alarm_get_name (guint alarm)
{
  return alarm < OXI_N_ALARMS ? oxi_alarm_get_name (alarm) : own_alarms[alarm - OXI_N_ALARMS].name;
}

gchar *
oxi_shown_alarm_describe (guint alarm, OxiAlarmLevel level)
{
  return alarm < OXI_N_ALARMS ? oxi_alarm_describe (alarm, level)
                              : g_strdup (_ (own_alarms[alarm - OXI_N_ALARMS].text));
}

OxiEpisode *
oxi_alarm_log_find_active (OxiAlarmLog *self, OxiEpisodeKind kind, guint alarm)
{
  for (OxiEpisode *episode = self->episodes; episode < self->episodes + self->length; episode++)
    if (episode->is_active && episode->kind == kind && episode->alarm == alarm)
      return episode;
  return NULL;
}

OxiEpisode *
oxi_alarm_log_add (OxiAlarmLog *self, OxiEpisodeKind kind, guint alarm, OxiInstant moment)
{
  guint kept = self->length;

  if (self->length < OXI_MOST_EPISODES)
    self->length++;
  else
    while (self->episodes[--kept].is_active)
      continue;
  memmove (self->episodes + 1, self->episodes, kept * sizeof (OxiEpisode));
  self->episodes[0] = (OxiEpisode){ .kind = kind,
                                    .alarm = alarm,
                                    .is_active = kind <= OXI_EPISODE_OUTAGE,
                                    .start = moment,
                                    .end = moment,
                                    .worst = { NAN, { NAN, NAN } },
                                    .limit = NAN,
                                    .former = NAN };
  self->revision++;
  return self->episodes;
}

static gdouble
rate_danger (const OxiReading *reading, OxiAlarmLevel level)
{
  if (!isnan (reading->bounds[level < 0 ? OXI_BELOW : OXI_ABOVE]))
    return INFINITY;
  return isnan (reading->value) ? -INFINITY : reading->value * level;
}

OxiEpisode *
oxi_alarm_log_note (OxiAlarmLog *self, guint alarm, OxiAlarmLevel level, const OxiReading *reading,
                    OxiInstant moment)
{
  OxiEpisode *episode = oxi_alarm_log_find_active (self, OXI_EPISODE_ALARM, alarm);

  if (episode) {
    episode->end = moment;
    episode->is_active = level == episode->level;
    self->revision += !episode->is_active;
  }
  if (!level)
    return NULL;
  if (episode && episode->is_active) {
    if (rate_danger (reading, level) > rate_danger (&episode->worst, level))
      episode->worst = *reading;
    return NULL;
  }
  episode = oxi_alarm_log_add (self, OXI_EPISODE_ALARM, alarm, moment);
  episode->level = level;
  episode->worst = *reading;
  return episode;
}

static gchar *
describe_alarm (const OxiEpisode *episode)
{
  g_autofree gchar *name = oxi_shown_alarm_describe (episode->alarm, episode->level);
  g_autoptr (GString) numbers = g_string_new (NULL);

  if (rate_danger (&episode->worst, episode->level) > -INFINITY) {
    g_autofree gchar *worst = oxi_vital_format_reading (episode->alarm, &episode->worst);

    g_string_append (numbers, worst);
  }
  if (!isnan (episode->limit)) {
    g_autofree gchar *limit = oxi_limit_format (episode->limit);

    g_string_append (numbers, numbers->len ? ", " : "");
    g_string_append_printf (numbers, _ ("limit %s"), limit);
  }
  if (numbers->len)
    g_string_append_c (g_string_prepend (numbers, " ("), ')');
  return g_strdup_printf ("%.*s %s%s", ABS (episode->level), "!!!", name, numbers->str);
}

const gchar *
oxi_describe_limit_kind (OxiLimitLevel level, OxiSide side)
{
  static const gchar *const names[OXI_N_LIMIT_LEVELS][OXI_N_SIDES] = {
    { N_ ("Lower limit"), N_ ("Upper limit") },
    { N_ ("Urgent lower limit"), N_ ("Urgent upper limit") },
  };

  return _ (names[level][side]);
}

static gchar *
describe_new_limit (const OxiEpisode *episode)
{
  g_autofree gchar *former = oxi_limit_format (episode->former),
                   *limit = oxi_limit_format (episode->limit);

  return g_strdup_printf (_ ("%s of %s: %s → %s"),
                          oxi_describe_limit_kind (episode->limit_level, episode->side),
                          _ (oxi_vitals[episode->alarm].label), *former ? former : _ ("off"),
                          *limit ? limit : _ ("off"));
}

gchar *
oxi_episode_describe (const OxiEpisode *episode)
{
  switch (episode->kind) {
    case OXI_EPISODE_OUTAGE:
      return g_strdup (_ ("Not monitored"));
    case OXI_EPISODE_LIMIT:
      return describe_new_limit (episode);
    case OXI_EPISODE_RULES:
      return g_strdup_printf (_ ("Limits of %s changed"), _ (oxi_vitals[episode->alarm].label));
    case OXI_EPISODE_PROFILE:
      return g_strdup_printf (_ ("Profile: %s → %s"), oxi_preset_describe ((gint) episode->former),
                              oxi_preset_describe ((gint) episode->limit));
    default:
      return describe_alarm (episode);
  }
}
