/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"

#include <gst/base/gstpushsrc.h>

G_DECLARE_FINAL_TYPE (GstOxiMqttSrc, gst_oxi_mqtt_src, GST, OXI_MQTT_SRC, GstPushSrc)

/* The sink too. */
gboolean gst_oxi_register_mqtt_elements (GstPlugin *plugin);
