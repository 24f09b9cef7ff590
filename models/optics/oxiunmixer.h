/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/vocabulary/oxistatus.h"
#include "oxibloodsample.h"
#include "oxitissue.h"

/* Finds the blood whose absorption is in proportion to the channels' perfusions, by non-negative
 * least squares. It needs no training. */

/* In g/dl. */
#define OXI_HIGHEST_CHB 30.0

typedef struct {
  /* NaN where the channels cannot tell. */
  gdouble value[OXI_N_BLOOD_PARAMETERS];
  /* The change of each for a relative change of 1 in a channel's perfusion. */
  gdouble sensitivity[OXI_N_BLOOD_PARAMETERS][OXI_MAX_LIGHT_CHANNELS];
  /* The RMS of what the blood leaves unexplained, as a share of the perfusions. */
  gdouble misfit;
} OxiUnmixing;

typedef struct _OxiUnmixer OxiUnmixer;

/* With a @tissue, light takes its paths, and the blood's water counts. With NULL, the perfusions
 * are taken to follow the haemoglobins' extinctions at the LEDs' centroids. */
OxiUnmixer *oxi_unmixer_new (const OxiSensor *sensor, const OxiTissue *tissue);
void oxi_unmixer_free (OxiUnmixer *self);

/* Whether a channel takes part: others than red and infrared reach other vessels. */
gboolean oxi_unmixer_uses (const OxiUnmixer *self, guint channel);

/* @perfusion has a value or NaN for each LED, to any common scale; @error has their relative
 * errors. */
OxiUnmixing oxi_unmixer_process (const OxiUnmixer *self, const gdouble *perfusion,
                                 const gdouble *error);

typedef struct {
  /* What each perfusion must be multiplied by; NaN for a channel that took no part. */
  gdouble gain[OXI_MAX_LIGHT_CHANNELS];
  /* How much of a relative error in the second channel then remains in the first, because it
   * passed for blood that the sample does not tell of. */
  gdouble remainder[OXI_MAX_LIGHT_CHANNELS][OXI_MAX_LIGHT_CHANNELS];
} OxiGains;

/* The least gains with which these perfusions are those of a blood that agrees with @sample. */
OxiGains oxi_unmixer_fit_gains (const OxiUnmixer *self, const gdouble *perfusion,
                                const gdouble *error, const OxiBloodSample *sample);

/* The perfusions that this blood would give. */
void oxi_unmixer_predict (const OxiUnmixer *self, const OxiBlood *blood, gdouble *perfusion);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OxiUnmixer, oxi_unmixer_free)
