/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxilightfields.h"

#include "models/vocabulary/oxinames.h"

#include <math.h>

#define PERFUSION_PREFIX "perfusion_"

static void
add_wavelength (OxiLightFields *self, guint nm)
{
  guint place = 0;

  while (place < self->n_channels && self->wavelength[place] < nm)
    place++;
  if (nm == 0 || self->n_channels == OXI_MAX_LIGHT_CHANNELS ||
      (place < self->n_channels && self->wavelength[place] == nm))
    return;
  memmove (self->wavelength + place + 1, self->wavelength + place,
           (self->n_channels++ - place) * sizeof (guint));
  self->wavelength[place] = nm;
}

static gint
find_field (const gchar *const *fields, const gchar *prefix, guint first, guint second)
{
  gchar name[48];

  g_snprintf (name, sizeof name, second ? "%s_%u_%u" : "%s_%u", prefix, first, second);
  return oxi_find_name (fields, name);
}

void
oxi_light_fields_init (OxiLightFields *self, const gchar *const *fields)
{
  self->n_channels = 0;
  for (const gchar *const *name = fields; *name; name++) {
    guint over, under;

    if (g_str_has_prefix (*name, PERFUSION_PREFIX))
      add_wavelength (self, oxi_channel_wavelength (*name + strlen (PERFUSION_PREFIX)));
    if (oxi_field_parse_ratio (*name, &over, &under)) {
      add_wavelength (self, over);
      add_wavelength (self, under);
    }
  }

  for (guint a = 0; a < self->n_channels; a++) {
    guint nm = self->wavelength[a];

    self->ac[a] = find_field (fields, "ac", nm, 0);
    self->dc[a] = find_field (fields, "dc", nm, 0);
    self->perfusion[a] = find_field (fields, "perfusion", nm, 0);
    self->noise[a] = find_field (fields, "noise", nm, 0);
    for (guint b = 0; b < self->n_channels; b++)
      self->ratio[a][b] = a == b ? -1 : find_field (fields, "r", nm, self->wavelength[b]);
  }
}

gdouble
oxi_light_fields_read_ratio (const OxiLightFields *self, const gdouble *row, guint a, guint b)
{
  gdouble ratio = a == b                   ? 1
                  : self->ratio[a][b] >= 0 ? row[self->ratio[a][b]]
                  : self->ratio[b][a] >= 0 ? 1 / row[self->ratio[b][a]]
                                           : NAN;

  return ratio > 0 && isfinite (ratio) ? ratio : NAN;
}

gdouble
oxi_light_fields_read_noise (const OxiLightFields *self, const gdouble *row, guint channel)
{
  return self->noise[channel] >= 0 && row[self->noise[channel]] > 0 ? row[self->noise[channel]] : 0;
}

gint
oxi_light_fields_find_power (const OxiLightFields *self, guint field, guint channel)
{
  gint power = self->ac[channel] == (gint) field || self->perfusion[channel] == (gint) field;

  for (guint other = 0; other < self->n_channels; other++)
    power += (self->ratio[channel][other] == (gint) field) -
             (self->ratio[other][channel] == (gint) field);
  return power;
}
