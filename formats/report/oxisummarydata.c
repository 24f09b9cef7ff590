/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxisummarydata.h"

#include "formats/json/oxijsontext.h"
#include "formats/text/oxinumber.h"
#include "formats/text/oxirowtext.h"
#include "formats/text/oxiutc.h"
#include "models/vocabulary/oxinames.h"
#include "oxiodcreport.h"
#include "oxisummaryreport.h"

#include <math.h>

#define DIGITS 5
#define TIME_DIGITS 9

static const gchar *
name_source (const OxiSummary *summary, OxiSource source)
{
  return source == OXI_FROM_WAVEFORM ? "waveform" : summary->is_of_tube ? "tube" : "device";
}

static void
put_time (GString *json, const gchar *name, gdouble seconds)
{
  oxi_number_append (oxi_json_put_name (json, name), round (seconds * 100) / 100, TIME_DIGITS);
}

static void
put_texts (GString *json, const gchar *name, gchar *const *texts)
{
  oxi_json_open (json, name, '[');
  for (; *texts; texts++)
    oxi_json_put_text (json, NULL, *texts);
  g_string_append_c (json, ']');
}

/* Leaves the object open. */
static void
put_figures (GString *json, const gchar *name, const OxiSummary *summary, OxiSource source,
             OxiVital vital)
{
  const OxiNight *night = summary->nights[source];
  const OxiTally *tally = &night->tallies[vital];
  OxiFigures figures = oxi_night_get_figures (night, vital);

  oxi_json_open (json, name, '{');
  oxi_json_put_number (json, "mean", figures.mean);
  /* The extreme of a vital that left its scale is unknown; the bound says what is known. */
  oxi_json_put_number (json, "min", tally->beyond[OXI_BELOW] > 0 ? NAN : figures.min);
  oxi_json_put_number (json, "max", tally->beyond[OXI_ABOVE] > 0 ? NAN : figures.max);
  oxi_json_put_number (json, "shown", figures.shown);
  if (tally->estimated > 0) {
    oxi_json_put_number (json, "estimate", figures.estimate);
    oxi_json_put_number (json, "uncertainty", figures.uncertainty);
  }
  for (guint side = 0; side < OXI_N_SIDES; side++) {
    if (tally->beyond[side] > 0) {
      oxi_json_open (json, oxi_side_names[side], '{');
      oxi_json_put_number (json, "bound", tally->bounds[side]);
      put_time (json, "seconds", tally->beyond[side]);
      g_string_append_c (json, '}');
    }
  }
  if (vital == OXI_VITAL_SPO2)
    oxi_json_put_number (json, "limited", 100 * night->limited / night->valid);
  oxi_json_open (json, "missing", '{');
  for (guint bit = 0; oxi_flag_name (bit); bit++)
    if (tally->missing[bit] > 0)
      put_time (json, oxi_flag_name (bit), tally->missing[bit]);
  g_string_append_c (json, '}');
  oxi_json_put_number (json, "artefacts", tally->n_strays);
  oxi_json_put_text (json, "source", name_source (summary, source));
}

static void
put_vitals (GString *json, const OxiSummary *summary)
{
  oxi_json_open (json, "vitals", '{');
  for (guint vital = 0; vital < OXI_N_VITALS; vital++) {
    gint source = oxi_summary_find_source (summary, vital);

    if (source < 0)
      continue;
    put_figures (json, oxi_vitals[vital].field, summary, source, vital);
    if (oxi_summary_find_other (summary, vital) >= 0) {
      put_figures (json, "other", summary, !source, vital);
      g_string_append_c (json, '}');
    }
    g_string_append_c (json, '}');
  }
  g_string_append_c (json, '}');
}

static void
put_events (GString *json, const GArray *events, gboolean are_rises)
{
  oxi_json_open (json, are_rises ? "rises" : "desaturations", '[');
  for (guint i = 0; i < events->len; i++) {
    const OxiDip *dip = &g_array_index (events, OxiDip, i);

    oxi_json_open (json, NULL, '{');
    put_time (json, "start", dip->start);
    put_time (json, are_rises ? "top_time" : "nadir_time", dip->nadir_time);
    put_time (json, "end", dip->end);
    oxi_json_put_number (json, are_rises ? "rise" : "fall", dip->fall);
    oxi_json_put_number (json, are_rises ? "top" : "nadir", dip->nadir);
    if (!are_rises)
      oxi_json_put_number (json, "area", dip->area);
    g_string_append_c (json, '}');
  }
  g_string_append_c (json, ']');
}

static void
put_measures (GString *json, const OxiSummary *summary, const gchar *group, OxiVital vital)
{
  const OxiNight *night = oxi_summary_find_night (summary, vital);
  gboolean is_pulse = vital == OXI_VITAL_PULSE_RATE;
  OxiMeasure measures[OXI_N_MEASURES];

  oxi_summary_measure (summary, measures);
  oxi_json_open (json, group, '{');
  for (guint i = 0; i < OXI_N_MEASURES; i++)
    if (g_str_equal (measures[i].group, group))
      oxi_json_put_number (json, measures[i].name, measures[i].value);
  if (night && night->rises && oxi_night_shows_events (night, vital))
    put_events (json, is_pulse ? night->rises : night->desaturations, is_pulse);
  g_string_append_c (json, '}');
}

static void
put_status (GString *json, const OxiSummary *summary)
{
  oxi_json_open (json, "status", '{');
  for (guint source = 0; source < OXI_N_SOURCES; source++) {
    const OxiNight *night = summary->nights[source];

    if (!night)
      continue;
    oxi_json_open (json, name_source (summary, source), '{');
    oxi_json_put_number (json, "rows", night->n_rows);
    for (guint bit = 0; oxi_status_flag_name (bit); bit++)
      if (night->n_flagged[bit])
        oxi_json_put_number (json, oxi_status_flag_name (bit), night->n_flagged[bit]);
    g_string_append_c (json, '}');
  }
  g_string_append_c (json, '}');
}

static void
put_curves (GString *json, const OxiCurves *curves)
{
  g_autoptr (OxiReport) unread = oxi_report_new ("");
  g_autoptr (JsonBuilder) builder = json_builder_begin_object (json_builder_new ());

  oxi_odc_report (curves, FALSE, unread, builder);

  g_autoptr (JsonNode) root = json_builder_get_root (json_builder_end_object (builder));
  g_autofree gchar *text = json_to_string (root, FALSE);
  g_string_append (oxi_json_put_name (json, "curve"), text);
}

static void
put_parts (GString *json, const GArray *parts)
{
  oxi_json_open (json, "files", '[');
  for (guint i = 0; i < parts->len; i++) {
    const OxiPart *part = &g_array_index (parts, OxiPart, i);

    oxi_json_open (json, NULL, '{');
    oxi_json_put_text (json, "file", part->name);
    put_time (json, "start", part->start);
    put_time (json, "duration", part->duration);
    g_string_append_c (json, '}');
  }
  g_string_append_c (json, ']');
}

gchar *
oxi_summary_to_json (const OxiSummary *summary)
{
  GString *json = g_string_new ("{");
  g_auto (GStrv) warnings = oxi_summary_list_warnings (summary);

  oxi_json_put_text (json, "file", summary->name);
  if (summary->parts->len > 0)
    put_parts (json, summary->parts);
  if (oxi_utc_is_valid (summary->start)) {
    g_autofree gchar *start = oxi_utc_to_iso (summary->start);

    oxi_json_put_text (json, "start", start);
  }
  put_time (json, "duration", summary->duration);
  oxi_json_put_number (json, "rate", summary->rate);
  put_texts (json, "channels", (gchar **) summary->channels->pdata);
  put_vitals (json, summary);
  put_measures (json, summary, "oxygen", OXI_VITAL_SPO2);
  put_measures (json, summary, "pulse", OXI_VITAL_PULSE_RATE);
  if (summary->curves)
    put_curves (json, summary->curves);
  put_status (json, summary);
  put_texts (json, "warnings", warnings);
  return g_string_free (g_string_append (json, "}\n"), FALSE);
}

static void
append_cell (GString *row, gdouble value)
{
  g_string_append_c (row, ',');
  if (isfinite (value))
    oxi_number_append (row, value, DIGITS);
}

static void
append_vital (GString *row, const OxiSummary *summary, OxiVital vital)
{
  const OxiNight *night = oxi_summary_find_night (summary, vital);

  if (!night) {
    g_string_append (row, ",,,,,");
    return;
  }

  OxiFigures figures = oxi_night_get_figures (night, vital);
  append_cell (row, figures.mean);
  for (guint side = 0; side < OXI_N_SIDES; side++) {
    g_autofree gchar *bound = oxi_night_format_bound (night, vital, side);

    append_cell (row, bound ? NAN : side == OXI_BELOW ? figures.min : figures.max);
    g_string_append (row, bound ? bound : "");
  }
  append_cell (row, figures.shown);
  g_string_append_printf (row, ",%s",
                          name_source (summary, oxi_summary_find_source (summary, vital)));
}

void
oxi_summary_append_csv (const OxiSummary *summary, GString *table)
{
  g_autofree gchar *start =
      oxi_utc_is_valid (summary->start) ? oxi_utc_to_iso (summary->start) : NULL;
  g_auto (GStrv) warnings = oxi_summary_list_warnings (summary);
  g_autofree gchar *all_warnings = g_strjoinv (" ", warnings);
  OxiMeasure measures[OXI_N_MEASURES];

  oxi_summary_measure (summary, measures);
  if (table->len == 0) {
    g_string_append (
        table, "file,start,duration,spo2_mean,spo2_min,spo2_max,spo2_shown,spo2_source,"
               "pulse_rate_mean,pulse_rate_min,pulse_rate_max,pulse_rate_shown,pulse_rate_source");
    for (guint i = 0; i < OXI_N_MEASURES; i++)
      g_string_append_printf (table, ",%s", measures[i].name);
    g_string_append (table, ",warnings\n");
  }
  oxi_csv_append_text (table, summary->name);
  g_string_append_printf (table, ",%s", start ? start : "");
  append_cell (table, summary->duration > 0 ? summary->duration : NAN);
  append_vital (table, summary, OXI_VITAL_SPO2);
  append_vital (table, summary, OXI_VITAL_PULSE_RATE);
  for (guint i = 0; i < OXI_N_MEASURES; i++)
    append_cell (table, measures[i].value);
  oxi_csv_append_text (g_string_append_c (table, ','), all_warnings);
  g_string_append_c (table, '\n');
}
