/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiowncurve.h"

#include <math.h>

static gboolean
is_nearer (const OxiOwnCurve *self, gint pair, gint rival, gdouble po2)
{
  return rival < 0 || fabs (self->pairs[pair].po2 - po2) < fabs (self->pairs[rival].po2 - po2);
}

gboolean
oxi_own_curve_add (OxiOwnCurve *self, const OxiLevel *level)
{
  OxiPair pair = { level->oxygen, level->spo2 };
  gint place = 0;

  if (!oxi_pair_is_plausible (pair))
    return FALSE;
  if (self->n_pairs < OXI_MAX_STEP_PAIRS)
    place = self->n_pairs++;
  else
    for (gint i = 0; i < OXI_MAX_STEP_PAIRS; i++)
      place = is_nearer (self, i, place, pair.po2) ? i : place;
  self->pairs[place] = pair;
  self->flows[place] = level->flow;
  return TRUE;
}

/* On the line through the levels on either side of the target, or else the two nearest flows. */
static void
find_target_flow (OxiOwnCurve *self)
{
  const OxiPair *pairs = self->pairs;
  const gdouble *flows = self->flows;
  gdouble po2 = self->fit.target_po2;
  gint nearest = -1, across = -1, beside = -1;

  self->target_flow = self->target_flow_extrapolated = NAN;
  for (gint i = 0; i < (gint) self->n_pairs; i++)
    if (!isnan (flows[i] + po2) && is_nearer (self, i, nearest, po2))
      nearest = i;
  for (gint i = 0; nearest >= 0 && i < (gint) self->n_pairs; i++) {
    gint *side = (pairs[i].po2 > po2) != (pairs[nearest].po2 > po2) ? &across : &beside;

    /* More flow must have given more oxygen. */
    if ((flows[i] - flows[nearest]) * (pairs[i].po2 - pairs[nearest].po2) > 0 &&
        is_nearer (self, i, *side, po2))
      *side = i;
  }

  gint other = across >= 0 ? across : beside;
  if (other < 0)
    return;

  gdouble share = (po2 - pairs[nearest].po2) / (pairs[other].po2 - pairs[nearest].po2);
  self->target_flow = fmax (flows[nearest] + share * (flows[other] - flows[nearest]), 0);
  self->target_flow_extrapolated = across < 0;
}

void
oxi_own_curve_fit (OxiOwnCurve *self, gdouble target_spo2)
{
  self->target_spo2 = target_spo2;
  self->status = oxi_odc_fit (&self->fit, self->pairs, self->n_pairs, target_spo2, NULL);
  find_target_flow (self);
}
