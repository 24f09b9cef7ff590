/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiodcreport.h"

#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxinames.h"

#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

#define CURVE_POINTS 80

static OxiPlot *
plot_curves (const OxiPatient *patient, const gdouble *po2, const gdouble *spo2)
{
  OxiPlot *plot = oxi_plot_new (_ ("Dissociation curve"), _ ("PO2, mmHg"), _ ("Saturation, %"));
  OxiHill own = oxi_odc_get_curve (&patient->fit);
  guint n = patient->pairs->len;
  gdouble x[2 * CURVE_POINTS], y[2 * CURVE_POINTS], upper[CURVE_POINTS];
  gdouble from = 0.9 * MIN (gsl_stats_min (po2, 1, n), patient->fit.plateau_po2),
          to = 1.05 * gsl_stats_max (po2, 1, n);

  for (guint i = 0; i < CURVE_POINTS; i++)
    x[i] = x[2 * CURVE_POINTS - 1 - i] = from * pow (to / from, i / (CURVE_POINTS - 1.0));
  oxi_odc_find_band (&patient->fit, &g_array_index (patient->pairs, OxiPair, 0), n, x, CURVE_POINTS,
                     y, upper);
  for (guint i = 0; i < CURVE_POINTS; i++)
    y[2 * CURVE_POINTS - 1 - i] = upper[i];

  oxi_plot_add (plot, OXI_PLOT_POINTS, _ ("pairs"), po2, spo2, n);
  oxi_plot_add (plot, OXI_PLOT_AREA, _ ("95 % band"), x, y, 2 * CURVE_POINTS);
  for (guint is_standard = 0; is_standard < 2; is_standard++) {
    for (guint i = 0; i < CURVE_POINTS; i++)
      y[i] = oxi_hill_saturation (is_standard ? &OXI_HILL_STANDARD : &own, x[i]);
    oxi_plot_add (plot, is_standard ? OXI_PLOT_DASHED : OXI_PLOT_LINE,
                  is_standard ? _ ("standard") : _ ("own"), x, y, CURVE_POINTS);
  }
  return plot;
}

static void
add_plots (const OxiPatient *patient, OxiReport *report)
{
  guint n = patient->pairs->len;
  g_autofree gdouble *po2 = g_new (gdouble, n), *spo2 = g_new (gdouble, n),
                     *fitted = g_new (gdouble, n);
  OxiHill own = oxi_odc_get_curve (&patient->fit);

  for (guint i = 0; i < n; i++) {
    po2[i] = g_array_index (patient->pairs, OxiPair, i).po2;
    spo2[i] = g_array_index (patient->pairs, OxiPair, i).spo2;
    fitted[i] = oxi_hill_saturation (&own, po2[i]);
  }
  oxi_report_take_plot (report, plot_curves (patient, po2, spo2));
  oxi_report_take_plot (
      report, oxi_plot_new_bland_altman (_ ("Bland-Altman: the fit"), "%", fitted, spo2, n));
  oxi_report_take_plot (report, oxi_plot_new_bland_altman (_ ("Bland-Altman: each pair left out"),
                                                           "%", patient->predictions, spo2, n));
}

static void
add_findings (const OxiPatient *patient, OxiReport *report)
{
  const OxiOdc *fit = &patient->fit;

  oxi_report_add_text (report,
                       _ ("P50 is %.1f mmHg (95 %%: %.1f to %.1f); the standard curve has %.1f."),
                       fit->p50, fit->p50_low, fit->p50_high, OXI_HILL_STANDARD.p50);
  if (fit->p50_on_bound)
    oxi_report_add_text (report, _ ("P50 sits on a bound of the fit, so it is no measurement."));
  else if (!fit->p50_determined)
    oxi_report_add_text (report, _ ("These pairs do not determine P50: it is an extrapolation."));
  if (patient->is_successive)
    oxi_report_add_warning (report,
                            _ ("The pairs look like successive breaths or readings, which are not "
                               "independent. The interval is then too narrow, and a p-value means "
                               "nothing. Use one pair for each settled level of oxygen."));
  oxi_report_add_text (report, _ ("The curve has n %.3f and K %.4f; its RMS error is %.2f points."),
                       fit->hill_n, fit->hill_k, fit->fit_rmse);
  oxi_report_add_text (report, _ ("R² %.3f, against %.3f for the standard curve; Q² %.3f."),
                       fit->r2, fit->r2_standard, fit->q2);
  if (!patient->is_successive)
    oxi_report_add_text (
        report,
        fit->significant
            ? _ ("The own curve fits significantly better (F = %.3g, p = %.2g).")
            : _ ("The own curve fits no better than chance would have it (F = %.3g, p = %.2g)."),
        fit->f, fit->p_value);
  oxi_report_add_text (report,
                       _ ("Limits of agreement: %.2f to %.2f points for the fit, and %.2f to %.2f "
                          "for pairs left out."),
                       fit->loa_low, fit->loa_high, fit->loo_loa_low, fit->loo_loa_high);
  oxi_report_add_text (report,
                       _ ("The plateau ends at %.1f mmHg%s; the last pair's margin to it is %.1f."),
                       fit->plateau_po2, fit->plateau_extrapolated ? _ (" (extrapolated)") : "",
                       fit->plateau_margin);
  if (isnan (fit->target_po2))
    oxi_report_add_text (report, _ ("The curve never reaches %g %%."), patient->target);
  else
    oxi_report_add_text (report, _ ("%g %% needs at least %.1f mmHg%s."), patient->target,
                         fit->target_po2, fit->target_extrapolated ? _ (" (extrapolated)") : "");
}

static void
report_patient (const OxiPatient *patient, gboolean with_plots, OxiReport *report,
                JsonBuilder *json)
{
  g_autoptr (GString) status = g_string_new (NULL);

  oxi_status_append (status, patient->status);
  oxi_json_add_string (json, "status", status->str);
  oxi_json_add_number (json, "lag", patient->lag);
  oxi_json_add_number (json, "successive", patient->is_successive);
  for (guint i = 0; i < OXI_ODC_N_FIELDS; i++)
    oxi_json_add_number (json, oxi_odc_field_name (i), oxi_odc_get_field (&patient->fit, i));

  if (!isnan (patient->fit.p50))
    add_findings (patient, report);
  oxi_report_add_text (report, _ ("%u of %u rows give a pair, with a lag of %g s."),
                       patient->pairs->len, patient->n_rows, patient->lag);
  if (patient->status & OXI_STATUS_TOO_FEW_PAIRS)
    oxi_report_add_text (report, _ ("There is no fit: it needs at least %d pairs."),
                         OXI_ODC_FEWEST_PAIRS);
  else if (patient->status & OXI_STATUS_NO_SPREAD)
    oxi_report_add_text (report, _ ("There is no fit: the pairs all lie at one level."));
  if (with_plots && !isnan (patient->fit.p50))
    add_plots (patient, report);
}

static const struct {
  const gchar *key, *heading;
  glong offset;
  guint decimals;
} figures[] = {
  { "p50", N_ ("P50"), G_STRUCT_OFFSET (OxiOdc, p50), 1 },
  { "hill_n", N_ ("n"), G_STRUCT_OFFSET (OxiOdc, hill_n), 2 },
  { "hill_k", N_ ("K"), G_STRUCT_OFFSET (OxiOdc, hill_k), 3 },
  { "r2", N_ ("R²"), G_STRUCT_OFFSET (OxiOdc, r2), 2 },
  { "r2_standard", N_ ("standard R²"), G_STRUCT_OFFSET (OxiOdc, r2_standard), 2 },
  { "q2", N_ ("Q²"), G_STRUCT_OFFSET (OxiOdc, q2), 2 },
};

static void
add_quartiles (const OxiPatient *patients, guint n, OxiReport *report, JsonBuilder *json)
{
  static const gchar *const keys[] = { "median", "q1", "q3" };
  const gchar *headings[] = { _ ("median"), _ ("lower quartile"), _ ("upper quartile") };
  g_autofree gdouble *values = g_new (gdouble, n);

  oxi_report_add_cell (report, "");
  for (guint q = 0; q < G_N_ELEMENTS (keys); q++)
    oxi_report_add_cell (report, headings[q]);
  for (guint f = 0; f < G_N_ELEMENTS (figures); f++) {
    guint count = 0;

    for (guint i = 0; i < n; i++) {
      values[count] = G_STRUCT_MEMBER (gdouble, &patients[i].fit, figures[f].offset);
      count += !isnan (values[count]);
    }
    gsl_sort (values, 1, count);
    oxi_report_add_cell (report, _ (figures[f].heading));
    json_builder_begin_object (json_builder_set_member_name (json, figures[f].key));
    for (guint q = 0; q < G_N_ELEMENTS (keys); q++) {
      gdouble value = count ? gsl_stats_quantile_from_sorted_data (values, 1, count,
                                                                   q == 0   ? 0.5
                                                                   : q == 1 ? 0.25
                                                                            : 0.75)
                            : NAN;

      oxi_report_add_number (report, value, figures[f].decimals);
      oxi_json_add_number (json, keys[q], value);
    }
    json_builder_end_object (json);
  }
  oxi_report_end_table (report, G_N_ELEMENTS (keys) + 1);
}

static void
add_patient_table (const OxiPatient *patients, guint n, OxiReport *report)
{
  oxi_report_add_cell (report, _ ("patient"));
  oxi_report_add_cell (report, _ ("pairs"));
  for (guint f = 0; f < G_N_ELEMENTS (figures); f++)
    oxi_report_add_cell (report, _ (figures[f].heading));
  oxi_report_add_cell (report, _ ("p"));
  oxi_report_add_cell (report, _ ("status"));

  for (const OxiPatient *patient = patients; patient < patients + n; patient++) {
    g_autoptr (GString) status = g_string_new (NULL);

    oxi_status_append (status, patient->status);
    oxi_report_add_cell (report, patient->label);
    oxi_report_add_number (report, patient->fit.pairs, 0);
    for (guint f = 0; f < G_N_ELEMENTS (figures); f++)
      oxi_report_add_number (report, G_STRUCT_MEMBER (gdouble, &patient->fit, figures[f].offset),
                             figures[f].decimals);
    oxi_report_add_number (report, patient->is_successive ? NAN : patient->fit.p_value, 3);
    oxi_report_add_cell (report, status->str);
  }
  oxi_report_end_table (report, G_N_ELEMENTS (figures) + 4);
}

static void
report_cohort (const OxiPatient *patients, guint n, gboolean with_plots, OxiReport *report,
               JsonBuilder *json)
{
  guint fitted = 0, significant = 0, determined = 0, successive = 0;

  for (guint i = 0; i < n; i++) {
    fitted += !isnan (patients[i].fit.p50);
    significant += patients[i].fit.significant > 0;
    determined += patients[i].fit.p50_determined > 0;
    successive += patients[i].is_successive;
  }
  json_builder_begin_object (json_builder_set_member_name (json, "cohort"));
  add_quartiles (patients, n, report, json);
  oxi_report_add_text (report,
                       _ ("Of %u patients, %u have a fit. It is significantly better than the "
                          "standard curve in %u, and determines P50 in %u."),
                       n, fitted, significant, determined);
  if (successive > 0)
    oxi_report_add_warning (
        report,
        _ ("In %u of them the pairs look like successive breaths or readings, so that significance "
           "means nothing. Use one pair for each settled level of oxygen."),
        successive);
  oxi_json_add_number (json, "patients", n);
  oxi_json_add_number (json, "fitted", fitted);
  oxi_json_add_number (json, "significant", significant);
  oxi_json_add_number (json, "p50_determined", determined);
  oxi_json_add_number (json, "successive", successive);
  json_builder_end_object (json);
  oxi_report_add_heading (report, _ ("Patients"));
  add_patient_table (patients, n, report);

  oxi_report_set_detail (report, TRUE);
  json_builder_begin_object (json_builder_set_member_name (json, "patients"));
  for (guint i = 0; i < n; i++) {
    oxi_report_add_heading (report, _ ("Patient %s"), patients[i].label);
    report_patient (
        &patients[i], with_plots, report,
        json_builder_begin_object (json_builder_set_member_name (json, patients[i].label)));
    json_builder_end_object (json);
  }
  json_builder_end_object (json);
}

void
oxi_odc_report (const OxiCurves *curves, gboolean with_plots, OxiReport *report, JsonBuilder *json)
{
  g_autoptr (JsonBuilder) unread = json_builder_begin_object (json_builder_new ());

  if (curves->is_simulated)
    oxi_report_add_text (report,
                         _ ("The table is simulated: these figures say nothing about people."));
  if (curves->n_patients == 1)
    report_patient (curves->patients, with_plots, report, json ? json : unread);
  else
    report_cohort (curves->patients, curves->n_patients, with_plots, report, json ? json : unread);
}
