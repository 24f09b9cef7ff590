/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gstoximedia.h"

#include "gstoxiaudiobridge.h"
#include "gstoxicamera.h"

gboolean
gst_oxi_register_media_elements (GstPlugin *plugin)
{
  oxi_bind_messages ();
  return gst_element_register (plugin, "oxicamera", GST_RANK_NONE, gst_oxi_camera_get_type ()) &&
         gst_element_register (plugin, "oxifromaudio", GST_RANK_NONE,
                               gst_oxi_from_audio_get_type ()) &&
         gst_element_register (plugin, "oxitoaudio", GST_RANK_NONE, gst_oxi_to_audio_get_type ());
}
