/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxinightchart.h"

#include "formats/text/oxinumber.h"
#include "formats/text/oxiutc.h"
#include "models/vocabulary/oxierror.h"
#include "oxihtml.h"

#include <gio/gio.h>
#include <math.h>

/* Across, a lane's unit is a second on the clock, so that any stretch is only another viewBox. */
#define HEIGHT 1000
#define HOUR_S 3600
#define MOST_TICKS 10
#define MOST_STRIPS 48
#define LOWEST_BAR 70

typedef struct {
  GString *html;
  OxiNightLayout layout;
  /* The start, in seconds after the midnight before it; 0 without a clock. */
  gint64 origin, end;
} Chart;

static const gchar *const quality_labels[OXI_N_GRADES] = {
  N_ ("value"), N_ ("limited to 100 %"), N_ ("off the scale"), N_ ("artefact"), N_ ("no value"),
};

static gchar *
format_time (const Chart *chart, gint64 time, gboolean with_seconds)
{
  gchar *text = oxi_format_length (chart->layout.has_clock ? time % (gint64) OXI_DAY_S : time);

  if (!with_seconds)
    *strrchr (text, ':') = '\0';
  return text;
}

static Chart
plan_chart (OxiReport *report, const OxiSummary *summary)
{
  Chart chart = { .html = oxi_report_get_html (report) };

  oxi_night_layout_init (&chart.layout, summary, oxi_utc_is_valid (summary->start));
  chart.origin = (gint64) oxi_night_layout_find_origin (&chart.layout, 0);
  chart.end = chart.origin + (gint64) ceil (summary->duration);
  return chart;
}

static glong
place_time (const Chart *chart, gdouble time)
{
  return chart->origin + lround (time);
}

/* A path for each hour, since a browser draws short ones faster. A level run is one line. */
static void
draw_curve (const Chart *chart, guint index, OxiTrace trace)
{
  const gchar *kind = trace == OXI_TRACE_MAIN ? "" : trace == OXI_TRACE_OTHER ? " other" : " edge";
  const OxiLane *lane = &chart->layout.lanes[index];
  glong x = -1, y = -1, drawn_x = -1, hour = -1;
  OxiPiece piece;

  if (!oxi_lane_get_night (lane, trace))
    return;
  g_string_append_printf (chart->html, "<path class=\"curve%s\" d=\"", kind);
  for (guint cursor = 0; oxi_lane_next_piece (lane, trace, &cursor, &piece);) {
    glong from = place_time (chart, piece.start),
          level = lround (oxi_lane_place (lane, piece.value, HEIGHT));
    gboolean is_new_hour = from / HOUR_S != hour;

    if (x != drawn_x && (from != x || level != y || is_new_hour)) {
      g_string_append_printf (chart->html, "h%ld", x - drawn_x);
      drawn_x = x;
    }
    if (is_new_hour && hour >= 0)
      g_string_append_printf (chart->html, "\"/><path class=\"curve%s\" d=\"", kind);
    if (from != x || is_new_hour) {
      y = from == x ? y : level;
      g_string_append_printf (chart->html, "M%ld %ld", from, y);
      drawn_x = from;
    }
    if (level != y)
      g_string_append_printf (chart->html, "v%ld", level - y);
    x = place_time (chart, piece.end);
    y = level;
    hour = from / HOUR_S;
  }
  g_string_append_printf (chart->html, "h%ld\"/>", x - drawn_x);
}

static void
draw_bar (const Chart *chart, gdouble start, gdouble end, gint height)
{
  g_string_append_printf (chart->html, "M%ld %dv-%dH%ldv%dz", place_time (chart, start), HEIGHT,
                          height, place_time (chart, end), height);
}

static void
draw_events (const Chart *chart, guint index)
{
  const GArray *events = oxi_lane_get_events (&chart->layout.lanes[index]);

  if (!events)
    return;
  g_string_append_printf (chart->html, "<path class=\"%s\" d=\"",
                          index == OXI_VITAL_SPO2 ? "fall" : "rise");
  for (guint i = 0; i < events->len; i++)
    draw_bar (chart, g_array_index (events, OxiDip, i).start, g_array_index (events, OxiDip, i).end,
              index == OXI_VITAL_SPO2 ? HEIGHT : HEIGHT / 10);
  g_string_append (chart->html, "\"/>");
}

/* Time without a value is the lane's background. */
static void
draw_quality (const Chart *chart)
{
  OxiGradedRun run;

  for (OxiGrade quality = 0; quality < OXI_GRADE_NO_VALUE; quality++) {
    g_string_append_printf (chart->html, "<path class=\"q%d\" d=\"", quality);
    for (guint cursor = 0; oxi_night_layout_next_run (&chart->layout, &cursor, &run);)
      if (run.grade == quality)
        draw_bar (chart, run.start, run.end, HEIGHT);
    g_string_append (chart->html, "\"/>");
  }
}

static void
append_share (GString *html, const gchar *property, gdouble share)
{
  g_string_append_printf (html, " style=\"%s:", property);
  oxi_number_append (html, round (1e4 * share) / 100, 5);
  g_string_append (html, "%\"");
}

static void
draw_level (const Chart *chart, const OxiLane *lane, gdouble value, gboolean is_low)
{
  g_string_append (chart->html, is_low ? "<i class=\"low\"" : "<i");
  append_share (chart->html, "bottom", 1 - oxi_lane_place (lane, value, 1));
  g_string_append (chart->html, "><b>");
  oxi_number_append (chart->html, value, 5);
  g_string_append (chart->html, "</b></i>");
}

/* SpO2 has its line at 90 %, whatever the steps of the grid. */
static void
draw_scale (const Chart *chart, guint index)
{
  const OxiLane *lane = &chart->layout.lanes[index];

  for (guint i = 0; i <= lane->n_steps; i++) {
    gdouble value = lane->min + lane->step * i;

    if (index != OXI_VITAL_SPO2 || value != oxi_night_levels[0])
      draw_level (chart, lane, value, FALSE);
  }
  if (index == OXI_VITAL_SPO2)
    draw_level (chart, lane, oxi_night_levels[0], TRUE);
}

static void
draw_lane (const Chart *chart, guint index, gint64 from, gint64 to, gboolean is_first)
{
  g_string_append_printf (chart->html, "<div class=\"lane %s\"><span>",
                          index < OXI_LANE_SNR    ? oxi_vitals[index].field
                          : index == OXI_LANE_SNR ? "snr"
                                                  : "quality");
  if (index < OXI_LANE_SNR)
    oxi_html_append (chart->html, "%s<br>%s", _ (oxi_vitals[index].label), oxi_vitals[index].unit);
  else
    oxi_html_append (chart->html, "%s", index == OXI_LANE_SNR ? "SNR" : _ ("Quality"));
  g_string_append (chart->html, "</span>");
  if (index != OXI_LANE_QUALITY)
    draw_scale (chart, index);
  g_string_append_printf (chart->html,
                          "<svg viewBox=\"%ld 0 %ld %d\" preserveAspectRatio=\"none\">",
                          (glong) from, (glong) (to - from), HEIGHT);
  g_string_append_printf (chart->html,
                          is_first ? "<g id=\"lane%u\">" : "<g><use href=\"#lane%u\"/>", index);
  if (is_first && index == OXI_LANE_QUALITY) {
    draw_quality (chart);
  } else if (is_first) {
    draw_events (chart, index);
    for (OxiTrace trace = 0; trace < OXI_N_TRACES; trace++)
      draw_curve (chart, index, trace);
  }
  g_string_append (chart->html, "</g></svg></div>\n");
}

static void
draw_axis (const Chart *chart, gint64 from, gint64 to)
{
  OxiTicks ticks = oxi_ticks_fit (from, to, MOST_TICKS);

  g_string_append (chart->html, "<div class=\"axis\">");
  for (gint64 time = ticks.first; time <= to; time += ticks.step) {
    g_autofree gchar *label = format_time (chart, time, ticks.step < 60);

    g_string_append (chart->html, "<i");
    append_share (chart->html, "left", (gdouble) (time - from) / (to - from));
    g_string_append_printf (chart->html, "><b>%s</b></i>", label);
  }
  g_string_append (chart->html, "</div>");
}

static void
embed (GString *html, const gchar *tag, const gchar *resource)
{
  g_autoptr (GBytes) text = g_resources_lookup_data (resource, 0, NULL);

  g_string_append_printf (html, "<%s>\n%s</%s>\n", tag,
                          (const gchar *) g_bytes_get_data (text, NULL), tag);
}

static void
draw_legend (const Chart *chart)
{
  const OxiSummary *summary = chart->layout.summary;
  gboolean has_edges = FALSE, has_other = FALSE;

  for (guint i = 0; i < OXI_N_VITALS; i++) {
    has_edges |= oxi_lane_get_night (&chart->layout.lanes[i], OXI_TRACE_LOW) != NULL;
    has_other |= chart->layout.lanes[i].other != NULL;
  }
  g_string_append (chart->html, "<p class=\"legend\">");
  if (has_other)
    oxi_html_append (chart->html,
                     "<span><b class=\"spo2\">━</b><b class=\"pulse_rate\">━</b> %s</span> "
                     "<span><b class=\"other\">━</b> %s</span> ",
                     oxi_summary_name_source (summary, summary->preferred),
                     oxi_summary_name_source (summary, !summary->preferred));
  if (has_edges)
    oxi_html_append (chart->html, "<span><b class=\"edge\">━</b> %s</span> ",
                     _ ("± one standard deviation"));
  if (oxi_lane_get_events (&chart->layout.lanes[OXI_VITAL_SPO2]))
    oxi_html_append (chart->html, "<span><b class=\"fall\">■</b> %s</span> ", _ ("desaturation"));
  if (oxi_lane_get_events (&chart->layout.lanes[OXI_VITAL_PULSE_RATE]))
    oxi_html_append (chart->html, "<span><b class=\"rise\">■</b> %s</span> ", _ ("pulse rise"));
  for (OxiGrade quality = 0; quality < OXI_N_GRADES; quality++)
    oxi_html_append (chart->html, "<span><b class=\"q%d\">■</b> %s</span> ", quality,
                     _ (quality_labels[quality]));
  oxi_html_append (chart->html, "<span>%s</span></p>\n",
                   chart->layout.has_clock ? _ ("Clock time") : _ ("Time from the start"));
}

void
oxi_night_chart_add_overview (OxiReport *report, const OxiSummary *summary)
{
  Chart chart = plan_chart (report, summary);

  embed (chart.html, "style", "/gst-oximetry/night.css");
  oxi_html_append (chart.html,
                   "<p id=\"zoom\" hidden><button value=\"in\">%s</button> "
                   "<button value=\"out\">%s</button> <button value=\"earlier\">%s</button> "
                   "<button value=\"later\">%s</button> <button value=\"all\">%s</button> %s</p>\n",
                   _ ("Zoom in"), _ ("Zoom out"), _ ("Earlier"), _ ("Later"), _ ("Show all"),
                   _ ("Or drag across the chart, or click a desaturation."));
  g_string_append_printf (
      chart.html, "<div class=\"chart\" id=\"night\" data-from=\"%ld\" data-to=\"%ld\"%s>",
      (glong) chart.origin, (glong) chart.end, chart.layout.has_clock ? " data-clock" : "");
  for (guint i = 0; i < OXI_N_LANES; i++)
    if (chart.layout.lanes[i].night)
      draw_lane (&chart, i, chart.origin, chart.end, TRUE);
  draw_axis (&chart, chart.origin, chart.end);
  g_string_append (chart.html, "</div>\n");
  draw_legend (&chart);
  embed (chart.html, "script", "/gst-oximetry/night.js");
}

void
oxi_night_chart_add_hours (OxiReport *report, const OxiSummary *summary)
{
  static const guint shown[] = { OXI_VITAL_SPO2, OXI_VITAL_PULSE_RATE, OXI_VITAL_SVO2,
                                 OXI_LANE_QUALITY };
  Chart chart = plan_chart (report, summary);

  if (summary->duration <= HOUR_S || summary->duration > MOST_STRIPS * HOUR_S)
    return;
  g_string_append (chart.html, "<section class=\"hours\">");
  oxi_report_add_heading (report, "%s", _ ("Hour by hour"));
  for (gint64 from = chart.origin / HOUR_S * HOUR_S; from < chart.end; from += HOUR_S) {
    g_string_append (chart.html, "<div class=\"chart\">");
    for (guint i = 0; i < G_N_ELEMENTS (shown); i++)
      if (chart.layout.lanes[shown[i]].night)
        draw_lane (&chart, shown[i], from, from + HOUR_S, FALSE);
    draw_axis (&chart, from, from + HOUR_S);
    g_string_append (chart.html, "</div>\n");
  }
  g_string_append (chart.html, "</section>\n");
}

void
oxi_night_chart_add_histogram (OxiReport *report, const OxiSummary *summary)
{
  const OxiNight *night = oxi_summary_find_night (summary, OXI_VITAL_SPO2);
  GString *html = oxi_report_get_html (report);
  gdouble bars[101] = { 0 }, highest = 0;

  if (!night || night->valid == 0)
    return;
  for (guint level = 0; level <= 100; level++) {
    bars[MAX (level, LOWEST_BAR)] += 100 * night->histogram[level] / night->valid;
    highest = MAX (highest, bars[MAX (level, LOWEST_BAR)]);
  }
  oxi_html_append (html, "<p><b>%s</b></p><div class=\"histogram\">",
                   _ ("Share of the time at each SpO2, in %"));
  for (guint level = LOWEST_BAR; level <= 100; level++) {
    g_string_append (html, level < oxi_night_levels[0] ? "<i class=\"low\"" : "<i");
    append_share (html, "height", bars[level] / highest);
    g_string_append_c (html, '>');
    if (bars[level] >= 0.5)
      g_string_append_printf (html, "<span>%ld</span>", lround (bars[level]));
    if (level % 5 == 0)
      g_string_append_printf (html, "<b>%s%u</b>", level == LOWEST_BAR ? "≤" : "", level);
    g_string_append (html, "</i>");
  }
  g_string_append (html, "</div>\n");
}

/* In blocks, each with its header, which fill the width of a screen or a sheet. */
void
oxi_night_chart_add_events (OxiReport *report, const OxiSummary *summary)
{
  const gchar *titles[] = { _ ("Start"), _ ("Length, s"), _ ("Fall"), _ ("Nadir"),
                            _ ("Area, %·s") };
  const gchar *off_scale_marks[] = { "", "&gt;", "&lt;", "&gt;" };
  const guint block = 20;
  Chart chart = plan_chart (report, summary);
  const GArray *events = oxi_lane_get_events (&chart.layout.lanes[OXI_VITAL_SPO2]);

  if (!events || events->len == 0)
    return;
  oxi_report_add_heading (report, "%s", _ ("Desaturations"));
  g_string_append (chart.html, "<div class=\"list\">");
  for (guint i = 0; i < events->len; i++) {
    const OxiDip *dip = &g_array_index (events, OxiDip, i);
    g_autofree gchar *start = format_time (&chart, place_time (&chart, dip->start), TRUE);
    const OxiTally *tally = &chart.layout.lanes[OXI_VITAL_SPO2].night->tallies[OXI_VITAL_SPO2];
    gboolean is_off_scale = tally->beyond[OXI_BELOW] > 0 && dip->nadir < tally->bounds[OXI_BELOW];
    const gdouble figures[] = { round (dip->end - dip->start), round (10 * dip->fall) / 10,
                                round (10 * dip->nadir) / 10, round (dip->area) };

    for (guint t = 0; i % block == 0 && t < G_N_ELEMENTS (titles); t++)
      oxi_html_append (chart.html, t ? "<th>%s</th>" : "<table><tr><th>%s</th>", titles[t]);
    g_string_append_printf (
        chart.html, "<tr><th><a href=\"#night\" data-from=\"%ld\" data-to=\"%ld\">%s</a></th>",
        place_time (&chart, dip->start), place_time (&chart, dip->end), start);
    for (guint f = 0; f < G_N_ELEMENTS (figures); f++) {
      g_string_append_printf (chart.html, "<td>%s", is_off_scale ? off_scale_marks[f] : "");
      oxi_number_append (chart.html, figures[f], 5);
      g_string_append (chart.html, "</td>");
    }
    g_string_append (chart.html,
                     (i + 1) % block && i + 1 < events->len ? "</tr>\n" : "</tr></table>\n");
  }
  g_string_append (chart.html, "</div>\n");
}
