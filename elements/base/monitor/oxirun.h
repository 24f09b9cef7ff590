/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/monitor/oxiprobe.h"
#include "oxibedsink.h"
#include "oxiparts.h"

/* The pipeline of one run of a monitor. The source's caps choose the way from "light" to "alarm":
 *
 *   source ! light ! vitals ! breath ! alarm ! rows ! bed, and the outputs
 *            light ! average ! alarm              for a finished oximeter
 *            light ! alarm                        for readings
 *            light ! chain ! alarm                whenever the caller has one
 *            light ! lowpass ! pleth ! bed, and the outputs
 *            light ! recorder
 */
typedef struct _OxiRun OxiRun;

/* What it is made of. The elements are only lent to it. */
typedef struct {
  gchar *source, *chain;
  GstElement *source_element, *analyser;
  GPtrArray *outputs;
  OxiLimits limits;
  OxiPace pace;
} OxiPlan;

/* It is playing. The @bed, which may outlast the run, gets the rows. */
OxiRun *oxi_run_new (const OxiPlan *plan, OxiBedSink *bed, GError **error);
void oxi_run_free (OxiRun *self);

GstElement *oxi_run_get_pipeline (OxiRun *self);
OxiSourceKind oxi_run_get_kind (OxiRun *self);
/* Whether the readings come from the plan's analyser. */
gboolean oxi_run_is_analysed (OxiRun *self);
OxiProbe *oxi_run_get_probe (OxiRun *self);

void oxi_run_set_limits (OxiRun *self, const OxiLimits *limits);
/* Someone else, such as the web page, may have changed them. */
void oxi_run_get_limits (OxiRun *self, OxiLimits *limits);

gboolean oxi_run_start_recording (OxiRun *self, const gchar *path, GError **error);
void oxi_run_stop_recording (OxiRun *self);

typedef enum {
  OXI_PART_ESSENTIAL,
  OXI_PART_RECORDER,
  /* An output, or what has left the pipeline since. */
  OXI_PART_OPTIONAL,
} OxiPart;

OxiPart oxi_run_find_sender (OxiRun *self, GstMessage *message);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OxiRun, oxi_run_free)
