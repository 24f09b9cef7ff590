/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxipainter.h"

#include "display/oxichart.h"
#include "display/oxilimitedit.h"
#include "models/vocabulary/oxierror.h"

#include <math.h>
#include <pango/pangocairo.h>

/* A picture of fewer pixels across, unless it is upright, shows only the main vitals. */
#define SMALL_WIDTH 720
#define MARGIN 16.0
#define LINE 26.0
#define HISTORY_LINES 3
/* A banner that would have to shrink further is cut short. */
#define SMALLEST_BANNER 0.6
#define SWEEP_S 6
#define ERASED_POINTS 10

enum {
  BLACK = 0x000000,
  PANEL = 0x1c2128,
  GRID = 0x39424e,
  DIM = 0xaab4c0,
  WHITE = 0xffffff,
  RED = 0xff6b6b,
  AMBER = 0xffc857,
  CYAN = 0x35d6ff,
  GREEN = 0x5cf08a,
  VIOLET = 0xc5a3ff
};

/* IEC 60601-1-8: red at 1.4 to 2.8 Hz, yellow at 0.4 to 0.8 Hz, and steady cyan. */
static const struct {
  guint colour, ink, dark, text;
  gdouble flash_hz;
} priorities[OXI_N_PRIORITIES] = {
  { PANEL, DIM, PANEL, DIM, 0 },
  { CYAN, BLACK, CYAN, CYAN, 0 },
  { 0xffe000, BLACK, 0x5c5000, 0xffe000, 0.6 },
  { 0xe01b24, WHITE, 0x660b10, RED, 2 },
};

typedef struct {
  gdouble x, y, width, height;
} Box;

typedef struct {
  cairo_t *cr;
  PangoLayout *layout;
  const OxiScene *scene;
  OxiView view;
} Painter;

static void
set_colour (const Painter *self, guint colour)
{
  cairo_set_source_rgb (self->cr, (colour >> 16) / 255.0, (colour >> 8 & 0xff) / 255.0,
                        (colour & 0xff) / 255.0);
}

static void
fill (const Painter *self, Box box, guint colour)
{
  set_colour (self, colour);
  cairo_rectangle (self->cr, box.x, box.y, box.width, box.height);
  cairo_fill (self->cr);
}

static void
stroke (const Painter *self, guint colour, gdouble width)
{
  set_colour (self, colour);
  cairo_set_line_width (self->cr, width);
  cairo_stroke (self->cr);
}

/* Takes a strip off the top of a box, or with a negative @height off its bottom. */
static Box
cut (Box *box, gdouble height)
{
  Box strip = { box->x, height > 0 ? box->y : box->y + box->height + height, box->width,
                fabs (height) };

  box->y += MAX (height, 0);
  box->height -= strip.height;
  return strip;
}

/* The same for its right side. */
static Box
cut_right (Box *box, gdouble width)
{
  box->width -= width;
  return (Box){ box->x + box->width, box->y, width, box->height };
}

static Box
inset (Box box, gdouble across, gdouble down)
{
  return (Box){ box.x + across, box.y + down, box.width - 2 * across, box.height - 2 * down };
}

/* One line, as high as fits the box. It shrinks down to the @least_scale, and is then cut short.
 * Returns its width. */
static gdouble
write_line (const Painter *self, Box box, PangoAlignment alignment, guint colour, const gchar *text,
            gboolean is_bold, gdouble least_scale)
{
  PangoFontDescription *font = pango_font_description_from_string (is_bold ? "Sans Bold" : "Sans");
  gint width, height;

  pango_font_description_set_absolute_size (font, box.height * (is_bold ? 1 : 0.8) * PANGO_SCALE);
  pango_layout_set_font_description (self->layout, font);
  pango_font_description_free (font);
  pango_layout_set_width (self->layout,
                          least_scale > 0 ? MAX (box.width, 1) / least_scale * PANGO_SCALE : -1);
  pango_layout_set_text (self->layout, text, -1);
  pango_layout_get_pixel_size (self->layout, &width, &height);

  gdouble scale = MIN (1, MAX (box.width, 1) / MAX (width, 1));
  cairo_save (self->cr);
  cairo_move_to (self->cr, box.x + (box.width - scale * width) * alignment / PANGO_ALIGN_RIGHT,
                 box.y + (box.height - scale * height) / 2);
  cairo_scale (self->cr, scale, scale);
  set_colour (self, colour);
  pango_cairo_show_layout (self->cr, self->layout);
  cairo_restore (self->cr);
  cairo_new_path (self->cr);
  return scale * width;
}

static gdouble
write_text (const Painter *self, Box box, PangoAlignment alignment, guint colour, const gchar *text)
{
  return write_line (self, box, alignment, colour, text, FALSE, 0.8);
}

/* Writes at the right end of a line, and takes that much off it. */
static void
write_last (const Painter *self, Box *line, guint colour, const gchar *text)
{
  if (*text)
    cut_right (line, write_text (self, *line, PANGO_ALIGN_RIGHT, colour, text) + MARGIN);
}

static guint
get_colour (OxiVital vital)
{
  return vital == OXI_VITAL_SPO2         ? CYAN
         : vital == OXI_VITAL_PULSE_RATE ? GREEN
         : vital == OXI_VITAL_SVO2       ? VIOLET
                                         : WHITE;
}

/* The dark half of a flash keeps a shade and a frame of the colour. Returns the ink to write in. */
static guint
paint_alarm (const Painter *self, Box box, OxiPriority priority)
{
  fill (self, box, priorities[priority].colour);
  if (fmod (self->scene->now * priorities[priority].flash_hz, 1) < 0.5)
    return priorities[priority].ink;
  fill (self, inset (box, 4, 4), priorities[priority].dark);
  return WHITE;
}

static void
paint_bar (const Painter *self, Box box)
{
  g_autofree gchar *banner = oxi_view_describe_banner (&self->view);

  write_line (self, inset (box, MARGIN, 0.2 * box.height), PANGO_ALIGN_LEFT,
              paint_alarm (self, box, self->view.priority),
              self->view.has_alarms ? banner : _ ("Alarms off"), self->view.priority > 0,
              SMALLEST_BANNER);
}

static void
paint_heading (const Painter *self, Box line)
{
  g_autofree gchar *silence = oxi_view_describe_silence (&self->view);
  OxiInstant now = { self->scene->now, self->view.time };

  write_last (self, &line, WHITE, oxi_bedside_format_moment (self->scene->bedside, now).text);
  write_last (self, &line, AMBER, silence);
  write_last (self, &line, DIM, oxi_view_describe_profile (&self->view));
  if (self->scene->title)
    write_text (self, line, PANGO_ALIGN_LEFT, WHITE, self->scene->title);
}

/* In a column, the highest first, with the urgent ones in bold. */
static void
paint_limits (const Painter *self, Box box, OxiVital vital, const guint *colours)
{
  static const guint order[][2] = { { OXI_LIMIT_URGENT, OXI_ABOVE },
                                    { OXI_LIMIT_FIRST, OXI_ABOVE },
                                    { OXI_LIMIT_FIRST, OXI_BELOW },
                                    { OXI_LIMIT_URGENT, OXI_BELOW } };
  gdouble height = MIN (box.height / (OXI_N_LIMIT_LEVELS * OXI_N_SIDES), LINE);

  for (guint i = 0; i < G_N_ELEMENTS (order); i++) {
    g_autofree gchar *limit =
        oxi_view_describe_limit (&self->view, vital, order[i][0], order[i][1]);
    gboolean is_urgent = order[i][0] == OXI_LIMIT_URGENT;
    Box line = inset (cut (&box, height), 0, is_urgent ? 0.1 * height : 0);

    write_line (self, line, PANGO_ALIGN_RIGHT, colours[order[i][0]], limit, is_urgent, 0);
  }
}

static void
paint_number (const Painter *self, Box box, OxiVital vital)
{
  OxiPriority priority = ABS (self->view.alarms[vital]);
  guint colour = priority ? paint_alarm (self, box, priority) : get_colour (vital);
  const gdouble *first = self->view.limits[vital];
  gdouble head = MIN (30, box.height / 3);
  OxiReading reading = oxi_view_get_reading (&self->view, vital);
  g_autofree gchar *value = oxi_vital_format_reading (vital, &reading),
                   *uncertainty = oxi_view_describe_uncertainty (&self->view, vital),
                   *note = oxi_view_describe_note (&self->view, vital),
                   *label = g_strdup_printf ("%s %s%s", _ (oxi_vitals[vital].label),
                                             oxi_vitals[vital].unit,
                                             !priority                      ? ""
                                             : self->view.alarms[vital] < 0 ? " ▼"
                                                                            : " ▲");

  box = inset (box, 10, 4);
  if (!isnan (fmax (first[OXI_BELOW], first[OXI_ABOVE])))
    paint_limits (self, cut_right (&box, 1.6 * head), vital,
                  (guint[]){ priority ? colour : DIM, priority ? colour : RED });
  write_text (self, cut (&box, head), PANGO_ALIGN_LEFT, colour, label);
  if (*note)
    write_line (self, cut (&box, 0.65 * head), PANGO_ALIGN_LEFT, priority ? colour : AMBER, note,
                TRUE, 0.7);
  if (*uncertainty) {
    Box side = inset (cut_right (&box, 2 * head), 2, 0);

    write_line (self, cut (&side, -0.7 * head), PANGO_ALIGN_LEFT, colour, uncertainty, TRUE, 0);
  }
  write_line (self, box, PANGO_ALIGN_RIGHT, colour, value, TRUE, 0);
}

/* The vitals with trends are large, and the others go two to a row below them. */
static void
paint_numbers (const Painter *self, Box box, guint n_vitals)
{
  guint large = 0, small = 0, placed = 0;

  for (guint vital = 0; vital < n_vitals; vital++)
    *(vital < OXI_N_TRENDS ? &large : &small) += self->view.is_present[vital];

  gdouble unit = MIN (box.height / (2.3 * large + ceil (small / 2.0)), 120);
  for (guint vital = 0; vital < n_vitals; vital++) {
    gboolean is_large = vital < OXI_N_TRENDS;

    if (!self->view.is_present[vital])
      continue;
    paint_number (self,
                  is_large
                      ? (Box){ box.x, box.y, box.width, 2.3 * unit }
                      : (Box){ box.x + placed % 2 * box.width / 2, box.y, box.width / 2, unit },
                  vital);
    box.y += is_large ? 2.3 * unit : placed++ % 2 * unit;
  }
}

/* Continues the line, or breaks it for NaN. */
static void
plot (const Painter *self, Box box, gdouble across, gdouble up)
{
  if (isnan (up))
    cairo_new_sub_path (self->cr);
  else
    cairo_line_to (self->cr, box.x + across * box.width,
                   box.y + (1 - CLAMP (up, 0, 1)) * box.height);
}

static void
paint_pleth (const Painter *self, Box box)
{
  const gint64 span = (gint64) SWEEP_S * OXI_PLETH_RATE,
               newest = floor (self->scene->sweep * OXI_PLETH_RATE);
  g_autofree gchar *signal = oxi_bedside_describe_signal (self->scene->bedside, self->scene->now);
  gboolean is_old = self->scene->bedside->has_row &&
                    oxi_bedside_is_stale (self->scene->bedside, self->scene->now);
  Box line = cut (&box, LINE);

  if (self->view.quality >= 0) {
    Box bars = cut_right (&line, 60);

    for (gint bar = 0; bar < OXI_QUALITY_BARS; bar++)
      fill (self, (Box){ bars.x + 10 + 13 * bar, bars.y + 18 - 6 * bar, 10, 6 + 6 * bar },
            bar < self->view.quality ? CYAN : GRID);
    write_last (self, &line, DIM, *signal ? "" : _ ("Signal"));
  }
  write_text (self, line, PANGO_ALIGN_LEFT, *signal ? AMBER : CYAN, *signal ? signal : _ ("Pleth"));
  box = inset (box, 0, 6);
  for (gint64 point = MAX (newest - span + ERASED_POINTS, 0);
       !is_old && !self->view.alarms[OXI_ALARM_STALLED] && point <= newest; point++) {
    if (point % span == 0)
      cairo_new_sub_path (self->cr);
    plot (self, box, (gdouble) (point % span) / span,
          0.5 + oxi_pleth_get (&self->scene->bedside->pleth, point) / 2);
  }
  stroke (self, CYAN, 3.5);
}

/* Returns the area within the axis, which runs from @low to @high. */
static Box
paint_axes (const Painter *self, Box box, const gchar *title, guint colour, gdouble low,
            gdouble high)
{
  Box area = { box.x + 44, box.y + 34, box.width - 44, box.height - 62 };

  write_text (self, (Box){ box.x, box.y, box.width, 24 }, PANGO_ALIGN_LEFT, colour, title);
  for (guint line = 0; line <= 2; line++) {
    g_autofree gchar *label = g_strdup_printf ("%.0f", high - (high - low) * line / 2);

    fill (self, (Box){ area.x, area.y + area.height * line / 2, area.width, 1.5 }, GRID);
    write_text (self, (Box){ box.x, area.y + area.height * line / 2 - 10, 38, 20 },
                PANGO_ALIGN_RIGHT, DIM, label);
  }
  return area;
}

static void
paint_off_scale (const Painter *self, Box area, const OxiChart *chart)
{
  gdouble step = area.width / (OXI_TREND_POINTS - 1);

  for (guint i = 0; i < OXI_TREND_POINTS; i++) {
    for (guint side = 0; side < OXI_N_SIDES; side++) {
      Box column = { area.x + i * step - 1.5, area.y, step + 2, area.height };

      if (chart->points[i].is_off_scale[side]) {
        fill (self, cut (&column, side == OXI_BELOW ? -8 : 8), AMBER);
        fill (self, column, 0x40320f);
      }
    }
  }
}

/* At the old end of the trend, and the urgent ones further in, so that close limits can be read. */
static void
label_limits (const Painter *self, Box area, const OxiChart *chart)
{
  for (guint level = 0; level < OXI_N_LIMIT_LEVELS; level++) {
    for (guint side = 0; side < OXI_N_SIDES; side++) {
      gdouble limit = chart->limits[level][side];
      g_autofree gchar *text = oxi_limit_format (limit);
      Box label = { area.x + 8 + 44 * level,
                    area.y + area.height * (chart->high - limit) / (chart->high - chart->low) - 9,
                    38, 18 };

      if (!*text || (level == OXI_LIMIT_FIRST && limit == chart->limits[OXI_LIMIT_URGENT][side]))
        continue;
      fill (self, label, BLACK);
      write_line (self, label, PANGO_ALIGN_CENTER, level == OXI_LIMIT_URGENT ? RED : DIM, text,
                  FALSE, 0);
    }
  }
}

static void
paint_trend (const Painter *self, Box box, OxiVital vital)
{
  g_autofree gchar *span = oxi_describe_span (self->scene->span),
                   *title = g_strdup_printf ("%s, %s", _ (oxi_vitals[vital].label), span);
  OxiChart chart;

  oxi_chart_init (&chart, self->scene->bedside, vital, self->scene->span);
  box = paint_axes (self, box, title, get_colour (vital), chart.low, chart.high);
  paint_off_scale (self, box, &chart);
  gdouble free_from = -INFINITY;
  for (guint i = 0; i < chart.n_ticks; i++) {
    gdouble x = box.x + chart.ticks[i].place * box.width;

    fill (self, (Box){ x, box.y, 1, box.height + 5 }, GRID);
    /* A narrow chart has room for every other label. */
    if (x - 26 < free_from)
      continue;
    write_text (self, (Box){ x - 26, box.y + box.height + 7, 52, 18 }, PANGO_ALIGN_CENTER, DIM,
                chart.ticks[i].label.text);
    free_from = x + 26;
  }

  gdouble range = chart.high - chart.low;
  cairo_set_dash (self->cr, (gdouble[]){ 6, 7 }, 2, 0);
  for (guint level = 0; level < OXI_N_LIMIT_LEVELS; level++) {
    for (guint side = 0; side < OXI_N_SIDES; side++) {
      plot (self, box, 0, (chart.limits[level][side] - chart.low) / range);
      plot (self, box, 1, (chart.limits[level][side] - chart.low) / range);
      stroke (self, level == OXI_LIMIT_URGENT ? RED : DIM, 1.5);
    }
  }
  cairo_set_dash (self->cr, NULL, 0, 0);
  label_limits (self, box, &chart);
  cairo_new_path (self->cr);
  for (guint i = 0; i < OXI_TREND_POINTS; i++) {
    plot (self, box, i / (OXI_TREND_POINTS - 1.0), (chart.points[i].highest - chart.low) / range);
    plot (self, box, i / (OXI_TREND_POINTS - 1.0), (chart.points[i].lowest - chart.low) / range);
  }
  stroke (self, get_colour (vital), 2.5);
  if (chart.has_off_scale)
    write_text (self, inset (cut (&box, -32), 4, 6), PANGO_ALIGN_LEFT, AMBER, _ ("Off the scale"));
}

static void
paint_curve (const Painter *self, Box box)
{
  const guint highest_po2 = 120;

  box = paint_axes (self, box, _ ("SpO2 at 0–120 mmHg"), WHITE, 0, 100);
  for (guint po2 = 1; po2 <= highest_po2; po2++)
    plot (self, box, (gdouble) po2 / highest_po2,
          oxi_hill_saturation (&self->view.curve, po2) / 100);
  stroke (self, WHITE, 2.5);
  for (guint twice = 0; twice < 2 && self->view.po2 <= highest_po2; twice++)
    plot (self, box, fmax (self->view.po2, 0) / highest_po2,
          self->view.values[OXI_VITAL_SPO2] / 100);
  stroke (self, CYAN, 12);
}

static void
paint_charts (const Painter *self, Box box)
{
  gboolean has_curve = !isnan (self->view.curve.p50 + self->view.curve.n + self->view.curve.k);
  guint count = has_curve;

  for (guint vital = 0; vital < OXI_N_TRENDS; vital++)
    count += self->view.is_present[vital];
  box.width = (box.width + MARGIN) / MAX (count, 1) - MARGIN;
  for (guint vital = 0; vital < OXI_N_TRENDS; vital++) {
    if (self->view.is_present[vital]) {
      paint_trend (self, box, vital);
      box.x += box.width + MARGIN;
    }
  }
  if (has_curve)
    paint_curve (self, box);
}

static void
paint_history (const Painter *self, Box box)
{
  const OxiBedside *bedside = self->scene->bedside;

  for (guint i = 0; i < MIN (bedside->history.length, HISTORY_LINES); i++) {
    const OxiEpisode *episode = &bedside->history.episodes[i];
    g_autofree gchar *text = oxi_episode_describe (episode);
    g_autofree gchar *line = g_strdup_printf (
        "%s   %s   %s%s", oxi_bedside_format_moment (bedside, episode->start).text, text,
        oxi_bedside_format_episode (bedside, episode).text, episode->is_active ? " …" : "");

    write_text (self, inset (cut (&box, LINE), 0, 2), PANGO_ALIGN_LEFT,
                priorities[ABS (episode->level)].text, line);
  }
}

/* On a narrow page the notice and the marks each need a line. */
static void
paint_foot (const Painter *self, Box *page, gboolean is_narrow)
{
  g_autofree gchar *marks = oxi_view_describe_marks (&self->view);
  Box line = inset (cut (page, -LINE), 0, 3);

  if (!is_narrow)
    write_last (self, &line, AMBER, marks);
  else if (*marks)
    write_text (self, cut (page, -22), PANGO_ALIGN_LEFT, AMBER, marks);
  write_text (self, line, PANGO_ALIGN_LEFT, DIM,
              _ ("For research only: this is not a medical device."));
}

/* Everything is drawn on a page of at least one of three sizes, and scaled. */
void
oxi_paint_monitor (cairo_t *cr, gdouble width, gdouble height, const OxiScene *scene)
{
  gboolean is_upright = height > width, is_small = !is_upright && width < SMALL_WIDTH;
  gdouble scale = is_upright ? MIN (width / 480, height / 640)
                  : is_small ? MIN (width / 560, height / 315)
                             : MIN (width / 1280, height / 720),
          bar = is_small ? 40 : 60;

  cairo_scale (cr, scale, scale);
  cairo_set_line_cap (cr, CAIRO_LINE_CAP_ROUND);
  cairo_set_line_join (cr, CAIRO_LINE_JOIN_ROUND);

  Painter self = { cr, pango_cairo_create_layout (cr), scene,
                   oxi_bedside_get_view (scene->bedside, scene->now) };
  Box page = { 0, 0, width / scale, height / scale };

  pango_layout_set_ellipsize (self.layout, PANGO_ELLIPSIZE_END);
  pango_layout_set_single_paragraph_mode (self.layout, TRUE);
  set_colour (&self, BLACK);
  cairo_paint (cr);
  paint_bar (&self, cut (&page, bar));
  if (scene->is_replay) {
    Box band = cut (&page, -0.8 * bar);

    fill (&self, band, VIOLET);
    write_line (&self, inset (band, MARGIN, 0.15 * bar), PANGO_ALIGN_CENTER, BLACK,
                _ ("Replay: not live data"), TRUE, 0);
  }
  page = inset (page, MARGIN, 2);
  paint_heading (&self, inset (cut (&page, 0.7 * bar), 0, is_upright ? 8 : 0.05 * bar));
  paint_foot (&self, &page, is_upright || is_small);

  Box numbers = is_upright ? cut (&page, MAX (0.45 * page.height, 280))
                           : cut_right (&page, (is_small ? 0.42 : 0.32) * page.width);
  paint_numbers (&self, numbers,
                 is_small && self.view.is_present[OXI_VITAL_SPO2] ? OXI_N_TRENDS : OXI_N_VITALS);
  cut_right (&page, is_upright ? 0 : MARGIN);
  if (page.height > 400)
    paint_history (&self, cut (&page, -HISTORY_LINES * LINE));
  if (page.height > 280)
    paint_charts (&self, inset (cut (&page, -0.52 * page.height), 0, 4));
  paint_pleth (&self, page);
  g_object_unref (self.layout);
}
