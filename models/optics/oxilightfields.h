/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/vocabulary/oxinames.h"

/* Where a row keeps what is known of each light channel, by rising wavelength. -1 is "nowhere". */
typedef struct {
  guint n_channels;
  guint wavelength[OXI_MAX_LIGHT_CHANNELS];
  gint ac[OXI_MAX_LIGHT_CHANNELS], dc[OXI_MAX_LIGHT_CHANNELS], perfusion[OXI_MAX_LIGHT_CHANNELS],
      noise[OXI_MAX_LIGHT_CHANNELS];
  /* The field r_a_b, in whichever order the stream has it. */
  gint ratio[OXI_MAX_LIGHT_CHANNELS][OXI_MAX_LIGHT_CHANNELS];
} OxiLightFields;

/* The channels are those that the ratios and the perfusions name. */
void oxi_light_fields_init (OxiLightFields *self, const gchar *const *fields);

/* The perfusion of channel @a over that of @b, or NaN. */
gdouble oxi_light_fields_read_ratio (const OxiLightFields *self, const gdouble *row, guint a,
                                     guint b);
/* The relative error of a channel's perfusion; 0 where the row does not tell. */
gdouble oxi_light_fields_read_noise (const OxiLightFields *self, const gdouble *row, guint channel);

/* The power, -1, 0 or 1, to which a channel's perfusion enters a field. */
gint oxi_light_fields_find_power (const OxiLightFields *self, guint field, guint channel);
