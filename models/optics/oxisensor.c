/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxisensor.h"

#include "models/vocabulary/oxierror.h"
#include "oxiabsorption.h"

#include <math.h>

#define FWHM_PER_SIGMA 2.35482
#define REACH_SIGMAS 2.8

OxiSensor
oxi_sensor_default (void)
{
  return (OxiSensor){ .rate = 75, .full_scale = 262143, .pi = 2 };
}

OxiLed
oxi_led_default (guint wavelength)
{
  return (OxiLed){
    .wavelength = wavelength, .centroid = wavelength, .distance_mm = 10, .level = 150000
  };
}

gboolean
oxi_sensor_set_wavelengths (OxiSensor *self, const gchar *list, GError **error)
{
  g_auto (GStrv) names = g_strsplit (list, ",", -1);
  OxiSensor old = *self;

  for (gchar **name = names; *name; name++) {
    guint nm = oxi_channel_wavelength (g_strstrip (*name));

    if (nm < OXI_SHORTEST_TABULATED_NM || nm > OXI_LONGEST_TABULATED_NM)
      return oxi_fail (error, OXI_ERROR_INVALID, _ ("“%s” is no whole wavelength from %d to %d nm"),
                       *name, OXI_SHORTEST_TABULATED_NM, OXI_LONGEST_TABULATED_NM);
  }
  if (!oxi_channels_check ((const gchar *const *) names, error))
    return FALSE;

  for (self->n_leds = 0; names[self->n_leds]; self->n_leds++) {
    guint nm = oxi_channel_wavelength (names[self->n_leds]);
    const OxiLed *known = oxi_sensor_find_led (&old, nm);

    self->leds[self->n_leds] = known ? *known : oxi_led_default (nm);
  }
  return TRUE;
}

GStrv
oxi_sensor_list_channels (const OxiSensor *self)
{
  GStrv names = g_new0 (gchar *, self->n_leds + 1);

  for (guint i = 0; i < self->n_leds; i++)
    names[i] = g_strdup_printf ("%u", self->leds[i].wavelength);
  return names;
}

const OxiLed *
oxi_sensor_find_led (const OxiSensor *self, guint wavelength)
{
  for (guint i = 0; i < self->n_leds; i++)
    if (self->leds[i].wavelength == wavelength)
      return &self->leds[i];
  return NULL;
}

const OxiLed *
oxi_sensor_find_nearest_led (const OxiSensor *self, guint wavelength)
{
  const OxiLed *nearest = self->leds;

  for (const OxiLed *led = self->leds; led < self->leds + self->n_leds; led++)
    if (ABS ((gint) (led->wavelength - wavelength)) <
        ABS ((gint) (nearest->wavelength - wavelength)))
      nearest = led;
  return nearest;
}

guint
oxi_sensor_find_index_led (const OxiSensor *self)
{
  guint wavelengths[OXI_MAX_LIGHT_CHANNELS] = { 0 };

  for (guint i = 0; i < self->n_leds; i++)
    wavelengths[i] = self->leds[i].wavelength;
  return oxi_find_index_channel (wavelengths, self->n_leds);
}

guint
oxi_led_sample_spectrum (const OxiLed *led, gdouble nm[OXI_LED_NODES],
                         gdouble weight[OXI_LED_NODES])
{
  guint count = led->fwhm > 0 ? OXI_LED_NODES : 1;
  gdouble total = 0;

  for (guint i = 0; i < count; i++) {
    gdouble sigmas = count > 1 ? REACH_SIGMAS * (2.0 * i / (count - 1) - 1) : 0;

    nm[i] = led->centroid + sigmas * led->fwhm / FWHM_PER_SIGMA;
    total += weight[i] = exp (-sigmas * sigmas / 2);
  }
  for (guint i = 0; i < count; i++)
    weight[i] /= total;
  return count;
}
