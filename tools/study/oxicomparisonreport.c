/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxicomparisonreport.h"

#include <math.h>

/* More would only make the page large. */
#define MOST_PLOTTED_SECONDS 2000
/* A chain that shows a value for less of the time is warned of. */
#define FULL_PERCENT 99.0

typedef struct {
  const OxiContest *contest;
  OxiReport *report;
  JsonBuilder *json;
  /* The field in hand, and its rules. */
  const gchar *field;
  OxiRules rules;
} Writer;

static const OxiComparison *
get_recording (const OxiContest *self, guint index)
{
  return self->recordings->pdata[index];
}

static const gchar *
get_letter (guint chain)
{
  static const gchar *const letters[OXI_MAX_CHAINS] = { "A", "B", "C", "D", "E", "F", "G", "H" };

  return letters[chain];
}

static OxiRules
choose_rules (const OxiContest *self, const gchar *field)
{
  gdouble usual = g_str_equal (field, "breath_rate") ? 2 : 5;
  OxiRules rules = self->rules;

  if (isnan (rules.right))
    rules.right = fmin (usual, rules.wrong);
  if (isnan (rules.wrong))
    rules.wrong = fmax (2 * usual, rules.right);
  return rules;
}

static void
add_once (GPtrArray *names, gchar *name)
{
  if (!g_ptr_array_find_with_equal_func (names, name, g_str_equal, NULL))
    g_ptr_array_add (names, name);
}

/* The references' fields that a chain gives somewhere; the others are named in a note. */
static GPtrArray *
list_fields (const OxiContest *self)
{
  GPtrArray *given = g_ptr_array_new ();
  g_autoptr (GPtrArray) all = g_ptr_array_new ();
  g_autoptr (GString) others = g_string_new (NULL);

  for (guint r = 0; r < self->recordings->len; r++) {
    const GArray *traces = get_recording (self, r)->traces;

    for (guint i = 0; i < traces->len; i++) {
      const OxiTrace *trace = &g_array_index (traces, OxiTrace, i);

      add_once (all, trace->field);
      for (guint chain = 0; self->chains[chain]; chain++)
        if (trace->shown[chain])
          add_once (given, trace->field);
    }
  }
  for (guint i = 0; i < all->len; i++)
    if (!g_ptr_array_find_with_equal_func (given, all->pdata[i], g_str_equal, NULL))
      g_string_append_printf (others, "%s%s", others->len ? ", " : "",
                              (const gchar *) all->pdata[i]);
  if (others->len)
    oxi_command_note (
        _ ("No chain gives these columns of the references, so they are not scored: %s"),
        others->str);
  return given;
}

static void
add_figure (const Writer *self, const gchar *name, gdouble value, guint decimals)
{
  oxi_report_add_number (self->report, value, decimals);
  oxi_json_add_number (self->json, name, value);
}

static gdouble
percent (guint64 count, guint64 total)
{
  return total > 0 ? 100.0 * (gdouble) count / (gdouble) total : NAN;
}

typedef enum {
  RIGHT,
  WRONG,
  SHOWN,
  SHARED_ARMS,
  N_MERITS
} Merit;

/* A figure of each chain, rounded as it is printed; NaN for one that does not compete. */
typedef struct {
  gdouble of[N_MERITS][OXI_MAX_CHAINS];
} Standing;

/* Over the seconds in which every chain that @competes showed a value, so withholding gains
 * nothing.
 */
static gdouble
find_shared_arms (const Writer *self, const gboolean *competes, guint chain, guint first, guint end)
{
  gdouble squares = 0, n = 0;

  for (guint r = first; r < end; r++) {
    const OxiComparison *recording = get_recording (self->contest, r);
    const OxiTrace *trace = oxi_comparison_find (recording, self->field);

    for (guint second = self->rules.from; trace && second < recording->n_seconds; second++) {
      gboolean is_shared = !isnan (trace->reference[second]);

      for (guint other = 0; self->contest->chains[other]; other++)
        is_shared &=
            !competes[other] || (trace->shown[other] && !isnan (trace->shown[other][second]));
      if (is_shared) {
        squares += pow (trace->shown[chain][second] - trace->reference[second], 2);
        n++;
      }
    }
  }
  return sqrt (squares / n);
}

static OxiTally
tally_chain (const Writer *self, guint chain, guint first, guint end)
{
  OxiTally tally = { 0 };

  for (guint r = first; r < end; r++)
    oxi_tally_add (&tally, get_recording (self->contest, r), self->field, chain, &self->rules);
  return tally;
}

static Standing
find_standing (const Writer *self, const gboolean *competes, guint first, guint end)
{
  Standing standing;

  for (guint chain = 0; chain < OXI_MAX_CHAINS; chain++) {
    OxiTally tally = competes[chain] ? tally_chain (self, chain, first, end) : (OxiTally){ 0 };

    standing.of[RIGHT][chain] = round (10 * percent (tally.right, tally.n)) / 10;
    standing.of[WRONG][chain] = round (10 * percent (tally.wrong, tally.n)) / 10;
    standing.of[SHOWN][chain] = round (10 * percent (tally.shown, tally.n)) / 10;
    standing.of[SHARED_ARMS][chain] =
        competes[chain] ? round (100 * find_shared_arms (self, competes, chain, first, end)) / 100
                        : NAN;
  }
  return standing;
}

/* A bit for each chain that has the best figure. */
static guint
find_best (const Standing *standing, Merit merit)
{
  const gdouble *figures = standing->of[merit];
  gdouble best = NAN;
  guint chains = 0;

  for (guint chain = 0; chain < OXI_MAX_CHAINS; chain++)
    best = (merit == RIGHT || merit == SHOWN ? fmax : fmin) (best, figures[chain]);
  for (guint chain = 0; chain < OXI_MAX_CHAINS; chain++)
    chains |= figures[chain] == best ? 1U << chain : 0;
  return chains;
}

static gchar *
list_letters (guint chains)
{
  GString *letters = g_string_new (NULL);

  for (guint chain = 0; chain < OXI_MAX_CHAINS; chain++)
    if (chains >> chain & 1)
      g_string_append_printf (letters, "%s%s", letters->len ? ", " : "", get_letter (chain));
  return g_string_free (letters, FALSE);
}

/* @each has the standing in each recording, since one long recording can carry a pooled figure. */
static void
add_merit (const Writer *self, Merit merit, const Standing *pooled, const Standing *each,
           guint rivals)
{
  const gchar *const labels[N_MERITS] = { _ ("Right most often, %"), _ ("Wrong least often, %"),
                                          _ ("Shown most often, %"),
                                          _ ("Lowest Arms where all show a value") };
  guint best = find_best (pooled, merit), n_led = 0, n_scored = 0;
  gboolean has_winner = best && best != rivals;

  for (guint r = 0; r < self->contest->recordings->len; r++) {
    guint leaders = find_best (&each[r], merit);

    n_scored += leaders != 0;
    n_led += leaders && !(leaders & ~best);
  }

  g_autofree gchar *letters = list_letters (best),
                   *led = g_strdup_printf (_ ("%u of %u"), n_led, n_scored);
  oxi_report_add_cell (self->report, labels[merit]);
  oxi_report_add_cell (self->report, has_winner ? letters : best ? _ ("level") : "--");
  for (guint chain = 0; self->contest->chains[chain]; chain++)
    oxi_report_add_number (self->report, pooled->of[merit][chain], merit == SHARED_ARMS ? 2 : 1);
  oxi_report_add_cell (self->report, has_winner ? led : "");
}

/* A chain that never shows the field is never wrong, so it does not compete. */
static void
add_verdict (const Writer *self)
{
  guint n_recordings = self->contest->recordings->len, n_chains = 0, rivals = 0, withholders = 0;
  gboolean competes[OXI_MAX_CHAINS] = { 0 };

  for (; self->contest->chains[n_chains]; n_chains++) {
    OxiTally tally = tally_chain (self, n_chains, 0, n_recordings);

    competes[n_chains] = tally.shown > 0;
    rivals |= tally.shown > 0 ? 1U << n_chains : 0;
    withholders |=
        tally.shown > 0 && percent (tally.shown, tally.n) < FULL_PERCENT ? 1U << n_chains : 0;
  }

  g_autofree gchar *letters = list_letters (rivals), *withholding = list_letters (withholders);
  if (rivals & (rivals - 1)) {
    Standing pooled = find_standing (self, competes, 0, n_recordings);
    g_autofree Standing *each = g_new (Standing, n_recordings);

    for (guint r = 0; r < n_recordings; r++)
      each[r] = find_standing (self, competes, r, r + 1);
    oxi_report_add_heading (self->report, _ ("%s: which chain is better at what"), self->field);
    oxi_report_add_cell (self->report, "");
    oxi_report_add_cell (self->report, _ ("Best"));
    for (guint chain = 0; chain < n_chains; chain++)
      oxi_report_add_cell (self->report, get_letter (chain));
    oxi_report_add_cell (self->report, _ ("Recordings led"));
    for (Merit merit = 0; merit < N_MERITS; merit++)
      add_merit (self, merit, &pooled, each, rivals);
    oxi_report_end_table (self->report, n_chains + 3);
  } else if (rivals && n_chains > 1) {
    oxi_report_add_text (self->report, _ ("Only %s shows %s."), letters, self->field);
  }
  if (withholders)
    oxi_report_add_warning (
        self->report,
        _ ("%s is withheld for over %g %% of the seconds by %s. Withholding the "
           "hard seconds flatters Arms and Wrong, so read them beside Shown."),
        self->field, 100 - FULL_PERCENT, withholding);
}

/* A row for each chain, over the recordings from @first up to @end. Gives the seconds scored. */
static guint64
add_rows (const Writer *self, const gchar *member, const gchar *label, guint first, guint end)
{
  OxiTally tally = { 0 };

  json_builder_begin_array (json_builder_set_member_name (self->json, member));
  for (guint chain = 0; self->contest->chains[chain]; chain++) {
    gdouble time_taken = 0;

    tally = tally_chain (self, chain, first, end);
    for (guint r = first; r < end; r++)
      time_taken += get_recording (self->contest, r)->time_taken[chain];
    oxi_report_add_cell (self->report, chain == 0 ? label : "");
    oxi_report_add_cell (self->report, get_letter (chain));
    json_builder_begin_object (self->json);
    add_figure (self, "n", (gdouble) tally.n, 0);
    add_figure (self, "right", percent (tally.right, tally.n), 1);
    add_figure (self, "wrong", percent (tally.wrong, tally.n), 1);
    add_figure (self, "shown", percent (tally.shown, tally.n), 1);
    add_figure (self, "arms", tally.shown > 0 ? sqrt (tally.squares / (gdouble) tally.shown) : NAN,
                2);
    add_figure (self, "time_taken", time_taken, 2);
    json_builder_end_object (self->json);
  }
  json_builder_end_array (self->json);
  return tally.n;
}

static guint64
add_table (const Writer *self)
{
  const gchar *const headings[] = { _ ("Recording"), _ ("Chain"),         _ ("Seconds"),
                                    _ ("Right %"),   _ ("Wrong %"),       _ ("Shown %"),
                                    "Arms",          _ ("Time taken (s)") };
  guint n_recordings = self->contest->recordings->len;

  oxi_report_add_heading (self->report, _ ("%s: right within %g, wrong beyond %g"), self->field,
                          self->rules.right, self->rules.wrong);
  for (guint i = 0; i < G_N_ELEMENTS (headings); i++)
    oxi_report_add_cell (self->report, headings[i]);
  json_builder_begin_object (json_builder_set_member_name (self->json, self->field));
  oxi_json_add_number (self->json, "right_within", self->rules.right);
  oxi_json_add_number (self->json, "wrong_beyond", self->rules.wrong);
  guint64 n_scored = add_rows (self, "pooled", _ ("All recordings"), 0, n_recordings);

  g_autoptr (GString) unscored = g_string_new (NULL);
  json_builder_begin_array (json_builder_set_member_name (self->json, "recordings"));
  for (guint r = 0; r < n_recordings; r++) {
    const OxiComparison *recording = get_recording (self->contest, r);
    g_autofree gchar *name = g_path_get_basename (recording->recording);
    g_autofree gchar *label = strstr (name, recording->subject)
                                  ? g_strdup (name)
                                  : g_strdup_printf ("%s: %s", recording->subject, name);

    json_builder_begin_object (self->json);
    oxi_json_add_string (self->json, "subject", recording->subject);
    oxi_json_add_string (self->json, "recording", recording->recording);
    if (add_rows (self, "scores", label, r, r + 1) == 0)
      g_string_append_printf (unscored, "%s%s", unscored->len ? ", " : "", label);
    json_builder_end_object (self->json);
  }
  json_builder_end_object (json_builder_end_array (self->json));
  oxi_report_end_table (self->report, G_N_ELEMENTS (headings));
  if (unscored->len)
    oxi_report_add_warning (self->report,
                            _ ("There is no reference for %s in the scored seconds of %s"),
                            self->field, unscored->str);
  return n_scored;
}

/* Of a long recording, one value of each few seconds is drawn. */
static void
add_series (OxiPlot *plot, OxiPlotStyle style, const gchar *label, const gdouble *values,
            guint n_seconds)
{
  guint step = n_seconds / MOST_PLOTTED_SECONDS + 1, n = (n_seconds + step - 1) / step;
  g_autofree gdouble *x = g_new0 (gdouble, n), *y = g_new0 (gdouble, n);

  for (guint second = 0; second < n_seconds; second++) {
    if (second % step == 0 || isnan (y[second / step])) {
      x[second / step] = second / 60.0;
      y[second / step] = values ? values[second] : NAN;
    }
  }
  oxi_plot_add (plot, style, label, x, y, n);
}

/* A line leaves out a value that has no neighbour. */
static OxiPlotStyle
choose_style (const gdouble *values, guint n_seconds)
{
  guint known = 0, joined = 0;

  for (guint second = 1; values && second < n_seconds; second++) {
    known += !isnan (values[second]);
    joined += !isnan (values[second] + values[second - 1]);
  }
  return 2 * joined < known ? OXI_PLOT_POINTS : OXI_PLOT_LINE;
}

static void
add_plots (const Writer *self, const OxiComparison *recording)
{
  const OxiTrace *trace = oxi_comparison_find (recording, self->field);
  const gchar *const *chains = self->contest->chains;
  guint n = recording->n_seconds;
  gdouble low = NAN, high = NAN;

  if (!trace)
    return;
  oxi_report_add_heading (self->report, "%s: %s (%s)", self->field, recording->recording,
                          recording->subject);
  for (guint chain = 0; chains[chain]; chain++) {
    for (guint second = 0; trace->shown[chain] && second < n; second++) {
      low = fmin (low, trace->shown[chain][second]);
      high = fmax (high, trace->shown[chain][second]);
    }
  }
  for (guint chain = 0; chains[chain]; chain++) {
    g_autofree gchar *title = g_strdup_printf ("%s: %s", get_letter (chain), chains[chain]);
    OxiPlot *plot = oxi_plot_new (title, _ ("Minutes"), self->field);

    add_series (plot, choose_style (trace->reference, n), _ ("Reference"), trace->reference, n);
    add_series (plot, choose_style (trace->shown[chain], n), get_letter (chain),
                trace->shown[chain], n);
    /* Two corners that are not joined draw nothing, and give all chains the same axes. */
    oxi_plot_add (plot, OXI_PLOT_LINE, NULL, (gdouble[]){ 0, NAN, n / 60.0 },
                  (gdouble[]){ low, NAN, high }, 3);
    oxi_report_take_plot (self->report, plot);
  }
}

static void
add_introduction (const OxiContest *self, OxiReport *report, JsonBuilder *json)
{
  gboolean is_simulated = FALSE;

  for (guint r = 0; r < self->recordings->len; r++)
    is_simulated |= get_recording (self, r)->is_simulated;
  for (guint chain = 0; self->chains[chain]; chain++)
    oxi_report_add_text (report, "%s: %s", get_letter (chain), self->chains[chain]);
  oxi_report_add_text (report,
                       _ ("The shares are of all seconds from %u on that have a reference. Arms is "
                          "of the values shown, so withholding can flatter it."),
                       self->rules.from);
  if (is_simulated)
    oxi_report_add_text (report, _ ("Recordings or models come from simulation."));
  oxi_json_add_strings (json, "chains", self->chains);
  oxi_json_add_number (json, "from", self->rules.from);
  json_builder_add_boolean_value (json_builder_set_member_name (json, "simulated"), is_simulated);
}

gboolean
oxi_contest_report (const OxiContest *self, gboolean has_plots, OxiReport *report,
                    JsonBuilder *json, GError **error)
{
  g_autoptr (GPtrArray) fields = list_fields (self);
  Writer writer = { .contest = self, .report = report, .json = json };
  guint64 n_scored = 0;

  if (fields->len == 0)
    return oxi_fail (error, OXI_ERROR_MISSING,
                     _ ("No chain gave readings of a field that the references have. Name their "
                        "columns, as in --references HR:pulse_rate"));

  add_introduction (self, report, json);
  for (guint i = 0; i < fields->len; i++) {
    writer.field = fields->pdata[i];
    writer.rules = choose_rules (self, writer.field);
    add_verdict (&writer);
  }
  json_builder_begin_object (json_builder_set_member_name (json, "fields"));
  for (guint i = 0; i < fields->len; i++) {
    writer.field = fields->pdata[i];
    writer.rules = choose_rules (self, writer.field);
    n_scored += add_table (&writer);
  }
  json_builder_end_object (json);
  oxi_json_add_strings (json, "warnings", oxi_report_get_warnings (report));

  oxi_report_set_detail (report, TRUE);
  for (guint r = 0; has_plots && r < self->recordings->len; r++) {
    const OxiComparison *recording = get_recording (self, r);

    for (guint i = 0; i < fields->len; i++) {
      writer.field = fields->pdata[i];
      add_plots (&writer, recording);
    }
  }
  return n_scored > 0 || oxi_fail (error, OXI_ERROR_INVALID,
                                   _ ("No reference has a value between second %u and the end of "
                                      "its recording; check the times"),
                                   self->rules.from);
}
