/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiprotocol.h"

#include "models/vocabulary/oxierror.h"

#include <math.h>

/* The first reading takes a block to come. */
#define FIRST_SPO2_S 60.0
/* No one exhales for longer, so the flow comes back even if the phase is stuck. */
#define LONGEST_PAUSE_S 8.0
#define BREATH_TIMEOUT_S 15.0

gboolean
oxi_protocol_settings_set_flows (OxiProtocolSettings *self, const gchar *list, GError **error)
{
  g_auto (GStrv) items = g_strsplit (list ? list : "", ",", -1);

  if (!items[0] || g_strv_length (items) > OXI_MAX_FLOWS)
    return oxi_fail (error, OXI_ERROR_LIMIT,
                     _ ("flows must list 1 to %d flows in l/min, as in 1,2,4"), OXI_MAX_FLOWS);
  for (self->n_flows = 0; items[self->n_flows]; self->n_flows++) {
    gchar *item = g_strstrip (items[self->n_flows]), *rest;
    gdouble flow = self->flows[self->n_flows] = g_ascii_strtod (item, &rest);

    if (rest == item || *rest || !(flow >= self->min_flow && flow <= self->max_flow))
      return oxi_fail (error, OXI_ERROR_LIMIT,
                       _ ("The flow “%s” is no number within the limits of %g to %g l/min"), item,
                       self->min_flow, self->max_flow);
  }
  if (self->safe_flow < self->min_flow || self->safe_flow > self->max_flow)
    return oxi_fail (error, OXI_ERROR_LIMIT,
                     _ ("The safe flow of %g l/min is outside the limits of %g to %g"),
                     self->safe_flow, self->min_flow, self->max_flow);
  return TRUE;
}

const gchar *
oxi_protocol_state_name (OxiProtocolState state)
{
  static const gchar *const names[] = { "waiting",  "stepping",  "finished",
                                        "low-spo2", "lost-spo2", "lost-breath",
                                        "stalled",  "error",     "stopped" };

  return names[state];
}

const gchar *
oxi_protocol_state_explain (OxiProtocolState state)
{
  static const gchar *const reasons[] = {
    [OXI_PROTOCOL_LOW_SPO2] = N_ ("SpO2 fell below its limit"),
    [OXI_PROTOCOL_LOST_SPO2] = N_ ("The SpO2 signal was lost"),
    [OXI_PROTOCOL_LOST_BREATH] = N_ ("The breath signal was lost"),
    [OXI_PROTOCOL_STALLED] = N_ ("Readings stopped coming"),
    [OXI_PROTOCOL_ERROR] = N_ ("There was an error"),
    [OXI_PROTOCOL_STOPPED] = N_ ("The protocol was stopped before its end"),
  };

  return _ (reasons[state]);
}

gboolean
oxi_protocol_state_is_abort (OxiProtocolState state)
{
  return state > OXI_PROTOCOL_FINISHED && state < OXI_PROTOCOL_STOPPED;
}

void
oxi_protocol_init (OxiProtocol *self, const OxiProtocolSettings *settings)
{
  *self = (OxiProtocol){ .settings = *settings,
                         .now = NAN,
                         .began = NAN,
                         .stepped = NAN,
                         .had_spo2 = NAN,
                         .had_breath = NAN,
                         .exhaled = NAN };
}

void
oxi_protocol_end (OxiProtocol *self, OxiProtocolState reason)
{
  if (self->state < OXI_PROTOCOL_FINISHED)
    self->state = reason;
}

static void
advance (OxiProtocol *self, gdouble time)
{
  self->now = fmax (self->now, time);
  self->began = isnan (self->began) ? self->now : self->began;
  if (self->now - self->had_spo2 > self->settings.timeout ||
      (isnan (self->had_spo2) && self->now - self->began > FIRST_SPO2_S))
    oxi_protocol_end (self, OXI_PROTOCOL_LOST_SPO2);
  if (self->now - self->had_breath > BREATH_TIMEOUT_S)
    oxi_protocol_end (self, OXI_PROTOCOL_LOST_BREATH);
}

void
oxi_protocol_process_spo2 (OxiProtocol *self, gdouble time, gdouble spo2)
{
  if (spo2 < self->settings.lowest_spo2)
    oxi_protocol_end (self, OXI_PROTOCOL_LOW_SPO2);
  /* Without times that advance, no timeout would ever come. */
  if (!(time >= self->now - self->settings.timeout) && !(isnan (self->now) && isfinite (time)))
    oxi_protocol_end (self, OXI_PROTOCOL_LOST_SPO2);
  advance (self, time);
  if (!(spo2 <= 100.5))
    return;

  /* The flow changes only on a good reading. */
  self->had_spo2 = self->now;
  if (self->state == OXI_PROTOCOL_WAITING) {
    self->state = OXI_PROTOCOL_STEPPING;
    self->stepped = self->now;
  } else if (self->state == OXI_PROTOCOL_STEPPING &&
             self->now - self->stepped >= self->settings.hold - 1e-6) {
    self->stepped = self->now;
    if (++self->step == self->settings.n_flows)
      oxi_protocol_end (self, OXI_PROTOCOL_FINISHED);
  }
}

void
oxi_protocol_process_breath (OxiProtocol *self, gdouble time, gdouble exhaling)
{
  advance (self, time);
  if (exhaling > 0 && !self->exhaling)
    self->exhaled = self->now;
  if (!isnan (exhaling) && (isnan (self->had_breath) || self->exhaling != (exhaling > 0)))
    self->had_breath = self->now;
  self->exhaling = exhaling > 0;
}

gdouble
oxi_protocol_get_level (const OxiProtocol *self)
{
  return self->state == OXI_PROTOCOL_STEPPING ? self->settings.flows[self->step]
                                              : self->settings.safe_flow;
}

gdouble
oxi_protocol_get_flow (const OxiProtocol *self)
{
  gboolean is_paused = self->state == OXI_PROTOCOL_STEPPING && self->exhaling &&
                       self->now - self->exhaled <= LONGEST_PAUSE_S;

  return is_paused ? 0 : oxi_protocol_get_level (self);
}

gdouble
oxi_protocol_get_time_left (const OxiProtocol *self)
{
  gdouble hold = self->settings.hold,
          spent = self->state == OXI_PROTOCOL_STEPPING ? fmin (self->now - self->stepped, hold) : 0;

  return self->state < OXI_PROTOCOL_FINISHED ? (self->settings.n_flows - self->step) * hold - spent
                                             : NAN;
}
