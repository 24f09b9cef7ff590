/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gstoxilimits.h"

G_BEGIN_DECLS

#define GST_TYPE_OXI_EPISODE (gst_oxi_episode_get_type ())
GST_OXI_API
G_DECLARE_FINAL_TYPE (GstOxiEpisode, gst_oxi_episode, GST, OXI_EPISODE, GObject)

G_END_DECLS
