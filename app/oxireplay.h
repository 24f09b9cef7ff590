/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oximonitorchain.h"

/* Has a file's chain, which is not playing yet, wind forward to @seconds and show the rest in real
 * time, marked as a replay. With @reads_all, the stages also get all that comes before, as a
 * reference reading needs. */
void oxi_replay_prepare (OxiMonitorChain *chain, gdouble seconds, gboolean reads_all);

/* The time of the picture that is shown; NaN before the first. */
gdouble oxi_replay_get_position (const OxiMonitorChain *chain);
