/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxinnls.h"

#include <gsl/gsl_linalg.h>
#include <math.h>

#define DEPENDENT 1e-9

gdouble
oxi_least_squares (const gdouble matrix[][OXI_NNLS_COLUMNS], const gdouble *target, guint n_rows,
                   guint columns, gdouble *solution)
{
  gdouble cells[OXI_NNLS_ROWS * OXI_NNLS_COLUMNS], tau[OXI_NNLS_COLUMNS],
      found[OXI_NNLS_COLUMNS] = { 0 }, rest[OXI_NNLS_ROWS] = { 0 };
  guint chosen[OXI_NNLS_COLUMNS], count = 0;
  gdouble squares = 0;

  for (guint k = 0; k < OXI_NNLS_COLUMNS; k++) {
    solution[k] = 0;
    if (columns & 1U << k)
      chosen[count++] = k;
  }
  if (count == 0 || count > n_rows)
    return NAN;
  for (guint i = 0; i < n_rows * count; i++)
    cells[i] = matrix[i / count][chosen[i % count]];

  gsl_matrix_view a = gsl_matrix_view_array (cells, n_rows, count);
  gsl_vector_view t = gsl_vector_view_array (tau, count), x = gsl_vector_view_array (found, count),
                  r = gsl_vector_view_array (rest, n_rows);
  gsl_vector_const_view b = gsl_vector_const_view_array (target, n_rows);

  gsl_linalg_QR_decomp (&a.matrix, &t.vector);
  for (guint k = 0; k < count; k++)
    if (!(fabs (gsl_matrix_get (&a.matrix, k, k)) >
          DEPENDENT * fabs (gsl_matrix_get (&a.matrix, 0, 0))))
      return NAN;
  gsl_linalg_QR_lssolve (&a.matrix, &t.vector, &b.vector, &x.vector, &r.vector);
  for (guint k = 0; k < count; k++)
    solution[chosen[k]] = found[k];
  for (guint i = 0; i < n_rows; i++)
    squares += rest[i] * rest[i];
  return squares;
}

/* The optimum is the free solution on some subset of the columns, and there are few enough to try.
 */
gdouble
oxi_nnls (const gdouble matrix[][OXI_NNLS_COLUMNS], const gdouble *target, guint n_rows,
          guint columns, gdouble *solution)
{
  gdouble best = NAN;

  memset (solution, 0, OXI_NNLS_COLUMNS * sizeof *solution);
  for (guint subset = columns; subset > 0; subset = (subset - 1) & columns) {
    gdouble trial[OXI_NNLS_COLUMNS],
        squares = oxi_least_squares (matrix, target, n_rows, subset, trial);
    gboolean is_feasible = !isnan (squares);

    for (guint k = 0; k < OXI_NNLS_COLUMNS; k++)
      is_feasible &= trial[k] >= 0;
    if (!is_feasible || squares >= best)
      continue;
    best = squares;
    memcpy (solution, trial, sizeof trial);
    if (subset == columns)
      break;
  }
  return best;
}
