/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxilanes.h"

#include "models/vocabulary/oxierror.h"

#include <adwaita.h>
#include <math.h>

#define HOUR_S 3600
#define FLAG_HEIGHT 16
#define LEAST_LANE_HEIGHT 36
#define TICK_ROOM 84
/* With fewer pixels for a second, the beats run together. */
#define LEAST_PLETH_PIXELS 5
#define BEAT_RADIUS 3

typedef enum {
  BLUE,
  GREEN,
  PURPLE,
  RED,
  AMBER,
  CYAN,
  GREY,
  ORANGE,
  /* The colour of text. */
  INK
} Colour;

typedef struct {
  const OxiCase *recording;
  cairo_t *cr;
  PangoLayout *layout;
  GdkRGBA ink;
  gdouble line_height;
  /* The stretch that is being drawn, and its width in pixels. */
  OxiStretch view;
  gint width;
} Painter;

/* A lane, and the pixels that it takes. */
typedef struct {
  const OxiLane *lane;
  gdouble top, height;
} Band;

static GdkRGBA
look_up (Colour colour)
{
  static const gchar *const colours[INK][2] = {
    [BLUE] = { "#1a5fb4", "#78aeed" },   [GREEN] = { "#1b8553", "#57e389" },
    [PURPLE] = { "#9141ac", "#dc8add" }, [RED] = { "#e01b24", "#ff6b63" },
    [AMBER] = { "#e5a50a", "#f6d32d" },  [CYAN] = { "#1fb2c9", "#5bd5e8" },
    [GREY] = { "#8b8a8e", "#9a9996" },   [ORANGE] = { "#c64600", "#ffa348" },
  };
  GdkRGBA rgba;

  gdk_rgba_parse (&rgba,
                  colours[colour][adw_style_manager_get_dark (adw_style_manager_get_default ())]);
  return rgba;
}

/* Alarms have a monitor's colours. */
static Colour
choose_colour (const OxiEvent *event)
{
  static const Colour alarms[OXI_N_PRIORITIES] = { GREY, CYAN, AMBER, RED };

  return event->kind == OXI_EVENT_ALARM   ? alarms[ABS (event->episode.level)]
         : event->kind == OXI_EVENT_BLANK ? GREY
                                          : PURPLE;
}

GdkRGBA
oxi_event_get_colour (const OxiEvent *event)
{
  return look_up (choose_colour (event));
}

static void
use_colour (const Painter *self, Colour colour, gdouble alpha)
{
  GdkRGBA rgba = colour == INK ? self->ink : look_up (colour);

  rgba.alpha *= alpha;
  gdk_cairo_set_source_rgba (self->cr, &rgba);
}

static void
fill_box (const Painter *self, gdouble x, gdouble y, gdouble width, gdouble height)
{
  cairo_rectangle (self->cr, x, y, width, height);
  cairo_fill (self->cr);
}

static gint
measure_text (const Painter *self, const gchar *text)
{
  gint width;

  pango_layout_set_text (self->layout, text, -1);
  pango_layout_get_pixel_size (self->layout, &width, NULL);
  return width;
}

/* @y is its middle, and @align the share of it that lies before @x. Returns where it ends. */
static gdouble
draw_text (const Painter *self, gdouble x, gdouble y, gdouble align, const gchar *text)
{
  gint width = measure_text (self, text);

  cairo_move_to (self->cr, round (x - align * width), round (y - self->line_height / 2));
  pango_cairo_show_layout (self->cr, self->layout);
  cairo_new_path (self->cr);
  return x + (1 - align) * width;
}

/* In the middle of the room from @left to @right, cut short to fit. */
static void
draw_caption (const Painter *self, gdouble left, gdouble right, gdouble y, const gchar *text)
{
  pango_layout_set_width (self->layout, (right - left - 6) * PANGO_SCALE);
  draw_text (self, (left + right) / 2, y, 0.5, text);
  pango_layout_set_width (self->layout, -1);
}

static gdouble
place_time (const Painter *self, gdouble time)
{
  return self->width * (time - self->view.start) / (self->view.end - self->view.start);
}

static gdouble
place_value (const Band *band, gdouble value)
{
  return band->top + oxi_lane_place (band->lane, value, band->height);
}

/* Its columns, at least one; FALSE if it is out of view. */
static gboolean
place_stretch (const Painter *self, gdouble start, gdouble end, gint *left, gint *right)
{
  if (end < self->view.start || start >= self->view.end)
    return FALSE;
  *left = CLAMP (round (place_time (self, start)), 0, self->width - 1);
  *right = CLAMP (round (place_time (self, end)), *left + 1, self->width);
  return TRUE;
}

/* Each column of pixels spans the values that fall into it, so that no nadir is lost. */
static void
draw_curve (const Painter *self, const Band *band, OxiTrace trace, Colour colour)
{
  const OxiNight *night = oxi_lane_get_night (band->lane, trace);
  g_autofree struct {
    gdouble low, high;
    gboolean has_value, is_off_scale;
  } *columns = g_malloc0_n (self->width, sizeof *columns);
  guint cursor = night ? oxi_night_find_moment (night, self->view.start) : 0;
  gdouble last = NAN;
  OxiPiece piece;
  gint left, right;

  while (oxi_lane_next_piece (band->lane, trace, &cursor, &piece) &&
         place_stretch (self, piece.start, piece.end, &left, &right)) {
    for (gint x = left; x < right; x++) {
      gdouble value = piece.value, from = x == left && piece.is_joined ? last : value;

      columns[x].low = fmin (fmin (from, value), columns[x].has_value ? columns[x].low : value);
      columns[x].high = fmax (fmax (from, value), columns[x].has_value ? columns[x].high : value);
      columns[x].has_value = TRUE;
      columns[x].is_off_scale |= piece.is_off_scale;
    }
    last = piece.value;
  }
  for (gboolean off_scale = FALSE; off_scale <= TRUE; off_scale++) {
    gdouble reach = off_scale ? 2 : 0.8;

    for (gint x = 0; x < self->width; x++) {
      gdouble top = place_value (band, columns[x].high);

      if (columns[x].has_value && columns[x].is_off_scale == off_scale)
        cairo_rectangle (self->cr, x, top - reach, 1,
                         place_value (band, columns[x].low) - top + 2 * reach);
    }
    use_colour (self, off_scale ? RED : colour,
                trace == OXI_TRACE_MAIN    ? 1
                : trace == OXI_TRACE_OTHER ? 0.7
                                           : 0.35);
    cairo_fill (self->cr);
  }
}

static Colour
get_vital_colour (OxiVital vital)
{
  return vital == OXI_VITAL_SPO2 || vital == OXI_VITAL_SVO2 ? BLUE
         : vital == OXI_VITAL_PULSE_RATE                    ? GREEN
                                                            : INK;
}

static void
draw_scale (const Painter *self, const Band *band, OxiVital vital)
{
  const OxiLane *scale = band->lane;
  /* In a low lane, only some of the lines have room. */
  guint stride = ceil (self->line_height * scale->n_steps / fmax (band->height, 1));

  for (guint i = 0; i <= scale->n_steps; i += MAX (stride, 1)) {
    gdouble value = scale->max - i * scale->step, y = round (place_value (band, value));
    g_autofree gchar *label = g_strdup_printf ("%g", round (1e6 * value) / 1e6 + 0.0);

    use_colour (self, INK, 0.1);
    fill_box (self, 0, y, self->width, 1);
    use_colour (self, INK, 0.7);
    draw_text (self, -6, y, 1, label);
  }
  cairo_save (self->cr);
  cairo_set_dash (self->cr, (const gdouble[]){ 4 }, 1, 0);
  cairo_set_line_width (self->cr, 1);
  for (guint side = 0; side < OXI_N_SIDES; side++) {
    for (guint priority = OXI_PRIORITY_MEDIUM; priority < OXI_N_PRIORITIES; priority++) {
      gdouble limit = self->recording->limits.at[vital][side][priority].threshold;

      if (limit >= scale->min && limit <= scale->max) {
        use_colour (self, priority == OXI_PRIORITY_HIGH ? RED : AMBER, 0.9);
        cairo_move_to (self->cr, 0, round (place_value (band, limit)) + 0.5);
        cairo_rel_line_to (self->cr, self->width, 0);
        cairo_stroke (self->cr);
      }
    }
  }
  cairo_restore (self->cr);
}

/* Shades a vital's desaturations and blanks, and names those that are wide enough. */
static void
draw_shades (const Painter *self, const Band *band, OxiVital vital)
{
  const GArray *events = self->recording->events;
  gint left, right, shaded = 0;

  for (guint i = 0; i < events->len; i++) {
    const OxiEvent *event = &g_array_index (events, OxiEvent, i);
    gboolean is_blank = event->kind == OXI_EVENT_BLANK;

    if (event->kind == OXI_EVENT_ALARM || event->vital != vital ||
        !place_stretch (self, event->start, event->end, &left, &right) ||
        (right - left < 4 && (!is_blank || right <= shaded)))
      continue;
    shaded = right;
    use_colour (self, choose_colour (event), is_blank ? 0.25 : 0.14);
    fill_box (self, left, band->top, right - left, band->height);
    if (right - left < (is_blank ? 48 : 16))
      continue;

    g_autofree gchar *text =
        is_blank ? oxi_event_describe (event)
                 : g_strdup_printf ("%s−%.0f", isnan (event->nadir.value) ? "<" : "", event->fall);
    gdouble y = band->top + self->line_height / 2 + 1;

    use_colour (self, is_blank ? INK : PURPLE, 1);
    /* Words may be cut short, but a number may not. */
    if (is_blank)
      draw_caption (self, left, right, y, text);
    else if (measure_text (self, text) <= right - left)
      draw_text (self, (left + right) / 2.0, y, 0.5, text);
  }
}

/* Urgent alarms come last, so that no other hides them. */
static void
draw_flags (const Painter *self, OxiEventKind kind, gdouble top, gdouble height)
{
  static const Colour order[] = { GREY, PURPLE, CYAN, AMBER, RED };
  const GArray *events = self->recording->events;
  gint left, right;

  for (guint pass = 0; pass < G_N_ELEMENTS (order); pass++) {
    for (guint i = 0; i < events->len; i++) {
      const OxiEvent *event = &g_array_index (events, OxiEvent, i);

      if (event->kind != kind || choose_colour (event) != order[pass] ||
          !oxi_case_lists (self->recording, event) ||
          !place_stretch (self, event->start, event->end, &left, &right))
        continue;
      use_colour (self, order[pass], 1);
      fill_box (self, left, top, MAX (right - left, order[pass] == RED ? 2 : 1), height);
      if (kind == OXI_EVENT_ALARM && right - left > 48 && height >= FLAG_HEIGHT - 2) {
        g_autofree gchar *text = oxi_event_describe (event);
        /* White on deep red, and else black. */
        gdouble grey = look_up (order[pass]).green < 0.2 ? 1 : 0;

        cairo_set_source_rgb (self->cr, grey, grey, grey);
        draw_caption (self, left, right, top + height / 2, text);
      }
    }
  }
}

static void
draw_strip (Painter self, const OxiScene *scene)
{
  OxiVital vital = oxi_summary_get_lead (self.recording->summary);
  const gdouble top = 4, height = OXI_STRIP_HEIGHT - 8;
  Band band = { &self.recording->layout.lanes[vital], top + 3, height - 11 };
  gint left, right;

  self.view = (OxiStretch){ 0, self.recording->summary->duration };
  use_colour (&self, INK, 0.06);
  fill_box (&self, 0, top, self.width, height);
  draw_curve (&self, &band, OXI_TRACE_MAIN, GREY);
  draw_flags (&self, OXI_EVENT_ALARM, top + height - 4, 4);
  if (!place_stretch (&self, scene->view.start, scene->view.end, &left, &right))
    return;
  cairo_rectangle (self.cr, left - 1, top, right - left + 2, height);
  use_colour (&self, BLUE, 0.12);
  cairo_fill_preserve (self.cr);
  use_colour (&self, BLUE, 1);
  cairo_set_line_width (self.cr, 2);
  cairo_stroke (self.cr);
}

/* At the right end, if it fits after @left. */
static void
draw_date (const Painter *self, gdouble left, gdouble y)
{
  g_autoptr (GDateTime) date =
      oxi_case_has_clock (self->recording)
          ? g_date_time_new_from_unix_local (self->recording->summary->start + self->view.start)
          : NULL;
  g_autofree gchar *text = date ? g_date_time_format (date, "%a %F") : NULL;

  use_colour (self, INK, 0.7);
  if (text && left + measure_text (self, text) <= self->width)
    draw_text (self, self->width, y, 1, text);
}

/* Returns where it ends. */
static gdouble
draw_events (const Painter *self, gdouble top)
{
  const gchar *labels[] = { _ ("Desaturations"), _ ("Alarms"), _ ("No value") };
  const Colour colours[] = { PURPLE, AMBER, GREY };
  gdouble x = 0, middle = top + self->line_height / 2;

  top += self->line_height + 2;
  for (guint kind = 0; kind < OXI_N_EVENT_KINDS; kind++) {
    use_colour (self, colours[kind], 1);
    fill_box (self, x, round (middle) - 4, 8, 8);
    fill_box (self, -14, top + 3, 8, 8);
    use_colour (self, INK, 0.8);
    x = round (draw_text (self, x + 12, middle, 0, labels[kind])) + 12;
    use_colour (self, INK, 0.05);
    fill_box (self, 0, top, self->width, FLAG_HEIGHT - 2);
    draw_flags (self, kind, top, FLAG_HEIGHT - 2);
    top += FLAG_HEIGHT;
  }
  draw_date (self, x, middle);
  return top;
}

static gboolean
shows_beats (const Painter *self)
{
  return self->recording->wave && self->view.start < OXI_LONGEST_WAVE_H * HOUR_S &&
         self->width >= LEAST_PLETH_PIXELS * (self->view.end - self->view.start);
}

static gchar *
explain_lack_of_beats (const Painter *self)
{
  const OxiCase *recording = self->recording;

  if (!recording->wave)
    return g_strdup (recording->wave_failure ? recording->wave_failure : _ ("Reading the pleth…"));
  if (self->view.start >= OXI_LONGEST_WAVE_H * HOUR_S)
    return g_strdup_printf (_ ("The pleth is kept for the first %d hours"), OXI_LONGEST_WAVE_H);
  return g_strdup (_ ("Zoom in to see the beats"));
}

static const gchar *
explain_marks (const Painter *self)
{
  return self->recording->beats          ? _ ("● clear beat   ○ doubtful beat")
         : self->recording->wave_failure ? self->recording->wave_failure
                                         : _ ("Finding the beats…");
}

/* A dot on each clear beat, and a ring on each doubtful one. */
static void
draw_beats (const Painter *self, const Band *band)
{
  const GArray *beats = self->recording->beats;
  gdouble radius = fmin (BEAT_RADIUS, self->width / (self->view.end - self->view.start) / 4);

  for (guint b = 0; beats && b < beats->len; b++) {
    const OxiBeatMark *mark = &g_array_index (beats, OxiBeatMark, b);

    if (mark->time < self->view.start || mark->time > self->view.end)
      continue;

    gdouble value = oxi_wave_get (self->recording->wave, llround (mark->time * OXI_PLETH_RATE));
    use_colour (self, mark->is_clear ? GREEN : INK, 1);
    cairo_new_path (self->cr);
    cairo_arc (self->cr, place_time (self, mark->time),
               place_value (band, isnan (value) ? 0 : value), radius, 0, 2 * G_PI);
    (mark->is_clear ? cairo_fill : cairo_stroke) (self->cr);
  }
}

static void
draw_pleth (const Painter *self, const Band *band)
{
  gint64 last = ceil (self->view.end * OXI_PLETH_RATE);

  cairo_save (self->cr);
  cairo_rectangle (self->cr, 0, band->top - 1, self->width, band->height + 2);
  cairo_clip (self->cr);
  for (gint64 i = floor (self->view.start * OXI_PLETH_RATE); i <= last; i++) {
    gdouble value = oxi_wave_get (self->recording->wave, i);

    if (isnan (value))
      cairo_new_sub_path (self->cr);
    else
      cairo_line_to (self->cr, place_time (self, (gdouble) i / OXI_PLETH_RATE),
                     place_value (band, value));
  }
  use_colour (self, BLUE, 1);
  cairo_set_line_width (self->cr, 1.3);
  cairo_set_line_join (self->cr, CAIRO_LINE_JOIN_BEVEL);
  cairo_stroke (self->cr);
  cairo_restore (self->cr);
  draw_beats (self, band);
}

/* The value at the cursor and whose it is, in the colour of its curve. */
static void
draw_title (const Painter *self, OxiVital vital, gdouble y, gdouble cursor)
{
  const OxiSummary *summary = self->recording->summary;
  const gint sources[] = { oxi_summary_find_source (summary, vital),
                           oxi_summary_find_other (summary, vital) };
  gdouble x = 4;

  for (guint i = 0; i < G_N_ELEMENTS (sources) && sources[i] >= 0 && x < self->width; i++) {
    const OxiMoment *moment = oxi_summary_peek (summary, sources[i], cursor);
    gboolean is_imprecise = moment && moment->reasons[vital] & OXI_STATUS_IMPRECISE;
    g_autofree gchar *value =
        !moment ? oxi_vital_format (vital, NAN)
        : isnan (moment->uncertainties[vital]) || moment->strays >> vital & 1
            ? oxi_vital_format_reading (vital, &moment->vitals[vital])
            : oxi_format_estimate (vital, moment->estimates[vital], moment->uncertainties[vital]);
    g_autofree gchar *title = g_strdup_printf (
        _ ("%s  %s %s from %s%s%s"), i ? "" : _ (oxi_vitals[vital].label), value,
        oxi_vitals[vital].unit, oxi_summary_name_source (summary, sources[i]),
        is_imprecise ? " · " : "", is_imprecise ? oxi_summary_advise (summary, vital) : "");

    use_colour (self, i ? ORANGE : get_vital_colour (vital), 1);
    pango_layout_set_width (self->layout, (self->width - x) * PANGO_SCALE);
    x = draw_text (self, x, y, 0, title) + 6;
  }
  pango_layout_set_width (self->layout, -1);
}

static void
draw_vitals (const Painter *self, gdouble top, gdouble bottom, gdouble cursor)
{
  const OxiNightLayout *layout = &self->recording->layout;
  gboolean has_waveform = oxi_case_has_waveform (self->recording);
  gdouble head = self->line_height + 12, heights[OXI_N_VITALS];

  oxi_night_layout_stack (layout, bottom - top - (has_waveform ? head : 0), head, LEAST_LANE_HEIGHT,
                          shows_beats (self), heights);
  for (guint vital = 0; vital < OXI_N_VITALS; vital++) {
    if (isnan (heights[vital]))
      continue;

    Band band = { &layout->lanes[vital], top + head, heights[vital] };
    draw_title (self, vital, top + head / 2 + 2, cursor);
    draw_scale (self, &band, vital);
    draw_shades (self, &band, vital);
    for (OxiTrace trace = 0; trace < OXI_N_TRACES; trace++)
      draw_curve (self, &band, trace, trace == OXI_TRACE_OTHER ? ORANGE : get_vital_colour (vital));
    top = band.top + band.height;
  }
  if (has_waveform) {
    g_autofree gchar *excuse = shows_beats (self) ? NULL : explain_lack_of_beats (self);

    use_colour (self, BLUE, 1);
    gdouble end = draw_text (self, 4, top + head / 2 + 2, 0, _ ("Pleth"));
    use_colour (self, INK, 0.7);
    draw_caption (self, end, self->width, top + head / 2 + 2,
                  excuse ? excuse : explain_marks (self));
    if (!excuse)
      draw_pleth (self,
                  &(Band){ &(OxiLane){ .min = -1, .max = 1 }, top + head, bottom - top - head });
  }
}

static void
draw_axis (const Painter *self, gdouble top, gdouble bottom)
{
  const OxiNightLayout *layout = &self->recording->layout;
  gdouble origin = oxi_night_layout_find_origin (layout, self->view.start);
  OxiTicks ticks = oxi_ticks_fit (origin + self->view.start, origin + self->view.end,
                                  (gdouble) self->width / TICK_ROOM);

  for (gint64 tick = ticks.first; tick - origin <= self->view.end; tick += ticks.step) {
    gdouble time = tick - origin, x = round (place_time (self, time));
    OxiTimeText label = oxi_case_format_time (self->recording, time);

    /* Without a clock, 0:02 would pass for two seconds. */
    if (ticks.step >= (layout->has_clock ? 60 : 1800))
      *strrchr (label.text, ':') = '\0';
    use_colour (self, INK, 0.08);
    fill_box (self, x, top, 1, bottom - top + 4);
    use_colour (self, INK, 0.7);
    if (x + measure_text (self, label.text) / 2.0 <= self->width + OXI_LANES_RIGHT)
      draw_text (self, x, bottom + 4 + self->line_height / 2, 0.5, label.text);
  }
  use_colour (self, INK, 0.3);
  fill_box (self, 0, bottom, self->width, 1);
}

static void
draw_cursor (const Painter *self, const OxiScene *scene, gdouble top, gdouble bottom)
{
  gdouble x = round (place_time (self, scene->cursor));
  gint left, right;

  if (scene->marked.end > scene->marked.start &&
      place_stretch (self, scene->marked.start, scene->marked.end, &left, &right)) {
    use_colour (self, BLUE, 0.1);
    fill_box (self, left, top, right - left, bottom - top);
  }
  if (x >= 0 && x <= self->width) {
    use_colour (self, INK, 0.8);
    fill_box (self, x, top, 1, bottom - top);
    cairo_move_to (self->cr, x + 0.5, bottom - 6);
    cairo_rel_line_to (self->cr, 5, 6);
    cairo_rel_line_to (self->cr, -10, 0);
    cairo_fill (self->cr);
  }
}

void
oxi_lanes_draw (const OxiScene *scene, GtkWidget *widget, cairo_t *cr)
{
  g_autoptr (PangoLayout) layout = gtk_widget_create_pango_layout (widget, "0");
  Painter self = { .recording = scene->recording,
                   .cr = cr,
                   .layout = layout,
                   .view = scene->view,
                   .width = gtk_widget_get_width (widget) - OXI_LANES_LEFT - OXI_LANES_RIGHT };
  gint line_height;

  pango_layout_set_ellipsize (layout, PANGO_ELLIPSIZE_END);
  pango_layout_get_pixel_size (layout, NULL, &line_height);
  self.line_height = line_height;
  gtk_style_context_get_color (gtk_widget_get_style_context (widget), &self.ink);

  gdouble top = OXI_STRIP_HEIGHT + 4, bottom = gtk_widget_get_height (widget) - line_height - 8;
  cairo_translate (cr, OXI_LANES_LEFT, 0);
  draw_strip (self, scene);
  draw_axis (&self, top + line_height + 2, bottom);
  draw_vitals (&self, draw_events (&self, top), bottom, scene->cursor);
  draw_cursor (&self, scene, top + line_height + 2, bottom);
  if (gtk_widget_has_visible_focus (widget)) {
    cairo_rectangle (cr, 1 - OXI_LANES_LEFT, 1, gtk_widget_get_width (widget) - 2,
                     gtk_widget_get_height (widget) - 2);
    use_colour (&self, BLUE, 0.5);
    cairo_set_line_width (cr, 2);
    cairo_stroke (cr);
  }
}
