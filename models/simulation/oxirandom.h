/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gsl/gsl_randist.h>

#include <glib.h>

/* A small generator that gives the same numbers for the same seed on every machine. */
typedef gsl_rng OxiRandom;

static inline OxiRandom *
oxi_random_new (guint32 seed)
{
  OxiRandom *self = gsl_rng_alloc (gsl_rng_taus2);

  /* GSL would give seeds 0 and 1 the same numbers. */
  gsl_rng_set (self, seed * 2654435761U + 0x9e3779b9U);
  return self;
}

static inline gdouble
oxi_random_normal (OxiRandom *self)
{
  return gsl_ran_gaussian_ziggurat (self, 1);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OxiRandom, gsl_rng_free)
