/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxibedjson.h"

#include "formats/oxinumber.h"
#include "models/oxierror.h"

#include <math.h>

/* Begins a member, or with a NULL @name an array's item. */
static GString *
begin (GString *json, const gchar *name)
{
  if (json->len > 0 && !strchr ("{[:", json->str[json->len - 1]))
    g_string_append_c (json, ',');
  if (name)
    g_string_append_printf (json, "\"%s\":", name);
  return json;
}

static void
add_number (GString *json, const gchar *name, gdouble value)
{
  if (isfinite (value))
    oxi_number_append (begin (json, name), value, 5);
  else
    g_string_append (begin (json, name), "null");
}

static void
add_flag (GString *json, const gchar *name, gboolean value)
{
  g_string_append (begin (json, name), value ? "true" : "false");
}

static void
add_text (GString *json, const gchar *name, const gchar *text)
{
  g_string_append_c (begin (json, name), '"');
  for (; *text; text++) {
    if ((guchar) *text < ' ' || strchr ("\"\\<", *text))
      g_string_append_printf (json, "\\u%04x", *text);
    else
      g_string_append_c (json, *text);
  }
  g_string_append_c (json, '"');
}

static void
take_text (GString *json, const gchar *name, gchar *text)
{
  add_text (json, name, text);
  g_free (text);
}

static void
add_vital (GString *json, const OxiBedSnapshot *bed, const OxiView *view, OxiVital vital)
{
  g_string_append_c (begin (json, NULL), '{');
  add_text (json, "field", oxi_vitals[vital].field);
  add_text (json, "label", _ (oxi_vitals[vital].label));
  add_text (json, "unit", oxi_vitals[vital].unit);
  add_number (json, "value", view->values[vital]);
  take_text (json, "text", oxi_vital_format (vital, view->values[vital]));
  add_number (json, "low", view->limits[vital][OXI_BELOW]);
  add_number (json, "high", view->limits[vital][OXI_ABOVE]);
  add_number (json, "alarm", view->alarms[vital]);
  if (bed->has_trends && vital < OXI_N_TRENDS) {
    g_string_append_c (begin (json, "trend"), '[');
    for (guint i = 0; i < OXI_TREND_POINTS; i++)
      add_number (json, NULL, round (10.0 * bed->bedside->trends[vital][i]) / 10);
    g_string_append_c (json, ']');
  }
  g_string_append_c (json, '}');
}

static void
add_alarm (GString *json, const OxiView *view)
{
  if (!view->has_alarms) {
    add_number (json, "alarm", NAN);
    return;
  }
  g_string_append_c (begin (json, "alarm"), '{');
  add_number (json, "priority", view->priority);
  add_number (json, "audible", view->audible);
  take_text (json, "text", oxi_view_describe_alarms (view));
  g_string_append_c (json, '}');
}

static void
add_pleth (GString *json, const OxiPleth *pleth, gint64 first)
{
  first = CLAMP (first, MAX (pleth->end - OXI_PLETH_POINTS, 0), pleth->end);
  g_string_append_c (begin (json, "pleth"), '{');
  add_number (json, "first", first);
  g_string_append_c (begin (json, "points"), '[');
  for (gint64 point = first; point < pleth->end; point++)
    add_number (json, NULL, round (100 * oxi_pleth_get (pleth, point)));
  g_string_append (json, "]}");
}

static void
add_curve (GString *json, const OxiView *view)
{
  if (isnan (view->curve.p50 + view->curve.n + view->curve.k))
    return;
  g_string_append_c (begin (json, "curve"), '[');
  for (guint po2 = 0; po2 <= 120; po2 += 2)
    add_number (json, NULL, po2 ? oxi_hill_saturation (&view->curve, po2) : 0);
  g_string_append_c (json, ']');
}

void
oxi_bed_append_json (GString *json, const OxiBedSnapshot *bed)
{
  OxiView view = oxi_bedside_get_view (bed->bedside, bed->now);
  gboolean is_stale = oxi_bedside_is_stale (bed->bedside, bed->now);

  g_string_append_c (begin (json, NULL), '{');
  add_text (json, "name", bed->name);
  add_number (json, "age",
              bed->bedside->has_row ? round (1000 * (bed->now - bed->bedside->arrival)) / 1000
                                    : NAN);
  add_flag (json, "stale", is_stale);
  g_string_append (begin (json, "readings"), bed->row && !is_stale ? bed->row : "null");
  g_string_append_c (begin (json, "vitals"), '[');
  for (guint vital = 0; vital < OXI_N_VITALS; vital++)
    if (view.is_present[vital])
      add_vital (json, bed, &view, vital);
  g_string_append_c (json, ']');
  add_alarm (json, &view);
  add_number (json, "quality", view.quality >= 0 ? (gdouble) view.quality : NAN);
  take_text (json, "signal", oxi_bedside_describe_signal (bed->bedside, bed->now));
  take_text (json, "marks", oxi_view_describe_marks (&view));
  add_pleth (json, &bed->bedside->pleth, bed->first_point);
  add_curve (json, &view);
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
    { "curve", N_ ("SpO2 at 0–120 mmHg") },
    { "trend", N_ ("last 10 min") },
    { "notice", N_ ("For research only: this is not a medical device.") },
  };

  g_string_append_c (json, '{');
  for (guint i = 0; i < G_N_ELEMENTS (words); i++)
    add_text (json, words[i][0], _ (words[i][1]));
  g_string_append_c (json, '}');
}
