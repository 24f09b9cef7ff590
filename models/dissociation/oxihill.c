/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GSL has no least squares with bounds. Here each Levenberg-Marquardt step is solved exactly within
 * them, and a grid supplies a start in every valley. */

#include "oxihill.h"

#include <gsl/gsl_linalg.h>
#include <math.h>

#define WATER_VAPOUR_MMHG 47.0
#define GRID_P50 20
#define GRID_N 7
#define MOST_STEPS 300
#define CONVERGED 1e-13

/* The search is in ln P50, n and K. */
#define N_PARAMETERS 3

gdouble
oxi_po2_from_gas (gdouble percent, gdouble barometric)
{
  return (barometric - WATER_VAPOUR_MMHG) * percent / 100;
}

gdouble
oxi_hill_saturation (const OxiHill *self, gdouble po2)
{
  return 100 * self->k / (1 + pow (self->p50 / po2, self->n));
}

gdouble
oxi_hill_invert (const OxiHill *self, gdouble spo2)
{
  return spo2 < 100 * self->k ? self->p50 * pow (spo2 / (100 * self->k - spo2), 1 / self->n) : NAN;
}

gdouble
oxi_hill_find_slope (const OxiHill *self, gdouble slope)
{
  gdouble low = self->p50 * pow ((self->n - 1) / (self->n + 1), 1 / self->n), high = 1000;

  while (high - low > 1e-9) {
    gdouble po2 = (low + high) / 2, u = pow (po2 / self->p50, self->n);

    *(100 * self->k * self->n * u / (po2 * (1 + u) * (1 + u)) > slope ? &low : &high) = po2;
  }
  return low;
}

gdouble
oxi_hill_sum_squares (const OxiHill *self, const OxiPair *pairs, guint n)
{
  gdouble sum = 0;

  for (guint i = 0; i < n; i++)
    sum += pow (oxi_hill_saturation (self, pairs[i].po2) - pairs[i].spo2, 2);
  return sum;
}

typedef struct {
  gdouble x[N_PARAMETERS], cost, gradient[N_PARAMETERS], curvature[N_PARAMETERS][N_PARAMETERS];
} Point;

static void
linearise (Point *point, const OxiPair *pairs, const gdouble *log_po2, guint n)
{
  const gdouble *x = point->x;

  *point = (Point){ .x = { x[0], x[1], x[2] } };
  for (guint i = 0; i < n; i++) {
    gdouble distance = log_po2[i] - x[0], share = 1 / (1 + exp (-x[1] * distance));
    gdouble steepness = 100 * x[2] * share * (1 - share),
            residual = 100 * x[2] * share - pairs[i].spo2;
    const gdouble row[] = { -x[1] * steepness, distance * steepness, 100 * share };

    point->cost += residual * residual;
    for (guint a = 0; a < N_PARAMETERS; a++) {
      point->gradient[a] += row[a] * residual;
      for (guint b = 0; b < N_PARAMETERS; b++)
        point->curvature[a][b] += row[a] * row[b];
    }
  }
}

/* Each parameter is free, or at its lower or its upper bound, by a digit of @pattern. Gives the
 * change of the cost that the step promises, or infinity if it leaves the bounds. */
static gdouble
try_pattern (const Point *point, gdouble damping, const gdouble *low, const gdouble *high,
             guint pattern, gdouble *step)
{
  gdouble cells[N_PARAMETERS][N_PARAMETERS] = { 0 }, promise = 0;
  gsl_matrix_view matrix = gsl_matrix_view_array (cells[0], N_PARAMETERS, N_PARAMETERS);
  gsl_vector_view vector = gsl_vector_view_array (step, N_PARAMETERS);
  gdouble tau[N_PARAMETERS], fixed[N_PARAMETERS];
  gsl_vector_view tau_view = gsl_vector_view_array (tau, N_PARAMETERS);

  for (guint a = 0; a < N_PARAMETERS; a++, pattern /= 3) {
    fixed[a] = pattern % 3 == 0 ? NAN : (pattern % 3 == 1 ? low[a] : high[a]) - point->x[a];
    for (guint b = 0; isnan (fixed[a]) && b < N_PARAMETERS; b++)
      cells[a][b] = point->curvature[a][b];
    cells[a][a] += isnan (fixed[a]) ? damping : 1;
    step[a] = isnan (fixed[a]) ? -point->gradient[a] : fixed[a];
  }
  gsl_linalg_QR_decomp (&matrix.matrix, &tau_view.vector);
  gsl_linalg_QR_svx (&matrix.matrix, &tau_view.vector, &vector.vector);

  for (guint a = 0; a < N_PARAMETERS; a++) {
    if (!isnan (fixed[a]))
      step[a] = fixed[a];
    else if (!(point->x[a] + step[a] >= low[a] && point->x[a] + step[a] <= high[a]))
      return INFINITY;
  }
  for (guint a = 0; a < N_PARAMETERS; a++) {
    promise += step[a] * (2 * point->gradient[a] + damping * step[a]);
    for (guint b = 0; b < N_PARAMETERS; b++)
      promise += step[a] * point->curvature[a][b] * step[b];
  }
  return promise;
}

static gdouble
find_step (const Point *point, gdouble damping, const gdouble *low, const gdouble *high,
           Point *next)
{
  gdouble best = 0, step[N_PARAMETERS];

  *next = *point;
  for (guint pattern = 0; pattern < 27; pattern++) {
    gdouble promise = try_pattern (point, damping, low, high, pattern, step);

    for (guint a = 0; promise < best && a < N_PARAMETERS; a++)
      next->x[a] = CLAMP (point->x[a] + step[a], low[a], high[a]);
    best = MIN (best, promise);
    if (pattern == 0 && isfinite (promise))
      break;
  }
  return -best;
}

OxiHill
oxi_hill_refine (const OxiPair *pairs, guint n, OxiHill start, gboolean holds_p50)
{
  const OxiHill lowest = OXI_HILL_LOWEST, highest = OXI_HILL_HIGHEST;
  const gdouble low[] = { log (holds_p50 ? start.p50 : lowest.p50), lowest.n, lowest.k };
  const gdouble high[] = { log (holds_p50 ? start.p50 : highest.p50), highest.n, highest.k };
  g_autofree gdouble *log_po2 = g_new (gdouble, n);
  Point point = { .x = { CLAMP (log (start.p50), low[0], high[0]), start.n, start.k } }, next;
  gdouble damping = 1e-6;

  for (guint i = 0; i < n; i++)
    log_po2[i] = log (pairs[i].po2);
  linearise (&point, pairs, log_po2, n);
  for (guint i = 0;
       i < MOST_STEPS && find_step (&point, damping, low, high, &next) > CONVERGED * point.cost;
       i++) {
    linearise (&next, pairs, log_po2, n);
    damping = next.cost < point.cost ? MAX (damping / 5, 1e-12) : MAX (damping * 8, 1e-4);
    if (next.cost < point.cost)
      point = next;
  }

  gdouble p50 = holds_p50                      ? start.p50
                : point.x[0] - low[0] < 1e-12  ? lowest.p50
                : high[0] - point.x[0] < 1e-12 ? highest.p50
                                               : exp (point.x[0]);
  return (OxiHill){ p50, point.x[1], point.x[2] };
}

/* K enters linearly, so its best value follows from the other two. */
static gdouble
fit_height (OxiHill *curve, const OxiPair *pairs, guint n)
{
  gdouble hh = 0, hs = 0, ss = 0;

  curve->k = 1;
  for (guint i = 0; i < n; i++) {
    gdouble height = oxi_hill_saturation (curve, pairs[i].po2);

    hh += height * height;
    hs += height * pairs[i].spo2;
    ss += pairs[i].spo2 * pairs[i].spo2;
  }
  curve->k = CLAMP (hs / hh, OXI_HILL_LOWEST.k, OXI_HILL_HIGHEST.k);
  return ss - 2 * curve->k * hs + curve->k * curve->k * hh;
}

/* The valleys run across the grid, so the best point of each n is a start. */
OxiHill
oxi_hill_fit (const OxiPair *pairs, guint n)
{
  const OxiHill lowest = OXI_HILL_LOWEST, highest = OXI_HILL_HIGHEST;
  OxiHill best = OXI_HILL_STANDARD;
  gdouble least = INFINITY;

  for (guint row = 0; row < GRID_N; row++) {
    OxiHill start = best;
    gdouble start_cost = INFINITY;

    for (guint column = 0; column < GRID_P50; column++) {
      OxiHill curve = { lowest.p50 * pow (highest.p50 / lowest.p50, column / (GRID_P50 - 1.0)),
                        MIN (lowest.n + (highest.n - lowest.n) * row / (GRID_N - 1), highest.n),
                        1 };
      gdouble cost = fit_height (&curve, pairs, n);

      start = cost < start_cost ? curve : start;
      start_cost = MIN (start_cost, cost);
    }

    OxiHill found = oxi_hill_refine (pairs, n, start, FALSE);
    gdouble cost = oxi_hill_sum_squares (&found, pairs, n);
    best = cost < least ? found : best;
    least = MIN (least, cost);
  }
  return best;
}
