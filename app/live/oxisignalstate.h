/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <adwaita.h>
#include <gst/gst.h>

/* Shows the way to a live source's first reading, what is wrong with its signal while there is no
 * reading, and the chain's last warning. */
#define OXI_TYPE_SIGNAL_STATE (oxi_signal_state_get_type ())
G_DECLARE_FINAL_TYPE (OxiSignalState, oxi_signal_state, OXI, SIGNAL_STATE, GtkBox)

/* Call it before @source plays, and with NULL once it has stopped. */
void oxi_signal_state_watch (OxiSignalState *self, GstElement *source);
/* Any from the bus. The chain must post its rows. */
void oxi_signal_state_take_message (OxiSignalState *self, GstMessage *message);
