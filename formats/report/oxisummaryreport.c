/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxisummaryreport.h"

#include "display/oxichart.h"
#include "formats/files/oxioutput.h"
#include "formats/text/oxiutc.h"
#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxiflagtext.h"
#include "models/vocabulary/oxinames.h"
#include "oxihtml.h"
#include "oxinightchart.h"
#include "oxiodcreport.h"

#include <math.h>

#define SHORTEST_FOR_INDEX_S 3600.0
/* A smaller share at the limit leaves the figures as they are. */
#define NOTABLE_PERCENT 1.0

static const gchar *const overview_titles[] = {
  N_ ("Recording"), N_ ("Length"),        N_ ("SpO2"),    N_ ("lowest"),  N_ ("shown, %"),
  N_ ("Pulse"),     N_ ("Minutes <90 %"), N_ ("ODI 3 %"), N_ ("ODI 4 %"), N_ ("Burden"),
};
static const gchar *const overview_measures[] = { "minutes_below_90", "odi3", "odi4",
                                                  "hypoxic_burden", NULL };

gchar *
oxi_night_format_bound (const OxiNight *night, OxiVital vital, OxiSide side)
{
  OxiReading reading = { NAN, { NAN, NAN } };

  reading.bounds[side] = night->tallies[vital].bounds[side];
  return night->tallies[vital].beyond[side] > 0 ? oxi_vital_format_reading (vital, &reading) : NULL;
}

gchar *
oxi_summary_format_estimate (const OxiSummary *summary, OxiVital vital, gboolean *is_imprecise)
{
  gint source = oxi_summary_find_source (summary, vital);

  *is_imprecise = FALSE;
  if (source < 0)
    return NULL;

  const OxiTally *tally = &summary->nights[source]->tallies[vital];
  OxiFigures figures = oxi_night_get_figures (summary->nights[source], vital);
  *is_imprecise = tally->imprecise > tally->shown;
  return *is_imprecise || (vital > OXI_VITAL_PULSE_RATE && tally->estimated > 0)
             ? oxi_format_estimate (vital, figures.estimate, figures.uncertainty)
             : NULL;
}

static void
warn_of_vital (GPtrArray *warnings, const OxiNight *night, OxiVital vital)
{
  for (guint side = 0; side < OXI_N_SIDES; side++) {
    g_autofree gchar *bound = oxi_night_format_bound (night, vital, side),
                     *length = oxi_format_length (night->tallies[vital].beyond[side]);

    if (bound)
      g_ptr_array_add (
          warnings,
          g_strdup_printf (
              _ ("%s was off the scale, at %s %s, for %s. The mean leaves that time out."),
              _ (oxi_vitals[vital].label), bound, oxi_vitals[vital].unit, length));
  }
}

static void
warn_of_night (GPtrArray *warnings, const OxiNight *night)
{
  gdouble limited = 100 * night->limited / night->valid;

  for (guint vital = 0; vital < OXI_N_VITALS; vital++)
    warn_of_vital (warnings, night, vital);
  if (limited >= NOTABLE_PERCENT)
    g_ptr_array_add (warnings, g_strdup_printf (_ ("SpO2 from the light came out above 100 %% for "
                                                   "%.0f %% of its time, and was limited to "
                                                   "100, which can hide falls. Calibrate this "
                                                   "sensor with oxi calibrate, and pass --model."),
                                                limited));
  if (night->n_misplaced > 0)
    g_ptr_array_add (
        warnings,
        g_strdup_printf (_ ("Rows left out because their time is missing or goes back: %lu"),
                         (gulong) night->n_misplaced));
}

GStrv
oxi_summary_list_warnings (const OxiSummary *summary)
{
  GPtrArray *warnings = g_ptr_array_new_null_terminated (1, NULL, TRUE);
  const OxiNight *oxygen = oxi_summary_find_night (summary, OXI_VITAL_SPO2);

  for (guint source = 0; source < OXI_N_SOURCES; source++)
    if (summary->nights[source])
      warn_of_night (warnings, summary->nights[source]);
  if (oxygen && oxygen->valid > 0 && !oxi_night_shows_events (oxygen, OXI_VITAL_SPO2))
    g_ptr_array_add (warnings,
                     g_strdup (_ ("The readings are too far apart to count desaturations.")));
  return (GStrv) g_ptr_array_free (warnings, FALSE);
}

static gchar *
describe_length (const OxiSummary *summary, const gchar *file)
{
  gchar buffer[G_ASCII_DTOSTR_BUF_SIZE];
  /* The rate of readings is a mean, which a few lost rows move. */
  const gchar *format = summary->nights[OXI_FROM_WAVEFORM] || summary->rate >= 100 ? "%g" : "%.3g";
  g_autofree gchar *name = summary->parts->len > 1 ? g_strdup_printf (_ ("%s and %u more"), file,
                                                                      summary->parts->len - 1)
                                                   : g_strdup (file);
  g_autofree gchar *length = oxi_format_length (summary->duration),
                   *channels = oxi_list_names ((const gchar *const *) summary->channels->pdata);

  if (summary->duration == 0)
    return g_strdup_printf (summary->curves ? _ ("%s: Pairs of oxygen and saturation")
                                            : _ ("%s: There are no readings"),
                            name);
  return g_strdup_printf (_ ("%s: %s at %s Hz; channels %s"), name, length,
                          isfinite (summary->rate)
                              ? g_ascii_formatd (buffer, sizeof buffer, format, summary->rate)
                              : "--",
                          channels);
}

static void
add_extreme (OxiReport *report, const OxiNight *night, OxiVital vital, OxiSide side)
{
  g_autofree gchar *bound = oxi_night_format_bound (night, vital, side);
  const OxiTally *tally = &night->tallies[vital];

  if (bound)
    oxi_report_add_cell (report, bound);
  else
    oxi_report_add_number (report, side == OXI_BELOW ? tally->min : tally->max,
                           MAX (oxi_vitals[vital].decimals, 1));
}

static void
add_vital (OxiReport *report, const OxiSummary *summary, OxiSource source, OxiVital vital)
{
  const OxiNight *night = summary->nights[source];
  OxiFigures figures = oxi_night_get_figures (night, vital);
  g_autofree gchar *label =
      g_strdup_printf ("%s, %s", _ (oxi_vitals[vital].label), oxi_vitals[vital].unit);

  oxi_report_add_cell (report, label);
  oxi_report_add_number (report, figures.mean, MAX (oxi_vitals[vital].decimals, 1));
  add_extreme (report, night, vital, OXI_BELOW);
  add_extreme (report, night, vital, OXI_ABOVE);
  oxi_report_add_number (report, figures.shown, 1);
  oxi_report_add_cell (report, oxi_summary_name_source (summary, source));
}

static void
add_vitals (OxiReport *report, const OxiSummary *summary)
{
  const gchar *titles[] = {
    "", _ ("mean"), _ ("lowest"), _ ("highest"), _ ("shown, %"), _ ("from")
  };

  for (guint i = 0; i < G_N_ELEMENTS (titles); i++)
    oxi_report_add_cell (report, titles[i]);
  for (guint vital = 0; vital < OXI_N_VITALS; vital++) {
    gint source = oxi_summary_find_source (summary, vital);

    if (source < 0)
      continue;
    add_vital (report, summary, source, vital);
    if (oxi_summary_find_other (summary, vital) >= 0)
      add_vital (report, summary, !source, vital);
  }
  oxi_report_end_table (report, G_N_ELEMENTS (titles));
}

static void
add_estimates (OxiReport *report, const OxiSummary *summary)
{
  for (guint vital = 0; vital < OXI_N_VITALS; vital++) {
    gboolean is_imprecise;
    g_autofree gchar *estimate = oxi_summary_format_estimate (summary, vital, &is_imprecise);

    if (estimate)
      oxi_report_add_text (report, "%s %s %s%s%s", _ (oxi_vitals[vital].label), estimate,
                           oxi_vitals[vital].unit, is_imprecise ? " · " : "",
                           is_imprecise ? oxi_summary_advise (summary, vital) : "");
  }
}

static void
add_curves (OxiReport *report, const OxiSummary *summary, gboolean with_plots)
{
  if (!summary->curves)
    return;
  oxi_report_add_heading (report, "%s", _ ("Dissociation curve"));
  oxi_odc_report (summary->curves, with_plots, report, NULL);
}

static void
add_warnings (OxiReport *report, const OxiSummary *summary)
{
  g_auto (GStrv) warnings = oxi_summary_list_warnings (summary);

  for (gchar **warning = warnings; *warning; warning++)
    oxi_report_add_warning (report, "%s", *warning);
}

static void
add_measures (OxiReport *report, const OxiSummary *summary)
{
  OxiMeasure measures[OXI_N_MEASURES];
  guint count = 0;

  oxi_summary_measure (summary, measures);
  for (guint i = 0; i < OXI_N_MEASURES; i++) {
    if (!isfinite (measures[i].value))
      continue;
    if (count++ == 0) {
      oxi_report_add_cell (report, "");
      oxi_report_add_cell (report, "");
    }
    oxi_report_add_cell (report, _ (measures[i].label));
    oxi_report_add_number (report, measures[i].value, measures[i].decimals);
  }
  if (count > 0)
    oxi_report_end_table (report, 2);
}

/* NULL if no reason was ever given. */
static gchar *
explain_missing (const OxiTally *tally, OxiVital vital)
{
  g_autoptr (GString) list = g_string_new (NULL);

  for (guint bit = 0; oxi_flag_name (bit); bit++) {
    if (tally->missing[bit] <= 0)
      continue;
    oxi_list_append (list, oxi_flags_describe_main (oxi_flags_complete ((OxiFlags) 1 << bit)));
    g_string_append_printf (list, " (%s)", oxi_format_duration (tally->missing[bit]).text);
  }
  return list->len
             ? g_strdup_printf (_ ("%s was missing: %s"), _ (oxi_vitals[vital].label), list->str)
             : NULL;
}

GStrv
oxi_summary_list_basis (const OxiSummary *summary)
{
  GPtrArray *basis = g_ptr_array_new_null_terminated (1, NULL, TRUE);
  const OxiNight *oxygen = oxi_summary_find_night (summary, OXI_VITAL_SPO2);

  for (guint i = 0; i < summary->parts->len; i++) {
    const OxiPart *part = &g_array_index (summary->parts, OxiPart, i);
    g_autofree gchar *name = g_path_get_basename (part->name),
                     *start = oxi_format_length (part->start),
                     *end = oxi_format_length (part->start + part->duration);

    g_ptr_array_add (basis,
                     g_strdup_printf (_ ("%s covers %s to %s after the start."), name, start, end));
  }
  if (!oxygen && summary->is_pleth)
    g_ptr_array_add (basis,
                     g_strdup (_ ("A pleth gives no SpO2; that takes red and infrared light.")));
  if (oxygen && oxygen->valid < SHORTEST_FOR_INDEX_S)
    g_ptr_array_add (basis, g_strdup (_ ("With under an hour of SpO2, the indices say little.")));
  for (guint vital = 0; vital < OXI_N_VITALS; vital++) {
    gint source = oxi_summary_find_source (summary, vital);
    gulong strays = source >= 0 ? summary->nights[source]->tallies[vital].n_strays : 0;
    /* A pleth's lack of SpO2 is told above. */
    gchar *missing =
        source >= 0 && !(summary->is_pleth && !oxi_summary_find_night (summary, vital) &&
                         vital != OXI_VITAL_PULSE_RATE)
            ? explain_missing (&summary->nights[source]->tallies[vital], vital)
            : NULL;

    if (missing)
      g_ptr_array_add (basis, missing);
    if (strays > 0)
      g_ptr_array_add (basis, g_strdup_printf (_ ("%s: values left out as artefacts: %lu"),
                                               _ (oxi_vitals[vital].label), strays));
    if (vital <= OXI_VITAL_PULSE_RATE && summary->nights[OXI_FROM_WAVEFORM] &&
        summary->nights[OXI_FROM_DEVICE] && oxi_summary_find_night (summary, vital))
      g_ptr_array_add (basis, g_strdup_printf (_ ("%s: the night's measures come from %s."),
                                               _ (oxi_vitals[vital].label),
                                               oxi_summary_name_source (summary, source)));
  }
  return (GStrv) g_ptr_array_free (basis, FALSE);
}

static void
add_basis (OxiReport *report, const OxiSummary *summary)
{
  g_auto (GStrv) basis = oxi_summary_list_basis (summary);

  for (gchar **line = basis; *line; line++)
    oxi_report_add_text (report, "%s", *line);
}

static void
add_status (OxiReport *report, const OxiSummary *summary)
{
  for (guint source = 0; source < OXI_N_SOURCES; source++) {
    const OxiNight *night = summary->nights[source];
    g_autoptr (GString) line = g_string_new (NULL);

    if (!night)
      continue;
    if (summary->nights[!source])
      g_string_append_printf (line, _ ("From %s: "), oxi_summary_name_source (summary, source));
    g_string_append_printf (
        line, g_dngettext (GETTEXT_PACKAGE, "%lu reading", "%lu readings", night->n_rows),
        (gulong) night->n_rows);
    for (guint bit = 0; oxi_status_flag_name (bit); bit++)
      if (night->n_flagged[bit])
        g_string_append_printf (line, "; %lu %s", (gulong) night->n_flagged[bit],
                                oxi_status_flag_name (bit));
    oxi_report_add_text (report, "%s", line->str);
  }
}

static gboolean
has_simulated_blood (const OxiSummary *summary)
{
  for (guint vital = OXI_VITAL_COHB; vital <= OXI_VITAL_CHB; vital++) {
    gint source = oxi_summary_find_source (summary, vital);
    const OxiNight *night = source >= 0 ? summary->nights[source] : NULL;

    if (night && night->tallies[vital].shown + night->tallies[vital].estimated > 0 &&
        oxi_night_count_flagged (night, OXI_STATUS_SIMULATED) > 0)
      return TRUE;
  }
  return FALSE;
}

gchar *
oxi_summary_to_text (const OxiSummary *summary)
{
  g_autofree gchar *length = describe_length (summary, summary->name);
  g_autoptr (OxiReport) report = oxi_report_new (length);

  if (summary->duration > 0) {
    oxi_report_add_text (report, "%s", "");
    add_vitals (report, summary);
    add_measures (report, summary);
    oxi_report_add_text (report, "%s", "");
    add_estimates (report, summary);
    if (has_simulated_blood (summary))
      oxi_report_add_text (report, "%s", oxi_describe_simulated_blood ());
    add_warnings (report, summary);
    add_basis (report, summary);
    add_status (report, summary);
  }
  add_curves (report, summary, FALSE);
  if (summary->duration > 0 || summary->curves)
    oxi_report_add_text (report, "%s", _ ("For research only: this is not a medical device."));
  return g_strdup (oxi_report_get_text (report));
}

GStrv
oxi_summary_list_origins (const OxiSummary *summary)
{
  g_autoptr (GStrvBuilder) origins = g_strv_builder_new ();
  OxiVital vital = summary->is_of_tube || oxi_summary_find_source (summary, OXI_VITAL_SPO2) < 0
                       ? OXI_VITAL_SVO2
                       : OXI_VITAL_SPO2;
  gboolean is_simulated = FALSE;

  for (guint source = 0; source < OXI_N_SOURCES; source++) {
    const OxiNight *night = summary->nights[source];

    is_simulated |= night && oxi_night_count_flagged (night, OXI_STATUS_SIMULATED) > 0;
  }
  if (has_simulated_blood (summary))
    g_strv_builder_add (origins, oxi_describe_simulated_blood ());
  if (is_simulated)
    g_strv_builder_add (origins, _ ("The signal or the calibration comes from simulation."));
  for (guint source = 0; source < OXI_N_SOURCES; source++) {
    const OxiNight *night = summary->nights[source];
    g_autofree gchar *line = g_strdup_printf (
        _ ("%s from %s rests on a generic curve, which was not made for this sensor."),
        _ (oxi_vitals[vital].label), oxi_summary_name_source (summary, source));

    if (night && oxi_night_has (night, vital) &&
        oxi_night_count_flagged (night, OXI_STATUS_UNCALIBRATED))
      g_strv_builder_add (origins, line);
  }
  return g_strv_builder_end (origins);
}

static void
add_provenance (OxiReport *report, const OxiSummary *summary)
{
  g_auto (GStrv) origins = oxi_summary_list_origins (summary);

  if (oxi_utc_is_valid (summary->start)) {
    g_autoptr (GDateTime) start = g_date_time_new_from_unix_local ((gint64) summary->start);
    g_autofree gchar *text = g_date_time_format (start, "%F %T");

    oxi_report_add_text (report, _ ("The recording starts at %s."), text);
  }
  for (gchar **origin = origins; *origin; origin++)
    oxi_report_add_warning (report, "%s", *origin);
}

static void
add_lead (GString *html, const gchar *title, const gchar *figure, const gchar *unit,
          const gchar *detail)
{
  oxi_html_append (html, "<p>%s <span><b>%s</b> %s</span> <small>%s</small></p>", title, figure,
                   unit, detail);
}

/* The text lasts until the end of the caller's block. */
#define TENTHS(value)                                                                              \
  g_ascii_formatd ((gchar[G_ASCII_DTOSTR_BUF_SIZE]){ 0 }, G_ASCII_DTOSTR_BUF_SIZE, "%.1f", value)

/* What a reader of a night looks for first. */
static void
add_headline (GString *html, const OxiSummary *summary)
{
  const OxiNight *night = oxi_summary_find_night (summary, OXI_VITAL_SPO2);

  if (!night || night->valid == 0)
    return;

  gdouble hourly = oxi_night_per_hour (night, OXI_VITAL_SPO2, 1);
  g_autofree gchar *valid = oxi_format_length (night->valid);
  g_autofree gchar *falls =
      isnan (hourly) ? g_strdup (_ ("The readings are too far apart to count desaturations."))
      : night->valid < SHORTEST_FOR_INDEX_S
          ? g_strdup (_ ("With under an hour of SpO2, the indices say little."))
          : g_strdup_printf (_ ("Falls of 3 points or more; %s of 4 or more"),
                             TENTHS (night->n_falls[1] * hourly));
  g_autofree gchar *share = g_strdup_printf (_ ("%s %% of the %s with SpO2"),
                                             TENTHS (100 * night->below[0] / night->valid), valid);

  g_string_append (html, "<div class=\"headline\">");
  add_lead (html, _ ("Oxygen desaturation index (ODI)"),
            isnan (hourly) ? "--" : TENTHS (night->n_falls[0] * hourly), _ ("per hour"), falls);
  add_lead (html, _ ("Time below 90 %"), TENTHS (night->below[0] / 60), _ ("minutes"), share);
  g_string_append (html, "</div>\n");
}

static void
add_night (OxiReport *report, const OxiSummary *summary)
{
  GString *html = oxi_report_get_html (report);

  add_headline (html, summary);
  add_provenance (report, summary);
  add_warnings (report, summary);
  oxi_night_chart_add_overview (report, summary);
  g_string_append (html, "<div class=\"columns\"><div>");
  add_measures (report, summary);
  g_string_append (html, "</div><div>");
  add_vitals (report, summary);
  add_estimates (report, summary);
  oxi_night_chart_add_histogram (report, summary);
  g_string_append (html, "</div></div><div class=\"small\">");
  add_basis (report, summary);
  add_status (report, summary);
  if (oxi_summary_find_night (summary, OXI_VITAL_SPO2))
    oxi_report_add_text (
        report, "%s",
        _ ("A desaturation is a fall of 3 points or more from the peak before it to its nadir. The "
           "hypoxic burden is the sum of their areas. Indices count the hours with a value, asleep "
           "or not."));
  g_string_append (html, "</div>");
  add_curves (report, summary, TRUE);
  oxi_night_chart_add_hours (report, summary);
  oxi_night_chart_add_events (report, summary);
}

gboolean
oxi_summary_write_report (const OxiSummary *summary, const gchar *path, GError **error)
{
  g_autofree gchar *name = g_path_get_basename (summary->name),
                   *length = describe_length (summary, name);
  g_autoptr (OxiReport) report = oxi_report_new (_ ("Oximetry report"));

  oxi_report_add_text (report, "%s", length);
  if (summary->duration > 0)
    add_night (report, summary);
  else
    add_curves (report, summary, TRUE);

  g_autofree gchar *html = oxi_report_to_html (report);
  return oxi_file_write (path, html, error);
}

OxiReport *
oxi_overview_new (void)
{
  OxiReport *overview = oxi_report_new (_ ("All recordings"));

  for (guint i = 0; i < G_N_ELEMENTS (overview_titles); i++)
    oxi_report_add_cell (overview, _ (overview_titles[i]));
  return overview;
}

void
oxi_summary_add_to_overview (const OxiSummary *summary, OxiReport *overview)
{
  const OxiNight *oxygen = oxi_summary_find_night (summary, OXI_VITAL_SPO2),
                 *pulse = oxi_summary_find_night (summary, OXI_VITAL_PULSE_RATE);
  OxiFigures spo2 = oxygen ? oxi_night_get_figures (oxygen, OXI_VITAL_SPO2)
                           : (OxiFigures){ .mean = NAN, .shown = NAN };
  g_autofree gchar *length = oxi_format_length (summary->duration);
  OxiMeasure measures[OXI_N_MEASURES];

  oxi_report_add_cell (overview, summary->name);
  oxi_report_add_cell (overview, summary->duration > 0 ? length : "--");
  oxi_report_add_number (overview, spo2.mean, 1);
  if (oxygen)
    add_extreme (overview, oxygen, OXI_VITAL_SPO2, OXI_BELOW);
  else
    oxi_report_add_number (overview, NAN, 1);
  oxi_report_add_number (overview, spo2.shown, 1);
  oxi_report_add_number (overview,
                         pulse ? oxi_night_get_figures (pulse, OXI_VITAL_PULSE_RATE).mean : NAN, 1);
  oxi_summary_measure (summary, measures);
  for (guint i = 0; i < OXI_N_MEASURES; i++)
    if (g_strv_contains (overview_measures, measures[i].name))
      oxi_report_add_number (overview, measures[i].value, measures[i].decimals);
}

const gchar *
oxi_overview_finish (OxiReport *overview)
{
  oxi_report_end_table (overview, G_N_ELEMENTS (overview_titles));
  return oxi_report_get_text (overview);
}
