/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Bayes's rule, with a likelihood that is fitted to data. data/pulse/networks.py has the same
 * steps. */

#include "oxitracker.h"

#include "models/signal/oxikernel.h"

#include <math.h>

/* In a step the rate moves to each neighbour with this chance, and anywhere with the next. */
#define WANDER 0.2F
#define LEAP 1e-5F
/* The belief within so many places below and above is a clue too. */
#define REACH 4
/* The rate is the mean of the belief within so many places of its peak. */
#define PEAK_REACH 2

/* What the networks are told besides the clues of single rates. */
typedef struct {
  gfloat circumstances[OXI_N_CIRCUMSTANCES], memory[OXI_MEMORY_SIZE];
  /* At the rates that are believed. */
  gfloat clues[OXI_N_CLUES];
  /* For the verdict: the belief at its peak, within two distances of it, and there a step ago. */
  gfloat shares[4];
} Context;

static inline gfloat
eighth_root (gfloat x)
{
  return sqrtf (sqrtf (sqrtf (x)));
}

OXI_KERNEL static void
predict (const gfloat *belief, gfloat *restrict prior, gfloat (*restrict rows)[OXI_N_RATES])
{
  gfloat padded[OXI_N_RATES + 2 * REACH] = { 0 }, *at = padded + REACH;

  memcpy (at, belief, OXI_N_RATES * sizeof *belief);
  for (gint i = 0; i < OXI_N_RATES; i++) {
    gfloat below = LEAP, above = LEAP;

    for (gint step = 1; step <= REACH; step++) {
      below += at[i - step];
      above += at[i + step];
    }
    prior[i] = (1 - 2 * WANDER) * at[i] + WANDER * (at[i - 1] + at[i + 1]) + LEAP;
    rows[0][i] = 2 * eighth_root (prior[i]);
    rows[1][i] = 2 * eighth_root (below);
    rows[2][i] = 2 * eighth_root (above);
  }
}

/* Over the places from @first to before @end. */
OXI_KERNEL static void
average_clues (const OxiEvidence *evidence, const gfloat *belief, gint first, gint end,
               gfloat *restrict means)
{
  for (guint c = 0; c < OXI_N_CLUES; c++) {
    gfloat sum = 0;

#pragma omp simd reduction(+ : sum)
    for (gint i = first; i < end; i++)
      sum += belief[i] * evidence->clues[c][i];
    means[c] = sum;
  }
}

/* Each sign is a sum of clues. The situation sets where it begins to count, and by how much. */
static void
weigh_rates (const OxiWeights *weights, const Context *context, const OxiEvidence *evidence,
             gfloat *restrict scores)
{
  gfloat situation[OXI_N_WIDE], trust[2 * OXI_TILE];

  oxi_layer_rectify (&weights->situation, (const gfloat *) context, situation);
  oxi_layer_apply (&weights->trust, situation, trust);
  G_STATIC_ASSERT (OXI_N_SIGNS % 2 == 0);
  oxi_layer_sweep (&weights->signs, evidence->clues[0], OXI_N_RATES, trust, trust + OXI_N_SIGNS,
                   scores);
}

static inline gfloat
find_highest (const gfloat *values)
{
  gfloat highest = values[0];

#pragma omp simd reduction(max : highest)
  for (gint i = 0; i < OXI_N_RATES; i++)
    highest = MAX (values[i], highest);
  return highest;
}

/* Returns the place of the peak. */
OXI_KERNEL static gint
update (gfloat *restrict belief, const gfloat *prior, const gfloat *scores)
{
  gfloat highest = find_highest (scores), sum = 0;
  gint peak = 0;

  /* The floor spares the processor numbers that are slow for being so small. */
  for (gint i = 0; i < OXI_N_RATES; i++)
    belief[i] = expf (MAX (scores[i] - highest, -40));
#pragma omp simd reduction(+ : sum)
  for (gint i = 0; i < OXI_N_RATES; i++) {
    belief[i] *= prior[i];
    sum += belief[i];
  }
  for (gint i = 0; i < OXI_N_RATES; i++)
    belief[i] /= sum;
  highest = find_highest (belief);
  while (belief[peak] < highest)
    peak++;
  return peak;
}

static gfloat
add_around (const gfloat *belief, gint peak, gint reach)
{
  gfloat sum = 0;

  for (gint i = MAX (peak - reach, 0); i <= MIN (peak + reach, OXI_N_RATES - 1); i++)
    sum += belief[i];
  return sum;
}

static gfloat
logistic (gfloat x)
{
  return 1 / (1 + expf (-x));
}

static void
decide (OxiTracker *self, const OxiWeights *weights, const Context *context)
{
  gfloat hidden[OXI_N_WIDE], verdict[OXI_TILE];

  oxi_layer_rectify (&weights->case_, (const gfloat *) context, hidden);
  oxi_layer_apply (&weights->verdict, hidden, verdict);
  self->confidence = logistic (verdict[0]);
  for (guint m = 0; m < OXI_MEMORY_SIZE; m++)
    self->memory[m] += logistic (verdict[1 + m]) *
                       (2 * logistic (verdict[1 + OXI_MEMORY_SIZE + m]) - 1 - self->memory[m]);
}

void
oxi_tracker_process (OxiTracker *self, const OxiWeights *weights, OxiEvidence *evidence)
{
  gfloat prior[OXI_N_RATES], scores[OXI_N_RATES];
  Context context;

  for (gint i = 0; self->rate == 0 && i < OXI_N_RATES; i++)
    self->belief[i] = 1.0F / OXI_N_RATES;
  memcpy (context.circumstances, evidence->circumstances, sizeof context.circumstances);
  memcpy (context.memory, self->memory, sizeof context.memory);
  predict (self->belief, prior, evidence->clues + OXI_N_CLUES);
  average_clues (evidence, prior, 0, OXI_N_RATES, context.clues);
  weigh_rates (weights, &context, evidence, scores);

  gint peak = update (self->belief, prior, scores), first = MAX (peak - PEAK_REACH, 0),
       end = MIN (peak + PEAK_REACH + 1, OXI_N_RATES);
  gfloat share = add_around (self->belief, peak, PEAK_REACH), place = 0;

  average_clues (evidence, self->belief, first, end, context.clues);
  for (guint c = 0; c < OXI_N_CLUES; c++)
    context.clues[c] /= share;
  for (gint i = first; i < end; i++)
    place += self->belief[i] * i / share;
  self->rate = OXI_FIRST_RATE + OXI_RATE_STEP * place;

  context.shares[0] = 2 * self->belief[peak];
  context.shares[1] = 4 * sqrtf (MAX (1.001F - share, 0));
  context.shares[2] = 4 * sqrtf (MAX (1.001F - add_around (self->belief, peak, REACH), 0));
  context.shares[3] = 2 * sqrtf (add_around (prior, peak, PEAK_REACH));
  decide (self, weights, &context);
}
