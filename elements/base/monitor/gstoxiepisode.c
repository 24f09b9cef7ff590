/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "display/oxichart.h"
#include "oxipublish.h"
#include "oxiwrappers.h"

#include <math.h>

/**
 * GstOxiEpisode:
 *
 * One alarm for as long as it has one priority, or a change of the limits.
 *
 * It is an item of [property@Monitor:history], and while it is an active alarm also of
 * [property@Monitor:alarms]. An alarm that becomes more or less urgent begins another episode.
 *
 * ```python
 * for episode in monitor.get_history():
 *     print(episode.props.time_text, episode.props.text)
 * ```
 *
 * Since: 0.2
 */
struct _GstOxiEpisode {
  GObject parent;
  OxiEpisode shown;
};

G_DEFINE_FINAL_TYPE (GstOxiEpisode, gst_oxi_episode, G_TYPE_OBJECT);

static void
show (GstOxiEpisode *self, const OxiEpisode *episode)
{
  g_autofree gchar *text = oxi_episode_describe (episode);

  self->shown = *episode;
  oxi_publish (self, "text", text, "active", episode->is_active, "duration",
               floor (episode->end.clock - episode->start.clock), NULL);
}

GstOxiEpisode *
gst_oxi_episode_new (const OxiBedside *bedside, const OxiEpisode *episode)
{
  static const gchar *const names[OXI_N_EPISODE_KINDS] = {
    [OXI_EPISODE_OUTAGE] = "outage",
    [OXI_EPISODE_LIMIT] = "limit",
    [OXI_EPISODE_RULES] = "limit",
    [OXI_EPISODE_PROFILE] = "profile",
  };
  GstOxiEpisode *self = g_object_new (GST_TYPE_OXI_EPISODE, NULL);
  OxiTimeText moment = oxi_bedside_format_moment (bedside, episode->start);

  oxi_publish (self, "name",
               episode->kind == OXI_EPISODE_ALARM ? oxi_shown_alarm_get_name (episode->alarm)
                                                  : names[episode->kind],
               "priority", ABS (episode->level), "time", episode->start.time, "time-text",
               moment.text, NULL);
  show (self, episode);
  return self;
}

gboolean
gst_oxi_episode_stands_for (GstOxiEpisode *self, const OxiEpisode *episode)
{
  const OxiEpisode *own = &self->shown;

  return own->start.clock == episode->start.clock && own->kind == episode->kind &&
         own->alarm == episode->alarm && own->level == episode->level &&
         own->side == episode->side && own->limit_level == episode->limit_level &&
         own->is_active >= episode->is_active;
}

void
gst_oxi_episode_update (GstOxiEpisode *self, const OxiEpisode *episode)
{
  if (self->shown.is_active)
    show (self, episode);
}

static void
gst_oxi_episode_class_init (GstOxiEpisodeClass *klass)
{
  G_OBJECT_CLASS (klass)->get_property = oxi_get_published;

  /**
   * GstOxiEpisode:name:
   *
   * What it is about, for programs. An alarm has its vital's field, or `no_pulse`,
   * `probe_off`, `no_value`, `stalled`, `air`, `no_reference`, `ended`, or for aborted oxygen
   * steps one such as `abort_low_spo2`. A change has `limit` or `profile`. More may
   * be added.
   *
   * Since: 0.2
   */
  oxi_install_text (klass, "name");
  /**
   * GstOxiEpisode:text:
   *
   * What happened, translated, as in “!! SpO2 low (84, limit 90)” with the worst value so far.
   *
   * Since: 0.2
   */
  oxi_install_text (klass, "text");
  /**
   * GstOxiEpisode:priority:
   *
   * The alarm's priority; none for a change.
   *
   * Since: 0.2
   */
  oxi_install_enum (klass, "priority", GST_TYPE_OXI_PRIORITY);
  /**
   * GstOxiEpisode:active:
   *
   * Whether it still goes on.
   *
   * Since: 0.2
   */
  oxi_install_flag (klass, "active", FALSE);
  /**
   * GstOxiEpisode:time:
   *
   * When it began, in seconds of the stream; NaN if that was before the first reading.
   *
   * Since: 0.2
   */
  oxi_install_number (klass, "time");
  /**
   * GstOxiEpisode:time-text:
   *
   * When it began, as the time of day, or in a replay as the time into the recording.
   *
   * Since: 0.2
   */
  oxi_install_text (klass, "time-text");
  /**
   * GstOxiEpisode:duration:
   *
   * The whole seconds that it has lasted.
   *
   * Since: 0.2
   */
  oxi_install_number (klass, "duration");
}

static void
gst_oxi_episode_init (GstOxiEpisode *self)
{
}
