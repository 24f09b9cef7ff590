/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiplot.h"

#include "display/oxichart.h"
#include "display/oxilimitedit.h"

#include <math.h>

#define SWEEP_S 6
#define ERASED_POINTS 10
/* The sweep leaps ahead when it trails the samples by more than this, or than the time between
 * rows. */
#define LONGEST_LAG_S 0.5
/* A little fast, so that it makes up for a hiccup. */
#define SWEEP_PACE 1.02
#define SHADE 0.25

/* The sweep keeps pace with the clock, and waits where it meets the newest sample. So it settles as
 * far behind as the samples' bursts need, and no further. */
gdouble
oxi_sweep_advance (gdouble sweep, gdouble elapsed, const OxiBedside *bedside)
{
  gdouble newest = (gdouble) bedside->pleth.end / OXI_PLETH_RATE;

  sweep = MIN (sweep + SWEEP_PACE * elapsed, newest);
  return newest - sweep > LONGEST_LAG_S + MAX (bedside->interval, 1) ? newest : sweep;
}

gboolean
oxi_sweep_is_shown (const OxiBedside *bedside, gdouble now)
{
  return !(bedside->has_row && oxi_bedside_is_stale (bedside, now)) &&
         !oxi_bedside_get_view (bedside, now).alarms[OXI_ALARM_STALLED];
}

static void
dip (const OxiPen *pen, OxiInk ink, gdouble strength)
{
  cairo_set_source_rgba (pen->cr, pen->inks[ink].red, pen->inks[ink].green, pen->inks[ink].blue,
                         strength * pen->inks[ink].alpha);
}

static void
outline (const OxiPen *pen, OxiBox box)
{
  cairo_rectangle (pen->cr, box.x, box.y, box.width, box.height);
}

static void
fill (const OxiPen *pen, OxiInk ink, gdouble strength)
{
  dip (pen, ink, strength);
  cairo_fill (pen->cr);
}

static void
stroke (const OxiPen *pen, OxiInk ink, gdouble ems)
{
  dip (pen, ink, 1);
  cairo_set_line_cap (pen->cr, CAIRO_LINE_CAP_ROUND);
  cairo_set_line_join (pen->cr, CAIRO_LINE_JOIN_ROUND);
  cairo_set_line_width (pen->cr, ems * pen->em);
  cairo_stroke (pen->cr);
}

/* Continues the line, or breaks it for NaN. */
static void
plot (const OxiPen *pen, OxiBox box, gdouble across, gdouble up)
{
  if (isnan (up))
    cairo_new_sub_path (pen->cr);
  else
    cairo_line_to (pen->cr, box.x + across * box.width,
                   box.y + (1 - CLAMP (up, 0, 1)) * box.height);
}

/* Where @text would stand, with its middle at @y and the share @before of it left of @x. */
static OxiBox
place_text (const OxiPen *pen, const gchar *text, gdouble x, gdouble y, gdouble before)
{
  gint width, height;

  pango_layout_set_text (pen->layout, text, -1);
  pango_layout_get_pixel_size (pen->layout, &width, &height);
  return (OxiBox){ round (x - before * width), round (y - height / 2.0), width, height };
}

/* Writes the text that was placed last. */
static void
write_text (const OxiPen *pen, OxiBox place, OxiInk ink)
{
  dip (pen, ink, 1);
  cairo_move_to (pen->cr, place.x, place.y);
  pango_cairo_show_layout (pen->cr, pen->layout);
  cairo_new_path (pen->cr);
}

void
oxi_plot_pleth (const OxiPen *pen, OxiBox box, const OxiPleth *pleth, gdouble sweep)
{
  const gint64 span = (gint64) SWEEP_S * OXI_PLETH_RATE, newest = floor (sweep * OXI_PLETH_RATE);

  box.y += 0.4 * pen->em;
  box.height -= 0.8 * pen->em;
  for (gint64 point = MAX (newest - span + ERASED_POINTS, 0); point <= newest; point++) {
    if (point % span == 0)
      cairo_new_sub_path (pen->cr);
    plot (pen, box, (gdouble) (point % span) / span, 0.5 + oxi_pleth_get (pleth, point) / 2);
  }
  stroke (pen, OXI_INK_TRACE, 0.22);
}

void
oxi_plot_quality (const OxiPen *pen, OxiBox box, gint quality)
{
  gdouble step = box.width / OXI_QUALITY_BARS;

  for (gint bar = 0; bar < OXI_QUALITY_BARS; bar++) {
    gdouble height = box.height * (bar + 1) / OXI_QUALITY_BARS;

    outline (pen, (OxiBox){ box.x + step * (bar + 0.25), box.y + box.height - height, 0.75 * step,
                            height });
    fill (pen, bar < quality ? OXI_INK_TRACE : OXI_INK_GRID, 1);
  }
}

/* Labels the axis, which runs from @low to @high, and returns the area within it. */
static OxiBox
label_axis (const OxiPen *pen, OxiBox box, gdouble low, gdouble high)
{
  gdouble left = place_text (pen, "000", 0, 0, 0).width + 0.4 * pen->em;
  OxiBox area = { box.x + left, box.y + 0.65 * pen->em, box.width - left,
                  box.height - 2.4 * pen->em };

  /* A middle that is no whole number goes without a label. */
  for (guint line = 0; line <= 2; line += fmod (high - low, 2) == 0 ? 1 : 2) {
    g_autofree gchar *label = g_strdup_printf ("%.0f", high - (high - low) * line / 2);

    write_text (pen,
                place_text (pen, label, area.x - 0.4 * pen->em, area.y + area.height * line / 2, 1),
                OXI_INK_SCALE);
  }
  return area;
}

static void
draw_grid (const OxiPen *pen, OxiBox area)
{
  for (guint line = 0; line <= 2; line++)
    outline (pen, (OxiBox){ area.x, round (area.y + area.height * line / 2), area.width, 1 });
  fill (pen, OXI_INK_GRID, 1);
}

static void
draw_ticks (const OxiPen *pen, OxiBox area, const OxiChart *chart)
{
  gdouble free_from = -INFINITY;

  for (guint i = 0; i < chart->n_ticks; i++) {
    gdouble x = round (area.x + chart->ticks[i].place * area.width);
    OxiBox label =
        place_text (pen, chart->ticks[i].label.text, x, area.y + area.height + pen->em, 0.5);

    outline (pen, (OxiBox){ x, area.y, 1, area.height + 0.3 * pen->em });
    fill (pen, OXI_INK_GRID, 1);
    label.x = MIN (label.x, area.x + area.width - label.width);
    /* A narrow chart has room for every other label. */
    if (label.x >= free_from) {
      write_text (pen, label, OXI_INK_SCALE);
      free_from = label.x + label.width + 0.4 * pen->em;
    }
  }
}

static void
outline_off_scale (const OxiPen *pen, OxiBox area, const OxiChart *chart, gdouble height)
{
  gdouble step = area.width / (OXI_TREND_POINTS - 1);

  for (guint i = 0; i < OXI_TREND_POINTS; i++)
    for (guint side = 0; side < OXI_N_SIDES; side++)
      if (chart->points[i].is_off_scale[side])
        outline (pen, (OxiBox){ area.x + i * step - 1.5,
                                area.y + (side == OXI_BELOW ? area.height - height : 0), step + 2,
                                height });
}

/* Shades the times when the vital was off the scale, and when the bed was not monitored. */
static void
shade_gaps (const OxiPen *pen, OxiBox area, const OxiChart *chart)
{
  for (guint i = 0; i < chart->n_outages; i++)
    outline (pen, (OxiBox){ area.x + chart->outages[i].from * area.width, area.y,
                            MAX ((chart->outages[i].to - chart->outages[i].from) * area.width, 1),
                            area.height });
  fill (pen, OXI_INK_SCALE, SHADE);
  outline_off_scale (pen, area, chart, area.height);
  fill (pen, OXI_INK_WARNING, SHADE);
  outline_off_scale (pen, area, chart, 0.5 * pen->em);
  fill (pen, OXI_INK_WARNING, 1);
}

/* Writes a label, and keeps what is drawn later well away, where no dash passes for a minus. */
static void
write_clear (const OxiPen *pen, OxiBox whole, OxiBox label, OxiInk ink)
{
  write_text (pen, label, ink);
  outline (pen, whole);
  outline (pen, (OxiBox){ label.x + label.width + 0.7 * pen->em, label.y,
                          -label.width - 1.4 * pen->em, label.height });
  cairo_clip (pen->cr);
}

/* At the old end of the trend, and the urgent ones further in, so that close limits can be read. */
static void
label_limits (const OxiPen *pen, OxiBox whole, OxiBox area, const OxiChart *chart)
{
  for (guint level = 0; level < OXI_N_LIMIT_LEVELS; level++) {
    for (guint side = 0; side < OXI_N_SIDES; side++) {
      gdouble limit = chart->limits[level][side];
      g_autofree gchar *text = oxi_limit_format (limit);

      if (*text && (level == OXI_LIMIT_URGENT || limit != chart->limits[OXI_LIMIT_URGENT][side]))
        write_clear (
            pen, whole,
            place_text (pen, text, area.x + (1.7 + 2.75 * level) * pen->em,
                        area.y + area.height * (chart->high - limit) / (chart->high - chart->low),
                        0.5),
            level == OXI_LIMIT_URGENT ? OXI_INK_URGENT : OXI_INK_SCALE);
    }
  }
}

static void
draw_limits (const OxiPen *pen, OxiBox area, const OxiChart *chart)
{
  cairo_set_dash (pen->cr, (gdouble[]){ 0.4 * pen->em, 0.45 * pen->em }, 2, 0);
  for (guint level = 0; level < OXI_N_LIMIT_LEVELS; level++) {
    for (guint side = 0; side < OXI_N_SIDES; side++) {
      gdouble up = (chart->limits[level][side] - chart->low) / (chart->high - chart->low);

      plot (pen, area, 0, up);
      plot (pen, area, 1, up);
      stroke (pen, level == OXI_LIMIT_URGENT ? OXI_INK_URGENT : OXI_INK_SCALE, 0.1);
    }
  }
}

void
oxi_plot_trend (const OxiPen *pen, OxiBox box, const OxiBedside *bedside, OxiVital vital,
                guint span)
{
  OxiChart chart;

  oxi_chart_init (&chart, bedside, vital, span);

  OxiBox area = label_axis (pen, box, chart.low, chart.high);
  gdouble range = chart.high - chart.low;

  shade_gaps (pen, area, &chart);
  cairo_save (pen->cr);
  label_limits (pen, box, area, &chart);
  draw_grid (pen, area);
  draw_ticks (pen, area, &chart);
  draw_limits (pen, area, &chart);
  cairo_restore (pen->cr);
  for (guint i = 0; i < OXI_TREND_POINTS; i++) {
    plot (pen, area, i / (OXI_TREND_POINTS - 1.0), (chart.points[i].highest - chart.low) / range);
    plot (pen, area, i / (OXI_TREND_POINTS - 1.0), (chart.points[i].lowest - chart.low) / range);
  }
  stroke (pen, OXI_INK_TRACE, 0.16);
}

/* Returns the area within the axes. */
static OxiBox
draw_axes (const OxiPen *pen, OxiBox box, const OxiCurvePlot *curve)
{
  gdouble em = pen->em, left = place_text (pen, "000", 0, 0, 0).width + 0.4 * em;
  OxiBox area = { box.x + left, box.y + 2 * em, box.width - left - 1.1 * em,
                  box.height - 4.9 * em };
  gdouble bottom = area.y + area.height;

  for (guint i = 0; i < curve->x.n_ticks; i++) {
    g_autofree gchar *label = g_strdup_printf ("%d", curve->x.ticks[i]);
    gdouble x = round (area.x + area.width * i / (curve->x.n_ticks - 1));

    write_text (pen, place_text (pen, label, x, bottom + em, 0.5), OXI_INK_SCALE);
    outline (pen, (OxiBox){ x, area.y, 1, area.height });
    fill (pen, OXI_INK_GRID, 0.6);
  }
  for (guint i = 0; i < curve->y.n_ticks; i++) {
    g_autofree gchar *label = g_strdup_printf ("%d", curve->y.ticks[i]);
    gdouble y = round (bottom - area.height * i / (curve->y.n_ticks - 1));

    write_text (pen, place_text (pen, label, area.x - 0.4 * em, y, 1), OXI_INK_SCALE);
    outline (pen, (OxiBox){ area.x, y, area.width, 1 });
    fill (pen, OXI_INK_GRID, 0.6);
  }
  write_text (pen, place_text (pen, curve->y.title, box.x, box.y + 0.7 * em, 0), OXI_INK_SCALE);
  write_text (pen,
              place_text (pen, curve->x.title, area.x + area.width / 2, bottom + 2.2 * em, 0.5),
              OXI_INK_SCALE);
  return area;
}

/* The parts differ in shape, and not only in colour. */
static void
draw_part (const OxiPen *pen, OxiBox area, OxiCurvePart part, const OxiSpot *spots, guint n_spots)
{
  static const struct {
    OxiInk ink;
    gdouble width, dash;
  } styles[OXI_N_CURVE_PARTS] = {
    [OXI_CURVE_BAND] = { OXI_INK_TRACE, 0, 0 },
    [OXI_CURVE_TARGET] = { OXI_INK_WARNING, 0.14, 0.01 },
    [OXI_CURVE_STANDARD] = { OXI_INK_SCALE, 0.1, 0.45 },
    [OXI_CURVE_OWN] = { OXI_INK_TRACE, 0.14, 0 },
    [OXI_CURVE_PAIRS] = { OXI_INK_TRACE, 0.3, 0 },
    [OXI_CURVE_PRESENT] = { OXI_INK_POINT, 0.18, 0 },
  };

  for (guint i = 0; i < n_spots; i++) {
    if (part < OXI_CURVE_PAIRS) {
      plot (pen, area, spots[i].x, spots[i].y);
    } else {
      cairo_new_sub_path (pen->cr);
      cairo_arc (pen->cr, area.x + spots[i].x * area.width, area.y + (1 - spots[i].y) * area.height,
                 (part == OXI_CURVE_PAIRS ? 0.14 : 0.48) * pen->em, 0, 2 * G_PI);
    }
  }
  cairo_save (pen->cr);
  if (styles[part].dash > 0)
    cairo_set_dash (pen->cr, (gdouble[]){ styles[part].dash * pen->em, 0.35 * pen->em }, 2, 0);
  if (part == OXI_CURVE_BAND)
    fill (pen, styles[part].ink, SHADE);
  else
    stroke (pen, styles[part].ink, styles[part].width);
  cairo_restore (pen->cr);
}

/* At the lower right, where no curve goes. */
static void
draw_legend (const OxiPen *pen, OxiBox area, const OxiCurvePlot *curve)
{
  static const OxiSpot block[] = { { 0, 0 }, { 0, 1 }, { 1, 1 }, { 1, 0 } },
                       line[] = { { 0.5, 0.5 }, { 0, 0.5 }, { 1, 0.5 } };
  gdouble em = pen->em, x = area.x + area.width - 2 * em, y = area.y + area.height - 0.9 * em;

  for (guint part = 0; part < OXI_N_CURVE_PARTS; part++) {
    OxiBox key = { x + 0.4 * em, y - 0.35 * em, 1.4 * em, 0.7 * em };

    if (curve->parts[part].length == 0)
      continue;
    if (part == OXI_CURVE_BAND)
      draw_part (pen, key, part, block, G_N_ELEMENTS (block));
    else
      draw_part (pen, key, part, line + (part < OXI_CURVE_PAIRS), part < OXI_CURVE_PAIRS ? 2 : 1);
    write_text (pen, place_text (pen, oxi_curve_part_describe (part), x, y, 1), OXI_INK_SCALE);
    y -= 1.2 * em;
  }
}

void
oxi_plot_curve (const OxiPen *pen, OxiBox box, const OxiCurvePlot *curve)
{
  OxiBox area = draw_axes (pen, box, curve);

  for (guint part = 0; part < OXI_N_CURVE_PARTS; part++)
    draw_part (pen, area, part, curve->parts[part].spots, curve->parts[part].length);
  draw_legend (pen, area, curve);
}
