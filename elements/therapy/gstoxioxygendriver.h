/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "drivers/oxivalve.h"
#include "elements/gstoxielements.h"
#include "models/dissociation/oxiprotocol.h"

/* The one place that sets oxioxygensink's valves. Any thread may call it. */
typedef struct _GstOxiOxygenDriver GstOxiOxygenDriver;

/* @sink emits the signal and posts the messages; it must stop the driver before it goes. */
GstOxiOxygenDriver *gst_oxi_oxygen_driver_new (GstElement *sink);
void gst_oxi_oxygen_driver_release (GstOxiOxygenDriver *self);

/* Takes @valve, and sets the property flow of @element; either may be NULL. FALSE, with an error
 * posted, if the valve cannot be set. */
gboolean gst_oxi_oxygen_driver_start (GstOxiOxygenDriver *self, const OxiProtocolSettings *settings,
                                      OxiValve *valve, GstElement *element);
void gst_oxi_oxygen_driver_stop (GstOxiOxygenDriver *self);

/* From now on, SpO2 that stops coming in real time ends the protocol. */
void gst_oxi_oxygen_driver_watch (GstOxiOxygenDriver *self);

void gst_oxi_oxygen_driver_arm (GstOxiOxygenDriver *self, gboolean armed);
/* Whether it is armed. @protocol, which may be NULL, gets a copy. */
gboolean gst_oxi_oxygen_driver_read (GstOxiOxygenDriver *self, OxiProtocol *protocol);

/* Either value may be absent. FALSE as for starting. */
gboolean gst_oxi_oxygen_driver_feed (GstOxiOxygenDriver *self, gdouble time, const gdouble *spo2,
                                     const gdouble *exhaling);
void gst_oxi_oxygen_driver_end (GstOxiOxygenDriver *self, OxiProtocolState reason);
