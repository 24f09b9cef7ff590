/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "tools/analysis/oxianalysis.h"

#include <adwaita.h>

/* Shows the whole of a recording, from hours down to single beats. Its signals are:
 *
 *   loaded ()
 *   failed (GError *error)                           a load that was cancelled emits neither
 *   replay (gdouble seconds, gboolean has_waveform)  the user wants it played from there
 *
 * Times are in seconds from the recording's start. */
#define OXI_TYPE_REVIEW (oxi_review_get_type ())
G_DECLARE_FINAL_TYPE (OxiReview, oxi_review, OXI, REVIEW, AdwBin)

GtkWidget *oxi_review_new (void);

/* Drops what is shown or being loaded, and loads @path in a thread, unless it is NULL. @options
 * are copied, and may be NULL; their output and keep are ignored. */
void oxi_review_open (OxiReview *self, const gchar *path, const OxiAnalysisOptions *options);
/* Moves the cursor, and brings it into view. */
void oxi_review_set_position (OxiReview *self, gdouble seconds);

/* To be inserted as "review": next-event, previous-event, zoom-in, zoom-out, zoom-all, replay,
 * export-report and export-csv, which ask for a file, and export-report-to and export-csv-to,
 * which take its path as a byte string. The state of profile, adult or neonatal, chooses the limits
 * of the alarms. All are disabled while nothing is loaded. */
GActionGroup *oxi_review_get_actions (OxiReview *self);
