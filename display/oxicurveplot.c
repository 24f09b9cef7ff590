/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxicurveplot.h"

#include "models/vocabulary/oxierror.h"

#include <math.h>

#define LOWEST_PO2 1.0
#define HIGHEST_PO2 3000.0
/* The axes always show the bend of the standard curve, and reach down to P50. */
#define USUAL_PO2 120.0
#define USUAL_SPO2 50.0

/* The curves are sampled at pressures that lie closer where they are steep. */
static gdouble
get_pressure (guint point)
{
  return LOWEST_PO2 * pow (HIGHEST_PO2 / LOWEST_PO2, point / (OXI_CURVE_POINTS - 1.0));
}

typedef struct {
  const OxiOdc *fit;
  const OxiPair *pairs;
  guint n_pairs;
  gdouble target_spo2;
} Curve;

static Curve
read_curve (const OxiShownCurve *own)
{
  return (Curve){ &own->fit, own->pairs, own->n_pairs, own->target_spo2 };
}

static gboolean
find_band (Curve own, gfloat band[OXI_N_SIDES][OXI_CURVE_POINTS])
{
  gdouble po2[OXI_CURVE_POINTS], edges[OXI_N_SIDES][OXI_CURVE_POINTS];

  if (own.n_pairs != own.fit->pairs || own.n_pairs < OXI_ODC_FEWEST_PAIRS ||
      !(own.fit->p50_low > 0) || isnan (own.fit->p50_high + own.fit->fit_rmse))
    return FALSE;
  for (guint i = 0; i < OXI_CURVE_POINTS; i++)
    po2[i] = get_pressure (i);
  oxi_odc_find_band (own.fit, own.pairs, own.n_pairs, po2, OXI_CURVE_POINTS, edges[OXI_BELOW],
                     edges[OXI_ABOVE]);
  for (guint side = 0; side < OXI_N_SIDES; side++)
    for (guint i = 0; i < OXI_CURVE_POINTS; i++)
      band[side][i] = edges[side][i];
  return TRUE;
}

void
oxi_curve_plot_find_band (OxiBedside *bedside)
{
  bedside->has_band = find_band (read_curve (&bedside->view.own), bedside->band);
}

static void
fit_axes (OxiCurvePlot *self, const Curve *own, OxiPair present)
{
  static const gint steps[] = { 20, 25, 50, 100, 200, 500 };
  gdouble right = fmax (USUAL_PO2, present.po2), bottom = fmin (USUAL_SPO2, present.spo2);
  guint choice = 0;

  for (guint i = 0; i < own->n_pairs; i++) {
    right = fmax (right, own->pairs[i].po2);
    bottom = fmin (bottom, own->pairs[i].spo2);
  }
  while (choice + 1 < G_N_ELEMENTS (steps) && right > steps[choice] * (OXI_MOST_CURVE_TICKS - 2))
    choice++;
  self->x = (OxiCurveAxis){ _ ("Oxygen pressure, mmHg"), 1 + ceil (right / steps[choice]), { 0 } };
  for (guint i = 0; i < self->x.n_ticks; i++)
    self->x.ticks[i] = (gint) i * steps[choice];

  gint step = bottom < USUAL_SPO2 ? 20 : 10;
  self->y = (OxiCurveAxis){ _ ("SpO2, %"), 1 + ceil ((100 - bottom) / step), { 0 } };
  for (guint i = 0; i < self->y.n_ticks; i++)
    self->y.ticks[self->y.n_ticks - 1 - i] = 100 - (gint) i * step;
}

static OxiSpot
place (const OxiCurvePlot *self, gdouble po2, gdouble spo2)
{
  return (OxiSpot){ po2 / self->x.ticks[self->x.n_ticks - 1],
                    (spo2 - self->y.ticks[0]) / (100 - self->y.ticks[0]) };
}

static void
add (OxiSpots *spots, OxiSpot spot)
{
  if (!isnan (spot.x + spot.y))
    spots->spots[spots->length++] = (OxiSpot){ CLAMP (spot.x, 0, 1), CLAMP (spot.y, 0, 1) };
}

/* The line is cut where it enters at the bottom, and where it leaves at the right. */
static void
add_line (OxiCurvePlot *self, OxiCurvePart part, const gfloat *heights)
{
  OxiSpot last = place (self, 0, 0);
  gboolean has_entered = FALSE;

  for (guint i = 0; i < OXI_CURVE_POINTS && last.x < 1; i++) {
    OxiSpot next = place (self, get_pressure (i), heights[i]);
    gdouble slope = (next.y - last.y) / (next.x - last.x);

    if (last.y < 0 && next.y >= 0 && !has_entered)
      add (&self->parts[part], (OxiSpot){ last.x - last.y / slope, 0 });
    if (next.y >= 0)
      add (&self->parts[part], (OxiSpot){ next.x, next.y - slope * fmax (next.x - 1, 0) });
    has_entered |= next.y >= 0;
    last = next;
  }
}

static void
add_hill (OxiCurvePlot *self, OxiCurvePart part, OxiHill curve)
{
  gfloat heights[OXI_CURVE_POINTS];

  for (guint i = 0; i < OXI_CURVE_POINTS; i++)
    heights[i] = oxi_hill_saturation (&curve, get_pressure (i));
  add_line (self, part, heights);
}

static void
add_band (OxiCurvePlot *self, const gfloat *below, const gfloat *above)
{
  OxiSpots *band = &self->parts[OXI_CURVE_BAND];

  add_line (self, OXI_CURVE_BAND, below);
  for (guint i = 0; i < band->length / 2; i++) {
    OxiSpot spot = band->spots[i];

    band->spots[i] = band->spots[band->length - 1 - i];
    band->spots[band->length - 1 - i] = spot;
  }
  add_line (self, OXI_CURVE_BAND, above);
}

/* @below is NULL without a band. */
static void
lay_out (OxiCurvePlot *self, const Curve *own, const gfloat *below, const gfloat *above,
         OxiPair present)
{
  guint stride = 1 + own->n_pairs / G_N_ELEMENTS (self->parts->spots);

  if (!oxi_pair_is_plausible (present))
    present = (OxiPair){ NAN, NAN };
  for (guint part = 0; part < OXI_N_CURVE_PARTS; part++)
    self->parts[part].length = 0;
  fit_axes (self, own, present);
  add_hill (self, OXI_CURVE_STANDARD, OXI_HILL_STANDARD);
  add_hill (self, OXI_CURVE_OWN, oxi_odc_get_curve (own->fit));
  if (below && !isnan (own->fit->p50))
    add_band (self, below, above);
  for (guint i = 0; i < own->n_pairs; i += stride)
    add (&self->parts[OXI_CURVE_PAIRS], place (self, own->pairs[i].po2, own->pairs[i].spo2));
  add (&self->parts[OXI_CURVE_PRESENT], place (self, present.po2, present.spo2));

  OxiSpot target = place (self, own->fit->target_po2, own->target_spo2);
  if (target.x <= 1 && target.y >= 0) {
    add (&self->parts[OXI_CURVE_TARGET], (OxiSpot){ 0, target.y });
    add (&self->parts[OXI_CURVE_TARGET], target);
    add (&self->parts[OXI_CURVE_TARGET], (OxiSpot){ target.x, 0 });
  }
}

void
oxi_curve_plot_init (OxiCurvePlot *self, const OxiBedside *bedside, const OxiView *view)
{
  Curve own = read_curve (&view->own);

  lay_out (self, &own, bedside->has_band ? bedside->band[OXI_BELOW] : NULL,
           bedside->band[OXI_ABOVE], (OxiPair){ view->po2, view->values[OXI_VITAL_SPO2] });
}

void
oxi_curve_plot_init_pairs (OxiCurvePlot *self, const OxiOdc *fit, const OxiPair *pairs, guint n,
                           gdouble target_spo2)
{
  Curve own = { fit, pairs, n, target_spo2 };
  gfloat band[OXI_N_SIDES][OXI_CURVE_POINTS];

  lay_out (self, &own, find_band (own, band) ? band[OXI_BELOW] : NULL, band[OXI_ABOVE],
           (OxiPair){ NAN, NAN });
}

const gchar *
oxi_curve_part_describe (OxiCurvePart part)
{
  static const gchar *const names[OXI_N_CURVE_PARTS] = {
    N_ ("95 % band"), N_ ("Target"), N_ ("Standard curve"),
    N_ ("Own curve"), N_ ("Pairs"),  N_ ("Now"),
  };

  return _ (names[part]);
}
