/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/checkup/oxicheckup.h"

#include <gst/gst.h>

/* Watches what leaves a source of waveforms, to tell why there is no reading. Any thread may ask.
 */
typedef struct _OxiProbe OxiProbe;

/* So many seconds of samples show a pulse, if there is one. */
#define OXI_PROBE_ENOUGH_S 8.0

/* Make it before the source plays. */
OxiProbe *oxi_probe_new (GstElement *source);
void oxi_probe_free (OxiProbe *self);

/* Has the streaming thread call @func after each such stretch of samples. Set it before playing. */
typedef void (*OxiProbeFunc) (gpointer data);
void oxi_probe_call_every (OxiProbe *self, gdouble seconds, OxiProbeFunc func, gpointer data);

/* The seconds of samples that have passed. */
gdouble oxi_probe_get_seconds (OxiProbe *self);

/* A sensor's property "stats"; NULL for any other source. */
GstStructure *oxi_probe_get_stats (OxiProbe *self);

/* Examines the last block of samples. FALSE while there are too few. A @full_scale of 0 is the
 * source's, or else assumed. */
gboolean oxi_probe_examine (OxiProbe *self, gdouble full_scale, OxiCheckup *checkup);

/* What is wrong now, each a fault and its remedy in sentences. There are none while it is too early
 * to tell. */
GStrv oxi_probe_list_findings (OxiProbe *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OxiProbe, oxi_probe_free)
