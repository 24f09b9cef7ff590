/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxitrial.h"

#include "formats/table/oxidatasetrows.h"
#include "models/regression/oxiagreement.h"
#include "models/regression/oxirepeated.h"

#include <math.h>

/* The range over which ISO 80601-2-61 states an oximeter's accuracy. */
#define LOWEST_SATURATION 70
#define HIGHEST_SATURATION 100
/* Hypoxaemia that the reading hides, after M. W. Sjoding et al., N Engl J Med 383 (2020). */
#define HYPOXAEMIC 88
#define REASSURING 92
#define MOST_SKIN_TONES 24
#define FEWEST_SUBJECTS 10

typedef struct {
  const OxiTrialRows *rows;
  const guint *subjects;
  guint n_subjects;
  gboolean is_saturation;
  OxiReport *report;
  JsonBuilder *json;
} Trial;

typedef struct {
  OxiAgreement pooled;
  OxiRepeated repeated;
  guint n_hypoxaemic, n_missed;
} Figures;

/* Of the rows with one skin @tone, or of all without @tones. */
static Figures
measure (const Trial *self, const guint *tones, guint tone)
{
  const OxiTrialRows *rows = self->rows;
  guint n_rows = oxi_dataset_count_rows (rows->table);
  g_autofree gdouble *estimates = g_new (gdouble, n_rows);
  Figures figures = { .repeated = { 0, NAN, NAN, NAN, NAN, NAN } };

  for (guint row = 0; row < n_rows; row++) {
    gdouble truth = rows->target[row],
            estimate = !tones || tones[row] == tone ? rows->estimates[row] : NAN;
    gboolean counts =
        !self->is_saturation || (truth >= LOWEST_SATURATION && truth <= HIGHEST_SATURATION);

    estimates[row] = counts ? estimate : NAN;
    figures.n_hypoxaemic += truth < HYPOXAEMIC && !isnan (estimate);
    figures.n_missed += truth < HYPOXAEMIC && estimate >= REASSURING;
  }
  figures.pooled = oxi_agreement_measure (estimates, rows->target, n_rows);
  if (self->subjects)
    figures.repeated =
        oxi_repeated_measure (estimates, rows->target, self->subjects, self->n_subjects, n_rows);
  return figures;
}

/* Adds members to the open object, and a line to the table, under a header if it @is_first. Returns
 * the number of columns. */
static guint
add_line (const Trial *self, const gchar *label, const Figures *figures, gboolean is_first)
{
  const struct {
    const gchar *key, *heading;
    gdouble value;
    guint decimals;
  } columns[] = {
    { "subjects", _ ("subjects"), self->subjects ? (gdouble) figures->repeated.n_subjects : NAN,
      0 },
    { "n", _ ("rows"), figures->pooled.n, 0 },
    { "arms", _ ("Arms"), figures->pooled.rmse, 2 },
    { "arms_low", _ ("CI low"), figures->repeated.rmse_low, 2 },
    { "arms_high", _ ("CI high"), figures->repeated.rmse_high, 2 },
    { "bias", _ ("bias"), figures->pooled.bias, 2 },
    { "loa_low", _ ("lower limit"), figures->repeated.loa_low, 2 },
    { "loa_high", _ ("upper limit"), figures->repeated.loa_high, 2 },
    { "hypoxaemic", _ ("under 88"), figures->n_hypoxaemic, 0 },
    { "missed", _ ("missed"), figures->n_missed, 0 },
  };
  guint count = G_N_ELEMENTS (columns) - (self->is_saturation ? 0 : 2);

  for (guint i = 0; is_first && i <= count; i++)
    oxi_report_add_cell (self->report, i ? columns[i - 1].heading : "");
  oxi_report_add_cell (self->report, label);
  for (guint i = 0; i < count; i++) {
    oxi_report_add_number (self->report, columns[i].value, columns[i].decimals);
    oxi_json_add_number (self->json, columns[i].key, columns[i].value);
  }
  return count + 1;
}

/* FALSE if the table does not sort its rows into a few skin tones. */
static gboolean
add_skin_tones (const Trial *self)
{
  static const gchar *const usual[] = { "skin", "skin_tone", "fitzpatrick", "monk", NULL };
  gint column = oxi_find_usual_column (self->rows->table, usual);
  g_autoptr (GPtrArray) labels = g_ptr_array_new ();
  g_autofree guint *tones = column >= 0 ? oxi_label_rows (self->rows->table, column, labels) : NULL;

  if (!tones || labels->len > MOST_SKIN_TONES)
    return FALSE;
  json_builder_begin_object (json_builder_set_member_name (self->json, "by_skin"));
  for (guint tone = 0; tone < labels->len; tone++) {
    Figures figures = measure (self, tones, tone);
    const gchar *name = labels->pdata[tone];
    g_autofree gchar *label = g_strdup_printf (_ ("skin: %s"), *name ? name : "?");

    if (figures.pooled.n + figures.n_hypoxaemic == 0)
      continue;
    json_builder_begin_object (json_builder_set_member_name (self->json, name));
    add_line (self, label, &figures, FALSE);
    json_builder_end_object (self->json);
  }
  json_builder_end_object (self->json);
  return TRUE;
}

static void
add_remarks (const Trial *self, const Figures *all, gboolean has_tones)
{
  OxiReport *report = self->report;

  if (self->is_saturation && all->n_hypoxaemic > 0)
    oxi_report_add_text (report,
                         _ ("A true value under 88 %% was missed, by reading 92 %% or more, in %u "
                            "of %u rows (%.1f %%)."),
                         all->n_missed, all->n_hypoxaemic,
                         100.0 * all->n_missed / all->n_hypoxaemic);
  else if (self->is_saturation)
    oxi_report_add_text (report, _ ("No true value is under 88 %%, so hypoxaemia was not tested."));
  if (!self->subjects)
    oxi_report_add_text (report, _ ("The interval and the limits need a column subject."));
  else
    oxi_report_add_text (report,
                         _ ("Arms is the RMS error. Its 95 %% interval (CI) and the limits of "
                            "agreement allow for a subject's rows being alike."));
  if (self->subjects && all->repeated.n_subjects < FEWEST_SUBJECTS)
    oxi_report_add_text (report, _ ("With fewer than %d subjects, both are rough."),
                         FEWEST_SUBJECTS);
  if (!has_tones)
    oxi_report_add_text (
        report, _ ("The bias by skin tone needs a column skin, with up to %d different values."),
        MOST_SKIN_TONES);
}

void
oxi_trial_add (const OxiTrialRows *rows, const guint *subjects, guint n_subjects, OxiReport *report,
               JsonBuilder *json)
{
  Trial self = { rows, subjects, n_subjects, g_str_equal (rows->field, "spo2"), report, json };
  Figures all = measure (&self, NULL, 0);

  oxi_report_add_heading (report, "%s",
                          self.is_saturation ? _ ("As a trial is judged, from 70 to 100 %")
                                             : _ ("As a trial is judged"));
  json_builder_begin_object (json_builder_set_member_name (json, "trial"));
  guint n_columns = add_line (&self, _ ("all"), &all, TRUE);
  gboolean has_tones = add_skin_tones (&self);
  json_builder_end_object (json);
  oxi_report_end_table (report, n_columns);
  add_remarks (&self, &all, has_tones);
}
