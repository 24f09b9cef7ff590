/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <complex.h>
#include <glib.h>

/* The smallest fast transform size that holds @n values. */
gsize oxi_fft_size (gsize n);

/* The size / 2 + 1 bins of @n values padded with zeros to @size. Free with g_aligned_free(). */
double complex *oxi_fft_forward (const gdouble *values, gsize n, gsize size);

/* The first @n values of the inverse, unscaled. It spoils @bins, which oxi_fft_forward() or
 * oxi_fft_new_bins() made. */
void oxi_fft_inverse (double complex *bins, gsize size, gdouble *values, gsize n);

/* Zeroed bins for a transform of @size. Free with g_aligned_free(). */
double complex *oxi_fft_new_bins (gsize size);

/* Filters without delay. The gain rises smoothly from 0 to 1 between the first two corners, in Hz,
 * and falls back between the last two. */
typedef struct {
  gdouble corners[4];
  /* The gain is also divided by the frequency to this power: 0, 1 or 2. */
  guint integrations;
} OxiBand;

/* Gives n * @upsampling values, which may overwrite the input. */
void oxi_fft_filter (const gdouble *values, gsize n, gdouble rate, const OxiBand *band,
                     guint upsampling, gdouble *filtered);

/* The correlation coefficient between the values and themselves, for lags 0 to @lags - 1. */
void oxi_fft_autocorrelate (const gdouble *values, gsize n, gsize lags, gdouble *correlation);
