/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

/* Making and joining the parts of a monitor's pipeline. No result is floating. */

GstElement *oxi_part_new (const gchar *factory, const gchar *name, GError **error);
/* A bin with the pad "src", around the @element or else the @description. Either may get its pad
 * only once it plays. */
GstElement *oxi_part_new_source (GstElement *element, const gchar *description, GError **error);
/* A bin with the pads "sink" and "src". */
GstElement *oxi_part_new_chain (const gchar *description, GError **error);

/* The element in such a source that gives its samples. The source keeps it alive. */
GstElement *oxi_source_get_last (GstElement *source);

/* A source of several elements is of the first of these kinds that any of them has. */
typedef enum {
  /* Anything else, such as a pipe or a socket, may have a patient behind it. */
  OXI_SOURCE_LIVE,
  /* A simulator that leaves its pace to the monitor. */
  OXI_SOURCE_SIMULATION,
  /* A regular file. */
  OXI_SOURCE_RECORDING,
} OxiSourceKind;

OxiSourceKind oxi_source_find_kind (GstElement *source);

/* One thread feeds all sinks, so none may wait for the clock, or for the others' first row. */
void oxi_part_never_wait (GstElement *part);

/* Starts one part, and gives its error instead of posting it. */
gboolean oxi_part_start (GstElement *part, GstState state, GError **error);
/* For a change of state that has failed. Returns FALSE. */
gboolean oxi_bus_take_error (GstBus *bus, GError **error);

/* Links a new pad of the @tee, which a failure beyond it does not reach: a full disk ends a
 * recording, and must not end the monitoring. */
void oxi_tee_add_branch (GstElement *tee, GstPad *sinkpad);
void oxi_tee_remove_branch (GstElement *tee, GstPad *sinkpad);
