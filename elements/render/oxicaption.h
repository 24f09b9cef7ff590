/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "display/oxibedside.h"

/* The words and signs that the video and the widgets share. */

#define OXI_N_SHOWN_LIMITS (OXI_N_LIMIT_LEVELS * OXI_N_SIDES)

typedef struct {
  OxiLimitLevel level;
  OxiSide side;
} OxiShownLimit;

/* A vital's limits as they stand in a column, the highest first. */
extern const OxiShownLimit oxi_shown_limits[OXI_N_SHOWN_LIMITS];

/* Whether an alarm is in the dark half of its flash. */
gboolean oxi_flash_is_dark (OxiPriority priority, gdouble now);

/* As in "SpO2 % ▼". */
gchar *oxi_caption_vital (const OxiView *view, OxiVital vital);
/* As in "SpO2, 10 min". */
gchar *oxi_caption_trend (OxiVital vital, guint span);
/* What a trend's shaded stretches mean; "" if it has none. */
gchar *oxi_caption_gaps (const OxiBedside *bedside, OxiVital vital, guint span);
/* A line of the history: when, what, and for how long. */
gchar *oxi_caption_episode (const OxiBedside *bedside, const OxiEpisode *episode, gdouble now);
