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

/* The lanes that follow those of the vitals. */
enum {
  SNR = OXI_N_VITALS,
  QUALITY,
  N_LANES
};

typedef struct {
  const OxiNight *night;
  gdouble min, max, step;
} Lane;

typedef struct {
  GString *html;
  Lane lanes[N_LANES];
  /* The vital whose quality is shown. */
  OxiVital judged;
  /* The start, in seconds after the midnight before it; 0 without a clock. */
  gint64 origin, end;
  gboolean has_clock;
} Chart;

typedef enum {
  GOOD,
  LIMITED,
  OFF_SCALE,
  ARTEFACT,
  NO_VALUE,
  N_QUALITIES
} Quality;

static const gchar *const quality_labels[N_QUALITIES] = {
  N_ ("value"), N_ ("limited to 100 %"), N_ ("off the scale"), N_ ("artefact"), N_ ("no value"),
};

gchar *
oxi_format_length (gdouble seconds)
{
  gulong whole = lround (seconds);

  return g_strdup_printf ("%lu:%02lu:%02lu", whole / HOUR_S, whole / 60 % 60, whole % 60);
}

static gchar *
format_time (const Chart *chart, gint64 time, gboolean with_seconds)
{
  gchar *text = oxi_format_length (chart->has_clock ? time % (gint64) OXI_DAY_S : time);

  if (!with_seconds)
    *strrchr (text, ':') = '\0';
  return text;
}

static gdouble
read_value (const OxiMoment *moment, guint lane)
{
  return lane == SNR ? moment->snr : oxi_reading_get_level (&moment->vitals[lane]);
}

static Lane
fit_lane (const OxiNight *night, guint index)
{
  gdouble min = NAN, max = NAN;

  for (guint i = 0; night && i < night->timeline->len; i++) {
    gdouble value = read_value (&g_array_index (night->timeline, OxiMoment, i), index);

    min = fmin (min, value);
    max = fmax (max, value);
  }
  if (!isfinite (max - min))
    return (Lane){ 0 };
  /* A calm night must look calm. */
  if (index == OXI_VITAL_SPO2) {
    min = fmin (min, 80);
    max = 100;
  }

  gdouble range = fmax (max - min, fmax (0.2 * fabs (max), 0.1));
  gdouble rough = range / (index == OXI_VITAL_SPO2 ? 5 : index == OXI_VITAL_PULSE_RATE ? 4 : 2);
  gdouble decade = pow (10, floor (log10 (rough)));
  gdouble step = decade * (rough > 5 * decade ? 10 : rough > 2 * decade ? 5 : 2);
  gdouble margin = (range - (max - min)) / 2;

  max += margin;
  min = fmax (min - margin, fmin (min, 0));
  min = step * floor (min / step);
  return (Lane){ night, min, fmax (step * ceil (max / step), min + step), step };
}

static Chart
plan_chart (OxiReport *report, const OxiSummary *summary)
{
  Chart chart = { .html = oxi_report_get_html (report),
                  .has_clock = oxi_utc_is_valid (summary->start) };

  for (guint i = 0; i < OXI_N_VITALS; i++)
    chart.lanes[i] = fit_lane (oxi_summary_find_night (summary, i), i);
  chart.lanes[SNR] = fit_lane (summary->nights[OXI_FROM_WAVEFORM], SNR);
  chart.judged = chart.lanes[OXI_VITAL_SPO2].night ? OXI_VITAL_SPO2 : OXI_VITAL_PULSE_RATE;

  gint source = oxi_summary_find_source (summary, chart.judged);
  chart.lanes[QUALITY].night = source >= 0 ? summary->nights[source] : NULL;
  if (chart.has_clock) {
    g_autoptr (GDateTime) start = g_date_time_new_from_unix_local ((gint64) summary->start);

    chart.origin = (gint64) g_date_time_get_hour (start) * HOUR_S +
                   (gint64) g_date_time_get_minute (start) * 60 + g_date_time_get_second (start);
  }
  chart.end = chart.origin + (gint64) ceil (summary->duration);
  return chart;
}

static glong
place_time (const Chart *chart, gdouble time)
{
  return chart->origin + lround (time);
}

static glong
place_value (const Lane *lane, gdouble value)
{
  return lround (HEIGHT * (lane->max - value) / (lane->max - lane->min));
}

/* A path for each hour, since a browser draws short ones faster. A level run is one line. */
static void
draw_curve (const Chart *chart, guint index)
{
  const Lane *lane = &chart->lanes[index];
  glong x = -1, y = -1, drawn_x = -1, hour = -1;

  g_string_append (chart->html, "<path class=\"curve\" d=\"");
  for (guint i = 0; i < lane->night->timeline->len; i++) {
    const OxiMoment *moment = &g_array_index (lane->night->timeline, OxiMoment, i);
    gdouble value = read_value (moment, index);

    if (isnan (value))
      continue;

    glong from = place_time (chart, moment->time), level = place_value (lane, value);
    gboolean is_new_hour = from / HOUR_S != hour;
    if (x != drawn_x && (from != x || level != y || is_new_hour)) {
      g_string_append_printf (chart->html, "h%ld", x - drawn_x);
      drawn_x = x;
    }
    if (is_new_hour && hour >= 0)
      g_string_append (chart->html, "\"/><path class=\"curve\" d=\"");
    if (from != x || is_new_hour) {
      y = from == x ? y : level;
      g_string_append_printf (chart->html, "M%ld %ld", from, y);
      drawn_x = from;
    }
    if (level != y)
      g_string_append_printf (chart->html, "v%ld", level - y);
    x = place_time (chart, moment->time + moment->span);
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

static const GArray *
get_events (const Chart *chart, guint index)
{
  const OxiNight *night = chart->lanes[index].night;

  if (index > OXI_VITAL_PULSE_RATE || !night || !oxi_night_shows_events (night, index))
    return NULL;
  return index == OXI_VITAL_SPO2 ? night->desaturations : night->rises;
}

static void
draw_events (const Chart *chart, guint index)
{
  const GArray *events = get_events (chart, index);

  if (!events)
    return;
  g_string_append_printf (chart->html, "<path class=\"%s\" d=\"",
                          index == OXI_VITAL_SPO2 ? "fall" : "rise");
  for (guint i = 0; i < events->len; i++)
    draw_bar (chart, g_array_index (events, OxiDip, i).start, g_array_index (events, OxiDip, i).end,
              index == OXI_VITAL_SPO2 ? HEIGHT : HEIGHT / 10);
  g_string_append (chart->html, "\"/>");
}

static Quality
judge (const OxiMoment *moment, OxiVital vital)
{
  if (moment->strays >> vital & 1)
    return ARTEFACT;
  if (oxi_reading_find_side (&moment->vitals[vital]) >= 0)
    return OFF_SCALE;
  if (isnan (moment->vitals[vital].value))
    return NO_VALUE;
  return moment->status & OXI_STATUS_LIMITED ? LIMITED : GOOD;
}

/* Time without a value is the lane's background. */
static void
draw_quality (const Chart *chart)
{
  const GArray *timeline = chart->lanes[QUALITY].night->timeline;
  const OxiMoment *moments = &g_array_index (timeline, OxiMoment, 0);

  for (Quality quality = 0; quality < NO_VALUE; quality++) {
    g_string_append_printf (chart->html, "<path class=\"q%d\" d=\"", quality);
    for (guint i = 0, first = 0; i < timeline->len; i++) {
      gdouble end = moments[i].time + moments[i].span;
      Quality found = judge (&moments[i], chart->judged);

      if (i + 1 < timeline->len && judge (&moments[i + 1], chart->judged) == found &&
          moments[i + 1].time - end < 0.5)
        continue;
      if (found == quality)
        draw_bar (chart, moments[first].time, end, HEIGHT);
      first = i + 1;
    }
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
draw_scale (const Chart *chart, guint index)
{
  const Lane *lane = &chart->lanes[index];
  glong n_steps = lround ((lane->max - lane->min) / lane->step);

  for (glong i = 0; i <= n_steps; i++) {
    gdouble value = lane->min + lane->step * i;

    g_string_append (chart->html, "<i");
    append_share (chart->html, "bottom", (gdouble) i / n_steps);
    g_string_append (chart->html, index == OXI_VITAL_SPO2 && value == oxi_night_levels[0]
                                      ? " class=\"low\"><b>"
                                      : "><b>");
    oxi_number_append (chart->html, value, 5);
    g_string_append (chart->html, "</b></i>");
  }
}

static void
draw_lane (const Chart *chart, guint index, gint64 from, gint64 to, gboolean is_first)
{
  g_string_append_printf (chart->html, "<div class=\"lane %s\"><span>",
                          index < SNR    ? oxi_vitals[index].field
                          : index == SNR ? "snr"
                                         : "quality");
  if (index < SNR)
    oxi_html_append (chart->html, "%s<br>%s", _ (oxi_vitals[index].label), oxi_vitals[index].unit);
  else
    oxi_html_append (chart->html, "%s", index == SNR ? "SNR" : _ ("Quality"));
  g_string_append (chart->html, "</span>");
  if (index != QUALITY)
    draw_scale (chart, index);
  g_string_append_printf (chart->html,
                          "<svg viewBox=\"%ld 0 %ld %d\" preserveAspectRatio=\"none\">",
                          (glong) from, (glong) (to - from), HEIGHT);
  g_string_append_printf (chart->html,
                          is_first ? "<g id=\"lane%u\">" : "<g><use href=\"#lane%u\"/>", index);
  if (is_first && index == QUALITY) {
    draw_quality (chart);
  } else if (is_first) {
    draw_events (chart, index);
    draw_curve (chart, index);
  }
  g_string_append (chart->html, "</g></svg></div>\n");
}

static void
draw_axis (const Chart *chart, gint64 from, gint64 to)
{
  static const gint64 steps[] = { 5, 10, 30, 60, 120, 300, 600, 1800, HOUR_S };
  gint64 step = steps[0];

  for (guint i = 1; step * MOST_TICKS < to - from; i++)
    step = i < G_N_ELEMENTS (steps) ? steps[i] : 2 * step;
  g_string_append (chart->html, "<div class=\"axis\">");
  for (gint64 time = (from + step - 1) / step * step; time <= to; time += step) {
    g_autofree gchar *label = format_time (chart, time, step < 60);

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
  g_string_append (chart->html, "<p class=\"legend\">");
  if (get_events (chart, OXI_VITAL_SPO2))
    oxi_html_append (chart->html, "<span><b class=\"fall\">■</b> %s</span> ", _ ("desaturation"));
  if (get_events (chart, OXI_VITAL_PULSE_RATE))
    oxi_html_append (chart->html, "<span><b class=\"rise\">■</b> %s</span> ", _ ("pulse rise"));
  for (Quality quality = 0; quality < N_QUALITIES; quality++)
    oxi_html_append (chart->html, "<span><b class=\"q%d\">■</b> %s</span> ", quality,
                     _ (quality_labels[quality]));
  oxi_html_append (chart->html, "<span>%s</span></p>\n",
                   chart->has_clock ? _ ("Clock time") : _ ("Time from the start"));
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
                   _ ("Or drag across the chart."));
  g_string_append_printf (
      chart.html, "<div class=\"chart\" id=\"night\" data-from=\"%ld\" data-to=\"%ld\"%s>",
      (glong) chart.origin, (glong) chart.end, chart.has_clock ? " data-clock" : "");
  for (guint i = 0; i < N_LANES; i++)
    if (chart.lanes[i].night)
      draw_lane (&chart, i, chart.origin, chart.end, TRUE);
  draw_axis (&chart, chart.origin, chart.end);
  g_string_append (chart.html, "</div>\n");
  draw_legend (&chart);
  embed (chart.html, "script", "/gst-oximetry/night.js");
}

void
oxi_night_chart_add_hours (OxiReport *report, const OxiSummary *summary)
{
  static const guint shown[] = { OXI_VITAL_SPO2, OXI_VITAL_PULSE_RATE, QUALITY };
  Chart chart = plan_chart (report, summary);

  if (summary->duration <= HOUR_S || summary->duration > MOST_STRIPS * HOUR_S)
    return;
  g_string_append (chart.html, "<section class=\"hours\">");
  oxi_report_add_heading (report, "%s", _ ("Hour by hour"));
  for (gint64 from = chart.origin / HOUR_S * HOUR_S; from < chart.end; from += HOUR_S) {
    g_string_append (chart.html, "<div class=\"chart\">");
    for (guint i = 0; i < G_N_ELEMENTS (shown); i++)
      if (chart.lanes[shown[i]].night)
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
  const GArray *events = get_events (&chart, OXI_VITAL_SPO2);

  if (!events || events->len == 0)
    return;
  oxi_report_add_heading (report, "%s", _ ("Desaturations"));
  g_string_append (chart.html, "<div class=\"list\">");
  for (guint i = 0; i < events->len; i++) {
    const OxiDip *dip = &g_array_index (events, OxiDip, i);
    g_autofree gchar *start = format_time (&chart, place_time (&chart, dip->start), TRUE);
    const OxiTally *tally = &chart.lanes[OXI_VITAL_SPO2].night->tallies[OXI_VITAL_SPO2];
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
