/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxibedside.h"

#define OXI_MOST_CURVE_TICKS 8

/* From 0 to 1, rightwards and upwards. */
typedef struct {
  gdouble x, y;
} OxiSpot;

typedef struct {
  guint length;
  OxiSpot spots[2 * OXI_CURVE_POINTS + 2];
} OxiSpots;

typedef enum {
  /* The outline of an area: the 95 % band. */
  OXI_CURVE_BAND,
  /* Lines. The target's runs from the upright axis to the own curve, and down from there. */
  OXI_CURVE_TARGET,
  OXI_CURVE_STANDARD,
  OXI_CURVE_OWN,
  /* Dots. */
  OXI_CURVE_PAIRS,
  OXI_CURVE_PRESENT,
  OXI_N_CURVE_PARTS
} OxiCurvePart;

/* Its ends are its first and last tick, which lie evenly apart. */
typedef struct {
  const gchar *title;
  guint n_ticks;
  gint ticks[OXI_MOST_CURVE_TICKS];
} OxiCurveAxis;

/* The dissociation curve as it is drawn, part over part. Any part may be empty. */
typedef struct {
  OxiCurveAxis x, y;
  OxiSpots parts[OXI_N_CURVE_PARTS];
} OxiCurvePlot;

/* @view is oxi_bedside_get_view()'s. */
void oxi_curve_plot_init (OxiCurvePlot *self, const OxiBedside *bedside, const OxiView *view);
/* For a table's pairs, of which it shows an even selection if there are very many. */
void oxi_curve_plot_init_pairs (OxiCurvePlot *self, const OxiOdc *fit, const OxiPair *pairs,
                                guint n, gdouble target_spo2);
/* For the legend. */
const gchar *oxi_curve_part_describe (OxiCurvePart part);

/* Works out the band for the bedside's last row. That takes milliseconds, so the bedside keeps it.
 */
void oxi_curve_plot_find_band (OxiBedside *bedside);
