/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxichart.h"

#include "models/vocabulary/oxierror.h"

#include <math.h>

#define DAY_S 86400
#define LONGEST_S 1e12

static OxiTimeText
format_seconds (gdouble seconds, gboolean is_time_of_day)
{
  OxiTimeText result = { "--:--:--" };

  if (seconds >= 0 && seconds < LONGEST_S) {
    gint64 whole = is_time_of_day ? fmod (seconds, DAY_S) : seconds;

    g_snprintf (result.text, sizeof result.text, "%0*d:%02d:%02d", is_time_of_day ? 2 : 1,
                (gint) (whole / 3600), (gint) (whole / 60 % 60), (gint) (whole % 60));
  }
  return result;
}

OxiTimeText
oxi_format_duration (gdouble seconds)
{
  OxiTimeText result = format_seconds (round (seconds), FALSE);
  gsize zeros =
      g_str_has_prefix (result.text, "0:0") ? 3 : 2 * g_str_has_prefix (result.text, "0:");

  memmove (result.text, result.text + zeros, sizeof result.text - zeros);
  return result;
}

static gdouble
get_zone_offset (gdouble utc)
{
  g_autoptr (GDateTime) local =
      fabs (utc) < LONGEST_S ? g_date_time_new_from_unix_local (utc) : NULL;

  return local ? (gdouble) g_date_time_get_utc_offset (local) / G_TIME_SPAN_SECOND : NAN;
}

OxiTimeText
oxi_format_time_of_day (gdouble utc)
{
  return format_seconds (utc + get_zone_offset (utc), TRUE);
}

OxiTimeText
oxi_bedside_format_moment (const OxiBedside *self, OxiInstant moment)
{
  return isnan (self->epoch) ? format_seconds (moment.time, FALSE)
                             : oxi_format_time_of_day (self->epoch + moment.clock);
}

static gdouble
count_days (gdouble utc)
{
  return floor ((utc + get_zone_offset (utc)) / DAY_S);
}

OxiTimeText
oxi_bedside_format_past (const OxiBedside *self, OxiInstant moment, gdouble now)
{
  OxiTimeText result = oxi_bedside_format_moment (self, moment);
  gdouble utc = self->epoch + moment.clock;

  if (count_days (utc) < count_days (self->epoch + now)) {
    g_autoptr (GDateTime) local = g_date_time_new_from_unix_local (utc);
    g_autofree gchar *text = g_date_time_format (local, "%F %T");

    g_strlcpy (result.text, text, sizeof result.text);
  }
  return result;
}

OxiTimeText
oxi_bedside_format_episode (const OxiBedside *self, const OxiEpisode *episode)
{
  if (episode->kind > OXI_EPISODE_OUTAGE)
    return (OxiTimeText){ "" };
  return oxi_format_duration (isnan (self->epoch) ? episode->end.time - episode->start.time
                                                  : episode->end.clock - episode->start.clock);
}

gchar *
oxi_describe_span (guint span)
{
  guint minutes = oxi_trend_spans[span] / 60;

  return minutes < 60 ? g_strdup_printf (_ ("%u min"), minutes)
                      : g_strdup_printf (_ ("%u h"), minutes / 60);
}

static void
place_ticks (OxiChart *self, const OxiBedside *bedside, gdouble end, guint span)
{
  static const guint steps[OXI_N_SPANS] = { 180, 900, 3600, 3 * 3600 };
  gdouble length = oxi_trend_spans[span], start = end - length,
          utc = bedside->epoch + bedside->origin + end,
          shift = isnan (bedside->epoch) ? 0 : utc + get_zone_offset (utc) - end,
          first = steps[span] * ceil (MAX (start + shift, 0) / steps[span]) - shift;

  for (self->n_ticks = 0; self->n_ticks < OXI_MOST_TICKS; self->n_ticks++) {
    gdouble time = first + self->n_ticks * steps[span];

    if (!(time <= end))
      return;

    /* A second later, so that no rounding shows the minute before. */
    OxiTimeText label =
        oxi_bedside_format_moment (bedside, (OxiInstant){ bedside->origin + time + 1, time + 1 });
    *strrchr (label.text, ':') = '\0';
    self->ticks[self->n_ticks].place = (time - start) / length;
    self->ticks[self->n_ticks].label = label;
  }
}

static void
place_outages (OxiChart *self, const OxiBedside *bedside, gdouble end, guint span)
{
  gdouble length = oxi_trend_spans[span], start = bedside->origin + end - length;

  self->n_outages = 0;
  for (guint i = 0; i < bedside->history.length; i++) {
    const OxiEpisode *episode = &bedside->history.episodes[i];

    if (episode->kind == OXI_EPISODE_OUTAGE && !episode->is_active && episode->end.clock > start) {
      self->outages[self->n_outages].from = CLAMP ((episode->start.clock - start) / length, 0, 1);
      self->outages[self->n_outages++].to = MIN ((episode->end.clock - start) / length, 1);
    }
  }
}

static void
widen (OxiChart *self, OxiVital vital, gdouble value)
{
  gdouble step = vital < OXI_N_LARGE_VITALS ? 20 : 5;

  self->low = fmin (self->low, step * floor (value / step));
  self->high = fmax (self->high, step * ceil (value / step));
}

void
oxi_chart_init (OxiChart *self, const OxiBedside *bedside, OxiVital vital, guint span)
{
  const OxiTrend *trend = oxi_bedside_get_trend (bedside, vital);

  self->low = vital == OXI_VITAL_SPO2      ? 80
              : vital < OXI_N_LARGE_VITALS ? 60
              : vital == OXI_VITAL_CHB     ? 10
                                           : 0;
  self->high = vital < OXI_N_LARGE_VITALS ? 100 : 15;
  self->has_off_scale = FALSE;
  for (guint i = 0; i < OXI_TREND_POINTS; i++) {
    OxiTrendPoint point = self->points[i] = oxi_trend_get (trend, span, i);

    widen (self, vital, point.lowest);
    widen (self, vital, point.highest);
    self->has_off_scale |= point.is_off_scale[OXI_BELOW] || point.is_off_scale[OXI_ABOVE];
  }
  for (guint side = 0; side < OXI_N_SIDES; side++)
    widen (self, vital, bedside->view.limits[vital][side]);
  for (guint level = 0; level < OXI_N_LIMIT_LEVELS; level++) {
    for (guint side = 0; side < OXI_N_SIDES; side++) {
      gdouble limit = oxi_view_get_limit (&bedside->view, vital, level, side);

      self->limits[level][side] = limit >= self->low && limit <= self->high ? limit : NAN;
    }
  }
  place_ticks (self, bedside, trend->end, span);
  place_outages (self, bedside, trend->end, span);
}
