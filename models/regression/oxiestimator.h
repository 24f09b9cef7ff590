/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/optics/oxibloodsample.h"
#include "models/vocabulary/oxistatus.h"
#include "oximodel.h"

/* A model, tied to the fields of one stream. */
typedef struct _OxiEstimator OxiEstimator;

typedef struct {
  gdouble value;
  /* One standard deviation, from the channels' noise and the model's error; NaN without that. */
  gdouble uncertainty;
  /* For a saturation beyond the low end of a curve in one feature: that end. Else NaN. */
  gdouble below;
  /* With a blood sample: 1 at its baseline, and 0 far from it. */
  gdouble nearness;
  /* The factor on the errors that the polynomial states. */
  gdouble spread;
  /* The one that gave the value. */
  const OxiPolynomial *polynomial;
} OxiEstimate;

/* A generic model takes any red and infrared pair near its own. */
OxiEstimator *oxi_estimator_new (OxiModel *model, const gchar *const *fields, GError **error);
void oxi_estimator_free (OxiEstimator *self);
void oxi_estimator_reset (OxiEstimator *self);

/* From now on, follows a @sample that was taken at the row @baseline; with NULL, none. An output
 * takes a polynomial that was trained for such a sample, or else other gains for the channels. A
 * failure changes nothing. */
gboolean oxi_estimator_adjust (OxiEstimator *self, const OxiBloodSample *sample,
                               const gdouble *baseline, GError **error);

/* The field that one feature of one output is read from. */
guint oxi_estimator_get_input (const OxiEstimator *self, guint output, guint feature);
/* That feature's value in a row. */
gdouble oxi_estimator_read_feature (const OxiEstimator *self, guint output, guint feature,
                                    const gdouble *row);

/* One of the model's outputs, or NaN. Adds its reasons and notes to @status. */
OxiEstimate oxi_estimator_process (OxiEstimator *self, guint output, const gdouble *row,
                                   OxiStatus *status);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OxiEstimator, oxi_estimator_free)
