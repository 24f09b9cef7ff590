/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/media/gstoximedia.h"

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, oximetrymedia,
                   "Oximetry waveforms from video, and to and from audio",
                   gst_oxi_register_media_elements, VERSION, "LGPL", PACKAGE, PACKAGE)
