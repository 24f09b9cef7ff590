/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "formats/json/oxijson.h"
#include "models/sleep/oxicurves.h"
#include "oxireport.h"

/* Tells of one patient, or of a cohort. It adds members to the object that is open in @json, which
 * may be NULL. Plots are slow, and only a page shows them. */
void oxi_odc_report (const OxiCurves *curves, gboolean with_plots, OxiReport *report,
                     JsonBuilder *json);
