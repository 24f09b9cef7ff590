/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/oxistatus.h"
#include "oximodel.h"

/* A model, tied to the fields of one stream. */
typedef struct _OxiEstimator OxiEstimator;

/* A generic model takes any red and infrared pair near its own. */
OxiEstimator *oxi_estimator_new (OxiModel *model, const gchar *const *fields, GError **error);
void oxi_estimator_free (OxiEstimator *self);
void oxi_estimator_reset (OxiEstimator *self);

/* The value of one of the model's outputs, or NaN. Adds its reasons and notes to @status. */
gdouble oxi_estimator_process (OxiEstimator *self, guint output, const gdouble *row,
                               OxiStatus *status);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OxiEstimator, oxi_estimator_free)
