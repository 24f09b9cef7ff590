/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/vocabulary/oxinames.h"

#define OXI_LED_NODES 15

typedef struct {
  /* Names the channel. All three are in nm. */
  guint wavelength;
  gdouble centroid, fwhm;
  /* From the LED to the photodiode. */
  gdouble distance_mm;
  /* The usual reading on a patient, in counts. */
  gdouble level;
  /* The share of that reading which has bypassed the pulsing tissue. */
  gdouble direct;
} OxiLed;

/* A sensor's profile. */
typedef struct {
  gdouble rate;
  gdouble full_scale;
  /* The usual perfusion index at the sensor's site, in %. */
  gdouble pi;
  guint n_leds;
  OxiLed leds[OXI_MAX_LIGHT_CHANNELS];
} OxiSensor;

/* What a profile leaves unsaid: a finger clip with no LEDs yet. */
OxiSensor oxi_sensor_default (void);
/* An LED that shines at exactly its nominal wavelength. */
OxiLed oxi_led_default (guint wavelength);

/* Replaces the LEDs by those in a list such as "660,940". LEDs that the sensor had stay as they
 * are. */
gboolean oxi_sensor_set_wavelengths (OxiSensor *self, const gchar *list, GError **error);

/* The channels' names, in the order of the LEDs. */
GStrv oxi_sensor_list_channels (const OxiSensor *self);

/* NULL when there is none. */
const OxiLed *oxi_sensor_find_led (const OxiSensor *self, guint wavelength);
/* The sensor has at least one LED. */
const OxiLed *oxi_sensor_find_nearest_led (const OxiSensor *self, guint wavelength);

/* The place of the LED that the perfusion index is taken at. */
guint oxi_sensor_find_index_led (const OxiSensor *self);

/* Samples a Gaussian spectrum, with weights that sum to 1. Returns the number of nodes. */
guint oxi_led_sample_spectrum (const OxiLed *led, gdouble nm[OXI_LED_NODES],
                               gdouble weight[OXI_LED_NODES]);
