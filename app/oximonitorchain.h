/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxiinput.h"

/* The app's pipeline: a source, the vitals, the alarms, a display, and a recorder that comes and
 * goes. */
typedef struct _OxiMonitorChain OxiMonitorChain;

/* Takes the floating @display, which is from an OxiMonitorView. */
OxiMonitorChain *oxi_monitor_chain_new (const OxiInput *input, gboolean has_waveform,
                                        GstElement *display);
void oxi_monitor_chain_free (OxiMonitorChain *self);

GstElement *oxi_monitor_chain_get_pipeline (const OxiMonitorChain *self);
/* Its "source", "regression" or "alarm", or the display's "render" or "frames". */
GstElement *oxi_monitor_chain_find (const OxiMonitorChain *self, const gchar *name);

/* Whether the readings are a finished oximeter's own, which the stages have no part in. */
gboolean oxi_monitor_chain_is_oximeter (const OxiMonitorChain *self);

/* These are for a live waveform, and work while it plays. FALSE if there is no such element. */
gboolean oxi_monitor_chain_set_extractor (OxiMonitorChain *self, const gchar *factory);
/* NULL stops the recording. */
void oxi_monitor_chain_record (OxiMonitorChain *self, const gchar *path);
/* Whether a message comes from the recorder, whose failure does not stop the monitor. */
gboolean oxi_monitor_chain_is_recorder (GstObject *source);
