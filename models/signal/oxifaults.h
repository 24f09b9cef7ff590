/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/vocabulary/oxistatus.h"

/* Faults that leave nothing to analyse. The others still leave a pulse rate. */
#define OXI_FATAL_FAULTS (OXI_STATUS_GAP | OXI_STATUS_FLAT | OXI_STATUS_NO_PROBE)

/* What is wrong with one channel's samples, before any search for a pulse. It draws straight lines
 * across short runs of NaN. */
OxiStatus oxi_find_faults (gdouble *samples, gsize n, gdouble rate, gboolean is_light);
