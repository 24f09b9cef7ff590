/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiplot.h"

#include "formats/text/oxinumber.h"
#include "models/regression/oxiagreement.h"
#include "models/regression/oxirepeated.h"
#include "models/vocabulary/oxierror.h"
#include "oxihtml.h"

#include <math.h>

#define WIDTH 480
#define HEIGHT 360
#define LEFT 62
#define RIGHT (WIDTH - 14)
#define TOP 10
#define BOTTOM (HEIGHT - 46)
#define TICKS 6
/* More would only make the file large. */
#define MOST_POINTS 4000

/* From Okabe and Ito's palette, which colour-blind readers can tell apart. */
static const gchar *const colours[] = { "#0072b2", "#d55e00", "#009e73", "#555555", "#cc79a7" };
/* That palette's others, and darker ones, follow for subjects. */
static const gchar *const subject_colours[] = { "#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                                "#e69f00", "#56b4e9", "#000000", "#882255",
                                                "#999933", "#332288", "#999999", "#663300" };

typedef struct {
  OxiPlotStyle style;
  gboolean is_level;
  gchar *label;
  gdouble *x, *y;
  guint n;
  /* For a subject's points: their colour, and how many all the subjects have. */
  const gchar *colour;
  guint n_in_all;
} Series;

struct _OxiPlot {
  gchar *title, *x_label, *y_label;
  GArray *series;
};

typedef struct {
  gdouble min, max, step, from, to;
} Axis;

static void
clear_series (gpointer data)
{
  Series *series = data;

  g_free (series->label);
  g_free (series->x);
  g_free (series->y);
}

OxiPlot *
oxi_plot_new (const gchar *title, const gchar *x_label, const gchar *y_label)
{
  OxiPlot *self = g_new (OxiPlot, 1);

  *self = (OxiPlot){ g_strdup (title), g_strdup (x_label), g_strdup (y_label),
                     g_array_new (FALSE, FALSE, sizeof (Series)) };
  g_array_set_clear_func (self->series, clear_series);
  return self;
}

void
oxi_plot_free (OxiPlot *self)
{
  g_free (self->title);
  g_free (self->x_label);
  g_free (self->y_label);
  g_array_unref (self->series);
  g_free (self);
}

void
oxi_plot_add (OxiPlot *self, OxiPlotStyle style, const gchar *label, const gdouble *x,
              const gdouble *y, guint n)
{
  Series series = { .style = style,
                    .label = g_strdup (label),
                    .x = g_memdup2 (x, n * sizeof *x),
                    .y = g_memdup2 (y, n * sizeof *y),
                    .n = n };

  g_array_append_val (self->series, series);
}

void
oxi_plot_add_subjects (OxiPlot *self, const gdouble *x, const gdouble *y, guint n,
                       const guint *subjects, const GPtrArray *names)
{
  const guint n_colours = G_N_ELEMENTS (subject_colours);
  guint first = self->series->len, total = 0;

  if (!subjects) {
    oxi_plot_add (self, OXI_PLOT_POINTS, NULL, x, y, n);
    return;
  }

  g_autofree gdouble *own_x = g_new (gdouble, n), *own_y = g_new (gdouble, n);
  for (guint colour = 0; colour < MIN (names->len, n_colours); colour++) {
    guint count = 0;

    for (guint i = 0; i < n; i++) {
      own_x[count] = x[i];
      own_y[count] = y[i];
      count += subjects[i] % n_colours == colour && isfinite (x[i] + y[i]);
    }
    if (count == 0)
      continue;
    /* Where colours repeat, a legend would mislead. */
    oxi_plot_add (self, OXI_PLOT_POINTS, names->len <= n_colours ? names->pdata[colour] : NULL,
                  own_x, own_y, count);
    g_array_index (self->series, Series, self->series->len - 1).colour = subject_colours[colour];
    total += count;
  }
  for (guint s = first; s < self->series->len; s++)
    g_array_index (self->series, Series, s).n_in_all = total;
}

void
oxi_plot_add_level (OxiPlot *self, const gchar *label, gdouble y)
{
  if (!isfinite (y))
    return;
  oxi_plot_add (self, OXI_PLOT_DASHED, label, &(gdouble){ NAN }, &y, 1);
  g_array_index (self->series, Series, self->series->len - 1).is_level = TRUE;
}

OxiPlot *
oxi_plot_new_bland_altman (const gchar *title, const gchar *quantity, const gdouble *estimates,
                           const gdouble *references, guint n)
{
  return oxi_plot_new_bland_altman_by_subject (title, quantity, estimates, references, n, NULL,
                                               NULL);
}

OxiPlot *
oxi_plot_new_bland_altman_by_subject (const gchar *title, const gchar *quantity,
                                      const gdouble *estimates, const gdouble *references, guint n,
                                      const guint *subjects, const GPtrArray *names)
{
  g_autofree gchar *x_label = g_strdup_printf (_ ("Mean of estimate and reference: %s"), quantity);
  g_autofree gdouble *means = g_new (gdouble, n), *differences = g_new (gdouble, n);
  OxiPlot *self = oxi_plot_new (title, x_label, _ ("Estimate minus reference"));
  OxiAgreement agreement = oxi_agreement_measure (estimates, references, n);

  for (guint i = 0; i < n; i++) {
    means[i] = (estimates[i] + references[i]) / 2;
    differences[i] = estimates[i] - references[i];
  }
  if (subjects) {
    OxiRepeated repeated = oxi_repeated_measure (estimates, references, subjects, names->len, n);

    agreement.loa_low = repeated.n_subjects > 1 ? repeated.loa_low : agreement.loa_low;
    agreement.loa_high = repeated.n_subjects > 1 ? repeated.loa_high : agreement.loa_high;
  }
  oxi_plot_add_subjects (self, means, differences, n, subjects, names);
  oxi_plot_add_level (self, _ ("upper limit"), agreement.loa_high);
  oxi_plot_add_level (self, _ ("bias"), agreement.bias);
  oxi_plot_add_level (self, _ ("lower limit"), agreement.loa_low);
  return self;
}

static Axis
fit_axis (const OxiPlot *self, gboolean is_y)
{
  Axis axis = { INFINITY, -INFINITY, 0, is_y ? BOTTOM : LEFT, is_y ? TOP : RIGHT };

  for (guint s = 0; s < self->series->len; s++) {
    const Series *series = &g_array_index (self->series, Series, s);

    for (guint i = 0; i < series->n; i++) {
      if (isfinite (series->y[i]) && (isfinite (series->x[i]) || (series->is_level && is_y))) {
        axis.min = MIN (axis.min, is_y ? series->y[i] : series->x[i]);
        axis.max = MAX (axis.max, is_y ? series->y[i] : series->x[i]);
      }
    }
  }
  if (!isfinite (axis.max - axis.min))
    axis.min = axis.max = 0;

  gdouble span = axis.max - axis.min;
  gdouble margin = span > 1e-6 * fabs (axis.max) ? 0.06 * span : MAX (0.1 * fabs (axis.max), 1);
  axis.min -= margin;
  axis.max += margin;
  gdouble rough = (axis.max - axis.min) / TICKS, decade = pow (10, floor (log10 (rough)));
  axis.step = decade * (rough > 7 * decade     ? 10
                        : rough > 3.2 * decade ? 5
                        : rough > 1.4 * decade ? 2
                                               : 1);
  return axis;
}

/* In tenths of a pixel, so that coordinates are whole numbers in every locale. */
static gint
place (const Axis *axis, gdouble value)
{
  return lround (
      10 * (axis->from + (axis->to - axis->from) * (value - axis->min) / (axis->max - axis->min)));
}

static void
render_ticks (GString *html, const Axis *axis, gboolean is_y)
{
  gdouble first = ceil (axis->min / axis->step);

  for (guint i = 0; i < 3 * TICKS && (first + i) * axis->step <= axis->max; i++) {
    gint at = place (axis, (first + i) * axis->step);

    if (is_y)
      g_string_append_printf (
          html,
          "<path class=\"grid\" d=\"M%d0 %dH%d0\"/><text x=\"%d0\" y=\"%d\" text-anchor=\"end\">",
          LEFT, at, RIGHT, LEFT - 6, at + 40);
    else
      g_string_append_printf (html,
                              "<path class=\"grid\" d=\"M%d %d0V%d0\"/><text x=\"%d\" y=\"%d0\" "
                              "text-anchor=\"middle\">",
                              at, TOP, BOTTOM, at, BOTTOM + 17);
    oxi_number_append (html, (first + i) * axis->step, 7);
    g_string_append (html, "</text>");
  }
}

static void
render_level (GString *html, const Series *series, const Axis *y)
{
  gint at = place (y, series->y[0]);

  g_string_append_printf (html,
                          "<path class=\"level\" d=\"M%d0 %dH%d0\"/><text class=\"halo\" x=\"%d0\" "
                          "y=\"%d\" text-anchor=\"end\">",
                          LEFT, at, RIGHT, RIGHT - 4, at - 40);
  oxi_html_append (html, "%s ", series->label);
  gdouble resolution = pow (10, floor (log10 (y->step)) - 1);
  oxi_number_append (html, round (series->y[0] / resolution) * resolution, 7);
  g_string_append (html, "</text>");
}

static void
render_series (GString *html, const Series *series, const gchar *colour, const Axis *x,
               const Axis *y)
{
  static const gchar *const classes[] = { "points", "line", "line dashed", "area" };
  guint known = 0, seen = 0;
  gboolean is_drawing = FALSE;

  for (guint i = 0; i < series->n; i++)
    known += isfinite (series->x[i] + series->y[i]) != 0;
  known = MAX (known, series->n_in_all);
  g_string_append_printf (html, "<path class=\"%s%s\" color=\"%s\" d=\"", classes[series->style],
                          known > 300 ? " many" : "", colour);
  for (guint i = 0; i < series->n; i++) {
    gboolean is_known = isfinite (series->x[i] + series->y[i]),
             is_points = series->style == OXI_PLOT_POINTS;

    if (is_known && (!is_points || seen++ % (known / MOST_POINTS + 1) == 0))
      g_string_append_printf (html, "%c%d %d%s", is_drawing && !is_points ? 'L' : 'M',
                              place (x, series->x[i]), place (y, series->y[i]),
                              is_points ? "h1" : "");
    is_drawing = is_known;
  }
  g_string_append (html, "\"/>");
}

void
oxi_plot_render (const OxiPlot *self, GString *html)
{
  static const gchar *const keys[] = { "●", "━", "╍", "■" };
  Axis x = fit_axis (self, FALSE), y = fit_axis (self, TRUE);
  g_autoptr (GString) legend = g_string_new (NULL);

  oxi_html_append (html,
                   "<figure><figcaption>%s</figcaption><svg viewBox=\"0 0 %d0 %d0\" role=\"img\" "
                   "aria-label=\"%s\">",
                   self->title, WIDTH, HEIGHT, self->title);
  render_ticks (html, &x, FALSE);
  render_ticks (html, &y, TRUE);
  oxi_html_append (html, "<text x=\"%d0\" y=\"%d0\" text-anchor=\"middle\">%s</text>",
                   (LEFT + RIGHT) / 2, HEIGHT - 8, self->x_label);
  oxi_html_append (
      html, "<text transform=\"translate(140 %d0) rotate(-90)\" text-anchor=\"middle\">%s</text>",
      (TOP + BOTTOM) / 2, self->y_label);

  for (guint s = 0, next = 0; s < self->series->len; s++) {
    const Series *series = &g_array_index (self->series, Series, s);
    const gchar *colour =
        series->colour ? series->colour : colours[next++ % G_N_ELEMENTS (colours)];

    if (series->is_level) {
      render_level (html, series, &y);
      continue;
    }
    render_series (html, series, colour, &x, &y);
    if (series->label)
      oxi_html_append (legend, "<span><b style=\"color:%s%s\">%s</b> %s</span> ", colour,
                       series->style == OXI_PLOT_AREA ? "55" : "", keys[series->style],
                       series->label);
  }
  g_string_append_printf (
      html,
      "<path class=\"frame\" d=\"M%d0 %d0V%d0H%d0\"/></svg><p class=\"legend\">%s</p></figure>\n",
      LEFT, TOP, BOTTOM, RIGHT, legend->str);
}
