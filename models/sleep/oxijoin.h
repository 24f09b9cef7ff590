/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxisummary.h"

/* Makes one night of the OxiSummary in @parts, which have kept their timelines, and sorts those by
 * their starts. The time between them is a gap. Fails unless they follow each other, and were
 * recorded alike. */
OxiSummary *oxi_summary_join (GPtrArray *parts, OxiKeep keep, GError **error);
