/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxiabsorption.h"
#include "oxisensor.h"

#define OXI_SPECTRAL_KNOTS 10

/* Skin over a scattering layer that holds water, and venous and arterial blood. */
typedef struct {
  /* The melanosomes' share of the epidermis: about 0.03 in light skin and 0.3 in dark skin. */
  gdouble melanin;
  /* Scales the sensor's distances. */
  gdouble thickness;
  /* The reduced scattering at 500 nm in 1/cm, and the power by which it falls with wavelength.
   * With no scattering, light takes the straight path and Lambert-Beer's law holds. */
  gdouble scattering, scattering_power;
  /* Shares of the volume. */
  gdouble water, blood;
  /* How many points of saturation the veins lie below the arteries. */
  gdouble extraction;
  OxiConstants constants;
  /* How far each true extinction is from its table, as a share, at 500 nm and every 100 nm on. */
  gdouble spectral_error[OXI_N_HAEMOGLOBINS][OXI_SPECTRAL_KNOTS];
} OxiTissue;

OxiTissue oxi_tissue_default (void);

/* One LED's way through one tissue, with all that does not depend on the blood worked out. */
typedef struct {
  OxiTissue tissue;
  gdouble distance_cm;
  guint n_nodes;
  struct {
    gdouble weight, bloodless, scattering;
    OxiAbsorption absorption;
  } nodes[OXI_LED_NODES];
} OxiLightPath;

typedef struct {
  /* The share of the LED's light that arrives. */
  gdouble transmitted;
  /* The fall of its logarithm for each unit of volume that arteries or veins gain. */
  gdouble arterial, venous;
  /* The constants times the path in cm, averaged over the light that arrives. */
  OxiAbsorption weighted;
} OxiTissueResponse;

void oxi_light_path_init (OxiLightPath *self, const OxiTissue *tissue, const OxiLed *led);
OxiTissueResponse oxi_light_path_respond (const OxiLightPath *self, const OxiBlood *arterial);
