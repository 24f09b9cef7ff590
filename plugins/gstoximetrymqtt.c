/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/mqtt/gstoximqttsrc.h"

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, oximetrymqtt,
                   "Beds and stations over MQTT", gst_oxi_register_mqtt_elements, VERSION, "LGPL",
                   PACKAGE, PACKAGE)
