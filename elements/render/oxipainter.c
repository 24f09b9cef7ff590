/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxipainter.h"

#include "display/oxichart.h"
#include "models/vocabulary/oxierror.h"
#include "oxicaption.h"
#include "oxiplot.h"

#include <math.h>

/* A picture of fewer pixels across, unless it is upright, shows only the main vitals. */
#define SMALL_WIDTH 720
#define MARGIN 16.0
#define LINE 26.0
#define HISTORY_LINES 3
/* A banner that would have to shrink further is cut short. */
#define SMALLEST_BANNER 0.6
#define SMALLEST_TEXT 9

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

static const struct {
  guint colour, ink, dark, text;
} priorities[OXI_N_PRIORITIES] = {
  { PANEL, DIM, PANEL, DIM },
  { CYAN, BLACK, CYAN, CYAN },
  { 0xffe000, BLACK, 0x5c5000, 0xffe000 },
  { 0xe01b24, WHITE, 0x660b10, RED },
};

typedef OxiBox Box;

typedef struct {
  cairo_t *cr;
  PangoLayout *layout, *chart_layout;
  const OxiScene *scene;
  OxiView view;
  /* The size of the charts' font. */
  gdouble em;
} Painter;

static OxiColour
to_colour (guint rgb)
{
  return (OxiColour){ (rgb >> 16) / 255.0, (rgb >> 8 & 0xff) / 255.0, (rgb & 0xff) / 255.0, 1 };
}

static void
set_colour (const Painter *self, guint rgb)
{
  OxiColour colour = to_colour (rgb);

  cairo_set_source_rgb (self->cr, colour.red, colour.green, colour.blue);
}

static void
fill (const Painter *self, Box box, guint colour)
{
  set_colour (self, colour);
  cairo_rectangle (self->cr, box.x, box.y, box.width, box.height);
  cairo_fill (self->cr);
}

static OxiPen
get_pen (const Painter *self, guint trace)
{
  const guint colours[OXI_N_INKS] = {
    [OXI_INK_TRACE] = trace, [OXI_INK_SCALE] = DIM,     [OXI_INK_GRID] = GRID,
    [OXI_INK_URGENT] = RED,  [OXI_INK_WARNING] = AMBER, [OXI_INK_POINT] = WHITE,
  };
  OxiPen pen = { .cr = self->cr, .layout = self->chart_layout, .em = self->em };

  for (guint ink = 0; ink < OXI_N_INKS; ink++)
    pen.inks[ink] = to_colour (colours[ink]);
  return pen;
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

  pango_font_description_set_absolute_size (font, MAX (box.height, 1) * (is_bold ? 1 : 0.8) *
                                                      PANGO_SCALE);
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

/* Wraps @text within @box, in letters of that @size or as much smaller as it takes. Returns its
 * height. With @is_low it stands at the bottom. */
static gdouble
write_block (const Painter *self, Box box, gboolean is_low, guint colour, const gchar *text,
             gdouble size)
{
  g_autoptr (PangoLayout) layout = pango_cairo_create_layout (self->cr);
  g_autoptr (PangoFontDescription) font = pango_font_description_from_string ("Sans");
  gint height;

  if (!*text)
    return 0;
  pango_layout_set_text (layout, text, -1);
  pango_layout_set_width (layout, MAX (box.width, 1) * PANGO_SCALE);
  pango_layout_set_indent (layout, strchr (text, '\n') ? -MARGIN * PANGO_SCALE : 0);
  do {
    pango_font_description_set_absolute_size (font, size-- * PANGO_SCALE);
    pango_layout_set_font_description (layout, font);
    pango_layout_get_pixel_size (layout, NULL, &height);
  } while (height > box.height && size >= SMALLEST_TEXT);
  set_colour (self, colour);
  cairo_move_to (self->cr, box.x, box.y + (is_low ? box.height - height : 0));
  pango_cairo_show_layout (self->cr, layout);
  cairo_new_path (self->cr);
  return height + 4;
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
  if (!oxi_flash_is_dark (priority, self->scene->now))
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
  gdouble height = MIN (box.height / OXI_N_SHOWN_LIMITS, LINE);

  for (guint i = 0; i < OXI_N_SHOWN_LIMITS; i++) {
    OxiLimitLevel level = oxi_shown_limits[i].level;
    g_autofree gchar *limit =
        oxi_view_describe_limit (&self->view, vital, level, oxi_shown_limits[i].side);
    gboolean is_urgent = level == OXI_LIMIT_URGENT;
    Box line = inset (cut (&box, height), 0, is_urgent ? 0.1 * height : 0);

    write_line (self, line, PANGO_ALIGN_RIGHT, colours[level], limit, is_urgent, 0);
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
                   *label = oxi_caption_vital (&self->view, vital);

  box = inset (box, 10, 4);
  if (!isnan (fmax (first[OXI_BELOW], first[OXI_ABOVE])))
    paint_limits (self, cut_right (&box, 1.6 * head), vital,
                  (guint[]){ priority ? colour : DIM, priority ? colour : RED });
  write_text (self, cut (&box, head), PANGO_ALIGN_LEFT, colour, label);
  if (*note) {
    /* It stands above dashes, and beside a number, which so keeps its height. */
    gboolean is_above = isnan (reading.value);
    Box side = { box.x, box.y, is_above ? box.width : 0.45 * box.width,
                 is_above ? 0.5 * box.height : box.height };
    gdouble height = write_block (self, side, FALSE, priority ? colour : AMBER, note, 0.65 * head);

    if (is_above)
      cut (&box, height);
    else
      box = cut_right (&box, box.width - side.width);
  }
  if (*uncertainty) {
    Box side = inset (cut_right (&box, 2 * head), 2, 0);

    write_line (self, cut (&side, -0.7 * head), PANGO_ALIGN_LEFT, colour, uncertainty, TRUE, 0);
  }
  write_line (self, box, PANGO_ALIGN_RIGHT, colour, value, TRUE, 0);
}

/* The main vitals are large, and the others go two to a row below them. */
static void
paint_numbers (const Painter *self, Box box, guint n_vitals)
{
  guint large = 0, small = 0, placed = 0;

  for (guint vital = 0; vital < n_vitals; vital++)
    *(vital < OXI_N_LARGE_VITALS ? &large : &small) += self->view.is_present[vital];

  gdouble unit = MIN (box.height / (2.3 * large + ceil (small / 2.0)), 120);
  for (guint vital = 0; vital < n_vitals; vital++) {
    gboolean is_large = vital < OXI_N_LARGE_VITALS;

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

static void
paint_pleth (const Painter *self, Box box)
{
  g_autofree gchar *signal = oxi_bedside_describe_signal (self->scene->bedside, self->scene->now);
  OxiPen pen = get_pen (self, CYAN);
  Box line = cut (&box, LINE);

  if (!self->view.shows_pleth) {
    write_text (self, line, PANGO_ALIGN_LEFT, AMBER, signal);
    return;
  }
  if (self->view.quality >= 0) {
    oxi_plot_quality (&pen, inset (cut_right (&line, 56), 2, 1), self->view.quality);
    write_last (self, &line, DIM, *signal ? "" : _ ("Signal"));
  }
  write_text (self, line, PANGO_ALIGN_LEFT, *signal ? AMBER : CYAN, *signal ? signal : _ ("Pleth"));
  if (oxi_sweep_is_shown (self->scene->bedside, self->scene->now))
    oxi_plot_pleth (&pen, box, &self->scene->bedside->pleth, self->scene->sweep);
}

static void
paint_trend (const Painter *self, Box box, OxiVital vital)
{
  g_autofree gchar *title = oxi_caption_trend (vital, self->scene->span),
                   *gaps = oxi_caption_gaps (self->scene->bedside, vital, self->scene->span);
  OxiPen pen = get_pen (self, get_colour (vital));

  write_text (self, cut (&box, 24), PANGO_ALIGN_LEFT, get_colour (vital), title);
  oxi_plot_trend (&pen, box, self->scene->bedside, vital, self->scene->span);
  write_text (self, (Box){ box.x + 48, box.y + box.height - 54, box.width - 52, 20 },
              PANGO_ALIGN_LEFT, AMBER, gaps);
}

/* Takes its room off the top of @page. A plot stands beside the findings, or above them. */
static void
paint_findings (const Painter *self, Box *page)
{
  g_autofree gchar *findings = oxi_view_describe_findings (&self->view);
  gboolean is_wide = page->width > 600;

  if (self->view.shows_curve && page->height > 300) {
    Box box = inset (cut (page, is_wide ? 0.65 * page->height : 200), 0, 4);
    OxiPen pen = get_pen (self, CYAN);
    OxiCurvePlot curve;

    if (is_wide)
      write_block (self, inset (cut_right (&box, 0.45 * box.width), 8, 8), FALSE, WHITE, findings,
                   20);
    oxi_curve_plot_init (&curve, self->scene->bedside, &self->view);
    oxi_plot_curve (&pen, box, &curve);
    if (is_wide)
      return;
  }
  cut (page, write_block (self, (Box){ page->x, page->y, page->width, page->height - LINE }, FALSE,
                          WHITE, findings, is_wide ? 20 : 14));
}

/* Up to three in a row. */
static void
paint_trends (const Painter *self, Box box)
{
  OxiVital vitals[OXI_N_VITALS];
  guint count = 0;

  for (guint vital = 0; vital < OXI_N_VITALS; vital++)
    if (self->view.is_present[vital] && oxi_trend_find_place (vital) >= 0)
      vitals[count++] = vital;

  guint rows = (count + 2) / 3, columns = count ? (count + rows - 1) / rows : 0;
  for (guint i = 0; i < count; i++) {
    gdouble width = (box.width + MARGIN) / columns, height = box.height / rows;
    guint row = i / columns;

    paint_trend (self,
                 (Box){ box.x + i % columns * width, box.y + row * height, width - MARGIN, height },
                 vitals[i]);
  }
}

static void
paint_history (const Painter *self, Box box)
{
  const OxiBedside *bedside = self->scene->bedside;

  for (guint i = 0; i < MIN (bedside->history.length, HISTORY_LINES); i++) {
    const OxiEpisode *episode = &bedside->history.episodes[i];
    g_autofree gchar *line = oxi_caption_episode (bedside, episode, self->scene->now);

    write_text (self, inset (cut (&box, LINE), 0, 2), PANGO_ALIGN_LEFT,
                priorities[ABS (episode->level)].text, line);
  }
}

static void
paint_waves (const Painter *self, Box page)
{
  if (page.height > 400)
    paint_history (self, cut (&page, -HISTORY_LINES * LINE));
  paint_findings (self, &page);
  if (!self->view.shows_pleth && page.height > 120)
    paint_trends (self, cut (&page, LINE - page.height));
  else if (page.height > 280)
    paint_trends (self, inset (cut (&page, -0.62 * page.height), 0, 4));
  else if (page.height > 120 && page.width > 600)
    paint_trends (self, inset (cut_right (&page, 0.64 * page.width), MARGIN / 2, 0));
  paint_pleth (self, page);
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
  cut (page, -write_block (self, *page, TRUE, AMBER, oxi_view_describe_caution (&self->view),
                           is_narrow ? 12 : 16));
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

  Painter self = { cr,
                   pango_cairo_create_layout (cr),
                   pango_cairo_create_layout (cr),
                   scene,
                   oxi_bedside_get_view (scene->bedside, scene->now),
                   is_upright ? 12 : 16 };
  Box page = { 0, 0, width / scale, height / scale };
  PangoFontDescription *font = pango_font_description_from_string ("Sans");

  pango_font_description_set_absolute_size (font, self.em * PANGO_SCALE);
  pango_layout_set_font_description (self.chart_layout, font);
  pango_font_description_free (font);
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

  g_autofree gchar *step = oxi_view_describe_step (&self.view);
  cut (&page, write_block (&self, page, FALSE, WHITE, step, is_upright || is_small ? 16 : 26));

  Box numbers = is_upright ? cut (&page, MAX (0.45 * page.height, 280))
                           : cut_right (&page, (is_small ? 0.42 : 0.32) * page.width);
  paint_numbers (&self, numbers,
                 is_small && self.view.is_present[OXI_VITAL_SPO2] ? OXI_N_LARGE_VITALS
                                                                  : OXI_N_VITALS);
  cut_right (&page, is_upright ? 0 : MARGIN);
  paint_waves (&self, page);
  g_object_unref (self.layout);
  g_object_unref (self.chart_layout);
}
