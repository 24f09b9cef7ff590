/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxitones.h"

#include "models/block/oxiblockparts.h"
#include "models/signal/oxifft.h"
#include "models/signal/oxikernel.h"
#include "models/signal/oxistats.h"

#define FFT_SIZE 512
#define FIRST_BIN 4
G_STATIC_ASSERT (OXI_FIRST_RATE == FIRST_BIN * OXI_RATE_STEP);
/* Up to 10 Hz, where the views end. Beyond that there are zeros, up to thrice the fastest rate. */
#define N_BINS 200
#define ROOM (3 * (FIRST_BIN + OXI_N_RATES))

#define LONG 205
#define NEWEST 110
/* The shortest stretch that holds a beat at any rate on the scale. */
#define RECENT 64
/* Loudness is taken over about two beats. */
#define LOUDNESS_REACH 26
/* In bins: a steady tone has fallen off by the first. */
#define NEAR 4
#define FAR 7
#define N_LAGS 132

/* Turns loud stretches down to the typical level, so that each second has an equal say. */
OXI_KERNEL static void
level_out (const gdouble *view, gsize n, gdouble *restrict levelled)
{
  gdouble power[LONG];

  oxi_local_power (view, n, LOUDNESS_REACH, power);
  gdouble typical = oxi_typical_peak (power, n, LOUDNESS_REACH);
  gfloat scale = typical > 0 ? 1 / typical : 0, unit = sqrt (scale);
  for (gsize i = 0; i < n; i++)
    levelled[i] = view[i] * (unit / sqrtf (MAX ((gfloat) power[i] * scale, 1)));
}

/* Adds to @power, and returns the bins. */
OXI_KERNEL static const gfloat *
add_power (const gdouble *values, gsize n, gfloat *restrict power)
{
  gdouble faded[LONG];

  memcpy (faded, values, n * sizeof *faded);
  oxi_taper (faded, n, n / 4);

  const gfloat *bins = oxi_fft_transform (faded, n, FFT_SIZE, N_BINS);
  for (gsize k = 0; k < N_BINS; k++)
    power[k] += bins[2 * k] * bins[2 * k] + bins[2 * k + 1] * bins[2 * k + 1];
  return bins;
}

OXI_KERNEL static void
turn_into_strength (gfloat *power)
{
  gfloat sum = G_MINFLOAT * ROOM;

#pragma omp simd reduction(+ : sum)
  for (gsize k = 0; k < N_BINS; k++)
    sum += power[k];
  for (gsize k = 0; k < N_BINS; k++)
    power[k] = sqrtf (sqrtf (power[k] * (N_BINS / 16.0F / sum)));
}

/* The strength at @halves / 2 times each rate. */
static inline void
pick (const gfloat *restrict strength, guint halves, gfloat *restrict clue)
{
  for (gsize i = 0; halves % 2 == 0 && i < OXI_N_RATES; i++)
    clue[i] = strength[(FIRST_BIN + i) * (halves / 2)];
  for (gsize i = 0; halves % 2 == 1 && i < OXI_N_RATES / 2; i++) {
    const gfloat *at = strength + (FIRST_BIN / 2 + i) * halves;

    clue[2 * i] = at[0];
    clue[2 * i + 1] = (at[halves / 2] + at[halves / 2 + 1]) / 2;
  }
}

static inline void
pick_around (const gfloat *restrict strength, gfloat *restrict clue)
{
  for (gsize i = 0; i < OXI_N_RATES; i++)
    clue[i] = (strength[FIRST_BIN + i - NEAR] + strength[FIRST_BIN + i + NEAR] +
               strength[FIRST_BIN + i + FAR]);
  for (gsize i = 0; i < FAR - FIRST_BIN; i++)
    clue[i] /= 3;
  for (gsize i = FAR - FIRST_BIN; i < OXI_N_RATES; i++)
    clue[i] = (clue[i] + strength[FIRST_BIN + i - FAR]) / 4;
}

/* The bispectrum: the tone squared, against its overtone. */
OXI_KERNEL static void
compare_overtones (const gfloat *bins, const gfloat *strength, OxiTones *restrict self)
{
  for (gsize k = FIRST_BIN; k < N_BINS / 2; k++) {
    gfloat real = bins[2 * k] * bins[2 * k] - bins[2 * k + 1] * bins[2 * k + 1],
           imaginary = 2 * bins[2 * k] * bins[2 * k + 1];
    gfloat along = real * bins[4 * k] + imaginary * bins[4 * k + 1],
           across = imaginary * bins[4 * k] - real * bins[4 * k + 1];
    gfloat scale = strength[k] * strength[2 * k] / sqrtf (along * along + across * across + 1e-12F);

    self->clues[OXI_CLUE_STEEP][k - FIRST_BIN] = along * scale;
    self->clues[OXI_CLUE_PEAKED][k - FIRST_BIN] = across * scale;
  }
}

OXI_KERNEL static void
correlate_periods (const gdouble *values, gsize n, OxiTones *restrict self)
{
  gdouble correlation[N_LAGS + 2] = { 0 };
  /* The parabola through each lag and its neighbours. */
  gfloat level[N_LAGS + 1], slope[N_LAGS + 1], bend[N_LAGS + 1];

  oxi_fft_autocorrelate (values, n, MIN (N_LAGS, n * 2 / 3), correlation);
  for (gsize k = 1; k <= N_LAGS; k++) {
    level[k] = correlation[k];
    slope[k] = (correlation[k + 1] - correlation[k - 1]) / 2;
    bend[k] = (correlation[k + 1] + correlation[k - 1]) / 2 - correlation[k];
  }
  for (guint row = 0; row < 3; row++) {
    gfloat periods = (gfloat[]){ 1, 0.5F, 2 }[row], *clue = self->clues[OXI_CLUE_PERIOD + row];
    gint nearest[OXI_N_RATES];

    /* In one loop, none of these steps would be vectorised. */
    for (gint i = 0; i < OXI_N_RATES; i++)
      clue[i] = MIN (periods * FFT_SIZE / (FIRST_BIN + i), N_LAGS);
    for (gint i = 0; i < OXI_N_RATES; i++) {
      nearest[i] = (gint) (2 * clue[i] + 1) / 2;
      clue[i] -= nearest[i];
    }
    for (gint i = 0; i < OXI_N_RATES; i++)
      clue[i] = level[nearest[i]] + clue[i] * (slope[nearest[i]] + clue[i] * bend[nearest[i]]);
  }
}

/* @self starts zeroed. */
OXI_KERNEL static void
measure_tones (const OxiViews *views, const gdouble *cancelled, gsize end, OxiTones *self)
{
  gsize n = MIN (end, LONG), newest = MIN (n, NEWEST), recent = MIN (n, RECENT);
  const gdouble *last = views->light + end;
  gfloat strength[ROOM] = { 0 }, newest_strength[ROOM] = { 0 };
  gdouble levelled[LONG];

  self->seconds = n / OXI_VIEW_RATE;
  self->size = sqrt (oxi_dot (last - n, last - n, n) / n);
  self->newest_size = sqrt (oxi_dot (last - recent, last - recent, recent) / recent);

  /* Where nothing is cancelled, the light's own strengths serve again. */
  for (guint is_still = 0; is_still < 2; is_still++) {
    const gdouble *view = is_still ? cancelled : views->light;

    if (view) {
      memset (strength, 0, N_BINS * sizeof (gfloat));
      memset (newest_strength, 0, N_BINS * sizeof (gfloat));
      level_out (view + end - n, n, levelled);
      add_power (levelled + n - newest, newest, newest_strength);
      turn_into_strength (newest_strength);

      const gfloat *bins = add_power (levelled, n, strength);
      turn_into_strength (strength);
      compare_overtones (bins, strength, self);
    }
    pick (strength, 2, self->clues[is_still ? OXI_CLUE_STILL : OXI_CLUE_LIGHT]);
    pick (strength, 4, self->clues[is_still ? OXI_CLUE_STILL_TWICE : OXI_CLUE_LIGHT_TWICE]);
    pick (strength, 1, self->clues[is_still ? OXI_CLUE_STILL_HALF : OXI_CLUE_LIGHT_HALF]);
    pick_around (strength, self->clues[is_still ? OXI_CLUE_STILL_AROUND : OXI_CLUE_LIGHT_AROUND]);
    pick (newest_strength, 2,
          self->clues[is_still ? OXI_CLUE_NEWEST_STILL : OXI_CLUE_NEWEST_LIGHT]);
    if (!is_still) {
      pick (strength, 6, self->clues[OXI_CLUE_LIGHT_THRICE]);
      pick (strength, 3, self->clues[OXI_CLUE_LIGHT_ONE_AND_A_HALF]);
      pick (newest_strength, 4, self->clues[OXI_CLUE_NEWEST_LIGHT_TWICE]);
    }
  }
  correlate_periods (levelled, n, self);

  if (views->axes[0]) {
    memset (strength, 0, sizeof strength);
    for (guint axis = 0; axis < OXI_N_AXES; axis++)
      add_power (views->axes[axis] + end - n, n, strength);
    turn_into_strength (strength);
    pick (strength, 2, self->clues[OXI_CLUE_SHAKING]);
    pick (strength, 4, self->clues[OXI_CLUE_SHAKING_TWICE]);
    pick (strength, 1, self->clues[OXI_CLUE_SHAKING_HALF]);
  }
}

static void
measure_newest_tones (OxiBlock *block, gpointer result)
{
  const OxiViews *views = oxi_block_get_views (block);

  if (views->lead >= 0)
    measure_tones (views, views->cancelled, views->length, result);
}

const OxiTones *
oxi_block_get_tones (OxiBlock *block, gdouble age, gboolean is_patted, OxiTones *room)
{
  static const OxiBlockPart part = { sizeof (OxiTones), measure_newest_tones, NULL, FALSE };
  const OxiViews *views = oxi_block_get_views (block);

  if (age == 0 && !is_patted)
    return oxi_block_get_part (block, &part);
  memset (room, 0, sizeof *room);
  measure_tones (views, is_patted ? views->unpatted : views->cancelled,
                 views->length - lround (age * OXI_VIEW_RATE), room);
  return room;
}
