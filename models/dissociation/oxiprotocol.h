/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

#define OXI_MAX_FLOWS 64

/* Steps through oxygen flows, in l/min, and falls back to a safe one. */
typedef struct {
  gdouble flows[OXI_MAX_FLOWS];
  guint n_flows;
  gdouble min_flow, max_flow, safe_flow;
  gdouble hold, lowest_spo2, timeout;
} OxiProtocolSettings;

/* Reads the flows from @list, and checks them and the safe flow against the limits. */
gboolean oxi_protocol_settings_set_flows (OxiProtocolSettings *self, const gchar *list,
                                          GError **error);

/* The field protocol_state holds these numbers. */
typedef enum {
  OXI_PROTOCOL_WAITING,
  OXI_PROTOCOL_STEPPING,
  /* From here on it has ended, at the safe flow, and stays so. */
  OXI_PROTOCOL_FINISHED,
  OXI_PROTOCOL_LOW_SPO2,
  OXI_PROTOCOL_LOST_SPO2,
  OXI_PROTOCOL_LOST_BREATH,
  OXI_PROTOCOL_STALLED,
  OXI_PROTOCOL_ERROR,
  OXI_PROTOCOL_STOPPED,
} OxiProtocolState;

/* As in "low-spo2". */
const gchar *oxi_protocol_state_name (OxiProtocolState state);
/* Why it ended early, for a state after OXI_PROTOCOL_FINISHED. */
const gchar *oxi_protocol_state_explain (OxiProtocolState state);
/* Whether a fault ended it, and not a person or its last step. */
gboolean oxi_protocol_state_is_abort (OxiProtocolState state);

typedef struct {
  OxiProtocolSettings settings;
  OxiProtocolState state;
  guint step;
  gboolean exhaling;
  /* The newest time, and when each of these was last so; NaN for never. */
  gdouble now, began, stepped, had_spo2, had_breath, exhaled;
} OxiProtocol;

void oxi_protocol_init (OxiProtocol *self, const OxiProtocolSettings *settings);

/* Either value may be NaN. */
void oxi_protocol_process_spo2 (OxiProtocol *self, gdouble time, gdouble spo2);
void oxi_protocol_process_breath (OxiProtocol *self, gdouble time, gdouble exhaling);
/* The first reason stands. */
void oxi_protocol_end (OxiProtocol *self, OxiProtocolState reason);

/* The flow of the step, and the flow right now, which is 0 in exhalation. */
gdouble oxi_protocol_get_level (const OxiProtocol *self);
gdouble oxi_protocol_get_flow (const OxiProtocol *self);
/* The seconds until its last step is over; NaN once it has ended. */
gdouble oxi_protocol_get_time_left (const OxiProtocol *self);
