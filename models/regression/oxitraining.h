/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxifit.h"

/* Everything that is learnt from the training rows: the choice of features, the offsets of
 * simulated rows and the fit. Validation repeats all of it in each fold. */

typedef struct {
  OxiSamples samples;
  /* For each row of the table, the number of its subject; NULL where rows are independent. */
  const guint *groups;
  /* Rows of another table with the same features, to train on as well; none if n_rows is 0. */
  OxiSamples simulated;
  OxiFitOptions options;
  /* Choose among the features stepwise, up to this many; 0 takes them all. */
  guint most_features;
} OxiTraining;

/* @columns, with room for every feature, gets the values of the polynomial's features. */
OxiPolynomial *oxi_train (const OxiTraining *training, const gdouble **columns, GError **error);

typedef enum {
  OXI_CV_GROUP,
  OXI_CV_LOO,
  OXI_CV_KFOLD,
  OXI_CV_HOLDOUT,
} OxiCv;

typedef struct {
  OxiCv kind;
  guint folds;
  /* The share of the rows, or of the groups, that a hold-out tests on. */
  gdouble holdout;
  guint32 seed;
} OxiCvOptions;

/* Gives each of the samples its fold, and returns how many folds there are. */
guint oxi_assign_folds (const OxiTraining *training, const OxiCvOptions *cv, guint *folds);
/* The training without one fold. @rows has room for all its rows. */
OxiTraining oxi_leave_out (const OxiTraining *training, const guint *folds, guint fold,
                           guint *rows);

/* Arrays with an item for each row of the table. Rows that were never held out are left alone. */
typedef struct {
  gdouble *estimates;
  /* The mean target of the fold's training rows. */
  gdouble *means;
  /* Whether the row lies within the ranges of its fold's model. */
  gboolean *covered;
  guint n_folds;
  /* For each feature, how many folds chose it. */
  guint chosen[OXI_MAX_FEATURES];
  /* If not NULL, it is given the polynomial of each fold that is fitted, and the rows held out. */
  void (*take_fold) (OxiPolynomial *polynomial, const guint *rows, guint n_rows, gpointer data);
  gpointer data;
} OxiValidation;

/* K-fold and hold-out keep a group's rows together. */
gboolean oxi_validate (const OxiTraining *training, const OxiCvOptions *cv,
                       OxiValidation *validation, GError **error);
