/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/alarms/oxilimits.h"
#include "oximonitorchain.h"

#include <adwaita.h>

/* Runs a chain, live or as a replay, and shows its picture, its messages and its controls. It stops
 * the chain before it emits either signal:
 *
 *   failed (const gchar *cause, gboolean had_started)
 *   replayed (gdouble seconds)                         a replay has come to its end
 *
 * Its buttons use the window's actions. */
#define OXI_TYPE_BED_PAGE (oxi_bed_page_get_type ())
G_DECLARE_FINAL_TYPE (OxiBedPage, oxi_bed_page, OXI, BED_PAGE, AdwBin)

void oxi_bed_page_monitor (OxiBedPage *self, const OxiInput *input, const gchar *extractor);
void oxi_bed_page_replay (OxiBedPage *self, const OxiInput *input, const gchar *extractor,
                          gdouble seconds, gboolean has_waveform);
void oxi_bed_page_stop (OxiBedPage *self);
void oxi_bed_page_reset_limits (OxiBedPage *self, OxiPreset preset);

/* NULL while nothing runs. */
OxiMonitorChain *oxi_bed_page_get_chain (OxiBedPage *self);
/* Of a live chain's last row, or NaN; or of a replay's picture. */
gdouble oxi_bed_page_get_time (OxiBedPage *self);

/* For a live chain. NULL stops the recording. */
void oxi_bed_page_record (OxiBedPage *self, const gchar *path);
gboolean oxi_bed_page_is_recording (OxiBedPage *self);

/* For a replay. */
void oxi_bed_page_toggle_pause (OxiBedPage *self);
