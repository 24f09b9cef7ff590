/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"

/* Makes a bin called @name from a gst-launch description, such as "oxiratiopeak beats=4". It must
 * be one chain that takes and gives readings. If its rows lack the field @promised, which may be
 * NULL, it posts an error. */
GstElement *gst_oxi_stage_new (const gchar *name, const gchar *description, const gchar *promised,
                               GError **error);

/* Starts a stage that is in no bin, and shows it the stream that leaves the element @before, if
 * that is not NULL. It may be called again. The stage's other messages wait on a bus of its own. */
gboolean gst_oxi_stage_rehearse (GstElement *stage, GstElement *before, GError **error);
/* Posts those messages from the bin that the stage is about to join. */
void gst_oxi_stage_pass_messages (GstElement *stage, GstElement *bin);
/* Stops a stage that is in no bin, and drops the reference. */
void gst_oxi_stage_discard (GstElement *stage);

/* Sets `reference` on the stage's elements that have it, and returns whether there are any. */
gboolean gst_oxi_stage_set_reference (GstElement *stage, const gchar *reference);
