/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/sleep/oxisummary.h"
#include "oxireport.h"

/* A recording's summary for people. Nothing here prints, and it may run in any thread. */

gchar *oxi_summary_to_text (const OxiSummary *summary);
/* One self-contained page. The events and the timeline must have been kept. */
gboolean oxi_summary_write_report (const OxiSummary *summary, const gchar *path, GError **error);
/* What must be known before its figures are trusted, a sentence or two each. */
GStrv oxi_summary_list_warnings (const OxiSummary *summary);
/* The same for where its numbers come from: a simulation, or a generic curve. */
GStrv oxi_summary_list_origins (const OxiSummary *summary);
/* The same for what its measures rest on. */
GStrv oxi_summary_list_basis (const OxiSummary *summary);

/* As in "14.8 ±2.1": the mean with the imprecise values. NULL for a vital that has none, and for
 * SpO2 and the pulse while most of their values are precise. */
gchar *oxi_summary_format_estimate (const OxiSummary *summary, OxiVital vital,
                                    gboolean *is_imprecise);
/* The lowest or the highest as in "<62", if the vital left its scale on that side; else NULL. */
gchar *oxi_night_format_bound (const OxiNight *night, OxiVital vital, OxiSide side);

/* A table for a terminal, with the main figures of many recordings. */
OxiReport *oxi_overview_new (void);
void oxi_summary_add_to_overview (const OxiSummary *summary, OxiReport *overview);
const gchar *oxi_overview_finish (OxiReport *overview);
