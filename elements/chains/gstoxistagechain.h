/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"

#define GST_OXI_MAX_STAGES 8

/* The children of a bin, linked in the order of their places, with the last behind the bin's pad
 * "src". A place may be empty.
 *
 * While the stream runs, its thread can exchange stages between two rows. That opens a trial, in
 * which the children's errors are held back, and the stages that went out are kept as they were. */
typedef struct {
  GstElement *bin;
  /* The place whose "src" pad the streaming thread is in when it exchanges later stages. */
  guint head;
  /* Written under the bin's object lock. */
  GstElement *linked[GST_OXI_MAX_STAGES];
  gboolean is_on_trial;
  GError *error;

  GstElement *retired[GST_OXI_MAX_STAGES];
} GstOxiStageChain;

/* While no stream runs. @stage may be NULL. */
void gst_oxi_stage_chain_put (GstOxiStageChain *self, guint place, GstElement *stage);
/* From any thread: a reference to the stage in @place, or else the nearest before it. */
GstElement *gst_oxi_stage_chain_get (GstOxiStageChain *self, guint place);
/* For the bin's handle_message. Returns whether it has taken the message. */
gboolean gst_oxi_stage_chain_catch (GstOxiStageChain *self, GstMessage *message);

/* Puts in @stage, unless it or a later stage cannot work with the stream. Once for each place in a
 * trial. A stage that fills an empty place stays, however the trial ends. */
gboolean gst_oxi_stage_chain_exchange (GstOxiStageChain *self, guint place, GstElement *stage,
                                       GError **error);
/* Takes the row through the stages and ends the trial, unless the flow is GST_FLOW_FLUSHING. If
 * they fail on it, the old stages are back, the row is lost and @error is set. */
GstFlowReturn gst_oxi_stage_chain_try_row (GstOxiStageChain *self, GstBuffer *row, GError **error);
/* Ends a trial in favour of the stages that are linked. */
void gst_oxi_stage_chain_settle (GstOxiStageChain *self);
