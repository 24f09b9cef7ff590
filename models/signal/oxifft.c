/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxifft.h"

#include "oxistats.h"

#include <fftw3.h>

#define ALIGNMENT 64
/* Keeps a filter's response from wrapping round to the other end. */
#define FILTER_PADDING_S 2.0

/* Plans are made once and kept. FFTW's planner is not thread-safe; running a plan is. */
static fftw_plan
get_plan (gsize size, gboolean inverse, gdouble *values, double complex *bins)
{
  static GMutex lock;
  static GHashTable *plans;
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&lock);
  gpointer key = GSIZE_TO_POINTER (2 * size + inverse);

  if (!plans)
    plans = g_hash_table_new (NULL, NULL);
  fftw_plan plan = g_hash_table_lookup (plans, key);
  if (!plan) {
    /* Estimating leaves the arrays alone, and picks the same algorithm on every run. */
    plan = inverse ? fftw_plan_dft_c2r_1d (size, bins, values, FFTW_ESTIMATE)
                   : fftw_plan_dft_r2c_1d (size, values, bins, FFTW_ESTIMATE);
    g_hash_table_insert (plans, key, plan);
  }
  return plan;
}

gsize
oxi_fft_size (gsize n)
{
  gsize power = 16;

  while (power < n)
    power *= 2;
  return power / 4 * 3 >= n ? power / 4 * 3 : power;
}

double complex *
oxi_fft_new_bins (gsize size)
{
  return g_aligned_alloc0 (size / 2 + 4 - size / 2 % 4, sizeof (double complex), ALIGNMENT);
}

static gdouble *
new_values (gsize size)
{
  return (gdouble *) oxi_fft_new_bins (size);
}

double complex *
oxi_fft_forward (const gdouble *values, gsize n, gsize size)
{
  gdouble *padded = new_values (size);
  double complex *bins = oxi_fft_new_bins (size);

  memcpy (padded, values, n * sizeof (gdouble));
  fftw_execute_dft_r2c (get_plan (size, FALSE, padded, bins), padded, bins);
  g_aligned_free (padded);
  return bins;
}

void
oxi_fft_inverse (double complex *bins, gsize size, gdouble *values, gsize n)
{
  gdouble *padded = new_values (size);

  fftw_execute_dft_c2r (get_plan (size, TRUE, padded, bins), bins, padded);
  memcpy (values, padded, n * sizeof (gdouble));
  g_aligned_free (padded);
}

void
oxi_fft_filter (const gdouble *values, gsize n, gdouble rate, const OxiBand *band, guint upsampling,
                gdouble *filtered)
{
  gsize size = oxi_fft_size (n + ceil (FILTER_PADDING_S * rate));
  double complex *bins = oxi_fft_forward (values, n, size);
  double complex *passed = oxi_fft_new_bins (size * upsampling);
  const gdouble *corner = band->corners;

  for (gsize k = 1; k < size / 2 && k * rate / size < corner[3]; k++) {
    gdouble hertz = k * rate / size;
    gdouble gain = oxi_smooth_step (hertz, corner[0], corner[1]) *
                   oxi_smooth_step (hertz, corner[3], corner[2]);

    for (guint i = 0; i < band->integrations; i++)
      gain /= hertz;
    passed[k] = bins[k] * (gain / size);
  }
  oxi_fft_inverse (passed, size * upsampling, filtered, n * upsampling);
  g_aligned_free (bins);
  g_aligned_free (passed);
}

void
oxi_fft_autocorrelate (const gdouble *values, gsize n, gsize lags, gdouble *correlation)
{
  gsize size = oxi_fft_size (n + lags);
  double complex *bins = oxi_fft_forward (values, n, size);
  gdouble early = oxi_dot (values, values, n), late = early;

  for (gsize k = 0; k <= size / 2; k++)
    bins[k] = (oxi_square (creal (bins[k])) + oxi_square (cimag (bins[k]))) / size;
  oxi_fft_inverse (bins, size, correlation, lags);
  g_aligned_free (bins);

  /* Each lag is scaled by the energy of the two parts that overlap. */
  for (gsize lag = 0; lag < lags; lag++) {
    correlation[lag] = early > 0 && late > 0 ? correlation[lag] / sqrt (early * late) : 0;
    early -= oxi_square (values[n - 1 - lag]);
    late -= oxi_square (values[lag]);
  }
}
