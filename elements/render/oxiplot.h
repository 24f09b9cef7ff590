/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "display/oxicurveplot.h"

#include <pango/pangocairo.h>

/* The waves and charts of a monitor, as both the video and the widgets draw them. */

typedef struct {
  gdouble x, y, width, height;
} OxiBox;

typedef struct {
  gdouble red, green, blue, alpha;
} OxiColour;

typedef enum {
  OXI_INK_TRACE,
  OXI_INK_SCALE,
  OXI_INK_GRID,
  OXI_INK_URGENT,
  OXI_INK_WARNING,
  OXI_INK_POINT,
  OXI_N_INKS
} OxiInk;

typedef struct {
  cairo_t *cr;
  /* It has the font for the labels. */
  PangoLayout *layout;
  /* The size of that font, which also sets the margins and the widths of the lines. */
  gdouble em;
  OxiColour inks[OXI_N_INKS];
} OxiPen;

/* Where in the pleth's time a live sweep has got to, @elapsed seconds after it was at @sweep. */
gdouble oxi_sweep_advance (gdouble sweep, gdouble elapsed, const OxiBedside *bedside);
/* An old wave would pass for a pulse, so it is not drawn. */
gboolean oxi_sweep_is_shown (const OxiBedside *bedside, gdouble now);

void oxi_plot_pleth (const OxiPen *pen, OxiBox box, const OxiPleth *pleth, gdouble sweep);
void oxi_plot_quality (const OxiPen *pen, OxiBox box, gint quality);
void oxi_plot_trend (const OxiPen *pen, OxiBox box, const OxiBedside *bedside, OxiVital vital,
                     guint span);
/* With its axes and its legend. */
void oxi_plot_curve (const OxiPen *pen, OxiBox box, const OxiCurvePlot *curve);
