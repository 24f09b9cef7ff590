/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "display/oxichart.h"
#include "display/oxinightlayout.h"
#include "models/sleep/oxievents.h"
#include "oxiwave.h"

typedef struct {
  /* Of its peak, or of its steepest rise where the peak is unclear. */
  gdouble time;
  /* It looks like the beats around it. */
  gboolean is_clear;
} OxiBeatMark;

/* A recording under review. It knows no GTK, and its references may be held in any thread. */
typedef struct {
  gchar *path;
  OxiAnalysisOptions *options;
  /* Not so a pipe. */
  gboolean can_reread;

  /* Set by the analysis, and read only from then on. The notes begin with the warnings. */
  OxiSummary *summary;
  OxiNightLayout layout;
  GPtrArray *notes;
  guint n_warnings;
  /* Atomic: the thousandths of the analysis that are done. */
  gint progress;

  /* From then on for the main thread alone. The wave is NULL while it is read, or if that fails. */
  OxiLimits limits;
  GArray *events;
  OxiWave *wave;
  gchar *wave_failure;
  /* Of OxiBeatMark, in order; NULL until they are found, which follows the wave. */
  GArray *beats;
} OxiCase;

OxiCase *oxi_case_new (const gchar *path, const OxiAnalysisOptions *options, OxiPreset preset);
OxiCase *oxi_case_ref (OxiCase *self);
void oxi_case_unref (gpointer self);

/* These block. An export never harms an input, nor an older file if it fails. */
gboolean oxi_case_analyse (OxiCase *self, GCancellable *cancellable, GError **error);
GArray *oxi_case_find_beats (const OxiCase *self, GCancellable *cancellable, GError **error);
gboolean oxi_case_export_report (const OxiCase *self, const gchar *path, GError **error);
gboolean oxi_case_export_csv (const OxiCase *self, const gchar *path, GError **error);

/* Finds the events anew, with the alarms of these limits. */
void oxi_case_set_preset (OxiCase *self, OxiPreset preset);
/* Blanks count only for the leading vital, so that none is listed twice. */
gboolean oxi_case_lists (const OxiCase *self, const OxiEvent *event);

gboolean oxi_case_has_waveform (const OxiCase *self);
gboolean oxi_case_has_clock (const OxiCase *self);
/* The time of day if the recording has a date, and else the time from its start. */
OxiTimeText oxi_case_format_time (const OxiCase *self, gdouble time);
/* The time, the main vitals and the alarms. */
gchar *oxi_case_describe_time (const OxiCase *self, gdouble time, const gchar *separator);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OxiCase, oxi_case_unref)
