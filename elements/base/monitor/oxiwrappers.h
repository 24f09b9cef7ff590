/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* How the public types are made from the models that they wrap. */

#include "display/oxibedside.h"
#include "gstoxiepisode.h"
#include "gstoxivital.h"

struct _GstOxiLimits {
  OxiLimits model;
};

/* Refuses limits that make no sense, and gives the rest their usual delays. */
gboolean gst_oxi_limits_complete (const GstOxiLimits *limits, OxiLimits *complete, GError **error);

GstOxiVital *gst_oxi_vital_new (OxiVital vital);
void gst_oxi_vital_update (GstOxiVital *self, const OxiView *view);

GstOxiEpisode *gst_oxi_episode_new (const OxiBedside *bedside, const OxiEpisode *episode);
/* Whether it was made for this @episode, which may have gone on since. */
gboolean gst_oxi_episode_stands_for (GstOxiEpisode *self, const OxiEpisode *episode);
void gst_oxi_episode_update (GstOxiEpisode *self, const OxiEpisode *episode);
