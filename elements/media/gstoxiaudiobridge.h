/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"

#include <gst/base/gstbasetransform.h>

#define GST_TYPE_OXI_AUDIO_BRIDGE (gst_oxi_audio_bridge_get_type ())
G_DECLARE_DERIVABLE_TYPE (GstOxiAudioBridge, gst_oxi_audio_bridge, GST, OXI_AUDIO_BRIDGE,
                          GstBaseTransform)

struct _GstOxiAudioBridgeClass {
  GstBaseTransformClass parent_class;

  GstCaps *(*convert_caps) (GstOxiAudioBridge *self, const GstCaps *in, GError **error);
  gdouble (*convert_sample) (GstOxiAudioBridge *self, gdouble sample, gdouble full_scale);
};

G_DECLARE_FINAL_TYPE (GstOxiToAudio, gst_oxi_to_audio, GST, OXI_TO_AUDIO, GstOxiAudioBridge)
G_DECLARE_FINAL_TYPE (GstOxiFromAudio, gst_oxi_from_audio, GST, OXI_FROM_AUDIO, GstOxiAudioBridge)
