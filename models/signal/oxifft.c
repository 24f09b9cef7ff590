/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxifft.h"

#include "oxikernel.h"
#include "oxistats.h"

#include <fftw3.h>

#define ALIGNMENT 64
/* Keeps a filter's response from wrapping round to the other end. */
#define FILTER_PADDING_S 2.0

/* What one thread keeps for one size, so that a transform needs neither a lock nor memory.
 *
 * FFTW takes the values in pairs, as half as many complex ones. That and untangle() together need
 * about half the time of its estimated plans for real values. */
typedef struct {
  gsize size;
  fftwf_plan forward, inverse;
  gfloat *values;
  /* Real and imaginary parts in turn. */
  gfloat *bins, *pair_bins, *mirror, *twiddles;
  gsize window_length;
  gfloat *window;
} Transform;

static void
free_transform (gpointer data)
{
  Transform *self = data;

  g_aligned_free (self->values);
  g_free (self->window);
  g_free (self);
}

/* Plans are made once and kept. FFTW's planner is not thread-safe; running a plan is. */
static fftwf_plan
get_plan (const Transform *self, gboolean inverse)
{
  static GMutex lock;
  static GHashTable *plans;
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&lock);
  gpointer key = GSIZE_TO_POINTER (2 * self->size + inverse);

  if (!plans)
    plans = g_hash_table_new (NULL, NULL);
  fftwf_plan plan = g_hash_table_lookup (plans, key);
  if (!plan) {
    /* Estimating leaves the arrays alone, and picks the same algorithm on every run. */
    gpointer values = self->values, bins = self->pair_bins;

    plan = fftwf_plan_dft_1d (self->size / 2, inverse ? bins : values, inverse ? values : bins,
                              inverse ? FFTW_BACKWARD : FFTW_FORWARD, FFTW_ESTIMATE);
    g_hash_table_insert (plans, key, plan);
  }
  return plan;
}

static Transform *
get_transform (gsize size)
{
  static GPrivate key = G_PRIVATE_INIT ((GDestroyNotify) g_ptr_array_unref);
  GPtrArray *transforms = g_private_get (&key);

  if (!transforms) {
    transforms = g_ptr_array_new_with_free_func (free_transform);
    g_private_set (&key, transforms);
  }
  for (guint i = 0; i < transforms->len; i++)
    if (((Transform *) transforms->pdata[i])->size == size)
      return transforms->pdata[i];

  Transform *self = g_new0 (Transform, 1);
  gsize room = (size / ALIGNMENT + 2) * ALIGNMENT;
  self->size = size;
  self->values = g_aligned_alloc (5 * room, sizeof (gfloat), ALIGNMENT);
  self->bins = self->values + room;
  self->pair_bins = self->bins + room;
  self->mirror = self->pair_bins + room;
  self->twiddles = self->mirror + room;
  for (gsize k = 0; k <= size / 2; k++) {
    self->twiddles[2 * k] = (1 - sin (2 * G_PI * k / size)) / 2;
    self->twiddles[2 * k + 1] = -cos (2 * G_PI * k / size) / 2;
  }
  self->forward = get_plan (self, FALSE);
  self->inverse = get_plan (self, TRUE);
  g_ptr_array_add (transforms, self);
  return self;
}

gsize
oxi_fft_size (gsize n)
{
  gsize power = 16;

  while (power < n)
    power *= 2;
  return power / 8 * 5 >= n ? power / 8 * 5 : power / 4 * 3 >= n ? power / 4 * 3 : power;
}

/* Turns the transform of the pairs into the first @count bins of the values, or with a @direction
 * of -1 back. Each bin is a blend of itself and the conjugate of its mirror image. */
OXI_KERNEL static void
untangle (Transform *self, const gfloat *restrict from, gfloat direction, gfloat *restrict to,
          gsize count)
{
  gfloat *mirror = self->mirror;
  const gfloat *twiddles = self->twiddles, *last = from + self->size;

#pragma omp simd
  for (gsize k = 0; k < count; k++)
    memcpy (mirror + 2 * k, last - 2 * k, 2 * sizeof (gfloat));
#pragma omp simd
  for (gsize k = 0; k < count; k++) {
    gfloat real = from[2 * k] - mirror[2 * k], imaginary = from[2 * k + 1] + mirror[2 * k + 1];
    gfloat along = twiddles[2 * k], across = direction * twiddles[2 * k + 1];

    to[2 * k] = along * real - across * imaginary + mirror[2 * k];
    to[2 * k + 1] = along * imaginary + across * real - mirror[2 * k + 1];
  }
}

static void
run_forward (Transform *self, gsize n, gsize n_bins)
{
  memset (self->values + n, 0, (self->size - n) * sizeof (gfloat));
  fftwf_execute_dft (self->forward, (gpointer) self->values, (gpointer) self->pair_bins);
  memcpy (self->pair_bins + self->size, self->pair_bins, 2 * sizeof (gfloat));
  untangle (self, self->pair_bins, 1, self->bins, n_bins);
}

OXI_KERNEL static void
transform (Transform *self, const gdouble *values, gsize n, gdouble unit, gsize n_bins)
{
  gdouble scale = 1 / unit;

  for (gsize i = 0; i < n; i++)
    self->values[i] = values[i] * scale;
  run_forward (self, n, n_bins);
}

OXI_KERNEL static void
transform_back (Transform *self, gdouble unit, gdouble *values, gsize n)
{
  untangle (self, self->bins, -1, self->pair_bins, self->size / 2);
  fftwf_execute_dft (self->inverse, (gpointer) self->pair_bins, (gpointer) self->values);
  for (gsize i = 0; i < n; i++)
    values[i] = self->values[i] * (2 * unit);
}

static const gfloat *
get_window (Transform *self, gsize n)
{
  if (self->window_length != n) {
    self->window_length = n;
    self->window = g_renew (gfloat, self->window, n);
    for (gsize i = 0; i < n; i++)
      self->window[i] = 1 - cos (G_PI * (2 * i + 1) / n);
  }
  return self->window;
}

OXI_KERNEL void
oxi_fft_spectrum (const gdouble *values, gsize n, gdouble gain, gsize size, double complex *bins,
                  gsize n_bins)
{
  Transform *self = get_transform (size);
  const gfloat *window = get_window (self, n);
  gdouble mean = oxi_mean (values, n), scale = gain * 2 / n;
  gdouble *parts = (gdouble *) bins;

  for (gsize i = 0; i < n; i++)
    self->values[i] = (gfloat) (values[i] - mean) * window[i];
  run_forward (self, n, n_bins);
  for (gsize k = 0; k < 2 * n_bins; k++)
    parts[k] = self->bins[k] * scale;
}

const gfloat *
oxi_fft_transform (const gdouble *values, gsize n, gsize size, gsize n_bins)
{
  Transform *self = get_transform (size);

  transform (self, values, n, 1, n_bins);
  return self->bins;
}

/* oxi_smooth_step() in single precision, of the share of the way. */
static inline gfloat
ease (gfloat along)
{
  along = MAX (along, 0);
  along = MIN (along, 1);
  return along * along * (3 - 2 * along);
}

OXI_KERNEL static void
find_gains (OxiBand band, gfloat bin_hz, gint end, gfloat *restrict gains)
{
  gfloat low = band.corners[0], rise = 1 / (band.corners[1] - band.corners[0]),
         high = band.corners[3], fall = 1 / (band.corners[2] - band.corners[3]);

  for (gint k = 1; k < end; k++) {
    gfloat hertz = k * bin_hz;

    gains[k] = ease ((hertz - low) * rise) * ease ((hertz - high) * fall);
  }
  for (guint i = 0; i < band.integrations; i++)
    for (gint k = 1; k < end; k++)
      gains[k] /= k * bin_hz;
}

OXI_KERNEL void
oxi_fft_filter (const gdouble *values, gsize n, gdouble rate, const OxiBand *band, guint upsampling,
                gdouble *filtered)
{
  gsize size = oxi_fft_size (n + ceil (FILTER_PADDING_S * rate));
  Transform *in = get_transform (size), *out = get_transform (size * upsampling);
  gdouble bin_hz = rate / size;
  gint end = CLAMP (ceil (band->corners[3] / bin_hz), 1, size / 2.0);
  gfloat *gains = in->mirror;

  transform (in, values, n, 1, end);
  find_gains (*band, bin_hz, end, gains);
#pragma omp simd
  for (gsize k = 1; k < (gsize) end; k++) {
    out->bins[2 * k] = in->bins[2 * k] * gains[k];
    out->bins[2 * k + 1] = in->bins[2 * k + 1] * gains[k];
  }
  out->bins[0] = out->bins[1] = 0;
  memset (out->bins + 2L * end, 0, (out->size + 2 - 2L * end) * sizeof (gfloat));
  transform_back (out, 1.0 / size, filtered, n * upsampling);
}

OXI_KERNEL void
oxi_fft_autocorrelate (const gdouble *values, gsize n, gsize lags, gdouble *correlation)
{
  Transform *self = get_transform (oxi_fft_size (n + lags));
  gdouble early = oxi_dot (values, values, n), late = early;
  /* In this unit no square overflows a float. */
  gdouble unit = early > 0 ? sqrt (early) : 1;
  gfloat *bins = self->bins;

  transform (self, values, n, unit, self->size / 2 + 1);
  for (gsize k = 0; k <= self->size / 2; k++) {
    bins[2 * k] = bins[2 * k] * bins[2 * k] + bins[2 * k + 1] * bins[2 * k + 1];
    bins[2 * k + 1] = 0;
  }
  transform_back (self, 1.0 / self->size, correlation, lags);

  /* Each lag is scaled by the energy of the two parts that overlap. */
  gdouble share = 1 / (unit * unit);
  gfloat *energy = self->mirror;
  for (gsize lag = 0; lag < lags; lag++) {
    energy[lag] = oxi_larger (early * share, 0) * (late * share);
    early -= oxi_square (values[n - 1 - lag]);
    late -= oxi_square (values[lag]);
  }
  for (gsize lag = 0; lag < lags; lag++)
    correlation[lag] *= energy[lag] > 0 ? 1 / sqrtf (energy[lag]) : 0;
}
