/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/optics/oxitissue.h"
#include "models/regression/oxidataset.h"
#include "models/regression/oximodel.h"

/* A simulated calibration study. Subjects differ in tissue, pigment, scattering and haemoglobin,
 * and each has a sensor of their own whose LEDs are a little off. */
typedef struct {
  guint n_subjects, n_samples;
  OxiRange spo2, methb, cohb;
  /* In g/dl, for each sample. If it is all zero, each subject keeps one value throughout. */
  OxiRange chb;
  OxiConstants constants;
  /* The standard deviation of each LED's shift, in nm. */
  gdouble led_shift;
  /* The same of each subject's extinctions, in %. Published tables differ by several per cent, and
   * a model trained on one alone relies on details that the next does not share. */
  gdouble spectral_error;
  /* The percentage of the subjects who are healthy at their first sample. */
  gdouble healthy_first;
  guint32 seed;
} OxiCohort;

/* A row for each sample: the subject, the true blood, and the ratios that oxiratio finds
 * in one block of simulated light, empty where oxisnrgate would withhold them. */
OxiDataset *oxi_cohort_simulate (const OxiCohort *cohort, const OxiSensor *sensor);
