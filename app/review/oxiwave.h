/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "display/oxipleth.h"
#include "tools/analysis/oxianalysis.h"

/* The pleth of a whole recording, as the monitor draws it, in two bytes a point. */
typedef struct _OxiWave OxiWave;

/* What comes later is not kept. */
#define OXI_LONGEST_WAVE_H 72

/* It blocks, and may run in any thread. */
OxiWave *oxi_wave_load (const gchar *path, const OxiAnalysisOptions *options,
                        GCancellable *cancellable, GError **error);
void oxi_wave_free (OxiWave *self);
/* As oxi_pleth_get(). */
gdouble oxi_wave_get (const OxiWave *self, gint64 number);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OxiWave, oxi_wave_free)
