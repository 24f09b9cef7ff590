/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "formats/recording/oxirecording.h"
#include "models/sleep/oxisummary.h"
#include "tools/common/oxirunner.h"

/* A recording in, and its timeline and measures out. It prints nothing, and may run in any thread.
 */

/* What is zero or NULL follows the file, or is the usual. */
typedef struct {
  /* Columns and their channels or vitals, as in "RED_ADC:660,IR_ADC:905,Sat:spo2". */
  const gchar *channels, *time_column;
  /* day-first, month-first or year-first, for the dates in a table of readings. */
  const gchar *date_order;
  gdouble rate;
  gboolean subtracts_ambient, swaps;
  const gchar *sensor, *model;
  /* The dark and the water reference of a tube, as for oxiabsorbance. */
  const gchar *references;
  /* A blood sample, as for oxivitals. */
  const gchar *reference;
  /* The length of a block. */
  gdouble duration;
  OxiStages stages;
  /* Where to write every row as CSV: the waveform's, if the file has one. */
  const gchar *output;
  OxiKeep keep;
} OxiAnalysisOptions;

/* A copy that owns its strings. */
OxiAnalysisOptions *oxi_analysis_options_copy (const OxiAnalysisOptions *options);
void oxi_analysis_options_free (OxiAnalysisOptions *copy);

/* Any member of @watcher may be NULL. */
OxiSummary *oxi_analyse_recording (const gchar *path, const OxiAnalysisOptions *options,
                                   const OxiWatcher *watcher, GError **error);
/* The same for the files of one night, in any order; see oxi_summary_join(). */
OxiSummary *oxi_analyse_night (const gchar *const *paths, const OxiAnalysisOptions *options,
                               const OxiWatcher *watcher, GError **error);
/* Reads the waveform once more for its beats. Each row of oxibeats goes to @func, and as CSV to
 * @output; either may be NULL. */
gboolean oxi_analysis_list_beats (const gchar *path, const OxiAnalysisOptions *options,
                                  const gchar *output, OxiRowFunc func, gpointer data,
                                  GCancellable *cancellable, GError **error);
/* The samples that such an analysis reads. */
OxiRecording *oxi_analysis_open_waveform (const gchar *path, const OxiAnalysisOptions *options,
                                          GCancellable *cancellable, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OxiAnalysisOptions, oxi_analysis_options_free)
