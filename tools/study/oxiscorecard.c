/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiscorecard.h"

#include "models/regression/oxiagreement.h"
#include "models/vocabulary/oxivital.h"
#include "oxitrial.h"

#include <gsl/gsl_sort.h>
#include <math.h>

/* A longer table would scroll the result out of a terminal. */
#define MOST_LINES_IN_TEXT 24
#define MOST_LABELS 5000
#define HARDLY_BETTER 0.95
#define MANY_WITHHELD 0.1
#define DECADES 10
#define PARTS 5
#define COVERAGE_COLUMNS 7
/* Of normal errors, 95 % lie within two standard deviations. */
#define TOO_FEW_COVERED 0.85

static const struct {
  const gchar *key, *heading;
  glong offset;
} figures[] = {
  { "rmse", N_ ("RMSE"), G_STRUCT_OFFSET (OxiAgreement, rmse) },
  { "mae", N_ ("MAE"), G_STRUCT_OFFSET (OxiAgreement, mae) },
  { "bias", N_ ("bias"), G_STRUCT_OFFSET (OxiAgreement, bias) },
  { "sd", N_ ("SD"), G_STRUCT_OFFSET (OxiAgreement, sd) },
  { "loa_low", N_ ("lower limit"), G_STRUCT_OFFSET (OxiAgreement, loa_low) },
  { "loa_high", N_ ("upper limit"), G_STRUCT_OFFSET (OxiAgreement, loa_high) },
  { "r2", N_ ("R²"), G_STRUCT_OFFSET (OxiAgreement, r2) },
  { "precision", N_ ("precision"), G_STRUCT_OFFSET (OxiAgreement, precision) },
};

static void
add_header (OxiReport *report, const gchar *first)
{
  oxi_report_add_cell (report, first);
  oxi_report_add_cell (report, _ ("rows"));
  for (guint i = 0; i < G_N_ELEMENTS (figures); i++)
    oxi_report_add_cell (report, _ (figures[i].heading));
}

static void
add_figures (OxiReport *report, JsonBuilder *json, const gchar *label, const gchar *key,
             const OxiAgreement *agreement)
{
  json_builder_begin_object (json_builder_set_member_name (json, key));
  oxi_report_add_cell (report, label);
  oxi_report_add_number (report, agreement->n, 0);
  oxi_json_add_number (json, "n", agreement->n);
  for (guint i = 0; i < G_N_ELEMENTS (figures); i++) {
    gdouble value = G_STRUCT_MEMBER (gdouble, agreement, figures[i].offset);

    oxi_report_add_number (report, value, 2);
    oxi_json_add_number (json, figures[i].key, value);
  }
  json_builder_end_object (json);
}

static void
add_breakdown (const OxiScorecard *card, const gchar *name, const guint *classes,
               const GPtrArray *labels, OxiReport *report, JsonBuilder *json)
{
  guint n_rows = oxi_dataset_count_rows (card->table);
  g_autofree gdouble *estimates = g_new (gdouble, n_rows), *target = g_new (gdouble, n_rows);

  oxi_report_set_detail (report, labels->len > MOST_LINES_IN_TEXT);
  oxi_report_add_heading (report, _ ("By %s"), name);
  add_header (report, name);
  json_builder_begin_object (json);
  for (guint label = 0; label < labels->len; label++) {
    guint count = 0;

    for (guint row = 0; row < n_rows; row++) {
      estimates[count] = card->estimates[row];
      target[count] = card->target[row];
      count += classes[row] == label;
    }
    OxiAgreement agreement = oxi_agreement_measure (estimates, target, count);
    if (agreement.n > 0)
      add_figures (report, json, labels->pdata[label], labels->pdata[label], &agreement);
  }
  json_builder_end_object (json);
  oxi_report_end_table (report, G_N_ELEMENTS (figures) + 2);
  oxi_report_set_detail (report, FALSE);
}

static void
add_decades (const OxiScorecard *card, OxiReport *report, JsonBuilder *json)
{
  g_autoptr (GPtrArray) labels = g_ptr_array_new_with_free_func (g_free);
  g_autofree guint *decades = g_new0 (guint, oxi_dataset_count_rows (card->table));

  for (guint decade = 0; decade < DECADES; decade++)
    g_ptr_array_add (labels, g_strdup_printf ("%u-%u", 10 * decade, 10 * decade + 10));
  for (guint row = 0; row < oxi_dataset_count_rows (card->table); row++)
    decades[row] =
        card->saturation[row] >= 0 ? MIN (card->saturation[row] / 10, DECADES - 1) : DECADES;
  json_builder_set_member_name (json, "by_saturation");
  add_breakdown (card, _ ("saturation"), decades, labels, report, json);
}

static void
add_plots (const OxiScorecard *card, const guint *subjects, const GPtrArray *names,
           OxiReport *report)
{
  guint n_rows = oxi_dataset_count_rows (card->table);
  g_autofree gchar *x_label = g_strdup_printf (_ ("Reference: %s"), card->target_name);
  OxiPlot *scatter = oxi_plot_new (_ ("Estimate against reference"), x_label, _ ("Estimate"));
  gdouble ends[] = { NAN, NAN };

  for (guint row = 0; row < n_rows; row++) {
    ends[0] = isnan (card->estimates[row]) ? ends[0] : fmin (ends[0], card->target[row]);
    ends[1] = isnan (card->estimates[row]) ? ends[1] : fmax (ends[1], card->target[row]);
  }
  oxi_plot_add_subjects (scatter, card->target, card->estimates, n_rows, subjects, names);
  oxi_plot_add (scatter, OXI_PLOT_DASHED, _ ("identity"), ends, ends, 2);
  oxi_report_take_plot (report, scatter);
  oxi_report_take_plot (report, oxi_plot_new_bland_altman_by_subject (
                                    _ ("Bland-Altman"), card->target_name, card->estimates,
                                    card->target, n_rows, subjects, names));
}

typedef struct {
  const gchar *field;
  /* For the rows that have an estimate and an uncertainty. */
  guint n;
  gdouble *estimates, *sizes, *stated;
  gdouble least_covered;
  OxiReport *report;
  JsonBuilder *json;
} Coverage;

static void
add_coverage_figure (const Coverage *self, const gchar *key, gdouble value, gdouble scale,
                     guint decimals)
{
  oxi_json_add_number (self->json, key, value);
  oxi_report_add_number (self->report, scale * value, decimals);
}

/* Ends the JSON object that the caller has begun. */
static void
add_part (Coverage *self, const gchar *label, const gsize *rows, guint n)
{
  gdouble squares = 0, stated = 0, covered = 0, shown = 0, shown_squares = 0;

  for (const gsize *row = rows; row < rows + n; row++) {
    gboolean is_shown = !oxi_is_imprecise (self->field, self->estimates[*row], self->stated[*row]);

    squares += pow (self->sizes[*row], 2);
    stated += pow (self->stated[*row], 2);
    covered += self->sizes[*row] <= 2 * self->stated[*row];
    shown += is_shown;
    shown_squares += is_shown ? pow (self->sizes[*row], 2) : 0;
  }
  self->least_covered = fmin (self->least_covered, covered / n);
  oxi_report_add_cell (self->report, label);
  add_coverage_figure (self, "n", n, 1, 0);
  add_coverage_figure (self, "rmse", sqrt (squares / n), 1, 2);
  add_coverage_figure (self, "stated", sqrt (stated / n), 1, 2);
  add_coverage_figure (self, "covered", covered / n, 100, 0);
  add_coverage_figure (self, "shown", shown / n, 100, 0);
  add_coverage_figure (self, "shown_rmse", sqrt (shown_squares / shown), 1, 2);
  json_builder_end_object (self->json);
}

static void
add_parts (Coverage *self, const gchar *key, const gchar *name, const gdouble *values, gsize *order)
{
  gsl_sort_index (order, values, 1, self->n);
  json_builder_begin_array (json_builder_set_member_name (self->json, key));
  for (guint part = 0; part < PARTS; part++) {
    guint first = part * self->n / PARTS, end = (part + 1) * self->n / PARTS;
    gdouble from = values[order[first]], to = values[order[end - 1]];
    g_autofree gchar *label = g_strdup_printf ("%s %.1f–%.1f", name, from, to);

    oxi_json_add_number (json_builder_begin_object (self->json), "from", from);
    oxi_json_add_number (self->json, "to", to);
    add_part (self, label, order + first, end - first);
  }
  json_builder_end_array (self->json);
}

/* @order is by uncertainty. */
static void
plot_coverage (const Coverage *self, const gsize *order)
{
  OxiPlot *plot =
      oxi_plot_new (_ ("Error against uncertainty"), _ ("Uncertainty"), _ ("Size of the error"));
  const gdouble ends[] = { self->stated[order[0]], self->stated[order[self->n - 1]] };

  oxi_plot_add (plot, OXI_PLOT_POINTS, NULL, self->stated, self->sizes, self->n);
  oxi_plot_add (plot, OXI_PLOT_DASHED, _ ("twice the uncertainty"), ends,
                (gdouble[]){ 2 * ends[0], 2 * ends[1] }, 2);
  oxi_report_take_plot (self->report, plot);
}

/* How the errors compare with their uncertainties in each part of the range. Where those do not
 * vary, the table is for the page alone. */
static void
add_coverage (const OxiScorecard *card, OxiReport *report, JsonBuilder *json)
{
  const gchar *const headings[COVERAGE_COLUMNS] = {
    "", _ ("rows"), _ ("RMSE"), _ ("stated"), _ ("covered, %"), _ ("shown, %"), _ ("their RMSE")
  };
  guint n_rows = oxi_dataset_count_rows (card->table);
  g_autofree gdouble *sizes = g_new (gdouble, n_rows), *claims = g_new (gdouble, n_rows);
  g_autofree gdouble *references = g_new (gdouble, n_rows), *estimates = g_new (gdouble, n_rows);
  g_autofree gsize *order = g_new (gsize, n_rows);
  Coverage self = { card->field, 0, estimates, sizes, claims, 1, report, json };

  for (guint row = 0; row < n_rows; row++) {
    references[self.n] = card->target[row];
    estimates[self.n] = card->estimates[row];
    sizes[self.n] = fabs (card->estimates[row] - card->target[row]);
    claims[self.n] = card->stated[row];
    self.n += !isnan (sizes[self.n] + card->stated[row]);
  }
  if (self.n < PARTS)
    return;

  oxi_report_set_detail (report, !card->has_spread);
  oxi_report_add_heading (report, _ ("Uncertainty"));
  oxi_report_add_text (report, _ ("An error within twice its stated uncertainty is covered; 95 %% "
                                  "should be. A monitor shows the values that are not imprecise."));
  for (guint i = 0; i < COVERAGE_COLUMNS; i++)
    oxi_report_add_cell (report, headings[i]);
  json_builder_begin_object (json_builder_set_member_name (json, "uncertainty"));
  add_parts (&self, "by_reference", _ ("reference"), references, order);
  add_parts (&self, "by_estimate", _ ("estimate"), estimates, order);
  if (card->has_spread)
    add_parts (&self, "by_stated", _ ("stated"), claims, order);
  json_builder_begin_object (json_builder_set_member_name (json, "all"));
  add_part (&self, _ ("all"), order, self.n);
  json_builder_end_object (json);
  oxi_report_end_table (report, COVERAGE_COLUMNS);
  oxi_report_set_detail (report, FALSE);
  if (card->has_spread)
    plot_coverage (&self, order);
  if (card->has_spread && self.least_covered < TOO_FEW_COVERED)
    oxi_report_add_warning (report,
                            _ ("In one part of the range, the uncertainty of %s covers only %.0f "
                               "%% of the errors."),
                            card->field, 100 * self.least_covered);
}

gboolean
oxi_scorecard_add (const OxiScorecard *card, const gchar *key, OxiReport *report, JsonBuilder *json,
                   GError **error)
{
  OxiAgreement pooled =
      oxi_agreement_measure (card->estimates, card->target, oxi_dataset_count_rows (card->table));
  gint subject = card->field ? oxi_find_subjects (card->table, card->subject, NULL) : -1;
  g_autoptr (GPtrArray) names = g_ptr_array_new ();
  g_autofree guint *subjects = subject >= 0 ? oxi_label_rows (card->table, subject, names) : NULL;

  add_header (report, "");
  add_figures (report, json, _ ("all"), key, &pooled);
  oxi_report_end_table (report, G_N_ELEMENTS (figures) + 2);
  add_plots (card, subjects, names, report);
  if (card->field)
    oxi_trial_add (&(OxiTrialRows){ card->table, card->field, card->target, card->estimates },
                   subjects, names->len, report, json);
  if (card->stated)
    add_coverage (card, report, json);
  if (card->saturation)
    add_decades (card, report, json);

  json_builder_begin_object (json_builder_set_member_name (json, "by"));
  for (const gchar *const *name = card->by; *name; name++) {
    gint column = oxi_dataset_find (card->table, *name, error);
    g_autoptr (GPtrArray) labels = g_ptr_array_new ();
    g_autofree guint *classes = column >= 0 ? oxi_label_rows (card->table, column, labels) : NULL;

    if (!classes)
      return FALSE;
    if (labels->len > MOST_LABELS)
      return oxi_fail (
          error, OXI_ERROR_LIMIT,
          _ ("The column %s has more than %d different values, so it does not group the rows"),
          *name, MOST_LABELS);
    json_builder_set_member_name (json, *name);
    add_breakdown (card, *name, classes, labels, report, json);
  }
  json_builder_end_object (json);
  return TRUE;
}

void
oxi_scorecard_check_withheld (const OxiScorecard *card, guint n_outside, guint n_tested,
                              OxiReport *report, JsonBuilder *json)
{
  gdouble rmse =
      oxi_agreement_measure (card->estimates, card->target, oxi_dataset_count_rows (card->table))
          .rmse;
  gdouble share = (gdouble) n_outside / n_tested;

  oxi_json_add_number (json, "withheld_share", share);
  if (share > MANY_WITHHELD)
    oxi_report_add_warning (
        report,
        _ ("%.0f %% of the rows would have no %s, since they lie outside the model's range. "
           "Calibrate on more subjects and a wider range, or with fewer features."),
        100 * share, card->field);
  if (!card->has_spread && oxi_is_imprecise (card->field, NAN, rmse))
    oxi_report_add_warning (report,
                            _ ("With an error of %.2f, %s is too uncertain to act on. Displays and "
                               "hospital messages withhold such values."),
                            rmse, card->field);
}

void
oxi_scorecard_check_coverage (const OxiScorecard *card, const gboolean *covered, OxiReport *report,
                              JsonBuilder *json)
{
  guint n_outside = 0, n_tested = 0;

  for (guint row = 0; row < oxi_dataset_count_rows (card->table); row++) {
    n_tested += !isnan (card->estimates[row]);
    n_outside += !isnan (card->estimates[row]) && !covered[row];
  }
  oxi_scorecard_check_withheld (card, n_outside, n_tested, report, json);
}

void
oxi_scorecard_compare (const OxiScorecard *card, const gdouble *means, OxiReport *report,
                       JsonBuilder *json)
{
  guint n_rows = oxi_dataset_count_rows (card->table);
  OxiAgreement ours = oxi_agreement_measure (card->estimates, card->target, n_rows);
  OxiAgreement mean = oxi_agreement_measure (means, card->target, n_rows);

  json_builder_begin_object (json_builder_set_member_name (json, "mean_only"));
  oxi_json_add_number (json, "rmse", mean.rmse);
  oxi_json_add_number (json, "mae", mean.mae);
  json_builder_end_object (json);
  oxi_report_add_text (report, _ ("Predicting the mean gives an RMSE of %.2f and an MAE of %.2f."),
                       mean.rmse, mean.mae);
  if (!(ours.rmse < HARDLY_BETTER * mean.rmse))
    oxi_report_add_warning (report,
                            _ ("The model does no better than predicting the mean of %s, or "
                               "hardly. Do not rely on it."),
                            card->target_name);
}
