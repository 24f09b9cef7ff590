/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxitrace.h"

#include "oxistats.h"

#define LOWEST_WORKING_RATE 37.5
/* Holds an upstroke at 30 beats a minute. */
#define STRETCH_S 2.0
/* The beat after an extrasystole is up to about twice as steep as the others. */
#define ARTEFACT_SLOPE 2.5
#define MARGIN_BEFORE_S 0.1
#define MARGIN_AFTER_S 0.15
/* What lies between two artefacts this close is part of the same movement. */
#define JOIN_S 0.5

/* A triangle has double zeros on everything that would fold onto the pulse band. */
static void
decimate (const gdouble *samples, gsize factor, gdouble *level, gsize length)
{
  for (gsize i = 0; i < length; i++) {
    const gdouble *centre = samples + i * factor + factor - 1;
    gdouble sum = factor * centre[0];

    for (gsize k = 1; k < factor; k++)
      sum += (factor - k) * (*(centre - k) + centre[k]);
    level[i] = sum / (factor * factor);
  }
}

static void
differentiate (OxiTrace *self)
{
  const gdouble *level = self->level;

  for (gsize i = 1; i < self->length; i++) {
    if (!self->has_dc) {
      self->slope[i] = level[i] - level[i - 1];
      continue;
    }
    gdouble growth = level[i] / level[i - 1];
    /* A sample at or through zero becomes a huge slope, which is then cut out. */
    self->slope[i] = growth > 0 && isfinite (growth) ? log (growth) : 100;
  }
}

static void
mark_artefacts (OxiTrace *self)
{
  gdouble limit =
      ARTEFACT_SLOPE * oxi_typical_peak (self->slope, self->length, STRETCH_S * self->rate);
  gsize before = ceil (MARGIN_BEFORE_S * self->rate), after = ceil (MARGIN_AFTER_S * self->rate);
  gsize marked_to = 0;

  for (gsize i = 0; i < self->length; i++) {
    if (fabs (self->slope[i]) <= limit)
      continue;
    gsize first = i - MIN (i, before);
    if (marked_to > 0 && first < marked_to + JOIN_S * self->rate)
      first = marked_to;
    marked_to = MIN (i + after + 1, self->length);
    memset (self->is_artefact + first, TRUE, marked_to - first);
  }
}

static void
remove_artefacts (OxiTrace *self)
{
  gdouble level = 0, trend = 0, sum = 0;
  gsize clean = 0;

  for (gsize i = 0; i < self->length; i++) {
    if (!self->is_artefact[i]) {
      clean++;
      level += self->level[i];
      trend += self->slope[i];
    }
  }
  self->dc = level / clean;
  self->artefact_share = 1 - (gdouble) clean / self->length;
  trend /= MAX (clean, 1);
  for (gsize i = 0; i < self->length; i++) {
    self->slope[i] = self->is_artefact[i] ? 0 : self->slope[i] - trend;
    self->shape[i] = sum += self->slope[i];
  }
}

OxiTrace *
oxi_trace_new (const gdouble *samples, gsize n, gdouble rate, gboolean has_dc)
{
  OxiTrace *self = g_new0 (OxiTrace, 1);
  gsize factor = MAX (floor (rate / LOWEST_WORKING_RATE), 1);

  self->length = (n + 1) / factor - 1;
  self->rate = rate / factor;
  self->has_dc = has_dc;
  self->level = g_new0 (gdouble, 3 * self->length);
  self->slope = self->level + self->length;
  self->shape = self->slope + self->length;
  self->is_artefact = g_new0 (guint8, self->length);

  /* The newest samples are kept, and any remainder is dropped from the oldest. */
  decimate (samples + (n + 1) % factor, factor, self->level, self->length);
  differentiate (self);
  mark_artefacts (self);
  remove_artefacts (self);
  return self;
}

void
oxi_trace_free (OxiTrace *self)
{
  g_free (self->level);
  g_free (self->is_artefact);
  g_free (self);
}

gdouble
oxi_trace_measure_height (const OxiTrace *self, gdouble period)
{
  gdouble exact = CLAMP (period * self->rate, 2, self->length - 1);
  gsize span = ceil (exact), count = 0;
  g_autofree gdouble *heights = g_new (gdouble, self->length / span + 1);

  for (gsize end = self->length - 1; end >= span; end -= span) {
    const gdouble *beat = self->shape + end - span;
    /* On an upstroke, half a sample too far would pass for drift. */
    gdouble one_period_on = beat[span] + (span - exact) * (beat[span - 1] - beat[span]);
    gdouble drift = (one_period_on - beat[0]) / exact, low = G_MAXDOUBLE, high = -G_MAXDOUBLE;

    if (memchr (self->is_artefact + end - span, TRUE, span))
      continue;
    for (gsize i = 0; i < span; i++) {
      low = MIN (low, beat[i] - drift * i);
      high = MAX (high, beat[i] - drift * i);
    }
    heights[count++] = high - low;
  }
  return oxi_median (heights, count);
}
