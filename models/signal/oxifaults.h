/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/oxistatus.h"

/* Faults that leave nothing to analyse. The others still leave a pulse rate. */
#define OXI_FATAL_FAULTS (OXI_STATUS_GAP | OXI_STATUS_FLAT | OXI_STATUS_NO_PROBE)

/* Draws straight lines across short runs of NaN. FALSE when too much is missing for that. */
gboolean oxi_bridge_holes (gdouble *samples, gsize n, gdouble rate);

/* What is wrong with one channel's finite samples, before any search for a pulse. */
OxiStatus oxi_find_faults (const gdouble *samples, gsize n, gdouble rate, gboolean is_light);
