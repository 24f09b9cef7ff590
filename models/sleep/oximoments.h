/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/vocabulary/oxivital.h"

/* Turns rows of readings at any rate into moments: at most about one a second, each with the time
 * that it stands for, and without stray values. A moment is handed on a few rows late. */
typedef struct _OxiMoments OxiMoments;

typedef struct {
  gdouble time, span;
  OxiReading vitals[OXI_N_VITALS];
  /* Why each has no value. */
  OxiFlags reasons[OXI_N_VITALS];
  /* Each one's number however imprecise, and its standard deviation; NaN without the latter. */
  gfloat estimates[OXI_N_VITALS], uncertainties[OXI_N_VITALS];
  gdouble snr;
  /* As in the row: 1, 0 or NaN. */
  gdouble irregular;
  OxiStatus status;
  /* A bit for each vital whose value was an artefact, and is NaN now. */
  guint strays;
} OxiMoment;

typedef void (*OxiMomentFunc) (const OxiMoment *moment, gpointer data);

OxiMoments *oxi_moments_new (OxiMomentFunc func, gpointer data);
void oxi_moments_free (OxiMoments *self);
/* Ignores the row's span and strays. FALSE for a row whose time is unknown or has gone back. */
gboolean oxi_moments_process (OxiMoments *self, const OxiMoment *row);
void oxi_moments_finish (OxiMoments *self);

/* The value, or the bound of a vital that is off the scale. */
gdouble oxi_reading_get_level (const OxiReading *reading);
