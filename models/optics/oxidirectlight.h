/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxilightfields.h"
#include "oxisensor.h"

/* Light that bypasses the pulsing tissue adds to a channel's level only (König, Huch and Huch
 * 1998). This takes it out of a row's levels, perfusions and ratios. */
typedef struct {
  OxiLightFields fields;
  gint pi_field;
  guint pi_channel;
  /* A channel's direct light is so many counts, plus a share of its reading. */
  gdouble counts[OXI_MAX_LIGHT_CHANNELS], share[OXI_MAX_LIGHT_CHANNELS];
} OxiDirectLight;

/* Takes the counts from @sensor, and then from @list, as in "660:32000,905:8%". Either may be NULL.
 */
gboolean oxi_direct_light_init (OxiDirectLight *self, const gchar *const *fields,
                                const OxiSensor *sensor, const gchar *list, GError **error);
OxiStatus oxi_direct_light_process (const OxiDirectLight *self, gdouble *row);
