/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/delivery/gstoxideliverysink.h"

G_DECLARE_FINAL_TYPE (GstOxiMqttSink, gst_oxi_mqtt_sink, GST, OXI_MQTT_SINK, GstOxiDeliverySink)
