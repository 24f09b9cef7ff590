/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "display/oxinightlayout.h"
#include "oxireport.h"

/* The parts of a night's page that are drawn against time or level. They are whole without scripts;
 * data/web/night.js adds the zoom, and marks an event. */

/* All lanes on one axis of time. It must come first, since the hours show its curves again. */
void oxi_night_chart_add_overview (OxiReport *report, const OxiSummary *summary);
void oxi_night_chart_add_histogram (OxiReport *report, const OxiSummary *summary);
void oxi_night_chart_add_hours (OxiReport *report, const OxiSummary *summary);
void oxi_night_chart_add_events (OxiReport *report, const OxiSummary *summary);
