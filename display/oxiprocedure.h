/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/dissociation/oxiowncurve.h"

#define OXI_SHOWN_PAIRS OXI_MAX_STEP_PAIRS

/* What a row tells of a procedure. Whatever it does not tell is NaN. */

/* A patient's own curve. It is a slow result, which outlasts the rows that brought it. */
typedef struct {
  OxiOdc fit;
  guint n_pairs;
  OxiPair pairs[OXI_SHOWN_PAIRS];
  /* The seconds since the fit last changed. */
  gdouble age;
  gdouble target_spo2, target_flow, target_flow_extrapolated;
} OxiShownCurve;

/* The oxygen steps. */
typedef struct {
  /* An OxiProtocolState, or NaN before the first start. */
  gdouble state;
  /* The step counts from 1, the flow is in l/min, and the time left is that of all steps. */
  gdouble step, n_steps, flow, time_left;
} OxiSteps;

/* An ECMO tube. The first two are an OxiCapture, and the fault is an OxiReferenceFault. */
typedef struct {
  gdouble needed, capturing, progress, fault, concentration;
} OxiTube;
