/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/regression/oxidataset.h"

/* The counts of a simulated spectrometer on a tube, as in data/references/simulated-tube.json. */
#define OXI_TUBE_DARK 500.0
#define OXI_TUBE_WATER 4e6

/* The share of the light through water that crosses the tube full of this blood. */
gdouble oxi_tube_transmit (gdouble nm, gdouble saturation, gdouble chb);

/* A preparation's table: seven concentrations at ten saturations, from 653 to 953 nm. */
OxiDataset *oxi_tube_simulate_samples (guint32 seed);
