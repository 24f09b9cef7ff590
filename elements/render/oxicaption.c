/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxicaption.h"

#include "display/oxichart.h"
#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxiflagtext.h"

#include <math.h>

const OxiShownLimit oxi_shown_limits[] = { { OXI_LIMIT_URGENT, OXI_ABOVE },
                                           { OXI_LIMIT_FIRST, OXI_ABOVE },
                                           { OXI_LIMIT_FIRST, OXI_BELOW },
                                           { OXI_LIMIT_URGENT, OXI_BELOW } };

/* IEC 60601-1-8: red at 1.4 to 2.8 Hz, yellow at 0.4 to 0.8 Hz, and steady cyan. */
gboolean
oxi_flash_is_dark (OxiPriority priority, gdouble now)
{
  static const gdouble hertz[OXI_N_PRIORITIES] = { 0, 0, 0.6, 2 };

  return fmod (now * hertz[priority], 1) >= 0.5;
}

gchar *
oxi_caption_vital (const OxiView *view, OxiVital vital)
{
  OxiAlarmLevel level = view->alarms[vital];

  return g_strdup_printf ("%s %s%s", _ (oxi_vitals[vital].label), oxi_vitals[vital].unit,
                          !level      ? ""
                          : level < 0 ? " ▼"
                                      : " ▲");
}

gchar *
oxi_caption_trend (OxiVital vital, guint span)
{
  g_autofree gchar *length = oxi_describe_span (span);

  return g_strdup_printf ("%s, %s", _ (oxi_vitals[vital].label), length);
}

gchar *
oxi_caption_gaps (const OxiBedside *bedside, OxiVital vital, guint span)
{
  GString *text = g_string_new (NULL);
  OxiChart chart;

  oxi_chart_init (&chart, bedside, vital, span);
  if (chart.has_off_scale)
    oxi_list_append (text, _ ("Off the scale"));
  if (chart.n_outages)
    oxi_list_append (text, _ ("Not monitored"));
  return g_string_free (text, FALSE);
}

gchar *
oxi_caption_episode (const OxiBedside *bedside, const OxiEpisode *episode, gdouble now)
{
  g_autofree gchar *text = oxi_episode_describe (episode);

  return g_strdup_printf (
      "%s   %s   %s%s", oxi_bedside_format_past (bedside, episode->start, now).text, text,
      oxi_bedside_format_episode (bedside, episode).text, episode->is_active ? " …" : "");
}
