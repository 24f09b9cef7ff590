/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxibedjson.h"

#include "display/oxichart.h"
#include "display/oxicurveplot.h"
#include "display/oxistay.h"
#include "formats/json/oxijsontext.h"
#include "models/vocabulary/oxierror.h"

#include <math.h>

static void
take_text (GString *json, const gchar *name, gchar *text)
{
  oxi_json_put_text (json, name, text);
  g_free (text);
}

static void
take_any_text (GString *json, const gchar *name, gchar *text)
{
  if (*text)
    oxi_json_put_text (json, name, text);
  g_free (text);
}

/* @trend may be NULL. */
static void
add_vital (GString *json, const OxiView *view, OxiVital vital, const OxiTrend *trend)
{
  OxiReading reading = oxi_view_get_reading (view, vital);

  oxi_json_open (json, NULL, '{');
  oxi_json_put_text (json, "field", oxi_vitals[vital].field);
  oxi_json_put_text (json, "label", _ (oxi_vitals[vital].label));
  oxi_json_put_text (json, "unit", oxi_vitals[vital].unit);
  oxi_json_put_number (json, "value", view->values[vital]);
  take_text (json, "text", oxi_vital_format_reading (vital, &reading));
  oxi_json_put_number (json, "uncertainty", view->uncertainties[vital]);
  take_text (json, "uncertainty_text", oxi_view_describe_uncertainty (view, vital));
  oxi_json_put_flag (json, "imprecise", view->is_imprecise[vital]);
  take_any_text (json, "note", oxi_view_describe_note (view, vital));
  oxi_json_put_number (json, "low", view->limits[vital][OXI_BELOW]);
  oxi_json_put_number (json, "high", view->limits[vital][OXI_ABOVE]);
  oxi_json_put_number (json, "alarm", view->alarms[vital]);
  for (guint side = 0; side < OXI_N_SIDES; side++)
    oxi_json_put_number (json, oxi_side_names[side], reading.bounds[side]);
  oxi_json_put_number (json, "urgent_low", view->urgent_limits[vital][OXI_BELOW]);
  oxi_json_put_number (json, "urgent_high", view->urgent_limits[vital][OXI_ABOVE]);
  if (trend) {
    oxi_json_open (json, "trend", '[');
    for (guint i = 0; i < OXI_TREND_POINTS; i++)
      oxi_json_put_number (json, NULL, oxi_trend_get (trend, 0, i).last);
    g_string_append_c (json, ']');
  }
  g_string_append_c (json, '}');
}

static void
add_alarm (GString *json, const OxiView *view)
{
  if (!view->has_alarms) {
    oxi_json_put_number (json, "alarm", NAN);
    return;
  }
  oxi_json_open (json, "alarm", '{');
  oxi_json_put_number (json, "priority", view->priority);
  oxi_json_put_number (json, "audible", view->audible);
  take_text (json, "text", oxi_view_describe_alarms (view));
  take_text (json, "banner", oxi_view_describe_banner (view));
  oxi_json_put_number (json, "silence_left", round (view->silence_left));
  take_text (json, "silence_text", oxi_view_describe_silence (view));
  g_string_append_c (json, '}');
}

static void
add_pleth (GString *json, const OxiPleth *pleth, gint64 first)
{
  first = CLAMP (first, MAX (pleth->end - OXI_PLETH_POINTS, 0), pleth->end);
  oxi_json_open (json, "pleth", '{');
  oxi_json_put_number (json, "first", first);
  oxi_json_open (json, "points", '[');
  for (gint64 point = first; point < pleth->end; point++)
    oxi_json_put_number (json, NULL, round (100 * oxi_pleth_get (pleth, point)));
  g_string_append (json, "]}");
}

static void
add_curve (GString *json, const OxiView *view)
{
  OxiHill curve = oxi_odc_get_curve (&view->own.fit);

  if (isnan (curve.p50 + curve.n + curve.k))
    return;
  oxi_json_open (json, "curve", '[');
  for (guint po2 = 0; po2 <= 120; po2 += 2)
    oxi_json_put_number (json, NULL, po2 ? oxi_hill_saturation (&curve, po2) : 0);
  g_string_append_c (json, ']');
}

static void
add_view (GString *json, const OxiBedSnapshot *bed, gboolean has_trends)
{
  OxiView view = oxi_bedside_get_view (bed->bedside, bed->now);

  oxi_json_open (json, "vitals", '[');
  for (guint vital = 0; vital < OXI_N_VITALS; vital++)
    if (view.is_present[vital])
      add_vital (json, &view, vital,
                 has_trends ? oxi_bedside_get_trend (bed->bedside, vital) : NULL);
  g_string_append_c (json, ']');
  add_alarm (json, &view);
  oxi_json_put_number (json, "quality", view.quality >= 0 ? (gdouble) view.quality : NAN);
  take_text (json, "signal", oxi_bedside_describe_signal (bed->bedside, bed->now));
  take_text (json, "marks", oxi_view_describe_marks (&view));
  oxi_json_put_text (json, "profile", oxi_view_describe_profile (&view));
  take_any_text (json, "step", oxi_view_describe_step (&view));
  take_any_text (json, "findings", oxi_view_describe_findings (&view));
  take_any_text (json, "caution", g_strdup (oxi_view_describe_caution (&view)));
  if (!view.shows_pleth)
    oxi_json_put_flag (json, "pulseless", TRUE);
  add_curve (json, &view);
}

static void
open_bed (GString *json, const OxiBedSnapshot *bed)
{
  oxi_json_open (json, NULL, '{');
  oxi_json_put_text (json, "name", bed->name);
}

static void
add_history (GString *json, const OxiBedSnapshot *bed)
{
  const OxiBedside *bedside = bed->bedside;

  if (!isnan (bedside->since.clock))
    oxi_json_put_text (json, "since",
                       oxi_bedside_format_past (bedside, bedside->since, bed->now).text);
  oxi_json_open (json, "history", '[');
  for (guint i = 0; i < bedside->history.length; i++) {
    const OxiEpisode *episode = &bedside->history.episodes[i];

    oxi_json_open (json, NULL, '{');
    oxi_json_put_text (json, "start",
                       oxi_bedside_format_past (bedside, episode->start, bed->now).text);
    oxi_json_put_number (json, "priority", ABS (episode->level));
    take_text (json, "text", oxi_episode_describe (episode));
    oxi_json_put_text (json, "length", oxi_bedside_format_episode (bedside, episode).text);
    oxi_json_put_flag (json, "active", episode->is_active);
    g_string_append_c (json, '}');
  }
  g_string_append_c (json, ']');
}

void
oxi_bed_append_json (GString *json, const OxiBedSnapshot *bed)
{
  gboolean is_stale = oxi_bedside_is_stale (bed->bedside, bed->now);

  open_bed (json, bed);
  oxi_json_put_number (
      json, "age",
      bed->bedside->has_row ? round (1000 * (bed->now - bed->bedside->arrival)) / 1000 : NAN);
  oxi_json_put_flag (json, "stale", is_stale);
  g_string_append (oxi_json_put_name (json, "readings"), bed->row && !is_stale ? bed->row : "null");
  oxi_json_put_flag (json, "replay", bed->bedside->is_replay);
  oxi_json_put_flag (json, "dismissible", oxi_stay_can_dismiss (bed->bedside, bed->now));
  add_view (json, bed, bed->has_trends);
  if (bed->has_history)
    add_history (json, bed);
  add_pleth (json, &bed->bedside->pleth, bed->first_point);
  g_string_append_c (json, '}');
}

static void
open_tile (GString *json, const OxiBedSnapshot *bed)
{
  open_bed (json, bed);
  if (isnan (bed->bedside->since.clock))
    oxi_json_put_flag (json, "awaited", TRUE);
  if (bed->bedside->is_replay)
    oxi_json_put_flag (json, "replay", TRUE);
  if (oxi_stay_can_dismiss (bed->bedside, bed->now))
    oxi_json_put_flag (json, "dismissible", TRUE);
}

void
oxi_bed_append_tile (GString *json, const OxiBedSnapshot *bed)
{
  open_tile (json, bed);
  add_view (json, bed, FALSE);
  g_string_append_c (json, '}');
}

void
oxi_bed_append_small_tile (GString *json, const OxiBedSnapshot *bed)
{
  OxiView view = oxi_bedside_get_view (bed->bedside, bed->now);

  open_tile (json, bed);
  oxi_json_open (json, "vitals", '[');
  for (guint vital = 0, count = 0; vital < OXI_N_VITALS && count < 2; vital++) {
    OxiReading reading = oxi_view_get_reading (&view, vital);

    if (!view.is_present[vital])
      continue;
    count++;
    oxi_json_open (json, NULL, '{');
    oxi_json_put_text (json, "field", oxi_vitals[vital].field);
    take_text (json, "text", oxi_vital_format_reading (vital, &reading));
    take_any_text (json, "note", oxi_view_describe_note (&view, vital));
    if (view.alarms[vital])
      oxi_json_put_number (json, "alarm", view.alarms[vital]);
    g_string_append_c (json, '}');
  }
  g_string_append_c (json, ']');
  if (view.priority || !view.has_alarms)
    add_alarm (json, &view);
  take_any_text (json, "signal", oxi_bedside_describe_signal (bed->bedside, bed->now));
  take_any_text (json, "marks", oxi_view_describe_marks (&view));
  g_string_append_c (json, '}');
}

void
oxi_bed_append_wave (GString *json, const OxiBedSnapshot *bed)
{
  open_bed (json, bed);
  add_pleth (json, &bed->bedside->pleth, bed->first_point);
  g_string_append_c (json, '}');
}

static void
add_points (GString *json, const OxiChart *chart)
{
  oxi_json_open (json, "points", '[');
  for (guint i = 0; i < OXI_TREND_POINTS; i++) {
    if (isnan (chart->points[i].lowest)) {
      oxi_json_put_number (json, NULL, NAN);
      continue;
    }
    oxi_json_open (json, NULL, '[');
    oxi_json_put_number (json, NULL, chart->points[i].lowest);
    oxi_json_put_number (json, NULL, chart->points[i].highest);
    g_string_append_c (json, ']');
  }
  g_string_append_c (json, ']');
  for (guint side = 0; side < OXI_N_SIDES; side++) {
    oxi_json_open (json, oxi_side_names[side], '[');
    for (guint i = 0; i < OXI_TREND_POINTS; i++)
      if (chart->points[i].is_off_scale[side])
        oxi_json_put_number (json, NULL, i);
    g_string_append_c (json, ']');
  }
}

static void
add_chart (GString *json, const OxiBedSnapshot *bed, OxiVital vital)
{
  OxiChart chart;

  oxi_chart_init (&chart, bed->bedside, vital, bed->span);
  oxi_json_open (json, NULL, '{');
  oxi_json_put_text (json, "field", oxi_vitals[vital].field);
  oxi_json_put_number (json, "low", chart.low);
  oxi_json_put_number (json, "high", chart.high);
  for (guint level = 0; level < OXI_N_LIMIT_LEVELS; level++) {
    oxi_json_open (json, level == OXI_LIMIT_FIRST ? "limits" : "urgent", '[');
    for (guint side = 0; side < OXI_N_SIDES; side++)
      if (!isnan (chart.limits[level][side]))
        oxi_json_put_number (json, NULL, chart.limits[level][side]);
    g_string_append_c (json, ']');
  }
  oxi_json_open (json, "ticks", '[');
  for (guint i = 0; i < chart.n_ticks; i++) {
    oxi_json_open (json, NULL, '[');
    oxi_json_put_number (json, NULL, chart.ticks[i].place);
    oxi_json_put_text (json, NULL, chart.ticks[i].label.text);
    g_string_append_c (json, ']');
  }
  g_string_append_c (json, ']');
  oxi_json_open (json, "outages", '[');
  for (guint i = 0; i < chart.n_outages; i++) {
    oxi_json_open (json, NULL, '[');
    oxi_json_put_number (json, NULL, chart.outages[i].from);
    oxi_json_put_number (json, NULL, chart.outages[i].to);
    g_string_append_c (json, ']');
  }
  g_string_append_c (json, ']');
  add_points (json, &chart);
  g_string_append_c (json, '}');
}

static void
add_axis (GString *json, const gchar *name, const OxiCurveAxis *axis)
{
  oxi_json_open (json, name, '{');
  oxi_json_put_text (json, "title", axis->title);
  oxi_json_open (json, "ticks", '[');
  for (guint i = 0; i < axis->n_ticks; i++)
    oxi_json_put_number (json, NULL, axis->ticks[i]);
  g_string_append (json, "]}");
}

/* Its places are in per cent, from the top left. */
static void
add_plot (GString *json, const OxiBedSnapshot *bed)
{
  static const gchar *const names[OXI_N_CURVE_PARTS] = { "band", "target", "standard",
                                                         "own",  "pairs",  "present" };
  OxiView view = oxi_bedside_get_view (bed->bedside, bed->now);
  OxiCurvePlot plot;

  oxi_curve_plot_init (&plot, bed->bedside, &view);
  oxi_json_open (json, "plot", '{');
  add_axis (json, "x", &plot.x);
  add_axis (json, "y", &plot.y);
  oxi_json_open (json, "parts", '[');
  for (guint part = 0; part < OXI_N_CURVE_PARTS; part++) {
    oxi_json_open (json, NULL, '{');
    oxi_json_put_text (json, "name", names[part]);
    oxi_json_put_text (json, "label", oxi_curve_part_describe (part));
    oxi_json_open (json, "spots", '[');
    for (guint i = 0; i < plot.parts[part].length; i++) {
      oxi_json_open (json, NULL, '[');
      oxi_json_put_number (json, NULL, round (1e4 * plot.parts[part].spots[i].x) / 100);
      oxi_json_put_number (json, NULL, round (1e4 * (1 - plot.parts[part].spots[i].y)) / 100);
      g_string_append_c (json, ']');
    }
    g_string_append (json, "]}");
  }
  g_string_append (json, "]}");
}

void
oxi_bed_append_past (GString *json, const OxiBedSnapshot *bed)
{
  const OxiBedside *bedside = bed->bedside;

  open_bed (json, bed);
  oxi_json_put_number (json, "span", oxi_trend_spans[bed->span]);
  oxi_json_open (json, "charts", '[');
  for (guint vital = 0; vital < OXI_N_VITALS; vital++)
    if (bedside->view.is_present[vital] && oxi_bedside_get_trend (bedside, vital))
      add_chart (json, bed, vital);
  g_string_append_c (json, ']');
  if (bedside->view.shows_curve)
    add_plot (json, bed);
  add_history (json, bed);
  g_string_append_c (json, '}');
}

void
oxi_page_append_words (GString *json)
{
  static const gchar *const words[][2] = {
    { "title", N_ ("Oximetry Monitor") },
    { "lost", N_ ("No connection; trying again") },
    { "soundOff", N_ ("Sound is off; turn it on") },
    { "soundOn", N_ ("Sound is on") },
    { "silence", N_ ("Silence") },
    { "ward", N_ ("All beds") },
    { "alarmsOff", N_ ("Alarms off") },
    { "signal", N_ ("Signal") },
    { "gone", N_ ("No data") },
    { "offScale", N_ ("Off the scale") },
    { "history", N_ ("History") },
    { "since", N_ ("Trends and history since %s") },
    { "outage", N_ ("Not monitored") },
    { "replay", N_ ("Replay: not live data") },
    { "missing", N_ ("Missing since restart") },
    { "dismiss", N_ ("Dismiss this bed") },
    { "empty", N_ ("No bed is being monitored") },
    { "allAlarms", N_ ("All alarms") },
    { "silencedHere", N_ ("Silenced here") },
    { "unanswered", N_ ("The monitor does not answer") },
    { "limits", N_ ("Alarm limits") },
    { "profile", N_ ("Patient") },
    { "off", N_ ("off") },
    { "apply", N_ ("Apply") },
    { "close", N_ ("Close") },
    { "noNumber", N_ ("A limit is a number; leave it empty for none") },
    { "disorder", N_ ("The limits of %s must rise from left to right") },
    { "calm", N_ ("No alarms") },
    { "beat", N_ ("Beat tone") },
    { "find", N_ ("Find a bed") },
    { "onlyAlarms", N_ ("Only alarms") },
    { "notice", N_ ("For research only: this is not a medical device.") },
  };

  g_string_append_c (json, '{');
  for (guint i = 0; i < G_N_ELEMENTS (words); i++)
    oxi_json_put_text (json, words[i][0], _ (words[i][1]));
  for (guint vital = 0; vital < OXI_N_VITALS; vital++)
    oxi_json_put_text (json, oxi_vitals[vital].field, _ (oxi_vitals[vital].label));
  for (guint span = 0; span < OXI_N_SPANS; span++) {
    g_autofree gchar *name = g_strdup_printf ("span%u", oxi_trend_spans[span]);

    take_text (json, name, oxi_describe_span (span));
  }
  g_string_append_c (json, '}');
}
